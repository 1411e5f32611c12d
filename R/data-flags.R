# A status whose name says that it marks the censored cases, as CNSR does in clinical data. Taken as it
# stands, it would swap failures and survivors.

# Whether each of `headers` names a flag of values below a limit.
is_left_flag <- function(headers) {
  has_role(headers, "below") | (has_role(headers, "censored") & has_role(headers, "left")) |
    grepl("non.?detect", plain_headers(headers))
}

is_censoring_flag <- function(headers) {
  (has_role(headers, "censored") & !has_role(headers, "negation")) | is_left_flag(headers)
}

# Warns if the `status`, under this `header`, may be the wrong way round. `show` is as for read_status().
warn_censoring_flag <- function(status, header, show) {
  if (!is_censoring_flag(header)) return(invisible())
  if (inherits(status, "haven_labelled")) status <- labelled_status(status, "`status`")
  if (is_text(status) && !all(plain_words(unique(status)) %in% c(truth_words, NA))) return(invisible())
  opening <- paste0("`", printable(header), "` is named for censoring, but 1 or TRUE is read as a failure. ")
  if (is_left_flag(header)) {
    return(warn(
      opening, "For a value below a limit, the status is the words \"left censored\", and for the others ",
      "\"exact\".", class = "oddgompertz_data"
    ))
  }
  codes <- if (is_text(status)) printable(setdiff(as.character(status), c("", NA))) else c(0, 1)
  warn(opening, advise_on_codes(codes, show), class = "oddgompertz_data")
}

# The name of the variable or column that the caller wrote: CNSR, d$CNSR, d[["CNSR"]] or d[, "CNSR"], perhaps
# for some rows or as another type. It is "" for anything that may have changed the meaning, such as 1 - CNSR.
written_header <- function(written) {
  if (is.name(written)) return(as.character(written))
  if (!is.call(written) || length(written) < 2L) return("")
  last <- written[length(written)]
  switch(deparse(written[[1L]], nlines = 1L),
    "$" = as.character(last),
    "[[" = , "[" = if (is_string(last[[1L]])) last[[1L]] else written_header(written[[2L]]),
    "(" = , "I" = , "as.numeric" = , "as.double" = , "as.integer" = , "as.logical" = {
      written_header(written[[2L]])
    },
    ""
  )
}

# The `show` of read_status() for an argument that the caller wrote as `written`.
show_status_argument <- function(written, argument = "status") {
  short <- is.language(written) && nzchar(written_name(written, ""))
  function(failure) {
    paste0("`", argument, " = ", deparse1(status_test(if (short) written else quote(status), failure)), "`")
  }
}

# The same warning for `written`, if it is a call of Surv(). MASS and boot, whose data sets are the textbook
# examples of Surv(), have 1 for a failure under `cens`.
warn_surv_flag <- function(written) {
  if (!is.call(written) || !deparse(written[[1L]], nlines = 1L) %in% c("Surv", "survival::Surv")) return()
  surv <- function(time, time2, event, type, origin) NULL
  given <- tryCatch(as.list(match.call(surv, written)), error = function(e) NULL)
  if (is_string(given$type) && startsWith(given$type, "i")) return()
  event <- given[[if (is.null(given$event)) "time2" else "event"]]
  header <- written_header(event)
  if (header != "cens") warn_censoring_flag(TRUE, header, show_status_argument(event, "event"))
}
