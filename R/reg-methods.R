#' Print, summarise and take apart a regression
#'
#' The usual methods for the result of [oddreg()]. [update()], [AIC()], [BIC()] and [step()] work too, and so
#' do [wald_test()] and [bootstrap_fit()].
#'
#' `print()` and `summary()` give each coefficient with its ratio, which is its exponential, and the ratio's
#' Wald interval. `confint()` gives intervals for the coefficients themselves. By default they are Wald's, or
#' profile intervals if one of `parm` has no standard error. See [confint.oddfit()] for the methods.
#'
#' @inheritParams confint.oddfit
#' @param x,object,fit,fitted,formula A regression.
#' @param digits The number of significant digits to show.
#' @param parm Names or positions among the coefficients. All by default.
#' @param method How to find the intervals.
#' @param complete Whether to keep aliased coefficients, as `NA`.
#' @param scale Not used.
#' @param k The penalty for each parameter.
#' @param ... For `confint()` and `profile()`, the other arguments of [confint.oddfit()] and
#'   [profile.oddfit()]. Otherwise unused.
#' @return `summary()` gives the regression's fields, and a matrix `coefficients` with the columns `estimate`,
#'   `std. error`, `z`, `p_value`, `ratio`, `lower` and `upper`. The last three are the ratio and its
#'   interval, and are `NA` for the family's own parameters and for coefficients that are added to a parameter
#'   as it is.
#'
#'   `model.matrix()` has the columns of the main formula. `nobs()` is the sum of the weights.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' fit <- oddreg(survival::Surv(time, status) ~ karno + celltype, survival::veteran, "llogis", "po")
#' summary(fit)
#' exp(confint(fit, "karno", method = "profile"))
#' @name oddreg-methods
NULL

model_titles <- c(aft = "Accelerated failure time", ph = "Proportional hazards", po = "Proportional odds")
ratio_titles <- c(aft = "time ratio", ph = "hazard ratio", po = "odds ratio")

#' @rdname oddreg-methods
#' @export
print.oddreg <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  print_regression(check_regression(x, "x"), 0.95, check_digits(digits), in_full = FALSE)
  invisible(x)
}

#' @rdname oddreg-methods
#' @export
summary.oddreg <- function(object, level = 0.95, ...) {
  fit <- check_regression(object, "object")
  level <- check_level(level)
  structure(
    c(unclass(fit), list(coefficients = ratio_table(fit, level), level = level)), class = "summary.oddreg"
  )
}

#' @export
print.summary.oddreg <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  fit <- check_format(x, "x")
  print_regression(fit, check_level(fit[["level"]], "x$level"), check_digits(digits), in_full = TRUE)
  invisible(x)
}

# The names in coef(): all that are not held, aliased ones too.
all_coefficient_names <- function(fit) {
  setdiff(c(fit$family$parameters, unlist(lapply(fit$predictors, `[[`, "labels"))), names(fit$fix.arg))
}

# The scale on which a predictor is added to its target, in words; and what the exponential of a coefficient
# is.
predictor_scale <- function(predictor, fit) {
  if (predictor$target == 0L) return(list(scale = NULL, ratio = ratio_titles[[fit$model]]))
  name <- predictor$name
  ends <- c(fit$family$lower[[name]], fit$family$upper[[name]])
  if (all(is.finite(ends))) return(list(scale = paste0("the logit of `", name, "`"), ratio = "odds ratio"))
  if (ends[1L] == 0) return(list(scale = paste0("the log of `", name, "`"), ratio = "ratio"))
  list(
    scale = paste0(if (any(is.finite(ends))) "the log of the distance from its end of ", "`", name, "`"),
    ratio = NULL
  )
}

ratio_table <- function(fit, level) {
  names <- all_coefficient_names(fit)
  estimate <- unname(fit$estimate[names])
  error <- unname(fit$sd[names])
  z <- ifelse(names %in% fit$family$parameters, NA, estimate / error)
  has_ratio <- function(predictor) if (!is.null(predictor_scale(predictor, fit)$ratio)) predictor$labels
  ratios <- exp(cbind(estimate, wald_ends(estimate, error, -Inf, Inf, level)))
  ratios[!names %in% unlist(lapply(fit$predictors, has_ratio)), ] <- NA
  table <- cbind(estimate, error, z, 2 * stats::pnorm(-abs(z)), ratios)
  dimnames(table) <- list(names, c("estimate", "std. error", "z", "p_value", "ratio", "lower", "upper"))
  table
}

print_regression <- function(fit, level, digits, in_full) {
  print_model(fit)
  table <- ratio_table(fit, level)
  for (predictor in fit$predictors) print_coefficients(table, predictor, fit, level, digits, in_full)
  own <- intersect(fit$family$parameters, rownames(table))
  if (length(own) > 0L) {
    cat(
      "\nThe family's parameters",
      if (any(vapply(fit$predictors, is_active, NA))) " where every covariate is 0", ":\n", sep = ""
    )
    print_numbers(table[own, 1:2, drop = FALSE], digits)
  }
  if (!is.null(fit$fix.arg)) {
    say("Held: ", toString(paste(names(fit$fix.arg), "=", format_each(unlist(fit$fix.arg), digits))))
  }
  criteria <- sprintf("%.2f", c(fit$loglik, fit$aic, fit$bic))
  cat("\n", paste0(c("Log-likelihood: ", "   AIC: ", "   BIC: "), criteria), "\n", sep = "")
  for (note in regression_notes(fit)) {
    cat("\n")
    say(note)
  }
  print_diagnosis(joint_fit(fit), always = in_full)
  print_cautions(fit)
}

print_model <- function(fit) {
  title <- fit$family$title
  say(
    if (is_active(fit$predictors[[1L]])) paste(model_titles[[fit$model]], "regression") else "Regression",
    " on the ", title, " distribution", if (title != fit$distname) paste0(" (", fit$distname, ")")
  )
  say(deparse1(stats::formula(fit$terms)))
  for (predictor in fit$predictors[-1L]) say(predictor$name, " ~ ", deparse1(predictor$terms[[3L]]))
  say(describe_cases(fit_cases(fit)))
  clusters <- cluster_numbers(fit$frame)
  if (fit$robust) {
    say("Robust standard errors", if (!is.null(clusters)) paste(", from", max(clusters), "clusters"))
  }
}

print_coefficients <- function(table, predictor, fit, level, digits, in_full) {
  table <- table[intersect(predictor$labels, rownames(table)), , drop = FALSE]
  if (nrow(table) == 0L) return(invisible())
  words <- predictor_scale(predictor, fit)
  # An intercept compares nobody with anybody.
  table[rownames(table) %in% predictor$labels[predictor$assign == 0L], 5:7] <- NA
  if (is.null(words$ratio)) table[, 6:7] <- wald_ends(table[, 1L], table[, 2L], -Inf, Inf, level)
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

is_on_whole_line <- function(family) {
  family$support[1L] == -Inf && length(family_traits(family)$thresholds) == 0L
}

regression_notes <- function(fit) {
  aliased <- unlist(lapply(fit$predictors, function(own) own$labels[!own$kept & own$assign != 0L]))
  effect <- fit$predictors[[1L]]
  c(
    if (length(aliased) > 0L) {
      paste0("Aliased with a constant or with earlier columns, and so NA: ", enumerate(aliased), ".")
    },
    if (any(!effect$kept & effect$assign == 0L)) {
      "The intercept is NA: the family's own parameters do its work."
    },
    if (fit$model == "aft" && is_active(effect) && is_on_whole_line(fit$family)) {
      paste0(
        "AFT multiplies the values, and so their spread too. To add an effect to them, as lm() and ",
        "survreg() do on the whole line, put the covariates on the location with `on`."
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
coef.oddreg <- function(object, complete = TRUE, ...) {
  fit <- check_regression(object, "object")
  if (!check_flag(complete)) return(fit$estimate)
  names <- all_coefficient_names(fit)
  stats::setNames(fit$estimate[names], names)
}

#' @rdname oddreg-methods
#' @export
vcov.oddreg <- function(object, complete = TRUE, ...) {
  names <- names(coef(object, complete))
  rows <- match(names, names(object$estimate))
  matrix(object$vcov[rows, rows], length(names), dimnames = list(names, names))
}

#' @rdname oddreg-methods
#' @export
confint.oddreg <- function(object, parm, level = 0.95, method = c("wald", "profile", "bootstrap"), ...) {
  fit <- check_regression(object, "object")
  parm <- check_parm(list(estimate = coef(fit), fix.arg = fit$fix.arg), if (!missing(parm)) parm)
  free <- intersect(parm, names(fit$estimate))
  if (length(free) == 0L) abort("`parm`: ", enumerate(parm), " is aliased, so it has no estimate.")
  if (missing(method)) method <- if (anyNA(fit$sd[free])) "profile" else "wald"
  method <- check_choice(method, c("wald", "profile", "bootstrap"))
  if (method == "profile") warn_not_robust(fit, "Profile intervals")
  ends <- confint(if (method == "wald") joint_fit(fit) else fit_of(fit), free, level, method, ...)
  ends <- ends[match(parm, free), , drop = FALSE]
  rownames(ends) <- parm
  ends
}

warn_not_robust <- function(fit, what) {
  if (isTRUE(fit[["robust"]])) {
    warn(what, " come from the likelihood, and take no account of `robust` or `cluster`. Wald's do.")
  }
}

#' @rdname oddreg-methods
#' @export
profile.oddreg <- function(fitted, ...) profile(fit_of(fitted, "fitted"), ...)

#' @rdname oddreg-methods
#' @export
logLik.oddreg <- function(object, ...) logLik(joint_fit(check_regression(object, "object")))

#' @rdname oddreg-methods
#' @export
nobs.oddreg <- function(object, ...) check_regression(object, "object")$n

#' @rdname oddreg-methods
#' @importFrom stats extractAIC
#' @export
extractAIC.oddreg <- function(fit, scale = 0, k = 2, ...) {
  size <- length(check_regression(fit)$estimate)
  c(size, check_number(k) * size - 2 * fit$loglik)
}

#' @rdname oddreg-methods
#' @importFrom stats formula
#' @export
formula.oddreg <- function(x, ...) formula(check_regression(x, "x")$terms)

#' @rdname oddreg-methods
#' @importFrom stats model.frame
#' @export
model.frame.oddreg <- function(formula, ...) check_regression(formula, "formula")$frame

#' @rdname oddreg-methods
#' @importFrom stats model.matrix
#' @export
model.matrix.oddreg <- function(object, ...) {
  fit <- check_regression(object, "object")
  predictor_matrix(fit$predictors[[1L]], fit$frame)
}
