# Which fits can be drawn, and which have a confidence band.

# A profile refits the model a few dozen times for each point. With more rows than this, a band of such
# intervals would take seconds, and is drawn only if the user gives `level`, or if failures are so few that
# Wald's band would mislead.
most_rows_to_profile <- 1000L

# The arguments of predict() for the band of a fit, or NULL for none. `asked` is whether the user gave the
# level.
fit_band <- function(fit, level, asked) {
  if (is.null(level) || !has_information(fit) || fit_kind(fit) == "spike") return(NULL)
  if (has_posterior(fit) || !is_band_costly(fit, asked)) return(list(level = level))
  if (!anyNA(fit$sd)) list(level = level, method = "wald")
}

is_band_costly <- function(fit, asked) {
  is_long <- length(fit_cases(fit)$left) > most_rows_to_profile && !wants_calibration(fit)
  # With this many cases, the fall that defines a profile is lost in the rounding of the log-likelihood.
  (!asked && (has_user_baseline(fit$family) || is_long)) || fit$n > 1 / .Machine$double.eps
}

check_drawable_fit <- function(fit) {
  if (!has_all_causes(fit)) {
    abort(
      "The data are deaths from all causes, but with a column of `background` rates the fit has a curve ",
      "only for the excess. Fit with population_rates() to draw one against the other, or draw what ",
      "predict() gives."
    )
  }
  if (has_no_failure(fit)) {
    abort("There is nothing to plot: with no failure, the fit is only a bound. See predict() and confint().")
  }
}

# A posterior's band is made of this many draws, which put its ends within about 2% of its width. A
# regression's has fewer, since each of its curves is a mean over rows.
plotted_draws <- c(fit = 1000L, regression = 400L)

# The fit that is drawn for a posterior. It also has the `medians` of all the draws.
drawn_posterior <- function(post, arg) {
  post <- check_posterior(post, arg)
  most <- plotted_draws[[if (has_covariates(post$fit)) "regression" else "fit"]]
  model <- posterior_model(post, arg, most = most)
  model$posterior$medians <- apply(posterior_parameters(post), 2L, stats::median)
  model
}
