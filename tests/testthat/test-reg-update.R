# What a regression keeps of its surroundings, and fitting it again.

test_that("update() and predict() use the fit's own arguments and constants after a loop", {
  lung <- lung_data()
  fits <- list()
  for (i in 1:2) {
    family <- c("weibull", "llogis")[i]
    model <- c("ph", "po")[i]
    old <- c(55, 70)[i]
    formula <- c(Surv(time, status) ~ I(age > old), time ~ age)[[i]]
    fits[[i]] <- oddreg(formula, lung, family, model, subset = sex == i, fix.arg = list(shape = i))
  }
  by_hand <- function(formula) oddreg(formula, lung[lung$sex == 1, ], "exp", "ph")
  expect_equal(update(fits[[1L]])[c("estimate", "model")], fits[[1L]][c("estimate", "model")])
  expect_no_condition(larger <- update(fits[[1L]], . ~ . + ph.ecog))
  expect_equal(larger$loglik, by_hand(Surv(time, status) ~ I(age > 55) + ph.ecog)$loglik)
  row <- data.frame(age = 60)
  expected <- predict(by_hand(Surv(time, status) ~ I(age > 55)), row, 100)
  expect_equal(predict(fits[[1L]], row, 100), expected, tolerance = 1e-6)
  # What is written in the call of update() has its present meaning.
  expect_equal(nobs(update(fits[[1L]], subset = sex == i)), sum(lung$sex == 2))
  expect_identical(update(fits[[1L]], distr = family)$distname, "llogis")
})

test_that("update() keeps to the fit's rows if the data have changed, and says so", {
  lung <- lung_data()
  d <- lung[lung$sex == 1, ]
  fit <- oddreg(Surv(time, status) ~ age, d, "weibull", weights = ph.ecog + 1, cluster = inst)
  expected <- oddreg(Surv(time, status) ~ age, d, "exp", weights = ph.ecog + 1, cluster = inst)
  d$new <- d$age^2
  expect_no_condition(update(fit, . ~ . + new))
  d <- lung[lung$sex == 2, ]
  expect_message(smaller <- update(fit, distr = "exp"), "its own rows")
  expect_equal(vcov(smaller), vcov(expected))
  expect_equal(nobs(update(fit, data = d)), sum(d$ph.ecog + 1))
  expect_warning(update(fit, . ~ . + ph.ecog), "new rows are used")
})

test_that("a regression that is made in a function saves none of its other variables", {
  lung <- lung_data()
  make <- function(rows) {
    large <- numeric(1e6)
    rows$unused <- matrix(0, nrow(rows), 4000L)
    decade <- 10
    in_decades <- function(age) age / decade
    list(
      oddreg(survival::Surv(time, status) ~ in_decades(age), rows, "weibull", on = list(shape = ~ sex)),
      compare_regressions(time ~ age, rows, c("exp", "weibull"), "aft", on = list(shape = ~ sex)),
      do.call(oddreg, list(time ~ age, quote(rows), "weibull", on = list(shape = ~ sex))),
      update(oddreg(time ~ age, rows, "exp"), . ~ . + sex),
      oddreg(life_table(age, status, at_risk = 2, width = 1) ~ sex, rows, "exp")
    )
  }
  environment(make) <- globalenv()
  saved <- serialize(make(lung), NULL)
  expect_lt(length(saved), 1e6)
  fits <- unserialize(saved)
  expected <- oddreg(Surv(time, status) ~ age, lung, "weibull", on = list(shape = ~ sex))
  expect_equal(predict(fits[[1L]], lung[1:2, ], 99), predict(expected, lung[1:2, ], 99), tolerance = 1e-6)
  expect_equal(update(fits[[1L]], distr = "llogis")$loglik, update(expected, distr = "llogis")$loglik)
  expect_equal(coef(update(fits[[5L]])), coef(fits[[5L]]))
  expect_error(update(fits[[1L]], . ~ . + ph.ecog), "holds no `ph.ecog`.*Give `data`")
})

test_that("step() finds the variables of the function that calls it", {
  lung <- lung_data()
  choose <- function(rows) {
    score <- rows$ph.ecog
    stats::step(oddreg(Surv(time, status) ~ age, rows, "weibull"), ~ age + sex + score, trace = 0)
  }
  expected <- tight_survreg(Surv(time, status) ~ sex + ph.ecog, lung)
  expect_equal(choose(lung)$loglik, expected$loglik[2L])
})

test_that("the arguments that are looked for in `data` may come through another function's dots", {
  data <- transform(two_modes, life = seen_as("right"), count = 1 + x)
  passing <- function(fitter, ...) fitter(life ~ x, data, "weibull", ...)
  direct <- oddreg(life ~ x, data, "weibull", weights = count, subset = age > 55, background = age / 1e4)
  passed <- passing(oddreg, weights = count, subset = age > 55, background = age / 1e4)
  expect_identical(coef(passed), coef(direct))
  expect_equal(coef(update(passed, distr = "exp")), coef(update(direct, distr = "exp")))
  fits <- passing(compare_regressions, weights = count, subset = age > 55, background = age / 1e4)
  expect_equal(fits$loglik, direct$loglik)
})
