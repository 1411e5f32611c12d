# Replicates of the wider models: regression, truncation, life tables, cure fractions and mixtures.

replicates_of <- function(fit, ...) withr::with_seed(1, bootstrap_fit(fit, ...))

test_that("each row of a regression draws from its own distribution, and a count is as many rows", {
  data <- data.frame(time = c(1, 3, 8, 20), group = c(0, 0, 1, 1), count = c(4, 6, 10, 5))
  fit <- oddreg(time ~ group, data, "exp", "ph", weights = count)
  # A ratio of two means of exponentials has an F distribution.
  ratios <- exp(replicates_of(fit, 2000)$estimates[, "group"] - coef(fit)[["group"]])
  expect_gt(ks.test(ratios, pf, 20, 30)$p.value, 0.001)
})

test_that("resampling draws whole clusters", {
  once <- withr::with_seed(2, data.frame(id = 1:60, x = rnorm(60), time = rexp(60)))
  spread <- function(...) replicates_of(oddreg(time ~ x, distr = "exp", ...), 600, "resample")$sd[["x"]]
  copies <- once[rep(1:60, 4), ]
  clustered <- replicates_of(oddreg(time ~ x, copies, "exp", cluster = id), 600, "resample")$sd[["x"]]
  expect_equal(clustered / spread(data = once), 1, tolerance = 0.15)
  expect_equal(clustered / spread(data = copies), 2, tolerance = 0.2)
})

test_that("every bootstrap of a clustered regression draws its clusters, or warns that it does not", {
  once <- withr::with_seed(2, data.frame(id = 1:50, x = rnorm(50), time = rexp(50)))
  clustered <- oddreg(time ~ x, once[rep(1:50, each = 10), ], "exp", cluster = id)
  # Ten equal rows are one case, so the same draws give the same estimates.
  single <- oddreg(time ~ x, once, "exp", robust = TRUE)
  intervals <- function(fit) {
    withr::local_seed(1)
    ends <- c("lower", "upper")
    unlist(list(
      bootstrap_fit(fit, 40)$intervals, confint(fit, method = "bootstrap", replicates = 40),
      predict(fit, data.frame(x = 1), 1, method = "bootstrap", replicates = 40)[ends],
      standardise(fit, list(x = 1), 1, method = "bootstrap", replicates = 40)[ends]
    ))
  }
  expect_equal(intervals(clustered), intervals(single), tolerance = 1e-6)
  expect_warning(replicates_of(clustered, 5, "parametric"), "no account of `cluster`")
  expect_warning(simulate(clustered, seed = 1), "no account of `cluster`")
  expect_warning(profile(clustered, "x", points = 2), "no account of `robust` or `cluster`")
  expect_warning(drop1(clustered, test = "none"), "no account of `robust` or `cluster`")
})

test_that("sampling weights are not counts", {
  data <- withr::with_seed(3, data.frame(x = rnorm(150), time = rexp(150), weight = runif(150, 1, 3)))
  fits <- lapply(c(1, 100, 1e-3), function(unit) {
    oddreg(time ~ x, transform(data, weight = unit * weight), "exp", weights = weight, robust = TRUE)
  })
  for (type in c("resample", "parametric")) {
    boots <- lapply(fits, replicates_of, 300, type)
    for (boot in boots[-1L]) expect_equal(boot$intervals, boots[[1L]]$intervals, tolerance = 1e-5)
    expect_equal(boots[[1L]]$sd[["x"]], fits[[1L]]$sd[["x"]], tolerance = 0.2)
  }
  expect_identical(nrow(simulate(fits[[2L]], seed = 1)), 150L)
  rare <- data.frame(x = rep(0:1, 5), time = 1:10, weight = 1000)
  expect_identical(oddreg(time ~ x, rare, "exp", weights = weight, robust = TRUE)$cautions, character())
})

test_that("a unit with a count is so many units", {
  units <- data.frame(id = 1:20, time = qexp(ppoints(20)), count = 25)
  rows <- rbind(
    transform(units, from = 0, to = time / 2, status = 0),
    transform(units, from = time / 2, to = time, status = 1)
  )
  fit <- oddreg(lifetimes(to, status, entry = from, count = count) ~ 1, rows, "exp", id = id)
  # The relative error of a mean of 500 draws from these times.
  expected <- sqrt(mean((units$time / mean(units$time) - 1)^2) / 500)
  expect_equal(unname(replicates_of(fit, 400)$sd / coef(fit)) / expected, 1, tolerance = 0.1)
  expect_equal(unname(update(fit, robust = TRUE)$sd / coef(fit)), expected, tolerance = 1e-6)
})

test_that("right-truncated replicates stay within their window", {
  x <- qexp(ppoints(400) * pexp(2))
  fit <- fitdist(lifetimes(x, cutoff = 2), "exp")
  boot <- replicates_of(fit, 1000)
  expect_equal(unname(boot$median), 1, tolerance = 0.02)
  # The information is the variance of the truncated exponential.
  expect_equal(unname(boot$sd) * sqrt(400 * (1 - 4 * exp(2) / expm1(2)^2)), 1, tolerance = 0.08)
})

test_that("a life table keeps its exposures and draws Poisson deaths", {
  fit <- fitdist(life_table(c(60, 61, 62), deaths = c(9, 0, 21), exposure = c(500, 100, 400)), "exp")
  for (type in c("parametric", "resample")) {
    deaths <- 1000 * replicates_of(fit, 3000, type)$estimates[, "rate"]
    expect_equal(deaths, round(deaths), tolerance = 1e-8)
    expect_equal(c(mean(deaths), var(deaths)), c(30, 30), tolerance = 0.06)
  }
})

test_that("the cured are censored in a study", {
  cure <- make_family("cure", "exp")
  study <- withr::with_seed(1, simulation_study(cure, c(rate = 1, cure = 0.4), 300, 300))
  expect_equal(study$failed, c(0, 0))
  expect_equal(study$sd[2L] / sqrt(0.4 * 0.6 / 300), 1, tolerance = 0.15)
  expect_error(simulation_study(cure, c(rate = 1, cure = 0.4), 50, censoring = 0.3), "which is 0.4")
})

test_that("components keep the order of their medians", {
  mixture <- make_mixture("lnorm", "lnorm")
  x <- exp(c(qnorm(ppoints(60), 0, 0.3), qnorm(ppoints(60), 0.1, 2)))
  estimates <- replicates_of(fitdist(x, mixture), 100)$estimates
  expect_true(all(estimates[, "meanlog1"] <= estimates[, "meanlog2"]))
  falling <- c(meanlog1 = 3, sdlog1 = 1, meanlog2 = 0, sdlog2 = 1, weight1 = 0.5)
  expect_error(simulation_study(mixture, falling, 50), "order of their medians")
})
