#' Likelihood-ratio tests of nested fits
#'
#' Tests whether a larger model fits better than a special case of it. The fits must be by maximum
#' likelihood and to the same data, which may be censored, weighted or enter late.
#'
#' @section Which models nest:
#' Nesting is worked out from how the families are built, whatever their parameters are called. It covers
#' named and composed families, and parameters held by `fix.arg`. So `go` is inside `betago`, `weibull` is
#' inside `tlgollw`, and `exp` is inside `weibull` and `go`; but `go` is not inside `ollw`, and that is an
#' error. Compare such fits by [AIC()]. A family that another only approaches as parameters run off together,
#' as `ollw` approaches `llogis`, does not count as nested.
#' `weibull`, `lnorm` and `gamma` are inside `gengamma`, which is inside `genf`. Mixtures and competing risks
#' nest component by component.
#'
#' Your own [baseline()] or [generator()] is tried numerically: the larger family must reproduce the smaller
#' one's fitted cdf, and that of a second member. If that fails for models that you know to be nested, say so
#' with `nested = TRUE`.
#'
#' @section The p-value:
#' The statistic is twice the gain in log-likelihood, and `df` is the number of parameters gained. Redundant
#' ones do not count (see [cautions]), and a model that gains no other is refused as the same model.
#'
#' When the smaller model is at the end of a range of the larger (as `a = 0` makes `go` exponential, or
#' `cure = 0` leaves no cure), or at its `lower` or `upper`, the larger can depart from it in one direction
#' only. The statistic then follows an even mixture of chi-squared on `df - 1` and on `df` degrees of freedom;
#' for `df = 1` that halves the p-value. With several parameters at ends, the same mixture gives an upper
#' bound.
#'
#' `go` is `gompertz` with a shape that cannot be negative. That is a one-sided test on 1 degree of freedom,
#' whose p-value is right at a shape of 0 and too large above it.
#'
#' The statistic is not chi-squared at all for a shift of 0, or for one component against two. Those tests are
#' refused: compare such fits by [BIC()].
#'
#' Chi-squared is only a guide when some parameter of the larger model has no effect of its own in the
#' smaller (as `beta` of `betago`, once `alpha = 1`), or when a fit is not at a proper optimum. The printed
#' notes say so.
#'
#' @param object,... Two or more fits from [fitdist()], in any order. Each is tested against the next larger.
#' @param nested `TRUE` to state that each model is inside the next, where that cannot be worked out. The null
#'   is then taken to be inside the ranges, and `df` is the difference in the numbers of parameters.
#' @return A data frame of class `oddanova`, with a row for each test:
#'   * `smaller`, `larger`: the models.
#'   * `statistic`, `df`, `p_value`: the test.
#'   * `boundary`: whether the smaller model is on the boundary of the larger.
#'   * `p_plain`: the p-value from plain chi-squared, which ignores that. Most papers print this one.
#'   * `note`: any cautions, which `print()` puts below the table.
#' @seealso [wald_test()], [confint.oddfit()]
#' @examples
#' gompertz <- fitdist(aarset, "go")
#' anova(gompertz, fitdist(aarset, "betago"))
#'
#' # A sequence, whose first null is on the boundary
#' anova(fitdist(aarset, "exp"), gompertz, fitdist(aarset, "ollgo"))
#'
#' # The value of one parameter
#' weibull <- fitdist(voltage, "weibull")
#' anova(update(weibull, fix.arg = list(shape = 2)), weibull)
#' @importFrom stats anova
#' @export
anova.oddfit <- function(object, ..., nested = FALSE) {
  nested <- check_flag(nested)
  fits <- if (missing(object)) list(...) else list(object, ...)
  # Other methods of anova() ask for this test by name.
  if (is_string(fits[["test"]]) && fits[["test"]] %in% c("Chisq", "LRT")) fits[["test"]] <- NULL
  is_regression <- vapply(fits, inherits, NA, "oddreg")
  if (any(is_regression)) return(do.call(stats::anova, unname(c(fits[is_regression], fits[!is_regression]))))
  if (length(fits) < 2L) {
    abort("anova() compares nested fits, so it needs at least two, as in anova(smaller, larger).")
  }
  fits <- unname(Map(check_testable, fits, c("object", rep("...", length(fits) - 1L))))
  # Of two models of one dimension, that with a narrower range may be inside the other.
  real <- vapply(fits, function(fit) sum(fit$family$lower == -Inf), 0L)
  fits <- fits[order(vapply(fits, model_dimension, 0), real, lengths(lapply(fits, coef)))]
  tests <- do.call(rbind, Map(likelihood_ratio_test, fits[-length(fits)], fits[-1L], nested))
  structure(tests, class = c("oddanova", "data.frame"))
}

check_testable <- function(fit, arg) {
  fit <- check_fit(fit, arg)
  if (fit$estimator != "mle") {
    abort(
      "A likelihood-ratio test needs fits by maximum likelihood, and that of ", model_label(fit), " is by ",
      estimator_titles[[fit$estimator]], ". Use update(fit, method = \"mle\")."
    )
  }
  fit
}

# "weibull", or "weibull[shape = 2]".
model_label <- function(fit) {
  held <- unlist(fit$fix.arg)
  if (length(held) == 0L) return(fit$distname)
  paste0(fit$distname, "[", format_values(held), "]")
}

likelihood_ratio_test <- function(smaller, larger, stated) {
  labels <- c(model_label(smaller), model_label(larger))
  if (!same_cases(smaller, larger)) {
    abort(
      "The fits of ", labels[1L], " and ", labels[2L], " are not to the same data: their values, censoring, ",
      "truncation, weights or exposures differ."
    )
  }
  nesting <- find_nesting(smaller, larger)
  if (is.null(nesting) && stated) nesting <- regular_nesting(smaller, larger, stated = TRUE)
  if (is.null(nesting)) {
    abort(
      "The models are not nested: ", labels[1L], " is not a special case of ", labels[2L],
      if (any(is.finite(c(larger$settings$lower, larger$settings$upper)))) " within its `lower` and `upper`",
      ". Compare them by AIC().",
      if (length(user_parts(larger$family)) > 0L) " If you know that they are, say `nested = TRUE`."
    )
  }
  ratio_test_row(smaller, larger, gainful_nesting(nesting, smaller, larger, labels), labels)
}

# `nesting` with no degrees of freedom for redundant parameters. It is refused if that leaves none.
gainful_nesting <- function(nesting, smaller, larger, labels) {
  note <- uncounted_note(smaller, larger)
  if (!is.null(note) && !isTRUE(nesting$one_sided)) {
    nesting$df <- count_parameters(larger) - count_parameters(smaller)
  }
  if (nesting$df > 0L) return(nesting)
  abort(enumerate(labels, ""), " are the same model, so there is nothing to test.", sprintf(" %s", note))
}

uncounted_note <- function(smaller, larger) {
  redundant <- Filter(function(fit) !is.null(fit[["redundant"]]), list(smaller, larger))
  if (length(redundant) == 0L) return(NULL)
  models <- enumerate(unique(vapply(redundant, model_label, "")), "")
  paste0("The redundant parameters of ", models, " earn no degrees of freedom.")
}

# One row of the table, for a `nesting` as find_nesting() gives it.
ratio_test_row <- function(smaller, larger, nesting, labels) {
  if (!is.null(nesting$irregular)) {
    abort(
      "The likelihood ratio of ", labels[1L], " against ", labels[2L], " does not follow chi-squared, ",
      "because ", nesting$irregular, ". Compare them by BIC(), or bootstrap the ratio with simulate()."
    )
  }
  spiked <- labels[c(fit_kind(smaller), fit_kind(larger)) == "spike"]
  if (length(spiked) > 0L) {
    abort("The likelihood of ", spiked[1L], " is unbounded and has no optimum, so it cannot be tested.")
  }
  statistic <- ratio_statistic(smaller, larger)
  data.frame(
    smaller = labels[1L], larger = labels[2L], statistic = statistic, df = nesting$df,
    p_value = chi_squared_tail(statistic, nesting$df, nesting$ends > 0L), boundary = nesting$ends > 0L,
    p_plain = chi_squared_tail(statistic, nesting$df, FALSE), note = test_note(smaller, larger, nesting)
  )
}

# Whether two fits saw the same cases, in any order, and whether repeated or counted by weights.
same_cases <- function(first, second) {
  floor <- max(first$family$support[1L], second$family$support[1L])
  one <- tallied_cases(fit_cases(first), floor)
  other <- tallied_cases(fit_cases(second), floor)
  identical(one$times, other$times) && identical(dim(one$amounts), dim(other$amounts)) &&
    all(abs(one$amounts - other$amounts) <= 1e-10 * one$amounts)
}

# Twice the gain in log-likelihood, or NA if it is a loss.
ratio_statistic <- function(smaller, larger) {
  gain <- larger$loglik - smaller$loglik
  if (gain > -loglik_slack) return(if (gain > 1e-12 * (1 + abs(larger$loglik))) 2 * gain else 0)
  warn(
    "The test is NA: ", model_label(larger), " fits worse than ", model_label(smaller),
    ", which it contains, so its estimate is not its maximum.",
    if (!larger$searched) " Fit it again without `start`.",
    if (larger$chosen > 1L && has_hidden_components(larger$family)) " It passed over thinner peaks.",
    if (larger$settings$optimum == "interior") " Fit it again with `optimum = \"highest\"`."
  )
  NA_real_
}

# The chance of `statistic` or more. On the boundary, half the time one degree of freedom is lost.
chi_squared_tail <- function(statistic, df, boundary) {
  if (isTRUE(statistic == 0)) return(1)
  mean(stats::pchisq(statistic, if (boundary) c(df - 1L, df) else df, lower.tail = FALSE))
}

test_note <- function(smaller, larger, nesting) {
  improper <- Filter(function(fit) fit_kind(fit) != "interior", list(smaller, larger))
  # That a fit ends on the boundary which is being tested is what the mixture allows for.
  is_expected <- fit_kind(smaller) == "interior" || isTRUE(nesting$one_sided)
  if (nesting$ends > 0L && is_expected && is_optimum(larger)) improper <- NULL
  # With a shift or components, spikes always pass the proper maximum.
  is_passed <- function(fit) fit$chosen > 1L && !family_traits(fit$family)$always_has_spikes
  passed_over <- Filter(is_passed, list(smaller, larger))
  models <- function(fits) enumerate(vapply(fits, model_label, ""), "")
  paste(collapse = " ", c(
    nesting_note(nesting), uncounted_note(smaller, larger),
    if (length(improper) > 0L) {
      paste0("The estimate of ", models(improper), " is no interior optimum, so the p-value is approximate.")
    },
    if (length(passed_over) > 0L) {
      paste0("The likelihood of ", models(passed_over), " is higher elsewhere than at the estimate tested.")
    }
  ))
}

nesting_note <- function(nesting) {
  is_one_sided <- isTRUE(nesting$one_sided)
  c(
    if (isTRUE(nesting$stated)) "The nesting is as you stated it: it could not be confirmed.",
    if (nesting$ends > 0L) {
      paste0(
        if (is_one_sided) "The null is a part of one range" else "The null is on the boundary",
        ", so the p-value is ", if (nesting$ends > 1L || is_one_sided) "an upper bound, ",
        "from an even mixture of chi-squared on ", nesting$df - 1L, " and ", nesting$df, " df."
      )
    },
    if (!nesting$identified) "Under the null some parameters are redundant, so the p-value is a guide."
  )
}

#' @export
print.oddanova <- function(x, digits = max(3L, getOption("digits") - 2L), ...) {
  warn_unused(..., harmless = table_print_arguments)
  digits <- check_digits(digits)
  table <- as.data.frame(x)
  shown <- c("smaller", "larger", "statistic", "df", "p_value")
  if (!all(c(shown, "note") %in% names(table))) return(invisible(print(table, digits = digits)))
  table$p_value <- format_each(table$p_value, max(1L, digits - 2L))
  cat("Likelihood-ratio test", if (nrow(table) > 1L) "s", "\n\n", sep = "")
  print(table[shown], digits = digits, row.names = FALSE)
  for (row in which(nzchar(table$note))) {
    cat("\n")
    say(table$smaller[row], " in ", table$larger[row], ": ", table$note[row])
  }
  invisible(x)
}
