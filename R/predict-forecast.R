#' Forecast failures among the units still running
#'
#' How many of the right-censored units will fail in the next stretch of time, as for spare parts or warranty
#' returns. Each unit goes on from its own age, and one that fails is not replaced. In a [life_table()] of
#' numbers at risk, the units are the survivors of a band who are not at risk in the next. Start-stop rows
#' need the `id` of [oddreg()], and each unit then keeps its last covariates.
#'
#' The interval is for the count itself. It allows both for chance, given the distribution, and for the
#' uncertainty of the estimate, which does not shrink as the fleet grows and is often the greater part. The
#' count's distribution is averaged over a confidence distribution for the units' total hazard: see Tian et
#' al. (2022) for why the estimate alone will not do. That distribution is as wide as the intervals of
#' [predict.oddfit()], which are [calibrated][calibration] if failures are few.
#'
#' For a posterior, the count's distribution is averaged over its draws, and the estimate is the median over
#' them of the expected count.
#'
#' With a [frailty][shared-frailty], each running unit has that of its own group, given the group's record,
#' and each entry of `future` is a new group. The count's distribution is averaged over draws of the
#' parameters and the frailties, which are the same at every call and are not calibrated.
#'
#' A fit's interval assumes that its family is right at ages that no unit has reached yet;
#' that of a comparison averages over the families and allows for the hazard to change course at those ages,
#' as [predict.oddcomparison()] does.
#'
#' @section Warranty returns, from a Nevada chart:
#' A Nevada chart has a row for each month of shipment and a column for each month of return. Each cell is so
#' many failures at one age, known to the month, and what is left of each row is still running. The example
#' turns one into [lifetimes()]. Give the length of the warranty as `max_age`, or units whose cover has ended
#' are counted too. Returns are not recorded after that age either, so that is the latest at which a unit can
#' be censored.
#'
#' @param fit A fit by maximum likelihood to data with right-censored units, a comparison of such fits, a
#'   result of [oddreg()], or a [posterior_fit()] of either.
#' @param horizon How much longer each unit runs, in the data's unit of time.
#' @param level The probability that the interval holds the count. A count is whole, so the interval holds it
#'   somewhat more often when few failures are expected.
#' @param ... Not used.
#' @param max_age The age after which a failure does not count, such as the length of the warranty.
#' @param future Units yet to enter service. Numbers are those that enter now, after one unit of the data's
#'   time, after two, and so on. Or give a data frame with the `time` from now at which each `count` enters,
#'   and for a regression their covariates.
#' @param side `"upper"` or `"lower"` gives a one-sided bound at `level`. The other end is then 0, or all the
#'   units.
#' @return A data frame with a row for each `horizon`: the expected count from now until then, `estimate`, and
#'   the whole numbers `lower` and `upper`. Its attribute `units` is the number of units still running below
#'   `max_age`. Printed, it says so if any would pass the end of the follow-up.
#' @references Tian, Q., Meng, F., Nordman, D. J. and Meeker, W. Q. (2022). Predicting the number of future
#'   events. *Journal of the American Statistical Association* 117, 1296-1310.
#' @examples
#' field <- lifetimes(
#'   c(5, 9, 14, 22, 30, 12, 24, 36), status = rep(1:0, c(5, 3)), count = c(1, 2, 1, 3, 2, 80, 120, 60)
#' )
#' forecast_failures(fitdist(field, "weibull"), c(6, 12, 24))
#' forecast_failures(compare_fits(field, "standard"), 12)
#'
#' # A Nevada chart: four months of shipments, and the returns of each in months 1 to 4
#' shipped <- c(1000, 1100, 950, 1200)
#' returns <- rbind(c(3, 7, 9, 13), c(NA, 2, 8, 11), c(NA, NA, 4, 6), c(NA, NA, NA, 3))
#' age <- (col(returns) - row(returns) + 1)[!is.na(returns)]
#' claims <- c(
#'   lifetimes(age - 1, right = age, count = returns[!is.na(returns)]),
#'   lifetimes(4:1, status = 0, count = shipped - rowSums(returns, na.rm = TRUE))
#' )
#' # Claims to provide for under a 12-month warranty, with 900 more units in each of two months
#' fit <- fitdist(claims, "weibull")
#' forecast_failures(fit, c(1, 6, 12), max_age = 12, future = c(900, 900), side = "upper")
#' @export
forecast_failures <- function(fit, horizon, level = 0.95, ..., max_age = Inf, future = NULL,
                              side = c("both", "lower", "upper")) {
  if (missing(fit)) abort("`fit` is missing: give a fit from fitdist().")
  UseMethod("forecast_failures")
}

#' @export
forecast_failures.default <- function(fit, horizon, level = 0.95, ..., max_age = Inf, future = NULL,
                                      side = c("both", "lower", "upper")) {
  refuse_dots(...)
  members <- forecast_members(fit)
  fit <- members$fits[[1L]]
  fleet <- new_fleet(members, future, check_max_age(max_age, fit))
  lacks_optimum(fit)
  horizon <- check_within(horizon, 0, unit = fit[["unit"]])
  side <- check_side(side)
  level <- two_sided_level(level, side)
  counts <- vapply(horizon, forecast_row, numeric(3L), with_frailty_draws(fleet), level, side)
  table <- data.frame(horizon = horizon, estimate = counts[1L, ], lower = counts[2L, ], upper = counts[3L, ])
  notes <- c(
    if (side != "both") paste0(format_level((1 + level) / 2), " one-sided ", side, " bounds."),
    if (has_background(fit)) background_note(fleet, list(type = "forecast")), fleet_notes(fleet),
    forecast_notes(fleet, horizon)
  )
  new_answer(structure(table, units = sum(fleet$weights[!fleet$are_future])), notes)
}

#' @export
forecast_failures.oddcomparison <- forecast_failures.default

#' @export
forecast_failures.oddposterior <- forecast_failures.default

#' @export
forecast_failures.oddreg <- forecast_failures.default

#' @export
forecast_failures.oddregressions <- forecast_failures.default

# The `fits` that answer for `x`, and any `weights` of their average.
forecast_members <- function(x) {
  if (inherits(x, "oddcomparison")) return(average_members(x, "fit"))
  list(fits = list(if (inherits(x, "oddposterior")) posterior_model(x, "fit") else fit_of(x)))
}

check_max_age <- function(max_age, fit) {
  age <- check_within(max_age, 0, unit = fit[["unit"]])
  if (length(age) != 1L || !isTRUE(age > 0)) refuse(max_age, "max_age", "one age above 0")
  age
}

# The expected count within one `horizon`, and the two ends of its interval.
forecast_row <- function(horizon, fleet, level, side) {
  if (is.na(horizon)) return(rep(NA_real_, 3L))
  request <- forecast_request(fleet, horizon)
  if (is.null(request)) return(numeric(3L))
  fit <- leading_fit(fleet)
  count_of <- if (has_posterior(fit)) posterior_count else forecast_count
  if (has_frailty(fit)) count_of <- frailty_count
  count <- changed_count(request, level, count_of)
  c(count[1L], keep_side(rbind(count[-1L]), side, cbind(0, ceiling(sum(request$weights)))))
}

# The notes on what a forecast for a `fleet` up to these `horizons` rests on.
forecast_notes <- function(fleet, horizons) {
  fit <- leading_fit(fleet)
  requests <- Filter(Negate(is.null), lapply(sort(horizons), forecast_request, fleet = fleet))
  furthest <- if (length(requests) > 0L) requests[[length(requests)]]
  is_beyond <- any(furthest$limits > follow_up_end(fit_cases(fit)))
  is_uncalibrated <- has_frailty(fit) && !has_posterior(fit) && has_few_failures(fit)
  shares <- if (has_posterior(fit)) unlist(lapply(requests, greatest_default_share))
  c(
    if (is_beyond && !is.null(request_change(furthest))) {
      "The intervals allow for the hazard to change course after the follow-up."
    },
    as_cautions(c(
      if (is_beyond) beyond_caution(fit, !is.null(fleet$shares)), fit$posterior$caution,
      if (is_uncalibrated) few_failures_words("these intervals", scarce_items(fit)),
      default_prior_caution(max(shares, 0)), held_caution("fit", intersect(fit$cautions, "switching"))
    ))
  )
}

# The cumulative hazard that each unit meets within the horizon of a forecast: at the estimate, or with a
# column for each row of `parameters`.
coming_hazards <- function(request, parameters = NULL) {
  units <- replace(request, c("subjects", "size"), list(request$size, 1))
  units[c("weights", "ages", "limits")] <- NULL
  units <- new_request(units, "cumhaz", request$limits, request$ages, seq_along(request$ages))
  hazards <- if (is.null(parameters)) predicted(units)$value else predicted_at(units, parameters)
  replace(hazards, is.nan(hazards), Inf)
}

# The normal scores at which the confidence distribution of a factor common to all those hazards is summed.
forecast_nodes <- seq(-5, 5, by = 0.025)

# The expected count, and its quantiles at `levels`.
forecast_count <- function(request, levels) {
  counts <- request$weights
  weights <- member_weights(request)
  fit <- leading_fit(request)
  if (has_no_failure(fit)) {
    # The hazard that the units have met so far then has a standard exponential distribution.
    request$members[[1L]]$values <- unfailed_bound(fit, exp(-1))
    hazards <- list(coming_hazards(request))
    factors <- list(stats::qexp(stats::pnorm(forecast_nodes, log.p = TRUE), log.p = TRUE))
  } else {
    members <- member_requests(request)
    hazards <- lapply(members, coming_hazards)
    # Only the heaviest is worth the time that a profile takes.
    errors <- borrow_errors(t(mapply(factor_errors, members, hazards, seq_along(members) == 1L)), weights)
    sides <- 1L + (forecast_nodes > 0)
    factors <- lapply(asplit(errors, 1L), function(error) exp(forecast_nodes * error[sides]))
  }
  laws <- do.call(rbind, Map(count_laws, hazards, list(counts), factors))
  shares <- as.vector(outer(stats::dnorm(forecast_nodes), weights))
  expected <- vapply(hazards, function(hazards) sum(counts * -expm1(-hazards)), 0)
  count_summary(if (has_no_failure(fit)) 0 else sum(weights * expected), laws, shares, levels, sum(counts))
}

# The same from a posterior, whose draws each give the count a law.
posterior_count <- function(request, levels) {
  parameters <- leading_fit(request)$posterior$parameters
  laws_at <- function(rows) {
    binomial_laws(t(-expm1(-coming_hazards(request, parameters[rows, , drop = FALSE]))), request$weights)
  }
  laws <- do.call(rbind, lapply(drawn_blocks(nrow(parameters), request$size), laws_at))
  estimate <- stats::median(laws[, "size"] * laws[, "chance"])
  count_summary(estimate, laws, rep(1, nrow(laws)), levels, sum(request$weights))
}

# The same for a fleet from with_frailty_draws().
frailty_count <- function(request, levels) {
  frailties <- request$frailties
  # With no variance, a new group has the frailty 1.
  parameters <- frailties$parameters
  parameters[, length(leading_fit(request)$family$parameters)] <- 0
  laws_at <- function(rows) {
    hazards <- coming_hazards(request, parameters[rows, , drop = FALSE])
    of_units <- function(name) frailties[[name]][request$groups, rows, drop = FALSE]
    variances <- pmax(of_units("variances"), .Machine$double.eps)
    chances <- -expm1(-log1p(variances * of_units("means") * hazards) / variances)
    drawn <- -expm1(-pmax(of_units("draws"), .Machine$double.xmin) * hazards)
    cbind(binomial_laws(t(drawn), request$weights), expected = colSums(request$weights * chances))
  }
  laws <- do.call(rbind, lapply(drawn_blocks(nrow(parameters), request$size), laws_at))
  expected <- laws[, "expected"]
  estimate <- if (has_posterior(leading_fit(request))) stats::median(expected[-1L]) else expected[[1L]]
  count_summary(estimate, laws[-1L, , drop = FALSE], rep(1, nrow(laws) - 1L), levels, sum(request$weights))
}

# The `estimate`, and the quantiles at `levels` of a count of at most `units`, whose `laws` have these
# `shares`.
count_summary <- function(estimate, laws, shares, levels, units) {
  at_most <- function(count) {
    # The binomial cdf, for a size that need not be whole.
    cdf <- stats::pbeta(laws[, "chance"], count + 1, pmax(laws[, "size"] - count, 0), lower.tail = FALSE)
    sum(shares * ifelse(count >= laws[, "size"], 1, cdf)) / sum(shares)
  }
  ends <- vapply(levels, function(level) least_count(at_most, level, ceiling(units)), 0)
  c(estimate, min(ends[1L], ceiling(estimate)), max(ends[2L], floor(estimate)))
}

# Beyond this standard error, which 25 failures leave, the likelihood is too skewed for Wald's approximation.
skewed_error <- 0.2

# The standard errors of the log of that factor, below and above, for one member; NA if it has none.
factor_errors <- function(request, hazards, profile) {
  spread <- trusted_spread(request)
  found <- predicted(request, spread)
  share_error <- c(found$error * rescaled(request, "slope", found$score), NA)[1L]
  error <- share_error / stats::weighted.mean(stats::dgamma(hazards, 2), request$weights)
  has_optimum <- fit_kind(leading_fit(request)) != "spike"
  if (profile && has_optimum) refined_errors(request, hazards, error) else c(error, error)
}

# The same from Wald's `error`, by the profile where the likelihood is skewed, and calibrated if failures are
# few.
refined_errors <- function(request, hazards, error) {
  errors <- c(error, error)
  is_bounded <- reaches_bound(leading_fit(request), error_level)
  is_skewed <- is_bounded || !isTRUE(error < skewed_error)
  if (!is_skewed && !wants_calibration(leading_fit(request))) return(errors)
  few <- representative_units(request, hazards)
  if (is_skewed && can_profile(few$request)) {
    profiled <- implied_errors(few, profile_predictions(few$request, error_level))
    errors <- pmax(profiled, c(NA, if (is_bounded) NA else error), na.rm = TRUE)
  }
  if (!calibrates_predictions(few$request, error_level, "both")) return(errors)
  calibrated <- implied_errors(few, member_ends(few$request, error_level, "calibrated"))
  blended_ends(errors, calibrated, calibrated_share(leading_fit(request)))
}

# The level of the interval of the expected count that the errors are read from.
error_level <- 0.95

# So many units, spread evenly over the expected failures, stand for a larger fleet in a profile.
profiled_units <- 200L

# An error this large takes the factor to 0 or infinity, to within rounding, at all but the middle nodes.
greatest_factor_error <- 100

# The `request` for those units, and their `hazards`.
representative_units <- function(request, hazards) {
  if (request$size <= profiled_units || !any(hazards > 0)) return(list(request = request, hazards = hazards))
  chances <- -expm1(-hazards)
  rising <- order(hazards)
  picked <- rising[spread_rows((request$weights * chances)[rising], profiled_units)]
  few <- fleet_rows(request, picked)
  few[c("weights", "shares")] <- list(1 / chances[picked], request$shares[1L])
  list(request = few, hazards = hazards[picked])
}

# The errors that these `ends` imply, which are for the share of the `units` that fail.
implied_errors <- function(units, ends) {
  share <- function(log_factor) {
    stats::weighted.mean(-expm1(-exp(log_factor + log(units$hazards))), units$request$weights)
  }
  logs <- bisect(function(x) vapply(x, share, 0) < c(ends), 2L)
  pmin(pmax(c(-1, 1) * logs, 0) / two_sided_z(error_level), greatest_factor_error)
}

# The binomial_laws() of the count, for each of `factors` on the hazards.
count_laws <- function(hazards, counts, factors) {
  # Units are pooled by their hazards to four digits, which bounds the work for a large fleet.
  pooled <- signif(pmin(hazards, .Machine$double.xmax / 2), 4L)
  distinct <- unique(pooled)
  counts <- rowsum(counts, match(pooled, distinct), reorder = FALSE)
  binomial_laws(-expm1(-outer(pmin(factors, .Machine$double.xmax), distinct)), counts)
}

# For each row of `chances`, which `counts` units each have of failing, the `size` and `chance` of the
# binomial with the mean and variance of the count. That is exact for units of one age.
binomial_laws <- function(chances, counts) {
  mean <- drop(chances %*% counts)
  chance <- pmin(drop(chances^2 %*% counts) / mean, 1)
  none <- mean == 0 | chance == 0
  cbind(size = replace(mean / chance, none, 0), chance = replace(chance, none, 0))
}

# The least whole number up to `most` at which `cdf` reaches `level`.
least_count <- function(cdf, level, most) {
  if (is.na(cdf(0))) return(NA_real_)
  ends <- c(-1, most)
  while (ends[2L] - ends[1L] > max(1, 1e-12 * most)) {
    middle <- floor(mean(ends))
    ends[1L + (cdf(middle) >= level)] <- middle
  }
  ends[2L]
}
