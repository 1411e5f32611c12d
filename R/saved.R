# Objects that come back from users, perhaps from a file. They are brought up to the current format, and
# checked for types and lengths, so that the code that reads them need do neither.
#
# A class takes part through two methods: has_whole_parts(), and upgrade_parts() if its fields have changed.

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
  if (!is_whole(object, class(object))) {
    abort("`", arg, "` is damaged: a part of it is missing or has been changed.")
  }
  object
}

# An object of an earlier format in the current one. Anything else comes back as it is.
upgrade <- function(object) {
  if (!is.list(object) || !identical(.subset2(object, "format"), 1L)) return(object)
  object[["format"]] <- current_format
  # What cannot be upgraded is damaged, and has no format, so that the check that follows refuses it.
  tryCatch(upgrade_parts(object), error = function(e) replace(object, "format", list(NULL)))
}

# Gives an object of format 1 the fields of the current format, and upgrades the objects that it holds.
upgrade_parts <- function(object) UseMethod("upgrade_parts")

#' @export
upgrade_parts.default <- function(object) {
  held <- which(vapply(unclass(object), is.list, NA))
  for (i in held) object[[i]] <- upgrade(object[[i]])
  object
}

# Whether `object` is a whole one of `class`.
is_whole <- function(object, class) {
  format <- if (inherits(object, class) && is.list(object)) .subset2(object, "format")
  is.integer(format) && length(format) == 1L && format %in% seq_len(current_format) && has_whole_parts(object)
}

has_whole_parts <- function(object) UseMethod("has_whole_parts")

#' @export
has_whole_parts.default <- function(object) FALSE

# Whether the elements of a list with these `names` all pass `test`, and have this length if one is given.
has_parts <- function(object, names, test, size = NULL) {
  for (part in if (is.list(object)) .subset(object, names) else list(NULL)) {
    if (!test(part) || any(length(part) != size)) return(FALSE)
  }
  TRUE
}

or_null <- function(test) function(x) is.null(x) || test(x)

is_among <- function(choices) function(x) is.character(x) && !anyNA(match(x, choices))
