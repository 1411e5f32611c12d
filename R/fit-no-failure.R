# Data in which nothing has failed. No estimate is best, but with one free parameter there is an exact bound:
# the value at which so clean a record would have been too unlikely.

has_no_failure <- function(fit) fit$loglik == 0 && !has_posterior(fit) && count_failures(fit_cases(fit)) == 0

# This value, or its reciprocal, stands for the end of the range that such a fit runs to.
near_infinity <- 1e300

# What run_problem() would find, for a problem with one free parameter and no failure.
no_failure_found <- function(problem) {
  free <- which(is.na(problem$fixed))
  ends <- unfailed_range(problem)
  logliks <- vapply(ends, unfailed_loglik(problem), 0)
  side <- which.max(logliks)
  if (!isTRUE(logliks[side] > -1e-9)) {
    unsuited(
      "`data` has no observed failure, and no value of `", problem$table$parameters[free], "` rules ",
      "failures out. Hold the shape with `fix.arg`, and leave the scale or rate free."
    )
  }
  list(
    estimate = ends[side], sd = NA_real_, cor = NA_real_, loglik = 0, diagnosis = "boundary", chosen = 1L,
    optima = list(ends[side], 0, 0, "limit", 1L), trends = c("falls", "rises")[side], concerned = free,
    spike = NA_real_
  )
}

# The least and greatest value of the free parameter.
unfailed_range <- function(problem) {
  free <- is.na(problem$fixed)
  lower <- max(problem$table$lower[free], problem$lower[free], -near_infinity)
  upper <- min(problem$table$upper[free], problem$upper[free], near_infinity)
  c(if (lower == 0) 1 / near_infinity else lower, upper)
}

# The log-likelihood, as a function of that parameter.
unfailed_loglik <- function(problem) {
  rows_at <- stretch_distributions(problem)
  function(value) {
    d <- rows_at(replace(problem$fixed, is.na(problem$fixed), value))
    loglik <- suppressWarnings(log_likelihood(d, problem$cases))
    if (is.na(loglik)) -Inf else loglik
  }
}

# All the parameters, where the chance of no failure is `risk`; and in further rows, at each of `steps` from
# there toward the limit, on the scale of the link.
unfailed_members <- function(fit, risk, steps = c(2^seq(-4, 9, by = 0.25), Inf)) {
  problem <- fit_problem(fit)
  loglik <- unfailed_loglik(problem)
  ends <- unfailed_range(problem)
  link <- parameter_link(problem$table, names(fit$estimate))
  value <- function(score) min(max(link$from(score), ends[1L]), ends[2L])
  rises <- fit$trends[[1L]] == "rises"
  bound <- bisect(function(score) (loglik(value(score)) < log(risk)) == rises, 1L)
  scores <- c(bound, if (rises) bound + steps else bound - steps)
  parameters_at <- function(score) replace(fit_parameters(fit), names(fit$estimate), value(score))
  do.call(rbind, lapply(scores, parameters_at))
}

unfailed_bound <- function(fit, risk) unfailed_members(fit, risk, NULL)[1L, ]

# Predictions that are 0 or infinite but for `near_infinity`.
at_unfailed_limit <- function(values) {
  ifelse(abs(values) > sqrt(near_infinity), values * Inf, values * (abs(values) >= 1 / sqrt(near_infinity)))
}

# The data bound one side only, so that side takes the whole risk whichever `side` is asked for.
unfailed_risk <- function(level, side) if (side == "both") 1 - level else (1 - level) / 2

# confint()'s matrix. `level` is two-sided.
unfailed_interval <- function(fit, level, side) {
  name <- names(fit$estimate)
  risk <- unfailed_risk(level, side)
  bounded <- if (fit$trends[[1L]] == "rises") "lower" else "upper"
  if (side == "both") side <- bounded
  ends <- range <- t(fit_ranges(fit)[, name])
  if (side == bounded) ends <- keep_side(t(rep(unfailed_bound(fit, risk)[[name]], 2L)), side, range)
  label_intervals(ends, name, 1 - 2 * risk, side)
}

# `mean` is the bound on the mean life, where the caller has one.
explain_no_failure <- function(fit, mean = NULL) {
  name <- names(fit$estimate)
  bound <- unfailed_bound(fit, 0.05)
  paste0(
    "Nothing has failed, so the data give a bound and no estimate. With 95% confidence `", name, "` is at ",
    if (fit$trends[[1L]] == "rises") "least " else "most ", format(bound[[name]], digits = 6L),
    if (isTRUE(is.finite(mean))) paste(", and the mean life (MTBF) is at least", format(mean, digits = 6L)),
    ". confint() and predict() give such exact bounds at any level."
  )
}
