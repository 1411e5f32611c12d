# What the readers of a sheet's columns share.

# `f` of each of some `text`, found once for each distinct one.
by_distinct <- function(text, f, ...) {
  distinct <- unique(text)
  f(distinct, ...)[match(text, distinct)]
}

# "on line 5, in column `Hours`", for row `i` and any column `j`.
cell_place <- function(sheet, i, j = integer()) {
  column <- if (length(j) == 1L) {
    paste(", in column", if (nzchar(sheet$headers[j])) paste0("`", printable(sheet$headers[j]), "`") else j)
  }
  paste0("on ", sheet$place, " ", sheet$lines[i], column)
}

describe_cell <- function(sheet, i, j) {
  paste("`file` has", describe_value(sheet$cells[i, j]), cell_place(sheet, i, j))
}

refuse_cell <- function(sheet, i, j, ...) abort(describe_cell(sheet, i, j), ", ", ...)

# More would make a message too long to read.
most_lines_listed <- 40L

omit_advice <- function(lines) {
  listed <- toString(utils::head(lines, most_lines_listed))
  paste0("add `", if (length(lines) > 1L) paste0("c(", listed, ")") else listed, "` to `omit`")
}

as_text_advice <- function(sheet, j) {
  if (j %in% sheet$named || !nzchar(sheet$headers[j])) return("")
  paste0(" To keep the column as text, add ", describe_value(sheet$headers[j]), " to `as_text`.")
}

# Stops if the `values` of column `j` lack one where its cell has text. `kind` is what they should be.
check_all_read <- function(sheet, j, values, kind) {
  i <- match(TRUE, is.na(values) & !is.na(sheet$cells[, j]))
  if (is.na(i)) return(values)
  text <- sheet$cells[i, j]
  # To call it missing would lose what the cell says.
  is_telling <- has_pattern(sub("/0!", "", text), "\\p{N}") || !is.na(word_status(plain_words(text)))
  refuse_cell(
    sheet, i, j, "which is not ", kind, ". ",
    if (marks_censoring(text) && j %in% sheet$named) {
      censoring_mark_advice
    } else if (is_date_text(text) && kind == "a number") {
      "For ages from dates, give `origin`."
    } else {
      paste0(
        "Correct it",
        if (!is_telling) paste0(", or add ", describe_value(text), " to `na` if it means a blank"),
        ".", if (j %in% sheet$named) paste0(" If the row is no case, ", omit_advice(sheet$lines[i]), ".")
      )
    },
    as_text_advice(sheet, j)
  )
}
