#' Likelihood-ratio tests of regressions
#'
#' `anova()` of several fits tests each against the next larger. Of one regression, it adds the terms in turn,
#' first those of the formula and then those of `on`; a last row tests any [frailty][shared-frailty].
#' `drop1()` leaves out each term of the formula that no other contains.
#'
#' The smaller model's family must be the larger's or a special case of it, as in [anova.oddfit()], and its
#' covariates must act in the same way and be combinations of the larger's. A fit from [fitdist()] is a
#' regression with no covariates. The fits must be to the same rows, so take care with missing values. The
#' models that these functions fit themselves keep the regression's rows, and each has a global search.
#'
#' The tests assume independent rows. With `cluster`, use [wald_test()].
#'
#' @param object A regression from [oddreg()].
#' @param ... For `anova()`, more regressions or fits, in any order. Otherwise unused.
#' @param scope The terms to leave out: their labels, or a formula.
#' @param test `"Chisq"` or `"LRT"` for the tests, or `"none"` for the AIC alone.
#' @param k The penalty for each parameter.
#' @return `anova()` gives the table of [anova.oddfit()]. `drop1()` gives that of [stats::drop1()], with the
#'   columns `Df`, `AIC`, `LRT` and `Pr(>Chi)`.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ karno + celltype + age, survival::veteran, "weibull")
#' anova(fit)
#' drop1(fit)
#'
#' # Does a second shape help?
#' anova(fit, update(fit, distr = "ollw"))
#' @export
anova.oddreg <- function(object, ...) {
  fits <- if (missing(object)) list(...) else list(object, ...)
  if (is_string(fits[["test"]]) && fits[["test"]] %in% c("Chisq", "LRT")) fits[["test"]] <- NULL
  fits <- unname(Map(check_tested, fits, c("object", rep("...", length(fits) - 1L))))
  warn_not_robust(Find(function(fit) isTRUE(fit[["robust"]]), fits), "Likelihood-ratio tests")
  warn_lined_up(Find(function(fit) "lined_up" %in% fit[["cautions"]], fits))
  if (length(fits) == 1L) return(sequential_tests(fits[[1L]]))
  fits <- fits[order(vapply(fits, count_parameters, 0L))]
  as_anova(Map(regression_test, fits[-length(fits)], fits[-1L]))
}

as_anova <- function(tests) structure(do.call(rbind, unname(tests)), class = c("oddanova", "data.frame"))

check_tested <- function(fit, arg) {
  if (!inherits(fit, "oddreg")) return(check_testable(fit, arg))
  check_regression(fit, arg)
}

# "weibull ~ age + sex, shape ~ sex".
regression_label <- function(fit) {
  if (!inherits(fit, "oddreg")) return(model_label(fit))
  side <- function(predictor) paste(predictor$name, "~", deparse1(predictor$terms[[3L]]))
  paste(model_label(fit), toString(vapply(fit$predictors, side, "")))
}

regression_test <- function(smaller, larger) {
  labels <- c(regression_label(smaller), regression_label(larger))
  if (!same_rows(smaller, larger)) {
    abort(
      "The fits of ", labels[1L], " and ", labels[2L], " are not to the same rows in the same order.",
      if (!identical(smaller$omitted, larger$omitted)) {
        " Missing values have left out different rows: remove them first."
      }
    )
  }
  nesting <- find_nesting(baseline_fit(smaller), baseline_fit(larger))
  if (is.null(nesting) || !covariates_nest(smaller, larger) || !groups_nest(smaller, larger)) {
    abort(
      "The models are not nested: ", labels[1L], " is not a special case of ", labels[2L],
      ". Compare them by AIC()."
    )
  }
  nesting$df <- nesting$df + count_coefficients(larger) - count_coefficients(smaller)
  nesting <- gainful_nesting(nesting, smaller, larger, labels)
  # Where the smaller family has lost a parameter, covariates on it may have nothing to act on.
  lost <- setdiff(larger$family$parameters, smaller$family$parameters)
  if (nesting$ends > 0L && any(lost %in% vapply(larger[["predictors"]], `[[`, "", "name"))) {
    nesting$identified <- FALSE
  }
  ratio_test_row(smaller, larger, nesting, labels)
}

# Whether the cases that share a frailty in `smaller`, if any do, are those that share one in `larger`.
groups_nest <- function(smaller, larger) {
  partition <- function(fit) match(fit$group, fit$group)
  !has_shared_frailty(smaller$family) || identical(partition(smaller), partition(larger))
}

count_coefficients <- function(fit) sum(!names(fit$estimate) %in% fit$family$parameters)

same_rows <- function(first, second) {
  if (count_coefficients(first) == 0L) return(same_cases(first, second))
  rows <- function(fit) unclass(fit_cases(fit))[likelihood_fields]
  identical(rows(first), rows(second))
}

# The family at x = 0, as a fit.
baseline_fit <- function(fit) {
  if (!inherits(fit, "oddreg")) return(fit)
  fit <- unclass(fit)
  parameters <- fit$family$parameters
  fit$estimate <- fit$estimate[names(fit$estimate) %in% parameters]
  fit$fix.arg <- fit$fix.arg[names(fit$fix.arg) %in% parameters]
  ranged <- c("fixed", "lower", "upper")
  fit$settings[ranged] <- lapply(fit$settings[ranged], `[`, seq_along(parameters))
  fit[c("predictors", "redundant")] <- NULL
  structure(fit, class = "oddfit")
}

# Whether each linear predictor that `smaller` can have is one that `larger` can.
covariates_nest <- function(smaller, larger) {
  inner <- predictor_spaces(smaller)
  outer <- predictor_spaces(larger)
  is_within <- function(target) {
    find <- function(spaces) Find(function(space) identical(space$target, target), spaces)
    narrow <- find(inner)
    wide <- find(outer)
    fixed_of <- function(predictor) if (is.null(predictor)) 0 else predictor$fixed
    wanted <- cbind(narrow$free, fixed_of(narrow) - fixed_of(wide))
    columns <- cbind(if (absorbs_constant(larger, target)) rep(1, nrow(wanted)), wide$free)
    left <- if (length(columns) > 0L) qr.resid(qr(columns), wanted) else wanted
    all(colSums(left^2) <= alias_tolerance^2 * colSums(wanted^2))
  }
  all(vapply(unique(lapply(c(inner, outer), `[[`, "target")), is_within, NA))
}

# For each predictor: its `target`, which has the name of an `effect`, with any `cause`, or of a `parameter`;
# its `free` columns; and the sum that is `fixed` by offsets and held coefficients.
predictor_spaces <- function(fit) {
  if (!inherits(fit, "oddreg")) return(list())
  held <- replace(fit_parameters(fit), names(fit$estimate), 0)
  lapply(Filter(is_active, fill_predictors(fit$predictors, fit$frame)), function(predictor) {
    names <- coefficient_names(predictor)
    list(
      target = c(
        stats::setNames(list(predictor$name), if (predictor$target == 0L) "effect" else "parameter"),
        cause = predictor[["cause"]]
      ),
      free = predictor$x[, names %in% names(fit$estimate), drop = FALSE],
      fixed = rowSums(cbind(predictor$x %*% held[names], predictor$offset))
    )
  })
}

# Whether the family's parameters can stand for a constant in the predictor of such a `target`.
absorbs_constant <- function(fit, target) {
  if (!is.null(target$parameter)) return(target$parameter %in% names(fit$estimate))
  is_closed_under(
    fit$family, target$effect, fit$settings$fixed, parameter_targets(fit[["predictors"]]), target$cause
  )
}

# The regression fitted again with some of its terms. `used` has their numbers, for each predictor. It is to
# be tested against `larger`.
refit_terms <- function(fit, used, larger = fit) {
  cases <- fit_cases(fit)
  predictors <- Map(function(predictor, terms) {
    predictor$offset <- model_offset(predictor$terms, fit$frame)
    wanted <- predictor$assign %in% terms | (predictor$assign == 0L & predictor$kept)
    keep_columns(predictor, predictor_matrix(predictor, fit$frame), wanted, cases)
  }, fit$predictors, used)
  options <- fit_options(fit, parameter_names(fit$family, predictors))
  problem <- regression_problem(cases, predictors, fit$family, fit$model, options)
  found <- search_regression(problem, NULL, weight_unit(fit), larger$loglik + loglik_slack)
  allow_for_redundancy(new_regression(new_fit(found, problem, NULL), fit$model, predictors, fit))
}

# The same without the terms of the main formula that have the numbers `dropped`.
refit_without <- function(fit, dropped) {
  used <- function(predictor) setdiff(seq_along(term_labels(predictor)), if (predictor$target == 0L) dropped)
  refit_terms(fit, lapply(fit$predictors, used))
}

sequential_tests <- function(fit) {
  on_labels <- function(predictor) paste0(predictor$name, "(", term_labels(predictor), ")", recycle0 = TRUE)
  labels <- c(list(term_labels(fit$predictors[[1L]])), lapply(on_predictors(fit$predictors), on_labels))
  count <- sum(lengths(labels))
  if (count == 0L && is.null(fit[["frailty_test"]])) {
    abort("This regression has no terms to test. anova(smaller, larger) compares nested fits.")
  }
  # A term of the main formula enters for all known causes at once.
  before <- c(numeric(length(effect_predictors(fit$predictors))), utils::head(cumsum(lengths(labels)), -1L))
  with_first <- function(first, larger) {
    refit_terms(fit, lapply(first - before, function(k) seq_len(max(k, 0L))), larger)
  }
  fits <- Reduce(with_first, seq_len(count) - 1L, fit, right = TRUE, accumulate = TRUE)
  steps <- c("no covariates", paste("+", unlist(labels)))
  tests <- lapply(seq_len(count), function(i) term_test(fits[[i]], fits[[i + 1L]], steps[i + 0:1]))
  as_anova(c(tests, list(frailty_test_row(fit))))
}

# The test of two fits that differ only in their coefficients.
term_test <- function(smaller, larger, labels) {
  df <- count_parameters(larger) - count_parameters(smaller)
  unbounded <- "spike" %in% c(fit_kind(smaller), fit_kind(larger))
  if (df > 0L && !unbounded) {
    return(ratio_test_row(smaller, larger, list(df = df, ends = 0L, identified = TRUE), labels))
  }
  data.frame(
    smaller = labels[1L], larger = labels[2L], statistic = NA_real_, df = df, p_value = NA_real_,
    boundary = FALSE, p_plain = NA_real_,
    note = if (unbounded) "A likelihood is unbounded and has no optimum." else "The term is aliased or held."
  )
}

#' @rdname anova.oddreg
#' @importFrom stats drop1
#' @export
drop1.oddreg <- function(object, scope, test = c("Chisq", "LRT", "none"), k = 2, ...) {
  warn_unused(..., harmless = c("trace", "scale"))
  fit <- check_tested(object, "object")
  labels <- term_labels(fit$predictors[[1L]])
  scope <- if (missing(scope)) stats::drop.scope(fit$terms) else check_scope(scope, fit$terms, labels)
  # step() passes `trace`, and wants no tests unless it was asked for them.
  tested <- if (missing(test)) {
    !"trace" %in% ...names()
  } else {
    check_choice(test, c("Chisq", "LRT", "none")) != "none"
  }
  k <- check_number(k)
  fits <- lapply(match(scope, labels), refit_without, fit = fit)
  sizes <- vapply(c(list(fit), fits), count_parameters, 0L)
  logliks <- vapply(c(list(fit), fits), function(fit) if (fit_kind(fit) == "spike") NA else fit$loglik, 0)
  table <- data.frame(
    Df = c(NA, sizes[1L] - sizes[-1L]), AIC = k * sizes - 2 * logliks, row.names = c("<none>", scope)
  )
  if (tested || has_survey_design(fit)) warn_not_robust(fit, if (tested) "Likelihood-ratio tests" else "AICs")
  if (tested) {
    warn_lined_up(fit)
    tests <- lapply(fits, term_test, fit, c("", ""))
    table[c("LRT", "Pr(>Chi)")] <- lapply(
      c("statistic", "p_value"), function(name) c(NA, vapply(tests, `[[`, 0, name))
    )
  }
  structure(
    table, heading = c("Single term deletions", "\nModel:", regression_label(fit)),
    class = c("anova", "data.frame")
  )
}

check_scope <- function(scope, terms, labels) {
  if (inherits(scope, "formula")) {
    scope <- attr(stats::terms(stats::update.formula(terms, scope)), "term.labels")
  }
  if (!is.character(scope) || !all(scope %in% labels)) {
    abort(
      "`scope` must be among the terms of the formula",
      if (length(labels) > 0L) paste0(": ", enumerate(labels)), "."
    )
  }
  unique(scope)
}
