# What a regression keeps so that its terms mean the same on other rows, and at a later time: the constants
# that they drew from the data, and those that they took from their surroundings.

# Functions that reduce a column to a constant, as in I(age - mean(age)) or cut(age, quantile(age)).
summary_functions <- c(
  "mean", "weighted.mean", "median", "sd", "var", "mad", "IQR", "min", "max", "range", "quantile", "sum"
)

# Functions whose constants R can freeze. It does so only where one is a whole term, and has no package.
basis_functions <- c("scale", "poly", "ns", "bs")

# `terms` with such constants at the values that they have in the fit. New data would give them others.
freeze_terms <- function(terms, inputs) {
  variables <- attr(terms, "predvars")
  if (!any(all.names(variables[-2L]) %in% c(summary_functions, basis_functions))) return(terms)
  value <- function(part) eval(part, inputs, environment(terms))
  freeze <- function(part, is_term = FALSE) {
    name <- function_called(part)
    if (!computes_on(part, names(inputs))) return(part)
    if (name %in% summary_functions) return(tryCatch(value(part), error = function(e) part))
    for (i in which(vapply(as.list(part), is.call, NA))) part[[i]] <- freeze(part[[i]])
    if (!name %in% basis_functions || (is_term && name != "scale")) return(part)
    frozen_basis(part, name, value)
  }
  attr(terms, "predvars")[-(1:2)] <- lapply(as.list(variables)[-(1:2)], freeze, TRUE)
  terms
}

# Whether `code` is a call that uses some of the `columns`, other than a function's definition.
computes_on <- function(code, columns) {
  !is.name(code) && function_called(code) != "function" && any(variable_names(code) %in% columns)
}

# A `call` of the basis function with this `name`, with the constants of its `value` as arguments.
frozen_basis <- function(call, name, value) {
  plain <- replace(call, 1L, list(as.name(name)))
  tryCatch(replace(stats::makepredictcall(value(call), plain), 1L, call[1L]), error = function(e) call)
}

# The `terms` of one of a regression's formulas, with what the joint model `frame` learnt of their variables.
with_predvars <- function(terms, frame) {
  joint <- attr(frame, "terms")
  variables <- attr(terms, "variables")
  found <- match(as.list(variables), as.list(attr(joint, "variables")))
  variables[!is.na(found)] <- attr(joint, "predvars")[found[!is.na(found)]]
  classes <- attr(joint, "dataClasses")[found[-1L] - 1L]
  environment(terms) <- environment(joint)
  structure(terms, predvars = variables, dataClasses = classes[!is.na(classes)])
}

# The value of `name` as seen from `env`; NULL if it has none, as a missing argument has not.
value_of <- function(name, env) tryCatch(get0(name, env), error = function(e) NULL)

# The environment for the formulas of a fit, in place of `env`, where they were written. That may hold much
# else, which would be saved with the fit, and its variables may change. This has only the constants and local
# functions of the `terms`, and the single values in the `call`'s choice of rows. `columns` are in the data.
needed_environment <- function(terms, call, env, columns) {
  top <- topenv(env)
  kept <- new.env(parent = top)
  keep <- function(names, from, is_wanted = function(value) TRUE) {
    for (name in setdiff(names, names(kept))) {
      home <- local_home(name, from, top)
      value <- value_of(name, from)
      if (!may_change(name, value, home) || !is_wanted(value)) next
      is_enclosed <- is_defined_in(value, home)
      assign(name, if (is_enclosed) `environment<-`(value, kept) else value, kept)
      if (is_enclosed) keep(outside_names(value), home)
    }
  }
  code <- lapply(terms, attr, "variables")
  keep(setdiff(unlist(lapply(code, variable_names)), columns), env)
  keep(unlist(lapply(code, all.names)), env, is.function)
  choice <- unlist(lapply(as.list(call)[intersect(c("data", row_arguments), names(call))], variable_names))
  keep(setdiff(choice, columns), env, function(value) is.atomic(value) && length(value) == 1L)
  if (length(kept) == 0L) top else kept
}

# Whether a variable is local to some `home`, or is a constant in the user's workspace.
may_change <- function(name, value, home) {
  !is.null(home) || (is.atomic(value) && exists(name, globalenv(), inherits = FALSE))
}

is_defined_in <- function(value, home) {
  !is.null(home) && is.function(value) && identical(environment(value), home)
}

# The names that a function may look for outside itself.
outside_names <- function(f) setdiff(all.names(as.call(c(quote(c), as.list(f)))), names(formals(f)))

# The arguments of oddreg() that are looked for in `data`.
row_arguments <- c("subset", "weights", "cluster", "id", "background", "frailty")

# The `call` of a function with this `frame`, with those arguments as they were written. Where they came
# through another function's `...`, match.call() has only their numbers.
with_written_rows <- function(call, frame) {
  for (name in intersect(row_arguments, names(call))) {
    call[name] <- list(do.call(substitute, list(as.name(name), frame)))
  }
  call
}

# The environment from `env` up to, but not including, `top` that has `name`; or NULL.
local_home <- function(name, env, top) {
  while (is.environment(env) && !identical(env, top) && !identical(env, emptyenv())) {
    if (exists(name, env, inherits = FALSE)) return(env)
    env <- parent.env(env)
  }
}

# `call` with `env` for that of any formula that it holds as a value, as after do.call() or update().
with_environment <- function(call, env) {
  move <- function(value) if (inherits(value, "formula")) `environment<-`(value, env) else value
  if (inherits(call[["formula"]], "formula")) call$formula <- move(call$formula)
  if (is.list(call[["on"]])) call["on"] <- list(lapply(call$on, move))
  call
}
