#' Starting values for fitdistrplus
#'
#' `fitdistrplus::fitdist()` has no starting values for this package's families. `start_values()` makes the
#' function that its `start` argument takes. The values are the best proper optimum of the likelihood, from a
#' global search; or, if it has none, moderate values that put the distribution through the data's quartiles.
#'
#' That function's optimiser fails when a parameter is below about 0.002, as a Gompertz `b` often is, unless
#' it is told to take smaller steps: `control = list(ndeps = 1e-4 * abs(unlist(start)))`. [fitdist()] has no
#' such trouble.
#'
#' @inheritParams fitdist
#' @param fix.arg The parameters that the fit will hold, as a named list or a function of the data that
#'   returns one. They are left out of the starting values.
#' @return A function of the data that returns a named list.
#' @examples
#' start_values("ollw")(carbon_fibres)
#'
#' if (requireNamespace("fitdistrplus", quietly = TRUE)) {
#'   fitdistrplus::fitdist(carbon_fibres, "ollw", start = start_values("ollw"))
#' }
#' @export
start_values <- function(distr, fix.arg = NULL) {
  if (missing(distr)) abort("`distr` is missing: name a family. families() lists them all.")
  if (is.function(distr)) {
    distr <- density_name(distr, substitute(distr), parent.frame())
    if (is.null(attr(distr, "ours"))) abort("`distr` is not one of this package's densities. See baseline().")
  }
  family <- as_family(distr)
  if (!is.function(fix.arg)) parameter_values(fix.arg, family, "fix.arg")
  starts <- function(data) {
    cases <- as_cases(data)
    best_start(cases, family, evaluate_on(fix.arg, cases))
  }
  structure(starts, class = c("oddstart", "function"))
}

# Saved results of start_values() and as_flexsurv() call this, with a family as old as they are.
best_start <- function(cases, family, fix.arg, lower = NULL, upper = NULL) {
  family <- family_for(as_family(family), cases)
  problem <- new_problem(
    family, cases, fixed = parameter_values(fix.arg, family, "fix.arg"), optimum = "interior"
  )
  problem <- bound_problem(problem, lower, upper, NULL)
  fit <- solve_problem(problem)
  start <- fit$estimate
  # A general optimiser cannot start at the end of a range or of the search box.
  if (fit_kind(fit) != "interior") start[] <- rust_plain_start(problem)[is.na(problem$fixed)]
  as.list(off_the_ends(start, family, cases))
}

# How far a start is moved off a closed end of its range: as a share of the range, or of a typical rate.
end_clearance <- 0.01

# The parameters whose range is closed at 0 are rates, so theirs is the inverse of a typical lifetime.
off_the_ends <- function(start, family, cases) {
  lower <- family$lower[names(start)]
  upper <- family$upper[names(start)]
  if (all(start > lower & start < upper)) return(start)
  step <- end_clearance * ifelse(upper - lower < Inf, upper - lower, 1 / mean(abs(stand_in_values(cases))))
  start + step * ((start <= lower) - (start >= upper))
}
