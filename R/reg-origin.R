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

# `fixed` starts with the held values of the family's parameters, and has NA for the free ones. `targets` are
# the positions of those that have covariates. With known causes, the effect is on those with the numbers in
# `causes`, or on all.
is_closed_under <- function(family, effect, fixed, targets, causes = NULL) {
  if (!is.null(family_causes(family))) {
    is_closed <- function(span) {
      is_closed_under(span$family, effect, fixed[span$positions], which(span$positions %in% targets))
    }
    return(all(vapply(component_spans(family)[if (is.null(causes)) TRUE else causes], is_closed, NA)))
  }
  fixed <- fixed[seq_along(family$parameters)]
  # One change of the parameters and coefficients must serve all rows, whatever their values of the targets.
  covariate <- if (length(targets) > 0L) c(0, 0.3, 0.7) else 0
  columns <- c(list(covariate^0), rep(list(covariate), length(targets)))
  predictors <- Map(list, target = c(0L, targets), x = columns)
  values <- c(ifelse(is.na(fixed), ordinary_parameters(family), fixed), 0, rep(1, length(targets)))
  design <- list(effect = effect, predictors = predictors)
  member <- list(family = family, design = design, values = values, weight = 1)
  rows <- list(members = list(member), subjects = length(covariate), size = 1, floor = -Inf)
  subject <- rep(seq_along(covariate), each = length(closure_probabilities))
  ask <- function(type, at, ...) predicted(new_request(rows, type, at, subject = subject), ...)
  at <- ask("quantile", ask("cdf", Inf)$value * closure_probabilities)$value
  slopes <- t(matrix(ask("cumhaz", at, gradients = TRUE)$gradient, length(values)))
  intercept <- length(fixed) + 1L
  slopes <- slopes[, c(intercept, which(is.na(fixed)), intercept + seq_along(targets)), drop = FALSE]
  slopes <- slopes[is.finite(rowSums(slopes)), , drop = FALSE]
  if (nrow(slopes) == 0L) return(FALSE)
  # qr() divides by the length of each column, which overflows if that is subnormal.
  slopes[abs(slopes) < sqrt(.Machine$double.xmin)] <- 0
  wanted <- slopes[, 1L]
  left <- qr.resid(qr(cbind(0, slopes[, -1L]), 1e-10), wanted)
  sum(left^2) < closure_tolerance^2 * sum(wanted^2)
}

# Values inside the ranges at which the family is none of its special cases. They are small between two ends,
# so that the weights of a mixture add up to less than 1.
ordinary_parameters <- function(family) {
  start <- if (inherits(family$base, "oddbaseline")) family$base[["start"]]
  i <- seq_along(family$parameters)
  link <- parameter_link(family, i)
  linked <- link$to(as.double(start)[i])
  arbitrary <- 0.3 + 0.5 * abs(sin(i)) - 3.4 * (family$link == "logit")
  values <- link$from(ifelse(is.finite(linked), linked + 0.01 * i, arbitrary))
  # A spline must rise, and pass through its knots.
  for (spline in spline_parts(family)) {
    logs <- range(log(spline$base$knots))
    bends <- 0.01 * sin(seq_along(spline$base$knots))[-(1:2)] / diff(logs)^2
    values[spline$positions] <- 4 / diff(logs) * c(-mean(logs), 1, bends)
  }
  values
}

origin_matters <- function(fit) {
  effect <- fit$predictors[[1L]]
  if (!any(effect$kept) || 0L %in% effect$assign) return(FALSE)
  !is_closed_under(fit$family, fit$model, fit$settings$fixed, parameter_targets(fit$predictors))
}

parameter_targets <- function(predictors) {
  vapply(Filter(is_active, on_predictors(predictors)), `[[`, 0L, "target")
}
