# What a saved regression must hold, and what the regressions of earlier versions lack.

# In format 2, covariates were added as they are to a parameter that has no lower end. The terms had no
# `predvars`, and the variables on the left of the formula were not kept.
#' @export
to_format_3.oddreg <- function(object) {
  object$predictors <- lapply(object$predictors, function(predictor) {
    is_linked <- predictor$target > 0L && object$family$lower[[predictor$target]] > -Inf
    replace(predictor, "link", if (is_linked) object$family$link[[predictor$target]] else "identity")
  })
  for (i in seq_along(object$predictors)) {
    object$predictors[[i]]$terms <- with_predvars(object$predictors[[i]]$terms, object$frame)
  }
  object$terms <- object$predictors[[1L]]$terms
  object["outcomes"] <- list(NULL)
  to_format_3.oddfit(object)
}

#' @export
to_format_3.summary.oddreg <- to_format_3.oddreg

#' @export
has_intact_parts.oddreg <- function(object) {
  fit <- unclass(object)
  if (!is_intact(fit[["family"]], "oddfamily") || length(fit[["predictors"]]) == 0L) return(FALSE)
  size <- length(fit$family$parameters)
  rows <- NROW(fit[["data"]]) + NROW(fit[["censdata"]])
  is_table_of_rows <- function(table) is.list(table) && is.data.frame(table) && nrow(table) == rows
  intact_model <- all(
    has_parts(fit[["predictors"]], TRUE, function(predictor) is_intact_predictor(predictor, size)),
    has_parts(fit, "model", is_among(names(effect_titles)), 1L), has_parts(fit, "xlevels", is.list),
    has_parts(fit, c("frame", "covariates"), is_table_of_rows), has_parts(fit, "call", is.call),
    has_parts(fit, "terms", is_terms), is_terms(attr(fit[["frame"]], "terms")),
    has_parts(fit, "robust", is_flags, 1L)
  )
  intact_model && is.list(fit[["settings"]]) && has_intact_parts.oddfit(fit)
}

# `size` is the number of the family's parameters.
is_intact_predictor <- function(predictor, size) {
  columns <- if (is.list(predictor)) length(predictor[["labels"]])
  all(
    has_parts(predictor, "terms", is_terms), has_parts(predictor, c("name", "link"), is_string),
    has_parts(predictor, "target", function(target) is.integer(target) && all(target %in% 0:size), 1L),
    has_parts(predictor, "labels", is.character), has_parts(predictor, "assign", is.integer, columns),
    has_parts(predictor, "kept", is_flags, columns)
  )
}

is_terms <- function(x) inherits(x, "terms")

is_flags <- function(x) is.logical(x) && !anyNA(x)

#' @export
has_intact_parts.summary.oddreg <- has_intact_parts.oddreg
