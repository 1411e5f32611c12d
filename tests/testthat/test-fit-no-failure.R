ages <- c(400, 650, 800, 1200, 1500)
running <- data.frame(time = ages, status = 0)

test_that("with the shape held and no failure, the bound on the scale is exact", {
  fit <- expect_silent(fitdist(running, "weibull", fix.arg = list(shape = 2)))
  for (shown in list(fit, summary(fit))) {
    text <- paste(capture.output(print(shown)), collapse = " ")
    expect_match(text, "at least 1280.56")
    expect_match(text, format(1280.56 * gamma(1.5), digits = 6L))
    expect_no_match(text, "e[+-]300")
  }
  scale <- sqrt(sum(ages^2) / -log(0.05))
  for (side in c("both", "lower")) {
    expect_equal(confint(fit, side = side), cbind(`5 %` = c(scale = scale), `100 %` = Inf))
  }
  expect_equal(c(confint(fit, side = "upper")), c(0, Inf))
  expect_equal(
    unlist(predict(fit, 0.1, "quantile", side = "lower")),
    c(at = 0.1, estimate = Inf, lower = qweibull(0.1, 2, scale), upper = Inf)
  )
  expect_equal(unlist(predict(fit, 500)[-1L]), c(estimate = 1, lower = exp(-(500 / scale)^2), upper = 1))
  expect_equal(predict(fit, type = "mean")$lower, scale * gamma(1.5))
  expect_match(printed(fit), "Nothing has failed")
  expect_refusal(profile(fit), "confint")
})

test_that("other scales and rates are bounded likewise, with counts and late entry", {
  fit <- quiet_fit(cbind(running, entry = 100), "exp", weights = 1:5)
  expect_equal(confint(fit, level = 0.9)[1L, ], c(`0 %` = 0, `90 %` = -log(0.1) / sum(1:5 * (ages - 100))))
  bound <- confint(quiet_fit(running, "lnorm", fix.arg = list(sdlog = 0.5)))[[1L]]
  expect_equal(prod(plnorm(ages, bound, 0.5, lower.tail = FALSE)), 0.05)
  expect_refusal(fitdist(running, "weibull"), "no observed failure")
  expect_refusal(fitdist(running, "weibull", fix.arg = list(scale = 500)), "Hold the shape")
})

test_that("a clean record bounds the forecast", {
  # As much exposure again: for many units the count is geometric, and above k with probability 2^-(k + 1).
  fit <- quiet_fit(lifetimes(10, status = 0, count = 1e4), "exp")
  expect_equal(unlist(forecast_failures(fit, 10)), c(horizon = 10, estimate = 0, lower = 0, upper = 5))
})

test_that("a file in which every status is F, which read.csv() takes for FALSE, has the cause named", {
  file <- utils::read.csv(text = "hours,status\n5,F\n9,F\n14,F")
  expect_warning(fitdist(file, "exp"), "taken that for FALSE")
  expect_refusal(fitdist(file, "weibull"), "taken that for FALSE")
})
