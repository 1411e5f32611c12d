# What all plots share: colours, line types, and the user's graphical parameters.

# The palette of Okabe and Ito (2008), which the colour-blind can tell apart, most distinct first. Its yellow
# is illegible on white, and its black is kept for data, averages and predictions.
okabe_ito <- c(
  blue = "#0072B2", vermillion = "#D55E00", green = "#009E73", orange = "#E69F00",
  purple = "#CC79A7", sky = "#56B4E9"
)

# Those, and dark colours to follow them.
series_palette <- c(unname(okabe_ito), "#332288", "#882255", "#999933", "#117733", "#AA4499", "#663333")

# Colours for `n` series.
series_colours <- function(n) rep_len(series_palette, n)

# Open and filled symbols take turns, so that neighbours differ most.
series_symbols <- c(1L, 17L, 0L, 8L, 6L, 16L, 5L, 15L)

series_dashes <- c("solid", "dashed", "dotdash", "longdash", "twodash", "dotted", "621212", "22")

# So many can each have a symbol and a line of their own.
most_series <- length(series_symbols)

# Bands are see-through, so that they can overlap.
band_opacity <- 0.18

# The graphical parameters that style a series, and not its panel.
series_parameters <- c("col", "lty", "lwd", "pch")

# A list with a style for each of `n` series: `...` over the defaults, and the list `user` over both. Series
# differ in line and symbol as well as colour, for printing in grey.
series_styles <- function(n, user = list(), ...) {
  style <- list(col = series_colours(n), lty = series_dashes, lwd = 2, pch = series_symbols)
  given <- Filter(Negate(is.null), user[intersect(names(user), series_parameters)])
  style <- lapply(utils::modifyList(utils::modifyList(style, list(...)), given), rep_len, n)
  lapply(seq_len(n), function(i) lapply(style, `[[`, i))
}

# Runs a call of R's graphics that has some of the user's arguments.
relay_drawing <- function(code) relay_errors(code, "The plot cannot be drawn: ")

# Arguments of plot.default() that a panel sets for itself. "" is one with no name.
unused_by_plots <- c("", "x", "y", "type")

# Arguments that only some plots have, and which the rest would take for graphical parameters.
misplaced_arguments <- c(
  overlay = "the curves of one fit or regression. In a comparison, `n` says how many families are drawn",
  newdata = "the curves of a regression from oddreg()"
)

refuse_misplaced <- function(user) {
  for (name in names(misplaced_arguments)) {
    if (!is.null(user[[name]])) abort("`", name, "` is for ", misplaced_arguments[[name]], ".")
  }
}

# `user`, a list of graphical parameters, if those that our own code reads are usable. R checks the rest.
check_style <- function(user) {
  names <- if (is.null(names(user))) character(length(user)) else names(user)
  warn_unused_names(names[names %in% unused_by_plots])
  refuse_misplaced(user)
  log <- user[["log"]]
  if (!is.null(log) && !(is_string(log) && log %in% c("", "x", "y", "xy", "yx"))) {
    refuse(log, "log", "\"x\", \"y\", \"xy\" or \"\"")
  }
  for (name in intersect(names(user), series_parameters)) check_series_parameter(user[[name]], name)
  for (axis in c("x", "y")) {
    name <- paste0(axis, "lim")
    if (!is.null(user[[name]])) user[[name]] <- check_axis_limits(user[[name]], name, in_logs(user, axis))
  }
  user
}

check_series_parameter <- function(value, name) {
  if (is.null(value)) return(invisible())
  usable <- if (is_numbers(value)) !any(is.infinite(value)) else is.character(value) && name != "lwd"
  if (!usable || length(value) == 0L) {
    refuse(value, name, paste("one or more", if (name == "lwd") "numbers" else "numbers or names"))
  }
  if (name == "col") relay_drawing(grDevices::col2rgb(value))
}

# Whether the `log` of a panel, or of the user's parameters, names this axis.
in_logs <- function(settings, axis) any(grepl(axis, settings[["log"]], fixed = TRUE))

check_axis_limits <- function(limits, arg, in_logs) {
  width <- if (is_numbers(limits) && length(limits) == 2L) diff(as.double(limits)) else NA
  if (!is.finite(width) || width == 0 || (in_logs && min(limits) <= 0)) {
    refuse(limits, arg, paste("two different", if (in_logs) "positive numbers" else "finite numbers"))
  }
  as.double(limits)
}

# Whether values are positive and spread so widely that only their logarithms show anything.
needs_logs <- function(x, ratio = 100) {
  x <- x[is.finite(x)]
  length(x) > 0L && all(x > 0) && max(x) > ratio * min(x)
}

# About `most` of the positions up to `n`: half spread evenly, and half crowding toward the ends.
thinned <- function(n, most) {
  if (n <= most) return(seq_len(n))
  from_end <- n^seq(0, 1, length.out = most / 4)
  sort(unique(round(c(seq(1, n, length.out = most / 2), from_end, n + 1 - from_end))))
}

# `n` points from one end to the other, evenly spread along the axis.
points_along <- function(ends, in_logs, n = 401L) {
  if (!in_logs) return(seq(min(ends), max(ends), length.out = n))
  c(min(ends), exp(seq(log(min(ends)), log(max(ends)), length.out = n))[-c(1L, n)], max(ends))
}

# The line types of a list of styles, by name, since one vector cannot hold both names and numbers.
line_types <- function(styles) {
  names <- c("solid", "dashed", "dotted", "dotdash", "longdash", "twodash")
  name <- function(lty) if (is.character(lty)) lty else if (lty %in% 0) "blank" else names[(lty - 1) %% 6 + 1]
  vapply(styles, function(style) name(style$lty), "")
}

# Their colours, as codes, for the same reason.
colours_of <- function(styles) vapply(styles, function(style) grDevices::adjustcolor(style$col), "")

# Their symbols, by number.
symbols_of <- function(styles) {
  vapply(styles, function(style) if (is.character(style$pch)) utf8ToInt(style$pch)[1L] else style$pch, 0)
}
