# The one reader of numbers. A class can change what the stored values mean, so none is stripped unread.

# Classes that pass is.numeric(), though their stored values are not plain numbers.
coded_classes <- c("integer64", "units", "haven_labelled", "Duration", "Period", "Interval")

# Classed matrices of lifetimes, which pass is.numeric() too.
lifetime_classes <- c("Surv", "Surv2", "oddlifetimes")

# Whether `x` can be used as it is. What decode_numbers() returns passes, if it is numbers at all.
is_numbers <- function(x) is.numeric(x) && !(is.object(x) && inherits(x, c(coded_classes, lifetime_classes)))

is_numbers_or_na <- function(x) is_numbers(x) || (is.logical(x) && all(is.na(x)))

# The numbers that `x` stands for, with its names and dimensions. Anything that needs no decoding comes back
# as it is. Values that carry a unit are converted to `unit`, and refused if that is NULL. `what` names `x`.
decode_numbers <- function(x, what, unit = NULL) {
  if (!is.object(x) || !inherits(x, c(coded_classes, "difftime")) || !is.atomic(x)) return(x)
  if (!typeof(x) %in% c("double", "integer")) return(as.vector(unclass(x)))
  values <- stored_numbers(x)
  from <- unit_of(x)
  if (!is.null(from) && !identical(from, unit)) values <- convert_unit(values, from, unit, what, class(x)[1L])
  attributes(values) <- attributes(x)[intersect(names(attributes(x)), c("names", "dim", "dimnames"))]
  values
}

stored_numbers <- function(x) {
  if (inherits(x, "integer64")) return(decode_integer64(as.double(unclass(x))))
  # lubridate's classes are S4, and a period keeps only its seconds in the vector.
  if (isS4(x)) return(as.double(x))
  values <- as.double(unclass(x))
  if (inherits(x, "haven_labelled")) replace(values, is_declared_missing(x, values), NA) else values
}

# bit64 keeps a signed 64-bit integer in the bytes of each double. Its methods may not be loaded.
decode_integer64 <- function(stored) {
  bytes <- writeBin(stored, raw(), endian = "little")
  words <- matrix(readBin(bytes, "integer", 4L * length(stored), 2L, signed = FALSE, endian = "little"), 4L)
  high <- words[3L, ] + 2^16 * (words[4L, ] - 2^16 * (words[4L, ] >= 2^15))
  low <- words[1L, ] + 2^16 * words[2L, ]
  # The least integer stands for NA.
  replace(2^32 * high + low, high == -2^31 & low == 0, NA)
}

# SPSS files declare codes such as 999 to mean "missing".
is_declared_missing <- function(x, values) {
  ends <- attr(x, "na_range", exact = TRUE)
  within <- if (length(ends) == 2L) !is.na(values) & values >= ends[1L] & values <= ends[2L] else FALSE
  within | values %in% attr(x, "na_values", exact = TRUE)
}

# The units of a difftime, with the units package's symbol and the length of each.
time_units <- list(
  name = c("secs", "mins", "hours", "days", "weeks"), symbol = c("s", "min", "h", "d", "week"),
  seconds = c(1, 60, 3600, 86400, 604800)
)

# The unit that `x` carries, as one string, or NULL.
unit_of <- function(x) {
  if (!is.object(x)) return(NULL)
  if (inherits(x, c("Duration", "Period", "Interval"))) return("secs")
  unit <- if (inherits(x, c("difftime", "units"))) attr(x, "units", exact = TRUE)
  if (is.list(unit)) {
    unit <- paste(c(unit[["numerator"]], sprintf("%s-1", unit[["denominator"]])), collapse = " ")
    unit <- c(time_units$name[time_units$symbol == unit], unit)[1L]
  }
  if (is.character(unit) && length(unit) == 1L && !unit %in% c("", "1", NA)) unit
}

convert_unit <- function(values, from, to, what, class) {
  found <- paste0(what, " is in ", printable(from), " (an object of class \"", class, "\")")
  if (is.null(to)) {
    abort(
      found, ", but goes with plain numbers, whose unit is not known. Convert it to the unit that you mean, ",
      "and pass as.numeric() of that."
    )
  }
  known <- match(c(from, to), time_units$name)
  if (!anyNA(known)) return(values * time_units$seconds[known[1L]] / time_units$seconds[known[2L]])
  symbols <- ifelse(is.na(known), c(from, to), time_units$symbol[known])
  in_unit <- function(values, symbol) units::set_units(values, symbol, mode = "standard")
  tryCatch(
    as.double(in_unit(in_unit(values, symbols[1L]), symbols[2L])),
    error = function(e) abort(found, ", which could not be converted to ", printable(to), ".")
  )
}

# A column of data, as plain doubles. `what` names it at the start of a sentence.
read_numbers <- function(values, what, unit = NULL) {
  if (inherits(values, "table")) {
    abort(what, " is a table of counts. Pass its values as `data` and the counts as `weights`.")
  }
  if (sum(dim(values) > 1L) > 1L) abort(what, " must have one column, not ", prod(dim(values)[-1L]), ".")
  values <- decode_numbers(values, what, unit)
  if (is.null(values) || is_numbers_or_na(values)) return(as.double(values))
  abort(what, " must be numeric, ", describe_non_numbers(values))
}

# The numbers that some text spells, with NA for the rest.
parse_numbers <- function(text) suppressWarnings(as.double(printable(as.character(text))))

is_text <- function(values) is.character(values) || is.factor(values)

describe_non_numbers <- function(values) {
  if (inherits(values, c("Date", "POSIXt"))) {
    return(paste0(
      "but holds dates (", format(values[1L]), " at position 1). Subtract the start dates to get durations, ",
      "up to the end of observation for units still running. read_lifetimes() does so with `origin`."
    ))
  }
  if (!is_text(values)) {
    what <- if (is.atomic(values) && !is.object(values)) paste(mode(values), "values")
    return(paste0("not ", if (is.null(what)) describe_value(values) else what, "."))
  }
  text <- printable(as.character(values))
  wrong <- which(!is.na(text) & nzchar(trimws(text)) & is.na(parse_numbers(text)))
  first <- c(wrong, 1L)[1L]
  paste0(
    "but is ", if (is.factor(values)) "a factor" else "text", " (", describe_value(text[first]),
    " at position ", first, "). ", advise_on_text(text[first], values, identical(wrong, 1L))
  )
}

# What to do about `values`, of which `text` is the first that is no number.
advise_on_text <- function(text, values, only_first) {
  matches <- function(pattern) grepl(pattern, text, ignore.case = TRUE)
  if (matches("^ *[-+]?[0-9]{1,3}(,[0-9]{3})+[.][0-9]* *$|^ *[0-9]{1,3}([ '][0-9]{3})+[.,]?[0-9]* *$")) {
    "If that has a thousands separator, read the file with read_lifetimes()."
  } else if (matches("^ *[-+]?[0-9.]*,[0-9]+ *$")) {
    "If that is a decimal comma or a thousands separator, read the file with read_lifetimes()."
  } else if (matches("[;\t]")) {
    "If that is several columns, read the file with read_lifetimes(), which finds the separator."
  } else if (matches("[.](csv|tsv|txt|xlsx?)$")) {
    "If that is a file, read it first, with read_lifetimes()."
  } else if (marks_censoring(text)) {
    censoring_mark_advice
  } else if (only_first && length(values) > 1L && !matches("[0-9#]|^ *n/?a *$")) {
    paste(
      "The rest are numbers. If that is the real header under a title row, or a row of units, read the file",
      "with read_lifetimes()."
    )
  } else if (!is.na(parse_numbers(text))) {
    "If it holds numbers, convert it with as.numeric(as.character())."
  } else {
    "Correct it, or make it NA if it is unknown. A unit still running needs the age that it has reached."
  }
}

# Whether some text is a number with a sign of censoring, such as "<0.5" or "120+".
marks_censoring <- function(text) grepl("^ *([<>]=? *[0-9.,]+|[0-9.,]+ *[+*]) *$", text)

censoring_mark_advice <- paste(
  "If that marks a censored value, put the number and the status in separate columns. The status is",
  "\"running\" for a value above the number, and \"left censored\" for one below it."
)

# The arguments of a d, p, q, r, h or H function, when one has a class; Rust calls this. Points are read in
# their own unit, as data are. Parameters cannot be converted to it, since they need not be times.
decode_arguments <- function(arguments, names) {
  lapply(seq_along(arguments), function(i) {
    value <- arguments[[i]]
    if (!is.object(value)) return(value)
    what <- paste0("`", names[i], "`")
    value <- decode_numbers(value, what, if (names[i] %in% c("x", "q")) unit_of(value))
    if (!is_numbers(value) && !is.logical(value)) {
      abort(what, " must be numeric, not ", describe_value(value), ".")
    }
    value
  })
}

# The `n` of an r function, when it has a class; Rust calls this too.
decode_count <- function(n) decode_arguments(list(n), "n")[[1L]]
