test_that("the extractors give R's usual objects", {
  fit <- fitdist(aarset, "ollgo")
  loglik <- sum(do.call(dollgo, c(list(aarset, log = TRUE), coef(fit))))
  expect_equal(logLik(fit), structure(loglik, df = 3L, nobs = 50L, class = "logLik"))
  expect_equal(c(AIC(fit), AIC(fit, k = 3), BIC(fit)), -2 * loglik + 3 * c(2, 3, log(50)))
  expect_equal(c(fit$aic, fit$bic, nobs(fit)), c(AIC(fit), BIC(fit), 50))
  expect_equal(stats::cov2cor(vcov(fit)), fit$cor)
  expect_equal(sqrt(diag(vcov(fit))), summary(fit)$coefficients[, "std. error"])
  expect_equal(nobs(fitdist(1:4, "exp", weights = 4:1)), 10)
})

test_that("criteria of several models make a table", {
  normal <- fitdist(ten, "norm")
  model <- stats::lm(ten ~ 1)
  expect_equal(
    AIC(normal, model), data.frame(df = 2, AIC = rep(AIC(model), 2L), row.names = c("normal", "model"))
  )
  expect_equal(BIC(normal, model)$BIC, rep(BIC(model), 2L))
  expect_warning(AIC(normal, fitdist(aarset, "go")), "same number of cases")
  expect_refusal(AIC(normal, "go"), "fitted models")
})

test_that("print and summary say what was fitted to what", {
  fit <- fitdist(voltage, "ollw", fix.arg = list(alpha = 1))
  expect_match(printed(fit), "maximum likelihood 30 cases, 8 right-censored.*std. error.*Held: alpha = 1")
  expect_match(printed(summary(fit)), "Log-likelihood: -142.62.*Correlations.*Diagnosis: interior")
  expect_no_match(printed(fitdist(ten, "go", "lse")), "std. error")
  expect_match(printed(summary(fitdist(devices, "olltw"))), "Where climbs ended.* interior .* end ")
})

test_that("update changes only what it is given, and needs nothing but the fit", {
  fit <- local({
    ten <- ten
    fitdist(ten, "ollw", "cvm", fix.arg = list(alpha = 2), weights = 1:10)
  })
  expect_identical(update(fit), fit)
  expect_identical(
    update(fit, method = "mle"), fitdist(ten, "ollw", fix.arg = list(alpha = 2), weights = 1:10)
  )
  expect_identical(update(fit, distr = "go", fix.arg = NULL, weights = NULL), fitdist(ten, "go", "cvm"))
  expect_identical(update(fitdist(ten, "go"), data = voltage), fitdist(voltage, "go"))
  expect_identical(update(fitdist(voltage, "go"), distr = "exp"), fitdist(voltage, "exp"))
  expect_refusal(update(fit, "go"), "Name each argument")
})

test_that("a fit is made, saved and used with nothing attached", {
  expect_identical(
    coef(in_fresh_r(function(x) oddgompertz::fitdist(x, "ollgo"), aarset)), coef(fitdist(aarset, "ollgo"))
  )
  saved <- fitdist(carbon_fibres, make_family("oll", "gamma"))
  reopened <- in_fresh_r(function(fit) list(AIC(fit), coef(update(fit)), utils::capture.output(fit)), saved)
  expect_identical(reopened, list(AIC(saved), coef(saved), utils::capture.output(saved)))
  saved$format <- 99L
  expect_refusal(coef(saved), "later version")
})

test_that("update() searches afresh when a bound leaves the estimate out", {
  fit <- update(fitdist(ten, "weibull", start = list(shape = 2, scale = 9)), lower = c(shape = 3))
  expect_equal(coef(fit), c(shape = 3, scale = mean(ten^3)^(1 / 3)))
})
