# Whether a baseline of R functions is a distribution. They have no bound on their rounding error, and R's
# way to say that parameters are out of range is NaN or an error. So both `p` and `d` must show a fault.

# They are far slower than a formula, so they get only this many of its members.
most_called_members <- 160L

# As typed_faults().
function_faults <- function(specimen) {
  members <- searched_members(specimen, validity_search$factors[1L])
  members <- members[evenly_among(seq_len(nrow(members)), most_called_members), , drop = FALSE]
  answers <- function(member) !is.null(unless_failing(member_support(specimen, member)))
  members <- members[vapply(member_rows(members), answers, NA), , drop = FALSE]
  guarded <- function(fault_at) function(specimen, member) unless_failing(fault_at(specimen, member))
  faults <- c(
    list(first_fault(specimen, members, guarded(falling_fault))),
    lapply(1:2, function(end) unless_failing(limit_fault(end, specimen, members))),
    list(first_fault(specimen, moderate_members(specimen), guarded(slope_fault)))
  )
  list(faults = Filter(Negate(is.null), faults), tried = nrow(members))
}

# Where `p` falls and `d` is negative, between the first and the last point at which `p` is a probability.
# Outside those, a pasted formula may just be beyond its support.
falling_fault <- function(specimen, member) {
  at <- round_points(specimen$family$support, 1L)
  base <- specimen$family$base
  values <- as.list(stats::setNames(member, base$parameters))
  ask <- function(which) suppressWarnings(call_user(base, which, at, values))
  cdf <- ask("p")
  sound <- which(abs(cdf - 0.5) < 0.5 + validity_search$visible)
  first <- seq_along(at)[-length(at)]
  is_within <- first + 1L >= min(sound, Inf) & first <= max(sound, 0)
  falls <- ifelse(is_within & ask("d")[first] < 0, -diff(cdf), 0)
  falls[!is.finite(falls)] <- 0
  rows <- which.max(falls) + 0:1
  if (any(falls > validity_search$visible)) new_finding(specimen, member, "falls", at[rows], cdf[rows])
}

# Where `d` is not the slope of `p` at two of the three quartiles, as baseline() asks of the start.
slope_fault <- function(specimen, member) {
  d <- new_distribution(specimen$family, member)
  at <- signif(logit_quantiles(d, stats::qlogis(c(2, 1, 3) / 4)), 3L)
  ratio <- density_over_slope(specimen$family, at, unname(member))
  wrong <- which(ratio != 1 & is.finite(ratio))
  if (length(wrong) < 2L) return(NULL)
  density <- member_values(specimen, member, "d", at[wrong[1L]])
  new_finding(specimen, member, "wrong_slope", at[wrong[1L]], density * c(1, 1 / ratio[wrong[1L]]))
}
