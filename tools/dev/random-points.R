# Prints random parameters for every family, and points from the far lower to the far upper tail, as CSV.
# Usage: Rscript random-points.R <seed> <parameter sets per family> [unexported]
# With the last word, the families that have exported functions are left out.
library(oddgompertz)
source("tests/testthat/helper-families.R")
arguments <- commandArgs(trailingOnly = TRUE)
set.seed(as.integer(arguments[1L]))

draw <- function(lower, upper, closed, upper_closed) {
  size <- 10^(runif(1L, -1, 1) * sample(c(1, 3, 3), 1L))
  if (closed && runif(1L) < 0.1) return(sample(c(lower, lower, if (upper_closed) upper), 1L))
  if (upper < Inf) size <- min(size, 1 / size, 0.9999)
  signif(if (lower < 0) size * sample(c(-1, 1), 1L) else size, 4L)
}

points <- function(name) {
  family <- dotted_family(name)
  parameters <- Map(draw, family$lower, family$upper, family$lower_closed, family$upper_closed)
  levels <- -10^(c(0, 1, 2, 3, 5) + runif(5L, -0.2, 1))
  x <- lapply(c(TRUE, FALSE), function(lower) do.call(family$q, c(list(levels), parameters, lower, TRUE)))
  x <- unlist(x)
  x <- unique(signif(x[abs(x) > 1e-300 & abs(x) < 1e300], 10L))
  par <- paste0(names(parameters), "=", parameters, collapse = ";")
  data.frame(family = rep(name, length(x)), par = rep(par, length(x)), x = x)
}

generators <- c(
  "lehmann2", "odd_burr", "odd_gamma", "odd_weibull", "gamma_zb", "gamma_rb", "weibull_x", "logistic_x",
  "poisson", "alpha_power", "sine", "cure", "shift"
)
names <- c(
  Filter(function(name) is.na(arguments[3L]) || !make_family(NULL, name)$exported, families()$name),
  outer(generators, c("weibull", "lnorm"), paste, sep = "."),
  outer(c("mixture", "competing", "cure.mixture"), c("weibull.weibull", "lnorm.gamma"), paste, sep = "."),
  "shift.ollgo", "sine.gompertz"
)
rows <- lapply(rep(names, as.integer(arguments[2L])), points)
utils::write.csv(do.call(rbind, rows), row.names = FALSE, quote = FALSE)
