# Data in which nothing has failed. No estimate is best, but with one free parameter there is an exact bound:
# the value at which so clean a record would have been too unlikely.

has_no_failure <- function(fit) fit$loglik == 0 && count_failures(fit_cases(fit)) == 0

# This value, or its reciprocal, stands for the end of the range that such a fit runs to.
near_infinity <- 1e300

# What run_problem() would find, for a problem with one free parameter and no failure.
no_failure_found <- function(problem) {
  free <- which(is.na(problem$fixed))
  ends <- unfailed_range(problem$family, free, problem)
  logliks <- vapply(ends, unfailed_loglik(problem$family, problem$fixed, free, problem$cases), 0)
  side <- which.max(logliks)
  if (!isTRUE(logliks[side] > -1e-9)) {
    unsuited(
      "`data` has no observed failure, and no value of `", problem$family$parameters[free], "` rules ",
      "failures out. Hold the shape with `fix.arg`, and leave the scale or rate free."
    )
  }
  list(
    estimate = ends[side], sd = NA_real_, cor = NA_real_, loglik = 0, diagnosis = "boundary", chosen = 1L,
    optima = list(ends[side], 0, 0, "limit", 1L), trends = c("falls", "rises")[side], concerned = free,
    spike = NA_real_
  )
}

# The least and greatest value of the parameter at position `free`, within the `lower` and `upper` of
# `bounds`.
unfailed_range <- function(family, free, bounds) {
  lower <- max(family$lower[free], bounds$lower[free], -near_infinity)
  c(if (lower == 0) 1 / near_infinity else lower, min(family$upper[free], bounds$upper[free], near_infinity))
}

unfailed_loglik <- function(family, parameters, free, cases) {
  names(parameters) <- family$parameters
  function(value) {
    d <- new_distribution(family, replace(parameters, free, value))
    loglik <- suppressWarnings(log_likelihood(d, cases))
    if (is.na(loglik)) -Inf else loglik
  }
}

# All the parameters, where the chance of no failure is `risk`.
unfailed_bound <- function(fit, risk) {
  parameters <- fit_parameters(fit)
  free <- parameter_positions(fit, names(fit$estimate))
  loglik <- unfailed_loglik(fit$family, parameters, free, fit_cases(fit))
  ends <- unfailed_range(fit$family, free, fit$settings)
  link <- parameter_link(fit$family, names(fit$estimate))
  value <- function(score) min(max(link$from(score), ends[1L]), ends[2L])
  rises <- fit$trends[[1L]] == "rises"
  replace(parameters, free, value(bisect(function(score) (loglik(value(score)) < log(risk)) == rises, 1L)))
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

explain_no_failure <- function(fit) {
  name <- names(fit$estimate)
  paste0(
    "Nothing has failed, so there is no estimate: the likelihood rises for ever, and the value shown stands ",
    "for the end of the range. With 95% confidence `", name, "` is at ",
    if (fit$trends[[1L]] == "rises") "least " else "most ",
    format(unfailed_bound(fit, 0.05)[[name]], digits = 6L),
    ". confint() and predict() give such exact bounds. ", all_false_hint
  )
}
