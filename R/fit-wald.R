#' Wald test of parameters' values
#'
#' Tests whether parameters have given values, from the estimate and its standard errors alone. Several
#' values are tested together.
#'
#' The test depends on the scale on which the distance is measured, and is poor where the likelihood is
#' skewed, as it often is in these families. The likelihood-ratio test has neither fault:
#' `anova(update(fit, fix.arg = null), fit)`. A value at the end of a range, such as `a = 0` in a Gompertz
#' family, is allowed for as in [anova.oddfit()].
#'
#' @param fit A fit by `"mle"` or `"mps"`, from [fitdist()].
#' @param null The values to test, as a named vector or list.
#' @param scale `"natural"` is the textbook test, `((estimate - null) / sd)^2`. `"transformed"` measures on
#'   the log or logit scale, and so rejects just the values outside `confint(fit, method = "wald")`.
#' @return A data frame with one row: `null` in words, the chi-squared `statistic`, its `df`, and `p_value`.
#' @examples
#' fit <- fitdist(aarset, "ollgo")
#' wald_test(fit, c(alpha = 1)) # Would the Gompertz do?
#' wald_test(fit, c(a = 0, alpha = 1)) # Or the exponential?
#' @export
wald_test <- function(fit, null, scale = c("natural", "transformed")) {
  if (missing(fit) || missing(null)) {
    abort("Both `fit` and `null` are needed, as in wald_test(fit, c(alpha = 1)).")
  }
  fit <- fit_of(fit)
  scale <- check_choice(scale, c("natural", "transformed"))
  check_information(fit, "A Wald test", "See whether the interval from confint() covers the value.")
  null <- check_null(fit, null)
  warn_lined_up(fit)
  parm <- names(null)
  distances <- vapply(parm, function(name) {
    link <- if (scale == "natural") range_link(-Inf, Inf) else parameter_link(fit_table(fit), name)
    estimate <- fit$estimate[[name]]
    (link$to(estimate) - link$to(null[[name]])) / link$error(estimate, fit$sd[[name]])
  }, 0)
  if (scale == "transformed" && any(is.infinite(distances))) {
    abort("`null` is at the end of a range, which only `scale = \"natural\"` can reach.")
  }
  statistic <- sum(distances * solve(fit$cor[parm, parm, drop = FALSE], distances, tol = 0))
  ranges <- fit_ranges(fit)[, parm, drop = FALSE]
  data.frame(
    null = toString(paste(parm, "=", format_each(null, 7L))), statistic = statistic, df = length(null),
    p_value = chi_squared_tail(statistic, length(null), any(null == ranges[1L, ] | null == ranges[2L, ]))
  )
}

# The values in `null`, by name. Each must be one that the fit could have given, with a standard error.
check_null <- function(fit, null) {
  if (length(null) == 0L) refuse(null, "null", "named values, such as c(alpha = 1)")
  values <- stats::setNames(parameter_values(null, fit_table(fit), "null"), names(fit_parameters(fit)))
  values <- values[!is.na(values)]
  parm <- names(values)
  complain <- function(wrong, ...) if (any(wrong)) abort("`null`: ", enumerate(parm[wrong][1L]), ...)
  complain(!parm %in% names(fit$estimate), " was held by `fix.arg`, not estimated.")
  complain(is.na(within_range(values, fit)), " is outside the fit's `lower` and `upper`.")
  complain(
    is.na(fit$sd[parm]), " has no standard error, as the fit is \"", fit$diagnosis,
    "\". Hold it with `fix.arg`, and compare the two fits with anova()."
  )
  values
}

# Wald intervals within ranges whose ends are recycled, a row for each estimate.
wald_ends <- function(estimate, error, lower, upper, level) {
  link <- range_link(lower, upper)
  reach <- outer(link$error(estimate, error), c(-1, 1) * two_sided_z(level))
  matrix(link$from(link$to(estimate) + reach), ncol = 2L)
}

# A row of two ends for each of `parm`.
wald_intervals <- function(fit, parm, level) {
  lacking <- unique(parm[is.na(fit$sd[parm])])
  if (length(lacking) > 0L && !lacks_optimum(fit)) warn_no_errors(fit, lacking)
  table <- fit_table(fit)
  ends <- wald_ends(fit$estimate[parm], fit$sd[parm], table$lower[parm], table$upper[parm], level)
  replace(ends, parm %in% lacking, NA)
}

# Whether Wald's interval for some parameter passes a bound that the user set. Its approximation then counts
# on parameters that the fit does not allow.
reaches_bound <- function(fit, level) {
  free <- is.na(fit$settings$fixed)
  lower <- fit$settings$lower[free]
  upper <- fit$settings$upper[free]
  if (all(lower == -Inf, upper == Inf)) return(FALSE)
  table <- fit_table(fit)
  ends <- wald_ends(fit$estimate, fit$sd, table$lower[free], table$upper[free], level)
  any(ends[, 1L] < lower, ends[, 2L] > upper, na.rm = TRUE)
}

warn_no_errors <- function(fit, lacking) {
  warn(
    "Wald intervals need standard errors, and this \"", fit$diagnosis, "\" fit has none for ",
    enumerate(lacking), ". Use `method = \"profile\"`.",
    class = "oddgompertz_diagnosis"
  )
}
