# Whether the origin of the covariates is part of the model.
#
# Moving the origin adds a constant to the linear predictor. If the family's free parameters can make up for
# that, the family is closed under the effect, as every scale family is under AFT. The test is numerical, so
# that it serves users' families and held parameters too: the effect's derivative of the log cumulative hazard
# must be a combination of the parameters' derivatives.

# Exact derivatives leave 1e-13 or so in a closed family, and those of a user's R functions 1e-8. Open
# families leave 1e-4 or more over these probabilities.
closure_tolerance <- 1e-6
closure_probabilities <- stats::plogis(seq(-9, 9, length.out = 40L))

# `fixed` has the held values, and NA for the free parameters. `targets` are the positions of those that have
# covariates of their own.
is_closed_under <- function(family, effect, fixed, targets) {
  affected <- with_effect(family, effect)
  free <- which(is.na(fixed))
  base <- ifelse(is.na(fixed), ordinary_parameters(family, 0), fixed)
  # One change of the parameters and coefficients must serve all rows, whatever their values of the targets.
  slopes <- do.call(rbind, lapply(if (length(targets) > 0L) c(0, 0.3, 0.7) else 0, function(covariate) {
    own <- link_slopes(
      affected, unname(replace(base, targets, ordinary_parameters(family, covariate)[targets]))
    )
    cbind(own[, ncol(own)], own[, free, drop = FALSE], covariate * own[, targets, drop = FALSE])
  }))
  slopes <- slopes[is.finite(rowSums(slopes)), , drop = FALSE]
  if (nrow(slopes) == 0L) return(FALSE)
  # qr() divides by the length of each column, which overflows if that is subnormal.
  slopes[abs(slopes) < sqrt(.Machine$double.xmin)] <- 0
  wanted <- slopes[, 1L]
  left <- qr.resid(qr(cbind(0, slopes[, -1L]), 1e-10), wanted)
  sum(left^2) < closure_tolerance^2 * sum(wanted^2)
}

# The derivatives of the log cumulative hazard by each parameter's link and, last, by the effect of the
# `affected` family, with a row for each of `closure_probabilities`.
link_slopes <- function(affected, parameters) {
  d <- new_distribution(affected, c(parameters, 0))
  at <- evaluate(d, "q", evaluate(d, "p", Inf) * closure_probabilities)
  jets <- matrix(rust_prediction_gradients(affected, d$parameters, "cumhaz", at, -Inf), ncol = length(at))
  units <- ifelse(is_logged(affected), d$parameters, 1)
  by_link <- function(name, value, unit) parameter_link(affected, name)$error(value, unit)
  t(jets[-1L, ] / mapply(by_link, affected$parameters, d$parameters, units))
}

# Values inside the ranges at which the family is none of its special cases. They are small between two ends,
# so that the weights of a mixture add up to less than 1.
ordinary_parameters <- function(family, shift) {
  start <- if (inherits(family$base, "oddbaseline")) family$base[["start"]]
  vapply(seq_along(family$parameters), function(i) {
    link <- parameter_link(family, family$parameters[i])
    bounded <- is.finite(family$lower[[i]] + family$upper[[i]])
    own <- if (i <= length(start)) link$to(start[[i]]) else NA
    link$from(shift + if (is.finite(own)) own + 0.01 * i else 0.3 + 0.5 * abs(sin(i)) - 3.4 * bounded)
  }, 0)
}

origin_matters <- function(fit) {
  effect <- fit$predictors[[1L]]
  if (!any(effect$kept) || 0L %in% effect$assign) return(FALSE)
  fixed <- fit$settings$fixed[seq_along(fit$family$parameters)]
  !is_closed_under(fit$family, fit$model, fixed, parameter_targets(fit$predictors))
}

parameter_targets <- function(predictors) vapply(Filter(is_active, predictors[-1L]), `[[`, 0L, "target")
