test_that("draws follow the cdf in every family", {
  withr::local_seed(1)
  for_each_family(function(call, parameters, name) {
    # One false alarm in 200 seeds, over the whole catalogue.
    expect_gt(ks.test(call("p", call("r", 2000)), "punif")$p.value, 1e-4, label = name)
  })
})

test_that("draws are the quantiles of R's uniforms, for any generator and thread count", {
  for (kind in c("Mersenne-Twister", "L'Ecuyer-CMRG")) {
    seeded <- function(code) withr::with_seed(7, code, .rng_kind = kind)
    wanted <- seeded(qollgo(runif(40001), 1, c(2, 3), 0.5))
    for (threads in 1:2) {
      withr::local_options(oddgompertz.threads = threads)
      expect_identical(seeded(rollgo(40001, 1, c(2, 3), 0.5)), wanted)
    }
    expect_identical(seeded(c(rollgo(2, 1, c(2, 3), 0.5), rollgo(3, 1, c(2, 3), 0.5))), wanted[1:5])
  }
})

test_that("n and the parameters are read as rweibull reads them", {
  expect_length(rgo(c(5, 5, 5), 1, 1), 3L)
  expect_length(rgo(letters, 1, 1), 26L)
  expect_length(rgo(2.9, 1, 1), 2L)
  expect_length(rgo(TRUE, 1, 1), 1L)
  expect_vector(rgo(2, c(a = 1, b = 2, c = 3), matrix(1:2)), double(), 2L)
  expect_warning(expect_identical(rgo(2, numeric(), 1), c(NA_real_, NA_real_)), "NAs produced")
  expect_warning(expect_identical(is.na(rgo(2, c(1, NA), 1)), c(FALSE, TRUE)), "NAs produced")
})

test_that("long draws leave R's generator where runif() would, and a saved seed as it was", {
  withr::local_seed(3)
  for (n in c(623, 624, 625, 1249, 2^20 + 700)) {
    saved <- .Random.seed
    copy <- saved + 0L
    ours <- list(rgo(n, 1, 1), .Random.seed, rnorm(2))
    expect_identical(saved, copy)
    assign(".Random.seed", saved, globalenv())
    expect_identical(ours, list(qgo(runif(n), 1, 1), .Random.seed, rnorm(2)))
  }
  # A word of 0 comes once in four billion draws, and R moves it off the end of (0, 1).
  rigged <- replace(.Random.seed, c(2L, 12L), c(1L, 0L))
  assign(".Random.seed", rigged, globalenv())
  wanted <- qgo(runif(700), 1, 1)
  assign(".Random.seed", rigged, globalenv())
  expect_identical(rgo(700, 1, 1), wanted)
  expect_lt(min(wanted), 2e-10)
})

test_that("draws do not repeat when a C caller holds the generator's state", {
  withr::local_seed(1)
  inside <- NULL
  objective <- function(p) {
    inside <<- c(inside, rgo(1000, 1, 1))
    p^2
  }
  stats::optim(1, objective, method = "SANN", control = list(maxit = 2))
  expect_false(any(rgo(1000, 1, 1) %in% inside))
})
