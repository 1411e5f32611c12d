# What a saved family or distribution must hold, and what the families of earlier versions lack.

#' @export
to_format_3.oddfamily <- function(object) {
  added <- c("takes_zero", "link", "role")
  replace(object, added, lapply(rust_parameter_table(object, 0)[added], stats::setNames, object$parameters))
}

#' @export
has_intact_parts.oddfamily <- function(object) {
  family <- unclass(object)
  size <- length(family[["parameters"]])
  all(
    has_parts(family, c("name", "title"), is_string), has_parts(family, "support", is.double, 2L),
    has_parts(family, c("parameters", "link", "role"), is.character, size),
    has_parts(family, c("lower", "upper"), is.double, size),
    has_parts(family, c("lower_closed", "upper_closed", "takes_zero"), is.logical, size),
    has_parts(family, c("d", "p", "q", "r", "h", "H"), is.function),
    is_intact_definition(family)
  )
}

# Whether a list has an intact `base` and intact `generators`.
is_intact_definition <- function(definition) {
  is_generator <- function(part) is_string(part) || is_intact(part, "oddgenerator")
  is_chain <- function(parts) is.character(parts) || (is.list(parts) && all(vapply(parts, is_generator, NA)))
  has_parts(definition, "generators", is_chain) && has_parts(definition, "base", is_intact_base)
}

is_intact_base <- function(base) {
  if (is_spline(base)) {
    return(has_parts(base, c("spline", "name", "title"), is_string) && has_parts(base, "knots", is.double))
  }
  if (is_combination(base)) is_intact_combination(base) else is_string(base) || is_intact(base, "oddbaseline")
}

is_intact_combination <- function(base) {
  has_parts(base, c("combining", "name", "title"), is_string) &&
    has_parts(base, "causes", or_null(function(x) is.character(x) && length(x) == length(base$components))) &&
    has_parts(base, "components", is.list) && has_parts(base$components, TRUE, is_intact_definition)
}

#' @export
has_intact_parts.odddistribution <- function(object) {
  d <- unclass(object)
  is_intact(d[["family"]], "oddfamily") && all(
    has_parts(d, c("parameters", "ranks"), is.double), has_parts(d, "fixed", is.character),
    identical(names(d[["parameters"]]), d$family$parameters), length(d[["ranks"]]) %% 2L == 0L
  )
}
