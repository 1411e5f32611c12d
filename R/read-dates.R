# Dates as files spell them, as days since 1970, and the ages between them.

date_orders <- c("ymd", "dmy", "mdy")

seconds_in_day <- 86400

# Three parts of a date, then perhaps hours, minutes, seconds, and A or P.
date_pattern <- paste0(
  "^([0-9]{1,4}|[a-z]{3,9})[-/., ]+([0-9]{1,2}|[a-z]{3,9})[-/., ]+([0-9]{1,4})",
  "(?:[T, ]+([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9](?:[.][0-9]+)?))?(?: ?([ap])m)?(?: ?(?:Z|UTC))?)?$"
)

# A matrix with a column for each of `date_orders`: what each `text` means in that order, or NA. A date that
# spells out its order, as 2024-01-31 and 31 Jan 2024 do, means the same in all.
date_readings <- function(text) {
  readings <- matrix(NA_real_, length(text), length(date_orders), dimnames = list(NULL, date_orders))
  shaped <- which(has_pattern(text, date_pattern))
  if (length(shaped) == 0L) return(readings)
  found <- regexpr(date_pattern, text[shaped], perl = TRUE, ignore.case = TRUE)
  start <- attr(found, "capture.start")
  parts <- matrix(substring(text[shaped], start, start + attr(found, "capture.length") - 1L), nrow(start))
  days <- cbind(
    calendar_days(parts[, 1L], parts[, 2L], parts[, 3L]), calendar_days(parts[, 3L], parts[, 2L], parts[, 1L]),
    calendar_days(parts[, 3L], parts[, 1L], parts[, 2L])
  )
  is_spelt <- nchar(parts[, 1L]) > 2L | (nchar(parts[, 2L]) > 2L & nchar(parts[, 3L]) == 4L)
  days[is_spelt, ] <- pmax(days[, 1L], days[, 2L], days[, 3L], na.rm = TRUE)[is_spelt]
  readings[shaped, ] <- days + time_of_day(parts[, 4:7, drop = FALSE])
  readings
}

is_date_text <- function(text) rowSums(!is.na(date_readings(text))) > 0L

# Months are matched here, since strptime() would want their names in the language of the session.
calendar_days <- function(year, month, day) {
  number <- match(tolower(month), tolower(c(1:12, sprintf("%02d", 1:12), month.abb, month.name, "Sept")))
  number <- c(rep(1:12, 4L), 9L)[number]
  is_valid <- grepl("^([0-9]{2}){1,2}$", year) & grepl("^[0-9]{1,2}$", day)
  text <- ifelse(is_valid, paste(year, number, day), NA)
  as.double(as.Date(text, ifelse(nchar(year) == 2L, "%y %m %d", "%Y %m %d")))
}

# As a share of a day, from a matrix of hours, minutes, seconds, and A or P.
time_of_day <- function(parts) {
  number <- function(j) as.double(paste0("0", parts[, j]))
  hours <- ifelse(parts[, 4L] == "", number(1L), number(1L) %% 12 + 12 * (tolower(parts[, 4L]) == "p"))
  ifelse(number(1L) > 24, NA, (3600 * hours + 60 * number(2L) + number(3L)) / seconds_in_day)
}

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
      sheet, at[1L], js[at[2L]], "which can be read in more than one way. Give ", enumerate(meanings, "", "or"),
      ".", as_text_advice(sheet, js[at[2L]])
    )
  }
  days <- matrix(readings[match(cells, text), orders[1L]], ncol = length(js))
  kind <- paste0("a date", if (length(orders) == 1L) paste(" in the order", orders) else " such as 2024-01-31")
  for (k in seq_along(js)) check_all_read(sheet, js[k], days[, k], kind)
  list(days = days, order = orders)
}

# The arguments that are dates, if there is an origin.
dated_arguments <- c("origin", "time", "right", "entry", "cutoff", "until")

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
