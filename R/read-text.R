# From a delimited text file to rows.
#
# Rows are the `cells` of all rows one after another, with the `widths` and the `lines` of the rows, the
# position of the `header` among them, the separator `sep`, and the word for a `place` in the file. A record
# is one row's text: a line, or several if a quoted field runs over them.

text_rows <- function(path, headers, settings) {
  lines <- read_text_lines(path, settings$encoding)
  sep <- settings$sep
  if (isTRUE(grepl("^\"?sep=[,;|\t]", lines[1L], ignore.case = TRUE))) {
    if (is.null(sep)) sep <- sub("^\"?....(.).*", "\\1", lines[1L])
    lines[1L] <- ""
  }
  lines[left_out(lines, settings)] <- ""
  records <- join_quoted_lines(lines, settings$quote)
  records <- lapply(records, `[`, grepl("[^\\h\\v]", records$text, perl = TRUE))
  found <- find_header_record(records, headers, sep)
  if (settings$quote) records <- check_quotes(records, found$header, found$sep)
  rows <- split_records(records$text, found$sep, settings$quote)
  check_joined_rows(records, rows$widths[found$header], found$sep)
  c(rows, found, list(lines = records$lines, place = "line"))
}

# Which of a file's lines, or of the first cells of its rows, the caller has asked to leave out.
left_out <- function(starts, settings) {
  omitted <- seq_along(starts) %in% settings$omit
  if (!isTRUE(nzchar(settings$comment))) return(omitted)
  omitted | startsWith(sub("^[ \"]+", "", starts), as_utf8(settings$comment))
}

read_text_lines <- function(path, encoding) {
  bytes <- readBin(path, "raw", file.size(path))
  is_utf16 <- paste(utils::head(bytes, 2L), collapse = "") %in% c("fffe", "feff")
  decode <- function(from) tryCatch(iconv(list(bytes), from, "UTF-8"), error = function(e) NA)
  text <- decode(c(encoding, if (is_utf16) "UTF-16", "UTF-8")[1L])
  if (is.na(text) && is.null(encoding) && !is_utf16) text <- decode("CP1252")
  if (is.na(text) || !validUTF8(text)) {
    abort(
      "`file` is not text in ", if (is.null(encoding)) "a usual encoding" else describe_value(encoding),
      ", or has NUL bytes. If it is text, give its `encoding`, such as \"UTF-16LE\" or \"CP1250\"."
    )
  }
  connection <- rawConnection(charToRaw(sub("^\ufeff", "", text, perl = TRUE)))
  on.exit(close(connection))
  readLines(connection, encoding = "UTF-8", warn = FALSE)
}

count_character <- function(text, character) {
  nchar(text, "bytes") - nchar(gsub(character, "", text, fixed = TRUE, useBytes = TRUE), "bytes")
}

refuse_quote <- function(line, fault) {
  abort(
    "`file` has a quote (\") on line ", line, " that ", fault, ". Correct it, or give `quote = FALSE` if ",
    "the file's quotes are plain text."
  )
}

# The `text` of each record, and the `lines` on which they start.
join_quoted_lines <- function(lines, quote) {
  odd <- quote & count_character(lines, "\"") %% 2L == 1L
  # Until a field opens with a quote, one such as that of 5" joins no lines.
  odd[odd] <- cumsum(grepl("(^|[,;|\t ])\"", lines[odd], perl = TRUE)) > 0L
  if (!any(odd)) return(list(text = lines, lines = seq_along(lines)))
  is_open <- cumsum(odd) %% 2L == 1L
  first <- !c(FALSE, is_open[-length(lines)])
  if (is_open[length(lines)]) refuse_quote(unclosed_line(lines, odd), "is never closed")
  joined <- is_open | !first
  text <- lines[first]
  text[is_open[first]] <- vapply(split(lines[joined], cumsum(first)[joined]), paste, "", collapse = "\n")
  list(text = text, lines = which(first))
}

# Of the lines with an `odd` number of quotes, the first that does not pair off with the next as the two ends
# of a field do.
unclosed_line <- function(lines, odd) {
  at <- which(odd)
  opening <- at[c(TRUE, FALSE)]
  closing <- at[c(FALSE, TRUE)]
  closes <- grepl("^(?:[^\"]++|\"\")*+\" *(?:[,;|\t]|$)", lines[closing], perl = TRUE)
  opening[match(FALSE, c(closes, FALSE))]
}

usual_separators <- c(",", ";", "\t", "|")

# The separator of a file with one column, which no line holds.
no_separator <- "\001"

separator_pattern <- function(sep) if (sep == " ") "[ \t]" else literal(sep)

# The first record that has all the `headers` as fields, and the separator that makes them so.
find_header_record <- function(records, headers, sep) {
  patterns <- header_pattern(unique(headers))
  near <- which(has_pattern(records$text, patterns[1L]))
  first_with <- function(sep) {
    edge <- separator_pattern(sep)
    has <- function(pattern) {
      has_pattern(records$text[near], "(^|", edge, ")\\h*(\"\\s*)?", pattern, "(\\s*\")?\\h*(", edge, "|$)")
    }
    near[Reduce(`&`, lapply(patterns, has))][1L]
  }
  separators <- if (is.null(sep)) c(if (length(patterns) == 1L) no_separator, usual_separators) else sep
  found <- vapply(separators, first_with, 0L)
  # One word among spaces is more likely to be part of a title, or of a longer header.
  if (all(is.na(found), is.null(sep), length(patterns) > 1L, !grepl(" ", headers))) {
    found <- c(" " = first_with(" "))
  }
  if (all(is.na(found))) refuse_headerless(records$text, function(i) paste("line", records$lines[i]), headers)
  list(header = min(found, na.rm = TRUE), sep = names(which.min(found)))
}

# scan() takes a quote anywhere for the start of a field, so each must be at a field's edge. Titles that have
# others lose them.
check_quotes <- function(records, header, sep) {
  quoted <- which(grepl("\"", records$text, fixed = TRUE))
  edge <- separator_pattern(sep)
  field <- paste0("(?:^|(?<=", edge, ")) *+\"(?:[^\"]++|\"\")*+\"(?= *(?:", edge, "|$))")
  rest <- gsub(field, "", records$text[quoted], perl = TRUE, useBytes = TRUE)
  stray <- quoted[grepl("\"", rest, fixed = TRUE, useBytes = TRUE)]
  if (any(stray >= header)) refuse_quote(records$lines[stray[stray >= header][1L]], "encloses no whole field")
  records$text[stray] <- gsub("\"", "'", records$text[stray], fixed = TRUE)
  records
}

split_records <- function(records, sep, quote) {
  bytes <- charToRaw(paste0(paste(records, collapse = "\n"), "\n"))
  read <- function(reader, ...) {
    connection <- rawConnection(bytes)
    on.exit(close(connection))
    reader(
      connection, ..., sep = if (sep == " ") "" else sep, quote = if (quote) "\"" else "", comment.char = "",
      blank.lines.skip = FALSE
    )
  }
  widths <- read(utils::count.fields)
  widths <- widths[!is.na(widths)]
  cells <- read(scan, what = "", na.strings = character(), quiet = TRUE, encoding = "UTF-8")
  if (length(widths) != length(records) || sum(widths) != length(cells)) {
    abort("`file` cannot be split into fields. Give its separator as `sep`, or `quote = FALSE`.")
  }
  list(cells = cells, widths = widths)
}

# Two stray quotes, such as ditto marks, can pass for a field that runs over the rows between them.
check_joined_rows <- function(records, width, sep) {
  joined <- which(grepl("\n", records$text, fixed = TRUE))
  lines <- strsplit(records$text[joined], "\n", fixed = TRUE)
  is_row <- count_character(as.character(unlist(lines)), sep) >= width - 1L
  rows <- rep(joined, lengths(lines))[is_row]
  twice <- rows[duplicated(rows)]
  if (length(twice) > 0L) refuse_quote(records$lines[twice[1L]], "would join several rows into one")
}
