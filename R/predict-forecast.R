#' Forecast failures among the units still running
#'
#' How many of the right-censored units will fail in the next stretch of time, as for spare parts or warranty
#' returns. Each unit goes on from its own age, and one that fails is not replaced. In a [life_table()] of
#' numbers at risk, the units are the survivors of a band who are not at risk in the next. Start-stop rows
#' need the `id` of [oddreg()].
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
#' A fit's interval assumes that its family is right at ages that no unit has reached yet;
#' that of a comparison averages over the families and allows for the hazard to change course at those ages,
#' as [predict.oddcomparison()] does.
#'
#' @param fit A fit by maximum likelihood to data with right-censored units, a comparison of such fits, a
#'   result of [oddreg()], or a [posterior_fit()] of either.
#' @param horizon How much longer each unit runs, in the data's unit of time.
#' @param level The probability that the interval holds the count. A count is whole, so the interval holds it
#'   somewhat more often when few failures are expected.
#' @param ... Not used.
#' @return A data frame with a row for each `horizon`: the expected count, `estimate`, and the whole numbers
#'   `lower` and `upper`. Its attribute `units` is the number of units still running. Printed, it says so if
#'   any would pass the end of the follow-up.
#' @references Tian, Q., Meng, F., Nordman, D. J. and Meeker, W. Q. (2022). Predicting the number of future
#'   events. *Journal of the American Statistical Association* 117, 1296-1310.
#' @examples
#' field <- lifetimes(
#'   c(5, 9, 14, 22, 30, 12, 24, 36), status = rep(1:0, c(5, 3)), count = c(1, 2, 1, 3, 2, 80, 120, 60)
#' )
#' forecast_failures(fitdist(field, "weibull"), c(6, 12, 24))
#' forecast_failures(compare_fits(field, "standard"), 12)
#' @export
forecast_failures <- function(fit, horizon, level = 0.95, ...) {
  if (missing(fit)) abort("`fit` is missing: give a fit from fitdist().")
  UseMethod("forecast_failures")
}

#' @export
forecast_failures.default <- function(fit, horizon, level = 0.95, ...) {
  refuse_dots(...)
  forecast_table(list(fits = list(fit_of(fit))), horizon, level)
}

#' @export
forecast_failures.oddcomparison <- function(fit, horizon, level = 0.95, ...) {
  refuse_dots(...)
  forecast_table(average_members(fit, "fit"), horizon, level)
}

#' @export
forecast_failures.oddposterior <- function(fit, horizon, level = 0.95, ...) {
  refuse_dots(...)
  forecast_table(list(fits = list(posterior_model(fit, "fit"))), horizon, level)
}

#' @export
forecast_failures.oddreg <- forecast_failures.default

#' @export
forecast_failures.oddregressions <- forecast_failures.oddcomparison

# The table that forecast_failures() returns, for the `fits` and any `weights` of `members`.
forecast_table <- function(members, horizon, level) {
  fit <- members$fits[[1L]]
  running <- running_units(fit)
  lacks_optimum(fit)
  horizon <- check_within(horizon, 0, unit = fit[["unit"]])
  level <- check_level(level)
  fleet <- fleet_of(members, running$rows, running$counts, fit_cases(fit)$left[running$rows])
  count_of <- if (has_posterior(fit)) posterior_count else forecast_count
  counts <- vapply(horizon, function(horizon) {
    if (is.na(horizon)) return(rep(NA_real_, 3L))
    if (horizon == 0) return(numeric(3L))
    changed_count(new_request(fleet, "forecast", horizon), level, count_of)
  }, numeric(3L))
  table <- data.frame(horizon = horizon, estimate = counts[1L, ], lower = counts[2L, ], upper = counts[3L, ])
  notes <- c(
    if (has_background(fit)) background_note(fleet, list(type = "forecast")), forecast_notes(fleet, horizon),
    if (has_posterior(fit)) posterior_forecast_notes(fleet, horizon)
  )
  new_answer(structure(table, units = sum(fleet$weights)), notes)
}

posterior_forecast_notes <- function(fleet, horizons) {
  share <- greatest_default_share(new_request(fleet, "forecast", horizons[which(horizons > 0)]))
  as_cautions(c(leading_fit(fleet)$posterior$caution, default_prior_caution(share)))
}

# The `rows` in which units are still running, and the `counts` of those units.
running_units <- function(fit) {
  cases <- fit_cases(fit)
  if (is_person_time(cases)) abort("A life table of person-time does not say how many are still alive.")
  counts <- case_column(cases, "weights") * (cases$right == Inf) * (1 - continued_shares(fit, cases))
  rows <- unit_rows(cases, last = TRUE)
  rows <- rows[counts[rows] > 0]
  if (length(rows) > 0L) return(list(rows = rows, counts = counts[rows]))
  abort(
    "The data have no unit that is still running (right-censored). For new units, multiply their number ",
    "by predict(fit, horizon, \"cdf\")."
  )
}

# Without `id`, the share of each censored row that goes on in another: in the next band of a life table, or
# in its cluster. Of other rows that could, there is a warning.
continued_shares <- function(fit, cases) {
  if (is.null(cases$entry) || !is.null(cases$id)) return(0)
  is_table <- is_at_risk_table(cases)
  groups <- if (is_table) table_groups(fit) else if (inherits(fit, "oddreg")) cluster_numbers(fit)
  shares <- if (is.null(groups)) list(continued = 0, continuing = 0) else carried_shares(cases, groups)
  weights <- case_column(cases, "weights")
  ends <- cases$left[cases$right == Inf & weights * (1 - shares$continued) > 0]
  starts <- cases$entry[weights * (1 - shares$continuing) > 0]
  if ((is.null(groups) || is_table) && any(as_tied(ends) %in% as_tied(starts))) {
    warn(
      "Censored rows are counted as running units, though some end where another row starts. If a unit has ",
      "several rows, say which with the `id` of oddreg(), and only its last row will count.",
      class = "oddgompertz_units"
    )
  }
  shares$continued
}

# The subject that is `counts` units of these `ages`, with the covariates of these fitted `rows`.
fleet_of <- function(members, rows, counts, ages) {
  design_of <- function(fit) if (has_covariates(fit)) fit_design(fit, frame_rows(fit$frame, rows))
  designs <- lapply(members$fits, design_of)
  fleet <- new_subjects(members$fits, members$weights, designs, 1, length(rows), counts, ages)
  c(among_population(fleet, population_rows(members$fits[[1L]][["population"]], rows)), list(rows = rows))
}

# The cumulative hazard that each unit meets within the horizon of a forecast: at the estimate, or with a
# column for each row of `parameters`.
coming_hazards <- function(request, parameters = NULL) {
  units <- replace(request, c("subjects", "size", "weights", "ages"), list(request$size, 1, NULL, NULL))
  units <- new_request(units, "cumhaz", request$ages + request$at, request$ages, seq_along(request$ages))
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
  leader <- list(fits = list(leading_fit(request)), weights = request$shares[1L])
  fleet <- fleet_of(leader, request$rows[picked], 1 / chances[picked], request$ages[picked])
  fleet$accelerations <- request$accelerations
  list(request = new_request(fleet, "forecast", request$at), hazards = hazards[picked])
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
