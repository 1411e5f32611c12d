#' Predict from a regression
#'
#' The survival, hazard, quantiles or mean of cases with given covariates, with confidence intervals. For the
#' average over a population, or the difference between treatments, see [standardise()].
#'
#' @section Intervals:
#' Intervals are for the true value at each point by itself, not for a future lifetime. `"wald"` is the delta
#' method with exact derivatives, on the scales of [predict.oddfit()]. It uses robust errors if the fit has
#' them, and draws no random numbers. A fit that ends at a bound, in a limit or on a ridge lacks some standard
#' errors; the cross-product of the rows' scores then stands for its information. That is rougher, and
#' `"bootstrap"` is the check on it. A value that is infinite, as the mean is with a cure fraction, has no
#' lower Wald bound.
#'
#' @inheritParams predict.oddfit
#' @param object A regression from [oddreg()].
#' @param newdata A data frame with a row of covariates for each case. By default, the rows that were fitted.
#'   A row with a missing value gives `NA`.
#' @param type What to predict: any type of [predict.oddfit()], or `"link"` for the linear predictor of the
#'   main formula, which needs no `at`.
#' @param method How to find the intervals: see Intervals.
#' @param ... For the bootstrap, the `replicates` and `search` of [bootstrap_fit()].
#' @return A data frame with a row for each of `at` within each row of `newdata`, and the columns `row`, `at`,
#'   `estimate`, `lower` and `upper`.
#' @seealso `distribution(fit, newdata)` gives the [distribution()] of one row, to ask about its other
#'   properties.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ age + sex, survival::lung, "weibull")
#' patients <- data.frame(age = c(50, 70), sex = 1)
#' predict(fit, patients, c(180, 365))
#' predict(fit, patients, 0.5, "quantile")
#' predict(fit, patients, 730, given = 365) # A second year, for those who have lived one
#' summary(distribution(fit, patients[1, ]))
#' @export
predict.oddreg <- function(object, newdata = NULL, at, type = "survival", level = 0.95, interval = TRUE, ...,
                           given = NULL, side = c("both", "lower", "upper"),
                           method = c("wald", "bootstrap")) {
  fit <- check_regression(object, "object")
  if (missing(at)) at <- NULL
  rows <- new_rows(fit, if (is.null(newdata)) fit$frame else new_frame(fit, newdata))
  is_link <- identical(type, "link")
  query <- read_query(
    if (is_link) 0 else at, if (is_link) "survival" else type, level, given, side, interval, fit[["unit"]]
  )
  source <- interval_source(fit, query, method, list(...))
  count <- nrow(rows$parameters)
  answer <- if (is_link) {
    answer_rows(query, count, -Inf, function(part) predict_link(rows, part$level, source), whole_line)[-2L]
  } else {
    answer_rows(query, count, fit$family$support[1L], function(part) predict_part(fit, rows, part, source))
  }
  if (is.null(newdata)) with_excluded_rows(answer, fit$na.action, count) else answer
}

whole_line <- function(part) list(lower = -Inf, upper = Inf)

predict_part <- function(fit, rows, part, source) {
  values <- row_values(rows, part, quiet = FALSE)
  if (is.null(source) || nrow(values) == 0L) return(list(estimate = values))
  if (is.null(source$spread)) {
    compute <- function(replicate) row_values(at_values(rows, replicate), part)
    return(c(list(estimate = values), bootstrap_ends(source$replicates, compute, dim(values), part$level)))
  }
  scored <- as_scored(part)
  centres <- if (scored$type == part$type) values else row_values(rows, scored)
  errors <- vapply(row_slopes(rows, inside_support(fit, scored), centres), function(slopes) {
    delta_errors(estimate_slopes(rows, slopes, source$spread$units), source$spread)
  }, numeric(nrow(values)))
  around(values, curve_ends(centres, matrix(errors, nrow(values)), part, rows$family))
}

# Only rounding can put an estimate outside its Wald interval.
around <- function(values, ends) {
  list(estimate = values, lower = pmin(ends$lower, values), upper = pmax(ends$upper, values))
}

predict_link <- function(rows, level, source) {
  effect <- rows$predictors[[1L]]
  compute <- function(values) cbind(linear_predictor(effect, values))
  values <- compute(rows$values)
  if (is.null(source)) return(list(estimate = values))
  if (is.null(source$spread)) {
    return(c(list(estimate = values), bootstrap_ends(source$replicates, compute, dim(values), level)))
  }
  slopes <- 0 * rows$parameters
  slopes[, ncol(slopes)] <- as.double(is_active(effect))
  errors <- delta_errors(estimate_slopes(rows, slopes, source$spread$units), source$spread)
  ends <- wald_ends(drop(values), errors, -Inf, Inf, level)
  list(estimate = values, lower = ends[, 1L, drop = FALSE], upper = ends[, 2L, drop = FALSE])
}

# With na.exclude(), the rows that were left out come back as NA.
with_excluded_rows <- function(answer, na.action, count) {
  if (!inherits(na.action, "exclude")) return(answer)
  points <- nrow(answer) %/% count
  fitted <- unname(stats::naresid(na.action, seq_len(count)))
  padded <- answer[rep((fitted - 1L) * points, each = points) + seq_len(points), , drop = FALSE]
  padded$row <- rep(seq_along(fitted), each = points)
  for (name in intersect(c("at", "given"), names(answer))) padded[[name]] <- answer[[name]][seq_len(points)]
  as_frame(as.list(padded))
}

#' @export
distribution_for.oddreg <- function(object, newdata, ...) {
  fit <- check_regression(object, "distr")
  rows <- new_rows(fit, new_frame(fit, one_row(if (!missing(newdata)) list(newdata), list(...))))
  if (anyNA(rows$parameters)) abort("`newdata` has a missing value.")
  row_distribution(rows, 1L)
}

# The covariates of one case: a data frame of one row, or values by name.
one_row <- function(newdata, named) {
  if (length(newdata) > 0L && length(named) > 0L) {
    abort("Give the covariates as `newdata` or by name, not both.")
  }
  row <- if (length(newdata) > 0L) newdata[[1L]] else named
  sizes <- if (is.data.frame(row)) nrow(row) else if (typeof(row) == "list" && !is.object(row)) lengths(row)
  if (any(sizes != 1L)) {
    abort("`newdata` must have one row, not ", sizes[sizes != 1L][1L], ". predict() takes several.")
  }
  row
}

#' @export
distribution_of.oddreg <- function(d, arg) {
  fit <- check_regression(d, arg)
  if (!any(vapply(fit$predictors, is_active, NA))) {
    return(new_distribution(fit$family, regression_values(fit)))
  }
  abort(
    "`", arg,
    "` is a regression, which has a distribution for each row of covariates. Use distribution(fit, newdata)."
  )
}

# Base R's defaults would warn and give NA, or fail in their own words.
#' @export
mean.oddreg <- function(x, ...) mean(regression_distribution(x, ...))

#' @export
median.oddreg <- function(x, na.rm = FALSE, ...) median(regression_distribution(x, ...))

#' @export
quantile.oddreg <- function(x, probs = seq(0.1, 0.9, by = 0.1), ...) {
  quantile(regression_distribution(x, ...), probs)
}

regression_distribution <- function(x, ...) {
  if (...length() == 0L) as_distribution(x, "x") else distribution_for(x, ...)
}
