# An answer is a data frame with notes that are printed beneath it.

# A table with nothing to say stays a plain data frame.
new_answer <- function(table, notes) {
  if (length(notes) == 0L) return(table)
  structure(table, notes = list(text = notes, rows = nrow(table)), class = c("oddprediction", "data.frame"))
}

#' @export
print.oddprediction <- function(x, ...) {
  warn_unused(..., harmless = table_print_arguments)
  notes <- attr(x, "notes")
  print(without_notes(x), ...)
  # Tables that are bound by rows keep the notes of the first, which need not hold for the rest.
  if (has_parts(notes, "text", is.character) && identical(notes$rows, nrow(x))) {
    writeLines(strwrap(notes$text, getOption("width"), exdent = 2L))
  }
  invisible(x)
}

#' @export
`[.oddprediction` <- function(x, ...) without_notes(x)[...]

without_notes <- function(x) structure(x, notes = NULL, class = setdiff(class(x), "oddprediction"))

# What the estimates and the intervals or bounds of a posterior are, to follow their level.
posterior_words <- function(what) paste0("credible ", what, ". Each estimate is the posterior median.")

# The caution for an answer with this default_share(), or NULL.
default_prior_caution <- function(share) {
  if (isTRUE(share > most_default_share)) {
    "this answer rests mostly on a default prior, and not on the data. State what you know in `prior`."
  }
}

few_failures_words <- function(what, items = "failures") {
  paste0("with so few ", items, ", ", what, " miss more often than their level says.")
}

as_cautions <- function(sentences) paste("Caution:", sentences, recycle0 = TRUE)

format_level <- function(level) paste0(format(100 * level, digits = 10L), "%")

# The caution that an answer's fit or posterior, which is `what`, has these `codes`; or NULL.
held_caution <- function(what, codes) {
  if (length(codes) > 0L) paste0("the ", what, " has a caution (", toString(codes), "). Print it to see why.")
}
