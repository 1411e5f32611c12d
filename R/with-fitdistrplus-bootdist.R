# What fitdistrplus's bootstrap needs of our fits.

# A fit's `dots`, with which fitdistrplus::bootdist() refits. Its own optimiser loses the replicates that have
# a parameter near 0, so it gets ours, and the model travels as that optimiser's `control`.
bootdist_arguments <- function(problem) {
  family <- problem$family
  estimator <- problem$estimator
  settings <- problem_settings(problem)
  # The family travels by its name, which keeps a saved fit small, unless it is made of the user's functions.
  named <- !inherits(.subset2(family, "base"), "oddbaseline")
  control <- list(
    family = if (named) .subset2(family, "name") else family, estimator = estimator, settings = settings
  )
  arguments <- list(custom.optim = bootdist_optimiser, control = control)
  if (estimator == "mle") return(arguments)
  moments <- if (estimator == "mme") {
    list(order = settings$orders, memp = if (is.null(settings$memp)) raw_sample_moment else settings$memp)
  }
  c(distance_argument(estimator), moments, arguments)
}

raw_sample_moment <- function(x, order) mean(x^order)

# Saved fits hold a copy of this function, so climb_replicate() must keep its name and arguments.
bootdist_optimiser <- function(fn, par, ...) climb_replicate(par, list(...))

climb_replicate <- function(par, given) {
  control <- given[["control"]]
  family <- as_family(control$family)
  problem <- do.call(
    new_problem, c(list(family, replicate_cases(given), control$estimator), control$settings)
  )
  # bootdistcens() passes `fix.arg` in pieces, named "fix.arg.alpha" and so on.
  pieces <- given[startsWith(names(given), "fix.arg.")]
  held <- c(given[["fix.arg"]], stats::setNames(pieces, substring(names(pieces), nchar("fix.arg.") + 1L)))
  if (length(held) > 0L) problem$fixed <- parameter_values(held, family, "fix.arg")
  start <- starting_point(par, problem)
  problem <- prepare_problem(problem)
  fit <- new_fit(run_problem(problem, start), problem, start)
  list(
    par = fit$estimate[names(par)], value = fit$optima$objective[fit$chosen], convergence = fit$convergence
  )
}

replicate_cases <- function(given) {
  if (!is.null(given[["obs"]])) return(new_cases(as.double(given[["obs"]])))
  new_cases(
    left = c(given$ncens, given$rcens, rep(-Inf, length(given$lcens)), given$icens$left),
    right = c(given$ncens, rep(Inf, length(given$rcens)), given$lcens, given$icens$right)
  )
}

# bootdist() loses every replicate of a Weibull by "mme" unless it can see an `mweibull`. An export of that
# name would mask actuar's. So ours waits among R's autoloads, which come after every attached package.
weibull_moment <- function(order, shape, scale = 1) scale^order * gamma(1 + order / shape)

.onAttach <- function(libname, pkgname) {
  if (!exists("mweibull", .AutoloadEnv, inherits = FALSE)) assign("mweibull", weibull_moment, .AutoloadEnv)
}

.onDetach <- function(libpath) {
  if (identical(.AutoloadEnv[["mweibull"]], weibull_moment)) rm("mweibull", envir = .AutoloadEnv)
}
