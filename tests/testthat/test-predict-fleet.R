# Forecasts with an age limit, units yet to enter service, and one side.

field_ages <- c(4, 10, 16, 30)
field_counts <- c(900, 700, 800, 600)
field_fit <- function() {
  failures <- withr::with_seed(1, runif(150, 0, 1)^0.7 * 25)
  fitdist(c(lifetimes(failures), lifetimes(field_ages, 0, count = field_counts)), "weibull")
}

# The failures expected of `counts` units while they age `from` one age `to` another.
expected_failures <- function(fit, counts, from, to) {
  survival <- function(age) pweibull(age, coef(fit)[["shape"]], coef(fit)[["scale"]], lower.tail = FALSE)
  sum(counts * (1 - survival(pmax(to, from)) / survival(from)))
}

test_that("failures count only up to the age limit, and from each entry into service", {
  fit <- field_fit()
  horizons <- c(0, 1, 1.5, 5, 40)
  found <- forecast_failures(fit, horizons, max_age = 12, future = c(500, 0, 300))
  expected <- function(horizon) {
    expected_failures(fit, field_counts, field_ages, pmin(field_ages + horizon, 12)) +
      expected_failures(fit, c(500, 300), 0, pmin(horizon - c(0, 2), 12))
  }
  expect_equal(found$estimate, vapply(horizons, expected, 0))
  expect_identical(attr(found, "units"), 1600)
  expect_true(all(found$lower <= found$estimate & found$estimate <= found$upper))
  expect_output(print(found), "age of 12.*800 more units that enter service 0 to 2 from now")
  expect_false(any(grepl("follow-up", capture.output(print(found)))))
  entries <- data.frame(time = c(2, 0), count = c(300, 500))
  expect_equal(unlist(forecast_failures(fit, horizons, max_age = 12, future = entries)), unlist(found))
  expect_identical(unlist(forecast_failures(fit, 5, max_age = 3)[-1L], use.names = FALSE), numeric(3L))
  ended <- fitdist(aarset, "weibull")
  expect_equal(forecast_failures(ended, 10, future = 100)$estimate, expected_failures(ended, 100, 0, 10))
})

test_that("a one-sided bound is an end of the interval with twice its risk", {
  fit <- field_fit()
  average <- compare_fits(fit$censdata, c("weibull", "lnorm"), weights = fit$weights)
  for (model in list(fit, average, withr::with_seed(1, posterior_fit(fit, draws = 400)))) {
    ask <- function(...) forecast_failures(model, 8, ..., max_age = 35, future = 200)
    both <- ask(level = 0.8)
    upper <- ask(level = 0.9, side = "upper")
    lower <- ask(level = 0.9, side = "lower")
    expect_identical(c(upper$lower, upper$upper), c(0, both$upper))
    expect_identical(c(lower$lower, lower$upper), c(both$lower, 3200))
    expect_output(print(upper), "90% one-sided upper")
  }
})

test_that("the bound holds the count as often as it says", {
  withr::local_seed(2)
  holds <- replicate(300, {
    ages <- rep(1:18, 200)
    lives <- rweibull(3600, 1.4, 130)
    fit <- fitdist(lifetimes(pmin(lives, ages), lives < ages), "weibull")
    count <- sum(lives > ages & lives <= pmin(ages + 6, 12)) + sum(rweibull(400, 1.4, 130) <= rep(6:5, 200))
    count <= forecast_failures(fit, 6, 0.9, max_age = 12, future = c(200, 200), side = "upper")$upper
  })
  expect_gt(mean(holds), 0.86)
  expect_lt(mean(holds), 0.96)
})

test_that("running units keep their exposure, and new ones have their covariates", {
  fit <- fit_steps()
  p <- coef(fit)
  cumhaz <- function(exposure) (exposure / p[["scale"]])^p[["shape"]]
  coming <- diff(cumhaz(stepped_exposure(c(215, 225), p[["log(volts)"]])))
  found <- forecast_failures(fit, 10, future = data.frame(time = 4, count = 50, volts = 3))
  expected <- sum(stepped_units$status == 0) * -expm1(-coming) +
    50 * -expm1(-cumhaz(6 * 3^-p[["log(volts)"]]))
  expect_equal(found$estimate, expected)
  expect_true(found$lower < expected && expected < found$upper)
  expect_refusal(forecast_failures(fit, 10, future = 50), "the covariates that those units will have")
  expect_refusal(forecast_failures(fit, 10, future = data.frame(time = 0, count = 5)), "no column `volts`")
})

test_that("a limit or future units that make no sense are refused", {
  fit <- field_fit()
  for (age in list(0, -1, NA, 1:2, "a")) expect_refusal(forecast_failures(fit, 1, max_age = age), "max_age")
  for (future in list(-1, c(1, NA), Inf, numeric(), "a", data.frame(count = 1))) {
    expect_refusal(forecast_failures(fit, 1, future = future), "future")
  }
})
