# Forecasts where groups share a frailty. A running unit has the frailty of its own group, of which that
# group's record says something, and the units of a group fail together. So the count is averaged over draws
# of the parameters and, given each, of every group's frailty.

# With so many, a 95% bound holds its level to within about half a point.
frailty_forecast_draws <- 2000L

# Any fixed number would do: it gives the same forecast at every call.
frailty_forecast_seed <- 1825L

# The `fleet` with `frailties`: rows of `parameters`, the estimate's first, and for each a column of the
# `means`, `variances` and `draws` of its groups' frailties. Its `groups` are renumbered as the rows of those.
with_frailty_draws <- function(fleet) {
  fit <- leading_fit(fleet)
  if (!has_frailty(fit)) return(fleet)
  if (!is.null(fleet$shares)) {
    abort("`fit` compares models with a frailty, whose groups' frailties differ by model. Use best_fit(fit).")
  }
  count <- if (has_posterior(fit)) nrow(fit$posterior$parameters) else frailty_forecast_draws
  groups <- unique(fleet$groups)
  with_seed(frailty_forecast_seed, {
    parameters <- rbind(fit_parameters(fit), fit_draws(fit, "auto", count, NULL))
    frailties <- group_frailties(fit_problem(fit), parameters, groups)
    shapes <- 1 / pmax(frailties$variances, .Machine$double.eps)
    frailties$draws <- frailties$means * stats::rgamma(length(shapes), shapes, shapes)
  })
  fleet$groups <- match(fleet$groups, groups)
  c(fleet, list(frailties = c(frailties[c("means", "variances", "draws")], list(parameters = parameters))))
}
