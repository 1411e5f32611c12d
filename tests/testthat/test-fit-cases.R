test_that("residuals of observed values are the fitted cdf on other scales", {
  fit <- fitdist(ten, "lnorm")
  expect_equal(residuals(fit), (log(ten) - coef(fit)[["meanlog"]]) / coef(fit)[["sdlog"]])
  fit <- fitdist(ten, "weibull", weights = 10:1)
  hazard <- (ten / coef(fit)[["scale"]])^coef(fit)[["shape"]]
  expect_equal(residuals(fit, "coxsnell"), hazard)
  expect_equal(residuals(fit, "martingale"), 1 - hazard)
  far <- fitdist(c(-30, 30, 0), "norm", fix.arg = list(sd = 1))
  expect_equal(residuals(far), c(-30, 30, 0), tolerance = 1e-8)
  expect_refusal(residuals(fit, "pearson"), "`type` must be one of")
})

test_that("residuals allow for censoring and late entry", {
  fit <- fitdist(late_ten, "exp")
  hazard <- coef(fit)[["rate"]] * (late_ten$time - late_ten$entry)
  expect_equal(residuals(fit, "coxsnell"), hazard)
  expect_equal(residuals(fit, "martingale"), late_ten$status - hazard)
  expect_equal(residuals(fit), -stats::qnorm(exp(-hazard) / (2 - late_ten$status)))
  # They are the score for a factor on the hazard, so they sum to 0 at the estimate.
  data <- data.frame(entry = c(0, 1), left = c(NA, NA, ten[-(1:2)]), right = c(ten[1:8] + 9, NA, 15.5))
  expect_lt(abs(sum(residuals(fitdist(data, "weibull"), "martingale"))), 1e-7)
})

test_that("quantiles come as fitdistrplus gives them", {
  fit <- fitdist(ten, "weibull", fix.arg = list(shape = 2))
  expect_equal(unlist(quantile(fit, 0.5)$quantiles), c(`p=0.5` = stats::qweibull(0.5, 2, coef(fit))))
  expect_match(printed(quantile(fitdist(late_ten, make_family("oll", "exp")))), "p=0.1 .* estimate")
  expect_refusal(quantile(fit, 2), "`probs` must be")
  skip_if_not_installed("fitdistrplus")
  for (fit in list(fit, fitdist(voltage, "ollw"))) {
    theirs <- quantile(structure(fit, class = class(fit)[2L]))
    expect_equal(unclass(quantile(fit)), unclass(theirs))
    expect_s3_class(quantile(fit), class(theirs))
  }
})

test_that("draws follow the fit, the weights and the entry times", {
  withr::local_seed(1)
  seed <- .Random.seed
  fit <- fitdist(c(1, 2, 3, 5), "weibull", weights = c(40, 25, 9, 2))
  draws <- simulate(fit, 50, seed = 2)
  expect_identical(.Random.seed, seed)
  expect_identical(dim(draws), c(76L, 50L))
  expect_identical(simulate(fit, 50, seed = 2), draws)
  expect_gt(stats::ks.test(unlist(draws), "pweibull", coef(fit)[[1L]], coef(fit)[[2L]])$p.value, 0.01)
  fit <- fitdist(late_ten, "exp", weights = rep(1:2, 5))
  further <- unlist(simulate(fit, 200)) - rep(late_ten$entry, rep(1:2, 5))
  expect_gt(min(further), 0)
  expect_gt(stats::ks.test(further, "pexp", coef(fit))$p.value, 0.01)
  expect_refusal(simulate(fit, 0), "`nsim` must be")
  expect_refusal(simulate(fit, 1e9), "`nsim` times the number of cases")
})

test_that("broom's generics take a fit", {
  skip_if_not_installed("generics")
  fit <- fitdist(voltage, "weibull")
  tidied <- generics::tidy(fit, conf.int = TRUE, conf.level = 0.9, method = "wald")
  expect_named(tidied, c("term", "estimate", "std.error", "conf.low", "conf.high"))
  expected <- cbind(coef(fit), fit$sd, confint(fit, level = 0.9, method = "wald"))
  expect_equal(as.matrix(tidied[-1L]), expected, ignore_attr = TRUE)
  expect_identical(tidied$term, c("shape", "scale"))
  expect_equal(
    unlist(generics::glance(fit)[c("df", "logLik", "AIC", "BIC", "nobs")], use.names = FALSE),
    c(2, fit$loglik, AIC(fit), BIC(fit), 30)
  )
  augmented <- generics::augment(fit, voltage)
  expect_identical(augmented$status, voltage$status)
  expect_equal(augmented$.cdf, stats::pweibull(voltage$time, coef(fit)[[1L]], coef(fit)[[2L]]))
  expect_equal(augmented$.hazard, augmented$.density / augmented$.survival)
  expect_identical(augmented$.resid, residuals(fit))
  fit <- fitdist(data.frame(left = c(0, 1, 2, 3), right = c(1, 2, 2, NA)), "exp")
  expect_equal(generics::augment(fit)$.cdf, stats::pexp(c(1, NA, 2, 3), coef(fit)))
  expect_identical(generics::augment(fitdist(c(NA, ten), "go", na.rm = TRUE), c(NA, ten))$x, ten)
  expect_refusal(generics::augment(fit, voltage), "a row for each of the 4 rows")
  expect_refusal(generics::augment(fit, newdata = voltage), "no covariates")
})

test_that("everything works on a fit with nothing attached, and when broom's generics load later", {
  skip_if_not_installed("generics")
  found <- in_fresh_r(function(x) {
    options(warn = 2)
    grDevices::pdf(NULL)
    fit <- oddgompertz::fitdist(x, "ollgo")
    list(
      panels = names(plot(fit)), quantiles = quantile(fit), ends = confint(fit), tidy = generics::tidy(fit)
    )
  }, ten)
  fit <- fitdist(ten, "ollgo")
  expect_identical(found$panels, c("density", "survival", "hazard", "qq"))
  expect_identical(found$quantiles, quantile(fit))
  expect_true(all(found$ends[, 1L] >= 0 & found$ends[, 1L] <= coef(fit) & found$ends[, 2L] >= coef(fit)))
  expect_identical(found$tidy$estimate, unname(coef(fit)))
})

test_that("a fit's hazard is finite where its density and survival have underflowed", {
  fit <- fitdist(ten / 8, "expw", fix.arg = list(shape = 2, scale = 1))
  expect_equal(predict(fit, 40, "hazard")$estimate, 80)
})

test_that("the generics of a distribution take a fit", {
  fit <- fitdist(ten, "weibull")
  expect_equal(median(fit), 8.283162, tolerance = 1e-7)
  expect_equal(mean(fit), 9.573189 * gamma(1 + 1 / 2.532187), tolerance = 1e-6)
  expect_equal(density(fit, 5), stats::dweibull(5, 2.532187, 9.573189), tolerance = 1e-6)
})

test_that("simulate() records its seed as for a linear model", {
  withr::local_seed(1)
  fit <- fitdist(ten, "weibull")
  peer <- stats::lm(ten ~ 1)
  expect_identical(attr(simulate(fit, seed = 3), "seed"), attr(simulate(peer, seed = 3), "seed"))
  before <- .Random.seed
  expect_identical(attr(simulate(fit), "seed"), before)
})

test_that("broom's usual arguments are taken, and so are our tables", {
  skip_if_not_installed("generics")
  fit <- fitdist(ten, "lnorm")
  expect_identical(generics::tidy(fit, TRUE, exponentiate = FALSE), generics::tidy(fit, TRUE))
  expect_equal(generics::tidy(fit, exponentiate = TRUE)$estimate[1L], exp(mean(log(ten))))
  expect_identical(generics::augment(fit, newdata = NULL), generics::augment(fit))
  fits <- compare_fits(ten, c("exp", "weibull"))
  expect_identical(generics::tidy(fits)$AIC, fits$aic)
  test <- anova(fits$fit$exp, fits$fit$weibull)
  expect_identical(generics::tidy(test)$p.value, test$p_value)
})
