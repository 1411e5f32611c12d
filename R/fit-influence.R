#' The influence of each case, and concordance
#'
#' The checks that a clinical paper reports, for a fit or a regression by maximum likelihood.
#'
#' * `residuals(fit, "score")` has the derivatives of each row's log-likelihood by the free parameters.
#' * `dfbeta()`, or `residuals(fit, "dfbeta")`, is about how far each estimate would fall if the row were left
#'   out: its scores times the covariance from the likelihood. `dfbetas()` gives that in standard errors.
#' * `cooks.distance()` is the squared length of that change, in the metric of the covariance, over the number
#'   of parameters. Without that division it is the `"ldcase"` of [survival::residuals.survreg()].
#' * `estfun()` and `bread()` serve the sandwich package, so `sandwich::vcovCL(fit, cluster)` works.
#' * [survival::concordance()] is the share of comparable pairs in which the case that was predicted to live
#'   longer did so. It needs exact and right-censored times. Cases are ranked by the linear predictor, or by
#'   their cumulative hazard at the median time where that is not all that tells them apart: with `on`, known
#'   causes or a table of rates. Any failure counts, whatever its cause.
#'
#' A row with a count or a weight is one case here, except in `estfun()`, which multiplies by the weight.
#'
#' @param model,x,object A fit from [fitdist()], or a regression from [oddreg()].
#' @param newdata Other rows, with their outcomes, on which to judge the regression.
#' @param ... For `concordance()`, the `ymin`, `ymax`, `timewt`, `influence`, `ranks` and `keepstrata` of
#'   [survival::concordance()]. Otherwise not used.
#' @return `cooks.distance()`: a value for each row. `concordance()`: an object of that class. The rest: a
#'   matrix with a column for each free parameter.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ age + sex, survival::lung, "weibull")
#' head(dfbetas(fit))
#' which.max(cooks.distance(fit))
#' survival::concordance(fit)
#' @name influence
NULL

influence_types <- c("score", "dfbeta", "dfbetas")

# The matrix of one of those types, with a row for each row of the cases.
case_influence <- function(fit, type) {
  if (fit$estimator != "mle") {
    abort("Scores are those of the likelihood, but this fit is by ", estimator_titles[[fit$estimator]], ".")
  }
  # In units of the errors, nothing overflows however large or small a parameter is.
  errors <- if (type == "score") rep(1, length(fit$estimate)) else likelihood_errors(fit)
  scores <- row_scores(fit_problem(fit), fit_parameters(fit), errors)
  dimnames(scores) <- list(rownames(fit[["frame"]]), names(fit$estimate))
  if (type == "score") return(scores)
  changes <- scores %*% if (isTRUE(fit[["robust"]])) stats::cov2cor(fit$naive_vcov) else fit$cor
  if (type == "dfbetas") changes else changes * rep(errors, each = nrow(changes))
}

# The naive_errors(), which must all be there.
likelihood_errors <- function(fit) {
  errors <- naive_errors(fit)
  if (anyNA(errors)) {
    abort(
      "This needs a standard error for every parameter, and this \"", fit$diagnosis, "\" fit has none for ",
      enumerate(names(fit$estimate)[is.na(errors)]), ". Hold that with `fix.arg`, or take a smaller family."
    )
  }
  errors
}

# With `na.exclude`, the rows that were left out are NA.
in_data_rows <- function(values, fit) stats::naresid(fit[["na.action"]], values)

#' @rdname influence
#' @importFrom stats dfbeta
#' @export
dfbeta.oddreg <- function(model, ...) {
  warn_unused(...)
  fit <- fit_of(model, "model")
  in_data_rows(case_influence(fit, "dfbeta"), fit)
}

#' @export
dfbeta.oddfit <- dfbeta.oddreg

#' @rdname influence
#' @importFrom stats dfbetas
#' @export
dfbetas.oddreg <- function(model, ...) {
  warn_unused(...)
  fit <- fit_of(model, "model")
  in_data_rows(case_influence(fit, "dfbetas"), fit)
}

#' @export
dfbetas.oddfit <- dfbetas.oddreg

#' @rdname influence
#' @importFrom stats cooks.distance
#' @export
cooks.distance.oddreg <- function(model, ...) {
  warn_unused(...)
  fit <- fit_of(model, "model")
  squares <- rowSums(case_influence(fit, "dfbeta") * case_influence(fit, "score"))
  in_data_rows(squares / length(fit$estimate), fit)
}

#' @export
cooks.distance.oddfit <- cooks.distance.oddreg
