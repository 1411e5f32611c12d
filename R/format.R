# What the print methods share.

# Prints a paragraph, wrapped to the console.
say <- function(...) writeLines(strwrap(paste0(...), width = getOption("width")))

print_numbers <- function(table, digits) {
  table[] <- format_each(table, digits)
  print(table, quote = FALSE, right = TRUE)
}

# A sum of weights need not be whole.
format_cases <- function(n) vapply(n, format, "", scientific = 10L)

# Each number on its own scale, so that a huge one does not put its whole column in powers of ten.
format_each <- function(x, digits) vapply(x, format, "", digits = digits)

format_count <- function(count) formatC(count, format = "d", big.mark = ",")

# "a = 1, b = 0.25".
format_values <- function(values, digits = 4L) {
  toString(paste(names(values), "=", format_each(values, digits)))
}
