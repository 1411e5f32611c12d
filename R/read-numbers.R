# Numbers as files spell them, with either decimal mark and any thousands mark.

number_pattern <- function(mark) {
  groups <- paste0("[1-9][0-9]{0,2}([", if (mark == ".") "," else ".", "'\u2019\\h])[0-9]{3}(?:\\1[0-9]{3})*")
  fraction <- paste0("(?:[", mark, "][0-9]*)?")
  plain <- paste0("(?:[0-9]+", fraction, "|[", mark, "][0-9]+)(?:[eE][-+]?[0-9]+)?")
  paste0("^[-+\u2212]?(?:", plain, "|", groups, fraction, "|(?i:inf|infinity))$")
}

number_patterns <- c("." = number_pattern("."), "," = number_pattern(","))

is_number_with <- function(text, mark) grepl(number_patterns[[mark]], text, perl = TRUE)

is_number_text <- function(text) is_number_with(text, ".") | is_number_with(text, ",")

# The numbers that `text` spells with this decimal `mark`, and NA for the rest.
spelt_numbers <- function(text, mark) {
  text[!is_number_with(text, mark)] <- NA
  marked <- grepl(paste0("[^-+0-9", if (mark == ".") ".", "]"), text, perl = TRUE)
  signed <- sub("\u2212", "-", text[marked], fixed = TRUE)
  bare <- gsub(paste0("[^-+0-9a-zA-Z", mark, "]"), "", signed, perl = TRUE)
  text[marked] <- sub(",", ".", bare, fixed = TRUE)
  as.double(text)
}

# The cells of column `j` that hold text, with NA for any that a workbook holds as numbers.
text_cells <- function(sheet, j) {
  if (is.null(sheet$numbers)) sheet$cells[, j] else replace(sheet$cells[, j], !is.na(sheet$numbers[, j]), NA)
}

# What the cells of a column show: the decimal `mark` that most of them need, or NA; the first that is
# `ambiguous`, or NA; and whether most are numbers.
survey_numbers <- function(sheet, j) {
  cells <- text_cells(sheet, j)
  text <- unique(cells)
  point <- is_number_with(text, ".")
  comma <- is_number_with(text, ",")
  votes <- c("." = sum(point & !comma), "," = sum(comma & !point))
  either <- text[point & comma]
  ambiguous <- either[grepl("[.,]", either, perl = TRUE)]
  list(
    mark = if (any(votes > 0L)) names(which.max(votes)) else NA_character_,
    ambiguous = if (length(ambiguous) > 0L) match(ambiguous[1L], cells) else NA_integer_,
    is_numeric = sum(!is.na(cells) & !cells %in% text[point | comma]) < sum(!is.na(sheet$cells[, j])) / 2
  )
}

# The sheet with the `surveys` of its columns, and the decimal `mark` of those that do not show theirs, or NA.
with_decimal_marks <- function(sheet) {
  sheet$surveys <- lapply(seq_along(sheet$headers), survey_numbers, sheet = sheet)
  shown <- vapply(sheet$surveys, function(survey) if (survey$is_numeric) survey$mark else NA_character_, "")
  named <- setdiff(shown[sheet$named], NA)
  usual <- intersect(c("," = ".", ";" = ",")[sheet$sep], setdiff(shown, NA))
  sheet$mark <- if (length(named) == 1L) named else c(usual, NA)[1L]
  sheet
}

column_mark <- function(sheet, j) {
  survey <- sheet$surveys[[j]]
  mark <- setdiff(c(sheet$settings$dec, survey$mark, sheet$mark), NA)
  if (length(mark) > 0L) return(mark[1L])
  text <- sheet$cells[survey$ambiguous, j]
  if (is.na(text)) return(".")
  if (identical(sheet$sep, ",") && !any(grepl(",", sheet$cells[, j], fixed = TRUE))) return(".")
  meaning <- function(mark) paste0("`dec = \"", mark, "\"` if it is ", format(spelt_numbers(text, mark)))
  refuse_cell(
    sheet, survey$ambiguous, j, "which can be read in two ways. Give ", meaning("."), ", or ", meaning(","),
    ".", as_text_advice(sheet, j)
  )
}

# The numbers in column `j`, and NA for any cell that has none.
found_numbers <- function(sheet, j) {
  values <- by_distinct(text_cells(sheet, j), spelt_numbers, column_mark(sheet, j))
  if (is.null(sheet$numbers)) values else ifelse(is.na(values), sheet$numbers[, j], values)
}

column_numbers <- function(sheet, j) {
  values <- found_numbers(sheet, j)
  unread <- which(is.na(values))
  i <- unread[is_number_text(sheet$cells[unread, j])][1L]
  if (!is.na(i)) {
    refuse_cell(
      sheet, i, j, "which is not a number where the decimal mark is \"", column_mark(sheet, j),
      "\". Correct it",
      if (is.null(sheet$settings$dec)) ", since other values have that mark." else ", or `dec`.",
      as_text_advice(sheet, j)
    )
  }
  check_all_read(sheet, j, values, "a number")
}
