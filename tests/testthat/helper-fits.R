# A small sample with a rising hazard.
ten <- c(3.1, 4.7, 5.2, 6.8, 7.4, 8.9, 9.3, 11.6, 12.2, 15.5)

# A fit, without the warning that its estimate is no optimum.
quiet_fit <- function(...) {
  suppressWarnings(oddgompertz::fitdist(...), classes = "oddgompertz_diagnosis")
}

# The log-likelihood of a fit to complete or right-censored data, from the family's own functions.
loglik_by_hand <- function(fit, data) {
  at <- function(f, x, ...) sum(do.call(f, c(list(x, ...), coef(fit), fit$fix.arg)))
  if (!is.data.frame(data)) return(at(fit$family$d, data, log = TRUE))
  observed <- data$status == 1
  at(fit$family$d, data$time[observed], log = TRUE) +
    at(fit$family$p, data$time[!observed], lower.tail = FALSE, log.p = TRUE)
}

# The minimum of `objective` over positive parameters, by optim() alone.
minimise <- function(objective, start) {
  in_logs <- function(logs) objective(exp(logs))
  found <- stats::optim(log(start), in_logs, control = list(reltol = 1e-15, maxit = 5000))
  found <- stats::optim(found$par, in_logs, control = list(reltol = 1e-15, maxit = 5000))
  list(par = exp(found$par), value = found$value)
}

# Expects every element to be within a relative `tolerance`, however their sizes differ.
expect_each_near <- function(object, expected, tolerance) {
  testthat::expect_length(object, length(expected))
  testthat::expect_lt(max(abs(unname(object) / unname(expected) - 1)), tolerance)
}

# R's Weibull, given as a user would give a distribution of their own.
own_weibull <- function() {
  oddgompertz::baseline(
    stats::dweibull, stats::pweibull, stats::qweibull,
    start = list(shape = 1, scale = 1), lower = c(shape = 0, scale = 0)
  )
}

# Ten lifetimes, three of them censored and eight of them entering late.
late_ten <- data.frame(
  entry = c(0, 1, 0, 2, 4, 3.1, 6, 5, 9, 7), time = ten, status = c(1, 1, 0, 1, 1, 0, 1, 1, 0, 1)
)

# What `code` draws goes nowhere.
unseen <- function(code) withr::with_pdf(NULL, code)

# What printing shows, as one line.
printed <- function(x, ...) gsub(" +", " ", paste(utils::capture.output(print(x, ...)), collapse = " "))

# Expects two fits to differ at most in what they say about their data's name, unit and unused columns.
expect_same_fit <- function(object, expected) {
  fields <- setdiff(names(expected), c("label", "unit", "cautions", "caution_notes"))
  testthat::expect_identical(unclass(object)[fields], unclass(expected)[fields])
  testthat::expect_identical(class(object), class(expected))
}

# The types of prediction that every model has.
usual_types <- c(
  "survival", "cdf", "density", "hazard", "cumhaz", "quantile", "residual_life", "mean", "rmst", "tail_mean"
)
