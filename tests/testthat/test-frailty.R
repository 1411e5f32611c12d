# Shared gamma frailty, against likelihoods that integrate over each group's frailty.

fit_centres <- function(distr = "weibull", model = "ph", data = centres, ...) {
  oddreg(lifetimes(time, status) ~ x, data, distr, model, frailty = centre, ...)
}

weibull_cumhaz <- function(p, time, x) (time / p[["scale"]])^p[["shape"]] * exp(p[["x"]] * x)

centres_loglik <- function(p, data = centres, entry = 0) {
  cumhaz <- weibull_cumhaz(p, data$time, data$x)
  integrated_loglik(
    p[["frailty"]], data$centre, data$status, p[["shape"]] * cumhaz / data$time, cumhaz,
    weibull_cumhaz(p, entry, data$x)
  )
}

test_that("the fit is the maximum of the marginal likelihood", {
  fit <- fit_centres()
  expect_named(coef(fit), c("shape", "scale", "frailty", "x"))
  expect_maximum_of(fit, centres_loglik)
  expect_equal(fit_centres(model = "aft")$loglik, fit$loglik)
  expect_equal(fit_centres(typed_weibull())$loglik, fit$loglik)
  late <- oddreg(lifetimes(time, status, entry = entry) ~ x, centres, "weibull", "ph", frailty = centre)
  expect_maximum_of(late, function(p) centres_loglik(p, entry = centres$entry))
  repeated <- fit_centres(data = centres[rep(1:300, centres$count), ])
  fields <- c("loglik", "estimate", "n")
  expect_equal(fit_centres(weights = count)[fields], repeated[fields])
})

test_that("it multiplies the hazard of any family, after any effect", {
  for (model in c("aft", "ph", "po")) {
    fit <- fit_centres("ollgo", model)
    p <- coef(fit)
    ratio <- exp(p[["x"]] * centres$x)
    at <- function(f) f(centres$time / if (model == "aft") ratio else 1, p[["a"]], p[["b"]], p[["alpha"]])
    odds <- ratio * expm1(at(Hollgo))
    cumhaz <- switch(model, aft = at(Hollgo), ph = ratio * at(Hollgo), po = log1p(odds))
    hazard <- at(hollgo) * switch(model, aft = 1 / ratio, ph = ratio, po = odds / (1 + odds) / at(pollgo))
    expected <- integrated_loglik(p[["frailty"]], centres$centre, centres$status, hazard, cumhaz)
    expect_equal(fit$loglik, expected)
  }
  cured <- fit_centres(make_family("cure", "weibull"), fix.arg = list(cure = 0.1))
  p <- coef(cured)
  cumhaz <- weibull_cumhaz(p, centres$time, centres$x)
  survival <- 0.1 + 0.9 * exp(-cumhaz)
  hazard <- p[["shape"]] * cumhaz / centres$time * (1 - 0.1 / survival)
  expected <- integrated_loglik(p[["frailty"]], centres$centre, centres$status, hazard, -log(survival))
  expect_equal(cured$loglik, expected)
})

test_that("start-stop rows are one unit with `id`, also under cumulative exposure", {
  formula <- lifetimes(to, failed, entry = from) ~ 1
  split <- oddreg(formula, step_test, "weibull", id = id, frailty = lot)
  whole <- oddreg(lifetimes(time, status) ~ 1, stepped_units, "weibull", frailty = lot)
  expect_equal(split$loglik, whole$loglik)
  expect_warning(oddreg(formula, step_test, "weibull", frailty = lot), "say which with `id`")
  expect_maximum_of(fit_steps(frailty = lot), function(p) {
    exposure <- stepped_exposure(stepped_units$time, p[["log(volts)"]])
    cumhaz <- (exposure / p[["scale"]])^p[["shape"]]
    hazard <- p[["shape"]] * cumhaz / exposure * volts_at(stepped_units$time)^-p[["log(volts)"]]
    integrated_loglik(p[["frailty"]], stepped_units$lot, stepped_units$status, hazard, cumhaz)
  })
})

test_that("many groups are searched on a stand-in, and large ones too", {
  copies <- do.call(rbind, lapply(0:29, function(copy) transform(centres, centre = centre + 50 * copy)))
  for (distr in c("weibull", "ollgo")) {
    expect_equal(fit_centres(distr, data = copies)$loglik, 30 * fit_centres(distr)$loglik, tolerance = 1e-9)
  }
  large <- fit_centres(data = transform(copies, centre = centre %% 50))
  expect_equal(large$loglik, fit_centres(weights = rep(30, 300))$loglik, tolerance = 1e-9)
})

test_that("the test of the variance allows for the boundary", {
  fit <- fit_centres()
  none <- update(fit, frailty = NULL)
  statistic <- 2 * (fit$loglik - none$loglik)
  expected <- c(statistic = statistic, p_value = pchisq(statistic, 1, lower.tail = FALSE) / 2)
  expect_equal(fit$frailty_test, expected)
  held <- update(fit, fix.arg = list(frailty = 0))
  for (test in list(anova(none, fit), anova(fit)[2L, ], anova(held, fit))) {
    expect_equal(unlist(test[names(expected)]), expected)
    expect_true(test$boundary)
  }
  expect_output(print(fit), "50 groups")
  regrouped <- oddreg(lifetimes(time, status) ~ x + count, centres, "weibull", "ph", frailty = centre %% 7)
  expect_refusal(anova(fit, regrouped), "not nested")
})

test_that("groups that are more alike than chance give a variance of 0", {
  mixed <- transform(centres, centre = rank(time) %% 10)
  fit <- expect_silent(fit_centres(data = mixed))
  none <- update(fit, frailty = NULL)
  expect_identical(c(fit$diagnosis, none$diagnosis), c("boundary", "interior"))
  expect_identical(fit$frailty_test, c(statistic = 0, p_value = 1))
  expect_equal(coef(fit), append(coef(none), c(frailty = 0), 2L), tolerance = 1e-6)
  expect_identical(unique(unlist(fit$frailties[c("estimate", "lower", "upper")])), 1)
  expect_identical(confint(fit, "frailty")[[1L]], 0)
  ends <- confint(fit, "frailty", method = "profile")
  expect_identical(ends[[1L]], 0)
  held <- update(fit, fix.arg = list(frailty = ends[[2L]]))
  expect_equal(2 * (fit$loglik - held$loglik), qchisq(0.95, 1), tolerance = 1e-3)
  ask <- function(fit) unlist(predict(fit, data.frame(x = 1), 5, method = "wald"))
  expect_equal(ask(fit), ask(none), tolerance = 1e-5)
})

test_that("each group's frailty is its mean given the group's data", {
  labelled <- transform(centres, centre = factor(paste0("c", centre)))
  fit <- fit_centres(data = labelled)
  expect_identical(fit$frailties$group, factor(levels(labelled$centre)))
  rows <- labelled[labelled$centre == "c17", ]
  p <- coef(fit)
  total <- sum(weibull_cumhaz(p, rows$time, rows$x))
  shape <- 1 / p[["frailty"]]
  weight <- function(z) z^sum(rows$status) * exp(-z * total) * dgamma(z, shape, shape)
  found <- fit$frailties[fit$frailties$group == "c17", ]
  expect_equal(c(found$failures, found$expected), c(sum(rows$status), total))
  expect_equal(found$estimate, integral(function(z) z * weight(z), 0, Inf) / integral(weight, 0, Inf))
  expect_equal(integral(weight, found$lower, found$upper) / integral(weight, 0, Inf), 0.95)
})

test_that("predictions are for a new group", {
  fit <- fit_centres()
  p <- coef(fit)
  survival <- function(time, x = 1) (1 + p[["frailty"]] * weibull_cumhaz(p, time, x))^(-1 / p[["frailty"]])
  found <- predict(fit, data.frame(x = 1), c(2, 9))
  expect_equal(found$estimate, survival(c(2, 9)))
  expect_output(print(found), "new group")
  expect_equal(predict(fit, data.frame(x = 1), 9, "rmst")$estimate, integral(survival, 0, 9))
  expect_equal(survival(median(distribution(fit, x = 1))), 0.5)
  expect_equal(standardise(fit, at = 4)$estimate, mean(survival(4, 0:1)))
  expect_equal(unname(residuals(fit, "coxsnell")), -log(survival(centres$time, centres$x)))
  average <- compare_regressions(formula(fit), centres, c("weibull", "go"), "ph", frailty = centre)
  expect_equal(max(average$loglik[average$family == "weibull"]), fit$loglik)
  expect_equal(update(best_fit(average))$loglik, best_fit(average)$loglik)
  expect_refusal(forecast_failures(average, 1), "best_fit")
})

test_that("a forecast gives each running unit the frailty of its own group", {
  fit <- fit_centres()
  p <- coef(fit)
  running <- centres[centres$status == 0, ]
  coming <- weibull_cumhaz(p, running$time + 3, running$x) - weibull_cumhaz(p, running$time, running$x)
  totals <- rowsum(cbind(centres$status, weibull_cumhaz(p, centres$time, centres$x)), centres$centre)
  given <- 1 / p[["frailty"]] + totals[running$centre, ]
  expected <- sum(1 - (1 + coming / given[, 2L])^-given[, 1L])
  withr::local_seed(1)
  before <- .Random.seed
  found <- forecast_failures(fit, 3)
  expect_equal(found$estimate, expected)
  expect_identical(list(forecast_failures(fit, 3), .Random.seed), list(found, before))
  # A thousand units of one new group are as uncertain as its frailty.
  lot <- forecast_failures(fit, 3, max_age = 3, future = data.frame(time = 0, count = 1000, x = 0))
  frailties <- qgamma(c(0.025, 0.975), 1 / p[["frailty"]], 1 / p[["frailty"]])
  expect_each_near(c(lot$lower, lot$upper), -1000 * expm1(-frailties * weibull_cumhaz(p, 3, 0)), 0.25)
  posterior <- forecast_failures(posterior_fit(fit, draws = 400), 3)
  expect_each_near(unlist(posterior), unlist(found), 0.15)
})

test_that("samples, robust errors and cross-validation go by groups", {
  fit <- fit_centres()
  for (type in c("parametric", "resample")) {
    boot <- withr::with_seed(1, bootstrap_fit(fit, 300, type))
    expect_each_near(boot$sd[c("frailty", "x")], fit$sd[c("frailty", "x")], 0.25)
    expect_lt(abs(boot$bias[["frailty"]]), 0.3 * fit$sd[["frailty"]])
  }
  lives <- t(simulate(fit, 2000, seed = 1))
  pair <- which(centres$centre == 1)[1:2]
  tau <- function(rows) cor(lives[, rows[1L]], lives[, rows[2L]], method = "kendall")
  expect_lt(abs(tau(pair) - coef(fit)[["frailty"]] / (coef(fit)[["frailty"]] + 2)), 0.04)
  expect_lt(abs(tau(match(1:2, centres$centre))), 0.04)
  scores <- rowsum(residuals(fit, "score"), centres$centre)
  expect_equal(vcov(fit_centres(robust = TRUE)), vcov(fit) %*% crossprod(scores) %*% vcov(fit))
  skip_if_not_installed("loo")
  post <- withr::with_seed(1, posterior_fit(fit_centres(weights = count), draws = 400))
  found <- suppressWarnings(loo::loo(post))
  expect_identical(nrow(found$pointwise), 50L)
  expect_lt(abs(found$estimates[["elpd_loo", "Estimate"]] + AIC(post$fit) / 2), 4)
})

test_that("few groups get calibrated intervals, however many failures they have", {
  fit <- fit_centres(data = transform(centres, centre = centre %% 8))
  expect_output(print(fit), "so few groups")
  expect_identical(confint(fit, "x"), confint(fit, "x", method = "calibrated"))
  expect_identical(confint(fit_centres(), "x"), confint(fit_centres(), "x", method = "wald"))
})

test_that("every source of uncertainty serves it", {
  expect_every_source(fit_centres(), data.frame(x = 1), 5)
  expect_every_source(fit_centres("ollgo", "aft"), data.frame(x = 1:0), 0.5, "quantile", from = c(0, 2))
})

test_that("what a frailty cannot go with is refused, with the reason", {
  fit_to <- function(life, ...) oddreg(life ~ x, centres, "weibull", frailty = centre, ...)
  with(centres, {
    expect_refusal(fit_to(lifetimes(time, right = time + 1)), "interval-censored")
    expect_refusal(fit_to(lifetimes(time, cutoff = 20)), "a cutoff")
    expect_refusal(fit_to(lifetimes(time, cause = c("a", "b")[count])), "known causes")
    expect_refusal(fit_to(time, background = rep(0.01, 300)), "`background`")
    expect_refusal(fit_to(lifetimes(time, 0)), "no observed failure")
  })
  expect_refusal(fit_centres(data = transform(centres, centre = 1)), "at least two groups")
  expect_refusal(fit_centres(cluster = x), "must hold whole groups")
  expect_refusal(fit_centres(weights = count, robust = TRUE), "sampling weights")
  expect_refusal(fit_centres(on = list(frailty = ~ x)), "one variance")
  expect_refusal(fit_steps(frailty = volts), "is in more than one group")
})

test_that("with few large groups, the variance's interval moves from the profile as a normal sample's does", {
  skip_on_cran()
  withr::local_seed(1)
  centre <- rep(1:10, each = 30L)
  time <- rexp(300L, rgamma(10L, 2, 2)[centre])
  fit <- oddreg(time ~ 1, data.frame(time, centre), "exp", frailty = centre)
  # As multiples of the estimate, for the variance of ten normal values.
  excess <- function(k) 10 * (1 / k - 1 + log(k)) - qchisq(0.95, 1)
  profile <- c(uniroot(excess, c(0.1, 1))$root, uniroot(excess, c(1, 10))$root)
  exact <- 10 / qchisq(c(0.975, 0.025), 9)
  moved <- c(confint(fit, "frailty") / confint(fit, "frailty", method = "profile"))
  expect_lt(max(abs(log(moved * profile / exact))), 0.1)
})
