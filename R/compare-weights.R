# How much each fit of a comparison counts in the average, and which one fit is nearest to it.
# docs/choosing.md has the experiments behind the constants.

averaging <- list(
  # BIC weights assume that one of the families is true. Their square roots hold up better when none is.
  power = 1 / 2,
  # The prior weight of a fit whose curve has one of the `doubts`.
  doubted = 1 / 20,
  # The reserve has to cover what the sample did not show, so it is shared out more evenly still.
  reserve_power = 1 / 4,
  # Smaller shares move no 95% bound, and would only let a wild tail into the mean.
  least_share = 0.002,
  # What a parameter must gain, in log score on a sample as large as the data, to be worth having in
  # best_fit().
  parameter_cost = 1 / 2,
  # Where a fit's log density falls short of the average's by more than this, best_fit() also charges the
  # square of the excess. The mean shortfall thinks little of a tail that is far too light, since a case
  # seldom falls there, but one that does can cost thousands in log score.
  ruinous_shortfall = 10,
  # That charge is at most this, in log score on a sample as large as the data, so that it cannot outweigh a
  # decisively better fit.
  greatest_tail_charge = 15,
  # Losses this close are those of one model under two names, such as the Weibull's AFT and PH.
  tie = 1e-3
)

doubts <- c("edge", "narrow_component", "below_zero", "cure")

has_caution <- function(fits, codes) vapply(fits, function(fit) any(codes %in% fit[["cautions"]]), NA)

is_standard_fit <- function(fits) vapply(fits, function(fit) fit$family$name %in% standard_families, NA)

# The fits that the average is made of, from a comparison of distributions or of regressions: a list of the
# `fits` and their `weights`, named by row and greatest first.
average_members <- function(x, arg = "object") {
  x <- ranked_rows(x, arg)
  fits <- stats::setNames(unclass(x$fit), x$family)
  usable <- !vapply(fits, leaves_unseen_survivors, NA)
  if (!any(usable)) usable[] <- TRUE
  doubted <- has_caution(fits, doubts)
  # Each number of parameters has the same prior weight, however many near copies of a family share it.
  size <- pmax(x$df, 2)
  prior <- usable * ifelse(doubted, averaging$doubted, 1) / stats::ave(size, size, FUN = length)
  weights <- shares_of(log(prior) - averaging$power * x$bic / 2)
  # A new case is beyond the extremes of n others with probability 2 / (n + 1). Large families bend to those
  # extremes, so that much is kept for the standard ones, which cannot.
  standard <- !doubted & is_standard_fit(fits)
  if (any(standard)) {
    reserve <- 2 / (max(x$n[1L], 1) + 1)
    reserved <- shares_of(log(standard) - averaging$reserve_power * x$bic / 2)
    weights <- (1 - reserve) * weights + reserve * reserved
  }
  kept <- order(-weights)[seq_len(sum(weights > 0))]
  list(fits = fits[kept], weights = stats::setNames(weights[kept], x$family[kept]))
}

# Shares of 1 in proportion to exp(`logs`), without the least.
shares_of <- function(logs) {
  shares <- exp(logs - max(logs))
  shares[shares < averaging$least_share * sum(shares) & shares < 1] <- 0
  unname(shares / sum(shares))
}

# Whether a fit has units that never fail, though the last one seen did. Such data are no evidence of any, and
# the least weight on that fit would make the average's mean infinite.
leaves_unseen_survivors <- function(fit) {
  if (has_covariates(fit) || mass_at_infinity(fit) == 0) return(FALSE)
  cases <- fit_cases(fit)
  !any(cases$right == Inf & cases$left >= sample_extremes(cases)[2L])
}

#' The one fit to take for prediction
#'
#' The first row of a comparison is the fit that is closest to this sample, and with many families it is often
#' one that has bent to the sample's accidents. `best_fit()` gives the fit that is closest to the average over
#' the families (see [predict.oddcomparison()]), which does much better on new data.
#'
#' Closeness is the Kullback-Leibler divergence from the average, over the times that the data cover. This is
#' the reference-model approach of Piironen and Vehtari (2017). A fit is charged besides for a tail that is
#' far lighter than the average's, for half of the excess of its BIC over the best without a caution, and a
#' little for each parameter. A fit with an edge or a narrow component (see [cautions]) is taken only if
#' every fit has one.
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
  members <- average_members(x, "x")
  members$fits[[nearest_fit(members)]]
}

nearest_fit <- function(members) {
  distributions <- lapply(members$fits, as_distribution)
  cases <- fit_cases(members$fits[[1L]])
  nearest_member(members, divergences(distributions, members$weights, observed_window(cases), cases$n))
}

# The position of the member to take, given each one's divergence from the average.
nearest_member <- function(members, divergences) {
  fits <- members$fits
  sizes <- vapply(fits, function(fit) attr(logLik(fit), "df"), 0)
  doubted <- has_caution(fits, doubts)
  # Without a charge for BIC, a heavy tail alone could win for a family that the data reject.
  bic <- vapply(fits, `[[`, 0, "bic")
  excess <- pmax(bic - min(bic[!doubted], Inf), 0)
  loss <- divergences + excess / 2 + averaging$parameter_cost * sizes - log(averaging$doubted) * doubted
  bent <- has_caution(fits, c("edge", "narrow_component"))
  if (!all(bent)) loss[bent] <- Inf
  order(loss > min(loss) + averaging$tie, !is_standard_fit(fits), names(fits), method = "radix")[1L]
}

# The times between which new cases like these would be seen to fail.
observed_window <- function(cases) {
  last <- sample_extremes(cases)[2L]
  censored <- is_person_time(cases) || any(cases$right == Inf & cases$left >= last)
  c(max(first_age_seen(cases), if (is_positive_sample(cases)) 0), if (censored) last else Inf)
}

# The age before which late entry or a life table tells nothing; -Inf if cases were watched from the start.
first_age_seen <- function(cases) {
  first <- if (is_person_time(cases)) min(cases$left) else if (!is.null(cases$entry)) min(cases$entry)
  if (is.null(first) || (first <= 0 && is_positive_sample(cases))) -Inf else first
}

# The Kullback-Leibler divergence of each of `distributions` from their mixture, with the charge for a light
# tail, on a sample of `n` cases. Times are conditional on passing `window[1]` and censored at `window[2]`,
# and are grouped in narrow cells.
divergences <- function(distributions, weights, window, n) {
  # Between them, the cells of a few heavy and a few light members reach every part of the mixture.
  guides <- distributions[unique(round(seq(1L, length(distributions), length.out = 6L)))]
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
  tail_charge <- expected(pmax(shortfalls - averaging$ruinous_shortfall, 0)^2)
  expected(shortfalls) + pmin(tail_charge, averaging$greatest_tail_charge)
}

# No cell counts against a fit by more than this. Otherwise a sliver of one odd tail would decide.
greatest_log_ratio <- 30
