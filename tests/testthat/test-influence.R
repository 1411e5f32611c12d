# Scores, influence, concordance, sandwich and mice.

test_that("scores, dfbeta and Cook's distance are survreg's", {
  lung <- lung_data()
  fit <- oddreg(Surv(time, status) ~ age + sex, lung, "weibull")
  peer <- tight_survreg(Surv(time, status) ~ age + sex, lung)
  changes <- residuals(peer, "dfbeta")[, 2:3]
  expect_equal(unname(dfbeta(fit)[, 3:4]), unname(changes), tolerance = 1e-6)
  expect_equal(unname(dfbetas(fit)[, 3:4]), unname(residuals(peer, "dfbetas")[, 2:3]), tolerance = 1e-6)
  expect_identical(residuals(fit, "dfbeta"), dfbeta(fit))
  expect_equal(unname(cooks.distance(fit)), unname(residuals(peer, "ldcase")) / 4, tolerance = 1e-6)
  terms <- function(p) {
    scale <- p[[2L]] * exp(p[[3L]] * lung$age + p[[4L]] * lung$sex)
    ifelse(
      lung$status == 1, dweibull(lung$time, p[[1L]], scale, TRUE),
      pweibull(lung$time, p[[1L]], scale, FALSE, TRUE)
    )
  }
  expect_equal(unname(residuals(fit, "score")), unname(numeric_slopes(terms, coef(fit))), tolerance = 1e-6)
  expect_identical(residuals(fit, "d"), residuals(fit, "deviance"))
  lung$age[3L] <- NA
  expect_identical(unname(which(is.na(cooks.distance(update(fit, data = lung, na.action = na.exclude))))), 3L)
})

test_that("dfbeta is near the change on leaving a case out, in a fit with causes too", {
  life <- seen_as("entry", two_modes$mode)
  fit <- fitdist(life, "weibull")
  row <- order(cooks.distance(fit))[200L]
  expect_equal(dfbeta(fit)[row, ], coef(fit) - coef(fitdist(life[-row], "weibull")), tolerance = 0.05)
  expect_refusal(dfbeta(fitdist(ten, "weibull", "mps")), "likelihood")
  expect_refusal(cooks.distance(quiet_fit(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go")), "none for `a`")
})

test_that("sandwich gives our robust errors, with weights and clusters", {
  skip_if_not_installed("sandwich")
  lung <- transform(lung_data(), w = 1 + age %% 3)
  fit <- oddreg(Surv(time, status) ~ age + sex, lung, "lnorm", weights = w)
  expect_equal(sandwich::sandwich(fit), vcov(update(fit, robust = TRUE)))
  clustered <- update(fit, cluster = inst)
  for (model in list(fit, clustered)) {
    expect_equal(sandwich::vcovCL(model, lung$inst, type = "HC0", cadjust = FALSE), vcov(clustered))
  }
})

test_that("concordance is survival's, whichever way the effect points", {
  lung <- lung_data()
  peer <- tight_survreg(Surv(time, status) ~ age + sex, lung)
  parts <- c("concordance", "count", "var", "n")
  for (model in c("aft", "ph")) {
    fit <- oddreg(Surv(time, status) ~ age + sex, lung, "weibull", model)
    expect_equal(survival::concordance(fit)[parts], survival::concordance(peer)[parts])
  }
  expect_equal(survival::concordance(fit, ymax = 300)$count, survival::concordance(peer, ymax = 300)$count)
  new <- lung[1:80, ]
  expect_equal(
    survival::concordance(fit, newdata = new)$count, survival::concordance(peer, newdata = new)$count
  )
  on_scale <- oddreg(Surv(time, status) ~ 1, lung, "weibull", on = list(scale = ~ age + sex))
  expect_equal(survival::concordance(on_scale)$count, survival::concordance(peer)$count)
  late <- oddreg(seen_as("entry") ~ age, two_modes, "exp", "ph")
  risk <- coef(late)[["age"]] * two_modes$age
  by_risk <- survival::concordance(Surv(entry, time, status) ~ risk, two_modes, reverse = TRUE)
  expect_equal(survival::concordance(late)$concordance, by_risk$concordance)
  expect_refusal(survival::concordance(oddreg(seen_as("intervals") ~ x, two_modes, "exp")), "intervals")
})

test_that("mice pools each parameter on its link, so that no interval leaves its range", {
  skip_if_not_installed("mice")
  fits <- lapply(1:3, function(i) {
    data <- data.frame(time = c(ten[1:5] * (1:5)^2, 400), z = c(0, 1, 0, 1, i %% 2, i > 1))
    oddreg(time ~ z, data, "weibull")
  })
  pooled <- summary(mice::pool(mice::as.mira(fits)), conf.int = TRUE)
  expect_identical(as.character(pooled$term), c("log(shape)", "log(scale)", "z"))
  links <- vapply(fits, coef, numeric(3L), scale = "link")
  within <- rowMeans(vapply(fits, function(fit) diag(vcov(fit, scale = "link")), numeric(3L)))
  expect_equal(pooled$estimate, unname(rowMeans(links)))
  expect_equal(pooled$std.error, unname(sqrt(within + 4 / 3 * apply(links, 1L, var))))
  expect_identical(generics::tidy(fits[[1L]])$term, c("shape", "scale", "z"))
})

test_that("a limit on the times of a concordance is decoded, and is survival's", {
  skip_if_not_installed("survival")
  formula <- survival::Surv(time, status) ~ age + sex
  found <- survival::concordance(oddreg(formula, survival::lung, "weibull"), ymax = stored_integer64(300))
  peer <- survival::concordance(survival::survreg(formula, survival::lung), ymax = 300)
  expect_equal(found$concordance, peer$concordance)
})
