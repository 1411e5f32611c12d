# What a distribution says of each case, for residuals and for judging one that was not fitted here.

# The cumulative hazard of each case at its time in `x`, with any background.
case_cumhaz <- function(d, cases, x) {
  if (!has_background(cases)) return(evaluate(d, "H", x))
  if (!has_rate_table(cases)) {
    abort(
      "This needs each case's cumulative hazard from all causes, but a column of `background` rates has the ",
      "population's only at the exit. Fit with population_rates()."
    )
  }
  evaluate(d, "H", x) + population_hazards(cases$population, 0, x)
}

# The cumulative hazard at each case's entry and at its cutoff. With no cutoff even a case that never fails is
# in the data, so that is Inf, though the distribution's own may stay finite.
window_hazards <- function(d, cases) {
  list(
    entered = if (is.null(cases$entry)) 0 else case_cumhaz(d, cases, cases$entry),
    cut = if (is.null(cases$cutoff)) Inf else hazard_to(d, cases, cases$cutoff)
  )
}

hazard_to <- function(d, cases, ends) replace(case_cumhaz(d, cases, ends), ends == Inf, Inf)

# The log of the chance of failing while the cumulative hazard grows by `gap`.
log_failure_chance <- function(gap) ifelse(gap > log(2), log1p(-exp(-gap)), log(-expm1(-gap)))

# Given that each case is in the data: the cumulative hazard that it is known to have `survived`, and the
# `gap` from there to its right end. `log_window` is the log of the chance of being in the data.
case_hazards <- function(d, cases) {
  window <- window_hazards(d, cases)
  within <- log_failure_chance(window$cut - window$entered)
  given_window <- function(hazard) {
    hazard <- pmax(hazard, window$entered)
    if (is.null(cases$cutoff)) return(hazard - window$entered)
    hazard - window$entered + within - log_failure_chance(pmax(window$cut - hazard, 0, na.rm = TRUE))
  }
  survived <- given_window(case_cumhaz(d, cases, cases$left))
  gap <- numeric(length(survived))
  open <- cases$left < cases$right
  if (any(open)) {
    gap[open] <- pmax(given_window(hazard_to(d, cases, cases$right)) - survived, 0, na.rm = TRUE)[open]
  }
  list(log_window = within - window$entered, survived = survived, gap = gap)
}

# The exposure times the mean hazard, in each band of a life table.
expected_deaths <- function(d, cases) {
  cases$exposure * (evaluate(d, "H", cases$right) - evaluate(d, "H", cases$left)) / (cases$right - cases$left)
}

log_likelihood <- function(d, cases) {
  weights <- cases$weights
  if (is_person_time(cases)) {
    expected <- expected_deaths(d, cases)
    return(sum(ifelse(weights > 0, weights * log(expected), 0) - expected - lgamma(weights + 1)))
  }
  hazards <- case_hazards(d, cases)
  terms <- ifelse(
    cases$left == cases$right,
    evaluate(d, "d", cases$left, log = TRUE) - hazards$log_window,
    log_failure_chance(hazards$gap) - hazards$survived
  )
  if (is.null(weights)) sum(terms) else sum((weights * terms)[weights > 0])
}
