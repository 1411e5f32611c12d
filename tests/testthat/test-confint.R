falling <- c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28)

# Twice the fall in log-likelihood when `name` is held at each of `values`.
deviance_at <- function(fit, name, values) {
  vapply(values, function(value) {
    held <- suppressWarnings(update(fit, fix.arg = c(fit$fix.arg, stats::setNames(list(value), name))))
    2 * (held$optima$objective[held$chosen] - fit$optima$objective[fit$chosen])
  }, 0)
}

expect_ends_at_cutoff <- function(fit, level = 0.95, tolerance = 1e-5) {
  ends <- confint(fit, level = level, method = "profile")
  for (name in rownames(ends)) {
    expect_each_near(deviance_at(fit, name, ends[name, ]), rep(qchisq(level, 1), 2), tolerance)
  }
}

test_that("the normal's profile intervals are the closed forms", {
  n <- length(ten)
  s <- sqrt(mean((ten - mean(ten))^2))
  for (level in c(0.5, 0.95, 0.9999)) {
    ends <- confint(fitdist(ten - 100, "norm"), level = level, method = "profile")
    cutoff <- qchisq(level, 1)
    expect_each_near(ends["mean", ] + 100, mean(ten) + c(-1, 1) * s * sqrt(expm1(cutoff / n)), 1e-6)
    ratio <- unname(s / ends["sd", ])^2
    expect_equal(n * (ratio - 1 - log(ratio)), rep(cutoff, 2), tolerance = 1e-6)
  }
})

test_that("the exponential's interval allows for censoring, late entry and weights", {
  cases <- data.frame(time = ten, status = rep(c(1, 1, 0, 1, 0), 2), entry = ten * (0:9) / 12)
  weights <- c(2, 1, 3, 0.5, 1, 4, 1, 1, 2, 1)
  failures <- sum(weights * cases$status)
  rate <- failures / sum(weights * (cases$time - cases$entry))
  fit <- suppressWarnings(fitdist(cases, "exp", weights = weights), classes = "oddgompertz_warning")
  ratio <- c(confint(fit)) / rate
  expect_equal(2 * failures * (ratio - 1 - log(ratio)), rep(qchisq(0.95, 1), 2), tolerance = 1e-6)
  expect_equal(c(confint(fit, method = "wald")), rate * exp(qnorm(c(0.025, 0.975)) / sqrt(failures)))
})

test_that("a profile made by optim() has the same ends", {
  ends <- confint(fitdist(aarset, "ollgo"), "alpha", method = "profile")
  for (alpha in ends) {
    best <- minimise(function(p) -sum(dollgo(aarset, p[1], p[2], alpha, log = TRUE)), c(0.09, 3e-4))
    expect_equal(2 * (best$value - 217.682739), qchisq(0.95, 1), tolerance = 1e-5)
  }
})

test_that("each end is where the likelihood-ratio test starts to reject", {
  expect_ends_at_cutoff(fitdist(aarset, "ollgo"))
  expect_ends_at_cutoff(fitdist(test_data("lung"), "weibull"), level = 0.8)
  expect_ends_at_cutoff(fitdist(aarset, "ollgo", fix.arg = list(a = 0.05)))
  expect_ends_at_cutoff(fitdist(carbon_fibres, "wgo", method = "mps"))
  expect_ends_at_cutoff(fitdist(data.frame(left = c(0, 2, 20, 200), right = c(2, 20, 200, NA)), "lnorm"))
  expect_ends_at_cutoff(fitdist(aarset, make_family("marshall_olkin", "exp")))
})

test_that("a user's baseline has the intervals of the family that it copies", {
  own <- baseline(dweibull, pweibull, qweibull, list(shape = 1, scale = 5), lower = c(shape = 0, scale = 0))
  fit <- fitdist(ten, own, start = list(shape = 2, scale = 9))
  for (method in c("profile", "wald")) {
    expected <- confint(fitdist(ten, "weibull"), method = method)
    expect_equal(confint(fit, method = method), expected, tolerance = 1e-5)
  }
})

test_that("intervals follow the unit of measurement", {
  ends <- confint(fitdist(aarset, "ollgo"))
  for (unit in c(1e-9, 1e9)) {
    expect_each_near(confint(fitdist(aarset * unit, "ollgo")), ends / c(unit, unit, 1), 1e-5)
  }
})

test_that("an end that the data do not bound is the end of the range", {
  fit <- fitdist(falling, "go")
  expect_identical(confint(fit)["a", 1], 0)
  ends <- confint(fit, method = "profile")
  expect_identical(ends["a", 1], 0)
  expect_equal(deviance_at(fit, "a", ends["a", 2]), qchisq(0.95, 1), tolerance = 1e-5)
  expect_identical(unname(confint(fitdist(ten, "transw"))["lambda", ]), c(-1, 1))
  limit <- confint(quiet_fit(devices, "expw"), method = "profile")
  expect_identical(c(limit["shape", 2], limit["alpha", 1]), c(Inf, 0))
  expect_identical(unname(confint(quiet_fit(ten, make_family("oll", "llogis")), "alpha")[1L, ]), c(0, Inf))
})

test_that("the edge of the search box is not taken for an end", {
  # Both families approach the log-logistic, which fits well enough, as `scale` or `a` passes any double.
  expect_identical(confint(quiet_fit(exp(qlogis(ppoints(40)) / 3), "ollw"))["alpha", 2], Inf)
  ends <- confint(quiet_fit(test_data("endosulfan_g_per_l"), "olltw"))
  expect_identical(c(ends["alpha", 2], ends["b", 1]), c(Inf, 0))
})

test_that("intervals keep within the fit's bounds", {
  fit <- fitdist(ten, "weibull", lower = c(shape = 2), upper = c(shape = 3))
  for (method in c("profile", "wald", "calibrated")) {
    expect_identical(c(confint(fit, 1, method = method)), c(2, 3))
  }
  loose <- fitdist(ten, "weibull", upper = 100)
  profiled <- function(fit) confint(fit, method = "profile")
  expect_equal(profiled(loose), profiled(fitdist(ten, "weibull")), tolerance = 1e-6)
})

test_that("standard errors and Wald intervals are survreg's", {
  skip_if_not_installed("survival")
  lung <- test_data("lung")
  weights <- rep(1:3, length.out = nrow(lung))
  for (name in c("weibull", "llogis", "lnorm")) {
    dist <- c(weibull = "weibull", llogis = "loglogistic", lnorm = "lognormal")[[name]]
    peer <- survival::survreg(survival::Surv(time, status) ~ 1, lung, weights, dist = dist)
    errors <- sqrt(diag(vcov(peer)))
    ends <- c(coef(peer), log(peer$scale)) + outer(errors, qnorm(c(0.05, 0.95)))
    fit <- fitdist(lung, name, weights = weights)
    if (name == "lnorm") {
      expect_each_near(fit$sd, errors * c(1, peer$scale), 1e-6)
      expected <- rbind(ends[1, ], exp(ends[2, ]))
    } else {
      expect_each_near(fit$sd / coef(fit), rev(errors), 1e-6)
      expected <- rbind(exp(-ends[2, 2:1]), exp(ends[1, ]))
    }
    expect_each_near(confint(fit, level = 0.9, method = "wald"), expected, 1e-6)
  }
})

test_that("a Wald interval stays in a range with two ends, and is NA without a standard error", {
  fit <- fitdist(devices, "transw")
  lambda <- coef(fit)[["lambda"]]
  expected <- tanh(atanh(lambda) + qnorm(c(0.025, 0.975)) * fit$sd[["lambda"]] / (1 - lambda^2))
  expect_equal(c(confint(fit, "lambda", method = "wald")), expected)
  expect_warning(ends <- confint(fitdist(falling, "go"), method = "wald"), "none for `a`")
  expect_identical(is.na(ends[, 1]), c(a = TRUE, b = FALSE))
})

test_that("other estimators get the bootstrap, and never the likelihood's errors", {
  fit <- fitdist(carbon_fibres, "weibull", method = "lse")
  expected <- withr::with_seed(1, bootstrap_fit(fit, 50, "resample", level = 0.9)$intervals)
  found <- withr::with_seed(1, confint(fit, level = 0.9, replicates = 50, type = "resample"))
  expect_identical(found, expected)
  for (method in c("profile", "wald")) expect_refusal(confint(fit, method = method), "least squares")
  expect_refusal(profile(fit), "least squares")
  expect_refusal(wald_test(fit, c(shape = 1)), "least squares")
})

test_that("a profile that meets a spike or a better fit says so", {
  expect_warning(confint(fitdist(aarset, "tlgollw")), class = "oddgompertz_profile")
})

test_that("an estimate that is only where the search stopped has no intervals", {
  fit <- quiet_fit(voltage$time, "tlollw")
  expect_identical(fit_kind(fit), "spike")
  expect_warning(ends <- confint(fit), "no optimum")
  expect_warning(found <- predict(fit, 2), "no optimum")
  expect_true(all(is.na(c(ends, found$lower, found$upper))))
  expect_refusal(profile(fit), "no optimum")
  expect_refusal(anova(update(fit, distr = "weibull"), fit), "no optimum")
})

test_that("confint() is shaped as R's own, and refuses bad arguments", {
  fit <- fitdist(aarset, "ollgo", fix.arg = list(a = 0.05))
  expect_identical(dimnames(confint(fit, 2:1, 0.9)), list(c("alpha", "b"), c("5 %", "95 %")))
  expect_refusal(confint(fit, "a"), "held by `fix.arg`")
  expect_refusal(confint(fit, 3), "`parm`")
  expect_refusal(confint(fit, list("b")), "`parm`")
  expect_refusal(confint(fit, level = 95), "`level`")
  expect_refusal(confint(fit, method = "exact"), "`method`")
  expect_refusal(confint(fit, replicates = 10), "only with")
  expect_refusal(confint(fit, conf.level = 0.9), "`conf.level`")
})

test_that("intervals need nothing attached, and do not depend on threads", {
  ends <- in_fresh_r(function(x) {
    options(oddgompertz.threads = 1)
    stats::confint(oddgompertz::fitdist(x, "ollgo"))
  }, ten)
  withr::local_options(oddgompertz.threads = 2)
  expect_identical(confint(fitdist(ten, "ollgo")), ends)
  expect_true(all(ends >= 0))
})

test_that("nominal 95% profile intervals for ollgo cover 93% to 97% of the time at n = 200", {
  skip_on_cran()
  withr::local_seed(2019)
  truth <- c(a = 0.1, b = 0.005, alpha = 0.5)
  covered <- replicate(1000, {
    x <- rollgo(200, truth[["a"]], truth[["b"]], truth[["alpha"]])
    # A start spares the global search at every end, which takes nine tenths of the time.
    ends <- confint(quiet_fit(x, "ollgo", start = as.list(truth)))
    ends[, 1] <= truth & truth <= ends[, 2]
  })
  expect_gte(min(rowMeans(covered)), 0.93)
  expect_lte(max(rowMeans(covered)), 0.97)
})

test_that("a profile is the best log-likelihood at each value", {
  curves <- profile(fitdist(ten, "norm"), points = 5)
  expect_s3_class(curves, "oddprofile")
  mean <- curves[curves$parameter == "mean", ]
  best <- vapply(mean$value, function(m) sum(dnorm(ten, m, sqrt(mean((ten - m)^2)), log = TRUE)), 0)
  expect_equal(mean$loglik, best)
  expect_equal(mean$deviance, 2 * (max(best) - best))
  expect_length(best, 11)
  expect_gt(min(mean$deviance[c(1, 11)]), qchisq(0.95, 1))
})

test_that("profiles plot at optima, bounds, limits and ridges, and leave the layout alone", {
  withr::local_pdf(NULL)
  fits <- list(
    fitdist(aarset, "ollgo"), fitdist(falling, "go"), quiet_fit(devices, "expw"),
    quiet_fit(ten, make_family("oll", "llogis")), fitdist(ten, "exp", method = "mps")
  )
  for (fit in fits) {
    curves <- profile(fit)
    expect_identical(expect_invisible(plot(curves, col = "black")), curves)
    expect_identical(attr(curves, "intervals"), confint(fit, method = "profile"))
    expect_identical(graphics::par("mfrow"), c(1L, 1L))
  }
  expect_refusal(profile(fits[[1]], points = 1), "`points`")
})

test_that("intervals span both mirror images of palew", {
  fit <- fitdist(precip, "palew")
  ends <- confint(fit, c("nu", "rho"), method = "profile")
  expect_equal(prod(ends["rho", ]), 1, tolerance = 1e-4)
  for (name in rownames(ends)) {
    held <- function(end) quiet_fit(precip, "palew", fix.arg = stats::setNames(list(end), name))$loglik
    expect_each_near(2 * (fit$loglik - vapply(ends[name, ], held, 0)), rep(qchisq(0.95, 1), 2L), 1e-4)
  }
})

test_that("a location's profile finds its way back from a distant limit", {
  days <- c(186, 606, 902, 1077, 1209, 1377, 1592, 1932)
  cracks <- data.frame(left = c(NA, days), right = c(days, NA))
  family <- make_family(c("oll", "transmuted"), "lnorm")
  held <- function(...) {
    quiet_fit(cracks, family, weights = c(5, 16, 12, 18, 18, 2, 6, 17, 73), fix.arg = list(lambda = 0.5, ...))
  }
  fit <- held()
  expect_gt(coef(fit)[["meanlog"]], 1e4)
  ends <- confint(fit, "meanlog")
  expect_identical(ends[2L], Inf)
  expect_equal(2 * (fit$loglik - held(meanlog = ends[1L])$loglik), qchisq(0.95, 1), tolerance = 1e-3)
})

test_that("a limit leaves open only the side toward which a parameter runs", {
  fit <- quiet_fit(lynx, "betan")
  ends <- confint(fit, c("mean", "beta"))
  expect_identical(unname(ends[, 1L]), c(-Inf, 0))
  held <- quiet_fit(lynx, "betan", fix.arg = list(beta = ends["beta", 2L]))
  expect_equal(2 * (fit$loglik - held$loglik), qchisq(0.95, 1), tolerance = 1e-2)
  expect_lt(ends["mean", 2L], 0)
})

test_that("an interval beside a spike takes in the other optima that fit well enough", {
  fit <- quiet_fit(mtcars$mpg, "olltw")
  expect_lt(2 * (fit$loglik - fitdist(mtcars$mpg, "olltw", fix.arg = list(b = 5))$loglik), qchisq(0.95, 1))
  expect_gt(suppressWarnings(confint(fit, "b", method = "profile"), "oddgompertz_profile")[2L], 5)
})

test_that("a fit with no optimum has no bootstrap interval either", {
  fit <- quiet_fit(c(1, 2, 4), "ollw")
  expect_warning(ends <- confint(fit, method = "bootstrap"), class = "oddgompertz_diagnosis")
  expect_true(all(is.na(ends)))
})

test_that("tidy() keeps the rows that `parm` picks", {
  skip_if_not_installed("generics")
  fit <- fitdist(carbon_fibres, "ollw")
  row <- generics::tidy(fit, conf.int = TRUE, parm = "alpha")
  expect_equal(c(row$estimate, row$conf.low, row$conf.high), c(coef(fit)[["alpha"]], confint(fit, "alpha")))
})

test_that("a one-sided bound is an end of the interval at twice the risk", {
  fit <- fitdist(ten, "weibull")
  for (method in c("profile", "wald")) {
    both <- confint(fit, level = 0.9, method = method)
    lower <- confint(fit, method = method, side = "lower")
    expect_equal(lower, cbind(`5 %` = both[, 1L], `100 %` = Inf))
    expect_equal(confint(fit, method = method, side = "upper"), cbind(`0 %` = 0, `95 %` = both[, 2L]))
  }
  expect_refusal(confint(fit, level = 0.4, side = "lower"), "above 0.5")
  expect_refusal(confint(fit, side = "left"), "`side`")
})

test_that("parameters are picked as for lm(), and may have any name", {
  fit <- fitdist(ten, "weibull")
  expect_identical(confint(fit, -1), confint(fit, "scale"))
  expect_refusal(confint(fit, c(-1, 2)), "`parm`")
  expect_identical(profile(fit, which = 1), profile(fit, "shape"))
  for (names in list(c("objective", "kind"), c("count", "loglik"))) {
    renamed <- function(f) {
      g <- function(x, a, b) f(x, get(names[1L]), get(names[2L]))
      formals(g) <- stats::setNames(formals(g), c("x", names))
      g
    }
    ones <- stats::setNames(c(1, 1), names)
    own <- baseline(renamed(dweibull), renamed(pweibull), start = as.list(5 * ones), lower = 0 * ones)
    curve <- profile(fitdist(ten, own, start = as.list(c(2, 9) * ones)), 1, points = 3)
    expect_equal(curve$loglik, profile(fit, 1, points = 3)$loglik, tolerance = 1e-4)
  }
})
