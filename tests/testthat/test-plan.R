failures <- c(34, 61, 118, 152)
removed <- c(0, 2, 0, 13)
planned <- lifetimes(failures, removed = removed)
# The same units, each in a row of its own.
units <- data.frame(time = c(failures, rep(failures, removed)), status = rep(1:0, c(4, 15)))

# An accelerated test of ten units at each temperature, stopped at the third, fourth and fifth failure.
accelerated <- data.frame(
  temp = rep(c(150, 170, 190), 3:5), removed = c(0, 0, 7, 0, 0, 0, 6, 0, 0, 0, 0, 5),
  hours = c(672, 895, 1036, 119, 155, 364, 633, 129, 136, 251, 263, 334)
)
accelerated$life <- lifetimes(accelerated$hours, removed = accelerated$removed)

described <- function(x) gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))

test_that("a plan gives the fit of its failures and its withdrawn units", {
  skip_if_not_installed("survival")
  fit <- fitdist(planned, "weibull")
  theirs <- survival::survreg(survival::Surv(time, status) ~ 1, units)
  expect_equal(unname(coef(fit)), unname(c(1 / theirs$scale, exp(coef(theirs)))), tolerance = 1e-6)
  expect_equal(c(nobs(fit), BIC(fit)), c(19, 2 * log(19) - 2 * theirs$loglik[1L]))
  expect_equal(coef(fitdist(planned, "exp")), c(rate = 4 / sum(failures * (removed + 1))))
  plain <- fitdist(units, "weibull")
  expect_equal(forecast_failures(fit, 50)$estimate, forecast_failures(plain, 50)$estimate, tolerance = 1e-6)
  expect_equal(goodness_of_fit(fit), goodness_of_fit(plain), tolerance = 1e-6)
  expect_equal(compare_fits(planned, c("exp", "lnorm"))$bic, compare_fits(units, c("exp", "lnorm"))$bic)
  expect_equal(anova(fitdist(units, "exp"), fit)$p_value, anova(update(fit, distr = "exp"), fit)$p_value)
  km <- survival::survfit(survival::Surv(time, status) ~ 1, units)
  expect_equal(rust_empirical_survival(fit_cases(fit), TRUE)$survival, km$surv)
})

test_that("no withdrawal is a complete sample", {
  for (none in list(0, numeric(4))) {
    complete <- lifetimes(failures, removed = none)
    expect_equal(fitdist(complete, "weibull", "cvm")[1:9], fitdist(failures, "weibull", "cvm")[1:9])
    expect_false(has_plan(fitdist(complete, "exp")))
  }
})

test_that("the plan is printed with the cases", {
  line <- "19 cases, 15 right-censored, progressive type II censoring with removals (0, 2, 0, 13)"
  expect_match(described(planned), line, fixed = TRUE)
  expect_match(described(fitdist(planned, "exp")), line, fixed = TRUE)
  expect_identical(format(planned), c("34", "61 removing 2", "118", "152 removing 13"))
  expect_equal(c(summary(planned)), c(failed = 4, running = 15))
  expect_identical(as.matrix(planned), cbind(left = failures, right = failures, removed = removed))
  expect_match(described(lifetimes(1:3, removed = c(0, 0, 7))), "censored, type II censoring at failure 3")
  expect_match(described(lifetimes(1:7, removed = c(4, numeric(5), 1))), "(4, 0 x5, 1)", fixed = TRUE)
  expect_match(described(lifetimes(1:60, removed = rep(0:2, 20))), "[(]0, 1, 2, [0-2, ]{40,55}[.]{3}[)]")
  expect_match(described(oddreg(life ~ temp, accelerated, "exp")), "of 3 tests at failures 3, 4, 5")
})

test_that("a plan that cannot be is refused with its cause", {
  expect_refusal(lifetimes(1:3, removed = c(0, -1, 2)), "`removed`.*-1 at position 2")
  expect_refusal(lifetimes(1:3, removed = c(0, 0, 2.5)), "`removed`.*2.5 at position 3")
  expect_refusal(lifetimes(1:3, removed = c(NA, 0, 2)), "`removed`.*NA at position 1. Give 0")
  expect_refusal(lifetimes(1:3, removed = c(0, 0, Inf)), "`removed`.*Inf at position 3")
  expect_refusal(lifetimes(1:3, removed = 1:2), "`removed`.*each of the 3 failures")
  expect_refusal(lifetimes(1:3, removed = 7), "give c.rep.0, 2., 7.*give rep.7, 3")
  expect_refusal(lifetimes(c(1, NA, 3), removed = 0:2), "missing .NA. at position 2")
  expect_refusal(lifetimes(1:3, c(1, 1, 0), removed = 0:2), "`status` has a censored case at position 3")
  for (other in c("right", "entry", "cutoff", "count", "rounded_to")) {
    arguments <- stats::setNames(list(1:3, 0:2, 4), c("time", "removed", other))
    expect_refusal(do.call(lifetimes, arguments), paste0("`removed` cannot go with `", other, "`"))
  }
  expect_refusal(fitdist(planned, "exp", weights = 1:4), "`weights` cannot go with `removed`")
  expect_refusal(oddreg(life ~ temp, accelerated, "exp", id = 1:12), "`id` cannot go with `removed`")
  expect_refusal(fitdist(planned, "weibull", "cvm"), "no term for the units in `removed`")
  expect_refusal(fitdist(units, "weibull", "mps"), "say so with `removed`")
  expect_refusal(bootstrap_fit(fitdist(planned, "exp"), type = "resample"), "cannot follow the plan")
})

test_that("each removal stays with its own failure, and ties keep the order of their rows", {
  shuffled <- planned[c(4, 1, 3, 2)]
  expect_warning(fit <- fitdist(shuffled, "weibull"), "not in order of time", class = "oddgompertz_data")
  expect_equal(coef(fit), coef(fitdist(planned, "weibull")))
  expect_match(described(fit), "(0, 2, 0, 13)", fixed = TRUE)
  expect_identical(order(simulate(fit, seed = 1)$sim_1[, "left"]), c(2L, 4L, 3L, 1L))
  tied <- fitdist(lifetimes(c(2, 5, 5, 9), removed = c(0, 3, 0, 1)), "exp")
  expect_match(described(tied), "(0, 3, 0, 1)", fixed = TRUE)
})

test_that("subsets and joins keep each row's units, and a fit to a part says so", {
  expect_message(part <- fitdist(planned[1:3], "exp"), "3 of the 4 failures.*5 cases")
  expect_equal(coef(part), c(rate = 3 / (34 + 3 * 61 + 118)))
  expect_message(oddreg(life ~ temp, accelerated, "exp", subset = temp > 150), "9 of the 12 failures")
  expect_identical(as.matrix(c(planned[1:2], planned[3:4])), as.matrix(planned))
  expect_warning(fitdist(c(planned, planned), "exp"), "taken as one test")
  expect_refusal(c(planned, lifetimes(1:3)), "only some have `removed`")
  expect_refusal(replace(planned, 1L, lifetimes(3)), "only some have `removed`")
  whole <- oddreg(life ~ temp, accelerated, "exp")[c("estimate", "removed", "test")]
  pieces <- unname(split(accelerated, accelerated$temp))
  expect_silent(joined <- oddreg(life ~ temp, do.call(rbind, pieces), "exp"))
  expect_equal(joined[names(whole)], whole)
  skip_if_not_installed("vctrs")
  expect_silent(joined <- oddreg(life ~ temp, vctrs::vec_rbind(!!!pieces), "exp"))
  expect_equal(joined[names(whole)], whole)
})

test_that("update() and saving keep the plan, and new data bring their own", {
  fit <- fitdist(planned, "exp")
  file <- withr::local_tempfile()
  saveRDS(fit, file)
  expect_identical(test_plans(fit_cases(update(readRDS(file), distr = "weibull"))), list(removed))
  expect_identical(nobs(update(fit, data = 1:6)), 6L)
  expect_equal(coef(update(fitdist(1:4, "exp", weights = 4:1), data = planned)), coef(fit))
  expect_refusal(update(fit, weights = 1:6), "`weights` cannot go with `removed`")
  # The data are gone, so the regression's own rows serve.
  reg <- (function(gone) oddreg(lifetimes(hours, removed = removed) ~ temp, gone, "exp"))(accelerated)
  fields <- c("estimate", "n", "removed", "test")
  expect_equal(update(reg, distr = "lnorm")[fields], oddreg(life ~ temp, accelerated, "lnorm")[fields])
})

test_that("a file can hold the plan", {
  file <- withr::local_tempfile(lines = c("Hours,Taken off", paste0(failures, ",", removed)))
  expect_identical(as.matrix(read_lifetimes(file, "Hours", removed = "Taken off")$life), as.matrix(planned))
  writeLines(c("Hours,Removed", "3,0", "5,1"), file)
  expect_warning(read_lifetimes(file, "Hours"), "add `removed = \"Removed\"`")
  writeLines(c("Hours,Removed", "3,0", "5,-2"), file)
  expect_refusal(read_lifetimes(file, "Hours", removed = "Removed"), "-2 on line 3")
})

test_that("a table's column of removals is not passed over", {
  table <- data.frame(time = failures, removed = removed)
  expect_refusal(fitdist(table, "exp"), "with.table, lifetimes.time, removed = removed")
  expect_warning(fitdist(cbind(table, status = 1), "exp"), "units withdrawn at each failure")
  expect_silent(fitdist(cbind(table, life = planned), "exp"))
})

test_that("fitdistrplus's bootstrap, which knows no plan, refuses the fit", {
  skip_if_not_installed("fitdistrplus")
  fit <- fitdist(lifetimes(failures, removed = c(0, 1, 0, 1)), "weibull")
  expect_error(fitdistrplus::bootdistcens(fit, niter = 10), "weights")
})

test_that("a regression sees the withdrawn units at their test's covariates", {
  skip_if_not_installed("survival")
  fit <- oddreg(lifetimes(hours, removed = removed) ~ temp, accelerated, "weibull")
  rows <- c(1:12, rep(1:12, accelerated$removed))
  each <- data.frame(accelerated[rows, c("temp", "hours")], status = rep(1:0, c(12, 18)))
  theirs <- survival::survreg(survival::Surv(hours, status) ~ temp, each)
  expect_equal(unname(coef(fit)[["temp"]]), coef(theirs)[["temp"]], tolerance = 1e-6)
  expect_equal(c(nobs(fit), fit$loglik), c(30, theirs$loglik[2L]))
  expect_equal(anova(fit)$statistic, 2 * diff(theirs$loglik), tolerance = 1e-6)
  expect_named(residuals(fit), c(1:12, "3.1", "7.1", "12.1"))
  tests <- as.double(c(rep(1:3, 3:5), 1:3))
  for (right in list(~temp, ~ poly(temp, 2), ~ as.character(temp), ~ offset(-temp / 30))) {
    expect_identical(oddreg(stats::update(right, life ~ .), accelerated, "exp")$test, tests)
  }
  skip_if_not_installed("generics")
  expect_identical(generics::augment(fit, accelerated)$temp, c(accelerated$temp, 150, 170, 190))
})

test_that("the exponential's replicates are chi-squared on twice the failures", {
  withr::local_seed(1)
  fit <- fitdist(planned, "exp")
  pivots <- 8 * coef(fit) / bootstrap_fit(fit, 4000)$estimates
  expect_gt(stats::ks.test(pivots, "pchisq", 8)$p.value, 0.01)
  # An end of a percentile interval from 20,000 replicates has a standard error of 1.5% at most.
  exact <- 8 * coef(fit) / stats::qchisq(c(0.975, 0.025), 8)
  expect_lt(max(abs(confint(fit, method = "bootstrap", replicates = 2e4) / exact - 1)), 0.045)
  median <- predict(fit, 0.5, "quantile", method = "bootstrap", replicates = 2e4)
  expect_lt(max(abs(c(median$upper, median$lower) * exact / log(2) - 1)), 0.045)
})

test_that("a regression's replicates run each test by its own plan", {
  withr::local_seed(2)
  fit <- oddreg(life ~ factor(temp), accelerated, "exp")
  ratios <- exp(sweep(bootstrap_fit(fit, 3000)$estimates[, -1L], 2L, coef(fit)[-1L]))
  # The ratio of two estimated means is F, on twice the failures of each test.
  expect_gt(stats::ks.test(ratios[, 1L], "pf", 8, 6)$p.value, 0.01)
  expect_gt(stats::ks.test(ratios[, 2L], "pf", 10, 6)$p.value, 0.01)
})

test_that("ten failures of 30 bias the scale downward, as they do not if stopped at a time", {
  withr::local_seed(3)
  times <- stats::qweibull(stats::ppoints(30)[1:10], 2, 10)
  stopped <- lifetimes(times, removed = c(numeric(9), 20))
  timed <- lifetimes(c(times, times[10L]), rep(1:0, c(10, 1)), count = rep(c(1, 20), c(10, 1)))
  expect_lt(bootstrap_fit(fitdist(stopped, "weibull"), 2000)$bias[["scale"]], -0.2)
  expect_gt(suppressWarnings(bootstrap_fit(fitdist(timed, "weibull"), 2000))$bias[["scale"]], 0.2)
})

test_that("simulate() runs the test again, as withdrawing units at random would", {
  withr::local_seed(4)
  fit <- fitdist(planned, "weibull")
  run <- function() {
    running <- stats::rweibull(19, coef(fit)[["shape"]], coef(fit)[["scale"]])
    vapply(removed, function(count) {
      first <- min(running)
      rest <- running[running > first]
      running <<- rest[seq_along(rest) > count]
      first
    }, 0)
  }
  direct <- replicate(1500, run())
  samples <- simulate(fit, 1500, seed = 1)
  ours <- vapply(samples, function(sample) sample[, "left"], numeric(4))
  for (i in 1:4) expect_gt(stats::ks.test(ours[i, ], direct[i, ])$p.value, 0.01)
  expect_identical(test_plans(fit_cases(fitdist(samples$sim_2, "exp"))), list(removed))
  expect_identical(simulate(fit, 2, seed = 1)$sim_2, samples$sim_2)
  expect_refusal(simulate(fit, .Machine$integer.max), "`nsim` times the number of cases")
  again <- replace(accelerated, "life", simulate(oddreg(life ~ temp, accelerated, "exp")))
  expect_match(described(oddreg(life ~ temp, again, "exp")), "of 3 tests at failures 3, 4, 5")
})

test_that("a test that a cure fraction keeps from its last failure ends with its units censored", {
  fit <- fitdist(planned, make_family("cure", "exp"), fix.arg = list(cure = 0.7))
  expect_warning(samples <- simulate(fit, 50, seed = 1), "never come are NA")
  expect_true(any(vapply(samples, function(sample) any(is.na(sample)), NA)))
  boot <- withr::with_seed(1, suppressWarnings(bootstrap_fit(fit, 200)))
  expect_gt(mean(is.finite(boot$loglik)), 0.95)
})

test_that("p-values of fit are uniform under the plan", {
  withr::local_seed(5)
  samples <- simulate(fitdist(planned, "weibull"), 150)
  p <- vapply(samples, function(sample) goodness_of_fit(fitdist(sample, "weibull"), 19)$ad_p, 0)
  # They are uniform on 1/20 to 1, so their mean is 0.525, with a standard error of 0.024.
  expect_lt(abs(mean(p) - 0.525), 0.07)
})

test_that("spacings under a plan maximise the product of Ng, Luo, Hu and Duan", {
  loss <- function(p) {
    u <- stats::pweibull(failures, p[1L], p[2L])
    -sum(log(diff(c(0, u, 1)))) - sum(removed * log1p(-u))
  }
  control <- list(parscale = c(1, 500), reltol = 1e-15)
  best <- stats::optim(c(1, 500), loss, control = control)
  fit <- fitdist(planned, "weibull", "mps")
  expect_equal(unname(coef(fit)), best$par, tolerance = 1e-5)
  hessian <- stats::optimHess(best$par, loss, control = list(ndeps = c(1e-4, 0.05)))
  expect_equal(unname(vcov(fit)), solve(hessian), tolerance = 1e-4)
  for (shape in confint(fit, "shape", method = "profile")) {
    least <- stats::optimize(function(log) loss(c(shape, exp(log))), c(4, 15), tol = 1e-10)$objective
    expect_equal(2 * (least - best$value), stats::qchisq(0.95, 1), tolerance = 1e-4)
  }
  # The bootstrap fits the samples that simulate() draws from the same seed.
  refits <- lapply(simulate(fit, 3, seed = 6), function(sample) coef(fitdist(sample, "weibull", "mps")))
  boot <- withr::with_seed(6, bootstrap_fit(fit, 3))
  expect_equal(unname(boot$estimates), unname(do.call(rbind, refits)), tolerance = 1e-5)
})

test_that("a study follows the plan", {
  withr::local_seed(7)
  study <- function(...) simulation_study("exp", c(rate = 2), ...)
  found <- study(removed = c(3, numeric(6), 9), replicates = 4000, method = c("mle", "mps"))
  expect_identical(found$n, c(20L, 20L))
  # With r failures the estimate has the mean 2r / (r - 1).
  expect_lt(abs(found$bias[1L] - 2 / 7), 3 * found$bias_mcse[1L])
  # The two estimators see the same samples, so the gap between their means is known closely.
  plan <- c(3, numeric(6), 9)
  gaps <- replicate(1000, {
    x <- cumsum(stats::rexp(8, 2) / rev(cumsum(rev(plan + 1))))
    product <- function(rate) sum(log(diff(c(0, stats::pexp(x, rate), 1)))) - rate * sum(plan * x)
    8 / sum(x * (plan + 1)) - stats::optimize(product, c(0.1, 30), maximum = TRUE)$maximum
  })
  expect_lt(abs(-diff(found$mean) - mean(gaps)), 3 * stats::sd(gaps) * sqrt(1 / 1000 + 1 / 4000))
  expect_match(described(found), "removals (3, 0 x6, 9)", fixed = TRUE)
  expect_refusal(study(30, removed = c(0, 5)), "`n` must be 7")
  expect_refusal(study(removed = c(0, 5), method = c("mle", "ad")), "\"ad\".*no term for the units")
  expect_refusal(study(removed = c(0, 5), censoring = 0.2), "only one of `censoring`")
  expect_refusal(study(removed = c(0, -5)), "`removed`.*-5 at position 2")
  expect_refusal(simulation_study("go", c(a = 1, b = 1), removed = 20), "at least 2")
})

test_that("large counts of running units are drawn at their own covariates", {
  withr::local_seed(8)
  field <- data.frame(
    time = c(20, 45, 70, 100, 30, 80, 100), status = c(1, 1, 1, 0, 1, 1, 0), plant = rep(c("a", "b"), 4:3),
    count = c(5, 5, 5, 4e7, 10, 10, 1e7)
  )
  fit <- oddreg(lifetimes(time, status, count = count) ~ plant, field, "exp", model = "ph")
  estimates <- bootstrap_fit(fit, 2000)$estimates
  # A rate times the time on test is the number of failures, which is Poisson.
  counts <- estimates[, "rate"] * cbind(4e9, 1e9 * exp(estimates[, "plantb"]))
  expect_lt(max(abs(colMeans(counts) - c(15, 20))), 0.3)
  expect_lt(max(abs(apply(counts, 2L, stats::var) / c(15, 20) - 1)), 0.1)
})
