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

test_that("a fit with no standard errors has the forecast that its likelihood's contour implies", {
  failures <- c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9)
  fit <- fitdist(data.frame(time = c(failures, rep(20, 30)), status = rep(1:0, c(7, 30))), "go")
  expect_identical(fit_kind(fit), "end")
  grid <- expand.grid(a = seq(1e-9, 0.05, length.out = 300), b = seq(0.002, 0.03, length.out = 600))
  cumhaz <- function(t) grid$b / grid$a * expm1(grid$a * t)
  total_cumhaz <- rowSums(vapply(failures, cumhaz, grid$a)) + 30 * cumhaz(20)
  loglik <- 7 * log(grid$b) + grid$a * sum(failures) - total_cumhaz
  ends <- range((cumhaz(40) - cumhaz(20))[2 * (max(loglik) - loglik) < qchisq(0.95, 1)])
  # The hazard to come is lognormal on each side of the estimate, through those ends. The count is binomial.
  hazard <- 20 * 7 / (sum(failures) + 600)
  scores <- qnorm(ppoints(4000))
  hazards <- hazard * (ends[1L + (scores > 0)] / hazard)^(abs(scores) / qnorm(0.975))
  at_most <- vapply(0:30, function(count) mean(pbinom(count, 30, -expm1(-hazards))), 0)
  expect_equal(forecast_failures(fit, 20)$estimate, 30 * -expm1(-hazard))
  # A member of an average is profiled, and not calibrated.
  fleet <- new_fleet(list(fits = list(fit), weights = 1), NULL, Inf)
  counts <- forecast_count(forecast_request(fleet, 20), c(0.025, 0.975))
  expect_equal(counts[-1L], c(sum(at_most < 0.025), sum(at_most < 0.975)))
})

test_that("with few failures, a forecast has the hazard's calibrated interval", {
  # In a test that stopped at its third failure, the rate is a gamma variable, and the count is mixed over it.
  fit <- fitdist(lifetimes(c(1, 2, 4), removed = c(0, 0, 1e5)), "exp")
  rates <- qgamma(ppoints(4000), 3, 7 + 4e5)
  at_most <- vapply(0:1000, function(count) mean(pbinom(count, 1e5, pexp(400, rates))), 0)
  found <- forecast_failures(fit, 400)
  expect_equal(c(found$lower, found$upper), c(sum(at_most < 0.025), sum(at_most < 0.975)), tolerance = 0.02)
})

test_that("a large fleet of many ages forecasts as the same fleet pooled by age", {
  fleet <- function(ages, counts) {
    lifetimes(c(5, 9, 14, 22, 30, ages), rep(1:0, c(5, length(ages))), count = c(rep(1, 5), counts))
  }
  forecast <- function(...) unlist(forecast_failures(fitdist(fleet(...), "weibull"), 12))
  expect_equal(forecast(rep(c(12, 24, 36), each = 400), rep(1, 1200)), forecast(c(12, 24, 36), rep(400, 3)))
})

test_that("forecasts refuse bad arguments", {
  fit <- fitdist(field, "weibull")
  expect_refusal(forecast_failures(fit), "`horizon`")
  expect_refusal(forecast_failures(fit, -1), "`horizon`")
  expect_refusal(forecast_failures(fit, 1, levl = 0.9), "`levl`")
  expect_refusal(forecast_failures(fitdist(ten, "weibull"), 1), "still running")
  expect_refusal(forecast_failures(ten, 1), "`fit`")
})
