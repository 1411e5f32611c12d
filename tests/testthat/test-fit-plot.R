every_panel <- c("density", "survival", "cdf", "hazard", "qq", "pp")

test_that("the panels of complete data hold R's own histogram, cdf and plotting positions", {
  fit <- fitdist(carbon_fibres, "weibull")
  at <- function(f, x, ...) f(x, coef(fit)[["shape"]], coef(fit)[["scale"]], ...)
  shown <- unseen(expect_invisible(plot(fit, every_panel, level = 0.9)))
  bars <- shown$density$empirical
  expect_equal(bars$y, graphics::hist(carbon_fibres, c(bars$from[1L], bars$to), plot = FALSE)$density)
  x <- shown$density$fitted$x
  expect_equal(shown$density$fitted$y, at(stats::dweibull, x))
  expect_equal(shown$cdf$fitted$y, at(stats::pweibull, x))
  expect_equal(shown$hazard$fitted$y, at(stats::dweibull, x) / at(stats::pweibull, x, lower.tail = FALSE))
  expect_equal(
    shown$survival$fitted[c("y", "lower", "upper")], predict(fit, x, level = 0.9)[-1L], ignore_attr = TRUE
  )
  expect_equal(shown$qq$fitted, at(stats::qweibull, stats::ppoints(66)))
  expect_equal(shown$qq$empirical, sort(carbon_fibres))
  expect_equal(shown$pp$fitted, at(stats::pweibull, sort(carbon_fibres)))
  expect_equal(shown$pp$empirical, stats::ppoints(66))
})

test_that("the hazard's bars are failures over time at risk", {
  bars <- unseen(plot(fitdist(voltage, "weibull"), "hazard", breaks = c(0, 50, 200, 300)))$hazard$empirical
  rate <- function(from, to) {
    with(voltage, sum(status == 1 & time > from & time <= to) / sum(pmax(pmin(time, to) - from, 0)))
  }
  expect_equal(bars$y, mapply(rate, c(0, 50, 200), c(50, 200, 300)))
})

test_that("the steps are survfit's, with censoring, weights and late entry", {
  skip_if_not_installed("survival")
  lung <- cbind(test_data("lung"), entry = 0)
  for (data in list(lung, late_ten, transform(late_ten, entry = pmax(entry, 2)))) {
    weights <- rep_len(c(1, 2.5, 4), nrow(data))
    fit <- suppressWarnings(fitdist(data, "weibull", weights = weights)) # The weights are no counts.
    peer <- survival::survfit(survival::Surv(entry, time, status) ~ 1, data, weights = weights)
    steps <- unseen(plot(fit, "survival", level = NULL))$survival$empirical
    entered <- predict(fit, min(data$entry))$estimate
    expect_equal(steps$y[findInterval(peer$time, steps$x)], entered * peer$surv)
  }
})

test_that("weights draw as the cases that they count", {
  counts <- c(40, 25, 9, 2)
  weighted <- unseen(plot(fitdist(c(1, 2, 3, 5), "weibull", weights = counts)))
  expanded <- unseen(plot(fitdist(rep(c(1, 2, 3, 5), counts), "weibull")))
  expect_equal(weighted[c("density", "hazard")], expanded[c("density", "hazard")])
  expect_equal(weighted$density$empirical$y, c(40, 25, 9, 0, 2) / 76)
})

test_that("every kind of fit draws without a warning, and leaves the device and the seed as they were", {
  withr::local_seed(1)
  fits <- list(
    end = fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go"), limit = quiet_fit(voltage$time, "expw"),
    zero = fitdist(c(0, ten), "go"), tiny = fitdist(ten * 1e-9, "go", "cvm"), real = fitdist(ten - 9, "norm"),
    intervals = fitdist(data.frame(left = c(0, 2, 20, 200, 900), right = c(2, 20, 200, 900, NA)), "weibull"),
    below = fitdist(data.frame(left = c(NA, NA, ten), right = c(3, 5, ten)), "norm"),
    one_failure = fitdist(data.frame(time = c(5, 9, 9), status = c(1, 0, 0)), "exp"),
    composed = fitdist(late_ten, make_family("oll", "exp")), large = fitdist(stats::rexp(5000), "exp"),
    own = fitdist(ten, own_weibull(), start = list(shape = 2, scale = 9))
  )
  seed <- .Random.seed
  unseen({
    before <- graphics::par(c("mfrow", "mar", "cex"))
    for (name in names(fits)) {
      shown <- expect_silent(plot(fits[[name]], every_panel))
      curve <- shown$survival$fitted
      expect_false(is.unsorted(-curve$y), label = name)
      expect_identical(is.null(curve$lower), name == "tiny", label = name)
      expect_true(all(curve$lower <= curve$y & curve$y <= curve$upper), label = name)
      bars <- shown$density$empirical
      expect_lte(sum(bars$y * (bars$to - bars$from)), 1 + 1e-12, label = name)
    }
    expect_silent(plot(fits$zero, every_panel, log = "xy", col = "red", main = "Mine"))
    expect_identical(range(plot(fits$zero, xlim = c(2, 30))$hazard$fitted$x), c(2, 30))
    expect_identical(graphics::par(names(before)), before)
  })
  expect_identical(.Random.seed, seed)
})

test_that("the profile is a panel, and a fit with no optimum is drawn with its warning", {
  fit <- fitdist(ten, "weibull")
  expect_identical(unseen(plot(fit, c("pp", "profile")))$profile, profile(fit))
  expect_warning(unseen(plot(quiet_fit(voltage$time, "tlollw"))), class = "oddgompertz_diagnosis")
})

test_that("late entry with intervals draws the fit alone", {
  fit <- fitdist(data.frame(entry = ten / 2, left = ten, right = ten + 2), "weibull")
  shown <- unseen(plot(fit))
  expect_named(shown, c("density", "survival", "hazard"))
  expect_null(shown$survival$empirical)
  expect_refusal(unseen(plot(fit, "qq")), "With both late entry")
})

test_that("a comparison draws its leaders, given survival to the first entry", {
  fits <- compare_fits(transform(late_ten, entry = pmax(entry, 2)), c("exp", "go", "weibull"))
  shown <- unseen(expect_invisible(plot(fits, n = 3)))
  curve <- shown$survival$fitted[shown$survival$fitted$family == "exp", ]
  expect_equal(curve$y, exp(-coef(fits$fit$exp)[["rate"]] * (curve$x - 2)))
  expect_identical(unique(unseen(plot(fits, "qq", n = 2))$qq$family), fits$family[1:2])
})

test_that("wrong arguments are named", {
  fit <- fitdist(ten, "go")
  unseen({
    expect_refusal(plot(fit, "box"), "`which` must be one of")
    expect_refusal(plot(fit, 1), "`which` must be among")
    expect_refusal(plot(fit, level = 95), "`level` must be")
    expect_refusal(plot(fit, breaks = 3:1), "`breaks` must be")
    expect_refusal(plot(fit, xlim = 1), "`xlim` must be")
    expect_refusal(plot(fit, lwd = "thick"), "`lwd` must be")
    expect_refusal(plot(fitdist(-ten, "norm"), log = "x"), "log axis")
    expect_refusal(plot(compare_fits(ten, "go"), n = 9), "`n` must be")
  })
})

test_that("panels with no bin or no step of the data in them are drawn without", {
  unseen({
    expect_identical(nrow(plot(fitdist(ten, "exp"), "hazard", breaks = 20:22)$hazard$empirical), 0L)
    # Beside this many survivors, one failure is lost to rounding.
    fit <- fitdist(data.frame(time = 1:2, status = 1:0), "exp", weights = c(1, 1e30))
    expect_identical(nrow(plot(fit, c("pp", "qq"))$qq), 0L)
  })
})

test_that("the peak of a skewed density is in sight", {
  unseen({
    curve <- plot(quiet_fit(rivers, "expw"), "density")$density$fitted
    expect_gte(graphics::par("usr")[4L], max(curve$y))
  })
})

test_that("each family is straight on its own paper, with the slope that its parameters give", {
  slope <- function(family, paper, along) {
    fit <- fitdist(carbon_fibres, family)
    curve <- unseen(plot(fit, "probability", paper = paper))$probability$fitted
    slopes <- diff(curve$score) / diff(along(curve$x))
    expect_equal(min(slopes), max(slopes))
    slopes[1L] * if (family == "weibull") 1 / coef(fit)[["shape"]] else coef(fit)[[2L]]
  }
  expect_equal(slope("weibull", "weibull", log), 1)
  expect_equal(slope("lnorm", "lognormal", log), 1)
  expect_equal(slope("norm", "normal", identity), 1)
  expect_equal(slope("gumbel", "gumbel", identity), 1)
  points <- unseen(plot(fitdist(carbon_fibres, "norm"), paper = "gumbel"))$probability$empirical
  expect_equal(points$score, -log(-log(stats::ppoints(66))))
})

test_that("plotting positions are the middles of survfit's steps, and the bounds are predict()'s", {
  skip_if_not_installed("survival")
  lung <- test_data("lung")
  fit <- fitdist(lung, "weibull")
  shown <- unseen(plot(fit, "probability"))$probability
  peer <- summary(survival::survfit(survival::Surv(time, status) ~ 1, lung))
  expect_equal(shown$empirical$x, peer$time)
  expect_equal(shown$empirical$y, 1 - (peer$surv + c(1, utils::head(peer$surv, -1L))) / 2)
  exact <- predict(fit, shown$fitted$x, "cdf")
  expect_equal(shown$fitted[c("y", "lower", "upper")], exact[-1L], ignore_attr = TRUE)
})

test_that("paper that does not suit is refused, and released short names keep their meaning", {
  fit <- fitdist(ten - 9, "norm")
  unseen({
    expect_refusal(plot(fit, paper = "weibull"), "no place for negative values")
    expect_refusal(plot(fit, paper = "squared"), "`paper` must be one of")
    expect_refusal(plot(fit, "probability", ylim = c(1, 99)), "two probabilities")
    expect_named(plot(fit, c("pro", "prob", "s")), c("profile", "probability", "survival"))
  })
})

test_that("where a tenth have failed, the curves fill the panel", {
  times <- stats::qweibull(stats::ppoints(500), 2, 1000)
  fit <- fitdist(lifetimes(pmin(times, 325), times < 325), "weibull")
  for (name in c("survival", "cdf", "density", "hazard", "pp")) {
    unseen({
      shown <- plot(fit, name)[[name]]
      heights <- if (name == "pp") shown$empirical else shown$fitted$y
      expect_gt(diff(range(heights)) / diff(graphics::par("usr")[3:4]), 0.5, label = name)
    })
  }
})

test_that("long-tailed data get log axes unless the user sets the axis", {
  fit <- fitdist(stats::qlnorm(stats::ppoints(300), 7, 2), "lnorm")
  logs <- function(...) {
    unseen({
      plot(fit, ...)
      unlist(graphics::par(c("xlog", "ylog")), use.names = FALSE)
    })
  }
  expect_identical(logs("hazard"), c(TRUE, TRUE))
  expect_identical(logs("survival"), c(TRUE, FALSE))
  expect_identical(logs("hazard", log = "y"), c(FALSE, TRUE))
  expect_identical(logs("survival", xlim = c(0, 5000)), c(FALSE, FALSE))
})

test_that("a band of profile intervals is that of predict()", {
  fit <- fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go")
  curve <- unseen(plot(fit, "survival"))$survival$fitted[seq(5L, 400L, 50L), ]
  exact <- predict(fit, curve$x)
  expect_lt(max(abs(curve$lower - exact$lower), abs(curve$upper - exact$upper)), 1e-6)
})

test_that("a band is that of predict() at every point, however wide the axis", {
  fit <- fitdist(ten, "weibull")
  for (type in c("survival", "hazard")) {
    curve <- unseen(plot(fit, type, xlim = c(0, 500)))[[type]]$fitted
    exact <- predict(fit, curve$x, type)
    expect_equal(c(curve$lower, curve$upper), c(exact$lower, exact$upper))
  }
})

test_that("the help's height for a level is where each paper has that tick", {
  heights <- c(weibull = log(qexp(0.1)), lognormal = qnorm(0.1), normal = qnorm(0.1), gumbel = -log(log(10)))
  scene <- fit_scene(fitdist(ten, "weibull"), NULL, FALSE, NULL, list(ylim = c(0.01, 0.99)))
  for (paper in names(heights)) {
    expect_equal(probability_panel(scene, paper)$paper$ticks[["10"]], heights[[paper]])
  }
})

test_that("a comparison draws its average, with the average's band", {
  fits <- compare_fits(carbon_fibres, c("weibull", "norm", "gamma"))
  average <- unseen(plot(fits, "survival"))$survival$average[seq(5L, 400L, 50L), ]
  exact <- predict(fits, average$x)
  expect_equal(average$y, exact$estimate)
  expect_lt(max(abs(average$lower - exact$lower), abs(average$upper - exact$upper)), 1e-9)
  expect_null(unseen(plot(fits, "survival", average = FALSE))$survival$average)
  expect_named(unseen(plot(fits, "hazard", level = NULL))$hazard$average, c("x", "y"))
})

test_that("a life table draws its observed rates and its deviations", {
  age <- seq(50, 90, 5)
  exposure <- seq(9000, 1000, -1000)
  deaths <- c(41, 60, 85, 130, 160, 230, 270, 300, 240)
  fit <- fitdist(life_table(age, deaths, exposure, width = 5), "go")
  shown <- unseen(expect_silent(plot(fit)))
  expect_named(shown, c("hazard", "survival", "residuals"))
  expect_equal(shown$hazard$empirical$y, deaths / exposure)
  peer <- stats::glm(deaths ~ age, stats::poisson, offset = log(exposure))
  expect_equal(shown$residuals$residual, unname(residuals(peer, "pearson")), tolerance = 1e-5)
  heads <- unseen(plot(fitdist(life_table(age, deaths, at_risk = exposure, width = 5), "go")))
  expect_equal(heads$hazard$empirical$y, -log(1 - deaths / exposure) / 5)
})

test_that("with a cutoff, curves are given failure by it", {
  times <- stats::qweibull(stats::ppoints(60) * stats::pweibull(6, 2, 5), 2, 5)
  fit <- fitdist(lifetimes(times, cutoff = 6), "weibull")
  cdf <- function(x) stats::pweibull(x, coef(fit)[["shape"]], coef(fit)[["scale"]])
  shown <- unseen(expect_silent(plot(fit, c(every_panel, "probability", "residuals"))))
  expect_equal(shown$cdf$fitted$y, cdf(shown$cdf$fitted$x) / cdf(6))
  expect_equal(cdf(shown$qq$fitted) / cdf(6), stats::ppoints(60))
  expect_equal(shown$residuals$residual, -log(1 - cdf(times) / cdf(6)))
  expect_null(shown$hazard$empirical)
  expect_refusal(ttt_plot(lifetimes(times, cutoff = 6)), "cutoff")
})

test_that("cure fractions, shifts and mixtures draw every panel", {
  u <- stats::ppoints(80)
  times <- c(stats::qweibull(u, 2, 3), rep(Inf, 40))
  fits <- list(
    fitdist(lifetimes(pmin(times, 12), times < 12), make_family("cure", "weibull")),
    quiet_fit(50 + stats::qweibull(u, 2.5, 3), make_family("shift", "weibull")),
    quiet_fit(c(stats::qlnorm(u, 0, 0.3), stats::qlnorm(u, 2, 0.2)), make_mixture("lnorm", "lnorm"))
  )
  unseen(for (fit in fits) {
    shown <- expect_silent(plot(fit, c(every_panel, "probability", "residuals"), level = NULL))
    expect_lt(max(abs(shown$pp$fitted - shown$pp$empirical)), 0.02)
    curves <- expect_silent(plot(distribution(fit)))
    expect_lt(max(curves$x), 60)
  })
})

test_that("`average = FALSE` leaves the average out of a comparison, also of regressions", {
  fits <- compare_fits(aarset, c("weibull", "go"))
  expect_match(drawn_words(plot(fits)), "average")
  expect_no_match(drawn_words(plot(fits, average = FALSE)), "average")
  groups <- saved_groups()
  regressions <- compare_regressions(x ~ g, groups, c("exp", "lnorm"), "aft")
  draw <- function(draw, x, ...) draw(x, which = "survival", xlim = c(0, 9), level = NULL, ...)
  best <- unseen(draw(plot, best_fit(regressions)))
  expect_no_warning(alone <- unseen(draw(plot, regressions, average = FALSE)))
  expect_equal(alone, best)
  expect_false(isTRUE(all.equal(unseen(draw(plot, regressions)), best)))
  expect_refusal(plot(regressions, average = "no"), "`average`")
  skip_if_not_installed("ggplot2")
  expect_match(draw(ggplot2::autoplot, regressions)$labels$subtitle, "average")
  expect_no_match(toString(draw(ggplot2::autoplot, regressions, average = FALSE)$labels$subtitle), "average")
})
