# The path of a file with these `lines`, which lasts as long as the calling test.
sheet_file <- function(lines, eol = "\n", encoding = "UTF-8", mark = FALSE, envir = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = envir)
  text <- paste0(if (mark) "\ufeff", paste0(lines, eol, collapse = ""))
  writeBin(iconv(enc2utf8(text), "UTF-8", encoding, toRaw = TRUE)[[1L]], path)
  path
}

# What read_lifetimes() makes of these `lines`.
read_lines <- function(lines, ...) read_lifetimes(sheet_file(lines), ...)

expect_same_cases <- function(life, expected) {
  testthat::expect_equal(as.matrix(life), as.matrix(expected), tolerance = 1e-14)
}

# Expects one of the package's own errors, with each of some fixed pieces of text.
expect_refusal_with <- function(code, ...) {
  error <- expect_refusal(code)
  for (piece in c(...)) testthat::expect_match(conditionMessage(error), piece, fixed = TRUE)
}

fans_file <- function() system.file("extdata", "fans.csv", package = "oddgompertz")

fans_cases <- function() {
  fans <- utils::read.csv(fans_file())
  lifetimes(fans$Hours, fans$State == "failed", count = fans$Quantity)
}
