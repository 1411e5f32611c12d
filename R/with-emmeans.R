#' Marginal means of a regression, with emmeans
#'
#' Methods that let the emmeans package work on the result of [oddreg()]. They are registered when it is
#' loaded.
#'
#' The means are of the linear predictor of the main formula. As for a Cox model, it is 0 at the origin of the
#' covariates, so it is the contrasts that matter: with `type = "response"` they are time, hazard or odds
#' ratios. `emmeans(fit, ~ sex, parameter = "shape")` gives instead the means of a parameter that has
#' covariates in `on`, on the scale of its link. Errors are robust if the fit's are. For survival by group,
#' see [standardise()].
#'
#' @param object A regression.
#' @param parameter The name of one of `on`, or `NULL` for the main formula.
#' @param data,trms,xlev,grid,... Passed by emmeans.
#' @return What emmeans needs of a model.
#' @examplesIf requireNamespace("emmeans", quietly = TRUE) && requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ karno + celltype, survival::veteran, "weibull", "ph")
#' pairs(emmeans::emmeans(fit, "celltype", type = "response"))
#' @name regression-emmeans
NULL

# lintr does not know the generics of a package that is only suggested.
# nolint start: object_name_linter.

#' @rdname regression-emmeans
#' @exportS3Method emmeans::recover_data
recover_data.oddreg <- function(object, data = NULL, parameter = NULL, ...) {
  fit <- check_regression(object, "object")
  terms <- stats::delete.response(chosen_predictor(fit, parameter)$terms)
  # The fit has its rows, so emmeans need not look for them again.
  is_fitted <- is.null(data)
  constants <- setdiff(all.vars(terms), names(fit$covariates))
  call <- quote(oddreg(~ 1))
  found <- emmeans::recover_data(
    call, terms, NULL, data = if (is_fitted) fit$covariates else data, params = constants
  )
  if (is_fitted && is.data.frame(found)) found[["(weights)"]] <- fit$weights
  found
}

#' @rdname regression-emmeans
#' @exportS3Method emmeans::emm_basis
emm_basis.oddreg <- function(object, trms, xlev, grid, parameter = NULL, ...) {
  fit <- check_regression(object, "object")
  predictor <- chosen_predictor(fit, parameter)
  # The covariates of the other formulas do not enter this one.
  for (name in setdiff(names(fit$covariates), names(grid))) {
    grid[[name]] <- covariate_rows(fit$covariates[[name]], rep(1L, nrow(grid)))
  }
  x <- predictor_matrix(predictor, new_frame(fit, grid, "at"), "at")
  linear <- linear_estimates(fit, predictor)
  known <- !is.na(linear$estimate)
  basis <- if (all(known)) {
    matrix(NA)
  } else {
    aliased_directions(cbind(1, predictor_matrix(predictor, fit$frame)), predictor)
  }
  list(
    X = cbind(1, x), bhat = unname(linear$estimate), nbasis = basis,
    V = linear$vcov[known, known, drop = FALSE],
    dffun = function(k, dfargs) Inf, dfargs = list(), misc = linear$misc
  )
}

# nolint end

chosen_predictor <- function(fit, parameter) {
  if (is.null(parameter)) return(fit$predictors[[1L]])
  names <- vapply(fit$predictors[-1L], `[[`, "", "name")
  if (length(names) == 0L) abort("`parameter` is for a regression with `on`, and this one has none.")
  fit$predictors[[1L + match(check_choice(parameter, names), names)]]
}

# A predictor's constant and coefficients, with their covariance, and the link in emmeans's terms. The
# constant of a parameter's predictor is the link of its value at x = 0, and that of the effect's is 0.
linear_estimates <- function(fit, predictor) {
  values <- fit_parameters(fit)
  labels <- c(if (predictor$target == 0L) NA else predictor$name, predictor$labels)
  estimate <- values[labels]
  errors <- ifelse(labels %in% names(fit$sd), fit$sd[labels], 0)
  estimate[c(TRUE, predictor$assign == 0L) & is.na(estimate)] <- 0
  misc <- list(tran = "log", inv.lbl = sub(" ", ".", ratio_titles[[fit$model]]))
  if (predictor$target > 0L) {
    link <- if (is_additive(predictor)) range_link(-Inf, Inf) else parameter_link(fit$family, predictor$name)
    errors[1L] <- link$error(estimate[[1L]], errors[1L])
    estimate[1L] <- link$to(estimate[[1L]])
    ends <- paste(fit$family$lower[[predictor$name]], fit$family$upper[[predictor$name]])
    other <- list(
      linkfun = link$to, linkinv = link$from, mu.eta = function(eta) 1 / link$error(link$from(eta), 1),
      name = "link"
    )
    misc <- list(
      tran = if (!is_additive(predictor)) switch(ends, "0 Inf" = "log", "0 1" = "logit", other),
      inv.lbl = predictor$name
    )
  }
  rows <- match(labels, names(fit$sd))
  cor <- fit$cor[rows, rows, drop = FALSE]
  cor[is.na(rows), ] <- cor[, is.na(rows)] <- 0
  list(estimate = estimate, vcov = unname(cor * outer(errors, errors)), misc = misc)
}

# An orthonormal basis of the combinations of the constant and the coefficients that the data cannot estimate.
aliased_directions <- function(x, predictor) {
  aliased <- which(c(FALSE, !predictor$kept & predictor$assign != 0L))
  kept <- which(c(TRUE, predictor$kept & predictor$assign != 0L))
  directions <- matrix(0, ncol(x), length(aliased))
  directions[kept, ] <- -qr.coef(qr(x[, kept, drop = FALSE]), x[, aliased, drop = FALSE])
  directions[cbind(aliased, seq_along(aliased))] <- 1
  qr.Q(qr(directions))
}
