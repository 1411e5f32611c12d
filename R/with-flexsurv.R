#' Use a family in flexsurv, for regression on covariates
#'
#' Describes a family as `flexsurv::flexsurvreg()` wants it, for work that stays in that package; [oddreg()]
#' is this package's own regression. Starting values come from this package's global search on the data
#' without covariates.
#'
#' Covariates act on the log of a positive parameter, on the logit of one with two ends, and on a real one as
#' it is. On the `b` of [go] they give proportional hazards, and on a `scale` or `rate`, accelerated failure
#' times. flexsurv's `anc` puts them on other parameters too.
#'
#' flexsurv finds a family's functions by name. That serves the named families while this package is
#' attached. For a composed family, your own baseline, or a package that is not attached, also pass
#' `dfns = dist$dfns`. That also gives flexsurv our mean and restricted mean.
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
    # flexsurv's own derivatives for a name such as "exp" need not be for these parameters.
    dfns = c(
      unclass(family)[c("d", "p", "q", "r", "h", "H")], flexsurv_means(family),
      list(deriv = FALSE, hessian = FALSE)
    )
  )
}

# Without these, flexsurv takes the mean of its own distribution of the same name, or integrates with
# functions whose arguments a parameter such as `s` matches. Ours have the parameters as formal arguments.
flexsurv_means <- function(family) {
  parameters <- family$parameters
  values <- as.call(c(as.name("list"), lapply(stats::setNames(nm = parameters), as.name)))
  required <- stats::setNames(rep(as.list(formals(function(x) NULL)), length(parameters)), parameters)
  make <- function(extra) {
    free <- setdiff(names(extra), parameters)
    argument <- function(name, otherwise) if (name %in% free) as.name(name) else otherwise
    body <- as.call(list(time_lived, family, values, argument("start", 0), argument("t", Inf)))
    as.function(c(extra[free], required, body), envir = topenv())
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

# flexsurv's `t` has lost the censoring and is multiplied by the weights, so the model frame is read instead.
flexsurv_inits <- function(family) {
  force(family)
  function(t, mf = NULL, mml = NULL, aux = NULL) {
    cases <- if (is.null(mf)) as_cases(t) else as_cases(stats::model.response(mf), stats::model.weights(mf))
    unlist(best_start(cases, family, NULL))
  }
}

# flexsurv gives a parameter's standard error only if its transform is R's `log` or `identity` itself.
flexsurv_link <- function(name, family) {
  if (family$link[[name]] == "identity") return(list(to = identity, from = identity))
  is_log <- family$link[[name]] == "log" && family$lower[[name]] == 0
  if (is_log) list(to = log, from = exp) else parameter_link(family, name)
}
