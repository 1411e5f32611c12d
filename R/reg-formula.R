# The formulas of a regression, read into terms.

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
  frailty = "Give it as an argument: frailty = centre.",
  `|` = "For a random effect of groups, see `frailty`. For a logical or, write I(a | b).",
  tt = paste(
    "For a covariate that changes with time, give start-stop rows: Surv(start, stop, status). For an effect",
    "that does, see make_spline()."
  ),
  pspline = "There are no penalties. Use splines::ns().",
  ridge = "There are no penalties.",
  bhazard = "It would be fitted as a covariate. Give it as an argument: background = rate."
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

# The names that stand for values in `code`. In d$age, that is `d` alone.
variable_names <- function(code) {
  if (!is.call(code)) return(if (is.name(code)) setdiff(as.character(code), ""))
  parts <- if (function_called(code) %in% c("$", "@")) as.list(code)[2L] else as.list(code)[-1L]
  if (function_called(code) != "::") unique(unlist(lapply(parts, variable_names)))
}

# The variables on the right of each of a list of `terms`, as code.
right_variables <- function(terms) {
  unlist(lapply(terms, function(side) as.list(attr(side, "variables"))[-(1:2)]), use.names = FALSE)
}
