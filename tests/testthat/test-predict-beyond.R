# An average allows for the hazard to change course after the follow-up.

# Lives that are watched until the time 1.
stopped <- function(lives) lifetimes(pmin(lives, 1), lives <= 1)

early_lives <- qweibull(ppoints(200), 1.3, 2)
early_fits <- compare_fits(stopped(early_lives), c("weibull", "lnorm", "gamma"))
two_arms <- data.frame(lives = c(early_lives, 1.3 * early_lives), arm = rep(c("a", "b"), each = 200L))
arm_fits <- compare_regressions(stopped(lives) ~ arm, two_arms, c("weibull", "lnorm"))
both_arms <- list(arm = c("a", "b"))

# The rate of ageing, and the age that it leads to, for a follow-up from 0 to 1.
ageing_rate <- function(t, factor) ifelse(t > 1, factor / (1 + (factor - 1) * exp(-3 * (t - 1))), 1)

age_reached <- function(t, factor) {
  excess <- function(t) ageing_rate(t, factor) - factor
  later <- function(t) factor * (t - 1) + integrate_to(excess, 1, min(t, 20))
  vapply(t, function(t) if (t <= 1) t else 1 + later(t), 0)
}

# The factor that lies `z` standard deviations from no change.
factor_at <- function(z) exp(z * ifelse(z < 0, 1.5, 0.7))

integrate_to <- function(f, from, to) integrate(f, from, to, rel.tol = 1e-11)$value

value_under <- function(d, factor, type, at, given = -Inf, discount = 0) {
  request <- new_request(distribution_subject(d), type, at, given, discount = discount)
  predicted(changed_request(request, list(end = 1, onset = 1 / 3, deviation = c(1, 1)), log(factor)))$value
}

# What `answer` is with no allowance for a change.
unchanged <- function(answer) {
  original <- allowed_change
  withr::defer(utils::assignInNamespace("allowed_change", original, "oddgompertz"))
  utils::assignInNamespace("allowed_change", function(fits) NULL, "oddgompertz")
  answer
}

interval_ends <- function(answer) cbind(answer$lower, answer$upper)
interval_widths <- function(answer) answer$upper - answer$lower
printed_text <- function(answer) paste(trimws(capture.output(print(answer))), collapse = " ")

test_that("every type is that of the curve at the age that has been reached", {
  d <- distribution("weibull", shape = 1.3, scale = 2)
  for (factor in c(0.2, 4)) {
    survival <- function(t) pweibull(age_reached(t, factor), 1.3, 2, lower.tail = FALSE)
    area <- function(from, to, discount = 0) {
      part <- function(...) integrate_to(function(t) survival(t) * (1 + discount)^-t, ...)
      part(max(from, 1), to) + if (from < 1) part(from, 1) else 0
    }
    expect_value <- function(expected, ...) {
      expect_equal(value_under(d, factor, ...), expected, tolerance = 1e-7)
    }
    at <- c(0.5, 1.2, 3)
    density <- (survival(at - 1e-5) - survival(at + 1e-5)) / 2e-5
    expect_value(survival(at), "survival", at)
    expect_value(1 - survival(3) / survival(1.5), "cdf", 3, 1.5)
    expect_value(-log(survival(at)), "cumhaz", at)
    expect_value(density, "density", at)
    expect_value(density / survival(at), "hazard", at)
    expect_value(at, "quantile", 1 - survival(at))
    expect_value(3, "quantile", 1 - survival(3) / survival(1.5), 1.5)
    expect_value(area(0, 3), "rmst", 3)
    expect_value(area(0, Inf, 0.1), "mean", Inf, discount = 0.1)
    expect_value(1.5 + area(1.5, Inf) / survival(1.5), "mean", Inf, 1.5)
    expect_value(area(0.5, Inf) / survival(0.5), "residual_life", 0.5)
    expect_value(3 + area(3, Inf) / survival(3), "tail_mean", 1 - survival(3))
  }
})

test_that("means are right on the whole line, and in tails that are too heavy for the quick rule", {
  normal <- function(t) pnorm(age_reached(t, 0.3), 1, 2, lower.tail = FALSE)
  expected <- 1 - integrate_to(function(t) pnorm(t, 1, 2), -Inf, 1) + integrate_to(normal, 1, Inf)
  found <- value_under(distribution("norm", mean = 1, sd = 2), 0.3, "mean", Inf)
  expect_equal(found, expected, tolerance = 1e-7)
  # From the time 20 on, the rate of ageing is the factor itself.
  heavy <- function(age) 1 / (1 + age^1.04)
  far <- age_reached(20, 0.3)
  tail <- pi / 1.04 / sin(pi / 1.04) - integrate_to(heavy, 0, far)
  expected <- integrate_to(function(t) heavy(age_reached(t, 0.3)), 1, 20) + tail / 0.3
  found <- value_under(distribution("llogis", shape = 1.04, scale = 1), 0.3, "residual_life", 1)
  expect_equal(found, expected / heavy(1), tolerance = 1e-6)
  expect_identical(value_under(distribution("llogis", shape = 0.9, scale = 1), 4, "mean", Inf), Inf)
})

test_that("the exponential's interval is the union over changes of its closed form", {
  fits <- compare_fits(stopped(early_lives), "exp")
  failures <- sum(early_lives <= 1)
  z <- qnorm(0.975)
  log_end <- function(angle, at, sign) {
    error <- qt(pnorm(z * cos(angle)), failures - 1) / sqrt(failures)
    log(age_reached(at, factor_at(sign * z * sin(angle)))) + sign * error - log(at)
  }
  for (at in c(1.3, 2, 10)) {
    found <- log(interval_ends(predict(fits, at, "cumhaz")) / (at * failures / sum(pmin(early_lives, 1))))
    for (sign in c(-1, 1)) {
      exact <- optimize(log_end, c(0, pi / 2), at, sign, maximum = sign > 0)$objective
      expect_equal(found[1L + (sign > 0)] / exact, 0.99, tolerance = 0.0102)
    }
  }
})

test_that("estimates, and answers within the follow-up, do not change", {
  bootstrap <- list(method = "bootstrap", replicates = 40)
  for (options in list(list(), list(method = "profile"), bootstrap, list(draws = 9))) {
    for (type in c("survival", "hazard", "rmst", "quantile")) {
      at <- if (type == "quantile") c(0.05, 0.9) else c(1, 4)
      ask <- function() withr::with_seed(1, do.call(predict, c(list(early_fits, at, type), options)))
      found <- ask()
      before <- unchanged(ask())
      expect_identical(found[found$at == at[1L], ], before[before$at == at[1L], ])
      if (is.null(options$draws)) {
        expect_identical(found$estimate, before$estimate)
        expect_gt(interval_widths(found)[2L], interval_widths(before)[2L])
      }
    }
  }
})

test_that("intervals widen from nothing, keep their order, and do not depend on the other points", {
  at <- c(1, 1.0001, 1.3, 1.6, 2, 4)
  for (type in c("cumhaz", "hazard")) {
    log_width <- function(answer) log(answer$upper / answer$lower)
    extra <- log_width(predict(early_fits, at, type)) - log_width(unchanged(predict(early_fits, at, type)))
    expect_lt(extra[2L], 1e-3)
    expect_true(all(diff(extra[2:5]) > 0))
  }
  together <- interval_ends(predict(early_fits, at))
  expect_true(all(diff(together) <= 0, together > 0, together < 1))
  expect_identical(interval_ends(predict(early_fits, at[5L])), together[5L, , drop = FALSE])
  expect_equal(predict(early_fits, 2, side = "lower", level = 0.975)$lower, together[5L, 1L])
  mean <- predict(early_fits, type = "mean")
  expect_true(mean$lower > mean$estimate / 10 && mean$upper < 2 * mean$estimate / factor_at(qnorm(0.025)))
})

test_that("a quantile's interval is where the cdf's band crosses its level", {
  for (given in list(NULL, 1.5)) {
    ends <- predict(early_fits, c(0.32, 0.7), "quantile", given = given)
    expect_equal(predict(early_fits, ends$lower, "cdf", given = given)$upper, ends$at, tolerance = 0.03)
    expect_equal(predict(early_fits, ends$upper, "cdf", given = given)$lower, ends$at, tolerance = 0.03)
  }
})

test_that("each draw is one curve, and the draws agree with the intervals", {
  expect_agreement <- function(ask, least = 0.012) {
    ends <- ask()
    draws <- matrix(withr::with_seed(1, ask(draws = 4000))$estimate, nrow(ends))
    outside <- c(rowMeans(draws < ends$lower), rowMeans(draws > ends$upper))
    expect_true(all(outside > least & outside < 0.038))
  }
  expect_agreement(function(...) predict(early_fits, c(1.5, 4), ...))
  expect_agreement(function(...) predict(early_fits, 0.8, "quantile", ...))
  expect_agreement(function(...) predict(early_fits, 10, "rmst", discount = 0.03, ...))
  # A difference of areas is far from linear in the two changes, and its interval errs on the wide side.
  expect_agreement(function(...) standardise(arm_fits, both_arms, 4, "rmst", "difference", ...), 0.005)
  expect_agreement(function(...) standardise(arm_fits, both_arms, 0.7, "quantile", "ratio", ...))

  arms <- as.data.frame(both_arms)
  drawn <- function(...) withr::with_seed(1, predict(arm_fits, arms, ..., draws = 5))$estimate
  curves <- matrix(drawn(seq(0, 4, by = 0.005)), 801L)
  expect_true(all(diff(curves) <= 0))
  expect_equal(0.005 * (colSums(curves) - (1 + curves[801L, ]) / 2), drawn(4, "rmst"), tolerance = 1e-5)
})

test_that("arms that are alike within the follow-up may differ after it", {
  # With this many cases the parameters are all but known, so the ratio of far quantiles is that of the
  # factors.
  alike <- data.frame(lives = rep(qexp(ppoints(50), 0.1), 2L), arm = rep(c("a", "b"), each = 50L), n = 1e7)
  fits <- compare_regressions(stopped(lives) ~ arm, alike, "exp", weights = n)
  found <- standardise(fits, both_arms, 1 - 1e-12, "quantile", "ratio")
  first <- qnorm(0.975) * cospi(1:720 / 360)
  second <- 0.8 * first + 0.6 * qnorm(0.975) * sinpi(1:720 / 360)
  reach <- max(log(factor_at(first) / factor_at(second)))
  expect_equal(log(c(found$lower, found$upper)), c(-reach, reach), tolerance = 0.01)
  far <- standardise(arm_fits, both_arms, c(3, 10, 100), contrast = "difference", level = 0.999999)
  expect_true(all(abs(interval_ends(far)) <= 1))
})

test_that("the allowance does not depend on the unit of time, or on the origin of the whole line", {
  status <- early_lives <= 1
  times <- pmin(early_lives, 1)
  in_days <- compare_fits(lifetimes(365 * times, status), c("weibull", "lnorm", "gamma"))
  expect_equal(
    interval_ends(predict(in_days, 365 * 5, "rmst")), 365 * interval_ends(predict(early_fits, 5, "rmst")),
    tolerance = 1e-5
  )
  moved <- function(shift) {
    interval_ends(predict(compare_fits(lifetimes(times + shift, status), c("norm", "logis")), 2 + shift))
  }
  expect_equal(moved(-0.5), moved(-40), tolerance = 1e-5)
})

test_that("complete data get no allowance, and a few censored cases get a little", {
  deviation <- function(x) allowed_change(list(fitdist(x, "weibull")))$deviation
  expect_null(deviation(early_lives))
  expect_null(deviation(lifetimes(floor(early_lives), right = floor(early_lives) + 1)))
  expect_equal(deviation(lifetimes(early_lives, 1:200 < 200)), c(slower = 1.5, faster = 0.7) * 10 / 200)
  expect_equal(deviation(stopped(early_lives)), c(slower = 1.5, faster = 0.7))
  # Splitting each life in two censors nobody.
  halves <- early_lives / 2
  split <- lifetimes(c(halves, early_lives), rep(0:1, each = 200L), entry = c(0 * halves, halves))
  expect_null(deviation(split))
  bounded <- baseline(cdf = ~ (x / 5)^a, support = c(0, 5))
  expect_null(allowed_change(list(fitdist(stopped(early_lives), bounded))))
})

test_that("late entry, inspections, life tables and cure fractions all widen", {
  expect_wider <- function(x, families, at, onset, ...) {
    fits <- compare_fits(x, families)
    expect_equal(allowed_change(fits$fit)$onset, onset)
    for (type in c("survival", "rmst")) {
      before <- unchanged(predict(fits, at, type, ...))
      expect_gt(interval_widths(predict(fits, at, type, ...)), interval_widths(before))
    }
  }
  two <- c("weibull", "gamma")
  expect_wider(lifetimes(60 + 9 * pmin(early_lives, 1), early_lives <= 1, entry = 60), two, 75, 3, given = 60)
  seen <- pmin(floor(4 * early_lives) / 4, 1)
  expect_wider(lifetimes(seen, right = ifelse(seen < 1, seen + 1 / 4, Inf)), two, 3, 1 / 3)
  expect_wider(life_table(0:2, c(10, 14, 15), exposure = c(95, 83, 68)), two, 9, 1)
  expect_wider(stopped(early_lives), list("weibull", make_family("cure", "weibull")), 3, 1 / 3)
})

test_that("a forecast widens once its units pass the follow-up", {
  # So many units leave only the change in doubt.
  fleet <- lifetimes(c(0.5, 1), c(1, 0), count = c(1e7, 1e8))
  found <- forecast_failures(compare_fits(fleet, "exp"), 2)
  ages <- vapply(factor_at(qnorm(c(0.025, 0.975))), age_reached, 0, t = 3)
  expect_equal(c(found$lower, found$upper), 1e8 * pexp(ages - 1, 1e7 / 1.05e8), tolerance = 1e-3)
  expect_match(printed_text(found), "allow for the hazard to change course")
  expect_match(printed_text(forecast_failures(fitdist(fleet, "exp"), 2)), "assumes that the family holds")
  expect_identical(class(forecast_failures(fitdist(fleet, "exp"), 0)), "data.frame")
})

test_that("an answer says what it assumes beyond the follow-up", {
  allowing <- "allow for the hazard to change course"
  expect_match(printed_text(predict(early_fits, 2)), allowing)
  expect_match(printed_text(predict(early_fits, 2, draws = 2)), allowing)
  expect_no_match(printed_text(predict(early_fits, 1)), allowing)
  expect_no_match(printed_text(predict(early_fits, 0.05, "quantile", draws = 2)), allowing)
  expect_no_match(printed_text(predict(early_fits, 2, interval = FALSE)), allowing)
  expect_no_match(printed_text(predict(compare_fits(early_lives, c("weibull", "gamma")), 20)), allowing)
  expect_match(printed_text(predict(best_fit(early_fits), 2)), "assumes that the family holds.*compare_fits")
  expect_match(printed_text(standardise(best_fit(arm_fits), at = 2)), "compare_regressions.*change of course")
})

test_that("plots of comparisons draw the average's band beyond the follow-up", {
  withr::local_pdf(NULL)
  last_ends <- function(curve) interval_ends(curve[nrow(curve), ])
  drawn <- plot(early_fits, "survival", xlim = c(0, 3))$survival$average
  expect_equal(last_ends(drawn), interval_ends(predict(early_fits, 3)))
  drawn <- plot(arm_fits, "survival", xlim = c(0, 3))$survival$fitted
  expect_equal(last_ends(drawn), interval_ends(predict(arm_fits, data.frame(arm = "b"), 3)))
  expect_identical(plot(arm_fits, "survival"), plot(best_fit(arm_fits), "survival"))
})

test_that("a slice of the study holds what later happened", {
  for (package in c("survival", "KMsurv")) skip_if_not_installed(package)
  study <- new.env()
  sys.source(system.file("study", "coverage-beyond.R", package = "oddgompertz"), study)
  found <- study$coverage_beyond(quick = TRUE)
  expect_true(all(found$holds >= 84 & found$score <= 0.75))
})
