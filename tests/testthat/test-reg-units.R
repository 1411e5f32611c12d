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

test_that("split rows without `id` get a request for it wherever rows are counted", {
  rows <- split_lung(lung_data())
  fit <- oddreg(Surv(from, to, status) ~ age + sex, rows, "weibull")
  asks_for_id <- function(code) expect_warning(code, "`id`", class = "oddgompertz_units")
  asks_for_id(BIC(fit))
  asks_for_id(standardise(fit, at = 300))
  asks_for_id(forecast_failures(fit, 100))
  asks_for_id(goodness_of_fit(fitdist(with(rows, Surv(from, to, status)), "weibull")))
  asks_for_id(model_table(fit))
  expect_match(printed(fit), "`id`")
  expect_match(printed(compare_regressions(Surv(from, to, status) ~ sex, rows, c("weibull", "exp"))), "`id`")
  expect_silent(standardise(fit, at = 300, newdata = lung_data()))
  skip_if_not_installed("generics")
  asks_for_id(generics::glance(fit))
})

test_that("late entry at whole ages is not taken for split rows", {
  withr::local_seed(1)
  for (size in c(30L, 300L, 3000L)) {
    entry <- sample(60:80, size, replace = TRUE)
    life <- lifetimes(entry + sample(10L, size, replace = TRUE), stats::rbinom(size, 1L, 0.5), entry = entry)
    expect_silent(BIC(quiet_fit(life, "gompertz")))
  }
})

test_that("the survivors of a life table are counted once", {
  deaths <- c(20, 30, 40, 50, 60, 70, 70, 70, 70, 60)
  at_risk <- 1000 - c(0, cumsum(deaths))[1:10]
  fit <- fitdist(life_table(0:9, deaths, at_risk = at_risk), "weibull")
  forecast <- expect_silent(forecast_failures(fit, 1))
  survival <- stats::pweibull(10:11, coef(fit)[["shape"]], coef(fit)[["scale"]], lower.tail = FALSE)
  expect_equal(forecast$estimate, 460 * (1 - survival[2L] / survival[1L]))
  expect_identical(round(forecast$estimate), 59)
  expect_match(printed(fit), "8000 cases.*a case in every band")
  # The ends of these bands differ in their last digit from the starts of the next.
  tenths <- fitdist(life_table(seq(0, 0.9, by = 0.1), deaths, at_risk = at_risk, width = 0.1), "weibull")
  expect_equal(forecast_failures(tenths, 0.1)[-1L], forecast[-1L], tolerance = 1e-6)

  # Two cohorts, of which the second is a fifth of the people.
  table <- data.frame(
    age = 0:9, group = rep(0:1, each = 10L), deaths = c(deaths, rep(2, 10L)),
    at_risk = c(at_risk, 250 - 2 * 0:9)
  )
  both <- oddreg(life_table(age, deaths, at_risk = at_risk) ~ group, table, "weibull")
  expect_equal(attr(forecast_failures(both, 1), "units"), 460 + 230)
  each <- predict(both, data.frame(group = 0:1), 5)$estimate
  expect_equal(standardise(both, at = 5)$estimate, sum(c(0.8, 0.2) * each))
})
