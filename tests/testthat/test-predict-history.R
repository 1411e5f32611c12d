# Predictions along a history, against hazards that are integrated by hand.

profile_volts <- c(3, 2, 4)
profile_from <- c(0, 40, 150)
profile_steps <- data.frame(from = profile_from, volts = profile_volts)

# The cumulative hazard of a Weibull regression on `log(volts)` along that profile, in a new group.
profile_cumhaz <- function(fit) {
  p <- coef(fit)
  slope <- p[["log(volts)"]]
  plain <- function(time) (time / p[["scale"]])^p[["shape"]]
  at <- function(time, volts) {
    switch(fit$model,
      aft = plain(time * volts^-slope), ph = plain(time) * volts^slope,
      po = log1p(expm1(plain(time)) * volts^slope)
    )
  }
  switched <- function(time) {
    ends <- pmin(c(profile_from, Inf), time)
    sum(at(ends[-1L], profile_volts) - at(ends[-4L], profile_volts))
  }
  function(time) {
    is_summed <- fit$model == "exposure"
    given <- if (is_summed) plain(stepped_exposure(time, slope, profile_steps)) else vapply(time, switched, 0)
    if (is.na(p["frailty"])) given else log1p(p[["frailty"]] * given) / p[["frailty"]]
  }
}

along_profile <- function(fit, ...) {
  predict(fit, profile_steps, ..., from = profile_from, interval = FALSE)$estimate
}

test_that("every type follows the history, under every model", {
  for (model in c("exposure", "aft", "ph", "po")) {
    for (fit in list(fit_steps(model = model), fit_steps(model = model, frailty = lot))) {
      cumhaz <- profile_cumhaz(fit)
      survival <- function(time) exp(-cumhaz(time))
      area <- function(from, to, f = survival) {
        cuts <- unique(pmin(pmax(c(profile_from, 400, 1500, to), from), to))
        sum(mapply(integral, list(f), cuts[-length(cuts)], cuts[-1L]))
      }
      times <- c(1e-30, 20, 100, 150, 190)
      expect_each_near(along_profile(fit, times, "cumhaz"), cumhaz(times), 1e-10)
      expect_each_near(along_profile(fit, 190, given = 60), survival(190) / survival(60), 1e-10)
      hazards <- (cumhaz(times[-1L] * (1 + 1e-7)) - cumhaz(times[-1L])) / (1e-7 * times[-1L])
      expect_each_near(along_profile(fit, times[-1L], "hazard"), hazards, 1e-5)
      expect_each_near(along_profile(fit, times[-1L], "density"), hazards * survival(times[-1L]), 1e-5)
      expect_each_near(along_profile(fit, -expm1(-cumhaz(times)), "quantile"), times, 1e-9)
      expect_each_near(along_profile(fit, 170, "rmst"), area(0, 170), 1e-8)
      discounted <- area(0, 170, function(time) survival(time) / 1.01^time)
      expect_each_near(along_profile(fit, 170, "rmst", discount = 0.01), discounted, 1e-8)
      if (model == "po") next
      expect_each_near(along_profile(fit, type = "mean"), area(0, Inf), 1e-8)
      expect_each_near(along_profile(fit, 100, "residual_life"), area(100, Inf) / survival(100), 1e-8)
    }
  }
})

test_that("a history that never changes is the row itself, with its intervals", {
  fits <- list(
    fit_steps(), fit_steps("llogis", model = "po"), fit_steps("norm"), fit_steps(make_spline(1), model = "ph")
  )
  for (fit in fits) {
    for (type in c("survival", "hazard", "quantile", "rmst", "tail_mean")) {
      at <- if (type %in% c("quantile", "tail_mean")) 0.3 else 120
      ask <- function(...) unlist(predict(fit, ..., at = at, type = type, method = "wald"))
      steady <- ask(data.frame(volts = rep(3, 3)), from = profile_from)
      expect_equal(steady, ask(data.frame(volts = 3)), tolerance = 1e-7)
    }
  }
})

test_that("a mean is infinite where the last stretch makes it so", {
  cured <- fit_steps(make_family("cure", "weibull"), fix.arg = list(cure = 0.05))
  expect_identical(along_profile(cured, type = "mean"), Inf)
  expect_equal(along_profile(cured, Inf), 0.05)
  expect_identical(along_profile(cured, c(0, 0.96, 1), "quantile"), c(0, Inf, Inf))
  expect_identical(along_profile(fit_steps("llogis", fix.arg = list(shape = 0.9)), type = "mean"), Inf)
  heavy <- fit_steps("llogis", fix.arg = list(shape = 1.2))
  steady <- predict(heavy, data.frame(volts = c(3, 3)), type = "mean", from = c(0, 9), interval = FALSE)
  expect_equal(steady$estimate, mean(distribution(heavy, volts = 3)))
})

test_that("causes, a population and an average follow it too", {
  waning <- data.frame(x = 1:0, age = 70)
  causes <- oddreg(seen_as("right", two_modes$mode) ~ x, two_modes, "weibull", "ph")
  population <- population_rates(gompertz_rates, age)
  excess <- oddreg(seen_as("right") ~ x, two_modes, "weibull", background = population)
  for (fit in list(causes, excess)) {
    ask <- function(rows, ...) predict(fit, waning[rows, ], ..., interval = FALSE)$estimate
    expect_equal(ask(1:2, 6, from = c(0, 2)), ask(1L, 2) * ask(2L, 6, given = 2))
    joined <- ask(1L, 2, "rmst") + ask(1L, 2) * (ask(2L, 6, "rmst", given = 2) - 2)
    expect_equal(ask(1:2, 6, "rmst", from = c(0, 2)), joined, tolerance = 1e-7)
  }
  wear <- function(rows, ...) {
    predict(causes, waning[rows, ], ..., type = "incidence", cause = "wear", interval = FALSE)$estimate
  }
  survived <- predict(causes, waning[1L, ], 2, interval = FALSE)$estimate
  joined <- wear(1L, 2) + survived * wear(2L, 6, given = 2)
  expect_equal(wear(1:2, 6, from = c(0, 2)), joined, tolerance = 1e-7)
  fits <- compare_regressions(step_formula, step_test, c("weibull", "gamma"), c("exposure", "aft"), id = id)
  expect_identical(best_fit(fits)$model, "exposure")
  found <- predict(fits, profile_steps, c(190, 260), from = profile_from)
  weights <- attr(found, "weights")
  members <- fits$fit[match(names(weights), paste(fits$family, fits$model))]
  each <- vapply(members, along_profile, c(0, 0), c(190, 260))
  expect_equal(found$estimate, drop(each %*% weights))
  expect_true(all(found$lower < found$estimate & found$estimate < found$upper))
})

test_that("standardise() gives everyone a history", {
  fit <- oddreg(lifetimes(time, status) ~ x + age, two_modes, "weibull", "ph")
  people <- two_modes[1:3, ]
  courses <- list(never = data.frame(x = c(0, 0)), early = data.frame(x = 1:0))
  ask <- function(values, ...) standardise(fit, values, 8, "rmst", ..., newdata = people, from = c(0, 2))
  person <- function(age) predict(fit, data.frame(x = 1:0, age), 8, "rmst", from = c(0, 2))$estimate
  found <- ask(courses)
  expect_identical(found$history, c("never", "early"))
  expect_equal(found$estimate[2L], mean(vapply(people$age, person, 0)))
  untreated <- standardise(fit, list(x = 0), 8, "rmst", newdata = people)
  expect_equal(found$upper[1L], untreated$upper, tolerance = 1e-7)
  expect_equal(ask(courses$early)$estimate, found$estimate[2L])
  gain <- ask(courses, contrast = "difference")
  expect_identical(gain$contrast, "early - never")
  expect_equal(gain$estimate, diff(found$estimate))
  expect_output(print(standardise(fit_steps(), at = 100)), "of its first row")
  expect_refusal(ask(list(x = 1:0)), "a data frame with a row for each of `from`")
  expect_refusal(ask(list(courses$never, data.frame(x = 1))), "the same rows")
})

test_that("a history that cannot be followed is refused", {
  fit <- fit_steps()
  ask <- function(from, newdata = data.frame(volts = 2:3), ...) predict(fit, newdata, 100, ..., from = from)
  expect_refusal(ask(0), "a time for each row of `newdata`")
  for (from in list(c(5, 9), c(0, 0), c(0, NA), c(0, Inf))) expect_refusal(ask(from), "rising times")
  expect_refusal(ask(0, NULL), "needs `newdata`")
  expect_refusal(ask(0:1, data.frame(volts = c(2, NA))), "missing value")
  expect_refusal(ask(0:1, type = "link"), "takes no `from`")
  expect_refusal(ask(0:1, given = "volts"), "one unit")
  fit <- fit_steps(on = list(shape = ~ lot))
  expect_refusal(ask(0:1, data.frame(volts = 2, lot = 1:2)), "`shape` must not change")
})
