#' Predict survival, hazard, quantiles and means
#'
#' What the fitted distribution says at given points, with confidence intervals. These are often well
#' determined when the parameters are not, so a fit that ends at a bound, in a limit or on a ridge has them
#' too. A [regression][predict.oddreg()], a [comparison][predict.oddcomparison()], a [distribution()] and
#' [standardise()] take the same arguments, and give the same table.
#'
#' @section Types:
#' | `type` | at | what it is |
#' |---|---|---|
#' | `"survival"` or `"reliability"`, `"cdf"`, `"density"`, `"hazard"` | times | |
#' | `"cumhaz"` | times | the cumulative hazard |
#' | `"quantile"` | probabilities | at 0.1, the B10 life |
#' | `"mean"`, `"mttf"` or `"mtbf"` | | the mean lifetime: the MTBF, if failed units are renewed |
#' | `"rmst"` | times | the restricted mean: the area under the survival curve from 0 to `at` |
#' | `"residual_life"` | times | the mean time left to a unit that has survived to `at` |
#' | `"tail_mean"` | probabilities | the mean beyond that quantile: the tail value at risk |
#' | `"incidence"` | times | the share that has failed from a `cause`, while all known causes compete |
#'
#' With late entry, all are for the whole population from time 0 unless `given` says otherwise. If some units
#' never fail, the means are infinite unless they are restricted or discounted, and so are the quantiles
#' beyond those that do. The interval of a tail mean allows for the uncertainty of its quantile.
#'
#' @section Intervals:
#' Intervals are for each point by itself, and allow for censoring, late entry, weights and `fix.arg`. They
#' are for the true value of the curve, not for a future lifetime, and assume that the family is right. If it
#' was chosen on the same data they are too short: [predict.oddcomparison()] allows for the choice.
#'
#' | `method` | interval | `"auto"` takes it for |
#' |---|---|---|
#' | `"calibrated"` | Exact, or simulated to hold its level: see [calibration]. | few failures |
#' | `"wald"` | The delta method, with exact derivatives. | an interior optimum of `"mle"` or `"mps"` |
#' | `"profile"` | The range over all parameters that fit nearly as well. | their other fits |
#' | `"bootstrap"` | Percentiles over [bootstrap_fit()]'s replicates. | other estimators |
#'
#' Wald intervals are formed on the log scale, which for the survival and the cdf is that of the cumulative
#' hazard, so they stay in range. A restricted or discounted mean is taken as a logit within its range, and
#' times of a family on the whole line as they are. They are instant, but know nothing of the fit's `lower`
#' and `upper`, and miss too often with few failures. The profile is described in [confint.oddfit()]. An end
#' of it that the data do not bound is 0, 1 or infinite.
#'
#' `"auto"` also takes the profile where Wald's method fails: for a fit with an edge (see [cautions]), for one
#' whose `lower` or `upper` cuts a parameter's interval, under cumulative exposure, for quantiles when some
#' units never fail, for a spline's mean or quantile whose Wald interval spans a factor of 10, for a curve
#' whose Wald bound on the survival would rise at one of the points, and at points that have no Wald interval,
#' such as an infinite mean or a hazard at 0 that jumps with a shape. By any method, the bounds of a curve
#' that only rises or only falls do the same.
#'
#' An interval has no width only if no parameters that fit could change the answer. Below a fitted threshold,
#' or with a cure fraction of 0, Wald's method has no ends, and the bootstrap takes the profile's where its
#' replicates all agree. If a threshold has moved a family of positive lifetimes and the data are positive,
#' the bounds on a time stop at 0.
#'
#' The profile's ends come from local climbs. Where the likelihood has kinks or several ridges, as with a
#' large family on few failures, they can fall somewhat short; the bootstrap is a useful check there.
#'
#' If nothing has failed, the bounds are exact, whatever `method` is: see [confint.oddfit()]. Every interval
#' is `NA`, with a warning, for an unbounded likelihood that has no optimum (see [diagnosis]). A
#' [distribution()] has no uncertainty, so both its ends are the estimate.
#'
#' @section Draws:
#' A decision model needs many plausible curves, and not an interval. Each of `draws` is one set of
#' parameters, which serves every row and time. `"wald"` draws them from the normal distribution that
#' `coef(fit, scale = "link")` and `vcov(fit, scale = "link")` describe, and `"bootstrap"` takes replicates.
#' `"auto"` takes the first at an interior optimum whose likelihood is near enough to that normal, and
#' otherwise the second. They are random, so use [set.seed()]. Draws are not calibrated, and with few failures
#' they come with a caution.
#'
#' @concept MTBF
#' @concept B10 life
#' @usage
#' \method{predict}{oddfit}(
#'   object,
#'   at,
#'   type = c("survival", "cdf", "density", "hazard", "cumhaz", "quantile",
#'     "residual_life", "mean", "rmst"),
#'   level = 0.95,
#'   method = c("auto", "wald", "profile", "bootstrap", "calibrated"),
#'   ...,
#'   given = NULL,
#'   side = c("both", "lower", "upper"),
#'   interval = TRUE,
#'   discount = 0,
#'   draws = NULL,
#'   cause = NULL
#' )
#' @inheritParams confint.oddfit
#' @param object A fit from [fitdist()], or a [distribution()].
#' @param at Times, or probabilities: see Types. The mean needs none.
#' @param type What to predict: see Types.
#' @param method How to find the intervals or the draws: see Intervals.
#' @param given The age that a unit has survived to: one, or one for each of `at`. Times, those of `at` and
#'   those predicted, are still counted from 0, so subtract `given` from a quantile or a mean to get the time
#'   that is left.
#' @param interval Whether to find intervals.
#' @param discount The rate of discount for each unit of the data's time, such as 0.035 a year. In `"rmst"`
#'   and `"mean"`, time `u` counts `(1 + discount)^-u`. In `"residual_life"` it is discounted from `at`, which
#'   gives the value of a continuous life annuity.
#' @param draws A number of draws to give in place of the estimates and intervals: see Draws.
#' @param cause The names of some of the model's known causes. For `"incidence"` they are those to count. Any
#'   other type is then as if only they acted: see [make_competing()]. With a [background], `"excess"` leaves
#'   out the population's hazard.
#' @param ... For the bootstrap, the `replicates` and `search` of [bootstrap_fit()]. A fit has no covariates,
#'   so `newdata` is an error; see [oddreg()] for regression.
#' @return A data frame with a row for each of `at`, and the columns `at` (which is `Inf` for the mean),
#'   `estimate`, and with intervals `lower` and `upper`. Several ages add a column `given`. With `draws`, it
#'   has those rows for each `draw` in turn, and no intervals. Its attribute `method` says how they were
#'   found.
#'
#'   Printed, it says its level, side and method, and any caution about its rows, such as that they lie beyond
#'   the follow-up. A part of it is a plain data frame.
#' @examples
#' fit <- fitdist(aarset, "ollgo")
#' predict(fit, c(10, 50, 80))
#' predict(fit, 0.1, type = "quantile", level = 0.9, side = "lower") # A bound on the B10 life
#' predict(fit, type = "mean")
#' predict(fit, 60, type = "rmst", discount = 0.01)
#' predict(fit, 0.9, type = "tail_mean")
#' predict(fit, c(60, 80), given = 50)
#'
#' set.seed(1)
#' predict(fitdist(voltage, "weibull"), c(100, 200), draws = 3)
#'
#' # At the end of a range, where `a` has no standard error
#' predict(fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go"), c(1, 10), type = "hazard")
#' @importFrom stats predict
#' @export
predict.oddfit <- function(object, at,
                           type = c("survival", "cdf", "density", "hazard", "cumhaz", "quantile",
                                    "residual_life", "mean", "rmst"),
                           level = 0.95, method = c("auto", "wald", "profile", "bootstrap", "calibrated"),
                           ..., given = NULL, side = c("both", "lower", "upper"), interval = TRUE,
                           discount = 0, draws = NULL, cause = NULL) {
  fit <- check_fit(object, "object")
  refuse_newdata(...names(), at)
  query <- read_query(
    at, type, level, method, interval, given, side, discount, draws, list(...), fit[["unit"]], cause = cause
  )
  answer_query(fit_subjects(list(fit), NULL, query), query)
}

#' @rdname predict.oddfit
#' @export
predict.odddistribution <- function(object, at, type = "survival", level = 0.95,
                                    method = c("auto", "wald", "profile", "bootstrap", "calibrated"), ...,
                                    given = NULL, side = c("both", "lower", "upper"), interval = TRUE,
                                    discount = 0, draws = NULL, cause = NULL) {
  d <- as_distribution(object, "object")
  refuse_newdata(...names(), at)
  refuse_dots(...)
  query <- read_query(at, type, level, method, interval, given, side, discount, draws, cause = cause)
  answer_query(distribution_subject(d), query)
}
