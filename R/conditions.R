# The package's errors and warnings, and the wording that their messages share.

# Signals an `oddgompertz_error`. The pieces in `...` are pasted together.
abort <- function(..., class = NULL, call = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "oddgompertz_error"), call = call))
}

# The refusals that another family might not make have a class, by which compare_fits() knows them.
unsuited <- function(...) abort(..., class = "oddgompertz_unsuited")

# Signals an `oddgompertz_warning`.
warn <- function(..., class = NULL, call = NULL) {
  warning(warningCondition(paste0(...), class = c(class, "oddgompertz_warning"), call = call))
}

# Runs code that is not ours, such as a user's function. Its error becomes one of ours, which keeps its class
# and has the pieces in `...` before its message.
relay_errors <- function(code, ...) {
  withCallingHandlers(code, error = function(e) {
    classes <- setdiff(class(e), c("oddgompertz_error", "error", "condition"))
    abort(..., printable(toString(conditionMessage(e)), 800L), class = classes)
  })
}

# Passes on what Rust returned, unless it is a failure.
raise_failure <- function(result) {
  if (!inherits(result, "oddgompertz_failure")) return(result)
  if (!is.null(result[["jump"]])) .Call(C_resume_jump, result[["jump"]])
  if (!is.null(result[["bug"]])) {
    abort(
      "Internal error in oddgompertz; please report it with the call that caused it (", result[["bug"]], ").",
      class = "oddgompertz_bug"
    )
  }
  abort(result[["message"]])
}

# "`a`, `b` and `c`".
enumerate <- function(words, quote = "`", last = "and") {
  words <- paste0(quote, words, quote)
  n <- length(words)
  if (n < 2L) words else paste(paste(words[-n], collapse = ", "), last, words[n])
}

# What a wrong argument was, to follow "not".
describe_value <- function(x) {
  if (is.null(x)) return("NULL")
  if (is.function(x)) return("a function")
  if (is.object(x) || !is.atomic(x)) return(paste0("an object of class \"", class(x)[1L], "\""))
  if (length(x) != 1L) return(paste("a vector of", length(x), mode(x), "values"))
  if (is.character(x)) encodeString(printable(x), quote = "\"") else format(x)
}

# Text in UTF-8. In a C locale, what the user typed has no declared encoding.
as_utf8 <- function(text) {
  undeclared <- Encoding(text) == "unknown" & validUTF8(text)
  Encoding(text[undeclared]) <- "UTF-8"
  iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
}

# Any string, made valid and short enough for a message.
printable <- function(text, most = 60L) {
  substr(iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte"), 1L, most)
}

# " Did you mean ...?" if some of `choices` are a slip of the keys away from `word`, or else "".
suggest <- function(word, choices) {
  word <- tolower(printable(word))
  distance <- drop(utils::adist(word, tolower(choices)))
  near <- choices[distance == min(distance) & distance <= min(2L, nchar(word) %/% 2L)]
  if (length(near) == 0L) near <- choices[nchar(word) >= 3L & startsWith(tolower(choices), word)]
  if (length(near) == 0L) return("")
  paste0(" Did you mean ", enumerate(utils::head(near, 4L), "\"", "or"), "?")
}
