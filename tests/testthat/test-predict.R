types <- c("survival", "cdf", "density", "hazard", "cumhaz", "quantile", "residual_life")

points_for <- function(type, times) if (type == "quantile") c(0.1, 0.5, 0.9) else times

# Each type for a Weibull, from R's own functions.
weibull_value <- function(type, at, shape, scale) {
  z <- (at / scale)^shape
  switch(type,
    survival = exp(-z), cdf = pweibull(at, shape, scale), density = dweibull(at, shape, scale),
    hazard = shape * z / at, cumhaz = z, quantile = qweibull(at, shape, scale),
    residual_life = scale * gamma(1 + 1 / shape) * pgamma(z, 1 / shape, lower.tail = FALSE) * exp(z)
  )
}

test_that("estimates and Wald intervals are the delta method on closed forms", {
  fit <- fitdist(voltage, "weibull")
  p <- coef(fit)
  for (type in types) {
    at <- points_for(type, c(20, 150, 400))
    found <- predict(fit, at, type, level = 0.9, method = "wald")
    expect_named(found, c("at", "estimate", "lower", "upper"))
    expect_each_near(found$estimate, weibull_value(type, at, p[[1]], p[[2]]), 1e-9)
    logs <- function(p) log(weibull_value(if (type %in% types[1:2]) "cumhaz" else type, at, p[[1]], p[[2]]))
    slopes <- apply(diag(p * 1e-5), 1, function(step) (logs(p + step) - logs(p - step)) / (2 * sum(step)))
    ends <- exp(logs(p) + outer(sqrt(diag(slopes %*% vcov(fit) %*% t(slopes))), qnorm(c(0.05, 0.95))))
    ends <- switch(type, survival = exp(-ends[, 2:1]), cdf = 1 - exp(-ends), ends)
    expect_each_near(c(found$lower, found$upper), ends, 1e-6)
  }
})

test_that("Wald intervals for quantiles are survreg's", {
  skip_if_not_installed("survival")
  fans <- test_data("fans")
  for (name in c("weibull", "lnorm", "norm")) {
    dist <- c(weibull = "weibull", lnorm = "lognormal", norm = "gaussian")[[name]]
    peer <- survival::survreg(survival::Surv(time, status) ~ 1, fans, dist = dist)
    q <- predict(peer, data.frame(row = 1), type = "uquantile", p = c(0.1, 0.5), se.fit = TRUE)
    ends <- q$fit + outer(q$se.fit, qnorm(c(0.025, 0.975)))
    found <- predict(fitdist(fans, name), c(0.1, 0.5), "quantile", method = "wald")
    expect_each_near(c(found$lower, found$upper), if (name == "norm") ends else exp(ends), 1e-5)
  }
})

test_that("profile intervals are the extremes around the likelihood's contour", {
  cases <- data.frame(time = ten, status = c(1, 1, 0, 1, 1, 1, 0, 1, 1, 0), entry = c(0, 0, 1, 1, 2:7))
  weights <- c(2, 1, 1, 3, 1, 1, 2, 1, 1, 1)
  fit <- fitdist(cases, "weibull", weights = weights)
  loglik <- function(p) {
    value <- function(type, at) weibull_value(type, at, p[[1]], p[[2]])
    exposure <- value("cumhaz", ten) - value("cumhaz", cases$entry)
    sum(weights * (cases$status * log(value("hazard", ten)) - exposure))
  }
  contour <- vapply(seq(0, 2 * pi, length.out = 1500), function(angle) {
    along <- function(r) coef(fit) * exp(r * c(cos(angle), sin(angle)) * fit$sd / coef(fit))
    excess <- function(r) 2 * (fit$loglik - loglik(along(r))) - qchisq(0.95, 1)
    along(uniroot(excess, c(0, 8), tol = 1e-9)$root)
  }, c(0, 0))
  for (type in types) {
    # More points than search for themselves.
    at <- if (type == "quantile") (1:9) / 10 else seq(2, 18, by = 2)
    found <- predict(fit, at, type, method = "profile")
    ends <- vapply(at, function(x) range(weibull_value(type, x, contour[1, ], contour[2, ])), c(0, 0))
    expect_each_near(rbind(found$lower, found$upper), ends, 2e-4)
  }
})

test_that("a fit at the end of a range has intervals, which span its boundary", {
  falling <- c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28)
  fit <- fitdist(falling, "go")
  grid <- expand.grid(a = seq(0, 0.05, length.out = 150), b = seq(0.05, 0.4, length.out = 700))
  loglik <- rowSums(vapply(falling, dgo, grid$a, a = grid$a, b = grid$b, log = TRUE))
  grid <- grid[2 * (fit$loglik - loglik) < qchisq(0.95, 1), ]
  for (at in c(0, 5, 30)) {
    found <- predict(fit, at, "hazard", method = "profile")
    expect_each_near(c(found$lower, found$upper), range(grid$b * exp(grid$a * at)), 0.01)
  }
  expect_identical(attr(predict(fitdist(rep(falling, 12), "go"), 5, "hazard"), "method"), "profile")
  expect_warning(found <- predict(fit, 5, method = "wald"), "none for `a`")
  expect_identical(found$lower, NA_real_)
})

test_that("a ridge has the intervals of the family that it repeats", {
  ridge <- quiet_fit(ten, make_family("oll", "llogis"))
  for (type in types) {
    at <- points_for(type, c(3, 8, 20))
    expected <- predict(fitdist(ten, "llogis"), at, type, method = "profile")
    expect_equal(predict(ridge, at, type, method = "profile"), expected, tolerance = 1e-3)
  }
})

test_that("fits in a limit have finite intervals of some width for every type", {
  fits <- list(
    quiet_fit(devices, "expw"), quiet_fit(test_data("nile"), "wexp"), quiet_fit(devices, "muth"),
    fitdist(carbon_fibres, "linexp"), quiet_fit(test_data("fans"), "wgo")
  )
  for (fit in fits) {
    for (type in types) {
      at <- points_for(type, quantile(distribution(fit), c(0.1, 0.6)))
      found <- predict(fit, at, type, method = "profile")
      expect_true(all(found$lower > 0 & found$upper < Inf & found$lower < found$upper), info = type)
      expect_true(all(found$lower <= found$estimate & found$estimate <= found$upper), info = type)
    }
    # A calibration never narrows the interval of a fit in a limit.
    ends <- lapply(c("auto", "profile"), function(method) predict(fit, 0.1, "quantile", method = method))
    if (fit_kind(fit) == "limit") expect_lte(ends[[1L]]$lower, ends[[2L]]$lower * (1 + 1e-4))
  }
})

test_that("an interval does not stick where the limit has a kink", {
  # In the limit the cdf is (x / scale)^k, with the scale at the largest value. A larger one fits well enough.
  power_loglik <- function(k, scale) sum(log(k / scale) + (k - 1) * log(devices / scale))
  fit <- quiet_fit(devices, "expw")
  expect_lt(2 * (fit$loglik - power_loglik(1.08, 14.6)), qchisq(0.95, 1))
  expect_gt(predict(fit, 0.9, "quantile")$upper, 14.6 * 0.9^(1 / 1.08))
})

test_that("an interval finds the arm of the region that leads away from a limit", {
  fans <- test_data("fans")
  fit <- quiet_fit(fans, "wgo")
  other <- replace(fit, "estimate", list(c(lambda = 4.5e-5, sigma = 3.03)))
  expect_lt(2 * (fit$loglik - loglik_by_hand(other, fans)), qchisq(0.95, 1))
  expect_gt(predict(fit, 10010, "hazard", method = "profile")$upper, hwgo(10010, 4.5e-5, 3.03))
})

test_that("a mean that may not exist has an infinite end", {
  x <- qlogis(ppoints(15), 0, 1.1)
  found <- predict(fitdist(exp(x), "llogis"), 1, "residual_life")
  expect_identical(c(found$estimate, found$upper), c(Inf, Inf))
  expect_true(found$lower > 1 && found$lower < 100)
})

test_that("the ends of the support, far tails and missing values are handled", {
  fit <- fitdist(ten, "weibull")
  for (method in c("wald", "profile")) {
    found <- predict(fit, c(Inf, NA, -1, 0, 5, 5), method = method)
    expect_identical(found$lower[1:4], c(0, NA, 1, 1))
    expect_identical(found$upper[c(1:4, 6)], c(0, NA, 1, 1, found$upper[5]))
    expect_identical(predict(fit, 0:1, "quantile", method = method)$lower, c(0, Inf))
    tail <- predict(fit, c(1e-30, 1e6), "hazard", method = method)
    expect_true(all(diff(rbind(0, tail$lower, tail$estimate, tail$upper, 1e300)) > 0))
  }
  for (type in types) expect_identical(nrow(predict(fit, numeric(), type)), 0L)
  # The hazard at 0 is 0 or infinite as the shape is above or below 1, and these data allow both.
  unsure <- predict(fitdist(qexp(ppoints(20)), "weibull"), 0, "hazard")
  expect_identical(c(unsure$lower, unsure$upper), c(0, Inf))
  gompertz <- fitdist(ten, "go")
  first <- predict(gompertz, 0, "hazard", method = "wald")
  expect_equal(unlist(first[3:4]), confint(gompertz, method = "wald")["b", ], ignore_attr = TRUE)
})

test_that("the hazard is finite where the survival has underflowed", {
  fit <- fitdist(qexpw(ppoints(50), 2, 1, 3), "expw", fix.arg = list(shape = 2, scale = 1))
  expect_equal(unlist(predict(fit, 40, "hazard")), c(at = 40, estimate = 80, lower = 80, upper = 80))
})

test_that("a user's baseline predicts as the family that it copies", {
  own <- baseline(dweibull, pweibull, qweibull, list(shape = 1, scale = 5), lower = c(shape = 0, scale = 0))
  fits <- list(fitdist(ten, own, start = list(shape = 2, scale = 9)), fitdist(ten, "weibull"))
  for (type in c("survival", "hazard", "quantile", "residual_life")) {
    for (method in c("wald", if (type %in% c("hazard", "quantile")) "profile")) {
      found <- lapply(fits, predict, if (type == "quantile") 0.1 else 9, type, method = method)
      expect_equal(found[[1]], found[[2]], tolerance = 1e-4)
    }
  }
})

test_that("other estimators get the percentiles of the bootstrap", {
  fit <- fitdist(carbon_fibres, "weibull", method = "ad")
  boot <- withr::with_seed(1, bootstrap_fit(fit, 40))
  for (type in types) {
    at <- points_for(type, c(1, 3))
    found <- withr::with_seed(1, predict(fit, at, type, replicates = 40))
    expected <- confint(boot, fun = function(p) weibull_value(type, at, p[[1]], p[[2]]))
    expect_each_near(c(found$lower, found$upper), expected, 1e-8)
  }
  expect_refusal(predict(fit, 1, method = "wald"), "bootstrap")
})

test_that("predict() refuses bad arguments", {
  fit <- fitdist(ten, "weibull")
  expect_refusal(predict(fit, newdata = data.frame(x = 1)), "newdata")
  expect_refusal(predict(fit, data.frame(x = 1)), "newdata")
  expect_refusal(predict(fit), "`at`")
  expect_refusal(predict(fit, "1"), "`at`")
  expect_refusal(predict(fit, 10, "quantile"), "from 0 to 1")
  expect_refusal(predict(fit, 1, "mode"), "`type`")
  expect_refusal(predict(fit, 1, level = 1), "`level`")
  expect_refusal(predict(fit, 1, se.fit = TRUE), "`se.fit`")
})

test_that("a mean life that only the search box bounds has no upper end", {
  # Both tend to the log-logistic, and one with no mean fits these data well enough.
  fans <- test_data("fans")
  no_mean <- fitdist(fans, "llogis", fix.arg = list(shape = 1))
  for (name in c("mow", "ollw")) {
    fit <- quiet_fit(fans, name)
    expect_lt(2 * (fit$loglik - no_mean$loglik), qchisq(0.95, 1))
    expect_identical(predict(fit, 0, "residual_life", method = "profile")$upper, Inf)
  }
})
