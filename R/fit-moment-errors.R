# Standard errors of a fit by matching moments.

# The relative step of the central differences: near the cube root of the moments' own relative error.
moment_step <- 1e-4

# `fit` with the delta method's covariance, J^-1 A J^-T / n. J has the derivatives of the matched moments in
# the parameters, and A is the covariance of the matching powers of one case. Both are taken at the fitted
# distribution, which needs moments of twice the highest order.
add_moment_errors <- function(fit) {
  if (fit_kind(fit) != "interior" || !matches_moments(fit)) return(fit)
  covariance <- tryCatch(moment_covariance(fit), error = function(e) NA, warning = function(w) NA)
  if (!all(is.finite(covariance)) || any(diag(covariance) <= 0)) return(fit)
  fit$vcov[] <- covariance
  fit$sd[] <- sqrt(diag(covariance))
  fit$cor[] <- stats::cov2cor(covariance)
  fit
}

moment_covariance <- function(fit) {
  orders <- fit$settings$orders
  parameters <- fit_parameters(fit)
  moments <- function(orders, values = parameters) raw_moment(new_distribution(fit$family, values), orders)
  powers <- matrix(moments(outer(orders, orders, "+")), length(orders)) - tcrossprod(moments(orders))
  # A parameter on the whole line may be 0, and then moves by a share of the data's spread.
  sizes <- abs(fit$estimate)
  real <- fit$family$lower[names(sizes)] < 0 & sizes < 1e-3 * stats::sd(fit$data)
  sizes[real] <- pmin(stats::sd(fit$data), 1)
  slopes <- vapply(names(sizes), function(name) {
    moved <- function(sign) replace(parameters, name, parameters[[name]] + sign * moment_step * sizes[[name]])
    (moments(orders, moved(1)) - moments(orders, moved(-1))) / (2 * moment_step)
  }, orders)
  # Each moment is put on its own scale, so that the data's unit does not make the system look singular.
  spreads <- sqrt(diag(powers))
  inverse <- sizes * solve(matrix(slopes, length(orders)) / spreads)
  inverse %*% (powers / tcrossprod(spreads)) %*% t(inverse) / fit$n
}
