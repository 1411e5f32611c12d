# Properties where a range, a double or a user's formulas give out.

test_that("information that diverges at a closed end is infinite", {
  last <- function(...) rev(diag(fisher_information(distribution(...))))[[1L]]
  expect_identical(fisher_information(distribution("linexp", alpha = 0, beta = 1))[1L, 1L], Inf)
  expect_identical(last("muth", alpha = 1), Inf)
  for (lambda in c(-1, 1)) {
    expect_identical(last("transw", shape = 1, scale = 1, lambda = lambda), Inf)
    of_lambda <- function(alpha) {
      fisher_information(distribution("olltw", alpha = alpha, lambda = lambda, a = 1, b = 2))[2L, 2L]
    }
    expect_identical(of_lambda(0.95), Inf)
    # At lambda = -1 the transmuted cdf is U = G^2, and the score follows from the formula of the density.
    for (alpha in c(1.05, 3)) {
      integrand <- function(s) {
        U <- plogis(s / alpha)
        G <- sqrt(U)
        by_u <- ((alpha - 1) * (1 - 2 * U) - 2 * alpha * (plogis(s) - U)) / (G * (1 + G))
        ((1 - 2 * G) / (2 * G) + by_u)^2 * dlogis(s)
      }
      wanted <- integrate(integrand, -700, 0, rel.tol = 1e-12)$value + integrate(integrand, 0, 60)$value
      expect_close(of_lambda(alpha), wanted, 1e-9)
    }
  }
})

test_that("pasted formulas give heavy-tailed moments, and know which diverge", {
  lomax <- function(k) distribution(pasted_lomax(), k = k, s = 2)
  quietly <- function(code) suppressWarnings(code, "oddgompertz_accuracy")
  expect_close(quietly(mean(lomax(1.1))), 20, 1e-8)
  expect_identical(mean(lomax(1)), Inf)
  expect_close(quietly(raw_moment(lomax(3), 1:4)), c(1, 4, Inf, Inf), 1e-8)
  expect_identical(moment_generating(lomax(3), c(0.001, 1)), c(Inf, Inf))
  rayleigh <- distribution(pasted_weibull(), shape = 2, scale = 1)
  expect_close(moment_generating(rayleigh, 20), 1 + 20 * sqrt(pi) * exp(100) * pnorm(20 / sqrt(2)), 1e-8)
})

test_that("a generator does not turn the rounding of pasted formulas into shapes", {
  custom <- make_family("oll", pasted_weibull())
  for (at in list(c(shape = 2, scale = 1, alpha = 0.5), c(shape = 3, scale = 1, alpha = 0.2))) {
    expect_identical(hazard_shape(distribution(custom, at)), hazard_shape(distribution("ollw", at)))
    expect_equal(modes(distribution(custom, at)), modes(distribution("ollw", at)), tolerance = 1e-5)
  }
  heavy <- distribution(make_family("oll", pasted_lomax()), k = 3, s = 2, alpha = 0.5)
  expect_identical(hazard_shape(heavy), "decreasing")
})

test_that("a user's baseline has the right limits at the ends of its support", {
  beta <- baseline(dbeta, pbeta, qbeta, start = c(shape1 = 2, shape2 = 3), lower = 0)
  expect_equal(modes(distribution(beta, shape1 = 2, shape2 = 1)), 1)
  expect_equal(modes(distribution(beta, shape1 = 0.5, shape2 = 0.5)), 0:1)
  sixth_power <- distribution(make_family("exponentiated", beta), shape1 = 2, shape2 = 1, alpha = 3)
  expect_close(mean(sixth_power), 6 / 7)
  for (custom in list(full_weibull(), pasted_weibull())) {
    expect_equal(as_family(custom)$h(Inf, c(0.5, 1, 2), 0.5), c(0, 2, Inf))
    expect_equal(make_family("exponentiated", custom)$d(0, 2, 3, 0.5), 1 / 3)
  }
  memoryless <- distribution(full_weibull(), shape = 1, scale = 0.5)
  expect_warning(residual_life(memoryless, 1e12), class = "oddgompertz_accuracy")
  uniform <- distribution(baseline(dunif, punif, qunif, start = c(min = 0, max = 1)), min = 2, max = 5)
  expect_close(raw_moment(uniform, c(0.5, -1)), c((5^1.5 - 2^1.5) / 4.5, log(2.5) / 3))
  expect_equal(reversed_residual_life(uniform, c(1, 3)), c(NaN, 0.5))
})

test_that("a mean of 0 has no Lorenz curve, whatever its rounding error", {
  expect_identical(lorenz_curve(distribution("olln", mean = 0, sd = 1, alpha = 2), 0.5), NaN)
  expect_identical(bonferroni_curve(order_statistic(distribution("norm", mean = 0, sd = 1), 2, 3), 0.5), NaN)
})

test_that("values at the ends of a double's range are right", {
  t <- 10^c(297, 299, 300, 303)
  expect_close(residual_life(distribution("llogis", shape = 2.5, scale = 3), t), t / 1.5)
  # Its quantiles are p^1e4 times a constant.
  tiny <- summary(distribution("gamma", shape = 1e-4, rate = 1))
  expect_close(c(tiny$bowley, tiny$moors), c(1, (7 / 6)^1e4))
  expect_close(quantile(distribution("exp", rate = 2), -1e5, lower.tail = FALSE, log.p = TRUE), 5e4)
})

test_that("a crossing far out in the tails breaks a stochastic order", {
  # The hazards cross at x = 23, where the log survival is -1e10.
  orders <- stochastic_order(distribution("go", a = 1, b = 1), distribution("go", a = 1.2, b = 0.01))
  expect_false(any(orders))
})
