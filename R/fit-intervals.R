# What every kind of interval shares: its arguments, its levels and its labels.

# The names of the estimated parameters that `parm` picks; all for NULL.
check_parm <- function(fit, parm) {
  free <- names(fit$estimate)
  if (is.null(parm)) return(free)
  held <- if (is.character(parm)) intersect(parm, names(fit$fix.arg))
  if (length(held) > 0L) abort("`parm`: ", enumerate(held), " was held by `fix.arg`, not estimated.")
  parm <- decode_argument(parm, "parm")
  if (!is.character(parm) && !is_numbers(parm)) refuse(parm, "parm", "names or positions of parameters")
  left_out <- is.numeric(parm) && length(parm) > 0L && isTRUE(all(parm < 0))
  if (left_out) free[-check_columns(-parm, free)] else free[check_columns(parm, free)]
}

check_information <- function(fit, what, instead) {
  if (has_information(fit)) return(invisible())
  abort(
    what, " needs a fit by \"mle\" or \"mps\": the likelihood says nothing of the precision of ",
    estimator_titles[[fit$estimator]], ". ", instead
  )
}

interval_methods <- c("auto", "wald", "profile", "bootstrap", "calibrated")

# A function that wraps another may pass on a whole list of methods, which means its first.
check_method <- function(method) {
  is_list <- is.character(method) && length(method) > 1L && all(method %in% interval_methods)
  check_choice(if (is_list) method[1L] else method, interval_methods, "method")
}

check_interval_method <- function(fit, method) {
  if (method != "bootstrap") {
    check_information(fit, paste0("`method = \"", method, "\"`"), "Use `method = \"bootstrap\"`.")
  }
  if (method == "calibrated") check_calibration(fit)
  method
}

warn_not_robust <- function(fit, what) {
  if (isTRUE(fit[["robust"]])) {
    warn(what, " come from the likelihood, and take no account of `robust` or `cluster`. Wald's do.")
  }
}

# A regression's errors and tests can all be far too sure: see R/reg-cautions-alignment.R.
warn_lined_up <- function(fit) {
  for (note in fit[["caution_notes"]][fit[["cautions"]] == "lined_up"]) {
    warn(note, class = "oddgompertz_diagnosis")
  }
}

# Whether the estimate is only where the search stopped. If so, warns that it has no intervals.
lacks_optimum <- function(fit) {
  if (fit_kind(fit) != "spike") return(FALSE)
  warn(
    "The intervals are NA: this likelihood is unbounded and has no optimum, so the estimate means nothing. ",
    unbounded_remedy(fit),
    class = "oddgompertz_diagnosis"
  )
  TRUE
}

check_side <- function(side) check_choice(side, c("both", "lower", "upper"), "side")

# The level of the two-sided interval that ends at the bound that is asked for.
two_sided_level <- function(level, side) {
  level <- check_level(level)
  if (side == "both") return(level)
  if (level <= 0.5) refuse(level, "level", "above 0.5 for a one-sided bound")
  2 * level - 1
}

# Rows of two `ends`, with the end that was not asked for moved to that of its row of `ranges`.
keep_side <- function(ends, side, ranges) {
  unwanted <- switch(side, lower = 2L, upper = 1L, integer())
  ends[, unwanted] <- ranges[, unwanted]
  ends
}

# Rows of two `ends` for the parameters `parm`, kept to the fit's ranges and bounds. A threshold also comes no
# later than the first failure among the cases that have it.
within_possible <- function(ends, fit, parm) {
  ranges <- fit_ranges(fit)[, parm, drop = FALSE]
  for (name in intersect(family_traits(fit$family)$thresholds, parm)) {
    cases <- fit_cases(fit)
    failures <- cases$right[case_column(cases, "weights") > 0 & is_at_origin(fit, name)]
    ranges[2L, parm == name] <- pmin(ranges[2L, parm == name], max(min(failures, Inf), fit$estimate[[name]]))
  }
  replace(ends, TRUE, pmin(pmax(ends, ranges[1L, ]), ranges[2L, ]))
}

# Whether each row has the value of the parameter `name` that the fit reports, with no covariate acting on it.
is_at_origin <- function(fit, name) {
  acting <- Filter(function(predictor) predictor$name == name, fit[["predictors"]][-1L])
  if (length(acting) == 0L) return(TRUE)
  predictor <- fill_predictors(acting, fit$frame)[[1L]]
  rowSums(cbind(predictor$x, predictor$offset) != 0) == 0
}

# The probabilities below the two ends of an interval.
tail_levels <- function(level) c(1 - level, 1 + level) / 2

# The normal quantile that a two-sided interval reaches.
two_sided_z <- function(level) stats::qnorm((1 - level) / 2, lower.tail = FALSE)

# Lower ends and then upper ends, as a matrix with the headings of stats::confint().
label_intervals <- function(ends, parm, level, side = "both") {
  levels <- keep_side(rbind(tail_levels(level)), side, cbind(0, 1))
  labels <- paste(format(100 * levels, trim = TRUE, scientific = FALSE, digits = 3L), "%")
  matrix(ends, ncol = 2L, dimnames = list(parm, labels))
}

parameter_positions <- function(fit, parm) as.double(match(parm, names(fit_parameters(fit))))

# The `count` points on the whole line below which `is_below(x)` is TRUE, to about 1e-12; infinite if it never
# changes. Halving the inverse hyperbolic sine reaches every double in a few steps.
bisect <- function(is_below, count) {
  reach <- asinh(.Machine$double.xmax / 4)
  x <- numeric(count)
  for (step in reach / 2^(1:50)) x <- x + ifelse(is_below(sinh(x)), step, -step)
  ifelse(abs(x) > reach - 1, x * Inf, sinh(x))
}

# What to try when the likelihood is unbounded. Spacings need complete data with no covariates.
unbounded_remedy <- function(fit) {
  complete <- is.null(fit[["censdata"]]) && is.null(fit[["predictors"]])
  # The spacing up to a value on an end of the support is that value's density.
  spacings <- complete && !any(fit[["spike"]] %in% fit$family$support)
  paste0(
    "Try a smaller family, `fix.arg`, or ",
    if (spacings) "`method = \"mps\"`" else "giving rounded values as intervals", ", which no spike can fool."
  )
}

# All the family's parameters at a row of `fit$optima`.
optimum_parameters <- function(fit, row) {
  free <- vapply(.subset(fit$optima, seq_along(fit$estimate)), `[[`, 0, row)
  replace(fit_parameters(fit), names(fit$estimate), free)
}
