# The profile, the choice of method and exact bounds for regressions, and how often their intervals cover.

test_that("a population's profile interval is the extremes around the likelihood's contour", {
  data <- data.frame(x = c(ten, 2 * ten[1:6]), status = c(rep(1, 13), 0, 0, 1), g = rep(0:1, c(10, 6)))
  fit <- oddreg(lifetimes(x, status) ~ g, data, "exp", "ph")
  rates <- function(p) p[[1L]] * exp(c(0, p[[2L]]))
  loglik <- function(p) sum(data$status * log(rates(p)[data$g + 1]) - rates(p)[data$g + 1] * data$x)
  contour <- lapply(seq(0, 2 * pi, length.out = 1000), function(angle) {
    along <- function(r) c(coef(fit)[[1L]] * exp(r * cos(angle)), coef(fit)[[2L]] + r * sin(angle))
    excess <- function(r) 2 * (fit$loglik - loglik(along(r))) - qchisq(0.95, 1)
    rates(along(uniroot(excess, c(0, 4), tol = 1e-10)$root))
  })
  check <- function(found, value) {
    expect_each_near(c(found$lower, found$upper), range(vapply(contour, value, 0)), 2e-4)
  }
  profiled <- function(...) standardise(fit, ..., method = "profile")
  shares <- c(10, 6) / 16
  check(profiled(at = 8), function(rates) sum(shares * exp(-8 * rates)))
  check(profiled(type = "mean"), function(rates) sum(shares / rates))
  check(profiled(at = 0.5, type = "quantile"), function(rates) {
    uniroot(function(t) sum(shares * exp(-t * rates)) - 0.5, c(0, 1e3), tol = 1e-10)$root
  })
  check(profiled(list(g = 0:1), 10, "rmst", "difference"), function(rates) diff(-expm1(-10 * rates) / rates))
  check(profiled(list(g = 0:1), 10, "cdf", "ratio"), function(rates) exp(diff(log(-expm1(-10 * rates)))))
  check(
    predict(fit, data.frame(g = 1), 0.9, "tail_mean", method = "profile"),
    function(rates) (1 + log(10)) / rates[2L]
  )
  link <- predict(fit, data.frame(g = 1), type = "link", method = "profile")
  expect_each_near(c(link$lower, link$upper), confint(fit, "g", method = "profile"), 1e-5)
})

test_that("along a dense curve, each profile interval is the one that its point has alone", {
  fit <- oddreg(Surv(time, status) ~ sex, lung_data(), "gamma")
  at <- seq(10, 900, length.out = 120)
  ends <- function(at) unlist(predict(fit, data.frame(sex = 2), at, "hazard", method = "profile")[4:5])
  some <- c(2L, 45L, 119L)
  expect_each_near(ends(at)[c(some, 120L + some)], c(t(vapply(at[some], ends, c(0, 0)))), 1e-6)
})

test_that("a quantile beyond those who fail has the lower end at which the survival's bound reaches it", {
  data <- data.frame(x = c(qweibull(ppoints(30), 2), rep(4, 20)), status = rep(1:0, c(30, 20)), g = 0:1)
  fit <- oddreg(lifetimes(x, status) ~ g, data, make_family("cure", "weibull"))
  found <- predict(fit, data.frame(g = 1), 0.65, "quantile", method = "profile")
  expect_identical(c(found$estimate, found$upper), c(Inf, Inf))
  expect_equal(
    predict(fit, data.frame(g = 1), found$lower, "cdf", method = "profile")$upper, 0.65, tolerance = 1e-4
  )
})

test_that("\"auto\" chooses for each row, and keeps to Wald's where the profile would mislead or be slow", {
  data <- data.frame(x = qweibull(ppoints(100), 1.05), z = sin(1:100))
  fit <- oddreg(x ~ z, data, "go", "ph")
  rows <- data.frame(z = c(0, 0.5))
  expect_identical(attr(predict(fit, rows, 0.5), "method"), "wald")
  expect_identical(predict(fit, rows, 200), predict(fit, rows, 200, method = "profile"))
  robust <- predict(update(fit, robust = TRUE), rows, 200)
  expect_match(printed(robust), "by Wald's method.*rough.*bootstrap")
  expect_warning(
    predict(update(fit, robust = TRUE), rows, 1, method = "profile"), "take no account of `robust`"
  )
  many <- predict(fit, data.frame(z = seq(-1, 1, length.out = 2000)), 200)
  expect_match(printed(many), "by Wald's method.*rough.*slow")
})

test_that("with no failure and a known slope, the bound is exact", {
  test <- data.frame(hours = c(500, 500, 800, 1000), stress = c(1, 1, 2, 3), slope = -0.7)
  fit <- expect_silent(
    oddreg(lifetimes(hours, 0) ~ offset(slope * stress), test, "weibull", fix.arg = list(shape = 2))
  )
  expect_output(print(fit), "Nothing has failed")
  scale <- sqrt(sum((test$hours * exp(0.7 * test$stress))^2) / -log(0.1))
  use <- data.frame(stress = 0.5, slope = -0.7)
  found <- predict(fit, use, 0.1, "quantile", level = 0.9, side = "lower")
  expect_equal(
    unlist(found[3:5]), c(estimate = Inf, lower = qweibull(0.1, 2, scale * exp(-0.35)), upper = Inf)
  )
  expect_equal(confint(fit, level = 0.9)[[1L]], scale)
  held <- quiet_regression(
    lifetimes(hours, 0) ~ stress, test, "weibull", fix.arg = list(shape = 2, stress = -0.7)
  )
  expect_equal(predict(held, use, 0.1, "quantile", level = 0.9, side = "lower")$lower, found$lower)
  expect_equal(
    standardise(fit, at = 100, level = 0.9)$lower, mean(exp(-(100 * exp(0.7 * test$stress) / scale)^2))
  )
  expect_identical(forecast_failures(fit, 100)$estimate, 0)
  expect_match(printed(fit), "Nothing has failed")
  expect_refusal(plot(fit), "nothing to plot")
  expect_refusal(oddreg(lifetimes(hours, 0) ~ stress, test, "exp"), "no observed failure.*offset")
  twenty <- quiet_fit(lifetimes(1000, 0, count = 20), "exp")
  expect_equal(predict(twenty, type = "mean", side = "lower", level = 0.9)$lower, 20000 / -log(0.1))
})

test_that("`given` may name a column, for one age to each row", {
  fit <- oddreg(Surv(time, status) ~ sex, lung_data(), "weibull")
  rows <- data.frame(sex = c(1, 2, 2, 1), days = c(100, 100, 300, NA))
  found <- predict(fit, rows, c(200, 500), given = "days")
  expect_identical(found$given, rep(rows$days, each = 2L))
  for (i in 1:3) {
    expect_equal(
      found[found$row == i, 2:5], predict(fit, rows[i, ], c(200, 500), given = rows$days[i])[-1L],
      ignore_attr = TRUE
    )
  }
  expect_identical(found$estimate[7:8], c(NA_real_, NA_real_))
  for (type in c("survival", "rmst")) {
    each <- predict(fit, rows[1:3, ], 500, type, given = "days")$estimate
    expect_equal(
      standardise(fit, at = 500, type = type, newdata = rows[1:3, ], given = "days")$estimate, mean(each)
    )
  }
  expect_refusal(predict(fit, rows, 1, given = "age"), "name of a column")
})

test_that("a regression's intervals cover at their level", {
  withr::local_seed(1)
  data <- data.frame(rx = 0:1, z = qnorm(ppoints(80)))
  scales <- function(rx) exp(1 + 0.5 * rx + 0.4 * data$z)
  area <- function(rx) mean(scales(rx) * gamma(1 + 1 / 1.5) * pgamma((4 / scales(rx))^1.5, 1 / 1.5))
  truths <- c(qweibull(0.1, 1.5, exp(1.9)), area(1) - area(0))
  trials <- 400
  covers <- replicate(trials, {
    lives <- rweibull(80, 1.5, scales(data$rx))
    ends <- runif(80, 0, 12)
    fit <- oddreg(lifetimes(pmin(lives, ends), lives < ends) ~ rx + z, data, "weibull")
    vapply(c("wald", "profile"), function(method) {
      found <- rbind(
        predict(fit, data.frame(rx = 1, z = 1), 0.1, "quantile", 0.9, method = method)[c("lower", "upper")],
        standardise(fit, list(rx = 0:1), 4, "rmst", "difference", 0.9, method = method)[c("lower", "upper")]
      )
      found$lower < truths & truths < found$upper
    }, c(NA, NA))
  })
  # Three standard errors of a rate of 0.9.
  expect_lt(max(abs(apply(covers, 1:2, mean) - 0.9)), 3 * sqrt(0.09 / trials))
})
