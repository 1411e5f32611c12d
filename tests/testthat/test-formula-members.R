# Typed formulas that are a distribution at some parameters only, never reach 1, or misname a constant.

cubic <- make_family(baseline = "weibull", generator(
  cdf = ~ l1 * G + (l2 - l1) * G^2 + (1 - l2) * G^3, lower = c(l1 = 0, l2 = -1), upper = c(l1 = 1, l2 = 1)
))
cubic_cdf <- function(g, l1, l2) l1 * g + (l2 - l1) * g^2 + (1 - l2) * g^3
# At these the cdf is negative at G = 0.26.
faulty <- c(shape = 2, scale = 1, l1 = 0.1, l2 = -1)
two_humps <- c(qweibull(ppoints(30), 5, 1), qweibull(ppoints(30), 5, 3))

test_that("parameters at which a formula is no distribution are refused wherever they are given", {
  expect_lt(cubic_cdf(0.26, 0.1, -1), 0)
  reason <- "do not go together.*no distribution.*l1 = 0.1, l2 = -1"
  expect_refusal(distribution(cubic, faulty), reason)
  expect_refusal(simulation_study(cubic, faulty, n = 20, replicates = 5), reason)
  expect_refusal(fitdist(ten, cubic, fix.arg = list(l1 = 0.1, l2 = -1)), reason)
  expect_refusal(fitdist(ten, cubic, start = as.list(faulty)), reason)
  expect_refusal(distribution(make_family("oll", cubic), c(faulty, alpha = 2)), reason)
  mixture <- make_mixture(cubic, "exp")
  expect_refusal(distribution(mixture, setNames(c(faulty, 1, 0.5), mixture$parameters)), reason)
  altered <- distribution(cubic, shape = 2, scale = 1, l1 = 1, l2 = 1)
  expect_equal(mean(altered), gamma(1.5))
  altered$parameters[] <- faulty
  expect_refusal(mean(altered), reason)
})

test_that("the distribution functions give NaN at such parameters, and only there", {
  for (letter in c("d", "p", "q", "r", "h", "H")) {
    at <- if (letter == "r") 1 else 0.5
    expect_warning(value <- do.call(cubic[[letter]], c(list(at), faulty)), "no distribution")
    expect_identical(value, NaN)
  }
  grid <- expand.grid(l1 = c(0.05, 0.2, 0.4, 0.7, 1), l2 = c(-1, -0.8, -0.3, 0.2, 1))
  # The slope is a quadratic in G, which is positive at both ends.
  g <- seq(0, 1, 0.001)
  falls <- mapply(function(l1, l2) any(diff(cubic_cdf(g, l1, l2)) < 0), grid$l1, grid$l2)
  expect_true(any(falls) && !all(falls))
  expect_warning(values <- cubic$p(1, 2, 1, grid$l1, grid$l2), "no distribution")
  expect_equal(values, replace(cubic_cdf(pweibull(1, 2), grid$l1, grid$l2), falls, NaN))
})

test_that("a fault far from the start is found in a formula that has none near it", {
  # The hazard, 1 + a cos(x), is negative somewhere once `a` passes 1.
  wavy <- baseline(cumhaz = ~ x + a * sin(x), start = c(a = 1e-3))
  expect_equal(wavy$H(2, a = 0.9), 2 + 0.9 * sin(2))
  expect_warning(expect_identical(is.nan(wavy$H(2, a = c(0.9, 3))), c(FALSE, TRUE)), "no distribution")
  expect_refusal(distribution(wavy, a = 1.2), "falls")
})

test_that("a fit that ends at such parameters is refused, unranked or a failed replicate", {
  for (method in c("mle", "cvm")) expect_refusal(fitdist(two_humps, cubic, method), "valid ranges")
  expect_identical(is.na(compare_fits(two_humps, list(cubic, "weibull"))$loglik), c(FALSE, TRUE))
  data <- data.frame(time = two_humps, z = sin(1:60))
  expect_refusal(oddreg(time ~ z, data, cubic), "valid ranges")
  # With `l2` at 0 or above the slope is positive for all `l1` above 0.25.
  expect_s3_class(quiet_fit(two_humps, cubic, lower = c(l1 = 0.3, l2 = 0)), "oddfit")
  withr::local_seed(1)
  expect_warning(
    simulation_study(cubic, c(shape = 2, scale = 1, l1 = 0.4, l2 = -0.8), n = 30, replicates = 30),
    "failed, because the fit ends where the formula is no distribution"
  )
})

test_that("new covariates cannot take a formula to such parameters", {
  tilted <- make_family(generator(~ G + t * G * (1 - G), start = c(t = 0.1)), "exp")
  data <- data.frame(time = c(qexp(ppoints(40), 1.2), qexp(ppoints(40), 1.4)), z = rep(0:1, each = 40L))
  fit <- oddreg(time ~ 1, data, tilted, on = list(t = ~z), fix.arg = list(rate = 1))
  t <- coef(fit)[["t"]] * exp(coef(fit)[["t(z)"]] * c(1, 10))
  expect_identical(t > 1, c(FALSE, TRUE))
  cdf <- function(z) predict(fit, data.frame(z = z), 1, "cdf", interval = FALSE)$estimate
  expect_equal(cdf(1), pexp(1) * (1 + t[1L] * exp(-1)))
  expect_refusal(cdf(c(1, 10)), "no answer for some rows.*no distribution")
})

test_that("a cdf that never reaches 1 earns a caution, unless the data level off", {
  expect_message(short <- make_family(generator(cdf = ~ 1 - exp(-a * G^b)), "weibull"), "mass at infinity")
  fit <- quiet_fit(carbon_fibres, short)
  expect_identical(fit$cautions, "cure")
  expect_match(printed(fit), "never reaches 1")
  table <- compare_fits(carbon_fibres, list(short = short, "gamma"))
  expect_lt(table$aic[table$family == "short"], table$aic[table$family == "gamma"])
  expect_match(printed(table), "With a caution.*short")
  # The mass that is lost, exp(-800), is below the least double.
  expect_true("cure" %in% quiet_fit(ten, short, "cvm", fix.arg = list(a = 800, b = 1))$cautions)
  data <- data.frame(time = carbon_fibres, z = sin(seq_along(carbon_fibres)))
  expect_true("cure" %in% quiet_regression(time ~ z, data, short, fix.arg = list(a = 20, b = 1))$cautions)

  whole <- make_family(generator(cdf = ~ (1 - exp(-a * G)) / (1 - exp(-a))), "weibull")
  expect_false("cure" %in% quiet_fit(carbon_fibres, whole)$cautions)
  plateau <- lifetimes(c(ten, rep(40, 8)), rep(1:0, c(10, 8)))
  expect_false("cure" %in% quiet_fit(plateau, short, fix.arg = list(b = 1))$cautions)
})

test_that("a parameter that looks like a constant gets a warning, unless it is declared", {
  expect_warning(power <- generator(~ (e^G - 1) / (e - 1)), "`e` is a parameter here.*exp\\(\\)")
  expect_identical(power$parameters, "e")
  expect_warning(baseline(cumhaz = ~ Pi * x^2), "`Pi` is a parameter here")
  expect_refusal(baseline(cdf = ~ 2 / Pi * atan(x / s)), "`Pi` is a parameter here")
  expect_silent(generator(~ (e^G - 1) / (e - 1), start = c(e = 2)))
  expect_silent(generator(~ (exp(G) - 1) / (exp(1) - 1)))
})

test_that("a baseline has the functions of its family, and a generator says how to get them", {
  x <- c(0.2, 0.7)
  wanted <- list(d = dexp(x, 2), p = pexp(x, 2), q = qexp(x, 2), h = c(2, 2), H = 2 * x)
  pasted <- baseline(
    function(x, rate) rate * exp(-rate * x), function(q, rate) -expm1(-rate * q),
    start = c(rate = 1), lower = 0
  )
  for (own in list(baseline(cdf = ~ 1 - exp(-rate * x)), pasted)) {
    for (letter in names(wanted)) expect_equal(own[[letter]](x, rate = 2), wanted[[letter]])
    expect_equal(own$p(1, rate = 2), pexp(1, 2))
    expect_length(own$r(3, rate = 2), 3L)
    expect_identical(own$parameters, "rate")
  }
  expect_refusal(generator(~ G^a)$p(1, a = 2), "make_family")
})
