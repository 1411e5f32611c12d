# The fit: how it is put together, and how the package reads it.

# `found` is what Rust returned. Fields up to `weights` are fitdistrplus's, in its order, and `method` and
# `dots` are there for it alone. Those that are NULL must be there all the same, or `$` would match another by
# its first letters. Here and elsewhere on the way to a fit, lists lose their class before they are read,
# since each `$` would search for a method.
new_fit <- function(found, problem, start, method = problem$estimator, dots = NULL) {
  cases <- unclass(problem$cases)
  family <- unclass(problem$family)
  parameters <- family$parameters
  held <- !is.na(problem$fixed)
  free <- parameters[!held]
  size <- length(free)
  estimate <- found$estimate
  sd <- found$sd
  names(estimate) <- names(sd) <- free
  cor <- found$cor
  attributes(cor) <- list(dim = c(size, size), dimnames = list(free, free))
  optima <- found$optima
  names(optima) <- optima_names(free)
  trends <- found$trends
  names(trends) <- parameters[found$concerned]
  untruncated <- is_untruncated(cases)
  plain <- untruncated && !cases$censored
  fit <- list(
    estimate = estimate, method = method, sd = sd, cor = cor,
    vcov = cor * sd * rep(sd, each = size), loglik = found$loglik, aic = 2 * size - 2 * found$loglik,
    bic = log(cases$n) * size - 2 * found$loglik, n = cases$n,
    data = if (plain) cases$left else as_censdata(cases), distname = family$name,
    fix.arg = if (any(held)) as.list(stats::setNames(problem$fixed, parameters)[held]), fix.arg.fun = NULL,
    dots = dots, convergence = as.integer(optima$kind[found$chosen] == "spike"),
    discrete = FALSE, weights = cases$weights,
    estimator = problem$estimator, optima = as_frame(optima), diagnosis = found$diagnosis,
    chosen = found$chosen, trends = trends, spike = found$spike, searched = is.null(start),
    entry = cases$entry, omitted = cases$omitted, family = problem$family,
    settings = problem_settings(problem), format = current_format, cutoff = cases[["cutoff"]],
    exposure = cases[["exposure"]], label = cases[["label"]], unit = cases[["unit"]], cautions = character(),
    caution_notes = character()
  )
  if (!plain) names(fit)[names(fit) == "data"] <- "censdata"
  class(fit) <- c("oddfit", if (plain) "fitdist" else if (untruncated) "fitdistcens")
  fit
}

# The parameters come first in `optima`. One that has the name of a later column gets a suffix there, so their
# columns are read by position.
optima_names <- function(free) {
  own <- c("loglik", "objective", "kind", "count")
  c(make.unique(c(own, free))[-seq_along(own)], own)
}

check_fit <- function(fit, arg = "fit") {
  if (missing(fit)) abort("`", arg, "` is missing: give a fit from fitdist().")
  if (!inherits(fit, "oddfit")) {
    if (inherits(fit, "oddreg")) {
      abort("`", arg, "` is a regression, but this is for fits without covariates.")
    }
    refuse(fit, arg, "a fit from oddgompertz's fitdist() or oddfit()")
  }
  check_format(fit, arg)
}

# The checked fit of any model, as one over all its coefficients: for what serves regressions too.
fit_of <- function(fit, arg = "fit") UseMethod("fit_of")

#' @export
fit_of.default <- function(fit, arg = "fit") check_fit(fit, arg)

# Every parameter in the family's order, the fixed ones too.
fit_parameters <- function(fit) c(fit$estimate, unlist(fit$fix.arg))[fit$family$parameters]

# What kind of place the estimate is: "interior", "end", "limit", "ridge" or "spike".
fit_kind <- function(fit) .subset2(fit$optima, "kind")[fit$chosen]

# Whether a fit by "mme" has the sample's moments, and is not merely the nearest to them.
matches_moments <- function(fit) fit$optima$objective[fit$chosen] <= 1e-6

is_optimum <- function(fit) any(fit_kind(fit) == c("interior", "end"))

# Whether the curvature of what the estimator minimised is the information in the sample.
has_information <- function(fit) fit$estimator %in% c("mle", "mps")

# The least and greatest value that the fit allows each parameter, as two named rows.
fit_ranges <- function(fit) {
  rbind(pmax(fit$family$lower, fit$settings$lower), pmin(fit$family$upper, fit$settings$upper))
}

fit_cases <- function(fit) {
  fit <- unclass(fit)
  censdata <- fit[["censdata"]]
  open <- function(end, at) replace(end, is.na(end), at)
  about_data <- fit[["cautions"]] %in% data_cautions
  new_cases(
    left = if (is.null(censdata)) fit$data else open(censdata$left, -Inf),
    right = if (is.null(censdata)) fit$data else open(censdata$right, Inf),
    fit$entry, fit$weights, fit$omitted, fit[["cutoff"]], fit[["exposure"]], fit[["label"]], fit[["unit"]],
    cautions = if (any(about_data)) stats::setNames(fit$caution_notes, fit$cautions)[about_data]
  )
}

fit_problem <- function(fit) {
  do.call(new_problem, c(list(fit$family, fit_cases(fit), fit$estimator), fit$settings))
}
