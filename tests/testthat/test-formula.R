typed_weibull <- "(1 - exp(-(x / scale)^shape))"

# A baseline from the text of a cdf, in which `G` stands for `inner`.
typed <- function(text, inner = typed_weibull, ...) {
  make_family(NULL, baseline(cdf = stats::as.formula(paste("~", gsub("G", inner, text))), ...))
}

# "a:0:1;b:0:2" as a matrix with a named column for each parameter.
read_pairs <- function(text, separator) {
  parts <- strsplit(strsplit(text, ";")[[1L]], separator)
  values <- vapply(parts, function(pair) as.numeric(pair[c(2L, length(pair))]), c(0, 0))
  `colnames<-`(values, vapply(parts, `[`, "", 1L))
}

published_family <- function(row) {
  ranges <- read_pairs(row$parameters, ":")
  arguments <- lapply(c(lower = 1L, upper = 2L), function(end) setNames(ranges[end, ], colnames(ranges)))
  arguments[[row$given]] <- stats::as.formula(paste("~", row$formula))
  if (row$kind == "generator") return(make_family(do.call(generator, arguments), "weibull"))
  arguments$support <- as.numeric(strsplit(row$support, ":")[[1L]])
  make_family(NULL, do.call(baseline, arguments))
}

test_that("published formulas have both log tails and the log density out to probabilities of 1e-250", {
  formulas <- read.csv(test_path("fixtures", "formulas.csv"))
  values <- read.csv(test_path("fixtures", "formula_values.csv"))
  expect_gt(nrow(formulas), 75L)
  for (i in seq_len(nrow(formulas))) {
    f <- published_family(formulas[i, ])
    exact <- values[values$id == formulas$id[i], ]
    rows <- lapply(exact$par, function(text) read_pairs(text, "=")[1L, , drop = FALSE])
    parameters <- as.data.frame(do.call(rbind, rows))
    at <- function(fun, x, ...) do.call(fun, c(list(x), parameters, list(...)))
    expect_no_warning(found <- cbind(
      at(f$p, exact$x, log.p = TRUE), at(f$p, exact$x, lower.tail = FALSE, log.p = TRUE),
      at(f$d, exact$x, log = TRUE), at(f$p, exact$x), at(f$h, exact$x)
    ))
    wanted <- with(exact, cbind(log_cdf, log_sf, log_pdf, exp(log_cdf), exp(log_pdf - log_sf)))
    expect_lt(max(abs(found - wanted) / (abs(wanted) + 1e-300)), 1e-9, label = formulas$id[i])
  }
})

test_that("a typed family is the named one, with quantiles and the limits at both ends", {
  x <- c(0, 1e-200, 0.3, 4, 1e3, 1e100, Inf)
  levels <- c(-1e5, -30, -0.7, -1e-12)
  on_weibull <- make_family(generator(~ 1 - (1 - G^alpha)^beta), "weibull")
  for (f in list(typed("1 - (1 - G^alpha)^beta"), on_weibull)) {
    for (shape in c(0.5, 2)) {
      at <- function(fun, x, ...) fun(x, shape = shape, scale = 3, alpha = 2, beta = 0.01, ...)
      expect_equal(at(f$d, x, log = TRUE), at(dkww, x, log = TRUE), tolerance = 1e-12)
      expect_equal(at(f$h, x, log = TRUE), at(hkww, x, log = TRUE), tolerance = 1e-12)
      quantiles <- lapply(list(f$q, qkww), at, levels, lower.tail = FALSE, log.p = TRUE)
      expect_each_near(quantiles[[1L]], quantiles[[2L]], 1e-10)
    }
  }
})

test_that("R's ways of writing the functions are understood", {
  x <- c(0.2, 1, 7)
  expect_equal(typed("pnorm(log(x), m, sd = s)")$p(x, 0.3, 2), plnorm(x, 0.3, 2))
  inverse_gamma <- typed("stats::pgamma(1 / x, c, scale = beta, lower.tail = FALSE)")
  expect_equal(inverse_gamma$p(x, 2, 3), 1 - pgamma(1 / x, 2, 1 / 3))
  expect_equal(typed("-expm1(-log(1 + x, 2)^gamma * gamma(1 + gamma) / beta(gamma, 2))")$p(x, 1.5),
               1 - exp(-log2(1 + x)^1.5 * gamma(2.5) / beta(1.5, 2)))
  expect_equal(typed("1 - 1 / cosh(x / p)")$d(x, p = 2), tanh(x / 2) / cosh(x / 2) / 2)
  expect_equal(typed("x^2", support = c(0, 1))$q(0.25), 0.5)
})

test_that("a formula that is 0/0 at a parameter takes its limit there", {
  power <- make_family(generator(~ (alpha^G - 1) / (alpha - 1)), "exp")
  expect_each_near(power$d(c(0.1, 50), rate = 2, alpha = 1), dexp(c(0.1, 50), 2), 1e-12)
  gompertz <- suppressMessages(typed("1 - exp(-b / a * (exp(a * x) - 1))", lower = c(a = -Inf)))
  expect_each_near(gompertz$p(c(0.1, 3), b = 2, a = 0), pexp(c(0.1, 3), 2), 1e-12)
  expect_equal(gompertz$p(Inf, b = 2, a = c(-1, 1)), c(1 - exp(-2), 1))
})

test_that("derivatives by the parameters are exact", {
  f <- typed("G^alpha")
  information <- function(distr) fisher_information(distribution(distr, shape = 1.5, scale = 2, alpha = 3))
  named <- information("expw")
  expect_equal(information(f)[rownames(named), colnames(named)], named, tolerance = 1e-9)
})

test_that("a fit needs no starts in any unit", {
  cases <- list(
    ollgo = typed("G^alpha / (G^alpha + (1 - G)^alpha)", "(1 - exp(-b / a * (exp(a * x) - 1)))"),
    weibull = typed("1 - exp(-a * x^b)"), lnorm = typed("pnorm((log(x) - m) / s)", lower = c(m = -Inf)),
    norm = typed("pnorm(a + b * x)", lower = c(a = -Inf), support = c(-Inf, Inf)),
    mow = make_family(generator(~ G / (1 - (1 - b) * (1 - G))), "weibull")
  )
  for (name in names(cases)) {
    for (unit in c(1e-9, 1e7)) {
      x <- carbon_fibres * unit
      expect_lt(abs(quiet_fit(x, cases[[name]])$loglik - quiet_fit(x, name)$loglik), 1e-5, label = name)
    }
  }
})

test_that("a formula that is no distribution is refused, with the place that shows it", {
  expect_refusal(baseline(cdf = ~ exp(-a * x)), "falls. At a = 1.13, x = 1 ")
  expect_refusal(baseline(cdf = ~ 1 - exp(-a * x) / 2), "does not start at 0")
  expect_refusal(baseline(cdf = ~ 1 - (s / x)^2), "does not start at 0")
  expect_refusal(baseline(cdf = ~ 2 * (1 - exp(-x))), "passes 1")
  expect_refusal(baseline(cdf = ~ 1 - exp(-sqrt(x - a))), "is not a number")
  expect_refusal(generator(~ G + a * G * (1 - G), start = c(a = 0.5)), "If `a` has a narrower range[^.]*[.]$")
  expect_refusal(baseline(cdf = ~ 1 - e^(-a * x)), "write exp\\(\\)")
  expect_refusal(generator(~ 0 * G), "never rises")
  expect_refusal(baseline(cdf = ~a), "must depend on `x`")
  expect_refusal(baseline(cdf = ~ 1 - pgamma(1, x)), "only the first argument")
})

test_that("a cdf that ends below 1 has mass at infinity, and is fitted as a cure fraction is", {
  expect_message(f <- typed("p * G", upper = c(p = 1)), "mass at infinity")
  expect_output(print(f), "F\\(x\\) = p \\* .*mass at infinity")
  expect_equal(f$p(Inf, p = 0.7, scale = 1, shape = 2), 0.7)
  expect_equal(f$q(c(0.35, 0.8), p = 0.7, scale = 1, shape = 2), c(qweibull(0.5, 2), Inf))
  data <- data.frame(time = c(ten, rep(40, 5)), status = rep(1:0, c(10, 5)))
  expect_equal(quiet_fit(data, f)$loglik, quiet_fit(data, make_family("cure", "weibull"))$loglik)
})

test_that("nothing is run as R code, and what is not allowed is named", {
  expect_refusal(baseline(cdf = ~ stop("run") * x), "`stop` is not allowed")
  expect_refusal(baseline(cdf = ~ (function(x) x)(x)), "is not allowed")
  expect_refusal(baseline(cdf = ~ if (x < 1) x else 1), "`if` is not allowed")
  expect_refusal(baseline(cdf = ~ ifelse(stop("run"), x, 1)), "the test of `ifelse`")
  expect_refusal(baseline(hazard = ~ a, support = ~ c(stop(k), Inf)), "`support`: `stop` is not allowed")
  expect_refusal(baseline(cdf = ~ x + "a"), "only finite numbers")
  expect_refusal(baseline(cdf = ~ pnorm(x, log.p = TRUE)), "`pnorm` takes `q`")
  expect_refusal(baseline(cdf = ~ exp(...)), "`...`")
  expect_refusal(baseline(cdf = ~ G^a), "belongs to a generator")
  expect_refusal(baseline(cdf = y ~ x), "one-sided")
  expect_refusal(baseline(cdf = ~x, survival = ~x), "exactly one")
  expect_refusal(baseline(~ 1 - exp(-x)), "a formula by name")
  expect_refusal(generator(~ G^a, lower = c(b = 0)), "`lower` must be")
  exp <- function(x) stop("run")
  a <- 5
  expect_identical(baseline(cdf = ~ 1 - exp(-a * x))$parameters, "a")
})

test_that("a formula past the limits is refused at once", {
  grown <- function(times, step) eval(call("~", Reduce(function(e, i) step(e, i), seq_len(times), quote(x))))
  expect_refusal(baseline(cdf = grown(12, function(e, i) call("+", e, e))), "2,000 nodes")
  expect_refusal(baseline(cdf = grown(5000, function(e, i) call("sqrt", e))), "depth of 200")
  expect_refusal(baseline(cdf = grown(21, function(e, i) call("*", e, as.name(letters[i])))), "20 parameters")
  deep <- baseline(cumhaz = grown(95, function(e, i) call("log1p", call("expm1", e))))
  expect_equal(as_family(deep)$p(1:2), pexp(1:2))
})

test_that("random formulas are refused, or agree with R's own arithmetic", {
  withr::local_seed(17)
  leaves <- alist(x, x, a, b, 1, 2, 0.5)
  random <- function(depth) {
    if (depth == 0L || runif(1L) < 0.15) return(sample(leaves, 1L)[[1L]])
    name <- sample(c(rep(c("+", "*", "/", "^"), 4L), "-", "-", "pmin", "pmax", names(formula_functions)), 1L)
    count <- if (name %in% names(formula_functions)) length(formula_functions[[name]]) else 2L
    arguments <- lapply(seq_len(count), function(i) random(depth - 1L))
    if (name == "ifelse") arguments[[1L]] <- call(sample(comparisons, 1L), arguments[[1L]], random(0L))
    as.call(c(as.name(name), arguments))
  }
  not_in_r <- list(erf = function(x) 2 * pnorm(sqrt(2) * x) - 1, erfc = function(x) 2 * pnorm(-sqrt(2) * x))
  accepted <- 0L
  for (i in 1:300) {
    formula <- eval(call("~", call("*", quote(x), random(3L))))
    part <- tryCatch(suppressMessages(baseline(cumhaz = formula)), oddgompertz_error = identity)
    expect_false(inherits(part, "oddgompertz_bug"))
    if (inherits(part, "error")) next
    accepted <- accepted + 1L
    values <- c(list(x = c(0.3, 1.7)), as.list(part$start))
    in_r <- function(x) eval(formula[[2L]], c(list(x = x), values[-1L], not_in_r))
    expected <- suppressWarnings(vapply(values$x, in_r, 0))
    expect_equal(do.call(as_family(part)$H, values), expected, tolerance = 1e-9)
  }
  expect_gt(accepted, 50L)
})

test_that("a typed family is plain data, and works in another process", {
  f <- make_family(list(generator(~ G^a), "oll"), baseline(survival = ~ exp(-rate * x)))
  wanted <- qolle(sqrt(0.3), 2, 3)
  expect_equal(in_fresh_r(function(f) f$q(0.3, rate = 2, alpha = 3, a = 2), f), wanted)
  broken <- baseline(cumhaz = ~ a * x)
  broken$formula$operations[3L] <- "system"
  expect_refusal(fitdist(ten, broken), "damaged")
})

test_that("a value that has lost its digits comes with a warning", {
  # lgamma has only the digits of a double, and these cancel.
  f <- as_family(baseline(cumhaz = ~ lgamma(3 + x / s) - lgamma(3)))
  expect_no_warning(f$p(1, 2))
  expect_warning(f$p(1e-12, 2), "digits")
  expect_warning(f$q(1e-12, 2), "digits")
})

test_that("the hazard's shape is not disturbed by the far tails", {
  half_logistic <- typed("(1 - exp(-a * x)) / (1 + exp(-a * x))")
  expect_identical(hazard_shape(distribution(half_logistic, a = 2)), "increasing")
  geometric <- typed("(1 - exp(-a * x)) / (1 - p * exp(-a * x))", upper = c(p = 1))
  expect_identical(hazard_shape(distribution(geometric, a = 2, p = 0.3)), "decreasing")
})

test_that("a fit does not climb a ridge on rounding error", {
  # On the Weibull this is the log-logistic, with one parameter too many.
  f <- make_family(generator(~ 1 / (1 + (-log(1 - G))^-a)), "weibull")
  x <- 2.5 * exp(qlogis(ppoints(150)) / 56)
  expect_lt(abs(quiet_fit(x, f)$loglik - quiet_fit(x, "llogis")$loglik), 1e-6)
})

test_that("typed families reach the named ones' proper maxima, and do not pass their best values", {
  oll <- generator(~ G^alpha / (G^alpha + (1 - G)^alpha))
  # On aarset this sum is near 1e-160 at the optimum, so its square underflows.
  transmuted <- generator(~ (1 + l) * G - l * G^2, lower = c(l = -1), upper = c(l = 1))
  families <- list(
    ollgo = make_family(oll, baseline(cdf = ~ 1 - exp(-b / a * (exp(a * x) - 1)))),
    kww = typed("1 - (1 - G^a)^b"), expw = typed("G^a"), olltw = make_family(list(oll, transmuted), "weibull")
  )
  for (set in c("aarset", "carbon_fibres", "glass_fibres", "voltage", "bearings", "fans")) {
    for (name in names(families)) {
      named <- quiet_fit(test_data(set), name)
      ours <- expect_no_warning(quiet_fit(test_data(set), families[[name]]))$loglik
      expect_gt(ours, max(-Inf, with(named$optima, loglik[kind == "interior"])) - 1e-4, paste(set, name))
      if (named$diagnosis != "unbounded") expect_lt(ours, named$loglik + 0.01, paste(set, name))
    }
  }
})

test_that("a term that vanishes from a sum is a limit, and no optimum", {
  makeham <- baseline(cumhaz = ~ l * x + b / a * (exp(a * x) - 1))
  for (data in lapply(c("bearings", "window_strength"), test_data)) {
    expect_warning(fit <- fitdist(data, makeham), "`l` runs to 0", class = "oddgompertz_diagnosis")
    gompertz <- fitdist(data, "go")
    expect_equal(fit$loglik, gompertz$loglik)
    expect_identical(fit$trends, c(l = "falls"))
    expect_equal(fit$sd, c(l = NA, gompertz$sd[c("b", "a")]), tolerance = 1e-5)
    expect_match(printed(fit), "`b` and `a` have settled.*hold `l` at 0")
  }
})

test_that("a parameter can be held at 0 if the formula is a distribution there", {
  makeham <- make_family(NULL, baseline(cumhaz = ~ l * x + b / a * (exp(a * x) - 1)))
  data <- test_data("window_strength")
  fit <- expect_silent(fitdist(data, makeham, fix.arg = list(l = 0)))
  gompertz <- fitdist(data, "go")
  expect_identical(fit$diagnosis, "interior")
  expect_equal(coef(fit), coef(gompertz)[c("b", "a")], tolerance = 1e-6)
  expect_equal(fit$sd, gompertz$sd[c("b", "a")], tolerance = 1e-6)
  expect_equal(confint(fit)["a", ], confint(gompertz)["a", ], tolerance = 1e-5)
  expect_equal(predict(fit, c(20, 40)), predict(gompertz, c(20, 40)), tolerance = 1e-5, ignore_attr = TRUE)
  expect_equal(makeham$p(2, l = 0, b = 3, a = 0.5), 1 - exp(-6 * expm1(1)))
  expect_equal(coef(fitdist(ten, makeham, fix.arg = list(b = 0, a = 1))), c(l = 1 / mean(ten)))
  data$z <- sin(seq_len(nrow(data)))
  expect_equal(
    oddreg(time ~ z, data, makeham, model = "ph", fix.arg = list(l = 0))$loglik,
    oddreg(time ~ z, data, "go", model = "ph")$loglik
  )
  expect_refusal(fitdist(ten, makeham, fix.arg = list(a = 0)), "fix.arg\\$a")
  expect_refusal(fitdist(ten, makeham, fix.arg = list(l = 0, b = 0)), "no finite likelihood")
  expect_refusal(fitdist(ten, "weibull", fix.arg = list(shape = 0)), "fix.arg\\$shape")
})

test_that("a typed family takes covariates", {
  data <- data.frame(time = carbon_fibres, z = sin(seq_along(carbon_fibres)))
  custom <- typed("G^alpha")
  for (model in c("aft", "ph")) {
    fits <- lapply(list(custom, "expw"), function(distr) oddreg(time ~ z, data, distr, model = model))
    expect_equal(fits[[1L]]$loglik, fits[[2L]]$loglik)
  }
})

test_that("the refusal of a formula that is no distribution says how to give ranges", {
  expect_refusal(generator(cdf = ~ (1 + l) * G - l * G^2), "no distribution.*`lower` and `upper`\\.$")
  expect_refusal(baseline(cdf = ~ 1 - (m / x)^a), "no distribution.*`support`.*\"shift\"")
})

test_that("a name taken from a named vector is a name like any other", {
  names <- c(short = "power")
  expect_identical(make_family(generator(~ G^a, name = names["short"]), "exp")$name, "power(exp)")
  expect_identical(make_family(NULL, baseline(cumhaz = ~ a * x, name = names["short"]))$name, "power")
})
