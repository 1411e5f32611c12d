# A panel says what to draw, as plain data. plot-base.R draws panels with base graphics, and plot-ggplot2.R
# with ggplot2.

# A panel whose axes cover the finite values of `x` and `y`, with `layers` from back to front.
#
# `paper` is the y axis of probability paper: the heights of its `ticks`, named by their labels, that of its
# `mark`, and functions for the `height` of a probability and the probability `failed` at a height. `note` is
# a line of small print. `value` is what plot() returns for the panel. The list `user` overrides titles,
# limits and `log`; its other graphical parameters are kept for base graphics.
#
# A panel may then be told:
# * that it `has_legend` of its own, since its colours do not mean what those of other panels do;
# * `facts`, lines of text to head its key, and `captions`, the lines that stand there for some of its labels;
# * the `risk_times` at which it has numbers at risk below 0, where its y axis then has no ticks.
new_panel <- function(x, y, layers, main = "", xlab = "", ylab = "", log = "", paper = NULL, note = NULL,
                      value = NULL, user = list()) {
  panel <- list(main = main, xlab = xlab, ylab = ylab, log = log)
  given <- intersect(names(Filter(Negate(is.null), user)), c(names(panel), "xlim", "ylim"))
  panel[given] <- user[given]
  for (axis in c("x", "y")) {
    name <- paste0(axis, "lim")
    if (is.null(panel[[name]])) panel[[name]] <- axis_limits(if (axis == "x") x else y, in_logs(panel, axis))
    if (min(panel[[name]]) <= 0) panel$log <- sub(axis, "", panel$log, fixed = TRUE)
  }
  ours <- c(unused_by_plots, "xlim", "ylim", names(panel), series_parameters)
  c(panel, list(
    layers = Filter(function(layer) NROW(layer$data) > 0L, layers), paper = paper, note = note, value = value,
    others = user[setdiff(names(user), ours)]
  ))
}

axis_limits <- function(values, in_logs) {
  values <- values[is.finite(values) & (!in_logs | values > 0)]
  ends <- range(if (length(values) > 0L) values else 1)
  if (ends[1L] < ends[2L]) return(ends)
  if (ends[1L] == 0) c(0, 1) else sort(ends * c(0.5, 1.5))
}

# The kinds of layer. A layer with a `label` is in the legend. A `style` may have any of `series_parameters`,
# and `cex`.
new_layer <- function(kind, columns, style = list(), label = NULL) {
  style <- utils::modifyList(list(col = "grey25", lty = 1L, lwd = 1, pch = 1L, cex = 0.8), style)
  size <- if (all(lengths(columns) > 0L)) max(lengths(columns)) else 0L
  list(kind = kind, data = as_frame(lapply(columns, rep_len, size)), style = style, label = label)
}

line_layer <- function(x, y, ...) new_layer("line", list(x = x, y = y), ...)

point_layer <- function(x, y, ...) new_layer("points", list(x = x, y = y), ...)

# Its `style` has an `adj`: 0 puts the start of each text at its point, and 0.5 its middle.
text_layer <- function(x, y, text, style) c(new_layer("text", list(x = x, y = y), style), list(text = text))

band_layer <- function(x, lower, upper, ...) {
  known <- !is.na(lower) & !is.na(upper)
  new_layer("band", list(x = x[known], ymin = lower[known], ymax = upper[known]), ...)
}

bar_layer <- function(from, to, y) {
  new_layer("bars", list(xmin = from, xmax = to, ymin = -Inf, ymax = y), list(col = "grey85"))
}

# A line across the whole panel, at the height `y` or else upright at `x`.
rule_layer <- function(y = NULL, x = NULL, style = list(col = "grey50"), label = NULL) {
  if (length(c(x, y)) == 0L) return(NULL)
  across <- c(-Inf, Inf)
  line_layer(if (is.null(x)) across else x, if (is.null(y)) across else y, style, label)
}

# The line on which the two axes agree, over the range of `values`.
diagonal_layer <- function(values, in_logs = FALSE) {
  ends <- axis_limits(values, in_logs)
  line_layer(ends, ends, list(col = "grey50"))
}

# A layer's data, with coordinates no further outside the panel than `margin` times its size. Devices draw
# far-off points wrongly or not at all, and a log axis has no 0. Points outside the panel are dropped.
visible_data <- function(layer, panel, margin = 1) {
  data <- layer$data
  if (layer$kind == "bars" && !in_logs(panel, "y")) data$ymin <- 0
  outside <- logical(nrow(data))
  for (name in names(data)) {
    ends <- widened_limits(panel, substr(name, 1L, 1L), if (layer$kind == "points") 0.04 else margin)
    outside <- outside | is.na(data[[name]]) | data[[name]] < ends[1L] | data[[name]] > ends[2L]
    data[[name]] <- pmin(pmax(data[[name]], ends[1L]), ends[2L])
  }
  if (layer$kind == "points") data[!outside, ] else data
}

widened_limits <- function(panel, axis, margin) {
  logs <- in_logs(panel, axis)
  ends <- sort(panel[[paste0(axis, "lim")]])
  if (logs) ends <- log(ends)
  ends <- ends + c(-1, 1) * (margin * ends[2L] - margin * ends[1L])
  if (logs) ends <- pmax(exp(ends), .Machine$double.xmin)
  pmin(pmax(ends, -.Machine$double.xmax), .Machine$double.xmax)
}

# One entry for each label of the layers, front first: its style, and whether it has a `line` and `points`.
legend_entries <- function(layers) {
  layers <- rev(Filter(function(layer) !is.null(layer$label) && layer$kind != "band", layers))
  labels <- vapply(layers, `[[`, "", "label")
  lapply(split(layers, factor(labels, unique(labels))), function(labelled) {
    kinds <- vapply(labelled, `[[`, "", "kind")
    c(labelled[[1L]]$style, list(line = "line" %in% kinds, points = "points" %in% kinds))
  })
}

# The key that `panels` share: their `facts`, and their legend's `entries`, each with the lines of its
# `caption`. NULL if it would be empty.
panel_key <- function(panels) {
  gathered <- function(name) do.call(c, unname(lapply(panels, `[[`, name)))
  entries <- legend_entries(do.call(c, unname(lapply(rev(panels), `[[`, "layers"))))
  captions <- gathered("captions")
  for (i in seq_along(entries)) {
    caption <- captions[[names(entries)[i]]]
    entries[[i]]$caption <- if (is.null(caption)) names(entries)[i] else caption
  }
  facts <- unique(gathered("facts"))
  if (length(entries) + length(facts) > 0L) list(facts = facts, entries = entries)
}

# The keys of a page of panels. Those whose legends say nothing more than another's share it. If several keys
# are left, each starts with the titles of its panels.
page_keys <- function(panels) {
  labels <- lapply(panels, function(panel) names(legend_entries(panel$layers)))
  is_own <- vapply(panels, function(panel) isTRUE(panel$has_legend), NA)
  # The panel with the fullest legend that has all this one's labels, or 0 for the key that the rest share.
  owner <- function(i) {
    if (!is_own[i]) return(0L)
    covers <- is_own & vapply(labels, function(others) all(labels[[i]] %in% others), NA)
    which.max(covers * lengths(labels))
  }
  owners <- vapply(seq_along(panels), owner, 0L)
  sets <- split(panels[lengths(labels) > 0L], owners[lengths(labels) > 0L])
  lapply(unname(sets), function(set) {
    key <- panel_key(set)
    titles <- toString(unique(unlist(lapply(set, function(panel) as.character(panel$main)))))
    if (length(sets) > 1L) key$facts <- c(toupper(titles), key$facts)
    key
  })
}

# The `pieces` of text run together with `between`, in lines that `measure` no more than `width` if they can.
packed_lines <- function(pieces, between, width, measure = nchar) {
  add <- function(done, piece) {
    joined <- paste0(done[length(done)], between, piece)
    if (measure(joined) <= width) replace(done, length(done), joined) else c(done, piece)
  }
  Reduce(add, pieces[-1L], utils::head(pieces, 1L))
}

# The `lines`, broken after commas and colons where they would be too long.
broken_lines <- function(lines, width, measure = nchar) {
  pieces <- strsplit(as.character(lines), "(?<=[,:]) ", perl = TRUE)
  as.character(unlist(lapply(pieces, packed_lines, " ", width, measure)))
}

# Several facts to a line.
flat_facts <- function(facts, width, measure = nchar) {
  broken_lines(packed_lines(facts, ";  ", width, measure), width, measure)
}

# Numbers as the labels of ticks: written out, unless that takes more than `most` characters.
tick_labels <- function(at, in_logs = FALSE, most = 6L) {
  plain <- format(at, scientific = FALSE, trim = TRUE, drop0trailing = in_logs, digits = 12L)
  if (all(nchar(plain[!is.na(at)]) <= most)) return(plain)
  short <- sub("e[+]?(-?)0?", "e\\1", format(at, scientific = TRUE, trim = TRUE, digits = 12L))
  if (max(nchar(short)) < max(nchar(plain))) replace(short, at %in% 0, "0") else plain
}

panel_values <- function(panels) lapply(panels, `[[`, "value")

# The whole names of the panels in `which`. A start of a name means one of the `first` if it can, so that a
# `later` one does not take "pro" from "profile".
whole_names <- function(which, first, later) {
  if (is.character(which)) {
    found <- pmatch(printable(which), first, duplicates.ok = TRUE)
    which[!is.na(found)] <- first[found[!is.na(found)]]
  }
  check_choices(which, c(first, later))
}
