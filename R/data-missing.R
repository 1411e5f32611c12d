# Cases with a missing value. To leave them out is safe only if the blank says nothing of the lifetime, and
# in field records it often does: a unit that has not failed has no time of failure.

# What to do about a blank in each column whose blanks usually have a meaning.
blank_advice <- c(
  weights = "Its count is blank: give 1 for a single case, or 0 for none.",
  entry = "Its `entry` is blank: give 0 for a case that was watched from the start.",
  cutoff = "Its `cutoff` is blank: give Inf for a case that has none."
)

ageless_advice <- "A unit that is still running needs the age that it has reached as its time."

# The positions of the rows to leave out. `argument` names a column that did not come with the data.
missing_rows <- function(columns, na.rm, argument = NULL) {
  incomplete <- Filter(anyNA, columns)
  if (length(incomplete) == 0L) return(integer())
  rows <- which(Reduce(`|`, lapply(incomplete, is.na)))
  if (length(rows) == length(columns$left)) abort("Every case is missing (NA), from position 1 on.")
  if (na.rm) {
    warn_ageless_survivors(columns)
    return(rows)
  }
  blank <- advise_on_blanks(columns, rows)
  abort(
    if (identical(names(incomplete), argument)) "`weights`" else "`data`",
    " has a missing value (NA) at position ", blank$row,
    if (length(rows) > 1L) paste0(", and ", length(rows) - 1L, " more"), ". ", blank$advice
  )
}

# The `row` to point to among the incomplete `rows`, and the `advice`. It offers na.rm only if no blank may
# have a meaning.
advise_on_blanks <- function(columns, rows) {
  timed <- !is.na(columns$left)
  causes <- c(
    list(!timed & columns$right == Inf, timed & is.na(columns$right)),
    lapply(columns[names(blank_advice)], function(column) timed & is.na(column))
  )
  advice <- c(
    paste(ageless_advice, "Without such units, life would seem too short."),
    "Its status is blank: say whether it failed or is still running.", blank_advice
  )
  first <- vapply(causes, match, 0L, x = TRUE)
  cause <- match(FALSE, is.na(first))
  if (!is.na(cause)) return(list(row = first[[cause]], advice = advice[[cause]]))
  leave <- "na.rm = TRUE to leave out such cases, or the empty rows of a file."
  has_survivors <- any(columns$right == Inf, na.rm = TRUE)
  opening <- if (has_survivors) "Use" else paste(ageless_advice, "If none is running, use")
  list(row = rows[1L], advice = paste(opening, leave))
}

# Warns if the cases that lack a time are running more often than the rest.
warn_ageless_survivors <- function(columns) {
  running <- columns$right %in% Inf
  ageless <- is.na(columns$left)
  if (!isTRUE(mean(ageless[running]) > mean(ageless[!running]))) return(invisible())
  warn(
    sum(ageless & running), " of the ", sum(running), " rows that are still running have no time and are ",
    "left out, so life will seem too short. ", ageless_advice, class = "oddgompertz_data"
  )
}
