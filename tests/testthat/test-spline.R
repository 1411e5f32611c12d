# Royston-Parmar splines. test-flexsurv.R compares their fits with flexsurv's.

# The spline at log times `y`, as Royston and Parmar (2002) define it.
spline_by_hand <- function(y, gamma, knots) {
  logs <- log(knots)
  ends <- range(logs)
  cube <- function(knot) pmax(y - knot, 0)^3
  basis <- vapply(logs[-c(1L, length(logs))], FUN.VALUE = y, function(knot) {
    share <- (ends[2L] - knot) / diff(ends)
    cube(knot) - share * cube(ends[1L]) - (1 - share) * cube(ends[2L])
  })
  drop(cbind(1, y, matrix(basis, length(y))) %*% gamma)
}

spline_at <- function(family, letter, x, gamma, ...) {
  do.call(family[[letter]], c(list(x), as.list(unname(gamma)), list(...)))
}

test_that("each scale is its formula, with the density, the quantile and both far tails", {
  gamma <- c(-2, 1.5, 0.08, -0.05)
  x <- c(1e-80, 0.01, 0.7, 2.5, 6, 40, 1e30)
  eta <- spline_by_hand(log(x), gamma, c(0.5, 2, 4, 9))
  logs <- list(
    hazard = cbind(pexp(exp(eta), log.p = TRUE), -exp(eta)),
    odds = cbind(plogis(eta, log.p = TRUE), plogis(-eta, log.p = TRUE)),
    normal = cbind(pnorm(eta, log.p = TRUE), pnorm(-eta, log.p = TRUE))
  )
  for (scale in names(logs)) {
    family <- make_spline(c(2, 4), scale, c(0.5, 9))
    is_early <- eta < 0
    found <- cbind(
      spline_at(family, "p", x, gamma, log.p = TRUE), spline_at(family, "p", x, gamma, FALSE, TRUE)
    )
    smaller <- cbind(seq_along(x), 2L - is_early)
    expect_each_near(found[smaller], logs[[scale]][smaller], 1e-10)
    expect_each_near(spline_at(family, "q", found[is_early, 1L], gamma, log.p = TRUE), x[is_early], 1e-10)
    expect_each_near(spline_at(family, "q", found[!is_early, 2L], gamma, FALSE, TRUE), x[!is_early], 1e-10)
    expect_equal(
      integral(function(x) spline_at(family, "d", x, gamma), 0.7, 40), diff(exp(logs[[scale]][c(3L, 6L), 1L]))
    )
  }
})

test_that("with no interior knot it is the Weibull, the log-logistic or the lognormal", {
  families <- c(hazard = "weibull", odds = "llogis", normal = "lnorm")
  for (scale in names(families)) {
    expect_equal(fitdist(voltage, make_spline(0, scale))$loglik, fitdist(voltage, families[[scale]])$loglik)
  }
  d <- distribution(make_spline(numeric(), boundary = 1:2), gamma0 = -2 * log(3), gamma1 = 2)
  expect_equal(c(mean(d), density(d, 0)), c(3 * gamma(1.5), 0))
})

test_that("any parameters give a distribution, which is level where the spline falls", {
  withr::local_seed(2)
  knots <- c(0.5, 1, 3, 5, 9)
  family <- make_spline(knots[2:4], "odds", range(knots))
  y <- seq(log(0.1), log(30), length.out = 20001L)
  for (i in 1:30) {
    gamma <- c(rnorm(1L), rexp(1L), rnorm(3L, 0, 0.6))
    eta <- spline_by_hand(y, gamma, knots)
    rises <- eta[1L] + c(0, cumsum(pmax(diff(eta), 0)))
    found <- spline_at(family, "p", exp(y), gamma, log.p = TRUE) -
      spline_at(family, "p", exp(y), gamma, FALSE, TRUE)
    expect_lt(max(abs(found - rises)), 1e-5)
    expect_true(all(spline_at(family, "h", exp(y), gamma) >= 0))
    is_level <- eta[length(y)] < eta[length(y) - 1L]
    expect_equal(
      spline_at(family, "p", Inf, gamma), if (is_level) plogis(rises[length(y)]) else 1, tolerance = 1e-5
    )
  }
  expect_refusal(
    distribution(family, gamma0 = 0, gamma1 = -1, gamma2 = 0, gamma3 = 0, gamma4 = 0), "does not rise"
  )
})

test_that("a fit that is level somewhere says where, and is the maximum of its own likelihood", {
  x <- c(qweibull(ppoints(60), 6, 1), qweibull(ppoints(60), 8, 6))
  fit <- fitdist(x, make_spline(3))
  expect_identical(c(fit$diagnosis, fit$cautions), c("interior", "level_spline"))
  level <- as.double(regmatches(fit$caution_notes, gregexpr("[0-9]+[.][0-9]+", fit$caution_notes))[[1L]])
  expect_true(all(level > x[60L] & level < x[61L]))
  expect_identical(predict(fit, mean(level), "hazard", interval = FALSE)$estimate, 0)
  expect_maximum_of(fit, function(gamma) sum(spline_at(fit$family, "d", x, gamma, log = TRUE)))
  expect_output(print(predict(fit, 2, method = "wald")), "level_spline")
})

test_that("knots are at the quantiles of the log failures, whatever the unit, and counts are repeats", {
  failures <- two_modes$time[two_modes$status == 1]
  fit <- fitdist(seen_as("right"), make_spline(3))
  expect_equal(fit$family$base$knots, exp(unname(quantile(log(failures)))))
  expect_match(printed(fit), paste("Knots at", format(min(failures), digits = 4L)), fixed = TRUE)
  for (unit in c(1e-6, 3e7)) {
    scaled <- fitdist(lifetimes(two_modes$time * unit, two_modes$status), make_spline(3))
    expect_equal(scaled$loglik + length(failures) * log(unit), fit$loglik)
    expect_equal(predict(scaled, 4 * unit)[-1L], predict(fit, 4)[-1L], tolerance = 1e-5)
  }
  counts <- rep(c(1, 4, 0, 2, 3), 2)
  expect_equal(
    fitdist(ten, make_spline(2), weights = counts)$family$base$knots,
    fitdist(rep(ten, counts), make_spline(2))$family$base$knots
  )
  expect_identical(fitdist(ten, make_spline(I(7)))$family$base$knots, c(3.1, 7, 15.5))
})

test_that("many knots on a narrow range are still told apart", {
  fit <- fitdist(70 + qgamma(ppoints(3000), 4), make_spline(10))
  expect_identical(fit$diagnosis, "interior")
  expect_equal(predict(fit, 1:9 / 10, "quantile")$estimate, 70 + qgamma(1:9 / 10, 4), tolerance = 1e-4)
})

for (layout in layouts) {
  test_that(paste("a spline has every source of intervals:", layout), {
    units <- transform(two_modes, life = seen_as(layout))
    fit <- oddreg(life ~ x, units, make_spline(1), "ph", on = list(gamma1 = ~ x))
    ends <- as.matrix(units$life)
    expect_maximum_of(fit, function(p) {
      cumhaz <- function(time) {
        y <- log(pmin(pmax(time, 1e-300), 1e3))
        exp(spline_by_hand(y, p[1:3], fit$family$base$knots) + units$x * (p[[4L]] + p[[5L]] * y))
      }
      at <- ends[, "left"]
      hazard <- (cumhaz(at * (1 + 1e-5)) - cumhaz(at * (1 - 1e-5))) / (2e-5 * at)
      terms <- ifelse(
        at == ends[, "right"], hazard,
        ifelse(ends[, "right"] == Inf, 1, -expm1(cumhaz(at) - cumhaz(ends[, "right"])))
      )
      sum(log(terms) - cumhaz(at)) + if (layout == "entry") sum(cumhaz(units$entry)) else 0
    })
    expect_every_source(fit, data.frame(x = 1), 6, "rmst")
  })
}

test_that("generators, a cure fraction, mixtures and comparisons take it", {
  life <- seen_as("right")
  plain <- fitdist(life, make_spline(1))
  for (outer in list("oll", "cure", generator(cdf = ~ G^power))) {
    fit <- quiet_fit(life, make_family(outer, make_spline(1)))
    expect_gt(fit$loglik, plain$loglik - 1e-6)
    expect_equal(fit$loglik, loglik_by_hand(fit, two_modes))
    expect_identical(fit$family$base$knots, plain$family$base$knots)
  }
  expect_gt(quiet_fit(life, make_competing("exp", make_spline(1)))$loglik, plain$loglik - 1e-3)
  fits <- compare_fits(life, list("ollgo", typed_weibull(), make_spline(1), make_spline(2, "odds")))
  expect_equal(fits$fit[["spline(1, hazard)"]]$loglik, plain$loglik)
  expect_false(anyNA(predict(fits, c(3, 30))))
})

test_that("splines nest where their knots do", {
  fits <- lapply(
    list("weibull", make_spline(1), make_spline(2), make_spline(3)), fitdist, data = seen_as("right")
  )
  tests <- anova(fits[[1L]], fits[[2L]], fits[[4L]])
  expect_identical(tests$df, c(1L, 2L))
  expect_equal(tests$statistic, 2 * diff(vapply(fits[-3L], `[[`, 0, "loglik")))
  expect_refusal(anova(fits[[2L]], fits[[3L]]), "not nested")
})

test_that("the origin of the covariates is free only under the spline's own effect", {
  units <- transform(two_modes, life = seen_as("right"))
  expect_false(origin_matters(oddreg(life ~ age, units, make_spline(2), "ph")))
  expect_true(origin_matters(oddreg(life ~ x, units, make_spline(2), "aft")))
  changing <- oddreg(life ~ x, units, make_spline(1), "ph", on = list(gamma1 = ~ x))
  expect_match(printed(changing), "`x` is also on a parameter")
  expect_match(
    printed(quiet_regression(life ~ x, units, make_family("cure", make_spline(0)), "ph")), "not cured"
  )
})

test_that("knots that cannot be are refused", {
  expect_refusal(make_spline(365), "I\\(365\\)")
  expect_refusal(make_spline(c(2, 2)), "`knots`")
  expect_refusal(make_spline(c(1, 3), boundary = c(2, 5)), "between")
  expect_refusal(make_spline(1, "logit"), "`scale`")
  expect_refusal(make_spline(1)$d(1, 0, 1, 0), "knots from the data")
  expect_refusal(
    simulation_study(make_spline(1), c(gamma0 = 0, gamma1 = 1, gamma2 = 0), 20, 2), "knots from the data"
  )
  expect_refusal(fitdist(ten, make_spline(c(5, 40))), "from 3.1 to 15.5")
  expect_refusal(fitdist(rep(1:3, c(20, 2, 2)), make_spline(2)), "fewer `knots`")
  expect_output(print(make_spline(2)), "to be placed")
})

test_that("a tail that is nearly level gets the profile's interval for its mean", {
  lives <- c(qweibull(ppoints(180), 2, 2), rep(Inf, 120))
  fit <- fitdist(lifetimes(pmin(lives, 5:14), lives < Inf), make_spline(1))
  mean <- predict(fit, type = "mean")
  expect_identical(attr(mean, "method"), "profile")
  expect_gt(mean$lower, predict(fit, 14, "rmst")$upper)
  expect_identical(attr(predict(fit, 0.2, "quantile"), "method"), "wald")
})
