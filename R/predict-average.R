# The intervals of an average over models, from those of its members (Turek and Fletcher 2012).

# Each member gives a confidence distribution for a score: Student's t about its estimate, with a scale on
# each side from Wald's interval or, if that is the `method`, the profile's or the calibrated one. The ends
# cut equal tails from their mixture.
average_predictions <- function(request, level, method) {
  members <- member_requests(request)
  found <- lapply(members, member_scores, level, method)
  by_member <- function(name) do.call(rbind, lapply(found, `[[`, name))
  centres <- by_member("score")
  # A member that gives no chance of reaching an age says nothing from there on.
  weights <- member_weights(request) * !is.na(centres)
  weights <- weights / rep(colSums(weights), each = nrow(weights))
  errors <- lapply(c("below", "above"), by_member)
  fit <- leading_fit(request)
  failures <- count_failures(fit_cases(fit)) / design_effect(list(fit))
  freedom <- vapply(request$members, function(member) failures - length(member$fit$estimate), 0)
  # A calibrated interval has allowed for the few failures already.
  if (method == "calibrated") freedom[] <- Inf
  scales <- lapply(errors, borrow_errors, weights)
  ends <- rescaled(request, "value", mixed_quantiles(centres, scales, freedom, weights, tail_levels(level)))
  lacking <- weights * is.na(errors[[1L]] + errors[[2L]])
  doubted <- which(colSums(lacking) > 1 / 2)
  leader <- at_points(members[[which.max(rowSums(lacking[, doubted, drop = FALSE]))]], doubted)
  if (length(doubted) == 0L || method == "wald" || (method == "average" && !can_profile(leader))) return(ends)
  widest <- member_ends(leader, level, if (method == "average") "profile" else method)
  ends[doubted, 1L] <- pmin(ends[doubted, 1L], widest[, 1L], na.rm = TRUE)
  ends[doubted, 2L] <- pmax(ends[doubted, 2L], widest[, 2L], na.rm = TRUE)
  ends
}

quiet_profile <- function(request, level) {
  suppressWarnings(profile_predictions(request, level), classes = "oddgompertz_profile")
}

# One member's scores, and their standard errors `below` and `above`, which are NA where it has none to trust.
member_scores <- function(request, level, method) {
  is_bounded <- method == "average" && reaches_bound(leading_fit(request), level)
  if (is_bounded && can_profile(request)) method <- "profile"
  has_ends <- method %in% c("profile", "calibrated")
  spread <- if (!has_ends) trusted_spread(request)
  found <- predicted(request, spread)
  errors <- matrix(NA_real_, length(found$score), 2L)
  if (has_ends) {
    ends <- rescaled(request, "score", member_ends(request, level, method))
    errors[] <- abs(ends - found$score) / two_sided_z(level)
  } else if (!is.null(spread)) {
    falling <- rust_are_bounds_falling(request, request$members[[1L]]$values, spread, two_sided_z(level))
    errors[] <- replace(found$error, falling, NA)
  }
  errors[!is.finite(errors) | errors == 0] <- NA
  list(score = found$score, below = errors[, 1L], above = errors[, 2L])
}

member_ends <- function(request, level, method) {
  if (method == "profile") return(quiet_profile(request, level))
  suppressWarnings(calibrated_predictions(request, level, "both"), classes = "oddgompertz_profile")
}

# The errors of a fit with an edge are far too small, and serve only where the profile cannot.
trusted_spread <- function(request) {
  fit <- leading_fit(request)
  if (!"edge" %in% fit$cautions || (is_by_row(fit) && !can_profile(request))) fit_spread(fit)
}

# `errors` has a row for each member. One that is NA becomes the weighted geometric mean of its column.
borrow_errors <- function(errors, weights) {
  lacking <- is.na(errors)
  typical <- exp(colSums(weights * log(replace(errors, lacking, 1))) / colSums(weights * !lacking))
  replace(errors, lacking, typical[col(errors)[lacking]])
}

# A fit with no more failures than parameters has no degrees of freedom left, but its censored cases count.
least_freedom <- 3

# The quantiles at `levels` of mixtures of t distributions, with a row for each mixture. The other matrices
# have a column for each mixture and a row for each component. An infinite centre is mass at that end.
mixed_quantiles <- function(centres, scales, freedom, weights, levels) {
  below <- function(x) {
    distances <- rep(x, each = nrow(centres)) - centres
    scale <- ifelse(distances < 0, scales[[1L]], scales[[2L]])
    shares <- stats::pt(distances / scale, pmax(freedom, least_freedom))
    colSums(weights * shares, na.rm = TRUE) / colSums(weights * !is.na(shares))
  }
  do.call(cbind, lapply(levels, function(level) bisect(function(x) below(x) < level, ncol(centres))))
}

# Means that differ by this factor tell different stories.
disagreeing_ratio <- 1.5

# Warns if any of the average's `means` is far above that of most of its weight.
warn_ruled_mean <- function(request, means) {
  weights <- request$shares
  each <- do.call(rbind, lapply(member_requests(request), function(member) predicted(member)$value))
  middles <- apply(each, 2L, function(means) sort(means)[match(TRUE, cumsum(weights[order(means)]) >= 1 / 2)])
  first <- match(TRUE, middles > 0 & means > disagreeing_ratio * middles)
  if (is.na(first)) return(invisible())
  most <- which.max(weights * each[, first])
  warn(
    "The mean is ruled by tails beyond the data. Half of the weight is on families with a mean of ",
    format(middles[first], digits = 3L), " or less, but ", names(weights)[most], ", with ",
    format_share(weights[[most]]), ", gives ", format(each[most, first], digits = 3L),
    ". Use `type = \"rmst\"` or the median.",
    class = "oddgompertz_extrapolation"
  )
}
