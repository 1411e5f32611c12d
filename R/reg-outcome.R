# Covariates that are made of the outcome. The likelihood takes a covariate to be known before the failure, so
# one that gives the lifetime or the status away has a large effect in any data.

# `rowwise` has the names on the left that hold a value for each row.
refuse_outcome_on_right <- function(terms, rowwise, cases, covariates) {
  variables <- unlist(lapply(terms, acting_variables), use.names = FALSE)
  on_right <- lapply(variables, column_names)
  for (part in outcome_parts(terms[[1L]][[2L]], !is.null(cases$entry))) {
    # A time such as stop - start is not given away by `start` alone.
    needed <- if (is_arithmetic(part)) column_names(part, rowwise)
    if (length(needed) > 0L && all(needed %in% unlist(on_right))) {
      refuse_outcome(variables[[Position(function(names) any(needed %in% names), on_right)]], deparse1(part))
    }
  }
  # The left may have been made beforehand. Two times could equal a covariate by chance.
  is_time <- function(column) is.vector(column, "numeric") && identical(as.double(column), cases$left)
  covariates <- covariates[names(covariates) %in% unlist(on_right)]
  copy <- Position(is_time, covariates)
  if (!is.na(copy) && length(unique(cases$left[cases$left == cases$right])) > 2L) {
    refuse_outcome(as.name(names(covariates)[copy]), "the lifetime")
  }
}

# The variables in the terms and offsets of a formula. That leaves out `time` in ~ . - time.
acting_variables <- function(terms) {
  factors <- attr(terms, "factors")
  acting <- c(if (length(factors) > 0L) which(rowSums(factors) > 0L), attr(terms, "offset"))
  as.list(attr(terms, "variables"))[1L + setdiff(acting, 1L)]
}

refuse_outcome <- function(variable, outcome) {
  abort(
    "The covariate ", deparse1(variable), " is made of the outcome (", outcome, "), which is not known ",
    "beforehand, so its effect would mean nothing. For an effect that changes with time, put the covariate ",
    "on a shape, as in on = list(shape = ~ trt). Or cut every life at the same fixed times, with ",
    "survival::survSplit(), and use the period or its start."
  )
}

# The arguments of each maker of lifetimes that are known beforehand.
known_arguments <- list(
  lifetimes = c("entry", "cutoff", "count", "rounded_to", "removed"), Surv = c("type", "origin"),
  life_table = c("age", "exposure", "at_risk", "width"), cbind = c("entry", "start", "cutoff", "count")
)

# The parts of the left of a formula that are its times and its status, as code.
outcome_parts <- function(response, has_entry) {
  name <- function_called(response)
  if (!name %in% names(known_arguments)) return(list(response))
  definition <- switch(name,
    Surv = function(time, time2, event, type, origin, ...) NULL,
    cbind = function(...) NULL,
    get(name, topenv())
  )
  parts <- as.list(tryCatch(match.call(definition, response), error = function(e) response[1L]))[-1L]
  labels <- if (is.null(names(parts))) character(length(parts)) else names(parts)
  labels[!nzchar(labels)] <- vapply(parts[!nzchar(labels)], deparse1, "")
  parts[!labels %in% c(known_arguments[[name]], if (name == "Surv" && has_entry) "time")]
}

column_pickers <- c("$", "[[", "[")

# The columns that `code` uses, among the variables with these `names` if they are given. d$age is one column.
column_names <- function(code, names = NULL) {
  if (is.name(code) || function_called(code) %in% column_pickers) {
    return(if (is.null(names) || any(variable_names(code) %in% names)) deparse1(code))
  }
  if (is.call(code)) unique(unlist(lapply(as.list(code)[-1L], column_names, names)))
}

# Functions whose value is settled by those of their arguments, unlike that of rexp() or length().
arithmetic_functions <- c(
  "(", "+", "-", "*", "/", "^", "==", "!=", "<", ">", "<=", ">=", "!", "&", "|", "%in%", "c", "I", "log",
  "log10", "sqrt", "exp", "round", "floor", "ceiling", "pmin", "pmax", "ifelse", "as.numeric", "as.double",
  "as.integer", "as.logical", "difftime"
)

is_arithmetic <- function(code) {
  if (!is.call(code) || function_called(code) %in% column_pickers) return(TRUE)
  function_called(code) %in% arithmetic_functions && all(vapply(as.list(code)[-1L], is_arithmetic, NA))
}
