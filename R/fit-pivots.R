# The fits for which a pivot gives exact intervals. They are recognised by how their quantiles move with their
# parameters, so a typed formula is recognised as a named family is.

# The probabilities at which that is looked at, and the steps of the parameters' links. Any would do.
probe <- list(levels = c(0.15, 0.5, 0.8), steps = c(0.3, -0.2))

# Patterns hold to rounding error, or are not there.
is_pattern <- function(found, expected) isTRUE(all(abs(found - expected) < 1e-9 * (1 + abs(expected))))

has_bounds <- function(fit) any(is.finite(c(fit$settings$lower, fit$settings$upper)))

# Whether the number of failures was set beforehand: in complete data, or in tests that stopped at a failure.
has_set_failures <- function(cases) has_plan(cases) || !cases$censored

# All the parameters, with a row for each column of `steps` from the estimate's links.
linked_parameters <- function(fit, steps) {
  link <- parameter_link(fit_table(fit), names(fit$estimate))
  values <- matrix(fit_parameters(fit), length(fit$settings$fixed), ncol(steps))
  values[is.na(fit$settings$fixed), ] <- link$from(link$to(fit$estimate) + steps)
  t(values)
}

# The scores of one `type` of prediction of the fit's family, with a column for each row of `parameters`.
family_scores <- function(fit, type, at, parameters) {
  size <- length(fit$family$parameters)
  fitted <- new_distribution(fit$family, fit_parameters(fit)[seq_len(size)])
  request <- new_request(distribution_subject(fitted), type, at)
  rescaled(request, "score", predicted_at(request, parameters[, seq_len(size), drop = FALSE]))
}

# One parameter that multiplies the hazard -------------------------------------------------------------------

# If the only free parameter is of that kind, as in the exponential or a Weibull whose shape is held: the
# change in the log of the hazard for a unit step of its link. Otherwise NULL.
hazard_slope <- function(fit) {
  is_other <- any(length(fit$estimate) != 1L, has_covariates(fit), fit$estimator != "mle", has_bounds(fit))
  if (is_other) return(NULL)
  cases <- fit_cases(fit)
  has_exact_times <- is_person_time(cases) || all(cases$left == cases$right | cases$right == Inf)
  if (!has_exact_times || !is.null(cases$cutoff) || fit_kind(fit) != "interior") return(NULL)
  parameters <- linked_parameters(fit, rbind(c(0, probe$steps)))
  times <- predicted(new_request(new_subjects(list(fit)), "quantile", probe$levels))$value
  logs <- family_scores(fit, "cumhaz", times, parameters)
  slopes <- sweep(logs[, -1L] - logs[, 1L], 2L, probe$steps, "/")
  if (is_pattern(slopes, slopes[1L])) slopes[1L]
}

# Between the ends, a prediction that rises and then falls with the hazard is looked for at this many points.
multiplier_steps <- 33L

# Rows of all the parameters, from one end of the interval to the other. The hazard that the units have met
# has a gamma distribution, whose shape is the number of failures. In a test that stopped at a time, its upper
# end is that for one failure more.
hazard_members <- function(fit, slope, level) {
  failures <- fit_failures(fit)
  shapes <- failures + c(0, !has_set_failures(fit_cases(fit)))
  logs <- log(stats::qgamma(tail_levels(level), shapes) / failures)
  linked_parameters(fit, rbind(seq(logs[1L], logs[2L], length.out = multiplier_steps) / slope))
}

# A location and a scale -------------------------------------------------------------------------------------

# Whether the fit has two parameters of its family, with any covariates acting on the time scale; all of them
# free; and data whose distribution then depends on none.
may_have_pivot <- function(fit) {
  is_free <- length(fit$family$parameters) == 2L && all(is.na(fit$settings$fixed)) && !has_bounds(fit)
  if (!is_free || fit_kind(fit) != "interior") return(FALSE)
  if (has_covariates(fit)) {
    is_aft <- acts_on_time(fit$model) && !any(vapply(fit$predictors[-1L], is_active, NA))
    if (!is_aft || fit$family$support[1L] != 0) return(FALSE)
  }
  cases <- fit_cases(fit)
  is_untruncated(cases) && has_set_failures(cases)
}

# If the times or their logs have a location and a scale: the position of the parameter that sets the `scale`,
# the `power` of it that the scale is, and whether the pivots are the `normal` distribution's. Otherwise NULL.
location_scale <- function(fit) {
  if (!may_have_pivot(fit)) return(NULL)
  form <- form_with_scale(fit, 1L)
  if (is.null(form)) form_with_scale(fit, 2L) else form
}

# The same, if the parameter at the position `scale` is the one.
form_with_scale <- function(fit, scale) {
  origin <- parameter_link(fit_table(fit), names(fit$estimate))$to(fit$estimate)
  # The location is moved to 0, where a change of the scale multiplies the quantiles.
  steps <- matrix(0, length(origin), 3L)
  steps[3L - scale, ] <- c(0, 0, probe$steps[1L]) - origin[3L - scale]
  steps[scale, ] <- c(0, 1, 1) * probe$steps[2L] - origin[scale]
  y <- family_scores(fit, "quantile", probe$levels, linked_parameters(fit, steps))
  power <- Find(function(power) is_pattern(y[, 2L], y[, 1L] * exp(power * probe$steps[2L])), c(1, -1))
  shift <- (y[, 3L] - y[, 2L]) / probe$steps[1L]
  if (is.null(power) || !is_pattern(shift, sign(shift[1L])) || shift[1L] == 0) return(NULL)
  is_normal <- all(is_pattern(y[, 1L], stats::qnorm(probe$levels)), fit$estimator == "mle", !has_plan(fit))
  list(scale = scale, power = power, normal = is_normal)
}

# A pivot is simulated at least `least` times, and so often that `beyond` replicates lie beyond each end. A
# level that would need more than `most` is left to the signed root.
pivot_replicates <- c(least = 2048, beyond = 40, most = 2^16)

pivot_count <- function(level) {
  2^ceiling(log2(max(pivot_replicates[["least"]], pivot_replicates[["beyond"]] / tail_levels(level)[1L])))
}

# Rows of all the parameters, whose percentiles are exact bounds. Each row is the truth from which the fit's
# estimate would have come, had it erred as one replicate's did.
pivotal_parameters <- function(fit, form, level) {
  link <- parameter_link(fit_table(fit), names(fit$estimate))
  replicates <- rust_even_replicates(profile_request(fit, 0), pivot_count(level))
  replicates <- matrix(replicates, length(fit$estimate))
  errors <- link$to(replicates[, !is.na(colSums(replicates)), drop = FALSE]) - link$to(fit$estimate)
  steps <- -errors * rep(exp(-form$power * errors[form$scale, ]), each = nrow(errors))
  steps[form$scale, ] <- -errors[form$scale, ]
  linked_parameters(fit, steps)
}

# The pivot of a fit, as a list of its `hazard_slope`, or else as location_scale() gives it; or NULL.
fit_pivot <- function(fit, level) {
  if (!has_times_alone(fit)) return(NULL)
  slope <- hazard_slope(fit)
  if (!is.null(slope)) return(list(hazard_slope = slope))
  form <- location_scale(fit)
  if (isTRUE(form$normal) || pivot_count(level) <= pivot_replicates[["most"]]) form
}

# The degrees of freedom of a normal sample, and the factor that takes its standard errors to Student's.
normal_freedom <- function(fit) {
  freedom <- fit$n - length(fit$estimate) + 1
  list(freedom = freedom, inflation = sqrt(fit$n / freedom))
}

# Student's intervals for its location and coefficients, and the chi-squared interval for its scale.
normal_intervals <- function(fit, form, level) {
  sample <- normal_freedom(fit)
  link <- parameter_link(fit_table(fit), names(fit$estimate))
  errors <- link$error(fit$estimate, fit$sd) * sample$inflation
  steps <- outer(errors, stats::qt(tail_levels(level), sample$freedom))
  steps[form$scale, ] <- log(fit$n / stats::qchisq(tail_levels(level), sample$freedom)) / (2 * form$power)
  t(apply(linked_parameters(fit, steps), 2L, sort))
}
