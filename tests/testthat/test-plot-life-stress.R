skip_if_not_installed("survival")

test_that("the percentiles are survreg's, against the stress in its own unit, as far as the use level", {
  motors <- survival::imotor
  formula <- survival::Surv(time, status) ~ I(11604.5 / (temp + 273.15))
  shown <- unseen(expect_silent(
    plot(oddreg(formula, motors, "weibull"), "life_stress", newdata = data.frame(temp = 130), level = NULL)
  ))$life_stress
  expect_identical(range(shown$fitted$x), c(130, 220))
  stresses <- data.frame(temp = unique(shown$fitted$x))
  peer <- predict(survival::survreg(formula, motors), stresses, "quantile", p = c(0.1, 0.5, 0.9))
  expect_equal(shown$fitted$y, c(peer), tolerance = 1e-6)
  expect_equal(shown$empirical[c("x", "y")], motors[c("temp", "time")], ignore_attr = TRUE)
  expect_identical(shown$empirical$status, c("Suspension", "Failure")[motors$status + 1L])
})

test_that("the band and the key's B10 life are predict()'s, on a log axis", {
  fit <- eight_level_fit()
  use <- data.frame(volts = c(70, 60))
  words <- drawn_words({
    curves <- plot(fit, "life_stress", level = 0.9, newdata = use)$life_stress$fitted
    expect_true(graphics::par("ylog"))
  })
  curve <- curves[curves$p == 0.1, ]
  exact <- predict(fit, data.frame(volts = curve$x), 0.1, "quantile", level = 0.9)
  expect_equal(curve[c("y", "lower", "upper")], exact[c("estimate", "lower", "upper")], ignore_attr = TRUE)
  life <- signif(unlist(curve[curve$x == 70, c("y", "lower", "upper")]), 3L)
  expect_words(words, "90% confidence band", sprintf("70 B10 = %d (%d to %d)", life[1], life[2], life[3]))
})

test_that("other covariates are held where the plot says, and units elsewhere are told apart", {
  test <- survival::capacitor
  fit <- oddreg(lifetimes(time, status) ~ temperature + log(voltage), test, "weibull")
  for (use in list(NULL, data.frame(voltage = 150, temperature = 180))) {
    held <- if (is.null(use)) 170 else 180
    words <- drawn_words(shown <- plot(fit, "life_stress", "voltage", NULL, newdata = use)$life_stress)
    expect_words(words, paste("curves at temperature =", held), "Failure, other temperature")
    expect_identical(shown$empirical$at_held, test$temperature == held)
    curve <- shown$fitted[shown$fitted$p == 0.5, ]
    rows <- data.frame(voltage = curve$x, temperature = held)
    expect_equal(curve$y, predict(fit, rows, 0.5, "quantile", interval = FALSE)$estimate)
  }
  unseen({
    expect_identical(range(plot(fit, "life_stress", level = NULL)$life_stress$fitted$x), c(170, 180))
    rows <- data.frame(voltage = 150, temperature = 1:2)
    expect_refusal(plot(fit, "life_stress", "voltage", newdata = rows), "differ in `temperature`")
  })
})

test_that("a step-stress test has curves for constant stress, and no points", {
  words <- drawn_words(shown <- plot(step_stress_fit(), "life_stress", level = NULL)$life_stress)
  expect_null(shown$empirical)
  expect_words(words, "curves for constant stress; no points", "33 failures, 7 suspensions")
})

test_that("a stress must be a number that the formula takes as one, and \"l\" keeps its meaning", {
  fit <- eight_level_fit()
  by_level <- oddreg(lifetimes(hours, failed) ~ factor(volts), eight_levels(), "exp")
  unseen({
    expect_refusal(plot(by_level, "life_stress"), "needs a numeric covariate")
    expect_refusal(plot(fit, "life_stress", by = "temp"), "`by` must be the name of one numeric stress")
    expect_refusal(plot(fit, "life_stress", xlim = c(0, 200)), "Narrow `xlim`")
    expect_named(plot(fit, c("l", "li")), c("log_cumhaz", "life_stress"))
  })
})
