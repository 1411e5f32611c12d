# From rows to a sheet: the rectangle of cells under the header.
#
# A sheet has a matrix of `cells`, NA where they are missing, and for a workbook one of `numbers`; its
# `headers`; the positions of the `named` columns, by argument; the `lines` of its rows; the `sep` and the
# word for a `place`; and the caller's `settings`.

new_sheet <- function(rows, headers, settings) {
  rows$cells <- by_distinct(rows$cells, trim_space)
  rows$row <- rep(seq_along(rows$widths), rows$widths)
  rows$column <- sequence(rows$widths)
  rows$filled <- rows$cells != ""
  all_headers <- rows$cells[rows$row == rows$header]
  # In a text file, a value with no header may be the last of a row that a decimal comma has shifted.
  width <- max(rows$column[rows$filled & (rows$row == rows$header | !is.null(rows$numbers))])
  sheet <- list(
    headers = all_headers[seq_len(width)], named = match_headers(all_headers, headers), sep = rows$sep,
    place = rows$place, settings = settings
  )
  body <- unique(rows$row[rows$filled & rows$row > rows$header])
  check_above_header(rows, sheet)
  check_row_lengths(rows, body, sheet)
  inside <- which(rows$row %in% body & rows$column <= width)
  at <- cbind(match(rows$row[inside], body), rows$column[inside])
  sheet$cells <- replace(matrix("", length(body), width), at, rows$cells[inside])
  if (!is.null(rows$numbers)) {
    sheet$numbers <- replace(matrix(NA_real_, length(body), width), at, rows$numbers[inside])
  }
  sheet$lines <- rows$lines[body]
  check_rows_are_cases(sheet)
  sheet <- without_units_row(sheet)
  if (length(sheet$lines) == 0L) {
    abort("`file` has no rows under its header on ", sheet$place, " ", rows$lines[rows$header], ".")
  }
  sheet$cells[sheet$cells %in% c("", missing_marks, settings$na)] <- NA
  if (!is.null(sheet$numbers)) sheet$numbers[is.na(sheet$cells)] <- NA
  sheet
}

missing_marks <- c("NA", "n/a", "N/A")

# The start of a line as the file has it, for a message.
show_row <- function(cells, sep) {
  describe_value(paste(utils::head(cells, most_headers_listed), collapse = if (is.null(sep)) " | " else sep))
}

# Whether each cell holds a number or a date.
is_value <- function(cells) is_number_text(cells) | is_date_text(cells)

# What is above the header is passed over, so it must not be a case.
check_above_header <- function(rows, sheet) {
  above <- rows$row < rows$header & rows$filled
  time <- above & rows$column == sheet$named[["time"]]
  named <- unique(sheet$named)
  is_full <- tabulate(rows$row[above & rows$column %in% named], rows$header) == length(named) &
    rows$widths[seq_len(rows$header)] >= length(sheet$headers)
  suspects <- intersect(rows$row[time][is_number_text(rows$cells[time])], which(is_full))
  if (length(suspects) == 0L) return(invisible())
  abort(
    "`file` has what may be a case on ", sheet$place, " ", rows$lines[suspects[1L]], ", above its header on ",
    sheet$place, " ", rows$lines[rows$header], ". If it is one, move the header. If not, ",
    omit_advice(rows$lines[suspects]), "."
  )
}

check_row_lengths <- function(rows, body, sheet) {
  width <- length(sheet$headers)
  long <- unique(rows$row[rows$filled & rows$column > width & rows$row > rows$header])
  short <- if (!sheet$settings$fill) body[rows$widths[body] < width]
  if (length(long) + length(short) == 0L) return(invisible())
  first <- min(long, short)
  cells <- rows$cells[rows$row == first]
  abort(
    "`file` has ", length(cells), if (length(cells) == 1L) " field" else " fields", " on line ",
    rows$lines[first], " (", show_row(cells, sheet$sep), "), but its header names ", width, ". ",
    if (startsWith(cells[1L], "#")) {
      "If it is a comment, give `comment = \"#\"`."
    } else if (first %in% long) {
      paste0(
        "Each column needs a header, and a value that holds the separator needs quotes",
        if (sheet$sep == ",") ": so does a number with a decimal comma or a thousands comma",
        ". If the line is no case, ", omit_advice(rows$lines[first]), "."
      )
    } else {
      paste0(
        "If its last fields are blank, give `fill = TRUE`. If it is no case, ",
        omit_advice(rows$lines[first]), "."
      )
    }
  )
}

check_rows_are_cases <- function(sheet) {
  repeats <- lapply(unique(sheet$named), function(j) {
    by_distinct(sheet$cells[, j], is_header, sheet$headers[j])
  })
  again <- sheet$lines[Reduce(`&`, repeats)]
  if (length(again) > 0L) {
    abort(
      "`file` has its header again on ", sheet$place, " ", again[1L], ". If the rows below it belong to the ",
      "same table, ", omit_advice(again), "."
    )
  }
  # Where most rows start so, # is part of a serial number. #N/A and the like are a spreadsheet's errors.
  comments <- which(startsWith(sheet$cells[, 1L], "#"))
  comments <- comments[!grepl("^#(N/A|NV|[A-Z/0]+[!?]|#+)$", sheet$cells[comments, 1L])]
  is_text_column <- sheet$headers[1L] %in% sheet$settings$as_text
  if (length(comments) > 0L && length(comments) < length(sheet$lines) / 2 && !is_text_column) {
    refuse_cell(
      sheet, comments[1L], 1L, "which looks like a comment. If it is one, give `comment = \"#\"`.",
      as_text_advice(sheet, 1L)
    )
  }
}

# What a row of units has under a named column: nothing, a dash, anything in brackets, the form of a date, or
# the name of a unit.
unit_pattern <- paste0(
  "^(|[-\u2013\u2014#]+|[[(].*[])]|[dmy]+[-/.][dmy]+[-/.][dmy]+|[01fs]/[01fs]|",
  "[hdsmn]|ms|mm|km|mi|[kmg]pa|kv|",
  "(sec|second|min|minute|hr|hour|day|wk|week|mo|month|yr|year|cycle|rev|mile|pc|piece|unit|count)s?[.]?|",
  "no[.]|qty|date|text|std[.]?|stk[.]?|[mnu\u00b5]?g/m?l|pp[mb])$"
)

# The sheet without a first row that holds units, which become its `units`.
without_units_row <- function(sheet) {
  if (length(sheet$lines) == 0L) return(sheet)
  first <- sheet$cells[1L, ]
  named <- first[sheet$named]
  status <- sheet$cells[, sheet$named[names(sheet$named) == "status"]]
  # A first case whose time is a dash could pass for one, but for its status.
  is_status <- isTRUE(nzchar(status[1L]) && status[1L] %in% status[-1L])
  if (is_status || !all(has_pattern(named, unit_pattern)) || any(is_value(first))) return(sheet)
  sheet$units <- first
  sheet$cells <- sheet$cells[-1L, , drop = FALSE]
  sheet$numbers <- sheet$numbers[-1L, , drop = FALSE]
  sheet$lines <- sheet$lines[-1L]
  sheet
}
