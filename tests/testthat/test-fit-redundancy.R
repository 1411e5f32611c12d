product <- function() baseline(cdf = ~ 1 - exp(-a * b * x^k))

test_that("a redundant fit is cautioned, and every criterion counts what can be told apart", {
  weibull <- fitdist(carbon_fibres, "weibull")
  for (family in list(product(), make_family("lehmann2", "weibull"))) {
    fit <- quiet_fit(carbon_fibres, family)
    expect_identical(fit$cautions, "redundant")
    expect_match(fit$caution_notes, "(`a` and `b`|`scale` and `\\w+`) do the work of one.*count 2 of the 3")
    expect_equal(logLik(fit), logLik(weibull), tolerance = 1e-6)
    criteria <- c(fit$aic, AIC(fit), goodness_of_fit(fit)$aic, fit$bic, BIC(fit))
    expect_equal(criteria, rep(c(weibull$aic, weibull$bic), 3:2), tolerance = 1e-6)
    comparison <- compare_fits(carbon_fibres, list(family, "weibull"))
    expect_equal(c(comparison$df, comparison$aic), rep(c(2, weibull$aic), each = 2L), tolerance = 1e-6)
    expect_identical(best_fit(comparison)$distname, "weibull")
  }
})

test_that("held values can cure a redundancy, or bring one", {
  expect_identical(fitdist(carbon_fibres, product(), fix.arg = list(b = 2))$cautions, character())
  expect_identical(quiet_fit(carbon_fibres, "gomak", fix.arg = list(a = 0))$redundant, 1L)
})

test_that("a limit, and known causes, are no redundancy", {
  expect_null(quiet_fit(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), make_family("sine", "go"))$redundant)
  modes <- lifetimes(carbon_fibres, cause = rep(c("a", "b"), 33L))
  expect_identical(quiet_fit(modes, baseline(cdf = ~ 1 - exp(-a * b * x)))$redundant, 2L)
  expect_identical(quiet_fit(carbon_fibres, make_competing("exp", "exp"))$redundant, 1L)
})

test_that("anova() gives redundant parameters no degrees of freedom", {
  exp <- fitdist(otis_iq, "exp")
  weibull <- fitdist(otis_iq, "weibull")
  for (family in list(product(), baseline(cdf = ~ 1 - exp(-(a + b) * x^k)))) {
    fit <- quiet_fit(otis_iq, family)
    test <- anova(exp, fit)
    expect_identical(list(test$df, test$boundary), list(1L, FALSE))
    expect_match(test$note, "redundant parameters of custom earn no degrees of freedom")
    expect_refusal(anova(weibull, fit), "same model")
    expect_refusal(anova(weibull, fit, nested = TRUE), "same model")
  }
})

test_that("a regression counts its redundant parameters and coefficients", {
  lung <- transform(lung_data(), time = time / 300)
  regress <- function(...) suppressWarnings(oddreg(..., data = lung), classes = "oddgompertz_diagnosis")
  fit <- regress(Surv(time, status) ~ age + sex, distr = product())
  weibull <- regress(Surv(time, status) ~ age + sex, distr = "weibull")
  expect_identical(fit$cautions, "redundant")
  expect_equal(c(extractAIC(fit), fit$bic), c(extractAIC(weibull), BIC(weibull)), tolerance = 1e-6)
  expect_equal(unlist(drop1(fit)[1:2]), unlist(drop1(weibull)[1:2]), tolerance = 1e-6)
  expect_identical(anova(regress(Surv(time, status) ~ age, distr = "exp"), fit)$df, 2L)
  expect_refusal(anova(weibull, fit), "same model")

  twice <- regress(Surv(time, status) ~ sex, distr = "weibull", on = list(scale = ~ sex))
  expect_match(twice$caution_notes, "`sex` and `scale(sex)` do the work of one", fixed = TRUE)
  # A covariate on one term of a sum tells it from the other.
  sum <- baseline(cdf = ~ 1 - exp(-(a + b) * x))
  expect_null(regress(Surv(time, status) ~ 1, distr = sum, on = list(a = ~ age))$redundant)
})
