# The standard families and the generators, against closed forms and other packages.

test_that("the sine generator keeps both tails", {
  family <- make_family("sine", "exp")
  expect_identical(family$parameters, "rate")
  expect_equal(family$p(1e-200, 2, log.p = TRUE), log(pi * 1e-200), tolerance = 1e-14)
  expect_equal(family$p(500, 2, lower.tail = FALSE, log.p = TRUE), log(pi^2 / 8) - 2000, tolerance = 1e-14)
  expect_equal(family$q(0.5, 2), qexp(1 / 3, 2), tolerance = 1e-14)
})

test_that("the Frechet is fitted as the Weibull of the reciprocals", {
  weibull <- coef(fitdist(1 / carbon_fibres, "weibull"))
  expect_equal(coef(fitdist(carbon_fibres, "frechet")), c(weibull["shape"], 1 / weibull["scale"]))
})

test_that("each of the 24 generators of MPS is a chain", {
  x <- c(0.2, 1, 2.5)
  g <- pweibull(x, 1.5, 2)
  s <- 1 - g
  a <- 0.7
  b <- 0.4
  d <- 1.8
  kumaraswamy <- 1 - (1 - g^a)^b
  # The cdfs of MPS 2.3.1; then each chain, outermost first, with its parameters from the inside out.
  cases <- list(
    betaexpg = list(1 - pbeta(s^d, a, b), c("beta", "lehmann2"), d, b, a),
    betag = list(pbeta(g, a, b), "beta", a, b),
    expexppg = list((1 - exp(-b * g^a)) / (1 - exp(-b)), c("poisson", "exponentiated"), a, b),
    expg = list(g^a, "exponentiated", a),
    expgg = list((1 - s^a)^b, c("exponentiated", "lehmann2"), a, b),
    expkumg = list(kumaraswamy^d, c("exponentiated", "kumaraswamy"), a, b, d),
    gammag = list(pgamma(g / s, a), "odd_gamma", a),
    gammag1 = list(pgamma(-log(s), a), "gamma_zb", a),
    # Its manual prints the survival function.
    gammag2 = list(1 - pgamma(-log(g), a), "gamma_rb", a),
    gbetag = list(pbeta(g^d, a, b), "mcdonald", a, b, d),
    gexppg = list(
      (exp(-a * s) - exp(-a)) / (1 - exp(-a) - b + b * exp(-a * s)), c("marshall_olkin", "poisson"),
      -a, 1 - b
    ),
    gmbetaexpg = list((1 - exp(-b * g / s))^a, c("exponentiated", "odd_weibull"), 1, b, a),
    gtransg = list((g * (1 + b * s))^a, c("exponentiated", "transmuted"), b, a),
    gxlogisticg = list(1 / (1 + (-log(s))^-a), "logistic_x", a),
    kumg = list(kumaraswamy, "kumaraswamy", a, b),
    loggammag1 = list(pgamma(-b * log(s), a), c("gamma_zb", "lehmann2"), b, a),
    loggammag2 = list(1 - pgamma(-b * log(g), a), c("gamma_rb", "exponentiated"), b, a),
    mbetag = list(pbeta(d * g / (1 - (1 - d) * g), a, b), c("beta", "marshall_olkin"), 1 / d, a, b),
    mog = list(1 - a * s / (1 - (1 - a) * s), "marshall_olkin", a),
    mokumg = list(
      1 - d * (1 - kumaraswamy) / (1 - (1 - d) * (1 - kumaraswamy)),
      c("marshall_olkin", "kumaraswamy"), a, b, d
    ),
    # Its manual has a minus for this plus, which is no cdf.
    ologlogg = list(1 - (1 - (g^d / (g^d + s^d))^a)^b, c("kumaraswamy", "oll"), d, a, b),
    texpsg = list((1 - exp(-a * g)) / (1 - exp(-a)), "poisson", a),
    weibullextg = list(1 - exp(-a * (g / s)^(1 / b)), "odd_weibull", 1 / b, a),
    weibullg = list(1 - exp(-(-log(s) / b)^a), "weibull_x", a, b)
  )
  expect_length(cases, 24L)
  for (name in names(cases)) {
    case <- cases[[name]]
    found <- do.call(make_family(case[[2]], "weibull")$p, c(list(x, 1.5, 2), case[-(1:2)]))
    expect_equal(found, case[[1]], tolerance = 1e-13, info = name)
  }
})

test_that("the generalised gamma and F pass smoothly through their limits", {
  gengamma <- make_family(NULL, "gengamma")
  genf <- make_family(NULL, "genf")
  z <- c(-6, -1, 0.3, 4)
  x <- exp(z)
  expect_equal(gengamma$p(x, 0, 1, 0), pnorm(z), tolerance = 1e-14)
  expect_equal(genf$p(x, 0, 1, 0, 0), pnorm(z), tolerance = 1e-14)
  # The first term of the Edgeworth series, since the mean is -Q / 2 and the skewness -Q.
  for (q in c(-1e-9, 1e-9)) {
    expect_equal(gengamma$p(x, 0, 1, q), pnorm(z) + q * dnorm(z) * (z^2 + 2) / 6, tolerance = 1e-14)
    expect_equal(gengamma$q(gengamma$p(x[1:3], 0, 1, q), 0, 1, q), x[1:3], tolerance = 1e-13)
  }
  for (q in c(-2, 0.05, 0.5)) {
    expect_equal(genf$p(x, 0, 1, q, 1e-20), pgamma(x^q / q^2, q^-2, lower.tail = q > 0), tolerance = 1e-12)
  }
})

test_that("a falling Gompertz hazard leaves mass at infinity", {
  family <- make_family(NULL, "gompertz")
  expect_equal(family$p(c(2, Inf), -0.5, 1), -expm1(c(2 * expm1(-1), -2)))
  expect_equal(family$q(c(0.5, 0.9), -0.5, 1), c(-2 * log1p(log(0.5) / 2), Inf))
  expect_equal(family$h(c(0, 3, Inf), -0.5, 1), exp(-c(0, 1.5, Inf)))
  expect_identical(family$p(1:3, 0.5, 1), pgo(1:3, 0.5, 1))
})

test_that("the standard families are fitted as closed forms and survreg fit them", {
  x <- carbon_fibres
  expect_equal(coef(fitdist(x, "invgauss")), c(mean = mean(x), shape = 1 / mean(1 / x - 1 / mean(x))))
  weibull <- coef(fitdist(x, "weibull"))
  expect_equal(unname(coef(fitdist(log(x), "sev"))), c(log(weibull[["scale"]]), 1 / weibull[["shape"]]))
  expect_equal(fitdist(-x, "gumbel")$loglik, fitdist(x, "sev")$loglik)
  skip_if_not_installed("survival")
  peer <- survival::survreg(survival::Surv(x) ~ 1, dist = "logistic")
  expect_equal(fitdist(x, make_family(NULL, "logis"))$loglik, peer$loglik[1])
})

test_that("a generator that the baseline absorbs gives a flat fit", {
  pairs <- list(c("lehmann2", "weibull"), c("weibull_x", "weibull"), c("logistic_x", "weibull"))
  for (pair in c(pairs, list(c("exponentiated", "frechet")))) {
    fit <- quiet_fit(carbon_fibres, make_family(pair[1], pair[2]))
    expect_identical(fit$diagnosis, "flat", info = pair[1])
  }
})
