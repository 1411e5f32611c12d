test_that("families() lists the catalogue", {
  all <- families()
  expect_named(all, c("name", "title", "parameters", "support", "source"))
  expect_identical(all$name, family_names())
  expect_identical(all$parameters[all$name == "betago"], "theta, gamma, alpha, beta")
  expect_identical(all$support[match(c("ollgo", "olln"), all$name)], c("(0, Inf)", "(-Inf, Inf)"))
  expect_true(all(nzchar(as.matrix(all))))
})

test_that("a family is found in any letter case, and a near miss gets a suggestion", {
  expect_identical(as_family("OLLGo")$name, "ollgo")
  expect_null(find_family("pois"))
  expect_refusal(as_family("weibul"), "unknown family \"weibul\". Did you mean \"weibull\"")
  everyday <- c("lognormal", "Exponential", "normal", "log-logistic", "generalised Gompertz distribution")
  expect_identical(names(as_families(everyday)), c("lnorm", "exp", "norm", "llogis", "ggo"))
  expect_refusal(as_family(c("go", "exp")), "one family, not 2. compare_fits")
  expect_refusal(as_family("tlgoll"), "is a generator")
  for (wrong in list(NULL, NA_character_, "", "\xff", 1, c("go", "exp"), structure(1, class = "oddfamily"))) {
    expect_refusal(as_family(wrong), "`distr`")
  }
})

test_that("parameters run from the baseline outward, and a name taken gets a number", {
  expect_identical(make_family(c("beta", "oll"), "go")$parameters, c("a", "b", "alpha", "alpha2", "beta"))
  expect_identical(make_family(c("OLL", "oll"), "ollgo")$parameters, c("a", "b", "alpha", "alpha2", "alpha3"))
  expect_identical(make_family("beta", make_family("oll", "go")), make_family(c("beta", "oll"), "go"))
  expect_identical(make_family(NULL, "go"), as_family("go"))
})

test_that("a chain applies its generators outermost first", {
  f <- make_family(c("oll", "transmuted"), "gamma")
  x <- c(0.5, 2, 6)
  inner <- pgamma(x, 2, 0.7) * (1 + 0.4 * pgamma(x, 2, 0.7, lower.tail = FALSE))
  wanted <- plogis(1.5 * qlogis(inner))
  expect_equal(f$p(x, shape = 2, rate = 0.7, lambda = 0.4, alpha = 1.5), wanted, tolerance = 1e-13)
  expect_equal(f$q(wanted, 2, 0.7, 0.4, 1.5), x, tolerance = 1e-12)
  expect_output(print(f), "oll\\(transmuted\\(gamma\\)\\).*lambda in \\[-1, 1\\]")
})

test_that("eight generators are served and nine are refused", {
  eight <- make_family(rep("exponentiated", 8), "exp")
  expect_equal(do.call(eight$p, as.list(c(3, 1, rep(1.1, 8)))), pexp(3)^(1.1^8), tolerance = 1e-13)
  expect_refusal(make_family(rep("oll", 9), "exp"), "at most 8")
  expect_refusal(make_family("oll", eight), "at most 8")
  expect_refusal(make_family("kumaraswami", "exp"), "Did you mean \"kumaraswamy\"")
  expect_refusal(make_family(1, "exp"), "`generators` must be")
  expect_refusal(make_family("oll", "nope"), "`baseline`: unknown family")
  expect_refusal(make_family("oll"), "`baseline`")
})

test_that("a composed family works in another process", {
  f <- make_family(c("kumaraswamy", "oll"), "lnorm")
  expect_identical(in_fresh_r(function(f) f$d(1:3, 0, 1, 2, 3, 4), f), f$d(1:3, 0, 1, 2, 3, 4))
})

test_that("parameters are checked by name", {
  go <- as_family("go")
  expect_identical(check_parameters(go, list(b = 2L, a = 0)), c(a = 0, b = 2))
  expect_refusal(check_parameters(go, c(1, 2)), "by name")
  expect_refusal(check_parameters(go, c(a = 1)), "Missing parameter: `b`")
  expect_refusal(check_parameters(go, c(a = 1, b = 1, c = 1)), "Unknown parameter: `c`")
  expect_refusal(check_parameters(go, c(a = 1, b = 1, b = 1)), "twice")
  expect_refusal(check_parameters(go, c(a = 1, b = 0)), "`b` must be one number in \\(0, Inf\\), not 0")
})

test_that("the Pareto's names are refused with what stands for them", {
  for (name in c("pareto", "Pareto1", "pareto2", "Pareto type II", "paretto")) {
    expect_refusal_with(
      distribution(name, a = 1), name, "\"lomax\"", "baseline(survival = ~ (k / x)^a, support = ~ c(k, Inf))"
    )
  }
  for (name in c("gpd", "GPD", "genpareto", "gpareto", "generalized Pareto")) {
    expect_refusal_with(make_family("oll", name), "generalised Pareto", "\"lomax\"", "support = ~ c(0, b)")
  }
  expect_refusal(compare_fits(ten, c("exp", "gpd")), "lomax")
  expect_refusal(distribution("weibul", a = 1), "Did you mean \"weibull\"")
})

test_that("the generalised Pareto is the Lomax and the formula that its refusal names", {
  xi <- 0.4
  sigma <- 3
  expected <- 1 - (1 + xi * ten / sigma)^(-1 / xi)
  expect_equal(make_family(NULL, "lomax")$p(ten, shape = 1 / xi, scale = sigma / xi), expected)
  typed <- eval(str2lang(sub(".*it is (baseline.*?[)][)])[.].*", "\\1", unknown_family("gpd"), perl = TRUE)))
  expect_equal(typed$p(ten, xi = xi, sigma = sigma), expected)
})

test_that("a user's own Pareto is still fitted under that name", {
  dpareto <- function(x, a) a / x^(a + 1)
  ppareto <- function(q, a) 1 - q^-a
  expect_equal(coef(fitdist(ten, "pareto", start = list(a = 1))), c(a = 1 / mean(log(ten))), tolerance = 1e-5)
})
