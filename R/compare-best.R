# Which one fit of a comparison is nearest to the average. docs/choosing.md has the experiments behind the
# constants.

# A fit is rejected when its BIC is this far above another's. That is odds of about 150 to 1, which by
# convention is very strong evidence.
rejecting_bic <- 10

#' The one fit to take for prediction
#'
#' The first row of a comparison is the fit that is closest to this sample, and with many families it is often
#' one that has bent to the sample's accidents. `best_fit()` gives the fit that is closest to the average over
#' the families (see [predict.oddcomparison()]), which does much better on new data.
#'
#' It never takes a fit that the data reject, whatever the other rivals are. A fit with an edge, a narrow
#' component or cases that are lined up (see [cautions]) is taken only if every fit is of that kind. Of the
#' rest, those whose BIC is more than 10 above the best are out. That BIC is the one behind the average's
#' weights, and a fit that counts a twentieth as much there starts 6 behind here.
#'
#' Closeness is the Kullback-Leibler divergence from the average, over the times that the data cover. This is
#' the reference-model approach of Piironen and Vehtari (2017). A fit is charged besides for a tail that is
#' far lighter than the average's, and for half of its BIC.
#'
#' The fit's own intervals assume that its family is right. Those of the average allow for the choice.
#'
#' @param x A result of [compare_fits()] or [compare_regressions()], or some of its rows.
#' @param ... Not used.
#' @return One of the fits in `x$fit`.
#' @references Piironen, J. and Vehtari, A. (2017). Comparison of Bayesian predictive methods for model
#'   selection. *Statistics and Computing* 27, 711-735.
#' @examples
#' fits <- compare_fits(aarset, c("weibull", "go", "ggo", "ollgo", "expw", "emwe"))
#' fits$family[1]
#' best_fit(fits)
#' @export
best_fit <- function(x, ...) {
  if (missing(x)) abort("`x` is missing: give a result of compare_fits().")
  UseMethod("best_fit")
}

#' @export
best_fit.default <- function(x, ...) refuse(x, "x", "a result of compare_fits() or compare_regressions()")

#' @export
best_fit.oddcomparison <- function(x, ...) {
  warn_unused(...)
  weighed <- weigh_fits(x, "x")
  best <- weighed$fits[[nearest_fit(weighed)]]
  warn_lined_up(best)
  best
}

# The position of the fit to take among those that are `weighed`.
nearest_fit <- function(weighed) {
  fits <- weighed$fits
  doubted <- has_caution(fits, doubts) | !weighed$usable
  allowed <- !has_caution(fits, bends)
  if (!any(allowed)) allowed[] <- TRUE
  # The log of the odds against each fit. Only fits that may be taken set the mark, so that one more rival can
  # raise it but never lower it.
  against <- weighed$bic / 2 - log(averaging$doubted) * doubted
  against <- against - min(against[allowed])
  candidates <- which(allowed & against <= rejecting_bic / 2)
  if (length(candidates) == 1L) return(candidates)
  candidates[which.min(fit_divergences(weighed, candidates) + against[candidates])]
}

# A regression's divergences are taken at this many rows, spread evenly from the least risk to the greatest.
compared_rows <- 15L

# The divergence from the average of each of the fits at the positions `candidates`.
fit_divergences <- function(weighed, candidates) {
  used <- union(member_positions(weighed$weights), candidates)
  fits <- weighed$fits[used]
  cases <- fit_cases(fits[[1L]])
  each <- lapply(
    compared_distributions(fits, cases), divergences, weighed$weights[used], observed_window(cases), weighed$n
  )
  (Reduce(`+`, each) / length(each))[match(candidates, used)]
}

# For each of the rows that are compared, its distribution under each of `fits`.
compared_distributions <- function(fits, cases) {
  if (!inherits(fits[[1L]], "oddreg")) return(list(lapply(fits, case_distributions)))
  middle <- stats::median(stand_in_values(cases))
  rising <- order(evaluate(fitted_distributions(fits[[1L]]), "H", rep(middle, length(cases$left))))
  picked <- rising[spread_rows(row_sizes(cases)[rising], compared_rows)]
  rows <- lapply(fits, function(fit) fitted_distributions(fit, frame_rows(fit$frame, picked)))
  lapply(seq_along(picked), function(i) lapply(rows, row_distribution, i))
}

# The times between which new cases like these would be seen to fail.
observed_window <- function(cases) {
  last <- sample_extremes(cases)[2L]
  censored <- is_person_time(cases) || any(cases$right == Inf & cases$left >= last)
  c(max(first_age_seen(cases), if (is_positive_sample(cases)) 0), if (censored) last else Inf)
}

# The Kullback-Leibler divergence of each of `distributions` from their mixture, with the charge for a light
# tail, on a sample of `n` cases. Times are conditional on passing `window[1]` and censored at `window[2]`,
# and are grouped in narrow cells.
divergences <- function(distributions, weights, window, n) {
  # Between them, the cells of a few heavy and a few light members reach every part of the mixture.
  guides <- evenly_among(distributions, 6L)
  breaks <- unlist(lapply(guides, evaluate, "q", stats::plogis(seq(-12, 12, by = 0.5))), use.names = FALSE)
  breaks <- sort(unique(c(window, breaks[breaks > window[1L] & breaks < window[2L]])))
  logs <- vapply(distributions, function(d) {
    cumhaz <- evaluate(d, "H", breaks)
    cumhaz <- cumhaz - cumhaz[1L]
    log(-expm1(pmin(cumhaz - c(cumhaz[-1L], Inf), 0))) - cumhaz
  }, breaks)
  logs[is.na(logs)] <- -Inf
  mixed <- drop(exp(logs) %*% weights)
  shortfalls <- pmin(log(mixed) - logs, greatest_log_ratio)[mixed > 0, , drop = FALSE]
  expected <- function(values) n * colSums(mixed[mixed > 0] * values)
  expected(shortfalls) + pmin(expected(pmax(shortfalls - ruinous_shortfall, 0)^2), greatest_tail_charge)
}

# Where a fit's log density falls short of the average's by more than this, the square of the excess is
# charged too. The mean shortfall thinks little of a tail that is far too light, since a case seldom falls
# there, but one that does can cost thousands in log score.
ruinous_shortfall <- 10

# That charge is at most this, in log score on a sample as large as the data. Where every good fit has a light
# tail, it would otherwise decide among them alone.
greatest_tail_charge <- 15

# No cell counts against a fit by more than this. Otherwise a sliver of one odd tail would decide.
greatest_log_ratio <- 30
