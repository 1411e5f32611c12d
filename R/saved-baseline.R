# What a user's saved baseline or generator must hold.

#' @export
has_intact_parts.oddbaseline <- function(object) {
  baseline <- unclass(object)
  if (!is.null(baseline[["formula"]])) {
    has_ends <- has_parts(baseline, "ends", or_null(function(ends) is.character(ends) && length(ends) == 2L))
    return(has_intact_formula(baseline) && has_parts(baseline, "support", is.double, 2L) && has_ends)
  }
  all(
    has_intact_ranges(baseline),
    has_parts(baseline, c("d", "p"), is.function), has_parts(baseline, "q", or_null(is.function)),
    has_parts(baseline[["takes"]], c("d", "p", "q"), is.character),
    has_parts(baseline, "support", is.double, 2L), has_parts(baseline, "vectorised", is.logical, 1L)
  )
}

#' @export
has_intact_parts.oddgenerator <- function(object) has_intact_formula(unclass(object))

has_intact_ranges <- function(part) {
  all(
    has_parts(part, "name", is_string), has_parts(part, "parameters", is.character),
    has_parts(part, c("start", "lower", "upper"), is.double, length(part[["parameters"]]))
  )
}

# Rust checks that the operations make a formula.
has_intact_formula <- function(part) {
  formula <- part[["formula"]]
  all(
    has_intact_ranges(part), has_parts(formula, "text", is_string),
    has_parts(formula, "operations", is.character),
    has_parts(formula, "given", function(given) is_string(given) && given %in% names(example_formulas$x)),
    has_parts(formula, "values", is.double)
  )
}
