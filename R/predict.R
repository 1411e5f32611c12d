#' Predict survival, hazard, quantiles and means
#'
#' What the fitted distribution says at given points, with confidence intervals. These are often well
#' determined when the parameters are not, so a fit that ends at a bound, in a limit or on a ridge has them
#' too.
#'
#' @section Intervals:
#' Intervals are for each point by itself, and allow for censoring, late entry, weights and `fix.arg`. They
#' are for the true value of the curve, not for a future lifetime, and assume that the family is right. If it
#' was chosen on the same data they are too short: [predict.oddcomparison()] allows for the choice.
#'
#' | `method` | interval | `"auto"` takes it for |
#' |---|---|---|
#' | `"wald"` | The delta method, with exact derivatives. | an interior optimum of `"mle"` or `"mps"` |
#' | `"profile"` | The range over all parameters that fit nearly as well. | their other fits |
#' | `"bootstrap"` | Percentiles over [bootstrap_fit()]'s replicates. | other estimators |
#'
#' Wald intervals are formed on the log scale, which for the survival and the cdf is that of the cumulative
#' hazard, so they stay in range. The restricted mean is taken as a logit of `at`, and times of a family on
#' the whole line as they are. They are instant, but know nothing of the fit's `lower` and `upper`, and can be
#' too short in small samples and beyond the data, where `"profile"` is the better choice. It is described in
#' [confint.oddfit()]; an end that the data do not bound is 0, 1 or infinite.
#'
#' `"auto"` also takes the profile where Wald's method fails: for a fit with an edge (see [cautions]), for
#' quantiles when some units never fail, if a Wald bound on the survival would rise at one of the points, and
#' at points that have no Wald interval, such as an infinite mean or a hazard at 0 that jumps with a shape. By
#' any method, the bounds of a curve that only rises or only falls do the same.
#'
#' The profile's ends come from local climbs. Where the likelihood has kinks or several ridges, as with a
#' large family on few failures, they can fall somewhat short; the bootstrap is a useful check there.
#'
#' Every interval is `NA`, with a warning, for an unbounded likelihood that has no optimum (see [diagnosis]).
#'
#' @usage
#' \method{predict}{oddfit}(
#'   object,
#'   at,
#'   type = c("survival", "cdf", "density", "hazard", "cumhaz", "quantile",
#'     "residual_life", "mean", "rmst"),
#'   level = 0.95,
#'   method = c("auto", "wald", "profile", "bootstrap"),
#'   ...,
#'   given = NULL,
#'   side = c("both", "lower", "upper"),
#'   interval = TRUE
#' )
#' @inheritParams confint.oddfit
#' @param at Times, or for `"quantile"`, probabilities. The mean needs none.
#' @param type What to predict. `"cumhaz"` is the cumulative hazard, `"residual_life"` is the mean time left
#'   to a unit that has survived to `at`, and `"rmst"` is the restricted mean: that of the lifetime or `at`,
#'   whichever is less. With late entry, all are for the whole population from time 0. If some units never
#'   fail, the mean is infinite, and so are the quantiles beyond those that do.
#' @param method How to find the intervals: see Intervals.
#' @param given The age that a unit has survived to: one, or one for each of `at`. Times, those of `at` and
#'   those predicted, are still counted from 0, so subtract `given` from a quantile or a mean to get the time
#'   that is left.
#' @param interval Whether to find intervals.
#' @param ... For the bootstrap, the `replicates` and `search` of [bootstrap_fit()]. A fit has no covariates,
#'   so `newdata` is an error; see [oddreg()] for regression.
#' @return A data frame with a row for each of `at`, and the columns `at` (which is `Inf` for the mean),
#'   `estimate`, and with intervals `lower` and `upper`. Several ages add a column `given`. Its attribute
#'   `method` says how the intervals were found.
#' @examples
#' fit <- fitdist(aarset, "ollgo")
#' predict(fit, c(10, 50, 80))
#' predict(fit, 0.1, type = "quantile", method = "profile", side = "lower") # A bound on the B10 life
#' predict(fit, type = "mean")
#' predict(fit, 60, type = "rmst")
#' predict(fit, c(60, 80), given = 50)
#'
#' # At the end of a range, where `a` has no standard error
#' predict(fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go"), c(1, 10), type = "hazard")
#' @importFrom stats predict
#' @export
predict.oddfit <- function(object, at,
                           type = c("survival", "cdf", "density", "hazard", "cumhaz", "quantile",
                                    "residual_life", "mean", "rmst"),
                           level = 0.95, method = c("auto", "wald", "profile", "bootstrap"), ...,
                           given = NULL, side = c("both", "lower", "upper"), interval = TRUE) {
  fit <- check_fit(object, "object")
  if (missing(at)) at <- NULL
  refuse_newdata(...names(), at)
  query <- read_query(at, type, level, given, side, interval, fit[["unit"]])
  asked <- check_choice(method, c("auto", "wald", "profile", "bootstrap"))
  method <- if (asked == "auto") automatic_method(fit) else check_interval_method(fit, asked)
  options <- bootstrap_options(list(...), method, c("replicates", "search"))
  if (has_no_failure(fit)) return(unfailed_answer(fit, query))
  d <- as_distribution(fit)
  find_ends <- function(part) {
    if (asked == "auto" && method == "wald" && outgrows_wald(fit, d, part)) method <<- "profile"
    prediction_intervals(fit, part, method, asked == "auto", options)
  }
  answer <- answer_query(query, d, find_ends, resampled = method == "bootstrap")
  structure(answer, method = if (query$interval) method)
}

# With no failure, each prediction runs from its value at the exact bound to its limit.
unfailed_answer <- function(fit, query) {
  bound <- unfailed_bound(fit, unfailed_risk(query$level, query$side))
  answer <- answer_query(query, as_distribution(fit), resampled = TRUE, function(part) {
    t(apply(predicted_values(fit$family, part, rbind(bound, fit_parameters(fit))), 2L, range))
  })
  values <- intersect(c("estimate", "lower", "upper"), names(answer))
  answer[values] <- lapply(answer[values], function(own) {
    ifelse(own > sqrt(near_infinity), Inf, ifelse(abs(own) < 1 / sqrt(near_infinity), 0, own))
  })
  structure(answer, method = "exact")
}

automatic_method <- function(fit) {
  if (!has_information(fit)) return("bootstrap")
  if (fit_kind(fit) == "interior" && !anyNA(fit$sd)) "wald" else "profile"
}

outgrows_wald <- function(fit, d, part) {
  if (is_slow_to_profile(fit, part)) return(FALSE)
  # With mass at infinity a quantile's upper end may be infinite, which no standard error shows.
  if (part$type == "quantile" && mass_at_infinity(d) > 0) return(TRUE)
  "edge" %in% fit$cautions || any(wald_fails(d, fit_covariance(fit), part))
}
