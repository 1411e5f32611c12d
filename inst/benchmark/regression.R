# Regression against survreg: time, growth with the rows, memory, many columns and threads. And
# standardising, against the fit.

# Weibull lifetimes with normal covariates, about 30% of them censored.
regression_data <- function(n, columns = 10L) {
  x <- matrix(rnorm(n * columns), n)
  effects <- seq(-0.3, 0.3, length.out = columns) * sqrt(10 / columns)
  life <- rweibull(n, 1.5, exp(drop(x %*% effects)))
  end <- rexp(n, 0.36)
  data.frame(time = pmin(life, end), status = as.integer(life <= end), x)
}

all_covariates <- survival::Surv(time, status) ~ .

regression_times <- function(n, columns = 10L) {
  data <- regression_data(n, columns)
  times <- race(
    function() oddreg(all_covariates, data, "weibull"), function() oddreg(all_covariates, data, "ollgo"),
    function() survival::survreg(all_covariates, data), rounds = 5L
  )
  size <- paste0(", n = ", format_size(n), ", ", columns, " covariates")
  rbind(
    versus(paste0("Weibull", size), "`survreg`", times[c(1L, 3L)]),
    versus(paste0("`ollgo`, global search", size), "`survreg`'s Weibull", times[2:3])
  )
}

regression_threads <- function(n = 1e5) {
  data <- regression_data(n)
  fit <- function() coef(oddreg(all_covariates, data, "ollgo"))
  on <- lapply(2:1, function(threads) function() with_threads(threads, fit()))
  stopifnot(identical(on[[1L]](), on[[2L]]()))
  times <- race(on[[1L]], on[[2L]], function() model.matrix(all_covariates, data), rounds = 15L)
  rbind(
    versus(paste0("`ollgo` on two threads, n = ", format_size(n)), "one thread", times[1:2]),
    versus("the same on one thread", "its `model.matrix` alone", times[2:3])
  )
}

# The difference in restricted means between two values of a covariate, against the fit that it comes from.
standardised_times <- function(distr, on = NULL, n = 1e4) {
  data <- regression_data(n)
  refit <- function() oddreg(all_covariates, data, distr, on = on)
  fit <- refit()
  times <- race(
    function() standardise(fit, at = 2, type = "rmst"),
    function() standardise(fit, list(X1 = 0:1), 2, "rmst", "difference"), refit, rounds = 9L
  )
  model <- paste0("`", distr, "`", if (!is.null(on)) paste0(" with a covariate on `", names(on), "` too"))
  rbind(
    versus(paste0("restricted mean, ", model), "the fit", times[c(1L, 3L)]),
    versus("difference of two", "the fit", times[2:3])
  )
}

# Only the largest has its memory measured: a smaller fit reuses what R has freed, and seems to take none.
regression_growth <- function(n, is_largest) {
  data <- regression_data(n)
  fit <- function() oddreg(all_covariates, data, "ollgo")
  memory <- if (is_largest) signif(peak_memory(fit) / (8 * 10 * n), 2L) else ""
  data.frame(
    n = format_size(n), `time for each row` = format_time(race(fit, rounds = 3L) / n),
    `peak memory, in model matrices` = memory, check.names = FALSE
  )
}

bench_regression <- function() {
  show_table("Regression", rbind(
    regression_times(1e3), regression_times(1e5), regression_times(5e3, 200L), regression_threads()
  ))
  show_table("Standardising 10,000 rows, with Wald's interval", rbind(
    standardised_times("weibull"), standardised_times("ollgo"), standardised_times("gengamma"),
    standardised_times("weibull", list(shape = ~ X2))
  ))
  show_table("Growth of an `ollgo` regression", rbind(
    regression_growth(1e5, FALSE), regression_growth(1e6, TRUE)
  ))
}
