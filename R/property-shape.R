#' The shapes of the density and the hazard
#'
#' These follow the whole support, far into both tails, and not only the range that a plot would show. So a
#' hazard that falls over any practical span of life, but rises in the end, is a bathtub: `hazard_turns()`
#' says where it turns. A rise or fall of less than one part in 1e10 is ignored (1e6 for a user's own
#' baseline, which is followed to tail probabilities of 1e-9).
#'
#' On this reading the decreasing and unimodal hazards claimed for `ollgo` exist only at `a = 0`, and a
#' decreasing one for `betago` only at `gamma = 0`: a Gompertz hazard that grows at all wins in the end.
#'
#' @inheritParams moments
#' @return `modes()` gives the local maxima of the density, in increasing order. The start of the support is
#'   one if the density falls from there, as it does from a pole, and a finite end is one if it rises to it.
#'
#'   `hazard_shape()` gives one string: `"constant"`, `"increasing"`, `"decreasing"`, `"bathtub"`,
#'   `"unimodal"`, or for more turns the directions in order, such as `"increasing-decreasing-increasing"`.
#'
#'   `hazard_turns()` gives a data frame with a row for each turn: its place `x`, the `hazard` there, and its
#'   `kind`, `"minimum"` or `"maximum"`.
#' @family properties
#' @examples
#' d <- distribution("ollgo", a = 0.093, b = 0.00028, alpha = 0.28)
#' modes(d)
#' hazard_shape(d)
#' hazard_turns(d)
#' @export
modes <- function(d) {
  rust_distribution_modes(as_distribution(d))
}

#' @rdname modes
#' @export
hazard_shape <- function(d) {
  if (!missing(d) && is_set(d)) return(over_members(d, "d", "hazard_shape", hazard_shape))
  rises <- hazard_stretches(rust_hazard_course(as_distribution(d)))
  if (length(rises) == 0L) return("constant")
  if (length(rises) == 2L) return(if (rises[1L]) "unimodal" else "bathtub")
  paste(ifelse(rises, "increasing", "decreasing"), collapse = "-")
}

#' @rdname modes
#' @export
hazard_turns <- function(d) {
  d <- as_distribution(d)
  course <- rust_hazard_course(d)
  data.frame(
    x = course$turns,
    hazard = rust_distribution_values(d, "hazard", course$turns, FALSE),
    kind = c("minimum", "maximum")[1L + hazard_stretches(course)[seq_along(course$turns)]]
  )
}

# Whether the hazard rises, for each stretch between its turns.
hazard_stretches <- function(course) {
  if (course$start == 0L) logical() else course$start * (-1)^(0:length(course$turns)) > 0
}
