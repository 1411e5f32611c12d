seeded_study <- function(..., seed = 1) withr::with_seed(seed, simulation_study(...))

test_that("the exponential's study agrees with exact theory", {
  study <- seeded_study("exp", data.frame(rate = c(2, 1e-3)), n = c(10, 40), replicates = 10000)
  expect_identical(study$n, c(10L, 40L, 10L, 40L))
  n <- study$n
  rate <- study$true
  # The estimate is n * rate / G, for a gamma variable G of shape n.
  expect_lt(max(abs(study$bias - rate / (n - 1)) / study$bias_mcse), 4)
  expect_lt(max(abs(study$mse - rate^2 * (n + 2) / ((n - 1) * (n - 2))) / study$mse_mcse), 4)
  reach <- exp(qnorm(0.975) / sqrt(n))
  coverage <- pgamma(n * reach, n) - pgamma(n / reach, n)
  expect_lt(max(abs(study$coverage - coverage) / study$coverage_mcse), 4)
  sd <- rate * n / ((n - 1) * sqrt(n - 2))
  expect_lt(max(abs(study$sd / sd - 1), abs(study$bias_mcse * 100 / sd - 1)), 0.05)
  expect_lt(max(abs(study$median * qgamma(0.5, n) / (n * rate) - 1)), 0.015)
  expect_equal(study$mean_se, study$mean / sqrt(n), tolerance = 1e-6)
  expect_identical(study$interior, rep(1, 4))
})

test_that("estimators share their samples, and only the efficient ones have a coverage", {
  study <- seeded_study("exp", c(rate = 2), 15, 200, c("mle", "mme", "lse"))
  expect_equal(study$mean[1], study$mean[2], tolerance = 1e-6)
  expect_identical(is.na(study$coverage), c(FALSE, TRUE, TRUE))
})

test_that("every family can be studied by an estimator that has no standard errors", {
  for_each_family(function(call, parameters, name) {
    study <- suppressWarnings(seeded_study(name, parameters, 30, 2, c("mle", "cvm")))
    expect_identical(study$with_se[study$method == "cvm"], rep(0, length(parameters)), label = name)
    expect_equal(rowSums(as.data.frame(study)[replicate_diagnoses]), rep(1, nrow(study)), ignore_attr = TRUE)
  })
})

test_that("the normal's study agrees with exact theory", {
  study <- seeded_study("norm", c(mean = -3, sd = 2), 8, 10000)
  # The estimates are normal, and 2 / sqrt(8) times the root of a chi-squared variable on 7 degrees of
  # freedom.
  expected_sd <- gamma(4) / gamma(3.5)
  expect_lt(max(abs(study$mean - c(-3, expected_sd)) / study$bias_mcse), 4)
  expect_lt(max(abs(study$mse - c(0.5, 3.5 - 4 * expected_sd + 4)) / study$mse_mcse), 4)
  covered <- 2 * pt(qnorm(0.975) * sqrt(7 / 8), 7) - 1
  expect_lt(abs(study$coverage[1] - covered) / study$coverage_mcse[1], 4)
})

test_that("censoring costs the information that it should, and failures are counted", {
  study <- seeded_study("exp", c(rate = 2), 400, 3000, censoring = 0.75)
  expect_equal(study$sd, 2 / sqrt(100), tolerance = 0.05)
  expect_warning(
    few <- seeded_study("exp", c(rate = 2), 4, 3000, censoring = 0.75),
    class = "oddgompertz_failed_replicates"
  )
  expect_lt(abs(few$failed - 0.75^4), 0.03)
  expect_equal(few$interior + few$failed, 1)
  expect_output(print(few), "replicates failed")
})

test_that("a true value at the end of its range is estimated there about half of the time", {
  study <- seeded_study("go", c(a = 0, b = 1), 500, 1000)
  expect_lt(abs(study$boundary[1] - 0.5), 0.1)
  expect_equal(study$with_se, c(study$interior[1], 1))
})

test_that("settings come in any of their forms, and fixed parameters are left out", {
  frame <- data.frame(scale = 3, shape = 1:2)
  study <- seeded_study("weibull", frame, 20, 10)
  expect_identical(study$true, c(1, 3, 2, 3))
  expect_identical(seeded_study("weibull", as.matrix(frame), 20, 10), study)
  listed <- list(c(shape = 1, scale = 3), list(shape = 2, scale = 3))
  expect_identical(seeded_study("weibull", listed, 20, 10), study)
  held <- seeded_study("weibull", c(scale = 0.5), 20, 100, fix.arg = list(shape = 1))
  expect_identical(held$parameter, "scale")
  expect_equal(1 / held$median, seeded_study("exp", c(rate = 2), 20, 100)$median, tolerance = 1e-3)
})

test_that("a study prints and plots, whole or in part", {
  study <- seeded_study("ollgo", c(a = 2, b = 0.05, alpha = 1.1), c(30, 60), 20, c("mle", "ad"))
  expect_lte(max(nchar(capture.output(print(study)))), 80)
  expect_output(print(study[c("n", "bias")]), "bias")
  expect_output(print(study[study$n == 0, ]), "0 rows")
  withr::local_pdf(NULL)
  expect_identical(nrow(plot(study, c("median", "coverage"))), 12L)
  expect_refusal(plot(study, "speed"), "`statistic`")
  expect_refusal(plot(study, setting = 2), "`setting`")
})

test_that("bad arguments are refused by name", {
  expect_refusal(simulation_study("go", c(a = 1), 20, 5), "`b`")
  expect_refusal(simulation_study("go", c(a = 1, b = -1), 20, 5), "`b`")
  truth <- c(a = 1, b = 1)
  expect_refusal(simulation_study("go", truth, 1, 5), "`n`")
  expect_refusal(simulation_study("go", truth, c(20, NA), 5), "`n`")
  expect_refusal(simulation_study("go", truth, 20, 2.5), "`replicates`")
  expect_refusal(simulation_study("go", truth, 20, 5, "best"), "`method`")
  expect_refusal(simulation_study("go", truth, 20, 5, censoring = 1), "`censoring`")
  expect_refusal(simulation_study("go", truth, 20, 5, "lse", censoring = 0.1), "`censoring`")
  expect_refusal(simulation_study("go", truth, 20, 5, fix.arg = as.list(truth)), "`fix.arg`")
})

test_that("a study tells limits from the ends of ranges", {
  set.seed(1)
  ends <- simulation_study("go", c(a = 0.01, b = 1), 20, 40)
  limits <- simulation_study("lomax", c(shape = 20, scale = 20), 20, 40)
  expect_gt(min(ends$boundary, limits$boundary), 0.1)
  expect_identical(ends$limit, c(0, 0))
  expect_equal(limits$limit, limits$boundary)
  expect_words(printed(limits), "boundary limit unbounded", "`limit` is the part of `boundary`")
  limits$limit <- NULL
  expect_words(printed(limits), "boundary unbounded")
})
