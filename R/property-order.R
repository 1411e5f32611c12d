#' Compare two distributions
#'
#' `stress_strength()` is the probability that a stress is below an independent strength: the reliability of a
#' part under a random load.
#'
#' `stochastic_order()` tells in which senses `d1` is no larger than `d2`; exchange them for the converse. The
#' likelihood-ratio order implies the hazard order, which implies the other two. Each is checked at some
#' thousands of points that reach far into both tails (hundreds, for the residual life), which is evidence and
#' not proof.
#'
#' @param strength,stress,d1,d2 Each a [distribution()] or a fit. `stress_strength()` also takes
#'   posteriors and bootstraps, and then gives a table with an interval: see [distribution_draws].
#' @inheritParams distribution_draws
#' @return `stress_strength()` gives a probability. `stochastic_order()` gives a named logical vector:
#'
#'   * `likelihood_ratio`: the density of `d1` over that of `d2` never rises.
#'   * `hazard`: the hazard of `d1` is nowhere lower.
#'   * `usual`: the survival function of `d1` is nowhere higher.
#'   * `residual_life`: the mean residual life of `d1` is nowhere longer. It is `NA` if neither has a mean and
#'     the hazard order does not hold.
#' @inheritSection moments Accuracy
#' @family properties
#' @examples
#' weak <- distribution("wgo", lambda = 1, sigma = 0.5)
#' strong <- distribution("wgo", lambda = 1, sigma = 0.1)
#' stress_strength(strong, weak)
#' stochastic_order(weak, strong)
#' @export
stress_strength <- function(strength, stress, level = 0.95) {
  if (!missing(strength) && !missing(stress) && (has_draws(strength) || has_draws(stress))) {
    return(over_draws(list(strength = strength, stress = stress), level, list(), stress_strength))
  }
  check_level(level)
  result <- rust_stress_strength(as_distribution(strength, "strength"), as_distribution(stress, "stress"))
  accurate(result, "stress_strength")
}

#' @rdname stress_strength
#' @export
stochastic_order <- function(d1, d2) {
  unlist(rust_stochastic_orders(as_distribution(d1, "d1"), as_distribution(d2, "d2")))
}
