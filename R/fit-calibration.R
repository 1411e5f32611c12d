#' Intervals that hold their level with few failures
#'
#' With a handful of failures, a "90%" lower bound on a B10 life by Wald's method holds about 70% of the time,
#' and one by the profile about 80%. `method = "calibrated"`, in [confint.oddfit()], [predict.oddfit()] and
#' [standardise()], gives bounds that hold their level on each side. It is the default where it is needed,
#' also in plots and in [forecast_failures()]. It gives the same answer every time, and does not use R's
#' random numbers.
#'
#' @section Methods:
#' A printed prediction says which of these it took. The first that applies is used.
#'
#' | model | data | bounds |
#' |---|---|---|
#' | one parameter that multiplies the hazard | exact or right-censored | chi-squared |
#' | normal or lognormal | complete | Student's t, chi-squared and noncentral t |
#' | a location and a scale, of time or its log | complete, or stopped at a failure | a simulated pivot |
#' | any other | any | the profile, with a simulated cutoff |
#'
#' The first row covers the exponential, and a Weibull whose shape is held. With \eqn{r} failures there are
#' \eqn{2r} degrees of freedom, but \eqn{2r + 2} for the upper bound on the hazard if the test stopped at a
#' time. As the count is whole, those bounds then hold more often than their level says.
#'
#' The next two include AFT regressions, and the third the Weibull and the log-logistic. They serve for
#' parameters, and for the quantiles and the survival of one row with no `given`. The error of simulation,
#' here and in the last row, is about half a point of coverage at 90%.
#'
#' In the last, samples are drawn from the best parameters at each end of the interval. The quantile of the
#' signed root of their likelihood ratios replaces the normal quantile (Jeng and Meeker 2000). Samples are
#' censored and truncated as the data were. If the test stopped at a failure, say so with the `removed` of
#' [lifetimes()]. Otherwise it is taken to have stopped at a time.
#'
#' The estimate can lie outside a calibrated interval of a low level, since it is biased.
#'
#' @section When it is the default:
#' What counts is the number of failures less the number of parameters. Up to 45, `"auto"` is calibrated. From
#' 90 on it is as it would be in a large sample, and in between its ends move evenly from one to the other.
#' Under a [frailty][shared-frailty], a group counts for at most two failures.
#'
#' Each end takes some hundreds of fits. `"auto"` leaves a calibration out if all of it would take more than a
#' few seconds, as for hundreds of rows of a regression or on a baseline of R functions. A printed prediction
#' then says so. The average over a comparison is calibrated only if that is asked for, and with
#' fewer than 10 failures its answer suggests it.
#'
#' @section Limits:
#' * With no more failures than parameters, only the exact methods can be relied on. Others come with a
#'   caution, which in `confint()` is a warning of class `oddgompertz_few_failures`. So does an end that could
#'   not be calibrated.
#' * Robust errors, and weights that are not whole, do not say how to draw new cases. They are refused, and so
#'   are estimators other than `"mle"` and `"mps"`.
#' * A calibrated interval takes the family as right, like any other from one fit.
#'
#' @references Jeng, S.-L. and Meeker, W. Q. (2000). Comparisons of approximate confidence interval procedures
#'   for type I censored data. *Technometrics* 42, 135-148.
#' @examples
#' fit <- fitdist(c(16, 34, 53, 75, 93, 120), "weibull")
#' predict(fit, 0.1, "quantile", level = 0.9, side = "lower")
#' predict(fit, 0.1, "quantile", level = 0.9, side = "lower", method = "wald")
#'
#' # Twenty units ran for 1,000 hours, and one failed at 990
#' test <- lifetimes(c(990, 1000), status = c(1, 0), count = c(1, 19))
#' predict(fitdist(test, "exp"), type = "mean", level = 0.6, side = "lower")
#' @name calibration
NULL

# Failures beyond the number of parameters at which a one-sided 90% bound, by Wald's method or the profile,
# has come within about three points of its level. "auto" calibrates in full up to half as many, and less and
# less from there.
sufficient_failures <- 90

# The failures that were sampled, without the cost of making the fit's cases.
fit_failures <- function(fit) {
  ends <- .subset2(fit, "censdata")$right
  has_failed <- if (is.null(ends)) TRUE else !is.na(ends)
  if (!is.null(fit$weights)) return(sum(fit$weights[has_failed]) / weight_unit(fit))
  if (is.null(ends)) fit$n else sum(has_failed)
}

# Under a frailty, what differs only between groups is known about as well as from this many failures in each,
# however many they have. So "auto" calibrates in full up to some 25 groups.
failures_per_group <- 2

has_few_groups <- function(fit) has_frailty(fit) && failures_per_group * max(fit$group) < fit_failures(fit)

# What a fit has few of, if it has_few_failures().
scarce_items <- function(fit) if (has_few_groups(fit)) "groups" else "failures"

# The failures beyond the number of parameters. With known causes, they are those of the rarest.
spare_failures <- function(fit) {
  if (has_few_groups(fit)) return(max(failures_per_group * max(fit$group) - length(fit$estimate), 1))
  if (is.null(fit[["cause"]])) return(fit_failures(fit) - length(fit$estimate))
  counts <- cause_counts(fit_cases(fit)) / weight_unit(fit)
  min(counts) - length(fit$estimate) / length(counts)
}

# How much of the way "auto" goes from the intervals of a large sample to the calibrated ones.
calibrated_share <- function(fit) min(max(2 * (1 - spare_failures(fit) / sufficient_failures), 0), 1)

# Whether other bounds can miss about twice as often as they should, and so need a caution.
has_few_failures <- function(fit) spare_failures(fit) <= sufficient_failures / 4

# Rows of two ends, that `share` of the way from the `usual` to the `calibrated`.
blended_ends <- function(usual, calibrated, share) {
  blend <- (1 - share) * usual + share * calibrated
  replace(blend, is.na(blend), calibrated[is.na(blend)])
}

# Each replicate holds its failures in memory, and with this many there is nothing to calibrate.
most_calibrated_failures <- 1e6

# Why no samples can be drawn that are like the fit's, or NULL.
calibration_obstacle <- function(fit) {
  weights <- if (!is_person_time(fit)) fit$weights
  if (isTRUE(fit[["robust"]])) {
    "draws independent cases from the model, which `robust` and `cluster` say that they are not"
  } else if (has_background(fit)) {
    "draws cases from the model, which with a `background` describes only a part of their deaths"
  } else if (any(as_tied(as.double(weights)) %% 1 != 0)) {
    "draws whole cases, but some `weights` are not whole numbers"
  } else if (fit_failures(fit) > most_calibrated_failures) {
    paste("draws every failure, and is not needed with", format_cases(fit_failures(fit)), "of them")
  }
}

check_calibration <- function(fit) {
  obstacle <- calibration_obstacle(fit)
  if (is.null(obstacle)) return(invisible())
  other <- if (isTRUE(fit[["robust"]])) "bootstrap" else "profile"
  abort("`method = \"calibrated\"` ", obstacle, ". Use `method = \"", other, "\"`.")
}

# Whether "auto" has reason to calibrate, and can.
wants_calibration <- function(fit) {
  has_information(fit) && calibrated_share(fit) > 0 && fit_kind(fit) != "spike" &&
    is.null(calibration_obstacle(fit))
}

# The work for one end grows with the rows of a replicate, beyond an `overhead` for each, and with the square
# of the number of parameters. Unless it is asked for, a calibration is made only up to `most`, which is a few
# seconds. Without covariates, the core pools running units into `pools` rows.
calibration_work <- c(overhead = 80, pools = 64, most = 2e5)

# Whether so many `ends` can be calibrated unasked. `extra` is what the prediction costs, in rows.
can_afford_cutoffs <- function(fit, ends, extra = 0) {
  cases <- fit_cases(fit)
  is_pooled <- !is_by_row(fit) && is_untruncated(cases)
  spared <- if (is_pooled) max(sum(cases$right == Inf) - calibration_work[["pools"]], 0) else 0
  rows <- calibration_work[["overhead"]] + likelihood_terms(cases) - spared + extra
  !has_user_baseline(fit$family) && ends * rows * length(fit$estimate)^2 <= calibration_work[["most"]]
}
