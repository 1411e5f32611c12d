# A unit is one or more rows of cases: those that share an `id`, which are stretches of one life, each
# starting where the last was censored. Without that column every row is a unit. Counts, resampling,
# standardising and forecasts go by units.

# The first row of each unit, or its `last`, in the order of the rows.
unit_rows <- function(cases, last = FALSE) {
  if (is.null(cases$id)) return(seq_along(cases$left))
  in_time <- order(case_column(cases, "entry"), decreasing = last)
  sort(in_time[!duplicated(cases$id[in_time])])
}

# The numbers of the rows that the likelihood takes together, in cases or a fit: their groups if those share a
# frailty, or else their units. NULL if there are neither.
joined_rows <- function(cases) .subset2(cases, if (has_frailty(cases)) "group" else "id")

# The number of units, with their weights.
count_units <- function(cases) {
  if (is.null(cases$id) && is.null(cases$weights)) return(length(cases$left))
  sum(case_column(cases, "weights")[unit_rows(cases)])
}

# Whether any unit entered late. A unit's first row that starts at 0 is there only for the rows that follow.
has_late_units <- function(cases) {
  if (is.null(cases$id)) !is.null(cases$entry) else any(!cases$entry[unit_rows(cases)] %in% c(0, -Inf))
}

# The first row in which any of some `columns` is not what it is in the first row of the same one of `units`;
# or NA.
first_varying_row <- function(columns, units) {
  first <- match(units, units)
  if (is.null(units) || length(columns) == 0L) return(NA_integer_)
  match(TRUE, Reduce(`|`, lapply(columns, function(column) as_tied(column) != as_tied(column[first]))))
}

printable_label <- function(label) printable(as.character(label))

# "unit 7", for a `row` of a model frame.
name_unit <- function(frame, row) paste("unit", printable_label(.subset2(frame, "(id)")[row]))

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
    "`id`: unit ", printable_label(labels[after[first]]), " has ", names(which(faults[first, ]))[1L],
    ". Each of a unit's rows must start where the one before was censored, as in Surv(start, stop, status). ",
    "For groups of separate lifetimes, use `cluster`."
  )
}
