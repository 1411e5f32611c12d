# A regression's curve earns the cautions that a fit's does.

# Two copies of `x`, of which the second is `ratio` times the first.
two_arms <- function(x, ratio) data.frame(time = c(x, ratio * x), arm = rep(0:1, each = length(x)))

test_that("a component on a few close residual times is a caution, and two real groups are not", {
  family <- make_mixture("lnorm", "lnorm")
  spread <- qlnorm(ppoints(60), 0, 1)
  cluster <- two_arms(c(spread, 2.001, 2.002, 2.003, 2.004), 3)
  start <- list(meanlog1 = 0, sdlog1 = 1, meanlog2 = log(2.0025), sdlog2 = 1e-3, weight1 = 0.9)
  by_effect <- oddreg(time ~ arm, cluster, family, start = start, fix.arg = list(arm = log(3)))
  expect_match(printed(by_effect), "Caution \\(narrow_component\\): Component 2")
  moved <- list(`meanlog1(arm)` = log(3), `meanlog2(arm)` = log(3))
  on <- list(meanlog1 = ~ arm, meanlog2 = ~ arm)
  by_parameter <- oddreg(time ~ 1, cluster, family, on = on, start = start, fix.arg = moved)
  expect_true("narrow_component" %in% by_parameter$cautions)
  groups <- two_arms(c(qlnorm(ppoints(40), 0, 0.5), qlnorm(ppoints(30), 2, 0.05)), 3)
  expect_false("narrow_component" %in% oddreg(time ~ arm, groups, family)$cautions)
})

test_that("a spurious maximum that pins an effect is not reported in silence", {
  skip_if_not_installed("survival")
  skip_if_not_installed("MASS")
  formula <- Surv(time, status == 1) ~ ulcer
  start <- list(shape1 = 130, scale1 = 868, shape2 = 1.2, scale2 = 15000, weight1 = 0.02, ulcer = -1.424)
  expect_warning(
    fit <- oddreg(formula, MASS::Melanoma, make_mixture("weibull", "weibull"), start = start), "by chance"
  )
  expect_lt(fit$sd[["ulcer"]], oddreg(formula, MASS::Melanoma, "weibull")$sd[["ulcer"]] / 10)
  expect_true("narrow_component" %in% fit$cautions)
})

test_that("a rival optimum is a caution as it is without covariates", {
  family <- make_family("gamma_zb", "llogis")
  ozone <- as.numeric(stats::na.omit(airquality$Ozone))
  # With the effect held at the true ratio, the two arms are one sample twice over.
  twice <- quiet_fit(rep(ozone, 2L), family)
  arms <- quiet_regression(time ~ arm, two_arms(ozone, 1), family, fix.arg = list(arm = 0))
  expect_true("rival_optimum" %in% twice$cautions)
  expect_match(printed(arms), "Caution \\(rival_optimum\\).*a typical case")
})

test_that("a covariate far from 0 is blamed by name, and an intercept that runs off is not", {
  skip_if_not_installed("survival")
  lung <- survival::lung
  far <- Surv(time, status) ~ I(age + 3e4)
  expect_warning(oddreg(far, lung, "weibull", lower = c(scale = 1)), "far from 0 in `I\\(age")
  # The least of ever more lognormals tends to the Weibull.
  expect_warning(
    fit <- oddreg(Surv(time, status) ~ age + sex, lung, "lnorm", "ph", intercept = TRUE), "keeps improving"
  )
  expect_false("far_origin" %in% fit$cautions)
  weibull <- survival::survreg(Surv(time, status) ~ age + sex, lung)
  expect_equal(fit$loglik, weibull$loglik[2L], tolerance = 1e-5)
})
