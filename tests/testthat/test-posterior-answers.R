# What a posterior answers, against the gamma posterior of an exponential's rate.

exact <- conjugate()
rate_quantiles <- function(levels) qgamma(levels, exact$shape, exact$rate)
estimate_and_ends <- function(table) unlist(table[c("estimate", "lower", "upper")], use.names = FALSE)
rising <- rate_quantiles(c(0.5, 0.025, 0.975))
falling <- rising[c(1L, 3L, 2L)]

test_that("each loss has its Bayes estimate", {
  with(exact, {
    expect_each_near(coef(post), shape / rate, 0.015)
    expect_each_near(coef(post, loss = "absolute"), rising[1L], 0.015)
    for (c in c(-10, 30)) expect_each_near(coef(post, "linex", c), shape / c * log1p(c / rate), 0.02)
    expect_each_near(coef(post, "entropy"), (shape - 1) / rate, 0.02)
    expect_each_near(coef(post, "entropy", 2), sqrt((shape - 1) * (shape - 2)) / rate, 0.03)
    expect_equal(coef(post, "linex", 1e-12), coef(post), tolerance = 1e-9)
    expect_each_near(vcov(post, scale = "link"), trigamma(shape), 0.06)
    expect_refusal(coef(post, "linex", 0), "`asymmetry`")
    expect_refusal(coef(post, asymmetry = 2), "`asymmetry` is for")
    expect_warning(coef(post, "linex", -500), "rests on a few extreme draws")
    expect_warning(expect_identical(unname(coef(post, "entropy", scale = "link")), NA_real_), "positive")
  })
})

test_that("intervals have equal tails, or are the shortest", {
  post <- exact$post
  expect_each_near(confint(post), rising[-1L], 0.04)
  expect_equal(c(confint(post, level = 0.9, side = "upper")), c(0, rate_quantiles(0.9)), tolerance = 0.02)
  width <- function(below) diff(rate_quantiles(below + c(0, 0.9)))
  shortest <- rate_quantiles(optimize(width, c(0, 0.1))$minimum + c(0, 0.9))
  expect_lt(max(abs(confint(post, level = 0.9, type = "hpd") - shortest)), 0.05 * diff(shortest))
  expect_each_near(
    confint(post, fun = function(p) c(life = 1 / p[["rate"]]))["life", ], 1 / falling[-1L], 0.04
  )
  expect_refusal(confint(post, type = "hpd", side = "lower"), "two-sided")
  expect_equal(
    unlist(summary(post, 0.8)[c("lower", "upper")]), c(confint(post, level = 0.8)), ignore_attr = TRUE
  )
})

test_that("predictions are medians and percentiles over the draws", {
  post <- exact$post
  expect_each_near(estimate_and_ends(predict(post, 5, "cumhaz")), 5 * rising, 0.04)
  expect_each_near(estimate_and_ends(predict(post, 0.5, "quantile", given = 3)), 3 + log(2) / falling, 0.04)
  expect_each_near(
    estimate_and_ends(predict(post, type = "mean", discount = 0.1)), 1 / (falling + log(1.1)), 0.04
  )
  expect_identical(predict(post, 5, interval = FALSE)$estimate, predict(post, 5)$estimate)
  bound <- predict(post, c(5, NA, 0), level = 0.9, side = "lower")
  expect_equal(bound$lower, c(exp(-5 * rate_quantiles(0.9)), NA, 1), tolerance = 0.02)
  expect_identical(bound$upper, c(1, NA, 1))
  expect_match(printed(bound), "90% credible one-sided lower bounds. Each estimate is the posterior median")
  expect_identical(attr(bound, "method"), "posterior")
  expect_identical(nrow(predict(post, numeric())), 0L)
  expect_refusal(predict(post, 5, method = "wald"), "leave `method` out")
  drawn <- predict(post, 1, "hazard", draws = 50)
  expect_true(all(signif(drawn$estimate, 10L) %in% signif(as.matrix(post), 10L)))
  expect_identical(predict(post, 1, "hazard", draws = 50), drawn)
  expect_refusal(predict(post, 1, draws = 20001), "only 20,000")
})

test_that("a forecast is the posterior's predictive distribution of the count", {
  at_most <- function(count) {
    integrate(function(u) pbinom(count, 500, pexp(4, rate_quantiles(u))), 0, 1)$value
  }
  # The 500 units have run for no time, and so leave the posterior as it is.
  lives <- lifetimes(c(ten, 1e-9), rep(1:0, c(10L, 1L)), count = c(rep(1:0, 5L), 500))
  prior <- list(rate = distribution("gamma", shape = 2, rate = 10 + sum(ten[c(FALSE, TRUE)])))
  found <- forecast_failures(quiet_posterior(fitdist(lives, "exp"), prior, 20000), c(4, 0), 0.9)
  expect_each_near(found$estimate[1L], 500 * pexp(4, rising[1L]), 0.02)
  expect_lt(max(abs(c(at_most(found$lower[1L]), at_most(found$upper[1L])) - c(0.05, 0.95))), 0.012)
  expect_identical(unlist(found[2L, ], use.names = FALSE), numeric(4L))
})

test_that("properties have intervals from the same draws", {
  post <- conjugate(4000)$post
  levels <- c(0.5, 0.025, 0.975)
  over <- function(f, levels = c(0.5, 0.025, 0.975)) quantile(f(c(as.matrix(post))), levels, names = FALSE)
  expect_equal(
    estimate_and_ends(shannon_entropy(post, 0.8)), over(function(rate) 1 - log(rate), c(0.5, 0.1, 0.9))
  )
  moments <- raw_moment(post, 1:2)
  expect_named(moments, c("order", "estimate", "lower", "upper"))
  expect_equal(estimate_and_ends(moments[2L, ]), over(function(rate) 2 / rate^2))
  expect_equal(estimate_and_ends(quantile(post, 0.1)), estimate_and_ends(predict(post, 0.1, "quantile")))
  few <- conjugate(20)$post
  rates <- c(as.matrix(few))
  expected <- list(
    list(mean(few, given = 2), 2 + 1 / rates), list(median(few), log(2) / rates),
    list(density(few, 3), dexp(3, rates)), list(residual_life(few, 4), 1 / rates),
    list(reversed_hazard(few, 2), rates / expm1(2 * rates)),
    list(subset(summary(distribution(few)), property == "sd"), 1 / rates)
  )
  for (pair in expected) {
    expect_equal(estimate_and_ends(pair[[1L]]), quantile(pair[[2L]], levels, names = FALSE))
  }
  expect_refusal(modes(post), "`fun` of confint")

  set.seed(1)
  fit <- fitdist(ten, "exp")
  boot <- bootstrap_fit(fit, 50)
  expect_equal(estimate_and_ends(raw_moment(boot, 1)), c(mean(ten), confint(boot, fun = function(p) 1 / p)))
})

test_that("stress and strength are independent, even from one seed", {
  strength <- conjugate(4000, unit = 3)
  stress <- conjugate(4000)
  # The ratio of two gammas over their rates is Snedecor's.
  ratios <- qf(c(0.5, 0.025, 0.975), 14, 14) * strength$rate / stress$rate
  expect_each_near(
    estimate_and_ends(stress_strength(strength$post, stress$post)), ratios / (1 + ratios), 0.06
  )
  known <- stress_strength(distribution("exp", rate = 0.05), stress$post)
  expect_each_near(estimate_and_ends(known), rising / (rising + 0.05), 0.05)
  expect_match(printed(stress_strength(fitdist(ten, "exp"), conjugate(20)$post)), "a fit is taken as known")
})

test_that("a regression's posterior answers for cases, populations and contrasts", {
  cases <- data.frame(time = ten, failed = ten < 12, arm = c("a", "b"), dose = c(2, 5, 1, 4, 3))
  fit <- oddreg(lifetimes(time, failed) ~ arm + dose, cases, "exp", "ph")
  post <- quiet_posterior(fit, draws = 500)
  draws <- as.data.frame(post)
  rates <- function(b, dose) draws$rate * exp(b * draws$armb + outer(draws$dose, dose))
  over <- function(values) quantile(values, c(0.5, 0.025, 0.975), names = FALSE)
  case <- data.frame(arm = "b", dose = 3)
  expect_equal(estimate_and_ends(predict(post, case, 5)), over(exp(-5 * rates(1, 3))))
  expect_equal(estimate_and_ends(predict(post, case, type = "link")), over(draws$armb + 3 * draws$dose))
  expect_equal(estimate_and_ends(mean(post, newdata = case)), over(1 / rates(1, 3)))
  survival <- function(b) rowMeans(exp(-5 * rates(b, cases$dose)))
  gain <- standardise(post, list(arm = c("a", "b")), 5, contrast = "difference")
  expect_equal(estimate_and_ends(gain), over(survival(1) - survival(0)))
  # Rows that are alike are evaluated once, unless their ages differ.
  people <- data.frame(arm = "b", dose = c(1, 1, 1, 4), age = c(0, 0, 2, 0))
  left <- rowMeans(exp(-sweep(rates(1, people$dose), 2L, 5 - people$age, "*")))
  expect_equal(estimate_and_ends(standardise(post, at = 5, newdata = people, given = "age")), over(left))
  # Two cases of one regression share their draws, so their common rate cancels.
  both <- stress_strength(distribution(post, arm = "a", dose = 3), distribution(post, case))
  expect_equal(estimate_and_ends(both), over(plogis(draws$armb)), tolerance = 1e-7)
  expect_lte(forecast_failures(post, 5)$upper, 2)
  central <- post$central[["rate"]] * exp(cbind(cases$arm == "b", cases$dose) %*% post$central[-1L])
  expect_equal(residuals(post, type = "coxsnell"), ten * c(central), ignore_attr = TRUE)
  expect_refusal(AIC(post), "loo")
  expect_refusal(mean(post), "distribution\\(x, newdata\\)")
  expect_refusal(standardise(exact$post, at = 1), "posterior of a regression")
})

test_that("a posterior answers where its fit has no optimum", {
  spike <- quiet_fit(c(1, 1, 1, 2), "expw")
  expect_identical(spike$diagnosis, "unbounded")
  post <- quiet_posterior(spike, list(shape = c(0.5, 4), alpha = c(0.5, 4), scale = c(0.5, 3)))
  expect_no_warning(found <- predict(post, 1.5))
  expect_true(found$lower < found$estimate && found$estimate < found$upper)
  expect_no_match(printed(found), "Caution")
})

test_that("plots show the prior against the posterior, and curves with credible bands", {
  post <- exact$post
  shown <- unseen(plot(post))$rate
  middle <- shown[shown$x > rising[2L] & shown$x < rising[3L], ]
  per_unit <- if (abs(diff(shown$x, differences = 2L)[1L]) > 1e-9) middle$x else 1
  expect_each_near(middle$posterior / per_unit, dgamma(middle$x, exact$shape, exact$rate), 0.2)
  expect_each_near(middle$prior / per_unit, dgamma(middle$x, 2, 10), 0.3)
  curve <- unseen(plot(post, c("survival", "qq", "residuals")))$survival$fitted
  expect_equal(curve$lower, exp(-curve$x * rising[3L]), tolerance = 0.05)
  expect_refusal(plot(post, "profile"), "`which`")
  unfailed <- quiet_posterior(quiet_fit(lifetimes(ten, 0), "exp"), list(rate = c(0.001, 0.1)), 400)
  expect_true(all(diff(unseen(plot(unfailed, "survival"))$survival$fitted$y) <= 0))
  regression <- quiet_posterior(oddreg(time ~ status, voltage, "weibull"), draws = 400)
  expect_named(unseen(plot(regression, c("survival", "deviance"))), c("survival", "deviance"))
  skip_if_not_installed("ggplot2")
  for (which in c("parameters", "hazard")) expect_s3_class(ggplot2::autoplot(regression, which), "ggplot")
})

test_that("simulated samples carry the uncertainty of the parameters", {
  post <- quiet_posterior(fitdist(rep(ten, 5L), "exp", weights = rep(1, 50L)), draws = 1000)
  samples <- simulate(post, 600, seed = 1)
  expect_identical(dim(samples), c(50L, 600L))
  # The log of a mean of 50 varies by 1/50 from chance, and by as much again from the rate.
  expect_each_near(var(log(colMeans(samples))), 2 / 50, 0.25)
})

test_that("R-hat and the effective sizes are those of the posterior package", {
  skip_if_not_installed("posterior")
  post <- quiet_posterior(fitdist(aarset, "ollgo"))
  draws <- posterior::as_draws(post)
  expect_identical(dim(draws), c(1000L, 4L, 3L))
  theirs <- posterior::summarise_draws(post, "mean", "rhat", "ess_bulk", "ess_tail")
  expect_equal(as.double(theirs$mean), unname(coef(post)))
  expect_lt(max(abs(as.double(theirs$rhat) - post$rhat)), 1e-4)
  expect_each_near(
    c(post$ess_bulk, post$ess_tail), pmin(as.double(c(theirs$ess_bulk, theirs$ess_tail)), 4000), 0.03
  )
  expect_identical(posterior::nchains(posterior::as_draws_df(conjugate(402)$post)), 1L)
  skip_if_not_installed("bayesplot")
  expect_s3_class(bayesplot::mcmc_trace(post, "alpha"), "ggplot")
  expect_equal(bayesplot::mcmc_intervals_data(post)$m, unname(coef(post, "absolute")))
})

test_that("loo() leaves out one case or unit at a time", {
  skip_if_not_installed("loo")
  # Without case i, the predictive density of an exponential's gamma posterior is Lomax's.
  status <- rep(1:0, 5L)
  shapes <- exact$shape - status
  rates <- exact$rate - ten
  expected <- status * log(shapes / (rates + ten)) - shapes * log1p(ten / rates)
  found <- loo::loo(exact$post)
  expect_lt(max(abs(found$pointwise[, "elpd_loo"] - expected)), 0.02)

  prior <- list(shape = c(1, 3), scale = c(100, 2000))
  counted <- quiet_posterior(fitdist(two_failures(), "weibull"), prior)
  singly <- counted
  singly$fit <- fitdist(lifetimes(rep(c(61, 140, 150), c(1L, 1L, 18L)), rep(1:0, c(2L, 18L))), "weibull")
  parts <- c("estimates", "pointwise", "diagnostics")
  expect_equal(
    unclass(suppressWarnings(loo::loo(counted)))[parts], unclass(suppressWarnings(loo::loo(singly)))[parts]
  )
  expect_warning(fractional <- fitdist(ten, "exp", weights = ten / 7), "not whole numbers")
  expect_refusal(loo::loo(quiet_posterior(fractional, draws = 400)), "do not count cases")

  skip_if_not_installed("survival")
  whole <- data.frame(unit = 1:10, from = 0, to = ten, failed = 1, x = rep(0:1, 5L))
  split <- rbind(transform(whole, to = 2, failed = 0), transform(whole, from = 2))
  by_unit <- quiet_posterior(oddreg(Surv(from, to, failed) ~ x, split, "exp", "ph", id = unit))
  hazards <- with(as.data.frame(by_unit), rate * exp(outer(x, whole$x)))
  by_hand <- loo::loo(log(hazards) - sweep(hazards, 2L, ten, "*"), r_eff = rep(1, 10L))
  expect_equal(loo::loo(by_unit)$pointwise[, "elpd_loo"], by_hand$pointwise[, "elpd_loo"], tolerance = 1e-3)
})

test_that("a study of a Bayes estimator has its known bias and coverage", {
  set.seed(1)
  prior <- list(rate = distribution("gamma", shape = 1e-3, rate = 1e-3))
  study <- simulation_study("exp", c(rate = 2), 6, 150, c("mle", "bayes"), prior = prior, loss = "entropy")
  # This prior gives (n - 1) / total in place of n / total, on the same samples, and exact intervals.
  expect_each_near(study$mean[2L] / study$mean[1L], 5 / 6, 0.01)
  expect_lt(abs(study$coverage[2L] - 0.95), 0.07)
  expect_match(printed(study), "entropy loss with asymmetry 1.*`rate` is gamma")
  on_threads <- function(threads) {
    withr::local_options(oddgompertz.threads = threads)
    withr::with_seed(
      1,
      simulation_study(
        "weibull", c(shape = 2, scale = 1), 5, 4, censoring = 0.9, prior = list(shape = c(1, 4))
      )
    )
  }
  # Most of these samples have no failure.
  expect_identical(on_threads(1L)$failed, c(0, 0))
  expect_identical(on_threads(2L), on_threads(1L))
  expect_refusal(simulation_study("exp", c(rate = 2), 6, 2, "mle", prior = prior), "Add \"bayes\"")
})

test_that("a saved posterior answers as before, and a damaged one is refused", {
  post <- conjugate(400)$post
  file <- withr::local_tempfile()
  saveRDS(post, file)
  expect_identical(in_fresh_r(function(file) stats::predict(readRDS(file), 5), file), predict(post, 5))
  expect_refusal(print(replace(post, "format", 99L)), "later version")
  expect_refusal(predict(replace(post, "draws", list(NULL)), 1), "damaged")
})
