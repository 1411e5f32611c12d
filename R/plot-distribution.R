#' Plot a distribution
#'
#' Draws the density, cdf, survival function and hazard over the middle 99.8% of the finite lifetimes, or over
#' `xlim`. A pole is cut off, so that the rest of the curve can be seen.
#'
#' @param x A [distribution()].
#' @param which The curves to draw, one panel each.
#' @param xlim The range to draw them over.
#' @param add Whether to add one curve to the current plot.
#' @param ... Graphical parameters, such as `col`, `main`, `ylim` or `log = "x"`.
#' @return Invisibly, a data frame of `x` and the curves.
#' @family properties
#' @examples
#' plot(distribution("ollgo", a = 0.093, b = 0.00028, alpha = 0.28))
#'
#' plot(distribution("wgo", lambda = 1, sigma = 0.1), "density", xlim = c(0, 5))
#' plot(distribution("wgo", lambda = 1, sigma = 0.5), "density", add = TRUE, col = "#D55E00")
#' @export
plot.odddistribution <- function(x, which = c("density", "cdf", "survival", "hazard"), xlim = NULL,
                                 add = FALSE, ...) {
  d <- as_distribution(x, "x")
  which <- check_choices(which, names(curve_titles))
  user <- list(...)
  if (check_flag(add)) {
    if (length(which) > 1L) abort("`which` must be one curve when `add` is TRUE.")
    if (is.null(xlim)) xlim <- graphics::grconvertX(0:1, "npc")
    user$log <- if (graphics::par("xlog")) "x" else ""
  }
  panels <- distribution_panels(d, which, xlim, user)
  if (add) relay_drawing(draw_layer(panels[[1L]]$layers[[1L]])) else draw_panels(panels)
  invisible(data.frame(x = panels[[1L]]$layers[[1L]]$data$x, panel_values(panels)))
}

distribution_panels <- function(d, which, xlim, user) {
  user <- check_style(user)
  # The quantiles of those that fail at all.
  failing <- 1 - mass_at_infinity(d)
  quantiles <- function(probs) quantile(d, failing * probs)
  x <- plotting_points(quantiles, xlim, in_logs(user, "x"))
  lapply(stats::setNames(nm = which), function(name) {
    y <- stats::predict(d, x, name, interval = FALSE)$estimate
    heights <- switch(name,
      cdf = c(0, if (failing < 0.5) failing else 1), survival = c(if (failing < 0.5) 1 - failing else 0, 1),
      c(0, visible_top(y, x >= quantiles(0.05)))
    )
    new_panel(
      x, if (in_logs(user, "y")) y else heights, list(line_layer(x, y, series_styles(1L, user)[[1L]])),
      curve_titles[[name]], "x", curve_axis_title(name), value = y, user = user
    )
  })
}

# Points evenly spread along the axis, and more where the probability is.
plotting_points <- function(quantiles, xlim, in_logs) {
  if (is.null(xlim)) {
    xlim <- pmax(pmin(quantiles(c(0.001, 0.999)), 1e300), if (in_logs) 1e-300 else -1e300)
    if (anyNA(xlim)) abort("`xlim` is needed: the quantiles of this distribution cannot be computed.")
    start <- quantiles(0)
    if (!in_logs && xlim[1L] - start < 0.2 * diff(xlim)) xlim[1L] <- start
  } else {
    xlim <- check_axis_limits(xlim, "xlim", in_logs)
  }
  points <- c(points_along(xlim, in_logs, 301L), quantiles(seq(0.005, 0.995, 0.005)))
  sort(unique(points[which(points >= min(xlim) & points <= max(xlim))]))
}

# The highest value worth showing: the curve's own, unless the points before the bulk run far above the rest.
visible_top <- function(y, in_bulk) {
  highest <- function(values) max(values[is.finite(values)], 0)
  if (highest(y[in_bulk]) > 0) min(highest(y), 2 * highest(y[in_bulk])) else highest(y)
}
