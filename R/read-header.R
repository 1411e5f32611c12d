# Finding the columns that the caller named. Letter case and the amount of space do not matter.

# Without the space at either end, of any kind.
trim_space <- function(text) gsub("^[\\h\\v]+|(?<![\\h\\v])[\\h\\v]+$", "", text, perl = TRUE)

# Regular expressions that match just this text.
literal <- function(text) gsub("([][\\\\^$.|?*+(){}])", "\\\\\\1", text, perl = TRUE)

header_pattern <- function(header) {
  gsub("[\\h\\v]+", "[\\\\h\\\\v]+", literal(trim_space(header)), perl = TRUE)
}

has_pattern <- function(text, ...) grepl(paste0(...), text, perl = TRUE, ignore.case = TRUE)

is_header <- function(cells, header) has_pattern(cells, "^", header_pattern(header), "$")

# A longer header is a mistake, and could overflow a regular expression.
longest_header <- 500L

check_headers <- function(headers) {
  wrong <- which(trim_space(headers) == "" | nchar(headers) > longest_header)[1L]
  if (!is.na(wrong)) refuse(headers[[wrong]], names(headers)[wrong], "the header of a column")
}

# The position of each of `headers` among the `cells` of a header. One that is spelt exactly comes first.
match_headers <- function(cells, headers) {
  vapply(headers, function(header) {
    found <- which(is_header(cells, header))
    if (length(found) > 1L && header %in% cells) found <- which(cells == header)
    if (length(found) != 1L) {
      abort("`file` has ", length(found), " columns headed `", printable(header), "`, where one is needed.")
    }
    found
  }, 0L)
}

# Stops, since none of the `records` of a file is a header. `places` say where each is.
refuse_headerless <- function(records, places, headers) {
  if (length(records) == 0L) abort("`file` is empty.")
  headers <- unique(headers)
  mentions <- lapply(headers, function(header) has_pattern(records, header_pattern(header)))
  best <- which.max(Reduce(`+`, mentions))
  absent <- headers[!vapply(mentions, `[`, NA, best)]
  abort(
    "`file` has no header with ", list_headers(headers), ". The nearest is ", places(best), ", ",
    encodeString(printable(records[best], 200L), quote = "\""),
    if (length(absent) > 0L) paste0(", which lacks ", list_headers(absent)), ". Give each header in full",
    if (length(absent) == 0L) ", and `sep` if the separator is unusual",
    if (length(absent) == length(headers)) ", or add a line of headers if there is none", "."
  )
}
