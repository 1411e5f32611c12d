# How often the default two-sided 95% intervals hold under cumulative exposure and under a frailty.
# docs/predictions.md reports it, and coverage.R runs it. It needs coverage-few.R.

covers <- function(ends, truth) all(holds(ends, truth))

# The stress, in volts, from each time on. The test ends at 1,000.
test_steps <- data.frame(from = c(0, 400, 650, 850), volts = c(3, 4, 5, 6))
test_end <- 1000

# Life goes as this power of the stress. At 2 volts it is a Weibull of shape 2 and scale 8,000.
stress_power <- -3
use_volts <- 2

# `n` units on those steps. Five sixths of them fail.
try_steps <- function(n) {
  ends <- c(test_steps$from[-1L], test_end)
  exposures <- c(0, cumsum((ends - test_steps$from) * (test_steps$volts / use_volts)^-stress_power))
  time <- stats::approx(exposures, c(0, ends), stats::rweibull(n, 2, 8000), rule = 2L)$y
  rows <- merge(data.frame(id = seq_len(n), time), cbind(test_steps, to = ends))
  rows <- rows[rows$from < rows$time, ]
  rows$life <- lifetimes(pmin(rows$to, rows$time), rows$time < rows$to, entry = rows$from)
  fit <- oddreg(life ~ log(volts), rows, "weibull", "exposure", id = "id")
  c(
    B10 = covers(predict(fit, data.frame(volts = use_volts), 0.1, "quantile"), stats::qweibull(0.1, 2, 8000)),
    effect = covers(confint(fit, "log(volts)"), stress_power)
  )
}

# Weibull lives with a hazard ratio of exp(-0.6) and a frailty of variance 0.5, in `groups` of one `size`. The
# covariate varies within the groups, or else only between them. About a quarter are censored.
try_frailty <- function(groups, size, varies) {
  centre <- rep(seq_len(groups), each = size)
  x <- if (varies == "within") rep_len(0:1, length(centre)) else centre %% 2L
  lives <- 5 * (stats::rexp(length(x)) / (stats::rgamma(groups, 2, 2)[centre] * exp(-0.6 * x)))^(1 / 1.4)
  ends <- stats::runif(length(x), 5, 20)
  data <- data.frame(life = censored_at(lives, ends), x, centre)
  fit <- oddreg(life ~ x, data, "weibull", "ph", frailty = "centre")
  coming <- if (any(lives > ends)) forecast_failures(fit, 5) else c(0, 0)
  c(
    effect = covers(confint(fit, "x"), -0.6), variance = covers(confint(fit, "frailty"), 0.5),
    forecast = covers(coming, sum(lives > ends & lives <= ends + 5))
  )
}

coverage_of_steps <- function(samples) {
  coverage_table(data.frame(n = c(20L, 60L, 200L)), function(n) coverage(samples, function() try_steps(n)))
}

coverage_of_frailty <- function(samples) {
  designs <- data.frame(groups = c(30L, 100L, 10L, 50L), size = c(2L, 3L, 30L, 10L))
  coverage_table(merge(designs, data.frame(varies = c("within", "between"))), function(groups, size, varies) {
    coverage(samples, function() try_frailty(groups, size, varies))
  })
}
