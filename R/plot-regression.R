#' Plot a regression against its data
#'
#' Splits the rows into groups, and draws the fitted curve of each group against the group's own Kaplan-Meier
#' estimate, or Turnbull's under interval censoring. A comparison of regressions is drawn by its [best_fit()].
#' If `xlim` reaches beyond the follow-up, the curves and bands are instead those of its average, which allow
#' for the hazard to change course there: see [predict.oddcomparison()].
#'
#' | `which` | what is drawn | a good fit |
#' |---|---|---|
#' | `"survival"`, `"cdf"` | each group's curve and band, and its steps | the curves follow the steps |
#' | `"hazard"` | each group's hazard, and its failures over time at risk | the curves follow the points |
#' | `"probability"` | the cdfs on probability paper: see [plot.oddfit()] | the curves follow the points |
#' | `"life_stress"` | B10, median and B90 life against a stress | a tenth of the units fail below B10 |
#' | `"residuals"` | the cumulative hazard of the Cox-Snell residuals | the points follow the diagonal |
#' | `"deviance"` | deviance residuals against the linear predictor | no trend, and few beyond 3 |
#' | `"incidence"` | each cause's cumulative incidence, and Aalen-Johansen's | the curves follow the steps |
#' | `"candidates"` | every ranked model of a comparison, and numbers at risk | the curves follow the steps |
#' | `"smooth_hazard"` | their hazards, and a kernel estimate from the data | they rise and fall with it |
#' | `"log_cumhaz"` | log cumulative hazards against log time | parallel, if hazards are proportional |
#'
#' The last three are those of an appraisal: see [compare_regressions()]. With known causes, `"probability"`
#' has each cause as if it alone acted. With a table of population rates, every curve is from all causes.
#'
#' A group's curve is the mean of its rows' survival curves, as [standardise()] gives it, with that function's
#' band. So it allows for the other covariates as they are in the group, and is no comparison of like
#' with like. A group of more than 5,000 rows is represented by 5,000, spread evenly over its
#' risks, and for an average by 50.
#'
#' With late entry, start-stop rows or a life table, the rows at risk change with time. If they differ within
#' a group, its hazard is the mean over those at risk, which is what the data's curve estimates. It has no
#' band. Under cumulative exposure the whole test is one group, unless `by` is given.
#'
#' More than 4 bands would hide each other, so then only the first and the last group have one drawn, or only
#' the rows of `newdata`. Probability paper says which. Its key has the family's shape parameters, the
#' coefficients, and each group's failures (F) and suspensions (S). With `id`, a unit counts once, in the
#' group of its last row.
#'
#' @section Accelerated tests:
#' `newdata` adds a black line and its band for each of its rows, such as a use level that was never tested,
#' to `"probability"`, `"survival"`, `"cdf"` and `"hazard"`. They are those of [predict.oddreg()], and the
#' axes widen to show them from the B1 life to the B90. Beyond the tested levels, the band takes the formula's
#' relation of life to stress for granted. With `newdata` or `overlay`, every curve is from all causes.
#'
#' `"life_stress"` has life on a log axis, against the stress `by` in its own unit, whatever the formula does
#' to it. Add `log = "xy"` to see a power law as straight lines. The B10 life has the band. The curves go on
#' to each use level in `newdata`, where the key gives the B10 life and its interval. Units that share a time
#' share a symbol, and a failure within an interval is drawn at its end.
#'
#' Other covariates are held at their values in `newdata`, or else at their median or commonest value, as the
#' line under the title says. Units at other values are pale, since the curves are not theirs. In a
#' step-stress test no unit has a life at one stress, so only the curves are drawn, which are for constant
#' stress. A comparison's plot is that of its best fit.
#'
#' @inheritParams plot.oddfit
#' @param x A result of [oddreg()] or [compare_regressions()].
#' @param by The names of covariates whose values make the groups, or a vector with a value for each row that
#'   was fitted. Numbers with more than 8 values are cut into thirds. By default, the first covariate that has
#'   2 to 8 values; otherwise the only covariate, or thirds of the fitted risk. There can be at most 8 groups.
#'   For `"life_stress"`, the name of the stress: by default the first numeric covariate.
#' @param newdata A data frame of covariates, with up to 8 rows to draw predictions for. The default panel is
#'   then probability paper.
#' @param level The level of the bands; `NULL` for none.
#' @param average `FALSE` draws a comparison by its best fit beyond the follow-up too, and not by its average.
#' @param breaks The bins of the observed hazards: about how many, or their ends.
#' @param ... Graphical parameters, such as `main`, `xlim`, `col` or `log = "y"`.
#' @return Invisibly, a list with an element for each of `which`. That of a panel of curves is a list of the
#'   data frames `fitted` and `empirical`, each with a column `group`. That of residuals is a data frame of
#'   the points. `"candidates"` adds the numbers `at_risk`. For `"life_stress"`, `fitted` has the share failed
#'   `p`, the stress `x`, the life `y` and the band's `lower` and `upper`; and `empirical` has each unit's
#'   `x`, `y`, `status` and `count`, and whether it was `at_held` values of the other covariates.
#' @seealso [autoplot.oddfit()] for the same panels in ggplot2.
#' @examples
#' if (requireNamespace("survival", quietly = TRUE)) {
#'   fit <- oddreg(lifetimes(time, status == 2) ~ factor(sex) + age, survival::lung, "weibull")
#'   plot(fit)
#'   plot(fit, "survival", by = "age")
#' }
#'
#' # A test at four voltages, stopped at 4000 hours, of a part that is used at 50 volts
#' set.seed(1)
#' volts <- rep(c(100, 130, 160, 200), each = 40)
#' life <- rweibull(160, 2, 3000 * (volts / 100)^-4)
#' test <- data.frame(volts, hours = pmin(life, 4000), failed = life < 4000)
#' fit <- oddreg(lifetimes(hours, failed) ~ log(volts), test, "weibull")
#' plot(fit, "probability", newdata = data.frame(volts = 50))
#' plot(fit, "life_stress", by = "volts", newdata = data.frame(volts = 50))
#' @export
plot.oddreg <- function(x, which = c("survival", "probability", "residuals", "deviance"), by = NULL,
                        level = 0.95, breaks = NULL, ..., paper = NULL, newdata = NULL, overlay = NULL) {
  asked <- list(by = by, level = level, breaks = breaks, paper = paper, newdata = newdata, overlay = overlay)
  panels <- regression_panels(x, if (!missing(which)) which, which, asked, list(...))
  draw_panels(panels)
  invisible(panel_values(panels))
}

#' @rdname plot.oddreg
#' @export
plot.oddregressions <- function(x, ..., average = TRUE) {
  plot(regression_to_plot(x, list(...)[["xlim"]], average), ...)
}

# The best of the regressions `x`. If the `average` is wanted and `xlim` passes the follow-up, its attribute
# `average` has their members. Its attribute `candidates` has them all.
regression_to_plot <- function(x, xlim, average) {
  average <- check_flag(average)
  fit <- best_fit(x)
  is_beyond <- is_numbers(xlim) && any(as.double(xlim) > follow_up_end(fit_cases(fit)), na.rm = TRUE)
  structure(fit, average = if (average && is_beyond) average_members(x, "x"), candidates = all_candidates(x))
}

# `which` is NULL for the `usual` panels, or as many others if the data call for them. `asked` is a list of
# the other arguments of plot().
regression_panels <- function(fit, which, usual, asked, user) {
  compared <- attributes(fit)[c("average", "candidates")]
  fit <- check_regression(fit, "x")
  if (!is.null(asked$level)) asked$level <- check_level(asked$level)
  check_drawable_fit(fit)
  if (fit_kind(fit) == "spike") asked$level <- NULL
  if (!is.null(asked$newdata)) asked$newdata <- check_drawn_rows(asked$newdata, fit)
  if (!is.null(asked$overlay)) asked$overlay <- check_overlay(asked$overlay, fit)
  sample <- new_sample(fit_cases(fit), fit$family$support[1L])
  which <- check_regression_panels(if (is.null(which)) usual_panels(usual, sample, asked) else which, asked)
  spanning <- spanning_sample(c(list(sample), lapply(asked$overlay, whole_sample)))
  asked$paper <- choose_paper(asked$paper, fit$family, spanning)
  user <- check_style(user)
  in_time <- setdiff(which, "life_stress")
  panels <- if (length(in_time) > 0L) group_panels(fit, in_time, sample, compared, asked, user) else list()
  if ("life_stress" %in% which) {
    # Beside other panels, the user's axes are theirs.
    if (length(in_time) > 0L) user <- without_axes(user)
    panels$life_stress <- life_stress_panel(fit, asked$by, asked$newdata, asked$level, user)
  }
  panels[which]
}

# The panels for which the rows are split into groups. `compared` has any `average` and `candidates` of a
# comparison.
group_panels <- function(fit, which, sample, compared, asked, user) {
  check_cumulative_panels(which, c(list(fit), compared$candidates$fits))
  cases <- sample$cases
  d <- fitted_distributions(fit)
  risk <- evaluate(d, "H", rep(stats::median(stand_in_values(cases)), length(cases$left)))
  rising <- rows_by_risk(fit, risk)
  groups <- split(rising, row_groups(fit, asked$by, risk)[rising], drop = TRUE)
  panels <- lapply(stats::setNames(nm = which), function(name) {
    # Added curves are from all causes, so the groups' must be too.
    if (has_added_curves(asked)) return(NULL)
    shown <- compared$candidates
    if (is.null(shown) || name == "log_cumhaz") shown <- one_candidate(fit)
    panel <- appraisal_panel(name, shown, groups, user)
    if (is.null(panel)) cause_panel(name, fit, groups, asked$level, asked$paper, user) else panel
  })
  others <- lengths(panels) == 0L
  if (!any(others)) return(panels)
  scene <- regression_scene(fit, d, groups, sample, compared$average, asked, user)
  panels[others] <- lapply(which[others], function(name) {
    panel <- switch(name,
      probability = probability_panel(scene, asked$paper),
      residuals = if (!is_person_time(cases)) coxsnell_panel(d, cases, scene$user) else refuse_coxsnell(),
      deviance = deviance_panel(fit, case_residuals(d, cases, "deviance"), scene$user),
      curve_panel(scene, name)
    )
    model <- drawn_model(name, fit, compared$average, scene$series[seq_along(groups)])
    # Probability paper names the fit in its key.
    notes <- c(if (name != "probability" || !is.null(compared$average)) model, panel$note)
    replace(panel, "note", list(if (length(notes) > 0L) toString(notes)))
  })
  panels
}

# The panels of an appraisal draw each row as if it had always had its covariates.
check_cumulative_panels <- function(which, fits) {
  asked <- intersect(which, names(appraisal_titles))
  if (length(asked) > 0L && any(vapply(fits, is_cumulative, NA))) {
    abort(
      "`which` has \"", asked[1L], "\", which is for covariates that do not change. Under cumulative ",
      "exposure, \"survival\", \"hazard\" and \"probability\" follow the units' histories."
    )
  }
}

# The scene of the `groups`, then of any overlay, and then of any new rows.
regression_scene <- function(fit, d, groups, sample, average, asked, user) {
  cases <- sample$cases
  series <- unname(Map(names(groups), groups, f = function(label, rows) {
    caption <- paste0(label, ": ", count_initials(unit_counts(cases, rows)))
    c(group_series(label, fit, d, rows, asked$level, average), list(caption = caption))
  }))
  overlaid <- if (!is.null(asked$overlay)) overlay_series(asked$overlay, asked$level, FALSE, names(groups))
  members <- if (is.null(average)) list(fits = list(fit)) else average
  predicted <- if (!is.null(asked$newdata)) newdata_series(members, asked$newdata, asked$level, sample$window)
  breaks <- asked$breaks
  if (is.null(breaks) && is.null(sample$bands)) breaks <- group_bins(cases, length(groups), sample)
  sample <- spanning_sample(c(list(sample), lapply(overlaid, `[[`, "sample")))
  scene <- new_scene(c(series, overlaid, predicted), sample, breaks, user, key = "group")
  facts <- if (is.null(average)) fit_facts(fit, initials = TRUE) else count_words(fit, initials = TRUE)
  c(scene, list(facts = facts, level = asked$level, fits = c(list(fit), asked$overlay)))
}

# The `usual` panels, or as many others if the data or the arguments that were `asked` call for them.
usual_panels <- function(usual, sample, asked) {
  if (!is.null(asked$paper) || has_added_curves(asked)) return("probability")
  if (!is.null(sample$bands)) return(utils::head(c("hazard", "deviance"), length(usual)))
  has_causes <- !is.null(sample$cases$cause) && !is.null(sample$steps) && sample$window[2L] == Inf
  if (has_causes) c("incidence", "probability", "survival", "residuals")[seq_along(usual)] else usual
}

check_regression_panels <- function(which, asked) {
  # "l" has always been short for "log_cumhaz".
  first <- c("survival", "cdf", "hazard", "probability", "residuals", "deviance", "log_cumhaz")
  which <- whole_names(which, first, c("incidence", setdiff(names(appraisal_titles), first), "life_stress"))
  if (!is.null(asked$overlay)) check_added_panels(which, "overlay")
  if (!is.null(asked$newdata)) check_added_panels(which, "newdata", c(overlaid_panels, "life_stress"))
  which
}

# The model that a panel shows. Residuals, and curves over changing rows, which have no `ask`, are the fit's.
drawn_model <- function(name, fit, average, series) {
  own <- paste(fit$distname, toupper(fit$model))
  is_asked <- !vapply(series, function(series) is.null(series$ask), NA)
  if (is.null(average) || name %in% c("residuals", "deviance") || !any(is_asked)) return(own)
  paste(c("the average", if (!all(is_asked)) c("or, with no band,", own)), collapse = " ")
}

refuse_coxsnell <- function() {
  abort("`which` has \"residuals\", but a table of exposures has no lifetimes. Use \"deviance\".")
}

# Each group has only its share of the failures to fill the bins. NULL leaves long-tailed data their log axis.
group_bins <- function(cases, groups, sample) {
  if (!is_long_tailed(sample)) round(min(max(1.5 * (count_failures(cases) / groups)^(1 / 3), 3), 30))
}

# The series of a group, by the members of any `average`. Its `rows` are in order of risk.
group_series <- function(label, fit, d, rows, level, average = NULL) {
  sample <- group_sample(fit, rows)
  d <- some_rows(d, rows)
  alike <- all(vapply(c(d$parameters, sample$cases$population$people), function(x) all(x == x[1L]), NA))
  if (is_cumulative(fit) || (!alike && has_changing_rows(sample))) {
    return(list(label = label, sample = sample, values = risk_set_values(d, sample)))
  }
  members <- if (is.null(average)) list(fits = list(fit)) else average
  most <- if (is.null(average) && !has_posterior(fit)) most_group_rows else most_average_rows
  ask <- group_asker(members, rows, if (alike) 1L else most)
  band <- if (!is.null(level)) list(level = level)
  c(predicted_series(label, ask, sample$window, band), list(sample = sample))
}

# Whether rows join the data's curve as time goes on.
has_changing_rows <- function(sample) {
  joining <- length(unique(sample$cases$entry)) > 1L || is_person_time(sample$cases)
  joining && !is.null(sample$steps) && sample$window[2L] == Inf
}

# The `values` of a curve whose hazard is the mean over the rows at risk, in each of 200 short periods.
risk_set_values <- function(d, sample) {
  cases <- sample$cases
  is_small <- is.null(cases$weights) && length(cases$left) <= most_group_rows
  rows <- if (is_small) seq_along(cases$left) else spread_rows(row_sizes(cases), most_group_rows)
  d <- some_rows(d, rows)
  picked <- case_rows(cases, rows)
  from <- (if (!is_person_time(cases)) cases$entry else cases$left)[rows]
  to <- ifelse(cases$right == Inf, cases$left, cases$right)[rows]
  times <- points_along(sample$span, FALSE, 201L)
  rates <- vapply(seq_len(200L), function(i) {
    start <- pmax(from, times[i])
    end <- pmin(to, times[i + 1L])
    there <- end > start
    sum((case_cumhaz(d, picked, end) - case_cumhaz(d, picked, start))[there]) / sum((end - start)[there])
  }, 0)
  cumhaz <- c(0, cumsum(replace(rates, is.na(rates), 0) * diff(times)))
  function(name, x) {
    if (name != "hazard") return(from_cumhaz(stats::approx(times, cumhaz, x)$y, name))
    c(NA, rates, NA)[findInterval(x, times, rightmost.closed = TRUE) + 1L]
  }
}

deviance_panel <- function(fit, residuals, user) {
  # Known causes have no one linear predictor.
  link <- if (is.null(fit[["cause"]])) {
    stats::predict(fit, fit$covariates, type = "link", interval = FALSE)$estimate
  }
  varies <- length(unique(link)) > 1L
  points <- data.frame(x = if (varies) link else seq_along(residuals), residual = residuals)
  points$failed <- fit_cases(fit)$right < Inf
  shown <- points[order(residuals)[thinned(length(residuals), 3000L)], ]
  styles <- series_styles(2L, user, col = c(okabe_ito[["blue"]], "grey50"), pch = c(1L, 3L), cex = 0.6)
  layer <- function(rows, style) point_layer(shown$x[rows], shown$residual[rows], style)
  layers <- c(residual_rules(), list(layer(!shown$failed, styles[[2L]]), layer(shown$failed, styles[[1L]])))
  new_panel(
    points$x, c(-3, 3, residuals), layers, "Deviance residuals", if (varies) "Linear predictor" else "Row",
    "Residual", note = if (!all(points$failed)) "+ is censored", value = points, user = without_axes(user)
  )
}
