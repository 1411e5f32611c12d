# Values that lie exactly on an end of the support.

pareto <- baseline(survival = ~ x^-a, support = c(1, Inf))
from_one <- c(1, 1, 1.2, 1.5, 2, 3, 7, 1.1, 1.7, 2.4)

test_that("a value on an end where the density is finite has that density", {
  a <- 1 / mean(log(from_one))
  fit <- fitdist(from_one, pareto)
  expect_equal(coef(fit), c(a = a))
  expect_equal(fit$loglik, sum(log(a) - (a + 1) * log(from_one)))
  expect_equal(fit$sd, c(a = a / sqrt(10)), tolerance = 1e-6)
  expect_equal(pareto$d(1, a = 3), 3)
  expect_equal(coef(fitdist(5 * from_one, baseline(cdf = ~ 1 - (5 / x)^a, support = c(5, Inf)))), c(a = a))
  expect_equal(coef(fitdist(1 / from_one, baseline(cdf = ~ x^a, support = c(0, 1)))), c(a = a))
  expect_equal(coef(fitdist(-from_one, baseline(cdf = ~ (-x)^-a, support = c(-Inf, -1)))), c(a = a))
  pasted <- baseline(
    function(x, a) a * x^(-a - 1), function(q, a) 1 - q^-a, start = c(a = 1), lower = 0, support = c(1, Inf)
  )
  expect_equal(coef(fitdist(from_one, pasted)), c(a = a), tolerance = 1e-6)
  status <- c(0, 1, 1, 1, 1, 1, 0, 1, 1, 1)
  expect_equal(coef(fitdist(lifetimes(from_one, status), pareto)), c(a = 8 / sum(log(from_one))))
})

test_that("a regression takes such values too", {
  data <- data.frame(x = from_one, g = 0:1)
  a <- as.vector(1 / tapply(log(data$x), data$g, mean))
  for (fit in list(oddreg(x ~ g, data, pareto, "ph"), oddreg(x ~ 1, data, pareto, on = list(a = ~g)))) {
    expect_equal(unname(coef(fit)), c(a[1L], log(a[2L] / a[1L])), tolerance = 1e-6)
  }
})

test_that("a value on an end where the density can be 0 or infinite has no likelihood", {
  expect_refusal(fitdist(from_one, make_family("exponentiated", pareto)), "1 at position 1.*0 or inf")
  kumaraswamy <- baseline(cdf = ~ 1 - (1 - x^a)^b, support = c(0, 1))
  for (method in c("mle", "rtad")) expect_refusal(fitdist(1 / from_one, kumaraswamy, method), "value of 1")
  expect_true("no_likelihood" %in% fitdist(1 / from_one, kumaraswamy, "cvm")$cautions)
})

test_that("estimators that need no density fit a zero", {
  x <- sort(c(0, carbon_fibres))
  n <- length(x)
  i <- seq_len(n)
  objectives <- list(
    cvm = function(u) 1 / (12 * n) + sum((u - (2 * i - 1) / (2 * n))^2),
    lse = function(u) sum((u - i / (n + 1))^2),
    wlse = function(u) sum((n + 1)^2 * (n + 2) / (i * (n - i + 1)) * (u - i / (n + 1))^2),
    rtad = function(u) n / 2 - 2 * sum(u) - sum((2 * i - 1) * log(1 - rev(u))) / n
  )
  for (method in names(objectives)) {
    wanted <- minimise(function(p) objectives[[method]](pweibull(x, p[1L], p[2L])), c(3, 3))
    for (distr in list("weibull", own_weibull())) {
      fit <- fitdist(c(0, carbon_fibres), distr, method)
      expect_each_near(coef(fit), wanted$par, 1e-5)
      expect_equal(fit$optima$objective[1L], wanted$value, tolerance = 1e-8)
      expect_identical(fit$loglik, -Inf)
      expect_identical(fit$cautions, "no_likelihood")
    }
  }
})

test_that("an infinite density at a zero leaves no log-likelihood, and a finite one does", {
  x <- c(0, qweibull(ppoints(20), 0.5))
  expect_identical(fitdist(x, "weibull", "cvm")$loglik, NA_real_)
  fit <- fitdist(x, "exp", "cvm")
  expect_equal(fit$loglik, sum(dexp(x, coef(fit), log = TRUE)))
  expect_identical(fit$cautions, character())
})

test_that("estimators that take logs refuse a zero, and name those that do not", {
  expect_refusal(fitdist(c(0, ten), "weibull"), "a zero at position 1, where the density")
  for (method in c("mps", "ad")) expect_refusal(fitdist(c(ten, 0), "weibull", method), "position 11.*\"cvm\"")
})

test_that("a component that collapses on the values at an end is a spike, and no optimum", {
  zeros <- c(0, 0, qexp(ppoints(15), 3), qexp(ppoints(15), 0.2))
  two <- make_mixture("exp", "exp")
  loglik <- function(p) sum(log(p[3L] * dexp(zeros, p[1L]) + (1 - p[3L]) * dexp(zeros, p[2L])))
  # The likelihood grows without bound with the first rate.
  expect_gt(loglik(c(1e100, 0.4, 0.06)), loglik(c(1e50, 0.4, 0.06)) + 200)
  proper <- minimise(function(p) -loglik(c(p[1:2], p[3L] / (1 + p[3L]))), c(3, 0.2, 1))
  expect_equal(fitdist(zeros, two)$loglik, -proper$value)
  expect_equal(fitdist(exp(zeros), make_mixture(pareto, pareto))$loglik, -proper$value - sum(zeros))
  expect_lt(max(coef(fitdist(zeros, two, "mps"))), 10)
  regression <- oddreg(time ~ z, data.frame(time = zeros, z = sin(1:32)), two)
  expect_lt(regression$loglik, -proper$value + 3)
  start <- list(rate1 = 1e20, rate2 = 0.4, weight1 = 0.06)
  expect_warning(fitdist(zeros, two, start = start), "unbounded.*on the observation 0.*as intervals")
})
