# The table of simulation-based calibration in docs/posteriors.md. Every sample is seeded. All the models take
# about a quarter of an hour on one core.
#
#   Rscript inst/study/posterior.R [ollgo] [betago] [wgo] [tlgollw] [tlgolln] [olltw] [cure] [mixture]
#   [regression]

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "posterior-ranks.R"))

# A percentage near 90 then has a standard error of 1.3.
samples <- 500L

models <- ranked_models()
asked <- commandArgs(trailingOnly = TRUE)
for (name in if (length(asked) > 0L) match.arg(asked, names(models), several.ok = TRUE) else names(models)) {
  print(
    cbind(model = name, summarise_ranks(posterior_ranks(models[[name]], samples))), row.names = FALSE,
    digits = 3L
  )
}
