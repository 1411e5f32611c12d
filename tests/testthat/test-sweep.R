# Set ODDGOMPERTZ_LONG_TESTS=true for the whole sweep, and to run every binding under gctorture().

test_that("the sweep has a call of every export and S3 method", {
  called <- vapply(c(sweep_calls, family_calls()), function(call) as.character(call[[1L]]), "")
  exports <- getNamespaceExports("oddgompertz")
  table <- getNamespaceInfo("oddgompertz", "S3methods")
  # Users cannot call the methods of the package's internal generics.
  internal <- unlist(table[, 1L]) %in% setdiff(ls(asNamespace("oddgompertz")), exports)
  wanted <- c(exports, unlist(table[!internal, 3L]))
  expect_identical(setdiff(wanted, c(called, unswept_methods)), character())
  expect_identical(setdiff(called, wanted), character())
})

test_that("the sweep tells a refusal from a fault", {
  expect_null(find_fault("abort", list("No."), must_work = FALSE))
  expect_identical(find_fault("abort", list("No."), must_work = TRUE), "No.")
  expect_identical(find_fault("stop", list("Plain."), must_work = FALSE), "Plain.")
  panic <- structure(list(bug = "overflow"), class = "oddgompertz_failure")
  expect_match(find_fault("raise_failure", list(panic), must_work = FALSE), "Internal error")
})

test_that("every argument that takes whole numbers decodes a 64-bit integer, or refuses it by name", {
  skip_on_cran()
  for (package in c("fitdistrplus", "ggplot2", "loo", "posterior", "sandwich")) skip_if_not_installed(package)
  objects <- withr::with_seed(1, sweep_objects())
  misread <- unseen(unlist(lapply(sweep_calls, misread_arguments, objects, stored_integer64)))
  expect_identical(as.character(misread), character())
})

test_that("any argument to any function gives a result or an oddgompertz_error", {
  skip_on_cran()
  for (package in c("fitdistrplus", "ggplot2", "loo", "posterior")) skip_if_not_installed(package)
  long <- wants_long_tests()
  trace <- withr::local_tempfile(lines = "the sweep's own objects")
  sweep <- function(helpers, ...) {
    library(oddgompertz)
    options(oddgompertz.threads = 1L)
    for (file in helpers) source(file)
    run_sweep(...)
  }
  faults <- tryCatch(
    in_fresh_r(
      sweep, normalizePath(test_path(c("helper-sweep.R", "helper-sweep-inputs.R"))),
      share = if (long) 1 else 0.08, pairs = if (long) 100L else 5L, extremes = if (long) 300L else 10L,
      trace = trace, env = c(R_MAX_VSIZE = "1Gb"), seconds = if (long) 3600 else 600
    ),
    error = function(e) paste0("A crash or a hang in ", readLines(trace), ": ", conditionMessage(e))
  )
  expect_identical(faults, character())
})

# Whether `run` gives the same result, or the same error, with a collection at every allocation.
agrees_under_torture <- function(run) {
  outcome <- function() suppressWarnings(tryCatch(run(), error = conditionMessage))
  calm <- outcome()
  gctorture(TRUE)
  on.exit(gctorture(FALSE))
  tortured <- outcome()
  gctorture(FALSE)
  identical(tortured, calm)
}
environment(agrees_under_torture) <- globalenv()

test_that("the routines that handle R's memory themselves protect what they allocate", {
  disagreements <- function(agrees) {
    library(oddgompertz)
    d <- distribution("weibull", shape = 2, scale = 3)
    hours <- as.difftime(1:2, units = "hours")
    runs <- list(
      recycled = function() pollgo(c(a = 1, b = NA, c = 3), 1:3, 1, c(2, -1)),
      drawn = function() c(set.seed(1), rollgo(I(3), 1, 1:2, 2)), refused = function() dgo("a", 1, 1),
      decoded = function() pgo(hours, 1, 1), summary = function() summary(d)
    )
    names(Filter(Negate(agrees), runs))
  }
  expect_identical(in_fresh_r(disagreements, agrees_under_torture, env = c(R_ENABLE_JIT = "0")), character())
})

test_that("calls back to a user's functions protect what they allocate", {
  skip_if_not(wants_long_tests(), "ODDGOMPERTZ_LONG_TESTS is not set")
  disagreements <- function(agrees) {
    library(oddgompertz)
    own <- make_family("oll", baseline(stats::dexp, stats::pexp, start = list(rate = 1), lower = 0))
    failing <- own$base
    failing$p <- function(...) stop("no")
    c(agrees(function() own$d(1:2, 1, 2)), agrees(function() make_family("oll", failing)$d(1, 1, 2)))
  }
  expect_true(all(in_fresh_r(disagreements, agrees_under_torture, env = c(R_ENABLE_JIT = "0"))))
})

test_that("the other bindings protect what they allocate", {
  skip_if_not(wants_long_tests(), "ODDGOMPERTZ_LONG_TESTS is not set")
  # Each call to Rust is repeated with a collection at every allocation. The R code around it is spared.
  disagreements <- function(agrees) {
    library(oddgompertz)
    package <- asNamespace("oddgompertz")
    waiting <- routines <- ls(package, pattern = "^rust_")
    wrong <- character()
    for (name in routines) local({
      own <- name
      routine <- package[[own]]
      utils::assignInNamespace(own, ns = package, function(...) {
        arguments <- list(...)
        if (own %in% waiting) {
          waiting <<- setdiff(waiting, own)
          if (!agrees(function() do.call(routine, arguments))) wrong <<- c(wrong, own)
        }
        do.call(routine, arguments)
      })
    })
    package$rust_claim_cores()
    package$rust_available_kernels()
    package$rust_kernel_in_use()
    package$rust_row_help()
    package$rust_part_table()
    fit <- fitdist(voltage, "weibull")
    d <- distribution(fit)
    list(
      goodness_of_fit(fit, 2), profile(fit, "shape", points = 2), predict(fit, 100), as_flexsurv("go"),
      predict(fit, 100, method = "profile"), plot(fit, "pp"), start_values("go")(c(0, 0.1, 0.2, 3, 28)),
      mean(d), median(d), density(d, 1), modes(d), hazard_shape(d), fisher_information(d), mgo(1, 1, 1),
      stress_strength(d, d), stochastic_order(d, d), confint(fit, "shape"), generator(~ G^a),
      compare_fits(voltage, c("exp", "go")), make_family("oll", "exp"),
      oddreg(time ~ status, voltage, "exp", robust = TRUE), predict(fit, 100, draws = 2),
      residuals(oddreg(time ~ status, voltage, "exp")), distribution(baseline(cumhaz = ~ a * x), a = 1),
      simulate(fitdist(lifetimes(1:2, removed = 0:1), "exp")), confint(fitdist(1:3, "weibull")),
      predict(compare_fits(voltage, c("exp", "go")), 0.999, "quantile"),
      loo::loo(posterior_fit(fit, draws = 400)), simulation_study("exp", c(rate = 1), 5, 1, "bayes"),
      fitdist(1:3, "exp", background = population_rates(data.frame(age = 0, rate = 0.1), 1))
    )
    list(wrong = wrong, untried = waiting)
  }
  found <- withr::with_tempdir(in_fresh_r(disagreements, agrees_under_torture, env = c(R_ENABLE_JIT = "0")))
  expect_identical(found, list(wrong = character(), untried = character()))
})
