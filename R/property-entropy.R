#' Entropies and Fisher information
#'
#' In nats, Shannon's entropy is \eqn{-E \log f(X)}, Renyi's of order \eqn{\gamma} is
#' \eqn{\log(\int f^\gamma) / (1 - \gamma)}, and Mathai and Haubold's of order \eqn{\delta} is
#' \eqn{(\int f^{2 - \delta} - 1) / (\delta - 1)}. At order 1 both are Shannon's.
#'
#' `fisher_information()` is the expected product of the scores of one complete observation. Its inverse over
#' \eqn{n} is the covariance of the maximum-likelihood estimates from a large sample of size \eqn{n}.
#'
#' @inheritParams moments
#' @param order Orders: from 0 to `Inf` for Renyi's entropy, and below 2 for Mathai and Haubold's.
#' @return A numeric vector. The information is a matrix with a row and a column for each parameter, leaving
#'   out those that a fit held fixed.
#' @inheritSection moments Accuracy
#' @inheritParams distribution_draws
#' @family properties
#' @examples
#' d <- distribution("wgo", lambda = 1, sigma = 0.5)
#' shannon_entropy(d)
#' renyi_entropy(d, c(0.5, 2))
#' mathai_haubold_entropy(d, 1.5)
#'
#' # The standard errors to expect from 100 observations:
#' sqrt(diag(solve(100 * fisher_information(d))))
#' @export
shannon_entropy <- function(d, level = 0.95) {
  property(d, "renyi_entropy", what = "shannon_entropy", level = level)
}

#' @rdname shannon_entropy
#' @export
renyi_entropy <- function(d, order, level = 0.95) {
  like_argument(property(d, "renyi_entropy", order = check_within(order, 0), level = level), order)
}

#' @rdname shannon_entropy
#' @export
mathai_haubold_entropy <- function(d, order, level = 0.95) {
  orders <- check_within(order)
  if (any(orders >= 2, na.rm = TRUE)) refuse(max(orders, na.rm = TRUE), "order", "below 2")
  like_argument(property(d, "mathai_haubold_entropy", order = orders, level = level), order)
}

#' @rdname shannon_entropy
#' @export
fisher_information <- function(d) {
  d <- as_distribution(d)
  free <- setdiff(names(d$parameters), d$fixed)
  values <- rust_fisher_information(d, as.double(match(free, names(d$parameters))))
  matrix(accurate(values, "fisher_information"), length(free), dimnames = list(free, free))
}
