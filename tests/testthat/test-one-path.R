# Fits, regressions, averages and distributions answer by one path.

points_of <- function(type, times) switch(type, quantile = , tail_mean = c(0.2, 0.9), mean = NULL, times)

# The answer without what tells a regression's from a fit's.
bare_answer <- function(...) {
  answer <- withr::with_seed(1, suppressWarnings(predict(...), classes = "oddgompertz_warning"))
  list(as.list(answer[setdiff(names(answer), "row")]), attr(answer, "method"), attr(answer, "notes")$text)
}

expect_one_answer <- function(fit, regression, asked) {
  expected <- do.call(bare_answer, c(list(fit), asked))
  expect_identical(do.call(bare_answer, c(list(regression, data.frame(z = 1)), asked)), expected)
}

cured_lives <- lifetimes(c(qweibull(ppoints(24), 2), rep(4, 16)), rep(1:0, c(24, 16)))

one_model_cases <- list(
  interior = list(lifetimes(ten, c(1, 1, 0, 1, 1, 1, 0, 1, 1, 0)), "weibull"),
  end = list(lifetimes(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28)), "go"),
  limit = list(lifetimes(oddgompertz::devices), "expw"),
  cured = list(cured_lives, make_family("cure", "weibull")),
  unfailed = list(lifetimes(ten, 0), "weibull", fix.arg = list(shape = 2))
)

# With these few failures "auto" calibrates, which is slow for integrals in a large family.
methods_to_try <- function(case, type) {
  is_slow <- case %in% c("limit", "cured") && type_facts(type)$is_integral
  c(if (!is_slow) "auto", "wald", "profile", "bootstrap")
}

for (case in names(one_model_cases)) {
  test_that(paste("oddreg(x ~ 1) is fitdist(x) in every type, method and side:", case), {
    arguments <- one_model_cases[[case]]
    x <- arguments[[1L]]
    fit <- do.call(quiet_fit, arguments)
    regression <- do.call(quiet_regression, c(list(x ~ 1, NULL), arguments[-1L]))
    expect_identical(fit_kind(fit), switch(case, cured = "interior", unfailed = "limit", case))
    for (type in usual_types) {
      for (method in methods_to_try(case, type)) {
        asked <- list(at = points_of(type, c(0.8, 6)), type = type, method = method)
        if (method == "bootstrap" && case != "unfailed") asked$replicates <- 20
        expect_one_answer(fit, regression, asked)
        expect_one_answer(fit, regression, c(asked, given = 0.5, side = "lower", level = 0.9))
      }
    }
    for (method in list(NULL, "wald", "profile")) {
      intervals <- function(model) suppressWarnings(do.call(confint, c(list(model), method = method)))
      expect_identical(intervals(regression), intervals(fit))
    }
    expect_equal(standardise(regression, at = 2)[-1L], predict(fit, 2)[-1L], tolerance = 1e-4)
  })
}

test_that("a regression with no covariates forecasts, draws and averages as fits do", {
  x <- lifetimes(c(5, 9, 14, 22, 30, 24, 36), rep(1:0, c(5, 2)), count = c(1, 2, 1, 3, 2, 120, 60))
  models <- list(fitdist(x, "weibull"), oddreg(x ~ 1, distr = "weibull"))
  averages <- list(
    compare_fits(x, c("weibull", "lnorm")), compare_regressions(x ~ 1, distr = c("weibull", "lnorm"))
  )
  for (pair in list(models, averages)) {
    expect_identical(forecast_failures(pair[[2L]], 12), forecast_failures(pair[[1L]], 12))
    for (more in list(
      list(), list(method = "profile"), list(method = "bootstrap", replicates = 20), list(draws = 5)
    )) {
      expected <- do.call(bare_answer, c(list(pair[[1L]], 20), more))
      expect_identical(do.call(bare_answer, c(list(pair[[2L]], data.frame(z = 1), 20), more)), expected)
    }
  }
})

test_that("under `on`, the rows' log densities sum to the log-likelihood, whatever the range", {
  data <- data.frame(g = rep(0:1, each = 40L), z = sin(1:80))
  data$x <- rep(qexp(ppoints(40L)), 2L) * ifelse(data$g == 1, 0.3, 0.8)
  # Each is the exponential, with its rate written through a parameter of another range.
  ranges <- list(
    list(~ 1 - exp(-b * x), 0, Inf), list(~ 1 - exp(b * x), -Inf, 0), list(~ 1 - exp(-exp(b) * x), -Inf, Inf),
    list(~ 1 - exp(-(b - 2) * x), 2, Inf), list(~ 1 - exp(-(b + 2) * x), -2, Inf),
    list(~ 1 - exp((b - 3) * x), -Inf, 3), list(~ 1 - exp(-x * b / (1 - b)), 0, 1),
    list(~ 1 - exp(-x * (b + 1) / (4 - b)), -1, 4)
  )
  for (range in ranges) {
    family <- baseline(cdf = range[[1L]], lower = c(b = range[[2L]]), upper = c(b = range[[3L]]))
    groups <- oddreg(x ~ 1, data, family, on = list(b = ~ g))
    expect_each_near(
      predict(groups, data.frame(g = 0:1), type = "mean")$estimate, tapply(data$x, data$g, mean), 1e-6
    )
    fit <- oddreg(x ~ g, data, family, "po", on = list(b = ~ z))
    logs <- vapply(
      1:80, function(i) log(predict(fit, data[i, ], data$x[i], "density", interval = FALSE)$estimate), 0
    )
    expect_equal(sum(logs), fit$loglik, tolerance = 1e-12)
    # The covariates act where coef() says that they do.
    linked <- coef(groups, scale = "link")
    expect_equal(
      coef(fitdist(data$x[data$g == 1], family), scale = "link")[["b"]], linked[["b"]] + linked[["b(g)"]],
      tolerance = 1e-6
    )
  }
  built_in <- list(
    a = "go", shape = "gompertz", cure = make_family("cure", "exp"), lambda = make_family("transmuted", "exp")
  )
  data$status <- data$x < 1
  data$x <- pmin(data$x, 1)
  for (name in names(built_in)) {
    fit <- quiet_regression(
      lifetimes(x, status) ~ g, data, built_in[[name]], on = stats::setNames(list(~ z), name)
    )
    value <- function(i) {
      predict(fit, data[i, ], data$x[i], if (data$status[i]) "density" else "survival", interval = FALSE)
    }
    expect_equal(sum(log(vapply(1:80, function(i) value(i)$estimate, 0))), fit$loglik, tolerance = 1e-10)
  }
})

test_that("the reference answers hold", {
  skip_if_not_installed("survival")
  rows <- utils::read.csv(test_path("fixtures", "models.csv"))
  topics <- c("spline", "background", "causes", "frailty", "exposure", "forecast", "ranks")
  expect_setequal(rows$topic, c("profile", "answers", "posterior", "hazard", "density", topics))
  # Those of posteriors are in test-posterior.R.
  for (i in which(rows$topic != "posterior")) {
    d <- withr::with_dir(test_path("fixtures"), eval(str2lang(rows$data[i])))
    fit <- eval(str2lang(rows$fit[i]))
    expected <- as.double(strsplit(rows$value[i], ";", fixed = TRUE)[[1L]])
    expect_each_near(eval(str2lang(rows$answer[i])), expected, rows$tolerance[i])
  }
})

test_that("a distribution has the table of a fit, with no uncertainty", {
  d <- distribution("weibull", shape = 2, scale = 3)
  found <- predict(d, c(1, NA, 4), "reliability")
  expect_named(found, c("at", "estimate", "lower", "upper"))
  for (column in found[-1L]) expect_equal(column, pweibull(c(1, NA, 4), 2, 3, lower.tail = FALSE))
  expect_equal(predict(d, type = "mttf")$estimate, 3 * gamma(1.5))
  expect_equal(predict(order_statistic(d, 1, 4), 2, "cumhaz")$estimate, 4 * (2 / 3)^2)
  expect_equal(predict(order_statistic(d, 2, 5), 2, "cdf")$estimate, pbeta(pweibull(2, 2, 3), 2, 4))
  expect_identical(predict(d, 1:2, draws = 2)$estimate, rep(predict(d, 1:2)$estimate, 2L))
  normal <- distribution("norm", mean = -5, sd = 2)
  expect_equal(predict(normal, c(0, 0.975), "tail_mean")$estimate, -5 + c(0, 2 * dnorm(qnorm(0.975)) / 0.025))
})

test_that("one row of a comparison of regressions is a population of one", {
  fits <- compare_regressions(Surv(time, status) ~ age + sex, lung_data(), c("weibull", "lnorm", "gamma"))
  row <- data.frame(age = 60, sex = 2)
  for (type in usual_types) {
    at <- points_of(type, 300)
    expect_identical(
      standardise(fits, at = at, type = type, newdata = row)[TRUE], predict(fits, row, at, type)[-1L]
    )
  }
  median <- standardise(fits, at = 0.5, type = "quantile")$estimate
  curves <- vapply(fits$fit, function(fit) standardise(fit, at = median)$estimate, 0)
  weights <- attr(predict(fits, row, 1), "weights")
  expect_equal(sum(weights * curves[sub(" aft", "", names(weights))]), 0.5)
})

test_that("plots draw what predict() and standardise() return, at every point", {
  expect_drawn <- function(curve, answer) {
    expect_equal(curve[c("y", "lower", "upper")], answer[c("estimate", "lower", "upper")], ignore_attr = TRUE)
  }
  models <- list(
    fitdist(ten, "weibull"), fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go"),
    compare_fits(ten, c("gamma", "lnorm"))
  )
  for (model in models) {
    shown <- unseen(plot(model, c("survival", "hazard"), xlim = c(0, 60)))
    for (type in names(shown)) {
      curve <- shown[[type]][[if (inherits(model, "oddfit")) "fitted" else "average"]]
      expect_drawn(curve, predict(model, curve$x, type))
    }
  }
  lung <- lung_data()
  fit <- oddreg(Surv(time, status) ~ age + sex, lung, "lnorm")
  curve <- unseen(plot(fit, "survival"))$survival$fitted
  curve <- curve[curve$group == "sex = 2", ]
  expect_drawn(curve, standardise(fit, at = curve$x, newdata = lung[lung$sex == 2, ]))
})
