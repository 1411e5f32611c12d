# Coefficients can line a few cases up under a narrow component or on an edge. That is never left unsaid.

two_weibulls <- make_mixture("weibull", "weibull")

# Times that depend on neither covariate.
noise <- function(seed, n = 200L, draw = function(n) rweibull(n, 1.5, 10)) {
  withr::local_seed(seed)
  data.frame(t = draw(n), x = rnorm(n), z = rbinom(n, 1, 0.5))
}

overlapping <- function(n) ifelse(runif(n) < 0.4, rweibull(n, 1.2, 4), rweibull(n, 3, 12))

# The p-values of a regression's two coefficients, or 1 if it warned.
silent_p_values <- function(fit) {
  tryCatch(tail(2 * pnorm(-abs(coef(fit)) / sqrt(diag(vcov(fit)))), 2L), warning = function(w) c(1, 1))
}

# Six cases lie on a line in `x`, among others that ignore it. `start` is on that line.
lined_up_cases <- rbind(noise(1, 60L), data.frame(t = 8 * exp(-2:3 / 10 + c(1, -1) / 1e3), x = -2:3, z = 0))
lined_up_start <- list(shape1 = 1.5, scale1 = 10, shape2 = 800, scale2 = 8, weight1 = 0.9, x = 0.1)

test_that("a mixture finds no effect in noise, where its highest optimum would", {
  cases <- noise(10)
  expect_silent(fit <- oddreg(t ~ x + z, cases, two_weibulls))
  single <- oddreg(t ~ x + z, cases, "weibull")
  expect_true(all(silent_p_values(fit) > 0.05))
  expect_true(all(fit$sd[c("x", "z")] > single$sd[c("x", "z")] / 2))
  expect_match(printed(fit), "The estimate is row [0-9]+ of `optima`")
  expect_true(all(drop1(fit)[-1L, "Pr(>Chi)"] > 0.05))

  highest <- as.list(fit$optima[1L, names(coef(fit))])
  expect_warning(peak <- oddreg(t ~ x + z, cases, two_weibulls, start = highest), "by chance")
  expect_gt(peak$loglik, fit$loglik)
})

test_that("few null effects are rejected without a warning", {
  # inst/study/null-effects.R has more samples, and more designs.
  slice <- function(seeds, ...) {
    vapply(seeds, function(seed) silent_p_values(oddreg(t ~ x + z, noise(seed, ...), two_weibulls)), c(0, 0))
  }
  on_component <- vapply(21:30, function(seed) {
    silent_p_values(oddreg(t ~ 1, noise(seed, 60L), two_weibulls, on = list(shape1 = ~ x + z)))
  }, c(0, 0))
  expect_lte(mean(c(slice(1:10, 60L), slice(11:20, 100L, overlapping), on_component) < 0.05), 0.1)
})

test_that("distinct components with a real effect are left in peace", {
  for (seed in 1:5) {
    cases <- noise(seed, 100L, function(n) ifelse(runif(n) < 0.4, rweibull(n, 3, 2), rweibull(n, 5, 12)))
    expect_silent(fit <- oddreg(t * exp(0.3 * z) ~ x + z, cases, two_weibulls))
    expect_lt(abs(coef(fit)[["z"]] - 0.3), 3 * fit$sd[["z"]])
  }
})

test_that("the caution goes with every test, interval and table of the fit", {
  expect_warning(
    fit <- oddreg(t ~ x, lined_up_cases, two_weibulls, start = lined_up_start),
    "in effect [1-6] of the 66 failures", class = "oddgompertz_diagnosis"
  )
  expect_match(printed(fit), "Caution \\(lined_up\\)")
  expect_match(printed(predict(fit, data.frame(x = 0), 5, method = "wald")), "caution \\(.*lined_up")
  expect_warning(confint(fit, "x", method = "wald"), "by chance")
  expect_warning(wald_test(fit, list(x = 0)), "by chance")
  expect_match(capture_warnings(anova(fit)), "by chance", all = FALSE)
  expect_match(capture_warnings(drop1(fit)), "by chance", all = FALSE)

  skip_if_not_installed("generics")
  expect_match(c(generics::tidy(fit)$caution, generics::glance(fit)$caution), "lined_up")
  plain <- oddreg(t ~ x, lined_up_cases, "weibull")
  expect_identical(generics::glance(plain)$caution, "")
  expect_false("caution" %in% names(generics::tidy(plain)))
  expect_match(generics::glance(fitdist(aarset, "emwe"))$caution, "edge")
})

test_that("sampling weights do not pass a few cases off as many", {
  cases <- transform(lined_up_cases, sampling = 50)
  expect_warning(
    oddreg(t ~ x, cases, two_weibulls, weights = sampling, robust = TRUE, start = lined_up_start), "by chance"
  )
})

test_that("an effect is warned of where the likelihood ratio does not bear Wald's test out", {
  expect_overstated <- function(seed, name, ...) {
    cases <- noise(seed, 200L, overlapping)
    finding <- paste0("with `", name, "` held at 0")
    expect_warning(fit <- oddreg(..., data = cases, distr = two_weibulls), finding, fixed = TRUE)
    wald <- (coef(fit) / fit$sd)[[name]]^2
    expect_gt(wald, 1.25 * 2 * (fit$loglik - fitdist(cases$t, two_weibulls)$loglik))
  }
  expect_overstated(5, "scale1(x)", t ~ 1, on = list(scale1 = ~ x))
  expect_overstated(42, "x", t ~ x)
})

test_that("a comparison prefers a plain family, and warns if it has none", {
  cases <- noise(1, 100L, function(n) 3 + rweibull(n, 1.5, 7))
  on <- list(shift = ~ x + z)
  fits <- compare_regressions(t ~ 1, cases, c("weibull3", "lnorm", "weibull"), on = on)
  expect_match(fits$caution[fits$family == "weibull3"], "lined_up")
  expect_false(best_fit(fits)$distname == "weibull3")
  alone <- fits[fits$family == "weibull3", ]
  expect_warning(best_fit(alone), "by chance")
  expect_warning(predict(alone, cases[1L, ], 8, method = "wald"), "Most of the average")
})

test_that("a weight that a covariate takes to within rounding of 1 still gives a distribution", {
  times <- c(qweibull(ppoints(20), 3, 2), qweibull(ppoints(20), 5, 12))
  cases <- data.frame(t = times, x = c(rep(0:1, 10), rep(0, 20)))
  held <- list(`weight1(x)` = 50)
  fit <- quiet_regression(t ~ 1, cases, two_weibulls, on = list(weight1 = ~ x), fix.arg = held)
  first <- pweibull(2, coef(fit)[["shape1"]], coef(fit)[["scale1"]], lower.tail = FALSE)
  expect_equal(predict(fit, data.frame(x = 1), 2, interval = FALSE)$estimate, first)
  expect_false(anyNA(residuals(fit)))
})
