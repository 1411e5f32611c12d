#' The table of fits that a paper prints
#'
#' Estimates with their standard errors, information criteria and distances, a row for each family, as a plain
#' data frame that [knitr::kable()] or `xtable::xtable()` takes as it is. It holds no markup, so those
#' functions escape your labels for LaTeX or HTML.
#'
#' @param x A result of [compare_fits()] or [compare_regressions()], or some of its rows; or a fit, or a list
#'   of fits to the same data, whose names label the rows.
#' @param digits The number of significant digits of the estimates and their errors.
#' @return A data frame in the order of `x`.
#'
#'   * `Family`, and `Estimates`: text such as `"shape = 2.53 (0.618), scale = 9.57 (1.26)"`. A parameter that
#'     has no standard error has no brackets. Where a fit runs to a limit, a parameter that runs off is shown
#'     as `"alpha -> Inf"`, and one that has settled keeps its value and error. Any other has no value worth
#'     quoting, and is shown as `"scale not estimated"`, as are those that a flat likelihood leaves open.
#'   * For regressions, `Scale` comes between them. It says what the coefficients are, such as a log time
#'   ratio
#'     or a log hazard ratio, whose signs are opposite. Those in brackets, such as `shape(rx)`, are added to a
#'     parameter or its link.
#'   * `logLik`, `AIC`, `AICc`, `BIC` and `HQIC`, to two decimals.
#'   * `W*` and `A*`, the statistics of Chen and Balakrishnan, and `KS`, to four decimals: see
#'     [goodness_of_fit()]. `KS p` is the bootstrap's p-value, if the comparison had `replicates`.
#'   * `Note`: any [diagnosis] but `"interior"`, and any [cautions]. A `"boundary"` says whether it is the end
#'     of a range or a limit.
#'
#'   A column that is empty for every family is left out, as `W*` and `A*` are with censoring.
#' @examples
#' model_table(compare_fits(carbon_fibres, c("weibull", "go", "wgo")))
#'
#' # One fit is at the end of a range, and one runs to a limit
#' model_table(compare_fits(carbon_fibres, c("gomak", "burr")))[c("Family", "Estimates", "Note")]
#' @export
model_table <- function(x, digits = 3L) {
  if (missing(x)) abort("`x` is missing: give a result of compare_fits().")
  digits <- check_digits(digits)
  x <- as_comparison(x)
  for (fit in utils::head(Filter(Negate(is.null), x$fit), 1L)) warn_split_rows(fit, "the criteria take")
  labels <- if (inherits(x, "oddregressions")) names(x$fit) else x$family
  rounded <- function(columns, decimals) lapply(unclass(x)[intersect(columns, names(x))], round, decimals)
  criteria <- c(logLik = "loglik", AIC = "aic", AICc = "aicc", BIC = "bic", HQIC = "hqic")
  distances <- c(`W*` = "cvm_star", `A*` = "ad_star", KS = "ks", `KS p` = "ks_p")
  numbers <- c(rounded(criteria, 2L), rounded(distances, 4L))
  names(numbers) <- names(c(criteria, distances))[match(names(numbers), c(criteria, distances))]
  scales <- unname(vapply(x$fit, coefficient_scales, ""))
  notes <- unlist(Map(table_note, x$fit, x$diagnosis, x$reason), use.names = FALSE)
  as_frame(c(
    list(Family = labels), if (any(nzchar(scales))) list(Scale = scales),
    list(Estimates = unname(vapply(x$fit, format_estimates, "", digits))),
    numbers[!vapply(numbers, function(column) all(is.na(column)), NA)],
    if (any(nzchar(notes))) list(Note = notes)
  ))
}

# A comparison as it is, or fits as the rows of one.
as_comparison <- function(x) {
  classes <- c("oddfit", "oddreg")
  if (inherits(x, classes)) x <- list(x)
  if (is.list(x) && !is.data.frame(x) && length(x) > 0L && all(vapply(x, inherits, NA, classes))) {
    fits <- lapply(x, check_format, "x")
    labels <- vapply(fits, function(fit) paste(c(fit$distname, fit[["model"]]), collapse = " "), "")
    labels[nzchar(names(x))] <- names(x)[nzchar(names(x))]
    results <- lapply(fits, function(fit) list(fit = fit, values = table_values(fit)))
    table <- ranked_table(stats::setNames(results, seq_along(fits)), 0L)
    x <- table[order(as.integer(table$family)), ]
    x$family <- unname(labels)
  }
  intact <- if (is.data.frame(x)) intact_comparison(x, "x")
  if (is.null(intact)) refuse(x, "x", "a whole result of compare_fits(), a fit, or a list of fits")
  intact
}

# A regression has criteria, but no one cdf to measure distances from.
table_values <- function(fit) {
  if (fit_kind(fit) == "spike") return(NULL)
  if (inherits(fit, "oddfit")) return(fit_goodness(fit, fit_cases(fit)))
  information_criteria(fit$loglik, count_parameters(fit), fit$n)[seq_along(goodness_names(0L))]
}

# What the coefficients of a regression are, and for its effect what a positive one means; "" if it has none.
coefficient_scales <- function(fit) {
  predictors <- Filter(function(predictor) any(predictor$kept), fit[["predictors"]])
  on_scale <- function(predictor) linked_name(predictor$name, predictor$link)
  sides <- vapply(on_predictors(predictors), on_scale, "")
  paste(collapse = "; ", c(
    if (length(effect_predictors(predictors)) > 0L) {
      paste0(
        "log ", ratio_titles[[fit$model]], " (positive: ",
        if (acts_on_time(fit$model)) "longer" else "shorter",
        " life)"
      )
    },
    if (length(sides) > 0L) paste("added to", toString(sides))
  ))
}

format_estimates <- function(fit, digits) {
  if (is.null(fit) || fit_kind(fit) == "spike") return("")
  significant <- function(values) format_each(signif(values, digits), digits)
  errors <- ifelse(is.na(fit$sd), "", paste0(" (", significant(fit$sd), ")"))
  held <- vapply(fit$fix.arg, as.double, 0)
  shown <- stats::setNames(paste0("= ", significant(fit$estimate), errors), names(fit$estimate))
  shown[lacks_estimate(fit)] <- "not estimated"
  limits <- if (fit$chosen == 1L) limits_approached(fit)
  shown[names(limits)] <- paste("->", limits)
  toString(c(
    paste(names(shown), shown), paste0(names(held), " = ", significant(held), " (held)", recycle0 = TRUE)
  ))
}

# Whether the value of each free parameter is only where the search stopped, on a ridge or short of a limit.
lacks_estimate <- function(fit) {
  trends <- if (fit$chosen == 1L) fit$trends else character()
  trends <- trends[names(fit$estimate)]
  is_adrift <- fit_kind(fit) == "limit" && !is_at_corner(fit)
  trends %in% "undetermined" | (is_adrift & is.na(trends) & is.na(fit$sd))
}

table_note <- function(fit, diagnosis, reason) {
  unranked <- !is.null(fit) && !is.na(reason)
  codes <- c(
    setdiff(if (is.null(fit)) diagnosis else diagnosis_words(fit), "interior"), fit[["cautions"]],
    if (unranked) "not ranked",
    paste("no", fit[["lacks_on"]], "to vary", recycle0 = TRUE)
  )
  toString(gsub("_", " ", codes, fixed = TRUE))
}
