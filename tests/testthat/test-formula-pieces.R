# Formulas in pieces, and supports that move with the parameters.

pareto_forms <- list(survival = ~ (k / x)^a, hazard = ~ a / x, density = ~ x^-(a + 1))

typed_pareto <- function(given) do.call(baseline, c(pareto_forms[given], list(support = ~ c(k, Inf))))

test_that("the inverse functions, the error function and the normal density keep both tails", {
  x <- c(1e-30, 0.3, 1 - 1e-12)
  arcsine <- baseline(cdf = ~ 2 / pi * asin(sqrt(x)), support = c(0, 1))
  expect_each_near(arcsine$p(x, lower.tail = FALSE, log.p = TRUE), pbeta(x, 0.5, 0.5, 0, FALSE, TRUE), 1e-9)
  arcsine <- baseline(survival = ~ 2 / pi * acos(sqrt(x)), support = c(0, 1))
  expect_each_near(arcsine$p(x), pbeta(x, 0.5, 0.5), 1e-9)
  z <- c(-20, 0.5, 20)
  normal <- baseline(cdf = ~ (1 + erf(x / sqrt(2))) / 2, support = c(-Inf, Inf))
  expect_each_near(normal$p(z, log.p = TRUE), pnorm(z, log.p = TRUE), 1e-9)
  y <- c(1e-30, 1, 9)
  expect_each_near(baseline(survival = ~ erfc(x))$p(y, log.p = TRUE), pchisq(2 * y^2, 1, log.p = TRUE), 1e-9)
  expect_each_near(baseline(density = ~ dnorm(x, 0, s))$d(1:2, s = 3), 2 * dnorm(1:2, 0, 3), 1e-11)
  hyperbolic <- baseline(cumhaz = ~ asinh(x) + acosh(1 + x) + atanh(x / (1 + x)))
  expect_each_near(hyperbolic$H(2), asinh(2) + acosh(3) + atanh(2 / 3), 1e-12)
})

test_that("comparisons choose the branch that R does, on the cut too", {
  x <- c(0.5, 1, 1.5, 2, 3)
  tests <- alist(x < 1, x <= 1, x > 2, 2 >= x, x > 1 & x <= 2, x < 1 | (x >= 2), !(x < 2), a == 2, a != 2)
  for (test in tests) {
    hazard <- bquote(ifelse(.(test), a, 2 * a + x))
    f <- baseline(hazard = as.formula(call("~", hazard)))
    in_r <- Vectorize(function(x) eval(hazard, list(x = x, a = 2)))
    expect_equal(f$h(x, a = 2), in_r(x), label = deparse(test))
    expect_equal(f$H(3, a = 2), sum(in_r(c(0.5, 1.5, 2.5))), label = deparse(test))
  }
  expect_refusal(baseline(hazard = ~ a + (x > 1)), "first argument of ifelse")
  expect_refusal(baseline(hazard = ~ ifelse(x * exp(x) < a, 1, 2)), "`x` just once")
  expect_refusal(baseline(hazard = ~ pmin(x, a, na.rm = TRUE)), "no names")
  expect_refusal(baseline(cdf = ~ ifelse(x < 1, x / 4, 1 - exp(-a * x) / 2)), "cdf jumps")
})

test_that("a cdf may be level, and a hazard 0", {
  expect_no_warning({
    uniform <- baseline(cdf = ~ pmin(x / b, 1))
    expect_equal(c(uniform$p(1:4, b = 3), uniform$d(c(1, 4), b = 3)), c(punif(1:4, 0, 3), 1 / 3, 0))
    for (late in list(baseline(hazard = ~ 2 * pmax(x - t, 0)), baseline(cumhaz = ~ pmax(x - t, 0)^2))) {
      expect_equal(late$p(1:4, t = 2), pweibull(1:4 - 2, 2))
      expect_equal(late$d(1:4, t = 2), dweibull(1:4 - 2, 2))
      expect_equal(late$q(0.3, t = 2), 2 + qweibull(0.3, 2))
    }
  })
  # These two cross where no formula says.
  expect_equal(baseline(hazard = ~ pmin(a * x, x^3, 5))$H(2, a = 1), 1 / 4 + 3 / 2)
})

test_that("a piecewise exponential has the rates and errors of its closed form", {
  fit <- fitdist(aarset, baseline(hazard = ~ ifelse(x < 10, a, ifelse(x <= 60, b, c))))
  failures <- c(sum(aarset < 10), sum(aarset >= 10 & aarset <= 60), sum(aarset > 60))
  exposure <- diff(vapply(c(0, 10, 60, Inf), function(end) sum(pmin(aarset, end)), 0))
  expect_each_near(c(coef(fit), fit$sd), c(failures, sqrt(failures)) / exposure, 1e-6)
  expect_equal(modes(fit), c(0, 60))
})

test_that("a change point is the best of all that leave each piece five failures", {
  withr::local_seed(1)
  forms <- list(hazard = ~ ifelse(x < tau, a, b), cumhaz = ~ a * pmin(x, tau) + b * pmax(x - tau, 0))
  for (given in rep(names(forms), 3L)) {
    level <- sort(rexp(60))
    x <- ifelse(level < 0.5, level / 0.1, 5 + (level - 0.5) / 0.25)
    loglik <- function(tau, early) {
      sum(c(early, 60 - early) * log(c(early / sum(pmin(x, tau)), (60 - early) / sum(pmax(x - tau, 0))))) - 60
    }
    expect_warning(fit <- fitdist(x, do.call(baseline, forms[given])), "corner")
    expect_equal(fit$loglik, max(mapply(loglik, x[c(5:55, 6:56)], 5:55)), tolerance = 1e-8)
  }
})

test_that("a spliced density has the likelihood that integrate() gives, and is at its maximum", {
  spliced <- ~ ifelse(x < t, (x / t)^(k - 1) * exp(-r * (x - t)), (x / t)^-(1 + a))
  x <- utils::read.csv(test_path("fixtures", "data", "bladder.csv"))[[1L]]
  loglik <- function(p) {
    shape <- function(x) eval(spliced[[2L]], c(list(x = x), p))
    total <- integrate(shape, 0, p[["t"]], rel.tol = 1e-12)$value + p[["t"]] / p[["a"]]
    sum(log(shape(x) / total))
  }
  fit <- suppressWarnings(fitdist(x, baseline(density = spliced)))
  expect_equal(fit$loglik, loglik(coef(fit)), tolerance = 1e-10)
  best <- optim(log(coef(fit)), function(logs) loglik(exp(logs)), control = list(fnscale = -1))
  expect_lt(best$value, fit$loglik + 1e-4)
})

test_that("the Pareto has its functions, its estimates and its exact interval, however it is typed", {
  x <- withr::with_seed(1, 3 / runif(40)^0.4)
  shape <- 40 / sum(log(x / min(x)))
  for (given in names(pareto_forms)) {
    f <- typed_pareto(given)
    expect_equal(f$d(c(0, 2, 3, 6), k = 3, a = 2), c(0, 0, 2 / 3, 1 / 12))
    expect_equal(f$p(c(2, 3, 6, Inf), k = c(3, 3, 3, 1), a = 2), c(0, 0, 0.75, 1))
    expect_equal(f$q(c(0, 0.75, 1), k = 3, a = 2), c(3, 6, Inf))
    expect_equal(mean(distribution(f, k = 3, a = 2)), 6)
    expect_no_warning(fit <- fitdist(x, f))
    expect_each_near(c(coef(fit)[c("k", "a")], fit$sd[["a"]]), c(min(x), shape, shape / sqrt(40)), 1e-6)
    # 39 * shape * log(min(x) / k) is F on 2 and 78 degrees of freedom.
    expect_each_near(confint(fit, "k"), min(x) * c(exp(-qf(0.95, 2, 78) / (39 * shape)), 1), 1e-5)
    expect_each_near(confint(fit, "k", side = "lower")[1L], confint(fit, "k")[1L], 1e-6)
  }
  expect_output(print(f), "on \\(k, Inf\\)")
  expect_output(print(fit), "support ends on an\\s+extreme")
  expect_warning(bootstrap_fit(fit, 20), "percentiles miss it")
  expect_refusal(anova(update(fit, fix.arg = list(k = 2.9)), fit), "end of the support is estimated")
})

test_that("an upper end, two ends, and an end that is a formula can move", {
  x <- withr::with_seed(2, 5 * runif(50)^(1 / 3))
  fit <- fitdist(x, baseline(cdf = ~ (x / b)^a, support = ~ c(0, b)))
  expect_each_near(coef(fit), c(max(x), -50 / sum(log(x / max(x)))), 1e-6)
  expect_equal(modes(fit), max(x))
  uniform <- baseline(density = ~ 1 / (b - a), support = ~ c(a, b))
  expect_equal(coef(fitdist(x, uniform)), c(b = max(x), a = min(x)))
  gpd <- baseline(
    survival = ~ (1 + xi * x / s)^(-1 / xi), lower = c(xi = -Inf),
    support = ~ c(0, ifelse(xi < 0, -s / xi, Inf))
  )
  expect_equal(gpd$q(1, xi = c(-0.5, 0.5), s = 2), c(4, Inf))
  y <- withr::with_seed(3, gpd$r(200, xi = -0.3, s = 2))
  loglik <- function(p) sum(-log(p[2L]) - (1 + 1 / p[1L]) * log(pmax(1 + p[1L] * y / p[2L], 0)))
  best <- optim(c(-0.1, 2), loglik, control = list(fnscale = -1, reltol = 1e-12))
  expect_equal(fitdist(y, gpd)$loglik, best$value, tolerance = 1e-8)
})

test_that("a threshold with a pole on it is the shifted family, and its spike is no estimate", {
  f <- baseline(hazard = ~ b / s * ((x - m) / s)^(b - 1), support = ~ c(m, Inf), lower = c(m = -Inf))
  x <- 10 + c(1e-9, 1, 30)
  expect_each_near(f$H(x, b = 0.3, s = 2, m = 10), ((x - 10) / 2)^0.3, 1e-10)
  y <- withr::with_seed(4, 10 + rweibull(100, 2.5, 3))
  expect_equal(fitdist(y, f)$loglik, fitdist(y, "weibull3")$loglik)
  expect_warning(fitdist(withr::with_seed(4, 10 + rweibull(100, 0.7, 3)), f), "unbounded")
})

test_that("a support that is mistyped is refused", {
  expect_refusal(baseline(hazard = ~a, support = ~k), "`support` must be")
  expect_refusal(baseline(hazard = ~a, support = ~ c(0, 1)), "`support` must be")
  expect_refusal(baseline(hazard = ~a, support = ~ c(k, )), "`support` must be")
  expect_refusal(baseline(hazard = ~a, support = ~ c(k * x, Inf)), "cannot depend on `x`")
  expect_refusal(baseline(cdf = ~ x / (2 * b), support = ~ c(0, b)), "does not reach 1")
  expect_refusal(distribution(baseline(density = ~1, support = ~ c(a, b)), a = 2, b = 1), "support is empty")
})

test_that("a hazard's ranges include the ends at which it is a distribution", {
  makeham <- baseline(hazard = ~ l + b * exp(a * x))
  expect_equal(makeham$p(2, l = 0, b = 0.1, a = 0.5), pgo(2, 0.5, 0.1))
  held <- fitdist(carbon_fibres, makeham, fix.arg = list(l = 0))
  expect_equal(held$loglik, fitdist(carbon_fibres, "go")$loglik)
  tilted <- baseline(density = ~ exp(-x) * (1 + t - 2 * t * exp(-x)), lower = c(t = -1), upper = c(t = 1))
  expect_equal(tilted$p(1, t = c(-1, 1)), c(pexp(1, 2), pexp(1)^2))
  fit <- fitdist(c(1.5, 2, 2.5, 3, 4), tilted)
  expect_identical(c(fit_kind(fit), coef(fit)[["t"]]), c("end", "1"))
})
