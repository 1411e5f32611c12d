#' Several members of a family, for one figure or one table
#'
#' `distribution(family, table)` gives a member of the family for each row of a data frame, or of a matrix
#' with column names. Parameters that all rows share may follow by name. The result is a list of
#' [distributions][distribution()], of class `odddistributions`, and is safe to save. A table of one row gives
#' that one distribution.
#'
#' [plot()][plot.odddistribution()] draws a curve for each. The methods here give a table with a row for each,
#' and so do [hazard_shape()], [lorenz_curve()] and every function for [moments], [entropy][shannon_entropy()]
#' and [residual life][residual_life()]. For anything else, take one member with `[[`, or use `lapply()`.
#'
#' @param x,object The result of [distribution()] for a table of several rows.
#' @param i The members to keep.
#' @param probs,at,log,lower.tail,log.p,given As for one [distribution()].
#' @param digits The number of significant digits.
#' @param row.names,optional As in [as.data.frame()].
#' @param na.rm Unused.
#' @param ... For `predict()`, the arguments of [predict.odddistribution()]. Otherwise unused.
#' @return A data frame of the parameters, and a column for each value, named as in `raw_moment(2)`. Those
#'   of `summary()` are as for one [distribution()]. A parameter with the name of a later column, such as the
#'   normal's `mean`, becomes `mean_parameter`. `predict()` has a row for each member and point, and
#'   `as.data.frame()` has the parameters alone.
#' @family properties
#' @examples
#' shapes <- distribution("ollw", data.frame(shape = c(0.5, 1, 3), alpha = c(1, 2, 0.3)), scale = 1)
#' plot(shapes, c("density", "hazard"))
#' summary(shapes)
#' raw_moment(shapes, 1:4)
#' quantile(shapes, c(0.25, 0.5, 0.75))
#' hazard_shape(shapes)
#' lapply(shapes, modes)
#'
#' summary(distribution("wgo", expand.grid(lambda = 1:2, sigma = c(0.1, 0.5))))
#' @name distribution_sets
NULL

#' @rdname distribution_sets
#' @export
print.odddistributions <- function(x, digits = getOption("digits"), ...) {
  warn_unused(..., harmless = print_arguments)
  members <- set_members(x, "x")
  digits <- check_digits(digits)
  family <- members[[1L]]$family
  say(
    format_count(length(members)), if (length(members) == 1L) " distribution" else " distributions",
    " of the family ", family$name, if (family$title != family$name) paste0(" (", family$title, ")")
  )
  shown <- utils::head(members, shown_members)
  print(as_frame(lapply(set_parameters(shown), format_each, digits)))
  more <- length(members) - length(shown)
  if (more > 0L) say("... and ", format_count(more), " more: as.data.frame() has them all.")
  invisible(x)
}

shown_members <- 10L

#' @rdname distribution_sets
#' @export
`[.odddistributions` <- function(x, i) {
  if (missing(i)) return(x)
  members <- stats::setNames(set_members(x, "x"), names(x))
  if (is.object(i)) i <- decode_argument(i, "i")
  kept <- relay_errors(members[i], "`i` cannot pick distributions: ")
  if (any(lengths(kept) == 0L)) abort("`i` must pick among the ", length(members), " distributions of `x`.")
  if (length(kept) == 0L) kept else new_set(kept)
}

#' @rdname distribution_sets
#' @export
as.data.frame.odddistributions <- function(x, row.names = NULL, optional = FALSE, ...) {
  warn_unused(..., harmless = "stringsAsFactors")
  table <- as_frame(set_parameters(set_members(x, "x")))
  relay_errors(as.data.frame(table, row.names, optional), "`row.names`: ")
}

#' @rdname distribution_sets
#' @export
summary.odddistributions <- function(object, ...) {
  warn_unused(...)
  over_members(object, "object", names(blank_summary), summary)
}

#' @rdname distribution_sets
#' @export
mean.odddistributions <- function(x, ..., given = NULL) {
  warn_unused(..., harmless = "na.rm")
  over_members(x, "x", "mean", function(d) mean(d, given = given))
}

#' @rdname distribution_sets
#' @export
median.odddistributions <- function(x, na.rm = FALSE, ..., given = NULL) {
  warn_unused(...)
  over_members(x, "x", "median", function(d) median(d, given = given))
}

#' @rdname distribution_sets
#' @export
quantile.odddistributions <- function(x, probs = seq(0, 1, 0.25), ..., lower.tail = TRUE, log.p = FALSE,
                                      given = NULL) {
  warn_unused(..., harmless = c("na.rm", "names"))
  probs <- check_probs(probs, log.p)
  lower.tail <- check_flag(lower.tail)
  over_members(x, "x", call_labels("quantile", list(probs)), function(d) {
    quantile(d, probs, lower.tail = lower.tail, log.p = log.p, given = given)
  })
}

#' @rdname distribution_sets
#' @export
density.odddistributions <- function(x, at, log = FALSE, ..., given = NULL) {
  warn_unused(...)
  at <- check_within(at)
  labels <- call_labels(if (check_flag(log)) "log_density" else "density", list(at))
  over_members(x, "x", labels, function(d) density(d, at, log, given = given))
}

#' @rdname distribution_sets
#' @export
predict.odddistributions <- function(object, ...) {
  members <- set_members(object, "object")
  stack_members(members, by_row(members, function(d) without_notes(stats::predict(d, ...))))
}

#' @export
simulate.odddistributions <- function(object, nsim = 1, seed = NULL, ...) {
  simulate.odddistribution(object, nsim, seed, ...)
}
