# What a saved fit must hold, and what the fits of earlier versions lack.

#' @export
to_format_2.oddfit <- function(object) {
  object[c("cutoff", "exposure", "label", "unit")] <- list(NULL)
  object[c("cautions", "caution_notes")] <- list(character())
  names(object$optima) <- optima_names(names(object$estimate))
  object
}

#' @export
to_format_3.oddfit <- function(object) {
  replace(object, c("id", "removed", "test", "background", "cause", "group", "population"), list(NULL))
}

#' @export
derive_fields.oddfit <- function(object, format) {
  if (format == 1L && is_intact(object, class(object))) add_cautions(object, fit_cases(object)) else object
}

#' @export
to_format_2.summary.oddfit <- to_format_2.oddfit

#' @export
to_format_3.summary.oddfit <- to_format_3.oddfit

#' @export
derive_fields.summary.oddfit <- derive_fields.oddfit

#' @export
has_intact_parts.oddfit <- function(object) {
  fit <- unclass(object)
  if (!is_intact(fit[["family"]], "oddfamily")) return(FALSE)
  parameters <- parameter_names(fit$family, fit[["predictors"]])
  free <- names(fit[["estimate"]])
  held <- fit[["fix.arg"]]
  all(
    has_parts(fit, c("estimate", "sd"), is.double, length(free)),
    has_parts(fit, c("cor", "vcov"), is.matrix, length(free)^2),
    has_parts(fit, c("loglik", "aic", "bic", "n", "spike"), is.numeric, 1L),
    has_parts(fit, c("distname", "diagnosis"), is_string), has_parts(fit, "searched", is.logical, 1L),
    has_parts(fit, "estimator", is_among(names(estimator_titles)), 1L),
    has_parts(fit, "trends", is.character),
    has_parts(fit, "redundant", or_null(function(count) is.integer(count) && isTRUE(count <= length(free)))),
    has_parts(fit, c("cautions", "caution_notes"), is.character, length(fit[["cautions"]])),
    length(free) + length(held) == length(parameters), parameters %in% c(free, names(held)),
    is.null(held) || has_parts(held, TRUE, is_number), has_parts(fit, "fix.arg.fun", or_null(is.function)),
    has_intact_optima(fit, free), has_intact_data(fit),
    is_intact_settings(fit[["settings"]], length(parameters))
  )
}

#' @export
has_intact_parts.summary.oddfit <- has_intact_parts.oddfit

has_intact_optima <- function(fit, free) {
  optima <- fit[["optima"]]
  rows <- if (is.data.frame(optima)) nrow(optima) else 0L
  all(
    identical(names(optima), optima_names(free)),
    has_parts(optima, seq_len(length(free) + 2L), is.double, rows),
    has_parts(optima, "kind", is_among(c("interior", "end", "limit", "ridge", "spike")), rows),
    is_number(fit[["chosen"]]) && fit$chosen %in% seq_len(rows)
  )
}

has_intact_data <- function(fit) {
  ends <- if (is.null(fit[["censdata"]])) list(left = fit[["data"]], right = fit[["data"]]) else fit$censdata
  rows <- if (is.list(ends)) length(ends[["left"]]) else 0L
  for_each_row <- or_null(function(column) is.double(column) && length(column) == rows)
  all(
    rows > 0L, has_parts(ends, c("left", "right"), is.double, rows), has_parts(fit, "omitted", is.integer),
    has_parts(fit, intersect(optional_fields, names(fit)), for_each_row),
    has_parts(fit, c("label", "unit"), or_null(is_string)),
    is.null(fit[["cause"]]) || !is.null(family_causes(fit$family)),
    is.null(fit[["population"]]) || (is_intact(fit$population, "oddpopulation") &&
      has_parts(fit$population[["people"]], c("age", "date", "group"), is.double, rows))
  )
}

#' @export
has_intact_parts.oddpopulation <- function(object) {
  table <- object[["table"]]
  all(
    has_parts(table, c("ages", "periods", "rates"), function(x) is.double(x) && length(x) > 0L && !anyNA(x)),
    has_parts(table, "levels", is.list), has_parts(table, c("by_birthday", "are_numbered"), is.logical, 1L),
    has_parts(object, "code", is.list), has_parts(object, "scope", is.environment),
    has_parts(object, "unit", is_among(names(days_in)), 1L)
  )
}

is_intact_settings <- function(settings, size) {
  all(
    has_parts(settings, c("fixed", "lower", "upper"), is.double, size),
    has_parts(settings, "optimum", is_string), has_parts(settings, "breadth", is_number),
    has_parts(settings, "orders", is.double), has_parts(settings, "memp", or_null(is.function))
  )
}
