test_that("closed forms are met, with their standard errors", {
  fit <- fitdist(ten, "exp")
  expect_equal(coef(fit), c(rate = 1 / mean(ten)), tolerance = 1e-9)
  expect_equal(fit$sd, coef(fit) / sqrt(10), tolerance = 1e-9)
  fit <- fitdist(ten - 100, "norm")
  sd <- sqrt(mean((ten - mean(ten))^2))
  expect_each_near(coef(fit), c(mean(ten) - 100, sd), 1e-9)
  expect_equal(unname(vcov(fit)), diag(sd^2 / c(10, 20)), tolerance = 1e-8)
  expect_each_near(coef(fitdist(c(0.02, 0.05, 0.11, 0.3, 0.6), "lnorm")), c(-2.165966, 1.216869), 1e-6)
})

test_that("the covariance is the inverse of the observed information", {
  fit <- fitdist(carbon_fibres, "ollw")
  minus_loglik <- function(p) -sum(dollw(carbon_fibres, p[1], p[2], p[3], log = TRUE))
  hessian <- stats::optimHess(coef(fit), minus_loglik, control = list(ndeps = 1e-4 * coef(fit)))
  expect_each_near(vcov(fit), solve(hessian), 1e-4)
})

test_that("scale families give the same fit in any unit", {
  expect_each_near(coef(expect_silent(fitdist(ten * 1000, "weibull"))), c(2.532187, 9573.189), 1e-6)
  powers <- list(
    go = c(-1, -1), ollgo = c(-1, -1, 0), betago = c(-1, -1, 0, 0), weibull = c(0, 1), gamma = c(0, -1),
    olltw = c(0, 0, 1, 0), olln = c(1, 1, 0), linexp = c(-1, -2)
  )
  for (name in names(powers)) {
    fit <- quiet_fit(aarset, name)
    for (unit in c(1e-9, 1e4, 1e9)) {
      other <- quiet_fit(aarset * unit, name)
      expect_identical(other$diagnosis, fit$diagnosis, label = name)
      expect_equal(other$loglik + 50 * log(unit), fit$loglik, tolerance = 1e-6, label = name)
      if (is_optimum(fit)) expect_each_near(coef(other), coef(fit) * unit^powers[[name]], 1e-5)
    }
  }
})

test_that("a shift of the data moves only the location", {
  fit <- quiet_fit(ten, "olln")
  shifted <- quiet_fit(ten - 100, "olln")
  expect_each_near(coef(shifted), coef(fit) - c(100, 0, 0), 1e-5)
  expect_equal(shifted$loglik, fit$loglik, tolerance = 1e-9)
})

test_that("censored fits agree with survreg", {
  skip_if_not_installed("survival")
  lung <- test_data("lung")
  month <- 30 * floor(lung$time / 30)
  samples <- list(
    right = survival::Surv(lung$time, lung$status),
    heavy = with(test_data("fans"), survival::Surv(time, status)),
    left = survival::Surv(pmax(lung$time, 100), lung$time > 100, type = "left"),
    interval = survival::Surv(
      ifelse(month == 0, NA, month), ifelse(lung$status == 1, month + 30, ifelse(month == 0, 30, NA)),
      type = "interval2"
    )
  )
  peers <- c(weibull = "weibull", lnorm = "lognormal", llogis = "loglogistic")
  for (sample in samples) {
    for (name in names(peers)) {
      control <- survival::survreg.control(rel.tolerance = 1e-13)
      peer <- survival::survreg(sample ~ 1, dist = peers[[name]], control = control)
      location <- unname(coef(peer))
      errors <- sqrt(diag(vcov(peer)))
      expected <- if (name == "lnorm") c(location, peer$scale) else c(1 / peer$scale, exp(location))
      fit <- fitdist(sample, name)
      expect_s3_class(fit, c("oddfit", "fitdistcens"), exact = TRUE)
      expect_equal(fit$loglik, peer$loglik[1L], tolerance = 1e-10)
      expect_each_near(coef(fit), expected, 1e-6)
      expect_each_near(
        fit$sd, if (name == "lnorm") errors * c(1, peer$scale) else rev(errors) * expected, 1e-5
      )
    }
  }
})

test_that("open ends of intervals may be 0, Inf or NA", {
  fit <- fitdist(data.frame(left = c(0, 2, 20, 200, 900), right = c(2, 20, 200, 900, Inf)), "weibull")
  expect_each_near(c(coef(fit), fit$loglik), c(0.318391, 211.269, -8.096394), 3e-6)
  with_na <- fitdist(data.frame(left = c(NA, 2, 20, 200, 900), right = c(2, 20, 200, 900, NA)), "weibull")
  expect_identical(coef(with_na), coef(fit))
})

test_that("late entry conditions each case on surviving to its entry", {
  skip_if_not_installed("survival")
  data <- data.frame(entry = ten * c(0, 0.5), time = ten, status = c(1, 1, 0, 1, 1))
  sample <- with(data, survival::Surv(entry, time, status))
  expect_equal(coef(fitdist(sample, "exp")), c(rate = 8 / sum(data$time - data$entry)), tolerance = 1e-9)
  fit <- fitdist(sample, "weibull")
  expected <- minimise(function(p) {
    log_survival <- function(t) stats::pweibull(t, p[1], p[2], lower.tail = FALSE, log.p = TRUE)
    seen <- ifelse(data$status == 1, stats::dweibull(ten, p[1], p[2], log = TRUE), log_survival(ten))
    sum(log_survival(data$entry) - seen)
  }, c(2, 10))
  expect_each_near(c(coef(fit), -fit$loglik), unlist(expected), 1e-6)
  expect_s3_class(fit, "oddfit", exact = TRUE)
  expect_identical(fitdist(data, "weibull")$optima, fit$optima)
  from_zero <- fitdist(survival::Surv(0 * ten, ten, data$status), "go")
  expect_identical(from_zero[c("optima", "entry")], fitdist(data[-1L], "go")[c("optima", "entry")])
  expect_s3_class(from_zero, "fitdistcens")
})

test_that("weights count cases", {
  counts <- c(40, 25, 9, 2)
  fit <- fitdist(c(1, 2, 3, 5), "weibull", weights = counts)
  expect_each_near(c(coef(fit), fit$loglik), c(2.040021, 1.897620, -89.48169), 1e-6)
  fields <- c("estimate", "sd", "loglik", "bic", "n")
  for (method in names(estimator_titles)) {
    weighted <- fitdist(c(1, 2, 3, 5, 9), "weibull", method, weights = c(counts, 0))
    expect_equal(
      weighted[fields], fitdist(rep(c(1, 2, 3, 5), counts), "weibull", method)[fields], label = method
    )
  }
  twice <- fitdist(voltage, "go", weights = rep(2, 30))
  expect_equal(twice[fields], fitdist(rbind(voltage, voltage), "go")[fields])
  expect_warning(shares <- fitdist(ten, "weibull", weights = rep(0.1, 10)), "Weights count cases")
  expect_equal(coef(shares), coef(fitdist(ten, "weibull")))
})

test_that("a large sample is fitted to all its digits", {
  x <- withr::with_seed(1, stats::rlnorm(30000, 2, 0.5))
  expected <- c(mean(log(x)), sqrt(mean((log(x) - mean(log(x)))^2)))
  expect_each_near(coef(fitdist(x, "lnorm")), expected, 1e-8)
  fits <- lapply(1:2, function(n) withr::with_options(list(oddgompertz.threads = n), quiet_fit(x, "ollw")))
  expect_identical(fits[[1L]], fits[[2L]])
})

test_that("a fit is deterministic, whatever the order of the data, and leaves the seed alone", {
  withr::local_seed(3)
  seed <- .Random.seed
  fit <- fitdist(aarset, "betago")
  expect_identical(.Random.seed, seed)
  expect_identical(fitdist(sample(aarset), "betago")$optima, fit$optima)
  expect_identical(oddfit(aarset, "betago"), fit)
})

test_that("composed families and users' baselines fit as the named ones do", {
  named <- fitdist(carbon_fibres, "ollw")
  composed <- fitdist(carbon_fibres, make_family("oll", "weibull"))
  expect_each_near(c(coef(composed), composed$sd), c(coef(named), named$sd), 1e-6)
  own <- own_weibull()
  fit <- fitdist(carbon_fibres, make_family("oll", own), start = list(shape = 3, scale = 3, alpha = 1.5))
  expect_equal(fit$loglik, named$loglik, tolerance = 1e-9)
  expect_each_near(c(coef(fit), fit$sd), c(coef(named), named$sd), 1e-3)
  own <- baseline(stats::dexp, stats::pexp, start = list(rate = 1), lower = c(rate = 0))
  expect_equal(coef(fitdist(voltage, own)), c(rate = 22 / sum(voltage$time)), tolerance = 1e-7)
  chain <- quiet_fit(carbon_fibres, make_family(c("oll", "transmuted"), "gamma"))
  expect_gt(chain$loglik, fitdist(carbon_fibres, "gamma")$loglik)
  expect_equal(chain$loglik, loglik_by_hand(chain, carbon_fibres), tolerance = 1e-10)
})

test_that("a user's baseline keeps its support, and its errors", {
  beta <- baseline(
    stats::dbeta, stats::pbeta, start = list(shape1 = 1, shape2 = 1), lower = c(shape1 = 0, shape2 = 0),
    support = 0:1
  )
  expected <- minimise(function(p) -sum(stats::dbeta(ten / 16, p[1], p[2], log = TRUE)), c(1, 1))
  expect_each_near(coef(fitdist(ten / 16, beta, start = list(shape1 = 1, shape2 = 1))), expected$par, 1e-5)
  expect_refusal(fitdist(ten / 10, beta), "position 8, outside the support")
  fragile <- function(x, rate) if (any(x == 15.5)) stop("no such luck") else stats::dexp(x, rate)
  own <- baseline(fragile, stats::pexp, start = list(rate = 1), lower = c(rate = 0))
  expect_error(fitdist(ten, own), "no such luck")
})
