# Median-rank regression, against lm() on ranks that are found one unit at a time.

johnson_ranks <- function(time, status) {
  failed <- status[order(time, -status)] == 1
  size <- length(time)
  step <- function(rank, at_risk) rank + (size + 1 - rank) / (1 + at_risk)
  ranks <- Reduce(step, rev(seq_len(size))[failed], 0, accumulate = TRUE)[-1L]
  data.frame(time = sort(time[status == 1]), median = qbeta(0.5, ranks, size + 1 - ranks))
}

test_that("it is the line through the median ranks on the family's paper", {
  withr::local_seed(1)
  for (size in c(5, 40, 3000)) {
    # Rounding ties failures to each other and to suspensions.
    time <- ceiling(rweibull(size, 1.5, 50))
    status <- replace(rbinom(size, 1, 0.6), c(which.min(time), which.max(time)), 1)
    points <- johnson_ranks(time, status)
    line <- function(formula) unname(coef(lm(formula, points)))
    fit_to <- function(distr) unname(coef(fitdist(lifetimes(time, status), distr, "mrr")))
    weibull <- line(log(time) ~ log(qexp(median)))
    expect_equal(fit_to("weibull"), c(1 / weibull[2L], exp(weibull[1L])), tolerance = 1e-7)
    expect_equal(fit_to("lnorm"), line(log(time) ~ qnorm(median)), tolerance = 1e-7)
    expect_equal(fit_to("norm"), line(time ~ qnorm(median)), tolerance = 1e-7)
    held <- fitdist(lifetimes(time, status), "weibull", "mrr", fix.arg = list(shape = 2))
    expect_equal(coef(held)[["scale"]], exp(line(log(time) - log(qexp(median)) / 2 ~ 1)), tolerance = 1e-7)
  }
})

test_that("counts are tied units, and any family has a least sum of squares", {
  time <- c(12, 30, 30, 45, 70, 95, 120)
  status <- c(1, 1, 0, 1, 1, 1, 0)
  count <- c(1, 3, 2, 4, 2, 1, 9)
  points <- johnson_ranks(rep(time, count), rep(status, count))
  fit <- fitdist(lifetimes(time, status, count = count), "gamma", "mrr")
  squares <- function(p) sum(log(points$time / qgamma(points$median, p[[1L]], p[[2L]]))^2)
  expect_equal(fit$optima$objective[1L], squares(coef(fit)))
  expect_lt(squares(coef(fit)), optim(coef(fit) * 1.1, squares)$value + 1e-10)
  ends <- withr::with_seed(1, confint(fit, replicates = 100))
  expect_true(all(ends[, 1L] < coef(fit) & coef(fit) < ends[, 2L]))
})

test_that("data that have no ranks are refused", {
  expect_refusal(fitdist(lifetimes(1:4, right = 2:5), "weibull", "mrr"), "only to an interval")
  expect_refusal(fitdist(lifetimes(2:5, entry = 1), "weibull", "mrr"), "late entry")
  expect_refusal(fitdist(lifetimes(1:4, c(1, 0, 0, 0)), "weibull", "mrr"), "two at different times")
  expect_refusal(suppressWarnings(fitdist(1:3, "weibull", "mrr", weights = c(1, 1.5, 1))), "not whole")
  expect_error(fitdist(0:3, "exp", "mrr"), "none on an end of the support")
})

test_that("probability paper has the median ranks that the line goes through", {
  time <- c(12, 30, 30, 45, 70, 95)
  status <- c(1, 1, 1, 0, 1, 0)
  withr::local_pdf(NULL)
  points <- plot(fitdist(lifetimes(time, status), "weibull", "mrr"), "probability")$probability$empirical
  expect_equal(unname(as.list(points[c("x", "y")])), unname(as.list(johnson_ranks(time, status))))
})
