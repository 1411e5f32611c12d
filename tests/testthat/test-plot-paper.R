skip_if_not_installed("survival")

test_that("probability paper states the family, survreg's estimates, the counts, the level and 63.2%", {
  counts <- rep_len(1:3, nrow(voltage))
  fit <- fitdist(voltage, "weibull", weights = counts)
  peer <- survival::survreg(survival::Surv(time, status) ~ 1, voltage, weights = counts)
  expect_words(
    drawn_words(plot(fit, "probability", level = 0.9)), "Weibull, maximum likelihood",
    paste0("shape = ", signif(1 / peer$scale, 4L), ", scale = ", signif(exp(coef(peer)), 4L)),
    paste(sum(counts * voltage$status), "failures,", sum(counts * !voltage$status), "suspensions"),
    "90% confidence band", " 63.2 ", "63.2%: characteristic life"
  )
  fit <- fitdist(voltage, "weibull", fix.arg = list(shape = 1))
  held <- drawn_words(plot(fit, "probability", level = NULL))
  expect_words(held, "shape = 1 (held)")
  expect_false(grepl("band", held))
})

test_that("each paper marks the share at which its own family's scale or location is read", {
  marked <- c(weibull = "63.2%: char", lnorm = "50%: median", norm = "50%: median", gumbel = "36.8%: loc")
  for (family in names(marked)) {
    fit <- fitdist(carbon_fibres, family)
    expect_words(drawn_words(curve <- plot(fit, "probability")$probability$fitted), marked[[family]])
    read <- switch(family, weibull = coef(fit)[["scale"]], lnorm = exp(coef(fit)[[1L]]), coef(fit)[[1L]])
    expect_equal(stats::approx(curve$score, curve$x, 0)$y, read, tolerance = 1e-4)
  }
})

test_that("where few have failed the axes reach the mark, unless the user limits them", {
  fit <- fitdist(fans_cases(), "weibull")
  unseen({
    plot(fit, "probability", level = NULL)
    expect_gt(graphics::par("usr")[4L], 0)
    expect_gt(10^graphics::par("usr")[2L], coef(fit)[["scale"]])
  })
  expect_false(grepl("63.2", drawn_words(plot(fit, "probability", level = NULL, ylim = c(0.01, 0.3)))))
})

test_that("comparisons and posteriors state their estimates too", {
  fits <- compare_fits(carbon_fibres, c("weibull", "lnorm"))
  expect_words(
    drawn_words(plot(fits, "probability")), "66 failures, 0 suspensions", "band: average",
    paste("meanlog =", signif(mean(log(carbon_fibres)), 4L))
  )
  post <- withr::with_seed(1, posterior_fit(fitdist(voltage, "weibull")))
  expect_words(
    drawn_words(plot(post, overlay = post)), "posterior medians", "95% credible band",
    paste("shape =", signif(stats::median(post$draws[, "shape"]), 4L))
  )
})

test_that("a unit with several rows counts once, in the group where it ends", {
  expect_words(
    drawn_words(plot(step_stress_fit(), "probability", level = NULL)), "33 failures (F), 7 suspensions (S)",
    "volts = 100: 12 F, 0 S", "volts = 150: 21 F, 7 S"
  )
})

test_that("eight levels are eight groups in order, which differ in grey, with two bands", {
  panel <- regression_panels(eight_level_fit(), "probability", NULL, list(level = 0.95), list())[[1L]]
  entries <- utils::head(legend_entries(panel$layers), -1L)
  expect_named(entries, paste("volts =", unique(eight_levels()$volts)))
  for (each in list(colours_of, line_types, symbols_of)) expect_length(unique(each(entries)), 8L)
  expect_true(all(vapply(entries, `[[`, NA, "points")))
  expect_identical(sum(vapply(panel$layers, `[[`, "", "kind") == "band"), 2L)
  expect_words(toString(panel$facts), "bands: volts = 80 and volts = 200", "log(volts) = -3.9")
  expect_false(anyNA(panel$value$fitted$lower))
})

test_that("an overlay draws each fit as it is drawn alone, and shared data once", {
  a <- fitdist(voltage, "weibull")
  b <- fitdist(carbon_fibres * 100, "weibull")
  other <- fitdist(voltage, "lnorm")
  words <- drawn_words(shown <- plot(a, overlay = list(other, B = b, A = a))$probability)
  expect_words(words, "22 failures, 8 suspensions", "66 failures, 0 suspensions", "Lognormal, max")
  expect_identical(unique(shown$fitted$family), c("A", "Lognormal", "B"))
  expect_identical(unique(shown$empirical$family), c("A", "B"))
  own <- function(frame) frame[frame$family == "B", -1L]
  expect_equal(own(shown$empirical), unseen(plot(b, "probability"))$probability$empirical, ignore_attr = TRUE)
  curve <- own(shown$fitted)
  alone <- unseen(plot(b, "probability", xlim = range(curve$x)))$probability$fitted
  expect_equal(curve, alone[-1L], ignore_attr = TRUE)
  curves <- unseen(expect_silent(plot(a, c("survival", "cdf", "hazard"), overlay = b, level = NULL)))
  expect_identical(unique(curves$hazard$fitted$family), c("Weibull (fit 1)", "Weibull (fit 2)"))
  expect_gte(max(curves$survival$fitted$x), 100 * max(carbon_fibres))
})

test_that("the line at a use level is predict()'s and survreg's, and is in sight from B1 to B90", {
  fit <- eight_level_fit()
  peer <- survival::survreg(survival::Surv(hours, failed) ~ log(volts), eight_levels())
  use <- data.frame(volts = 40)
  lives <- predict(peer, use, "quantile", p = c(0.01, 0.9))
  unseen({
    curve <- plot(fit, newdata = use)$probability$fitted
    expect_gt(10^graphics::par("usr")[2L], lives[2L])
    expect_lt(graphics::par("usr")[3L], log(stats::qexp(0.01)))
    curve <- curve[curve$group == "volts = 40: predicted", ]
    expect_equal(curve$score, (log(curve$x) - predict(peer, use, "lp")) / peer$scale, tolerance = 1e-6)
    exact <- predict(fit, use, curve$x, "cdf")
    expect_equal(curve[c("y", "lower", "upper")], exact[c("estimate", "lower", "upper")], ignore_attr = TRUE)
    curve <- plot(fit, "survival", newdata = use)$survival$fitted
    expect_equal(min(curve$y[curve$group == "volts = 40: predicted"]), 0.1)
  })
})

test_that("what cannot be added is refused by name", {
  fit <- fitdist(ten, "weibull")
  reg <- eight_level_fit()
  hours <- function(unit) fitdist(as.difftime(ten, units = unit), "exp")
  unseen({
    expect_refusal(plot(fit, "qq", overlay = fit), "`overlay` is for the panels")
    expect_refusal(plot(fit, overlay = "lnorm"), "`overlay` must be a fit")
    expect_refusal(plot(fit, overlay = list(fit, 2)), "`overlay` must be made of fits")
    expect_refusal(plot(fit, overlay = reg), "`overlay` has a regression")
    expect_refusal(plot(reg, overlay = fit), "9 curves")
    expect_refusal(plot(hours("hours"), overlay = hours("days")), "hours and days")
    expect_refusal(plot(compare_fits(ten, "exp"), overlay = fit), "`overlay` is for")
    expect_refusal(plot(fit, newdata = data.frame(volts = 1)), "`newdata` is for")
    expect_refusal(plot(reg, "deviance", newdata = data.frame(volts = 1)), "`newdata` is for the panels")
    expect_refusal(plot(reg, newdata = 40), "`newdata` must be a data frame")
    expect_refusal(plot(reg, newdata = data.frame(temp = 1)), "no column `volts`")
    expect_refusal(plot(reg, newdata = data.frame(volts = 0)), "missing or infinite")
    expect_refusal(plot(reg, newdata = data.frame(volts = 1:9)), "9 rows")
  })
})

test_that("a ggplot has the same curves and words", {
  skip_if_not_installed("ggplot2")
  use <- data.frame(volts = 40)
  drawn <- function(...) drawn_words(expect_silent(print(ggplot2::autoplot(...))))
  expect_words(
    drawn(eight_level_fit(), newdata = use), "volts = 80: 8 F, 7 S", "volts = 40: predicted", "shape = 2.2",
    "95% confidence band", "63.2%"
  )
  expect_words(drawn(eight_level_fit(), "life_stress", newdata = use), "B10 life", "B10 = ", "111 failures")
  overlay <- list(New = fitdist(ten, "exp"))
  expect_words(drawn(fitdist(voltage, "exp"), overlay = overlay), "New", "10 failures")
})
