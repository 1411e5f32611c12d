# The fit: how it is put together, and how the package reads it.

# `found` is what Rust returned. Fields up to `weights` are fitdistrplus's, in its order, and `method` and
# `dots` are there for it alone. Those that are NULL must be there all the same, or `$` would match another by
# its first letters. Here and elsewhere on the way to a fit, lists lose their class before they are read,
# since each `$` would search for a method.
new_fit <- function(found, problem, start, method = problem$estimator, dots = NULL) {
  cases <- unclass(problem$cases)
  parameters <- problem$table$parameters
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
  untruncated <- suits_fitdistrplus(cases)
  plain <- untruncated && !cases$censored
  fit <- list(
    estimate = estimate, method = method, sd = sd, cor = cor,
    vcov = cor * sd * rep(sd, each = size), loglik = found$loglik, aic = 2 * size - 2 * found$loglik,
    bic = log(cases$n) * size - 2 * found$loglik, n = cases$n,
    data = if (plain) cases$left else as_censdata(cases), distname = problem$table$name,
    fix.arg = if (any(held)) as.list(stats::setNames(problem$fixed, parameters)[held]), fix.arg.fun = NULL,
    dots = dots, convergence = as.integer(optima$kind[found$chosen] == "spike"),
    discrete = FALSE, weights = cases$weights,
    estimator = problem$estimator, optima = as_frame(optima), diagnosis = found$diagnosis,
    chosen = found$chosen, trends = trends, spike = found$spike, searched = is.null(start),
    omitted = cases$omitted, family = problem$family, settings = problem_settings(problem),
    format = current_format, label = cases[["label"]], unit = cases[["unit"]], cautions = character(),
    caution_notes = character()
  )
  fit[c(optional_fields, "population")] <- cases[c(optional_fields, "population")]
  if (!plain) names(fit)[names(fit) == "data"] <- "censdata"
  class(fit) <- c("oddfit", if (plain) "fitdist" else if (untruncated) "fitdistcens")
  fit
}

# The parameters come first in `optima`. One that has the name of a later column gets a suffix there, so their
# columns are read by position.
optima_names <- function(free) {
  later <- c("loglik", "objective", "kind", "count")
  c(make.unique(c(later, free))[-seq_along(later)], later)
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

# The checked fit or regression, for what serves both. A regression is a fit that also has `predictors`.
fit_of <- function(fit, arg = "fit") {
  if (inherits(fit, "oddreg")) check_format(fit, arg) else check_fit(fit, arg)
}

has_covariates <- function(fit) any(vapply(.subset2(fit, "predictors"), is_active, NA))

# Whether its likelihood takes the cases row by row, with no ties merged, so that a profile can be out of
# reach.
is_by_row <- function(fit) has_covariates(fit) || !has_times_alone(fit)

fit_table <- function(fit) parameter_table(fit$family, fit[["predictors"]], fit$settings$fixed)

# Whether the fit stands for a posterior, whose draws then answer for it: see posterior_model().
has_posterior <- function(fit) !is.null(.subset2(fit, "posterior"))

# Every parameter in the order of that table, the held ones too. A posterior has those of its most central
# draw.
fit_parameters <- function(fit) {
  if (has_posterior(fit)) return(fit$posterior$central)
  c(fit$estimate, unlist(fit$fix.arg))[parameter_names(fit$family, fit[["predictors"]])]
}

# The degrees of freedom of its likelihood: the free parameters, less any that are redundant.
count_parameters <- function(fit) length(.subset2(fit, "estimate")) - sum(.subset2(fit, "redundant"))

# What kind of place the estimate is: "interior", "end", "limit", "ridge" or "spike"; or "posterior".
fit_kind <- function(fit) if (has_posterior(fit)) "posterior" else .subset2(fit$optima, "kind")[fit$chosen]

# The estimated parameters that are themselves ends of a typed baseline's support.
free_ends <- function(fit) {
  if (may_have_user_part(fit$family)) intersect(family_traits(fit$family)$ends, names(fit$estimate))
}

# Those of them that the likelihood has drawn up to an extreme of the data.
reached_ends <- function(fit) {
  ends <- if (fit_kind(fit) == "end") free_ends(fit)
  if (length(ends) == 0L) return(character())
  cases <- fit_cases(fit)
  ends[fit$estimate[ends] %in% cases$left[cases$left == cases$right]]
}

# Whether a fit by "mme" has the sample's moments, and is not merely the nearest to them.
matches_moments <- function(fit) fit$optima$objective[fit$chosen] <= 1e-6

# A fit on the way to a limit may stop 0.001 short of its best log-likelihood, so two within this are as good.
loglik_slack <- 2e-3

is_optimum <- function(fit) any(fit_kind(fit) == c("interior", "end"))

# Whether the curvature of what the estimator minimised is the information in the sample.
has_information <- function(fit) fit$estimator %in% c("mle", "mps")

# Whether a row with `weights` is one sampled case that stands for so many. Otherwise weights count cases.
has_sampling_weights <- function(fit) {
  isTRUE(fit[["robust"]]) && !is.null(fit$frame[["(weights)"]]) && is.null(fit[["exposure"]])
}

# The weight of one sampled case, on average.
weight_unit <- function(fit) if (has_sampling_weights(fit)) mean(fit$weights[fit$weights > 0]) else 1

# The least and greatest value that the fit allows each parameter, as two named rows.
fit_ranges <- function(fit) {
  table <- fit_table(fit)
  rbind(pmax(table$lower, fit$settings$lower), pmin(table$upper, fit$settings$upper))
}

fit_cases <- function(fit) {
  fit <- unclass(fit)
  censdata <- fit[["censdata"]]
  open <- function(end, at) replace(end, is.na(end), at)
  about_data <- fit[["cautions"]] %in% data_cautions
  about <- list(
    left = if (is.null(censdata)) fit$data else open(censdata$left, -Inf),
    right = if (is.null(censdata)) fit$data else open(censdata$right, Inf),
    omitted = fit$omitted, label = fit[["label"]], unit = fit[["unit"]], population = fit[["population"]],
    known_causes = if (!is.null(fit[["cause"]])) family_causes(fit$family),
    cautions = if (any(about_data)) stats::setNames(fit$caution_notes, fit$cautions)[about_data]
  )
  do.call(new_cases, c(about, fit[intersect(optional_fields, names(fit))]))
}

fit_problem <- function(fit) {
  design <- if (inherits(fit, "oddreg")) fit_design(fit, clusters = cluster_numbers(fit))
  model <- list(fit$family, fit_cases(fit), fit$estimator, design = design, table = fit_table(fit))
  do.call(new_problem, c(model, fit$settings))
}

# The estimates and their covariance on the `scale` that the user asks for.
scaled_estimates <- function(fit, scale) {
  if (check_choice(scale, c("natural", "link"), "scale") == "natural") return(fit[c("estimate", "vcov")])
  link <- parameter_link(fit_table(fit), names(fit$estimate))
  list(estimate = link$to(fit$estimate), vcov = fit$cor * tcrossprod(link$error(fit$estimate, fit$sd)))
}
