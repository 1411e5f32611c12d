#' Residual life, forward and reversed
#'
#' The residual life is \eqn{X - t} given \eqn{X > t}: the time left to a unit that has survived to \eqn{t}.
#' The reversed residual life is \eqn{t - X} given \eqn{X \le t}: how long ago a unit failed that is found
#' failed at \eqn{t}. These functions give their moments, by default the mean, and keep their accuracy where
#' the probability of the condition has underflowed. `reversed_hazard()` is the density over the cdf.
#'
#' @inheritParams moments
#' @param t,x Points. `t` and `order` are recycled.
#' @param order The orders of the moments.
#' @param central Whether to take moments about the mean. With `order = 2` that is the variance.
#' @return A numeric vector. The reversed functions are `NaN` below the support.
#' @inheritSection moments Accuracy
#' @inheritParams distribution_draws
#' @family properties
#' @examples
#' d <- distribution("wgo", lambda = 1, sigma = 0.01)
#' residual_life(d, c(1, 4, 7, 40))
#' residual_life(d, 4, order = 2, central = TRUE)
#' reversed_residual_life(d, c(1, 4, 7))
#' reversed_hazard(d, 4)
#' @export
residual_life <- function(d, t, order = 1, central = FALSE, level = 0.95) {
  life_moment(d, "residual_life", t, order, central, level)
}

#' @rdname residual_life
#' @export
reversed_residual_life <- function(d, t, order = 1, central = FALSE, level = 0.95) {
  life_moment(d, "reversed_residual_life", t, order, central, level)
}

life_moment <- function(d, what, t, order, central, level) {
  central <- check_flag(central)
  order <- check_within(order, if (central) 0 else -Inf, whole = central)
  like_argument(property(d, paste0(if (central) "central_", what), check_within(t), order, what, level), t)
}

#' @rdname residual_life
#' @export
reversed_hazard <- function(d, x, level = 0.95) {
  if (!missing(d) && has_several(d)) {
    columns <- list(at = check_within(x))
    return(over_several(d, "reversed_hazard", level, columns, function(d) reversed_hazard(d, x)))
  }
  check_level(level)
  like_argument(rust_distribution_values(as_distribution(d), "reversed_hazard", check_within(x), FALSE), x)
}

# The area under the survival curve from 0 to each `t`. With `given`, it is the mean of the lesser of `t` and
# the lifetime of a unit that has survived to that age, so it too is counted from 0.
restricted_mean <- function(d, t, given = NULL) {
  d <- as_distribution(d)
  if (!is.null(given)) return(pmin(t, given) + property(d, "time_lived", t, given, "restricted_mean"))
  rust_distribution_values(d, "survival", 0, FALSE) * property(d, "time_lived", t, 0, "restricted_mean")
}
