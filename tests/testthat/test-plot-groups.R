skip_if_not_installed("survival")

lung <- transform(survival::lung, dead = status == 2)

test_that("each group's mean curve is drawn against its Kaplan-Meier estimate", {
  fit <- oddreg(lifetimes(time, dead) ~ age + sex, lung, "weibull")
  peer <- survival::survreg(survival::Surv(time, dead) ~ age + sex, lung)
  shown <- unseen(expect_silent(expect_invisible(plot(fit))))
  expect_named(shown, c("survival", "probability", "residuals", "deviance"))
  for (sex in 1:2) {
    own <- function(frame) frame[frame$group == paste("sex =", sex), ]
    steps <- own(shown$survival$empirical)
    km <- survival::survfit(survival::Surv(time, dead) ~ 1, lung[lung$sex == sex, ])
    expect_equal(steps$y[findInterval(km$time, steps$x)], km$surv)
    curve <- own(shown$survival$fitted)
    scales <- predict(peer)[lung$sex == sex]
    mean_survival <- function(x) mean(stats::pweibull(x, 1 / peer$scale, scales, lower.tail = FALSE))
    expect_equal(curve$y, vapply(curve$x, mean_survival, 0), tolerance = 1e-6)
    expect_true(all(curve$lower <= curve$y & curve$y <= curve$upper))
  }
  coxsnell <- (lung$time / predict(peer))^(1 / peer$scale)
  expect_equal(shown$residuals$residual, sort(unique(coxsnell[lung$dead])), tolerance = 1e-5)
  expect_equal(shown$deviance$residual, unname(residuals(fit, "deviance")))
})

test_that("a group's band is that of standardise() at every point", {
  fit <- oddreg(lifetimes(time, dead) ~ age + sex, lung, "weibull")
  curve <- unseen(plot(fit, "survival", xlim = c(0, 20000)))$survival$fitted
  curve <- curve[curve$group == "sex = 2", ]
  exact <- standardise(fit, at = curve$x, newdata = lung[lung$sex == 2, ])
  expect_equal(curve[c("y", "lower", "upper")], exact[c("estimate", "lower", "upper")], ignore_attr = TRUE)
})

test_that("groups come from names, from values, from thirds or from the risk", {
  fit <- oddreg(lifetimes(time, dead) ~ age + wt.loss, lung, "exp", na.action = stats::na.exclude)
  groups <- function(...) unique(unseen(plot(fit, "hazard", level = NULL, ...))$hazard$fitted$group)
  expect_identical(groups(), c("low risk", "middle risk", "high risk"))
  expect_match(groups(by = "age"), "^age [0-9]+ to [0-9]+$")
  expect_identical(groups(by = c("m", "f")[lung$sex[!is.na(lung$wt.loss)]]), c("f", "m"))
  expect_refusal(groups(by = "sex"), "`by` must be names among")
  expect_refusal(groups(by = c("age", "wt.loss")), "makes 9 groups")
  expect_identical(nrow(unseen(plot(fit, "deviance"))$deviance), 214L)
})

test_that("with start-stop rows, a group's hazard is the mean over those at risk", {
  heart <- survival::heart
  fit <- oddreg(survival::Surv(start, stop, event) ~ transplant + age, heart, "exp", "ph")
  curve <- unseen(plot(fit, "hazard"))$hazard$fitted
  curve <- curve[curve$group == "transplant = 1", ]
  at <- which.min(abs(curve$x - 1200))
  there <- heart[heart$transplant == 1 & heart$start < 1190 & heart$stop > 1210, ]
  expect_equal(curve$y[at], mean(predict(fit, there, 1200, "hazard")$estimate))
})

test_that("a comparison of regressions draws its best fit", {
  fits <- compare_regressions(lifetimes(time, dead) ~ sex, lung, c("weibull", "exp"))
  expect_identical(unseen(plot(fits, "cdf")), unseen(plot(best_fit(fits), "cdf")))
})

test_that("a group with no failure has a level curve", {
  fit <- oddreg(lifetimes(time, dead) ~ age, lung, "weibull")
  panels <- c("survival", "hazard", "probability")
  steps <- unseen(expect_silent(plot(fit, panels, by = lung$dead)))$survival$empirical
  expect_identical(unique(steps$y[steps$group == "FALSE"]), 1)
})
