# The causes of failures. The column `cause` has the number of each among the names in `known_causes`. It is 0
# for a failure whose cause is masked, and for a case that has not failed.

# The `numbers` of causes among the names `from`, as their numbers among the names `to`.
renumbered_causes <- function(numbers, from, to) c(0, match(from, to, 0L))[numbers + 1]

# The failures from each known cause.
cause_counts <- function(cases) {
  counts <- case_column(cases, "weights")
  vapply(stats::setNames(seq_along(cases$known_causes), cases$known_causes), function(k) {
    sum(counts[cases$cause == k], na.rm = TRUE)
  }, 0)
}

# The columns without the causes that no failure has.
with_seen_causes <- function(columns) {
  if (is.null(columns$known_causes)) return(columns)
  seen <- names(Filter(function(count) count > 0, cause_counts(columns)))
  numbers <- if (length(seen) > 0L) renumbered_causes(columns$cause, columns$known_causes, seen)
  replace(columns, c("cause", "known_causes"), list(numbers, if (length(seen) > 0L) seen))
}

# Several lists of columns, with their causes numbered alike.
with_shared_causes <- function(parts) {
  causes <- unique(unlist(lapply(parts, `[[`, "known_causes")))
  if (is.null(causes)) return(parts)
  lapply(parts, function(part) {
    part$cause <- renumbered_causes(case_column(part, "cause"), part$known_causes, causes)
    replace(part, "known_causes", list(causes))
  })
}

# "failures by cause: 115 pcm, 860 death, 3 masked", or NULL.
describe_causes <- function(cases) {
  if (is.null(cases$known_causes)) return(NULL)
  counts <- c(
    cause_counts(cases), masked = sum(case_column(cases, "weights")[cases$cause == 0 & cases$right < Inf])
  )
  paste("failures by cause:", toString(paste(format_cases(counts), printable(names(counts)))[counts > 0]))
}

# Warns if `na.action` would leave out failures whose cause may only be masked.
warn_blank_causes <- function(response) {
  is_of_states <- inherits(response, "Surv") && !is.null(attr(response, "states"))
  blank <- if (is_of_states) sum(is.na(.subset(response, TRUE, ncol(response))))
  if (isTRUE(blank > 0L)) {
    warn(
      blank, " rows have NA for their event, and are left out. If they failed from an unknown cause, that ",
      "makes life seem too long: give them as failures, with lifetimes(time, status, cause = ).",
      class = "oddgompertz_data"
    )
  }
}

# The likelihood integrates a cause's share of an interval, at the cost of this many other terms.
share_terms <- 100

# What the likelihood of the cases costs row by row, in terms of one family.
likelihood_terms <- function(cases) {
  shares <- sum(cases$cause > 0 & cases$left < cases$right)
  (length(cases$left) + share_terms * shares) * max(length(cases$known_causes), 1L)
}
