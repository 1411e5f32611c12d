#' Confidence intervals for parameters
#'
#' Intervals for the parameters of a fit: by profile likelihood, calibrated for few failures, by Wald's
#' approximation, or by the bootstrap. All allow for censoring, late entry, weights and `fix.arg`, and keep
#' within each parameter's range and the fit's `lower` and `upper`.
#'
#' @section Methods:
#' `"auto"` is `"calibrated"` with few failures, and `"profile"` with many. In between it moves smoothly from
#' one to the other: see [calibration].
#'
#' `"profile"` gives the values that a likelihood-ratio test would not reject, with the other parameters
#' fitted afresh. It follows the skew of the likelihood and needs no standard errors, so it also serves a fit
#' that ends at a bound, in a limit or on a ridge. **An end that the data do not bound is the end of the
#' range**, such as 0 or `Inf`; so is one that only the search box holds back. Where the likelihood has
#' several peaks the interval spans all that are high enough, and each end is checked by a global search.
#' Beside the spikes of an unbounded likelihood (see [diagnosis]) that search counts proper optima alone, and
#' an interval can be too short. It is left out after a climb from `start`, and where `optimum = "interior"`
#' passed over a better fit. If the profile then runs onto a spike, or passes a better fit than the estimate,
#' there is a warning of class `oddgompertz_profile`. `palew` has every distribution twice, so its intervals
#' span both.
#'
#' `"wald"` is the estimate plus and minus a multiple of its standard error, on a scale with no ends: the log
#' for a positive parameter, and the logit for one with two ends. It is `NA`, with a warning, for a parameter
#' that has no standard error.
#'
#' `"bootstrap"` gives the percentile intervals of [bootstrap_fit()]. It is random, so use [set.seed()]. It is
#' the only method, and so the default, for estimators other than `"mle"` and `"mps"`: the likelihood says
#' nothing of their precision.
#'
#' @section With no failure:
#' If every unit is still running, [fitdist()] takes the data when one parameter is free, as in a Weibull
#' whose shape is held. There is no estimate, but there is an exact bound: the value at which the chance of no
#' failure is `1 - level`. It is one-sided whatever `side` and `method` are, here and in [predict.oddfit()].
#' With a Weibull's shape held, that is the Weibayes bound. With `"exp"`, it is the usual bound on the MTBF
#' from a zero-failure demonstration test.
#'
#' @concept Weibayes
#' @param object A fit from [fitdist()].
#' @param parm Names or positions of estimated parameters; negative positions leave those out. All by
#'   default.
#' @param level The confidence level.
#' @param method See Methods.
#' @param ... For the bootstrap, the `replicates`, `type` and `search` of [bootstrap_fit()].
#' @param side `"lower"` or `"upper"` gives a one-sided bound at `level`. The other end is then that of the
#'   range.
#' @return A matrix with a row for each parameter, and its lower and upper end.
#' @seealso [profile.oddfit()] to see the profiles, [predict.oddfit()] for intervals on survival and
#'   quantiles, and [anova.oddfit()] and [wald_test()] for tests.
#' @examples
#' fit <- fitdist(aarset, "ollgo")
#' confint(fit)
#' confint(fit, "alpha", level = 0.9, method = "wald")
#' confint(fit, "b", side = "upper")
#'
#' # The estimate of `a` is at the end of its range, and has no standard error
#' confint(fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go"))
#'
#' # Five units on test, and none has failed
#' running <- lifetimes(c(400, 650, 800, 1200, 1500), status = 0)
#' confint(suppressWarnings(fitdist(running, "weibull", fix.arg = list(shape = 2))), side = "lower")
#'
#' set.seed(1)
#' confint(fitdist(carbon_fibres, "wgo", method = "cvm"), replicates = 200)
#' @export
confint.oddfit <- function(object, parm, level = 0.95,
                           method = c("auto", "profile", "wald", "bootstrap", "calibrated"), ...,
                           side = c("both", "lower", "upper")) {
  fit <- check_fit(object, "object")
  parm <- check_parm(fit, if (!missing(parm)) parm)
  parameter_intervals(fit, parm, level, method, side, list(...))
}

# The intervals of a fit or a regression.
parameter_intervals <- function(fit, parm, level, method, side, dots) {
  side <- check_side(side)
  level <- two_sided_level(level, side)
  method <- check_method(method)
  is_auto <- method == "auto"
  method <- if (is_auto) parameter_method(fit, parm, level) else check_interval_method(fit, method)
  options <- bootstrap_options(dots, method, c("replicates", "type", "search"))
  if (has_no_failure(fit)) return(unfailed_interval(fit, level, side))
  if (method == "profile") warn_not_robust(fit, "Profile intervals")
  warn_lined_up(fit)
  ends_by <- function(method, parm) {
    switch(method,
      profile = profile_intervals(fit, parm, level),
      wald = wald_intervals(fit, parm, level),
      bootstrap = bootstrap_intervals(fit, parm, level, options),
      calibrated = calibrated_intervals(fit, parm, level, side)
    )
  }
  is_calibrated <- is_auto && calibrates_parameters(fit, parm, level, side)
  share <- if (is_calibrated) calibrated_share(fit) else 0
  ends <- matrix(NA_real_, length(parm), 2L)
  at_extreme <- parm %in% if (method %in% c("profile", "calibrated")) reached_ends(fit)
  if (any(at_extreme)) ends[at_extreme, ] <- extreme_intervals(fit, parm[at_extreme], level, side)
  if (!all(at_extreme)) ends[!at_extreme, ] <- blended_by(ends_by, method, share, fit, parm[!at_extreme])
  label_intervals(within_possible(keep_side(ends, side, cbind(-Inf, Inf)), fit, parm), parm, level, side)
}

# What `ends_by` gives for `parm` by a `method`, moved this `share` of the way to the calibrated ends.
blended_by <- function(ends_by, method, share, fit, parm) {
  ends <- ends_by(if (share > 0) "calibrated" else method, parm)
  if (share %% 1 > 0) blended_intervals(fit, parm, ends_by(method, parm), ends, share) else ends
}

# An end of the support that is estimated by an extreme value is sure to lie beyond it, by an exponential
# amount. So its deviance is chi-squared on 2 degrees of freedom, and all of the error is on one side. The
# factor for the other parameters makes that exact for the Pareto and the power law.
extreme_intervals <- function(fit, parm, level, side) {
  failures <- fit_failures(fit)
  inflation <- failures / max(failures - length(fit$estimate) + 1, 1)
  deviance <- inflation * stats::qchisq(if (side == "both") level else (1 + level) / 2, 2)
  profile_intervals(fit, parm, min(stats::pchisq(deviance, 1), 1 - .Machine$double.eps))
}

# The likelihood is near to normal in a regression's coefficients, and knows nothing of robust errors. Under
# cumulative exposure it is skewed, since a shape can take the place of a rising stress.
parameter_method <- function(fit, parm, level) {
  if (!has_information(fit)) return("bootstrap")
  is_skewed <- !has_covariates(fit) || is_cumulative(fit)
  is_normal <- isTRUE(fit[["robust"]]) || !(is_skewed || reaches_bound(fit, level))
  if (is_normal && !anyNA(fit$sd[parm])) "wald" else "profile"
}

bootstrap_intervals <- function(fit, parm, level, options) {
  if (lacks_optimum(fit)) return(matrix(NA_real_, length(parm), 2L))
  bootstrap_with(fit, c(options, level = level))$intervals[parm, , drop = FALSE]
}

# The arguments in `dots`, which must be among those `allowed` for the bootstrap.
bootstrap_options <- function(dots, method, allowed) {
  if (length(dots) == 0L) return(dots)
  given <- if (is.null(names(dots))) character(length(dots)) else names(dots)
  wrong <- c(setdiff(given, allowed), given[duplicated(given)])
  if (length(wrong) > 0L) {
    abort(
      "Unused argument", if (nzchar(wrong[1L])) paste0(" `", printable(wrong[1L]), "`"),
      ": `...` takes only ", enumerate(allowed), ", for the bootstrap."
    )
  }
  if (method != "bootstrap") abort(enumerate(given), " can be used only with `method = \"bootstrap\"`.")
  dots
}

bootstrap_with <- function(fit, options) do.call(bootstrap_fit, c(list(fit), options), quote = TRUE)
