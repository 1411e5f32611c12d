# The table of a model's parameters, and their links. The core describes both: see bindings/src/parameters.rs.

# The columns that the core gives. A family holds them for its parameters.
parameter_columns <- c(
  "parameters", "lower", "upper", "lower_closed", "upper_closed", "takes_zero", "link", "role"
)

# The table for a family and the `predictors` of a regression: those columns, whether each parameter is `held`
# by a value of `fixed`, and the family's `name`. The family's parameters come first, then the coefficients.
parameter_table <- function(family, predictors = NULL, fixed = NA) {
  table <- .subset(family, c(parameter_columns, "name"))
  if (!is.null(predictors)) {
    names <- parameter_names(family, predictors)
    described <- rust_parameter_table(family, length(names) - length(table$parameters))
    if (length(described$lower) != length(names)) abort("The family is damaged: its parts have been changed.")
    table[parameter_columns] <- by_parameter_name(described, names)
  }
  c(table, list(held = rep_len(!is.na(fixed), length(table$parameters))))
}

parameter_names <- function(family, predictors) {
  c(.subset2(family, "parameters"), unlist(lapply(predictors, coefficient_names)))
}

coefficient_names <- function(predictor) predictor$labels[predictor$kept]

by_parameter_name <- function(table, names = table$parameters) {
  c(list(parameters = names), lapply(table[parameter_columns[-1L]], stats::setNames, names))
}

# The rising map from each range `to` the whole line and back `from` it, and a standard `error` on that scale.
# The ends are recycled.
range_link <- function(lower, upper) {
  ask <- function(what, x) replace(x, TRUE, rust_link_values(what, as.double(x), lower, upper))
  list(
    to = function(x) ask("link", x), from = function(eta) ask("inverse", eta),
    error = function(x, sd) sd * ask("slope", x)
  )
}

# That of the parameters with these `names`, in a table or a family.
parameter_link <- function(table, names) range_link(table$lower[names], table$upper[names])

# "log(shape)" and the like, for parameters with these `links`.
linked_name <- function(names, links) {
  as.vector(ifelse(links == "identity", names, paste0(links, "(", names, ")")))
}
