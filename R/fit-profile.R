#' Profile likelihood
#'
#' For each value of a parameter, the best log-likelihood that the other parameters can give. Its plot shows
#' how well the data determine the parameter: the `"profile"` interval of [confint.oddfit()] is where the
#' curve is above the dashed line, and one that levels off above the line has no end on that side.
#'
#' @param fitted A fit by `"mle"`, or by `"mps"`, whose log product of spacings then stands for the
#'   log-likelihood.
#' @inheritParams confint.oddfit
#' @param level The level of the intervals. The curves go somewhat beyond them.
#' @param points The number of points on each side of the estimate.
#' @param which Another name for `parm`, as in R's other profiles.
#' @param x A result of `profile()`.
#' @param ... For `plot()`, graphical parameters. Otherwise unused.
#' @return A data frame of class `oddprofile`, with the columns `parameter`, `value`, `loglik`, and
#'   `deviance`, which is twice the fall from the estimate. Its attributes `estimate`, `intervals` and `level`
#'   hold what the plot marks. `plot()` returns it invisibly.
#' @examples
#' curves <- profile(fitdist(aarset, "ollgo"))
#' plot(curves)
#' attr(curves, "intervals")
#' @importFrom stats profile
#' @export
profile.oddfit <- function(fitted, parm, level = 0.95, points = 20, ..., which = NULL) {
  warn_unused(...)
  fit <- fit_of(fitted, "fitted")
  if (!missing(parm) && !is.null(which)) abort("Give `parm` or `which`, not both: they mean the same.")
  parm <- unique(check_parm(fit, if (missing(parm)) which else parm))
  level <- check_level(level)
  points <- check_count(points, 2L, 1000L)
  check_information(fit, "A profile", "Use bootstrap_fit().")
  if (has_no_failure(fit)) abort("With no failure the likelihood has no peak. confint() gives a bound.")
  if (fit_kind(fit) == "spike") {
    abort("This likelihood is unbounded and has no optimum, so there is nothing to take a profile around.")
  }
  warn_not_robust(fit, "Profiles")
  request <- profile_request(fit, two_sided_z(level))
  found <- rust_profile_curves(request, parameter_positions(fit, parm), as.double(points))
  peak <- -fit$optima$objective[fit$chosen]
  curves <- lapply(seq_along(parm), function(i) {
    curve <- matrix(c(fit$estimate[[parm[i]]], 0, unlist(found$sides[2L * i - 1:0])), ncol = 2L, byrow = TRUE)
    curve <- curve[order(curve[, 1L]), , drop = FALSE]
    deviance <- curve[, 2L]
    data.frame(parameter = parm[i], value = curve[, 1L], loglik = peak - deviance / 2, deviance = deviance)
  })
  intervals <- label_intervals(read_intervals(found$ends, fit, parm), parm, level)
  structure(
    do.call(rbind, curves),
    estimate = fit$estimate[parm], intervals = intervals, level = level, estimator = fit$estimator,
    class = c("oddprofile", "data.frame")
  )
}

is_intact_profile <- function(x) {
  marks <- attributes(x)
  profiled <- is_among(intersect(names(marks[["estimate"]]), rownames(marks[["intervals"]])))
  all(
    NROW(x) > 0L, has_parts(x, "parameter", profiled),
    has_parts(x, c("value", "loglik", "deviance"), is.double),
    has_parts(marks, "level", is_number), has_parts(marks, "estimator", is_string)
  )
}

# What bindings/src/profile.rs reads. `cutoff` is the square root of the deviance at an end.
profile_request <- function(fit, cutoff) {
  estimate <- fit_parameters(fit)
  objective <- fit$optima$objective
  # Optima better than the estimate were passed over on purpose. Much worse ones cannot reach an interval.
  loss <- objective - objective[fit$chosen]
  rivals <- which(seq_along(loss) > fit$chosen & fit$optima$kind != "spike" & loss < cutoff^2 / 2)
  others <- vapply(utils::head(rivals, 6L), optimum_parameters, estimate, fit = fit)
  list(
    problem = fit_problem(fit), estimate = estimate, others = as.double(others),
    global = fit$searched && fit$chosen == 1L,
    search = fit$searched && (fit$chosen == 1L || fit$diagnosis == "unbounded"), cutoff = cutoff
  )
}

# A row of two ends for each of `parm`.
profile_intervals <- function(fit, parm, level) {
  if (lacks_optimum(fit)) return(matrix(NA_real_, length(parm), 2L))
  request <- profile_request(fit, two_sided_z(level))
  read_intervals(rust_profile_parameters(request, parameter_positions(fit, parm)), fit, parm)
}

# `rising` tells which ends lie above the estimate, and is NA where that is the upper.
read_intervals <- function(ends, fit, parm, rising = matrix(NA, length(parm), 2L)) {
  warn_strays(ends, fit)
  positions <- parameter_positions(fit, parm)
  # Rust gives all the parameters at each end, for lower and upper ends by turns.
  cells <- cbind(rep(positions, each = 2L), seq_along(ends$open))
  reached <- matrix(ends$parameters, ncol = length(ends$open))[cells]
  limits <- ifelse(t(ifelse(is.na(rising), col(rising) == 2L, rising)), Inf, -Inf)
  within_possible(matrix(ifelse(ends$open, limits, reached), ncol = 2L, byrow = TRUE), fit, parm)
}

warn_strays <- function(ends, fit) {
  if (any(ends$spike)) {
    warn(
      "The profile runs onto a spike on one observation, where the likelihood grows without bound, so an ",
      "interval may be wrong. ", unbounded_remedy(fit),
      class = "oddgompertz_profile"
    )
  } else if (ends$higher) {
    warn(
      "The profile passes points that fit better than the estimate, from which the intervals are measured.",
      if (!fit$searched) " Fit again without `start`.",
      class = "oddgompertz_profile"
    )
  }
}
