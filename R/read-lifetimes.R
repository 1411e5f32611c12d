#' Read lifetimes from a file or a spreadsheet
#'
#' `read_lifetimes()` reads a delimited text file or an Excel workbook as it was saved, and gives the columns
#' that you name to [lifetimes()]. What is ambiguous or dirty gets an error with its line, its column and the
#' argument that settles it. No row that could be a case is left out, split or joined unless you say so.
#'
#' @section The table:
#' The header is the first line that has all the named columns, in any letter case. Titles above it, empty
#' rows, a `sep=` line and a row of units under it are passed over. The separator is a comma, a semicolon, a
#' tab, `|`, or runs of spaces. The text may be UTF-8, UTF-16 or Windows-1252 (Latin-1).
#'
#' A row of totals, a comment, a repeated header, a stray quote or a row of the wrong length is an error. A
#' row that may be either a case or a total gets a warning. So does an unnamed column that seems to hold
#' the status, counts or ages at entry: name it, or give `status = 1`, `count = 1` or `entry = 0`.
#'
#' A workbook needs the readxl package, which reads a cell with an error such as `#DIV/0!` as blank.
#'
#' @section Numbers:
#' The decimal mark is a point or a comma. Thousands may be set off by the other, a space or an apostrophe.
#' A value such as 1,234 is read as the other values in its column show, or else those in the named columns.
#' Failing that, a file separated by commas has decimal points, and one separated by semicolons has decimal
#' commas, if any of its columns shows them; 1.234 in the first is always a fraction. Otherwise `dec` is
#' needed.
#'
#' @section Dates:
#' With `origin`, the columns `time`, `right`, `entry` and `cutoff` hold dates, and each becomes an age in
#' days. A row with no date in `time` or `right` is still running at `until`. Without `status`, the others
#' failed. An `entry` before a unit's origin is at age 0.
#'
#' Dates may be written as 2024-01-31, 31/01/2024, 1/31/2024, 31.01.2024 or 31 Jan 2024, with or without a
#' time of day, which is taken as UTC. `date_order` is needed unless some date shows whether the day or the
#' month comes first. A year of two digits is one from 1969 to 2068.
#'
#' @param file The path of a text file, or of an xlsx or xls workbook.
#' @param time,status,... Arguments of [lifetimes()], such as `right`, `entry` and `count`. A string is the
#'   header of a column. Anything else is the value itself, as in `rounded_to = 1`.
#' @param failed,running The values of `status` that mean a failure, and a unit still running, where
#'   [lifetimes()] would not know. Given `failed` alone, all other values but blanks are running.
#' @param origin The date from which ages count: a column, or one date such as `"2024-01-31"`.
#' @param until The end of observation, for units still running: a column, or one date.
#' @param sep The separator: one character, with `" "` for runs of spaces.
#' @param dec The decimal mark: `"."` or `","`.
#' @param date_order `"dmy"`, `"mdy"` or `"ymd"`.
#' @param na Text that stands for a missing value, besides a blank, `NA` and `n/a`.
#' @param na.rm Whether to leave out the rows whose lifetime is missing.
#' @param as_text The headers of other columns to keep as text, whatever they hold.
#' @param omit The numbers of lines, or of a workbook's rows, to leave out.
#' @param comment The text with which lines of comment start, such as `"#"`.
#' @param quote Whether double quotes enclose fields. If `FALSE`, they are plain text.
#' @param fill Whether a row that is too short ends in blanks.
#' @param encoding The encoding of a text file, as [iconv()] names it, if it is none of those above.
#' @param sheet The name or number of a workbook's sheet, if several have the named columns.
#' @return A data frame. Its first column, `life`, is the result of [lifetimes()]. The columns that were not
#'   named follow under their own headers, as numbers, dates, logical values or text. Codes such as 00123
#'   stay text.
#' @examples
#' file <- system.file("extdata", "fans.csv", package = "oddgompertz")
#' fans <- read_lifetimes(file, time = "Hours", status = "State", count = "Quantity")
#' fitdist(fans$life, "weibull")
#'
#' # A title, semicolons, decimal commas, and dates in place of ages
#' file <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Pumps, north site", "", "Installed;Failed;Load",
#'   "15.03.2021;20.04.2022;1,5", "02.01.2021;;0,8", "23.11.2020;03.02.2023;1,1",
#'   "04.07.2020;;1,2", "28.02.2022;25.12.2022;1,4", "07.06.2021;19.08.2023;0,9"
#' ), file)
#' pumps <- read_lifetimes(file, time = "Failed", origin = "Installed", until = "2023-12-31")
#' pumps
#' oddreg(life ~ Load, pumps, "exp")
#' unlink(file)
#' @export
read_lifetimes <- function(file, time, status = NULL, ..., failed = NULL, running = NULL, origin = NULL,
                           until = NULL, sep = NULL, dec = NULL, date_order = NULL, na = NULL, na.rm = FALSE,
                           as_text = NULL, omit = NULL, comment = NULL, quote = TRUE, fill = FALSE,
                           encoding = NULL, sheet = NULL) {
  if (missing(file)) abort("`file` is missing: give the path of the file to read.")
  if (missing(time)) abort("`time` is missing: give the header of the column of times.")
  arguments <- lifetimes_arguments(check_string(time), status, list(...), origin, until)
  headers <- as_utf8(unlist(Filter(is_string, arguments)))
  check_headers(headers)
  settings <- list(
    failed = check_codes(failed), running = check_codes(running), sep = optional(sep, check_separator),
    dec = optional(dec, check_choice, c(".", ",")),
    date_order = optional(date_order, check_choice, date_orders), na = check_codes(na),
    as_text = check_codes(as_text), omit = optional(omit, check_within, 1, whole = TRUE),
    comment = optional(comment, check_string), quote = check_flag(quote), fill = check_flag(fill),
    encoding = optional(encoding, check_string), sheet = sheet
  )
  for (header in settings$as_text) check_headers(c(as_text = header))
  na.rm <- check_flag(na.rm)
  if (length(c(settings$failed, settings$running)) > 0L && !is_string(status)) {
    abort("`failed` and `running` are values of a column, which `status` must name.")
  }
  path <- check_file(file)
  read_rows <- if (is_workbook(path)) workbook_rows else text_rows
  rows <- read_rows(path, headers, settings)
  table <- sheet_table(new_sheet(rows, headers, settings), arguments)
  if (anyNA(table$values$life)) without_missing(table, na.rm) else table$values
}

# What `check` makes of `x`, unless that is NULL.
optional <- function(x, check, ...) if (!is.null(x)) check(x, ..., arg = deparse1(substitute(x)))

# The arguments that were given for lifetimes(), by their full names, and any `origin` and `until`.
lifetimes_arguments <- function(time, status, more, origin, until) {
  known <- setdiff(names(formals(lifetimes)), c("time", "status"))
  given <- if (is.null(names(more))) character(length(more)) else names(more)
  names(more) <- known[pmatch(given, known)]
  if (anyNA(names(more))) {
    wrong <- printable(given[is.na(names(more))][1L])
    if (wrong == "") {
      abort("Arguments after `status` need names, such as ", enumerate(known, last = "or"), ".")
    }
    abort("`", wrong, "` is no argument of lifetimes() or read_lifetimes().", suggest(wrong, known))
  }
  arguments <- c(list(time = time, status = status), more, list(origin = origin, until = until))
  arguments <- Filter(Negate(is.null), arguments)
  if (!is.null(until) && is.null(origin)) {
    abort("`until` is a date, so it needs `origin`, from which ages count.")
  }
  if (is.null(origin)) return(arguments)
  check_dated_status(status)
  with_fixed_dates(arguments)
}

# Values as text, as they would be written in a file.
check_codes <- function(x, arg = deparse1(substitute(x))) {
  if (is.null(x)) return(NULL)
  values <- decode_argument(x, arg)
  if (is.factor(values)) values <- as.character(values)
  if (!is.atomic(values) || is.object(values) || length(values) == 0L || anyNA(values)) {
    refuse(x, arg, "text or numbers, with no NA")
  }
  as_utf8(as.character(values))
}

check_separator <- function(x, arg) {
  x <- check_string(x, arg)
  if (!grepl("^[][\t !#$%&'()*,/:;<=>?@\\\\^_`{|}~]$", x, useBytes = TRUE)) {
    refuse(x, arg, "one character, such as \";\" or \"\\t\"")
  }
  x
}

check_file <- function(file) {
  path <- check_string(file)
  is_readable <- tryCatch(
    utils::file_test("-f", path) && file.access(path, 4L) == 0L,
    error = function(e) FALSE, warning = function(w) FALSE
  )
  if (!is_readable) abort("`file` is ", describe_value(path), ", but there is no such file to read.")
  normalizePath(path)
}

# The rows of a `table` from sheet_table() that have a lifetime, if the others may go.
without_missing <- function(table, na.rm) {
  life <- table$values$life
  sheet <- table$sheet
  rows <- which(is.na(life))
  if (na.rm && length(rows) < length(life)) {
    warn_ageless_survivors(lifetime_columns(life))
    return(`rownames<-`(table$values[-rows, , drop = FALSE], NULL))
  }
  blank <- advise_on_blanks(lifetime_columns(life), rows)
  empty <- Filter(function(j) is.na(sheet$cells[blank$row, j]), sheet$named)
  abort(
    "`file` has no value ", cell_place(sheet, blank$row, utils::head(empty, 1L)),
    if (length(rows) > 1L) paste0(", and ", length(rows) - 1L, " more rows lack one"), ". ", blank$advice,
    if (identical(names(empty)[1L], "status")) " If a blank means still running, give `running = \"\"`."
  )
}
