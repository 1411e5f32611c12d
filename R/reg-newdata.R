# The model frame again, for other rows than those that were fitted.

# Some rows of a model frame. Text becomes a factor first, so that it keeps the levels that those rows lack.
frame_rows <- function(frame, rows) {
  for (name in names(Filter(is.character, frame))) frame[[name]] <- factor(frame[[name]])
  structure(frame[rows, , drop = FALSE], terms = attr(frame, "terms"))
}

check_newdata <- function(newdata, arg = "newdata") {
  if (is.numeric(newdata)) refuse(newdata, arg, "a data frame of covariates (times go in `at`)")
}

# The model frame of `newdata`, with the levels, bases of splines and units that the fit had.
new_frame <- function(fit, newdata, arg = "newdata") {
  if (typeof(newdata) == "list" && !is.object(newdata)) {
    newdata <- relay_errors(as.data.frame(newdata, optional = TRUE), "`", arg, "` is no table: ")
  }
  check_newdata(newdata, arg)
  if (!is.data.frame(newdata)) refuse(newdata, arg, "a data frame of covariates")
  absent <- setdiff(names(fit$covariates), names(newdata))
  if (length(absent) > 0L) {
    refuse_table_in_formula(fit, absent)
    abort("`", arg, "` has no column ", enumerate(absent, last = "or"), ", which the model needs.")
  }
  for (name in names(fit$covariates)) {
    newdata[[name]] <- like_covariate(newdata[[name]], fit$covariates[[name]], name, arg)
  }
  terms <- stats::delete.response(attr(fit$frame, "terms"))
  variables <- attr(terms, "predvars")
  for (i in which(vapply(as.list(variables), is.call, NA))) {
    variables[[i]] <- term_values(variables[[i]], covariate_names(terms)[i - 1L], fit, newdata, arg)
  }
  attr(terms, "predvars") <- variables
  frame <- relay_errors(stats::model.frame(terms, newdata, na.action = NULL), "`", arg, "` cannot be read: ")
  if (nrow(frame) != nrow(newdata)) abort("The formula takes its covariates from outside `", arg, "`.")
  with_fitted_levels(plain_numbers(frame), fit, arg)
}

with_fitted_levels <- function(frame, fit, arg) {
  for (name in names(fit$xlevels)) frame[[name]] <- with_levels(frame[[name]], fit$frame[[name]], name, arg)
  frame
}

# Refuses a formula such as d$time ~ d$arm, if `d` is among the `names`.
refuse_table_in_formula <- function(fit, names) {
  table <- Find(function(name) is.data.frame(fit$covariates[[name]]), names)
  if (is.null(table)) return(invisible())
  abort(
    "The formula takes covariates straight from `", table, "`, so they cannot be given other values. Fit ",
    "again with the bare names of its columns, and `data = ", table, "`."
  )
}

# So many fitted rows are computed again with the new ones, to see whether the new rows change them.
probing_rows <- 1000L

# The values for `newdata` of the variable that `code` computes, and that has this `name` in the model frame.
#
# A row's value must not depend on the other new rows. So they are computed on both sides of fitted rows,
# which must come out as they did in the fit, and the last is computed again without the rest. Calls such as
# factor(sex, labels = ) and cut(age, 3) need all the fitted rows.
term_values <- function(code, name, fit, newdata, arg) {
  used <- intersect(variable_names(code), names(fit$covariates))
  if (length(used) == 0L) return(code)
  old <- .subset(fit$covariates, used)
  new <- .subset(newdata, used)
  fitted <- .subset2(fit$frame, name)
  if (identical(old, new)) return(fitted)
  beside <- function(old_rows, new_rows) {
    values_beside(
      code, environment(fit$terms), lapply(new, covariate_rows, new_rows),
      lapply(old, covariate_rows, old_rows), covariate_rows(fitted, old_rows)
    )
  }
  last <- nrow(newdata)
  checked <- function(old_rows) {
    values <- beside(old_rows, seq_len(last))
    if (last < 2L || same_values(covariate_rows(values, last), beside(old_rows, last))) values
  }
  size <- nrow(fit$frame)
  values <- if (size > probing_rows) {
    tryCatch(checked(round(seq(1, size, length.out = probing_rows))), error = function(e) NULL)
  }
  if (is.null(values)) values <- relay_errors(checked(seq_len(size)), "`", arg, "` cannot be read: ")
  if (!is.null(values)) return(values)
  abort(
    "The term ", name, " cannot be computed for `", arg, "`: a row's value depends on the other rows, so it ",
    "would not mean what it did in the fit. Make it a column of `data`, and fit again."
  )
}

# The values of `code` for the `new` columns, computed on both sides of the `old` ones. NULL if the two sides
# differ, or if the old rows no longer have their `fitted` values.
values_beside <- function(code, env, new, old, fitted) {
  values <- eval(code, Map(join_rows, new, old, new), env)
  stretch <- rep(1:3, c(NROW(new[[1L]]), NROW(fitted), NROW(new[[1L]])))
  if (NROW(values) != length(stretch)) return(NULL)
  parts <- lapply(1:3, function(k) covariate_rows(values, which(stretch == k)))
  if (same_values(parts[[2L]], fitted) && same_values(parts[[1L]], parts[[3L]])) parts[[1L]]
}

join_rows <- function(...) if (length(dim(..2)) == 2L) rbind(...) else c(...)

# Whether two columns agree, but for rounding error.
same_values <- function(first, second) {
  if (is_categorical(first)) return(identical(as.character(first), as.character(second)))
  first <- as.double(first)
  second <- as.double(second)
  if (length(first) != length(second) || !identical(is.na(first), is.na(second))) return(FALSE)
  finite <- c(second[is.finite(second)], if (!any(is.finite(second))) 0)
  rounding <- sqrt(.Machine$double.eps) * diff(range(finite)) + 1e-12 * max(abs(finite))
  all(first == second | abs(first - second) <= rounding, na.rm = TRUE)
}

# New `values` of a covariate, in the type and unit of those that were `fitted`.
like_covariate <- function(values, fitted, name, arg) {
  if (is.character(fitted)) return(as.character(values))
  if (is.factor(fitted)) {
    # A formula may use only some of the levels, or merge them, so new ones are looked for in the model frame.
    text <- as.character(values)
    return(factor(text, union(levels(fitted), text), ordered = is.ordered(fitted)))
  }
  if (is.logical(values) && all(is.na(values))) {
    return(covariate_rows(fitted, rep(NA_integer_, length(values))))
  }
  kinds <- vapply(list(values, fitted), covariate_kind, "")
  if (!kinds[2L] %in% c(kinds[1L], "other")) {
    abort("Column `", name, "` of `", arg, "` is ", kinds[1L], ", but was ", kinds[2L], " in the fit.")
  }
  if (!inherits(fitted, c("difftime", "units"))) return(values)
  `mostattributes<-`(check_numeric(values, name, unit_of(fitted)), attributes(unname(fitted)))
}

covariate_kind <- function(x) if (inherits(x, c("Date", "POSIXt"))) class(x)[1L] else stats::.MFclass(x)

with_levels <- function(values, fitted, name, arg) {
  levels <- levels(as.factor(fitted))
  new <- setdiff(as.character(values), c(levels, NA))
  if (length(new) > 0L) {
    abort(
      "`", arg, "` has a new level of `", name, "`, ", describe_value(new[1L]), ". The fit knows ",
      enumerate(
        c(
          encodeString(printable(utils::head(levels, 10L)), quote = "\""), if (length(levels) > 10L) "others"
        ),
        ""
      ),
      "."
    )
  }
  factor(as.character(values), levels, exclude = if (!anyNA(levels)) NA, ordered = is.ordered(fitted))
}
