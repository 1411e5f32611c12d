test_that("every family's transforms invert each other, and its starts are inside the ranges", {
  for (name in families()$name) {
    dist <- as_flexsurv(name)
    starts <- dist$inits(ten)
    expect_named(starts, dist$pars)
    free <- mapply(function(f, value) f(value), dist$transforms, starts)
    expect_true(all(is.finite(free)), info = name)
    expect_equal(mapply(function(f, value) f(value), dist$inv.transforms, free), unname(starts), info = name)
  }
})

test_that("the location is the scale by default, and must be a parameter", {
  locations <- vapply(c("ollgo", "ollw", "olln", "expe"), function(name) as_flexsurv(name)$location, "")
  expect_identical(unname(locations), c("b", "scale", "mean", "rate"))
  expect_identical(as_flexsurv("ollgo", location = "a")$location, "a")
  expect_refusal(as_flexsurv("ollgo", location = "rate"), "`location`")
  expect_refusal(as_flexsurv(), "`distr`")
})

flexsurv_fit <- function(formula, dist, ...) {
  suppressMessages(flexsurv::flexsurvreg(formula, data = survival::lung, dist = dist, dfns = dist$dfns, ...))
}

test_that("flexsurv reaches our fit without covariates, and its own Gompertz with them", {
  skip_if_not_installed("flexsurv")
  response <- with(survival::lung, survival::Surv(time, status))
  for (distr in list("ollgo", make_family("oll", "gamma"))) {
    found <- flexsurv_fit(survival::Surv(time, status) ~ 1, as_flexsurv(distr))
    fit <- fitdist(response, distr)
    expect_equal(found$loglik, fit$loglik)
    expect_each_near(found$res[, "se"], fit$sd, 0.01)
  }
  formula <- survival::Surv(time / 365, status) ~ sex
  found <- flexsurv_fit(formula, as_flexsurv("go", location = "b"))
  peer <- flexsurv::flexsurvreg(formula, data = survival::lung, dist = "gompertz")
  expect_equal(found$loglik, peer$loglik, tolerance = 1e-7)
  expect_each_near(found$res[, "est"], peer$res[, "est"], 1e-3)
})

test_that("the transforms are those for which flexsurv reports standard errors", {
  dist <- as_flexsurv("olln")
  expect_identical(unname(dist$transforms), list(identity, log, log))
  expect_identical(unname(dist$inv.transforms), list(identity, exp, exp))
  cure <- as_flexsurv(make_family("cure", "exp"))
  expect_equal(c(cure$transforms[[2L]](0.2), cure$inv.transforms[[2L]](1)), c(qlogis(0.2), plogis(1)))
})

test_that("flexsurv gets our mean and restricted mean, whatever the parameters are called", {
  dfns <- as_flexsurv("weibull")$dfns
  expect_equal(dfns$mean(shape = 1:2, scale = 3), 3 * gamma(1 + 1 / 1:2))
  expect_equal(dfns$rmst(t = c(2, 1e9, NA), start = 1, shape = 1, scale = 3), c(3 * -expm1(-1 / 3), 3, NA))
  own <- baseline(
    function(x, s) stats::dexp(x, 1 / s), function(q, s) stats::pexp(q, 1 / s), start = list(s = 1), lower = 0
  )
  expect_equal(as_flexsurv(own)$dfns$mean(s = c(2, 5)), c(2, 5), tolerance = 1e-6)
})

test_that("a start is never on a closed end", {
  skip_if_not_installed("survival")
  frame <- stats::model.frame(survival::Surv(time, status) ~ 1, survival::veteran)
  for (name in c("ollgo", "go", "gomak", "transw")) {
    dist <- as_flexsurv(name)
    free <- mapply(function(f, value) f(value), dist$transforms, dist$inits(NULL, frame))
    expect_true(all(is.finite(free)), info = name)
  }
})

test_that("flexsurv starts at the optimum of the model with its covariates", {
  skip_if_not_installed("survival")
  frame <- stats::model.frame(survival::Surv(time, status) ~ sex, survival::lung)
  matrices <- list(rate = stats::model.matrix(~ sex, frame), shape = NULL)
  starts <- as_flexsurv("gompertz")$inits(NULL, frame, matrices)
  expect_each_near(starts[[3L]], -0.507, 1e-3)
  dead <- survival::lung$status == 2
  rate <- starts[["rate"]] * exp(starts[[3L]] * frame$sex)
  growth <- starts[["shape"]] * survival::lung$time
  loglik <- sum(dead * (log(rate) + growth) - rate * expm1(growth) / starts[["shape"]])
  expect_identical(round(loglik, 2L), -1150.49)
})

test_that("flexsurv gets derivatives by the links, however small a parameter is", {
  dfns <- as_flexsurv("gompertz")$dfns
  rows <- list(t = c(0, 30, 900), shape = c(1e-3, -2e-4, 3e-3), rate = c(2e-3, 1e-3, 5e-4))
  exact <- function(expression) {
    found <- eval(stats::deriv3(expression, c("shape", "log_rate")), c(rows, list(log_rate = log(rows$rate))))
    lapply(attributes(found), unname)
  }
  survival <- exact(~ exp(log_rate) * (1 - exp(shape * t)) / shape)
  density <- exact(~ log_rate + shape * t + exp(log_rate) * (1 - exp(shape * t)) / shape)
  ask <- function(name) unname(do.call(dfns[[name]], rows))
  expect_equal(ask("DLS"), survival$gradient)
  expect_equal(ask("DLd"), density$gradient)
  expect_equal(ask("D2LS"), survival$hessian, tolerance = 1e-6)
  expect_equal(ask("D2Ld"), density$hessian, tolerance = 1e-6)
  expect_identical(dim(dfns$D2LS(t = numeric(), shape = numeric(), rate = numeric())), c(0L, 2L, 2L))
})

test_that("flexsurv finds the effect under a Gompertz in days, from any start", {
  skip_if_not_installed("flexsurv")
  formula <- survival::Surv(time, status) ~ sex
  dist <- as_flexsurv("gompertz")
  peer <- flexsurv::flexsurvreg(formula, data = survival::lung, dist = "gompertz")
  for (found in list(flexsurv_fit(formula, dist), flexsurv_fit(formula, dist, inits = c(0.001, 0.002)))) {
    expect_identical(round(found$loglik, 2L), -1150.49)
    expect_each_near(found$res["sex", ], peer$res["sex", ], 0.01)
  }
})

test_that("a parameter that is too small for flexsurv's steps is warned of where it takes them", {
  inspected <- function(unit) {
    left <- unit * floor(qweibull(ppoints(200), 1.5, 6) + 1)
    stats::model.frame(survival::Surv(left, left + unit, type = "interval2") ~ 1)
  }
  skip_if_not_installed("survival")
  expect_warning(as_flexsurv("gompertz")$inits(NULL, inspected(365)), "`shape`.*larger units")
  expect_silent(as_flexsurv("gompertz")$inits(NULL, inspected(1)))
})

for (name in names(flexsurv_models)) {
  test_that(paste("our fit, its error and its survival are flexsurv's:", name), {
    skip_if_not_installed("survival")
    model <- flexsurv_models[[name]]
    stored <- utils::read.csv(test_path("fixtures", "flexsurv.csv"), row.names = "model")
    has_peer <- requireNamespace("flexsurv", quietly = TRUE)
    peer <- if (has_peer) flexsurv_values(model) else unlist(stored[name, 1:5])
    sample <- flexsurv_samples()[[model$sample]]
    fit <- eval(as.call(c(quote(oddreg), model$formula, quote(sample), model$ours)))
    expect_identical(fit$diagnosis, "interior")
    expect_lt(abs(fit$loglik - peer[["loglik"]]), 1e-4)
    expect_lt(abs(coef(fit)[[model$term]] - peer[["effect"]]), 0.01 * peer[["error"]])
    expect_each_near(fit$sd[[model$term]], peer[["error"]], 0.01)
    found <- predict(fit, flexsurv_case, flexsurv_times(sample), "cumhaz", interval = FALSE)$estimate
    expect_each_near(found, -log(peer[4:5]), 2e-3)
  })
}
