# Right-truncated data hold only units that failed, so a cure fraction cancels from their likelihood.

truncated_sample <- function(seed) {
  withr::local_seed(seed)
  all <- data.frame(time = stats::rweibull(120, 1.5, 5), cutoff = stats::runif(120, 3, 15), g = 0:1)
  all[all$time < all$cutoff, ]
}
cured <- make_family("cure", "weibull")
seen <- truncated_sample(1)
lives <- lifetimes(seen$time, cutoff = seen$cutoff)

test_that("a cure fraction is never identified, and the rest is the fit of those that fail", {
  for (seed in 1:5) {
    data <- truncated_sample(seed)
    wanted <- minimise(function(p) {
      -sum(dweibull(data$time, p[1L], p[2L], log = TRUE) - pweibull(data$cutoff, p[1L], p[2L], log.p = TRUE))
    }, c(1.5, 5))
    expect_warning(fit <- fitdist(lifetimes(data$time, cutoff = data$cutoff), cured), "determine `cure`")
    expect_identical(fit$diagnosis, "flat")
    expect_identical(fit$cautions, "cure")
    expect_each_near(coef(fit)[c("shape", "scale")], wanted$par, 1e-5)
    expect_equal(fit$loglik, -wanted$value)
    expect_identical(is.na(fit$sd), c(shape = FALSE, scale = FALSE, cure = TRUE))
  }
  expect_equal(unname(confint(fit, "cure")[1L, ]), c(0, 1))
  expect_warning(never <- suppressMessages(predict(fit, Inf)), "share that never fails")
  expect_equal(c(never$lower, never$upper), c(0, 1))
  expect_warning(median(fit), "share that never fails")
})

test_that("that holds however the fraction is written, started or bounded", {
  typed <- suppressMessages(baseline(cdf = ~ p * (1 - exp(-(x / s)^k)), upper = c(p = 1)))
  fits <- list(
    quiet_fit(lives, typed), quiet_fit(lives, cured, start = list(shape = 1, scale = 4, cure = 0.4)),
    quiet_fit(lives, cured, lower = c(cure = 0.2), upper = c(cure = 0.5))
  )
  for (fit in fits) {
    expect_identical(c(fit$diagnosis, fit$cautions), c("flat", "cure"))
    expect_equal(fit$loglik, fitdist(lives, "weibull")$loglik)
  }
  late <- lifetimes(seen$time, entry = seen$time / 3, cutoff = seen$cutoff)
  expect_identical(quiet_fit(late, make_family("cure", "lnorm"))$diagnosis, "flat")
})

test_that("a regression cannot identify it either", {
  for (model in c("aft", "ph")) {
    fit <- quiet_regression(lifetimes(time, cutoff = cutoff) ~ g, seen, cured, model)
    expect_true("cure" %in% fit$cautions && fit$diagnosis != "interior")
  }
  fit <- quiet_regression(lifetimes(time, cutoff = cutoff) ~ 1, seen, cured, on = list(cure = ~g))
  expect_identical(names(which(is.na(fit$sd))), c("cure", "cure(g)"))
})

test_that("a fraction that is held, or that untruncated cases show, is no such matter", {
  held <- expect_silent(fitdist(lives, cured, fix.arg = list(cure = 0.3)))
  expect_equal(coef(held), coef(fitdist(lives, "weibull")), tolerance = 1e-6)
  mixed <- lifetimes(
    c(seen$time, ten, rep(60, 10)), rep(1:0, c(nrow(seen) + 10L, 10L)), cutoff = c(seen$cutoff, rep(Inf, 20))
  )
  fit <- expect_silent(fitdist(mixed, cured))
  expect_equal(coef(fit)[["cure"]], 0.5, tolerance = 1e-5)
  expect_identical(fit$cautions, character())
})
