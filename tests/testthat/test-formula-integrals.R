source(system.file("benchmark", "printed.R", package = "oddgompertz"), local = TRUE)

integrands <- c("hazard", "density")
typed_weibulls <- lapply(setNames(nm = integrands), printed_family, name = "weibull")

test_that("built-in families are the same from their hazards and densities, out to probabilities of 1e-100", {
  levels <- log(c(1e-100, 1e-40, 1e-10, 1e-3, 0.3))
  expect_gte(length(printed_families), 10L)
  for (name in names(printed_families)) for (given in integrands) {
    at <- function(fun, x, ...) do.call(fun, c(list(x), printed_families[[name]]$at, list(...)))
    quantiles <- function(f) {
      c(at(f$q, levels, log.p = TRUE), at(f$q, levels, lower.tail = FALSE, log.p = TRUE))
    }
    x <- quantiles(make_family(NULL, name))
    values <- function(f) {
      tails <- c(at(f$p, x, log.p = TRUE), at(f$p, x, lower.tail = FALSE, log.p = TRUE))
      c(tails, at(f$d, x, log = TRUE), at(f$h, x), quantiles(f))
    }
    expect_no_message(typed <- printed_family(name, given))
    expect_no_warning(found <- values(typed))
    expect_lt(max(abs(found / values(make_family(NULL, name)) - 1)), 1e-9, label = paste(name, given))
  }
})

test_that("their fits reach the built-in families' maxima", {
  for (name in names(printed_families)) for (given in integrands) {
    fits <- lapply(list(printed_family(name, given), make_family(NULL, name)), function(family) {
      suppressWarnings(fitdist(carbon_fibres, family))
    })
    slack <- if (is_optimum(fits[[2L]])) 1e-7 else loglik_slack
    expect_lt(abs(fits[[1L]]$loglik - fits[[2L]]$loglik), slack, label = paste(name, given))
  }
})

test_that("random members have R's own tails, with poles at either end and on the whole line", {
  withr::local_seed(3)
  size <- function() exp(runif(40L, -4, 4))
  both_tails <- function(p, ...) c(p(..., log.p = TRUE), p(..., lower.tail = FALSE, log.p = TRUE))
  expect_tails <- function(typed, p, x, ...) {
    expect_no_warning(found <- both_tails(typed$p, x, ...))
    expect_lt(max(abs(found - both_tails(p, x, ...)) / (abs(both_tails(p, x, ...)) + 1e-300)), 1e-9)
  }
  gamma <- baseline(density = ~ x^(shape - 1) * exp(-rate * x))
  expect_tails(gamma, pgamma, size(), shape = size(), rate = size())
  beta <- baseline(density = ~ x^(shape1 - 1) * (1 - x)^(shape2 - 1), support = c(0, 1))
  expect_tails(beta, pbeta, plogis(runif(40L, -25, 25)), shape1 = sqrt(size()), shape2 = sqrt(size()))
  student <- baseline(density = ~ (1 + x^2 / df)^(-(df + 1) / 2), support = c(-Inf, Inf))
  expect_tails(student, pt, c(-1, 1) * size()^8, df = size())
  negative <- baseline(density = ~ exp(rate * x), support = c(-Inf, 0))
  expect_equal(negative$p(-c(0.1, 300), rate = 2, log.p = TRUE), -2 * c(0.1, 300))
})

test_that("the limits at both ends, and tails beyond a double, are the built-in family's", {
  x <- c(-1, 0, 1e-300, 10, 30, 700, 800, 1e300, Inf, NA)
  for (given in integrands) {
    f <- printed_family("go", given)
    expect_equal(f$p(x, a = 1, b = 2, lower.tail = FALSE, log.p = TRUE), pgo(x, 1, 2, FALSE, TRUE))
    expect_equal(f$d(x, a = 1, b = 2, log = TRUE), dgo(x, 1, 2, TRUE))
    expect_equal(f$q(c(0, 1), a = 1, b = 2), c(0, Inf))
    expect_equal(withr::with_seed(1, f$r(20, a = 1, b = 2)), withr::with_seed(1, rgo(20, 1, 2)))
  }
})

test_that("a density is scaled to integrate to 1, and its printout says when that changed it", {
  expect_output(print(baseline(density = ~ 3 * exp(-x))), "scaled to integrate to 1.*integral is\\s+3\\.")
  expect_equal(baseline(density = ~ 3 * exp(-x))$d(2), dexp(2))
  expect_output(print(make_family("oll", typed_weibulls$hazard)), "h\\(x\\) = shape")
  expect_no_match(capture_output(print(typed_weibulls$density)), "scaled")
  # Its constant is right only at the start.
  expect_output(print(baseline(density = ~ exp(-a * x), start = c(a = 1))), "scaled")
})

test_that("a hazard or a density that gives no distribution is refused", {
  expect_refusal(baseline(density = ~ 1 / (1 + a * x)), "density has no finite integral at a = ")
  expect_refusal(baseline(density = ~ exp(-a * x) / x), "no finite integral")
  expect_refusal(baseline(density = ~ (1 + x)^-a), "no finite integral.*If `a` has a narrower range")
  expect_refusal(baseline(hazard = ~ a / x), "no finite integral from the start")
  expect_refusal(baseline(hazard = ~ a - b * x), "hazard is negative. At a = ")
  expect_refusal(baseline(hazard = ~a, density = ~ exp(-x)), "exactly one")
  heavy <- baseline(density = ~ (1 + x)^-a, start = c(a = 20))
  expect_refusal(distribution(heavy, a = 0.9), "no finite integral")
  expect_warning(expect_identical(is.nan(heavy$p(1, a = c(0.9, 2))), c(TRUE, FALSE)))
})

test_that("a hazard with a finite integral leaves mass at infinity", {
  expect_message(f <- baseline(hazard = ~ b * exp(-a * x)), "mass at infinity")
  expect_equal(f$p(c(1, Inf), b = 2, a = 3), 1 - exp(-2 / 3 * (1 - exp(-3 * c(1, Inf)))))
  expect_identical(f$q(0.9, b = 2, a = 3), Inf)
})

test_that("digits that doubles lose are found again, or come with a warning", {
  power <- baseline(density = ~ log(alpha) / (alpha - 1) * exp(-x) * alpha^(1 - exp(-x)))
  expect_each_near(power$p(c(0.1, 50), alpha = 1, lower.tail = FALSE, log.p = TRUE), -c(0.1, 50), 1e-11)
  narrow <- baseline(density = ~ exp(-((x - m) / s)^2))
  expect_warning(narrow$p(1e4, m = 1e4, s = 1e-5), "digits")
})

test_that("a narrow term of a sum is not missed", {
  mixed <- baseline(density = ~ exp(-x) + dnorm(x, m, s))
  expect_equal(mixed$p(c(100, 500, 600), m = 500, s = 0.5), c(0.5, 0.75, 1))
})

test_that("they take generators, censoring, covariates and priors as the built-in family does", {
  skip_if_not_installed("survival")
  lung <- survival::lung
  answers <- function(family) {
    fit <- fitdist(lifetimes(lung$time, lung$status == 2, entry = lung$time / 10), family)
    regression <- function(...) oddreg(survival::Surv(time, status) ~ sex, lung, family, ...)
    models <- list(
      fit, fitdist(aarset, make_family("oll", family), optimum = "interior"), regression("aft"),
      regression("po"), regression("ph", on = list(shape = ~age))
    )
    suppressMessages(c(
      unlist(lapply(models, function(model) c(coef(model), sqrt(diag(vcov(model)))))), mean(fit),
      unlist(predict(fit, 0.1, "quantile", method = "profile")), coef(fitdist(aarset, family, "ad"))
    ))
  }
  expected <- suppressWarnings(answers("weibull"))
  prior <- list(shape = c(1, 5), scale = c(1, 10))
  posterior <- function(family) {
    withr::with_seed(1, coef(posterior_fit(fitdist(carbon_fibres, family), prior)))
  }
  for (typed in typed_weibulls) {
    expect_each_near(suppressWarnings(answers(typed)), expected, 1e-5)
    expect_each_near(posterior(typed), posterior("weibull"), 0.01)
  }
})

test_that("their fits are the same in any unit, and in another process", {
  for (typed in typed_weibulls) {
    fit <- fitdist(1e9 * carbon_fibres, typed)
    expect_each_near(coef(fit), coef(fitdist(carbon_fibres, "weibull")) * c(1, 1e9), 1e-6)
  }
  expect_equal(in_fresh_r(function(f) f$q(0.3, shape = 2, scale = 3), as_family(typed)), qweibull(0.3, 2, 3))
})

test_that("check_family() judges hazards and densities", {
  for (typed in list(typed_weibulls$hazard, printed_family("kww", "density"))) {
    expect_identical(check_family(typed)[c("valid", "redundant")], list(valid = TRUE, redundant = 0L))
  }
  fault <- check_family(baseline(hazard = ~ a + b * sin(x), start = c(a = 10, b = 0.1)))$faults[[1L]]
  expect_identical(fault$kind, "negative_hazard")
  expect_equal(fault$values, with(as.list(fault$parameters), a + b * sin(fault$at)))
  short <- check_family(baseline(hazard = ~ a * (1 + x)^-b, start = c(b = 0.1)))$shortfall
  expect_equal(short$values, with(as.list(short$parameters), 1 - exp(-a / (b - 1))))
  heavy <- baseline(density = ~ (1 + x)^-a, start = c(a = 10))
  expect_output(print(check_family(heavy)), "NO.*no finite integral")
  expect_identical(check_family(baseline(density = ~ k * exp(-a * x)))$redundant, 1L)
})
