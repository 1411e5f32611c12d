# A seeded posterior, whose cautions are read from the object.
quiet_posterior <- function(fit, prior = list(), draws = 4000, seed = 1) {
  withr::with_seed(
    seed, suppressWarnings(posterior_fit(fit, prior, draws), classes = "oddgompertz_diagnosis")
  )
}

# Two failures among twenty units.
two_failures <- function(unit = 1) lifetimes(c(61, 140, 150) * unit, c(1, 1, 0), count = c(1, 1, 18))

# The exponential's posterior under a gamma prior, which is the gamma with this `shape` and `rate`. Five of
# the ten units are still running.
conjugate <- function(draws = 20000, seed = 1, unit = 1) {
  fit <- fitdist(lifetimes(ten * unit, rep(1:0, 5L)), "exp")
  prior <- list(rate = distribution("gamma", shape = 2, rate = 10))
  list(post = quiet_posterior(fit, prior, draws, seed), shape = 7, rate = 10 + sum(ten * unit))
}

# The posterior over an even grid. `axes` has the two ends for each parameter, and `log_density` takes their
# values by name, one set at a time. The result has the `points`, their `weights`, and the log of the
# integral.
grid_posterior <- function(axes, log_density, size = 120L) {
  middles <- function(ends) ends[1L] + diff(ends) * (seq_len(size) - 0.5) / size
  points <- expand.grid(lapply(axes, middles))
  logs <- do.call(mapply, c(list(log_density), points))
  weights <- exp(logs - max(logs))
  cell <- prod(vapply(axes, diff, 0) / size)
  list(
    points = as.matrix(points), weights = weights / sum(weights),
    log_marginal = max(logs) + log(sum(weights) * cell)
  )
}

# Expects a posterior to have the means, standard deviations and marginal likelihood of a `grid`. The limits
# are five Monte Carlo errors or more, for 10,000 draws.
expect_grid <- function(post, grid) {
  means <- colSums(grid$points * grid$weights)
  deviations <- sqrt(colSums(sweep(grid$points, 2L, means)^2 * grid$weights))
  draws <- as.matrix(post)[, names(means), drop = FALSE]
  testthat::expect_lt(max(abs(colMeans(draws) - means) / deviations), 0.08)
  expect_each_near(apply(draws, 2L, stats::sd), deviations, 0.08)
  testthat::expect_lt(abs(post$log_marginal - grid$log_marginal), 0.05)
}

# The log density of the normal whose central 95% has these `ends`; and of the prior that they give a positive
# parameter.
log_normal_range <- function(x, ends) {
  stats::dnorm(x, mean(ends), diff(ends) / (2 * stats::qnorm(0.975)), TRUE)
}

log_range_prior <- function(x, ends) log_normal_range(log(x), log(ends)) - log(x)

# That of a Weibull's shape and scale, whose ranges are in `prior`.
log_weibull_prior <- function(shape, scale, prior) {
  log_range_prior(shape, prior$shape) + log_range_prior(scale, prior$scale)
}
