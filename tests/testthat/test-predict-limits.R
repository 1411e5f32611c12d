# Intervals keep to what is possible and to the user's bounds, and have no width of 0 without grounds.

# The greatest log-likelihood of `ten` under a Weibull of which the share `cure` never fails.
cured_loglik <- function(cure) {
  weibull <- minimise(function(p) -sum(stats::dweibull(ten, p[1L], p[2L], log = TRUE)), c(2, 9))
  10 * log1p(-cure) - weibull$value
}

test_that("a cure fraction of 0 has the upper end of its profile", {
  fit <- quiet_fit(ten, make_family("cure", "weibull"))
  upper <- stats::uniroot(
    function(cure) cured_loglik(0) - cured_loglik(cure) - stats::qchisq(0.95, 1) / 2, c(0, 0.5), tol = 1e-10
  )$root
  expect_equal(confint(fit, method = "profile")["cure", ], c(0, upper), tolerance = 1e-5, ignore_attr = TRUE)
  found <- predict(fit, Inf, method = "profile")
  expect_equal(c(found$lower, found$upper), c(0, upper), tolerance = 1e-5)
  expect_equal(predict(fit, Inf, "cdf", method = "profile")$lower, 1 - upper, tolerance = 1e-5)
  # Calibrated, it lies between that and the binomial bound for no survivor in ten.
  calibrated <- c(confint(fit, "cure")[2L], predict(fit, Inf)$upper)
  expect_true(all(calibrated > upper & calibrated < 1 - 0.025^0.1))
  withr::local_seed(1)
  expect_equal(predict(fit, Inf, method = "bootstrap", replicates = 20)$upper, upper, tolerance = 1e-5)
  expect_warning(ends <- confint(fit, method = "bootstrap", replicates = 20), class = "oddgompertz_stuck")
  expect_equal(ends["cure", ], c(0, NA), ignore_attr = TRUE)
  expect_warning(wald <- predict(fit, Inf, method = "wald"), "standard errors")
  expect_identical(wald$upper, NA_real_)
  expect_gt(predict(compare_fits(ten, list("weibull", fit$family)), Inf)$upper, 0)
})

test_that("the cdf just below a fitted threshold may be above 0", {
  data <- data.frame(group = rep(0:1, 30L), time = withr::with_seed(1, 5 + stats::rweibull(60L, 2.5, 10)))
  for (model in c("aft", "ph")) {
    fit <- oddreg(time ~ group, data, "weibull3", model)
    below <- coef(fit)[["shift"]] - 0.01
    row <- data.frame(group = 0)
    answer <- predict(fit, row, below, "cdf")
    expect_identical(c(answer$estimate, answer$lower), c(0, 0))
    # A threshold that is 1 lower fits nearly as well, so the interval holds its answer.
    lower_shift <- update(fit, fix.arg = list(shift = below - 1))
    expect_lt(fit$loglik - lower_shift$loglik, stats::qchisq(0.95, 1) / 2)
    expect_gt(answer$upper, predict(lower_shift, row, below, "cdf")$estimate)
    difference <- standardise(fit, list(group = 0:1), below, "cdf", "difference")
    expect_gt(difference$upper, difference$lower)
    wald <- predict(fit, row, below, "cdf", method = "wald")
    expect_identical(wald$upper, NA_real_)
    expect_match(printed(wald), "some ends are NA")
  }
})

test_that("no bound on a life is negative, and a threshold comes before the first failure", {
  bearings <- test_data("bearings")$time
  fit <- fitdist(bearings, "weibull3")
  withr::local_seed(1)
  for (method in c("auto", "wald", "profile", "bootstrap")) {
    options <- c(list(method = method), if (method == "bootstrap") list(replicates = 50))
    life <- suppressWarnings(do.call(predict, c(list(fit, 0.01, "quantile"), options)))
    expect_gte(life$lower, 0)
    expect_lt(life$lower, life$estimate)
    expect_lte(suppressWarnings(do.call(confint, c(list(fit, "shift"), options)))[2L], min(bearings))
  }
  expect_match(printed(predict(fitdist(bearings, "norm"), 0.01, "quantile")), "this family is not")
})

test_that("a group's own threshold comes before the group's first failure", {
  data <- data.frame(group = rep(0:1, 25L), time = withr::with_seed(2, 5 + stats::rweibull(50L, 2.5, 10)))
  fit <- oddreg(time ~ 1, data, "weibull3", on = list(shift = ~ group))
  expect_equal(confint(fit, "shift", level = 0.999)[2L], min(data$time[data$group == 0]))
})

test_that("a bootstrap is not sure that a group with no event never fails", {
  data <- data.frame(time = c(ten, ten), status = rep(1:0, each = 10L), group = rep(0:1, each = 10L))
  fit <- quiet_regression(lifetimes(time, status) ~ group, data, "weibull")
  withr::local_seed(1)
  expect_warning(
    answer <- predict(fit, data[20L, ], 10, method = "bootstrap", replicates = 20), "far too sure"
  )
  expect_equal(answer$lower, predict(fit, data[20L, ], 10, method = "profile")$lower)
  expect_lt(answer$lower, 0.9)
})

test_that("times on a bounded support stay within it", {
  fit <- fitdist(ten / 16, baseline(survival = ~ (1 - x^a)^b, support = c(0, 1)))
  for (method in c("wald", "profile")) {
    expect_lte(predict(fit, 0.999, "quantile", method = method)$upper, 1)
    expect_identical(predict(fit, 0.5, "quantile", method = method, side = "lower")$upper, 1)
    expect_lte(predict(fit, 0.95, "residual_life", method = method)$upper, 0.05 + 1e-12)
  }
})

test_that("default intervals respect `lower` and `upper`", {
  bounds <- list(lower = c(shape = 2.3), upper = c(shape = 2.9))
  fit <- do.call(fitdist, c(list(ten, "weibull"), bounds))
  # The 1% life over a grid of the parameters that are allowed and that fit nearly as well.
  grid <- expand.grid(shape = seq(2.3, 2.9, by = 0.01), scale = seq(6, 15, by = 0.01))
  logliks <- rowSums(sapply(ten, stats::dweibull, grid$shape, grid$scale, log = TRUE))
  near <- grid[fit$loglik - logliks < stats::qchisq(0.95, 1) / 2, ]
  life <- predict(fit, 0.01, "quantile", method = "profile")
  expect_each_near(c(life$lower, life$upper), range(stats::qweibull(0.01, near$shape, near$scale)), 0.002)
  unbounded <- predict(fitdist(ten, "weibull"), 0.01, "quantile")
  expect_gt(predict(fit, 0.01, "quantile")$lower, 2 * unbounded$lower)
  many <- do.call(fitdist, c(list(rep(ten, 10L), "weibull"), bounds))
  expect_identical(attr(predict(many, 0.01, "quantile"), "method"), "profile")
  expect_equal(confint(fit)["shape", ], c(2.3, 2.9), ignore_attr = TRUE)
  expect_match(printed(predict(fit, 0.01, "quantile", method = "wald")), "know nothing of the fit's `lower`")
  expect_identical(attr(withr::with_seed(1, predict(fit, 5, draws = 5)), "method"), "bootstrap")

  width <- function(object, ...) with(predict(object, ..., 0.01, "quantile"), log(upper / lower))
  compared <- function(...) compare_fits(ten, c("weibull", "expw"), fix.arg = list(alpha = 1.2), ...)
  expect_lt(width(do.call(compared, bounds)), 0.7 * width(compared()))
  data <- data.frame(time = c(ten, 1.5 * ten), group = rep(0:1, each = 10L))
  free <- oddreg(time ~ group, data, "weibull")
  held <- update(free, lower = c(shape = 2.3), upper = c(shape = 2.9, group = 0.5))
  expect_equal(confint(held)[c("shape", "group"), 2L], c(shape = 2.9, group = 0.5))
  expect_lt(width(held, data[1L, ]), 0.7 * width(free, data[1L, ]))
})

test_that("an answer that starts below the first entry says so, and names `given`", {
  note <- "no case was seen before age 50.*`given`"
  ages <- 50:59
  table <- life_table(ages, c(4, 5, 5, 7, 8, 8, 10, 11, 13, 15), exposure = rep(1000, 10))
  for (data in list(lifetimes(50 + ten, entry = 50), table)) {
    fit <- fitdist(data, "gompertz")
    expect_match(printed(predict(fit, type = "mean")), note)
    expect_match(printed(predict(fit, 0.5, "quantile")), note)
    expect_message(mean(fit), note)
    expect_message(quantile(fit, 0.1), note)
    expect_no_match(printed(predict(fit, type = "mean", given = 50)), "no case was seen")
    expect_silent(median(fit, given = 50))
  }
})

test_that("a test with no failure bounds the mean life", {
  fit <- quiet_fit(lifetimes(1000, 0, count = 20), "exp")
  expect_equal(predict(fit, type = "mean", side = "lower", level = 0.9)$lower, 20000 / -log(0.1))
})

test_that("an answer that would not fit in memory is refused with its size", {
  rows <- data.frame(time = rep(ten, 100L), x = seq_len(1000L))
  fit <- oddreg(time ~ x, rows, "weibull")
  expect_error(predict(fit, rows, seq_len(1e6)), "1,000,000,000 rows")
  expect_error(standardise(fit, list(x = seq_len(1e6)), 1), "1,000,000,000 rows")
})
