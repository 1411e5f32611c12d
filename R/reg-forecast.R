# Forecasts of failures among the units of a regression that are still running, each at its own covariates.

#' @export
forecast_failures.oddreg <- function(fit, horizon, level = 0.95, ...) {
  refuse_dots(...)
  fit <- check_regression(fit)
  lacks_optimum(fit)
  forecast_regressions(list(fit), 1, horizon, level)
}

#' @export
forecast_failures.oddregressions <- function(fit, horizon, level = 0.95, ...) {
  refuse_dots(...)
  members <- average_members(labelled(fit), "fit")
  forecast_regressions(members$fits, members$weights, horizon, level)
}

forecast_regressions <- function(fits, weights, horizon, level) {
  units <- last_rows(running_units(fit_cases(fits[[1L]])), fits[[1L]])
  outlooks <- lapply(fits, regression_outlook, units)
  forecast_table(horizon, level, units, fits[[1L]][["unit"]], weights, function(horizon) {
    lapply(outlooks, function(outlook) outlook(horizon))
  })
}

# In start-stop data, a censored row that another of its cluster carries on is no running unit.
last_rows <- function(units, fit) {
  if (is.null(fit$entry)) return(units)
  clusters <- cluster_numbers(fit$frame)
  if (!is.null(clusters)) {
    carried_on <- complex(real = units$ages, imaginary = clusters[units$rows]) %in%
      complex(real = fit$entry, imaginary = clusters)
    if (all(carried_on)) abort("The data have no unit that is still running.")
    return(lapply(units, `[`, !carried_on))
  }
  if (any(units$ages %in% fit$entry)) {
    warn(
      "Every censored row is counted as a running unit, though some end where another row starts. If a unit ",
      "has several rows, fit with `cluster` set to the unit, and only its last row will count."
    )
  }
  units
}

# A function of the horizon that gives the outlook of fit_outlook().
regression_outlook <- function(fit, units) {
  rows <- new_rows(fit, frame_rows(fit$frame, units$rows))
  spread <- estimate_spread(fit)
  function(horizon) {
    hazards <- coming_hazards(as_vector_distribution(rows$family, rows$parameters), units$ages, horizon)
    # Each unit has its own ages, so the exact derivatives at shared points do not serve.
    slopes <- difference_slopes(rows, function(d) -expm1(-coming_hazards(d, units$ages, horizon)))
    slopes <- colSums(units$counts * estimate_slopes(rows, slopes, spread$units))
    error <- delta_errors(rbind(slopes), spread) / sum(units$counts * stats::dgamma(hazards, 2))
    list(hazards = hazards, errors = rep(unname(error), 2L))
  }
}
