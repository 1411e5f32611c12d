# From formulas and data to one model frame.

# What all regressions on these formulas share. `call` has the unevaluated `weights`, `subset`, `cluster` and
# `id`.
#
# The result has the `frame`; the `terms` of the main formula, then those of each of `on`, by name; the
# `cases`; the `xlevels` of the factors; and the `covariates` as the user gave them, before any function in a
# formula.
read_model <- function(formula, data, on, call, na.action) {
  terms <- c(list(read_terms(formula, data, "formula")), on_terms(on, formula, data))
  inputs <- input_variables(terms, data, environment(formula))
  frame <- joint_frame(terms, data, inputs, call, check_na_action(na.action))
  if (nrow(frame) == 0L) abort("No row of `data` is left after `subset` and `na.action`.")
  for (name in c("cluster", "id")) {
    labels <- .subset2(frame, paste0("(", name, ")"))
    if (is.list(labels) || length(dim(labels)) > 1L) refuse(labels, name, "one label for each row")
  }
  attr(frame, "terms") <- freeze_summaries(attr(frame, "terms"), inputs)
  kept <- .subset2(frame, "(row)")
  frame[["(row)"]] <- NULL
  covariates <- lapply(inputs, covariate_rows, kept)
  attributes(covariates) <- list(
    names = as.character(names(inputs)), class = "data.frame", row.names = .row_names_info(frame, 0L)
  )
  list(
    frame = frame, terms = terms, cases = response_cases(frame, formula[[2L]]), covariates = covariates,
    xlevels = factor_levels(frame)
  )
}

# The formula, which may have been given as text. Its variables are then looked for in `env`.
check_formula <- function(formula, data, env) {
  if (is_string(formula) && grepl("~", printable(formula, 10000L), fixed = TRUE)) {
    formula <- relay_errors(stats::as.formula(formula, env), "`formula` cannot be read: ")
  }
  if (!inherits(formula, "formula") || length(formula) != 3L) {
    abort(
      "`formula` must have the lifetimes on its left and the covariates on its right, as in ",
      "Surv(time, status) ~ age + sex.", if (is.data.frame(formula)) " The formula comes first, then `data`."
    )
  }
  if (!is.null(data) && !is.list(data) && !is.environment(data)) {
    if (is_string(data)) {
      abort("`data` must be a data frame. Without one, name the family: distr = ", describe_value(data), ".")
    }
    refuse(data, "data", "a data frame")
  }
  formula
}

# Functions that other packages give a special meaning in a formula, each with what to do here. Taken as plain
# covariates, they would fit another model without a word.
unserved_specials <- c(
  strata = "To let a shape differ between groups, use `on`, as in on = list(shape = ~ group).",
  cluster = "Give it as an argument: cluster = id.",
  frailty = "There are no random effects. For errors that allow for groups, use `cluster`.",
  `|` = "There are no random effects: see `cluster`. For a logical or, write I(a | b).",
  tt = "For a covariate that changes with time, give start-stop rows: Surv(start, stop, status).",
  pspline = "There are no penalties. Use splines::ns().",
  ridge = "There are no penalties."
)

# The terms of a formula. They always have an intercept, whose part the family's own parameters play.
read_terms <- function(formula, data, arg) {
  terms <- relay_errors(stats::terms(formula, data = if (is.list(data)) data), "`", arg, "` cannot be read: ")
  for (variable in as.list(attr(terms, "variables"))[-(1:2)]) {
    if (!is.call(variable)) next
    name <- sub("^frailty[.].*", "frailty", function_called(variable))
    if (name %in% names(unserved_specials)) {
      abort("`", arg, "` has ", deparse1(variable), ", which is not served. ", unserved_specials[[name]])
    }
    if (name == "offset" && !is.name(variable[[1L]])) {
      abort("`", arg, "`: write offset() without its package.")
    }
  }
  attr(terms, "intercept") <- 1L
  terms
}

# The name of the function in a call, without its package; "" for anything else.
function_called <- function(call) {
  if (!is.call(call)) return("")
  called <- call[[1L]]
  if (is.call(called) && identical(called[[1L]], quote(`::`))) called <- called[[3L]]
  if (is.name(called)) as.character(called) else ""
}

on_terms <- function(on, formula, data) {
  if (length(on) == 0L) return(list())
  is_one_sided <- function(side) inherits(side, "formula") && length(side) == 2L
  named <- is.list(on) && !is.null(names(on)) && !anyNA(names(on)) && all(nzchar(names(on)))
  if (!named || !all(vapply(on, is_one_sided, NA))) {
    abort(
      "`on` must be a list of one-sided formulas, each named after a parameter, as in list(shape = ~ sex)."
    )
  }
  if (anyDuplicated(names(on))) abort("`on` has `", names(on)[anyDuplicated(names(on))], "` twice.")
  lapply(on, function(side) {
    # With the response beside it, a dot stands for the other columns.
    formula[[3L]] <- side[[2L]]
    read_terms(formula, data, "on")
  })
}

# The values of the names in the formulas that hold a value for each row. Others, such as a spline's knots,
# are constants.
input_variables <- function(terms, data, env) {
  names <- unique(unlist(lapply(terms, function(side) all.vars(attr(side, "variables")[-2L]))))
  find <- function(name) if (name %in% names(data)) data[[name]] else get0(name, env)
  values <- lapply(stats::setNames(nm = as.character(names)), find)
  sizes <- vapply(values, function(value) if (is.function(value)) 0L else NROW(value), 0L)
  values[sizes == if (is.data.frame(data)) nrow(data) else max(sizes, 1L)]
}

# Functions that reduce a column to a constant, as in I(age - mean(age)) or cut(age, quantile(age)).
summary_functions <- c("mean", "median", "sd", "var", "mad", "IQR", "min", "max", "range", "quantile", "sum")

# `terms` with such constants at the values that they have in the fit. New data would give them others.
freeze_summaries <- function(terms, inputs) {
  variables <- attr(terms, "predvars")
  if (!any(all.names(variables[-2L]) %in% summary_functions)) return(terms)
  freeze <- function(part) {
    if (function_called(part) %in% summary_functions && any(all.vars(part) %in% names(inputs))) {
      return(tryCatch(eval(part, inputs, environment(terms)), error = function(e) part))
    }
    if (function_called(part) == "function") return(part)
    for (i in which(vapply(as.list(part), is.call, NA))) part[[i]] <- freeze(part[[i]])
    part
  }
  attr(terms, "predvars") <- freeze(variables)
  terms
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
  # na.omit() copies every column even when no row is to go.
  function(frame) {
    if (!any(has_missing(frame))) return(frame)
    warn_ageless_response(.subset2(frame, 1L))
    na.action(frame)
  }
}

# Whether each column has a missing value. is.na() makes several copies of a Surv.
has_missing <- function(frame) {
  vapply(frame, function(column) anyNA(if (inherits(column, "Surv")) unclass(column) else column), NA)
}

# One frame for all the formulas, so that they lose the same rows. Its column `(row)` says which are left.
joint_frame <- function(terms, data, inputs, call, na.action) {
  joint <- terms[[1L]]
  extras <- as.list(call)[intersect(c("subset", "weights", "cluster", "id"), names(call))]
  for (name in c("cluster", "id")) extras[[name]] <- cluster_expression(extras[[name]], data)
  rows <- if (length(inputs) > 0L) seq_len(NROW(inputs[[1L]]))
  table <- life_table_response(joint, data)
  if (length(terms) > 1L || !is.null(table)) {
    variables <- unlist(
      lapply(terms, function(side) as.list(attr(side, "variables"))[-(1:2)]), use.names = FALSE
    )
    joint <- stats::formula(joint)
    joint[[3L]] <- Reduce(function(sum, variable) call("+", sum, variable), variables, 1)
  }
  if (!is.null(table)) {
    twice <- rep(seq_len(nrow(data)), each = 2L)
    data <- data[twice, , drop = FALSE]
    rows <- rows[twice]
    data[["(life table)"]] <- table
    joint[[2L]] <- as.name("(life table)")
  }
  arguments <- c(list(joint, data = quote(data), na.action = na.action, drop.unused.levels = TRUE), extras)
  arguments$row <- rows
  frame <- relay_errors(
    eval(as.call(c(quote(stats::model.frame), arguments))), "The variables of the model cannot be read",
    if (function_called(joint[[2L]]) == "Surv" && !exists("Surv", environment(joint))) {
      " (for Surv(), call library(survival))"
    },
    ": "
  )
  plain_numbers(frame)
}

# A life table of numbers at risk has two cases for each row of `data`: those who die, and those who do not.
# This is such a response, or NULL.
life_table_response <- function(terms, data) {
  if (function_called(terms[[2L]]) != "life_table" || !is.data.frame(data)) return(NULL)
  table <- relay_errors(eval(terms[[2L]], data, environment(terms)), "The left of `formula`: ")
  if (length(table) == 2L * nrow(data)) table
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

response_cases <- function(frame, written) {
  incomplete <- names(frame)[has_missing(frame)]
  if (length(incomplete) > 0L) abort("`na.action` left missing values in ", enumerate(incomplete), ".")
  weights <- .subset2(frame, "(weights)")
  if (!is.null(weights)) weights <- check_counts(check_numeric(weights), "weights")
  response <- .subset2(frame, 1L)
  if (inherits(response, "AsIs")) oldClass(response) <- setdiff(oldClass(response), "AsIs")
  warn_surv_flag(written)
  # The name of the time labels the cases. In start-stop and interval rows, it comes second.
  time <- if (function_called(written) == "Surv") written[[min(length(written), NCOL(response))]] else written
  # oddreg() warns of weights that are not counts only where that matters.
  cases <- suppressWarnings(
    relay_errors(as_cases(response, weights, written = time), "The left of `formula`: "),
    classes = "oddgompertz_data"
  )
  cases$omitted <- as.integer(attr(frame, "na.action"))
  if (!is.null(.subset2(frame, "(id)"))) {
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
