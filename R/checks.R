# Argument checks. Each returns the value in its plain form, or signals an error that names the argument.

refuse <- function(x, arg, wanted) {
  abort("`", arg, "` must be ", wanted, ", not ", describe_value(x), ".")
}

is_string <- function(x) is.character(x) && length(x) == 1L && !is.array(x) && !is.na(x)

is_number <- function(x) is_numbers(x) && length(x) == 1L && !is.na(x)

# Whether `values` is a list of plain vectors with no NA, each with a name of its own.
is_list_of_values <- function(values) {
  usable <- function(column) {
    is.atomic(column) && all(is.null(dim(column)), length(column) > 0L, !is.na(column))
  }
  is.list(values) && !is.null(names(values)) && !anyDuplicated(names(values)) && all(
    vapply(values, usable, NA)
  )
}

# This forces `arg`, whose default would otherwise describe the decoded value and not the argument.
decode_argument <- function(x, arg, unit = NULL) {
  what <- paste0("`", arg, "`")
  decode_numbers(x, what, unit)
}

# Numbers that can be used as they are, with their names and dimensions. NA is allowed. Those that carry a
# unit are converted to `unit`, and refused if it is NULL.
as_numbers <- function(x, arg = deparse1(substitute(x)), unit = NULL) {
  values <- if (is.object(x)) decode_argument(x, arg, unit) else x
  if (!is_numbers_or_na(values)) refuse(x, arg, "numeric")
  values
}

check_flag <- function(x, arg = deparse1(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) refuse(x, arg, "TRUE or FALSE")
  isTRUE(x)
}

# One string, without its name or class.
check_string <- function(x, arg = deparse1(substitute(x))) {
  if (!is_string(x)) refuse(x, arg, "one string")
  .subset2(x, 1L)
}

# One finite number from `min` to `max`.
check_number <- function(x, min = -Inf, max = Inf, arg = deparse1(substitute(x)), unit = NULL) {
  if (is.object(x)) x <- decode_argument(x, arg, unit)
  if (!is_number(x) || !is.finite(x) || x < min || x > max) {
    refuse(x, arg, paste0("one finite number", describe_limits(min, max)))
  }
  as.double(x)
}

# One whole number from `min` to `max`, as an integer.
check_count <- function(x, min = 0L, max = .Machine$integer.max, arg = deparse1(substitute(x))) {
  if (is.object(x)) x <- decode_argument(x, arg)
  if (!is_number(x) || x != round(x) || x < min || x > max) {
    refuse(x, arg, paste0("one whole number", describe_limits(min, max)))
  }
  as.integer(x)
}

check_digits <- function(digits) check_count(digits, 1L, 22L)

# A confidence level.
check_level <- function(x, arg = deparse1(substitute(x))) {
  if (is.object(x)) x <- decode_argument(x, arg)
  if (!is_number(x) || x <= 0 || x >= 1) refuse(x, arg, "one number between 0 and 1, such as 0.95")
  as.double(x)
}

# A numeric vector of any length, as doubles without attributes. NA is allowed.
check_numeric <- function(x, arg = deparse1(substitute(x)), unit = NULL) as.double(as_numbers(x, arg, unit))

# Numbers, any of them NA, from `min` to `max`.
check_within <- function(x, min = -Inf, max = Inf, whole = FALSE, arg = deparse1(substitute(x)),
                         unit = NULL) {
  if (missing(x)) abort("`", arg, "` is needed.")
  values <- check_numeric(x, arg, unit)
  wrong <- which(values < min | values > max | (whole & (is.infinite(values) | values != round(values))))
  if (length(wrong) > 0L) {
    refuse(values[wrong[1L]], arg, paste0(if (whole) "whole ", "numbers", describe_limits(min, max)))
  }
  values
}

# One of `choices`, as match.arg() finds it: the whole vector means its first, and a unique prefix will do.
check_choice <- function(x, choices, arg = deparse1(substitute(x))) {
  if (identical(x, choices)) return(choices[1L])
  found <- if (is_string(x)) pmatch(printable(x), choices) else NA
  if (is.na(found)) refuse(x, arg, paste("one of", enumerate(choices, "\"", "or")))
  choices[found]
}

# One or more of `choices`, each once.
check_choices <- function(x, choices, arg = deparse1(substitute(x))) {
  if (!is.character(x) || length(x) == 0L) refuse(x, arg, paste("among", enumerate(choices, "\"")))
  unique(vapply(x, check_choice, "", choices, arg, USE.NAMES = FALSE))
}

# The positions among `names` that `parm` picks.
check_columns <- function(parm, names) {
  parm <- decode_argument(parm, "parm")
  found <- if (is_numbers(parm)) match(parm, seq_along(names)) else if (is.character(parm)) match(parm, names)
  if (length(found) == 0L || anyNA(found)) {
    refuse(parm, "parm", paste("names or positions among", enumerate(names)))
  }
  found
}

describe_limits <- function(min, max) {
  if (is.finite(min) && is.finite(max)) return(paste(" from", format(min), "to", format(max)))
  if (is.finite(min)) return(paste0(", ", format(min), " or more"))
  if (is.finite(max)) paste0(", ", format(max), " or less") else ""
}
