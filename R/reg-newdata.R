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
    abort("`", arg, "` has no column ", enumerate(absent, last = "or"), ", which the model needs.")
  }
  for (name in names(fit$covariates)) {
    newdata[[name]] <- like_covariate(newdata[[name]], fit$covariates[[name]], name, arg)
  }
  terms <- with_made_factors(stats::delete.response(attr(fit$frame, "terms")), fit, newdata)
  frame <- relay_errors(stats::model.frame(terms, newdata, na.action = NULL), "`", arg, "` cannot be read: ")
  if (nrow(frame) != nrow(newdata)) abort("The formula takes its covariates from outside `", arg, "`.")
  with_fitted_levels(plain_numbers(frame), fit, arg)
}

with_fitted_levels <- function(frame, fit, arg) {
  for (name in names(fit$xlevels)) frame[[name]] <- with_levels(frame[[name]], fit$frame[[name]], name, arg)
  frame
}

# `terms` with the values for `newdata` of the factors that the formulas make. Calls such as
# factor(sex, labels = ) and relevel() need every level, so they are given the fitted rows too.
with_made_factors <- function(terms, fit, newdata) {
  variables <- attr(terms, "predvars")
  for (i in 1L + which(covariate_names(terms) %in% names(fit$xlevels))) {
    used <- intersect(all.vars(variables[[i]]), names(fit$covariates))
    if (!is.call(variables[[i]]) || length(used) == 0L) next
    fitted <- seq_len(nrow(fit$covariates))
    both <- Map(c, fit$covariates[used], newdata[used])
    values <- tryCatch(eval(variables[[i]], both, environment(terms)), error = function(e) NULL)
    if (length(values) == length(fitted) + nrow(newdata)) variables[[i]] <- values[-fitted]
  }
  attr(terms, "predvars") <- variables
  terms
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
  if (inherits(fitted, c("difftime", "units"))) check_numeric(values, name, unit_of(fitted)) else values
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
