# Questions that depend on an aliased coefficient have no answer.

# Arm c is the whole of site C, and no woman had it.
confounded_trial <- function() {
  trial <- data.frame(
    site = factor(rep(c("A", "B", "C"), each = 20L)), arm = factor(c(rep(c("a", "b"), 20L), rep("c", 20L))),
    sex = factor(c(rep(c("f", "f", "m", "m"), 10L), rep("m", 20L)))
  )
  trial$time <- withr::with_seed(1, stats::rweibull(60L, 1.5, 10))
  trial
}

expect_not_estimable <- function(code) {
  expect_warning(answer <- code, "cannot be estimated", class = "oddgompertz_estimability")
  answer
}

test_that("a contrast with an arm that is the whole of a site is NA", {
  trial <- confounded_trial()
  fit <- oddreg(time ~ site + arm, trial, "weibull")
  expect_match(printed(fit), "NA: `armc`. Their effects are inside those of `siteC`")
  for (object in list(fit, compare_regressions(time ~ site + arm, trial, c("weibull", "lnorm")))) {
    for (contrast in c("difference", "ratio")) {
      answer <- expect_not_estimable(standardise(object, list(arm = c("a", "c")), 5, contrast = contrast))
      expect_true(all(is.na(answer[c("estimate", "lower", "upper")])))
    }
  }
  draws <- expect_not_estimable(standardise(fit, list(arm = c("a", "c")), 5, draws = 2))
  expect_true(all(is.na(draws$estimate)))
})

test_that("what the same fit can estimate keeps its answer", {
  skip_if_not_installed("survival")
  trial <- confounded_trial()
  fit <- oddreg(time ~ site + arm, trial, "weibull")
  peer <- tight_survreg(Surv(time) ~ site + I(arm == "b"), trial)
  survival <- function(rows) mean(stats::pweibull(5, 1 / peer$scale, predict(peer, rows), lower.tail = FALSE))
  expect_equal(expect_silent(standardise(fit, at = 5))$estimate, survival(trial), tolerance = 1e-7)
  others <- trial[trial$site != "C", ]
  answer <- expect_not_estimable(
    standardise(fit, list(arm = c("a", "b", "c")), 5, contrast = "difference", newdata = others)
  )
  gain <- survival(transform(others, arm = "b")) - survival(transform(others, arm = "a"))
  expect_equal(answer$estimate, c(gain, NA), tolerance = 1e-6)
})

test_that("an empty cell is NA whatever the reference level, and the others stay the same", {
  trial <- confounded_trial()
  cells <- expand.grid(arm = c("a", "b", "c"), sex = c("f", "m"))
  answers <- lapply(c("a", "c"), function(first) {
    trial$arm <- stats::relevel(trial$arm, first)
    fit <- oddreg(time ~ arm * sex, trial, "weibull")
    expect_error(distribution(fit, cells[3L, ]), "cannot be estimated")
    expect_identical(which(is.na(expect_not_estimable(predict(fit, cells, type = "link"))$estimate)), 3L)
    expect_not_estimable(predict(fit, cells, 0.5, "quantile", method = "wald"))[TRUE]
  })
  expect_identical(which(is.na(answers[[1L]]$estimate)), 3L)
  expect_equal(answers[[1L]], answers[[2L]], tolerance = 1e-6)
})

test_that("so are rows that break a relation between numbers, in any formula", {
  trial <- transform(confounded_trial(), kg = 50 + seq_along(time), constant = 2)
  trial$g <- 1000 * trial$kg
  rows <- data.frame(kg = c(70, 70, 200), g = c(70000, 80000, 200000), constant = c(2, 2, 3))
  unknown <- function(...) is.na(expect_not_estimable(predict(oddreg(...), rows, 5))$estimate)
  expect_identical(unknown(time ~ kg + g, trial, "weibull"), c(FALSE, TRUE, FALSE))
  expect_identical(unknown(time ~ 1, trial, "weibull", on = list(shape = ~ kg + g)), c(FALSE, TRUE, FALSE))
  expect_identical(unknown(time ~ kg + constant, trial, "lnorm"), c(FALSE, FALSE, TRUE))
})

test_that("emmeans finds the same cells that cannot be estimated", {
  skip_if_not_installed("emmeans")
  fit <- oddreg(time ~ arm * sex, confounded_trial(), "weibull")
  expect_identical(which(is.na(summary(emmeans::emmeans(fit, ~ arm * sex))$emmean)), 3L)
  expect_warning(emmeans::emmeans(fit, ~ arm * sex, vcov. = diag(2)), "`vcov.`", class = "oddgompertz_unused")
})
