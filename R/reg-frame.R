# From formulas and data to one model frame.

# The arguments that give each row a label.
label_arguments <- c("cluster", "id", "frailty")

# What all regressions on these formulas share. `call` has the unevaluated `weights`, `subset`, `cluster`,
# `id`, `background` and `frailty`.
#
# The result has the `frame`; the `terms` of the main formula, then those of each of `on`, by name; the
# `cases`; the `xlevels` of the factors; and the variables as the user gave them, before any function in a
# formula: the `covariates` on the right, and the `outcomes` on the left.
read_model <- function(formula, data, on, call, na.action) {
  terms <- c(list(read_terms(formula, data, "formula")), on_terms(on, formula, data))
  env <- environment(formula)
  read <- joint_frame(terms, data, call, check_na_action(na.action))
  frame <- read$frame
  if (nrow(frame) == 0L) abort("No row of `data` is left after `subset` and `na.action`.")
  for (name in label_arguments) {
    labels <- .subset2(frame, paste0("(", name, ")"))
    if (is.list(labels) || length(dim(labels)) > 1L) refuse(labels, name, "one label for each row")
  }
  inputs <- row_variables(right_variables(terms), data, env, read$size)
  outcomes <- row_variables(list(formula[[2L]]), data, env, read$size)
  cases <- response_cases(frame, formula[[2L]], read$positions)
  if (has_plan(cases)) {
    frame <- frame_of_cases(frame, cases)
    cases$positions <- cases$positions[given_rows(cases)]
    cases$test <- test_numbers(frame)
    warn_unordered_plan(cases)
  }
  background <- relay_errors(eval(call[["background"]], data, env), "`background` cannot be read: ")
  if (!is.null(background)) cases <- with_background(cases, background, data, read$size, cases$positions)
  cases <- with_groups(cases, frame)
  covariates <- fitted_rows(inputs, cases$positions, frame)
  refuse_outcome_on_right(terms, names(outcomes), cases, covariates)
  kept <- needed_environment(terms, call, env, c(names(inputs), names(outcomes), names(data)))
  attr(frame, "terms") <- `environment<-`(freeze_terms(attr(frame, "terms"), inputs), kept)
  if (has_rate_table(cases)) {
    variables <- row_variables(background$code, data, background$scope, read$size)
    cases$population <- kept_population(cases$population, variables, data, cases$positions, frame)
    outcomes[names(variables)] <- variables
  } else if (has_background(cases)) {
    frame[["(background)"]] <- cases$background
  }
  outcomes <- Filter(Negate(is.data.frame), outcomes[setdiff(names(outcomes), names(inputs))])
  list(
    frame = frame, terms = lapply(terms, with_predvars, frame), cases = cases, covariates = covariates,
    outcomes = fitted_rows(outcomes, cases$positions, frame), xlevels = factor_levels(frame)
  )
}

# A regression's population, with what it needs to find new people: the `variables` of its fitted rows, and a
# `scope` with the constants in its code.
kept_population <- function(population, variables, data, positions, frame) {
  terms <- list(structure(list(), variables = as.call(c(quote(list), population$code))))
  population$scope <- needed_environment(terms, NULL, population$scope, c(names(variables), names(data)))
  replace(population, "variables", list(fitted_rows(variables, positions, frame)))
}

# The model frame with a row for each row of planned `cases`: withdrawn units have the covariates of the
# failure at which they left.
frame_of_cases <- function(frame, cases) {
  frame <- frame[given_rows(cases), , drop = FALSE]
  frame[[1L]] <- new_lifetimes(
    Filter(length, unclass(cases)[c("left", "right", "weights", "cause", "known_causes")]), cases$label,
    cases$unit
  )
  frame
}

# The test of each row of a model frame: rows with equal covariates are one.
test_numbers <- function(frame) {
  columns <- lapply(.subset(frame, covariate_columns(frame)), function(x) asplit(as.matrix(unclass(x)), 2L))
  first <- first_equal_rows(lapply(unlist(columns, recursive = FALSE), near_ranks), nrow(frame))
  as.double(match(first, unique(first)))
}

# Ranks that are equal for numbers that differ only by rounding, as those of poly() do at equal values.
near_ranks <- function(x) {
  if (!is.double(x) || !all(is.finite(x))) return(x)
  values <- sort(unique(x))
  cumsum(c(TRUE, diff(values) > 10^-tied_digits * max(abs(values))))[match(x, values)]
}

# The values of the names in a list of `code`, each from `data` or else from `env`.
find_variables <- function(code, data, env) {
  find <- function(name) if (name %in% names(data)) data[[name]] else value_of(name, env)
  lapply(stats::setNames(nm = as.character(unique(unlist(lapply(code, variable_names))))), find)
}

# Those that hold a value for each of `size` rows. Others, such as a spline's knots, are constants.
row_variables <- function(code, data, env, size) {
  Filter(function(value) !is.function(value) && NROW(value) == size, find_variables(code, data, env))
}

# A data frame of `columns` at these `positions`, which are the rows of `frame`.
fitted_rows <- function(columns, positions, frame) {
  `attributes<-`(
    lapply(columns, covariate_rows, positions),
    list(names = as.character(names(columns)), class = "data.frame", row.names = .row_names_info(frame, 0L))
  )
}

covariate_rows <- function(column, rows) {
  if (identical(rows, seq_len(NROW(column)))) return(column)
  if (length(dim(column)) == 2L) column[rows, , drop = FALSE] else column[rows]
}

check_na_action <- function(na.action) {
  if (is.null(na.action)) return(identity)
  if (is_string(na.action) && nzchar(na.action)) {
    na.action <- get0(printable(na.action), asNamespace("stats"), "function", ifnotfound = na.action)
  }
  if (!is.function(na.action)) refuse(na.action, "na.action", "a function such as na.omit")
  na.action
}

# Whether each column has a missing value. is.na() makes several copies of a Surv.
has_missing <- function(frame) {
  vapply(frame, function(column) anyNA(if (inherits(column, "Surv")) unclass(column) else column), NA)
}

# The name in a model frame of a life table of numbers at risk.
paired_response <- "(life table)"

# One `frame` for all the formulas, so that they lose the same rows. Its rows are at these `positions` among
# the `size` that the data have.
joint_frame <- function(terms, data, call, na.action) {
  joint <- terms[[1L]]
  env <- environment(joint)
  extras <- as.list(call)[intersect(c("weights", label_arguments), names(call))]
  for (name in label_arguments) extras[[name]] <- cluster_expression(extras[[name]], data)
  table <- life_table_response(terms, data)
  if (length(terms) > 1L || !is.null(table)) {
    joint <- stats::formula(joint)
    joint[[3L]] <- Reduce(function(sum, variable) call("+", sum, variable), right_variables(terms), 1)
  }
  if (!is.null(table)) {
    joint[[2L]] <- as.name(paired_response)
    environment(joint) <- new.env(parent = env)
    # This holds the table's place until the rows are chosen.
    assign(paired_response, integer(length(table) / 2L), environment(joint))
  }
  size <- positions <- NULL
  # model.frame() calls this with every row, before it drops the levels that are not used.
  choose_rows <- function(frame) {
    size <<- nrow(frame)
    chosen <- chosen_rows(frame, eval(call[["subset"]], data, env), table, na.action)
    positions <<- chosen$positions
    chosen$frame
  }
  arguments <- c(list(joint, data = quote(data), na.action = choose_rows, drop.unused.levels = TRUE), extras)
  frame <- relay_errors(
    eval(as.call(c(quote(stats::model.frame), arguments))), "The variables of the model cannot be read",
    if (function_called(joint[[2L]]) == "Surv" && !exists("Surv", env)) {
      " (for Surv(), call library(survival))"
    },
    ": "
  )
  list(frame = plain_numbers(frame), positions = positions, size = size)
}

# The `frame` of the rows that `subset` and `na.action` leave, and their `positions`. With a life `table`,
# each row becomes its two cases.
chosen_rows <- function(frame, subset, table, na.action) {
  positions <- subset_positions(subset, frame)
  if (!is.null(table)) positions <- rep(positions, each = 2L)
  if (!identical(positions, seq_len(nrow(frame)))) frame <- frame[positions, , drop = FALSE]
  if (!is.null(table)) frame[[1L]] <- table[2L * positions - c(1L, 0L)]
  response <- .subset2(frame, 1L)
  judged <- frame
  # In a table of left and right ends, NA is an open end.
  if (is_table_response(response) && anyNA(response)) {
    columns <- suppressWarnings(read_columns(response), classes = "oddgompertz_data")
    judged[[1L]] <- ifelse(Reduce(`|`, lapply(Filter(length, columns[row_fields]), is.na)), NA, 0)
  }
  # na.omit() copies every column even when no row is to go.
  if (!any(has_missing(judged))) return(list(frame = frame, positions = positions))
  warn_ageless_response(response)
  judged[["(row)"]] <- seq_along(positions)
  judged <- na.action(judged)
  incomplete <- names(judged)[has_missing(judged)]
  if (length(incomplete) > 0L) abort("`na.action` left missing values in ", enumerate(incomplete), ".")
  rows <- .subset2(judged, "(row)")
  judged[["(row)"]] <- NULL
  if (is_table_response(response)) judged[[1L]] <- response[rows, , drop = FALSE]
  list(frame = judged, positions = positions[rows])
}

is_table_response <- function(response) is.matrix(response) && !inherits(response, c("Surv", "oddlifetimes"))

subset_positions <- function(subset, frame) {
  all <- seq_len(nrow(frame))
  if (is.null(subset)) return(all)
  if (is.logical(subset) && !length(subset) %in% c(1L, length(all))) {
    warn("`subset` has ", length(subset), " values for ", length(all), " rows, so it may pick wrong ones.")
  }
  if (is.character(subset)) pmatch(subset, rownames(frame), duplicates.ok = TRUE) else all[subset]
}

# A life table of numbers at risk has two cases for each row of the data: those who die, and those who do not.
# This is such a response, or NULL. It is NULL too if the covariates have a value for each case.
life_table_response <- function(terms, data) {
  response <- terms[[1L]][[2L]]
  if (function_called(response) != "life_table") return(NULL)
  env <- environment(terms[[1L]])
  table <- relay_errors(eval(response, data, env), "The left of `formula`: ")
  is_paired <- inherits(table, "oddlifetimes") && !is_person_time(lifetime_columns(table))
  if (is_paired && length(row_variables(right_variables(terms), data, env, length(table))) == 0L) table
}

# `cluster = id`, `cluster = "id"` and `cluster = ~ id` all mean the column.
cluster_expression <- function(cluster, data) {
  if (is_string(cluster) && cluster %in% names(data)) return(as.name(cluster))
  if (function_called(cluster) == "~" && length(cluster) == 2L) cluster[[2L]] else cluster
}

# model.matrix() would take the bits of a 64-bit integer for those of a double.
plain_numbers <- function(frame) {
  for (name in names(frame)[vapply(frame, inherits, NA, "integer64")]) {
    frame[[name]] <- as_numbers(frame[[name]], name)
  }
  frame
}

# The cases of a model frame. They keep the `positions` of their rows in the data, for messages.
response_cases <- function(frame, written, positions) {
  weights <- .subset2(frame, "(weights)")
  in_data <- function(column) if (length(column) > 0L) column[match(seq_len(max(positions)), positions)]
  if (!is.null(weights)) weights <- check_numeric(weights)
  if (any(weights < 0 | weights == Inf)) check_counts(in_data(weights), "weights")
  response <- .subset2(frame, 1L)
  if (inherits(response, "AsIs")) oldClass(response) <- setdiff(oldClass(response), "AsIs")
  warn_surv_flag(written)
  # The name of the time labels the cases. In start-stop and interval rows, it comes second.
  time <- if (function_called(written) == "Surv") written[[min(length(written), NCOL(response))]] else written
  # If the rows are refused, the check is repeated with each where it stood in the data.
  locate <- function(error) check_case_ends(lapply(read_columns(response)[row_fields], in_data))
  # oddreg() warns of weights that are not counts only where that matters.
  cases <- suppressWarnings(
    relay_errors(
      withCallingHandlers(as_cases(response, weights, written = time), error = locate),
      "The left of `formula`: "
    ),
    classes = "oddgompertz_data"
  )
  cases$omitted <- as.integer(attr(frame, "na.action"))
  cases$positions <- positions
  if (!is.null(.subset2(frame, "(id)"))) {
    if (has_plan(cases)) abort("`id` cannot go with `removed`: each row is the failure of a different unit.")
    cases$id <- unit_numbers(cases, .subset2(frame, "(id)"))
    cases$n <- count_units(cases)
  }
  cases
}

# The names of the columns of a model frame that the formulas' right sides give.
covariate_columns <- function(frame) {
  names(frame)[seq_len(length(attr(attr(frame, "terms"), "variables")) - 1L)][-1L]
}

factor_levels <- function(frame) {
  columns <- .subset(frame, covariate_columns(frame))
  lapply(Filter(function(column) is.factor(column) || is.character(column), columns), function(column) {
    levels(as.factor(column))
  })
}
