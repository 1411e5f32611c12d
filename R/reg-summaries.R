# The mean, median, quantiles and density of one case of a regression, or of a comparison of regressions. Base
# R's defaults would warn and give NA, or fail in their own words.

#' @export
mean.oddreg <- function(x, ...) summarise_case(x, "mean", list(...), "na.rm")

#' @export
median.oddreg <- function(x, na.rm = FALSE, ...) summarise_case(x, "median", list(...))

#' @export
quantile.oddreg <- function(x, probs = seq(0.1, 0.9, by = 0.1), ...) {
  summarise_case(x, "quantile", list(...), c("na.rm", "names", "lower.tail", "log.p"), list(probs))
}

#' @export
density.oddreg <- function(x, at, ...) {
  if (missing(at)) abort("`at` is needed.")
  summarise_case(x, "density", list(...), "log", list(at))
}

#' @export
mean.oddregressions <- mean.oddreg

#' @export
median.oddregressions <- median.oddreg

#' @export
quantile.oddregressions <- quantile.oddreg

#' @export
density.oddregressions <- density.oddreg

# The generic with this `name` for a case, at any `points`. Among the `arguments`, `given` and the `options`
# are for it, unless a covariate has that name. The rest describe the case.
summarise_case <- function(x, name, arguments, options = NULL, points = list()) {
  fit <- if (inherits(x, "oddreg")) check_regression(x, "x") else first_ranked(x)
  is_option <- logical(length(arguments))
  is_option[names(arguments) %in% setdiff(c("given", options), names(fit$covariates))] <- TRUE
  case <- arguments[!is_option]
  options <- arguments[is_option]
  options$given <- starting_age(fit, options[["given"]])
  do.call(summarise_model, c(list(x, name, case), points, options), quote = TRUE)
}
