# The draws of a posterior, against sums over grids and closed forms.

test_that("the reference posteriors hold", {
  skip_if_not_installed("survival")
  rows <- subset(utils::read.csv(test_path("fixtures", "models.csv")), topic == "posterior")
  expect_identical(nrow(rows), 9L)
  set.seed(1)
  for (same in split(rows, rows$fit)) {
    d <- withr::with_dir(test_path("fixtures"), eval(str2lang(same$data[1L])))
    fit <- suppressWarnings(eval(str2lang(same$fit[1L])), classes = "oddgompertz_diagnosis")
    expect_identical(fit$cautions, character())
    for (i in seq_len(nrow(same))) {
      expected <- as.double(strsplit(same$value[i], ";", fixed = TRUE)[[1L]])
      expect_each_near(eval(str2lang(same$answer[i])), expected, same$tolerance[i])
    }
  }
})

test_that("a gamma prior on a rate gives the gamma posterior and its marginal likelihood", {
  exact <- conjugate()
  levels <- c(0.01, 0.1, 0.5, 0.9, 0.99)
  expect_each_near(quantile(as.matrix(exact$post), levels), qgamma(levels, exact$shape, exact$rate), 0.05)
  marginal <- 2 * log(10) + lgamma(exact$shape) - exact$shape * log(exact$rate)
  expect_lt(abs(exact$post$log_marginal - marginal), 0.02)
  expect_lt(exact$post$marginal_error, 0.01)
})

test_that("every kind of case has the posterior of its likelihood", {
  survival <- function(x, shape, scale) pweibull(x, shape, scale, lower.tail = FALSE)
  hazard <- function(x, shape, scale) (x / scale)^shape
  kinds <- list(
    late = list(lifetimes(ten, late_ten$status, entry = late_ten$entry), function(...) {
      terms <- ifelse(late_ten$status == 1, dweibull(ten, ...), survival(ten, ...))
      sum(log(terms / survival(late_ten$entry, ...)))
    }),
    cut = list(lifetimes(ten, cutoff = 18), function(...) sum(log(dweibull(ten, ...) / pweibull(18, ...)))),
    intervals = list(lifetimes(c(NA, 4, 8, 12), right = c(4, 8, 12, NA), count = 2:5), function(...) {
      sum(2:5 * log(diff(pweibull(c(0, 4, 8, 12, Inf), ...))))
    }),
    plan = list(lifetimes(ten[1:4], removed = c(1, 0, 0, 5)), function(...) {
      sum(dweibull(ten[1:4], ..., log = TRUE), c(1, 0, 0, 5) * log(survival(ten[1:4], ...)))
    }),
    table = list(life_table(c(2, 4, 6, 8), c(2, 3, 6, 9), exposure = 40, width = 2), function(...) {
      sum(dpois(c(2, 3, 6, 9), 20 * diff(hazard(c(2, 4, 6, 8, 10), ...)), TRUE))
    })
  )
  prior <- list(shape = c(1, 4), scale = c(5, 15))
  for (kind in kinds) {
    grid <- grid_posterior(list(shape = c(0.3, 8), scale = c(2, 30)), function(shape, scale) {
      max(kind[[2L]](shape, scale), -Inf, na.rm = TRUE) + log_weibull_prior(shape, scale, prior)
    }, 70L)
    expect_grid(quiet_posterior(quiet_fit(kind[[1L]], "weibull"), prior, 10000), grid)
  }
})

test_that("with no failure, a prior frees the parameter that the fit had to hold", {
  fit <- quiet_fit(lifetimes(150, 0, count = 20), "weibull", fix.arg = list(shape = 2))
  prior <- list(shape = c(1.5, 3), scale = c(200, 900))
  grid <- grid_posterior(list(shape = c(0.8, 5), scale = c(100, 3000)), function(shape, scale) {
    -20 * (150 / scale)^shape + log_weibull_prior(shape, scale, prior)
  })
  post <- quiet_posterior(fit, prior, 10000)
  expect_grid(post, grid)
  expect_identical(colnames(as.matrix(quiet_posterior(fit, prior["scale"], 400))), "scale")
  expected <- sum(
    grid$weights[exp(-(150 / grid$points[, 2L])^grid$points[, 1L]) < predict(post, 150)$estimate]
  )
  expect_equal(expected, 0.5, tolerance = 0.06)
})

test_that("a regression has the posterior of its likelihood, within the fit's bounds", {
  cases <- data.frame(time = ten, x = c(21, 24, 20, 26, 23, 25, 29, 22, 28, 27) / 10)
  fit <- quiet_regression(time ~ x, cases, "exp", "ph", upper = c(x = 0.1))
  prior <- list(rate = c(0.02, 3), x = distribution("t", df = 4, scale = 0.5))
  grid <- grid_posterior(list(log_rate = c(-5, 5), x = c(-3.5, 0.1)), function(log_rate, x) {
    sum(dexp(ten, exp(log_rate + x * cases$x), TRUE)) + log_range_prior(exp(log_rate), prior$rate) +
      log_rate + log(dt(x / 0.5, 4) / 0.5 / pt(0.2, 4))
  })
  post <- quiet_posterior(fit, prior, 10000)
  expect_lte(max(as.matrix(post)[, "x"]), 0.1)
  post$draws[, "rate"] <- log(post$draws[, "rate"])
  colnames(grid$points)[1L] <- "rate"
  expect_grid(post, grid)
})

test_that("beta and uniform priors, a cure fraction and a threshold have their posteriors", {
  cured <- quiet_fit(
    lifetimes(c(ten, 20), rep(1:0, c(10L, 1L)), count = c(rep(1, 10L), 6)), make_family("cure", "exp")
  )
  prior <- list(
    rate = distribution("unif", min = 0.01, max = 0.2), cure = distribution("beta", shape1 = 2, shape2 = 3)
  )
  grid <- grid_posterior(list(rate = c(0.01, 0.2), cure = c(0, 1)), function(rate, cure) {
    sum(log((1 - cure) * dexp(ten, rate))) + 6 * log(cure + (1 - cure) * exp(-20 * rate)) +
      log(dbeta(cure, 2, 3) / 0.19)
  })
  expect_grid(quiet_posterior(cured, prior, 10000), grid)

  shifted <- quiet_fit(ten, "weibull3", fix.arg = list(shape = 1.5))
  grid <- grid_posterior(list(scale = c(2, 25), shift = c(-6, min(ten))), function(scale, shift) {
    sum(dweibull(ten - shift, 1.5, scale, TRUE)) + log_range_prior(scale, c(3, 12)) +
      log_normal_range(shift, c(-2, 6))
  })
  expect_grid(quiet_posterior(shifted, list(scale = c(3, 12), shift = c(-2, 6)), 10000), grid)
})

test_that("a typed formula and R functions have the posterior of the family that they spell", {
  prior <- list(shape = c(1, 4), scale = c(5, 15))
  grid <- grid_posterior(list(shape = c(0.3, 7), scale = c(3, 22)), function(shape, scale) {
    sum(dweibull(ten, shape, scale, TRUE)) + log_weibull_prior(shape, scale, prior)
  }, 70L)
  families <- list(baseline(cumhaz = ~ (x / scale)^shape), own_weibull(), make_family("lehmann2", "weibull"))
  for (family in families) {
    fit <- quiet_fit(ten, family, fix.arg = if (inherits(family, "oddfamily")) list(alpha = 1))
    expect_grid(quiet_posterior(fit, prior, 10000), grid)
  }
})

test_that("values at which a typed formula is no distribution have no chance", {
  # The density is positive everywhere only while `b` is at most `a`.
  family <- baseline(cumhaz = ~ a * x + b * sin(x), start = list(a = 1, b = 0.01))
  fit <- quiet_fit(c(0.2, 0.5, 0.9, 5.6, 6.1, 6.4, 7), family, upper = c(b = 0.15), lower = c(a = 0.16))
  fit$settings[c("lower", "upper")] <- list(c(-Inf, -Inf), c(Inf, Inf))
  draws <- as.matrix(quiet_posterior(fit, list(a = c(0.1, 1), b = c(0.1, 1)), 400))
  expect_lt(max(draws[, "b"] / draws[, "a"]), 1.02)
})

test_that("separate modes have their shares", {
  # One component is held, and the other can sit on either of two clusters.
  x <- c(-5.2, -5, -4.9, -4.7, 5.8, 6, 6.1, 6.25, -1, 0, 2)
  held <- list(sd1 = 0.3, mean2 = 0, sd2 = 5, weight1 = 0.3)
  grid <- grid_posterior(list(mean1 = c(-10, 10)), function(mean1) {
    sum(log(0.3 * dnorm(x, mean1, 0.3) + 0.7 * dnorm(x, 0, 5))) + dnorm(mean1, 0, 4, TRUE)
  }, 2000L)
  fit <- quiet_fit(x, make_mixture("norm", "norm"), fix.arg = held)
  post <- quiet_posterior(fit, list(mean1 = distribution("norm", mean = 0, sd = 4)), 10000)
  expect_lt(abs(mean(as.matrix(post) < 0) - sum(grid$weights[grid$points < 0])), 0.03)
  expect_lt(abs(post$log_marginal - grid$log_marginal), 0.05)

  # A long-tailed prior that the data contradict keeps a mode of its own, of which the fit knows nothing.
  fit <- fitdist(c(7, 9), make_family(NULL, "logis"), fix.arg = list(scale = 2))
  prior <- list(location = distribution("t", df = 1, location = -4, scale = 0.002))
  density <- function(m) dlogis(7, m, 2) * dlogis(9, m, 2) * dcauchy(m, -4, 0.002)
  masses <- mapply(
    function(from, to) integrate(density, from, to)$value, c(-40, -4.1, -4, -3.9), c(-4.1, -4, -3.9, 40)
  )
  near <- mean(abs(as.matrix(quiet_posterior(fit, prior, 10000)) + 4) < 0.1)
  expect_lt(abs(near - sum(masses[2:3]) / sum(masses)), 0.03)
})

test_that("like components are kept in order, and the marginal likelihood counts both labellings", {
  x <- c(ten / 20, ten * 2)
  fit <- quiet_fit(x, make_mixture("exp", "exp"), fix.arg = list(weight1 = 0.5))
  log_density <- function(rate1, rate2) {
    sum(log(dexp(x, exp(rate1)) + dexp(x, exp(rate2))) - log(2)) + sum(dnorm(c(rate1, rate2), -1, 2, TRUE))
  }
  grid <- grid_posterior(list(rate1 = c(-5, 4), rate2 = c(-5, 4)), log_density)
  grid$points[] <- cbind(
    pmax(grid$points[, 1L], grid$points[, 2L]), pmin(grid$points[, 1L], grid$points[, 2L])
  )
  prior <- distribution("lnorm", meanlog = -1, sdlog = 2)
  post <- quiet_posterior(fit, list(rate1 = prior, rate2 = prior), 10000)
  expect_match(printed(post), "in the order of their medians")
  post$draws[] <- log(post$draws)
  expect_grid(post, grid)

  nearly <- quiet_posterior(
    fit, list(rate1 = prior, rate2 = distribution("lnorm", meanlog = -1.1, sdlog = 2))
  )
  expect_true("labels" %in% nearly$cautions)
  reversed <- quiet_posterior(fit, list(rate1 = c(0.01, 0.2), rate2 = c(0.5, 10)))
  # Priors that keep the components apart have one labelling, whichever order that is.
  in_order <- quiet_posterior(fit, list(rate1 = c(1, 4), rate2 = c(0.03, 0.1)))
  swapped <- quiet_posterior(fit, list(rate2 = c(1, 4), rate1 = c(0.03, 0.1)))
  expect_lt(abs(in_order$log_marginal - swapped$log_marginal), 0.05)
  expect_true(all(reversed$draws[, "rate1"] < reversed$draws[, "rate2"]) && length(reversed$cautions) == 0L)
})

test_that("the weights of three components are uniform on their simplex", {
  # The components are so far apart that each case's is known, so the posterior is Dirichlet.
  counts <- c(1, 3, 8)
  held <- list(mean1 = 0, sd1 = 1, mean2 = 100, sd2 = 1, mean3 = 200, sd3 = 1)
  fit <- quiet_fit(rep(c(0, 100, 200), counts), make_mixture("norm", "norm", "norm"), fix.arg = held)
  post <- quiet_posterior(fit, draws = 10000)
  expect_each_near(coef(post), c(2, 4) / 15, 0.04)
  expect_lt(
    abs(post$log_marginal - (12 * dnorm(0, log = TRUE) + log(2) + sum(lgamma(counts + 1)) - lgamma(15))), 0.08
  )
})

test_that("a seed gives the same draws on any number of threads", {
  skip_if_not_installed("survival")
  fits <- list(fitdist(aarset, "ollgo"), oddreg(Surv(time, status) ~ age + sex, lung_data(), "weibull"))
  for (fit in fits) {
    on_threads <- function(threads) {
      withr::with_options(list(oddgompertz.threads = threads), quiet_posterior(fit, draws = 401))
    }
    expect_identical(on_threads(3L), on_threads(1L))
    expect_identical(dim(as.matrix(on_threads(2L))), c(401L, length(coef(fit))))
  }
  expect_false(
    identical(
      quiet_posterior(fits[[1L]], draws = 10, seed = 2)$draws, quiet_posterior(fits[[1L]], draws = 10)$draws
    )
  )
})

test_that("sampling can be interrupted", {
  skip_on_cran()
  skip_on_os("windows")
  outcome <- in_fresh_r(function() {
    fit <- oddgompertz::fitdist(stats::qweibull(stats::ppoints(1e5), 2), "weibull")
    # Without the parentheses R waits for the sleep, and may still be ignoring the signal when it comes.
    system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    tryCatch(oddgompertz::posterior_fit(fit, draws = 2e6), interrupt = function(e) "interrupted")
  }, seconds = 120)
  expect_identical(outcome, "interrupted")
})

test_that("a large regression has the normal posterior of its fit", {
  set.seed(1)
  cases <- data.frame(x = matrix(rnorm(9000L), 3000L), year = 2000 + runif(3000L, 0, 20))
  cases$time <- rweibull(3000L, 1.5, exp(0.3 * cases$x.1 - 0.01 * (cases$year - 2000)))
  fit <- oddreg(time ~ ., cases, "weibull")
  post <- quiet_posterior(fit)
  errors <- sqrt(diag(vcov(fit, scale = "link")))
  expect_lt(max(abs(coef(post, scale = "link") - coef(fit, scale = "link")) / errors), 0.2)
  expect_each_near(sqrt(diag(vcov(post, scale = "link"))), errors, 0.08)
})

test_that("the ranks of the truth are uniform", {
  skip_on_cran()
  study <- new.env()
  sys.source(system.file("study", "posterior-ranks.R", package = "oddgompertz"), study)
  models <- study$ranked_models()
  ranks <- Map(study$posterior_ranks, models, 10L, seed = 1L + seq_along(models))
  expect_identical(sum(vapply(ranks, function(ranks) sum(ranks[, "unconverged"]), 0)), 0)
  # Pooled over the models, the 90 ranks of each model's first parameter, and of its likelihood, are
  # independent.
  pooled <- do.call(rbind, lapply(ranks, function(ranks) ranks[, c(colnames(ranks)[1L], "likelihood")]))
  expect_gt(min(study$uniformity(pooled, 5L)), 1e-4)
  expect_gt(mean(unlist(lapply(ranks, function(ranks) abs(ranks[, -ncol(ranks)] - 49.5) < 45))), 0.84)
})
