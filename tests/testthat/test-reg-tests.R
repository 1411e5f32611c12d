test_that("anova, drop1 and step agree with survreg's", {
  lung <- lung_data()
  formula <- Surv(time, status) ~ age + group * ph.ecog + poly(inst, 2)
  fit <- oddreg(formula, lung, "weibull")
  peer <- do.call(survival::survreg, list(formula, lung))
  peer$call[[1L]] <- quote(survival::survreg)
  expect_equal(anova(fit)$statistic, anova(peer)$Deviance[-1L], tolerance = 1e-6)
  expect_equal(anova(fit)$df, anova(peer)$Df[-1L])
  expect_equal(as.matrix(drop1(fit)), as.matrix(drop1(peer, test = "Chisq")), tolerance = 1e-6)
  expect_equal(
    formula(stats::step(fit, trace = 0)), formula(stats::step(peer, trace = 0)), ignore_attr = TRUE
  )
  forward <- stats::step(update(fit, . ~ 1), ~ age + group + ph.ecog, trace = 0)
  expect_setequal(labels(terms(forward)), c("group", "ph.ecog"))
  expect_equal(c(AIC(fit), BIC(fit)), c(AIC(peer), AIC(peer, k = log(nrow(lung)))))
})

test_that("nesting looks at the family, the effect and the columns", {
  lung <- lung_data()
  fit <- function(right, ...) oddreg(update(Surv(time, status) ~ 1, right), lung, ...)
  small <- fit(~ sex, "exp")
  large <- fit(~ group + poly(age, 2), "weibull", on = list(shape = ~ sex))
  test <- anova(large, small)
  expect_equal(test$statistic, 2 * (large$loglik - small$loglik))
  expect_equal(test$df, 4L)
  plain <- fitdist(Surv(lung$time, lung$status), "weibull")
  expect_equal(anova(plain, large)$df, 4L)
  expect_equal(anova(fit(~ offset(sex / 2), "weibull"), fit(~ sex, "weibull"))$df, 1L)
  expect_true(anova(fit(~ sex, "exp", "ph"), fit(~ sex, "go", "ph"))$boundary)
  expect_refusal(anova(fit(~ ph.ecog, "weibull"), large), "not nested")
  expect_refusal(anova(fit(~ sex, "weibull", "po"), large), "not nested")
  expect_refusal(anova(fit(~ sex, "lnorm"), large), "not nested")
  # The lognormal is not closed under PH, so these have different origins.
  expect_refusal(anova(fit(~ sex, "lnorm", "ph"), fit(~ group + age, "lnorm", "ph")), "not nested")
  expect_refusal(
    anova(update(small, data = lung[-1L, ], formula. = formula(small), distr = "exp"), large), "same rows"
  )
})

test_that("profile intervals end where the likelihood-ratio test rejects", {
  fit <- oddreg(Surv(time, status) ~ age + sex, lung_data(), "weibull", "po")
  for (end in confint(fit, "sex", method = "profile")) {
    expect_equal(
      2 * (fit$loglik - update(fit, fix.arg = list(sex = end))$loglik), stats::qchisq(0.95, 1),
      tolerance = 1e-4
    )
  }
  expect_equal(confint(fit)["sex", ], stats::confint.default(fit)["sex", ])
  expect_equal(unname(summary(fit)$coefficients["sex", c("lower", "upper")]), exp(c(confint(fit, "sex"))))
  expect_equal(wald_test(fit, c(sex = 0))$p_value, summary(fit)$coefficients["sex", "p_value"])
  expect_s3_class(profile(fit, "age"), "oddprofile")
})

test_that("the bootstrap's errors are near the fit's", {
  fit <- oddreg(Surv(time, status) ~ age + sex, lung_data(), "weibull")
  for (type in c("parametric", "resample")) {
    boot <- withr::with_seed(1, bootstrap_fit(fit, 300, type))
    expect_each_near(boot$sd[c("age", "sex")], fit$sd[c("age", "sex")], 0.2)
  }
  expect_equal(c(confint(boot, fun = function(p) p[["sex"]])), unname(boot$intervals["sex", ]))
})

test_that("a comparison ranks the single fits, and its average is their mixture", {
  lung <- lung_data()
  formula <- Surv(time, status) ~ age + sex
  fits <- compare_regressions(formula, lung, c("weibull", "llogis", "gamma"), c("aft", "ph"))
  expect_identical(nrow(fits), 6L)
  expect_false(is.unsorted(fits$aic))
  expect_equal(
    fits$aic, unname(mapply(function(...) AIC(oddreg(formula, lung, ...)), fits$family, fits$model))
  )
  expect_equal(coef(update(best_fit(fits))), coef(best_fit(fits)))
  expect_match(printed(fits), "Recommended")

  new <- data.frame(age = c(50, NA, 70, 50), sex = 2)
  average <- predict(fits, new, c(100, 500))
  weights <- attr(average, "weights")
  each <- vapply(fits$fit[names(weights)], function(fit) predict(fit, new, c(100, 500))$estimate, numeric(8L))
  expect_equal(average$estimate, drop(each %*% weights))
  expect_equal(predict(fits, new, c(100, 500), interval = FALSE)$estimate, average$estimate)
  single <- predict(best_fit(fits), new, c(100, 500))
  expect_each_near((average$upper - average$lower)[-(3:4)], (single$upper - single$lower)[-(3:4)], 0.25)
  gain <- function(fit) standardise(fit, list(sex = 1:2), 500, "rmst", "difference")
  gains <- do.call(rbind, lapply(fits$fit[names(weights)], gain))
  expect_equal(gain(fits)$estimate, sum(weights * gains$estimate))
  expect_equal(gain(fits)$upper, sum(weights * gains$upper), tolerance = 0.03)
  expect_identical(standardise(fits, at = c(0, Inf))$lower, c(1, 0))
  expect_equal(quantile(distribution(fits, new[3L, ]), 1 - average$estimate[5L]), 100)
})

test_that("each family of a comparison gets the arguments that it has", {
  lung <- lung_data()
  fits <- compare_regressions(
    time ~ age, lung, c("weibull", "lnorm"), on = list(shape = ~ sex), fix.arg = list(sdlog = 1)
  )
  expect_named(coef(fits$fit$weibull), c("shape", "scale", "age", "shape(sex)"))
  expect_named(coef(update(fits$fit$lnorm)), c("meanlog", "age"))
  expect_refusal(compare_regressions(time ~ age, lung, "weibull", on = list(rate = ~ sex)), "no family has")
})

test_that("broom's tidiers give the fit's numbers", {
  skip_if_not_installed("broom")
  lung <- lung_data()
  fit <- oddreg(Surv(time, status) ~ age + group, lung, "weibull")
  peer <- tight_survreg(Surv(time, status) ~ age + group, lung)
  expect_equal(
    broom::tidy(fit, conf.int = TRUE)[3:4, ], broom::tidy(peer, conf.int = TRUE)[2:3, ], tolerance = 1e-5,
    ignore_attr = TRUE
  )
  expect_equal(broom::tidy(fit, exponentiate = TRUE)$estimate, unname(c(coef(fit)[1:2], exp(coef(fit)[3:4]))))
  expect_equal(broom::glance(fit)$AIC, AIC(peer))
  medians <- unname(stats::predict(peer, type = "quantile", p = 0.5))
  expect_each_near(broom::augment(fit)$.fitted, medians, 1e-6)
  expect_each_near(broom::augment(fit, newdata = lung[1:3, ])$.fitted, medians[1:3], 1e-6)
  expect_equal(broom::augment(fit, lung)$.resid, unname(residuals(fit)))
})

test_that("emmeans gives survreg's contrasts, and the means of a parameter", {
  skip_if_not_installed("emmeans")
  skip_if_not_installed("survival")
  veteran <- survival::veteran
  formula <- Surv(time, status) ~ log(karno) + celltype * factor(trt)
  contrasts <- function(model) {
    as.data.frame(
      graphics::pairs(emmeans::emmeans(model, ~ celltype | trt, weights = "cells"), type = "response")
    )
  }
  ours <- contrasts(oddreg(formula, veteran, "weibull"))
  expect_equal(
    ours[c("ratio", "SE")], contrasts(survival::survreg(formula, veteran))[c("ratio", "SE")],
    tolerance = 1e-5, ignore_attr = TRUE
  )

  fit <- oddreg(Surv(time, status) ~ karno, veteran, "weibull", on = list(shape = ~ celltype))
  shapes <- as.data.frame(emmeans::emmeans(fit, "celltype", parameter = "shape", type = "response"))
  by_hand <- function(b) unname(b[["shape"]] * exp(c(0, b[4:6])))
  expect_equal(shapes$shape, by_hand(coef(fit)))
  expect_equal(shapes$SE, error_by_hand(by_hand, fit), tolerance = 1e-6)

  gap <- oddreg(formula, veteran, "weibull", subset = celltype != "large" | trt == 1)
  expect_identical(which(is.na(as.data.frame(emmeans::emmeans(gap, ~ celltype * trt))$emmean)), 8L)
})
