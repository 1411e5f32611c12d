# From a sheet to the data frame that read_lifetimes() returns.

# The arguments of lifetimes() that must be numbers. A column for any other is typed by what it holds.
numeric_arguments <- c("time", "right", "entry", "cutoff", "count", "rounded_to", "removed")

# The data frame as `values`, and the `sheet` whose rows it has.
sheet_table <- function(sheet, arguments) {
  sheet <- with_decimal_marks(sheet)
  is_dated <- !is.null(arguments$origin)
  check_totals(sheet, if (!is_dated) found_numbers(sheet, sheet$named[["time"]]))
  dated <- if (is_dated) intersect(dated_arguments, names(sheet$named))
  values <- arguments
  if (is_dated) {
    dates <- column_dates(sheet, sheet$named[dated])
    sheet$date_order <- dates$order
    fixed <- setdiff(intersect(dated_arguments, names(values)), dated)
    values[fixed] <- lapply(values[fixed], rep, length(sheet$lines))
    values[dated] <- lapply(seq_along(dated), function(k) dates$days[, k])
  }
  for (name in setdiff(names(sheet$named), dated)) values[[name]] <- named_column(sheet, name)
  life <- sheet_lifetimes(sheet, if (is_dated) dates_to_ages(sheet, values) else values)
  attr(life, "label") <- if (is_dated) "age" else time_label(sheet)
  others <- other_columns(sheet)
  if (length(others) > 0L && length(life) != length(sheet$lines)) {
    abort("These arguments do not give one case for each row, so the other columns cannot go beside them.")
  }
  warn_unnamed_columns(others, lifetime_columns(life), names(values))
  columns <- c(list(life = life), others)
  list(values = as_frame(stats::setNames(columns, make.unique(names(columns)))), sheet = sheet)
}

named_column <- function(sheet, name) {
  j <- sheet$named[[name]]
  if (name == "status") return(column_status(sheet, j))
  if (name %in% numeric_arguments) column_numbers(sheet, j) else typed_column(sheet, j)
}

sheet_lifetimes <- function(sheet, values) {
  if ("status" %in% names(sheet$named)) {
    values$status <- names(status_codes)[match(values$status, status_codes)]
  }
  in_sheet_terms(sheet, do.call(lifetimes, values, quote = TRUE))
}

# Runs `code`, and has its error give lines for positions and headers for arguments.
in_sheet_terms <- function(sheet, code) {
  withCallingHandlers(code, oddgompertz_error = function(e) {
    message <- conditionMessage(e)
    position <- regexpr("at position [0-9]+", message)
    if (position < 0L) return()
    row <- as.integer(sub("\\D+", "", regmatches(message, position)))
    regmatches(message, position) <- cell_place(sheet, row)
    mentioned <- sheet$named[vapply(paste0("`", names(sheet$named), "`"), grepl, NA, message, fixed = TRUE)]
    columns <- paste0("`", names(mentioned), "` is column `", printable(sheet$headers[mentioned]), "`")
    abort(message, if (length(mentioned) > 0L) paste0(" In `file`, ", enumerate(columns, ""), "."))
  })
}

# One of `status_codes` for each row, or NA.
column_status <- function(sheet, j) {
  cells <- sheet$cells[, j]
  is_numeric <- all(is_number_text(setdiff(cells, NA)))
  status <- if (is_numeric) column_numbers(sheet, j) else cells
  among <- function(codes) {
    listed <- if (is_numeric) {
      status %in% setdiff(parse_numbers(codes), NA)
    } else {
      tolower(cells) %in% tolower(codes)
    }
    listed | (is.na(cells) & "" %in% codes)
  }
  settings <- sheet$settings
  failed <- among(settings$failed)
  running <- among(settings$running)
  if (!is.null(settings$failed)) return(stated_status(sheet, j, failed, running))
  show <- function(failure) paste0("`failed = ", if (is.null(failure)) "c(...)" else deparse1(failure), "`")
  header <- sheet$headers[j]
  what <- paste0("Column `", printable(header), "` of `file`")
  codes <- in_sheet_terms(sheet, read_status(replace(status, running, NA), what, header, show))
  if (is.null(settings$running)) warn_censoring_flag(status, header, show)
  replace(codes, running, 0)
}

# The status, where the caller has said which rows `failed`, and perhaps which are `running`.
stated_status <- function(sheet, j, failed, running) {
  cells <- sheet$cells[, j]
  complain <- function(wrong, ...) if (any(wrong)) refuse_cell(sheet, which(wrong)[1L], j, ...)
  complain(failed & running, "which is in both `failed` and `running`.")
  rest <- !failed & !running & !is.na(cells)
  if (!is.null(sheet$settings$running)) complain(rest, "which is in neither `failed` nor `running`.")
  others <- unique(cells[rest])
  if (!any(failed) && length(others) > 1L) {
    abort(
      "No value of `failed` is in column `", printable(sheet$headers[j]), "`, which has ",
      list_headers(others), "."
    )
  }
  words <- plain_words(others)
  complain(
    cells %in% others[which(word_status(words) > 0 & !words %in% truth_words)],
    "which would be taken as still running. Add it to `failed`, or list the others in `running`."
  )
  ifelse(failed, 1, ifelse(running | rest, 0, NA_real_))
}

time_label <- function(sheet) {
  j <- sheet$named[["time"]]
  header <- printable(gsub("\\s+", " ", sheet$headers[j]))
  unit <- sub("^[[(](.*)[])]$", "\\1", sheet$units[j])
  if (isTRUE(grepl("[[:alpha:]]", unit))) return(paste0(header, " (", printable(unit), ")"))
  if (!"right" %in% names(sheet$named) && !tolower(header) %in% blank_labels) header
}

# The columns that were not named, but for those with neither a header nor a value.
other_columns <- function(sheet) {
  as_text <- match_headers(sheet$headers, as.character(sheet$settings$as_text))
  kept <- setdiff(which(nzchar(sheet$headers) | colSums(!is.na(sheet$cells)) > 0L), sheet$named)
  columns <- lapply(kept, function(j) if (j %in% as_text) sheet$cells[, j] else typed_column(sheet, j))
  headers <- gsub("\\s+", " ", sheet$headers[kept])
  stats::setNames(columns, ifelse(nzchar(headers), headers, paste0("V", kept)))
}

# A leading zero, or more digits than a double holds, makes a code of a number.
code_pattern <- "^(0[0-9]+|[0-9]{16,})$"

# Under these headers, numbers among text are no sign of a slip.
label_pattern <- "serial|(\\b|_)(id|no|nr|lot|batch|part|code|model|type|note|comment|remark)s?(\\b|_)"

# A column of which most cells are numbers, or dates, must have nothing else.
typed_column <- function(sheet, j) {
  cells <- sheet$cells[, j]
  text <- unique(cells[!is.na(cells)])
  if (sheet$surveys[[j]]$is_numeric) {
    is_label <- has_pattern(sheet$headers[j], label_pattern) && !all(is_number_text(text))
    return(if (is_label || any(has_pattern(text, code_pattern))) cells else column_numbers(sheet, j))
  }
  if (all(has_pattern(text, "^(true|false)$"))) return(as.logical(toupper(cells)))
  if (sum(cells %in% text[is_date_text(text)]) <= sum(!is.na(cells)) / 2) return(cells)
  days <- drop(column_dates(sheet, j, sheet$date_order)$days)
  if (all(days %% 1 == 0, na.rm = TRUE)) .Date(days) else .POSIXct(round(days * seconds_in_day, 3L), "UTC")
}

# Warns of columns that seem meant for arguments that are not among those `given`. `found` are the cases.
warn_unnamed_columns <- function(columns, found, given) {
  headers <- names(columns)
  roles <- vapply(seq_along(columns), function(i) {
    if (!"right" %in% given && is_status_column(columns[[i]], headers[i])) return("status")
    # The other columns are meant as covariates, so a header that could be one's is not enough.
    likely_role(columns[[i]], if (has_role(headers[i], "doubtful")) "" else headers[i], found)
  }, "")
  suspects <- which(nzchar(roles) & !roles %in% given & !duplicated(roles))
  if (length(suspects) == 0L) return(invisible())
  warn(
    paste0(
      "Column `", printable(headers[suspects]), "` is not part of `life`. If it ",
      role_meanings[roles[suspects]], ", add `", roles[suspects], " = ",
      vapply(headers[suspects], describe_value, ""), "`.", collapse = " "
    ),
    class = "oddgompertz_data"
  )
}
