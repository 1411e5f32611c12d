# Rows that are stretches of one life.

split_lung <- function(lung) {
  lung$patient <- paste0("p", seq_len(nrow(lung)))
  late <- lung$time > 200
  early <- transform(lung, from = 0, to = pmin(lung$time, 200), status = lung$status * !late)
  rbind(transform(lung, from = 200, to = lung$time)[late, ], early)
}

test_that("splitting rows changes nothing once `id` says which are one unit", {
  lung <- lung_data()
  unsplit <- oddreg(Surv(time, status) ~ age + sex, lung, "weibull")
  split <- oddreg(Surv(from, to, status) ~ age + sex, split_lung(lung), "weibull", id = patient)
  expect_equal(c(nobs(split), BIC(split)), c(nobs(unsplit), BIC(unsplit)))
  expect_match(printed(split), "226 cases, 63 right-censored, in 369 rows")
  gain <- function(fit) standardise(fit, list(sex = 1:2), 500, "rmst", "difference")[TRUE]
  expect_equal(gain(split), gain(unsplit), tolerance = 1e-6)
  expect_equal(forecast_failures(split, 100), forecast_failures(unsplit, 100), tolerance = 1e-6)
  expect_equal(update(split, robust = TRUE)$sd, update(unsplit, robust = TRUE)$sd, tolerance = 1e-5)
  boot <- withr::with_seed(1, bootstrap_fit(split, 300))
  expect_identical(boot$type, "resample")
  expect_each_near(boot$sd[3:4], update(unsplit, robust = TRUE)$sd[3:4], 0.15)
  expect_equal(
    compare_regressions(Surv(from, to, status) ~ sex, split_lung(lung), "exp", id = "patient")$n, 226
  )
})

test_that("rows that are not one life are refused, with the unit's name", {
  rows <- data.frame(unit = c("a", "b", "b"), from = c(0, 0, 2), to = c(3, 2, 5), status = c(1, 0, 1), n = 1)
  fit <- function(...) {
    oddreg(lifetimes(to, status, entry = from, count = n) ~ 1, transform(rows, ...), "exp", id = unit)
  }
  expect_equal(coef(fit()), c(rate = 2 / 8))
  expect_refusal(fit(from = c(0, 0, 1)), "unit b has rows that overlap")
  expect_refusal(fit(from = c(0, 0, 3)), "unit b has a gap")
  expect_refusal(fit(status = 1), "unit b has a row after its failure")
  expect_refusal(fit(n = 1:3), "unit b has rows of different weights")
})
