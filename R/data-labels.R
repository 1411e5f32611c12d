# The name of the variable that was fitted, for the axes of plots.

# Names that say nothing about the variable.
blank_labels <- c(
  "data", "time", "left", "right", "value", "values", "lower", "upper", "stop", "tstop", "time2"
)

# The label for a variable's name or a column's header, or NULL. read.csv() turns "Life (h)" into "Life..h.".
name_label <- function(name) {
  if (is.na(name) || nchar(name, "bytes") < 2L || any(name == blank_labels)) return(NULL)
  if (!grepl(".", name, fixed = TRUE, useBytes = TRUE)) return(name)
  trimws(gsub("[.]+", " ", sub("^(.*[^.])[.][.](.+)[.]$", "\\1 (\\2)", printable(name))))
}

# The label for data that the caller wrote as `written`: hours, d$hours, d[["hours"]] or Surv(hours, status).
# Arithmetic may have changed the unit that a name tells of, so any other expression has none.
written_label <- function(written) {
  if (is.name(written)) return(name_label(as.character(written)))
  if (!is.call(written) || length(written) < 2L) return(NULL)
  last <- written[length(written)]
  switch(deparse(written[[1L]], nlines = 1L),
    "$" = name_label(as.character(last)),
    "[[" = , "[" = if (is_string(last[[1L]])) name_label(last[[1L]]),
    "Surv" = , "survival::Surv" = if (is_plain_surv(written)) written_label(as.list(written)[[2L]])
  )
}

# Whether the first argument of a call of Surv() is the time, and not the start of an interval.
is_plain_surv <- function(written) length(written) <= 3L && all(names(written)[2L] %in% c("", "time"))

# What to call an argument in advice: what the caller wrote, if that is short and is not the value itself.
written_name <- function(written, otherwise) {
  # deparse() fails on text that is invalid in this locale.
  text <- if (is.language(written) || is_string(written)) {
    tryCatch(deparse(written, width.cutoff = 500L, nlines = 1L), error = function(e) NULL)
  }
  if (length(text) == 1L && nzchar(text) && nchar(text, "bytes") <= 40L) text else otherwise
}
