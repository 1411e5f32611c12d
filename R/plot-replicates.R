# Plots of bootstraps and of simulation studies.

#' @rdname bootstrap_fit
#' @export
plot.oddbootstrap <- function(x, parm, ...) {
  warn_unused(...)
  axes <- bootstrap_axes(x, parm)
  size <- length(axes)
  kinds <- x$diagnosis[x$diagnosis != "failed"]
  panel <- function(row, column) {
    if (row > column) return(scatter_panel(axes[[column]], axes[[row]], kinds))
    if (row == column) histogram_panel(axes[[row]], x$level)
  }
  draw_panel_matrix(Map(panel, rep(seq_len(size), each = size), seq_len(size)), size)
  invisible(x$estimates)
}

bootstrap_axes <- function(x, parm) {
  shown <- colnames(check_format(x, "x")$estimates)
  if (!missing(parm)) shown <- shown[check_columns(parm, shown)]
  fitted <- x$diagnosis != "failed"
  if (!any(fitted)) abort("There is nothing to plot: every replicate failed.")
  # An aliased coefficient has no replicates.
  lapply(shown[!is.na(x$estimate[shown])], bootstrap_axis, x, fitted)
}

# One parameter's replicates as they are drawn. Those on the way to a limit would squeeze the rest into a
# corner, so they are put at the edge of the rest.
bootstrap_axis <- function(name, boot, fitted) {
  values <- boot$estimates[fitted, name]
  marks <- c(boot$estimate[[name]], boot$intervals[name, ])
  proper <- boot$optimum[fitted]
  ends <- range(values[proper | mean(proper) < 0.5], marks[1L])
  cut <- any(values < ends[1L] | values > ends[2L])
  values <- pmin(pmax(values, ends[1L]), ends[2L])
  logs <- needs_logs(ends)
  scale <- if (logs) log10 else identity
  label <- paste0(if (logs) "log10 ", name, if (cut) " (limits at edge)")
  list(values = scale(values), marks = scale(marks), label = label)
}

histogram_panel <- function(axis, level) {
  bars <- graphics::hist(axis$values, 30L, plot = FALSE)
  labels <- c("estimate", rep(paste0(format(100 * level), "% interval"), 2L))
  mark <- function(x, lty, label) rule_layer(x = x, style = list(col = "black", lty = lty), label = label)
  layers <- c(
    list(bar_layer(utils::head(bars$breaks, -1L), bars$breaks[-1L], bars$counts)),
    rev(Map(mark, axis$marks, c(1L, 2L, 2L), labels))
  )
  new_panel(bars$breaks, c(0, bars$counts), layers, xlab = axis$label, ylab = "Replicates")
}

# `kinds` are the replicates' diagnoses.
scatter_panel <- function(across, up, kinds) {
  colours <- grDevices::adjustcolor(series_colours(nlevels(kinds)), 0.5)
  points <- lapply(rev(seq_len(nlevels(kinds))), function(i) {
    of_kind <- as.integer(kinds) == i
    style <- list(col = colours[i], pch = 15L + i, cex = 0.6)
    point_layer(across$values[of_kind], up$values[of_kind], style, levels(kinds)[i])
  })
  estimate <- point_layer(across$marks[1L], up$marks[1L], list(col = "black", pch = 3L, cex = 2))
  new_panel(across$values, up$values, c(points, list(estimate)), xlab = across$label, ylab = up$label)
}

#' @rdname simulation_study
#' @param statistic The columns to draw; each gets a row of panels.
#' @param setting The number of the setting to draw; the first by default.
#' @export
plot.oddstudy <- function(x, statistic = c("bias", "mse"), setting = x$setting[1L], ...) {
  if (is.null(attr(x, "about"))) return(relay_drawing(NextMethod()))
  warn_unused(...)
  rows <- study_rows(x, setting)
  draw_panel_matrix(study_panels(rows, statistic, attr(x, "about")$level), length(unique(rows$parameter)))
  invisible(rows)
}

study_rows <- function(x, setting) {
  if (!is_intact_study(x)) refuse(x, "x", "a study with all its columns and at least one row")
  if (!is_number(setting) || !setting %in% x$setting) {
    refuse(setting, "setting", paste("one of", enumerate(unique(x$setting), "", "or")))
  }
  rows <- as.data.frame(x)[x$setting == setting, ]
  rows[order(rows$n), ]
}

# A panel for each parameter, for each statistic in turn.
study_panels <- function(rows, statistic, level) {
  statistic <- check_choices(statistic, setdiff(names(rows)[vapply(rows, is.double, NA)], "true"))
  parameters <- unique(rows$parameter)
  methods <- unique(rows$method)
  panel <- function(column, name) study_panel(rows[rows$parameter == name, ], column, methods, level)
  unname(Map(panel, rep(statistic, each = length(parameters)), parameters))
}

study_panel <- function(rows, column, methods, level) {
  true <- rows$true[1L]
  target <- switch(column, bias = 0, coverage = level, mean = true, median = true)
  values <- c(rows[[column]], target)
  styles <- series_styles(length(methods), lty = 1L, lwd = 1, pch = seq_along(methods))
  layers <- Map(function(method, style) {
    shown <- rows[rows$method == method, ]
    lapply(list(line_layer, point_layer), function(layer) layer(shown$n, shown[[column]], style, method))
  }, methods, styles)
  new_panel(
    rows$n, values, c(list(rule_layer(target)), unlist(rev(layers), recursive = FALSE)),
    paste(rows$parameter[1L], "=", format(true, digits = 4L)), "n", column,
    if (needs_logs(values, 30)) "y" else ""
  )
}
