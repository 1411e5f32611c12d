six <- c(16, 34, 53, 75, 93, 120)

ends_of <- function(answer) unname(as.matrix(answer[c("lower", "upper")]))

b10_bound <- function(fit, ...) predict(fit, 0.1, "quantile", level = 0.9, side = "lower", ...)$lower

stopped_at <- function(lives, limit) lifetimes(pmin(lives, limit), lives <= limit)

test_that("the B10 bound of six failures is the pivot's", {
  # 200,000 samples, fitted by Newton's method in plain R, give 6.11 for the pivot and 5.96 for the signed
  # root.
  fit <- fitdist(six, "weibull")
  expect_equal(b10_bound(fit), 6.11, tolerance = 0.03)
  expect_equal(b10_bound(fit), 6.2, tolerance = 0.03)
  expect_identical(b10_bound(fit), b10_bound(fit, method = "calibrated"))
  expect_equal(b10_bound(fit, method = "wald"), 12.0, tolerance = 0.01)
  expect_equal(b10_bound(update(fit, lower = c(shape = 0.001))), 5.96, tolerance = 0.07)
  typed <- baseline(cdf = ~ 1 - exp(-(x * b)^a))
  expect_equal(b10_bound(fitdist(six, typed)), b10_bound(fit), tolerance = 1e-3)
  expect_match(printed(predict(fit, 0.1, "quantile")), "calibrated by a simulated pivot")
})

test_that("the exponential has its chi-squared bounds", {
  timed <- fitdist(lifetimes(c(990, 1000), c(1, 0), count = c(1, 19)), "exp")
  expect_equal(predict(timed, type = "mean", level = 0.6, side = "lower")$lower, 2 * 19990 / qchisq(0.6, 4))
  expect_equal(c(confint(timed)), qchisq(c(0.025, 0.975), c(2, 4)) / (2 * 19990))
  planned <- fitdist(lifetimes(c(2, 5, 9), removed = c(1, 0, 6)), "exp")
  rates <- qchisq(c(0.05, 0.95), 6) / (2 * 72)
  expect_equal(c(confint(planned, level = 0.9)), rates)
  expect_equal(ends_of(predict(planned, c(1, 30), level = 0.9)), exp(-outer(c(1, 30), rev(rates))))
  expect_match(printed(predict(planned, 1)), "calibrated in closed form")
  deaths <- fitdist(life_table(c(60, 61), c(1, 3), exposure = c(200, 300)), "exp")
  expect_equal(c(confint(deaths)), c(stats::poisson.test(4, 500)$conf.int))
})

test_that("so has a Weibull whose shape is held, and its bound goes on from that with no failure", {
  bound <- function(status) {
    fit <- quiet_fit(lifetimes(c(3, 4, 6, 6), status), "weibull", fix.arg = list(shape = 2))
    suppressWarnings(confint(fit, level = 0.9, side = "lower"))[1L]
  }
  bounds <- vapply(list(0, c(1, 0, 0, 0), c(1, 1, 0, 0)), bound, 0)
  expect_equal(bounds, sqrt(2 * 97 / qchisq(0.9, c(2, 4, 6))))
})

test_that("a bound at a low level can lie beyond the estimate", {
  fit <- fitdist(c(2, 7), "exp")
  expect_equal(predict(fit, type = "mean", level = 0.55, side = "lower")$lower, 18 / qchisq(0.55, 4))
  # A bound that is never met leaves the same fit to the signed root.
  bounded <- update(fit, upper = c(rate = 1e6))
  found <- predict(bounded, type = "mean", level = 0.52, side = "lower")
  expect_gt(found$lower, found$estimate)
  expect_equal(found$lower, 18 / qchisq(0.52, 4), tolerance = 0.03)
  expect_equal(confint(bounded, level = 0.52, side = "upper")[2L], qchisq(0.52, 4) / 18, tolerance = 0.03)
})

test_that("normal samples have Student's intervals and the tolerance limits of the tables", {
  y <- log(six)
  fit <- fitdist(six, "lnorm")
  spread <- sqrt(5 * var(y) / qchisq(c(0.975, 0.025), 5))
  expect_equal(unname(confint(fit)), rbind(c(t.test(y)$conf.int), spread, deparse.level = 0L))
  # The B-basis factor for six values is 3.006.
  basis <- predict(fitdist(y, "norm"), 0.1, "quantile", side = "lower")$lower
  expect_equal((mean(y) - basis) / sd(y), 3.006, tolerance = 2e-4)
  lives <- ends_of(predict(fit, 0.1, "quantile"))
  expect_equal(c(lives), exp(mean(y) + sd(y) * qt(c(0.025, 0.975), 5, qnorm(0.1) * sqrt(6)) / sqrt(6)))
  expect_equal(diag(ends_of(predict(fit, c(lives)))), c(0.9, 0.9))
})

test_that("a lognormal regression has the intervals of least squares", {
  d <- data.frame(time = c(six, 9, 41), x = c(3, 2, 2, 1, 0, 0, 4, 1))
  line <- lm(log(time) ~ x, d)
  fit <- oddreg(time ~ x, d, "lnorm")
  expect_equal(confint(fit)[c("meanlog", "x"), ], confint(line), ignore_attr = TRUE, tolerance = 1e-6)
  new <- data.frame(x = c(1, 6))
  medians <- exp(predict(line, new, interval = "confidence")[, -1L])
  expect_equal(ends_of(predict(fit, new, 0.5, "quantile")), medians, ignore_attr = TRUE, tolerance = 1e-6)
  # The signed root comes to the same, but for the error of its simulation.
  ratio <- standardise(fit, list(x = 0:1), 0.5, "quantile", "ratio")
  expect_equal(c(ends_of(ratio)), exp(confint(line)["x", ]), ignore_attr = TRUE, tolerance = 0.02)
  bounded <- update(fit, upper = c(sdlog = 1e3))
  expect_equal(confint(bounded, "x"), confint(line, "x"), tolerance = 0.02)
  by_root <- ends_of(predict(bounded, new, 0.5, "quantile"))
  expect_equal(log(by_root), log(medians), ignore_attr = TRUE, tolerance = 0.02)
})

test_that("a calibration is repeatable, and leaves the random stream alone", {
  for (family in c("weibull", "gamma")) {
    fit <- fitdist(six, family)
    set.seed(1)
    before <- .Random.seed
    first <- list(confint(fit), predict(fit, 40))
    expect_identical(.Random.seed, before)
    set.seed(2)
    again <- withr::with_options(list(oddgompertz.threads = 1), list(confint(fit), predict(fit, 40)))
    expect_identical(again, first)
  }
})

test_that("it does not depend on the unit, the order of the rows, or the other points", {
  life <- lifetimes(c(six, 60, 130, 130), rep(1:0, c(6, 3)))
  fit <- fitdist(life, "go")
  alone <- ends_of(predict(fit, 40))
  expect_equal(ends_of(predict(fit, seq(10, 200, 10)))[4L, ], c(alone), tolerance = 1e-6)
  counted <- lifetimes(3600 * c(130, 60, rev(six)), rep(0:1, c(2, 6)), count = c(2, rep(1, 7)))
  expect_equal(ends_of(predict(fitdist(counted, "go"), 3600 * 40)), alone, tolerance = 1e-3)
  expect_equal(ends_of(predict(oddreg(life ~ 1, distr = "go"), data.frame(row = 1), 40)), alone)
  expect_equal(predict(fit, 40, level = 0.975, side = "lower")$lower, alone[1L], tolerance = 1e-6)
  expect_equal(ends_of(predict(fit, 40, "cdf")), 1 - alone[, 2:1, drop = FALSE], tolerance = 1e-4)
})

test_that("the bounds on a quantile and on the survival agree", {
  for (family in c("weibull", "gamma")) {
    fit <- fitdist(stopped_at(c(six, 140, 150, 190), 100), family)
    lives <- c(ends_of(predict(fit, 0.25, "quantile", level = 0.8)))
    shares <- ends_of(predict(fit, lives, "cdf", level = 0.8))
    expect_equal(diag(shares[, 2:1]), c(0.25, 0.25), tolerance = 0.06)
  }
})

test_that("\"auto\" changes over without a jump", {
  share <- function(n, ends) {
    fit <- fitdist(qweibull(ppoints(n), 2), "weibull")
    found <- vapply(c("auto", "calibrated", "wald", "profile"), function(method) log(ends(fit, method)), 0)
    (found[[1L]] - found[3:4]) / (found[[2L]] - found[3:4])
  }
  of_b10 <- vapply(c(20, 47, 48, 70, 91, 92, 200), share, numeric(2L), function(fit, method) {
    b10_bound(fit, method = method)
  })
  expect_equal(of_b10[1L, ], c(1, 1, 44 / 45, 22 / 45, 1 / 45, 0, 0))
  of_shape <- vapply(c(47, 70, 91, 92), share, numeric(2L), function(fit, method) {
    confint(fit, method = method)[1L]
  })
  expect_equal(of_shape[2L, ], c(1, 22 / 45, 1 / 45, 0))
  expect_match(printed(predict(fitdist(aarset, "weibull"), 50)), "partly calibrated")
})

test_that("every type is calibrated, in each kind of family and data", {
  lives <- c(six, 140, 150, 190, 25, 61, 88)
  fits <- list(
    quiet_fit(lifetimes(sort(six), removed = c(2, 0, 0, 0, 0, 5)), "weibull"),
    quiet_fit(lives, "ollgo"), quiet_fit(lives, "gamma", method = "mps"), quiet_fit(lives - 100, "gumbel"),
    quiet_fit(lifetimes(lives, entry = lives / 3), "weibull"),
    quiet_fit(lifetimes(lives, cutoff = 260), "weibull"),
    quiet_fit(lifetimes(lives, right = lives + 20), "lnorm"),
    quiet_fit(stopped_at(c(six, rep(Inf, 5)), 400), make_family("cure", "weibull")),
    quiet_fit(life_table(c(0, 10, 20, 30), c(1, 2, 4, 5), exposure = c(900, 700, 500, 300), width = 10), "go")
  )
  for (fit in fits) {
    for (type in c("survival", "hazard", "density", "quantile", "rmst", "residual_life", "tail_mean")) {
      at <- if (type %in% c("quantile", "tail_mean")) 0.25 else 30
      found <- suppressWarnings(predict(fit, at, type, level = 0.9, given = if (type == "survival") 12))
      expect_identical(attr(found, "method"), "calibrated")
      # Only a cure fraction makes a mean infinite.
      if (found$estimate == Inf && "cure" %in% names(coef(fit))) next
      expect_true(found$lower < found$estimate && found$estimate < found$upper)
    }
  }
})

test_that("a fleet with a few failures is calibrated as the same fleet in a few rows is", {
  set.seed(4)
  ages <- seq(0.0005, 1, length.out = 20000)
  lives <- rweibull(20000, 2, 30)
  fit <- fitdist(stopped_at(lives, ages), "weibull")
  pools <- ceiling(ages * 200) / 200 - 0.0025
  counted <- fitdist(lifetimes(ifelse(lives <= ages, lives, pools), lives <= ages), "weibull")
  found <- predict(fit, 0.001, "quantile")
  expect_identical(attr(found, "method"), "calibrated")
  expect_equal(ends_of(found), ends_of(predict(counted, 0.001, "quantile")), tolerance = 0.03)
})

test_that("a calibrated average of one family has that family's interval", {
  alone <- ends_of(predict(fitdist(six, "lnorm"), 0.1, "quantile"))
  expect_equal(ends_of(predict(compare_fits(six, "lnorm"), 0.1, "quantile", method = "calibrated")), alone)
})

test_that("what cannot hold its level says so", {
  two <- fitdist(stopped_at(c(six, 140, 150), 40), "weibull")
  expect_match(printed(predict(two, 20)), "with 2 failures for 2 parameters")
  expect_warning(confint(two), "no interval can be relied on", class = "oddgompertz_few_failures")
  fit <- fitdist(six, "gamma")
  expect_no_match(printed(predict(fit, 50)), "Caution")
  for (method in c("wald", "profile")) {
    expect_match(printed(predict(fit, 50, method = method)), "so few failures")
  }
  expect_match(printed(predict(fit, 50, draws = 3)), "bounds from these draws miss")
  expect_no_match(printed(predict(fitdist(carbon_fibres, "gamma"), 2)), "so few failures")
  average <- compare_fits(six, c("weibull", "gamma"))
  expect_match(printed(predict(average, 50)), "so few failures.*calibrated")
  expect_no_match(printed(predict(average, 50, method = "calibrated")), "Caution")
  expect_no_warning(confint(quiet_fit(six, make_family("cure", "weibull")), "cure"))
  expect_match(printed(predict(quiet_fit(devices, "expw"), 5)), "could not be calibrated")
  unplanned <- fitdist(stopped_at(c(six, 140, 150), 120), "weibull")
  expect_match(printed(predict(unplanned, 50)), "planned to stop at that\\s+failure")
})

test_that("what cannot be calibrated is refused with its reason, and left alone by \"auto\"", {
  d <- data.frame(time = c(six, 9, 41), x = c(3, 2, 2, 1, 0, 0, 4, 1))
  robust <- oddreg(time ~ x, d, "weibull", robust = TRUE)
  expect_refusal(confint(robust, method = "calibrated"), "independent cases")
  expect_identical(confint(robust), confint(robust, method = "wald"))
  halves <- suppressWarnings(fitdist(six, "weibull", weights = rep(1.5, 6)))
  expect_refusal(predict(halves, 50, method = "calibrated"), "not whole numbers")
  expect_match(printed(predict(halves, 50)), "so few failures")
  huge <- fitdist(six, "weibull", weights = rep(1e9, 6))
  expect_refusal(confint(huge, method = "calibrated"), "not needed")
  expect_refusal(confint(fitdist(six, "weibull", method = "cvm"), method = "calibrated"), "needs a fit by")
  expect_refusal(predict(fitdist(six, "weibull"), 50, method = "calibrated", draws = 5), "no `draws`")
})

test_that("a slice of the study holds its level, where Wald's bounds do not", {
  skip_on_cran()
  study <- new.env()
  sys.source(system.file("study", "coverage-few.R", package = "oddgompertz"), study)
  found <- rbind(
    study$coverage_of_b10(100L, "weibull", c("stopped at a failure", "stopped at a time")),
    study$coverage_of_b10(100L, "gamma", "complete"), study$coverage_of_b10(100L, "go", "staggered")
  )
  # In 400 samples, three standard errors are 4.5 points.
  expect_lt(max(abs(colMeans(found[c("lower", "upper")]) - 90)), 4.5)
  expect_lt(mean(found$wald.lower), 85)
})

test_that("bounds for a spline and for a background hold their level", {
  skip_on_cran()
  study <- new.env()
  for (file in c("coverage-few.R", "coverage-models.R")) {
    sys.source(system.file("study", file, package = "oddgompertz"), study)
  }
  found <- vapply(c(study$try_spline, study$try_background), function(trial) {
    study$coverage(200L, function() trial(300L))
  }, numeric(4L))
  # In 400 samples, three standard errors are 4.5 points.
  expect_lt(max(abs(rowMeans(found) - 90)), 4.5)
  expect_length(study$try_causes(40L), 4L)
})
