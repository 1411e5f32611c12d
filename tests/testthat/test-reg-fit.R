expect_like_survreg <- function(fit, peer, covariance = stats::vcov(peer)) {
  slopes <- names(stats::coef(peer))[-1L]
  expect_equal(fit$loglik, peer$loglik[2L], tolerance = 1e-9)
  expect_each_near(coef(fit)[slopes], stats::coef(peer)[slopes], 1e-6)
  expect_each_near(fit$sd[slopes], sqrt(diag(covariance))[1L + seq_along(slopes)], 1e-6)
}

test_that("AFT fits are survreg's, with factors, interactions, splines, offsets, weights and subsets", {
  lung <- lung_data()
  lung$w <- rep_len(1:3, nrow(lung))
  formula <- Surv(time, status) ~ poly(age, 2) * group + ordered(pmin(ph.ecog, 2)) + offset(inst / 100)
  peers <- c(weibull = "weibull", lnorm = "lognormal", llogis = "loglogistic", exp = "exponential")
  for (name in names(peers)) {
    expect_like_survreg(
      oddreg(formula, lung, name, weights = w, subset = age > 45),
      tight_survreg(formula, lung, dist = peers[[name]], weights = w, subset = age > 45)
    )
  }
})

test_that("left and interval censoring are survreg's", {
  lung <- lung_data()
  lung$from <- ifelse(lung$time < 30, NA, 30 * floor(lung$time / 30))
  lung$to <- ifelse(lung$status == 1, 30 * floor(lung$time / 30) + 30, NA)
  formula <- Surv(from, to, type = "interval2") ~ age + sex
  expect_like_survreg(oddreg(formula, lung, "weibull"), tight_survreg(formula, lung))
})

test_that("robust and clustered errors are survreg's", {
  lung <- lung_data()
  formula <- Surv(time, status) ~ age + group
  expect_like_survreg(
    oddreg(formula, lung, "lnorm", robust = TRUE),
    tight_survreg(formula, lung, dist = "lognormal", robust = TRUE)
  )
  clustered <- oddreg(formula, lung, "weibull", cluster = inst)
  expect_like_survreg(clustered, tight_survreg(formula, lung, cluster = inst))
  expect_equal(clustered$naive_vcov, vcov(oddreg(formula, lung, "weibull")))
  expect_equal(vcov(oddreg(formula, lung, "weibull", cluster = ~ inst)), vcov(clustered))
  expect_match(printed(clustered), "from 18 clusters")
  expect_warning(confint(clustered, "age", method = "profile"), "no account of")
})

test_that("with sampling weights, the sandwich is that of survreg's weighted influences", {
  lung <- lung_data()
  lung$w <- rep_len(c(0.5, 1, 2.7), nrow(lung))
  formula <- Surv(time, status) ~ age + group
  peer <- tight_survreg(formula, lung, weights = w)
  expect_like_survreg(
    oddreg(formula, lung, "weibull", weights = w, robust = TRUE), peer,
    crossprod(lung$w * stats::residuals(peer, "dfbeta"))
  )
})

test_that("in the sandwich, counts are separate cases and weights are not", {
  lung <- lung_data()
  single <- oddreg(Surv(time, status) ~ age, lung, "weibull", robust = TRUE)
  counted <- oddreg(lifetimes(time, status, count = 4) ~ age, lung, "weibull", robust = TRUE)
  expect_silent(
    weighted <- oddreg(Surv(time, status) ~ age, lung, "weibull", weights = 0 * age + 0.3, robust = TRUE)
  )
  expect_each_near(counted$sd, single$sd / 2, 1e-6)
  expect_each_near(weighted$sd, single$sd, 1e-6)
  expect_warning(update(weighted, robust = FALSE), "sampling weights")
})

test_that("a covariate's unit changes only its coefficient", {
  lung <- lung_data()
  fit <- oddreg(Surv(time, status) ~ age + sex, lung, "ollgo", "ph", robust = TRUE)
  for (unit in c(1e6, 1e-6)) {
    scaled <- update(fit, data = transform(lung, age = age * unit))
    expect_each_near(coef(scaled) * c(1, 1, 1, unit, 1), coef(fit), 1e-5)
    expect_each_near(scaled$sd * c(1, 1, 1, unit, 1), fit$sd, 1e-5)
  }
})

test_that("splitting the follow-up into start-stop rows changes nothing", {
  lung <- lung_data()
  rows <- rbind(
    transform(lung, start = 0, status = status * (time <= 200), time = pmin(time, 200)),
    transform(lung[lung$time > 200, ], start = 200)
  )
  whole <- oddreg(Surv(time, status) ~ age + sex, lung, "llogis", "po")
  split <- oddreg(Surv(start, time, status) ~ age + sex, rows, "llogis", "po")
  expect_equal(split$loglik, whole$loglik)
  expect_each_near(split$sd, whole$sd, 1e-6)
})

test_that("life tables with covariates are Poisson and binomial regressions", {
  table <- expand.grid(age = 60:79, sex = c("f", "m"))
  table$lived <- 5000 - 100 * (table$age - 60)
  table$deaths <- withr::with_seed(
    1, stats::rpois(40L, table$lived * exp(-10.5 + 0.1 * table$age + 0.4 * (table$sex == "m")))
  )
  control <- stats::glm.control(1e-13)
  poisson <- stats::glm(deaths ~ age + sex + offset(log(lived)), stats::poisson, table, control = control)
  fit <- oddreg(life_table(age, deaths, exposure = lived) ~ sex, table, "go", "ph")
  expect_each_near(unname(coef(fit)[c("a", "sexm")]), unname(stats::coef(poisson)[-1L]), 1e-6)
  expect_each_near(fit$sd[["sexm"]], sqrt(stats::vcov(poisson)[3L, 3L]), 1e-5)
  binomial <- stats::glm(
    cbind(deaths, lived - deaths) ~ age + sex, stats::binomial("cloglog"), table, control = control
  )
  fit <- oddreg(life_table(age, deaths, at_risk = lived) ~ sex, table, "go", "ph")
  expect_each_near(unname(coef(fit)[c("a", "sexm")]), unname(stats::coef(binomial)[-1L]), 1e-6)
})

test_that("without covariates a regression is the plain fit", {
  fit <- oddreg(aarset ~ 1, distr = "ollgo")
  expect_equal(coef(fit), coef(fitdist(aarset, "ollgo")))
  expect_equal(median(fit), median(distribution(fitdist(aarset, "ollgo"))))
})

test_that("coefficients are named, held and bounded", {
  lung <- transform(lung_data(), shape = age)
  fit <- oddreg(Surv(time, status) ~ shape + group, lung, "weibull", on = list(shape = ~ group))
  expect_named(coef(fit), c("shape", "scale", "aft(shape)", "groupfemale", "shape(groupfemale)"))
  held <- oddreg(Surv(time, status) ~ age + sex, lung, "weibull", fix.arg = list(shape = 1, sex = 0.4))
  expect_like_survreg(
    held, tight_survreg(Surv(time, status) ~ age + offset(0.4 * sex), lung, dist = "exponential")
  )
  expect_named(coef(held), c("scale", "age"))
  expect_equal(coef(update(held, lower = c(age = 0)))[["age"]], 0)
  expect_output(print(update(held, lower = c(age = 0))), "The best fit has `age`")
  expect_equal(update(fit, start = list(shape = 1))$loglik, fit$loglik)
})

test_that("the origin matters just where the family is not closed, and an intercept frees it", {
  closed <- function(distr, effect, fixed = NA, targets = integer()) {
    family <- as_family(distr)
    is_closed_under(family, effect, rep_len(as.double(fixed), length(family$parameters)), targets)
  }
  for (name in c("weibull", "lnorm", "gamma", "ollgo", "tlgollw", "betago", "norm")) {
    expect_true(closed(name, "aft"), label = name)
  }
  for (name in c("exp", "weibull", "go", "kww")) expect_true(closed(name, "ph"), label = name)
  for (name in c("lnorm", "gamma", "llogis", "ollgo", "expw", "tlgollw")) {
    expect_false(closed(name, "ph"), label = name)
  }
  expect_true(closed("llogis", "po"))
  expect_true(closed(make_family("marshall_olkin", "gamma"), "po"))
  expect_true(closed(make_mixture("weibull", "lnorm"), "aft"))
  expect_true(closed(own_weibull(), "ph"))
  expect_true(closed("go", "aft", targets = 1:2))
  expect_false(closed("wgo", "aft"))
  expect_false(closed("weibull", "aft", c(NA, 3)))
  expect_false(closed("weibull", "ph", targets = 1L))

  lung <- lung_data()
  fit <- oddreg(Surv(time, status) ~ age + sex, lung, "gamma", "po")
  expect_match(printed(fit), "origin of the covariates matters")
  free <- update(fit, intercept = TRUE)
  expect_equal(update(free, . ~ I(age - 60) + group)$loglik, free$loglik)
  expect_false(grepl("origin", printed(free)))
  needless <- update(free, distr = "llogis")
  expect_identical(coef(needless)[["(Intercept)"]], NA_real_)
  expect_identical(needless$diagnosis, "interior")
})

test_that("aliased columns are NA, as in lm", {
  lung <- transform(lung_data(), months = 12 * age + 6, one = 1)
  formula <- time ~ age + months + one + group + sex
  fit <- oddreg(formula, lung, "lnorm")
  expect_equal(
    coef(fit)[-(1:2)], stats::coef(stats::lm(update(formula, log(.) ~ .), lung))[-1L], tolerance = 1e-7
  )
  expect_identical(is.na(diag(vcov(fit))), is.na(coef(fit)))
  expect_identical(is.na(confint(fit)[, 1L]), is.na(coef(fit)))
  expect_identical(attr(logLik(fit), "df"), 4L)
  expect_match(printed(fit), "Aliased")
})

test_that("levels with no event, and separation, are named", {
  lung <- lung_data()
  lung$arm <- ifelse(lung$status == 0 & lung$age < 55, "C", c("A", "B")[lung$sex])
  expect_warning(fit <- oddreg(Surv(time, status) ~ arm + age, lung, "weibull"), "`arm` is \"C\"")
  expect_true("no_events" %in% fit$cautions)
  expect_false(fit$diagnosis == "interior")
  expect_warning(update(fit, . ~ relevel(factor(arm), "C")), "is \"C\"")
  expect_warning(update(fit, . ~ as.numeric(arm == "C")), "is 1")
  lung$dose <- (lung$status == 0) * lung$age
  expect_warning(fit <- oddreg(Surv(time, status) ~ dose + sex, lung, "weibull"), "`dose` runs to infinity")
  expect_true("separation" %in% fit$cautions)
})

test_that("all formulas lose the same rows, which are counted and can be put back", {
  skip_if_not_installed("survival")
  lung <- survival::lung
  fit <- oddreg(
    Surv(time, status) ~ ph.ecog, lung, "weibull", on = list(shape = ~ wt.loss), na.action = stats::na.exclude
  )
  lost <- is.na(lung$ph.ecog + lung$wt.loss)
  expect_equal(nobs(fit), sum(!lost))
  expect_match(printed(fit), paste(sum(lost), "left out as missing"))
  expect_identical(unname(is.na(residuals(fit))), lost)
  expect_identical(is.na(predict(fit, at = 1:2)$estimate), rep(lost, each = 2L))
  expect_refusal(update(fit, na.action = stats::na.fail), "missing values")
  expect_refusal(update(fit, na.action = stats::na.pass), "`ph.ecog` and `wt.loss`")
})

test_that("what cannot be fitted is refused by name", {
  lung <- lung_data()
  refused <- function(formula, pattern, ...) expect_refusal(oddreg(formula, lung, "weibull", ...), pattern)
  refused(Surv(time, status) ~ age + strata(sex), "strata\\(sex\\), which is not served")
  refused(Surv(time, status) ~ survival::frailty.gamma(inst), "frailty = centre")
  refused(Surv(time, status) ~ age + (1 | inst), "see `frailty`")
  refused(Surv(time, status) ~ cluster(inst), "cluster = id")
  refused(Surv(time, status) ~ log(ph.ecog), "`log\\(ph.ecog\\)` is infinite in row 2")
  refused(Surv(time, status) ~ offset(log(ph.ecog)), "infinite")
  refused(Surv(time, status) ~ weight, "'weight' not found")
  refused(Surv(time, status) ~ factor(age > 0), "only one level")
  refused(Surv(time, 0 * status) ~ age, "no observed failure")
  refused(group ~ age, "left of `formula`")
  refused(~ age, "lifetimes on its left")
  refused(time ~ age, "make_family\\(\"cure\"", on = list(cure = ~ sex))
  refused(time ~ age, "one-sided formulas", on = ~ sex)
  refused(time ~ age, "compare_regressions", model = c("aft", "ph"))
})

test_that("a saved regression works without its data, and a damaged one is refused", {
  make <- function(data) oddreg(Surv(time, status) ~ log(age) + group, data, "weibull")
  environment(make) <- environment(Surv)
  fit <- make(lung_data())
  saved <- unserialize(suppressWarnings(serialize(fit, NULL)))
  expect_equal(standardise(saved, list(age = 50), 100), standardise(fit, list(age = 50), 100))
  expect_equal(drop1(saved), drop1(fit))
  for (part in c("predictors", "frame", "model", "estimate", "covariates")) {
    expect_refusal(print(replace(fit, part, list(NULL))), "damaged")
  }
})

test_that("a covariate almost too far from 0 for a double gets a warning if the origin cannot move", {
  lung <- lung_data()
  far <- Surv(time, status) ~ sex + I(age + 3e4)
  expect_warning(oddreg(far, lung, "weibull", lower = c(scale = 1)), "far from 0 in `I\\(age")
  expect_equal(
    oddreg(Surv(time, status) ~ I(age + 2000), lung, "weibull")$loglik,
    oddreg(Surv(time, status) ~ age, lung, "weibull")$loglik
  )
})

test_that("AFT on the whole line says that it is no shift, and `on` gives lm's fit", {
  expect_match(printed(oddreg(dist ~ speed, cars, "norm")), "AFT multiplies the values")
  expect_false(grepl("AFT multiplies", printed(quiet_regression(dist ~ speed, cars, "weibull3"))))
  shifted <- oddreg(dist ~ 1, cars, "norm", on = list(mean = ~ speed))
  expect_equal(shifted$loglik, as.numeric(logLik(lm(dist ~ speed, cars))))
  expect_false(grepl("AFT multiplies", printed(shifted)))
})
