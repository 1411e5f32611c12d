# What keeps an interval within what is possible, and keeps it from a width of 0 that has no grounds.

# The thresholds that a fit estimates. Below one, nothing fails.
free_thresholds <- function(fit) intersect(family_traits(fit$family)$thresholds, names(fit$estimate))

# `found` with no time below 0, where a threshold has moved a family of positive lifetimes and the data are
# positive. An estimate that is negative keeps its interval, and has a caution.
with_positive_times <- function(found, request, query) {
  if (!is_time_of_positive_data(request, query)) return(found)
  if (any(vapply(request$members, function(member) is_on_whole_line(member$family), NA))) return(found)
  rows <- which(found$value >= 0)
  found$columns <- lapply(found$columns, function(column) {
    column <- as.matrix(column)
    column[rows, ] <- pmax(column[rows, ], 0)
    column
  })
  found
}

is_time_of_positive_data <- function(request, query) {
  fit <- leading_fit(request)
  is_time <- query$type %in% c("quantile", "mean", "rmst", "tail_mean") && query$contrast == "none"
  is_time && !is.null(fit) && request$floor < 0 && is_positive_sample(fit_cases(fit))
}

# The caution for negative times among the `columns` of an answer, or NULL.
negative_times <- function(request, query, columns) {
  values <- unlist(columns, use.names = FALSE)
  if (is_time_of_positive_data(request, query) && any(values < 0 & values > -Inf, na.rm = TRUE)) {
    "the data are all positive, but this family is not. If no value can be negative, take one on (0, Inf)."
  }
}

# An interval that is narrower than this share of its value has only the width that a search's rounding
# leaves.
least_width <- 1e-8

may_seem_certain <- function(fit) fit_kind(fit) != "interior" || length(free_thresholds(fit)) > 0L

may_profile <- function(request, query) {
  query$method != "wald" && has_information(leading_fit(request)) && can_profile(request)
}

# At an end of a parameter's range, or below a threshold, a prediction can stay the same for small changes of
# the estimate and in every replicate, though other parameters that fit as well give another value. This is
# `found` with the profile's ends at those of the `open` points, and if that is not to be had, with NA.
without_false_certainty <- function(found, request, open, query) {
  ends <- found$ends[open, , drop = FALSE]
  is_flat <- ends[, 1L] == ends[, 2L] | ends[, 2L] - ends[, 1L] < least_width * abs(found$value[open])
  flat <- open[which(is_flat & !found$method[open] %in% c("profile", "calibrated", "exact"))]
  if (any(length(flat) == 0L, query$type == "link", query$method == "profile")) return(found)
  shares <- member_weights(request) / sum(member_weights(request))
  fits <- lapply(request$members, `[[`, "fit")
  # A member with no more weight than the two tails cannot move an end.
  for (i in which(vapply(fits, may_seem_certain, NA) & shares > 1 - query$level)) {
    asked <- at_points(member_requests(request)[[i]], flat)
    is_profiled <- may_profile(asked, query)
    wider <- if (is_profiled) quiet_profile(asked, 1 - (1 - query$level) / shares[i]) else cbind(NA, NA)
    found$ends[flat, 1L] <- pmin(found$ends[flat, 1L], wider[, 1L])
    found$ends[flat, 2L] <- pmax(found$ends[flat, 2L], wider[, 2L])
    if (is_profiled && length(shares) == 1L) found$method[flat] <- "profile"
  }
  found
}
