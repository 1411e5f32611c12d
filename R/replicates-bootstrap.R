#' Bootstrap a fit
#'
#' Fits the same model to many new samples, drawn from the fitted distribution or from the data, and gives
#' the bias, standard error and percentile interval of each estimate. `confint()` on the result gives
#' intervals for any function of the parameters.
#'
#' Every replicate uses the fit's estimator, `fix.arg`, `lower`, `upper` and `optimum`. [replicates] explains
#' threads, clusters, progress, seeds and interrupts.
#'
#' @section How samples are drawn:
#' A sample has as many cases as the data. `weights` count cases; fractions are rounded so as to keep the sum.
#'
#' `"resample"` draws cases with replacement, each with its own censoring and entry time. It does not assume
#' that the family is right. It does make ties, which reward a spike in the density.
#'
#' `"parametric"` draws a lifetime for each case and observes it as that case was observed:
#'
#' * Late entry: the lifetime is drawn given that the case lived to its entry time.
#' * A cutoff: it is drawn given that the case had failed by then.
#' * Right censoring: a censored case keeps its censoring time. Any other gets a later one, from the
#'   Kaplan-Meier estimate of the censoring times (Davison and Hinkley 1997, section 3.5). So a common end of
#'   test holds for all.
#' * Left censoring: the same, from below.
#' * Intervals that do not overlap: they are inspections that all cases shared.
#' * Intervals that overlap: a case's inspections go on at the spacing of its own interval. This is a guess at
#'   the schedule; `"resample"` needs none.
#' * Only left and right censoring: each case was inspected once, and keeps its time.
#' * A lifetime that is infinite, as with a cure fraction, is censored. Where the case has no censoring time,
#'   that is at the last time in the data or in the new sample.
#'
#' With the `removed` of [lifetimes()], `"parametric"` runs each test again by its plan: it has the same
#' number of failures, and withdraws the same numbers at them (Balakrishnan and Sandhu 1995). Without
#' `removed`, such a test is taken to have stopped at a set time. `"resample"` cannot follow a plan, and is
#' refused.
#'
#' With known causes, each failure is given a cause by the causes' hazards at its time, and causes are masked
#' at random as often as in the data. With a [background], the default is `"resample"`, and `"parametric"` is
#' refused.
#'
#' A parametric sample costs as much as its failures and rows, however many running units a row counts.
#'
#' A [life_table()] of exposures keeps them, and draws Poisson deaths: about the fitted numbers, or for
#' `"resample"` about those seen. A regression keeps its covariates, and each row draws from its own
#' distribution. Components of one family are put in the order of their medians in every replicate, so that
#' their labels do not switch.
#'
#' For a regression with `cluster`, `id` or `robust = TRUE`, the default is `"resample"`, and it draws what
#' the sandwich takes to be independent: whole clusters, or else units, or else rows. `"parametric"` knows
#' nothing of clusters, and warns of that. With robust errors, `weights` are sampling weights: a row is drawn
#' as one case and keeps its weight, so multiplying them all by one number changes no interval.
#'
#' With `id`, `"parametric"` draws one lifetime along each unit's history. After the time at which a unit
#' really failed, it takes the steps of the unit that lived longest among those that had its last covariates
#' from the same time; if there is none, its last covariates stay. With a [frailty][shared-frailty],
#' `"parametric"` draws one for each group, and `"resample"` draws whole groups.
#'
#' @section Local or global search:
#' By default a replicate climbs from the estimate, and is diagnosed where the climb ends. That measures how
#' the optimum that you reported moves with the data, which is what its interval should say, and it is tens
#' of times quicker. It will not see a higher optimum elsewhere, so `"interior"` means a local optimum here.
#' `search = "global"` repeats the whole search of [fitdist()] on each sample. Use it to learn how often a
#' different optimum, a limit or a spike would have won.
#'
#' @section Failures and limits:
#' A replicate that cannot be fitted (it may have no observed failure, say) is a row of `NA`. It is counted,
#' and there is a warning with the reason. All other replicates enter the summaries, whatever their diagnosis:
#' leaving out those that run to a limit would make intervals too short. But such a replicate has no finite
#' estimate, and can dominate the bias and the standard error. The median and the intervals are safe from a
#' few of them. If the fit itself is not `"interior"`, percentile intervals for the parameters concerned are
#' unreliable; those for quantiles or survival fare better.
#'
#' @param fit A fit from [fitdist()] or [oddreg()].
#' @param replicates The number of samples.
#' @param type `"parametric"` or `"resample"`: see below.
#' @param level The level of the intervals.
#' @param search `"local"` climbs from the estimate, and `"global"` searches afresh: see below.
#' @return `bootstrap_fit()`: a list of class `oddbootstrap`.
#' \describe{
#'   \item{`estimates`}{A matrix with a row for each replicate and a column for each estimated parameter.
#'     `parameters` is the same with the fixed ones too.}
#'   \item{`estimate`, `bias`, `corrected`}{The fit's estimate; the replicates' mean less the estimate; and
#'     the estimate less the bias, which is `NA` where it leaves the parameter's range.}
#'   \item{`sd`, `median`, `intervals`}{The replicates' standard deviation, median and percentile intervals.}
#'   \item{`diagnosis`, `optimum`, `reason`, `loglik`}{For each replicate: its diagnosis or `"failed"`;
#'     whether its estimate is an optimum; why it failed, or `NA`; and its log-likelihood.}
#'   \item{`replicates`, `requested`}{How many finished, and how many were asked for.}
#' }
#' `summary()` gives a data frame with a row for each parameter, and `confint()` a matrix of lower and upper
#' ends. `plot()` draws each parameter's histogram and each pair's scatter, and returns `estimates` invisibly.
#' @references Balakrishnan, N. and Sandhu, R. A. (1995). A simple simulational algorithm for generating
#'   progressive Type-II censored samples. *The American Statistician*, 49, 229-230.
#'
#'   Davison, A. C. and Hinkley, D. V. (1997). *Bootstrap Methods and their Application*.
#'   Cambridge University Press.
#' @seealso [simulation_study()]
#' @examples
#' fit <- fitdist(carbon_fibres, "wgo")
#' set.seed(1)
#' boot <- bootstrap_fit(fit, 500)
#' boot
#' plot(boot)
#'
#' # The stress that 90% of fibres withstand, and the median
#' confint(boot, fun = function(p) qwgo(c(b10 = 0.1, median = 0.5), p[["lambda"]], p[["sigma"]]))
#'
#' # Censored data
#' bootstrap_fit(fitdist(voltage, "weibull"), 500, type = "resample")
#' @order 1
#' @export
bootstrap_fit <- function(fit, replicates = 1000, type = c("parametric", "resample"), level = 0.95,
                          search = c("local", "global")) {
  if (missing(fit)) abort("`fit` is missing: give a fit from fitdist() or oddreg().")
  fit <- fit_of(fit)
  # A robust fit does not assume that its family is right, or that its rows are independent.
  if (missing(type) && any(!is.null(fit$id), isTRUE(fit[["robust"]]), has_background(fit))) type <- "resample"
  type <- check_choice(type, c("parametric", "resample"))
  if (type == "parametric") warn_independent_draws(fit, "`type = \"resample\"` draws whole clusters.")
  level <- check_level(level)
  search <- check_choice(search, c("local", "global"))
  warn_eventless(fit)
  warn_reached_ends(fit)
  runs <- replicate_fit(fit, replicates, type, search)
  warn_failures(runs$reason)
  estimates <- runs$parameters[, names(fit$estimate), drop = FALSE]
  bias <- apply(estimates, 2L, mean_of_known) - fit$estimate
  structure(
    list(
      estimates = estimates, parameters = runs$parameters, estimate = fit$estimate, bias = bias,
      corrected = within_range(fit$estimate - bias, fit), sd = apply(estimates, 2L, sd_of_known),
      median = apply(estimates, 2L, stats::median, na.rm = TRUE),
      intervals = parameter_percentiles(estimates, level, fit),
      diagnosis = runs$diagnosis, optimum = runs$optimum, reason = runs$reason, loglik = runs$loglik,
      replicates = nrow(estimates), requested = as.integer(replicates), type = type, level = level,
      search = search, fit = fit, format = current_format
    ),
    class = "oddbootstrap"
  )
}

warn_eventless <- function(fit) {
  if (!any(c("no_events", "separation") %in% fit[["cautions"]])) return(invisible())
  warn(
    "A coefficient of this fit runs to infinity, and it does so in the replicates too: a group with no ",
    "event has none in any of them. So the bootstrap is far too sure of such a group. ",
    "`method = \"profile\"` of confint() and predict() bounds it.", class = "oddgompertz_diagnosis"
  )
}

warn_reached_ends <- function(fit) {
  if (length(reached_ends(fit)) == 0L) return(invisible())
  warn(
    "The replicates of ", enumerate(reached_ends(fit)), " lie inside the estimated support, and the true ",
    "end lies outside it. So their percentiles miss it: confint() of the fit gives its interval.",
    class = "oddgompertz_diagnosis"
  )
}

# NA in place of a value that the fit could not have given.
within_range <- function(values, fit) {
  ranges <- fit_ranges(fit)[, names(values), drop = FALSE]
  replace(values, which(values < ranges[1L, ] | values > ranges[2L, ]), NA)
}

# The percentile intervals of a fit's parameters. Replicates of an estimate at an end of its range can all
# stay there, as a cure fraction of 0 does. That says nothing of how far from the end the parameter may be.
parameter_percentiles <- function(estimates, level, fit) {
  parm <- colnames(estimates)
  ends <- percentiles(estimates, level)
  at_end <- ends == t(fit_ranges(fit)[, parm, drop = FALSE]) & ends == fit$estimate[parm]
  stuck <- which(ends[, 1L] == ends[, 2L] & rowSums(at_end) > 0L)
  if (length(stuck) > 0L) {
    ends[stuck, ][!at_end[stuck, ]] <- NA
    warn(
      "The replicates of ", enumerate(parm[stuck]), " stay at the end of its range, so the other end of its ",
      "interval is NA.", if (has_information(fit)) " confint(fit, method = \"profile\") finds it.",
      class = "oddgompertz_stuck"
    )
  }
  within_possible(ends, fit, parm)
}

#' @rdname bootstrap_fit
#' @param object,x A result of `bootstrap_fit()`.
#' @param parm Names or positions of parameters, or of the values of `fun`. All by default.
#' @param fun A function of the named vector of all the family's parameters, fixed ones too, that returns one
#'   or more numbers. Each gets an interval.
#' @param digits The number of significant digits.
#' @param ... Not used.
#' @param side `"lower"` or `"upper"` gives a one-sided bound at `level`.
#' @importFrom stats confint
#' @export
confint.oddbootstrap <- function(object, parm, level = object$level, fun = NULL, ...,
                                 side = c("both", "lower", "upper")) {
  warn_unused(...)
  object <- check_format(object, "object")
  side <- check_side(side)
  level <- two_sided_level(level, side)
  fit <- fit_of(object$fit)
  values <- object$estimates
  if (!is.null(fun)) {
    values <- values_at_draws(fitted_replicates(object), fit_parameters(fit), fun, "replicate")
  }
  if (!missing(parm)) values <- values[, check_columns(parm, colnames(values)), drop = FALSE]
  parm <- colnames(values)
  ends <- if (is.null(fun)) parameter_percentiles(values, level, fit) else percentiles(values, level)
  ends <- keep_side(ends, side, cbind(-Inf, Inf))
  label_intervals(if (is.null(fun)) within_possible(ends, fit, parm) else ends, parm, level, side)
}

# All the parameters of each replicate that was fitted.
fitted_replicates <- function(boot) boot$parameters[boot$diagnosis != "failed", , drop = FALSE]

#' @rdname bootstrap_fit
#' @export
summary.oddbootstrap <- function(object, ...) {
  warn_unused(...)
  object <- check_format(object, "object")
  data.frame(
    object[c("estimate", "bias", "corrected", "sd", "median")],
    lower = object$intervals[, 1L], upper = object$intervals[, 2L], row.names = names(object$estimate)
  )
}

#' @rdname bootstrap_fit
#' @export
print.oddbootstrap <- function(x, digits = 4L, ...) {
  warn_unused(..., harmless = print_arguments)
  x <- check_format(x, "x")
  digits <- check_digits(digits)
  fit <- fit_of(x$fit)
  count <- paste0(
    format_count(x$replicates), if (x$replicates < x$requested) paste(" of", format_count(x$requested))
  )
  say(
    if (x$type == "parametric") "Parametric" else "Resampling", " bootstrap of ", fit$family$name,
    " (", fit$estimator, "): ", count, if (identical(count, "1")) " replicate, " else " replicates, ",
    x$search, " search"
  )
  cat("\n")
  table <- as.matrix(summary(x))
  colnames(table)[6:7] <- colnames(x$intervals)
  print_numbers(table, digits)
  counts <- table(x$diagnosis)
  counts <- counts[counts > 0L]
  cat("\nReplicates: ", paste(format_count(counts), names(counts), collapse = ", "), "\n", sep = "")
  adrift <- sum(!x$optimum & x$diagnosis != "failed")
  if (adrift > 0L) {
    say(
      "No optimum in ", format_count(adrift), " of them. Those can dominate the bias and sd: ",
      "prefer the median and the interval."
    )
  }
  if (anyNA(x$corrected[!is.na(x$bias)])) say("A corrected estimate is NA where it is out of range.")
  if (!all(is.na(x$reason))) say(failure_message(x$reason))
  invisible(x)
}
