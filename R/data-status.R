# Whether each case failed, from the codes and words that people write. Nothing is guessed from their order.

status_words <- list(
  failed = c(
    "1", "true", "f", "fail", "failed", "failure", "dead", "death", "died", "deceased", "event", "observed",
    "uncensored", "not censored", "exact", "broken"
  ),
  censored = c(
    "0", "false", "s", "susp", "suspended", "suspension", "cens", "censor", "censored", "right censored",
    "alive", "living", "survived", "surviving", "survivor", "running", "still running", "working",
    "operating", "in service", "unfailed", "not failed", "no failure", "no event", "runout", "run out"
  )
)

# Lower case, with single spaces for punctuation between words, and NA for a blank.
plain_words <- function(text) {
  words <- trimws(gsub("[-_.[:space:]]+", " ", tolower(printable(as.character(text)))))
  replace(words, words == "", NA)
}

# For messages about data in which nothing has failed.
all_false_hint <- "(If a file said F for every case, read.csv() has taken that for FALSE.)"

# 1 or 0 for each of some plain `words`, and NA for one that could be mistaken.
word_status <- function(words, answers = FALSE) {
  failed <- c(status_words$failed, if (answers) c("yes", "y"))
  # Beside a truth value, "F" could be "false".
  if (any(c("t", "true", "false") %in% words)) failed <- setdiff(failed, "f")
  # Alone, "C" could be "complete".
  censored <- c(status_words$censored, if (answers) c("no", "n"), if ("f" %in% words) "c")
  ifelse(words %in% failed, 1, ifelse(words %in% censored, 0, NA_real_))
}

# Whether a column says in words alone, whatever its header, which cases failed.
speaks_of_status <- function(values) {
  if (!is_text(values)) return(FALSE)
  words <- setdiff(plain_words(unique(values)), NA)
  codes <- word_status(words)
  length(words) > 0L && !anyNA(codes) && !any(words %in% c("0", "1", "true", "false")) &&
    (all(0:1 %in% codes) || all(nchar(words) > 1L))
}

# 1 for a failure, 0 for a censored case, or NA. `what` names the values in a sentence, and `name` in code.
# `show` turns such code into a call to advise. With `answers`, the name asks "failed?", so "yes" is a
# failure.
read_status <- function(status, what, name, show, answers = FALSE) {
  if (is.logical(status)) return(as.double(status))
  if (inherits(status, "haven_labelled")) status <- labelled_status(status, what)
  if (is_text(status)) return(read_status_words(as.character(status), what, name, show, answers))
  status <- read_numbers(status, what)
  first <- match(TRUE, status != (status > 0))
  if (is.na(first)) return(status)
  codes <- sort(unique(status))
  abort(
    what, " must be 1 (observed) or 0 (censored), but is ", status[first], " at position ", first, ". ",
    "Such codes are ambiguous. ", advise_on_codes(as.character(rev(codes)), name, show)
  )
}

# The labels of coded values, if they all say what happened; otherwise the codes.
labelled_status <- function(status, what) {
  codes <- decode_numbers(status, what)
  labels <- attr(status, "labels", exact = TRUE)
  words <- names(labels)[match(codes, labels)]
  if (length(words) > 0L && !anyNA(word_status(plain_words(words[!is.na(codes)])))) words else codes
}

read_status_words <- function(status, what, name, show, answers) {
  distinct <- unique(status)
  words <- plain_words(distinct)
  codes <- word_status(words, answers)
  unknown <- !is.na(words) & is.na(codes)
  if (!any(unknown)) return(codes[match(status, distinct)])
  first <- distinct[unknown][1L]
  quoted <- encodeString(printable(distinct, 30L), quote = "\"")
  abort(
    what, " has ", quoted[unknown][1L], " at position ", match(first, status), ", which does not say ",
    "whether the case failed or was censored. ",
    advise_on_words(quoted[!is.na(words)], codes[!is.na(words)], name, show)
  )
}

# `codes` has the status of those `quoted` words that are understood.
advise_on_words <- function(quoted, codes, name, show) {
  if (all(is.na(codes)) || all(0:1 %in% codes)) {
    return(paste0(advise_on_codes(quoted, name, show), " Words such as failed and censored need no help."))
  }
  known <- utils::head(quoted[!is.na(codes)], 3L)
  failures <- 1 %in% codes
  test <- if (length(known) == 1L) {
    paste(name, if (failures) "==" else "!=", known)
  } else {
    paste0(if (!failures) "!", name, " %in% c(", toString(known), ")")
  }
  paste0("If the other cases ", if (failures) "are censored" else "failed", ", use ", show(test), ".")
}

advise_on_codes <- function(codes, name, show) {
  if (length(codes) > 2L) {
    return(paste0(
      "Say which of them are failures, as in ", show(paste0(name, " %in% c(...)")), ", choosing among ",
      toString(utils::head(codes, 6L)), "."
    ))
  }
  calls <- vapply(paste(name, "==", codes), show, "")
  paste0("If ", codes, " means a failure, use ", calls, ".", collapse = " ")
}
