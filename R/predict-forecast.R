#' Forecast failures among the units still running
#'
#' How many of the right-censored units will fail in the next stretch of time, as for spare parts or warranty
#' returns. Each unit goes on from its own age, and one that fails is not replaced.
#'
#' The interval is for the count itself. It allows both for chance, given the distribution, and for the
#' uncertainty of the estimate, which does not shrink as the fleet grows and is often the greater part. The
#' count's distribution is averaged over a confidence distribution for the units' total hazard: see Tian et
#' al. (2022) for why the estimate alone will not do. That distribution is as wide as the intervals of
#' [predict.oddfit()]. A fit's interval assumes that its family is right at ages that no unit has reached yet;
#' that of a comparison averages over the families, as [predict.oddcomparison()] does.
#'
#' @param fit A fit by maximum likelihood to data with right-censored units, a comparison of such fits, or a
#'   result of [oddreg()].
#' @param horizon How much longer each unit runs, in the data's unit of time.
#' @param level The probability that the interval holds the count. A count is whole, so the interval holds it
#'   somewhat more often when few failures are expected.
#' @param ... Not used.
#' @return A data frame with a row for each `horizon`: the expected count, `estimate`, and the whole numbers
#'   `lower` and `upper`. Its attribute `units` is the number of units still running.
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
  fit <- check_fit(fit)
  units <- running_units(fit_cases(fit))
  lacks_optimum(fit)
  forecast_table(horizon, level, units, fit[["unit"]], 1, function(horizon) {
    list(if (has_no_failure(fit)) unfailed_outlook(fit, units, horizon) else fit_outlook(fit, units, horizon))
  })
}

#' @export
forecast_failures.oddcomparison <- function(fit, horizon, level = 0.95, ...) {
  refuse_dots(...)
  members <- average_members(fit, "fit")
  first <- members$fits[[1L]]
  units <- running_units(fit_cases(first))
  forecast_table(horizon, level, units, first[["unit"]], members$weights, function(horizon) {
    # Only the heaviest is worth the time that a profile takes.
    Map(fit_outlook, members$fits, list(units), horizon, profile = seq_along(members$fits) == 1L)
  })
}

# The `ages` and `counts` of the right-censored cases, and which `rows` they are.
running_units <- function(cases) {
  if (!is.null(cases$exposure)) abort("A life table of person-time does not say how many are still alive.")
  counts <- if (is.null(cases$weights)) rep(1, length(cases$left)) else cases$weights
  rows <- which(cases$right == Inf & counts > 0)
  if (length(rows) == 0L) {
    abort(
      "The data have no unit that is still running (right-censored). For new units, multiply their number ",
      "by predict(fit, horizon, \"cdf\")."
    )
  }
  list(ages = cases$left[rows], counts = counts[rows], rows = rows)
}

# The cumulative hazard that units of these `ages` meet within `horizon`.
coming_hazards <- function(d, ages, horizon) {
  hazards <- evaluate(d, "H", ages + horizon) - evaluate(d, "H", ages)
  replace(pmax(hazards, 0), is.nan(hazards), Inf)
}

# An outlook is what one model says of one horizon: the units' coming `hazards`, and the standard `errors`
# below and above of the log of a factor common to them all, which are NA if it has none. In their place it
# may have that factor's quantiles at `forecast_nodes`, as `factors`.
fit_outlook <- function(fit, units, horizon, profile = TRUE) {
  d <- as_distribution(fit)
  hazards <- coming_hazards(d, units$ages, horizon)
  covariance <- if (!"edge" %in% fit$cautions) fit_covariance(fit)
  error <- if (is.null(covariance)) NA else forecast_error(hazards, units$counts, covariance, function(step) {
    d$parameters[] <- ifelse(is_logged(d$family), d$parameters * exp(step), d$parameters + step)
    coming_hazards(d, units$ages, horizon)
  })
  errors <- rep(error, 2L)
  if (profile && !isTRUE(error < skewed_error) && fit_kind(fit) != "spike") {
    errors <- pmax(profile_errors(fit, units, hazards, horizon), c(NA, error), na.rm = TRUE)
  }
  list(hazards = hazards, errors = errors)
}

# Beyond this standard error, which 25 failures leave, the likelihood is too skewed for Wald's approximation.
skewed_error <- 0.2

# The standard error of the log of the common factor, by the delta method. `hazards_at(step)` gives the
# hazards a small step away from the estimate, in the variables of `covariance`.
forecast_error <- function(hazards, counts, covariance, hazards_at) {
  axes <- eigen(covariance, symmetric = TRUE)
  axes <- sweep(axes$vectors, 2L, sqrt(pmax(axes$values, 0)), `*`)
  # Of a standard error: short enough to be linear, and long enough to keep ten digits.
  step <- 1e-4
  expected <- function(step) sum(counts * -expm1(-hazards_at(step)))
  changes <- apply(axes, 2L, function(axis) expected(step * axis) - expected(-step * axis))
  sqrt(sum(changes^2)) / (2 * step) / sum(counts * stats::dgamma(hazards, 2))
}

# The errors that the profile intervals of a few typical units imply for the total hazard.
profile_errors <- function(fit, units, hazards, horizon) {
  level <- 0.95
  rising <- order(units$ages)
  expected <- cumsum((units$counts * -expm1(-hazards))[rising])
  typical <- findInterval(c(0.2, 0.5, 0.8) * expected[length(expected)], expected, left.open = TRUE) + 1L
  parameters <- do.call(rbind, lapply(unique(units$ages[rising][typical]), function(age) {
    part <- list(type = "cumhaz", at = age + horizon, given = age, level = level)
    end_parameters(prediction_climbs(fit, part), fit)
  }))
  total <- function(hazards) log(sum(units$counts * pmin(hazards, certain_hazard)))
  totals <- apply(parameters, 1L, function(own) {
    total(coming_hazards(new_distribution(fit$family, own), units$ages, horizon))
  })
  pmax(c(-1, 1) * (range(totals) - total(hazards)), 0) / two_sided_z(level)
}

# A unit that meets this much hazard fails, to within rounding.
certain_hazard <- 40

# With no failure yet, the hazard that the units have met so far has a standard exponential distribution.
unfailed_outlook <- function(fit, units, horizon) {
  d <- new_distribution(fit$family, unfailed_bound(fit, exp(-1)))
  factors <- stats::qexp(stats::pnorm(forecast_nodes, log.p = TRUE), log.p = TRUE)
  list(hazards = coming_hazards(d, units$ages, horizon), factors = factors, estimate = 0)
}

# The normal scores at which the confidence distribution of the factor is summed.
forecast_nodes <- seq(-5, 5, by = 0.025)

# The table that forecast_failures() returns. `outlooks(horizon)` gives an outlook for each of `weights`.
forecast_table <- function(horizon, level, units, unit, weights, outlooks) {
  horizon <- check_within(horizon, 0, unit = unit)
  levels <- tail_levels(check_level(level))
  rows <- vapply(horizon, function(horizon) {
    if (is.na(horizon)) return(rep(NA_real_, 3L))
    if (horizon == 0) numeric(3L) else forecast_count(outlooks(horizon), weights, units$counts, levels)
  }, numeric(3L))
  table <- data.frame(horizon = horizon, estimate = rows[1L, ], lower = rows[2L, ], upper = rows[3L, ])
  structure(table, units = sum(units$counts))
}

# The expected count, and its quantiles at `levels`.
forecast_count <- function(outlooks, weights, counts, levels) {
  errors <- vapply(outlooks, function(own) c(own$errors, NA_real_, NA_real_)[1:2], c(0, 0))
  errors <- t(borrow_errors(t(errors), weights))
  laws <- lapply(seq_along(outlooks), function(i) {
    factors <- outlooks[[i]]$factors
    if (is.null(factors)) factors <- exp(forecast_nodes * errors[1L + (forecast_nodes > 0), i])
    count_laws(outlooks[[i]]$hazards, counts, factors)
  })
  laws <- do.call(rbind, laws)
  shares <- as.vector(outer(stats::dnorm(forecast_nodes), weights))
  at_most <- function(count) {
    # The binomial cdf, for a size that need not be whole.
    cdf <- stats::pbeta(laws[, "chance"], count + 1, pmax(laws[, "size"] - count, 0), lower.tail = FALSE)
    sum(shares * ifelse(count >= laws[, "size"], 1, cdf)) / sum(shares)
  }
  expected <- vapply(outlooks, function(own) c(own$estimate, sum(counts * -expm1(-own$hazards)))[1L], 0)
  estimate <- sum(weights * expected)
  ends <- vapply(levels, function(level) least_count(at_most, level, ceiling(sum(counts))), 0)
  c(estimate, min(ends[1L], ceiling(estimate)), max(ends[2L], floor(estimate)))
}

# For each of `factors`, the `size` and `chance` of the binomial with the mean and variance of the count. That
# is exact for units of one age.
count_laws <- function(hazards, counts, factors) {
  # Units are pooled by their hazards to four digits, which bounds the work for a large fleet.
  pooled <- signif(pmin(hazards, .Machine$double.xmax / 2), 4L)
  distinct <- unique(pooled)
  counts <- rowsum(counts, match(pooled, distinct), reorder = FALSE)
  chances <- -expm1(-outer(pmin(factors, .Machine$double.xmax), distinct))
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
