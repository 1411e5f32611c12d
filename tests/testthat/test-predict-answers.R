# Means, conditions and one-sided bounds.

# Each type for a Weibull unit that has survived to `given`, in closed form.
survivor_value <- function(type, at, given, shape, scale) {
  cumhaz <- function(t) (pmax(t, given) / scale)^shape - (given / scale)^shape
  beyond <- function(t) {
    scale * gamma(1 + 1 / shape) * pgamma((t / scale)^shape, 1 / shape, lower.tail = FALSE) *
      exp((given / scale)^shape)
  }
  switch(type,
    survival = exp(-cumhaz(at)), cdf = -expm1(-cumhaz(at)), cumhaz = cumhaz(at),
    hazard = shape / scale * (at / scale)^(shape - 1),
    density = dweibull(at, shape, scale) * exp((given / scale)^shape),
    quantile = scale * ((given / scale)^shape - log1p(-at))^(1 / shape),
    residual_life = beyond(at) * exp(cumhaz(at)), mean = given + beyond(given),
    rmst = given + beyond(given) - beyond(at),
    tail_mean = {
      x <- survivor_value("quantile", at, given, shape, scale)
      x + beyond(x) / (1 - at)
    }
  )
}

survivor_points <- function(type) switch(type, quantile = , tail_mean = c(0.1, 0.9), mean = NULL, c(7, 12))

test_that("predictions given an age agree with closed forms, and their profiles with the contour", {
  fit <- fitdist(ten, "weibull")
  contour <- vapply(seq(0, 2 * pi, length.out = 700), function(angle) {
    along <- function(r) coef(fit) * exp(r * c(cos(angle), sin(angle)) * fit$sd / coef(fit))
    deviance <- function(p) 2 * (fit$loglik - sum(dweibull(ten, p[[1]], p[[2]], log = TRUE)))
    along(uniroot(function(r) deviance(along(r)) - qchisq(0.95, 1), c(0, 8), tol = 1e-9)$root)
  }, c(0, 0))
  for (given in c(0, 5)) {
    for (type in usual_types) {
      found <- predict(fit, survivor_points(type), type, method = "profile", given = given)
      exact <- function(at, p) survivor_value(type, at, given, p[1L, ], p[2L, ])
      expect_each_near(found$estimate, exact(found$at, cbind(coef(fit))), 1e-9)
      ends <- vapply(found$at, function(at) range(exact(at, contour)), c(0, 0))
      expect_each_near(rbind(found$lower, found$upper), ends, 5e-4)
    }
  }
})

test_that("their Wald intervals are the delta method on closed forms", {
  fit <- fitdist(ten, "weibull")
  p <- coef(fit)
  for (given in c(0, 5)) {
    for (type in setdiff(usual_types, c("survival", "cdf"))) {
      found <- predict(fit, survivor_points(type), type, method = "wald", given = given)
      start <- if (type %in% c("quantile", "mean", "rmst", "tail_mean")) given else 0
      score <- function(x) log(x - start) - if (type == "rmst") log(found$at - x) else 0
      at_p <- function(p) score(survivor_value(type, found$at, given, p[[1]], p[[2]]))
      slopes <- rbind(apply(diag(p * 1e-5), 1, function(h) (at_p(p + h) - at_p(p - h)) / (2 * sum(h))))
      reach <- qnorm(0.975) * sqrt(diag(slopes %*% vcov(fit) %*% t(slopes)))
      expect_each_near(c(at_p(p) - score(found$lower), score(found$upper) - at_p(p)), c(reach, reach), 1e-6)
    }
  }
})

test_that("the mean of a normal has the textbook interval, on either side of zero", {
  for (x in list(ten - 9, ten + 1e4)) {
    fit <- fitdist(x, "norm")
    for (method in c("wald", "profile")) {
      found <- unlist(predict(fit, type = "mean", method = method)[3:4])
      expect_each_near(found - mean(x), confint(fit, method = method)[1L, ] - mean(x), 1e-3)
    }
  }
})

test_that("the restricted mean runs from the time itself to the mean", {
  fit <- fitdist(rep(ten, 10L), "weibull")
  found <- predict(fit, c(0, 1e-9, 1e5, Inf, NA), "rmst")
  expect_equal(unlist(found[1:2, -1L]), rep(c(0, 1e-9), 3), ignore_attr = TRUE)
  expect_each_near(unlist(found[3:4, -1L]), rep(unlist(predict(fit, type = "mean")[-1L]), each = 2), 1e-4)
  expect_warning(predict(fit, 5, "mean"), "rmst")
})

test_that("before the age given nothing fails, and each point may have its own age", {
  fit <- fitdist(ten, "weibull")
  expect_identical(unlist(predict(fit, 3, given = 5)), c(at = 3, estimate = 1, lower = 1, upper = 1))
  expect_identical(predict(fit, 3, "hazard", given = 5)$upper, 0)
  several <- predict(fit, c(8, 9), given = c(2, 6))
  expect_equal(several[2L, 1:4], predict(fit, 9, given = 6), ignore_attr = TRUE)
  expect_identical(predict(fit, type = "mean", given = c(2, 6))$given, c(2, 6))
  expect_refusal(predict(fit, 1:3, given = 1:2), "`given`")
  expect_refusal(predict(fit, 1, given = NA), "`given`")
  expect_refusal(predict(quiet_fit(aarset, "expw"), 200, given = 100), "no chance")
})

test_that("a one-sided bound is an end of the interval at twice the risk, and intervals can be skipped", {
  fit <- fitdist(ten, "weibull")
  for (type in c("survival", "quantile")) {
    both <- predict(fit, 0.1, type, level = 0.9)
    expect_equal(predict(fit, 0.1, type, side = "lower")[3:4],
                 data.frame(lower = both$lower, upper = if (type == "survival") 1 else Inf))
    expect_equal(predict(fit, 0.1, type, side = "upper")[3:4], data.frame(lower = 0, upper = both$upper))
  }
  expect_equal(predict(fit, 1:2, interval = FALSE), predict(fit, 1:2)[1:2])
})

test_that("the bounds of a survival curve never rise, and \"auto\" leaves Wald where they would", {
  fit <- fitdist(aarset, "emwe")
  for (method in c("auto", "wald")) {
    found <- predict(fit, 84:88, method = method)
    expect_false(is.unsorted(rev(found$lower)) || is.unsorted(rev(found$upper)))
  }
  expect_lt(predict(fit, 88)$upper, 0.1)
  # The rate of growth of this hazard may be 0, so Wald's bound turns back far beyond the data.
  unsure <- fitdist(qweibull(ppoints(20), 1.1), "go")
  expect_gt(predict(unsure, 200, method = "wald")$upper, predict(unsure, 3, method = "wald")$upper)
  many <- fitdist(qweibull(ppoints(100), 1.05), "go")
  expect_identical(attr(predict(many, 200), "method"), "profile")
  expect_identical(attr(predict(fitdist(rep(aarset, 2L), "ollgo"), c(10, 50, 80)), "method"), "wald")
})

test_that("with a cure fraction, the survival at infinity has the binomial's interval", {
  cured <- data.frame(time = c(qweibull(ppoints(60), 2), rep(6, 40)), status = rep(1:0, c(60, 40)))
  fit <- fitdist(cured, make_family("cure", "weibull"))
  expect_identical(fit$cautions, character())
  found <- predict(fit, Inf, method = "profile")
  deviance <- 2 * (dbinom(40, 100, 0.4, log = TRUE) - dbinom(40, 100, unlist(found[3:4]), log = TRUE))
  expect_each_near(deviance, rep(qchisq(0.95, 1), 2), 1e-3)
  expect_each_near(unlist(predict(fit, Inf)[-1L]), unlist(found[-1L]), 0.02)
  quantiles <- predict(fit, c(0.3, 0.62, 0.9), "quantile")
  expect_identical(is.finite(unlist(quantiles[-1L], use.names = FALSE)),
                   c(TRUE, FALSE, FALSE, TRUE, TRUE, FALSE, TRUE, FALSE, FALSE))
  expect_identical(predict(fit, type = "mean")$estimate, Inf)
  expect_true(all(is.finite(unlist(predict(fit, 5, "rmst")))))
  early <- data.frame(time = pmin(cured$time, 1), status = cured$time < 1)
  expect_true("cure" %in% quiet_fit(early, make_family("cure", "weibull"))$cautions)
})
