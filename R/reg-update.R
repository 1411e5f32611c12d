#' Fit a regression again, with changes
#'
#' Whatever is not changed is the regression's own, even if the variables that its call names now hold
#' something else, as they do after a loop.
#'
#' `data` is looked for where `update()` is called, since a new term may need more of its columns. If it is
#' gone, the regression's own rows serve. So they do, with a message, if it no longer gives those rows: name
#' `data` to fit to the new ones. Only if the change needs a column that the regression lacks are the new rows
#' taken unasked, with a warning.
#'
#' @param object A regression from [oddreg()].
#' @param formula. Changes to the formula: see [update.formula()].
#' @param ... Named arguments of [oddreg()].
#' @param evaluate Whether to fit, or to give the call that would.
#' @return A regression, or a call.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fits <- list()
#' for (family in c("weibull", "lnorm")) {
#'   fits[[family]] <- oddreg(survival::Surv(time, status) ~ age, survival::lung, family)
#' }
#' update(fits$weibull, . ~ . + sex)
#' @export
update.oddreg <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter.
  fit <- check_regression(object, "object")
  changes <- stats::setNames(as.list(match.call(expand.dots = FALSE)$...), argument_names(...))
  warn_unused_names(names(changes)[!nzchar(names(changes))])
  changes <- changes[nzchar(names(changes))]
  frame <- user_frame(topenv(environment(fit$terms)))
  call <- settled_call(fit, formula_scope(fit, frame))
  found <- if (!"data" %in% names(changes)) current_rows(fit, call)
  formula <- call$formula
  if (!missing(formula.)) {
    formula <- relay_errors(stats::update.formula(formula, formula.), "`formula.` cannot be read: ")
  }
  written <- unlist(lapply(c(changes, if (!missing(formula.)) stats::as.formula(formula.)), variable_names))
  environment(formula) <- formula_scope(fit, frame, written)
  if (!missing(formula.) || any(c("distr", "model", "on", "fix.arg") %in% names(changes))) {
    if (is.list(call[["start"]])) call$start <- NULL
  }
  call$formula <- formula
  call[names(changes)] <- changes
  refit <- with_rows(call, fit, found, names(changes), written)
  if (!check_flag(evaluate)) {
    return(if (isTRUE(found$is_same) && means_the_same(fit, frame)) call else refit)
  }
  check_data_exist(refit[["data"]], parent.frame())
  result <- eval(refit, parent.frame())
  result$call <- with_environment(call, environment(result$terms))
  result
}

# A regression that was saved without its outcomes still needs the `data` that its call names.
check_data_exist <- function(data, frame) {
  if (is.name(data) && !exists(as.character(data), frame)) {
    abort("`data` is `", printable(as.character(data)), "`, which is not found. Give `data`.")
  }
}

# The frame of the nearest caller that is not a function of another package than `top`, as step() is.
user_frame <- function(top) {
  for (generation in seq_len(sys.nframe())[-1L]) {
    frame <- parent.frame(generation)
    if (!isNamespace(topenv(frame)) || identical(topenv(frame), top)) return(frame)
  }
  globalenv()
}

# Where the variables of a regression's call are looked for: among those that it kept, and then from `frame`.
# A name that the user has just `written` means what it does there.
formula_scope <- function(fit, frame, written = NULL) {
  kept <- environment(fit$terms)
  if (identical(kept, topenv(kept))) return(frame)
  names <- ls(kept, all.names = TRUE)
  names <- setdiff(names, c("...", Filter(function(name) exists(name, frame), written)))
  list2env(lapply(stats::setNames(nm = names), value_of, kept), parent = frame)
}

# The call of a regression, with its own values in place of the arguments that name a variable. Its formula
# looks for variables in `scope`.
settled_call <- function(fit, scope) {
  values <- c(fit_options(fit), list(
    distr = family_argument(fit$family, fit), model = fit$model, on = on_formulas(fit$predictors),
    intercept = 0L %in% fit$predictors[[1L]]$assign, robust = fit$robust,
    start = if (!fit$searched) as.list(fit$estimate),
    na.action = if (inherits(fit$na.action, "exclude")) "na.exclude" else "na.omit"
  ))
  call <- fit$call
  for (name in intersect(names(values), names(call))) {
    if (length(setdiff(variable_names(call[[name]]), na_actions)) > 0L) call[name] <- values[name]
  }
  if (!identical(call[[1L]], quote(oddreg))) call[[1L]] <- quote(oddgompertz::oddreg)
  call$formula <- `environment<-`(stats::formula(fit$terms), scope)
  call
}

na_actions <- c("na.omit", "na.exclude", "na.fail", "na.pass")

# What the `data` of such a `call` now is, whether it `is_readable`, and whether it `is_same` as was fitted.
current_rows <- function(fit, call) {
  scope <- environment(call$formula)
  quietly <- function(code) tryCatch(suppressMessages(suppressWarnings(code)), error = function(e) NULL)
  data <- quietly(eval(call[["data"]], scope))
  model <- if (is.null(call[["data"]]) || is.list(data) || is.environment(data)) {
    quietly(read_model(call$formula, data, on_formulas(fit$predictors), call, "na.omit"))
  }
  rows <- function(frame) unname(lapply(frame, function(column) as.vector(unclass(column))))
  is_same <- !is.null(model) && identical(rows(model$frame), rows(.subset(fit$frame, names(model$frame))))
  list(data = data, is_readable = !is.null(model), is_same = is_same)
}

# `call` with the rows to fit in it: those `found` by current_rows(), or else the regression's own. `changed`
# names the arguments that the user gave, and `written` the variables in them.
with_rows <- function(call, fit, found, changed, written) {
  if (is.null(found)) return(call)
  with_data <- function(data) replace(call, "data", list(data))
  if (found$is_same) return(with_data(found$data))
  held <- held_rows(fit)
  lacking <- setdiff(intersect(written, names(found$data)), names(held))
  if (is.null(held) || length(lacking) > 0L) {
    if (found$is_readable) {
      warn("The data have changed since the fit, which lacks a column that is needed. The new rows are used.")
    }
    return(call)
  }
  is_absent <- function(name) !name %in% names(held) && !exists(name, environment(call$formula))
  absent <- Filter(is_absent, variable_names(call$formula[[3L]]))
  if (length(absent) > 0L) {
    abort("The regression holds no ", enumerate(absent, last = "or"), ", nor do any data here. Give `data`.")
  }
  if (found$is_readable) {
    message("The data have changed since the fit, so its own rows are used. For the new ones, give `data`.")
  }
  with_held_arguments(with_data(held), held, changed)
}

# `call` with the columns of the `held` rows for its weights and their kin, unless those are `changed`.
with_held_arguments <- function(call, held, changed) {
  for (name in setdiff(intersect(row_arguments, names(call)), changed)) {
    column <- paste0("(", name, ")")
    # The variables of a population are held by their own names.
    if (name == "background" && !column %in% names(held)) next
    call[name] <- list(if (column %in% names(held)) as.name(column))
  }
  call
}

# The variables that a regression holds, as data for it. NULL for one that was saved without its outcomes.
held_rows <- function(fit) {
  if (is.null(fit[["outcomes"]])) return(NULL)
  extras <- .subset(fit$frame, intersect(paste0("(", row_arguments, ")"), names(fit$frame)))
  held <- fitted_rows(c(fit$outcomes, fit$covariates, extras), seq_len(nrow(fit$frame)), fit$frame)
  if (has_plan(fit)) return(held[failure_rows(fit_cases(fit)), , drop = FALSE])
  if (names(fit$frame)[1L] == paired_response) held[c(TRUE, FALSE), , drop = FALSE] else held
}

# Whether the `data` of a regression's call is the same from `frame` as from its formula. step() evaluates a
# call in the one, and add1() in the other.
means_the_same <- function(fit, frame) {
  is_shared <- function(name) identical(value_of(name, frame), value_of(name, environment(fit$terms)))
  all(vapply(variable_names(fit$call[["data"]]), is_shared, NA))
}
