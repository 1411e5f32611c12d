# Known causes of failure.

both_modes <- make_competing(wear = "weibull", surge = "lnorm")

units_with <- function(cause, layout = "right") transform(two_modes, life = seen_as(layout, cause))

# The survival of a unit with the covariate `x` under `both_modes`, and the density of its failure from a
# mode.
modes_by_hand <- function(p, x) {
  stretch <- exp(x * if (length(p) > 4L) p[5:6] else c(0, 0))
  wear <- function(f, time, ...) f(time, p[[1L]], p[[2L]] * stretch[1L], ...)
  surge <- function(f, time, ...) f(time, p[[3L]] + log(stretch[2L]), p[[4L]], ...)
  lasts <- list(
    wear = function(time) wear(pweibull, time, FALSE), surge = function(time) surge(plnorm, time, FALSE)
  )
  list(
    lasts = lasts, survival = function(time) lasts$wear(time) * lasts$surge(time),
    wear = function(time) wear(dweibull, time) * lasts$surge(time),
    surge = function(time) surge(dlnorm, time) * lasts$wear(time)
  )
}

for (layout in layouts) {
  test_that(paste("masked causes have their likelihood, and every source of intervals serves:", layout), {
    units <- units_with(two_modes$mode, layout)
    fit <- oddreg(life ~ x, units, both_modes)
    expect_named(coef(fit), c("shape1", "scale1", "meanlog2", "sdlog2", "wear(x)", "surge(x)"))
    ends <- as.matrix(units$life)
    term <- function(i, p) {
      model <- modes_by_hand(p, units$x[i])
      from <- ends[i, "left"]
      modes <- model[if (is.na(units$mode[i])) c("wear", "surge") else units$mode[i]]
      of_mode <- function(density) {
        if (from == ends[i, "right"]) density(from) else integral(density, from, ends[i, "right"])
      }
      chance <- if (units$status[i] == 0) model$survival(from) else sum(vapply(modes, of_mode, 0))
      log(chance / model$survival(if (layout == "entry") units$entry[i] else 0))
    }
    first <- first_equal_rows(c(asplit(ends, 2L), list(units$x)))
    expect_maximum_of(fit, function(p) sum(table(first) * vapply(sort(unique(first)), term, 0, p)))
    expect_equal(
      update(fit, distr = make_competing(surge = "lnorm", wear = typed_weibull()))$loglik, fit$loglik
    )
    wide <- quiet_regression(life ~ x, units, make_competing(wear = "ollgo", surge = "lnorm"))
    expect_gt(
      wide$loglik, quiet_regression(life ~ x, units, make_competing(wear = "go", surge = "lnorm"))$loglik
    )
    expect_every_source(fit, data.frame(x = 1), 6, "incidence", cause = "wear")
  })
}

test_that("with none masked, each cause is its own censored fit, under any model and for a paper's family", {
  units <- units_with(two_modes$known)
  for (model in list(list("weibull", "aft"), list("ollgo", "ph"), list(make_spline(1, "odds"), "po"))) {
    alone <- lapply(c("surge", "wear"), function(cause) {
      quiet_regression(lifetimes(time, known %in% cause) ~ x + age, units, model[[1L]], model[[2L]])
    })
    fit <- quiet_regression(life ~ x + age, units, model[[1L]], model[[2L]])
    expect_equal(fit$loglik, alone[[1L]]$loglik + alone[[2L]]$loglik, tolerance = 1e-6)
    expect_equal(
      unname(coef(fit)[c("wear(x)", "wear(age)")]), unname(coef(alone[[2L]])[c("x", "age")]), tolerance = 1e-3
    )
  }
  expect_equal(
    predict(fit, units[1:2, ], type = "link", cause = "wear", method = "wald"),
    predict(alone[[2L]], units[1:2, ], type = "link", method = "wald"), tolerance = 1e-5
  )
})

test_that("incidence, the system's life and its life with a cause removed are their integrals", {
  fit <- oddreg(life ~ x, units_with(two_modes$mode), both_modes)
  case <- data.frame(x = 1)
  model <- modes_by_hand(coef(fit), 1)
  ask <- function(...) predict(fit, case, ..., method = "wald")
  expect_each_near(
    ask(c(1e-3, 4, Inf), "incidence", cause = "wear")$estimate,
    mapply(integral, list(model$wear), 0, c(1e-3, 4, 60)), 1e-8
  )
  by_hand <- function(p) with(modes_by_hand(p, 1), integral(surge, 2, 7) / survival(2))
  found <- ask(7, "incidence", 0.001, given = 2, cause = "surge")
  expect_equal(found$estimate, by_hand(coef(fit)))
  expect_equal(
    (found$upper - found$lower) / (2 * qnorm(0.5005)), error_by_hand(by_hand, fit), tolerance = 1e-5
  )
  expect_equal(
    ask(c(0, 5), "incidence", cause = c("surge", "wear"))[1:5], ask(c(0, 5), "cdf")[1:5], tolerance = 1e-7
  )
  expect_equal(ask(type = "mean")$estimate, integral(model$survival, 0, 60))
  expect_equal(ask(5, cause = "surge")$estimate, model$lasts$surge(5))
  expect_equal(model$lasts$wear(ask(0.1, "quantile", cause = "wear")$estimate), 0.9)
  expect_match(printed(ask(5, "cdf", cause = "wear")), "As if only `wear` acted.*incidence")
  expect_equal(
    predict(distribution(fit, case), 4, "incidence", cause = "wear")$estimate, integral(model$wear, 0, 4)
  )

  # Among survivors, each row counts by its survival from all causes.
  rows <- lapply(0:1, modes_by_hand, p = coef(fit))
  worn <- vapply(rows, function(row) integral(row$wear, 3, 8), 0)
  mixed <- sum(worn) / sum(vapply(rows, function(row) row$survival(3), 0))
  expect_equal(
    standardise(fit, NULL, 8, "incidence", given = 3, cause = "wear", method = "wald")$estimate, mixed
  )
})

test_that("an incidence holds with a pole at 0, a narrow peak, a cure and on the whole line", {
  incidence <- function(family, cause, ...) {
    predict(distribution(family, ...), Inf, "incidence", cause = cause)$estimate
  }
  weibulls <- make_competing(a = "weibull", b = "weibull")
  for (shape in c(0.1, 1, 80)) {
    found <- incidence(weibulls, "a", shape1 = shape, scale1 = 1, shape2 = shape, scale2 = 1.01)
    expect_equal(found, 1 / (1 + 1.01^-shape))
  }
  cured <- make_competing(a = make_family("cure", "exp"), b = "exp")
  expect_equal(incidence(cured, "a", rate1 = 2, cure1 = 0.4, rate2 = 1), 0.6 * 2 / 3)
  normals <- make_competing(a = "norm", b = "norm")
  expect_equal(incidence(normals, "b", mean1 = -1, sd1 = 1, mean2 = 1, sd2 = 2), pnorm(-2 / sqrt(5)))
})

test_that("a factor in Surv(), names, codes and a sheet all say the same", {
  skip_if_not_installed("survival")
  fit <- fitdist(seen_as("entry", two_modes$known), "weibull")
  event <- factor(
    ifelse(is.na(two_modes$known), "none", two_modes$known), c("none", "surge", "unseen", "wear")
  )
  expect_equal(coef(with(two_modes, fitdist(Surv(entry, time, event), "weibull"))), coef(fit))
  expect_equal(coef(fitdist(seen_as("entry", as.integer(event)), "weibull")), coef(fit))
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(two_modes, file, row.names = FALSE, na = "")
  sheet <- read_lifetimes(file, "time", "status", cause = "mode", entry = "entry")
  expect_equal(
    coef(fitdist(sheet$life, "weibull")), coef(fitdist(seen_as("entry", two_modes$mode), "weibull"))
  )
  expect_identical(class(fit), "oddfit")
  expect_match(
    printed(fit), "failures by cause: [0-9]+ surge, [0-9]+ wear Cause 1, surge: weibull with shape1, scale1"
  )
  expect_warning(oddreg(Surv(time, replace(event, 3, NA)) ~ x, two_modes, "exp"), "unknown cause")
})

test_that("lifetimes keep their causes through subsets and joins", {
  first <- lifetimes(1:4, c(1, 1, 0, 1), cause = c("b", "a", "a", NA))
  expect_identical(format(first), c("1:b", "2:a", "3+", "4:?"))
  joined <- c(lifetimes(5:6, cause = c("c", "b")), first[c(1L, 4L)], lifetimes(7))
  expect_identical(format(joined), c("5:c", "6:b", "1:b", "4:?", "7:?"))
  expect_identical(
    format(rbind(data.frame(life = first), data.frame(life = joined))$life), c(format(first), format(joined))
  )
  expect_false(anyNA(first))
  # A subset with one cause is an ordinary sample.
  expect_equal(coef(fitdist(lifetimes(ten, cause = "wear"), "weibull")), coef(fitdist(ten, "weibull")))
})

test_that("causes keep their names, where hidden risks are put in order", {
  named <- make_competing(wear = "weibull", surge = "weibull")
  life <- seen_as("right", two_modes$known)
  expect_equal(unname(coef(fitdist(life, named))), unname(coef(fitdist(life, "weibull")))[c(3:4, 1:2)])
  hidden <- quiet_fit(seen_as("right"), named)
  expect_equal(hidden$loglik, quiet_fit(seen_as("right"), make_competing("weibull", "weibull"))$loglik)
  expect_refusal(predict(hidden, 3, cause = "wear"), "known causes")
})

test_that("drawn samples have causes by their hazards, and as many masked", {
  units <- units_with(two_modes$mode)
  fit <- fitdist(units$life, "exp")
  boot <- withr::with_seed(1, bootstrap_fit(fit, 600))
  expect_lt(max(abs(boot$bias / fit$sd)), 0.2)
  expect_each_near(boot$sd, fit$sd, 0.1)
  planned <- lifetimes(ten, removed = c(2, numeric(8), 5), cause = rep(c("a", "b"), 5))
  expect_equal(unname(coef(fitdist(planned, "exp"))), rep(5 / (sum(ten) + 2 * 3.1 + 5 * 15.5), 2))
  expect_identical(
    attr(predict(fitdist(planned, "exp"), 5, "incidence", cause = "a"), "method"), "calibrated"
  )
})

test_that("terms are tested for all causes at once, and families nest cause by cause", {
  units <- units_with(two_modes$mode)
  fit <- oddreg(life ~ x + age, units, both_modes)
  smaller <- update(fit, . ~ . - age)
  tests <- drop1(fit)
  expect_equal(unlist(tests["age", c("Df", "LRT")]), c(Df = 2, LRT = 2 * (fit$loglik - smaller$loglik)))
  expect_equal(anova(fit)$statistic[2L], tests["age", "LRT"])
  expect_identical(anova(update(fit, fix.arg = list("surge(age)" = 0)), fit)$df, 1L)
  expect_identical(anova(update(fit, distr = make_competing(wear = "exp", surge = "lnorm")), fit)$df, 1L)
  expect_refusal(anova(update(fit, distr = make_competing(wear = "lnorm", surge = "exp")), fit), "not nested")
  expect_true(all(is.na(coef(update(fit, intercept = TRUE))[c("wear((Intercept))", "surge((Intercept))")])))
  fits <- compare_regressions(life ~ x, units, list("weibull", "lnorm", both_modes))
  each <- vapply(
    fits$fit,
    function(fit) predict(fit, units[1L, ], 5, "incidence", interval = FALSE, cause = "wear")$estimate, 0
  )
  average <- predict(fits, units[1L, ], 5, "incidence", cause = "wear")
  shares <- attr(average, "weights")
  expect_equal(average$estimate, sum(shares * each[sub(" aft", "", names(shares))]))
})

test_that("the plots have Aalen-Johansen's incidence, and each cause's Kaplan-Meier on paper", {
  skip_if_not_installed("survival")
  event <- factor(ifelse(is.na(two_modes$known), "none", two_modes$known))
  fit <- fitdist(seen_as("entry", two_modes$known), both_modes)
  drawn <- unseen(plot(fit, c("incidence", "probability")))
  peer <- survival::survfit(Surv(entry, time, event) ~ 1, two_modes, id = seq_len(240))
  steps <- drawn$incidence$empirical
  expect_equal(sort(unique(steps$y[steps$group == "wear"]))[-1L], setdiff(peer$pstate[, 3L], 0))
  survival <- unique(c(1, survival::survfit(Surv(entry, time, event == "surge") ~ 1, two_modes)$surv))
  points <- drawn$probability$empirical
  expect_equal(1 - points$y[points$group == "surge"], (survival[-1L] + survival[-length(survival)]) / 2)
  expect_named(
    unseen(plot(oddreg(life ~ x, units_with(two_modes$mode, "intervals"), "weibull"))),
    c("incidence", "probability", "survival", "residuals")
  )
  expect_refusal(plot(fitdist(ten, "weibull"), "incidence"), "known causes")
})

test_that("causes that do not match their families, or cannot be, are refused", {
  life <- seen_as("right", two_modes$mode)
  expect_refusal(fitdist(life, make_competing("weibull", "lnorm")), "make_competing\\(surge = ")
  expect_refusal(
    fitdist(life, make_competing(wear = "exp", shock = "exp")), "no family for the cause `surge`"
  )
  expect_refusal(
    fitdist(life, make_competing(wear = "exp", surge = "exp", rust = "exp")), "`rust`, but no failure"
  )
  expect_refusal(fitdist(life, make_family("cure", both_modes)), "on each cause's family")
  expect_refusal(fitdist(life, "weibull", "mps"), "known causes")
  expect_refusal(lifetimes(1:3, cause = c("wear", "censored", "surge")), "`status`")
  expect_refusal(lifetimes(1:3, cause = 1:2), "`cause`")
  fit <- fitdist(life, "weibull")
  expect_refusal(predict(fit, 5, "incidence"), "\"surge\" and \"wear\"")
  expect_refusal(predict(fit, 5, cause = "rust"), "not \"rust\"")
  expect_refusal(predict(fitdist(ten, "exp"), 5, "incidence"), "known causes")
  expect_refusal(goodness_of_fit(fit, 9), "known causes")
})

test_that("causes may have accents, in a string that is not marked with its encoding", {
  skip_if_not(l10n_info()[["UTF-8"]])
  wear <- `Encoding<-`("Verschlei\u00df", "unknown")
  fit <- fitdist(lifetimes(ten, cause = rep(c(wear, "Bruch"), 5)), "exp")
  expect_equal(predict(fit, Inf, "incidence", interval = FALSE, cause = wear)$estimate, 0.5)
  expect_refusal(lifetimes(1:2, cause = c(1i, 2i)), "`cause`")
})
