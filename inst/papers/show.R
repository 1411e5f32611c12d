# How the vignettes show the tables of cells.R, and their figures.

source(system.file("papers", "cells.R", package = "oddgompertz"), local = TRUE)

line_colours <- grDevices::palette.colors(8L, "Okabe-Ito")[c(6L, 7L, 4L, 2L, 8L, 3L, 1L, 5L)]

# A table of HTML cells, whose first `labels` columns are words.
show_table <- function(table, labels = 1L) {
  html <- knitr::kable(
    table, "html",
    escape = FALSE, row.names = FALSE, align = ifelse(seq_along(table) <= labels, "l", "r"),
    table.attr = sprintf("style='font-size:%d%%'", if (ncol(table) > 11L) 68L else 85L)
  )
  knitr::asis_output(paste0("\n<div style='overflow-x:auto'>\n", html, "\n</div>\n\n"))
}

# A printed value: grey, or bold and coloured where it is `marked`.
printed_style <- function(text, marked = FALSE) {
  sprintf("<span style='color:%s'>%s</span>", ifelse(marked, "#B34700;font-weight:bold", "#707070"), text)
}

significant <- function(x, digits) sub("e[+]?(-?)0*", "e\\1", sub("[.]$", "", sprintf("%#.*g", digits, x)))

# As many significant digits as were printed, and three at least.
like_printed <- function(x, printed) {
  significant(x, pmax(nchar(sub("^0*", "", gsub("e.*|[-.]", "", printed))), 3L))
}

# "a=1;b=2" as "1, 2", and "data=devices;family=kww" as "kww".
row_label <- function(row) gsub(";", ",&nbsp;", gsub("[a-z]+=", "", sub("data=[a-z_]+;", "", row)))

heading <- function(quantity) {
  changes <- c(
    "neg_?loglik" = "&minus;loglik", "2_modified" = "&#42;", "_asymptotic" = "",
    "^mean_.*life[(](.*)[)]" = "\\1", "_entropy[(]" = "_entropy (", "_" = " "
  )
  for (pattern in names(changes)) quantity <- gsub(pattern, changes[[pattern]], quantity)
  quantity
}

# Our values above the printed ones. Those whose verdict is in `mark` stand out.
side_by_side <- function(cells, corner = "family", mark = c("misprint", "not-reproducible"), digits = NULL) {
  ours <- if (is.null(digits)) like_printed(cells$ours, cells$printed) else significant(cells$ours, digits)
  text <- paste0(ours, "<br>", printed_style(cells$printed, cells$verdict %in% mark))
  rows <- unique(cells$row)
  quantities <- unique(cells$quantity)
  wide <- matrix("", length(rows), length(quantities))
  wide[cbind(match(cells$row, rows), match(cells$quantity, quantities))] <- text
  show_table(stats::setNames(data.frame(row_label(rows), wide), c(corner, heading(quantities))))
}

# The result of likelihood_table().
show_likelihoods <- function(table) {
  fixed <- function(x) sprintf("%.4f", x)
  show_table(labels = 2L, data.frame(
    family = table$family, diagnosis = table$diagnosis, printed = printed_style(table$printed_loglik),
    `exact, at the<br>printed estimates` = fixed(table$at_printed),
    `at our<br>estimates` = ifelse(table$no_optimum, "no&nbsp;maximum", fixed(table$ours)),
    check.names = FALSE
  ))
}

# The estimates of `fits` above the printed ones, with standard errors if the paper has them.
show_estimates <- function(paper, data, fits) {
  errors <- error_cells(paper, data, fits)
  printed <- printed_models(paper, data)
  lines <- lapply(names(fits), function(family) {
    se <- errors[setting_part(errors$row, "family") == family, ]
    wanted <- if (nrow(se) > 0L) sub("se_", "", se$quantity) else names(fits[[family]]$estimate)
    bracket <- function(text) if (nrow(se) > 0L) paste0("&nbsp;(", text, ")")
    ours <- significant(as_printed(fits[[family]]$estimate, wanted), if (nrow(se) > 0L) 4L else 6L)
    parameters <- printed[[family]]$parameters
    # A rate that comes back from a rounded scale has noise in its later digits.
    digits <- ifelse(wanted == "rate" & "scale" %in% names(parameters), 5L, 8L)
    theirs <- paste0(sprintf("%.*g", digits, as_printed(parameters, wanted)), bracket(se$printed))
    paste0("<i>", wanted, "</i><br>", ours, bracket(significant(se$ours, 3L)), "<br>", printed_style(theirs))
  })
  width <- max(lengths(lines))
  cells <- do.call(rbind, lapply(lines, function(line) c(line, character(width))[seq_len(width)]))
  show_table(stats::setNames(data.frame(names(fits), cells), c("family", character(width))))
}

# Two panels, and room on the right for draw_key(). Returns the settings to restore.
keyed_panels <- function(settings) {
  width <- max(0.065 * nchar(toString(names(settings))), 0.5 + 0.25 * ncol(settings))
  graphics::par(mfrow = c(1L, 2L), omi = c(0, 0, 0, width), cex = 0.85)
}

# Names the curves, one for each row of `settings`, in the right margin.
draw_key <- function(settings) {
  graphics::legend(
    "topleft", do.call(paste, c(settings, sep = ", ")),
    title = toString(names(settings)), col = line_colours, lwd = 2, bty = "n", inset = c(1, 0), xpd = NA,
    cex = 0.95
  )
}

# The density and the hazard of `family`, with a curve for each row of `settings`.
plot_shapes <- function(family, settings, xlim, tops) {
  members <- lapply(split(settings, seq_len(nrow(settings))), oddgompertz::distribution, distr = family)
  old <- keyed_panels(settings)
  on.exit(graphics::par(old))
  for (panel in 1:2) {
    for (i in seq_along(members)) {
      plot(
        members[[i]], c("density", "hazard")[panel],
        xlim = xlim, ylim = c(0, tops[panel]), add = i > 1L, col = line_colours[i]
      )
    }
  }
  draw_key(settings)
}

# The two elements of summary() in `what`, with a curve of `make(x, row)` for each row of `settings`.
plot_summaries <- function(x, settings, make, what, xlab) {
  old <- keyed_panels(settings)
  on.exit(graphics::par(old))
  for (name in what) {
    curves <- vapply(seq_len(nrow(settings)), function(i) {
      vapply(x, function(value) summary(make(value, settings[i, , drop = FALSE]))[[name]], 0)
    }, x)
    graphics::matplot(x, curves, type = "l", lty = 1L, lwd = 2, col = line_colours, xlab = xlab, ylab = name)
  }
  draw_key(settings)
}
