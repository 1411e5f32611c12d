test_that("every family's transforms invert each other, and its starts are inside the ranges", {
  for (name in families()$name) {
    dist <- as_flexsurv(name)
    starts <- dist$inits(ten)
    expect_named(starts, dist$pars)
    free <- mapply(function(f, value) f(value), dist$transforms, starts)
    expect_true(all(is.finite(free)), info = name)
    expect_equal(mapply(function(f, value) f(value), dist$inv.transforms, free), unname(starts), info = name)
  }
})

test_that("the location is the scale by default, and must be a parameter", {
  locations <- vapply(c("ollgo", "ollw", "olln", "expe"), function(name) as_flexsurv(name)$location, "")
  expect_identical(unname(locations), c("b", "scale", "mean", "rate"))
  expect_identical(as_flexsurv("ollgo", location = "a")$location, "a")
  expect_refusal(as_flexsurv("ollgo", location = "rate"), "`location`")
  expect_refusal(as_flexsurv(), "`distr`")
})

flexsurv_fit <- function(formula, dist, ...) {
  suppressMessages(flexsurv::flexsurvreg(formula, data = survival::lung, dist = dist, dfns = dist$dfns, ...))
}

test_that("flexsurv reaches our fit without covariates, and its own Gompertz with them", {
  skip_if_not_installed("flexsurv")
  response <- with(survival::lung, survival::Surv(time, status))
  for (distr in list("ollgo", make_family("oll", "gamma"))) {
    found <- flexsurv_fit(survival::Surv(time, status) ~ 1, as_flexsurv(distr))
    fit <- fitdist(response, distr)
    expect_equal(found$loglik, fit$loglik)
    expect_each_near(found$res[, "se"], fit$sd, 0.01)
  }
  formula <- survival::Surv(time / 365, status) ~ sex
  found <- flexsurv_fit(formula, as_flexsurv("go", location = "b"))
  peer <- flexsurv::flexsurvreg(formula, data = survival::lung, dist = "gompertz")
  expect_equal(found$loglik, peer$loglik, tolerance = 1e-7)
  expect_each_near(found$res[, "est"], peer$res[, "est"], 1e-3)
})

test_that("the transforms are those for which flexsurv reports standard errors", {
  dist <- as_flexsurv("olln")
  expect_identical(unname(dist$transforms), list(identity, log, log))
  expect_identical(unname(dist$inv.transforms), list(identity, exp, exp))
  cure <- as_flexsurv(make_family("cure", "exp"))
  expect_equal(c(cure$transforms[[2L]](0.2), cure$inv.transforms[[2L]](1)), c(qlogis(0.2), plogis(1)))
})

test_that("flexsurv gets our mean and restricted mean, whatever the parameters are called", {
  dfns <- as_flexsurv("weibull")$dfns
  expect_equal(dfns$mean(shape = 1:2, scale = 3), 3 * gamma(1 + 1 / 1:2))
  expect_equal(dfns$rmst(t = c(2, 1e9, NA), start = 1, shape = 1, scale = 3), c(3 * -expm1(-1 / 3), 3, NA))
  own <- baseline(
    function(x, s) stats::dexp(x, 1 / s), function(q, s) stats::pexp(q, 1 / s), start = list(s = 1), lower = 0
  )
  expect_equal(as_flexsurv(own)$dfns$mean(s = c(2, 5)), c(2, 5), tolerance = 1e-6)
})

test_that("a start is never on a closed end", {
  skip_if_not_installed("survival")
  frame <- stats::model.frame(survival::Surv(time, status) ~ 1, survival::veteran)
  for (name in c("ollgo", "go", "gomak", "transw")) {
    dist <- as_flexsurv(name)
    free <- mapply(function(f, value) f(value), dist$transforms, dist$inits(NULL, frame))
    expect_true(all(is.finite(free)), info = name)
  }
})
