# A formula means in the fit what it says, and means the same on new rows.

test_that("a term that draws constants from the data keeps them for new rows", {
  lung <- lung_data()
  rows <- data.frame(age = c(70, 75))
  expected <- stats::predict(tight_survreg(Surv(time, status) ~ age, lung), rows, "quantile", p = 0.5)
  terms <- c(
    "as.numeric(scale(age))", "base::scale(age)", "scale(age)[, 1]", "poly(age, 2)[, 1]",
    "I(scale(age / max(age)) + 1)", "I(age - weighted.mean(age, sex))"
  )
  for (term in terms) {
    fit <- oddreg(stats::reformulate(term, "Surv(time, status)"), lung, "weibull")
    medians <- predict(fit, cbind(rows, sex = 1), 0.5, "quantile")$estimate
    expect_equal(medians, unname(expected), tolerance = 1e-6, label = term)
  }
})

test_that("a term that needs all the fitted rows gets them", {
  lung <- lung_data()
  many <- lung[rep(seq_len(nrow(lung)), 6L), ]
  for (term in c("cut(age, 3)", "as.numeric(factor(inst))", "factor(ph.ecog, labels = letters[1:4])")) {
    for (data in list(lung, many)) {
      fit <- quiet_regression(stats::reformulate(term, "Surv(time, status)"), data, "exp")
      expect_equal(predict(fit, lung[c(3L, 9L), ], 0.5, "quantile", interval = FALSE)$estimate,
                   unname(fitted(fit)[c(3L, 9L)]))
    }
  }
})

test_that("a term whose value depends on the other rows is refused for new ones", {
  lung <- lung_data()
  standard <- function(x) (x - mean(x)) / stats::sd(x)
  for (term in c("standard(age)", "rank(age)", "cumsum(age)", "ave(age, inst)")) {
    fit <- oddreg(stats::reformulate(c(term, "sex"), "Surv(time, status)"), lung, "exp")
    expect_error(predict(fit, data.frame(age = 90:91, sex = 1, inst = 1), 100), "depends on the other rows")
    # Setting another covariate leaves the term as it was.
    lung$made <- eval(str2lang(term), lung)
    by_hand <- oddreg(Surv(time, status) ~ made + sex, lung, "exp")
    expect_equal(standardise(fit, list(sex = 1:2), 100), standardise(by_hand, list(sex = 1:2), 100))
  }
})

test_that("covariates that are taken straight from a data frame cannot be set", {
  d <- lung_data()
  for (data in list(NULL, d)) {
    for (formula in c(d$time ~ d$group, d$time ~ d[["group"]], d$time ~ with(d, group))) {
      fit <- oddreg(formula, data, "exp")
      expect_error(standardise(fit, list(group = levels(d$group)), 100), "straight from `d`")
      expect_error(predict(fit, data.frame(group = "male"), 100), "straight from `d`")
    }
  }
})

test_that("terms() has the constants of each basis, as survreg's has", {
  lung <- lung_data()
  formula <- Surv(time, status) ~ poly(age, 2) + group
  fit <- oddreg(formula, lung, "weibull", on = list(shape = ~ scale(age)))
  theirs <- stats::terms(tight_survreg(formula, lung))
  for (name in c("predvars", "dataClasses")) expect_equal(attr(stats::terms(fit), name), attr(theirs, name))
  expect_equal(attr(fit$predictors[[2L]]$terms, "predvars")[[3L]]$center, mean(lung$age))
})

test_that("a covariate that is made of the outcome is refused", {
  lung <- lung_data()
  lung$life <- Surv(lung$time, lung$status)
  wrong <- c(
    Surv(time, status) ~ sex + sex:log(time), Surv(time / 365, status == 1) ~ status,
    Surv(age, age + time, status) ~ age + time, lifetimes(time, status) ~ I(time > 200), life ~ sqrt(time),
    lung$time ~ log(lung$time), time ~ offset(log(time))
  )
  for (formula in wrong) expect_error(oddreg(formula, lung, "exp"), "made of the outcome.*on = list")
  expect_error(oddreg(life ~ 1, lung, "weibull", on = list(shape = ~ time)), "made of the outcome")
  expect_error(compare_regressions(wrong[[1L]], lung), "made of the outcome")
  expect_error(oddreg(life ~ sex + bhazard(age), lung, "exp"), "background = rate")
  right <- c(
    Surv(age, age + time, status) ~ age, lifetimes(age + time, status, entry = age) ~ age,
    Surv(time, rep(1, length(age))) ~ age, life ~ . - time - status - group, lung$time ~ lung$age,
    life_table(age, status, exposure = time) ~ I(age > 60), I(time / age) ~ age
  )
  for (formula in right) expect_s3_class(oddreg(formula, lung, "exp"), "oddreg")
})

test_that("an open end of an interval is no missing value", {
  skip_if_not_installed("survival")
  d <- data.frame(left = c(1, 2, 2, 4, 4, 6, 8, 8, 8, 8), right = c(2, 4, 4, 6, 6, 8, NA, NA, NA, NA))
  expect_equal(coef(oddreg(cbind(left, right) ~ 1, d, "weibull"))[["scale"]], 8.21, tolerance = 1e-3)
  d <- cbind(rbind(d, c(NA, 3), c(NA, NA), c(5, 7)), x = c(rep(0:1, 6L), NA))
  fit <- oddreg(cbind(left, right) ~ x, d, "weibull", na.action = "na.exclude")
  expect_equal(fit$loglik, tight_survreg(Surv(left, right, type = "interval2") ~ x, d)$loglik[2L])
  expect_identical(unname(which(is.na(fitted(fit)))), 12:13)
  unknown <- data.frame(time = ten, status = c(NA, 0, rep(1, 8)))
  expect_equal(nobs(oddreg(cbind(time, status) ~ 1, unknown, "exp")), 9)
})

test_that("`subset` and outside variables go by the rows of a life table", {
  lt <- expand.grid(age = 60:69, sex = 0:1, year = 2019:2020)
  lt$D <- round(10 * 1.1^(lt$age - 60) * ifelse(lt$year == 2020, 1.2, 2)^lt$sex)
  recent <- lt[lt$year == 2020, ]
  expected <- stats::glm(cbind(D, 1000 - D) ~ age + sex, stats::binomial("cloglog"), recent)
  formula <- life_table(age, D, at_risk = 1000) ~ sex
  fits <- list(
    oddreg(formula, lt, "go", "ph", subset = lt$year == 2020),
    oddreg(formula, lt, "go", "ph", subset = year == 2020), oddreg(formula, lt, "go", "ph", subset = 21:40),
    oddreg(life_table(recent$age, recent$D, at_risk = 1000) ~ recent$sex, distr = "go", model = "ph")
  )
  for (fit in fits) expect_equal(coef(fit)[[3L]], coef(expected)[["sex"]], tolerance = 1e-6)
  expect_warning(oddreg(formula, lt, "go", subset = recent$age > 62), "20 values for 40 rows")
})

test_that("positions in messages are those of `data`", {
  d <- data.frame(t = c(ten, 4, 9), x = c(NA, 1:11), w = 1)
  with_value <- function(name, value) replace(d, name, list(replace(d[[name]], 11L, value)))
  fit_to <- function(data) oddreg(t ~ x, data, "weibull", subset = -(2:4), weights = w)
  for (data in list(with_value("t", -1), with_value("t", 0), with_value("t", Inf), with_value("w", -1))) {
    expect_error(fit_to(data), "position 11")
  }
  table <- data.frame(age = c(3, 1, -1), x = 1:3)
  expect_error(oddreg(life_table(age, 2, at_risk = 9, width = 1) ~ x, table, "exp"), "position 3")
})

test_that("AFT is refused where it would move an end of the support", {
  set.seed(1)
  d <- data.frame(y = stats::rbeta(40L, 2, 1), g = 0:1)
  power <- baseline(cdf = ~ x^a, support = c(0, 1))
  expect_error(oddreg(y ~ g, d, power), "outside the support.*`on`")
  pareto <- baseline(survival = ~ x^-a, support = c(1, Inf))
  expect_error(oddreg(1 / y ~ g, d, pareto), "outside the support.*`on`")
  fit <- oddreg(y ~ 1, d, power, on = list(a = ~ g))
  expect_equal(coef(fit)[["a"]], -1 / mean(log(d$y[d$g == 0])), tolerance = 1e-6)
  both <- compare_regressions(y ~ g, d, list(power), c("aft", "ph"))
  expect_identical(both$diagnosis[both$model == "aft"], "failed")
})
