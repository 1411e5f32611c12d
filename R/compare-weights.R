# How much each fit of a comparison counts in the average. docs/choosing.md has the experiments behind the
# constants.

averaging <- list(
  # BIC weights assume that one of the families is true. Their square roots hold up better when none is.
  power = 1 / 2,
  # The prior weight of a fit whose curve has one of the `doubts`.
  doubted = 1 / 20,
  # The reserve has to cover what the sample did not show, so it is shared out more evenly still.
  reserve_power = 1 / 4,
  # Smaller shares move no 95% bound, and would only let a wild tail into the mean.
  least_share = 0.002
)

# The distinct ranked `fits` of a comparison of distributions or of regressions, named by row, with the `bic`
# and `n` of fit_evidence(), whether each is `usable` in the average, and its share there among the `weights`.
# `copies` has the name of the fit that stands for each of the other rows.
weigh_fits <- function(x, arg) {
  x <- ranked_rows(x, arg)
  fits <- stats::setNames(unclass(x$fit), x$family)
  originals <- original_fits(fits)
  distinct <- originals == seq_along(fits)
  copies <- stats::setNames(x$family[originals], x$family)[!distinct]
  fits <- fits[distinct]
  evidence <- fit_evidence(fits)
  usable <- !vapply(fits, leaves_unseen_survivors, NA)
  if (!any(usable)) usable[] <- TRUE
  doubted <- has_caution(fits, doubts)
  # Each number of parameters has the same prior weight, however many near copies of a family share it.
  size <- pmax(x$df[distinct], 2)
  prior <- usable * ifelse(doubted, averaging$doubted, 1) / stats::ave(size, size, FUN = length)
  weights <- shares_of(log(prior) - averaging$power * evidence$bic / 2)
  # A new case is beyond the extremes of n others with probability 2 / (n + 1). Large families bend to those
  # extremes, so that much is kept for the standard ones, which cannot.
  standard <- !doubted & is_standard_fit(fits)
  if (any(standard)) {
    reserve <- 2 / (max(evidence$n, 1) + 1)
    reserved <- shares_of(log(standard) - averaging$reserve_power * evidence$bic / 2)
    weights <- (1 - reserve) * weights + reserve * reserved
  }
  names(weights) <- names(fits)
  c(list(fits = fits, weights = weights, usable = usable, copies = copies), evidence)
}

# The `fits` that the average is made of and their `weights`, named by row and greatest first.
average_members <- function(x, arg = "object") {
  members <- members_of(weigh_fits(x, arg))
  lined_up <- has_caution(members$fits, "lined_up")
  # With less, the other members keep the average's intervals wide.
  if (sum(members$weights[lined_up]) > 1 / 2) {
    warn(
      "Most of the average is on fits with the caution \"lined_up\": ", toString(names(which(lined_up))),
      ". Its intervals for effects may be far too narrow. Print one of those fits to see why.",
      class = "oddgompertz_diagnosis"
    )
  }
  members
}

members_of <- function(weighed) {
  kept <- member_positions(weighed$weights)
  list(fits = weighed$fits[kept], weights = weighed$weights[kept])
}

member_positions <- function(weights) order(-weights)[seq_len(sum(weights > 0))]

# Shares of 1 in proportion to exp(`logs`), without the least.
shares_of <- function(logs) {
  shares <- exp(logs - max(logs))
  shares[shares < averaging$least_share * sum(shares) & shares < 1] <- 0
  unname(shares / sum(shares))
}

# Whether a fit has units that never fail, though the last one seen did. Such data are no evidence of any, and
# the least weight on that fit would make the average's mean infinite.
leaves_unseen_survivors <- function(fit) {
  if (has_covariates(fit) || has_background(fit) || mass_at_infinity(fit) == 0) return(FALSE)
  cases <- fit_cases(fit)
  !any(cases$right == Inf & cases$left >= sample_extremes(cases)[2L])
}
