#' Plot a distribution
#'
#' Draws the density, cdf, survival function and hazard over the middle 99.8% of the finite lifetimes, or over
#' `xlim`. A pole is cut off, so that the rest of the curve can be seen.
#'
#' [Several members of a family][distribution_sets], up to 24, share each panel. The key names the parameters
#' that vary, and states the rest. The axis covers every member, but follows a long tail for no more than the
#' width of that member's middle 80%. Members of very different sizes get log axes, unless `log` or `xlim` is
#' given; `log = ""` keeps plain ones.
#'
#' The heights cover each curve. Only a hazard that goes on rising when almost none is left, and would squeeze
#' the rest into a fifth of the panel, leaves by the top. `col`, `lty` and `lwd` take a value for each member.
#'
#' @param x A [distribution()], or a set of them.
#' @param which The curves to draw, one panel each.
#' @param xlim The range to draw them over.
#' @param add Whether to add one kind of curve to the current plot, with no key.
#' @param ... Graphical parameters, such as `col`, `main`, `ylim` or `log = "x"`.
#' @return Invisibly, a data frame of `x` and the curves. For a set, it starts with the parameters, and has
#'   each member's rows in turn.
#' @family properties
#' @examples
#' plot(distribution("ollgo", a = 0.093, b = 0.00028, alpha = 0.28))
#'
#' plot(distribution("wgo", lambda = 1, sigma = 0.1), "density", xlim = c(0, 5))
#' plot(distribution("wgo", lambda = 1, sigma = 0.5), "density", add = TRUE, col = "#D55E00")
#'
#' plot(distribution("weibull", data.frame(shape = c(0.5, 1, 2, 5)), scale = 1), xlim = c(0, 2.5))
#' @export
plot.odddistribution <- function(x, which = c("density", "cdf", "survival", "hazard"), xlim = NULL,
                                 add = FALSE, ...) {
  d <- as_distribution(x, "x")
  panels <- draw_curves(function(...) distribution_panels(d, ...), which, xlim, add, list(...))
  invisible(data.frame(x = panels[[1L]]$layers[[1L]]$data$x, panel_values(panels)))
}

# Draws, or adds, and returns the panels that `make_panels` makes of `which`, `xlim` and `user`.
draw_curves <- function(make_panels, which, xlim, add, user) {
  which <- check_choices(which, names(curve_titles))
  if (check_flag(add)) {
    if (length(which) > 1L) abort("`which` must be one curve when `add` is TRUE.")
    if (is.null(xlim)) xlim <- graphics::grconvertX(0:1, "npc")
    user$log <- if (graphics::par("xlog")) "x" else ""
  }
  panels <- make_panels(which, xlim, user)
  if (add) relay_drawing(lapply(panels[[1L]]$layers, draw_layer)) else draw_panels(panels)
  panels
}

distribution_panels <- function(d, which, xlim, user) {
  user <- check_style(user)
  quantiles <- failing_quantiles(d)
  x <- plotting_points(quantiles, xlim, in_logs(user, "x"))
  lapply(stats::setNames(nm = which), function(name) {
    y <- curve_values(d, x, name)
    is_share <- name %in% c("cdf", "survival")
    heights <- if (is_share) share_range(d, name) else c(0, visible_top(y, x >= quantiles(0.05)))
    new_panel(
      x, if (in_logs(user, "y")) y else heights, list(line_layer(x, y, series_styles(1L, user)[[1L]])),
      curve_titles[[name]], "x", curve_axis_title(name), value = y, user = user
    )
  })
}

curve_values <- function(d, x, name) stats::predict(d, x, name, interval = FALSE)$estimate

# The quantile function of those that fail at all.
failing_quantiles <- function(d) {
  failing <- 1 - mass_at_infinity(d)
  function(probs) quantile(d, failing * probs)
}

# The heights of a panel of the "cdf" or the "survival" function, which stop short where most never fail.
share_range <- function(d, name) {
  failing <- 1 - mass_at_infinity(d)
  reach <- if (failing < 0.5) failing else 1
  if (name == "cdf") c(0, reach) else c(1 - reach, 1)
}

# The middle 99.8%, and the start of the support if that is near.
plotting_range <- function(quantiles, in_logs) {
  xlim <- pmax(pmin(quantiles(c(0.001, 0.999)), 1e300), if (in_logs) 1e-300 else -1e300)
  if (anyNA(xlim)) abort("`xlim` is needed: the quantiles of this distribution cannot be computed.")
  start <- quantiles(0)
  if (!in_logs && xlim[1L] - start < 0.2 * diff(xlim)) xlim[1L] <- start
  xlim
}

# Points evenly spread along the axis, and more where the probability is.
plotting_points <- function(quantiles, xlim, in_logs) {
  xlim <- if (is.null(xlim)) plotting_range(quantiles, in_logs) else check_axis_limits(xlim, "xlim", in_logs)
  points <- c(points_along(xlim, in_logs, 301L), quantiles(seq(0.005, 0.995, 0.005)))
  sort(unique(points[which(points >= min(xlim) & points <= max(xlim))]))
}

# The highest value worth showing: the curve's own, unless the points before the bulk run far above the rest.
visible_top <- function(y, in_bulk) {
  highest <- function(values) max(values[is.finite(values)], 0)
  if (highest(y[in_bulk]) > 0) min(highest(y), 2 * highest(y[in_bulk])) else highest(y)
}
