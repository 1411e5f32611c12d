# A sheet's columns of dates, and the ages between them.

# The `days` in columns `js`, as a matrix, which are all in one `order`: the caller's, or the one that suits
# most of them. If several suit as many, they must agree, or one of them must be `preferred`.
column_dates <- function(sheet, js, preferred = NULL) {
  # 20240131 is a date only where one is expected.
  cells <- sub("^([12][0-9]{3})([01][0-9])([0-3][0-9])$", "\\1-\\2-\\3", sheet$cells[, js], perl = TRUE)
  text <- unique(as.vector(cells))
  readings <- date_readings(text)
  suited <- colSums(!is.na(readings))
  orders <- sheet$settings$date_order
  if (is.null(orders)) orders <- date_orders[suited == max(suited)]
  if (length(preferred) == 1L && preferred %in% orders) orders <- preferred
  differs <- which(rowSums(readings[, orders, drop = FALSE] != readings[, orders[1L]], na.rm = TRUE) > 0L)[1L]
  if (!is.na(differs)) {
    at <- arrayInd(match(text[differs], cells), c(length(sheet$lines), length(js)))
    meanings <- paste0("`date_order = \"", orders, "\"` if it is ", format(.Date(readings[differs, orders])))
    refuse_cell(
      sheet, at[1L], js[at[2L]], "which can be read in more than one way. Give ",
      enumerate(meanings, "", "or"), ".", as_text_advice(sheet, js[at[2L]])
    )
  }
  days <- matrix(readings[match(cells, text), orders[1L]], ncol = length(js))
  kind <- paste("a date", if (length(orders) == 1L) paste("in the order", orders) else "such as 2024-01-31")
  for (k in seq_along(js)) check_all_read(sheet, js[k], days[, k], kind)
  list(days = days, order = orders)
}

# The arguments that are dates, if there is an origin.
dated_arguments <- c("origin", "time", "right", "entry", "cutoff", "until")

# The status decides which rows take their age from `until`, before lifetimes() has checked it.
check_dated_status <- function(status) {
  if (is.null(status) || is_string(status)) return(invisible())
  value <- decode_argument(status, "status")
  if (is.object(value) || !is.atomic(value) || !isTRUE(value %in% 0:1)) {
    refuse(status, "status", "the header of a column, or 1 or 0 for all rows")
  }
}

# The `arguments`, with each date that is not a column as a number of days.
with_fixed_dates <- function(arguments) {
  for (name in setdiff(intersect(dated_arguments, names(arguments)), "time")) {
    value <- arguments[[name]]
    is_date <- inherits(value, c("Date", "POSIXt")) && length(value) == 1L
    if (is_string(value) && !is_date_text(as_utf8(value))) next
    text <- if (is_date) format(value, "%Y-%m-%d %H:%M:%S") else if (is_string(value)) value
    days <- unique(as.vector(date_readings(as.character(text))))
    if (length(days) != 1L || is.na(days)) {
      refuse(value, name, "the header of a column of dates, or one date such as \"2024-01-31\"")
    }
    arguments[[name]] <- days
  }
  arguments
}

# The arguments of lifetimes() with ages in place of dates. `values` has the days of the dated ones, by row.
dates_to_ages <- function(sheet, values) {
  blank <- Reduce(`&`, lapply(values[intersect(c("time", "right"), names(values))], is.na))
  if (is.null(values$status) && is.null(values$right)) values$status <- as.double(!blank)
  running <- if (is.null(values$status)) blank else blank & values$status %in% 0
  check_dates(sheet, values, running)
  if (any(running)) values$time[running] <- values$until[running]
  # A unit is known to be running even if it lacks the dates that would give its age.
  if (is.null(values$status)) values$status <- as.double(!is.na(values$right))
  aged <- intersect(c("time", "right", "entry", "cutoff"), names(values))
  values[aged] <- lapply(values[aged], function(days) as.difftime(days - values$origin, units = "days"))
  if (!is.null(values$entry)) values$entry[which(values$entry < 0)] <- 0
  values[setdiff(names(values), c("origin", "until"))]
}

# `running` are the rows whose age is that at `until`.
check_dates <- function(sheet, values, running) {
  complain <- function(wrong, name, fault, advice = "") {
    i <- match(TRUE, wrong)
    column <- sheet$named[names(sheet$named) == name]
    if (!is.na(i)) abort("`file` has ", fault, " ", cell_place(sheet, i, column), ".", advice)
  }
  complain(
    running & is.null(values$until), "time", "no date",
    " If the unit is still running, give the end of observation as `until`, so that it has an age."
  )
  complain(running & values$until < values$origin, "origin", "a date after `until`")
  for (name in intersect(c("time", "right"), names(values))) {
    complain(values[[name]] < values$origin, name, "a date before its `origin`")
    # `until` without a time of day includes the whole of that day.
    complain(floor(values[[name]]) > values$until, name, "a date after `until`")
  }
}
