# Other packages' functions on a regression give what they do on survreg()'s.

skip_if_not_installed("survival")

# The same model from oddreg() and survreg().
both_fits <- function(formula, distr = "weibull", dist = distr) {
  veteran <- survival::veteran
  environment(formula) <- environment()
  list(
    ours = oddreg(formula, veteran, distr),
    peer = eval(bquote(survival::survreg(.(formula), veteran, dist = .(dist))))
  )
}

crossed <- survival::Surv(time, status) ~ karno * age + celltype

test_that("survey::regTermTest() tests the term that it is given", {
  skip_if_not_installed("survey")
  fits <- both_fits(crossed)
  for (term in list("age", "celltype", ~ karno + karno:age)) {
    found <- lapply(fits, function(fit) survey::regTermTest(fit, term, df = Inf)[c("chisq", "df", "p")])
    expect_equal(found$ours, found$peer, tolerance = 1e-5)
  }
  expect_identical(colnames(model.matrix(fits$ours)), colnames(model.matrix(fits$peer))[-1L])
  held <- oddreg(
    time ~ karno + age, survival::veteran, "weibull", on = list(shape = ~ age), fix.arg = list(karno = 0)
  )
  expect_equal(c(survey::regTermTest(held, "age")$Ftest), coef(held)[["age"]]^2 / vcov(held)["age", "age"])
  aliased <- oddreg(time ~ karno + age, survival::veteran, "weibull", intercept = TRUE)
  expect_error(survey::regTermTest(aliased, "age"))
})

test_that("car::Anova() gives survreg's tests of each type", {
  skip_if_not_installed("car")
  fits <- both_fits(crossed)
  for (type in 2:3) {
    for (statistic in c("LR", "Wald")) {
      tables <- lapply(fits, car::Anova, type = type, test.statistic = statistic)
      expect_equal(as.matrix(tables$ours), as.matrix(tables$peer)[labels(terms(crossed)), ], tolerance = 1e-5)
    }
  }
  robust <- oddreg(time ~ karno + I(2 * karno) + age, survival::veteran, "weibull", robust = TRUE)
  z <- unname(summary(robust)$coefficients[c("karno", "I(2 * karno)", "age"), "z"])
  expect_equal(car::Anova(robust)$Chisq, z^2)
  expect_refusal(car::Anova(fits$ours, type = 1), "`type`")
})

test_that("car::vif() gives survreg's factors", {
  skip_if_not_installed("car")
  for (fits in list(both_fits(crossed), both_fits(update(crossed, ~ karno + age), "lnorm", "lognormal"))) {
    expect_equal(car::vif(fits$ours), car::vif(fits$peer), tolerance = 1e-5)
  }
  expect_refusal(car::vif(oddreg(mpg ~ wt + I(2 * wt), mtcars, "weibull")), "no standard error")
  expect_refusal(car::vif(oddreg(mpg ~ wt, mtcars, "weibull")), "fewer than two terms")
})

test_that("emmeans gives survreg's times, with terms that depend on the data", {
  skip_if_not_installed("emmeans")
  formula <- survival::Surv(time, status) ~ poly(age, 2) + celltype + offset(log(karno))
  dists <- c(weibull = "weibull", exp = "exponential", lnorm = "lognormal", llogis = "loglogistic")
  for (distr in names(dists)) {
    means <- lapply(both_fits(formula, distr, dists[[distr]]), function(fit) {
      means <- emmeans::emmeans(fit, "celltype", at = list(age = 70), type = "response")
      as.matrix(as.data.frame(means)[c("response", "SE")])
    })
    expect_equal(means$ours, means$peer, tolerance = 1e-5)
  }
})

test_that("emmeans gives the medians of other families, and says where it has only ratios", {
  skip_if_not_installed("emmeans")
  cars <- transform(mtcars, am = factor(am))
  fit <- oddreg(mpg ~ am + poly(wt, 2), cars, "gamma", on = list(shape = ~ hp))
  means <- summary(emmeans::emmeans(fit, "am", type = "response"))
  typical <- data.frame(am = levels(cars$am), wt = mean(cars$wt), hp = mean(cars$hp))
  medians <- predict(fit, typical, 0.5, "quantile", method = "wald")
  expect_equal(as.list(means[c(2L, 5L, 6L)]), as.list(medians[-(1:2)]), tolerance = 1e-6, ignore_attr = TRUE)
  expect_match(printed(means), "Times are medians")
  hazards <- emmeans::emmeans(oddreg(mpg ~ am, cars, "weibull", "ph"), "am", type = "response")
  expect_match(printed(hazards), "hazard ratios to a case whose covariates are all 0")
})
