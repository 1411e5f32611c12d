test_that("64-bit integers are decoded in every argument", {
  expect_identical(check_numeric(stored_integer64(c(5, -1, 0, 0), c(0, -1, 1, NA))), c(5, -1, 2^32, NA))
  integers <- c(3, 5, 5, 7, 9, 12, 16)
  two <- stored_integer64(2)
  expect_same_fit(fitdist(stored_integer64(integers), "lnorm"), fitdist(integers, "lnorm"))
  expect_same_fit(
    fitdist(integers, "weibull", weights = stored_integer64(1:7), fix.arg = list(shape = two), lower = two),
    fitdist(integers, "weibull", weights = 1:7, fix.arg = list(shape = 2), lower = 2)
  )
  expect_identical(pgo(stored_integer64(1:3), two, 0.1), pgo(1:3, 2, 0.1))
  expect_length(rgo(two, two, 1), 2L)
  expect_identical(check_count(two), 2L)
  skip_if_not_installed("bit64")
  values <- c(-2^53, -2^31, 2^31, 2^40 + 1, NA)
  expect_identical(check_numeric(bit64::as.integer64(values)), values)
})

test_that("units of time are converted, or refused by name", {
  days <- function(x) as.difftime(x, units = "days")
  hours <- as.difftime(24 * late_ten$entry, units = "hours")
  fit <- fitdist(late_ten, "weibull")
  mixed <- data.frame(time = days(ten), status = late_ten$status, entry = hours)
  expect_equal(coef(fitdist(mixed, "weibull")), coef(fit))
  expect_equal(coef(fitdist(with(mixed, lifetimes(time, status, entry = entry)), "weibull")), coef(fit))
  expect_refusal(fitdist(transform(mixed, time = ten), "weibull"), "`entry` of `data` is in hours.*difftime")
  expect_refusal(fitdist(ten, "exp", weights = days(ten)), "`weights` is in days")
  expect_refusal(fitdist(ten, "weibull", fix.arg = list(scale = days(9))), "`fix.arg\\$scale` is in days")
  expect_refusal(pollw(1, 2, days(9), 1), "`scale` is in days")
  expect_refusal(dgo(Sys.Date(), 1, 1), "`x` must be numeric.*Date")
  expect_identical(pgo(days(c(a = 2)), 1, 1), pgo(c(a = 2), 1, 1))
  expect_equal(density(fitdist(days(ten), "exp"), hours), stats::dexp(late_ten$entry, 1 / mean(ten)))
  skip_if_not_installed("units")
  in_unit <- function(x, unit) units::set_units(x, unit, mode = "standard")
  km <- lifetimes(in_unit(ten, "km"), late_ten$status, entry = in_unit(1000 * late_ten$entry, "m"))
  expect_equal(coef(fitdist(km, "weibull")), coef(fit))
  expect_equal(lifetimes(in_unit(ten, "d"), entry = hours)[, "entry"], late_ten$entry)
  expect_refusal(lifetimes(in_unit(ten, "km"), entry = hours), "could not be converted to km")
})

test_that("codes that a file declares missing are missing, and labels say what a status means", {
  skip_if_not_installed("haven")
  coded <- haven::labelled_spss(
    c(ten, 999, -7), na_values = 999, na_range = c(-9, -1), label = "Days to failure"
  )
  expect_refusal(fitdist(coded, "exp"), "missing value.*position 11, and 1 more")
  fit <- fitdist(data.frame(q7 = coded), "exp", na.rm = TRUE)
  expect_equal(coef(fit), c(rate = 1 / mean(ten)))
  expect_identical(fit$label, "Days to failure")
  reversed <- haven::labelled(1 - late_ten$status, c(dead = 0, alive = 1))
  expect_identical(lifetimes(ten, reversed), lifetimes(ten, late_ten$status))
})

test_that("a classed matrix gives a fit or a clear error", {
  classed <- structure(cbind(time = ten, status = 1), class = "other")
  expect_same_fit(fitdist(classed, "exp"), fitdist(ten, "exp"))
  expect_refusal(fitdist(structure(matrix(1:6, 3L), class = "other"), "exp"), "lifetimes\\(")
  skip_if_not_installed("survival")
  expect_refusal(fitdist(survival::Surv2(1:9, rep(1, 9)), "weibull"), "Surv2")
})
