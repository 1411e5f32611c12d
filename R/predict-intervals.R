# The three kinds of interval for a fit's predictions. Each gives a row of two ends for each point of a
# `part`, which R/predict-query.R describes.

# With `fall_back`, the profile serves the points that have no Wald interval.
prediction_intervals <- function(fit, part, method, fall_back, options) {
  ends <- matrix(NA_real_, length(part$at), 2L)
  if (lacks_optimum(fit)) return(ends)
  if (method == "bootstrap") return(bootstrap_predictions(fit, part, options))
  # A limit at infinity has no derivatives.
  wanted <- is.finite(part$at) | part$type %in% c("mean", "cumhaz")
  if (method == "wald" && any(wanted)) {
    ends[wanted, ] <- wald_predictions(fit, at_points(part, wanted))
    wanted <- wanted & fall_back & is.na(rowSums(ends))
  }
  if (fall_back && is_slow_to_profile(fit, part)) return(unprofiled_ends(fit, part, ends))
  if (any(wanted)) ends[wanted, ] <- profile_predictions(fit, at_points(part, wanted))
  ends
}

# The profile of an integral takes thousands of them, which is minutes on a family that calls R functions.
is_slow_to_profile <- function(fit, part) part$type %in% integral_types && has_user_baseline(fit$family)

unprofiled_ends <- function(fit, part, ends) {
  if (!anyNA(ends)) return(ends)
  warn(
    "Some ends of intervals are NA: Wald's method gives none there, and the profile is slow on your own ",
    "functions. `method = \"profile\"` finds them all the same, and can be interrupted."
  )
  values <- predicted_values(fit$family, part, t(fit_parameters(fit)))
  ends[values %in% Inf, 2L] <- Inf
  ends
}

# The core's formulas hold strictly inside the support, so a point just inside stands for its end.
inside_support <- function(fit, part) {
  at_end <- part$type %in% c("density", "hazard") & part$at == fit$family$support[1L]
  if (!any(at_end)) return(part)
  times <- unlist(fit_cases(fit)[c("left", "right")], use.names = FALSE)
  part$at[at_end] <- max(1e-100 * min(times[times > 0]), .Machine$double.xmin)
  part
}

wald_predictions <- function(fit, part) {
  if (anyNA(fit$sd)) {
    warn_no_errors(fit, names(fit$sd)[is.na(fit$sd)])
    return(NA_real_)
  }
  inside <- inside_support(fit, part)
  ends <- wald_prediction_ends(as_distribution(fit), fit_covariance(fit), inside)
  # In most families the density at 0 jumps between 0 and infinity as a shape passes 1.
  moved <- inside$at != part$at
  if (any(moved) && !rust_takes_zero(fit_problem(fit))) ends[moved, ] <- NA
  ends
}

profile_predictions <- function(fit, part) {
  endless <- part$type %in% c("quantile", integral_types) & mass_at_infinity(fit) > 0
  if (endless) endless <- predicted_values(fit$family, part, t(fit_parameters(fit))) %in% Inf
  ends <- matrix(NA_real_, length(part$at), 2L)
  if (any(endless)) ends[endless, ] <- endless_predictions(fit, at_points(part, endless))
  if (!all(endless)) ends[!endless, ] <- climbed_predictions(fit, at_points(part, !endless))
  ends
}

# Where the climbs for the lower and upper end at each point stopped.
prediction_climbs <- function(fit, part) {
  asked <- core_prediction(as_distribution(fit), inside_support(fit, part))
  request <- profile_request(fit, two_sided_z(part$level))
  ends <- rust_profile_predictions(request, asked$type, asked$at, asked$given)
  warn_strays(ends, fit)
  ends
}

# No climb can start from a time that is infinite because some units never fail. Its lower end is the least
# among the members that bound the late part of the survival curve.
endless_predictions <- function(fit, part) {
  late <- failure_quantiles(as_distribution(fit), 1 - 10^-c(0.5, 1, 1.5, 2, 3, 6))
  curve <- replace(part, c("type", "at"), list("cumhaz", c(late[late > part$given], Inf)))
  values <- predicted_values(fit$family, part, end_parameters(prediction_climbs(fit, curve), fit))
  cbind(apply(values, 2L, min, Inf, na.rm = TRUE), Inf)
}

climbed_predictions <- function(fit, part) {
  ends <- prediction_climbs(fit, part)
  parameters <- end_parameters(ends, fit)
  # The parameters at every end fit well enough, so each point's interval covers what its neighbours' give.
  points <- seq_along(part$at)
  reached <- matrix(NA_real_, length(points), 2L)
  for (block in split(points, (points - 1L) %/% if (part$type %in% integral_types) 10L else 250L)) {
    rows <- c(2L * block - 1L, 2L * block)
    values <- predicted_values(fit$family, at_points(part, block), parameters[rows, , drop = FALSE])
    reached[block, ] <- t(apply(values, 2L, stats::quantile, 0:1, na.rm = TRUE, names = FALSE))
  }
  range <- prediction_range(part, score_floor(fit$family))
  unbounded <- cbind(rep_len(range$lower, length(points)), range$upper)
  ifelse(matrix(ends$open, ncol = 2L, byrow = TRUE), unbounded, reached)
}

bootstrap_predictions <- function(fit, part, options) {
  boot <- bootstrap_with(fit, options)
  parameters <- boot$parameters[boot$diagnosis != "failed", , drop = FALSE]
  if (nrow(parameters) == 0L) return(matrix(NA_real_, length(part$at), 2L))
  # In blocks, so that memory does not grow with points times replicates.
  blocks <- split(seq_along(part$at), (seq_along(part$at) - 1L) %/% max(1L, 1e6 %/% nrow(parameters)))
  do.call(rbind, lapply(blocks, function(block) {
    percentiles(predicted_values(fit$family, at_points(part, block), parameters), part$level)
  }))
}
