# The textbook objectives, of the cdf at the sorted data.
textbook <- list(
  mps = function(u, i, n) -sum(log(diff(c(0, u, 1)))),
  lse = function(u, i, n) sum((u - i / (n + 1))^2),
  wlse = function(u, i, n) sum((n + 1)^2 * (n + 2) / (i * (n - i + 1)) * (u - i / (n + 1))^2),
  cvm = function(u, i, n) 1 / (12 * n) + sum((u - (2 * i - 1) / (2 * n))^2),
  ad = function(u, i, n) -n - sum((2 * i - 1) * (log(u) + log(1 - rev(u)))) / n,
  rtad = function(u, i, n) n / 2 - 2 * sum(u) - sum((2 * i - 1) * log(1 - rev(u))) / n
)

expect_textbook_minimum <- function(x, name, method, cdf, start) {
  expected <- minimise(function(p) textbook[[method]](cdf(sort(x), p), seq_along(x), length(x)), start)
  fit <- fitdist(x, name, method)
  testthat::expect_equal(unname(coef(fit)), expected$par, tolerance = 1e-5, label = method)
  testthat::expect_equal(fit$optima$objective[1L], expected$value, tolerance = 1e-9, label = method)
}

test_that("each estimator minimises its textbook objective", {
  weibull <- function(x, p) stats::pweibull(x, p[1], p[2])
  odd_exponential <- function(x, p) 1 / (1 + expm1(p[1] * x)^-p[2])
  x <- withr::with_seed(4, stats::rgamma(60, 3))
  for (method in names(textbook)) {
    expect_textbook_minimum(ten, "weibull", method, weibull, c(2, 9))
    expect_textbook_minimum(x, "olle", method, odd_exponential, c(0.3, 1))
    if (method != "mps") expect_textbook_minimum(aarset, "weibull", method, weibull, c(1, 40))
  }
})

test_that("the log-likelihood is that at the estimate, and only efficient estimators have standard errors", {
  for (method in names(estimator_titles)) {
    fit <- quiet_fit(carbon_fibres, "ollw", method)
    expect_identical(fit$estimator, method)
    expect_equal(fit$loglik, loglik_by_hand(fit, carbon_fibres), tolerance = 1e-12)
    expect_identical(unname(is.na(c(fit$sd, vcov(fit)))), rep(!method %in% c("mle", "mps", "mme"), 12L))
  }
})

test_that("spacings allow for ties as the density does", {
  x <- sort(carbon_fibres)
  expected <- minimise(function(p) {
    spacings <- diff(c(0, stats::pweibull(x, p[1], p[2]), 1))
    -sum(log(ifelse(c(duplicated(x), FALSE), stats::dweibull(c(x, 1), p[1], p[2]), spacings)))
  }, c(3, 3))
  expect_each_near(coef(fitdist(x, "weibull", "mps")), expected$par, 1e-4)
})

test_that("moments are matched", {
  variance <- mean(ten^2) - mean(ten)^2
  expect_each_near(coef(fitdist(ten, "gamma", "mme")), c(mean(ten)^2, mean(ten)) / variance, 1e-7)
  weibull_moments <- function(fit, order) coef(fit)[["scale"]]^order * gamma(1 + order / coef(fit)[["shape"]])
  fit <- fitdist(ten, "weibull", "mme", order = c(1, 3))
  expect_each_near(weibull_moments(fit, c(1, 3)), c(mean(ten), mean(ten^3)), 1e-7)
  expect_equal(coef(update(fit)), coef(fit))
  fit <- fitdist(ten, "weibull", "mme", order = 1:2, memp = function(x, order) c(8, 80)[order])
  expect_each_near(weibull_moments(fit, 1:2), c(8, 80), 1e-7)
  expect_refusal(fitdist(ten, "weibull", "mme", order = 1), "`order` must be 2 distinct")
  expect_refusal(fitdist(ten, "weibull", "mme", memp = function(x, order) x), "`memp\\(x, 1\\)` must be one")
})

test_that("fitdistrplus's spellings give the same fits", {
  expect_identical(fitdist(ten, "go", "mse", phidiv = "KL"), fitdist(ten, "go", "mps"))
  expect_identical(fitdist(ten, "go", "mge"), fitdist(ten, "go", "CvM"))
  for (method in names(fitdistrplus_distances)) {
    fit <- fitdist(ten, "go", "mge", gof = fitdistrplus_distances[[method]])
    expect_identical(fit, fitdist(ten, "go", method))
    expect_identical(c(fit$method, fit$dots$gof), c("mge", fitdistrplus_distances[[method]]))
  }
  idle <- fitdist(
    ten, dgo, optim.method = "BFGS", control = list(maxit = 3), silent = FALSE, keepdata = TRUE,
    discrete = FALSE
  )
  expect_identical(idle, fitdist(ten, "GO"))
})

test_that("what an estimator cannot serve is refused in words", {
  for (method in setdiff(names(estimator_titles), c("mle", "mrr"))) {
    expect_refusal(fitdist(voltage, "go", method), "needs complete data, but `data` has censored cases")
  }
  expect_refusal(fitdist(data.frame(entry = 1, time = ten, status = 1), "go", "ad"), "late entry")
  expect_refusal(fitdist(ten, "go", "best"), "`method` must be one of")
  expect_refusal(fitdist(ten, "go", "mge", gof = "none"), "`gof` must be one of")
  expect_refusal(fitdist(ten, "go", gof = "AD"), "`gof` does not go with")
  expect_refusal(fitdist(ten, "go", wieghts = ten), "Unknown argument `wieghts`. Did you mean \"weights\"")
})

test_that("moments are matched though the tail through the quartiles has none", {
  p <- coef(fitdist(aarset, "llogis", "mme"))
  angles <- 1:2 * pi / p[["shape"]]
  expect_each_near(p[["scale"]]^(1:2) * angles / sin(angles), c(mean(aarset), mean(aarset^2)), 1e-7)
})
