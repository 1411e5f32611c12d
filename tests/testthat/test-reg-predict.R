z <- stats::qnorm(0.975)

test_that("quantiles and their intervals are survreg's", {
  lung <- lung_data()
  formula <- Surv(time, status) ~ splines::ns(age, 2) + group
  new <- data.frame(age = c(50, 70), group = "female")
  peer <- stats::predict(
    tight_survreg(formula, lung), new, type = "uquantile", p = c(0.1, 0.5), se.fit = TRUE
  )
  for (model in c("aft", "ph")) {
    found <- predict(oddreg(formula, lung, "weibull", model), new, c(0.1, 0.5), "quantile")
    expect_named(found, c("row", "at", "estimate", "lower", "upper"))
    expect_identical(found$row, c(1L, 1L, 2L, 2L))
    expect_each_near(found$estimate, exp(c(t(peer$fit))), 1e-6)
    expect_each_near(found$upper, exp(c(t(peer$fit + z * peer$se.fit))), 1e-6)
  }
})

# The Weibull regression below, written out.
weibull_rows <- function(b, rows) {
  list(
    shape = b[["shape"]] * exp(b[["shape(sex)"]] * rows$sex),
    scale = b[["scale"]] * exp(b[["age"]] * rows$age)
  )
}

# Each type, from a survival function and a density.
by_definition <- function(type, at, survival, density, given = 0) {
  left <- function(t) survival(pmax(t, given)) / survival(given)
  area <- function(from, to) stats::integrate(Vectorize(left), from, to, rel.tol = 1e-12)$value
  switch(type,
    survival = left(at), cdf = 1 - left(at), cumhaz = -log(left(at)), density = density(at) / survival(given),
    hazard = density(at) / survival(at), residual_life = area(at, 2e4) / left(at),
    mean = given + area(given, 2e4),
    rmst = given + area(given, at),
    quantile = stats::uniroot(function(t) 1 - left(t) - at, c(given, 1e4), tol = 1e-12)$root,
    tail_mean = {
      x <- by_definition("quantile", at, survival, density, given)
      x + area(x, 2e4) / (1 - at)
    }
  )
}

population_value <- function(b, rows, type, at, given) {
  own <- weibull_rows(b, rows)
  survival <- function(t) mean(stats::pweibull(t, own$shape, own$scale, lower.tail = FALSE))
  by_definition(type, at, survival, function(t) mean(stats::dweibull(t, own$shape, own$scale)), given)
}

test_that("each type follows its definition, for a row and a population, with the delta method's error", {
  fit <- oddreg(Surv(time, status) ~ age, lung_data(), "weibull", on = list(shape = ~ sex))
  people <- data.frame(age = c(45, 60, 80), sex = c(1, 2, 2))
  for (type in usual_types) {
    for (given in c(0, 100)) {
      at <- switch(type, quantile = , tail_mean = 0.3, mean = NULL, 300)
      score <- switch(type,
        survival = function(x) log(-log(x)), cdf = function(x) log(-log1p(-x)),
        rmst = function(x) log((x - given) / (at - x)),
        quantile = , tail_mean = , mean = function(x) log(x - given), log
      )
      check <- function(found, rows) {
        value <- function(b) population_value(b, rows, type, at, given)
        expect_equal(found$estimate, value(coef(fit)), tolerance = 1e-8, label = type)
        width <- abs(score(found$upper) - score(found$lower))
        expect_equal(
          width, 2 * z * error_by_hand(function(b) score(value(b)), fit), tolerance = 1e-5, label = type
        )
      }
      check(predict(fit, people, at, type, given = given)[2L, ], people[2L, ])
      check(standardise(fit, at = at, type = type, newdata = people, given = given), people)
    }
  }
})

test_that("contrasts compare each setting with the first, over the weighted rows", {
  lung <- lung_data()[1:60, ]
  lung$w <- rep_len(1:2, 60L)
  fit <- oddreg(Surv(time, status) ~ age, lung, "weibull", on = list(shape = ~ sex), weights = w)
  arm <- function(b, sex) {
    population_value(b, data.frame(age = rep(lung$age, lung$w), sex = sex), "rmst", 500, 0)
  }
  difference <- function(b) arm(b, 2) - arm(b, 1)
  found <- standardise(fit, list(sex = 1:2), 500, "rmst", "difference")
  expect_identical(found$contrast, "2 - 1")
  expect_equal(found$estimate, difference(coef(fit)), tolerance = 1e-7)
  expect_equal(found$upper - found$estimate, z * error_by_hand(difference, fit), tolerance = 1e-5)
  ratio <- function(b) log(arm(b, 2) / arm(b, 1))
  found <- standardise(fit, list(sex = 1:2), 500, "rmst", "ratio")
  expect_equal(log(found$upper), ratio(coef(fit)) + z * error_by_hand(ratio, fit), tolerance = 1e-5)
  expect_identical(nrow(standardise(fit, list(sex = 1:2, age = c(50, 60, 70)), 1:2)), 12L)
  expect_refusal(standardise(fit, list(rx = 1:2), 1), "covariates are `age` and `sex`")
  expect_refusal(standardise(fit, list(sex = 1), 1, contrast = "ratio"), "at least two")
})

test_that("the effects are as they are defined", {
  lung <- lung_data()
  for (model in c("aft", "ph", "po")) {
    fit <- oddreg(Surv(time, status) ~ sex + offset(age / 100), lung, "gamma", model)
    b <- coef(fit)
    ratio <- exp(2 * b[["sex"]] + 0.5)
    base <- function(t) stats::pgamma(t, b[["shape"]], b[["rate"]], lower.tail = FALSE)
    expected <- switch(
      model, aft = base(200 / ratio), ph = base(200)^ratio, po = 1 / (1 + ratio * (1 / base(200) - 1))
    )
    new <- data.frame(sex = 2, age = 50)
    expect_equal(predict(fit, new, 200)$estimate, expected)
    expect_equal(quantile(distribution(fit, new), 1 - expected), 200)
    expect_equal(predict(fit, new, type = "link")$upper, log(ratio) + 2 * z * fit$sd[["sex"]])
  }
})

test_that("a cure fraction takes covariates on the logit, and leaves mass at infinity", {
  skip_if_not_installed("survival")
  colon <- survival::colon[survival::colon$etype == 1, ]
  fit <- oddreg(
    Surv(time, status) ~ node4, colon, make_family("cure", "weibull"), "ph", on = list(cure = ~ node4)
  )
  cured <- function(b) stats::plogis(stats::qlogis(b[["cure"]]) + b[["cure(node4)"]])
  new <- data.frame(node4 = 1)
  found <- predict(fit, new, Inf)
  expect_equal(found$estimate, cured(coef(fit)))
  expect_equal(
    log(log(found$lower) / log(found$upper)), 2 * z * error_by_hand(function(b) log(-log(cured(b))), fit),
    tolerance = 1e-5
  )
  expect_identical(predict(fit, new, type = "mean")$estimate, Inf)
  quantiles <- standardise(fit, at = c(0.48, 0.9), type = "quantile")$estimate
  expect_equal(standardise(fit, at = quantiles[1L], type = "cdf")$estimate, 0.48)
  expect_identical(quantiles[2L], Inf)
})

test_that("a fit that lacks an error has repeatable intervals near those of a proper fit", {
  lung <- lung_data()
  formula <- Surv(time, status) ~ age + sex + ph.ecog
  fit <- oddreg(formula, lung, "go", "po")
  expect_true(anyNA(fit$sd))
  new <- data.frame(age = 60, sex = 1, ph.ecog = 1)
  found <- predict(fit, new, c(100, 400), method = "wald")
  proper <- predict(oddreg(formula, lung, "weibull", "po"), new, c(100, 400))
  expect_each_near(found$upper - found$lower, proper$upper - proper$lower, 0.25)
  expect_identical(predict(fit, new, c(100, 400), method = "wald"), found)
  expect_identical(attr(predict(fit, new, c(100, 400)), "method"), "profile")
})

test_that("the ends of the support, missing values, one side and the bootstrap", {
  fit <- oddreg(Surv(time, status) ~ age + group, lung_data(), "go", "ph")
  new <- data.frame(age = c(60, NA), group = "male")
  found <- predict(fit, new, c(Inf, 0, NA, -1))
  expect_identical(found$lower, c(0, 1, NA, 1, rep(NA, 4L)))
  expect_identical(found$upper, found$lower)
  at_zero <- predict(fit, new[1L, ], 0, "hazard")
  expect_true(at_zero$lower < at_zero$estimate && at_zero$estimate < at_zero$upper)
  expect_identical(nrow(predict(fit, new[0L, ], 1)), 0L)
  expect_named(predict(fit, new, 1, interval = FALSE), c("row", "at", "estimate"))
  wald <- predict(fit, new[1L, ], 300, level = 0.9)
  expect_equal(unlist(predict(fit, new[1L, ], 300, side = "lower")[4:5]), c(lower = wald$lower, upper = 1))
  boot <- withr::with_seed(
    1, predict(fit, new[1L, ], 300, level = 0.9, method = "bootstrap", replicates = 300)
  )
  expect_each_near(unlist(boot[3:5]), unlist(wald[3:5]), 0.04)
})

test_that("new data that do not suit the fit are refused by name", {
  age <- 1:2
  fit <- oddreg(Surv(time, status) ~ age + group + factor(sex > 1 & age > 60), lung_data(), "weibull")
  expect_refusal(predict(fit, data.frame(group = "male", sex = 1:2), 1), "no column `age`")
  expect_refusal(
    predict(fit, data.frame(age = 1, group = "other", sex = 1), 1), "new level of `group`, \"other\""
  )
  expect_refusal(
    predict(fit, data.frame(age = "60", group = "male", sex = 1), 1), "`age` of `newdata` is character"
  )
  expect_refusal(predict(fit, data.frame(age = Inf, group = "male", sex = 1), 1), "`age` is infinite")
  expect_refusal(predict(fit, c(100, 200)), "times go in `at`")
  expect_refusal(distribution(fit), "newdata")
  expect_refusal(distribution(fit, data.frame(age = age, group = "male", sex = 1)), "one row")
})

test_that("residuals and draws are at each row's own covariates", {
  lung <- lung_data()
  fit <- oddreg(Surv(time, status) ~ age + sex, lung, "weibull")
  peer <- tight_survreg(Surv(time, status) ~ age + sex, lung)
  scales <- exp(peer$linear.predictors)
  cumhaz <- (lung$time / scales)^(1 / peer$scale)
  martingale <- lung$status - cumhaz
  expect_each_near(unname(residuals(fit, "coxsnell")), cumhaz, 1e-6)
  expect_each_near(
    unname(residuals(fit, "deviance")),
    sign(martingale) * sqrt(-2 * (martingale + lung$status * log(cumhaz))), 1e-4
  )
  draws <- as.matrix(simulate(fit, 20, seed = 1))
  expect_gt(stats::ks.test(c(draws / scales), "pweibull", 1 / peer$scale)$p.value, 0.01)
})

test_that("a forecast sums each running unit's own chance, and allows for the estimate's error", {
  lung <- lung_data()
  fit <- oddreg(
    lifetimes(time, status, count = 1 + 49 * (status == 0)) ~ age, lung, "weibull", on = list(shape = ~ sex)
  )
  running <- lung[lung$status == 0, ]
  expected <- function(b) {
    own <- weibull_rows(b, running)
    survival <- function(t) stats::pweibull(t, own$shape, own$scale, lower.tail = FALSE)
    50 * sum(1 - survival(running$time + 365) / survival(running$time))
  }
  found <- forecast_failures(fit, 365)
  expect_equal(found$estimate, expected(coef(fit)))
  width <- 2 * z * sqrt(error_by_hand(expected, fit)^2 + found$estimate)
  expect_equal(found$upper - found$lower, width, tolerance = 0.05)
})

test_that("new rows get the constants and levels that the formula had in the fit", {
  lung <- lung_data()
  new <- data.frame(age = 50, sex = 2)
  expected <- function(fit) {
    c(predict(fit, new, 300)$upper, standardise(fit, list(sex = 2, age = 50), 300)$upper)
  }
  plain <- expected(oddreg(Surv(time, status) ~ age + sex, lung, "weibull"))
  for (right in c(
    ~ I((age - mean(age)) / sd(age)) + factor(sex, labels = c("m", "f")),
    ~ scale(age) + relevel(factor(sex), "2"),
    ~ poly(age, 1) + C(factor(sex), contr.sum), ~ age + I(sex > median(sex)) - 1
  )) {
    expect_equal(
      expected(oddreg(update(right, Surv(time, status) ~ .), lung, "weibull")), plain, tolerance = 1e-6
    )
  }
})

test_that("a shift stays where it is, and is the quantile at 0 with its own interval", {
  skip_if_not_installed("MASS")
  fit <- oddreg(Hwt ~ Bwt, MASS::cats, make_family("shift", "weibull"))
  b <- coef(fit)
  found <- predict(fit, data.frame(Bwt = 2), c(0, 0.1), "quantile")
  after <- stats::qweibull(c(0, 0.1), b[["shape"]], b[["scale"]] * exp(2 * b[["Bwt"]]))
  expect_equal(found$estimate, b[["shift"]] + after)
  expect_equal(found$lower[1L], confint(fit)["shift", 1L], tolerance = 1e-6)
})
