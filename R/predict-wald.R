# The delta method for predictions. It works on a scale with no ends, on which a prediction is called a score.
# A `part` is described in R/predict-query.R.

# Which parameters the core differentiates by their logarithms.
is_logged <- function(family) family$lower == 0 & !family$lower_closed

# The covariance of the estimate over all the family's parameters, as the core differentiates them: a positive
# one by its logarithm. NULL if a parameter has no standard error.
fit_covariance <- function(fit) {
  if (anyNA(fit$sd)) return(NULL)
  family <- fit$family
  free <- parameter_positions(fit, names(fit$estimate))
  errors <- fit$sd / ifelse(is_logged(family), fit_parameters(fit), 1)[free]
  covariance <- matrix(0, length(family$parameters), length(family$parameters))
  covariance[free, free] <- fit$cor * outer(errors, errors)
  covariance
}

# The map from predictions to scores. Times are taken from `floor`, or from the age given.
score_link <- function(part, floor) {
  range <- prediction_range(part, floor)
  range_link(range$lower[1L], range$upper)
}

# Times of a positive family are scored in logs, and others as they are.
score_floor <- function(family) if (family$support[1L] == 0) 0 else -Inf

# The scores of the distribution `d`, as their `centre` and standard `error`. With no `covariance`, the errors
# are NA.
prediction_scores <- function(d, covariance, part, floor = score_floor(d$family)) {
  if (is.null(covariance)) {
    centre <- to_scores(predicted_values(d$family, part, t(d$parameters))[1L, ], part, floor)
    return(list(centre = centre, error = NA * centre))
  }
  asked <- core_prediction(d, part)
  jets <- rust_prediction_gradients(d$family, d$parameters, asked$type, asked$at, asked$given)
  jets <- matrix(jets, length(d$parameters) + 1L)
  slopes <- jets[-1L, , drop = FALSE]
  slopes[diag(covariance) == 0, ] <- 0
  error <- sqrt(pmax(colSums(slopes * (covariance %*% slopes)), 0))
  # These are scored in logs, as the core has them, and may be too small for a double otherwise.
  if (part$type %in% c("cumhaz", "density", "hazard")) return(list(centre = jets[1L, ], error = error))
  if (part$type != "quantile" || score_floor(d$family) == 0) error <- error * exp(jets[1L, ])
  values <- predicted_values(d$family, part, t(d$parameters))[1L, ]
  list(centre = to_scores(values, part, floor), error = score_link(part, floor)$error(values, error))
}

to_scores <- function(values, part, floor) {
  range <- prediction_range(part, floor)
  score_link(part, floor)$to(pmin(pmax(values, range$lower), range$upper))
}

# A part as bindings/src/profile.rs takes it. The core's means are of the time after a finite age.
core_prediction <- function(d, part) {
  if (part$type == "residual_life") part$at <- pmax(part$at, part$given)
  if (part$type %in% c("mean", "rmst") && part$given == -Inf) part$given <- earliest_age(d)
  if (part$type == "mean") part[c("type", "at")] <- list("residual_life", part$given)
  # Infinity has no derivatives, so a time by which the survival has levelled off stands for it.
  if (part$type == "cumhaz" && any(part$at == Inf)) part$at[part$at == Inf] <- failure_quantiles(d, 1 - 1e-12)
  part
}

# The quantiles among the units that ever fail.
failure_quantiles <- function(d, probabilities) evaluate(d, "q", (1 - mass_at_infinity(d)) * probabilities)

# An age below which neither `d` nor any member that fits about as well has mass worth counting.
earliest_age <- function(d) {
  if (d$family$support[1L] > -Inf) return(d$family$support[1L])
  quantiles <- failure_quantiles(d, c(1e-12, 0.01, 0.5))
  quantiles[1L] - 2 * (quantiles[3L] - quantiles[2L])
}

# Wald intervals for the distribution `d`: a row of two ends for each point, NA where there is no derivative.
wald_prediction_ends <- function(d, covariance, part) {
  scores <- prediction_scores(d, covariance, part)
  reach <- two_sided_z(part$level) * scores$error
  centre <- replace(scores$centre, !is.finite(scores$centre) | !is.finite(reach), NA)
  ends <- score_link(part, score_floor(d$family))$from(cbind(centre - reach, centre + reach))
  # So early that nothing fails to within rounding, the restricted mean is the time itself.
  if (part$type == "rmst") ends[scores$centre %in% Inf, ] <- part$at[scores$centre %in% Inf]
  ends
}

# Whether Wald's approximation has broken down at each point. The sign of that is a bound of the cumulative
# hazard or of the quantiles that falls there, which the true curve cannot do.
wald_fails <- function(d, covariance, part) {
  if (part$type %in% integral_types) return(logical(length(part$at)))
  if (part$type != "quantile") part$type <- "cumhaz"
  start <- max(part$given, d$family$support[1L])
  inside <- part$at > start & part$at < Inf | part$type == "quantile"
  at <- part$at[inside]
  later <- if (part$type == "quantile") {
    stats::plogis(stats::qlogis(at) + slope_step)
  } else {
    at + slope_step * if (start > -Inf) at - start else 1 / evaluate(d, "h", failure_quantiles(d, 0.5))
  }
  part$at <- c(at, later)
  scores <- prediction_scores(d, covariance, part)
  change <- function(values) values[length(at) + seq_along(at)] - values[seq_along(at)]
  falls <- two_sided_z(part$level) * abs(change(scores$error)) - change(scores$centre) > slope_rounding
  replace(inside, inside, falls %in% TRUE)
}

# The slope of a bound is taken over this relative step, and a fall smaller than the second is rounding.
slope_step <- 1e-3
slope_rounding <- 1e-8
