test_that("a spike on the greatest observation is found wherever the box holds one", {
  # Each spike's height is checked here from the family's own density.
  cases <- list(
    list(warpbreaks$breaks, "tlollw", c(shape = 1e12, scale = 70, alpha = 0.325, beta = 3.64e-12)),
    list(mtcars$hp, "betaw", c(shape = 1e12, scale = 335, alpha = 1.04e-12, beta = 3.22e-11)),
    list(state.area, "gomak", c(a = 1.187e-3, b = 1e-307, lambda = 1.35e-5))
  )
  for (case in cases) {
    fit <- quiet_fit(case[[1L]], case[[2L]])
    height <- sum(do.call(fit$family$d, c(list(case[[1L]], log = TRUE), case[[3L]])))
    expect_identical(fit$diagnosis, "unbounded")
    expect_identical(fit$spike, max(case[[1L]]))
    expect_gte(fit$optima$loglik[1L], height)
  }
})

test_that("an outlier does not put a light-tailed family out of reach", {
  # wgo contains the Lindley as a limit, and glindley as a member.
  x <- c(qexp(ppoints(200)), 400)
  lindley <- fitdist(x, "glindley", fix.arg = list(gamma = 1))
  expect_gt(quiet_fit(x, "wgo")$loglik, lindley$loglik - 1e-3)
})

test_that("rounding error far along a ridge does not pass for an optimum", {
  # As a grows, gammw tends to the lognormal, which is the best that it can do on these data.
  x <- test_data("bearings")
  fit <- quiet_fit(x, "gammw")
  expect_identical(c(fit$diagnosis, fit_kind(fit)), c("boundary", "limit"))
  expect_gt(fit$loglik, fitdist(x, "lnorm")$loglik - 1e-3)
})

test_that("a start within rounding error of a closed end reaches it", {
  fit <- expect_silent(fitdist(carbon_fibres, "linexp", start = list(alpha = 1e-19, beta = 0.2)))
  expect_equal(coef(fit), c(alpha = 0, beta = 2 / mean(carbon_fibres^2)))
})

test_that("the optima hold no point that is on the way to nowhere", {
  for (name in c("olltw", "tlgollw", "kwgo")) {
    optima <- quiet_fit(aarset, name)$optima
    proper <- optima$kind %in% c("interior", "end")
    expect_true(all(optima$loglik[!proper] >= max(optima$loglik[proper])), label = name)
  }
})

test_that("breadth multiplies the starts, and is kept by update()", {
  climbs <- function(fit) sum(fit$optima$count)
  usual <- fitdist(aarset, "ollgo")
  broad <- fitdist(aarset, "ollgo", breadth = 10)
  expect_equal(coef(broad), coef(usual))
  expect_gt(climbs(broad), 3 * climbs(usual))
  expect_identical(climbs(update(broad)), climbs(broad))
  expect_error(fitdist(aarset, "ollgo", breadth = 0), "`breadth` must be", class = "oddgompertz_error")
})

test_that("a large sample gives the same fit in any order and on any number of threads", {
  x <- withr::with_seed(1, rweibull(40000, 1.7, 3))
  fit <- function(x, threads) withr::with_options(list(oddgompertz.threads = threads), fitdist(x, "weibull"))
  expect_identical(coef(fit(x, 1)), coef(fit(rev(x), 2)))
  score <- function(k) 1 / k + mean(log(x)) - sum(x^k * log(x)) / sum(x^k)
  expect_equal(coef(fit(x, 1))[["shape"]], uniroot(score, c(1, 3), tol = 1e-13)$root, tolerance = 1e-9)
})

test_that("palew's mirror at rho = 1 is no boundary, in any unit", {
  x <- test_data("relief_times")$time
  for (unit in c(1, 1e-9, 1e9)) {
    fit <- fitdist(x * unit, "palew")
    expect_identical(fit$diagnosis, "interior")
    expect_equal(coef(fit)[["rho"]], 1, tolerance = 1e-4)
    expect_equal(fit$loglik, fitdist(x * unit, "mow")$loglik)
  }
})

test_that("an optimum at a huge shape is found, though a limit lies the other way", {
  height <- sum(dmon(nhtemp, mean = 24.98, sd = 4.314, beta = 1.637e9, log = TRUE))
  fit <- fitdist(nhtemp, "mon")
  expect_identical(fit$diagnosis, "interior")
  expect_gte(fit$loglik, height)
})

test_that("a start that gives the data next to no probability still reaches the optimum", {
  cases <- list(
    list(aarset, "go", "mle", list(a = 0.3, b = 0.1)),
    list(aarset, "wgo", "mle", list(lambda = 1, sigma = 1)),
    list(precip, "ggo", "mle", list(a = 1, b = 1, alpha = 1)),
    list(Nile, "weibull", "cvm", list(shape = 1, scale = 1)),
    list(Nile, "gamma", "lse", list(shape = 1, rate = 1))
  )
  for (case in cases) {
    expect_each_near(coef(do.call(fitdist, case)), coef(do.call(fitdist, case[1:3])), 1e-5)
  }
  flung <- fitdist(precip, "linexp", "cvm", start = list(alpha = 1, beta = 1))
  expect_equal(coef(flung), coef(fitdist(precip, "linexp", "cvm")))
})

test_that("a baseline that cannot be placed on the data is still fitted", {
  at_least <- function(fit, density, ...) expect_gte(fit$loglik, sum(density(fit$data, ..., log = TRUE)))
  # Its rate would leave the range of a double.
  at_least(quiet_fit(ten + 1e4, "wgo"), dwgo, 0.069, 1e-299)
  at_least(quiet_fit(ten + 1e6, "gammw"), dgammw, 1e10, 1e4, 0, 1)
  at_least(quiet_fit(ten, "gammw", fix.arg = list(a = 1e-4)), dgammw, 1e-4, 1e-3, 0, 1)
  x <- c(5.82, 30.6, 18.3)
  best <- optimize(function(t) sum(dglindley(x, exp(t), 1.5e-4, log = TRUE)), c(-20, 0), maximum = TRUE)
  expect_equal(fitdist(x, "glindley", fix.arg = list(gamma = 1.5e-4))$loglik, best$objective)
})

test_that("a scale held far from the data gets the fit that a good start does", {
  x <- c(3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487)
  held <- function(...) quiet_fit(x, "gammw", fix.arg = list(alpha = 1e10), ...)$loglik
  expect_gt(held(), held(start = list(a = 1e10, lambda = 2e-8, beta = 5e-6)) - 1e-4)
  expect_gt(held(), fitdist(x, "lnorm")$loglik - 1e-2)
})

test_that("competing risks that are one Weibull are not an optimum", {
  fit <- suppressWarnings(fitdist(as.double(Nile), make_competing("weibull", "weibull")))
  # With equal shapes the scales lie on a level ridge. That is no proper maximum, so the spike is reported.
  expect_identical(fit$diagnosis, "unbounded")
})

test_that("a mixture's estimate is a proper maximum, not a component that closes on tied values", {
  fit <- suppressWarnings(fitdist(as.double(Nile), make_mixture("gamma", "gamma")))
  expect_identical(fit$diagnosis, "interior")
  expect_lt(max(fit$estimate[c("shape1", "shape2")]), 1e4)
})

test_that("a large regression with a rare level that has no failure agrees with survreg on the rest", {
  skip_if_not_installed("survival")
  data <- withr::with_seed(1, data.frame(x = rnorm(2e4), rare = rep(1:0, c(5, 19995)), noise = rnorm(2e4)))
  data$time <- exp(0.5 * data$x + data$noise)
  data$status <- as.integer(data$rare == 0 & data$time < 4)
  data$time <- pmin(data$time, 4)
  fit <- suppressWarnings(oddreg(survival::Surv(time, status) ~ x + rare, data, "lnorm"))
  peer <- survival::survreg(survival::Surv(time, status) ~ x, data[data$rare == 0, ], dist = "lognormal")
  expect_identical(fit$trends, c(rare = "rises"))
  expect_equal(c(fit$loglik, coef(fit)[["x"]]), c(peer$loglik[2L], coef(peer)[["x"]]), tolerance = 1e-7)
  expect_equal(fit$sd[["x"]], sqrt(vcov(peer)["x", "x"]), tolerance = 1e-5)
})

test_that("a real shape is searched out to both its limits, past an interior optimum", {
  skip_if_not_installed("MASS")
  # As Q runs to either infinity, the generalised gamma tends to the Pareto, or to a power of a uniform.
  edge_loglik <- function(x, edge) -length(x) * (log(mean(abs(log(x / edge)))) + 1) - sum(log(x))
  for (case in list(list(x = MASS::chem, edge = min), list(x = MASS::leuk$time, edge = max))) {
    fit <- quiet_fit(case$x, "gengamma")
    expect_identical(fit$diagnosis, "boundary")
    expect_lt(abs(fit$loglik - edge_loglik(case$x, case$edge(case$x))), 0.01)
  }
})
