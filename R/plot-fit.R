#' Plot fits against their data
#'
#' Draws a fit, or the average and the leaders of a comparison, against what the data say with no family
#' assumed: their empirical cdf, the Kaplan-Meier estimate under right censoring and late entry, or Turnbull's
#' under left or interval censoring. Weights count cases.
#'
#' | `which` | the fit | the data |
#' |---|---|---|
#' | `"density"` | density | histogram |
#' | `"survival"`, `"cdf"` | curve, with a band | steps, with a tick at each right-censored time |
#' | `"hazard"` | hazard, with a band | failures over time at risk, in each bin |
#' | `"probability"` | cdf on probability paper, with a band | a point for each step of the data's cdf |
#' | `"qq"` | quantiles, across | values, up |
#' | `"pp"` | cdf, across | plotting positions, up |
#' | `"residuals"` | the diagonal | the cumulative hazard of the Cox-Snell residuals |
#' | `"incidence"` | each known cause's cumulative incidence, with a band | Aalen and Johansen's estimate |
#' | `"candidates"` | the survival of every ranked family | steps, and the numbers at risk |
#' | `"smooth_hazard"` | their hazards | a local linear estimate, while 10 are at risk |
#' | `"log_cumhaz"` | their log cumulative hazards, against log time | steps |
#' | `"profile"` | the profile likelihood of each parameter | |
#'
#' The axes suit the data. Where few have failed they stop short of 0 or 1, and a curve that runs far above
#' the data is cut off. Long-tailed data get log axes, unless `log`, `xlim` or `breaks` is given; `log = "y"`
#' puts any hazard on one. The variable's name and unit are those of the fit's `label` and `unit`, or give
#' `xlab`. Where data are intervals, their mass is spread evenly over each. A dotted line marks a share that
#' never fails.
#'
#' @section Probability paper:
#' The cdf of the family that names the paper is a straight line on it. Weibull and lognormal paper have a log
#' axis of time. Gumbel paper is that of the largest extreme value. `ylim` is in probabilities.
#'
#' The key names the family and how it was fitted, and gives its parameters, the numbers of failures and
#' suspensions, and the level of the band. Those numbers are of units, with their counts, and a failure within
#' an interval is a failure. A comparison gives each family's parameters, and a posterior their medians.
#'
#' On Weibull paper a dashed line marks 63.2% failed, which a curve crosses at its characteristic life: for a
#' Weibull, its `scale`. That share means nothing to the other families, so lognormal and normal paper mark
#' the median, and Gumbel paper 36.8%, its location. The axes reach the line unless you limit them, but the
#' data keep at least half of the time axis.
#'
#' With known causes, a fit's paper has each cause as if it alone acted, against Kaplan and Meier's estimate
#' with the other causes censored. The bands of causes are Wald's, and are left out with few failures. In the
#' data's curves, masked failures are shared out by scaling up the rest.
#'
#' Base graphics has no axis of probabilities, so [abline()] and [points()] take the height on the paper, and
#' the time as it is. `abline(h = log(qexp(0.1)))` marks 10% on Weibull paper. In
#' [ggplot2][autoplot.oddfit], give the probability itself.
#'
#' | `paper` | the height of the probability `p` |
#' |---|---|
#' | `"weibull"` | `log(qexp(p))` |
#' | `"lognormal"`, `"normal"` | `qnorm(p)` |
#' | `"gumbel"` | `-log(-log(p))` |
#'
#' A failure is plotted at the middle of its step in the Kaplan-Meier estimate, which allows for censoring,
#' late entry and counts, and for complete data is \eqn{(i - 0.5)/n}. Interval-censored failures are plotted
#' at the upper ends of Turnbull's intervals (Meeker and Escobar 1998, chapter 6). A fit by `"mrr"` has its
#' median ranks instead. For several fits on one sheet, give `overlay` or plot a comparison; for several
#' groups, a regression: see [plot.oddreg()].
#'
#' @section Several fits:
#' `overlay` adds other fits to probability paper, or to `"survival"`, `"cdf"` and `"hazard"`. They may be
#' other families for the same data, which are then drawn once, in grey; or fits to other data, such as design
#' B against design A, each with its own points and counts. The list's names label them. To name `x` too, put
#' it in the list. At most 8 can be drawn, and of more than 4 only the first and the last have a band. A fit
#' with known causes is drawn for all its causes together, and one with late entry given survival to the
#' first.
#'
#' @section The key:
#' The key covers nothing. It goes in a corner if one is empty, and otherwise beside or below the frame, which
#' shrinks to make room. Several panels have theirs at the foot of the page. To add to a single panel, use
#' [abline()], [points()] or [lines()] as usual.
#'
#' @section Bands:
#' Bands are the pointwise intervals of [predict.oddfit()], or in a comparison those of the average. They are
#' drawn for fits by `"mle"` and `"mps"`, unless the likelihood has no optimum. With few failures they are
#' [calibrated][calibration], which takes a second or so. Profile intervals would be slow with more than 1000
#' rows or a baseline written in R, so unless `level` is given, such a fit has a calibrated band, Wald's or
#' none.
#'
#' @section Truncated data and life tables:
#' With late entry, the data say nothing of the time before the first entry, so their curve starts from the
#' fit's survival there. In a comparison, and in Q-Q and P-P plots, everything is given survival to that time.
#' If all the early entrants have failed before most of the cases enter, the curve starts after that gap.
#'
#' With a `cutoff`, everything but the hazard is given failure by the last cutoff, and has no band. The data's
#' curve is that of Lynden-Bell (1971). The hazard is drawn alone, since the data do not count the survivors.
#'
#' A [life_table()] is drawn by default as its observed rates against the fitted hazard on a log axis, with
#' its survival curve and its `"residuals"`: the deaths in each band less those expected, in standard
#' deviations.
#'
#' Some data have no curve of their own: intervals with several entry times that form no life table, and
#' several cutoffs with censoring or late entry. The fits are then drawn alone, and `"residuals"` is the check
#' to use.
#'
#' @param x A fit, or a result of [compare_fits()].
#' @param which The panels to draw.
#' @param level The level of the bands and of the profile's interval; `NULL` for no bands.
#' @param breaks The histogram's bins: about how many, their ends, or a rule of [hist()] such as `"FD"`.
#' @param n How many of the leading families to draw, at most 8. The legend shows their [cautions].
#' @param ... Graphical parameters, such as `main`, `xlim`, `col` or `log = "x"`. The switches of
#'   fitdistrplus's plots, such as `demp`, are accepted and have no effect.
#' @param paper `"weibull"`, `"lognormal"`, `"normal"` or `"gumbel"`. By default the family's own if it has
#'   one, and otherwise Weibull paper, or normal paper for data with negative values.
#' @param overlay Another fit or posterior without covariates, or a list of them, to draw on the same axes.
#'   The default panel is then probability paper.
#' @param average Whether to draw the average over the families: see [predict.oddcomparison()].
#' @return Invisibly, a list with an element for each of `which`. Each is a list of data frames: `fitted`,
#'   with the `family`, `x`, `y` and any band's `lower` and `upper`; `empirical`; and in a comparison,
#'   `average`. On probability paper, `y` is the cdf and `score` its height. For `"qq"` and `"pp"` the element
#'   is one data frame, of `family`, `fitted` and `empirical`; for `"residuals"`, one of the points; and for
#'   `"profile"`, the result of [profile.oddfit()]. With `overlay`, `family` has each fit's label, in
#'   `empirical` too.
#' @references Meeker, W. Q. and Escobar, L. A. (1998). *Statistical Methods for Reliability Data*. Wiley.
#'
#'   Lynden-Bell, D. (1971). A method of allowing for known observational selection in small samples applied
#'   to 3CR quasars. *Monthly Notices of the Royal Astronomical Society* 155, 95-118.
#' @seealso [autoplot.oddfit()] for the same panels in ggplot2, and [ttt_plot()] to see the hazard's shape
#'   before fitting.
#' @examples
#' plot(fitdist(aarset, "ollgo"))
#'
#' fit <- fitdist(voltage, "weibull")
#' plot(fit, "probability", paper = "weibull")
#' plot(fit, "hazard", log = "y")
#'
#' # Two designs on one sheet
#' set.seed(1)
#' old <- fitdist(rweibull(120, 1.5, 900), "weibull")
#' new <- fitdist(rweibull(120, 2.5, 2000), "weibull")
#' plot(old, "probability", overlay = list("Design A" = old, "Design B" = new))
#'
#' plot(compare_fits(aarset, c("weibull", "go", "ollgo")))
#' @export
plot.oddfit <- function(x, which = c("density", "survival", "hazard", "qq"), level = 0.95, breaks = NULL,
                        ..., paper = NULL, overlay = NULL) {
  fit <- check_fit(x, "x")
  scene <- fit_scene(fit, level, !missing(level), breaks, list(...), overlay)
  if (missing(which)) which <- default_panels(scene, which, paper)
  which <- check_fit_panels(which, fit, overlay)
  panels <- scene_panels(scene, setdiff(which, "profile"), paper)
  values <- panel_values(panels)
  panels <- lapply(panels, list)
  if ("profile" %in% which) {
    values$profile <- stats::profile(fit, level = if (is.null(level)) 0.95 else level)
    panels$profile <- profile_panels(values$profile, scene$user)
  }
  draw_panels(unlist(panels[which], recursive = FALSE))
  invisible(values[which])
}

#' @rdname plot.oddfit
#' @export
plot.oddcomparison <- function(x, which = c("density", "survival", "hazard", "pp"), n = 4L, breaks = NULL,
                               ..., level = 0.95, paper = NULL, average = TRUE) {
  if (!is_intact_comparison(x)) return(relay_drawing(NextMethod()))
  scene <- comparison_scene(x, n, level, average, breaks, list(...))
  if (missing(which)) which <- default_panels(scene, which, paper)
  panels <- scene_panels(scene, check_panels(which), paper)
  draw_panels(panels)
  invisible(panel_values(panels))
}

fit_scene <- function(fit, level, level_given, breaks, user, overlay = NULL) {
  if (!is.null(level)) level <- check_level(level)
  check_drawable_fit(fit)
  if (fit_kind(fit) == "spike") warn_diagnosis(fit)
  if (!is.null(overlay)) return(overlay_scene(fit, overlay, level, level_given, breaks, user))
  sample <- new_sample(fit_cases(fit), fit$family$support[1L], fit$estimator)
  # With late entry alone, the fit is drawn as it is, and the data's curve starts from it.
  is_uncut <- sample$window[2L] == Inf
  window <- if (is_uncut) c(-Inf, Inf) else sample$window
  series <- model_series(fit$distname, fit, window, fit_band(fit, level, level_given))
  first_survival <- if (is_uncut) series$values("survival", sample$window[1L]) else 1
  scene <- new_scene(list(series), sample, breaks, user, first_survival)
  c(scene, list(candidates = one_candidate(fit), level = level, fits = list(fit), facts = fit_facts(fit)))
}

comparison_scene <- function(x, n, level, average, breaks, user) {
  if (!is.null(level)) level <- check_level(level)
  leaders <- utils::head(which(is.na(x$reason)), check_count(n, 1L, most_series))
  if (length(leaders) == 0L) abort("There is nothing to plot: no family is ranked.")
  fits <- lapply(unclass(x$fit)[leaders], check_fit)
  check_drawable_fit(fits[[1L]])
  floor <- min(vapply(fits, function(fit) fit$family$support[1L], 0))
  sample <- new_sample(fit_cases(fits[[1L]]), floor, fits[[1L]]$estimator)
  series <- Map(model_series, x$family[leaders], fits, list(sample$window))
  for (i in seq_along(fits)) series[[i]]$cautions <- setdiff(fits[[i]]$cautions, c(data_cautions, "ties"))
  band <- if (!is.null(level) && has_information(fits[[1L]])) list(level = level)
  average <- if (check_flag(average)) model_series("average", x, sample$window, band)
  scene <- new_scene(unname(series), sample, breaks, user, average = average)
  scene$labelled <- TRUE
  for (i in seq_along(fits)) {
    scene$series[[i]]$caption <- c(legend_label(scene, scene$series[[i]]), parameter_words(fits[[i]]))
  }
  c(scene, list(candidates = all_candidates(x), level = level, fits = fits, facts = count_words(fits[[1L]])))
}

# Those of the `usual` panels that the data can fill.
default_panels <- function(scene, usual, paper) {
  sample <- scene$sample
  if (!is.null(paper) || scene$groups) return("probability")
  if (!is.null(sample$bands)) return(c("hazard", if (!is.null(sample$steps)) "survival", "residuals"))
  if (is.null(sample$steps)) return(setdiff(usual, c("qq", "pp")))
  if (sample$window[2L] < Inf) return(replace(usual, usual == "hazard", "probability"))
  has_causes <- !is.null(sample$cases$cause) && !scene$labelled
  if (has_causes) c("incidence", "probability", "survival", "hazard")[seq_along(usual)] else usual
}

check_panels <- function(which, more = NULL) {
  later <- c("probability", "residuals", "incidence", names(appraisal_titles))
  whole_names(which, c(names(curve_titles), "qq", "pp", more), later)
}

check_fit_panels <- function(which, fit, overlay) {
  which <- check_panels(which, if (!has_posterior(fit)) "profile")
  if (is.null(overlay)) which else check_added_panels(which, "overlay")
}

scene_panels <- function(scene, which, paper) {
  paper <- choose_paper(paper, scene$fits[[1L]]$family, scene$sample)
  fit <- scene$candidates$fits[[1L]]
  lapply(stats::setNames(nm = which), function(name) {
    panel <- appraisal_panel(name, scene$candidates, whole_group(fit), scene$user)
    # The paper of a comparison or an overlay is for its fits, and a comparison's incidence is the first's.
    if (is.null(panel) && (!scene$labelled || name == "incidence")) {
      panel <- cause_panel(name, fit, whole_group(fit), scene$level, paper, scene$user)
      if (scene$labelled) panel$note <- toString(c(scene$series[[1L]]$label, panel$note))
    }
    if (!is.null(panel)) return(panel)
    switch(name,
      qq = , pp = agreement_panel(scene, name),
      probability = probability_panel(scene, paper),
      residuals = if (is.null(scene$sample$bands)) leader_residuals(scene) else deviation_panel(scene),
      curve_panel(scene, name)
    )
  })
}

leader_residuals <- function(scene) {
  leader <- scene$series[[1L]]
  panel <- coxsnell_panel(leader$d, scene$sample$cases, scene$user)
  replace(panel, "note", list(if (scene$labelled) paste("of", leader$label)))
}
