#' What the distribution functions share
#'
#' Every family has a density `d`, a cdf `p`, a quantile function `q`, random draws `r`, a hazard `h` and a
#' cumulative hazard `H`; a named one also has raw moments `m`. They behave as [stats::dweibull()] and its kin
#' do.
#'
#' * Every argument recycles, and one of length zero gives a result of length zero.
#' * The result has the names, `dim` and other attributes of the first argument that is as long as it.
#' * `NA` stays `NA` and `NaN` stays `NaN`. A parameter or probability out of range gives `NaN`, with one
#'   warning.
#' * Points outside the support, its ends, `-Inf` and `Inf` give the limit.
#' * Draws are the quantiles of one of R's uniforms each, so they follow [set.seed()] and [RNGkind()]. As with
#'   [stats::rweibull()], the default generator has 2^32 distinct values, and a million draws hold some ties.
#'
#' Both tails are computed in logs, never one from the other by subtraction. Ask for `lower.tail = FALSE` and
#' `log.p = TRUE` rather than working them out from the result. Long vectors are shared between threads (see
#' [oddgompertz-package]); no result depends on that, nor on a value's place in its vector.
#'
#' @param x,q Points.
#' @param p Probabilities.
#' @param n The number of draws. If it is a vector, its length.
#' @param order Orders of the raw moments.
#' @param log,log.p Whether values or probabilities are on the log scale.
#' @param lower.tail Whether probabilities are of `X <= x` (the default), or of `X > x`.
#' @return A numeric vector, as long as the longest argument, or of length `n` for draws.
#' @examples
#' # Far out, where one minus the cdf is 0 and the density over the survival is NaN:
#' pexpw(30, shape = 2, scale = 1, alpha = 3, lower.tail = FALSE, log.p = TRUE)
#' hexpw(40, shape = 2, scale = 1, alpha = 3)
#' @name distribution_functions
NULL

# The d, p, q, r, h and H functions of a family. tools/document writes the exported ones from here too.
#
# Each is a single .Call, because a call of length 1 spends most of its time in R. Saved families hold
# these calls, so `C_evaluate` and `C_draw` must keep their names and arguments.

# `definition` is what Rust needs to find the family: a name, or a list of `base` and `generators`.
family_functions <- function(definition, parameters) {
  values <- lapply(parameters, as.name)
  # Published formulas have parameters called `p`, `q` and `n`. The first argument then makes way.
  apart <- function(first) if (first %in% parameters) paste0(".", first) else first
  make <- function(first, flags, body) {
    required <- rep(as.list(formals(function(x) NULL)), length(parameters) + 1L)
    as.function(c(stats::setNames(required, c(apart(first), parameters)), flags, body), envir = topenv())
  }
  evaluator <- function(letter, first, flags, lower, log) {
    inputs <- as.call(c(as.name("list"), as.name(apart(first)), values))
    make(first, flags, call(".Call", as.name("C_evaluate"), letter, definition, inputs, lower, as.name(log)))
  }
  at_points <- function(letter) evaluator(letter, "x", list(log = FALSE), TRUE, "log")
  with_tails <- function(letter, first) {
    evaluator(letter, first, list(lower.tail = TRUE, log.p = FALSE), as.name("lower.tail"), "log.p")
  }
  count <- as.name(apart("n"))
  draw <- call(".Call", as.name("C_draw"), definition, count, as.call(c(as.name("list"), values)))
  list(
    d = at_points("d"), p = with_tails("p", "q"), q = with_tails("q", "p"), r = make("n", list(), draw),
    h = at_points("h"), H = at_points("H")
  )
}

# Names that a parameter cannot have, because the functions above use them.
reserved_names <- c("x", ".q", ".p", ".n", "log", "log.p", "lower.tail", "C_evaluate", "C_draw")
