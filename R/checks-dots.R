# The arguments that a method's `...` would swallow.

# Warns of each argument in `...`, without evaluating any. It is no error, since a generic is often called
# with arguments that are meant for another class. `harmless` names those that R or another package passes as
# a matter of course, and that could not change the answer.
warn_unused <- function(..., harmless = NULL) {
  if (...length() > 0L) warn_unused_names(argument_names(...), harmless)
}

warn_unused_names <- function(names, harmless = NULL) {
  names <- names[!names %in% harmless]
  if (length(names) == 0L) return(invisible())
  unnamed <- sum(!nzchar(names))
  words <- c(
    paste0("`", printable(unique(names[nzchar(names)])), "`", recycle0 = TRUE),
    if (unnamed == 1L) "an unnamed argument" else if (unnamed > 1L) paste(unnamed, "unnamed arguments")
  )
  warn("Ignored, since this method has no use for ", if (length(names) > 1L) "them" else "it", ": ",
       enumerate(words, ""), ".", class = "oddgompertz_unused")
}

# For a function that has never taken anything more.
refuse_dots <- function(...) {
  if (...length() == 0L) return(invisible())
  name <- argument_names(...)[1L]
  abort("Unused argument", if (nzchar(name)) paste0(" `", printable(name), "`"), ".")
}

# "" for one that has no name.
argument_names <- function(...) {
  names <- ...names()
  if (is.null(names)) character(...length()) else replace(names, is.na(names), "")
}

# What printing a list passes to the method of each element.
print_arguments <- c("digits", "quote", "na.print", "print.gap", "right", "max", "width", "useSource")

# What a method may pass on to that of a data frame.
table_print_arguments <- c(print_arguments, "row.names", "zero.print")

# What data frames, tibbles and str() pass to format().
format_arguments <- c("digits", "trim", "nsmall", "justify", "width", "na.encode", "drop0trailing", "quote")

# What mice passes to tidy(), for the sake of mixed and additive models.
pooling_arguments <- c("effects", "parametric")
