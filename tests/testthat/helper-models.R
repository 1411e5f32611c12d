# What the tests of splines, backgrounds and known causes share.

# 240 units that wear out or are struck by a surge. `mode` is masked for every seventh.
two_modes <- withr::with_seed(26, {
  x <- rep(0:1, 120)
  lives <- cbind(
    surge = rlnorm(240, 2, 1), wear = rweibull(240, 1.8, 6 * exp(0.4 * x)), end = runif(240, 2, 15)
  )
  time <- apply(lives, 1L, min)
  mode <- colnames(lives)[max.col(-lives, "first")]
  data.frame(
    x = x, time = time, status = +(mode != "end"), known = replace(mode, mode == "end", NA),
    mode = replace(mode, mode == "end" | seq_along(mode) %% 7 == 0, NA),
    entry = time * rep(c(0, 0.3, 0.6), 80), age = runif(240, 50, 80), sex = rep(1:2, each = 120)
  )
})

# The same units as they are seen: from the start, with late entry, or at yearly inspections.
seen_as <- function(layout, cause = NULL, units = two_modes) {
  failed <- units$status == 1
  switch(layout,
    right = lifetimes(units$time, failed, cause = cause),
    entry = lifetimes(units$time, failed, entry = units$entry, cause = cause),
    intervals = lifetimes(
      ifelse(failed, floor(units$time), units$time), right = ifelse(failed, floor(units$time) + 1, NA),
      cause = cause
    )
  )
}

layouts <- c("right", "entry", "intervals")

gompertz_rates <- data.frame(age = 0:120, rate = 2e-5 * exp(0.095 * (0:120 + 0.5)))

# The cumulative hazard of that table from birth to each age.
table_cumhaz <- function(age) {
  stats::approx(c(0:120, 1e4), cumsum(c(0, gompertz_rates$rate * c(rep(1, 120), 9880))), age)$y
}

typed_weibull <- function() baseline(cdf = ~ 1 - exp(-(x / scale)^shape))

integral <- function(f, from, to) {
  stats::integrate(f, from, to, rel.tol = 1e-11, abs.tol = 0, subdivisions = 2000L)$value
}

# Expects a fit to be the maximum of a log-likelihood that is written by hand, with that function's curvature.
expect_maximum_of <- function(fit, loglik, tolerance = 1e-7) {
  expect_equal(fit$loglik, loglik(coef(fit)), tolerance = tolerance)
  # Steps are in uncorrelated standard errors, since a spline's parameters are nearly collinear.
  in_errors <- function(steps) loglik(coef(fit) + drop(steps %*% chol(fit$cor)) * fit$sd)
  size <- length(fit$sd)
  slopes <- apply(diag(1e-3, size), 1L, function(step) (in_errors(step) - in_errors(-step)) / 2e-3)
  expect_lt(max(abs(slopes)), 1e-3)
  expect_lt(max(abs(stats::optimHess(numeric(size), in_errors) + diag(size))), 2e-3)
}

# Expects the profile, the bootstrap and the posterior to agree with Wald's interval for one answer of `fit`,
# as they do with a few hundred cases; and the fit and its posterior to answer the same once saved.
expect_every_source <- function(fit, ...) {
  ask <- function(model, more = NULL) do.call(predict, c(list(model, ...), more))
  wald <- ask(fit, list(method = "wald"))
  post <- withr::with_seed(
    1, suppressWarnings(posterior_fit(fit, draws = 400), classes = "oddgompertz_default_prior")
  )
  others <- list(
    ask(fit, list(method = "profile")),
    withr::with_seed(1, ask(fit, list(method = "bootstrap", replicates = 150))), ask(post)
  )
  for (other in others) {
    expect_lt(
      max(abs(c(other$lower - wald$lower, other$upper - wald$upper))), 0.3 * (wald$upper - wald$lower)
    )
  }
  reopened <- unserialize(serialize(list(fit, post), NULL))
  expect_identical(ask(reopened[[1L]], list(method = "wald")), wald)
  expect_identical(ask(reopened[[2L]]), others[[3L]])
}
