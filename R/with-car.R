#' Tests of terms and variance inflation, with car and survey
#'
#' Methods that give `car::Anova()` and `car::vif()` of a result of [oddreg()] the meaning that they have for
#' [survival::survreg()]. They are registered when car is loaded, and are about the terms of the main formula.
#'
#' A test of type II takes each term after all those that do not contain it, and one of type III after all the
#' others. The inflation factors are from the correlations of the coefficients. Where `survreg()` has the same
#' model, those include the family's shape, as they do there.
#'
#' `car::linearHypothesis()` and `survey::regTermTest()` need no method. The second stops if a coefficient is
#' `NA`. Functions that take coefficients by position must count the family's parameters, which come first.
#'
#' @param mod A regression.
#' @param type `"II"` or `"III"`, or 2 or 3.
#' @param test.statistic `"LR"` for likelihood-ratio tests, or `"Wald"`, which is the default with robust
#'   errors.
#' @param ... Not used.
#' @return `Anova()` gives a table with a row for each term. `vif()` gives a factor for each term, or if some
#'   have several columns, a matrix with their generalised factors.
#' @examplesIf requireNamespace("car", quietly = TRUE) && requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ karno + celltype + age, survival::veteran, "weibull")
#' car::Anova(fit)
#' car::vif(fit)
#' @name regression-car
NULL

# lintr does not know the generics of a package that is only suggested.
# nolint start: object_name_linter.

#' @rdname regression-car
#' @exportS3Method car::Anova
Anova.oddreg <- function(mod, type = c("II", "III", 2, 3), test.statistic = c("LR", "Wald"), ...) {
  warn_unused(...)
  fit <- check_regression(mod, "mod")
  if (is.numeric(type)) type <- as.character(type)
  is_marginal <- check_choice(type, c("II", "III", "2", "3"), "type") %in% c("II", "2")
  if (missing(test.statistic) && fit$robust) test.statistic <- "Wald"
  is_wald <- check_choice(test.statistic, c("LR", "Wald")) == "Wald"
  labels <- term_labels(fit$predictors[[1L]])
  if (length(labels) == 0L) abort("`mod` has no terms to test.")
  if (!is_wald) warn_not_robust(fit, "Likelihood-ratio tests")
  variables <- attr(fit$terms, "factors") > 0L
  tests <- vapply(seq_along(labels), function(term) {
    contains <- colSums(variables[variables[, term], , drop = FALSE]) == sum(variables[, term])
    above <- setdiff(which(contains & is_marginal), term)
    if (!is_wald) return(ratio_of_term(fit, term, above))
    wald_of_terms(fit, c(term, above)) - wald_of_terms(fit, above)
  }, c(statistic = 0, df = 0))
  df <- tests["df", ]
  statistic <- replace(tests["statistic", ], df == 0, NA)
  table <- data.frame(statistic, df, stats::pchisq(statistic, df, lower.tail = FALSE), row.names = labels)
  names(table) <- c(if (is_wald) "Chisq" else "LR Chisq", "Df", "Pr(>Chisq)")
  structure(
    table[if (is_wald) c(2L, 1L, 3L) else 1:3], class = c("anova", "data.frame"),
    heading = paste0("Analysis of Deviance Table (Type ", if (is_marginal) "II" else "III", " tests)")
  )
}

#' @rdname regression-car
#' @exportS3Method car::vif
vif.oddreg <- function(mod, ...) {
  warn_unused(...)
  fit <- check_regression(mod, "mod")
  if (!is.null(fit[["cause"]])) {
    abort("`mod` has coefficients for each cause. Fit all failures as one to get these factors.")
  }
  main <- fit$predictors[[1L]]
  labels <- term_labels(main)
  if (length(labels) < 2L) abort("`mod` has fewer than two terms, so none can inflate another's variance.")
  slopes <- main$labels[main$assign != 0L]
  lacking <- slopes[is.na(fit$sd[slopes])]
  if (length(lacking) > 0L) {
    abort("`mod` has no standard error for ", enumerate(lacking), ". Leave out what is aliased or held.")
  }
  shape <- if (acts_on_time(fit$model)) survreg_shapes[fit$family$name]
  names <- c(slopes, intersect(shape, names(fit$sd)[!is.na(fit$sd)]))
  volume <- function(names) det(fit$cor[names, names, drop = FALSE])
  columns <- stats::setNames(split(slopes, main$assign[main$assign != 0L]), labels)
  factors <- vapply(columns, function(term) volume(term) * volume(setdiff(names, term)) / volume(names), 0)
  df <- lengths(columns)
  if (all(df == 1L)) factors else cbind(GVIF = factors, Df = df, `GVIF^(1/(2*Df))` = factors^(1 / (2 * df)))
}

# nolint end

# The parameter that stands for survreg()'s scale.
survreg_shapes <- c(weibull = "shape", lnorm = "sdlog", llogis = "shape")

# Wald's statistic that the coefficients of these `terms` are all 0, and their number.
wald_of_terms <- function(fit, terms) {
  names <- intersect(term_coefficients(fit$predictors, terms), names(fit$estimate))
  z <- fit$estimate[names] / fit$sd[names]
  if (length(z) == 0L || anyNA(z)) return(c(sum(z), length(z)))
  c(sum(z * qr.coef(qr(fit$cor[names, names, drop = FALSE], 1e-12), z)), length(z))
}

# The likelihood-ratio statistic and degrees of freedom of `term`, in the model without the terms `above`.
ratio_of_term <- function(fit, term, above) {
  without <- function(terms) if (length(terms) == 0L) fit else refit_without(fit, terms)
  test <- term_test(without(c(term, above)), without(above), c("", ""))
  c(test$statistic, test$df)
}
