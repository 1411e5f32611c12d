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
