# The panels of a set of distributions: axes that suit every curve, and a key that tells them apart.

# Beyond this, a colour and a dash come round together.
most_members <- 24L

# An axis this many times as long as some curve needs is put in logs.
cramped_ratio <- 25

# A log axis starts no further than this factor below a median, though a pole has probability far below it.
log_reach <- 1000

# A pole is cut off where it comes within this share of the axis of its own place.
pole_share <- 0.02

# A curve that runs on upward may raise the top of the panel by the first factor, or by the second if that
# shows all of it.
headroom <- c(part = 1.25, whole = 5)

# The `value` of each panel has a data frame for each member, of `x` and the curve.
set_panels <- function(members, which, xlim, user) {
  if (length(members) > most_members) {
    abort(
      "There are ", length(members), " distributions, but at most ", most_members,
      " curves can be told apart. Pick some with `[`."
    )
  }
  user <- check_style(user)
  quantiles <- lapply(members, failing_quantiles)
  is_wide <- is.null(xlim) && is.null(user[["log"]]) && is_cramped(quantiles)
  log_x <- is_wide || in_logs(user, "x")
  if (is.null(xlim)) xlim <- range(unlist(by_row(quantiles, function(of) member_span(of, log_x))))
  points <- lapply(quantiles, plotting_points, xlim, log_x)
  key <- set_key(members)
  styles <- series_styles(length(members), user)
  lapply(stats::setNames(nm = which), function(name) {
    is_rate <- name %in% c("density", "hazard")
    log <- if (!is_wide) toString(user[["log"]]) else if (is_rate) "xy" else "x"
    curves <- Map(function(d, x) data.frame(x = x, y = curve_values(d, x, name)), members, points)
    layers <- Map(function(curve, ...) line_layer(curve$x, curve$y, ...), curves, styles, key$labels)
    panel <- new_panel(
      unlist(points), set_heights(members, curves, name, log), rev(layers), curve_titles[[name]], "x",
      curve_axis_title(name), log, value = lapply(curves, stats::setNames, c("x", name)), user = user
    )
    c(panel, list(facts = key$facts))
  })
}

# The range that one member needs. A long tail would squeeze the other curves, so it is followed for no more
# than the width of the middle 80%.
member_span <- function(quantiles, in_logs) {
  whole <- plotting_range(quantiles, in_logs)
  middle <- quantiles(c(0.1, 0.9))
  reach <- if (in_logs) middle * (middle[2L] / middle[1L])^c(-1, 1) else middle + c(-1, 1) * diff(middle)
  if (in_logs) reach[1L] <- max(reach[1L], quantiles(0.5) / log_reach)
  if (!all(is.finite(reach)) || reach[1L] >= reach[2L]) return(whole)
  # An axis that is to start where the support does keeps that start.
  c(if (whole[1L] == quantiles(0)) whole[1L] else max(whole[1L], reach[1L]), min(whole[2L], reach[2L]))
}

# Whether a plain axis for all the members would leave one of them too little of it.
is_cramped <- function(quantiles) {
  spans <- do.call(rbind, by_row(quantiles, function(of) c(of(0), member_span(of, FALSE)[2L])))
  isTRUE(all(spans[, 1L] >= 0)) && needs_logs(spans[, 2L], cramped_ratio)
}

# The heights that a panel covers: every curve where it has its probability, but for its poles.
set_heights <- function(members, curves, name, log) {
  log_y <- in_logs(list(log = log), "y")
  if (!log_y && name %in% c("cdf", "survival")) return(unlist(lapply(members, share_range, name)))
  everything <- unlist(lapply(curves, `[[`, "y"))
  body <- unlist(Map(curve_body, members, curves, name, log))
  if (!any(body > 0)) body <- everything[is.finite(everything)]
  if (log_y) return(body)
  most <- headroom * max(body, 0)
  whole <- max(unlist(Map(curve_body, members, curves, name, log, 0)), 0)
  top <- max(most[["part"]], if (whole <= most[["whole"]]) whole)
  c(0, min(max(everything[is.finite(everything)], 0), top))
}

# The values of a member's `curve` but for this share in each `tail`, and on plain axes away from its poles.
curve_body <- function(d, curve, name, log, tail = 0.001) {
  ends <- failing_quantiles(d)(c(0, tail, 1 - tail, 1))
  near <- pole_share * diff(range(curve$x))
  curve <- curve[which(is.finite(curve$y) & curve$x >= ends[2L] & curve$x <= ends[3L]), ]
  support <- Filter(is.finite, ends[c(1L, 4L)])
  poles <- if (!nzchar(log)) support[curve_values(d, support, name) %in% Inf]
  for (pole in poles) {
    curve <- curve[order(abs(curve$x - pole)), ]
    # A peak beside the pole is no part of it.
    curve <- curve[abs(curve$x - pole) > near | curve$y > cummin(curve$y), ]
  }
  curve$y
}

# The `labels` of the members, by the parameters that vary, and `facts` that name the family and the rest.
set_key <- function(members) {
  parameters <- set_parameters(members)
  # As few digits as keep different values apart.
  format_apart <- function(values) {
    digits <- Position(function(digits) !anyDuplicated(format_each(unique(values), digits)), 4:17)
    format_each(values, 3L + digits)
  }
  words <- Map(paste, names(parameters), "=", lapply(parameters, format_apart))
  varies <- lengths(lapply(parameters, unique)) > 1L
  if (!any(varies)) varies[] <- TRUE
  labels <- do.call(paste, c(unname(words[varies]), sep = ", "))
  is_repeated <- labels %in% labels[duplicated(labels)]
  labels[is_repeated] <- paste0(labels, " (row ", seq_along(labels), ")")[is_repeated]
  shared <- vapply(words[!varies], `[`, "", 1L)
  list(labels = labels, facts = paste0(members[[1L]]$family$name, if (!all(varies)) ": ", toString(shared)))
}

#' @rdname plot.odddistribution
#' @export
plot.odddistributions <- function(x, which = c("density", "cdf", "survival", "hazard"), xlim = NULL,
                                  add = FALSE, ...) {
  members <- set_members(x, "x")
  panels <- draw_curves(function(...) set_panels(members, ...), which, xlim, add, list(...))
  side_by_side <- function(left, right) Map(function(left, right) cbind(left, right[-1L]), left, right)
  invisible(stack_members(members, Reduce(side_by_side, panel_values(panels))))
}
