# How priors are written, what the defaults are, and what a posterior says of them.

test_that("the beta, the uniform and Student's distribution are R's", {
  levels <- c(1e-9, 0.025, 0.3, 0.5, 0.975, 1 - 1e-9)
  beta <- distribution("beta", shape1 = 0.5, shape2 = 3)
  expect_each_near(quantile(beta, levels), qbeta(levels, 0.5, 3), 1e-7)
  expect_equal(density(beta, c(-1, 0.01, 0.9, 2)), dbeta(c(-1, 0.01, 0.9, 2), 0.5, 3))
  expect_equal(mean(distribution("beta", shape1 = 2, shape2 = 6, min = -1, max = 3)), 0)
  uniform <- distribution("uniform", min = -2, max = 6)
  expect_equal(density(uniform, c(-3, 0, 5, 7)), c(0, 1, 1, 0) / 8)
  expect_equal(summary(uniform)$variance, 64 / 12)
  for (df in c(1, 2.5, 30)) {
    student <- distribution("t", df = df, location = 1, scale = 2)
    x <- c(-1e4, -30, 0, 1, 4, 1e4)
    expect_each_near(density(student, x, log = TRUE), dt((x - 1) / 2, df, log = TRUE) - log(2), 1e-7)
    expect_each_near(quantile(student, levels), 1 + 2 * qt(levels, df), 1e-6)
  }
  expect_identical(
    c(format(uniform), format(beta)), c("unif(min = -2, max = 6)", "beta(shape1 = 0.5, shape2 = 3)")
  )
  expect_refusal(distribution("beta", alpha = 1, beta = 2), "needs `shape1` and `shape2`.*generator")
  expect_refusal(distribution("unif", min = 2, max = 2), "`min` must be below `max`")
  expect_refusal(distribution("t", df = 0), "`df` must be above 0")
})

test_that("a range is the central 95% of a normal on the link scale", {
  # A unit that is censored at once says nothing, so the posterior is the prior.
  fit <- quiet_fit(lifetimes(1e-9, 0), make_family("cure", "weibull"), fix.arg = list(shape = 2, cure = 0.1))
  prior <- list(shape = c(1.5, 3), scale = c(10, 1000), cure = c(0.1, 0.6))
  post <- quiet_posterior(fit, prior, 20000)
  expect_each_near(t(confint(post)), unlist(prior), 0.08)
  expect_each_near(coef(post, "absolute"), c(sqrt(4.5), 100, plogis(mean(qlogis(prior$cure)))), 0.05)
  expect_equal(c(t(post$priors[c("lower", "upper")])), unname(unlist(prior)))
  expect_lt(abs(post$log_marginal), 0.02)
  expect_identical(post$cautions, character())
})

test_that("a belief about survival is a normal for the log of the cumulative hazard", {
  fit <- fitdist(ten, "exp")
  belief <- c(at = 20, lower = 0.05, upper = 0.15)
  ends <- log(-log(belief[c("upper", "lower")]))
  log_prior <- function(rate) {
    log_range_prior(rate, c(0.02, 0.5)) + log_normal_range(log(20 * rate), ends)
  }
  axes <- list(rate = c(0.03, 0.3))
  grid <- grid_posterior(axes, function(rate) sum(dexp(ten, rate, TRUE)) + log_prior(rate), 500L)
  grid$log_marginal <- grid$log_marginal - grid_posterior(axes, log_prior, 500L)$log_marginal
  post <- quiet_posterior(fit, list(rate = c(0.02, 0.5), survival = belief), 10000)
  expect_grid(post, grid)
  expect_match(printed(post), "the survival at 20 is from 0.05 to 0.15")
})

test_that("beliefs far beyond the data are met nearly as stated, also for a regression's population", {
  beliefs <- data.frame(at = c(400, 900), lower = c(0.5, 0.1), upper = c(0.6, 0.15))
  post <- quiet_posterior(fitdist(two_failures(), "weibull"), list(survival = beliefs))
  expect_each_near(unlist(predict(post, beliefs$at)[c("lower", "upper")]), unlist(beliefs[-1L]), 0.05)

  cases <- data.frame(time = pmin(ten, 9), failed = ten < 9, arm = c("a", "b"), dose = c(2, 5, 1, 4, 3))
  fit <- oddreg(lifetimes(time, failed) ~ arm + dose, cases, "weibull")
  post <- quiet_posterior(fit, list(survival = list(at = 12, lower = 0.2, upper = 0.22, arm = "b")), 1000)
  expect_each_near(unlist(standardise(post, list(arm = "b"), 12)[c("lower", "upper")]), c(0.2, 0.22), 0.02)
  expect_match(printed(post), "population's survival at 12 if arm = b")
})

test_that("default priors do not depend on the unit of time", {
  families <- list(
    "weibull", "ollgo", "gompertz", "gengamma", make_family("shift", "lnorm"), baseline(cumhaz = ~ a * x^b)
  )
  for (family in families) {
    in_unit <- function(unit) {
      post <- quiet_posterior(quiet_fit(lifetimes(ten * unit, ten < 12), family), seed = unit)
      c(unlist(predict(post, 8 * unit)[-1L]), post$log_marginal + sum(ten < 12) * log(unit))
    }
    expect_lt(max(abs(in_unit(3600) - in_unit(1)) / c(0.03, 0.04, 0.04, 0.1)), 1)
  }
})

test_that("nor on the unit or the origin of a covariate", {
  cases <- data.frame(time = ten, x = c(2, 5, 1, 4, 3, 7, 9, 6, 8, 12))
  for (model in c("aft", "ph")) {
    with_covariate <- function(change, seed) {
      fit <- oddreg(time ~ x, transform(cases, x = change(x)), "go", model)
      post <- quiet_posterior(fit, seed = seed)
      c(unlist(predict(post, data.frame(x = change(6)), 8)[-(1:2)]), post$log_marginal)
    }
    change <- with_covariate(function(x) 50 * x + 900, 2) - with_covariate(identity, 1)
    expect_lt(max(abs(change) / c(0.03, 0.04, 0.04, 0.1)), 1)
  }
})

test_that("default priors are printed, proper and wide", {
  post <- quiet_posterior(fitdist(aarset, "ollgo"), list(a = c(0.01, 0.2)))
  expect_identical(post$priors$prior, c("range", "default", "default"))
  expect_equal(
    unlist(post$priors[3L, c("lower", "upper")]), exp(qnorm(c(lower = 0.025, upper = 0.975), 0, 2))
  )
  expect_match(printed(post), "Priors: .* alpha 0.0198 50.4 default")
  expect_true(all(is.finite(post$prior_draws)))
  skip_if_not_installed("survival")
  fit <- oddreg(Surv(time, status) ~ age + I(age^2) + sex, lung_data(), "weibull", "ph")
  post <- quiet_posterior(fit)
  errors <- sqrt(diag(vcov(fit, scale = "link")))
  expect_lt(max(abs(coef(post, scale = "link") - coef(fit, scale = "link")) / errors), 0.3)
  expect_identical(post$cautions, character())
})

test_that("bounds cut a default prior, and what is left is scaled up", {
  free <- quiet_posterior(fitdist(ten, "weibull"), draws = 10000)
  bound <- stats::median(free$draws[, "shape"])
  cut <- quiet_posterior(quiet_fit(ten, "weibull", upper = c(shape = bound)), draws = 10000)
  expect_each_near(coef(cut), colMeans(free$draws[free$draws[, "shape"] < bound, ]), 0.02)
  centre <- mean(log(unlist(free$priors[1L, c("lower", "upper")])))
  expect_lt(abs(cut$log_marginal - free$log_marginal - log(0.5 / plnorm(bound, centre, 2))), 0.06)
})

test_that("the name of a term stands for its coefficients", {
  cases <- data.frame(time = c(ten, ten + 1), arm = factor(rep_len(c("a", "b", "c"), 20L)))
  post <- quiet_posterior(oddreg(time ~ arm, cases, "exp"), list(armc = c(1, 2), arm = c(-0.1, 0.1)), 400)
  expect_equal(post$priors$upper[-1L], c(0.1, 2))
})

test_that("a prior that cannot be meant is refused with its reason", {
  fit <- fitdist(ten, "weibull")
  refused <- function(prior, pattern, to = fit) expect_refusal(posterior_fit(to, prior), pattern)
  refused(list(shap = c(1, 2)), "`shap`, which is no parameter.*Did you mean \"shape\"")
  refused(list(c(1, 2)), "`prior` must be a list that is named")
  refused(distribution("exp", rate = 1), "`prior` must be a list")
  refused(list(shape = c(1, 2), shape = c(1, 3)), "`shape` twice")
  refused(list(shape = c(-1, 2)), "strictly within the range of `shape`, which is \\(0, Inf\\)")
  refused(list(shape = c(3, 2)), "two rising numbers")
  refused(list(shape = 2), "`fix.arg`")
  refused(list(shape = distribution("norm", mean = 0, sd = 1)), "central 95% within the range of `shape`")
  refused(list(shape = distribution(make_family("cure", "exp"), rate = 1, cure = 0.01)), "mass at infinity")
  refused(list(shape = c(1, 2)), "`fix.arg` holds", fitdist(ten, "weibull", fix.arg = list(shape = 2)))
  refused(
    list(shape = c(1, 1.1)), "outside the `lower` and `upper`",
    quiet_fit(ten, "weibull", lower = c(shape = 2))
  )
  refused(list(shift = distribution("unif", min = 5, max = 6)), "no value", quiet_fit(ten, "weibull3"))
  refused(list(survival = c(20, 0.1, 0.2)), "must have `at`, `lower` and `upper`")
  refused(list(survival = c(at = 20, lower = 5, upper = 15)), "between 0 and 1")
  refused(list(survival = c(at = 0, lower = 0.1, upper = 0.2)), "no parameter can change")
  refused(list(survival = c(at = 9, lower = 0.1, upper = 0.2, sex = 1)), "no covariates")
  most <- distribution("unif", min = 0.6, max = 0.9)
  three <- quiet_fit(ten, make_mixture("exp", "exp", "exp"))
  refused(list(weight1 = most, weight2 = most), "go together", three)
  refused(list(), "needs the likelihood", fitdist(ten, "weibull", "mps"))
  refused(list(), "best_fit", compare_fits(ten, c("exp", "weibull")))
  expect_refusal(posterior_fit(fit, draws = 1), "`draws`")
})

test_that("a conflict between a prior and the data is a caution", {
  fit <- fitdist(aarset, "weibull")
  set.seed(1)
  expect_warning(
    post <- posterior_fit(fit, list(shape = c(2, 3))), "put `shape` lower", class = "oddgompertz_conflict"
  )
  expect_match(printed(predict(post, 50)), "the posterior has a caution \\(conflict\\)")
  expect_no_warning(
    posterior_fit(fit, list(shape = c(0.5, 3), scale = distribution("unif", min = 1, max = 500)))
  )
  expect_match(
    quiet_posterior(fit, list(scale = distribution("unif", min = 1, max = 20)))$caution_notes,
    "`scale` higher"
  )
  belief <- list(survival = c(at = 40, lower = 0.01, upper = 0.03))
  expect_match(quiet_posterior(fit, belief)$caution_notes, "the survival at 40 higher", all = FALSE)
})

test_that("priors that are right are seldom said to conflict", {
  set.seed(1)
  alarms <- replicate(60L, {
    fit <- fitdist(rexp(sample(c(2L, 30L), 1L), rgamma(1L, 3, 3)), "exp")
    post <- quiet_posterior(fit, list(rate = distribution("gamma", shape = 3, rate = 3)), 1000)
    "conflict" %in% post$cautions
  })
  # One in a hundred is expected.
  expect_lte(sum(alarms), 4L)
})

test_that("an answer that rests on a default prior says so, and others do not", {
  unfailed <- quiet_fit(lifetimes(150, 0, count = 20), "exp")
  set.seed(1)
  expect_warning(post <- posterior_fit(unfailed), "`rate` rests mostly", class = "oddgompertz_default_prior")
  answers <- list(predict(post, 100), mean(post), predict(post, 100, draws = 2), forecast_failures(post, 50))
  for (answer in answers) expect_match(printed(answer), "rests mostly on a default prior")
  expect_no_match(printed(predict(quiet_posterior(unfailed, list(rate = c(1e-5, 1e-3))), 100)), "default")

  # The data fix the curve of a large family, though not its parameters.
  post <- quiet_posterior(quiet_fit(carbon_fibres, "kww"))
  expect_true("default_prior" %in% post$cautions)
  expect_no_match(printed(predict(post, 2.5)), "Caution")
})

test_that("the share of a default prior is its share of the precision", {
  # With normal likelihoods and priors that agree, that is exact.
  set.seed(1)
  for (share in c(0.1, 0.5, 1)) {
    z <- rnorm(1e5, sd = sqrt(share))
    expect_equal(default_share(exp(z), z^2 / 2), share, tolerance = 0.05)
  }
})

test_that("draws that should not be believed are a caution", {
  set.seed(1)
  expect_warning(
    posterior_fit(fitdist(ten, "exp"), draws = 50), "50 draws", class = "oddgompertz_unconverged"
  )
  # Tied values give a spike on the threshold whose integral is infinite.
  tied <- quiet_posterior(
    quiet_fit(c(1, 1, 1, 1, 2, 2, 3, 5, 9, 20), "weibull3"), list(shift = c(-2, 1)), 1000
  )
  expect_true("improper" %in% tied$cautions)
  sound <- list(rhat = 1.002, ess_bulk = 3000, ess_tail = 2000, correlation = 0.2)
  expect_null(unconverged_note(sound, 4000))
  expect_match(unconverged_note(replace(sound, "rhat", 1.2), 4000), "Do not believe.*R-hat is 1.200")
  expect_match(unconverged_note(replace(sound, "ess_tail", 90), 4000), "only 90")
  expect_match(unconverged_note(replace(sound, "correlation", 0.9), 4000), "shares may be wrong")
})

test_that("robust errors are a caution, and sampling weights count as the cases that were sampled", {
  cases <- data.frame(time = ten, x = rep(0:1, 5L))
  weighted <- oddreg(time ~ x, cases, "exp", weights = rep(1000, 10L), robust = TRUE)
  post <- quiet_posterior(weighted)
  expect_identical(post$cautions, "clusters")
  expect_each_near(diag(vcov(post, scale = "link")), trigamma(5) * 1:2, 0.15)
})
