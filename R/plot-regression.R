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
#' band.
#'
#' @inheritParams plot.oddfit
#' @param x A result of [oddreg()] or [compare_regressions()].
#' @param by The names of covariates whose values make the groups, or a vector with a value for each row that
#'   was fitted. Numbers with more than 6 values are cut into thirds. By default, the first covariate that has
#'   2 to 6 values; otherwise the only covariate, or thirds of the fitted risk. There can be at most 8 groups.
#' @param level The level of the bands; `NULL` for none.
#' @param breaks The bins of the observed hazards: about how many, or their ends.
#' @param ... Graphical parameters, such as `main`, `xlim`, `col` or `log = "y"`.
#' @return Invisibly, a list with an element for each of `which`. That of a panel of curves is a list of the
#'   data frames `fitted` and `empirical`, each with a column `group`. That of residuals is a data frame of
#'   the points. `"candidates"` adds the numbers `at_risk`.
#' @seealso [autoplot.oddfit()] for the same panels in ggplot2.
#' @examples
#' if (requireNamespace("survival", quietly = TRUE)) {
#'   fit <- oddreg(lifetimes(time, status == 2) ~ factor(sex) + age, survival::lung, "weibull")
#'   plot(fit)
#'   plot(fit, "survival", by = "age")
#' }
#' @export
plot.oddreg <- function(x, which = c("survival", "probability", "residuals", "deviance"), by = NULL,
                        level = 0.95, breaks = NULL, ..., paper = NULL) {
  panels <- regression_panels(x, if (!missing(which)) which, which, by, level, breaks, paper, list(...))
  draw_panels(panels, legend_position(names(panels)))
  invisible(panel_values(panels))
}

#' @rdname plot.oddreg
#' @export
plot.oddregressions <- function(x, ...) plot(regression_to_plot(x, list(...)[["xlim"]]), ...)

# The best of the regressions `x`. If `xlim` passes the follow-up, its attribute `average` has their members.
# Its attribute `candidates` has them all.
regression_to_plot <- function(x, xlim) {
  fit <- best_fit(x)
  is_beyond <- is_numbers(xlim) && any(as.double(xlim) > follow_up_end(fit_cases(fit)), na.rm = TRUE)
  structure(fit, average = if (is_beyond) average_members(x, "x"), candidates = all_candidates(x))
}

# `which` is NULL for the `usual` panels, or as many others if the data call for them.
regression_panels <- function(fit, which, usual, by, level, breaks, paper, user) {
  average <- attr(fit, "average")
  candidates <- attr(fit, "candidates")
  fit <- check_regression(fit, "x")
  if (!is.null(level)) level <- check_level(level)
  check_drawable_fit(fit)
  if (fit_kind(fit) == "spike") level <- NULL
  cases <- fit_cases(fit)
  d <- fitted_distributions(fit)
  sample <- new_sample(cases, fit$family$support[1L])
  which <- check_regression_panels(if (is.null(which)) usual_panels(usual, sample, paper) else which)
  paper <- choose_paper(paper, fit$family, sample)
  risk <- evaluate(d, "H", rep(stats::median(stand_in_values(cases)), length(cases$left)))
  rising <- rows_by_risk(fit, risk)
  groups <- split(rising, row_groups(fit, by, risk)[rising], drop = TRUE)
  user <- check_style(user)
  panels <- lapply(stats::setNames(nm = which), function(name) {
    shown <- if (is.null(candidates) || name == "log_cumhaz") one_candidate(fit) else candidates
    panel <- appraisal_panel(name, shown, groups, user)
    if (is.null(panel)) cause_panel(name, fit, groups, level, paper, user) else panel
  })
  others <- lengths(panels) == 0L
  if (!any(others)) return(panels)
  series_of <- function(label, rows) group_series(label, fit, d, rows, level, average)
  series <- Map(series_of, names(groups), groups)
  if (is.null(breaks) && is.null(sample$bands)) breaks <- group_bins(cases, length(groups), sample)
  scene <- new_scene(unname(series), sample, breaks, user, key = "group")
  panels[others] <- lapply(which[others], function(name) {
    panel <- switch(name,
      probability = probability_panel(scene, paper),
      residuals = if (!is_person_time(cases)) coxsnell_panel(d, cases, scene$user) else refuse_coxsnell(),
      deviance = deviance_panel(fit, case_residuals(d, cases, "deviance"), scene$user),
      curve_panel(scene, name)
    )
    replace(panel, "note", list(toString(c(drawn_model(name, fit, average, series), panel$note))))
  })
  panels
}

# The `usual` panels, or as many others if the data or a `paper` call for them.
usual_panels <- function(usual, sample, paper) {
  if (!is.null(paper)) return("probability")
  if (!is.null(sample$bands)) return(utils::head(c("hazard", "deviance"), length(usual)))
  has_causes <- !is.null(sample$cases$cause) && !is.null(sample$steps) && sample$window[2L] == Inf
  if (has_causes) c("incidence", "probability", "survival", "residuals")[seq_along(usual)] else usual
}

check_regression_panels <- function(which) {
  whole_names(
    which, c("survival", "cdf", "hazard", "probability", "residuals", "deviance"),
    c("incidence", names(appraisal_titles))
  )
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

# A covariate with more values than this is cut into thirds.
most_group_values <- 6L

# The group of each row, as a factor whose levels are the legend's labels.
row_groups <- function(fit, by, risk) {
  columns <- grouping_columns(fit, by)
  if (length(columns) == 0L) {
    if (min(risk) == max(risk)) return(factor(rep("all", length(risk))))
    thirds <- findInterval(rank(risk), length(risk) * 1:2 / 3, left.open = TRUE)
    return(factor(thirds, 0:2, c("low risk", "middle risk", "high risk")))
  }
  factors <- unname(Map(named_levels, columns, names(columns)))
  groups <- interaction(factors, drop = TRUE, sep = ", ", lex.order = TRUE)
  if (nlevels(groups) > length(okabe_ito)) {
    abort("`by` makes ", nlevels(groups), " groups, but at most ", length(okabe_ito), " can be told apart.")
  }
  groups
}

grouping_columns <- function(fit, by) {
  plain <- Filter(function(column) is.null(dim(column)), as.list(fit$covariates))
  if (is.null(by)) return(default_grouping(plain))
  if (is.character(by) && length(by) > 0L && all(by %in% names(plain))) return(plain[unique(by)])
  stats::setNames(list(check_row_values(by, nrow(fit$frame), names(plain))), "")
}

default_grouping <- function(covariates) {
  few <- Filter(function(column) length(unique(column)) %in% 2:most_group_values, covariates)
  if (length(few) > 0L) few[1L] else if (length(covariates) == 1L) Filter(is.numeric, covariates)
}

check_row_values <- function(by, rows, names) {
  if (is.atomic(by) && is.null(dim(by)) && length(by) == rows && !anyNA(by)) return(by)
  among <- if (length(names) > 0L) paste0("names among ", enumerate(names), ", or ")
  refuse(by, "by", paste0(among, "a value for each of the ", rows, " rows that were fitted"))
}

# A column as a factor with levels such as "sex = 2" or "age 39 to 59".
named_levels <- function(column, name) {
  if (!is.numeric(column) || length(unique(column)) <= most_group_values) {
    column <- factor(if (is.double(column) && !is.object(column)) signif(column, 10L) else column)
    return(factor(column, labels = paste0(name, if (nzchar(name)) " = ", levels(column))))
  }
  column <- as.double(column)
  thirds <- factor(findInterval(column, stats::quantile(column, 1:2 / 3), left.open = TRUE))
  describe <- function(third) paste(format_each(unique(range(third)), 4L), collapse = " to ")
  factor(thirds, labels = trimws(paste(name, tapply(column, thirds, describe))))
}

# The series of a group, by the members of any `average`. Its `rows` are in order of risk.
group_series <- function(label, fit, d, rows, level, average = NULL) {
  sample <- group_sample(fit, rows)
  d <- some_rows(d, rows)
  alike <- all(vapply(c(d$parameters, sample$cases$population$people), function(x) all(x == x[1L]), NA))
  if (!alike && has_changing_rows(sample)) {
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
