test_that("R's own functions give the named family, far into both tails, with or without `q`", {
  x <- c(1e-40, 0.01, 0.8, 3, 60)
  for (custom in list(full_weibull(), full_weibull(qweibull))) {
    f <- make_family("tloll", custom)
    expect_identical(f$name, "tloll(weibull)")
    expect_each_near(f$d(x, 1.5, 2, 3, 0.7, log = TRUE), dtlollw(x, 1.5, 2, 3, 0.7, log = TRUE), 1e-12)
    expect_each_near(f$h(x, 1.5, 2, 3, 0.7), htlollw(x, 1.5, 2, 3, 0.7), 1e-11)
    for (lower in c(TRUE, FALSE)) {
      log_p <- c(-900, -20, -0.7, -1e-9)
      wanted <- qtlollw(log_p, 1.5, 2, 3, 0.7, lower, TRUE)
      expect_each_near(f$q(log_p, 1.5, 2, 3, 0.7, lower, TRUE), wanted, 1e-12)
    }
  }
})

test_that("pasted formulas are accurate in the body, and keep nine digits in the tails", {
  f <- make_family("oll", pasted_weibull())
  p <- c(0.01, 0.3, 0.99)
  x <- qollw(p, 1.5, 2, 0.7)
  expect_each_near(f$d(x, 1.5, 2, 0.7), dollw(x, 1.5, 2, 0.7), 1e-12)
  expect_each_near(f$q(p, 1.5, 2, 0.7), x, 1e-12)
  far <- c(1e-100, 1e-15, 1e-9, 1e-5, 12, 15, 20, 40, 100)
  expect_each_near(f$d(far, 1.5, 2, 0.7, log = TRUE), dollw(far, 1.5, 2, 0.7, log = TRUE), 1e-9)
  expect_identical(f$d(c(-1, 1e300, Inf, NA), 1.5, 2, 0.7), c(0, 0, 0, NA))
  expect_warning(expect_identical(is.nan(f$p(1, c(-1, 1), 2, 0.7)), c(TRUE, FALSE)), "NaNs produced")
})

test_that("a heavy or two-sided tail that the cdf rounds away is found from the density", {
  x <- 10^seq(1, 60, 0.5)
  expect_each_near(as_family(pasted_lomax())$p(x, 1.1, 2, lower.tail = FALSE), (1 + x / 2)^-1.1, 5e-9)
  logistic <- as_family(baseline(
    function(x, m) 1 / (2 + 2 * cosh(x - m)), function(q, m) (1 + tanh((q - m) / 2)) / 2, start = c(m = 0)
  ))
  for (m in c(-40, 0, 3)) {
    x <- m + c(-300, -40, -20, 20, 40, 300)
    expect_each_near(logistic$p(x, m), plogis(x, m), 1e-9)
    expect_each_near(logistic$p(x, m, lower.tail = FALSE), plogis(x, m, lower.tail = FALSE), 1e-9)
  }
})

test_that("the support is detected or given", {
  normal <- baseline(dnorm, pnorm, start = c(mean = 1e6, sd = 1), lower = c(sd = 0))
  expect_identical(normal$support, c(-Inf, Inf))
  p <- c(1e-200, 0.2, 0.9)
  for (unit in c(1e-9, 1, 1e9)) {
    expect_each_near(make_family("oll", normal)$q(p, -5 * unit, unit, 2), qolln(p, -5 * unit, unit, 2), 1e-12)
  }
  expect_identical(pasted_weibull()$support, c(0, Inf))
  unit <- make_family("exponentiated", baseline(dbeta, pbeta, start = c(shape1 = 2, shape2 = 3), lower = 0))
  expect_identical(unit$support, c(0, 1))
  expect_equal(unit$q(c(0, 0.25, 1), 2, 3, 2), c(0, qbeta(0.5, 2, 3), 1))
  expect_identical(c(unit$d(2, 2, 3, 2), unit$p(2, 2, 3, 2)), c(0, 1))
  pareto <- list(function(x, k, s) k * s^k / x^(k + 1), function(q, k, s) 1 - (s / q)^k)
  given <- baseline(pareto[[1]], pareto[[2]], start = c(k = 2, s = 3), lower = 0, support = c(3, Inf))
  expect_equal(as_family(given)$q(c(0, 0.75), 2, 3), c(3, 6))
  moving <- as_family(baseline(pareto[[1]], pareto[[2]], start = c(k = 2, s = 3), lower = 0))
  expect_equal(c(moving$d(c(1, 6), 2, 3), moving$p(1, 2, 3), moving$q(0.75, 2, 3)), c(0, 1 / 12, 0, 6))
})

test_that("numerical derivatives match exact ones in any unit and at any location", {
  information <- function(distr, ...) fisher_information(distribution(distr, ..., alpha = 2))
  expect_close_matrix <- function(found, exact) {
    expect_lt(max(abs(found - exact) / sqrt(outer(diag(exact), diag(exact)))), 1e-6)
  }
  weibull <- make_family("oll", full_weibull())
  expect_close_matrix(
    information(weibull, shape = 1.5, scale = 2e-7), information("ollw", shape = 1.5, scale = 2e-7)
  )
  normal <- make_family("oll", baseline(dnorm, pnorm, start = c(mean = 0, sd = 1), lower = c(sd = 0)))
  for (at in list(c(1e4, 1), c(0, 1e-9), c(0, 1e9))) {
    exact <- information("olln", mean = at[1], sd = at[2])
    expect_close_matrix(information(normal, mean = at[1], sd = at[2]), exact)
  }
})

test_that("parameters vary by element whether or not the user's functions can take that", {
  scalar <- baseline(
    function(x, rate) dexp(x, rate[1L]), function(q, rate) pexp(q, rate[1L]),
    start = c(rate = 1), lower = 0
  )
  expect_false(scalar$vectorised)
  expect_true(full_weibull(qweibull)$vectorised)
  expect_equal(make_family("oll", scalar)$p(1:3, 3:1, 2), polle(1:3, 3:1, 2))
  expect_equal(make_family("oll", scalar)$q(0.3, 3:1, 2), qolle(0.3, 3:1, 2))
  expect_equal(make_family("oll", full_weibull())$d(1, 1:3, 3:1, 2), dollw(1, 1:3, 3:1, 2))
})

test_that("a long vector stays on R's thread, and the functions may call this package", {
  withr::local_options(oddgompertz.threads = 2)
  f <- make_family("oll", baseline(dgo, pgo, qgo, start = c(a = 1, b = 1), lower = 0))
  x <- seq(0.01, 3, length.out = 40000)
  expect_each_near(f$d(x, 0.5, 0.2, 2), dollgo(x, 0.5, 0.2, 2), 1e-12)
})

test_that("errors and other conditions of the user's functions reach the caller", {
  touchy <- function(x, rate) {
    if (any(rate == 7)) stop(errorCondition("95% sure %s", class = "touchy"))
    if (any(rate == 8)) message("eight")
    if (any(rate == 9)) "nine" else dexp(x, rate)
  }
  f <- make_family("oll", baseline(touchy, pexp, start = c(rate = 1), lower = 0))
  expect_refusal(f$d(1, 7, 1), "`d` failed: 95% sure %s")
  expect_error(f$q(1:9 / 10, 7, 1), class = "touchy")
  expect_identical(tryCatch(f$d(1, 8, 1), message = conditionMessage), "eight\n")
  expect_refusal(f$d(1, 9, 1), "must return a number for each point")
  expect_equal(f$d(1, 2, 1), dexp(1, 2))
})

test_that("a baseline works in another process", {
  custom <- local(envir = new.env(parent = globalenv()), {
    power <- 2
    oddgompertz::baseline(
      function(x, k) power * k * x * exp(-k * x^power), function(q, k) -expm1(-k * q^power),
      start = list(k = 1), lower = c(k = 0)
    )
  })
  elsewhere <- in_fresh_r(function(f) f$q(0.3, 4, 2), make_family("oll", custom))
  expect_each_near(elsewhere, qollw(0.3, 2, 0.5, 2), 1e-12)
})

test_that("a faulty baseline is refused when it is made", {
  one <- c(rate = 1)
  expect_refusal(baseline(dexp, pexp), "`start`")
  expect_refusal(baseline("dexp", pexp, start = one), "`d` must be a function")
  expect_refusal(baseline(dexp, pexp, start = 1), "`start` must be")
  expect_refusal(baseline(dexp, pexp, start = c(rate = Inf)), "`start` must be")
  expect_refusal(baseline(dexp, pexp, start = c(k = 1)), "`d` has no argument `k`")
  expect_refusal(baseline(dexp, pexp, start = c(log = 1)), "cannot be called `log`")
  expect_refusal(baseline(dexp, pexp, start = one, lower = c(k = 0)), "`lower` must be")
  expect_refusal(baseline(dexp, pexp, start = one, upper = 1), "strictly between")
  expect_refusal(baseline(dexp, pexp, start = one, support = c(1, 0)), "`support` must be")
  expect_refusal(baseline(function(x, rate) 2 * dexp(x, rate), pexp, start = one), "it is 2 times that")
  expect_refusal(baseline(dexp, function(q, rate) (1 + pexp(q, rate)) / 2, start = one), "from 0 to 1")
  expect_refusal(baseline(function(x, rate) stop("no"), pexp, start = one), "`d` failed: no")
})

test_that("a parameter may have a name that begins `distr`", {
  custom <- baseline(function(x, d) dexp(x, d), function(q, d) pexp(q, d), start = list(d = 1), lower = 0)
  expect_identical(distribution(custom, d = 2), distribution(custom, list(d = 2)))
  expect_equal(median(distribution(make_family("oll", custom), alpha = 3, d = 2)), log(2) / 2)
})

test_that("a fit on pasted formulas does not climb on their rounding error", {
  # The optimum has the first observations where 1 - exp() has no digits left.
  fit <- fitdist(aarset, make_family("oll", pasted_weibull()))
  expect_identical(fit$diagnosis, "interior")
  expect_each_near(coef(fit), coef(fitdist(aarset, "ollw")), 1e-4)
})

test_that("a fit reaches a moving end of the support, or a kink, and says so", {
  pareto <- baseline(
    function(x, a, m) ifelse(x < m, 0, a * m^a / x^(a + 1)),
    function(q, a, m) ifelse(q < m, 0, 1 - (m / q)^a),
    start = list(a = 3, m = 0.1), lower = 0
  )
  fit <- quiet_fit(ten, pareto)
  expect_each_near(coef(fit), c(1 / mean(log(ten / min(ten))), min(ten)), 1e-6)
  expect_match(printed(fit), "The best fit is at a corner")
  laplace <- baseline(
    function(x, m, s) exp(-abs(x - m) / s) / (2 * s),
    function(q, m, s) ifelse(q < m, exp((q - m) / s) / 2, 1 - exp((m - q) / s) / 2),
    start = list(m = 0, s = 1), lower = c(s = 0)
  )
  x <- c(ten, 8) / 1000
  expect_each_near(coef(quiet_fit(x, laplace)), c(median(x), mean(abs(x - median(x)))), 1e-6)
})

test_that("a pasted density that rises again past its end is not counted there", {
  gev <- baseline(
    function(x, xi) (1 + xi * x)^(-1 / xi - 1) * exp(-(1 + xi * x)^(-1 / xi)),
    function(q, xi) exp(-pmax(1 + xi * q, 0)^(-1 / xi)), start = list(xi = 0.1), support = c(-Inf, Inf)
  )
  expect_each_near(as_family(gev)$p(c(9.5, 9.9), -0.1, lower.tail = FALSE), c(0.05, 0.01)^10, 1e-5)
  expect_identical(as_family(pasted_lomax())$h(Inf, 0.5, 1), 0)
})

test_that("a fit cannot climb where the density has parted from the cdf", {
  textbook <- baseline(
    function(x, k, s, a, b) {
      a * b * dweibull(x, k, s) * pweibull(x, k, s)^(a - 1) * (1 - pweibull(x, k, s)^a)^(b - 1)
    },
    function(q, k, s, a, b) 1 - (1 - pweibull(q, k, s)^a)^b,
    start = list(k = 1, s = 1, a = 1, b = 1), lower = 0
  )
  fit <- quiet_fit(carbon_fibres, textbook)
  expect_lt(fit$loglik, quiet_fit(carbon_fibres, "kww")$loglik + 1e-3)
  # The density may be off by a thousandth at each point.
  exact <- sum(do.call(dkww, c(list(carbon_fibres), unname(coef(fit)), log = TRUE)))
  expect_lt(abs(fit$loglik - exact), 1e-3 * length(carbon_fibres))
})

test_that("a fit stops before rounding error in a textbook density adds 0.01 to its log-likelihood", {
  textbook <- function(cdf) {
    density <- function(x, k, s, a) {
      g <- cdf(x, k, s)
      a * dweibull(x, k, s) * (g * (1 - g))^(a - 1) / (g^a + (1 - g)^a)^2
    }
    odds_cdf <- function(q, k, s, a) cdf(q, k, s)^a / (cdf(q, k, s)^a + (1 - cdf(q, k, s))^a)
    baseline(density, odds_cdf, start = list(k = 1, s = 1, a = 1), lower = 0)
  }
  # The first loses the digits of the upper tail, and the second of both.
  for (cdf in list(pweibull, function(x, k, s) 1 - exp(-(x / s)^k))) {
    fit <- quiet_fit(devices, textbook(cdf))
    exact <- distribution("ollw", setNames(coef(fit), c("shape", "scale", "alpha")))
    expect_lt(abs(fit$loglik - goodness_of_fit(exact, data = devices)$loglik), 0.01)
    expect_gt(fit$loglik, fitdist(devices, "weibull")$loglik + 5)
  }
})

test_that("a density that is right only at the start gives no fit, and no rank", {
  slip <- baseline(
    function(x, k, s) dweibull(x, k, s) * k, function(q, k, s) pweibull(q, k, s),
    start = list(k = 1, s = 5), lower = 0
  )
  expect_error(quiet_fit(ten, slip), "not the slope of its `p`", class = "oddgompertz_inconsistent")
  ranked <- suppressWarnings(compare_fits(ten, list(slip, "weibull")))
  expect_identical(is.na(ranked$loglik), c(FALSE, TRUE))
})

test_that("a cdf that ends below 1 has the rest at infinity", {
  expect_message(
    custom <- baseline(
      function(x, rate) 0.8 * dexp(x, rate), function(q, rate) 0.8 * pexp(q, rate),
      start = c(rate = 1), lower = 0
    ),
    "mass at infinity"
  )
  f <- as_family(custom)
  expect_equal(f$p(c(1e3, Inf), 2), c(0.8, 0.8))
  expect_equal(f$q(c(0.4, 0.9), 2), c(qexp(0.5, 2), Inf))
  falling <- as_family(baseline(
    function(x, a) exp(a * x - expm1(a * x) / a), function(q, a) -expm1(-expm1(a * q) / a), start = c(a = 1)
  ))
  expect_equal(falling$p(Inf, c(-1, 1)), c(1 - exp(-1), 1))
})

test_that("a parameter that varies by row has its derivatives from a few calls", {
  calls <- 0L
  counted <- function(x, shape, scale, log = FALSE) {
    calls <<- calls + 1L
    dweibull(x, shape, scale, log)
  }
  custom <- baseline(counted, pweibull, start = c(shape = 2, scale = 1), lower = 0)
  data <- data.frame(time = qweibull(ppoints(200), 2), z = sin(1:200))
  fit <- function(distr) oddreg(time ~ 1, data, distr, on = list(shape = ~z))
  expect_equal(coef(fit(custom)), coef(fit("weibull")), tolerance = 1e-5)
  expect_lt(calls, 2000L)
})

test_that("the residual life of a pasted Lomax with no mean is infinite", {
  fit <- fitdist(5 * ((1 - ppoints(40))^-1.25 - 1), pasted_lomax())
  expect_identical(suppressWarnings(predict(fit, 10, "residual_life"))$estimate, Inf)
})

test_that("a parameter may have any valid name", {
  custom <- baseline(
    function(x, objective, kind) dweibull(x, objective, kind),
    function(x, objective, kind) pweibull(x, objective, kind),
    start = list(objective = 1, kind = 5), lower = 0
  )
  wanted <- confint(fitdist(ten, "weibull"), method = "profile")
  expect_each_near(confint(fitdist(ten, custom), method = "profile"), wanted, 1e-4)
})
