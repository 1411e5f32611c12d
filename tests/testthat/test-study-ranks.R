# A study of three estimators of two parameters, with these columns in place of its own.
made_study <- function(...) {
  set.seed(1)
  study <- simulation_study("weibull", c(shape = 2, scale = 1), 20, 5, c("mle", "mps", "lse"))
  columns <- utils::modifyList(list(bias_mcse = 1e-3, mse_mcse = 1e-3), list(...))
  for (name in names(columns)) study[[name]] <- columns[[name]]
  attr(study, "about")$pairs <- NULL
  study
}

test_that("estimators are ranked by absolute bias and MSE, with ties averaged", {
  ranks <- summary(made_study(bias = c(0.3, 0.1, -0.4, -0.1, 0.2, 0.5), mse = c(1, 6, 2, 5, 3, 4)))
  expected <- data.frame(
    setting = 1L, n = 20L, method = c("mle", "mps", "lse"), bias_shape = c(2, 3, 1),
    bias_scale = c(1.5, 1.5, 3), mse_shape = c(1, 2, 3), mse_scale = c(3, 2, 1), sum = c(7.5, 8.5, 8),
    rank = c(1, 3, 2), close = "", no_optimum = 0, failed = 0
  )
  expect_equal(as.data.frame(ranks), expected)
  expect_words(printed(ranks), "mle mps lse |bias| shape 2 3 1", "sum 7.5 8.5 8 overall rank 1 3 2")
  expect_no_match(printed(ranks), "~|Caution|Over all")
  expect_words(printed(ranks[c("method", "sum")]), "method sum 1 mle 7.5")
})

test_that("each setting and size has its own ranks, and the print totals them", {
  set.seed(1)
  settings <- data.frame(shape = c(0.5, 2), scale = 1)
  study <- simulation_study("weibull", settings, c(15, 40), 50, c("mle", "mps", "ad"))
  expect_words(printed(study), "summary() ranks the estimators")
  ranks <- summary(study)
  within <- function(values) stats::ave(values, study$setting, study$n, study$parameter, FUN = rank)
  expect_equal(ranks$bias_shape, within(abs(study$bias))[study$parameter == "shape"])
  expect_equal(ranks$mse_scale, within(study$mse)[study$parameter == "scale"])
  expect_equal(ranks$sum, colSums(matrix(within(abs(study$bias)) + within(study$mse), 2L)))
  expect_equal(ranks$rank, stats::ave(ranks$sum, ranks$setting, ranks$n, FUN = rank))
  totals <- paste(rowSums(matrix(ranks$rank, 3L)), collapse = " ")
  expect_words(printed(ranks), "Setting 2, n = 40", paste("sum of overall ranks", totals))
  expect_equal(sort(summary(study[study$method != "ad" & study$n == 15, ])$mse_shape), c(1, 1, 2, 2))
  expect_refusal(summary(rbind(study, study)), "`object`.*more than once")
  expect_identical(summary(study[c("bias", "mse")]), summary(as.data.frame(study)[c("bias", "mse")]))
})

test_that("ranks within Monte Carlo error are marked, and overall ranks that they could change", {
  # The error of each difference is 0.0014.
  ranks <- summary(made_study(bias = c(1, 1, -1.002, 2, 3, 3), mse = rep(1:3, each = 2L) + 0))
  expect_identical(ranks$close, c("bias_shape", "bias_shape", ""))
  ranks <- summary(made_study(bias = c(1, 1, -1.002, 2, 3, 3), mse = c(1, 2, 2, 1, 3, 3)))
  expect_identical(ranks$close, c("bias_shape, rank", "bias_shape, rank", ""))
  expect_words(printed(ranks), "|bias| shape ~1 ~2 3", "overall rank ~1 ~2 3", "2 of the 3 overall ranks")
  ranks <- summary(made_study(bias = c(1, 1, -1.003, 2, 3, 3), mse = c(1, 2, 2, 1, 3, 3)))
  expect_identical(ranks$close, character(3L))
})

test_that("the error of a difference allows for the shared samples", {
  # The first two estimates differ by far less than either varies, and the third is the first.
  set.seed(1)
  study <- simulation_study("exp", c(rate = 1), 5000, 20, c("mle", "mps", "mme"))
  expect_lt(abs(diff(abs(study$bias[1:2]))), 2 * sqrt(sum(study$bias_mcse[1:2]^2)))
  ranks <- summary(study)
  expect_no_match(ranks$close, "bias")
  expect_identical(ranks$bias_rate[1L], ranks$bias_rate[3L])
  pairs <- attr(study, "about")$pairs
  expect_equal(pairs$bias[pairs$method == "mle" & pairs$other == "mme"], 1)
  attr(study, "about")$pairs <- NULL
  expect_match(summary(study)$close, "bias")
})

test_that("ranks say where replicates have no optimum or no estimate", {
  set.seed(1)
  study <- simulation_study("lomax", c(shape = 20, scale = 20), 20, 20, c("mle", "mps"))
  shares <- paste0(100 * study$no_optimum[c(1L, 3L)], "%", collapse = " ")
  expect_words(printed(summary(study)), paste("no optimum", shares), "where the search stopped")
  values <- c(1, 1, NA, NA, 2, 2)
  ranks <- summary(made_study(bias = values, mse = values, failed = as.double(is.na(values))))
  expect_identical(ranks$rank, c(1, NA, 2))
  expect_words(printed(ranks), "failed 0% 100% 0%")
  expect_words(printed(summary(study[study$method == "mle", ])), "There is one estimator")
})
