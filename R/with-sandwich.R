# The methods for the sandwich package. R/fit-influence.R has their help.

# lintr does not know the generics of a package that is only suggested.
# nolint start: object_name_linter.

#' @rdname influence
#' @exportS3Method sandwich::estfun
estfun.oddreg <- function(x, ...) {
  warn_unused(...)
  fit <- fit_of(x, "x")
  case_influence(fit, "score") * row_counts(fit_cases(fit))
}

#' @exportS3Method sandwich::estfun
estfun.oddfit <- estfun.oddreg

#' @rdname influence
#' @exportS3Method sandwich::bread
bread.oddreg <- function(x, ...) {
  warn_unused(...)
  fit <- fit_of(x, "x")
  likelihood_errors(fit)
  length(fit_cases(fit)$left) * if (isTRUE(fit[["robust"]])) fit$naive_vcov else fit$vcov
}

#' @exportS3Method sandwich::bread
bread.oddfit <- bread.oddreg

# nolint end
