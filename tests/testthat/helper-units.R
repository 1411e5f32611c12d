# What the tests of cumulative exposure, histories and frailties share.

# The stress of a test goes up by a volt at each of these times.
voltage_steps <- data.frame(from = c(0, 100, 160, 200), volts = 2:5)

# The exposure by each `time` along those steps, where life goes as volts to the power `slope`.
stepped_exposure <- function(time, slope, steps = voltage_steps) {
  spent <- pmax(outer(time, c(steps$from[-1L], Inf), pmin) - rep(steps$from, each = length(time)), 0)
  drop(spent %*% steps$volts^-slope)
}

volts_at <- function(time) voltage_steps$volts[findInterval(time, voltage_steps$from, left.open = TRUE)]

# Start-stop rows for units that ended at these times. `...` are other columns of the units.
stepped_rows <- function(time, status, ...) {
  rows <- merge(data.frame(id = seq_along(time), time, status, ...), voltage_steps)
  rows$to <- pmin(c(voltage_steps$from[-1L], Inf)[rows$volts - 1L], rows$time)
  rows$failed <- rows$status * (rows$to == rows$time)
  rows[rows$from < rows$time, ]
}

# 200 Weibull units on those steps, until the time 215. Those of one lot share a frailty.
stepped_units <- withr::with_seed(27, {
  lot <- rep(1:25, 8)
  exposures <- 4000 * (rexp(200) / rgamma(25, 3, 3)[lot])^(1 / 1.8)
  time_of <- function(exposure) uniroot(function(time) stepped_exposure(time, -3) - exposure, c(0, 1e4))$root
  time <- vapply(exposures, time_of, 0)
  data.frame(time = pmin(time, 215), status = +(time < 215), lot)
})

step_test <- do.call(stepped_rows, stepped_units)

step_formula <- lifetimes(to, failed, entry = from) ~ log(volts)

fit_steps <- function(distr = "weibull", data = step_test, model = "exposure", ...) {
  oddreg(step_formula, data, distr, model, id = "id", ...)
}

# 300 patients in 50 centres, with a frailty of variance 0.5. Two thirds entered late.
centres <- withr::with_seed(28, {
  centre <- sample(rep(1:50, 6))
  x <- rep(0:1, 150)
  life <- 5 * (rexp(300) / (rgamma(50, 2, 2)[centre] * exp(-0.6 * x)))^(1 / 1.4)
  time <- pmin(life, runif(300, 4, 15))
  data.frame(centre, x, time, status = +(time == life), entry = time * c(0, 0.1, 0.3), count = 1:2)
})

# The log-likelihood of groups, by integrating over each one's frailty. Each case has a `cumhaz` at its exit
# and one at its `entry`, and a `hazard` if it `failed`.
integrated_loglik <- function(variance, group, failed, hazard, cumhaz, entry = 0 * cumhaz) {
  mean_of <- function(power, total) {
    integral(function(z) z^power * exp(-z * total) * dgamma(z, 1 / variance, 1 / variance), 0, Inf)
  }
  totals <- rowsum(cbind(failed, cumhaz, entry), group)
  sum(log(hazard[failed == 1])) + sum(log(mapply(mean_of, totals[, 1L], totals[, 2L]))) -
    sum(log(mapply(mean_of, 0, totals[, 3L])))
}
