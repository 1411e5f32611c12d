# Rows of totals and averages, which would pass for one long life.

total_pattern <- "^(\\S+ )?(sub-?)?totals?:?$|^(sum|mean|average|median|summe|gesamt|somme|totaal|totale):?$"

# A last row that is no case is refused anyway, so two rows and their sum are enough to name the likely cause.
least_rows_if_no_case <- 3L

# Stops at a row that must be a total, and warns of one that may be. `times` are NULL if they are dates.
check_totals <- function(sheet, times) {
  size <- length(sheet$lines)
  labels <- arrayInd(which(by_distinct(as.vector(sheet$cells), has_pattern, total_pattern)), dim(sheet$cells))
  rows <- labels[, 1L]
  needed <- sheet$named[intersect(c("status", "origin", if (!is.null(times)) "time"), names(sheet$named))]
  if ("right" %in% names(sheet$named)) needed <- needed[names(needed) != "time"]
  lacks_case <- function(rows) rowSums(is.na(sheet$cells[rows, needed, drop = FALSE])) > 0L
  is_sum <- size - length(rows) > 1L && is_sum_of(times[size], times[-rows])
  in_named <- labels[, 2L] %in% sheet$named[names(sheet$named) %in% c("status", "count", dated_arguments)]
  sure <- which(in_named | lacks_case(rows) | (rows == size & is_sum))
  if (length(sure) > 0L) {
    first <- labels[sure[which.min(rows[sure])], ]
    refuse_cell(
      sheet, first[1L], first[2L], "so that row seems to be a summary and not a case. If so, ",
      omit_advice(sheet$lines[sort(unique(rows[sure]))]), "."
    )
  }
  is_no_case <- lacks_case(size) && !"" %in% sheet$settings$running
  if (ends_in_total(times, if (is_no_case) least_rows_if_no_case else least_rows_for_total)) {
    (if (is_no_case) abort else warn)(
      describe_cell(sheet, size, sheet$named[["time"]]), ", which is the sum of the rows above it. If it ",
      "is a total and not a case, ", omit_advice(sheet$lines[size]), ".", class = "oddgompertz_data"
    )
  } else {
    warn_lone_labels(sheet, labels)
  }
}

# A label that recurs in its column, such as "average" among ratings, is a category.
warn_lone_labels <- function(sheet, labels) {
  key <- paste(labels[, 2L], sheet$cells[labels])
  lone <- which(!key %in% key[duplicated(key)] | has_pattern(key, "sub"))
  if (length(lone) == 0L) return(invisible())
  warn(
    describe_cell(sheet, labels[lone[1L], 1L], labels[lone[1L], 2L]), ", and that row is read as a case. ",
    "If it is a summary, ", omit_advice(sheet$lines[sort(unique(labels[lone, 1L]))]), ".",
    class = "oddgompertz_data"
  )
}
