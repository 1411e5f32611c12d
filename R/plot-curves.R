# The panels of densities, survival curves, cdfs and hazards against the data.

curve_titles <- c(density = "Density", survival = "Survival", cdf = "Cdf", hazard = "Hazard")

curve_axis_title <- function(name, unit = NULL) {
  per <- if (is.null(unit)) "unit" else sub("^(sec|min|hour|day|week|month|year)s$", "\\1", unit)
  switch(name,
    survival = "Share surviving", cdf = "Share failed", density = paste("Probability per", per),
    hazard = paste("Rate per", per)
  )
}

curve_panel <- function(scene, name) {
  series <- drawn_series(scene)
  curves <- lapply(series, series_curve, name, scene$grid)
  log <- curve_logs(scene, name)
  log_y <- in_logs(list(log = log), "y")
  is_share <- name %in% c("survival", "cdf")
  data <- if (is_share) step_data(scene, name) else rate_data(scene, name, log_y)
  heights <- if (is_share) {
    share_heights(scene, name, curves, data$empirical, log_y)
  } else {
    rate_heights(series, curves, data$empirical, log_y)
  }
  # A hazard is the same whatever the lifetime is known to exceed.
  note <- if (name != "hazard") scene_note(scene) else if (is.null(data$empirical)) "the fit alone"
  new_panel(
    scene$grid, heights, curve_layers(scene, series, curves, data$layers), curve_titles[[name]], scene$xlab,
    curve_axis_title(name, scene$sample$cases$unit), log, note = note,
    value = curves_value(scene, curves, data$empirical), user = scene$user
  )
}

# The axes in logs: the user's; else both for the rates of long-tailed data, and the hazard of a life table.
curve_logs <- function(scene, name) {
  if (!is.null(scene$user[["log"]])) return(scene$user[["log"]])
  if (scene$wide) return(if (name %in% c("density", "hazard")) "xy" else "x")
  if (name == "hazard" && !is.null(scene$sample$bands)) "y" else ""
}

# The data's side of a panel: its `layers`, and the numbers that plot() returns as `empirical`.
step_data <- function(scene, name) {
  data_layers <- function(sample, style) {
    if (is.null(sample$steps)) return(NULL)
    curve <- empirical_curve(sample, name, min(scene$bins, sample$span), scene$first_survival)
    shown <- curve$corners[thinned(nrow(curve$corners), 4000L), ]
    list(empirical = curve$corners, layers = list(
      line_layer(shown$x, shown$y, style),
      point_layer(curve$ticks$x, curve$ticks$y, c(style, pch = 3L, cex = 0.5))
    ))
  }
  if (scene$groups) {
    return(group_data(scene, function(series) data_layers(series$sample, data_style(series)["col"])))
  }
  data <- data_layers(scene$sample, list())
  if (!scene$labelled) data$layers <- c(data$layers, list(cure_layer(scene, name)))
  data
}

group_data <- function(scene, data_layers) {
  parts <- lapply(scene$series, function(series) {
    if (!isTRUE(series$is_new) && !isTRUE(series$repeats_data)) data_layers(series)
  })
  list(
    empirical = stack_series(scene, lapply(parts, `[[`, "empirical")),
    layers = unlist(lapply(parts, `[[`, "layers"), recursive = FALSE)
  )
}

data_style <- function(series) {
  style <- series$style[c("col", "pch")]
  if (isTRUE(series$shares_data)) replace(style, "col", "grey25") else style
}

# group_data() for data that are points, whose symbols go in the legend. `data_layers` takes a sample and a
# style.
group_points <- function(scene, data_layers) {
  group_data(scene, function(series) {
    data <- data_layers(series$sample, data_style(series))
    if (!is.null(data) && !isTRUE(series$shares_data)) data$layers[[1L]]$label <- legend_label(scene, series)
    data
  })
}

# The level that a single fit's curve tends to, if that is a share worth naming.
cure_layer <- function(scene, name) {
  never <- scene$series[[1L]]$values("survival", Inf)
  if (!isTRUE(never > 0.005)) return(NULL)
  label <- paste0(format(100 * never, digits = 2L), "% never fail")
  rule_layer(if (name == "cdf") 1 - never else never, style = list(col = "grey40", lty = 3L), label = label)
}

# Bars, but points for the bands of a life table, for groups, and on a log axis, where a bar has no foot.
rate_data <- function(scene, name, log_y) {
  data_layers <- function(sample, style) {
    rates <- observed_rates(scene, sample, name)
    if (is.null(rates)) return(NULL)
    bars <- !log_y && !scene$groups && !(name == "hazard" && scene$by_band)
    if (bars) return(list(empirical = rates, layers = list(bar_layer(rates$from, rates$to, rates$y))))
    geometric <- (scene$wide || in_logs(scene$user, "x")) & rates$from > 0
    middle <- ifelse(geometric, sqrt(abs(rates$from)) * sqrt(abs(rates$to)), (rates$from + rates$to) / 2)
    list(empirical = rates, layers = list(point_layer(middle, rates$y, style)))
  }
  if (!scene$groups) return(data_layers(scene$sample, list(pch = 19L, cex = 0.6)))
  group_points(scene, data_layers)
}

observed_rates <- function(scene, sample, name) {
  if (name == "hazard" && scene$by_band) return(sample$bands[c("from", "to", "y")])
  # A hazard counts the survivors beyond a cutoff, of whom the data say nothing.
  if (is.null(sample$steps) || (name == "hazard" && sample$window[2L] < Inf)) return(NULL)
  empirical_bars(sample, name, scene$bins, scene$first_survival)
}

# The heights that a panel of survival curves or cdfs covers. Where few have failed, they stop short of 0 or
# 1.
share_heights <- function(scene, name, curves, empirical, log_y) {
  lines <- c(empirical$y, unlist(lapply(curves, `[[`, "y")))
  if (log_y) return(c(empirical$y, lines[which(lines >= min(empirical$y[empirical$y > 0], 0.1) / 10)]))
  start <- if (name == "cdf") 1 - scene$first_survival else scene$first_survival
  end <- as.double(name == "cdf")
  gone <- function(y) max(abs(y - start), 0, na.rm = TRUE)
  # A band may take half as much room again as the curves.
  reach <- max(gone(lines), min(gone(unlist(lapply(curves, `[`, -1L))), 1.5 * gone(lines)))
  c(start, if (reach > 0.6 * scene$first_survival || reach == 0) end else start + sign(end - start) * reach)
}

# The heights that a panel of densities or hazards covers: the data and the body of the curves, but not a pole
# or a spike. The body is where the middle nine tenths of a curve's failures within the panel lie.
rate_heights <- function(series, curves, empirical, log_y) {
  body <- unlist(Map(function(series, curve) {
    failed <- series$values("cdf", curve$x)
    share <- (failed - failed[1L]) / (failed[length(failed)] - failed[1L])
    curve$y[which(is.finite(curve$y) & share >= 0.05 & (share <= 0.95 | c(0, share[-length(share)]) < 0.05))]
  }, series, curves))
  seen <- empirical$y[is.finite(empirical$y)]
  everything <- unlist(lapply(curves, `[`, -1L), use.names = FALSE)
  everything <- everything[is.finite(everything)]
  if (log_y) {
    ends <- axis_limits(c(seen, body), TRUE)
    return(c(ends, everything[everything > ends[1L] / 3 & everything < ends[2L] * 3]))
  }
  usual <- if (any(seen > 0)) max(seen) else max(body, 0)
  # The peak of a skewed density stands well above the wide bin that holds it.
  most <- max(1.6 * usual, min(max(body, 0), 3 * usual))
  c(0, max(usual, min(max(everything, 0), most)))
}
