# Data as people hold them, turned into cases.

# `written` is what the caller wrote for `data`, which labels the cases and appears in advice.
as_cases <- function(data, weights = NULL, na.rm = FALSE, written = NULL) {
  if (is.null(weights)) {
    if (is_finite_sample(data)) return(new_cases(data, label = written_label(written)))
    if (inherits(data, "oddcases")) return(data)
    if (is_plain_table(data)) return(do.call(new_cases, right_censored(as.double(data$time), data$status)))
  }
  if (!is.null(weights)) weights <- check_counts(check_numeric(weights), "weights")
  doubt <- if (is.data.frame(data)) doubt_on_file(data)
  read <- function() columns_to_cases(read_columns(data, written, weights), weights, na.rm)
  if (is.null(doubt)) return(read())
  cases <- relay_errors(read(), doubt, " As it stands: ")
  warn(doubt, class = "oddgompertz_data")
  cases$cautions <- c(misread_file = doubt, cases$cautions)
  cases
}

# The usual input, which needs no copy. A sum is finite only if every term is.
is_finite_sample <- function(data) {
  is.double(data) && is.null(attributes(data)) && length(data) > 0L && is.finite(sum(data))
}

# The usual table, in which nothing is left to find or to doubt. Reading headers takes longer than a small
# fit.
is_plain_table <- function(data) {
  if (!is.data.frame(data) || !identical(names(data), c("time", "status"))) return(FALSE)
  time <- .subset2(data, 1L)
  status <- .subset2(data, 2L)
  plain <- all(is.numeric(time), is.numeric(status), is.null(attributes(time)), is.null(attributes(status)))
  plain && isTRUE(all(
    is_finite_sample(as.double(time)), length(status) == length(time), status == (status > 0),
    !is.character(attr(data, "row.names")), !ends_in_total(time)
  ))
}

# A list with those of `row_fields` that the data have, NA wherever a case is missing, and perhaps a `label`,
# a `unit` and `cautions`.
read_columns <- function(data, written = NULL, weights = NULL) {
  if (inherits(data, "oddcases")) return(unclass(data))
  if (inherits(data, "oddlifetimes")) return(lifetime_columns(data, "data"))
  if (is.call(data) && inherits(data, "formula")) refuse_formula(list(data), "fitdist")
  if (inherits(data, "Surv2")) {
    abort("`data` is a Surv2, whose rows are visits, not cases. Pass a survival::Surv() or lifetimes().")
  }
  if (inherits(data, "Surv")) {
    warn_surv_flag(written)
    return(c(read_surv(data), list(label = written_label(written))))
  }
  if (is_table(data)) {
    name <- written_name(if (is.language(written)) written, "data")
    if (is.matrix(data)) name <- paste0("as.data.frame(", name, ")")
    return(read_table(as_table(data), name, weights, read_columns))
  }
  unit <- unit_of(data)
  values <- read_numbers(data, "`data`", unit)
  list(left = values, right = values, label = written_label(written), unit = unit)
}

read_surv <- function(data) {
  type <- toString(attr(data, "type"))
  if (!is.matrix(data) || ncol(data) < 2L + type %in% c("counting", "mcounting", "interval")) {
    abort("`data` is a Surv that has lost its columns. Make it again with survival::Surv().")
  }
  column <- function(j) as.double(.subset(data, TRUE, j))
  if (type %in% c("mright", "mcounting")) return(read_states(data, column))
  if (type == "right") return(right_censored(column(1L), column(2L)))
  if (type == "counting") return(c(right_censored(column(2L), column(3L)), list(entry = column(1L))))
  if (!type %in% c("left", "interval")) {
    abort(
      "`data` is a Surv of type \"", type,
      "\"; only right, left, interval, counting and multi-state types can be fitted."
    )
  }
  # The codes of an interval: 0 above the time, 1 at it, 2 below it, 3 between the two times.
  code <- if (type == "left") 2 - column(2L) else column(3L)
  time <- column(1L)
  list(
    left = as.double(ifelse(code == 2, -Inf, time)),
    right = as.double(ifelse(code == 0, Inf, ifelse(code == 3, column(2L), time)))
  )
}

# A Surv whose event is a factor. Its first level is censoring, and the others are causes.
read_states <- function(data, column) {
  last <- ncol(data)
  states <- as.character(attr(data, "states"))
  causes <- setdiff(states, NA)
  if (!all(column(last) %in% c(NA, 0:length(states)))) abort("`data` is a Surv that has lost its states.")
  numbers <- renumbered_causes(column(last), states, causes)
  c(
    right_censored(column(last - 1L), as.double(column(last) > 0)), if (last > 2L) list(entry = column(1L)),
    list(cause = replace(numbers, is.na(numbers), 0), known_causes = causes)
  )
}

columns_to_cases <- function(found, weights, na.rm) {
  size <- length(found$left)
  if (size == 0L) abort("`data` is empty.")
  if (!is.null(weights)) found$weights <- check_weights(weights, size, found)
  columns <- found[intersect(row_fields, names(found))]
  columns <- columns[lengths(columns) > 0L]
  omitted <- missing_rows(columns, na.rm, if (!is.null(weights)) "weights")
  check_case_ends(columns)
  if (length(omitted) > 0L) columns <- lapply(columns, function(column) column[-omitted])
  if (!is.null(columns$cutoff)) columns <- apply_cutoff(columns)
  if (has_plan(columns)) {
    tell_of_partial_plan(columns$removed, found[["declared"]])
    columns <- with_withdrawn(columns)
    if (has_plan(columns)) warn_unordered_plan(columns)
  }
  cautions <- found$cautions[names(found$cautions) != "weights"]
  # Tables of deaths are often adjusted, and then not whole.
  if (!isTRUE(found$is_life_table)) cautions <- c(cautions, weights = caution_on_weights(columns$weights))
  about <- list(
    omitted = omitted, label = found$label, unit = found$unit, cautions = cautions,
    known_causes = found$known_causes, population = found$population
  )
  cases <- do.call(new_cases, with_seen_causes(c(columns, about)))
  if (!is.null(cases$cause) && !is_positive_sample(cases)) {
    abort("With known causes, the times must be positive.")
  }
  if (cases$n == 0) abort(if (is.null(weights)) "The counts in `data`" else "`weights`", " are all 0.")
  cases
}

# A case that is in the data ended by its cutoff, however it is censored.
apply_cutoff <- function(columns) {
  columns$right <- pmin(columns$right, columns$cutoff)
  if (min(columns$cutoff) == Inf) columns$cutoff <- NULL
  columns
}

check_weights <- function(weights, rows, found) {
  if (has_plan(found)) abort("`weights` cannot go with `removed`, which counts the units of the test.")
  if (!is.null(found$weights)) {
    abort("`data` has counts of its own, so `weights` would count its cases twice.")
  }
  if (length(weights) != rows) {
    abort(
      "`weights` must have one value for each of the ", rows, " cases in `data`, not ", length(weights), "."
    )
  }
  weights
}

# Warns of weights that are not whole, and returns the sentence.
caution_on_weights <- function(weights) {
  if (is.null(weights) || all(abs(weights - round(weights)) <= sqrt(.Machine$double.eps) * weights)) {
    return(NULL)
  }
  note <- paste0(
    "Weights count cases, but these are not whole numbers: the ", length(weights), " rows are taken as a ",
    "sample of ", format(sum(weights), digits = 4L), ". Standard errors, intervals, tests, rankings and ",
    "`method = \"mps\"` rest on that number. If the weights are shares, multiply them by the number of cases."
  )
  warn(note, class = "oddgompertz_data")
  note
}

# Warns if a regression's `na.action` would leave out survivors for want of a time.
warn_ageless_response <- function(response) {
  is_surv <- inherits(response, "Surv") && toString(attr(response, "type")) %in% c("right", "counting")
  if (is_surv || inherits(response, "oddlifetimes")) warn_ageless_survivors(read_columns(response))
  warn_blank_causes(response)
}

# Stops if one of `values`, the list of what a call of `caller` was given, is a formula.
refuse_formula <- function(values, caller) {
  if (!any(vapply(values, is.call, NA))) return(invisible())
  at <- Position(function(value) inherits(value, "formula"), values)
  if (is.na(at)) return(invisible())
  written <- as.list(eval.parent(call("substitute", substitute(values))))[-1L]
  name <- function(test, otherwise) {
    i <- Position(test, values)
    if (is.na(i) || length(written) != length(values)) otherwise else written_name(written[[i]], otherwise)
  }
  is_distr <- function(value) {
    inherits(value, c("oddfamily", "oddbaseline")) || (is.character(value) && !identical(value, "mle"))
  }
  several <- caller == "compare_fits"
  arguments <- c(
    printable(deparse1(values[[at]]), 200L), name(is.data.frame, "data"),
    name(is_distr, if (several) "c(\"weibull\", \"lnorm\")" else "\"weibull\"")
  )
  abort(
    caller, "() takes the lifetimes themselves, not a formula. For a formula, call ",
    if (several) "compare_regressions(" else "oddreg(", toString(arguments),
    "), with any `weights` that you gave."
  )
}
