# What became of each case, from the codes and words that people write. Nothing is guessed from their order.

# The status of a case, coded as for a Surv of intervals: still running at its time, failed at it, failed
# before it, or failed between two times.
status_codes <- c("running" = 0, "failed" = 1, "left censored" = 2, "interval" = 3)

status_words <- list(
  running = c(
    "0", "false", "s", "susp", "suspended", "suspension", "cens", "censor", "censored", "right censored",
    "alive", "living", "survived", "surviving", "survivor", "running", "still running", "working",
    "operating", "in service", "unfailed", "not failed", "no failure", "no event", "runout", "run out"
  ),
  failed = c(
    "1", "true", "f", "fail", "failed", "failure", "dead", "death", "died", "deceased", "event", "observed",
    "uncensored", "not censored", "exact", "broken"
  ),
  left = c("left censored", "non detect", "nondetect", "below detection limit"),
  interval = c("interval", "interval censored")
)

# Lower case, with single spaces for punctuation between words, and NA for a blank.
plain_words <- function(text) {
  words <- trimws(gsub("[-_.[:space:]]+", " ", tolower(printable(as.character(text)))))
  replace(words, words == "", NA)
}

# For messages about data in which nothing has failed.
all_false_hint <- paste(
  "(If a file said F for every case, read.csv() has taken that for FALSE.", "read_lifetimes() does not.)"
)

# The code of each of some plain `words`, and NA for one that could be mistaken. With `answers`, they answer
# the question "did it fail?".
word_status <- function(words, answers = FALSE) {
  beside <- function(...) any(c(...) %in% words)
  known <- status_words
  # Beside a truth value, "F" could be "false".
  if (beside("t", "true", "false")) known$failed <- setdiff(known$failed, "f")
  # Alone, "C" could be "complete", and "left" could be "left the study".
  known$running <- c(
    known$running, if (answers) c("no", "n"), if (beside("f")) "c",
    if (beside("left", known$failed, known$left, known$interval)) "right"
  )
  known$failed <- c(known$failed, if (answers) c("yes", "y"), if (beside(known$left)) c("detect", "detected"))
  known$left <- c(known$left, if (beside("right", "right censored", known$interval)) "left")
  rep(unname(status_codes), lengths(known))[match(words, unlist(known))]
}

# Which of some plain `words` may stand for a failure before a time or between two. No test such as
# status == "x" can describe a column that has one.
hints_at_left_censoring <- function(words) {
  grepl("left|interval|detect|below|before|between|less|^<|^(l|i|lc|ic|n ?d|[bl]*(dl|lo[dq]|ql|lq))$", words)
}

truth_words <- c("0", "1", "true", "false")

# Whether a column says in words alone, whatever its header, what became of the cases.
speaks_of_status <- function(values) {
  if (!is_text(values)) return(FALSE)
  # The first value rules out most long columns of free text.
  if (anyNA(word_status(setdiff(plain_words(values[1L]), NA)))) return(FALSE)
  words <- setdiff(plain_words(unique(values)), NA)
  codes <- word_status(words)
  # Left and right alone may be eyes or wheels.
  !all(words %in% c("left", "right")) && !anyNA(codes) && !any(words %in% truth_words) &&
    (all(0:1 %in% codes) || all(nchar(words) > 1L))
}

# One of `status_codes` for each case, or NA. `what` names the values in a sentence, and `header` is their
# name. `show` gives the code to advise if some values are the failures, or a pattern of it for NULL. `more`
# follows that advice.
read_status <- function(status, what, header, show, more = "") {
  if (is.logical(status)) return(as.double(status))
  if (inherits(status, "haven_labelled")) status <- labelled_status(status, what)
  if (is_text(status)) return(read_status_words(as.character(status), what, header, show, more))
  status <- read_numbers(status, what)
  first <- match(TRUE, status != (status > 0))
  if (is.na(first)) return(status)
  abort(
    what, " must be 1 (observed) or 0 (censored), but is ", status[first], " at position ", first, ". ",
    "Such codes are ambiguous. ", advise_on_codes(sort(unique(status), decreasing = TRUE), show), more
  )
}

# The labels of coded values, if they all say what happened; otherwise the codes.
labelled_status <- function(status, what) {
  codes <- decode_numbers(status, what)
  labels <- attr(status, "labels", exact = TRUE)
  words <- names(labels)[match(codes, labels)]
  if (length(words) > 0L && !anyNA(word_status(plain_words(words[!is.na(codes)])))) words else codes
}

read_status_words <- function(status, what, header, show, more) {
  distinct <- unique(status)
  words <- plain_words(distinct)
  codes <- word_status(words, answers = plain_headers(header) %in% header_words$failed)
  first <- distinct[!is.na(words) & is.na(codes)][1L]
  if (is.na(first)) return(codes[match(status, distinct)])
  abort(
    what, " has ", describe_value(first), " at position ", match(first, status), ", which does not say ",
    "whether the case failed or was censored. ",
    advise_on_words(printable(distinct[!is.na(words)]), codes[!is.na(words)], show), more
  )
}

# `codes` has the status of those `values` that are understood.
advise_on_words <- function(values, codes, show) {
  if (any(hints_at_left_censoring(plain_words(values)))) {
    return(paste(
      "Write each as \"failed\" (at its time), \"running\" (not yet failed), \"left censored\" (failed",
      "before its time, or below a limit of detection) or \"interval\" (failed between two times)."
    ))
  }
  if (length(values) != 2L || all(is.na(codes))) return(advise_on_codes(values, show))
  advise_on_codes(values[if (1 %in% codes) !is.na(codes) else is.na(codes)], show)
}

# Each of `values` may be the code of a failure.
advise_on_codes <- function(values, show) {
  written <- vapply(utils::head(values, 6L), describe_value, "")
  choices <- if (length(values) > 2L) {
    paste0("Say which are failures, as in ", show(NULL), ", choosing among ", toString(written), ".")
  } else {
    paste0("If ", written, " means a failure, use ", vapply(values, show, ""), ".", collapse = " ")
  }
  paste(
    choices, "All others are then taken as still running. For any that failed before their time, or lie",
    "below a limit, the status is the words \"left censored\"."
  )
}

# The test of whether `status`, which is code, is the `failure`; or a pattern of such tests.
status_test <- function(status, failure) {
  if (is.null(failure)) return(call("%in%", status, quote(c(...))))
  call("==", status, if (is.integer(failure)) as.double(failure) else failure)
}

# The ends of each case. `status` and `right` are NULL unless they were given.
lifetime_ends <- function(time, status, right = NULL) {
  if (is.null(status)) return(if (is.null(right)) right_censored(time, 1) else interval_censored(time, right))
  if (is.null(right) && max(status, 0, na.rm = TRUE) <= 1) return(right_censored(time, status))
  if (is.null(right)) right <- rep(NA_real_, length(time))
  check_status_ends(time, status, right)
  last <- ifelse(is.na(right), time, right)
  ends <- interval_censored(replace(time, status == 2 & !is.na(last), -Inf), last)
  running <- which(status == 0)
  list(left = replace(ends$left, running, time[running]), right = ifelse(status == 0, Inf, ends$right))
}

check_status_ends <- function(time, status, right) {
  complain <- function(wrong, rule) {
    first <- match(TRUE, wrong)
    if (!is.na(first)) abort("`status` and `right` disagree at position ", first, ": ", rule, ".")
  }
  complain(
    status == 0 & right < Inf & (is.na(time) | right != time),
    "a case that is still running has the age that it has reached as its `time`, and no later `right`"
  )
  complain(status > 0 & right == Inf, "a case that failed has a finite `right` or NA")
  complain(
    status == 2 & time > 0 & right != time, "a left-censored case has one time, by which it had failed"
  )
  complain(
    status == 3 & is.na(right), "a case that failed in an interval needs the end of that interval as `right`"
  )
}

# The columns `cause` and `known_causes`, for the `cause` of lifetimes() beside the right ends of its cases.
read_causes <- function(cause, right, has_status) {
  if (inherits(cause, "haven_labelled") && requireNamespace("haven", quietly = TRUE)) {
    cause <- haven::as_factor(cause)
  }
  is_codes <- typeof(cause) %in% c("character", "integer", "double", "logical") && is.null(dim(cause))
  if (!is_codes || !length(cause) %in% c(1L, length(right))) {
    refuse(cause, "cause", paste("one name or code for each of the", length(right), "cases in `time`"))
  }
  as_text <- function(values) trimws(as_utf8(as.character(values)))
  labels <- rep_len(as_text(cause), length(right))
  is_failure <- right < Inf & !is.na(right)
  # The order is that of any levels or codes, and is the same in every locale.
  names <- as_text(sort(unique(if (is.character(cause)) labels else cause), method = "radix"))
  names <- setdiff(intersect(names, labels[is_failure]), c("", NA))
  # Without a status every row is a failure, and the survivors would pass for one more cause.
  survivors <- names[plain_words(names) %in% c(status_words$running, "none", "0")]
  if (!has_status && length(survivors) > 0L) {
    abort(
      "`cause` has ", describe_value(survivors[1L]),
      ", which reads as no failure. Say which cases failed with `status`."
    )
  }
  if (length(names) > 0L) list(cause = is_failure * as.double(match(labels, names, 0L)), known_causes = names)
}
