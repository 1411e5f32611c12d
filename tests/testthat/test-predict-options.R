# Discounting, draws, the link scale, and what a printed answer says.

test_that("discounted means are the integrals that define them", {
  fit <- fitdist(ten, "weibull")
  area <- function(p, from, to, given, origin) {
    survival <- function(u) exp((given / p[[2L]])^p[[1L]] - (pmax(u, given) / p[[2L]])^p[[1L]])
    piece <- function(from, to) {
      integrate(function(u) survival(u) * 1.05^(origin - u), from, to, rel.tol = 1e-12)$value
    }
    piece(from, max(from, given)) + piece(max(from, given), to)
  }
  cases <- list(
    list("rmst", 9, NULL, c(0, 9, 0, 0)), list("rmst", 9, 4, c(0, 9, 4, 0)),
    list("mean", NULL, 4, c(0, Inf, 4, 0)),
    list("residual_life", 6, NULL, c(6, Inf, 6, 6)), list("residual_life", 2, 6, c(2, Inf, 6, 2))
  )
  for (case in cases) {
    value <- function(p) do.call(area, c(list(p), case[[4L]]))
    # At so low a level the scale of Wald's interval does not matter.
    found <- predict(fit, case[[2L]], case[[1L]], 0.01, "wald", given = case[[3L]], discount = 0.05)
    expect_equal(found$estimate, value(coef(fit)), tolerance = 1e-10)
    expect_equal(found$upper - found$lower, 2 * qnorm(0.505) * error_by_hand(value, fit), tolerance = 1e-4)
  }
  cured <- distribution(make_family("cure", "exp"), rate = 2, cure = 0.3)
  expect_equal(
    predict(cured, type = "mean", discount = 0.03)$estimate, 0.3 / log(1.03) + 0.7 / (2 + log(1.03))
  )
  expect_refusal(predict(fit, 1, discount = 0.03), "`discount` is for the types")
  expect_refusal(predict(fit, 1, "rmst", discount = -0.03), "`discount`")
})

test_that("a tail mean is infinite where the mean is, and at the last quantile", {
  expect_identical(predict(distribution("llogis", shape = 0.9, scale = 1), 0.5, "tail_mean")$estimate, Inf)
  expect_equal(
    predict(distribution("exp", rate = 2), c(0, 0.99, 1), "tail_mean")$estimate,
    c(0.5, 0.5 + log(100) / 2, Inf)
  )
})

test_that("coefficients and their covariance come on the link scale too", {
  skip_if_not_installed("survival")
  fans <- test_data("fans")
  fit <- fitdist(fans, "weibull")
  peer <- tight_survreg(Surv(time, status) ~ 1, fans)
  expect_equal(
    coef(fit, scale = "link"), c(shape = -log(peer$scale), scale = coef(peer)[[1L]]), tolerance = 1e-7
  )
  expect_equal(
    vcov(fit, scale = "link"), vcov(peer)[2:1, 2:1] * c(1, -1, -1, 1), tolerance = 1e-5, ignore_attr = TRUE
  )
  regression <- oddreg(Surv(time, status) ~ age + I(2 * age), lung_data(), "lnorm")
  peer <- tight_survreg(Surv(time, status) ~ age, lung_data())
  peer <- update(peer, dist = "lognormal")
  linked <- vcov(regression, scale = "link")
  expect_equal(linked[c(1L, 3L, 2L), c(1L, 3L, 2L)], vcov(peer), tolerance = 1e-5, ignore_attr = TRUE)
  expect_identical(rownames(linked), names(coef(regression, scale = "link")))
  expect_refusal(coef(fit, scale = "log"), "`scale`")
})

test_that("each draw is one set of parameters, and together they spread as the intervals do", {
  fit <- fitdist(carbon_fibres, "weibull")
  found <- withr::with_seed(1, predict(fit, c(1, 2, 4), "cumhaz", draws = 4000))
  expect_named(found, c("draw", "at", "estimate"))
  expect_identical(found$draw, rep(1:4000, each = 3L))
  logs <- matrix(log(found$estimate), 3L)
  # A Weibull's log cumulative hazard is straight in log time, with the shape as its slope.
  expect_equal(logs[2L, ] - logs[1L, ], logs[3L, ] - logs[2L, ])
  shapes <- log((logs[2L, ] - logs[1L, ]) / log(2))
  expect_equal(sd(shapes), sqrt(vcov(fit, scale = "link")[1L, 1L]), tolerance = 0.04)
  wald <- log(predict(fit, 2, "cumhaz"))
  expect_equal(sd(logs[2L, ]), (wald$upper - wald$estimate) / qnorm(0.975), tolerance = 0.04)
  expect_identical(withr::with_seed(1, predict(fit, c(1, 2, 4), "cumhaz", draws = 4000)), found)
})

test_that("draws come from the bootstrap where the normal approximation fails, and from any kind of model", {
  withr::local_seed(1)
  at_end <- fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go")
  expect_identical(attr(predict(at_end, 1, draws = 5), "method"), "bootstrap")
  expect_identical(attr(predict(fitdist(aarset, "ollgo"), 1, draws = 5), "method"), "bootstrap")
  expect_refusal(predict(at_end, 1, draws = 5, method = "wald"), "need standard errors")
  expect_refusal(predict(at_end, 1, draws = 5, method = "profile"), "no `draws`")
  expect_refusal(predict(quiet_fit(lifetimes(ten, 0), "exp"), 1, draws = 5), "nothing has failed")

  fit <- oddreg(Surv(time, status) ~ age + sex, lung_data(), "weibull", "ph")
  rows <- predict(fit, data.frame(age = 60, sex = 1:2), c(100, 400), "cumhaz", draws = 50)
  expect_named(rows, c("draw", "row", "at", "estimate"))
  ratios <- matrix(rows$estimate[rows$row == 2] / rows$estimate[rows$row == 1], 2L)
  expect_equal(ratios[1L, ], ratios[2L, ])
  gain <- function(...) standardise(fit, list(sex = 1:2), 700, "rmst", "difference", discount = 1e-4, ...)
  drawn <- gain(draws = 400)
  expect_named(drawn, c("draw", "sex", "contrast", "at", "estimate"))
  expect_equal(sd(drawn$estimate), (gain()$upper - gain()$estimate) / qnorm(0.975), tolerance = 0.1)

  fits <- compare_fits(carbon_fibres, c("exp", "weibull", "gamma"))
  expect_equal(mean(predict(fits, 2, draws = 2000)$estimate), predict(fits, 2)$estimate, tolerance = 0.01)
})

test_that("an average takes every method", {
  fits <- compare_fits(carbon_fibres, c("weibull", "gamma", "norm"))
  usual <- unlist(predict(fits, 0.5, "quantile")[-1L])
  for (method in c("wald", "profile", "bootstrap")) {
    expect_each_near(
      unlist(withr::with_seed(1, predict(fits, 0.5, "quantile", method = method))[-1L]), usual, 0.02
    )
  }
  # With one family, the profile's scale on each side takes Student's quantile in place of the normal's.
  ends <- function(model) log(unlist(predict(model, 0.1, "quantile", method = "profile")[-1L]))
  one <- ends(fitdist(ten, "weibull"))
  expect_equal(
    ends(compare_fits(ten, "weibull")), one[[1L]] + (one - one[[1L]]) * qt(0.975, 8) / qnorm(0.975)
  )
})

test_that("a printed answer says its level, side and method, and what to beware of", {
  fit <- fitdist(ten, "weibull")
  many <- fitdist(rep(ten, 10L), "weibull")
  expect_match(printed(predict(many, 5)), "95% two-sided intervals, by Wald's method\\.$")
  expect_match(
    printed(predict(many, 0.1, "quantile", 0.9, "profile", side = "lower", given = 2)),
    "Given survival to 2\\. 90% one-sided lower bounds, by the profile likelihood\\.$"
  )
  expect_match(printed(predict(fit, 9, "rmst", discount = 0.035)), "Discounted at 3.5%")
  expect_match(printed(predict(fit, c(5, 20), interval = FALSE)), "Caution: the follow-up ends at 15.5")
  expect_match(printed(predict(fit, 0.999, "quantile")), "follow-up ends")
  expect_match(printed(predict(fitdist(test_data("fans"), "weibull"), type = "mean")), "follow-up ends")
  late <- fitdist(lifetimes(ten, entry = 3), "weibull")
  expect_match(printed(predict(late, 5)), "before age 3.*`given`")
  expect_no_match(printed(predict(late, 5, given = 3)), "Caution")
  expect_match(printed(predict(fitdist(aarset, "emwe"), 50)), "caution \\(edge\\)")
  expect_match(printed(predict(compare_fits(ten, c("gamma", "lnorm")), 5)), "averaged over 2 models")
  regression <- oddreg(Surv(time, status) ~ age, lung_data(), "weibull")
  expect_match(printed(predict(regression, data.frame(age = 120), 100)), "`age` lie outside")
})

test_that("an answer is a data frame, and its parts and unions make no claims", {
  fit <- fitdist(ten, "weibull")
  found <- predict(fit, c(5, 20))
  expect_s3_class(found, "data.frame")
  expect_s3_class(found[1L, ], "data.frame", exact = TRUE)
  expect_identical(found[, "at"], c(5, 20))
  expect_no_match(printed(rbind(found, predict(fit, 5, level = 0.5))), "95%")
  expect_refusal(predict(fit, seq(1, 2, length.out = 1e5), draws = 1e4), "1,000,000,000 rows")
})

test_that("a function that passes on the lists of choices of an earlier release gets their first", {
  fit <- oddreg(Surv(time, status) ~ age, lung_data(), "weibull")
  row <- data.frame(age = 60)
  expect_identical(
    predict(fit, row, 100, usual_types[1:9], method = c("wald", "bootstrap")), predict(fit, row, 100)
  )
  expect_identical(predict(fit, row, type = "m"), predict(fit, row, type = "mean"))
  expect_identical(predict(fit, row, 100, "re"), predict(fit, row, 100, "residual_life"))
})
