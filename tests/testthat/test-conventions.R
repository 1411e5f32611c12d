evaluators <- c("d", "p", "q", "h", "H")

warnings_of <- function(code) {
  found <- character()
  withCallingHandlers(code, warning = function(w) {
    found <<- c(found, conditionMessage(w))
    invokeRestart("muffleWarning")
  })
  found
}

test_that("every named family exports seven functions with real arguments", {
  expect_length(family_names(exported = TRUE), 39L)
  for (name in family_names(exported = TRUE)) {
    parameters <- find_family(name)$parameters
    tails <- c(parameters, "lower.tail", "log.p")
    at_points <- c("x", parameters, "log")
    wanted <- list(
      d = at_points, p = c("q", tails), q = c("p", tails), r = c("n", parameters),
      h = at_points, H = at_points, m = c("order", parameters)
    )
    found <- lapply(names(wanted), function(letter) names(formals(family_function(letter, name))))
    expect_identical(found, unname(wanted), info = name)
  }
})

test_that("zero length gives zero length", {
  for_each_family(function(call, parameters, name) {
    empty <- stats::setNames(list(numeric()), names(parameters)[1L])
    results <- c(
      lapply(evaluators, call, numeric()), list(call("r", 0), call("r", numeric())),
      lapply(evaluators, function(letter) do.call(call, c(list(letter, 0.5), empty)))
    )
    expect_identical(unique(results), list(numeric()), info = name)
  })
})

test_that("NA stays NA and NaN stays NaN, without a warning", {
  for_each_family(function(call, parameters, name) {
    holes <- stats::setNames(list(c(NA, NaN, NA, NA)), names(parameters)[length(parameters)])
    expect_silent(results <- sapply(evaluators, function(letter) {
      with_holes <- do.call(call, c(list(letter, c(0.5, 0.5, -Inf, NaN)), holes))
      c(call(letter, c(NA, NaN)), call(letter, NA), with_holes)
    }))
    expect_true(all(is.na(results)), info = name)
    expect_true(all(is.nan(results) == c(FALSE, TRUE, FALSE, FALSE, TRUE, FALSE, FALSE)), info = name)
  })
})

test_that("a parameter out of range gives NaN there alone, with one warning", {
  for_each_family(function(call, parameters, name) {
    lower <- find_family(name)$lower
    for (parameter in names(parameters)) {
      values <- stats::setNames(list(c(lower[[parameter]] - 1, parameters[[parameter]], Inf)), parameter)
      results <- list()
      warned <- warnings_of(for (letter in c(evaluators, "r")) {
        results[[letter]] <- is.nan(do.call(call, c(list(letter, rep(0.5, 3)), values)))
      })
      expect_identical(
        list(unique(results), warned),
        list(list(c(TRUE, FALSE, TRUE)), c(rep("NaNs produced", 5), "NAs produced")),
        info = paste(name, parameter)
      )
    }
  })
})

test_that("the ends of the support and points beyond them give the limit", {
  for_each_family(function(call, parameters, name) {
    support <- find_family(name)$support
    if (!is.null(parameters$shift)) support[1L] <- parameters$shift
    below <- c(-Inf, support[1L] - 1)
    found <- list(
      call("d", c(below, Inf)), call("p", c(below, support)),
      call("p", support, lower.tail = FALSE, log.p = TRUE),
      call("h", below), call("H", c(below, support)), call("q", 0:1),
      call("q", c(0, -Inf), lower.tail = FALSE, log.p = TRUE),
      anyNA(c(call("d", support), call("h", support)))
    )
    wanted <- list(c(0, 0, 0), c(0, 0, 0, 1), c(0, -Inf), c(0, 0), c(0, 0, 0, Inf), support, support, FALSE)
    expect_identical(found, wanted, info = name)
    expect_warning(impossible <- call("q", c(-0.1, 0.5, 1.1)), "NaNs produced")
    expect_identical(is.nan(impossible), c(TRUE, FALSE, TRUE))
  })
})

test_that("the plain and the log scale agree", {
  for_each_family(function(call, parameters, name) {
    p <- c(0.01, 0.4, 0.95)
    x <- call("q", p)
    found <- c(
      call("p", x), call("p", x, lower.tail = FALSE), call("q", 1 - p, lower.tail = FALSE), call("d", x),
      call("h", x), call("H", x, log = TRUE)
    )
    density <- exp(call("d", x, log = TRUE))
    wanted <- c(p, 1 - p, x, density, density / (1 - p), log(-log1p(-p)))
    expect_lt(max(abs(found / wanted - 1)), 1e-10, label = name)
  })
})

test_that("arguments recycle and keep attributes as dweibull's do", {
  cases <- list(
    list(1:7, c(1, 2), c(3, 4, 5)), list(c(a = 1, b = 2), 2, 3), list(1, c(a = 1, b = 2), c(c = 3, d = 4)),
    list(matrix(1:6, 2, dimnames = list(c("a", "b"), NULL)), 1:2, TRUE), list(c(a = 1), 1:3, 2),
    list(c(TRUE, FALSE, NA), 2L, matrix(1:3)), list(ts(1:4), c(2L, NA), 1),
    list(seq_len(40001), c(0.5, 1, 2), 1e4 * 1:7)
  )
  for (case in cases) {
    expect_equal(do.call(dexpw, c(case, alpha = 1)), do.call(dweibull, case), tolerance = 1e-13)
    expect_equal(do.call(pexpw, c(case, alpha = 1)), do.call(pweibull, case), tolerance = 1e-13)
  }
  expect_identical(dgo(matrix(0, 0, 3), 1, 1), matrix(0, 0, 3))
})

test_that("a wrong argument is refused by name", {
  expect_refusal(dollgo("1", 1, 1, 1), "`x` must be numeric")
  expect_refusal(pollgo(factor(1), 1, 1, 1), "`q` must be numeric")
  expect_refusal(qollgo(0.5, 1, list(1), 1), "`b` must be numeric")
  expect_refusal(hollgo(1, 1, 1, NULL), "`alpha` must be numeric")
  expect_refusal(rollgo(1, 1i, 1, 1), "`a` must be numeric")
  expect_refusal(dollgo(1, 1, 1, 1, log = NA), "`log` must be TRUE or FALSE")
  expect_refusal(pollgo(1, 1, 1, 1, lower.tail = "no"), "`lower.tail` must be TRUE or FALSE")
  expect_refusal(qollgo(1, 1, 1, 1, log.p = logical()), "`log.p` must be TRUE or FALSE")
  for (n in list(-1, NA, Inf, "3", NULL)) expect_refusal(rollgo(n, 1, 1, 1), "`n` must be")
})

test_that("a request too large for memory is an error", {
  expect_refusal(rollgo(1e15, 1, 1, 1), "memory")
  expect_refusal(dollgo(1:1e15, 1, 1, 1), "memory")
})

test_that("no result depends on the threads, or on a value's place", {
  n <- 40003L
  p <- withr::with_seed(1, runif(n))
  shapes <- c(0.3, 1, 4)
  run <- function(threads, order = seq_len(n)) {
    withr::local_options(oddgompertz.threads = threads)
    alpha <- rep_len(shapes, n)[order]
    at <- p[order]
    cbind(
      dollgo(at, 1, 2, 0.5), qollgo(at, 1, 2, alpha), pbetago(at, 1, 2, alpha, 3), qbetago(at, 1, 2, 0.5, 3),
      qwgo(at, 1, 2), htlgolln(at, alpha, 2, 3, 0, 1), qgomak(at, 1, 2, alpha)
    )
  }
  one <- run(1)
  expect_identical(run(2), one)
  expect_identical(run(1, n:1), one[n:1, ])
  expect_identical(run(1, 777L), one[777L, , drop = FALSE])
})

test_that("a time limit stops a long computation and leaves the package usable", {
  p <- rep(0.3, 5e6)
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 0.1, transient = TRUE)
    for (i in 1:1000) qmcn(p, 0, 1, c(2, 3), 0.5, 2)
  }, "time limit")
  setTimeLimit()
  expect_equal(pgo(1, 0, 1), pexp(1))
})

test_that("the bindings survive a garbage collection at every allocation", {
  skip_on_cran()
  composed <- make_family("oll", "gamma")
  run <- function() {
    set.seed(1)
    list(
      dollgo(c(a = 1L, b = 2L), 1, 1, 1:2), rollgo(2, 1, 1, 1), composed$q(0.5, 1, 2, 3),
      rust_describe_family("go"), tryCatch(dgo("1", 1, 1), error = conditionMessage)
    )
  }
  calm <- run()
  gctorture(TRUE)
  tortured <- tryCatch(run(), finally = gctorture(FALSE))
  expect_identical(tortured, calm)
})

test_that("attaching masks nothing in base R or the recommended packages", {
  standard <- utils::installed.packages(priority = c("base", "recommended"))
  exports <- unlist(lapply(seq_len(nrow(standard)), function(i) {
    file <- file.path(standard[i, "LibPath"], standard[i, "Package"], "Meta", "nsInfo.rds")
    if (file.exists(file)) readRDS(file)$exports
  }))
  expect_true(all(c("dweibull", "fitdistr", "Surv") %in% exports) || !"MASS" %in% rownames(standard))
  expect_identical(intersect(getNamespaceExports("oddgompertz"), c(exports, ls(baseenv()))), character())
})
