rounded_weibull <- rep(1:7, c(14, 50, 81, 82, 50, 18, 4))

test_that("ordinary fits have no caution", {
  for (name in c("weibull", "go", "ollgo", "betago")) {
    expect_identical(quiet_fit(aarset, name)$cautions, character(), info = name)
  }
  samples <- withr::with_seed(1, replicate(20, rweibull(40, 2, 10), simplify = FALSE))
  for (x in samples) expect_length(c(fitdist(x, "gamma")$cautions, quiet_fit(x, "ollw")$cautions), 0L)
})

test_that("a curve that ends at the sample's extreme is an edge, and no message vouches for it", {
  for (name in c("expw", "emwe")) {
    fit <- quiet_fit(aarset, name)
    expect_lt(predict(fit, 88, method = "profile")$estimate, 1e-6)
    expect_true("edge" %in% fit$cautions)
    expect_match(printed(fit), "beyond the greatest value \\(86\\)")
    expect_no_match(printed(fit), "can be used")
  }
  skip_if_not_installed("survival")
  treated <- with(subset(survival::gbsg, hormon == 1), survival::Surv(rfstime / 365.25, status))
  expect_match(printed(quiet_fit(treated, "betae")), "Caution \\(edge\\).*below the least value")
  expect_identical(fitdist(treated, "lnorm")$cautions, character())
})

test_that("an edge is found in any unit, and a row with no weight is no extreme", {
  expect_true("edge" %in% quiet_fit(aarset * 1e6, "expw")$cautions)
  expect_true("edge" %in% quiet_fit(c(aarset, 80), "expw", weights = c(rep(1, 50), 0))$cautions)
})

test_that("heavy ties point to rounding, as values, as counts and beside censoring", {
  expect_match(printed(fitdist(rounded_weibull, "weibull")), "Caution \\(ties\\).*rounded_to = 1\\)")
  expect_identical(fitdist(1:7 / 2, "weibull", weights = tabulate(rounded_weibull))$cautions, "ties")
  expect_identical(fitdist(rep(rounded_weibull, each = 20), "gamma")$cautions, "ties")
  stopped <- data.frame(time = pmin(rounded_weibull, 5), status = rounded_weibull <= 5)
  expect_identical(fitdist(stopped, "weibull")$cautions, "ties")
  intervals <- data.frame(left = rounded_weibull - 0.5, right = rounded_weibull + 0.5)
  expect_identical(fitdist(intervals, "weibull")$cautions, character())
  # Many ties, but fine beside the spread.
  expect_identical(fitdist(round(qweibull(ppoints(5000), 2, 100) + 1), "weibull")$cautions, character())
})

test_that("mass below zero is a caution for positive data alone", {
  fit <- fitdist(ten, "norm")
  share <- signif(100 * pnorm(0, coef(fit)[[1]], coef(fit)[[2]]), 2)
  expect_match(printed(fit), paste0("Caution \\(below_zero\\).* ", share, "% of its mass"))
  expect_identical(c(fitdist(ten - 5, "norm")$cautions, fitdist(ten + 50, "norm")$cautions), character())
})

test_that("an interior optimum that is nearly as good as the limit, and predicts otherwise, is named", {
  x <- c(10.3, 18.8, 15.6, 18.2, 19.9, 21.4, 19.1, 22.2, 27.4, 31.7, 42.6, 55.4, 55.7, 51.5, 51)
  found <- 0
  for (name in c("betae", "betan", "expw")) {
    fits <- lapply(c("highest", "interior"), function(optimum) quiet_fit(x, name, optimum = optimum))
    quantiles <- vapply(fits, function(fit) quantile(distribution(fit), rival_levels), rival_levels)
    apart <- max(abs(log(quantiles[, 1L] / quantiles[, 2L]))) > log(1.25)
    rival <- fit_kind(fits[[1L]]) == "limit" && fits[[1L]]$loglik - fits[[2L]]$loglik < 2 && apart
    expect_identical("rival_optimum" %in% fits[[1L]]$cautions, rival, info = name)
    found <- found + rival
  }
  expect_gt(found, 0)
})

test_that("a component on a few close values is a caution, and two real groups are not", {
  fit <- fitdist(mtcars$hp, make_mixture("lnorm", "lnorm"))
  expect_lt(min(coef(fit)[c("sdlog1", "sdlog2")]), 0.01)
  expect_match(printed(fit), "Caution \\(narrow_component\\).*near 109.*Row [0-9] of `optima`")
  shifted <- make_family("shift", make_mixture("lnorm", "lnorm"))
  expect_match(
    printed(fitdist(mtcars$hp + 500, shifted, fix.arg = list(shift = 500))), "narrow_component.*near 6(09|10)"
  )
  groups <- c(qlnorm(ppoints(40), 0, 0.5), qlnorm(ppoints(30), 2, 0.05))
  expect_false("narrow_component" %in% fitdist(groups, make_mixture("lnorm", "lnorm"))$cautions)
})

test_that("a cure fraction that the data cannot tell from 0 is a caution, in a regression too", {
  skip_if_not_installed("survival")
  family <- make_family("cure", "weibull")
  lung <- survival::lung
  fit <- fitdist(lifetimes(lung$time, lung$status == 2), family)
  expect_gt(anova(update(fit, distr = "weibull"), fit)$p_value, 0.05)
  expect_match(printed(fit), "Caution \\(cure\\).*do not show that any do")
  expect_identical(oddreg(survival::Surv(time, status) ~ sex, lung, family)$cautions, "cure")
})

test_that("a threshold with no proper maximum says so, and points to spacings", {
  fit <- quiet_fit(qweibull(ppoints(30), 0.7) + 5, make_family("shift", "weibull"))
  expect_match(printed(fit), "no proper maximum.*`shift` runs to the first failure.*\"mps\"")
  expect_identical(fit$cautions, character())
})
