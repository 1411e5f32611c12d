# A scene is what all the panels of one plot share: the fitted curves, the data, and the axis of the variable.
#
# Each of its `series` is a list of:
# * `label`, and any `cautions` to show beside it in the legend;
# * `values(name, x)`, the curve of that name, or the cumulative hazard for "cumhaz";
# * `band(name, x)`, that curve with its `lower` and `upper` ends, or NULL for no band;
# * `ask(at, type, ...)`, the call of predict() that those come from, and `d`, the distribution of a single
#   fit;
# * `sample`, its own data, if the series are groups. Otherwise they share the scene's. A series that
#   `shares_data` with another has them drawn in grey, and not at all if it `repeats_data`;
# * `is_new`, if it is a prediction with no data, and then the times that the axis must `reach` to show it;
# * any `caption`, the lines that stand for its label on probability paper.

# `first_survival` is the survival from which the data's curve starts. `key` names the column of the series'
# labels in what plot() returns. `average` is a series that sums up the others, or NULL.
#
# In the scene, `labelled` is whether the series have a legend, `by_band` whether the bins are a life table's
# own, and `wide` whether the data's long tail called for log axes. Its maker adds the `facts` that
# probability paper states, the `level` of the bands and the `fits` that they are of.
new_scene <- function(series, sample, breaks, user, first_survival = 1, key = "family", average = NULL) {
  user <- check_style(replace(user, intersect(names(user), fitdistrplus_switches), NULL))
  reach <- unlist(lapply(series, `[[`, "reach"))
  is_far <- sample$span[1L] >= 0 && any(reach > far_reach * sample$span[2L])
  wide <- is.null(c(user[["log"]], user[["xlim"]])) && (is_far || (is.null(breaks) && is_long_tailed(sample)))
  logs <- wide || in_logs(user, "x")
  bins <- histogram_bins(sample, breaks, logs)
  ends <- user[["xlim"]]
  if (is.null(ends)) ends <- range(bins, sample$span, reach)
  if (logs && min(ends) <= 0) ends <- c(min(positive_span(sample), bins[bins > 0]), max(ends))
  groups <- key == "group"
  series <- styled_series(series, user)
  if (!is.null(average)) average[c("style", "is_shaded")] <- list(list(col = "black", lwd = 2.5), TRUE)
  list(
    series = series, average = average, sample = sample, first_survival = first_survival, key = key,
    groups = groups, reach = reach, labelled = groups,
    bins = bins, by_band = is.null(breaks) && !is.null(sample$bands),
    grid = points_along(ends, logs), wide = wide, xlab = variable_title(sample$cases), user = user
  )
}

# A prediction this many times beyond the data would squeeze them into the edge of a plain axis.
far_reach <- 10

# More bands than this hide each other and the points.
most_bands <- 4L

# The series, each with its `style` and whether its band `is_shaded`. Predictions are black. Of too many
# bands, those of the predictions are kept; and of too many still, the first and the last.
styled_series <- function(series, user) {
  is_new <- vapply(series, function(series) isTRUE(series$is_new), NA)
  place <- ifelse(is_new, cumsum(is_new), cumsum(!is_new))
  styles <- series_styles(
    length(series), user, col = ifelse(is_new, "black", series_colours(length(series))[place]),
    lty = rep_len(series_dashes, length(series))[place], lwd = ifelse(is_new, 2.5, 2)
  )
  shaded <- which(!vapply(series, function(series) is.null(series$band), NA))
  if (length(shaded) > most_bands && any(is_new)) {
    shaded <- which(is_new)
    # With few failures, each band takes a second.
    for (i in which(!is_new)) series[[i]]$band <- NULL
  }
  if (length(shaded) > most_bands) shaded <- range(shaded)
  Map(c, series, Map(list, style = styles, is_shaded = seq_along(series) %in% shaded))
}

# The series that `ask` predicts, for a lifetime known to lie within `window`. `band` has the arguments of
# predict() for its band, or is NULL.
predicted_series <- function(label, ask, window, band = NULL) {
  given <- if (window[1L] > -Inf) window[1L]
  # A hazard is the same whatever the lifetime is known to exceed.
  answer <- function(name, x, ...) ask(x, name, given = if (name != "hazard") given, ...)
  estimate <- function(name, x) answer(name, x, interval = FALSE)$estimate
  inside <- if (window[2L] < Inf) estimate("cdf", window[2L]) else 1
  values <- function(name, x) {
    if (window[2L] == Inf || name == "hazard") return(estimate(name, x))
    if (name == "density") return((x <= window[2L]) * estimate(name, x) / inside)
    from_cumhaz(given_failure(estimate("cumhaz", x), inside), name)
  }
  # predict() has no intervals given failure by a time.
  has_band <- !is.null(band) && window[2L] == Inf
  list(
    label = label, ask = ask, values = values,
    quantile = function(survival) estimate("quantile", inside * (1 - survival)),
    band = if (has_band) function(name, x) do.call(answer, c(list(name, x), band))
  )
}

# That of a fit or a comparison.
model_series <- function(label, model, window, band = NULL) {
  ask <- function(at, type, ...) stats::predict(model, at, type, ...)
  series <- predicted_series(label, ask, window, band)
  c(series, list(d = if (inherits(model, "oddfit")) distribution_of(model, "x")))
}

# The cumulative hazard, given failure by a time at which the cdf is `inside`.
given_failure <- function(cumhaz, inside) {
  if (inside < 1) -log1p(-pmin(-expm1(-cumhaz) / inside, 1)) else cumhaz
}

from_cumhaz <- function(cumhaz, name) switch(name, survival = exp(-cumhaz), cdf = -expm1(-cumhaz), cumhaz)

# A series' curve at `x`, as a data frame of `x` and `y`, and `lower` and `upper` if it has a band.
series_curve <- function(series, name, x) {
  if (is.null(series$band) || name == "density") return(data.frame(x = x, y = series$values(name, x)))
  found <- series$band(name, x)
  data.frame(x = x, y = found$estimate, lower = found$lower, upper = found$upper)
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
    if (!series$is_shaded) return(NULL)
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

# What the bands among the `curves` of drawn_series() are, or NULL if none is drawn.
band_facts <- function(scene, curves) {
  series <- drawn_series(scene)
  is_drawn <- vapply(series, `[[`, NA, "is_shaded") & vapply(curves, function(x) !all(is.na(x$lower)), NA)
  if (!any(is_drawn)) return(NULL)
  whose <- if (all(is_drawn)) {
    NULL
  } else if (identical(is_drawn, vapply(series, function(series) isTRUE(series$is_new), NA))) {
    if (sum(is_drawn) > 1L) "the predictions" else "the prediction"
  } else {
    enumerate(vapply(series[is_drawn], `[[`, "", "label"), "")
  }
  paste(c(band_words(scene$level, scene$fits, sum(is_drawn)), whose), collapse = ": ")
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
  windows <- unique(Filter(Negate(is.null), lapply(scene$series, function(series) series$sample$window)))
  if (length(windows) > 1L) {
    cut <- any(vapply(windows, `[`, 0, 2L) < Inf)
    return(if (cut) "given failure by each group's last cutoff" else "given survival to each group's entry")
  }
  window_note(replace(scene$sample$window, if (scene$first_survival < 1) 1L, -Inf))
}
