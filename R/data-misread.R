# Signs that a file was not read as its author meant. A spreadsheet's file, read with read.csv(), often gives
# a table that looks like data.

no_header_note <- function(header) {
  paste0(
    "The header `", printable(header),
    "` of `data` is a number. If the file has no header, its first row has ",
    "been lost: read it with header = FALSE."
  )
}

# A sentence on what may have gone wrong, for a data frame that can perhaps be fitted as it is; or NULL.
doubt_on_file <- function(data) {
  if (!is.list(data) || length(data) == 0L) return(NULL)
  if (has_split_numbers(data)) {
    return(paste0(
      "The rows of `data` are named by numbers, such as \"", attr(data, "row.names")[1L], "\", as when a ",
      "decimal comma splits each value and its whole part is lost. If so, read the file with ",
      "read_lifetimes(). A thousands separator, or a comma at the end of each row, does the same."
    ))
  }
  if (length(data) == 1L && isTRUE(is_number_header(as.character(names(data))))) {
    return(no_header_note(names(data)))
  }
  if (any(vapply(unclass(data), ends_in_total, NA))) {
    "The last row of `data` is the sum of the rows above it. If it is a total and not a case, leave it out."
  }
}

# When rows have one field more than the header, read.csv() takes their first fields as row names, in text.
has_split_numbers <- function(data) {
  rows <- attr(data, "row.names")
  first <- .subset2(data, 1L)
  if (!is.character(rows) || is.na(parse_numbers(rows[1L])) || anyNA(parse_numbers(rows))) return(FALSE)
  # write.table() numbers its rows in this way, and so do many packaged data sets.
  numbered <- identical(rows, as.character(seq_along(rows)))
  if (identical(class(first), "integer")) return(!numbered || all(first %in% c(0:9, NA)))
  semicolons <- is.character(first) && any(grepl(";", first, fixed = TRUE, useBytes = TRUE))
  !numbered & (semicolons | is_empty_column(.subset2(data, length(data))))
}

# Fewer rows than this can add up by chance.
least_rows_for_total <- 6L

ends_in_total <- function(values, least_rows = least_rows_for_total) {
  size <- length(values)
  if (!is.numeric(values) || is.object(values) || size < least_rows) return(FALSE)
  above <- values[-size]
  is_sum_of(values[size], above) && sum(above > 0, na.rm = TRUE) >= least_rows - 1L
}

# Whether a `total` is the sum of some `parts`, but for rounding error.
is_sum_of <- function(total, parts) isTRUE(abs(sum(parts, na.rm = TRUE) / total - 1) < 1e-9)

# Stops if a table that cannot be fitted shows why.
refuse_misread <- function(table) {
  headers <- printable(names(table))
  text <- lapply(Filter(is_text, table), function(values) printable(as.character(utils::head(values, 20L))))
  if (grepl("^sep[.=].?$", plain_headers(headers[1L]))) {
    abort("The file's `sep=` line was read as the header of `data`. Read the file with read_lifetimes().")
  }
  row <- if (!any(vapply(table, is_measure, NA))) header_row(text)
  if (!is.null(row)) {
    abort(
      "A title row, `", headers[1L], "`, seems to have been read as the header of `data`: the names of the ",
      "columns are in row ", row, ". Read the file with read_lifetimes(), which finds them."
    )
  }
  refuse_separator(text)
  numbers <- is_number_header(headers)
  if (length(table) > 1L && any(numbers) && !identical(headers, paste0("X", seq_along(headers)))) {
    abort(
      no_header_note(headers[numbers][1L]),
      if (is.integer(table[[1L]]) && is.integer(table[[2L]])) " If it has decimal commas, use read.csv2().",
      " Then say what each column is with lifetimes()."
    )
  }
}

# The row that looks like the real header in some columns of `text`, or NULL.
header_row <- function(text) {
  rows <- unlist(lapply(text, header_in_column))
  if (length(rows) > 0L) return(rows[[1L]])
  # Beside a title the other headers are empty, and read.csv() calls them X, X.1 and so on.
  if (any(grepl("^X([.][0-9]+)?$", names(text)[-1L]))) 1L
}

# A header is the word above a column's first number. In the first row that could also be a unit, so there it
# must name a time or a status.
header_in_column <- function(values) {
  row <- match(FALSE, is.na(parse_numbers(chartr(",", ".", values)))) - 1L
  named <- grep("(^|[^a-z])(time|status|left|right|life|lifetime|duration|age)([^a-z]|$)", tolower(values))
  if (length(named) > 0L && !isTRUE(named[1L] > row)) return(max(named[is.na(row) | named <= row]))
  if (isTRUE(row > 1L) && grepl("^[[:alpha:]][^0-9/]*$", values[row]) && !values[row] %in% values[-row]) row
}

refuse_separator <- function(text) {
  first <- vapply(text, `[`, "", 1L)
  joined <- first[grepl("[0-9] *[;\t]|[;\t] *[0-9]", first)]
  if (length(joined) == 0L) return(invisible())
  abort(
    "`data` has several fields in one column (", describe_value(unname(joined[1L])), " at position 1). Read ",
    "the file with read_lifetimes(), which finds the separator and the decimal mark. In base R, read.csv2() ",
    "takes semicolons with decimal commas, and read.delim() tabs."
  )
}
