# The settings that the papers' vignettes are built with.

knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7.2, fig.height = 3.2, dpi = 96,
  dev.args = list(pointsize = 10), small_margins = TRUE
)
knitr::knit_hooks$set(small_margins = function(before) {
  if (before) graphics::par(mar = c(3.4, 4.2, 2.4, 1), mgp = c(2.3, 0.6, 0), bty = "l", font.main = 1L)
  NULL
})
options(knitr.kable.NA = "")
