# fitdist()'s arguments about parameters, as vectors over all those of a `table` or a family.

# The value of `start` or `fix.arg`, which may be a function of the data.
evaluate_on <- function(values, cases) {
  if (!is.function(values)) return(values)
  if (inherits(values, "oddstart")) return(NULL)
  data <- if (cases$censored) stand_in_values(cases) else cases$left
  relay_errors(values(data), "The function given as `start` or `fix.arg` failed on the data: ")
}

# Named values in the table's order, with NA for those not given.
by_parameter <- function(values, table, arg) {
  result <- rep(NA_real_, length(table$parameters))
  if (length(values) == 0L) return(result)
  values <- decode_values(values, arg)
  if (!is_numbers(values) && (typeof(values) != "list" || inherits(values, "POSIXlt"))) {
    refuse_values(values, table, arg)
  }
  positions <- match(names(values), table$parameters)
  numbers <- unlist(values, use.names = FALSE)
  sizes <- c(length(positions), length(numbers))
  well_formed <- all(
    is.numeric(numbers), sizes == length(values), lengths(values) == 1L, !is.na(positions),
    match(positions, positions) == seq_along(positions), if (is.list(values)) vapply(values, is_numbers, NA)
  )
  if (!well_formed || anyNA(numbers)) refuse_values(values, table, arg)
  result[positions] <- numbers
  result
}

# A vector or a list of values, decoded before unlist() can strip their classes.
decode_values <- function(values, arg) {
  if (!is.list(values)) return(decode_argument(values, arg))
  for (i in which(vapply(unclass(values), is.object, NA))) {
    name <- paste(c(arg, printable(as.character(names(values)[i]))), collapse = "$")
    values[[i]] <- decode_argument(values[[i]], name)
  }
  values
}

refuse_values <- function(values, table, arg) {
  given <- names(values)
  has <- paste0(" ", table$name, " has ", enumerate(table$parameters), ".")
  if (is.null(given) || !all(nzchar(given)) || !is.vector(values)) {
    abort("`", arg, "` must be a list of numbers, each named after its parameter.", has)
  }
  unknown <- setdiff(given, table$parameters)
  if (length(unknown) > 0L) {
    abort("`", arg, "` has an unknown parameter, ", enumerate(printable(unknown)), ".", has)
  }
  if (anyDuplicated(given)) abort("`", arg, "` has `", given[anyDuplicated(given)], "` twice.")
  wrong <- match(FALSE, vapply(values, is_number, NA), nomatch = 1L)
  refuse(values[[wrong]], paste0(arg, "$", given[wrong]), "one number")
}

# The same, for values that must be in the parameters' ranges.
parameter_values <- function(values, table, arg) {
  table <- unclass(table)
  values <- by_parameter(values, table, arg)
  if (any(values <= table$lower | values >= table$upper, na.rm = TRUE)) {
    wrong <- match(FALSE, in_range(table, table$parameters, values, is_held = arg == "fix.arg"))
    if (!is.na(wrong)) {
      refuse(
        values[wrong], paste0(arg, "$", table$parameters[wrong]), paste("in", format_ranges(table)[wrong])
      )
    }
  }
  values
}

# `lower` or `upper`: by name, or else one for all, one for each of `free`, or one for each of the family's
# parameters. `open` stands for no bound.
check_bounds <- function(bounds, table, free, open, arg) {
  bounds <- decode_values(bounds, arg)
  if (length(bounds) > 0L && is.null(names(bounds))) {
    sizes <- c(1L, length(free), length(table$parameters))
    if (!is_numbers(bounds) || anyNA(bounds) || !length(bounds) %in% sizes) {
      refuse(bounds, arg, paste0("one number, or one for each of ", enumerate(free), ", or named numbers"))
    }
    bounded <- if (length(bounds) > length(free)) table$parameters else free
    bounds <- stats::setNames(rep_len(bounds, length(bounded)), bounded)
  }
  bounds <- by_parameter(bounds, table, arg)
  replace(bounds, is.na(bounds), open)
}

# The problem with the user's bounds. Unnamed ones follow the order of `start`, as they do in fitdistrplus.
bound_problem <- function(problem, lower, upper, start_names) {
  table <- problem$table
  is_free <- is.na(problem$fixed)
  free <- if (length(start_names) == sum(is_free)) start_names else table$parameters[is_free]
  problem$lower <- check_bounds(lower, table, free, -Inf, "lower")
  problem$upper <- check_bounds(upper, table, free, Inf, "upper")
  empty <- match(TRUE, is_free & pmax(problem$lower, table$lower) >= pmin(problem$upper, table$upper))
  if (!is.na(empty)) {
    abort(
      "`lower` and `upper` leave no room for `", table$parameters[empty], "`, whose range is ",
      format_ranges(table)[empty], ". To hold a parameter at one value, use `fix.arg`."
    )
  }
  problem
}

# The problem with the user's fixed values, bounds and moments. `envir` is where `memp` is looked up by name.
constrain_problem <- function(problem, held, lower, upper, start_names = NULL, dots = NULL, envir = NULL) {
  if (!is.null(held)) {
    problem$fixed <- parameter_values(held, problem$table, "fix.arg")
    check_given_values(problem, problem$fixed, "`fix.arg`")
  }
  if (!anyNA(problem$fixed)) abort("`fix.arg` holds every parameter, which leaves nothing to estimate.")
  if (!is.null(lower) || !is.null(upper)) problem <- bound_problem(problem, lower, upper, start_names)
  if (problem$estimator == "mme") problem <- choose_moments(problem, dots[["order"]], dots[["memp"]], envir)
  if (!is.null(dots[["breadth"]])) problem$breadth <- check_count(dots[["breadth"]], 1L, 1000L, "breadth")
  problem
}

# The start over all parameters, with the fixed ones in place; NULL for a global search.
starting_point <- function(start, problem) {
  if (length(start) == 0L) return(NULL)
  table <- problem$table
  start <- parameter_values(start, table, "start")
  held <- !is.na(problem$fixed)
  both <- held & !is.na(start)
  if (any(both)) abort("`start` and `fix.arg` both have ", enumerate(table$parameters[both]), ".")
  outside <- start < problem$lower | start > problem$upper
  if (any(outside, na.rm = TRUE)) {
    abort("`start` is outside `lower` and `upper` in ", enumerate(table$parameters[which(outside)]), ".")
  }
  start[held] <- problem$fixed[held]
  check_given_values(problem, start, if (any(held)) "`start` and `fix.arg`" else "`start`")
  start
}

# Refuses `values` over the problem's parameters, NA where none is given, if they alone make a typed formula
# no distribution. Covariates on a parameter leave that to be seen.
check_given_values <- function(problem, values, whose) {
  family <- problem$family
  if (!may_have_user_part(family)) return(invisible())
  values[vapply(problem$design$predictors, `[[`, 0, "target")] <- NA
  for (part in typed_parts(family)) {
    given <- values[part$positions]
    if (anyNA(given)) next
    # A generator needs a baseline, whose parameter comes first.
    is_generator <- inherits(part, "oddgenerator")
    alone <- if (is_generator) new_family("exp", list(part)) else new_family(part, character())
    check_typed_at(alone, c(if (is_generator) 1, given), "The values in ", whose, " do not go together.")
  }
}

# The problem with the `order` and `memp` of fitdistrplus's "mme".
choose_moments <- function(problem, order, memp, envir) {
  free <- sum(is.na(problem$fixed))
  order <- if (is.null(order)) seq_len(free) else decode_argument(order, "order")
  if (!is_numbers(order) || !all(length(order) == free, is.finite(order), order > 0, !duplicated(order))) {
    refuse(order, "order", paste(free, "distinct positive numbers, one for each free parameter"))
  }
  if (is_string(memp) && nzchar(memp)) memp <- get0(printable(memp), envir, "function", ifnotfound = memp)
  if (!is.null(memp) && !is.function(memp)) refuse(memp, "memp", "a function of `x` and `order`")
  replace(problem, c("orders", "memp"), list(as.double(order), memp))
}
