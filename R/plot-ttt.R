#' See the shape of the hazard before fitting
#'
#' Draws the scaled total time on test against the share of failures. The curve follows the diagonal if the
#' hazard is constant. It is concave if the hazard rises, and convex if it falls; convex and then concave for
#' a bathtub; and concave and then convex for a hazard with one peak.
#'
#' At the \eqn{r}-th smallest of \eqn{n} values, the total time on test is the sum of the first \eqn{r} plus
#' \eqn{n - r} times the \eqn{r}-th. With censoring, late entry or weights it is the area under the data's own
#' survival curve (see [plot.oddfit()]), and both axes end at the last failure.
#'
#' The reading splits the failures into up to ten groups in order, finds the best hazard of each shape that is
#' level within groups, and takes a less simple shape only if it fits clearly better. It is a guide and not a
#' test: in a small sample, `"constant"` means only that no other shape is evident.
#'
#' @inheritParams fitdist
#' @param data Lifetimes, in any form that [fitdist()] takes.
#' @param ... Graphical parameters.
#' @return Invisibly, a data frame of the `time`, the `fraction` of failures and the scaled total time on
#'   test, `ttt`. Its attribute `shape` is the reading: `"constant"`, `"increasing"`, `"decreasing"`,
#'   `"bathtub"` or `"unimodal"`.
#' @references Aarset, M. V. (1987). How to identify a bathtub hazard rate. *IEEE Transactions on Reliability*
#'   36, 106-108.
#' @seealso [hazard_shape()] for the shape of a distribution's hazard.
#' @examples
#' attr(ttt_plot(aarset), "shape")
#' ttt_plot(carbon_fibres)
#' @export
ttt_plot <- function(data, ..., weights = NULL, na.rm = FALSE) {
  if (missing(data)) abort("`data` is missing: give the lifetimes.")
  cases <- as_cases(data, weights, check_flag(na.rm))
  if (any(cases$cutoff < Inf)) {
    abort("`data` have a cutoff, so they do not count the survivors, and say nothing of the hazard's shape.")
  }
  curve <- time_on_test(cases)
  shape <- read_hazard_shape(curve, cases)
  user <- check_style(list(...))
  shown <- thinned(nrow(curve), 2000L)
  line <- line_layer(c(0, curve$fraction[shown]), c(0, curve$ttt[shown]), series_styles(1L, user)[[1L]])
  draw_panel(new_panel(
    0:1, 0:1, list(diagonal_layer(0:1), line), shape_titles[[shape]], "Share of failures",
    "Scaled total time on test", user = user
  ))
  invisible(structure(curve, shape = shape))
}

shape_titles <- c(
  constant = "No clear departure from a constant hazard", increasing = "Concave: an increasing hazard",
  decreasing = "Convex: a decreasing hazard", bathtub = "Convex, then concave: a bathtub hazard",
  unimodal = "Concave, then convex: a unimodal hazard"
)

time_on_test <- function(cases) {
  first <- match(TRUE, cases$left < 0 & (cases$left > -Inf | cases$right <= 0))
  if (!is.na(first)) {
    abort(
      "`data` must be lifetimes, but has a negative value at position ", original_position(cases, first), "."
    )
  }
  steps <- empirical_steps(cases, 0)
  if (length(steps$to) == 0L || min(steps$to) == max(steps$to)) {
    abort("`data` must have failures at two or more distinct times.")
  }
  time <- time_at_risk(empirical_corners(steps, steps$start))[2L * seq_along(steps$to) + 1L]
  failed <- 1 - steps$survival
  data.frame(time = steps$to, fraction = failed / max(failed), ttt = time / max(time))
}

# What twice the log-likelihood must gain. About one sample in eight from a constant hazard passes `trend` or
# `turn`. A turn must also beat the trends: narrowly if the curve crosses the diagonal as that shape's does.
shape_gains <- c(trend = 7, turn = 11, crossing = 2, not_crossing = 9)

read_hazard_shape <- function(curve, cases) {
  failures <- count_failures(cases)
  groups <- min(10, floor(failures / 3))
  if (groups < 2) return("constant")
  lives <- group_lives(curve, cases, groups)
  # A group's time on test is gamma, with a mean in inverse proportion to its hazard.
  gain <- function(means) 2 * failures * mean(log(mean(lives) / means))
  monotone <- function(part, sign) if (length(part) > 1L) sign * stats::isoreg(sign * part)$yf else part
  turn <- function(sign) {
    split_at <- function(i) c(monotone(lives[seq_len(i)], sign), monotone(lives[-seq_len(i)], -sign))
    max(vapply(seq_len(groups - 1), function(i) gain(split_at(i)), 0))
  }
  margin <- function(sign) {
    excess <- sign * (curve$ttt - curve$fraction) * sqrt(failures)
    crosses <- which.min(excess) < which.max(excess) && min(-min(excess), max(excess)) > 0.3
    shape_gains[[if (crosses) "crossing" else "not_crossing"]]
  }
  trends <- c(increasing = gain(monotone(lives, -1)), decreasing = gain(monotone(lives, 1)))
  turns <- c(bathtub = turn(1), unimodal = turn(-1))
  if (max(trends) < shape_gains[["trend"]] && max(turns) < shape_gains[["turn"]]) return("constant")
  names(which.max(c(trends, turns - c(margin(1), margin(-1)))))
}

# The reciprocal of the hazard in each of some groups that hold equal numbers of failures.
group_lives <- function(curve, cases, groups) {
  # Ties are taken to be rounded values, so they share the time on test since the value before.
  curve <- curve[!duplicated(curve$time, fromLast = TRUE), ]
  seen <- curve$fraction
  if (!has_intervals(cases)) {
    failed <- which(cases$right < Inf)
    failed <- failed[order(cases$right[failed])]
    counts <- if (is.null(cases$weights)) seq_along(failed) else cumsum(cases$weights[failed])
    seen <- counts[findInterval(curve$time, cases$right[failed])]
  }
  rise <- function(y) diff(stats::approx(c(0, seen / max(seen)), c(0, y), 0:groups / groups, ties = max)$y)
  pmax(rise(curve$ttt) / rise(curve$fraction), .Machine$double.eps)
}
