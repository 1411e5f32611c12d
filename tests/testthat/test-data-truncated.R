# Deaths and person-years in bands of five years, one of them with no death.
bands <- data.frame(
  age = seq(40, 85, 5), deaths = c(0, 5, 7, 14, 19, 33, 41, 60, 52, 38),
  exposure = c(900, 1500, 1600, 1700, 1500, 1400, 1100, 900, 500, 220)
)
mortality <- with(bands, life_table(age, deaths, exposure, width = 5))

test_that("a Gompertz on deaths and exposures is a Poisson regression", {
  fit <- fitdist(mortality, "go")
  peer <- stats::glm(deaths ~ age, stats::poisson, bands, offset = log(exposure), epsilon = 1e-12)
  a <- coef(peer)[["age"]]
  # The mean hazard over a band is that at its start times this factor.
  expect_each_near(coef(fit), c(a, exp(coef(peer)[[1L]]) * 5 * a / expm1(5 * a)), 1e-6)
  expect_equal(fit$sd[["a"]], sqrt(vcov(peer)[2L, 2L]), tolerance = 1e-5)
  expect_equal(AIC(fit), AIC(peer))
  expect_equal(residuals(fit, "deviance"), unname(residuals(peer)), tolerance = 1e-6)
  expect_equal(residuals(fit, "coxsnell"), unname(fitted(peer)), tolerance = 1e-6)
  middle <- stats::ppois(bands$deaths, fitted(peer)) - stats::dpois(bands$deaths, fitted(peer)) / 2
  expect_equal(residuals(fit), stats::qnorm(middle), tolerance = 1e-6)
  expect_match(
    printed(goodness_of_fit(fit)), paste("deviance is", format(deviance(peer), digits = 4L), "on 8")
  )
  expect_equal(goodness_of_fit(distribution(fit), data = mortality)$loglik, fit$loglik)
  expect_equal(unname(rowMeans(simulate(fit, 2000, seed = 1))), unname(fitted(peer)), tolerance = 0.02)
})

test_that("a fit keeps its life table", {
  fit <- fitdist(mortality, "go")
  expect_s3_class(fit, "oddfit", exact = TRUE)
  expect_identical(nobs(fit), 269)
  expect_match(printed(fit), "269 deaths in 10 bands")
  expect_identical(update(fit), fit)
  expect_equal(coef(update(fit, distr = "exp")), c(rate = 269 / sum(bands$exposure)))
  expect_refusal(update(fit, method = "mps"), "is a life table")
  expect_refusal(update(fit, weights = 1:10), "counts of its own")
  expect_no_warning(fitdist(with(bands, life_table(age, deaths + 0.5, exposure, width = 5)), "go"))
  expect_refusal(life_table(1:2, 1, exposure = c(5, 0)), "0 at position 2")
})

test_that("a cutoff makes each case conditional on being in the data", {
  cutoff <- rep(c(16, 20), 5)
  lives <- lifetimes(ten, entry = late_ten$entry, cutoff = cutoff)
  fit <- fitdist(lives, "weibull")
  cdf <- function(at, p = coef(fit)) {
    stats::pweibull(at, p[1L], p[2L]) - stats::pweibull(late_ten$entry, p[1L], p[2L])
  }
  peer <- minimise(function(p) -sum(log(stats::dweibull(ten, p[1L], p[2L]) / cdf(cutoff, p))), c(2, 9))
  expect_equal(fit$loglik, -peer$value)
  expect_equal(goodness_of_fit(distribution(fit), data = lives)$loglik, fit$loglik)
  uniform <- cdf(ten) / cdf(cutoff)
  expect_equal(residuals(fit), stats::qnorm(uniform))
  expect_equal(goodness_of_fit(fit)$ks, unname(stats::ks.test(uniform, "punif")$statistic))
  draws <- unlist(simulate(fit, 300, seed = 1))
  expect_gt(stats::ks.test(cdf(draws) / cdf(cutoff), "punif")$p.value, 0.01)
  expect_identical(update(fit), fit)
  expect_s3_class(fit, "oddfit", exact = TRUE)
  expect_match(printed(fit), "right-truncated")
  expect_refusal(goodness_of_fit(fit, 9), "cutoff")
  expect_same_fit(fitdist(lifetimes(ten, cutoff = Inf), "go"), fitdist(ten, "go"))
})

test_that("with one cutoff, distances are to the data's own cdf, and have p-values", {
  withr::local_seed(1)
  fit <- fitdist(lifetimes(ten, cutoff = 17), "weibull")
  cdf <- function(at) stats::pweibull(at, coef(fit)[[1L]], coef(fit)[[2L]])
  found <- goodness_of_fit(fit, 19)
  expect_equal(found$ks, unname(stats::ks.test(cdf(ten) / cdf(17), "punif")$statistic))
  expect_gt(found$ks_p, 0.1)
  expect_gt(goodness_of_fit(fitdist(mortality, "go"), 19)$ks_p, 0.1)
  expect_identical(goodness_of_fit(fitdist(mortality, "exp"), 19)$ks_p, 0.05)
})

test_that("a censored case with a cutoff failed before it", {
  censored <- lifetimes(ten, late_ten$status, cutoff = 30)
  as_intervals <- lifetimes(ten, right = ifelse(late_ten$status == 1, ten, 30), cutoff = 30)
  expect_identical(fitdist(censored, "lnorm")$loglik, fitdist(as_intervals, "lnorm")$loglik)
})

test_that("residuals, draws and flexsurv's means allow for those who never fail", {
  lives <- lifetimes(c(ten, rep(40, 6)), rep(1:0, c(10, 6)))
  family <- make_family("cure", "weibull")
  fit <- fitdist(lives, family)
  p <- as.list(coef(fit))
  survival <- p$cure + (1 - p$cure) * stats::pweibull(lives[, "left"], p$shape, p$scale, lower.tail = FALSE)
  expect_equal(residuals(fit), -stats::qnorm(survival / rep(1:2, c(10, 6))))
  expect_equal(goodness_of_fit(distribution(fit), data = lives)$loglik, fit$loglik)
  expect_equal(mean(unlist(simulate(fit, 300, seed = 1)) == Inf), p$cure, tolerance = 0.05)
  expect_identical(mean(fit), Inf)
  expect_equal(as_flexsurv(family)$dfns$rmst(t = 5, shape = 1, scale = 1, cure = 0.2), 1 - 0.8 * expm1(-5))
})
