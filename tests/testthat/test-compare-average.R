some_families <- c("weibull", "gamma", "lnorm", "go", "ollgo", "expw", "emwe")

test_that("the average's estimates are those of the weighted mixture, for every type", {
  fits <- compare_fits(late_ten, c("weibull", "lnorm"), weights = rep(1:2, 5))
  weights <- attr(predict(fits, 1), "weights")
  expect_equal(sum(weights), 1)
  mixed <- function(weibull, lnorm, x, ...) {
    weights[["weibull"]] * do.call(weibull, c(list(x, ...), coef(fits$fit$weibull))) +
      weights[["lnorm"]] * do.call(lnorm, c(list(x, ...), coef(fits$fit$lnorm)))
  }
  survival <- function(x) mixed(pweibull, plnorm, x, lower.tail = FALSE)
  area <- function(from, to) integrate(survival, from, to, rel.tol = 1e-11)$value
  density <- mixed(dweibull, dlnorm, 9)
  expected <- c(
    survival = survival(9), cdf = 1 - survival(9), density = density, hazard = density / survival(9),
    cumhaz = -log(survival(9)), residual_life = area(9, Inf) / survival(9), rmst = area(0, 9),
    mean = area(0, Inf)
  )
  for (type in names(expected)) {
    found <- predict(fits, if (type != "mean") 9, type)
    expect_each_near(found$estimate, expected[[type]], 1e-9)
    expect_true(found$lower < found$estimate && found$estimate < found$upper, info = type)
  }
  expect_equal(survival(predict(fits, 0.1, "quantile")$estimate), 0.9)
  expect_equal(predict(fits, 9, given = 4)$estimate, survival(9) / survival(4))
  expect_equal(c(mean(fits), survival(median(fits))), c(area(0, Inf), 0.5))
  expect_equal(density(distribution(fits), 9), density)
})

test_that("the ends cut equal tails from the mixture of the fits' t distributions", {
  fits <- compare_fits(ten, c("weibull", "gamma", "lnorm"))
  found <- predict(fits, 0.1, "quantile", level = 0.9)
  weights <- attr(found, "weights")
  own <- log(do.call(rbind, lapply(fits$fit[names(weights)], predict, 0.1, "quantile", method = "wald")))
  errors <- (own$upper - own$estimate) / qnorm(0.975)
  below <- function(x) sum(weights * pt((log(x) - own$estimate) / errors, 8))
  expect_equal(c(below(found$lower), below(found$upper)), c(0.05, 0.95))
  expect_equal(predict(fits, 0.1, "quantile", side = "lower")$lower, found$lower)
})

test_that("copies of a family do not take weight from families of another size", {
  few <- compare_fits(aarset, list("go", "ollgo"))
  many <- compare_fits(aarset, list("go", a = "ollgo", b = "ollgo", c = "ollgo"))
  expect_equal(predict(many, c(5, 80)), predict(few, c(5, 80)), ignore_attr = TRUE)
})

test_that("a fit with an edge may lead the table, but neither the average nor best_fit() ends there", {
  fits <- compare_fits(aarset, some_families)
  expect_match(fits$caution[1L], "edge")
  expect_identical(best_fit(fits)$cautions, character())
  found <- predict(fits, c(80, 86:90, 120))
  expect_gt(found$estimate[4L], 0.005)
  expect_false(is.unsorted(rev(found$lower)) || is.unsorted(rev(found$upper)))
  expect_true(all(found$upper[-1L] < 0.4))
  lines <- utils::capture.output(fits)
  expect_match(lines[1L], paste("^Recommended:", best_fit(fits)$distname))
  expect_gt(grep(paste0("^", fits$family[1L], " "), lines)[1L], grep("With a caution", lines))
  expect_identical(best_fit(fits[1L, ]), fits$fit[[1L]])
})

test_that("best_fit() takes a large family where it is right, and a small one where that is", {
  bathtub <- qollgo(ppoints(300), 0.06, 0.0025, 0.37)
  expect_identical(best_fit(compare_fits(bathtub, c("standard", "ollgo")))$distname, "ollgo")
  fits <- compare_fits(qlnorm(ppoints(300)), c("standard", "ollw", "expw"))
  expect_identical(best_fit(fits)$distname, "lnorm")
})

test_that("best_fit() passes over a tail that is far lighter than the average's", {
  # Half of the states, by area. The Gompertz fits them well, and gives Alaska a log density below -9000.
  seen <- sort(state.area)[c(3:6, 8, 9, 19, 20, 22:30, 32, 35:38, 40, 42, 47)]
  alaska <- max(state.area)
  expect_lt(density(distribution(fitdist(seen, "go")), alaska, log = TRUE), -9000)
  best <- distribution(best_fit(compare_fits(seen)))
  expect_gt(density(best, alaska, log = TRUE), dexp(alaska, 1 / mean(seen), log = TRUE) - 20)
})

test_that("best_fit() does not take a family that the data reject for the sake of its tail", {
  expect_identical(best_fit(compare_fits(ten, c("exp", "weibull", "go")))$distname, "weibull")
  fits <- compare_fits(aarset, c("standard", "ggo", "ollgo", "betago", "expw", "emwe"))
  expect_identical(best_fit(fits)$distname, "ollgo")
})

test_that("of one model under several names, best_fit() takes the standard one", {
  # Among those who have reached 60, these three are the same.
  ages <- 60:95
  table <- life_table(ages, round(0.2 * exp(0.1 * (ages + 0.5))), exposure = 1e4)
  for (names in list(c("sev", "gompertz", "go"), c("go", "sev", "gompertz"))) {
    expect_identical(best_fit(compare_fits(table, names))$distname, "go")
  }
})

test_that("the standard families are those that suit the data", {
  expect_setequal(compare_fits(ten, "standard")$family, standard_families)
  expect_identical(compare_fits(ten - 5, "standard")$family, "norm")
})

test_that("disagreement beyond the data is shown, and warned of", {
  fits <- compare_fits(test_data("fans"), c("weibull", "lnorm", "llogis"))
  expect_match(printed(fits), "share median mean survival at.*The means disagree")
  heavy <- compare_fits(exp(qlogis(ppoints(30), 0, 1.1)), c("weibull", "lnorm", "llogis"))
  expect_warning(predict(heavy, type = "mean"), "llogis", class = "oddgompertz_extrapolation")
})

test_that("a caution about the data is printed once, and sets no fit apart", {
  lines <- printed(compare_fits(rep(1:7, c(14, 50, 81, 82, 50, 18, 4)), c("weibull", "gamma")))
  expect_match(lines, "^Recommended: .*ties.*Caution \\(ties\\).*rounded_to")
  expect_no_match(lines, "With a caution")
})

test_that("comparisons bound by rows print their groups, and are not averaged", {
  parts <- list(compare_fits(ten, c("exp", "go")), compare_fits(aarset, c("exp", "go")))
  for (i in 1:2) parts[[i]]$arm <- c("first", "second")[i]
  bound <- do.call(rbind, parts)
  expect_match(printed(bound), "arm family.*first go.*second go")
  expect_refusal(best_fit(bound), "different data")
  expect_identical(best_fit(bound[bound$arm == "second", ]), best_fit(parts[[2L]]))
})

test_that("what cannot be averaged is refused", {
  fits <- compare_fits(ten, c("exp", "go"), method = "cvm")
  expect_identical(attr(predict(fits, 1, replicates = 20), "method"), "bootstrap")
  expect_named(predict(fits, 1, interval = FALSE), c("at", "estimate"))
  expect_refusal(predict(fits, 1, method = "wald"), "needs a fit by")
  expect_refusal(predict(fits[c("family", "aic")], 1), "all its columns")
  expect_refusal(best_fit(fits$fit$go), "compare_fits")
  expect_refusal(best_fit(), "missing")
})

test_that("with late entry, the leaders are compared from the first entry on", {
  claims <- lifetimes(200 + qexp(ppoints(30), 0.01), entry = 200)
  fit <- fitdist(claims, "exp")
  expected <- paste("exp 1.000", format(200 + log(2) / coef(fit), digits = 4L))
  expect_match(printed(compare_fits(claims, "exp")), paste0("given survival to 200.*", expected))
})

shares <- function(fits, ...) attr(predict(fits, ..., at = 1, interval = FALSE), "weights")

test_that("a fit that gains by starting at a tied value does not rule the average", {
  skip_if_not_installed("survival")
  for (months in c(12, 24)) {
    early <- transform(survival::mgus2, time = pmin(futime, months), dead = death * (futime <= months))
    model <- survival::Surv(time, dead) ~ sex
    fits <- compare_regressions(model, early, c("standard", "gengamma"))
    expect_identical(fits$family[1L], "gengamma")
    found <- standardise(fits, list(sex = c("F", "M")), months, contrast = "difference")
    expected <- diff(summary(survival::survfit(model, early), times = months)$surv)
    expect_lt(abs(found$estimate - expected), 0.01)
    expect_lt(found$upper, 0)
  }
  pooled <- compare_fits(with(early, lifetimes(time, dead)), c("standard", "gengamma"))
  expect_gt(shares(pooled)[["lnorm"]], 0.9)
})

test_that("a true threshold keeps its weight", {
  fits <- compare_fits(10 + qweibull(ppoints(200), 1.2), c("standard", "weibull3"))
  expect_match(fits$caution[fits$family == "weibull3"], "edge")
  expect_gt(shares(fits)[["weibull3"]], 0.9)
})

test_that("a narrow component is never put ahead of the best regular fit", {
  heaped <- c(qweibull(ppoints(60), 2, 10), 6 + 1:4 / 1e5)
  fits <- compare_fits(heaped, list("weibull", mixture = make_mixture("weibull", "weibull")))
  expect_match(fits$caution[1L], "narrow_component")
  expect_gt(shares(fits)[["weibull"]], 0.95)
})

test_that("a rival with an edge does not make best_fit() take a rejected family", {
  bathtub <- baseline(cumhaz = ~ delta * x^2 / 2 + theta / beta * log(1 + beta * x))
  fits <- compare_fits(aarset, list(bathtub = bathtub, "emwe", "weibull"))
  expect_identical(best_fit(fits), fits$fit$bathtub)
})

test_that("adding a rival never promotes a rejected family", {
  withr::local_seed(1)
  families <- c("standard", "ollgo", "expw", "emwe", "gomak", "gengamma", "lomax")
  samples <- list(aarset, runif(60), 5 + rexp(60), rollgo(60, 0.06, 0.0025, 0.37), rlnorm(40, 0, 2))
  trial <- data.frame(time = aarset, arm = rbinom(50, 1, 0.5))
  tables <- c(lapply(samples, compare_fits, families), list(compare_regressions(time ~ arm, trial, families)))
  for (fits in tables) {
    fits <- fits[is.na(fits$reason), ]
    for (round in 1:2) {
      joining <- sample(nrow(fits))
      for (count in 2:nrow(fits)) {
        present <- fits[sort(joining[seq_len(count)]), ]
        sound <- present$caution == "" & present$diagnosis == "interior"
        expect_lte(best_fit(present)$bic, min(present$bic[sound], Inf) + 10)
      }
    }
  }
})

test_that("a standardised quantile is that of the averaged curve, though a member never reaches it", {
  skip_if_not_installed("survival")
  families <- list("weibull", "lnorm", cured = make_family("cure", "weibull"))
  early <- transform(survival::veteran, time = pmin(time, 200), status = status * (time <= 200))
  fits <- compare_regressions(lifetimes(time, status) ~ karno, early, families)
  expect_identical(standardise(fits$fit$cured, at = 0.97, type = "quantile")$estimate, Inf)
  found <- standardise(fits, at = c(0.5, 0.97), type = "quantile")
  weights <- attr(found, "weights")
  expect_gt(weights[["cured aft"]], 0.01)
  survival <- function(fit) standardise(fit, at = found$estimate)$estimate
  each <- vapply(fits$fit[sub(" aft", "", names(weights))], survival, c(0, 0))
  expect_equal(drop(each %*% weights), c(0.5, 0.03))
  expect_true(all(found$lower < found$estimate & found$estimate < found$upper & found$upper < Inf))
})

test_that("one fit under several names counts once", {
  alone <- compare_fits(ten, c("go", "weibull", "lnorm"))
  typed <- baseline(cumhaz = ~ (x / s)^k)
  copied <- compare_fits(ten, list("gompertz", "go", a = typed, "weibull", "lnorm"))
  expect_equal(predict(copied, c(2, 20)), predict(alone, c(2, 20)))
  expect_identical(best_fit(copied)$distname, best_fit(alone)$distname)
  expect_equal(copied$weight, exp(-copied$aic / 2) / sum(exp(-copied$aic / 2)))

  both <- compare_regressions(mpg ~ wt, mtcars, c("weibull", "lnorm", "llogis"), c("ph", "aft", "po"))
  labels <- paste(both$family, both$model)
  once <- both[!labels %in% c("weibull ph", "llogis po"), ]
  expect_identical(shares(both, mtcars[1L, ]), shares(once, mtcars[1L, ]))
  expect_match(printed(both), "counts once.*weibull aft = weibull ph")
})

test_that("families that only fit a few intervals equally well count apart", {
  inspected <- data.frame(left = c(0, 1, 2), right = c(1, 2, NA))
  fits <- compare_fits(inspected, c("weibull", "lnorm", "gamma"), weights = c(10, 20, 30))
  expect_equal(unname(shares(fits)), rep(1 / 3, 3L), tolerance = 1e-6)
})

test_that("the printed table has the shares that predict() uses", {
  expect_printed_shares <- function(fits, labels, weights) {
    lines <- utils::capture.output(fits)
    expect_match(lines, "delta_aic share +bic", all = FALSE)
    for (label in labels) {
      numbers <- strsplit(sub(label, "", grep(paste0("^", label, " "), lines, value = TRUE)[1L]), " +")[[1L]]
      expect_identical(numbers[6L], sprintf("%.3f", sum(weights[label], na.rm = TRUE)))
    }
  }
  fits <- compare_fits(aarset, c(some_families, "gompertz"))
  expect_printed_shares(fits, fits$family, shares(fits))
  fits <- compare_regressions(mpg ~ wt, mtcars, c("weibull", "lnorm"), c("aft", "ph"))
  expect_printed_shares(fits, paste(fits$family, fits$model), shares(fits, mtcars[1L, ]))
})

test_that("with robust errors, the average does not depend on the scale of the weights", {
  withr::local_seed(1)
  cars <- transform(mtcars, sampling = runif(32, 1, 4))
  families <- c("exp", "weibull", "lnorm", "gamma", "gengamma")
  weighted <- function(factor) {
    compare_regressions(mpg ~ wt, cars, families, weights = factor * sampling, robust = TRUE)
  }
  fits <- weighted(1)
  for (scaled in lapply(c(0.01, 100), weighted)) {
    expect_equal(predict(scaled, cars[1:2, ], 20), predict(fits, cars[1:2, ], 20), tolerance = 1e-4)
    expect_identical(best_fit(scaled)$distname, best_fit(fits)$distname)
  }
  cars$sampling <- 1
  expect_equal(
    shares(weighted(7), cars[1L, ]), shares(compare_regressions(mpg ~ wt, cars, families), cars[1L, ]),
    tolerance = 1e-4
  )
  expect_match(printed(weighted(7)), "worth 32 independent cases")
})

test_that("a cluster of equal rows counts as one case, and a count as so many", {
  families <- c("weibull", "lnorm", "gamma")
  cars <- transform(mtcars, car = 1:32)
  repeated <- cars[rep(1:32, 10), ]
  expect_equal(
    shares(compare_regressions(mpg ~ wt, repeated, families, cluster = car), cars[1L, ]),
    shares(compare_regressions(mpg ~ wt, cars, families), cars[1L, ]), tolerance = 1e-6
  )
  counted <- compare_regressions(lifetimes(mpg, count = rep(10, 32)) ~ wt, cars, families, robust = TRUE)
  expect_equal(
    shares(counted, cars[1L, ]), shares(compare_regressions(mpg ~ wt, repeated, families), cars[1L, ]),
    tolerance = 1e-6
  )
})
