#' Predict from a regression
#'
#' The survival, hazard, quantiles or mean of cases with given covariates, with confidence intervals. For the
#' average over a population, or the difference between treatments, see [standardise()].
#'
#' @section Intervals:
#' These are the intervals and draws of [predict.oddfit()], and `"auto"` chooses for each row by itself. With
#' no covariates they are those of the fit. Wald's use robust errors if the fit has them, and `"auto"` then
#' keeps to Wald's, since the profile and [calibration] know nothing of those.
#'
#' A profile refits the model some dozens of times for each point. `"auto"` takes it while the number of
#' fitted rows, times the number of points and parameters, is below about 500,000, and never on a baseline of
#' R functions. Otherwise it keeps to Wald's intervals, and the printed answer says that they are rough. A fit
#' that ends at a bound, in a limit or on a ridge lacks some standard errors; in Wald's intervals, the
#' cross-product of the rows' scores then stands for its information.
#'
#' @section Along a history:
#' With `from`, the rows of `newdata` are one unit, which has the covariates of each row from that time until
#' the next: a profile of stress, or a treatment whose effect wanes. The last row holds for ever. Under `model
#' = "exposure"` the wear adds up, and under the others the hazard switches: see [oddreg()]. Every type and
#' method works so. Means and other integrals have about eight digits.
#'
#' @inheritParams predict.oddfit
#' @param object A regression from [oddreg()].
#' @param newdata A data frame with a row of covariates for each case. By default, the rows that were fitted.
#'   A row with a missing value gives `NA`. So, with a warning, does one that depends on an aliased
#'   coefficient, such as an empty cell of an interaction.
#' @param at Times, or probabilities: see [predict.oddfit()]. The mean needs none.
#' @param type What to predict: any type of [predict.oddfit()], or `"link"` for the linear predictor of the
#'   main formula, which needs no `at`.
#' @param given The age that a case has survived to: one, or one for each of `at`. Or the name of a column of
#'   `newdata`, for one age to each row. Times are still counted from 0.
#' @param from The time from which each row of `newdata` holds, starting with 0: see Along a history.
#' @param draws A number of draws to give in place of the estimates and intervals: see [predict.oddfit()].
#' @param ... For the bootstrap, the `replicates` and `search` of [bootstrap_fit()].
#' @return The table of [predict.oddfit()], with a row for each of `at` within each row of `newdata`, and a
#'   first column `row`.
#' @seealso `distribution(fit, newdata)` gives the [distribution()] of one row, to ask about its other
#'   properties.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ age + sex, survival::lung, "weibull")
#' patients <- data.frame(age = c(50, 70), sex = 1)
#' predict(fit, patients, c(180, 365))
#' predict(fit, patients, 0.5, "quantile")
#' predict(fit, patients, 730, given = 365) # A second year, for those who have lived one
#' predict(fit, patients, 0.1, "quantile", method = "profile", side = "lower")
#' summary(distribution(fit, patients[1, ]))
#'
#' # A performance score that falls from 90 to 50 after 100 days
#' fit <- oddreg(survival::Surv(time, status) ~ karno, survival::veteran, "weibull", "ph")
#' predict(fit, data.frame(karno = c(90, 50)), c(100, 200), from = c(0, 100))
#' @export
predict.oddreg <- function(object, newdata = NULL, at, type = "survival", level = 0.95, interval = TRUE, ...,
                           given = NULL, side = c("both", "lower", "upper"),
                           method = c("auto", "wald", "profile", "bootstrap", "calibrated"),
                           discount = 0, draws = NULL, cause = NULL, from = NULL) {
  fit <- check_regression(object, "object")
  check_newdata(newdata)
  ages <- if (!is.character(given)) given
  query <- read_query(
    at, type, level, method, interval, ages, side, discount, draws, list(...), fit[["unit"]], "link", cause
  )
  predict_rows(list(fits = list(fit)), newdata, query, given, from)
}

# The answer for each row of `newdata`, from the `fits` and any `weights` of `members`.
predict_rows <- function(members, newdata, query, given, from = NULL) {
  if (!is.null(from)) return(predict_history(members, newdata, query, given, from))
  fit <- members$fits[[1L]]
  frames <- lapply(members$fits, function(fit) if (is.null(newdata)) fit$frame else new_frame(fit, newdata))
  designs <- Map(fit_design, members$fits, frames, "newdata")
  count <- nrow(frames[[1L]])
  subjects <- new_subjects(members$fits, members$weights, designs, count)
  if (wants_population(fit, query)) subjects <- among_population(subjects, population_of(fit, newdata))
  subjects$caution <- unseen_covariates(fit, newdata)
  columns <- c(design_columns(designs), subjects$population$people)
  # Equal rows have one answer, and a row with a missing value has none.
  shown <- replace(first_equal_rows(columns, count), is.na(Reduce(`+`, columns, numeric(count))), NA)
  unknown <- unknown_in_any(members$fits, frames, query$type)
  warn_not_estimable(unknown, describe_rows(which(!is.na(unknown))))
  shown[!is.na(unknown)] <- NA
  ages <- age_column(given, if (is.null(newdata)) fit$covariates else newdata, fit)
  if (is.null(newdata)) {
    shown <- unname(stats::naresid(fit$na.action, shown))
    if (!is.null(ages)) ages <- unname(stats::naresid(fit$na.action, ages))
  }
  answer_query(subjects, query, shown, ages, numbered = TRUE)
}

# The answer for the one unit whose covariates are each row of `newdata` in turn, `from` these times.
predict_history <- function(members, newdata, query, given, from) {
  fit <- members$fits[[1L]]
  if (is.null(newdata)) abort("`from` needs `newdata`, with a row of covariates for each of its times.")
  if (is.character(given)) refuse(given, "given", "ages, since with `from` all the rows are one unit")
  frames <- lapply(members$fits, new_frame, newdata)
  from <- check_from(from, nrow(frames[[1L]]), "`newdata`", fit, query)
  designs <- Map(fit_design, members$fits, frames, "newdata")
  if (anyNA(unlist(design_columns(designs)))) abort("`newdata` has a missing value, so it is no history.")
  subjects <- along_history(new_subjects(members$fits, members$weights, designs), from)
  if (wants_population(fit, query)) {
    subjects <- among_population(subjects, population_rows(population_of(fit, newdata), 1L))
  }
  subjects$caution <- unseen_covariates(fit, newdata)
  unknown <- first_known(unknown_in_any(members$fits, frames, query$type))
  warn_not_estimable(unknown, "this history")
  answer_query(subjects, query, if (is.na(unknown)) 1 else NA_real_, numbered = TRUE)
}

describe_rows <- function(rows, most = 5L) {
  listed <- c(utils::head(rows, most), if (length(rows) > most) paste(length(rows) - most, "more"))
  paste(if (length(rows) > 1L) "rows" else "row", enumerate(listed, ""))
}

# The column of `people` that `given` names, or NULL if it is no name.
age_column <- function(given, people, fit) {
  if (!is.character(given)) return(NULL)
  if (!is_string(given) || !given %in% names(people)) {
    refuse(given, "given", "ages, or the name of a column of `newdata`")
  }
  ages <- check_within(people[[given]], arg = printable(given), unit = fit[["unit"]])
  if (any(ages == Inf, na.rm = TRUE) || length(ages) != NROW(people[[1L]])) {
    abort("`given` names the column `", printable(given), "`, which must have a finite age for each row.")
  }
  ages
}

# The caution for numeric covariates of `people` that lie outside those that were fitted, or NULL.
unseen_covariates <- function(fit, people) {
  is_outside <- function(name) {
    columns <- list(people[[name]], fit$covariates[[name]])
    if (!all(vapply(columns, function(column) is.numeric(column) && !is.object(column), NA))) return(FALSE)
    seen <- range(columns[[2L]], finite = TRUE)
    any(columns[[1L]] < seen[1L] | columns[[1L]] > seen[2L], na.rm = TRUE)
  }
  names <- Filter(is_outside, intersect(names(fit$covariates), names(people)))
  if (length(names) > 0L) {
    paste0(
      "values of ", enumerate(names), " lie outside those that were fitted, where the effect is only assumed."
    )
  }
}

#' @export
distribution_for.oddreg <- function(object, ...) {
  fit <- check_regression(object, "distr")
  frame <- new_frame(fit, one_row(fit, ...))
  d <- row_distribution(fitted_distributions(fit, frame), 1L)
  if (anyNA(d$parameters)) abort("`newdata` has a missing value.")
  unknown <- unknown_effects(fit, frame)
  if (!is.na(unknown)) abort("The distribution of `newdata` cannot be estimated. ", describe_unknown(unknown))
  d
}

# The covariates of one case of the regression `.fit`: a data frame of one row, or values by name. The dot
# keeps R from taking a covariate's name for short for it.
one_row <- function(.fit, ...) {
  row <- list(...)
  names <- argument_names(...)
  table <- c(which(names == "newdata"), which(!nzchar(names)), 0L)[1L]
  covariates <- names %in% names(.fit$covariates) & seq_along(row) != table
  if (table > 0L && any(covariates)) abort("Give the covariates as `newdata` or by name, not both.")
  warn_unused_names(names[!covariates & seq_along(row) != table])
  row <- if (table > 0L) row[[table]] else row[covariates]
  sizes <- if (is.data.frame(row)) nrow(row) else if (typeof(row) == "list" && !is.object(row)) lengths(row)
  if (any(sizes != 1L)) {
    abort("`newdata` must have one row, not ", sizes[sizes != 1L][1L], ". predict() takes several.")
  }
  row
}

#' @export
distribution_of.oddreg <- function(d, arg) {
  fit <- check_regression(d, arg)
  if (!has_covariates(fit)) return(new_distribution(fit$family, fit_parameters(fit)))
  abort(
    "`", arg,
    "` is a regression, which has a distribution for each row of covariates. Use distribution(fit, newdata)."
  )
}
