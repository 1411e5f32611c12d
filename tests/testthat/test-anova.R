bearings <- test_data("bearings")

nested <- function(smaller, larger, ...) {
  find_nesting(quiet_fit(bearings, smaller), quiet_fit(bearings, larger, ...))
}

test_that("the test of a normal mean is the closed form", {
  test <- anova(fitdist(ten, "norm", fix.arg = list(mean = 6)), fitdist(ten, "norm"))
  statistic <- 10 * log1p(t.test(ten, mu = 6)$statistic[[1]]^2 / 9)
  expect_equal(test$statistic, statistic)
  expect_identical(test$df, 1L)
  expect_equal(test$p_value, pchisq(statistic, 1, lower.tail = FALSE))
  expect_output(print(test), "norm[mean = 6]", fixed = TRUE)
})

test_that("a censored test is survreg's, in either order", {
  skip_if_not_installed("survival")
  lung <- test_data("lung")
  peer <- function(dist) survival::survreg(survival::Surv(time, status) ~ 1, lung, dist = dist)$loglik[1]
  test <- anova(fitdist(lung, "weibull"), fitdist(lung, "exp"), test = "Chisq")
  expect_equal(test$statistic, 2 * (peer("weibull") - peer("exponential")))
  expect_identical(c(test$smaller, test$larger), c("exp", "weibull"))
})

test_that("families nest across their parameterisations", {
  pairs <- utils::read.table(header = TRUE, text = "
    smaller larger  df ends identified
    go      ollgo   1  0    TRUE
    go      betago  2  0    FALSE
    betae   betago  1  1    TRUE
    exp     ollgo   2  1    TRUE
    weibull tlgollw 3  0    TRUE
    expw    tlollw  1  0    TRUE
    weibull transw  1  0    TRUE
    ollw    olltw   1  0    TRUE
    kww     mcw     1  0    TRUE
    ggo     emwe    1  0    TRUE
    gamma   gammw   2  1    TRUE
    mow     palew   1  0    TRUE
    wexp    betae   1  0    TRUE
    exp     linexp  1  1    TRUE
    exp     gomak   2  1    FALSE
    tlolln  tlgolln 1  0    TRUE
    weibull gengamma 1 0    TRUE
    lnorm   gengamma 1 0    TRUE
    gamma   gengamma 1 0    TRUE
    frechet gengamma 1 0    TRUE
    exp     gengamma 2 0    TRUE
    gengamma genf   1  1    TRUE
    weibull genf    2  1    TRUE
    llogis  genf    2  0    TRUE
    exp     gompertz 1 0    TRUE
    llogis  burr    1  0    TRUE
    lomax   burr    1  0    TRUE
    llogis  dagum   1  0    TRUE
    go      gamgo   1  1    TRUE
    lomax   gamgo   1  1    TRUE
    chen    emwe    2  0    TRUE
  ")
  for (i in seq_len(nrow(pairs))) {
    expect_equal(nested(pairs$smaller[i], pairs$larger[i]), as.list(pairs[i, 3:5]), info = pairs$larger[i])
  }
  apart <- list(
    c("go", "ollw"), c("weibull", "ollgo"), c("norm", "tlolln"), c("go", "wgo"), c("llogis", "ollw"),
    c("betaw", "kww"), c("lnorm", "olln"), c("ollw", "tlgollw"), c("gompertz", "ollgo"), c("weibull", "burr")
  )
  for (pair in apart) expect_null(nested(pair[1], pair[2]))
  expect_refusal(anova(fitdist(ten, "go"), fitdist(ten, "weibull")), "not nested")
})

test_that("generators that commute make one model, and a repeated one adds nothing", {
  on_weibull <- function(...) quiet_fit(carbon_fibres, make_family(c(...), "weibull"))
  inside <- on_weibull("oll", "marshall_olkin")
  outside <- on_weibull("marshall_olkin", "oll")
  repeated <- on_weibull("marshall_olkin", "oll", "marshall_olkin")
  expect_refusal(anova(inside, outside), "same model")
  expect_refusal(anova(outside, inside), "same model")
  expect_refusal(anova(inside, repeated), "same model")
  expect_refusal(anova(repeated, outside), "same model")
  twice <- on_weibull("marshall_olkin", "marshall_olkin")
  expect_refusal(anova(on_weibull("marshall_olkin"), twice), "same model")
  expect_identical(find_nesting(quiet_fit(bearings, "weibull"), repeated)$df, 2L)
})

test_that("composed families and users' baselines nest", {
  expect_identical(nested("gamma", make_family(c("oll", "transmuted"), "gamma"))$df, 2L)
  expect_identical(nested(make_family("exponentiated", "lnorm"), make_family("beta", "lnorm"))$df, 1L)
  expect_identical(nested("weibull", make_family(c("oll", "oll"), "weibull"))$df, 1L)
  expect_null(nested(make_family(c("oll", "exponentiated"), "exp"), make_family(c("beta", "oll"), "exp")))
  same <- function(a, b) expect_refusal(anova(quiet_fit(bearings, a), quiet_fit(bearings, b)), "same model")
  same("ollw", make_family("oll", "weibull"))
  same("expw", make_family("topp_leone", "weibull"))
  same("llogis", make_family("oll", "llogis"))

  own <- baseline(dexp, pexp, qexp, start = list(rate = 0.1), lower = c(rate = 0))
  saved <- unserialize(serialize(fitdist(ten, own, start = list(rate = 0.1)), NULL))
  larger <- fitdist(ten, make_family("oll", own), start = list(rate = 0.1, alpha = 2))
  expected <- anova(fitdist(ten, "exp"), fitdist(ten, "olle"))$statistic
  expect_equal(anova(saved, larger)$statistic, expected, tolerance = 1e-6)
  other <- baseline(dchisq, pchisq, qchisq, start = list(df = 5), lower = c(df = 0))
  expect_refusal(anova(fitdist(ten, other, start = list(df = 5)), larger), "not nested")
})

test_that("go is tested against a falling hazard on one side, and a cure of 0 on the boundary", {
  falling <- c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28)
  signed <- quiet_fit(falling, "gompertz")
  test <- anova(signed, quiet_fit(falling, "go"))
  expect_identical(c(test$smaller, test$larger), c("go", "gompertz"))
  expect_equal(test$statistic, 2 * (signed$loglik - sum(dexp(falling, 1 / mean(falling), log = TRUE))))
  expect_equal(test$p_value, pchisq(test$statistic, 1, lower.tail = FALSE) / 2)
  expect_false(anova(fitdist(falling, "exp"), signed)$boundary)
  expect_identical(anova(fitdist(aarset, "go"), fitdist(aarset, "gompertz"))$p_value, 1)
  expect_equal(nested("weibull", make_family("cure", "weibull")), list(df = 1, ends = 1, identified = TRUE))
})

test_that("a shift or a further component is refused, and components nest one by one", {
  refused <- function(a, b) {
    expect_refusal(anova(quiet_fit(bearings, a), quiet_fit(bearings, b)), "chi-squared")
  }
  refused("weibull", "weibull3")
  refused("exp", make_family("shift", "gamma"))
  refused("exp", make_mixture("lnorm", "exp"))
  refused("exp", make_competing("exp", "weibull"))
  expect_null(nested("lnorm", make_mixture("exp", "exp")))
  expect_equal(nested(make_family("shift", "exp"), "weibull3"), list(df = 1, ends = 0, identified = TRUE))
  expect_identical(nested("olln", make_family("shift", "olln"))$df, 0L)
  expect_identical(nested(make_mixture("exp", "lnorm"), make_mixture("lnorm", "weibull"))$df, 1L)
  expect_null(nested(make_mixture("exp", "exp"), make_mixture("lnorm", "weibull")))
})

test_that("the sub-models of typed families are found, or can be stated", {
  weibull <- fitdist(bearings, "weibull")
  typed <- fitdist(bearings, baseline(cdf = ~ (1 - exp(-(x / s)^k))^a))
  expected <- anova(weibull, fitdist(bearings, "expw"))
  columns <- c("statistic", "df", "p_value", "boundary")
  expect_equal(anova(weibull, typed)[columns], expected[columns], tolerance = 1e-6)
  on_weibull <- fitdist(bearings, make_family(list(generator(cdf = ~ G^a)), "weibull"))
  expect_equal(anova(weibull, on_weibull)[columns], expected[columns], tolerance = 1e-6)
  expect_refusal(anova(fitdist(bearings, "expw"), typed), "same model")
  other <- fitdist(bearings, "llogis")
  expect_refusal(anova(other, typed), "not nested.*nested = TRUE")
  expect_match(anova(other, typed, nested = TRUE)$note, "as you stated")
})

test_that("held parameters and bounds decide what nests", {
  held <- function(distr, ...) quiet_fit(bearings, distr, fix.arg = list(...))
  expect_identical(nested("weibull", "olltw", fix.arg = list(alpha = 1))$df, 1L)
  expect_null(nested("weibull", "olltw", fix.arg = list(alpha = 2)))
  expect_identical(anova(held("weibull", shape = 1), fitdist(bearings, "go"))$df, 1L)
  expect_identical(anova(held("ollw", scale = 70), held("weibull", scale = 70))$df, 1L)
  expect_true(anova(held("weibull", shape = 2), fitdist(bearings, "linexp"))$boundary)
  expect_true(anova(held("transw", lambda = -1), fitdist(bearings, "transw"))$boundary)
  expect_refusal(anova(held("weibull", shape = 2), held("ollw", shape = 3)), "not nested")
  expect_refusal(anova(held("weibull", shape = 2), held("weibull", scale = 70)), "not nested")
  expect_identical(nested("exp", "weibull", lower = c(shape = 1))$ends, 1L)
  expect_identical(nested("exp", "weibull", lower = 0.001)$ends, 0L)
  expect_null(nested("exp", "weibull", lower = c(shape = 1.5)))
  expect_null(nested("exp", "weibull", upper = c(scale = 20)))
})

test_that("a null on the boundary gets the mixture, whose size is right", {
  tests <- anova(fitdist(aarset, "exp"), fitdist(aarset, "ollgo"), fitdist(aarset, "go"))
  expect_identical(tests$larger, c("go", "ollgo"))
  expect_equal(tests$p_value / pchisq(tests$statistic, 1, lower.tail = FALSE), c(0.5, 1))
  expect_output(print(tests), "boundary")
  falling <- c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28)
  level <- anova(fitdist(falling, "exp"), fitdist(falling, "go"))
  expect_identical(c(level$statistic, level$p_value), c(0, 1))

  skip_on_cran()
  withr::local_seed(1)
  p <- replicate(400, {
    x <- rexp(300)
    anova(fitdist(x, "exp"), fitdist(x, "go"))$p_value
  })
  # Plain chi-squared would reject 10%.
  expect_gt(binom.test(sum(p < 0.2), 400, 0.2)$p.value, 0.01)
})

test_that("fits must be by likelihood and to the same cases, however those are written", {
  counts <- c(40, 25, 9, 2)
  x <- c(1, 2, 3, 5)
  expanded <- fitdist(rev(rep(x, counts)), "exp")
  weighted <- fitdist(x, "weibull", weights = counts)
  expect_equal(anova(expanded, weighted)$statistic, 2 * (-89.48169 - expanded$loglik), tolerance = 1e-6)
  exponential <- fitdist(ten, "exp")
  others <- list(
    ten[-1], ten * 2, data.frame(time = ten, status = c(0, rep(1, 9))),
    data.frame(time = ten, status = 1, entry = 1)
  )
  for (data in others) expect_refusal(anova(exponential, fitdist(data, "weibull")), "same data")
  expect_refusal(anova(exponential, fitdist(ten, "weibull", weights = rep(2, 10))), "same data")
  expect_refusal(anova(exponential, fitdist(ten, "weibull", method = "mps")), "maximum likelihood")
  expect_refusal(anova(exponential, quiet_fit(lifetimes(ten, cutoff = 100), "weibull")), "same data")
  table <- function(exposure) life_table(1:4, c(3, 0, 8, 12), exposure)
  deaths <- fitdist(table(c(90, 80, 70, 60)), "exp")
  expect_identical(anova(deaths, fitdist(table(c(90, 80, 70, 60)), "gompertz"))$df, 1L)
  expect_refusal(anova(deaths, fitdist(table(c(90, 85, 70, 60)), "gompertz")), "same data")
  expect_refusal(anova(exponential), "at least two")
  expect_refusal(anova(exponential, 1), "a fit")
})

test_that("a larger fit that is not at its maximum gives no test", {
  larger <- fitdist(ten, "weibull")
  larger$loglik <- -50
  expect_warning(test <- anova(fitdist(ten, "exp"), larger), "not its maximum")
  expect_identical(test$p_value, NA_real_)
})

test_that("Wald tests are the closed forms, and agree with Wald intervals", {
  fit <- fitdist(ten, "norm")
  variance <- mean((ten - mean(ten))^2)
  parts <- c(10 * (mean(ten) - 6)^2, 20 * (sqrt(variance) - 3)^2) / variance
  expect_equal(wald_test(fit, c(mean = 6))$p_value, 2 * pnorm(-sqrt(parts[1])))
  expect_equal(unlist(wald_test(fit, list(sd = 3, mean = 6))[2:3]), c(statistic = sum(parts), df = 2))

  fit <- fitdist(aarset, "ollgo")
  gap <- coef(fit)[c("a", "alpha")] - c(0.05, 0.4)
  expected <- drop(gap %*% solve(vcov(fit)[names(gap), names(gap)], gap))
  expect_equal(wald_test(fit, c(a = 0.05, alpha = 0.4))$statistic, expected)
  end <- confint(fit, "b", method = "wald")[2]
  expect_equal(wald_test(fit, c(b = end), scale = "transformed")$p_value, 0.05)
  expect_equal(wald_test(fit, c(a = 0))$p_value, pnorm(-coef(fit)[["a"]] / fit$sd[["a"]]))
})

test_that("a Wald test refuses what it cannot test", {
  fit <- fitdist(aarset, "ollgo", upper = c(alpha = 2))
  expect_refusal(wald_test(fit), "needed")
  expect_refusal(wald_test(fit, 1), "named")
  expect_refusal(wald_test(fit, c(shape = 1)), "unknown parameter")
  expect_refusal(wald_test(fit, c(b = -1)), "null\\$b")
  expect_refusal(wald_test(fit, c(alpha = 3)), "outside")
  expect_refusal(wald_test(fit, c(a = 0), scale = "transformed"), "end of a range")
  expect_refusal(wald_test(update(fit, fix.arg = list(a = 0.1)), c(a = 0.2)), "held")
  expect_refusal(wald_test(fitdist(c(0.1, 0.2, 0.4, 3, 9, 28), "go"), c(a = 1)), "no standard error")
})

test_that("the fits may be named", {
  fits <- list(small = fitdist(ten, "exp"), large = fitdist(ten, "weibull"))
  expect_identical(do.call(anova, fits), anova(fits$small, fits$large))
})

test_that("a sub-model is found where the typed formula is 0/0, whether or not the search converges there", {
  power <- make_family(generator(cdf = ~ (alpha^G - 1) / (alpha - 1)), "weibull")
  for (x in list(carbon_fibres, datasets::precip, datasets::trees$Volume, datasets::women$weight)) {
    fits <- list(quiet_fit(x, "weibull"), quiet_fit(x, power))
    statistic <- 2 * (fits[[2L]]$loglik - fits[[1L]]$loglik)
    test <- suppressWarnings(anova(fits[[1L]], fits[[2L]]))
    expect_equal(test$p_value, pchisq(statistic, 1, lower.tail = FALSE))
  }
})
