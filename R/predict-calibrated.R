# Calibrated intervals for predictions. Each function gives a row of two ends for each point of a request.

# Whether "auto" calibrates the intervals at the points of `request`.
calibrates_predictions <- function(request, level, side) {
  fit <- leading_fit(request)
  if (!is.null(request$shares) || !wants_calibration(fit)) return(FALSE)
  is_integral <- type_facts(request$type)$is_integral
  extra <- request$size * if (is_integral) work_of[["integral"]] else 1
  ends <- length(cutoff_nodes(request)$request$at) * length(wanted_sides(side))
  if (can_afford_cutoffs(fit, ends, extra)) return(TRUE)
  is_served <- is_pivotal(request) || !is.null(hazard_slope(fit))
  is_served && length(request$at) <= most_pivot_points && has_quick_pivot(fit, level)
}

# The points that are predicted for each of a pivot's replicates, unasked. That is a few seconds in all.
most_pivot_points <- 2e4

# Whether a location and a scale give these predictions a pivot. Percentiles of other types, such as the mean,
# would miss their level.
is_pivotal <- function(request) {
  is_one <- all(request$size == 1, request$contrast == "none", request$given == -Inf, is.null(request$ages))
  is_one && is.null(request$history) && request$type %in% c("quantile", "survival", "cdf", "cumhaz")
}

calibrated_predictions <- function(request, level, side) {
  fit <- leading_fit(request)
  pivot <- fit_pivot(fit, level)
  if (!is.null(pivot$hazard_slope)) {
    values <- predicted_at(request, hazard_members(fit, pivot$hazard_slope, level))
    return(calibrated_ends(t(apply(values, 1L, range)), "closed form"))
  }
  if (is.null(pivot) || !is_pivotal(request)) return(root_predictions(request, level, side))
  if (pivot$normal) return(calibrated_ends(normal_predictions(request, level), "closed form"))
  draws <- list(pivotal_parameters(fit, pivot, level))
  calibrated_ends(percentile_predictions(request, draws, level), "pivot")
}

# The `usual` ends, moved `share` of the way to the `calibrated` ones on the scale of their scores.
blended_predictions <- function(request, usual, calibrated, share) {
  scores <- lapply(list(usual, calibrated), function(ends) rescaled(request, "score", ends))
  rescaled(request, "value", blended_ends(scores[[1L]], scores[[2L]], share))
}

# The signed root --------------------------------------------------------------------------------------------

root_predictions <- function(request, level, side) {
  fit <- leading_fit(request)
  nodes <- cutoff_nodes(request)
  at_nodes <- calibrated_cutoffs(fit, nodes$request, length(nodes$request$at), level, side)
  before <- at_nodes[nodes$before, , drop = FALSE]
  after <- at_nodes[nodes$after, , drop = FALSE]
  cutoffs <- blended_ends(before, replace(after, is.na(after), before[is.na(after)]), nodes$share)
  found <- rust_profile_predictions(calibrated_request(fit, cutoffs, level), request)
  warn_strays(found, fit)
  is_unsound <- is.na(cutoffs) | (attr(at_nodes, "lost")[nodes$before] & attr(at_nodes, "lost")[nodes$after])
  ends <- cbind(found$lower, found$upper)
  range <- rust_prediction_ranges(request)
  calibrated_ends(ends, "root", root_doubt(fit, is_unsound, ends, cbind(range$lower, range$upper)))
}

# Along a curve, cutoffs are calibrated where the fitted cdf has these values, and are linear in the log of
# the cumulative hazard between them. So a whole curve costs little more than ten points, and no point's
# interval depends on which others are asked for. The B1, B10 and median lives are among them.
cutoff_levels <- c(as.vector(outer(c(1, 3), 10^(-12:-2))), 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 0.999)

# Below this multiple of the share of the units that have failed, the cutoff no longer changes.
least_cutoff_level <- 1e-3

# The `request` for the nodes that the points of one lie between. For each point there are the numbers of the
# nodes `before` and `after` it, and its `share` of the way from one to the other.
cutoff_nodes <- function(request) {
  argument <- type_facts(request$type)$argument
  if (argument == "none" || request$type == "forecast") {
    return(list(request = request, before = seq_along(request$at), after = seq_along(request$at), share = 0))
  }
  fit <- leading_fit(request)
  failed <- fit_failures(fit) / fit$n
  levels <- cutoff_levels[cutoff_levels >= min(least_cutoff_level * failed, 0.1)]
  hazards <- if (argument == "probability") {
    -log1p(-request$at)
  } else {
    predicted(new_request(request, "cumhaz", request$at, request$given, request$subject))$value
  }
  place <- stats::approx(log(-log1p(-levels)), seq_along(levels), log(hazards), rule = 2L)$y
  place <- as_tied(replace(place, is.na(place), length(levels)))
  keys <- (curve_numbers(request) - 1) * length(levels) + cbind(floor(place), ceiling(place))
  first <- which(!duplicated(as.vector(keys)))
  nodes <- at_points(request, row(keys)[first])
  nodes$at <- levels[(keys[first] - 1) %% length(levels) + 1]
  if (argument == "time") {
    nodes$at <- predicted(new_request(nodes, "quantile", nodes$at, nodes$given, nodes$subject))$value
  }
  numbers <- matrix(match(keys, keys[first]), ncol = 2L)
  list(request = nodes, before = numbers[, 1L], after = numbers[, 2L], share = place %% 1)
}

# The normal distribution ------------------------------------------------------------------------------------

# The distance from the estimated location to a true quantile, over Student's standard error, has a noncentral
# t distribution. That gives the usual tolerance limits, and bounds on the cdf by inversion.
normal_predictions <- function(request, level) {
  fit <- leading_fit(request)
  sample <- normal_freedom(fit)
  at_score <- function(z) new_request(request, "quantile", stats::pnorm(z), -Inf, request$subject)
  location <- predicted(at_score(0), fit_spread(fit))
  # The number of the location's standard errors in one standard deviation.
  precision <- (predicted(at_score(1))$score - location$score) / location$error
  levels <- rep(tail_levels(level), each = length(request$at))
  # pt() warns that it may lack its last digits wherever a tail is tiny, far from where the bisection ends.
  cdf <- function(t, z) suppressWarnings(stats::pt(t, sample$freedom, z * precision))
  if (request$type == "quantile") {
    t <- bisect(function(t) cdf(t, stats::qnorm(request$at)) < levels, length(levels))
    scores <- location$score + t * location$error * sample$inflation
    return(rescaled(request, "value", matrix(scores, ncol = 2L)))
  }
  hazards <- predicted(new_request(request, "cumhaz", request$at, -Inf, request$subject))
  # A cumulative hazard that underflows is the cdf, and its log is known.
  deviates <- stats::qnorm(-hazards$value, lower.tail = FALSE, log.p = TRUE)
  tiny <- which(hazards$value < .Machine$double.xmin)
  t <- replace(deviates, tiny, stats::qnorm(hazards$score[tiny], log.p = TRUE)) * precision / sample$inflation
  z <- bisect(function(z) cdf(t, z) > 1 - levels, length(levels))
  logs <- matrix(log(-stats::pnorm(z, lower.tail = FALSE, log.p = TRUE)), ncol = 2L)
  rescaled(request, "value", if (request$type == "survival") -logs[, 2:1, drop = FALSE] else logs)
}
