# A scene is what all the panels of one plot share: the fitted curves, the data, and the axis of the variable.
#
# Each of its `series` is a list of:
# * `label`, and any `cautions` to show beside it in the legend;
# * `values(name, x)`, the curve of that name, or the cumulative hazard for "cumhaz";
# * `band(type, x, y)`, the ends around the hazards or cumulative hazards `y`, or NULL for no band;
# * `d`, its distribution, unless it averages a regression's rows;
# * `sample`, its own data, if the series are groups. Otherwise they share the scene's.

# `anchor` is the survival from which the data's curve starts. `key` names the column of the series' labels in
# what plot() returns. `average` is a series that sums up the others, or NULL.
#
# In the scene, `labelled` is whether the series have a legend, `by_band` whether the bins are a life table's
# own, and `wide` whether the data's long tail called for log axes.
new_scene <- function(series, sample, breaks, user, anchor = 1, key = "family", average = NULL) {
  user <- check_style(replace(user, intersect(names(user), fitdistrplus_switches), NULL))
  wide <- is.null(c(user[["log"]], user[["xlim"]], breaks)) && is_long_tailed(sample)
  logs <- wide || in_logs(user, "x")
  bins <- histogram_bins(sample, breaks, logs)
  ends <- user[["xlim"]]
  if (is.null(ends)) ends <- range(bins, sample$span)
  if (logs && min(ends) <= 0) ends <- c(min(positive_span(sample), bins[bins > 0]), max(ends))
  groups <- key == "group"
  # Black is the average's.
  colours <- series_colours(length(series))
  styles <- series_styles(length(series), user, col = replace(colours, colours == "#000000", "grey55"))
  for (i in seq_along(series)) series[[i]]$style <- styles[[i]]
  if (!is.null(average)) average$style <- list(col = "black", lwd = 2.5)
  list(
    series = series, average = average, sample = sample, anchor = anchor, key = key, groups = groups,
    labelled = groups, bins = bins, by_band = is.null(breaks) && !is.null(sample$bands),
    grid = points_along(ends, logs), wide = wide, xlab = variable_title(sample$cases), user = user
  )
}

# The series of the distribution `d`, for a lifetime known to lie within `window`.
distribution_series <- function(label, d, window, band = NULL) {
  entered <- evaluate(d, "H", window[1L])
  inside <- if (window[2L] < Inf) -expm1(entered - evaluate(d, "H", window[2L])) else 1
  values <- function(name, x) {
    if (name == "hazard") return(evaluate(d, "h", x))
    if (name == "density") return((x <= window[2L]) * exp(evaluate(d, "d", x, log = TRUE) + entered) / inside)
    from_cumhaz(given_failure(pmax(evaluate(d, "H", x) - entered, 0), inside), name)
  }
  quantile <- function(survival) {
    left <- if (inside < 1) log1p(-inside * (1 - survival)) else log(survival)
    evaluate(d, "q", left - entered, lower.tail = FALSE, log.p = TRUE)
  }
  # predict() has no intervals given failure by a time.
  list(label = label, d = d, values = values, quantile = quantile, band = if (window[2L] == Inf) band)
}

# The cumulative hazard, given failure by a time at which the cdf is `inside`.
given_failure <- function(cumhaz, inside) {
  if (inside < 1) -log1p(-pmin(-expm1(-cumhaz) / inside, 1)) else cumhaz
}

from_cumhaz <- function(cumhaz, name) switch(name, survival = exp(-cumhaz), cdf = -expm1(-cumhaz), cumhaz)

# A series' curve at `x`, as a data frame of `x` and `y`, and `lower` and `upper` if it has a band.
series_curve <- function(series, name, x) {
  if (is.null(series$band) || name == "density") return(data.frame(x = x, y = series$values(name, x)))
  type <- if (name == "hazard") "hazard" else "cumhaz"
  y <- series$values(type, x)
  ends <- series$band(type, x, y)
  curve <- data.frame(x = x, y = from_cumhaz(y, name))
  if (is.null(ends)) return(curve)
  curve[c("lower", "upper")] <- from_cumhaz(if (name == "survival") ends[, 2:1] else ends, name)
  curve
}

# One data frame of a list that has one for each series, with the labels as its first column.
stack_series <- function(scene, frames) {
  columns <- unique(unlist(lapply(frames, names)))
  labelled <- Map(function(series, frame) {
    if (is.null(frame)) return(NULL)
    frame[setdiff(columns, names(frame))] <- list(rep(NA_real_, nrow(frame)))
    cbind(stats::setNames(data.frame(rep(series$label, nrow(frame))), scene$key), frame)
  }, scene$series, frames)
  do.call(rbind, unname(labelled))
}

# The bands and then the lines of `curves`, one for each of `series`, with the first series in front.
curve_layers <- function(scene, series, curves, data_layers) {
  band <- function(series, curve) {
    band_layer(curve$x, curve$lower, curve$upper, series$style, legend_label(scene, series))
  }
  line <- function(series, curve) line_layer(curve$x, curve$y, series$style, legend_label(scene, series))
  bars <- vapply(data_layers, function(layer) identical(layer$kind, "bars"), NA)
  c(data_layers[bars], rev(Map(band, series, curves)), data_layers[!bars], rev(Map(line, series, curves)))
}

legend_label <- function(scene, series) {
  marks <- if (length(series$cautions) > 0L) paste0(" (", toString(chartr("_", " ", series$cautions)), ")")
  if (scene$labelled) paste0(series$label, marks)
}

# The series to draw as curves, the average first.
drawn_series <- function(scene) c(if (!is.null(scene$average)) list(scene$average), scene$series)

# What plot() returns for a panel of curves, one for each of drawn_series().
curves_value <- function(scene, curves, empirical) {
  if (is.null(scene$average)) return(list(fitted = stack_series(scene, curves), empirical = empirical))
  list(fitted = stack_series(scene, curves[-1L]), empirical = empirical, average = curves[[1L]])
}

# The small print of a panel that shows lifetimes within `window` only.
window_note <- function(window) {
  number <- function(x) format(x, digits = 4L)
  parts <- c(
    if (window[1L] > -Inf && window[1L] != 0) paste("survival to", number(window[1L])),
    if (window[2L] < Inf) paste("failure by", number(window[2L]))
  )
  if (length(parts) > 0L) paste("given", paste(parts, collapse = " and "))
}

# The small print of a panel of the scene's curves.
scene_note <- function(scene) {
  if (is.null(scene$sample$steps)) return("the data give no curve of their own")
  if (scene$groups && length(unique(lapply(scene$series, function(series) series$sample$window))) > 1L) {
    cut <- scene$sample$window[2L] < Inf
    return(if (cut) "given failure by each group's last cutoff" else "given survival to each group's entry")
  }
  window_note(replace(scene$sample$window, if (scene$anchor < 1) 1L, -Inf))
}
