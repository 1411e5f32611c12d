#' Residuals, quantiles and draws from a fit
#'
#' `residuals()` puts each case on a scale where the fitted distribution is a standard one. `quantile()` gives
#' fitted quantiles in the form that fitdistrplus uses; see [predict.oddfit()] for quantiles with intervals.
#' `mean()`, `median()` and `density()` are those of the fitted [distribution()]. `simulate()` draws new
#' samples from the fit.
#'
#' @section Residuals:
#' There is one for each row of the data, whatever its weight. With late entry or a cutoff, all are given that
#' the case is in the data.
#'
#' * `"quantile"`: the normal score of the fitted cdf, so standard normal if the family is right. A censored
#'   case gets the score of the median of the values that it could have.
#' * `"coxsnell"`: the cumulative hazard, so standard exponential. That of a right-censored case is censored
#'   too. A left- or interval-censored case gets its expected value.
#' * `"martingale"`: the failures seen less those expected, which is 1 or 0 less the Cox-Snell residual.
#' * `"deviance"`: the martingale residual \eqn{m} made more symmetric. With \eqn{d} failures it is
#'   \eqn{\pm\sqrt{-2(m + d \log(1 - m/d))}}, of the sign of \eqn{m}.
#'
#' In a life table with exposures, they are the normal score of each band's deaths under the Poisson (at the
#' middle of its step), the deaths expected, the deaths seen less those, and the Poisson's deviance residual.
#'
#' @param object,x A fit.
#' @param type The kind of residual: see below.
#' @param probs Probabilities.
#' @param at Points.
#' @param na.rm Not used.
#' @param nsim The number of samples.
#' @param seed A seed for these draws alone, or `NULL` to go on with R's random numbers.
#' @param given The age that a unit has survived to. Times are still counted from 0. If no case was seen from
#'   age 0, an answer that starts before the first entry comes with a message.
#' @param ... For `density()`, `log = TRUE` gives its log. For `quantile()`, `lower.tail`. Otherwise not used.
#' @return `residuals()`: a numeric vector.
#'
#'   `quantile()`: a list of `quantiles`, a data frame with one row and a column for each probability, and
#'   `probs`.
#'
#'   `simulate()`: a data frame with a column for each sample and a row for each case that the weights count.
#'   The values are whole lifetimes, none censored, and each is drawn between its case's entry and
#'   cutoff. For a life table with exposures they are the deaths in each band. The attribute `seed` is as in
#'   [stats::simulate()]. [bootstrap_fit()] also repeats the censoring.
#'
#'   With the `removed` of [lifetimes()], the test is run again by its plan. There is a row for each failure,
#'   and each column is a result of `lifetimes()` with that plan, ready to be fitted.
#' @examples
#' fit <- fitdist(carbon_fibres, "wgo")
#' qqnorm(residuals(fit))
#' quantile(fit, c(0.1, 0.5))
#' head(simulate(fit, 3, seed = 1))
#' @importFrom stats residuals
#' @export
residuals.oddfit <- function(object, type = c("quantile", "coxsnell", "martingale", "deviance"), ...) {
  warn_unused(...)
  fit <- check_fit(object, "object")
  model_residuals(fit, distribution_of(fit, "object"), type)
}

# Those of a fit or a regression whose rows have the distributions `d`. A start of a name means one of the
# `residual_types` if it can.
model_residuals <- function(fit, d, type) {
  is_influence <- is_string(type) && is.na(pmatch(printable(type), residual_types))
  type <- check_choice(type, c(residual_types, if (is_influence) influence_types), "type")
  if (is_influence) return(case_influence(fit, type))
  stats::setNames(case_residuals(d, fit_cases(fit), type), rownames(fit[["frame"]]))
}

residual_types <- c("quantile", "coxsnell", "martingale", "deviance")

# Here and in draw_lifetimes(), each of the parameters of `d` may have a value for each row.
case_residuals <- function(d, cases, type) {
  type <- check_choice(type, residual_types)
  if (!is_person_time(cases)) {
    hazards <- case_hazards(d, cases)
    gap <- hazards$gap
    if (type == "quantile") {
      return(stats::qnorm(log1p(expm1(-gap) / 2) - hazards$survived, lower.tail = FALSE, log.p = TRUE))
    }
    seen <- as.double(cases$right < Inf)
    # The mean of a standard exponential, given that it is below `gap`.
    expected <- hazards$survived + ifelse(gap == 0 | !seen, 0, ifelse(gap == Inf, 1, 1 - gap / expm1(gap)))
  } else {
    seen <- cases$weights
    expected <- expected_deaths(d, cases)
    if (type == "quantile") return(replace(poisson_scores(seen, expected), cases$exposure == 0, NA))
  }
  switch(type,
    coxsnell = expected,
    martingale = seen - expected,
    deviance = sign(seen - expected) * sqrt(poisson_deviance(seen, expected))
  )
}

poisson_deviance <- function(seen, expected) {
  pmax(2 * (ifelse(seen > 0, seen * log(seen / expected), 0) - (seen - expected)), 0)
}

# The Poisson's tails are gamma tails, which also serve counts that are not whole. The smaller one is used.
poisson_scores <- function(seen, expected) {
  beyond <- function(count, lower) stats::pgamma(expected, count, lower.tail = !lower)
  tail <- function(lower) (beyond(seen, lower) + beyond(seen + 1, lower)) / 2
  ifelse(seen < expected, stats::qnorm(tail(TRUE)), -stats::qnorm(tail(FALSE)))
}

#' @rdname residuals.oddfit
#' @export
mean.oddfit <- function(x, ..., given = NULL) {
  fit <- check_fit(x, "x")
  summarise_model(fit, "mean", NULL, ..., given = starting_age(fit, given))
}

#' @rdname residuals.oddfit
#' @export
median.oddfit <- function(x, na.rm = FALSE, ..., given = NULL) {
  fit <- check_fit(x, "x")
  summarise_model(fit, "median", NULL, ..., given = starting_age(fit, given))
}

#' @rdname residuals.oddfit
#' @export
density.oddfit <- function(x, at, ..., given = NULL) {
  fit <- check_fit(x, "x")
  summarise_model(
    fit, "density", NULL, check_within(at, unit = fit$unit), ..., given = starting_age(fit, given)
  )
}

#' @rdname residuals.oddfit
#' @export
quantile.oddfit <- function(x, probs = seq(0.1, 0.9, by = 0.1), ..., given = NULL) {
  fit <- check_fit(x, "x")
  probs <- check_within(probs, 0, 1)
  labels <- list("estimate", sprintf("p=%s", as.character(probs)))
  values <- summarise_model(fit, "quantile", NULL, probs, ..., given = starting_age(fit, given))
  quantiles <- as.data.frame(matrix(values, 1L, dimnames = labels))
  structure(list(quantiles = quantiles, probs = probs), class = paste0("quantile.", class(x)))
}

#' @export
print.quantile.oddfit <- function(x, ...) {
  warn_unused(..., harmless = table_print_arguments)
  if (!has_parts(x, "quantiles", is.data.frame)) refuse(x, "x", "a whole result of quantile()")
  cat("Quantiles of the fitted distribution\n")
  print(x$quantiles, ...)
  invisible(x)
}

#' @rdname residuals.oddfit
#' @export
simulate.oddfit <- function(object, nsim = 1, seed = NULL, ...) {
  warn_unused(...)
  fit <- check_fit(object, "object")
  refuse_background_draws(fit, "predict() gives the survival from all causes.")
  if (has_plan(fit)) return(draw_tests(fit, nsim, seed))
  draw_lifetimes(as_distribution(fit), fit_cases(fit), nsim, seed)
}

draw_lifetimes <- function(d, cases, nsim, seed) {
  size <- round(sum(row_counts(cases)))
  simulations(size, nsim, seed, function(nsim) as.data.frame(matrix(draw_cases(d, cases, size, nsim), size)))
}

# The failures of a fit's tests, run again by their plans.
draw_tests <- function(fit, nsim, seed) {
  problem <- fit_problem(fit)
  removed <- problem$cases$removed[failure_rows(problem$cases)]
  simulations(length(removed), nsim, seed, function(nsim) {
    times <- rust_planned_failures(new_job(problem, "parametric", fit_parameters(fit), "local"), nsim)
    if (any(times == Inf)) {
      warn("In some samples too few units ever fail to finish the plan. The failures that never come are NA.")
    }
    samples <- split(replace(times, times == Inf, NA), rep(seq_len(nsim), each = length(removed)))
    as_frame(lapply(samples, function(x) {
      new_lifetimes(list(left = x, right = x, removed = removed), fit$label, fit$unit)
    }))
  })
}

# The result of simulate(), where `draw(nsim)` gives a data frame of `size` rows.
simulations <- function(size, nsim, seed, draw) {
  nsim <- check_count(nsim, 1L)
  total <- as.double(size) * nsim
  if (size < 1 || total > most_cases) {
    abort(
      "`nsim` times the number of cases must be from 1 to ", format(most_cases), ", not ", format(total), "."
    )
  }
  state <- seed_state(seed)
  structure(with_seed(seed, draw(nsim)), names = paste0("sim_", seq_len(nsim)), seed = state)
}

# The attribute `seed` of simulate()'s result, with which its draws can be repeated. Call it before drawing.
seed_state <- function(seed) {
  if (!is.null(seed)) {
    check_count(seed, -.Machine$integer.max)
    return(structure(seed, kind = as.list(RNGkind())))
  }
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) stats::runif(1L)
  get(".Random.seed", globalenv())
}

draw_cases <- function(d, cases, size, nsim) {
  if (is_person_time(cases)) return(stats::rpois(size * nsim, expected_deaths(d, cases)))
  window <- window_hazards(d, cases)
  if (!is.null(cases$weights)) {
    # Rounding the running total keeps the sum of fractional weights.
    counts <- diff(c(0, round(cumsum(cases$weights))))
    by_case <- function(values) if (length(values) == 1L) values else rep_len(rep(values, counts), size)
    window <- lapply(window, by_case)
    d$parameters <- lapply(d$parameters, by_case)
  }
  log_survival <- log1p(stats::runif(size * nsim) * expm1(window$entered - window$cut)) - window$entered
  evaluate(d, "q", log_survival, lower.tail = FALSE, log.p = TRUE)
}
