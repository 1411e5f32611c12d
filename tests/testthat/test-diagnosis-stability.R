# A diagnosis must not hang on the last digits: of the data, of their unit, or of the processor's arithmetic.

# A fit and its verdict: the diagnosis, the kind of the estimate, and the trends. With `model`, it is a
# regression on a covariate that has no effect.
verdict_case <- function(data, distr, verdict, model = NULL) {
  values <- test_data(data)
  if (!is.data.frame(values)) values <- data.frame(time = values, status = 1)
  name <- paste(c(if (is.character(distr)) distr else distr$name, model, "on", data), collapse = " ")
  list(name = name, data = values[c("time", "status")], distr = distr, model = model, verdict = verdict)
}

# The verdict on a case in each of `units`, and in its own with each of `seeds` for the last digits. Ties stay
# tied.
verdicts_of <- function(case, units, seeds) {
  verdict <- function(time) {
    data <- data.frame(time = time, status = case$data$status)
    fit <- suppressWarnings(if (is.null(case$model)) {
      oddgompertz::fitdist(data, case$distr)
    } else {
      data$z <- sin(seq_along(time))
      oddgompertz::oddreg(oddgompertz::lifetimes(time, status) ~ z, data, case$distr, model = case$model)
    })
    toString(c(fit$diagnosis, fit$optima$kind[fit$chosen], paste(names(fit$trends), fit$trends)))
  }
  time <- case$data$time
  jittered <- function(seed) {
    time * (1 + withr::with_seed(seed, stats::runif(length(time), -1e-12, 1e-12))[match(time, time)])
  }
  vapply(c(lapply(units, `*`, time), lapply(seeds, jittered)), verdict, "")
}

makeham <- baseline(cumhaz = ~ l * x + b / a * (exp(a * x) - 1), name = "makeham")
hjorth <- baseline(cumhaz = ~ delta * x^2 / 2 + theta / beta * log(1 + beta * x), name = "hjorth")
cubic <- baseline(cumhaz = ~ a * x + b * x^2 + c * x^3, name = "cubic")
shocked <- baseline(cumhaz = ~ l * x + (x / s)^k, name = "shocked")
product <- baseline(cumhaz = ~ a * b * x, name = "product")
two_exponentials <- make_mixture("exp", "exp")

# Every family here is closed under a change of unit. Each verdict follows from the smaller family or the
# singularity that the comment names.
cases <- list(
  verdict_case("carbon_fibres", "weibull", "interior, interior"),
  verdict_case("lung", "llogis", "interior, interior", "aft"),
  # The exponential.
  verdict_case("bladder", "go", "boundary, end, a at_lower"),
  verdict_case("bearings", "lomax", "boundary, limit, shape rises, scale rises"),
  verdict_case("fans", makeham, "boundary, limit, b falls"),
  verdict_case("fans", makeham, "boundary, limit, b falls", "aft"),
  # The Gompertz.
  verdict_case("window_strength", makeham, "boundary, limit, l falls"),
  verdict_case("bearings", makeham, "boundary, limit, l falls"),
  verdict_case("window_strength", makeham, "boundary, limit, l falls", "aft"),
  verdict_case("bearings", makeham, "boundary, limit, l falls", "ph"),
  # The Weibull, with a shape that is free, 2 or 3.
  verdict_case("window_strength", shocked, "boundary, limit, l falls"),
  verdict_case("bearings", hjorth, "boundary, limit, theta falls"),
  verdict_case("groundbeef", hjorth, "boundary, limit, theta falls"),
  verdict_case("glass_fibres", cubic, "boundary, limit, a falls, b falls"),
  verdict_case("relief_times", cubic, "boundary, limit, a falls, b falls"),
  # The power distribution up to the greatest value.
  verdict_case("aarset", "expw", "boundary, limit, shape rises, alpha falls"),
  # Only a product matters, or the components coincide.
  verdict_case("bearings", product, "flat, ridge, a undetermined, b undetermined"),
  verdict_case("lung", two_exponentials, "flat, ridge, weight1 undetermined"),
  verdict_case("relief_times", two_exponentials, "flat, ridge, weight1 undetermined"),
  # A spike on the greatest value, to which the scale converges.
  verdict_case("aarset", "ollw", "unbounded, interior, shape rises, alpha falls"),
  verdict_case("relief_times", "ollw", "unbounded, spike, shape rises, alpha falls"),
  verdict_case("bearings", shocked, "unbounded, spike, k rises"),
  # Behind the spike is the exponential, a level ridge that meets a closed end.
  verdict_case("kevlar", "gomak", "unbounded, end, b falls")
)

on_kernel <- function(kernel, fun, ...) {
  in_fresh_r(fun, ..., env = c(ODDGOMPERTZ_KERNEL = kernel, ODDGOMPERTZ_PORTABLE = NA))
}

kernel_in_use <- function() asNamespace("oddgompertz")$rust_kernel_in_use()

test_that("each kernel that the machine can run can be chosen, and no other", {
  available <- rust_available_kernels()
  expect_identical(available, c("portable", "avx2", "avx512")[seq_along(available)])
  for (kernel in c("portable", "avx2", "avx512", "abacus")) {
    expected <- if (kernel %in% available) kernel else available[length(available)]
    expect_identical(on_kernel(kernel, kernel_in_use), expected)
  }
  expect_identical(in_fresh_r(kernel_in_use, env = c(ODDGOMPERTZ_PORTABLE = "1")), "portable")
})

for (kernel in rust_available_kernels()) {
  test_that(paste("a verdict survives a change of unit or of the last digits on the", kernel, "kernels"), {
    environment(verdicts_of) <- globalenv()
    all_verdicts <- function(cases, verdicts_of) lapply(cases, verdicts_of, c(1, 1000, 0.037, 1e-6), 1:3)
    found <- on_kernel(kernel, all_verdicts, cases, verdicts_of)
    for (i in seq_along(cases)) {
      expect_identical(unique(found[[i]]), cases[[i]]$verdict, info = cases[[i]]$name)
    }
  })
}
