# Draws panels with base graphics.

# Draws the panels in a grid above their keys, and restores the device. One panel keeps the user's layout and
# margins, so that more can be added to it.
draw_panels <- function(panels) {
  if (length(panels) == 1L) return(draw_panel(panels[[1L]]))
  # Setting `mfrow` changes `cex`, so the order matters.
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp"))
  on.exit(graphics::par(old))
  # Three panels side by side need a wide device.
  squeezed <- length(panels) == 3L && graphics::par("din")[1L] < 2 * graphics::par("din")[2L]
  graphics::par(mfrow = rev(grDevices::n2mfrow(length(panels) + squeezed)))
  graphics::par(mar = c(3.8, 5, 2.5, 1.4), mgp = c(2.3, 0.7, 0))
  draw_page(panels, page_keys(panels))
}

# Draws the panels row by row in a tight grid, above one key for all. A NULL leaves its place empty.
draw_panel_matrix <- function(panels, columns) {
  rows <- length(panels) / columns
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  size <- max(rows, columns)
  graphics::par(
    mfrow = c(rows, columns), mar = c(3, 3.2, 1.8, 0.8), oma = rep(0, 4L), mgp = c(1.9, 0.55, 0),
    tcl = -0.3, cex = if (size > 4L) 0.5 else if (size > 2L) 0.7 else 0.85
  )
  draw_page(panels, page_keys(Filter(Negate(is.null), panels)))
}

# Fills the grid that is set, with the `keys` in an outer margin at its foot.
draw_page <- function(panels, keys) {
  page <- graphics::par("din")
  layouts <- flat_layouts(keys, page[1L], key_shares[["page"]] * page[2L])
  top <- stacked_height(layouts)
  graphics::par(omi = graphics::par("omi") + c(top, 0, 0, 0))
  for (panel in panels) if (is.null(panel)) relay_drawing(graphics::plot.new()) else draw_panel(panel, NULL)
  for (layout in layouts) {
    relay_drawing(draw_key(layout, (page[1L] - max(vapply(layouts, `[[`, 0, "width"))) / 2, top))
    top <- top - layout$height
  }
}

draw_panel <- function(panel, key = panel_key(list(panel))) {
  relay_drawing({
    settings <- open_panel(panel)
    place <- if (!is.null(key)) place_key(key, panel)
    in_smaller_frame(place$room, {
      draw_axes(panel, settings)
      for (layer in panel$layers) draw_layer(layer, visible_data(layer, panel))
      if (!is.null(key)) draw_key(place$layout, place$left, place$top, boxed = isTRUE(place$is_inside))
    })
  })
}

# Runs `code` in a frame that has given up `room`, in inches, on its right and at its foot. The margins are
# then as they were. R keeps the frame's coordinates until the next plot, so what the user adds is in place.
in_smaller_frame <- function(room, code) {
  if (all(room == 0)) return(invisible(code))
  old <- graphics::par(c("mar", "plt", "usr", "xaxp", "yaxp"))
  ends <- c(graphics::grconvertX(0:1, "npc", "user"), graphics::grconvertY(0:1, "npc", "user"))
  clip <- function() {
    # After drawing in a margin, R would set its own clipping region again at the next line.
    graphics::lines(NA_real_)
    do.call(graphics::clip, as.list(ends))
  }
  on.exit({
    graphics::par(mar = old$mar)
    if (!isTRUE(all.equal(graphics::par("plt"), old$plt))) graphics::par(plt = old$plt)
    clip()
  })
  shares <- room / graphics::par("fin")
  graphics::par(plt = old$plt + c(0, -shares[1L], shares[2L], 0))
  # Setting `usr` maps the coordinates onto the new frame, and forgets the ticks.
  graphics::par(old[c("usr", "xaxp", "yaxp")])
  clip()
  invisible(code)
}

# Starts an empty plot with the panel's coordinates, and returns the graphical parameters that it is to have.
open_panel <- function(panel) {
  settings <- utils::modifyList(list(bty = "l", font.main = 1L), panel$others)
  blank <- c(panel[c("log", "xlim", "ylim")], list(type = "n", axes = FALSE, frame.plot = FALSE, ann = FALSE))
  passed <- settings[setdiff(names(settings), names(blank))]
  do.call(graphics::plot.default, c(list(panel$xlim, panel$ylim), blank, passed), quote = TRUE)
  settings
}

# The grid, the axes and the titles.
draw_axes <- function(panel, settings) {
  across <- axis_ticks(1L, in_logs(panel, "x"))
  up <- if (is.null(panel$paper)) axis_ticks(2L, in_logs(panel, "y")) else paper_ticks(panel$paper)
  if (!is.null(panel[["risk_times"]])) up <- up[up >= 0]
  graphics::abline(v = across, h = up, col = "grey92")
  if (!isFALSE(c(settings[["frame.plot"]], settings[["axes"]])[1L])) graphics::box(bty = settings$bty)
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

# R leaves out a label that would touch the one before, so those that crowd the paper's mark give way to it.
paper_ticks <- function(paper) {
  height <- function(y) graphics::grconvertY(y, "user", "inches")
  apart <- abs(height(paper$ticks) - height(paper$mark))
  paper$ticks[apart < 1e-6 | apart > 0.8 * graphics::par("csi")]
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
