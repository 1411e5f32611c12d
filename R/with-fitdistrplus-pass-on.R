# The calls of fitdist() that only fitdistrplus can serve.

# The fit of someone else's distribution called `name`: fitdistrplus's result, or else a family for us to fit.
# `owner` is from density_owner().
fit_elsewhere <- function(name, owner, data, cases, method, given, dots, envir) {
  theirs <- function() pass_on(data, cases, name, method, given, dots)
  can_pass <- suits_fitdistrplus(cases) && requireNamespace("fitdistrplus", quietly = TRUE)
  if (owner == "package") {
    return(theirs_or_ours(name, theirs, can_pass, given$start, !is.null(served_estimator(method, dots))))
  }
  if (owner == "local" || !can_pass) {
    values <- c(evaluate_on(given$start, cases), evaluate_on(given$fix.arg, cases))
    return(family_from_functions(name, values, envir))
  }
  if (name %in% family_names()) check_users_functions(name, cases, method, given$start, envir)
  theirs()
}

# Another package's distribution that has the name of one of our families is ours to fit, unless `start` gives
# its parameters or the method is not served here. Whether fitdistrplus has starting values for it must not
# decide, since that depends on its version. R's logistic is the exception, which every version fits.
theirs_or_ours <- function(name, theirs, can_pass, start, is_served) {
  ours <- find_family(name)
  if (is.null(ours) || (can_pass && length(start) > 0L)) return(theirs())
  if (!can_pass || (name != "logis" && is_served)) return(ours)
  # It prints its failures as well as raising them.
  utils::capture.output(fit <- tryCatch(theirs(), oddgompertz_error = function(e) NULL))
  if (is.null(fit)) ours else fit
}

# For a user's density that has the name of one of our families. fitdistrplus would pair it with our cdf.
check_users_functions <- function(name, cases, method, start, envir) {
  lacks_cdf <- (cases$censored || !identical(method, "mle")) && is.null(users_function("p", name, envir))
  if (lacks_cdf || (length(start) == 0L && !name %in% stats_families)) refuse_unknown_name(name)
}

# fitdistrplus's own fit. `distr` is a name or one of our families; `given` holds `start`, `fix.arg`, the
# bounds and the weights.
pass_on <- function(data, cases, distr, method, given, dots) {
  name <- if (is.character(distr)) distr else distr$name
  check_passable(name, cases)
  if (!is.character(distr) && (is.null(given$start) || inherits(given$start, "oddstart"))) {
    held <- evaluate_on(given$fix.arg, cases)
    if (!is_reparameterised(distr, names(held))) {
      given$start <- best_start(cases, distr, held, given$lower, given$upper)
      dots <- c(dots, optimiser_arguments(given, dots, method))
    }
  }
  given$weights <- cases$weights
  arguments <- c(Filter(Negate(is.null), given), dots)
  spelling <- fitdistrplus_spelling(method, name)
  if (cases$censored) {
    if (spelling$method[1L] != "mle") abort("Censored data need `method = \"mle\"`.")
    return(call_theirs(fitdistrplus::fitdistcens, c(list(as_censdata(cases), name), arguments)))
  }
  if (!is.vector(data, "numeric") || length(cases$omitted) > 0L) data <- cases$left
  call_theirs(fitdistrplus::fitdist, c(list(data, name), spelling, arguments))
}

call_theirs <- function(fitter, arguments) {
  relay_errors(do.call(fitter, arguments, quote = TRUE), "This fit went to fitdistrplus, which says: ")
}

# What fitdistrplus needs to climb from our start, unless the user has chosen for it.
optimiser_arguments <- function(given, dots, method) {
  if (any(c("control", "custom.optim") %in% names(dots))) return(NULL)
  steered <- !is.null(c(given$lower, given$upper, dots[["optim.method"]])) || length(given$start) == 1L
  if (steered || identical(method, "mle")) return(list(control = scaled_control(given$start)))
  list(custom.optim = simplex_optimiser)
}

# Its own call of optim() asks for a Hessian, which only "mle" uses, and which fails at the end of a range.
# Trial points out of range give NaN, which the simplex turns away from.
simplex_optimiser <- function(fn, par, ...) {
  suppressWarnings(stats::optim(par, fn, ..., control = scaled_control(par)))
}

# Tells optim() the parameters' sizes. Its usual steps of 0.001 would take a small rate below 0.
scaled_control <- function(start) {
  sizes <- abs(unlist(start))
  sizes[sizes == 0] <- 1
  list(parscale = sizes, ndeps = 1e-3 * pmin(sizes, 1), maxit = 5000L)
}

check_passable <- function(name, cases) {
  obstacle <- if (!requireNamespace("fitdistrplus", quietly = TRUE)) {
    "which is not installed."
  } else if (!suits_fitdistrplus(cases)) {
    paste(
      "which cannot allow for late entry, a cutoff, exposures, causes or a background. See baseline() to fit",
      "your own."
    )
  } else if (is.null(visible_density(name))) {
    paste0(
      "which finds functions by name and sees no `d", name,
      "`. For a named family, call library(oddgompertz)."
    )
  }
  if (!is.null(obstacle)) {
    abort("This fit of \"", printable(name), "\" needs the fitdistrplus package, ", obstacle)
  }
}

fitdistrplus_spelling <- function(method, name) {
  if (!is.character(method) || length(method) == 0L || anyNA(method)) check_estimator(method)
  if (!is_string(method) || !method %in% names(fitdistrplus_methods)) return(list(method = method))
  if (method %in% c("lse", "wlse", "mrr")) {
    abort(
      "This fit of \"", name, "\" needs fitdistrplus, which has no `method = \"", method,
      "\"`. See baseline()."
    )
  }
  c(list(method = fitdistrplus_methods[[method]]), distance_argument(method))
}
