# Draws panels with base graphics.

# Draws the panels in a grid, and restores the device. One panel keeps the user's layout and margins, so that
# more can be added to it. The legend goes in the panel at the position `legend`.
draw_panels <- function(panels, legend = 1L) {
  if (length(panels) > 1L) {
    # Setting `mfrow` changes `cex`, so the order matters.
    old <- graphics::par(c("mfrow", "cex", "mar", "mgp"))
    on.exit(graphics::par(old))
    # Three panels side by side need a wide device.
    squeezed <- length(panels) == 3L && graphics::par("din")[1L] < 2 * graphics::par("din")[2L]
    graphics::par(mfrow = rev(grDevices::n2mfrow(length(panels) + squeezed)))
    graphics::par(mar = c(3.8, 5, 2.5, 1.4), mgp = c(2.3, 0.7, 0))
  }
  for (i in seq_along(panels)) draw_panel(panels[[i]], legend = i == legend || isTRUE(panels[[i]]$has_legend))
}

# Draws the panels row by row in a tight grid, above one legend for all. A NULL leaves its place empty.
draw_panel_matrix <- function(panels, columns) {
  rows <- length(panels) / columns
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  size <- max(rows, columns)
  graphics::par(
    mfrow = c(rows, columns), mar = c(3, 3.2, 1.8, 0.8), oma = c(1.6, 0, 0, 0), mgp = c(1.9, 0.55, 0),
    tcl = -0.3, cex = if (size > 4L) 0.5 else if (size > 2L) 0.7 else 0.85
  )
  for (panel in panels) if (is.null(panel)) relay_drawing(graphics::plot.new()) else draw_panel(panel, FALSE)
  graphics::par(fig = c(0, 1, 0, 1), oma = rep(0, 4L), mar = rep(0, 4L), new = TRUE)
  graphics::plot.new()
  entries <- legend_entries(unlist(lapply(rev(panels), `[[`, "layers"), recursive = FALSE))
  if (length(entries) == 0L) return(invisible())
  widths <- graphics::strwidth(paste0(names(entries), "  "))
  draw_legend("bottom", entries, horiz = TRUE, text.width = widths, inset = -0.005)
}

draw_panel <- function(panel, legend = TRUE) {
  relay_drawing({
    open_panel(panel)
    for (layer in panel$layers) draw_layer(layer, visible_data(layer, panel))
    entries <- legend_entries(panel$layers)
    if (legend && length(entries) > 0L) draw_legend(emptiest_corner(panel, entries), entries, cex = 0.9)
  })
}

# Starts the plot, with its grid, axes and titles.
open_panel <- function(panel) {
  settings <- utils::modifyList(list(bty = "l", font.main = 1L), panel$others)
  blank <- c(panel[c("log", "xlim", "ylim")], list(type = "n", xaxt = "n", yaxt = "n", ann = FALSE))
  passed <- settings[setdiff(names(settings), names(blank))]
  do.call(graphics::plot.default, c(list(panel$xlim, panel$ylim), blank, passed), quote = TRUE)
  across <- axis_ticks(1L, in_logs(panel, "x"))
  up <- if (is.null(panel$paper)) axis_ticks(2L, in_logs(panel, "y")) else panel$paper$ticks
  if (!is.null(panel[["risk_times"]])) up <- up[up >= 0]
  graphics::abline(v = across, h = up, col = "grey92")
  text_style <- settings[grepl("^(cex|col|font)[.]|^(family|tcl|tck|mgp|las|xaxt|yaxt)$", names(settings))]
  styled <- function(draw, ...) do.call(draw, utils::modifyList(list(...), text_style), quote = TRUE)
  # Level labels are easier to read, if the margin holds them and the axis's title. Sizes are in lines.
  gap <- min(graphics::par("mgp")[2L], 0.7)
  width <- max(graphics::strwidth(names(up), "inches"), 0) / (graphics::par("csi") * graphics::par("mex"))
  level <- gap + width + 1.2 <= graphics::par("mar")[2L]
  if (!isFALSE(settings[["axes"]])) {
    styled(graphics::axis, side = 1L, at = across, labels = names(across))
    styled(graphics::axis, side = 2L, at = up, labels = names(up), las = 1L * level, mgp = c(3, gap, 0))
  }
  if (!isFALSE(settings[["ann"]])) {
    draw_titles(panel, styled, max(graphics::par("mgp")[1L], level * (gap + width + 0.3)))
  }
}

# Each title shrinks until it fits. `styled` calls a function with the user's style of text.
draw_titles <- function(panel, styled, ylab_line) {
  margins <- graphics::par("mai")
  room <- graphics::par("pin") + 2 * pmin(margins[2:1], margins[4:3])
  size <- fitting_size(panel$main, room[1L], graphics::par("cex.main"))
  above_note <- if (is.null(panel$note)) NA else min(1.3, graphics::par("mar")[3L] - 1.1)
  styled(graphics::title, main = panel$main, line = above_note, cex.main = size)
  styled(graphics::title, sub = panel$others[["sub"]])
  styled(graphics::title, xlab = panel$xlab, cex.lab = fitting_size(panel$xlab, room[1L]))
  styled(graphics::title, ylab = panel$ylab, line = ylab_line, cex.lab = fitting_size(panel$ylab, room[2L]))
  if (is.null(panel$note)) return(invisible())
  size <- graphics::par("cex") * fitting_size(panel$note, room[1L], 0.8)
  graphics::mtext(panel$note, line = 0.1, cex = size, col = "grey35")
}

axis_ticks <- function(side, in_logs) {
  at <- graphics::axTicks(side)
  stats::setNames(at, tick_labels(at, in_logs))
}

# The size of type, at most `cex`, at which the text is no longer than `inches`.
fitting_size <- function(text, inches, cex = graphics::par("cex.lab")) {
  min(cex, 0.95 * inches / max(graphics::strwidth(text, "inches"), 0))
}

draw_layer <- function(layer, data = layer$data) {
  style <- layer$style
  switch(layer$kind,
    line = graphics::lines(data$x, data$y, col = style$col, lty = style$lty, lwd = style$lwd),
    points = graphics::points(data$x, data$y, col = style$col, pch = style$pch, cex = style$cex),
    text = graphics::text(data$x, data$y, layer$text, col = style$col, cex = style$cex, adj = style$adj),
    band = graphics::polygon(
      c(data$x, rev(data$x)), c(data$ymin, rev(data$ymax)), border = NA,
      col = grDevices::adjustcolor(style$col, band_opacity)
    ),
    bars = graphics::rect(data$xmin, data$ymin, data$xmax, data$ymax, col = style$col, border = "white")
  )
}

draw_legend <- function(position, entries, ...) {
  each <- function(name) unlist(lapply(entries, `[[`, name), use.names = FALSE)
  settings <- list(position, legend = names(entries), col = colours_of(entries), bty = "n", ...)
  if (any(each("line"))) {
    settings[c("lty", "lwd")] <- list(replace(line_types(entries), !each("line"), "blank"), each("lwd"))
  }
  if (any(each("points"))) settings$pch <- replace(symbols_of(entries), !each("points"), NA)
  do.call(graphics::legend, settings)
}

# The corner of the open plot in which the legend hides least.
emptiest_corner <- function(panel, entries) {
  box <- draw_legend("topright", entries, cex = 0.9, plot = FALSE)$rect
  size <- abs(c(box$w, box$h) / diff(graphics::par("usr"))[c(1L, 3L)])
  ink <- do.call(rbind, lapply(panel$layers, function(layer) {
    data <- visible_data(layer, panel)
    # Bands and bars count less than lines, and are taken by their upper edges.
    x <- graphics::grconvertX(data[[1L]], "user", "npc")
    y <- graphics::grconvertY(data[[ncol(data)]], "user", "npc")
    cbind(
      x, y, weight = rep(if (layer$kind %in% c("line", "points", "text")) 1 else 0.3, length(x)) / length(x)
    )
  }))
  near <- function(distance, size) distance > 0 & distance < size + 0.02
  hidden <- function(right, top) {
    sum(ink[which(near(abs(right - ink[, 1L]), size[1L]) & near(abs(top - ink[, 2L]), size[2L])), 3L])
  }
  names(which.min(c(
    topright = hidden(1, 1), topleft = hidden(0, 1), bottomleft = hidden(0, 0), bottomright = hidden(1, 0)
  )))
}
