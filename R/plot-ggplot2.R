# Draws panels with ggplot2.

# One ggplot of the panels: facets, in `columns` if that is given, if there are several.
as_ggplot <- function(panels, columns = NULL) {
  warn_unused_names(unique(unlist(lapply(panels, function(panel) names(panel$others)))))
  frame <- if (length(panels) == 1L) single_frame(panels[[1L]]) else facet_frame(panels, columns)
  layers <- unlist(lapply(frame$panels, `[[`, "layers"), recursive = FALSE, use.names = FALSE)
  key <- panel_key(frame$panels)
  # Each layer in the legend is drawn over all its entries, so one line and one set of points serve for all.
  kinds <- vapply(layers, function(layer) if (is.null(layer$label)) "" else layer$kind, "")
  is_sample <- kinds %in% c("line", "points") & !duplicated(kinds, fromLast = TRUE)
  geoms <- Map(as_geom, layers, list(names(key$entries)), is_sample)
  ggplot2::ggplot() + geoms + frame$parts + legend_scales(key$entries) + ggplot2::theme_bw() +
    facts_caption(key$facts) + ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(), legend.position = "bottom",
      legend.key.width = ggplot2::unit(2, "lines"), legend.key.height = ggplot2::unit(0.9, "lines"),
      legend.box.spacing = ggplot2::unit(0, "lines"), plot.margin = ggplot2::margin(6, 14, 6, 6)
    )
}

# A ggplot is made before its size is known. A line of its small print has this many characters at 7 inches,
# and the sample of a line in its legend takes the room of so many.
ggplot_characters <- c(line = 90L, sample = 9L)

facts_caption <- function(facts) {
  if (length(facts) == 0L) return(NULL)
  lines <- flat_facts(facts, ggplot_characters[["line"]])
  list(
    ggplot2::labs(caption = paste(lines, collapse = "\n")),
    ggplot2::theme(plot.caption = ggplot2::element_text(hjust = 0), plot.caption.position = "plot")
  )
}

# A frame has the `panels`, with their layers' data ready to draw, and the `parts` that set their axes.
single_frame <- function(panel) {
  panel$layers <- lapply(panel$layers, function(layer) {
    replace(layer, "data", list(visible_data(layer, panel)))
  })
  if (!is.null(panel$paper)) panel <- in_probabilities(panel)
  up <- if (is.null(panel$paper)) axis_scale("y", in_logs(panel, "y")) else paper_scale(panel$paper)
  across <- axis_scale("x", in_logs(panel, "x"))
  if (!is.null(panel[["risk_times"]])) {
    up <- ggplot2::scale_y_continuous(breaks = function(ends) pretty(pmax(ends, 0)))
    across <- ggplot2::scale_x_continuous(breaks = panel$risk_times)
  }
  titles <- lapply(panel[c("main", "xlab", "ylab")], function(title) if (!identical(title, "")) title)
  list(panels = list(panel), parts = list(
    across, up, ggplot2::coord_cartesian(panel$xlim, panel$ylim),
    ggplot2::labs(title = titles$main, subtitle = panel$note, x = titles$xlab, y = titles$ylab)
  ))
}

# Facets share their scales and the titles of their axes. What the panels do not share goes into their strips.
facet_frame <- function(panels, columns) {
  if (any(lengths(lapply(panels, `[[`, "paper")) > 0L)) {
    abort("`which` has \"probability\" among other panels, but ggplot2 must draw it by itself.")
  }
  logs <- vapply(c(x = "x", y = "y"), function(axis) all(vapply(panels, in_logs, NA, axis)), NA)
  for (axis in names(logs)[!logs]) panels <- lapply(panels, in_plain_logs, axis)
  titles <- facet_titles(panels)
  corners <- data.frame(
    x = c(vapply(panels, `[[`, c(0, 0), "xlim")), y = c(vapply(panels, `[[`, c(0, 0), "ylim")),
    panel = rep(titles$strips, each = 2L)
  )
  for (i in seq_along(panels)) {
    panels[[i]]$layers <- lapply(panels[[i]]$layers, facet_layer, panels[[i]], titles$strips[i])
  }
  list(panels = panels, parts = list(
    ggplot2::geom_blank(column_mapping(c("x", "y")), corners), axis_scale("x", logs[["x"]]),
    axis_scale("y", logs[["y"]]), ggplot2::facet_wrap("panel", ncol = columns, scales = "free"),
    ggplot2::labs(title = titles$main, x = titles$xlab, y = titles$ylab)
  ))
}

# Those of `main`, `xlab` and `ylab` that the panels share, and a factor of `strips` with the rest.
facet_titles <- function(panels) {
  text <- function(name) vapply(panels, function(panel) toString(as.character(panel[[name]])), "")
  lines <- vapply(c("main", "ylab", "xlab", "note"), text, character(length(panels)))
  shared <- c(apply(lines[, 1:3], 2L, function(texts) all(texts == texts[1L])), note = FALSE)
  titles <- Filter(function(title) !identical(title, ""), panels[[1L]][names(which(shared))])
  if (!any(shared[2:3])) lines[, 2:3] <- paste(c("y:", "x:")[col(lines[, 2:3])], lines[, 2:3])
  strips <- apply(lines[, !shared, drop = FALSE], 1L, function(row) paste(row[nzchar(row)], collapse = "\n"))
  strips <- make.unique(unname(strips), " ")
  c(titles, list(strips = factor(strips, strips)))
}

# The panel with a log axis turned into a plain axis of logarithms.
in_plain_logs <- function(panel, axis) {
  if (!in_logs(panel, axis)) return(panel)
  panel$layers <- lapply(panel$layers, function(layer) {
    on_axis <- startsWith(names(layer$data), axis)
    layer$data[on_axis] <- lapply(layer$data[on_axis], function(values) log10(pmax(values, 0)))
    layer
  })
  name <- function(suffix) paste0(axis, suffix)
  panel[[name("lim")]] <- log10(panel[[name("lim")]])
  panel[[name("lab")]] <- paste("log10", format(panel[[name("lab")]]))
  replace(panel, "log", sub(axis, "", panel$log, fixed = TRUE))
}

# A facet is as large as its data, so these are cut to the panel. A line stops where it leaves.
facet_layer <- function(layer, panel, strip) {
  data <- visible_data(layer, panel, 0)
  if (layer$kind == "line") {
    side <- sign(layer$data$y - data$y)
    same <- diff(side) == 0
    data$y[which(side != 0 & c(TRUE, same) & c(same, TRUE))] <- NA
  }
  data$panel <- rep(strip, nrow(data))
  replace(layer, "data", list(data))
}

# Probability paper with probabilities for its heights, so that the layers that a user adds are in them too.
# They are kept off 0 and 1, which have no height.
in_probabilities <- function(panel) {
  failed <- function(heights) {
    pmin(pmax(panel$paper$failed(heights), .Machine$double.xmin), 1 - .Machine$double.neg.eps)
  }
  panel$layers <- lapply(panel$layers, function(layer) {
    up <- startsWith(names(layer$data), "y")
    layer$data[up] <- lapply(layer$data[up], failed)
    layer
  })
  panel$ylim <- failed(panel$ylim)
  panel
}

paper_scale <- function(paper) {
  # ggplot2 takes an infinite coordinate for the edge of the panel.
  height <- function(failed) replace(failed, is.finite(failed), paper$height(failed[is.finite(failed)]))
  settings <- list(breaks = paper$failed(unname(paper$ticks)), labels = names(paper$ticks))
  # ggplot2 3.5 renamed this argument.
  argument <- intersect(c("transform", "trans"), names(formals(ggplot2::scale_y_continuous)))[1L]
  settings[[argument]] <- scales::trans_new("probability paper", height, paper$failed, domain = c(0, 1))
  do.call(ggplot2::scale_y_continuous, settings)
}

axis_scale <- function(axis, in_logs) {
  if (!in_logs) return(NULL)
  scale <- if (axis == "x") ggplot2::scale_x_log10 else ggplot2::scale_y_log10
  scale(labels = function(at) tick_labels(at, TRUE))
}

# Maps each aesthetic in `by_name` to the column of its name, and those in `by_series` to the column `series`.
column_mapping <- function(by_name, by_series = NULL) {
  columns <- stats::setNames(c(by_name, rep("series", length(by_series))), c(by_name, by_series))
  do.call(ggplot2::aes, lapply(columns, as.name))
}

# ggplot2's line widths, symbols and text, for those of size 1 in base graphics.
ggplot_sizes <- c(line = 0.4, symbol = 2, text = 4)

# The style of a layer in the legend comes from the scales, so that the user can change it there.
as_geom <- function(layer, labels, in_legend) {
  style <- layer$style
  data <- layer$data
  colour <- colours_of(list(style))
  size <- ggplot_sizes * c(style$lwd, style$cex, style$cex)
  settings <- switch(layer$kind,
    line = list(colour = colour, linetype = line_types(list(style)), linewidth = size[["line"]]),
    points = list(colour = colour, shape = symbols_of(list(style)), size = size[["symbol"]]),
    text = list(colour = colour, label = layer$text, size = size[["text"]], hjust = style$adj),
    band = list(fill = colour, alpha = band_opacity),
    bars = list(fill = colour, colour = "white", linewidth = 0.2)
  )
  mapped <- NULL
  if (isTRUE(layer$label %in% labels)) {
    data$series <- factor(rep(layer$label, nrow(data)), labels)
    mapped <- intersect(names(settings), c("colour", "fill", "linetype", "shape"))
  }
  geom <- switch(layer$kind,
    line = ggplot2::geom_path, points = ggplot2::geom_point, text = ggplot2::geom_text,
    band = ggplot2::geom_ribbon, bars = ggplot2::geom_rect
  )
  mapping <- column_mapping(setdiff(names(data), c("series", "panel")), mapped)
  settings <- settings[setdiff(names(settings), mapped)]
  do.call(geom, c(list(mapping, data, na.rm = TRUE, show.legend = in_legend), settings))
}

legend_scales <- function(entries) {
  if (length(entries) == 0L) return(NULL)
  captions <- lapply(entries, function(entry) broken_lines(entry$caption, ggplot_characters[["line"]] / 2))
  widest <- max(nchar(unlist(captions))) + ggplot_characters[["sample"]]
  guide <- ggplot2::guide_legend(ncol = min(max(ggplot_characters[["line"]] %/% widest, 1L), length(entries)))
  labels <- vapply(captions, paste, "", collapse = "\n", USE.NAMES = FALSE)
  manual <- function(scale, values) {
    scale(name = NULL, values = values, limits = names(entries), labels = labels, guide = guide)
  }
  has <- function(part) vapply(entries, `[[`, NA, part)
  list(
    manual(ggplot2::scale_colour_manual, colours_of(entries)),
    manual(ggplot2::scale_fill_manual, colours_of(entries)),
    manual(ggplot2::scale_linetype_manual, replace(line_types(entries), !has("line"), "blank")),
    manual(ggplot2::scale_shape_manual, replace(symbols_of(entries), !has("points"), NA))
  )
}
