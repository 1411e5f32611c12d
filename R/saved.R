# Objects that come back from users, perhaps from a file. They are brought up to the current format, and
# checked for types and lengths, so that the code that reads them need do neither.
#
# A class takes part through has_intact_parts(), and through a method of each step that changed its fields.

check_version <- function(object, arg) {
  format <- if (is.list(object)) .subset2(object, "format")
  if (is_number(format) && format > current_format) {
    abort("`", arg, "` was saved by a later version of oddgompertz. Update the package to use it.")
  }
}

# The object in the current format. Callers must go on with the result, not with what they were given.
check_format <- function(object, arg) {
  if (!is.list(object) || !identical(.subset2(object, "format"), current_format)) {
    check_version(object, arg)
    object <- upgrade(object)
  }
  if (!is_intact(object, class(object))) {
    abort("`", arg, "` is damaged: a part of it is missing or has been changed.")
  }
  object
}

# An object of an earlier format in the current one. Anything else comes back as it is.
upgrade <- function(object) {
  format <- if (is.list(object)) .subset2(object, "format")
  if (!is.integer(format) || !isTRUE(format %in% seq_along(upgrade_steps))) return(object)
  climb <- function(object) {
    # The objects that it holds go first, each from its format.
    for (i in which(vapply(unclass(object), is.list, NA))) object[[i]] <- upgrade_held(object[[i]])
    for (step in upgrade_steps[format:length(upgrade_steps)]) object <- step(object)
    object[["format"]] <- current_format
    derive_fields(object, format)
  }
  # What cannot be upgraded is damaged, and has no format, so that the check that follows refuses it.
  tryCatch(climb(object), error = function(e) replace(object, "format", list(NULL)))
}

# A family's parts can lie in plain lists, as the components of a mixture do.
upgrade_held <- function(part) {
  if (!is.list(part) || is.object(part)) return(upgrade(part))
  replace(part, seq_along(part), lapply(part, upgrade_held))
}

# Step i takes an object from format i to the next. It knows the fields of those two formats and nothing else,
# so it calls no code that reads a current object.
upgrade_steps <- list(function(object) to_format_2(object), function(object) to_format_3(object))

to_format_2 <- function(object) UseMethod("to_format_2")

#' @export
to_format_2.default <- function(object) object

to_format_3 <- function(object) UseMethod("to_format_3")

#' @export
to_format_3.default <- function(object) object

# Fills in what an object of that `format` lacked and only current code can compute, once it has every field.
derive_fields <- function(object, format) UseMethod("derive_fields")

#' @export
derive_fields.default <- function(object, format) object

# Whether `object` is one of `class`, with all its parts.
is_intact <- function(object, class) {
  format <- if (inherits(object, class) && is.list(object)) .subset2(object, "format")
  is.integer(format) && isTRUE(format %in% seq_len(current_format)) && has_intact_parts(object)
}

has_intact_parts <- function(object) UseMethod("has_intact_parts")

#' @export
has_intact_parts.default <- function(object) FALSE

# Whether the elements of a list with these `names` all pass `test`, and have this length if one is given.
has_parts <- function(object, names, test, size = NULL) {
  for (part in if (is.list(object)) .subset(object, names) else list(NULL)) {
    if (!test(part) || any(length(part) != size)) return(FALSE)
  }
  TRUE
}

or_null <- function(test) function(x) is.null(x) || test(x)

is_among <- function(choices) function(x) is.character(x) && !anyNA(match(x, choices))

is_draws_matrix <- function(x, names) {
  is.matrix(x) && is.double(x) && nrow(x) > 0L && identical(colnames(x), names)
}
