#' Use a family in flexsurv, for regression on covariates
#'
#' Describes a family as `flexsurv::flexsurvreg()` wants it, for work that stays in that package; [oddreg()]
#' is this package's own regression. Starting values come from this package's global search: on the same
#' model if that has an interior optimum, and otherwise without covariates.
#'
#' Covariates act on the log of a positive parameter, on the logit of one with two ends, and on a real one as
#' it is. On the `b` of [go] they give proportional hazards, and on a `scale` or `rate`, accelerated failure
#' times. flexsurv's `anc` puts them on other parameters too.
#'
#' flexsurv finds a family's functions by name. That serves the named families while this package is
#' attached. For a composed family, your own baseline, or a package that is not attached, also pass
#' `dfns = dist$dfns`. That also gives flexsurv our mean, restricted mean and derivatives. Its numerical
#' derivatives are too coarse for a small parameter, such as the `shape` of `"gompertz"` in days.
#'
#' flexsurv makes one local climb and gives no [diagnosis], and cannot reach the end of a range. So look at
#' [fitdist()] on the same data first: if that fit is not `"interior"`, a smaller family is the safer choice.
#' It also takes every lifetime to be positive, which cuts a family on the whole line off at 0.
#'
#' @param distr A family: its name, or the result of [make_family()] or [baseline()].
#' @param location The parameter that takes the covariates of the formula. By default it is the one that
#'   scales or shifts the baseline, or the first of your own baseline.
#' @return A list for the `dist` argument of `flexsurvreg()`: `name`, `pars`, `location`, `transforms`,
#'   `inv.transforms` and `inits`. It also holds `dfns`, for the argument of that name.
#' @examples
#' dist <- as_flexsurv("ollgo", location = "b")
#' dist[c("name", "pars", "location")]
#' @examplesIf requireNamespace("flexsurv", quietly = TRUE)
#' model <- survival::Surv(time, status) ~ sex
#' flexsurv::flexsurvreg(model, data = survival::lung, dist = dist)
#'
#' composed <- as_flexsurv(make_family("oll", "gamma"))
#' flexsurv::flexsurvreg(model, data = survival::lung, dist = composed, dfns = composed$dfns)
#' @export
as_flexsurv <- function(distr, location = NULL) {
  family <- as_family(distr)
  parameters <- family$parameters
  if (is.null(location)) location <- parameters[max(1L, rust_family_structure(family)$centre)]
  if (!is_string(location) || !location %in% parameters) {
    refuse(location, "location", paste("one of", enumerate(parameters, "\"", "or")))
  }
  links <- lapply(parameters, flexsurv_link, family)
  list(
    name = family$name, pars = parameters, location = location,
    transforms = lapply(links, `[[`, "to"), inv.transforms = lapply(links, `[[`, "from"),
    inits = flexsurv_inits(family),
    dfns = c(
      unclass(family)[c("d", "p", "q", "r", "h", "H")], flexsurv_means(family), flexsurv_derivatives(family)
    )
  )
}

# A function for flexsurv to call, with the arguments `first` and then the family's parameters. Its body is
# `call(values)`, given the call that lists those. With `...` instead, a parameter such as `s` would match
# `start`.
with_parameter_arguments <- function(family, first, call) {
  parameters <- family$parameters
  values <- as.call(c(as.name("list"), lapply(stats::setNames(nm = parameters), as.name)))
  required <- stats::setNames(rep(as.list(formals(function(x) NULL)), length(parameters)), parameters)
  as.function(c(first[setdiff(names(first), parameters)], required, call(values)), envir = topenv())
}

# Without these, flexsurv takes the mean of its distribution of the same name, or integrates.
flexsurv_means <- function(family) {
  make <- function(first) {
    free <- setdiff(names(first), family$parameters)
    argument <- function(name, otherwise) if (name %in% free) as.name(name) else otherwise
    with_parameter_arguments(family, first, function(values) {
      as.call(list(time_lived, family, values, argument("start", 0), argument("t", Inf)))
    })
  }
  list(mean = make(alist(start = 0)), rmst = make(alist(t = , start = 0))) # nolint: spaces_inside_linter.
}

# The mean time lived from `start` to `end`, by those alive at `start`. Everything is recycled.
time_lived <- function(family, values, start, end) {
  one <- function(start, end, values) {
    if (anyNA(c(start, end, values))) return(NA_real_)
    if (end <= start) return(0)
    d <- new_distribution(family, values)
    if (end == Inf) residual_life(d, start) else restricted_mean(d, end, given = start) - start
  }
  rows <- do.call(cbind, lapply(c(list(start, end), values), as.double))
  vapply(seq_len(nrow(rows)), function(i) one(rows[[i, 1L]], rows[[i, 2L]], rows[i, -(1:2)]), 0)
}

# The first and second derivatives of the log density and the log survival. A Gompertz shape in days is about
# as small as flexsurv's step, so without these it stops at once, and its errors are wrong.
flexsurv_derivatives <- function(family) {
  make <- function(derivative, is_density) {
    with_parameter_arguments(family, alist(t = ), function(values) { # nolint: spaces_inside_linter.
      as.call(list(as.name(derivative), family, values, quote(t), is_density))
    })
  }
  # These keep flexsurv from taking its derivatives for a name such as "exp", which may have other parameters.
  switches <- list(deriv = FALSE, hessian = FALSE)
  if ("t" %in% family$parameters) return(switches)
  c(switches, list(
    DLd = make("link_gradients", TRUE), DLS = make("link_gradients", FALSE),
    D2Ld = make("link_hessians", TRUE), D2LS = make("link_hessians", FALSE)
  ))
}

flexsurv_inits <- function(family) {
  force(family)
  function(t, mf = NULL, mml = NULL, aux = NULL) flexsurv_start(family, t, mf, mml)
}

# flexsurv's `times` have lost the censoring and are multiplied by the weights, so the model `frame` is read
# instead. `matrices` has a model matrix for each parameter with covariates.
flexsurv_start <- function(family, times, frame, matrices) {
  if (is.null(frame)) return(unlist(best_start(as_cases(times), family, NULL)))
  fit <- flexsurv_regression(family, frame, matrices)
  if (is.null(fit)) {
    cases <- as_cases(stats::model.response(frame), stats::model.weights(frame))
    return(unlist(best_start(cases, family, NULL)))
  }
  warn_coarse_steps(fit)
  fit$estimate
}

# Our fit of flexsurv's model, if it has an interior optimum and a coefficient for every column.
flexsurv_regression <- function(family, frame, matrices) {
  matrices <- lapply(Filter(function(x) NCOL(x) > 1L, matrices), function(x) x[, -1L, drop = FALSE])
  data <- frame[1L]
  columns <- paste0("x", seq_along(matrices), recycle0 = TRUE)
  data[c("response", columns)] <- c(list(stats::model.response(frame)), unname(matrices))
  on <- stats::setNames(lapply(columns, stats::reformulate), names(matrices))
  arguments <- list(response ~ 1, data, family, on = if (length(on) > 0L) on, optimum = "interior")
  arguments$weights <- stats::model.weights(frame)
  fit <- tryCatch(suppressWarnings(do.call(oddreg, arguments)), oddgompertz_error = function(error) NULL)
  if (!is.null(fit) && fit_kind(fit) == "interior" && !anyNA(coef(fit))) fit
}

# With left or interval censoring, flexsurv uses no derivatives but its numerical ones.
warn_coarse_steps <- function(fit) {
  cases <- fit_cases(fit)
  if (!any(cases$left < cases$right & cases$right < Inf)) return(invisible())
  errors <- sqrt(diag(scaled_estimates(fit, "link")$vcov))
  small <- names(which(errors < flexsurv_step))
  if (length(small) == 0L) return(invisible())
  warn(
    "With left or interval censoring, flexsurv's standard errors come from steps of ", flexsurv_step,
    ", which is more than the error of ", enumerate(small), ". They may be far off. Give the times and ",
    "covariates in larger units, or use oddreg()."
  )
}

# flexsurv gives a parameter's standard error only if its transform is R's `log` or `identity` itself.
flexsurv_link <- function(name, family) {
  if (family$link[[name]] == "identity") return(list(to = identity, from = identity))
  is_log <- family$link[[name]] == "log" && family$lower[[name]] == 0
  if (is_log) list(to = log, from = exp) else parameter_link(family, name)
}
