# Cumulative exposure, against likelihoods that are written for whole units.

# `cdf` and `density` take an exposure and the parameters.
exposure_loglik <- function(cdf, density, units = stepped_units) {
  function(p) {
    slope <- p[["log(volts)"]]
    exposure <- stepped_exposure(units$time, slope)
    speed <- volts_at(units$time)^-slope
    sum(log(ifelse(units$status == 1, density(exposure, p) * speed, 1 - cdf(exposure, p))))
  }
}

weibull_cdf <- function(u, p) pweibull(u, p[["shape"]], p[["scale"]])

weibull_density <- function(u, p) dweibull(u, p[["shape"]], p[["scale"]])

test_that("the fit is the maximum of Nelson's likelihood, in any family", {
  fit <- fit_steps()
  expect_maximum_of(fit, exposure_loglik(weibull_cdf, weibull_density))
  expect_identical(nobs(fit), 200)
  expect_equal(BIC(fit), 3 * log(200) - 2 * fit$loglik)
  expect_equal(fit_steps(typed_weibull())$loglik, fit$loglik, tolerance = 1e-9)
  expect_equal(fit_steps(data = step_test[rev(seq_len(nrow(step_test))), ])$loglik, fit$loglik)
  of_ollgo <- function(f) function(u, p) f(u, p[["a"]], p[["b"]], p[["alpha"]])
  fit <- fit_steps("ollgo")
  expect_equal(fit$loglik, exposure_loglik(of_ollgo(pollgo), of_ollgo(dollgo))(coef(fit)), tolerance = 1e-10)
  expect_gte(fit$loglik, fit_steps("go")$loglik - 1e-6)
  # A threshold is an exposure too.
  fit <- fit_steps(make_family("shift", "weibull"))
  shifted <- function(f) function(u, p) f(u - p[["shift"]], p[["shape"]], p[["scale"]])
  expect_maximum_of(fit, exposure_loglik(shifted(pweibull), shifted(dweibull)))
  expect_gt(fit$loglik, fit_steps()$loglik)
})

test_that("inspections and counts have their likelihood", {
  units <- transform(stepped_units, left = ifelse(status == 1, 5 * floor(time / 5), time), count = 1:2)
  rows <- do.call(stepped_rows, units)
  rows$life <- with(
    rows, lifetimes(ifelse(failed == 1, left, to), right = ifelse(failed == 1, left + 5, NA), entry = from)
  )
  fit <- oddreg(life ~ log(volts), rows, "weibull", "exposure", id = id, weights = count)
  expect_maximum_of(fit, function(p) {
    cdf <- function(time) weibull_cdf(stepped_exposure(time, p[["log(volts)"]]), p)
    with(units, sum(count * log(ifelse(status == 1, cdf(left + 5), 1) - cdf(left))))
  })
  expect_identical(nobs(fit), 300)
})

test_that("a large test is searched on whole units", {
  copies <- do.call(rbind, lapply(0:29, function(copy) transform(step_test, id = id + 200 * copy)))
  for (distr in c("weibull", "gamma")) {
    expect_equal(fit_steps(distr, copies)$loglik, 30 * fit_steps(distr)$loglik, tolerance = 1e-9)
  }
})

test_that("without a change it is the AFT model, and for the exponential it always is", {
  formula <- lifetimes(time, status) ~ x
  expect_equal(coef(oddreg(formula, centres, "gamma", "exposure")), coef(oddreg(formula, centres, "gamma")))
  late <- lifetimes(time, status, entry = entry) ~ x
  one_row_each <- oddreg(late, centres, "gamma", "exposure", id = seq_len(300))
  expect_equal(one_row_each$loglik, oddreg(late, centres, "gamma")$loglik)
  expect_equal(fit_steps("exp")$loglik, fit_steps("exp", model = "aft")$loglik)
})

test_that("AFT on covariates that change has a caution that names the other model", {
  without_id <- oddreg(step_formula, step_test, "weibull")
  for (fit in list(fit_steps(model = "aft"), without_id)) {
    expect_match(fit$caution_notes[fit$cautions == "switching"], "exposure")
    expect_output(print(predict(fit, data.frame(volts = 2), 100, interval = FALSE)), "switching")
  }
  steady <- oddreg(lifetimes(to, failed, entry = from) ~ lot, step_test, "weibull")
  for (fit in list(fit_steps(), fit_steps(model = "ph"), steady, update(steady, id = id))) {
    expect_false("switching" %in% fit$cautions)
  }
})

test_that("a history that is not whole is refused, by the name of its unit", {
  named <- transform(step_test, id = paste0("u", id))
  longest <- paste0("u", which.max(stepped_units$time))
  without <- function(volts) named[named$id != longest | named$volts != volts, ]
  expect_refusal(fit_steps(data = without(2)), paste("unit", longest, "has no row from time 0 to 100"))
  expect_refusal(fit_steps(data = without(3)), paste("unit", longest, "has a gap"))
  expect_refusal(fit_steps(data = rbind(named, named[1L, ])), "unit u1 has rows that overlap")
  expect_refusal(fit_steps(on = list(shape = ~ volts)), "`shape` must not change with time")
  expect_refusal(oddreg(step_formula, step_test, "weibull", "exposure"), "need `id`")
  expect_refusal(fit_steps(background = rep(1e-5, nrow(step_test))), "cannot go with a `background`")
})

test_that("residuals, scores and robust errors go by the exposure of each unit", {
  fit <- fit_steps()
  p <- coef(fit)
  hazards <- (stepped_exposure(stepped_units$time, p[["log(volts)"]]) / p[["scale"]])^p[["shape"]]
  expect_equal(c(rowsum(residuals(fit, "coxsnell"), step_test$id)), hazards)
  one <- exposure_loglik(weibull_cdf, weibull_density, stepped_units[7L, ])
  slope <- function(j) (one(replace(p, j, p[j] * (1 + 1e-6))) - one(replace(p, j, p[j] * (1 - 1e-6)))) / 2e-6
  scores <- rowsum(residuals(fit, "score"), step_test$id)
  expect_equal(unname(scores[7L, ] * p), vapply(1:3, slope, 0), tolerance = 1e-6)
  expect_equal(vcov(fit_steps(robust = TRUE)), vcov(fit) %*% crossprod(scores) %*% vcov(fit))
})

test_that("samples follow the steps that a unit would have met", {
  fit <- fit_steps()
  p <- coef(fit)
  lives <- simulate(fit, 50, seed = 1)
  expect_identical(dim(lives), c(200L, 50L))
  # The unit that failed first met only the first step.
  for (drawn in list(unlist(lives), unlist(lives[which.min(stepped_units$time), ]))) {
    expect_gt(ks.test(weibull_cdf(stepped_exposure(drawn, p[["log(volts)"]]), p), "punif")$p.value, 0.01)
  }
  for (type in c("parametric", "resample")) {
    boot <- withr::with_seed(1, bootstrap_fit(fit, 300, type))
    expect_each_near(boot$sd[["log(volts)"]], fit$sd[["log(volts)"]], 0.2)
  }
})

test_that("its default intervals are the profile's, where Wald's are too short on one side", {
  fit <- fit_steps()
  expect_identical(confint(fit), confint(fit, method = "profile"))
  expect_identical(attr(predict(fit, data.frame(volts = 1.5), 0.1, "quantile"), "method"), "profile")
})

test_that("every source of uncertainty serves it", {
  expect_every_source(fit_steps(), data.frame(volts = 2.5), 0.1, "quantile")
  expect_every_source(fit_steps("ollgo"), voltage_steps, 130, "cdf", from = voltage_steps$from)
})

test_that("a step-stress test with no failure bounds the life at use", {
  rows <- stepped_rows(rep(215, 10), 0)
  formula <- lifetimes(to, failed, entry = from) ~ offset(-3 * log(volts))
  fit <- expect_silent(oddreg(formula, rows, "weibull", "exposure", id = id, fix.arg = list(shape = 2)))
  expect_equal(confint(fit)[[1L]], stepped_exposure(215, -3) * sqrt(10 / -log(0.05)), tolerance = 1e-8)
})

test_that("its plot follows the test's own steps", {
  fit <- fit_steps()
  p <- coef(fit)
  withr::local_pdf(NULL)
  curve <- na.omit(plot(fit, "cdf")$cdf$fitted[c("x", "y")])
  # It is a mean over the units at risk in each of 200 periods.
  expect_lt(max(abs(curve$y - weibull_cdf(stepped_exposure(curve$x, p[["log(volts)"]]), p))), 2e-3)
  expect_refusal(plot(fit, "log_cumhaz"), "covariates that do not change")
})
