#' Tidy a fit
#'
#' Methods for the generics of the broom package. They are registered when broom or generics is loaded.
#'
#' For `mice::pool()`, `tidy()` gives each parameter on the scale of its link, as in `log(shape)`. Pooled
#' intervals then stay within its range when they are taken back.
#'
#' @param x A fit. For `tidy()`, also a result of [posterior_fit()], [compare_fits()], [anova.oddfit()] or
#'   [goodness_of_fit()].
#' @param exponentiate Whether to give `exp()` of the estimates and their intervals, as for a `meanlog`.
#' @param conf.int,conf.level Whether to add intervals from [confint.oddfit()], and their level.
#' @param data The data to add columns to, with a row for each row of the data that were fitted. By default,
#'   those that the fit holds.
#' @param type.residuals The kind of residual: see [residuals.oddfit()].
#' @param ... For `tidy()`, arguments of `confint()`, such as `method`. Otherwise not used.
#' @return A tibble, or a data frame if the tibble package is not installed.
#'
#'   * `tidy()` has a row for each estimated parameter: `term`, `estimate`, `std.error`, and on request
#'     `conf.low` and `conf.high`. If the fit has [cautions], a last column `caution` has their codes. A
#'     posterior has its medians, standard deviations and credible intervals. Of a
#'     table, it has the rows and columns, under broom's names where it has any.
#'   * `glance()` has one row: `family`, `method`, `diagnosis`, `df`, `logLik`, `AIC`, `BIC`, `nobs`, and
#'     `caution`, which has the codes of any [cautions] and is otherwise `""`.
#'   * `augment()` has the data, with the fitted `.density`, `.cdf`, `.survival` and `.hazard` at each value
#'     or censoring time, and `.resid`. An interval has no single time, so only its residual is given.
#'     With a [background] there is only `.resid`, and that only from a table of rates.
#' @examples
#' if (requireNamespace("generics", quietly = TRUE)) {
#'   fit <- fitdist(voltage, "weibull")
#'   print(generics::tidy(fit))
#'   print(generics::glance(fit))
#'   head(generics::augment(fit))
#' }
#' @name tidiers
NULL

# lintr does not know the generics of a package that is only suggested.
# nolint start: object_name_linter.

#' @rdname tidiers
#' @exportS3Method generics::tidy
tidy.oddfit <- function(x, conf.int = FALSE, conf.level = 0.95, ..., exponentiate = FALSE) {
  fit <- check_fit(x, "x")
  exponentiate <- check_flag(exponentiate)
  columns <- list(term = names(fit$estimate), estimate = fit$estimate, std.error = fit$sd)
  if (check_flag(conf.int)) {
    ends <- confint(fit, level = check_level(conf.level), ...)
    columns <- lapply(columns, `[`, match(rownames(ends), columns$term))
    columns <- c(columns, list(conf.low = ends[, 1L], conf.high = ends[, 2L]))
  } else {
    warn_unused(..., harmless = pooling_arguments)
    if (is_pooling(...)) columns <- on_link_scales(columns, fit)
  }
  if (exponentiate) {
    raised <- intersect(c("estimate", "conf.low", "conf.high"), names(columns))
    columns[raised] <- lapply(columns[raised], exp)
  }
  tidy_terms(lapply(columns, unname), fit)
}

#' @rdname tidiers
#' @exportS3Method generics::tidy
tidy.oddcomparison <- function(x, ...) {
  warn_unused(...)
  tidy_table(x, c(loglik = "logLik", aic = "AIC", bic = "BIC"))
}

#' @rdname tidiers
#' @exportS3Method generics::tidy
tidy.oddposterior <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  warn_unused(...)
  post <- check_posterior(x, "x")
  table <- summary(post, level = check_level(conf.level))
  columns <- list(term = rownames(table), estimate = table$median, std.error = table$sd)
  if (check_flag(conf.int)) columns[c("conf.low", "conf.high")] <- table[c("lower", "upper")]
  tidy_terms(columns, post)
}

#' @rdname tidiers
#' @exportS3Method generics::tidy
tidy.oddanova <- function(x, ...) {
  warn_unused(...)
  tidy_table(x, c(p_value = "p.value"))
}

#' @rdname tidiers
#' @exportS3Method generics::tidy
tidy.oddgoodness <- function(x, ...) tidy.oddcomparison(x, ...)

#' @rdname tidiers
#' @exportS3Method generics::glance
glance.oddfit <- function(x, ...) {
  warn_unused(...)
  fit <- fit_of(x, "x")
  warn_split_rows(fit, "`nobs` and the BIC take")
  as_tidy(as_frame(list(
    family = fit$distname, method = fit$estimator, diagnosis = fit$diagnosis, df = count_parameters(fit),
    logLik = fit$loglik, AIC = fit$aic, BIC = fit$bic, nobs = fit$n, caution = toString(fit$cautions)
  )))
}

#' @rdname tidiers
#' @exportS3Method generics::augment
augment.oddfit <- function(x, data = NULL, type.residuals = "quantile", ...) {
  warn_unused(..., harmless = "newdata")
  x <- check_fit(x, "x")
  cases <- fit_cases(x)
  if (!is.null(list(...)[["newdata"]])) {
    abort("`newdata` is not used: a fit has no covariates. See predict().")
  }
  table <- if (is.null(data)) held_data(x, cases) else rows_fitted(data, cases)
  table <- add_fitted_columns(table, distribution_of(x, "x"), cases)
  if (has_all_causes(x)) table$.resid <- residuals(x, type.residuals)
  as_tidy(table)
}

# nolint end

# Whether mice is asking, to pool the estimates of several imputations.
is_pooling <- function(...) all(pooling_arguments %in% argument_names(...))

# The `columns` of a tidy table with each parameter on the scale of its link, where Rubin's rules hold and an
# interval cannot leave the range.
on_link_scales <- function(columns, fit) {
  rows <- which(columns$term %in% fit$family$parameters)
  names <- columns$term[rows]
  link <- parameter_link(fit$family, names)
  columns$std.error[rows] <- link$error(columns$estimate[rows], columns$std.error[rows])
  columns$estimate[rows] <- link$to(columns$estimate[rows])
  columns$term[rows] <- linked_name(names, fit$family$link[names])
  columns
}

# With a background the family's curves are not those of the cases, and are left out.
add_fitted_columns <- function(table, d, cases) {
  if (has_background(cases)) return(table)
  at <- ifelse(cases$right == Inf, cases$left, cases$right)
  at[cases$left > d$family$support[1L] & cases$left < at | is_person_time(cases)] <- NA
  table$.density <- evaluate(d, "d", at)
  table$.cdf <- evaluate(d, "p", at)
  table$.survival <- evaluate(d, "p", at, lower.tail = FALSE)
  table$.hazard <- evaluate(d, "h", at)
  table
}

# The table of a fit's terms. Each row has the fit's cautions, so that none is lost when rows are picked.
tidy_terms <- function(columns, fit) {
  if (length(fit$cautions) > 0L) columns$caution <- rep(toString(fit$cautions), length(columns$term))
  as_tidy(as_frame(columns))
}

# One of our tables as a plain one, without its fits, and with broom's names for the columns in `renamed`.
tidy_table <- function(x, renamed) {
  if (!is.data.frame(x) || !is.list(x) || length(x) == 0L) refuse(x, "x", "a table with its columns")
  columns <- Filter(is.atomic, .subset(x, TRUE))
  if (length(columns) == 0L) refuse(x, "x", "a table with its columns")
  found <- names(columns) %in% names(renamed)
  names(columns)[found] <- renamed[names(columns)[found]]
  as_tidy(as_frame(lapply(columns, unname)))
}

held_data <- function(fit, cases) {
  table <- if (is.null(fit[["censdata"]])) as_frame(list(x = cases$left)) else fit$censdata
  for (name in setdiff(optional_fields, "weights")) table[[name]] <- cases[[name]]
  table$.weight <- cases$weights
  table
}

# The user's rows, without those that `na.rm` left out.
rows_fitted <- function(data, cases) {
  rows <- length(if (has_plan(cases)) failure_rows(cases) else cases$left)
  if (is_measure(data) && is.null(dim(data))) data <- data.frame(x = check_numeric(data, unit = cases$unit))
  if (!is.data.frame(data) || !nrow(data) %in% (rows + c(0L, length(cases$omitted)))) {
    abort("`data` must be a data frame with a row for each of the ", rows, " rows that were fitted.")
  }
  if (nrow(data) > rows) data <- data[-cases$omitted, , drop = FALSE]
  if (has_plan(cases)) data[given_rows(cases), , drop = FALSE] else data
}

as_tidy <- function(table) if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(table) else table
