#' Moments, cumulants and mean deviations
#'
#' `raw_moment()` is \eqn{E X^r}, `central_moment()` is \eqn{E (X - \mu)^r}, and `moment_generating()` is
#' \eqn{E e^{tX}}. `incomplete_moment()` is \eqn{\int_{-\infty}^t x^r f(x) dx}, and `conditional_moment()` is
#' \eqn{E(X^r \mid X > t)}{E(X^r | X > t)}. `mean_deviation()` is the mean distance from the mean or the
#' median.
#'
#' @section Accuracy:
#' Integrals are computed by quadrature to a relative error of 1e-10 or better. Where parts of opposite sign
#' cancel, as in the skewness of a symmetric distribution, the error is relative to the size of those parts. A
#' result that may be short of this comes with a warning of class `oddgompertz_accuracy`.
#'
#' What diverges is `Inf` or `-Inf`. What has no sign or no meaning is `NaN`: the skewness where the variance
#' is infinite, or a fractional moment of a variable that can be negative. With mass at infinity, as under a
#' cure fraction, every moment of positive order is `Inf` and the entropies are `NaN`.
#'
#' @param d A [distribution()] or a fit. For a table with a row for each of several, see [distribution_sets].
#' @param order The orders \eqn{r}. Those of central moments are whole numbers from 0, and those of cumulants
#'   from 1 to 50. Others may be fractional or negative.
#' @param t Points. `t` and `order` are recycled.
#' @param about The centre: `"mean"` (the default) or `"median"`.
#' @return A numeric vector.
#' @inheritParams distribution_draws
#' @family properties
#' @examples
#' d <- distribution("wgo", lambda = 1, sigma = 0.1)
#' raw_moment(d, 1:4)
#' cumulant(d, 1:4)
#' moment_generating(d, c(-1, 1))
#' conditional_moment(d, t = 1:3)
#' mean_deviation(d, "median")
#'
#' # A mean that barely exists, and a variance that does not:
#' raw_moment(distribution("llogis", shape = 1.001, scale = 1), 1:2)
#' @name moments
NULL

#' @rdname moments
#' @export
raw_moment <- function(d, order, level = 0.95) {
  like_argument(property(d, "raw_moment", order = check_within(order), level = level), order)
}

#' @rdname moments
#' @export
central_moment <- function(d, order, level = 0.95) {
  like_argument(
    property(d, "central_moment", order = check_within(order, 0, whole = TRUE), level = level), order
  )
}

#' @rdname moments
#' @export
cumulant <- function(d, order, level = 0.95) {
  like_argument(
    property(d, "cumulant", order = check_within(order, 1, 50, whole = TRUE), level = level), order
  )
}

#' @rdname moments
#' @export
moment_generating <- function(d, t, level = 0.95) {
  like_argument(property(d, "moment_generating", check_within(t), level = level), t)
}

#' @rdname moments
#' @export
incomplete_moment <- function(d, t, order = 1, level = 0.95) {
  like_argument(property(d, "incomplete_moment", check_within(t), check_within(order), level = level), t)
}

#' @rdname moments
#' @export
conditional_moment <- function(d, t, order = 1, level = 0.95) {
  like_argument(property(d, "conditional_moment", check_within(t), check_within(order), level = level), t)
}

#' @rdname moments
#' @export
mean_deviation <- function(d, about = c("mean", "median"), level = 0.95) {
  about <- check_choice(about, c("mean", "median"))
  property(d, paste0("deviation_from_", about), what = "mean_deviation", level = level)
}

#' Lorenz and Bonferroni curves
#'
#' The Lorenz curve \eqn{L(p)} is the share of the mean that the lowest share \eqn{p} of the distribution
#' holds. The Bonferroni curve is \eqn{L(p)/p}. Both are `NaN` unless the mean is positive and finite.
#'
#' @inheritParams moments
#' @param p Probabilities.
#' @inherit moments return
#' @inheritSection moments Accuracy
#' @family properties
#' @examples
#' d <- distribution("ollw", shape = 1, scale = 1, alpha = 0.8)
#' lorenz_curve(d, c(0.2, 0.5, 0.8))
#' bonferroni_curve(d, c(0.2, 0.5, 0.8))
#' @export
lorenz_curve <- function(d, p, level = 0.95) {
  like_argument(property(d, "lorenz_curve", check_within(p, 0, 1), level = level), p)
}

#' @rdname lorenz_curve
#' @export
bonferroni_curve <- function(d, p, level = 0.95) {
  like_argument(property(d, "bonferroni_curve", check_within(p, 0, 1), level = level), p)
}
