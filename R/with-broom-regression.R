#' Tidy a regression
#'
#' Methods for the generics of the broom package. They are registered when broom or generics is loaded.
#'
#' For `mice::pool()`, the family's parameters are on the scales of their links: see [tidiers].
#'
#' @inheritParams tidiers
#' @param x A regression from [oddreg()].
#' @param conf.int,conf.level Whether to add intervals from [confint.oddreg()], and their level.
#' @param exponentiate Whether to give time, hazard or odds ratios. The family's own parameters, coefficients
#'   that are added to a parameter as it is, and all standard errors stay as they are.
#' @param data The data to add columns to: those that were fitted, with or without the rows that `na.action`
#'   left out. By default, the model frame.
#' @param newdata Other rows, which get only `.fitted` and `.link`.
#' @return A tibble, or a data frame if the tibble package is not installed.
#'
#'   * `tidy()` has a row for each of [coef()]: `term`, `estimate`, `std.error`, `statistic`, `p.value`, and
#'     on request `conf.low` and `conf.high`. The family's own parameters have no test. If the fit has
#'     [cautions], a last column `caution` has their codes.
#'   * `glance()` has one row: `family`, `model`, `diagnosis`, `df`, `logLik`, `AIC`, `BIC`, `nobs` and
#'     `caution`.
#'   * `augment()` adds the median lifetime `.fitted` and the linear predictor `.link` to the columns of
#'     [augment.oddfit()].
#' @examplesIf requireNamespace("generics", quietly = TRUE) && requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ age + sex, survival::lung, "weibull", "ph")
#' generics::tidy(fit, conf.int = TRUE, exponentiate = TRUE)
#' generics::glance(fit)
#' @name regression-tidiers
NULL

# lintr does not know the generics of a package that is only suggested.
# nolint start: object_name_linter.

#' @rdname regression-tidiers
#' @exportS3Method generics::tidy
tidy.oddreg <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ...) {
  fit <- check_regression(x, "x")
  level <- check_level(conf.level)
  table <- ratio_table(fit, level)
  values <- table[, 1:4, drop = FALSE]
  if (check_flag(conf.int)) {
    ends <- confint(fit, level = level, ...)
    values <- cbind(values[rownames(ends), , drop = FALSE], ends)
  } else {
    warn_unused(..., harmless = pooling_arguments)
  }
  if (check_flag(exponentiate)) {
    ratios <- !is.na(table[rownames(values), "ratio"])
    values[ratios, -(2:4)] <- exp(values[ratios, -(2:4)])
  }
  names <- c("estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high")[seq_len(ncol(values))]
  columns <- lapply(stats::setNames(seq_along(names), names), function(j) unname(values[, j]))
  columns <- c(list(term = rownames(values)), columns)
  tidy_terms(if (!conf.int && is_pooling(...)) on_link_scales(columns, fit) else columns, fit)
}

#' @rdname regression-tidiers
#' @exportS3Method generics::glance
glance.oddreg <- function(x, ...) {
  fit <- check_regression(x, "x")
  table <- glance.oddfit(fit, ...)
  names(table)[names(table) == "method"] <- "model"
  table$model <- fit$model
  table
}

#' @rdname regression-tidiers
#' @exportS3Method generics::augment
augment.oddreg <- function(x, data = NULL, newdata = NULL, type.residuals = "quantile", ...) {
  warn_unused(...)
  fit <- check_regression(x, "x")
  cases <- fit_cases(fit)
  fit$na.action <- NULL
  medians <- predict(fit, newdata, 0.5, "quantile", interval = FALSE)$estimate
  table <- if (!is.null(newdata)) as.data.frame(newdata) else if (is.null(data)) fit$frame else rows_fitted(
    data, cases
  )
  attributes(table)[c("terms", "na.action")] <- NULL
  table$.fitted <- medians
  if (is.null(fit[["cause"]])) table$.link <- predict(fit, newdata, type = "link", interval = FALSE)$estimate
  if (is.null(newdata)) {
    table <- add_fitted_columns(table, fitted_distributions(fit), cases)
    if (has_all_causes(fit)) table$.resid <- unname(residuals(fit, type.residuals))
  }
  as_tidy(table)
}

# nolint end
