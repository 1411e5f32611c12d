# Whose distribution a call of fitdist() means: ours, the user's own, or another package's.

# The density that fitdistrplus would find for a name, or NULL.
visible_density <- function(name) get0(paste0("d", printable(name)), globalenv(), mode = "function")

# The families whose densities belong to R.
stats_families <- c("exp", "weibull", "norm", "lnorm", "gamma")

# Whether `density` is that of our family `name`, with the same parameters.
is_our_density <- function(density, name, symbol = paste0("d", name)) {
  # actuar and flexsurv both have this one, and we export none.
  if (name == "llogis") return(isNamespace(environment(density)))
  home <- environment(if (any(name == stats_families)) stats::dexp else is_our_density)
  identical(density, home[[symbol]])
}

# The name of the distribution whose density is `density`, which the caller wrote as `expression` in `envir`.
density_name <- function(density, expression, envir) {
  written <- sub("^d", "", sub("^.*::", "", deparse1(expression)))
  name <- Find(function(name) is_our_density(density, name), setdiff(family_names(), "llogis"))
  if (written == "llogis" && is_our_density(density, written)) name <- written
  if (!is.null(name)) return(structure(name, ours = TRUE))
  if (!identical(density, get0(paste0("d", printable(written)), envir, mode = "function"))) {
    abort(
      "`distr` is a function, but not a density that can be found by name. See baseline() to fit your own."
    )
  }
  written
}

# Whose the distribution called `name` is, seen from `envir`:
# * "ours", which is also the answer for a name that nobody has;
# * "user", for a density in the workspace, and "local", for one that only the caller can see;
# * "package", for another package's. Some of their names are in our catalogue too, such as "logis", but we
#   export no density for those, and the one that the user can see comes first.
density_owner <- function(name, envir) {
  if (!is_density_name(name)) return("ours")
  symbol <- paste0("d", name)
  density <- get0(symbol, envir, mode = "function")
  if (is.null(density) || is_our_density(density, name, symbol)) return("ours")
  if (is_packaged(density)) {
    return(if (name %in% c(stats_families, family_names(exported = TRUE))) "ours" else "package")
  }
  if (identical(density, visible_density(name))) "user" else "local"
}

# Whether `distr` is a name that is still to be looked up. R has a limit on the length of a symbol.
is_density_name <- function(distr) {
  is_string(distr) &&
    all(is.null(attr(distr, "ours")), nzchar(distr), validUTF8(distr), nchar(distr, "bytes") < 100L)
}

is_packaged <- function(f) is.primitive(f) || isNamespace(environment(f))

# The family of the user's d, p and q functions for `name`, which fitdistrplus cannot see or cannot fit.
family_from_functions <- function(name, values, envir) {
  find <- function(letter) users_function(letter, name, envir)
  if (is.null(find("p")) || length(values) == 0L) refuse_unknown_name(name)
  as_family(baseline(find("d"), find("p"), find("q"), start = values, name = name))
}

# One of the user's own functions for a distribution, or NULL if only a package has it.
users_function <- function(letter, name, envir) {
  found <- get0(paste0(letter, name), envir, mode = "function")
  if (!is.null(found) && !is_packaged(found)) found
}

refuse_unknown_name <- function(name) {
  abort(
    "`distr` names your own `d", printable(name), "`, so the fit needs your `p", printable(name),
    "` and a `start` for every parameter.",
    if (name %in% family_names()) {
      paste0(" For this package's family of that name, pass make_family(NULL, \"", name, "\").")
    }
  )
}

# Whether some of `given` are not the family's parameters, but all are those of a density of its name.
is_reparameterised <- function(family, given) {
  if (!anyNA(match(given, .subset2(family, "parameters")))) return(FALSE)
  density <- visible_density(family$name)
  !is.null(density) && all(given %in% setdiff(names(formals(density))[-1L], "log"))
}

# The family in the parameters that `given` names. R's gamma takes a scale as well as a rate.
family_in_parameters <- function(family, given, cases) {
  if (!"scale" %in% given || "rate" %in% given || family$name != "gamma") return(family)
  # The search for a baseline begins around its start, and the mean is the scale of an exponential.
  start <- list(shape = 1, scale = min(max(mean(abs(stand_in_values(cases))), 1e-100, na.rm = TRUE), 1e100))
  family <- as_family(baseline(
    gamma_density, gamma_cdf, gamma_quantile, start = start, lower = 0, support = c(0, Inf), name = "gamma"
  ))
  replace(family, "title", "gamma")
}

gamma_density <- function(x, shape, scale, log = FALSE) stats::dgamma(x, shape, scale = scale, log = log)

gamma_cdf <- function(q, shape, scale, lower.tail = TRUE, log.p = FALSE) {
  stats::pgamma(q, shape, scale = scale, lower.tail = lower.tail, log.p = log.p)
}

gamma_quantile <- function(p, shape, scale, lower.tail = TRUE, log.p = FALSE) {
  stats::qgamma(p, shape, scale = scale, lower.tail = lower.tail, log.p = log.p)
}
