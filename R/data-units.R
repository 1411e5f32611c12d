# A unit is one or more rows of cases: those that share an `id`, which are stretches of one life, each
# starting where the last was censored. Without that column every row is a unit. Counts, resampling,
# standardising and forecasts go by units.

# The first row of each unit, or its `last`, in the order of the rows.
unit_rows <- function(cases, last = FALSE) {
  if (is.null(cases$id)) return(seq_along(cases$left))
  in_time <- order(case_column(cases, "entry"), decreasing = last)
  sort(in_time[!duplicated(cases$id[in_time])])
}

# The number of units, with their weights.
count_units <- function(cases) {
  if (is.null(cases$id) && is.null(cases$weights)) return(length(cases$left))
  sum(case_column(cases, "weights")[unit_rows(cases)])
}

# The column `id` for these `labels` of the rows, if each unit's rows join up.
unit_numbers <- function(cases, labels) {
  id <- as.double(match(labels, unique(labels)))
  entry <- case_column(cases, "entry")
  weights <- case_column(cases, "weights")
  sorted <- order(id, entry)
  follows <- which(diff(id[sorted]) == 0)
  before <- sorted[follows]
  after <- sorted[follows + 1L]
  faults <- cbind(
    "rows that overlap" = entry[after] < cases$left[before],
    "a row after its failure" = cases$right[before] < Inf,
    "a gap between its rows" = entry[after] > cases$left[before],
    "rows of different weights" = weights[after] != weights[before]
  )
  first <- match(TRUE, rowSums(faults) > 0L)
  if (is.na(first)) return(id)
  abort(
    "`id`: unit ", printable(as.character(labels[after[first]])), " has ", names(which(faults[first, ]))[1L],
    ". Each of a unit's rows must start where the one before was censored, as in Surv(start, stop, status). ",
    "For groups of separate lifetimes, use `cluster`."
  )
}
