#' Residuals and draws from a regression
#'
#' `residuals()` puts each row on a scale where its own fitted distribution is a standard one, as
#' [residuals.oddfit()] does for a fit. `fitted()` gives each row's median, and `simulate()` draws a new
#' lifetime for each case, at its covariates.
#'
#' If the model is right, the Cox-Snell residuals are a censored sample of the standard exponential.
#' Martingale and deviance residuals, plotted against a covariate, show the form that it should have. They are
#' positive for a case that failed sooner than expected. With known causes or a table of [population_rates()],
#' they are for failure from any cause. A start-stop row's are for its own stretch, so a unit's martingale
#' residual is the sum of its rows'.
#'
#' @inheritParams residuals.oddfit
#' @param object A regression from [oddreg()].
#' @param type The kind of residual. For `"score"`, `"dfbeta"` and `"dfbetas"`, see [influence].
#' @return `residuals()` and `fitted()`: a value for each row that was fitted, named after it. With `na.action
#'   = na.exclude`, the rows that were left out are `NA`. `simulate()`: as for [simulate.oddfit()].
#'   With `robust`, a row with `weights` is one case. Rows are drawn independently, which is a warning if they
#'   have a `cluster`. With `id` there is a lifetime for each unit, along its history, and the cases of a
#'   group share their frailty: see [bootstrap_fit()].
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ celltype, survival::veteran, "weibull")
#' plot(survival::veteran$karno, residuals(fit, "deviance")) # The score should be in the model
#' head(simulate(fit, 3, seed = 1))
#' @export
residuals.oddreg <- function(object, type = c("quantile", "coxsnell", "martingale", "deviance"), ...) {
  warn_unused(...)
  fit <- check_regression(object, "object")
  in_data_rows(model_residuals(fit, fitted_distributions(fit), type), fit)
}

#' @rdname residuals.oddreg
#' @importFrom stats fitted
#' @export
fitted.oddreg <- function(object, ...) {
  warn_unused(...)
  fit <- check_regression(object, "object")
  if (!has_rate_table(fit)) tell_of_excess(fit)
  medians <- predict(replace(fit, "na.action", list(NULL)), NULL, 0.5, "quantile", interval = FALSE)$estimate
  stats::napredict(fit$na.action, stats::setNames(medians, rownames(fit$frame)))
}

#' @rdname residuals.oddreg
#' @export
simulate.oddreg <- function(object, nsim = 1, seed = NULL, ...) {
  warn_unused(...)
  fit <- check_regression(object, "object")
  refuse_background_draws(fit, "predict() gives the survival from all causes.")
  warn_independent_draws(fit)
  if (has_plan(fit)) return(draw_tests(fit, nsim, seed))
  if (draws_units(fit)) return(draw_units(fit, nsim, seed))
  draw_lifetimes(fitted_distributions(fit), sampled_cases(fit, fit_cases(fit)), nsim, seed)
}

# Whether a sample from the fit is of whole units or groups, and not of its rows one by one.
draws_units <- function(fit) has_frailty(fit) || (anyDuplicated(fit$id) > 0L && is.null(fit$cutoff))

draw_units <- function(fit, nsim, seed) {
  problem <- fit_problem(fit)
  problem$cases <- sampled_cases(fit, problem$cases)
  size <- round(count_units(problem$cases))
  simulations(size, nsim, seed, function(nsim) {
    job <- new_job(problem, "parametric", fit_parameters(fit), "local")
    as.data.frame(matrix(rust_unit_lifetimes(job, nsim), ncol = nsim))
  })
}
