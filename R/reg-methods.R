#' Print, summarise and take apart a regression
#'
#' The usual methods for the result of [oddreg()]. [update()], [AIC()], [BIC()] and [step()] work too, and so
#' do [wald_test()] and [bootstrap_fit()].
#'
#' `print()` and `summary()` give each coefficient with its ratio, which is its exponential, and the ratio's
#' Wald interval. `confint()` gives intervals for the coefficients themselves. By default they are
#' [calibrated][calibration] if failures are few. With many they are Wald's, or profile intervals if one of
#' `parm` has no standard error, if the model has no covariates, and under cumulative exposure. See
#' [confint.oddfit()] for the methods.
#'
#' @inheritParams confint.oddfit
#' @param x,object,fit,fitted,formula A regression.
#' @param digits The number of significant digits to show.
#' @param parm Names or positions among the coefficients. All by default.
#' @param method How to find the intervals.
#' @param complete Whether to keep aliased coefficients, as `NA`.
#' @param scale For `coef()` and `vcov()`, `"link"` gives the family's parameters on the scale on which
#'   covariates act: see [coef.oddfit()]. Otherwise not used.
#' @param k The penalty for each parameter.
#' @param data Other rows than those that were fitted. They get the fit's levels and bases of splines.
#' @param ... For `confint()` and `profile()`, the other arguments of [confint.oddfit()] and
#'   [profile.oddfit()]. For `BIC()`, more models. Otherwise unused.
#' @return `summary()` gives the regression's fields, and a matrix `coefficients` with the columns `estimate`,
#'   `std. error`, `z`, `p_value`, `ratio`, `lower` and `upper`. The last three are the ratio and its
#'   interval, and are `NA` for the family's own parameters and for coefficients that are added to a parameter
#'   as it is.
#'
#'   `model.matrix()` has the columns of the main formula. Its attribute `assign` has the term of each of
#'   `coef()`, or 0, for the sake of [other packages][regression-car]. `nobs()` is the sum of the weights,
#'   over units if there is an `id`.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ karno + celltype, survival::veteran, "llogis", "po")
#' summary(fit)
#' exp(confint(fit, "karno", method = "profile"))
#' @name oddreg-methods
NULL

model_titles <- c(
  aft = "Accelerated failure time", ph = "Proportional hazards", po = "Proportional odds",
  exposure = "Cumulative exposure"
)
ratio_titles <- c(aft = "time ratio", ph = "hazard ratio", po = "odds ratio", exposure = "time ratio")

#' @rdname oddreg-methods
#' @export
print.oddreg <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_unused(..., harmless = print_arguments)
  print_regression(check_regression(x, "x"), 0.95, check_digits(digits), in_full = FALSE)
  invisible(x)
}

#' @rdname oddreg-methods
#' @export
summary.oddreg <- function(object, level = 0.95, ...) {
  warn_unused(...)
  fit <- check_regression(object, "object")
  level <- check_level(level)
  structure(
    c(unclass(fit), list(coefficients = ratio_table(fit, level), level = level)), class = "summary.oddreg"
  )
}

#' @export
print.summary.oddreg <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  warn_unused(..., harmless = print_arguments)
  fit <- check_format(x, "x")
  print_regression(fit, check_level(fit[["level"]], "x$level"), check_digits(digits), in_full = TRUE)
  invisible(x)
}

# The names in coef(): all that are not held, aliased ones too.
all_coefficient_names <- function(fit) {
  setdiff(c(fit$family$parameters, unlist(lapply(fit$predictors, `[[`, "labels"))), names(fit$fix.arg))
}

# In words, the scale on which a predictor is added to its target, and the exponential of a coefficient.
predictor_scale <- function(predictor, fit) {
  if (predictor$target == 0L) {
    cause <- acted_on(predictor, fit$family)
    return(
      list(scale = if (!is.null(cause)) paste0("the cause `", cause, "`"), ratio = ratio_titles[[fit$model]])
    )
  }
  name <- paste0("`", predictor$name, "`")
  is_positive <- fit$family$lower[[predictor$name]] == 0
  switch(predictor$link,
    logit = list(scale = paste("the logit of", name), ratio = "odds ratio"),
    log = if (is_positive) list(scale = paste("the log of", name), ratio = "ratio") else
      list(scale = paste("the log of the distance from its end of", name)),
    `-log` = list(scale = paste("minus the log of the distance from its end of", name)),
    list(scale = name)
  )
}

ratio_table <- function(fit, level) {
  names <- all_coefficient_names(fit)
  estimate <- unname(fit$estimate[names])
  error <- unname(fit$sd[names])
  z <- ifelse(names %in% fit$family$parameters, NA, estimate / error)
  has_ratio <- function(predictor) if (!is.null(predictor_scale(predictor, fit)$ratio)) predictor$labels
  ratios <- exp(cbind(estimate, coefficient_ends(fit, names, level)))
  ratios[!names %in% unlist(lapply(fit$predictors, has_ratio)), ] <- NA
  table <- cbind(estimate, error, z, 2 * stats::pnorm(-abs(z)), ratios)
  dimnames(table) <- list(names, c("estimate", "std. error", "z", "p_value", "ratio", "lower", "upper"))
  table
}

# Wald's intervals for the coefficients with these `names`, within the fit's bounds. NA for one that is
# aliased.
coefficient_ends <- function(fit, names, level) {
  ends <- wald_ends(unname(fit$estimate[names]), unname(fit$sd[names]), -Inf, Inf, level)
  free <- names %in% names(fit$estimate)
  ends[free, ] <- within_possible(ends[free, , drop = FALSE], fit, names[free])
  ends
}

print_regression <- function(fit, level, digits, in_full) {
  print_model(fit)
  if (has_no_failure(fit)) return(print_no_failure(fit, digits))
  table <- ratio_table(fit, level)
  for (predictor in fit$predictors) print_coefficients(table, predictor, fit, level, digits, in_full)
  free <- intersect(fit$family$parameters, rownames(table))
  if (length(free) > 0L) {
    cat("\nThe family's parameters", describe_origin(fit), ":\n", sep = "")
    print_numbers(table[free, 1:2, drop = FALSE], digits)
  }
  print_held_and_criteria(fit, digits, function(values) sprintf("%.2f", values))
  for (note in regression_notes(fit)) {
    cat("\n")
    say(note)
  }
  print_diagnosis(fit, always = in_full)
  print_cautions(fit)
}

print_model <- function(fit) {
  title <- fit$family$title
  say(
    if (is_active(fit$predictors[[1L]])) paste(model_titles[[fit$model]], "regression") else "Regression",
    " on the ", title, " distribution", if (title != fit$distname) paste0(" (", fit$distname, ")")
  )
  print_predictors(fit)
  print_model_data(fit)
  clusters <- cluster_numbers(fit)
  if (fit$robust) {
    say("Robust standard errors", if (!is.null(clusters)) paste(", from", max(clusters), "clusters"))
  }
}

print_predictors <- function(fit) {
  say(deparse1(stats::formula(fit$terms)))
  for (predictor in on_predictors(fit$predictors)) say(predictor$name, " ~ ", deparse1(predictor$terms[[3L]]))
}

print_coefficients <- function(table, predictor, fit, level, digits, in_full) {
  table <- table[intersect(predictor$labels, rownames(table)), , drop = FALSE]
  if (nrow(table) == 0L) return(invisible())
  words <- predictor_scale(predictor, fit)
  # An intercept compares nobody with anybody.
  table[rownames(table) %in% predictor$labels[predictor$assign == 0L], 5:7] <- NA
  if (is.null(words$ratio)) table[, 6:7] <- coefficient_ends(fit, rownames(table), level)
  text <- table
  text[] <- format_each(table, digits)
  text[, "z"] <- sprintf("%.2f", table[, "z"])
  text[, "p_value"] <- vapply(table[, "p_value"], format.pval, "", digits = 2L)
  colnames(text)[4:7] <- c("p", c(words$ratio, "")[1L], colnames(label_intervals(c(0, 0), "", level)))
  cat(
    "\n", if (is.null(words$scale)) "Coefficients" else paste("Coefficients on", words$scale), ":\n", sep = ""
  )
  print(
    text[, c(1:2, if (!is.null(words$ratio)) 5L, 6:7, if (in_full) 3L, 4L), drop = FALSE], quote = FALSE,
    right = TRUE
  )
}

few_failures_note <- function(fit) {
  if (all(has_covariates(fit), has_few_failures(fit), !has_no_failure(fit), wants_calibration(fit))) {
    paste0(
      "With so few ", scarce_items(fit),
      ", these intervals and p-values are too sure. confint() gives calibrated intervals."
    )
  } else if (is_cumulative(fit) && !fit$robust) {
    "These intervals are Wald's, which are too sure under cumulative exposure. confint() gives better ones."
  }
}

# Where the ratios of the main formula are not what their name says, or not for everybody.
ratio_notes <- function(fit) {
  main <- fit$predictors[[1L]]
  if (!any(main$kept & main$assign != 0L)) return(NULL)
  ratio <- ratio_titles[[fit$model]]
  cure <- family_traits(fit$family)$cure
  shapes <- Filter(function(side) is_active(side) && !side$name %in% cure, on_predictors(fit$predictors))
  variables <- function(predictor) all.vars(stats::delete.response(predictor$terms))
  twice <- intersect(variables(main), unlist(lapply(shapes, variables)))
  c(
    if (length(twice) > 0L) {
      paste0(
        enumerate(twice), if (length(twice) > 1L) " are" else " is",
        " also on a parameter of the family, so the ", ratio,
        " shown is not one that holds at all times. standardise(contrast = \"ratio\") gives the ratio at ",
        "any time."
      )
    },
    if (length(cure) > 0L) paste0("With a cure fraction, each ", ratio, " is for those who are not cured."),
    if (has_background(fit)) paste0("Each ", ratio, " is for the excess hazard, and not for all deaths."),
    if (!is.null(fit[["cause"]])) {
      paste0("Each ", ratio, " is for its cause alone. The effect on an incidence depends on all the causes.")
    }
  )
}

regression_notes <- function(fit) {
  aliased <- unlist(lapply(fit$predictors, function(side) side$labels[is_aliased(side)]))
  confounded <- unlist(lapply(fit$predictors, confounded_labels, fit = fit))
  effect <- fit$predictors[[1L]]
  c(
    if (length(aliased) > 0L) {
      paste0(
        "Aliased with a constant or with earlier columns, and so NA: ", enumerate(aliased), ".",
        if (length(confounded) > 0L) paste0(" Their effects are inside those of ", enumerate(confounded), ".")
      )
    },
    if (any(!effect$kept & effect$assign == 0L)) {
      "The intercept is NA: the family's own parameters do its work."
    },
    if (acts_on_time(fit$model) && is_active(effect) && is_on_whole_line(fit$family)) {
      paste0(
        "AFT multiplies the values, and so their spread too. To add an effect to them, as lm() and ",
        "survreg() do on the whole line, put the covariates on the location with `on`."
      )
    },
    ratio_notes(fit), frailty_notes(fit), moved_origin_note(fit), passed_peaks_note(fit),
    few_failures_note(fit),
    if (has_survey_design(fit)) {
      paste(
        "The log-likelihood, AIC and BIC take the rows as independent and any weights as counts, so they",
        "can overstate the evidence. wald_test() does not."
      )
    },
    if (origin_matters(fit)) {
      paste0(
        "The origin of the covariates matters: ", fit$distname, " is not closed under ", toupper(fit$model),
        if (!is.null(fit$fix.arg)) " with these values held",
        ", so centring a covariate or changing a reference ",
        "level gives another model. `intercept = TRUE` frees the origin."
      )
    }
  )
}

#' @rdname oddreg-methods
#' @export
coef.oddreg <- function(object, complete = TRUE, ..., scale = c("natural", "link")) {
  # survey passes `na.rm = FALSE`, which is what `complete = TRUE` gives.
  warn_unused(..., harmless = if (isFALSE(list(...)[["na.rm"]])) "na.rm")
  fit <- check_regression(object, "object")
  names <- if (check_flag(complete)) all_coefficient_names(fit) else names(fit$estimate)
  stats::setNames(scaled_estimates(fit, scale)$estimate[names], names)
}

#' @rdname oddreg-methods
#' @export
vcov.oddreg <- function(object, complete = TRUE, ..., scale = c("natural", "link")) {
  warn_unused(...)
  fit <- check_regression(object, "object")
  names <- names(coef(fit, complete))
  rows <- match(names, names(fit$estimate))
  matrix(scaled_estimates(fit, scale)$vcov[rows, rows], length(names), dimnames = list(names, names))
}

#' @rdname oddreg-methods
#' @export
confint.oddreg <- function(object, parm, level = 0.95,
                           method = c("auto", "wald", "profile", "bootstrap", "calibrated"), ...,
                           side = c("both", "lower", "upper")) {
  fit <- check_regression(object, "object")
  parm <- check_parm(list(estimate = coef(fit), fix.arg = fit$fix.arg), if (!missing(parm)) parm)
  free <- intersect(parm, names(fit$estimate))
  if (length(free) == 0L) abort("`parm`: ", enumerate(parm), " is aliased, so it has no estimate.")
  ends <- parameter_intervals(fit, free, level, method, side, list(...))[match(parm, free), , drop = FALSE]
  rownames(ends) <- parm
  ends
}

#' @rdname oddreg-methods
#' @export
profile.oddreg <- function(fitted, ...) profile.oddfit(fitted, ...)

#' @rdname oddreg-methods
#' @export
logLik.oddreg <- function(object, ...) logLik.oddfit(object, ...)

#' @rdname oddreg-methods
#' @export
nobs.oddreg <- function(object, ...) {
  warn_unused(..., harmless = "use.fallback")
  check_regression(object, "object")$n
}

#' @rdname oddreg-methods
#' @export
BIC.oddreg <- function(object, ...) {
  criterion(list(object, ...), substitute(list(object, ...)), "BIC", log)
}

#' @rdname oddreg-methods
#' @importFrom stats extractAIC
#' @export
extractAIC.oddreg <- function(fit, scale = 0, k = 2, ...) {
  warn_unused(..., harmless = "test")
  if (!identical(scale, 0) && !identical(scale, 0L)) warn_unused_names("scale")
  size <- count_parameters(check_regression(fit))
  c(size, check_number(k) * size - 2 * fit$loglik)
}

#' @rdname oddreg-methods
#' @importFrom stats formula
#' @export
formula.oddreg <- function(x, ...) {
  warn_unused(..., harmless = "env")
  formula(check_regression(x, "x")$terms)
}

#' @rdname oddreg-methods
#' @importFrom stats model.frame
#' @export
model.frame.oddreg <- function(formula, ..., data = NULL) {
  warn_unused(..., harmless = "xlev")
  fit <- check_regression(formula, "formula")
  if (is.null(data)) fit$frame else new_frame(fit, data, "data")
}

#' @rdname oddreg-methods
#' @importFrom stats model.matrix
#' @export
model.matrix.oddreg <- function(object, data = NULL, ...) {
  warn_unused(...)
  fit <- check_regression(object, "object")
  # A model frame has the values of the terms already.
  is_frame <- !is.null(attr(data, "terms")) && all(covariate_columns(fit$frame) %in% names(data))
  frame <- if (is_frame) with_fitted_levels(data, fit, "data") else model.frame(fit, data = data)
  structure(predictor_matrix(fit$predictors[[1L]], frame), assign = coefficient_terms(fit))
}

# For each of coef(), the number of its term in the main formula, or 0. Other packages find a term's
# coefficients by their positions in this. They miscount where some are NA or each cause has its own, so then
# they get NULL, and stop.
coefficient_terms <- function(fit) {
  names <- all_coefficient_names(fit)
  main <- fit$predictors[[1L]]
  if (!all(names %in% names(fit$estimate)) || !is.null(main[["cause"]])) return(NULL)
  ifelse(names %in% main$labels, main$assign[match(names, main$labels)], 0L)
}
