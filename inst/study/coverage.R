# The coverage tables of docs/predictions.md (few failures) and docs/choosing.md (beyond the follow-up). Every
# sample is seeded. All the parts take about an hour on one core.
#
#   Rscript inst/study/coverage.R [b10] [others] [accelerated] [ollgo] [sizes] [average] [beyond] [models]
#     [steps] [frailty]

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "coverage-few.R"))
source(file.path(here, "coverage-beyond.R"))
source(file.path(here, "coverage-models.R"))
source(file.path(here, "coverage-units.R"))

# A percentage near 90 then has a standard error of 1.
samples <- 1000L

parts <- list(
  b10 = function() coverage_of_b10(samples), others = function() coverage_of_others(samples),
  accelerated = function() coverage_of_accelerated(samples), ollgo = function() coverage_of_ollgo(samples),
  sizes = function() coverage_by_size(samples), average = function() coverage_of_average(samples / 4),
  beyond = coverage_beyond, models = function() coverage_of_models(samples / 2),
  steps = function() coverage_of_steps(samples / 2), frailty = function() coverage_of_frailty(samples / 2)
)

asked <- commandArgs(trailingOnly = TRUE)
for (name in if (length(asked) > 0L) match.arg(asked, names(parts), several.ok = TRUE) else names(parts)) {
  cat("\nPercentages that hold: ", name, "\n", sep = "")
  print(parts[[name]](), row.names = FALSE, digits = 3L)
}
