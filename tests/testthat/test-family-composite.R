# Cure fractions, shifts, mixtures, competing risks and effects, against R's own distribution functions.

x <- c(0.02, 0.4, 1, 2.5, 7, 19)

# Checks all six functions of `family` at `p` against a survival function and a density.
expect_family <- function(family, p, survival, density, at = x) {
  ours <- function(letter, ...) do.call(family[[letter]], c(list(...), p))
  expect_equal(ours("p", at, lower.tail = FALSE), survival(at), tolerance = 1e-13)
  expect_equal(ours("p", at), 1 - survival(at), tolerance = 1e-13)
  expect_equal(ours("d", at), density(at), tolerance = 1e-13)
  expect_equal(ours("h", at), density(at) / survival(at), tolerance = 1e-12)
  expect_equal(ours("H", at), -log(survival(at)), tolerance = 1e-12)
  inside <- at[density(at) > 1e-4]
  for (lower in c(TRUE, FALSE)) {
    level <- ours("p", inside, lower.tail = lower, log.p = TRUE)
    expect_equal(ours("q", level, lower.tail = lower, log.p = TRUE), inside, tolerance = 1e-11)
  }
}

weibull_survival <- function(x, shape, scale) pweibull(x, shape, scale, lower.tail = FALSE)

test_that("a cure fraction leaves its mass at infinity", {
  cure <- make_family("cure", "weibull")
  p <- list(shape = 1.5, scale = 3, cure = 0.3)
  survival <- function(x) 0.3 + 0.7 * weibull_survival(x, 1.5, 3)
  expect_family(cure, p, survival, function(x) 0.7 * dweibull(x, 1.5, 3))
  expect_equal(cure$p(Inf, 1.5, 3, 0.3), 0.7)
  expect_equal(cure$H(Inf, 1.5, 3, 0.3), -log(0.3))
  expect_identical(cure$h(Inf, 1.5, 3, 0.3), 0)
  expect_identical(cure$q(c(0, 0.700001, 1), 1.5, 3, 0.3), c(0, Inf, Inf))
  expect_equal(cure$h(1e3, 1.5, 3, 0.3, log = TRUE), log(0.7 / 0.3) + dweibull(1e3, 1.5, 3, log = TRUE))
  expect_equal(cure$p(1e4, 1.5, 3, 0, lower.tail = FALSE, log.p = TRUE), -(1e4 / 3)^1.5, tolerance = 1e-14)
  expect_equal(cure$q(-1e5, 1.5, 3, 0, lower.tail = FALSE, log.p = TRUE), 3 * 1e5^(2 / 3), tolerance = 1e-13)
  draws <- withr::with_seed(1, cure$r(1000, 1.5, 3, 0.3))
  expect_identical(is.infinite(draws), withr::with_seed(1, runif(1000)) > 0.7)
})

test_that("a shift moves the support", {
  shifted <- make_family("shift", "weibull")
  expect_family(
    shifted, list(shape = 2, scale = 4, shift = 0.5), function(x) weibull_survival(x - 0.5, 2, 4),
    function(x) dweibull(x - 0.5, 2, 4)
  )
  expect_identical(shifted$q(0:1, 2, 4, -3), c(-3, Inf))
  expect_equal(shifted$d(1, c(0.5, 1, 2, 1), 4, c(1, 1, 1, 2)), c(Inf, 0.25, 0, 0))
  expect_equal(make_family("shift", "ollgo")$p(x + 7, 0.1, 0.02, 0.5, 7), pollgo(x, 0.1, 0.02, 0.5))
})

test_that("a mixture is the weighted sum of its components, on any supports", {
  three <- make_mixture("weibull", "norm", make_family("shift", "exp"))
  p <- list(shape1 = 2, scale1 = 1, mean2 = 3, sd2 = 2, rate3 = 0.5, shift3 = 2, weight1 = 0.2, weight2 = 0.5)
  expect_identical(three$parameters, names(p))
  expect_family(
    three, p, function(x) 1 - 0.2 * pweibull(x, 2, 1) - 0.5 * pnorm(x, 3, 2) - 0.3 * pexp(x - 2, 0.5),
    function(x) 0.2 * dweibull(x, 2, 1) + 0.5 * dnorm(x, 3, 2) + 0.3 * dexp(x - 2, 0.5), c(-3, x[-6L])
  )
  p$weight1 <- 0.6
  expect_warning(expect_identical(do.call(three$p, c(list(c(1, Inf)), p)), c(NaN, NaN)), "NaNs produced")
  expect_refusal(distribution(three, p), "must add up to less than 1")
  two <- make_mixture("exp", "exp")
  expect_equal(two$p(1e6, 1, 2, 0.25, lower.tail = FALSE, log.p = TRUE), log(0.25) - 1e6, tolerance = 1e-15)
  expect_equal(two$h(c(0, 1e6, Inf), 1, 2, 0.25), c(1.75, 1, 1), tolerance = 1e-14)
  expect_equal(log(two$q(-800, 1e-100, 2e-100, 0.25, log.p = TRUE)), log(1e100 / 1.75) - 800)
})

test_that("competing risks add their hazards, and take a cure fraction and generators", {
  both <- make_competing("weibull", "weibull")
  p <- list(shape1 = 0.5, scale1 = 30, shape2 = 3, scale2 = 12)
  survival <- function(x) weibull_survival(x, 0.5, 30) * weibull_survival(x, 3, 12)
  density <- function(x) survival(x) * (0.5 / 30 * (x / 30)^-0.5 + 3 / 12 * (x / 12)^2)
  expect_family(both, p, survival, density)
  expect_family(
    make_family(c("cure", "exponentiated"), both), c(p, alpha = 2, cure = 0.1),
    function(x) 1 - 0.9 * (1 - survival(x))^2, function(x) 1.8 * (1 - survival(x)) * density(x)
  )
  expect_identical(hazard_shape(distribution(both, p)), "bathtub")
  cured <- make_family("cure", "exp")
  expect_equal(make_competing(cured, cured)$p(Inf, 1, 0.2, 2, 0.5), 0.9)
  expect_equal(make_mixture(cured, "exp")$p(Inf, 1, 0.2, 2, 0.5), 0.9)
  expect_identical(make_competing(cured, "exp")$p(Inf, 1, 0.2, 2), 1)
})

test_that("an effect acts on the uncured, and inside a shift", {
  family <- make_family(c("cure", "shift"), "lnorm")
  base <- function(x) plnorm(x, 1, 0.7, lower.tail = FALSE)
  effects <- list(
    aft = function(t) base(t * exp(-0.4)), ph = function(t) base(t)^exp(0.4),
    po = function(t) 1 / (1 + exp(0.4) * (1 - base(t)) / base(t))
  )
  for (name in names(effects)) {
    survival <- with_effect(family, name)$p(x, 1, 0.7, 0.1, 0.25, 0.4, lower.tail = FALSE)
    expect_equal(survival, 0.25 + 0.75 * effects[[name]](x - 0.1), tolerance = 1e-13)
  }
})

test_that("properties allow for mass at infinity", {
  d <- distribution(make_family("cure", "exp"), rate = 2, cure = 0.25)
  expect_equal(mass_at_infinity(d), 0.25)
  expect_identical(c(mean(d), summary(d)$sd, residual_life(d, 3), moment_generating(d, 0.1)), rep(Inf, 4L))
  expect_identical(c(mean_deviation(d), mean_deviation(d, "median")), c(Inf, Inf))
  expect_identical(shannon_entropy(d), NaN)
  expect_equal(moment_generating(d, -1), 0.75 * 2 / 3, tolerance = 1e-10)
  expect_equal(incomplete_moment(d, c(1, Inf)), 0.75 * pgamma(c(1, Inf), 2, 2) / 2, tolerance = 1e-10)
  t <- c(0, 0.3, 5, 1e9)
  expect_equal(restricted_mean(d, t), 0.25 * t + 0.75 * pexp(t, 2) / 2, tolerance = 1e-11)
  expect_equal(unname(fisher_information(d)), diag(c(0.75 / 4, 1 / (0.25 * 0.75))), tolerance = 1e-9)
  expect_equal(stress_strength(d, distribution("exp", rate = 1)), 0.25 + 0.75 / 3, tolerance = 1e-10)
  expect_equal(mass_at_infinity(order_statistic(d, 1, 3)), 0.25^3)
  expect_identical(hazard_shape(d), "decreasing")
  expect_output(print(d), "never fails): 0.25", fixed = TRUE)
})

test_that("properties follow a shift and a mixture", {
  d <- distribution(make_family("shift", "gamma"), shape = 0.5, rate = 2, shift = 1e6)
  expect_equal(unlist(summary(d)[1:4]), c(1e6 + 0.25, 0.125, sqrt(0.125), sqrt(8)), ignore_attr = TRUE)
  expect_identical(modes(d), 1e6)
  expect_equal(shannon_entropy(d), 0.5 - log(2) + lgamma(0.5) + 0.5 * digamma(0.5), tolerance = 1e-10)
  below <- distribution(make_family("shift", "exp"), rate = 1, shift = -2)
  expect_equal(raw_moment(below, c(1, 2, 0.5)), c(-1, 2, NaN), tolerance = 1e-10)
  expect_equal(restricted_mean(below, 3), exp(-2) - exp(-5), tolerance = 1e-11)
  two <- distribution(make_mixture("norm", "norm"), mean1 = 0, sd1 = 1, mean2 = 30, sd2 = 2, weight1 = 0.3)
  expect_equal(c(mean(two), raw_moment(two, 2)), c(21, 0.3 + 0.7 * 904), tolerance = 1e-10)
  expect_equal(modes(two), c(0, 30), tolerance = 1e-10)
  expect_equal(summary(two)$variance, 0.3 + 0.7 * 904 - 21^2, tolerance = 1e-10)
  rates <- distribution(make_mixture("exp", "exp"), rate1 = 1, rate2 = 4, weight1 = 0.2)
  shares <- c(0.2, 0.8) * exp(-c(1, 4) * 0.5)
  expect_equal(residual_life(rates, c(0.5, 1e5)), c(weighted.mean(c(1, 0.25), shares), 1), tolerance = 1e-10)
})

test_that("the restricted mean has its closed forms, given survival too", {
  d <- distribution("weibull", shape = 2, scale = 10)
  area <- function(t) 10 * gamma(1.5) * pgamma((t / 10)^2, 0.5)
  t <- c(1e-3, 4, 12, 1e12, Inf)
  expect_equal(restricted_mean(d, t), area(t), tolerance = 1e-11)
  given <- pmin(t, 5) + pmax(area(t) - area(5), 0) / exp(-0.25)
  expect_equal(restricted_mean(d, t, 5), given, tolerance = 1e-11)
  remote <- restricted_mean(distribution("exp", rate = 1), 1e10 + 2, 1e10)
  expect_equal(remote - 1e10, pexp(2), tolerance = 1e-5)
})

test_that("an average of distributions is their mixture, however small a weight", {
  parts <- list(
    distribution("exp", rate = 1), distribution("gamma", shape = 3, rate = 1), distribution("exp", rate = 0.1)
  )
  d <- mix_distributions(parts, c(0.6, 0.4, 1e-30))
  expect_equal(mean(d), 1.8, tolerance = 1e-10)
  expect_equal(evaluate(d, "H", 1e3), 100 + 30 * log(10), tolerance = 1e-14)
  expect_output(print(d), "average of exp (0.6), gamma (0.4)", fixed = TRUE)
})

test_that("combinations refuse what is no list of families, and survive saving", {
  expect_refusal(make_mixture("weibull"), "from 2 to 8 families")
  expect_refusal(make_competing("weibull", "weibul"), "Did you mean \"weibull\"")
  expect_identical(make_mixture(c("exp", "go"))$parameters, c("rate1", "a2", "b2", "weight1"))
  copy <- unserialize(serialize(make_family("cure", make_mixture("exp", "exp")), NULL))
  expect_equal(copy$p(1, 1, 2, 0.5, 0.2), 0.4 * (pexp(1) + pexp(2)))
})
