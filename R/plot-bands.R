# Which fits can be drawn, and which have a confidence band.

# A profile refits the model a few dozen times for each point. With more rows than this, a band of such
# intervals would take seconds, and is drawn only if the user gives `level`, or if failures are so few that
# Wald's band would mislead.
most_rows_to_profile <- 1000L

# The arguments of predict() for the band of a fit, or NULL for none. `asked` is whether the user gave the
# level.
fit_band <- function(fit, level, asked) {
  if (is.null(level) || !has_information(fit) || fit_kind(fit) == "spike") return(NULL)
  if (has_posterior(fit)) return(list(level = level))
  is_long <- length(fit_cases(fit)$left) > most_rows_to_profile && !wants_calibration(fit)
  costly <- !asked && (has_user_baseline(fit$family) || is_long)
  # With this many cases, the fall that defines a profile is lost in the rounding of the log-likelihood.
  costly <- costly || fit$n > 1 / .Machine$double.eps
  if (!costly) list(level = level) else if (!anyNA(fit$sd)) list(level = level, method = "wald")
}

refuse_bound <- function(fit) {
  if (has_no_failure(fit)) {
    abort("There is nothing to plot: with no failure, the fit is only a bound. See predict() and confint().")
  }
}
