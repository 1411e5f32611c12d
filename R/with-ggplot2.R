#' Plots in ggplot2
#'
#' Methods for `ggplot2::autoplot()`, which draw the same panels as `plot()` from the same numbers. They are
#' registered when ggplot2 is loaded.
#'
#' The result is an ordinary ggplot, to which themes, labels and scales can be added. Several panels become
#' facets. Probability paper has an axis of its own, and so is drawn by itself. That axis is in
#' probabilities, so `geom_hline(yintercept = 0.1)` marks 10% failed, and the other is in the data's unit.
#' The estimates, counts and level that `plot()` states in its key are the caption.
#'
#' @param object A fit, a comparison, a regression, a [distribution()] or a set of them, a profile, a
#'   bootstrap, a [posterior][plot.oddposterior()] or a study.
#' @param which The panels to draw: see [plot.oddfit()], [plot.oddreg()] and [plot.odddistribution()]. By
#'   default the survival curve; or the hazard of a life table; or probability paper if `paper`,
#'   `overlay` or `newdata` is given.
#' @param level,breaks,n,paper,overlay,average As in [plot.oddfit()].
#' @param by,newdata As in [plot.oddreg()].
#' @param xlim As in [plot.odddistribution()].
#' @param parm As in [plot.oddbootstrap()]. Only the histograms are drawn.
#' @param statistic,setting As in [plot.oddstudy()].
#' @param ... Any of `main`, `xlab`, `ylab`, `xlim`, `ylim`, `log`, `col`, `lty`, `lwd` and `pch`, as in
#'   `plot()`.
#' @return A ggplot.
#' @examples
#' if (requireNamespace("ggplot2", quietly = TRUE)) {
#'   fit <- fitdist(voltage, "weibull")
#'   print(ggplot2::autoplot(fit, "probability") + ggplot2::geom_hline(yintercept = 0.1))
#'   ggplot2::autoplot(compare_fits(aarset, c("weibull", "go", "ollgo")), c("survival", "hazard"))
#' }
#' @name autoplot.oddfit
NULL

# lintr does not know the generics of a package that is only suggested.
# nolint start: object_name_linter.

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.oddfit <- function(object, which = NULL, level = 0.95, breaks = NULL, ..., paper = NULL,
                            overlay = NULL) {
  fit <- check_fit(object, "object")
  scene <- fit_scene(fit, level, !missing(level), breaks, list(...), overlay)
  if (is.null(which)) which <- default_panels(scene, "survival", paper)[1L]
  which <- check_fit_panels(which, fit, overlay)
  profiles <- if ("profile" %in% which) {
    profile_panels(stats::profile(fit, level = if (is.null(level)) 0.95 else level), scene$user)
  }
  as_ggplot(c(scene_panels(scene, setdiff(which, "profile"), paper), profiles))
}

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.oddcomparison <- function(object, which = NULL, n = 4L, breaks = NULL, ..., level = 0.95,
                                   paper = NULL, average = TRUE) {
  if (!is_intact_comparison(object)) refuse(object, "object", "a whole result of compare_fits()")
  scene <- comparison_scene(object, n, level, average, breaks, list(...))
  if (is.null(which)) which <- default_panels(scene, "survival", paper)[1L]
  as_ggplot(scene_panels(scene, check_panels(which), paper))
}

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.oddreg <- function(object, which = NULL, by = NULL, level = 0.95, breaks = NULL, ..., paper = NULL,
                            newdata = NULL, overlay = NULL) {
  asked <- list(by = by, level = level, breaks = breaks, paper = paper, newdata = newdata, overlay = overlay)
  as_ggplot(regression_panels(object, which, "survival", asked, list(...)))
}

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.oddregressions <- function(object, ..., average = TRUE) {
  autoplot.oddreg(regression_to_plot(object, list(...)[["xlim"]], average), ...)
}

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.odddistribution <- function(object, which = c("density", "cdf", "survival", "hazard"),
                                     xlim = NULL, ...) {
  d <- as_distribution(object, "object")
  as_ggplot(distribution_panels(d, check_choices(which, names(curve_titles)), xlim, list(...)))
}

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.odddistributions <- function(object, which = c("density", "cdf", "survival", "hazard"),
                                      xlim = NULL, ...) {
  members <- set_members(object, "object")
  as_ggplot(set_panels(members, check_choices(which, names(curve_titles)), xlim, list(...)))
}

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.oddprofile <- function(object, ...) as_ggplot(profile_panels(object, list(...)))

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.oddbootstrap <- function(object, parm, ...) {
  warn_unused(...)
  as_ggplot(lapply(bootstrap_axes(object, parm), histogram_panel, object$level))
}

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.oddposterior <- function(object, which = "parameters", parm, ...) {
  if (missing(which) && has_added_curves(list(...))) which <- "probability"
  if (is_of_parameters(which)) return(as_ggplot(parameter_panels(object, parm, list(...))))
  model <- plotted_model(object, "object", parm)
  (if (inherits(model, "oddreg")) autoplot.oddreg else autoplot.oddfit)(model, which, ...)
}

#' @rdname autoplot.oddfit
#' @exportS3Method ggplot2::autoplot
autoplot.oddstudy <- function(object, statistic = c("bias", "mse"), setting = object$setting[1L], ...) {
  warn_unused(...)
  rows <- study_rows(object, setting)
  as_ggplot(study_panels(rows, statistic, attr(object, "about")$level), length(unique(rows$parameter)))
}

# nolint end
