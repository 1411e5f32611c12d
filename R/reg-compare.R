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
#' @section An appraisal:
#' `distr = "hta"` is the seven families of NICE's guidance (Latimer 2011). Unless `model` is given, each then
#' has its usual one: `"ph"` for `exp` and `gompertz`, and `"aft"` for the rest. Beside them, a spline on the
#' scale of the hazard has `"ph"`, one on that of the odds `"po"`, and any other family `"aft"`. With
#' `separate = ~ rx`, each is fitted twice: jointly, with `rx` in the formula, and by arm, with `rx` on every
#' parameter. Without other covariates that is a fit to each arm by itself; with them, their effects are
#' shared. A spline has the same knots in each arm. See [plot.oddregressions()] for the plots that go with it,
#' and [model_table()] for the table.
#'
#' @inheritParams oddreg
#' @inheritParams predict.oddreg
#' @param distr Names of families, or a list of names and families, as for [compare_fits()]. By default, the
#'   `"standard"` ones that suit the data. `NULL` tries the whole catalogue.
#' @param model One or more of `"aft"`, `"ph"`, `"po"` and `"exposure"`.
#' @param on,fix.arg,lower,upper As for [oddreg()]. Each family gets those of the names that it has.
#'   There is a warning for one that lacks a parameter in `on`.
#' @param separate A one-sided formula for the arms, such as `~ rx`: see An appraisal.
#' @param x,object A result of `compare_regressions()`.
#' @param n The number of fits to show.
#' @param type What to predict: see [predict.oddfit()].
#' @param method How to find the intervals or the draws: see [predict.oddcomparison()].
#' @param ... For the bootstrap of `predict()`, the `replicates` and `search` of [bootstrap_fit()].
#' @return `compare_regressions()` gives a data frame of class `oddregressions`, with a row for each fit. It
#'   has the columns of [compare_fits()] but for the distances, and `model`. `predict()` gives the columns of
#'   [predict.oddreg()], and `distribution(x, newdata)` gives the average for one row.
#' @references Latimer, N. (2011). *Survival analysis for economic evaluations alongside clinical trials:
#'   extrapolation with patient-level data*. NICE Decision Support Unit, Technical Support Document 14.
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
                                optimum = c("highest", "interior"), breadth = 1L, id = NULL,
                                background = NULL, separate = NULL, frailty = NULL) {
  if (missing(formula)) abort("`formula` is missing: give one such as Surv(time, status) ~ age + sex.")
  formula <- check_formula(formula, data, parent.frame())
  families <- as_families(distr)
  effects <- if (!missing(model) || !has_hta_set(distr)) {
    check_choices(
      if (is.character(model)) tolower(printable(model)) else model, names(effect_titles), "model"
    )
  }
  options <- regression_options(fix.arg, NULL, lower, upper, robust, optimum, breadth)
  call <- with_written_rows(match.call(), environment())
  layouts <- read_layouts(formula, data, on, call, na.action, check_flag(intercept), separate)
  tried <- tried_regressions(families, effects, layouts)
  families <- families_for(families, layouts[[1L]]$model$cases)
  check_shared_names(families, layouts, options, unique(tried$effect))
  assess <- function(name, effect, layout) {
    work <- function(family) assess_regression(layouts[[layout]], family, effect, options)
    each_unless_failed(families[name], work)[[1L]]
  }
  results <- stats::setNames(Map(assess, tried$family, tried$effect, tried$layout), tried$label)
  failed <- vapply(results, inherits, NA, "error")
  if (all(failed)) stop(results[[1L]])
  warn_of_weights(results[[match(FALSE, failed)]]$fit)
  left_out <- (is.null(distr) || is_family_set(distr)) & vapply(results, inherits, NA, "oddgompertz_unsuited")
  table <- ranked_table(results[!left_out], 0L)
  columns <- setdiff(names(table), c("family", setdiff(goodness_names(0L), criteria_names)))
  x <- structure(
    as_frame(c(tried[match(table$family, tried$label), c("family", "model")], unclass(table)[columns])),
    left_out = vapply(results[left_out], conditionMessage, ""),
    class = c("oddregressions", "oddcomparison", "data.frame")
  )
  for (note in lacking_on_note(x)) warn(note, class = "oddgompertz_joint")
  x
}

criteria_names <- c("n", "df", "loglik", "aic", "aicc", "bic", "hqic")

named_options <- c("fix.arg", "lower", "upper")

table_for <- function(family, predictors, effect) {
  parameter_table(family, aim_predictors(predictors, family, effect))
}

# A name that no family has is a slip.
check_shared_names <- function(families, layouts, options, effects) {
  families <- Filter(function(family) !inherits(family, "error"), families)
  tables <- function(layout, effect) {
    lapply(families, function(family) table_for(family, layout_predictors(layout, family), effect))
  }
  joint <- do.call(c, Map(tables, rep(layouts, each = length(effects)), effects))
  shared_values(options[named_options], joint)
  shared_values(list(on = layouts[[1L]]$predictors[-1L]), families)
}

# One fit, as ranked_table() takes it. Its call is the one that would give it alone, so update() works on it.
assess_regression <- function(layout, family, effect, options) {
  usable <- layout_predictors(layout, family)
  names <- table_for(family, usable, effect)$parameters
  options[named_options] <- lapply(options[named_options], function(values) values[names(values) %in% names])
  call <- layout$model$call
  call[[1L]] <- if (is.call(call[[1L]])) quote(oddgompertz::oddreg) else quote(oddreg)
  call$distr <- family_argument(family, layout$model$cases)
  call$model <- effect
  for (name in intersect(named_options, names(call))) call[name] <- options[name]
  if (!identical(names(usable), names(layout$predictors))) {
    call["on"] <- list(on_formulas(aim_predictors(usable, family, effect)))
  }
  fit <- fit_regression(replace(layout$model, "call", list(call)), usable, family, effect, options)
  lacking <- setdiff(names(layout$predictors), names(usable))
  if (is.null(layout$by) && length(lacking) > 0L) fit$lacks_on <- lacking
  values <- information_criteria(fit$loglik, count_parameters(fit), fit$n)
  list(fit = fit, values = if (fit_kind(fit) != "spike") values[match(goodness_names(0L), criteria_names)])
}

# Says which families of a comparison were fitted without some of its `on`; or NULL.
lacking_on_note <- function(x) {
  lacking <- lapply(x$fit, `[[`, "lacks_on")
  families <- unique(x$family[lengths(lacking) > 0L])
  if (length(families) == 0L) return(NULL)
  paste0(
    "`on` has ", enumerate(unique(unlist(lacking)), last = "or"), ", which ", enumerate(families, ""),
    if (length(families) > 1L) " lack" else " lacks",
    ": there, those covariates are on no such parameter, and all rows share the family's shape. To let ",
    "every parameter differ between groups, use `separate`."
  )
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
    deparse1(stats::formula(joint_fit(intact)))
  )
  say(describe_cases(fit_cases(fit)))
  print_ranking(intact, n, best, weighed$weights)
  open <- Filter(
    origin_matters,
    stats::setNames(unclass(intact$fit), intact$family)[utils::head(which(is.na(x$reason)), n)]
  )
  print_notes(c(
    share_notes(weighed), comparison_notes(intact), lacking_on_note(x),
    if (length(open) > 0L) {
      paste0(
        "The origin of the covariates is part of the model in ", enumerate(names(open), ""),
        ". `intercept = TRUE` frees it."
      )
    }
  ))
  invisible(x)
}

# A fit of the comparison `x` that has the whole of its formula. Those by arm have lost a term.
joint_fit <- function(x) {
  fits <- Filter(Negate(is.null), x$fit)
  fits[[which.max(vapply(fits, function(fit) length(term_labels(fit$predictors[[1L]])), 0L))]]
}

#' @export
best_fit.oddregressions <- best_fit.oddcomparison

#' @rdname compare_regressions
#' @export
predict.oddregressions <- function(object, newdata = NULL, at, type = "survival", level = 0.95,
                                   interval = TRUE, ..., given = NULL, side = c("both", "lower", "upper"),
                                   method = c("auto", "wald", "profile", "bootstrap", "calibrated"),
                                   discount = 0, draws = NULL, cause = NULL, from = NULL) {
  members <- average_members(object)
  check_newdata(newdata)
  ages <- if (!is.character(given)) given
  unit <- members$fits[[1L]][["unit"]]
  query <- read_query(
    at, type, level, method, interval, ages, side, discount, draws, list(...), unit, cause = cause
  )
  predict_rows(members, newdata, query, given, from)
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
