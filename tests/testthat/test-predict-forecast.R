field <- lifetimes(
  c(5, 9, 14, 22, 30, 12, 24, 36), status = rep(1:0, c(5, 3)), count = c(1, 2, 1, 3, 2, 80, 120, 60)
)

test_that("the expected count is the sum of each running unit's chance, for a fit and for an average", {
  expected <- function(model) {
    sum(c(80, 120, 60) * predict(model, c(24, 36, 48), "cdf", given = c(12, 24, 36))$estimate)
  }
  fit <- fitdist(field, "weibull")
  found <- forecast_failures(fit, c(12, 0, NA, Inf))
  expect_named(found, c("horizon", "estimate", "lower", "upper"))
  expect_equal(found$estimate, c(expected(fit), 0, NA, 260))
  expect_identical(c(found$lower[-1L], found$upper[-1L]), c(0, NA, 260, 0, NA, 260))
  fits <- compare_fits(field, "standard")
  averaged <- forecast_failures(fits, 12)
  expect_equal(averaged$estimate, expected(fits), tolerance = 0.005)
  expect_true(averaged$lower < averaged$estimate && averaged$estimate < averaged$upper)
})

test_that("where the distribution is as good as known, the interval is the binomial's", {
  known <- lifetimes(c(qexp(ppoints(100)), 1e-9), status = rep(1:0, c(100, 1)), count = c(rep(1e6, 100), 300))
  fit <- suppressWarnings(fitdist(known, "exp"))
  found <- forecast_failures(fit, 0.5, level = 0.9)
  expect_identical(c(found$lower, found$upper), qbinom(c(0.05, 0.95), 300, pexp(0.5, coef(fit))))
})

test_that("intervals cover at their level, where those from the estimate alone do not", {
  covers <- withr::with_seed(1, replicate(150, {
    lives <- rweibull(300, 2, 3)
    fit <- fitdist(data.frame(time = pmin(lives, 1), status = lives <= 1), "weibull")
    found <- forecast_failures(fit, 1, level = 0.9)
    count <- sum(lives > 1 & lives <= 2)
    alone <- qpois(c(0.05, 0.95), found$estimate)
    c(found$lower <= count && count <= found$upper, alone[1L] <= count && count <= alone[2L])
  }))
  # Two standard errors of a rate of 0.9 in 150 trials.
  expect_lt(abs(mean(covers[1L, ]) - 0.9), 0.05)
  expect_lt(mean(covers[2L, ]), 0.75)
})

test_that("a fit with no standard errors has a forecast too", {
  falling <- data.frame(time = c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, rep(20, 30)), status = rep(1:0, c(7, 30)))
  found <- forecast_failures(fitdist(falling, "go"), 20)
  expect_equal(found, forecast_failures(fitdist(falling, "exp"), 20), tolerance = 0.3)
})

test_that("forecasts refuse bad arguments", {
  fit <- fitdist(field, "weibull")
  expect_refusal(forecast_failures(fit), "`horizon`")
  expect_refusal(forecast_failures(fit, -1), "`horizon`")
  expect_refusal(forecast_failures(fit, 1, levl = 0.9), "`levl`")
  expect_refusal(forecast_failures(fitdist(ten, "weibull"), 1), "still running")
  expect_refusal(forecast_failures(ten, 1), "`fit`")
})
