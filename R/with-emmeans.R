#' Marginal means of a regression, with emmeans
#'
#' Methods that let the emmeans package work on the result of [oddreg()]. They are registered when it is
#' loaded.
#'
#' The means are of the linear predictor of the main formula, and with `type = "response"` their contrasts are
#' time, hazard or odds ratios.
#'
#' Under `"aft"` the means are logs of times, and `type = "response"` gives times. For the Weibull and the
#' exponential that is the characteristic life, by which 63.2% fail, as with [survival::survreg()]. For other
#' families it is the median. Any covariates of `on` are at their means.
#'
#' Under `"ph"` and `"po"` the predictor is 0 at the origin of the covariates, so only the contrasts matter,
#' and the table says so. The same holds under `"aft"` for a family with a shift, and where the median is not
#' positive and finite or has no standard error.
#'
#' `emmeans(fit, ~ sex, parameter = "shape")` gives instead the means of a parameter that has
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
  # emmeans passes on all its own arguments, and this one is the model's to honour.
  warn_unused_names(intersect(...names(), "vcov."))
  fit <- check_regression(object, "object")
  predictor <- chosen_predictor(fit, parameter)
  # The covariates of the other formulas do not enter this one.
  for (name in setdiff(names(fit$covariates), names(grid))) {
    grid[[name]] <- covariate_rows(fit$covariates[[name]], rep(1L, nrow(grid)))
  }
  x <- predictor_matrix(predictor, new_frame(fit, grid, "at"), "at")
  linear <- linear_estimates(fit, predictor)
  known <- !is.na(linear$estimate)
  # An orthonormal basis of the combinations of the constant and the coefficients that cannot be estimated.
  basis <- if (all(known)) matrix(NA) else qr.Q(qr(aliased_relations(fit, predictor)))
  list(
    X = cbind(1, x), bhat = unname(linear$estimate), nbasis = basis,
    V = linear$vcov[known, known, drop = FALSE],
    dffun = function(k, dfargs) Inf, dfargs = list(), misc = linear$misc
  )
}

# nolint end

chosen_predictor <- function(fit, parameter) {
  names <- lapply(fit$predictors, acted_on, fit$family)
  if (is.null(parameter) && is.null(names[[1L]])) return(fit$predictors[[1L]])
  if (length(unlist(names)) == 0L) abort("`parameter` is for a regression with `on`, and this one has none.")
  if (is.null(parameter)) {
    abort("With known causes, `parameter` must name one: ", enumerate(unlist(names), "\"", "or"), ".")
  }
  fit$predictors[[match(check_choice(parameter, unlist(names)), names)]]
}

# A predictor's constant and coefficients, with their covariance, and the link in emmeans's terms. The
# constant of a parameter's predictor is the link of its value at x = 0.
linear_estimates <- function(fit, predictor) {
  values <- fit_parameters(fit)
  labels <- c(if (predictor$target == 0L) NA else predictor$name, predictor$labels)
  estimate <- values[labels]
  errors <- ifelse(labels %in% names(fit$sd), fit$sd[labels], 0)
  estimate[c(TRUE, predictor$assign == 0L) & is.na(estimate)] <- 0
  misc <- list(
    tran = "log", inv.lbl = sub(" ", ".", ratio_titles[[fit$model]]),
    initMesg = paste0("Means are ", ratio_titles[[fit$model]], "s to a case whose covariates are all 0")
  )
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
  # How far each moves with one standard error of each parameter that has one.
  known <- !is.na(fit$sd)
  slopes <- outer(labels, names(fit$sd)[known], function(label, name) (label == name) %in% TRUE) * errors
  life <- if (predictor$target == 0L) log_life(fit)
  if (!is.null(life)) {
    estimate[1L] <- life$value
    slopes[1L, ] <- life$slopes
    misc <- list(tran = "log", inv.lbl = "response", initMesg = life$note)
  }
  vcov <- slopes %*% fit$cor[known, known, drop = FALSE] %*% t(slopes)
  list(estimate = estimate, vcov = unname(vcov), misc = misc)
}

# The step of a central difference, in standard errors.
slope_step <- 1e-4

# The log of the time that an AFT effect multiplies: its `value` where the effect is 0, its `slopes` by the
# parameters in units of their errors, and a `note` on which time it is. NULL if there is no such time.
log_life <- function(fit) {
  has_shift <- length(family_traits(fit$family)$thresholds) > 0L
  if (any(!acts_on_time(fit$model), has_shift, anyNA(fit$sd), !has_times_alone(fit))) return(NULL)
  predictors <- lapply(fill_predictors(fit$predictors, fit$frame), function(predictor) {
    sizes <- row_sizes(fit_cases(fit))
    typical <- function(x) (predictor$target > 0L) * crossprod(sizes, x) / sum(sizes)
    predictor$x <- typical(predictor$x)
    predictor$offset <- if (!is.null(predictor$offset)) drop(typical(predictor$offset))
    predictor
  })
  is_extreme_value <- fit$family$name %in% c("weibull", "exp")
  subject <- new_subjects(list(fit), designs = list(new_design(predictors, fit$model)))
  request <- new_request(subject, "quantile", if (is_extreme_value) -expm1(-1) else 0.5)
  steps <- diag(slope_step, length(fit$sd))
  times <- drop(predicted_at(request, stepped_parameters(fit, cbind(0, steps, -steps))))
  if (!all(is.finite(times) & times > 0)) return(NULL)
  sides <- matrix(log(times[-1L]), ncol = 2L)
  list(
    value = log(times[1L]), slopes = (sides[, 1L] - sides[, 2L]) / (2 * slope_step),
    note = if (is_extreme_value) "Times are those by which 63.2% fail" else "Times are medians"
  )
}
