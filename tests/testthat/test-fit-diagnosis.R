test_that("a closed end is a boundary, with no warning", {
  x <- c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28)
  fit <- expect_silent(fitdist(x, "go"))
  expect_equal(coef(fit), c(a = 0, b = 1 / mean(x)))
  expect_lt(abs(fit$loglik + 21.43544), 1e-5)
  expect_identical(fit$diagnosis, "boundary")
  expect_equal(fit$sd, c(a = NA, b = 1 / mean(x) / sqrt(8)))
  expect_match(diagnosis_message(fit), "`a` = 0 .*exponential .*fits as well")
  expect_output(print(fit), "Diagnosis: boundary")
})

test_that("a limit is approached closely, and warned of", {
  # As shape grows, the exponentiated Weibull becomes the power distribution on (0, max(x)).
  x <- voltage$time
  power <- 1 / mean(log(300 / x))
  expect_warning(
    fit <- fitdist(x, "expw"), "`shape` runs to infinity.*fix.arg", class = "oddgompertz_diagnosis"
  )
  expect_identical(c(fit$diagnosis, fit_kind(fit)), c("boundary", "limit"))
  expect_lt(abs(fit$loglik - sum(log(power / 300 * (x / 300)^(power - 1)))), 1e-3)
  expect_true(all(is.na(fit$sd)))
})

test_that("the best proper optimum can be had instead of an end or a limit", {
  rows <- utils::read.csv(test_path("fixtures", "fits.csv"))
  row <- rows[rows$data == "kevlar" & rows$family == "betaw", ]
  fit <- quiet_fit(test_data(row$data), row$family)
  expect_identical(fit$diagnosis, "boundary")
  expect_gt(fit$loglik, row$highest - 0.01)
  expect_match(diagnosis_message(fit), "optimum = \"interior\"")
  proper <- expect_silent(update(fit, optimum = "interior"))
  expect_lt(abs(proper$loglik - row$proper), 1e-4)
  expect_identical(proper$diagnosis, "boundary")
  expect_false(anyNA(proper$sd))
  expect_match(diagnosis_message(proper), "whose log-likelihood is lower by")
})

test_that("a spike is set aside for the best optimum, if there is one", {
  fit <- expect_silent(fitdist(aarset, "olltw"))
  expect_identical(c(fit$diagnosis, fit$optima$kind[1L], fit_kind(fit)), c("unbounded", "spike", "interior"))
  expect_identical(fit$loglik, max(fit$optima$loglik[fit$optima$kind == "interior"]))
  expect_match(diagnosis_message(fit), "spike on the observation .*method = \"mps\"")
  expect_warning(
    fit <- fitdist(voltage$time, "tlollw"), "where the search stopped", class = "oddgompertz_diagnosis"
  )
  expect_identical(fit$convergence, 1L)
  expect_true(all(is.na(fit$sd)))
})

test_that("parameters that act only through their product are flat", {
  twice <- make_family(c("oll", "oll"), "exp")
  expect_warning(
    fit <- fitdist(ten, twice), "tell apart `alpha` and `alpha2`", class = "oddgompertz_diagnosis"
  )
  once <- fitdist(ten, "olle")
  expect_identical(fit$diagnosis, "flat")
  expect_equal(fit$loglik, once$loglik, tolerance = 1e-8)
  expect_equal(fit$sd, c(rate = once$sd[["rate"]], alpha = NA, alpha2 = NA), tolerance = 1e-4)
})

test_that("the optima are a data frame, best first, that holds the estimate", {
  fit <- fitdist(devices, "olltw")
  expect_s3_class(fit$optima, "data.frame")
  expect_named(fit$optima, c("alpha", "lambda", "a", "b", "loglik", "objective", "kind", "count"))
  expect_false(is.unsorted(fit$optima$objective))
  expect_equal(unlist(fit$optima[fit$chosen, 1:5]), c(coef(fit), loglik = fit$loglik))
})

test_that("moments that cannot tell shapes apart give a flat fit, which says that they are unmatched", {
  # olln is symmetric, so its third moment follows from the first two.
  fit <- quiet_fit(precip, "olln", "mme")
  expect_identical(fit$diagnosis, "flat")
  expect_match(printed(fit), "No member of the family was found with the sample's moments")
  expect_false(grepl("No member", printed(fitdist(precip, "gamma", "mme"))))
})

test_that("the nearest member to moments that none has is not said to run to infinity", {
  family <- make_family("alpha_power", "weibull")
  expect_warning(fit <- fitdist(carbon_fibres, family, "mme"), "beyond the family's reach")
  expect_no_match(printed(fit), "infinity")
})

test_that("a fit that the range of a double cuts short is not called usable", {
  words <- printed(quiet_fit(morley$Speed + 299000, "go"))
  expect_match(words, "`b` at the end of the numbers that a computer holds")
  expect_false(grepl("can be used", words))
})

test_that("the parameters that make a spike are said to run the way that they do", {
  fit <- quiet_fit(c(3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487), "mcn")
  expect_identical(fit$diagnosis, "unbounded")
  expect_false("mean" %in% names(fit$trends))
  expect_identical(unlist(fit$optima[1L, names(fit$trends), drop = FALSE]) > 1, fit$trends == "rises")
  expect_match(printed(fit), "a limit in `optima` fits better")
})

test_that("a shape at the edge of the box runs toward that edge", {
  expect_identical(quiet_fit(ten / 10 + 1e6, "gamma")$trends[["shape"]], "rises")
})
