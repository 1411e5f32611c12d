#' Fit a regression on many families and rank them
#'
#' Fits the same formula with each family and each model, and ranks the fits by AIC, as [compare_fits()] does
#' without covariates. [best_fit()] takes the one regression to use, and `predict()` averages over them, with
#' intervals that allow for the choice.
#'
#' The weights of the average are those of [predict.oddcomparison()]. `best_fit()` takes the regression that
#' is nearest to the average over a spread of the fitted rows. Some rows are one model under two names: the
#' Weibull is the same under `"aft"` and `"ph"`, and the log-logistic under `"aft"` and `"po"`. Each such
#' model counts once. With `robust` or `cluster`, the average and `best_fit()` allow for the design, but the
#' criteria in the table still take weights as counts and rows as independent.
#'
#' @inheritParams oddreg
#' @inheritParams predict.oddreg
#' @param distr Names of families, or a list of names and families, as for [compare_fits()]. By default, the
#'   `"standard"` ones that suit the data. `NULL` tries the whole catalogue.
#' @param model One or more of `"aft"`, `"ph"` and `"po"`.
#' @param on,fix.arg,lower,upper As for [oddreg()]. Each family gets those of the names that it has.
#' @param x,object A result of `compare_regressions()`.
#' @param n The number of fits to show.
#' @param type What to predict: see [predict.oddfit()].
#' @param method How to find the intervals or the draws: see [predict.oddcomparison()].
#' @param ... For the bootstrap of `predict()`, the `replicates` and `search` of [bootstrap_fit()].
#' @return `compare_regressions()` gives a data frame of class `oddregressions`, with a row for each fit. It
#'   has the columns of [compare_fits()] but for the distances, and `model`. `predict()` gives the columns of
#'   [predict.oddreg()], and `distribution(x, newdata)` gives the average for one row.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fits <- compare_regressions(
#'   survival::Surv(time, status) ~ karno, survival::veteran,
#'   c("weibull", "lnorm", "llogis"), c("aft", "ph")
#' )
#' fits
#' best_fit(fits)
#' predict(fits, data.frame(karno = c(40, 80)), 0.5, "quantile")
#' @export
compare_regressions <- function(formula, data = NULL, distr = "standard", model = "aft", on = NULL, weights,
                                subset, na.action = getOption("na.action"), fix.arg = NULL, intercept = FALSE,
                                robust = FALSE, cluster = NULL, lower = NULL, upper = NULL,
                                optimum = c("highest", "interior"), breadth = 1L, id = NULL) {
  if (missing(formula)) abort("`formula` is missing: give one such as Surv(time, status) ~ age + sex.")
  formula <- check_formula(formula, data, parent.frame())
  families <- as_families(distr)
  effects <- check_choices(
    if (is.character(model)) tolower(printable(model)) else model, names(effect_titles), "model"
  )
  options <- regression_options(fix.arg, NULL, lower, upper, robust, optimum, breadth)
  call <- match.call()
  model <- read_model(formula, data, on, call, na.action)
  predictors <- new_predictors(model, check_flag(intercept))
  check_shared_names(families, predictors, options, effects)
  # Without covariates in the formula, the models are one.
  if (!is_active(predictors[[1L]])) effects <- effects[1L]
  tried <- expand.grid(model = effects, family = names(families), stringsAsFactors = FALSE)
  labels <- if (length(effects) > 1L) paste(tried$family, tried$model) else tried$family
  assess <- function(name, effect) {
    tryCatch(assess_regression(model, predictors, families[[name]], effect, options, call), error = identity)
  }
  results <- stats::setNames(Map(assess, tried$family, tried$model), labels)
  failed <- vapply(results, inherits, NA, "error")
  if (all(failed)) stop(results[[1L]])
  warn_of_weights(results[[match(FALSE, failed)]]$fit)
  left_out <- (is.null(distr) || is_standard(distr)) & vapply(results, inherits, NA, "oddgompertz_unsuited")
  table <- ranked_table(results[!left_out], 0L)
  columns <- setdiff(names(table), c("family", setdiff(goodness_names(0L), criteria_names)))
  structure(
    as_frame(c(tried[match(table$family, labels), 2:1], unclass(table)[columns])),
    left_out = vapply(results[left_out], conditionMessage, ""),
    class = c("oddregressions", "oddcomparison", "data.frame")
  )
}

criteria_names <- c("n", "df", "loglik", "aic", "aicc", "bic", "hqic")

named_options <- c("fix.arg", "lower", "upper")

# The predictors that a family can take: the effect's, and those on parameters that it has.
predictors_for <- function(family, predictors) {
  predictors[c(TRUE, names(predictors)[-1L] %in% family$parameters)]
}

table_for <- function(family, predictors, effect) {
  parameter_table(family, aim_predictors(predictors_for(family, predictors), family, effect))
}

# A name that no family has is a slip.
check_shared_names <- function(families, predictors, options, effects) {
  joint <- unlist(
    lapply(effects, function(effect) lapply(families, table_for, predictors, effect)), recursive = FALSE
  )
  shared_values(options[named_options], joint)
  shared_values(list(on = predictors[-1L]), families)
}

# One fit, as ranked_table() takes it. Its call is the one that would give it alone, so update() works on it.
assess_regression <- function(model, predictors, family, effect, options, call) {
  names <- table_for(family, predictors, effect)$parameters
  options[named_options] <- lapply(options[named_options], function(values) values[names(values) %in% names])
  usable <- predictors_for(family, predictors)
  call[[1L]] <- if (is.call(call[[1L]])) quote(oddgompertz::oddreg) else quote(oddreg)
  call$distr <- family_argument(family)
  call$model <- effect
  for (name in intersect(named_options, names(call))) call[name] <- options[name]
  if (length(usable) < length(predictors)) {
    call["on"] <- list(on_formulas(usable))
  }
  model$call <- call
  fit <- fit_regression(model, usable, family, effect, options)
  values <- information_criteria(fit$loglik, length(fit$estimate), fit$n)
  list(fit = fit, values = if (fit_kind(fit) != "spike") values[match(goodness_names(0L), criteria_names)])
}

#' @rdname compare_regressions
#' @export
print.oddregressions <- function(x, n = 15L, ...) {
  warn_unused(..., harmless = table_print_arguments)
  intact <- intact_comparison(x, "x")
  added <- setdiff(names(x), c(comparison_columns, criteria_names, "model"))
  if (is.null(intact) || length(added) > 0L || !is_of_one_sample(intact)) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  n <- if (identical(n, Inf)) nrow(x) else check_count(n, 1L)
  fit <- intact$fit[[match(TRUE, x$diagnosis != "failed")]]
  weighed <- if (anyNA(x$reason)) weigh_fits(x, "x")
  best <- if (!is.null(weighed)) names(weighed$fits)[nearest_fit(weighed)]
  if (!is.null(best)) say_recommendation(best, intact)
  say(
    "Comparison of ", nrow(x), if (nrow(x) == 1L) " regression" else " regressions", " of ",
    deparse1(stats::formula(fit))
  )
  say(describe_cases(fit_cases(fit)))
  print_ranking(intact, n, best, weighed$weights)
  open <- Filter(
    origin_matters,
    stats::setNames(unclass(intact$fit), intact$family)[utils::head(which(is.na(x$reason)), n)]
  )
  print_notes(c(
    share_notes(weighed), comparison_notes(intact),
    if (length(open) > 0L) {
      paste0(
        "The origin of the covariates is part of the model in ", enumerate(names(open), ""),
        ". `intercept = TRUE` frees it."
      )
    }
  ))
  invisible(x)
}

#' @export
best_fit.oddregressions <- best_fit.oddcomparison

#' @rdname compare_regressions
#' @export
predict.oddregressions <- function(object, newdata = NULL, at, type = "survival", level = 0.95,
                                   interval = TRUE, ..., given = NULL, side = c("both", "lower", "upper"),
                                   method = c("auto", "wald", "profile", "bootstrap", "calibrated"),
                                   discount = 0, draws = NULL) {
  members <- average_members(object)
  check_newdata(newdata)
  ages <- if (!is.character(given)) given
  unit <- members$fits[[1L]][["unit"]]
  query <- read_query(at, type, level, method, interval, ages, side, discount, draws, list(...), unit)
  predict_rows(members, newdata, query, given)
}

#' @export
distribution_for.oddregressions <- function(object, ...) {
  members <- average_members(object, "distr")
  row <- one_row(members$fits[[1L]], ...)
  mix_distributions(lapply(members$fits, distribution_for, row), members$weights)
}

#' @export
distribution_of.oddregressions <- function(d, arg) {
  abort(
    "`", arg,
    "` compares regressions, which have a distribution for each row of covariates. ",
    "Use distribution(fits, newdata)."
  )
}
