# Columns that are nearly combinations of one another, or far from 0.

yearly_data <- function() {
  withr::local_seed(1)
  data <- data.frame(kg = rnorm(200, 75, 12), year = sample(1990:2020, 200, TRUE), arm = gl(2, 1, 200))
  data$decade <- (data$year - 2005) / 10
  data$time <- rweibull(200, 1.5, 10 * exp(0.01 * (data$kg - 75) + 0.2 * data$decade - 0.2 * data$decade^2))
  data
}

expect_as_survreg <- function(fit, data, tolerance) {
  peer <- survival::survreg(stats::update(formula(fit), survival::Surv(time) ~ .), data)
  slopes <- names(coef(peer))[-1L]
  expect_identical(fit$diagnosis, "interior")
  expect_equal(fit$loglik, peer$loglik[2L], tolerance = 1e-8)
  expect_each_near(coef(fit)[slopes], coef(peer)[slopes], 1e-4)
  expect_each_near(fit$sd[slopes], sqrt(diag(vcov(peer)))[slopes], tolerance)
}

test_that("a rounded multiple of a covariate has large errors, and is called collinear", {
  skip_if_not_installed("survival")
  data <- yearly_data()
  for (digits in c(0, 2, 4)) {
    data$lb <- round(2.20462 * data$kg, digits)
    expect_warning(fit <- oddreg(time ~ kg + lb + arm, data, "weibull"), "`kg` and `lb` are nearly collinear")
    expect_identical(fit$cautions, "collinear")
    expect_as_survreg(fit, data, if (digits < 4) 1e-4 else 0.05)
  }
})

test_that("powers of a year, time stamps and their interactions are fitted as by survreg, in silence", {
  skip_if_not_installed("survival")
  data <- transform(yearly_data(), stamp = 1.7e9 + 1000 * kg)
  formulas <- list(time ~ year + I(year^2), time ~ arm * (year + I(year^2)), time ~ arm * stamp)
  for (formula in formulas) expect_as_survreg(expect_silent(oddreg(formula, data, "weibull")), data, 0.01)
  expect_match(printed(oddreg(formulas[[1L]], data, "weibull")), "at their means: `year` = 200")
})

test_that("every answer from raw powers of a year is that from powers of the centred year", {
  data <- yearly_data()
  answers <- function(fit) {
    last <- length(coef(fit))
    ends <- function(...) withr::with_seed(1, predict(fit, data[1:2, ], 8, ...))[c("lower", "upper")]
    unname(unlist(list(
      fit$loglik, ends(), ends(method = "profile"), ends(method = "bootstrap", replicates = 20),
      confint(fit, last, method = "profile") / coef(fit)[last], anova(fit)$statistic
    )))
  }
  raw <- oddreg(time ~ year + I(year^2) + I(year^3), data, "llogis", "po")
  centred <- oddreg(time ~ decade + I(decade^2) + I(decade^3), data, "llogis", "po")
  expect_each_near(answers(raw), answers(centred), 1e-3)
  z <- function(fit) summary(update(fit, robust = TRUE))$coefficients[5L, "z"]
  expect_equal(z(raw), z(centred), tolerance = 1e-3)
  expect_each_near(
    answers(oddreg(time ~ arm, data, "weibull", on = list(shape = ~ year + I(year^2)))),
    answers(oddreg(time ~ arm, data, "weibull", on = list(shape = ~ decade + I(decade^2)))), 1e-3
  )
})
