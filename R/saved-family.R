# What a saved family or distribution must hold.

#' @export
has_whole_parts.oddfamily <- function(object) {
  family <- unclass(object)
  size <- length(family[["parameters"]])
  all(
    has_parts(family, c("name", "title"), is_string), has_parts(family, "support", is.double, 2L),
    has_parts(family, "parameters", is.character),
    has_parts(family, c("lower", "upper"), is.double, size),
    has_parts(family, c("lower_closed", "upper_closed"), is.logical, size),
    has_parts(family, c("d", "p", "q", "r", "h", "H"), is.function),
    is_whole_definition(family)
  )
}

# Whether a list has a whole `base` and whole `generators`.
is_whole_definition <- function(definition) {
  is_generator <- function(part) is_string(part) || is_whole(part, "oddgenerator")
  is_chain <- function(parts) is.character(parts) || (is.list(parts) && all(vapply(parts, is_generator, NA)))
  has_parts(definition, "generators", is_chain) && has_parts(definition, "base", is_whole_base)
}

is_whole_base <- function(base) {
  if (!is_combination(base)) return(is_string(base) || is_whole(base, "oddbaseline"))
  has_parts(base, c("combining", "name", "title"), is_string) &&
    has_parts(base, "components", is.list) && has_parts(base$components, TRUE, is_whole_definition)
}

#' @export
has_whole_parts.odddistribution <- function(object) {
  d <- unclass(object)
  is_whole(d[["family"]], "oddfamily") && all(
    has_parts(d, c("parameters", "ranks"), is.double), has_parts(d, "fixed", is.character),
    identical(names(d[["parameters"]]), d$family$parameters), length(d[["ranks"]]) %% 2L == 0L
  )
}
