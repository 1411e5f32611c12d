# From an Excel workbook to rows, as R/read-text.R describes them. They also have `numbers`: the value of each
# cell that Excel holds as a number, and NA for the rest.

# xlsx is a zip archive, and xls a compound document.
is_workbook <- function(path) paste(readBin(path, "raw", 4L), collapse = "") %in% c("504b0304", "d0cf11e0")

workbook_rows <- function(path, headers, settings) {
  if (!requireNamespace("readxl", quietly = TRUE)) {
    abort("`file` is a workbook. Install the readxl package to read it, or save it as CSV.")
  }
  format <- readxl::format_from_signature(path)
  reading <- function(code) relay_errors(code, "`file` cannot be read as an Excel workbook: ")
  names <- choose_sheets(reading(readxl::excel_sheets(path)), settings$sheet)
  sheets <- lapply(names, function(name) {
    cells <- reading(getExportedValue("readxl", paste0("read_", format))(
      path, name, range = readxl::cell_limits(c(1L, 1L), c(NA, NA)), col_names = FALSE, col_types = "list",
      progress = FALSE, .name_repair = "minimal"
    ))
    worksheet_rows(cells, headers, settings)
  })
  found <- which(!is.na(vapply(sheets, `[[`, 0L, "header")))
  if (length(found) == 1L) return(sheets[[found]])
  if (length(found) > 1L) {
    abort("Sheets ", list_headers(names[found]), " of `file` each have the named columns. Choose a `sheet`.")
  }
  records <- lapply(sheets, function(rows) {
    vapply(split(rows$cells, rep(rows$lines, rows$widths)), paste, "", collapse = " | ")
  })
  places <- paste0("row ", sequence(lengths(records)), " of sheet `", rep(names, lengths(records)), "`")
  refuse_headerless(unname(unlist(records)), function(i) places[i], headers)
}

choose_sheets <- function(names, sheet) {
  if (is.null(sheet)) return(names)
  if (!is.character(sheet)) return(names[check_count(sheet, 1L, length(names))])
  found <- match(as_utf8(check_string(sheet)), names)
  if (is.na(found)) refuse(sheet, "sheet", paste("among", list_headers(names)))
  names[found]
}

# `table` has a list for each column, with the value of each cell.
worksheet_rows <- function(table, headers, settings) {
  lines <- seq_len(nrow(table))
  row <- rep(lines, each = ncol(table))
  values <- unlist(table, recursive = FALSE, use.names = FALSE)[order(rep(lines, ncol(table)))]
  is_date <- vapply(values, is.object, NA)
  is_number <- vapply(values, is.double, NA) & !is_date
  numbers <- replace(rep(NA_real_, length(values)), is_number, as.double(unlist(values[is_number])))
  cells <- as.character(numbers)
  cells[!is_date & !is_number] <- vapply(values[!is_date & !is_number], as.character, "")
  dates <- .POSIXct(round(as.double(unlist(values[is_date]))), "UTC")
  cells[is_date] <- sub(" 00:00:00", "", format(dates, "%Y-%m-%d %H:%M:%S"), fixed = TRUE)
  cells <- trim_space(replace(cells, is.na(cells), ""))
  cells[left_out(cells[!duplicated(row)], settings)[row]] <- ""
  with_header <- lapply(unique(headers), function(header) row[is_header(cells, header)])
  list(
    cells = cells, numbers = replace(numbers, cells == "", NA), widths = rep(ncol(table), nrow(table)),
    lines = lines, header = Reduce(intersect, with_header)[1L], place = "row"
  )
}
