# The regression: how it is put together, and how the package reads it.
#
# It has the fields of a fit, over the family's parameters and the coefficients together, and those of its
# model.

# `fit` is from new_fit(), for a family from with_coefficients(). `model` is from read_model().
new_regression <- function(fit, family, effect, predictors, model) {
  fit <- unclass(fit)
  fit$family <- family
  # Model matrices are large, and quickly made again from the frame.
  fit$settings$design <- NULL
  predictors <- lapply(predictors, function(predictor) predictor[!names(predictor) %in% c("x", "offset")])
  added <- list(
    model = effect, predictors = predictors, terms = predictors[[1L]]$terms, frame = model$frame,
    covariates = model$covariates, xlevels = model$xlevels, na.action = attr(model$frame, "na.action"),
    robust = FALSE, naive_vcov = NULL, call = model$call
  )
  structure(c(fit, added), class = "oddreg")
}

check_regression <- function(fit, arg = "fit") {
  if (missing(fit)) abort("`", arg, "` is missing: give a regression from oddreg().")
  if (!inherits(fit, "oddreg")) refuse(fit, arg, "a regression from oddreg()")
  check_format(fit, arg)
}

# The regression as a fit whose parameters include the coefficients. It can be described and diagnosed, but
# not fitted again: fit_of() adds the design for that.
joint_fit <- function(fit) {
  fit <- unclass(fit)
  fit$family <- with_coefficients(fit$family, fit$predictors)
  structure(fit, class = "oddfit")
}

#' @export
fit_of.oddreg <- function(fit, arg = "fit") {
  fit <- joint_fit(check_format(fit, arg))
  fit$settings$design <- new_design(
    fill_predictors(fit$predictors, fit$frame), fit$model, cluster_numbers(fit$frame)
  )
  fit
}

# The family's parameters at x = 0 and the coefficients, held ones too.
regression_values <- function(fit) fit_parameters(joint_fit(fit))

cluster_numbers <- function(frame) {
  cluster <- .subset2(frame, "(cluster)")
  if (!is.null(cluster)) match(cluster, unique(cluster))
}

# The distributions of the rows of the filled `predictors` at `values`, as one whose parameters are vectors.
# A parameter that all rows share has one value.
row_distributions <- function(fit, predictors, values) {
  family <- row_family(fit)
  columns <- parameter_columns(fit$family, predictors, values)
  new_distribution(family, stats::setNames(columns, family$parameters))
}

# Those of the rows that were fitted, with every parameter given for each.
fitted_distributions <- function(fit) {
  d <- row_distributions(fit, fill_predictors(fit$predictors, fit$frame), regression_values(fit))
  new_distribution(d$family, lapply(d$parameters, rep_len, nrow(fit$frame)))
}

# `parameters` has a row for each distribution.
as_vector_distribution <- function(family, parameters) {
  columns <- lapply(seq_len(ncol(parameters)), function(j) parameters[, j])
  new_distribution(family, stats::setNames(columns, family$parameters))
}

#' @export
has_whole_parts.oddreg <- function(object) {
  fit <- unclass(object)
  if (!is_whole(fit[["family"]], "oddfamily") || length(fit[["predictors"]]) == 0L) return(FALSE)
  size <- length(fit$family$parameters)
  rows <- NROW(fit[["data"]]) + NROW(fit[["censdata"]])
  is_table_of_rows <- function(table) is.list(table) && is.data.frame(table) && nrow(table) == rows
  whole_model <- all(
    has_parts(fit[["predictors"]], TRUE, function(predictor) is_whole_predictor(predictor, size)),
    has_parts(fit, "model", is_among(names(effect_titles)), 1L), has_parts(fit, "xlevels", is.list),
    has_parts(fit, c("frame", "covariates"), is_table_of_rows), has_parts(fit, "call", is.call),
    has_parts(fit, "terms", is_terms), is_terms(attr(fit[["frame"]], "terms")),
    has_parts(fit, "robust", is_flags, 1L)
  )
  whole_model && is.list(fit[["settings"]]) && has_whole_parts(joint_fit(fit))
}

# `size` is the number of the family's parameters.
is_whole_predictor <- function(predictor, size) {
  columns <- if (is.list(predictor)) length(predictor[["labels"]])
  all(
    has_parts(predictor, "terms", is_terms), has_parts(predictor, "name", is_string),
    has_parts(predictor, "target", function(target) is.integer(target) && all(target %in% 0:size), 1L),
    has_parts(predictor, "labels", is.character), has_parts(predictor, "assign", is.integer, columns),
    has_parts(predictor, "kept", is_flags, columns)
  )
}

is_terms <- function(x) inherits(x, "terms")

is_flags <- function(x) is.logical(x) && !anyNA(x)

#' @export
has_whole_parts.summary.oddreg <- has_whole_parts.oddreg
