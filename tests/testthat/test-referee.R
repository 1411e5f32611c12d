# A formula's value in plain R arithmetic, with a finding's parameters at its points.
by_hand <- function(formula, finding, parameters = finding$parameters, at = finding$at) {
  eval(formula[[2L]], c(as.list(parameters), stats::setNames(list(at), finding$variable), g = finding[["g"]]))
}

quiet_check <- function(family, ...) check_family(suppressMessages(family), ...)

printed <- function(report) gsub("\\s+", " ", paste(utils::capture.output(print(report)), collapse = " "))

cubic_cdf <- ~ l1 * G + (l2 - l1) * G^2 + (1 - l2) * G^3

cubic <- function() generator(cdf = cubic_cdf, lower = c(l1 = 0, l2 = -1), upper = c(l1 = 1, l2 = 1))

test_that("every built-in family passes", {
  for (name in families()$name) {
    report <- check_family(name)
    found <- report[c("valid", "reaches_one", "redundant", "density_agrees")]
    wanted <- list(valid = TRUE, reaches_one = name != "gompertz", redundant = 0L, density_agrees = NA)
    expect_identical(found, wanted, label = name)
  }
})

test_that("ill-conditioned families have no redundancy", {
  sound <- list(
    make_mixture(rep("weibull", 5L)), make_competing(rep("go", 5L)),
    make_family(c("beta", "oll"), "gengamma"), make_spline(I(100 + 10 * 1:10), boundary = c(90, 300)),
    baseline(stats::dgamma, stats::pgamma, start = list(shape = 1, rate = 1), lower = 0)
  )
  for (family in sound) {
    expect_identical(check_family(family)[c("valid", "redundant")], list(valid = TRUE, redundant = 0L))
  }
})

test_that("the rank of a chain is what its identities say", {
  for (generator in c("exponentiated", "oll", "marshall_olkin", "kumaraswamy", "weibull_x", "shift")) {
    for (base in c("exp", "weibull", "llogis", "frechet", "go", "logis", "ollw", "lnorm")) {
      family <- make_family(generator, base)
      spare <- length(family$parameters) - form_dimension(family_form(family))
      expect_equal(check_family(family)$redundant, spare, label = family$name)
    }
  }
})

test_that("sound formulas raise no alarm at extreme parameters", {
  lindley <- function(x, t) 1 - (1 + t + t * x) / (1 + t) * exp(-t * x)
  sound <- list(
    generator(cdf = ~ (a^G - 1) / (a - 1)), generator(cdf = ~ 1 - (1 - G^a)^b),
    generator(cdf = ~ (1 + l) * G - l * G^2, lower = -1, upper = 1), generator(cdf = ~ G^2),
    baseline(cdf = ~ (1 - (1 + t * x / (1 + t)) * exp(-t * x))^a), baseline(cdf = ~ 1 - exp(-x)),
    baseline(survival = ~ x^-a, support = c(1, Inf)), baseline(cdf = ~ 1 - (1 - x^a)^b, support = 0:1),
    baseline(cdf = ~ w * pnorm(log(x), m1, s1) + (1 - w) * pnorm(log(x), m2, s2), upper = c(w = 1)),
    # Rounding error to a small power is far from 0.
    baseline(
      function(x, t, a) a * lindley(x, t)^(a - 1) * t^2 * (1 + x) / (1 + t) * exp(-t * x),
      function(q, t, a) lindley(q, t)^a, start = list(t = 1, a = 1), lower = 0, support = c(0, Inf)
    )
  )
  for (family in sound) {
    report <- check_family(family)
    expect_identical(unlist(report[c("valid", "reaches_one", "redundant")], use.names = FALSE), c(1L, 1L, 0L))
  }
})

test_that("a fault in a corner is found, at a point that plain arithmetic confirms", {
  unsound <- list(
    list(generator, cdf = cubic_cdf, lower = c(l1 = 0, l2 = -1), upper = c(l1 = 1, l2 = 1), "negative"),
    list(generator, cdf = ~ G * (1 + a * b * (1 - G)), upper = 1.3, start = 0.3, "above_one"),
    list(generator, cdf = ~ G + a * b * sin(2 * pi * G) / (2 * pi), upper = 1.2, start = 0.3, "falls"),
    list(generator, cdf = ~ G + (a * b - 0.8 + sqrt((a * b - 0.8)^2)) * (1 - G), upper = 1, "above_zero"),
    list(generator, cdf = ~ G * (2.8 - a * b - sqrt((a * b - 0.8)^2)) / 2, upper = 1, "ends_below_one"),
    list(generator, cdf = ~ 1 - exp(-a * G^b), "ends_below_one"),
    list(generator, cdf = ~ sin(a * G * pi / 2), upper = 1, "ends_below_one"),
    list(baseline, cdf = ~ 1 - exp(-a * (1 - exp(-b * x))), "ends_below_one"),
    list(baseline, cdf = ~ 1 - (1 + a * b * x) * exp(-x), upper = 1.5, start = 0.2, "negative")
  )
  for (case in unsound) {
    report <- quiet_check(do.call(case[[1L]], case[-c(1L, length(case))]))
    fault <- report$faults[[1L]]
    expect_false(report$valid)
    expect_match(fault$kind, case[[length(case)]])
    expect_identical(report$reaches_one, fault$kind != "ends_below_one")
    expect_equal(signif(fault$parameters, 3L), fault$parameters)
    values <- by_hand(case$cdf, fault)
    expect_equal(values, fault$values, tolerance = 1e-6)
    expect_true(switch(fault$kind,
      negative = values < 0, above_one = values > 1, falls = diff(values) < 0 && diff(fault$at) > 0,
      starts_above_zero = fault$at == 0 && values > 0, ends_below_one = values < 1
    ))
  }
})

test_that("a faulty part is found inside a family, under the family's names", {
  report <- check_family(make_mixture("weibull", make_family(list("oll", cubic()), "exp")))
  expect_false(report$valid)
  fault <- report$faults[[1L]]
  expect_length(setdiff(names(fault$parameters), names(report$ranges)), 0L)
  expect_lt(by_hand(cubic_cdf, fault, stats::setNames(fault$parameters, c("l1", "l2"))), 0)
})

test_that("R functions are checked too", {
  p <- function(q, a, b) 1 - (1 + a * b * q) * exp(-q)
  d <- function(x, a, b) (1 - a * b + a * b * x) * exp(-x)
  own <- baseline(d, p, start = list(a = 0.5, b = 0.5), lower = 0, upper = 1.5, support = c(0, Inf))
  fault <- check_family(own)$faults[[1L]]
  expect_identical(fault$kind, "falls")
  expect_lt(diff(do.call(p, c(list(fault$at), fault$parameters))), 0)

  # The lost factor is 1 at the start.
  d <- function(x, a, b) exp(-a * x^b) * a * x^(b - 1)
  own <- baseline(d, function(q, a, b) 1 - exp(-a * q^b), start = list(a = 1, b = 1), lower = 0)
  fault <- check_family(own)$faults[[1L]]
  expect_identical(fault$kind, "wrong_slope")
  expect_equal(fault$values[2L] / fault$values[1L], fault$parameters[["b"]], tolerance = 0.01)

  p <- function(q, a) 1 - exp(-a * q / (1 + q))
  d <- function(x, a) a / (1 + x)^2 * exp(-a * x / (1 + x))
  report <- quiet_check(baseline(d, p, start = list(a = 1), lower = 0))
  expect_false(report$valid || report$reaches_one)
  expect_equal(report$shortfall$values, 1 - exp(-report$shortfall$parameters[["a"]]))
})

test_that("mass at infinity by design is reported, and is no fault", {
  report <- check_family(make_family("cure", baseline(cdf = ~ 1 - exp(-a * x))))
  expect_true(report$valid && !report$reaches_one)
  expect_equal(report$shortfall$values, 1 - report$shortfall$parameters[["cure"]])
  expect_match(printed(report), "by design")
})

test_that("a redundancy has its combination, and two members with one cdf", {
  redundant <- list(
    list(~ 1 - exp(-a * b * x), "a * b"),
    list(~ 1 - exp(-(a + 2 * b) * x^(k / m^2)), c("a + 2 * b", "k / m^2")),
    list(~ 1 - exp(-a * (x / s)^k), character()), list(~ 1 - exp(-a * x / a), character()),
    list(~ (1 - exp(-a * x))^(b * c * d), "b * c * d"), list(~ ((1 - exp(-x))^a)^b, "a * b")
  )
  counts <- c(1L, 2L, 1L, 1L, 2L, 1L)
  for (i in seq_along(redundant)) {
    cdf <- redundant[[i]][[1L]]
    report <- check_family(baseline(cdf = cdf))
    expect_true(report$valid)
    expect_identical(report$redundant, counts[i])
    expect_identical(unlist(lapply(report$redundancies, `[[`, "combinations")), redundant[[i]][[2L]])
    for (group in report$redundancies) {
      expect_false(identical(group$first, group$second))
      x <- c(0.5, 0.9, 1.1, 2) * group$at
      curves <- lapply(group[c("first", "second")], function(member) by_hand(cdf, group, member, x))
      expect_equal(curves$first, curves$second, tolerance = 1e-6)
      expect_equal(by_hand(cdf, group, group$second), group$values[2L])
    }
  }
  report <- check_family(make_competing("exp", "weibull", "exp"))
  expect_identical(report$redundancies[[1L]]$combinations, "rate1 + rate3")
  expect_identical(check_family(make_family(generator(cdf = ~ G^k), "frechet"))$redundant, 1L)
  expect_identical(check_family(generator(cdf = ~ G^a / (G^a + b * c * (1 - G)^a)))$redundant, 1L)
})

test_that("a density agrees if it is the slope", {
  agrees <- function(...) expect_true(check_family(...)$density_agrees)
  agrees("weibull", ~ shape / scale * (x / scale)^(shape - 1) * exp(-(x / scale)^shape))
  agrees("gompertz", ~ rate * exp(shape * x - rate / shape * expm1(shape * x)))
  agrees("norm", ~ exp(-((x - mean) / sd)^2 / 2) / (sd * sqrt(2 * pi)))
  agrees(make_family("shift", "exp"), ~ rate * exp(-rate * (x - shift)))
  agrees(generator(cdf = ~ 1 - (1 - G^a)^b), ~ a * b * g * G^(a - 1) * (1 - G^a)^(b - 1))
})

test_that("a wrong density is shown at a point, with any constant factor", {
  slope <- ~ shape / scale * (x / scale)^(shape - 1) * exp(-(x / scale)^shape)
  wrong <- function(density, family = "weibull", right = slope) {
    report <- check_family(family, density)
    fault <- report$density_fault
    expect_true(report$valid && !report$density_agrees)
    expect_equal(fault$values, c(by_hand(density, fault), by_hand(right, fault)))
    expect_gt(abs(fault$values[1L] / fault$values[2L] - 1), 1e-3)
    report
  }
  report <- wrong(~ (x / scale)^(shape - 1) * exp(-(x / scale)^shape) / scale)
  expect_equal(report$density_fault$factor, 1 / report$density_fault$parameters[["shape"]])
  expect_match(printed(report), "constant factor.*for these parameters")
  report <- wrong(~ -shape / scale * (x / scale)^(shape - 1) * exp(-(x / scale)^shape))
  expect_match(printed(report), "-1 times the slope at every x, for all parameters")
  report <- wrong(~ shape / scale * (x / scale)^shape * exp(-(x / scale)^shape))
  expect_identical(report$density_fault$factor, NA_real_)
  report <- wrong(~ a * G^(a - 1), generator(cdf = ~ G^a), ~ a * g * G^(a - 1))
  expect_identical(report$density_fault$factor, NA_real_)
  expect_false(check_family("exp", ~ sqrt(-rate * x))$density_agrees)
})

test_that("the report can be pasted, and leaves the random numbers alone", {
  withr::local_seed(1)
  before <- .Random.seed
  report <- check_family(cubic())
  expect_identical(.Random.seed, before)
  expect_identical(report$format, current_format)
  expect_match(printed(report), "A distribution: NO. With l1 = 0.1, l2 = -1, the cdf is negative")
  expect_refusal(print(replace(report, "faults", list(list(1)))), "damaged")
})

test_that("bad input is refused by name, and a formula is never run", {
  expect_refusal(check_family(), "`family` is missing")
  expect_refusal(check_family(3), "`family` must be")
  expect_refusal(check_family("weibul"), "`family`: unknown family")
  expect_refusal(check_family(make_spline(2)), "`family` has a spline whose knots")
  expect_refusal(check_family("exp", "rate * x"), "`density` must be a one-sided formula")
  expect_refusal(check_family("exp", y ~ x), "`density` must be a one-sided formula")
  expect_refusal(check_family("exp", ~ lambda * exp(-lambda * x)), "`density` has `lambda`.*`x` and `rate`")
  expect_refusal(check_family("exp", ~ stop("run")), "`stop` is not allowed")
  expect_refusal(check_family(generator(cdf = ~ G^g), ~ g * G), "another name")
})
