test_that("data are taken as people hold them", {
  whole <- c(3L, 5L, 5L, 7L, 9L, 12L, 16L)
  fit <- fitdist(as.double(whole), "weibull")
  forms <- list(
    whole, stats::setNames(whole, letters[1:7]), data.frame(hours = whole), cbind(whole), rbind(whole),
    stats::ts(whole), as.difftime(whole, units = "days"), I(whole), array(whole),
    data.frame(time = whole, status = TRUE), data.frame(left = whole, right = whole)
  )
  for (form in forms) expect_same_fit(fitdist(form, "weibull"), fit)
  censored <- fitdist(voltage, "weibull")
  ends <- data.frame(left = voltage$time, right = ifelse(voltage$status == 1, voltage$time, NA))
  for (form in list(ends, as.matrix(voltage), as.list(voltage), cbind(voltage, site = "a"))) {
    expect_same_fit(fitdist(form, "weibull"), censored)
  }
  expect_equal(censored$censdata, ends)
  skip_if_not_installed("tibble")
  expect_same_fit(fitdist(tibble::tibble(whole), "weibull"), fit)
  expect_identical(fitdist(tibble::as_tibble(voltage), "weibull"), censored)
  skip_if_not_installed("survival")
  expect_identical(fitdist(survival::Surv(voltage$time, voltage$status), "weibull"), censored)
  expect_refusal(fitdist(structure(survival::Surv(1:3), type = "other"), "go"), "type \"other\"")
})

test_that("data that are not numbers are refused, with the cause and the first position", {
  expect_refusal(fitdist(numeric(), "go"), "`data` is empty")
  expect_refusal(fitdist(NULL, "go"), "`data` is empty")
  expect_refusal(fitdist(voltage[0, ], "go"), "`data` is empty")
  expect_refusal(fitdist(factor(ten), "go"), "a factor .*position 1.*as.character")
  expect_refusal(fitdist(c("1", "2", "n/a"), "go"), "text \\(\"n/a\" at position 3")
  expect_refusal(fitdist(c("1", "2,5", "3,5"), "go"), "position 2.*decimal comma")
  expect_refusal(fitdist(as.Date("2020-01-01") + 1:5, "go"), "dates .*position 1")
  expect_refusal(fitdist(as.POSIXlt("2020-01-01"), "go"), "dates")
  expect_refusal(fitdist(data.frame(time = c("1", "x"), status = 1), "go"), "Column `time`.*position 2")
  expect_refusal(fitdist(table(ten), "go"), "table of counts")
  expect_refusal(fitdist(data.frame(a = ten, b = ten), "go"), "its columns are `a` and `b`")
  for (data in list(ten > 5, as.list(ten), sum, ten + 1i, matrix(ten, 2L), array(1:8, c(2, 2, 2)))) {
    expect_refusal(fitdist(data, "go"), "`data` must")
  }
})

test_that("missing values are left out only on request", {
  expect_refusal(
    fitdist(c(1, 2, NA, 4, NaN), "go"), "missing value \\(NA\\) at position 3, and 1 more.*na.rm"
  )
  expect_refusal(fitdist(data.frame(time = 1:3, status = c(1, NA, 0)), "go"), "missing value.*position 2")
  expect_refusal(
    fitdist(data.frame(left = c(1, NA, 2), right = c(2, NA, 3)), "go"), "missing value.*position 2"
  )
  expect_refusal(fitdist(1:3, "go", weights = c(1, NA, 1)), "`weights` has a missing value.*position 2")
  expect_refusal(fitdist(c(NA, NA), "go", na.rm = TRUE), "Every case is missing")
  fit <- fitdist(c(NA, ten), "go", weights = 1:11, na.rm = TRUE)
  expect_identical(coef(fit), coef(fitdist(ten, "go", weights = 2:11)))
  expect_output(print(fit), "1 left out as missing")
  expect_refusal(fitdist(c(NA, 1, NA, -2, 3), "go", na.rm = TRUE), "negative value \\(-2\\) at position 4")
})

test_that("impossible values are refused, with the cause and the first position", {
  expect_refusal(fitdist(c(1, Inf, 3), "go"), "infinite value at position 2")
  expect_refusal(fitdist(c(1, 2, -Inf), "norm"), "infinite value at position 3")
  expect_refusal(fitdist(c(1, 2, -3, -4), "go"), "negative value \\(-3\\) at position 3.*support")
  expect_refusal(fitdist(data.frame(time = c(1, -2, 3), status = c(1, 0, 1)), "go"), "negative.*position 2")
  expect_refusal(fitdist(data.frame(left = c(1, NA, 2), right = c(1, 0, 2)), "go"), "position 2, outside")
  expect_refusal(
    fitdist(data.frame(left = c(1, 5), right = c(2, 4)), "go"), "above its right end at position 2"
  )
  expect_refusal(fitdist(data.frame(time = 1:3, status = c(1, 2, 2)), "go"), "is 2 at position 2.*If 2 means")
  expect_refusal(fitdist(data.frame(entry = 2, time = 3:1, status = 1), "go"), "enters after.*position 3")
  expect_refusal(fitdist(1:3, "go", weights = c(1, -1, 1)), "`weights`.*-1 at position 2")
  expect_refusal(fitdist(1:3, "go", weights = 1:2), "each of the 3 cases")
  expect_refusal(fitdist(1:3, "go", weights = rep(0, 3)), "all 0")
})

test_that("a zero is refused only where the density cannot take one", {
  expect_refusal(fitdist(c(ten, 0), "ollw"), "zero at position 11.*left-censor")
  expect_refusal(fitdist(c(0, ten), "ollgo"), "zero at position 1")
  for (fit in list(fitdist(c(0, ten), "go"), fitdist(c(0, ten), "ollgo", fix.arg = list(alpha = 1)))) {
    expect_equal(fit$loglik, sum(dgo(c(0, ten), coef(fit)[["a"]], coef(fit)[["b"]], log = TRUE)))
  }
  censored <- data.frame(left = c(NA, ten), right = c(0.1, ten))
  expect_s3_class(quiet_fit(censored, "ollw"), "fitdistcens")
  expect_equal(coef(fitdist(c(0, ten), "weibull", weights = c(0, rep(1, 10)))), coef(fitdist(ten, "weibull")))
})

test_that("data that cannot decide a fit are refused", {
  expect_refusal(fitdist(rep(2, 9), "go"), "constant.*position 1")
  expect_refusal(fitdist(c(2, 2, 3), "go", weights = c(1, 1, 0)), "constant")
  expect_refusal(fitdist(data.frame(time = 5, status = c(1, 0, 1)), "go"), "constant")
  expect_refusal(fitdist(data.frame(time = ten, status = 0), "go"), "no observed failure")
  expect_refusal(fitdist(data.frame(left = NA, right = ten), "go"), "no observed failure")
  expect_refusal(
    fitdist(c(1, 2), "ollgo"), "fewer values \\(2\\) than ollgo has parameters to estimate \\(3\\)"
  )
  one_failure <- data.frame(time = c(5, 9, 9), status = c(1, 0, 0))
  expect_equal(coef(fitdist(one_failure, "exp")), c(rate = 1 / 23))
})

test_that("an unknown family gets a suggestion", {
  expect_refusal(fitdist(ten, "olgo"), "unknown family \"olgo\". Did you mean .*\"ollgo\"")
  expect_refusal(fitdist(ten, ""), "unknown family")
  expect_refusal(fitdist(ten, 3), "`distr` must be")
  expect_refusal(fitdist(ten, function(x) x), "baseline\\(\\)")
  expect_refusal(fitdist(ten), "`distr` is missing")
})

test_that("headers are read in any letter case, and an exact one comes first", {
  expected <- coef(fitdist(late_ten, "weibull"))
  retyped <- stats::setNames(late_ten, c("Entry", "TIME", " Status"))
  expect_identical(coef(fitdist(retyped, "weibull")), expected)
  expect_identical(coef(fitdist(cbind(Time = 1, late_ten), "weibull")), expected)
})

test_that("a file that was not read, or was read wrongly, gets advice", {
  expect_refusal(fitdist(utils::read.csv(text = "time;status\n2;1\n3;0"), "exp"), "read.csv2")
  expect_refusal(fitdist(utils::read.csv(text = "time\tstatus\n2\t1\n3\t0"), "exp"), "read.delim")
  expect_refusal(fitdist(structure(1:3, class = "Surv", type = "right"), "exp"), "lost its columns")
  expect_refusal(fitdist("lives.csv", "exp"), "read it first")
})

test_that("a formula in any place gets the call of a regression", {
  trial <- cbind(voltage, arm = 1:2)
  call <- "oddreg\\(time ~ arm, trial, \"go\"\\)"
  expect_refusal(fitdist(time ~ arm, trial, "go"), call)
  expect_refusal(fitdist(time ~ arm, "go", data = trial), call)
  expect_refusal(fitdist(trial, "go", formula = time ~ arm), call)
  expect_refusal(fitdist(time ~ arm, data = trial, dist = "go"), call)
  expect_refusal(fitdist(time ~ arm), "oddreg\\(time ~ arm, data, \"weibull\"\\)")
})

test_that("one value, a zero among moments, and an interval that reaches below the support can be fitted", {
  expect_equal(coef(fitdist(c(5, 5, 5), "exp")), c(rate = 0.2))
  expect_equal(coef(fitdist(5, "weibull", fix.arg = list(shape = 2))), c(scale = 5))
  with_zero <- c(0, ten)
  rate <- mean(with_zero) / mean((with_zero - mean(with_zero))^2)
  expect_each_near(coef(fitdist(with_zero, "gamma", "mme")), rate * c(mean(with_zero), 1), 1e-6)
  days <- rep(0:7, c(4, 11, 16, 13, 8, 4, 2, 1))
  fit <- fitdist(data.frame(left = days - 1, right = days + 1), "weibull")
  expect_each_near(coef(fit), c(1.850873, 2.919561), 1e-6)
})

test_that("a fit keeps the name and the unit of its variable", {
  parts <- data.frame(hours = ten, status = 1)
  stated <- with(parts, lifetimes(hours))
  for (fit in list(fitdist(parts, "exp"), fitdist(parts$hours, "exp"), fitdist(stated, "exp"))) {
    expect_identical(update(fit, distr = "go")$label, "hours")
  }
  expect_identical(fitdist(utils::read.csv(text = "Life (h)\n3\n5"), "exp")$label, "Life (h)")
  expect_null(fitdist(parts$hours / 24, "exp")$label)
  expect_match(printed(fitdist(as.difftime(ten, units = "days"), "exp")), "measured in days")
})

test_that("weights that are not counts get a warning and a caution", {
  expect_warning(fit <- fitdist(ten, "exp", weights = rep(0.1, 10)), "Weights count cases.*a sample of 1\\.")
  expect_identical(update(fit, distr = "go", fix.arg = list(a = 1))$cautions[1L], "weights")
  expect_length(update(fit, weights = NULL)$cautions, 0L)
  expect_length(expect_no_warning(fitdist(ten, "exp", weights = 1:10 * 0.1 * 10))$cautions, 0L)
})

test_that("a column of counts is not passed over in silence", {
  grouped <- data.frame(left = 0:2, right = c(1, 2, NA), Count = c(5, 9, 2))
  expect_warning(fitdist(grouped, "exp"), "`Count` of `data` is not used", class = "oddgompertz_warning")
  expect_no_warning(fitdist(grouped, "exp", weights = grouped$Count))
  expect_no_warning(fitdist(grouped["Count"], "exp"))
})

test_that("data with no time at risk are refused", {
  expect_refusal(fitdist(data.frame(time = ten, status = 1, entry = ten), "exp"), "no time at risk")
})
