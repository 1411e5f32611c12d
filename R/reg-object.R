# The regression: how it is put together, and how the package reads it.
#
# It has the fields of a fit, over the family's parameters and the coefficients together, and those of its
# model.

# `fit` is from new_fit(), and `model` from read_model().
new_regression <- function(fit, effect, predictors, model) {
  predictors <- lapply(predictors, function(predictor) predictor[!names(predictor) %in% c("x", "offset")])
  added <- list(
    model = effect, predictors = predictors, terms = predictors[[1L]]$terms, frame = model$frame,
    covariates = model$covariates, xlevels = model$xlevels, na.action = attr(model$frame, "na.action"),
    robust = FALSE, naive_vcov = NULL,
    call = with_environment(model$call, environment(predictors[[1L]]$terms)), outcomes = model[["outcomes"]]
  )
  structure(c(unclass(fit), added), class = "oddreg")
}

check_regression <- function(fit, arg = "fit") {
  if (missing(fit)) abort("`", arg, "` is missing: give a regression from oddreg().")
  if (!inherits(fit, "oddreg")) refuse(fit, arg, "a regression from oddreg()")
  check_format(fit, arg)
}

# The distributions of the rows of a model frame, as one that has every parameter for each row. The
# fitted rows have theirs as stretches of their units.
fitted_distributions <- function(fit, frame = fit$frame) {
  rows_at <- if (missing(frame) && is_cumulative(fit)) {
    stretch_distributions(fit_problem(fit))
  } else {
    row_distributions(fit$family, fit_design(fit, frame), nrow(frame))
  }
  d <- rows_at(fit_parameters(fit))
  new_distribution(d$family, lapply(d$parameters, rep_len, nrow(frame)))
}

# Those of some of its `rows`. A parameter may also have one value for all.
some_rows <- function(d, rows) {
  new_distribution(d$family, lapply(d$parameters, function(x) if (length(x) > 1L) x[rows] else x))
}

row_distribution <- function(d, row) new_distribution(d$family, unlist(lapply(d$parameters, `[[`, row)))

# The arguments of oddreg() that steered the search, with what they say of the `wanted` parameters.
fit_options <- function(fit, wanted = parameter_names(fit$family, fit$predictors)) {
  given <- function(values, open) {
    values <- stats::setNames(values, parameter_names(fit$family, fit$predictors))
    values[!values %in% open & names(values) %in% wanted]
  }
  settings <- fit$settings
  list(
    fix.arg = given(settings$fixed, NA), lower = given(settings$lower, -Inf),
    upper = given(settings$upper, Inf), optimum = settings$optimum, breadth = settings$breadth
  )
}

# The `distr` and the `on` of a call that would give this family for these `cases`, and these predictors.
family_argument <- function(family, cases) {
  if (has_frailty(cases)) family <- without_frailty(family)
  if (is_string(family$source)) family$name else family
}

on_formulas <- function(predictors) {
  sides <- on_predictors(predictors)
  formulas <- lapply(sides, function(predictor) stats::formula(predictor$terms)[-2L])
  stats::setNames(formulas, vapply(sides, `[[`, "", "name"))
}
