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
    robust = FALSE, naive_vcov = NULL, call = model$call
  )
  structure(c(unclass(fit), added), class = "oddreg")
}

check_regression <- function(fit, arg = "fit") {
  if (missing(fit)) abort("`", arg, "` is missing: give a regression from oddreg().")
  if (!inherits(fit, "oddreg")) refuse(fit, arg, "a regression from oddreg()")
  check_format(fit, arg)
}

# The distributions of the rows of a model frame, as one that has every parameter for each row.
fitted_distributions <- function(fit, frame = fit$frame) {
  d <- row_distributions(fit$family, fit_design(fit, frame), nrow(frame))(fit_parameters(fit))
  new_distribution(d$family, lapply(d$parameters, rep_len, nrow(frame)))
}

# Those of some of its `rows`. A parameter may also have one value for all.
some_rows <- function(d, rows) {
  new_distribution(d$family, lapply(d$parameters, function(x) if (length(x) > 1L) x[rows] else x))
}

row_distribution <- function(d, row) new_distribution(d$family, unlist(lapply(d$parameters, `[[`, row)))
