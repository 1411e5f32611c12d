# What the functions for properties share: checks, recycling, and the warning about accuracy.

accuracy_goal <- 1e-10

# Warns once if any of these relative errors misses the goal.
check_accuracy <- function(error, what = "summary") {
  worst <- max(replace(error, is.na(error), Inf), 0)
  if (worst <= accuracy_goal) return(invisible())
  detail <- if (worst < 0.1) {
    paste("may be short of full accuracy: the estimated relative error is", format(worst, digits = 1L))
  } else {
    "cannot be trusted: its parts cancel, or depend on values that could not be computed"
  }
  classes <- c(if (worst >= 0.1) "oddgompertz_untrusted", "oddgompertz_accuracy")
  warn("The result of ", what, "() ", detail, ".", class = classes)
}

# The values of what Rust returned, after any warning.
accurate <- function(result, what) {
  check_accuracy(result$error, what)
  result$value
}

# `values` with the missing values, names and dimensions of the argument that they came from.
like_argument <- function(values, argument) {
  if (length(values) != length(argument) || is.data.frame(values)) return(values)
  values[is.na(argument)] <- argument[is.na(argument)]
  kept <- intersect(c("names", "dim", "dimnames"), names(attributes(argument)))
  attributes(values) <- attributes(argument)[kept]
  values
}

# R's recycling rule: a matrix with a row for each of a list of numeric vectors.
recycled_rows <- function(arguments) {
  n <- if (all(lengths(arguments) > 0L)) max(lengths(arguments)) else 0L
  matrix(unlist(lapply(arguments, rep_len, n), use.names = FALSE), length(arguments), n, byrow = TRUE)
}

# Calls `compute` on the columns of `table` that are complete. The others give their NA or NaN.
where_complete <- function(table, compute) {
  missing <- colSums(is.na(table)) > 0L
  values <- ifelse(colSums(is.na(table) & !is.nan(table)) > 0L, NA_real_, NaN)
  values[!missing] <- compute(table[, !missing, drop = FALSE])
  as.double(values)
}

has_several <- function(d) has_draws(d) || is_set(d)

# The table of the property `what`, at the arguments in `columns`: for each member of a set, or over draws
# with intervals at this `level`.
over_several <- function(d, what, level, columns, compute) {
  if (has_draws(d)) return(over_draws(list(d = d), level, columns, compute))
  check_level(level)
  over_members(d, "d", call_labels(what, columns), compute)
}

# The property that Rust knows by `name`, at each pair of `at` and `order`. Draws and sets give a table.
property <- function(d, name, at = 0, order = 1, what = name, level = 0.95) {
  if (!missing(d) && has_several(d)) {
    columns <- list(at = at, order = order)[!c(missing(at), missing(order))]
    return(over_several(d, what, level, columns, function(d) property(d, name, at, order, what)))
  }
  check_level(level)
  d <- as_distribution(d)
  where_complete(recycled_rows(list(at, order)), function(table) {
    accurate(rust_property(d, name, table[1L, ], table[2L, ]), what)
  })
}

# The body of every m<name>() function.
family_moment <- function(family, order, parameters) {
  family <- as_family(family)
  arguments <- c(list(order = order), parameters)
  as_numbers <- function(x, arg) check_numeric(if (is.logical(x)) as.double(x) else x, arg)
  numbers <- Map(as_numbers, arguments, names(arguments))
  values <- where_complete(recycled_rows(numbers), function(table) {
    values <- accurate(rust_family_moments(family, table), paste0("m", family$name))
    if (anyNA(values)) warning("NaNs produced", call. = FALSE)
    values
  })
  model <- match(length(values), lengths(arguments))
  if (length(values) > 0L || model == 1L) attributes(values) <- attributes(arguments[[model]])
  values
}
