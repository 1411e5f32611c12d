#' Your own distribution as a baseline
#'
#' Makes a family of a formula for the cdf, the hazard or the density, or of a density and a cdf written in R.
#' The result can be given as any `distr`, and [make_family()] can put generators on it. Prefer a formula: it
#' needs no starting values, keeps both tails, and is far quicker to fit. [check_family()] tests it as a
#' referee would.
#'
#' @section Formulas:
#' Type the formula as it is printed. Every name in it but `x` (`G` in a generator) and `pi` is a parameter,
#' even one such as `gamma` or `c`; nothing is taken from your workspace, and it is never run as R code. The
#' parameters come in the order in which they first appear. One that looks like a constant, such as `e` or
#' `Pi`, gets a warning unless `start`, `lower` or `upper` names it.
#'
#' It may use `+ - * / ^`, `exp`, `log`, `sqrt`, `expm1`, `log1p`, `abs`, `pmin`, `pmax`, the circular and
#' hyperbolic functions and their inverses (`sin` to `atanh`), `gamma`, `lgamma`, `beta`, `erf`, `erfc`,
#' `dnorm`, `pnorm`, `pgamma` and `pbeta`; and `ifelse`, whose test is comparisons joined by `&` and `|`. The
#' gamma and beta functions need positive arguments, and the shapes of `pgamma` and `pbeta` cannot depend on
#' `x` or `G`. The limits are 2,000 nodes, a depth of 200, and 20 parameters.
#'
#' The cdf must start at 0, never fall or jump, and never pass 1. That is checked at `start`, and with each
#' parameter in turn moved from there. Values that are each in range may still not go together, so it is
#' checked again wherever they are used. Where it fails, [distribution()] and a fit are refused, a replicate
#' counts as failed, and `$d()` and the other distribution functions give `NaN` with a warning.
#'
#' If the cdf ends below 1, the rest is mass at infinity, and a fit has a [caution][cautions] unless its data
#' show units that never fail. An end of a parameter's range is allowed if the formula is a distribution
#' there, but a fit only approaches an end at 0, unless `fix.arg` holds the parameter there.
#'
#' Both log tails and the log density have nine digits or more, or come with a warning. Derivatives are exact,
#' and a fit keeps away from parameters at which fewer than seven digits are left in double precision.
#'
#' @section Hazards and densities:
#' The tails then come from quadrature, to the same nine digits. Prefer the cdf where the paper gives one: it
#' is several times as quick, and a fit follows it further toward a limit. Neither function may be negative.
#'
#' A density is scaled to integrate to 1, so its constant can be left out. The printout says so if that
#' changes it. One with no finite integral is refused, and so is a hazard with none from the start of the
#' support. A hazard whose whole integral is finite leaves mass at infinity.
#'
#' @section Pieces, and a support that moves:
#' `ifelse`, `pmin` and `pmax` give piecewise hazards and spliced densities. In a hazard or a density, each
#' comparison must have `x` just once. A cut that is a parameter, as in `ifelse(x < tau, a, b)`, is a change
#' point. Its fit is tried at each failure that leaves five on both sides, and mostly ends at a corner, where
#' [bootstrap_fit()] stands in for standard errors.
#'
#' `support = ~ c(k, Inf)` and the like make an end of the support a formula in the parameters. If an end is
#' one parameter and the density is above 0 there, as in a Pareto, its estimate is the extreme of the data.
#' [confint.oddfit()] then takes its deviance as chi-squared on 2 degrees of freedom, which it is.
#'
#' @section R functions:
#' The functions take the points first and the parameters by name, and must be vectorised over the points.
#' They need not be vectorised over the parameters, but are faster if they are. They are called only inside
#' the support, with parameters strictly inside their ranges, and on one thread. Their warnings are muffled,
#' since a search tries extreme values; an error comes back as an `oddgompertz_error` with the same message.
#'
#' A fit keeps to parameters at which `d` is the slope of `p` to within 0.1% at every observation, and is
#' refused if it ends against a place where it is not. If `p` ends below 1, at `start` or nearby, the rest is
#' mass at infinity.
#'
#' A saved baseline carries its functions and their environments, except the global one: anything that they
#' find there must exist in the R process that reads it.
#'
#' If `d` has a `log` argument, and `p` has `lower.tail` and `log.p`, both tails are as good as your
#' functions. The hazard is then off by about `1e-16 * abs(log(survival))`.
#'
#' * Without `lower.tail`, a survival probability `s` has a relative error of about `1e-16 / s`. A cdf written
#'   as `1 - exp(...)` loses its lower tail in the same way. Below 1e-7 such a tail is found by integrating
#'   the density instead, so about 9 digits remain throughout. That fails near an end of the support that
#'   moves with the parameters.
#' * Without `log.p` or `log`, probabilities and densities below 1e-308 are lost. A moment that depends on
#'   them comes with a warning.
#' * A value on a finite end of the support other than 0 is fitted as if it were a relative 1e-8 inside.
#'
#' Derivatives are central differences, good to about 7 digits. So are standard errors, at best. They mean
#' nothing if the fit puts a kink of the density, or a moving end of the support, on an observation: use
#' [bootstrap_fit()] then.
#'
#' @param d,p The density and the cdf, as R functions.
#' @param q The quantile function, if there is one. It gives the first guess for inverting `p`, which saves
#'   time.
#' @param start A named list or vector with a typical value for each parameter. A fit starts its search there.
#'   With a formula it is optional, and may name only some.
#' @param lower,upper The ends of the parameters' ranges, by name. With a formula a parameter is positive
#'   unless they say otherwise; with R functions, an end that is not given is infinite.
#' @param support The two ends of the support. For a formula the default is `c(0, Inf)`, and ends that depend
#'   on parameters are given as a formula such as `~ c(k, Inf)`. For R functions, `p` is probed at `start` to
#'   choose among `(0, Inf)`, `(0, 1)` and the whole line: give it if it is another, or if the distribution
#'   lives on the whole line but `p(0)` underflows. Data may lie on an end if the density is positive and
#'   finite there, as for a Pareto.
#' @param name What to call it in print. By default, the name of `d` less its first letter, or `"custom"`.
#' @param cdf,survival,cumhaz,hazard,density In place of `d` and `p`, one of these as a one-sided formula in
#'   `x`: the cdf, the survival function, the cumulative hazard, the hazard, or any multiple of the density.
#' @param x A baseline.
#' @param ... Not used.
#' @return A list of class `oddbaseline`. Like a family, it has the [distribution_functions] `$d`, `$p`, `$q`,
#'   `$r`, `$h` and `$H`. Those that you gave as R functions come back as you gave them.
#' @seealso [generator()], and `vignette("new-family")`.
#' @examples
#' burr <- baseline(cdf = ~ 1 - (1 + (x / s)^c)^-k, name = "burr")
#' burr
#' burr$p(1:3, s = 2, c = 3, k = 1.5)
#' fitdist(carbon_fibres, burr)
#' baseline(cdf = ~ exp(-exp(-(x - m) / s)), lower = c(m = -Inf), support = c(-Inf, Inf))
#'
#' # Hjorth's hazard, and the generalised inverse Gaussian without its constant
#' fitdist(aarset, baseline(hazard = ~ delta * x + theta / (1 + beta * x)))
#' baseline(density = ~ x^(p - 1) * exp(-(a * x + b / x) / 2), lower = c(p = -Inf))
#'
#' # A piecewise exponential, and the Pareto
#' fitdist(aarset, baseline(hazard = ~ ifelse(x < 10, early, ifelse(x < 60, middle, late))))
#' baseline(survival = ~ (k / x)^a, support = ~ c(k, Inf))$q(0.75, k = 3, a = 2)
#'
#' dlomax <- function(x, k, s) k / s * (1 + x / s)^(-k - 1)
#' plomax <- function(q, k, s) 1 - (1 + q / s)^-k
#' lomax <- baseline(dlomax, plomax, start = list(k = 2, s = 1), lower = c(k = 0, s = 0))
#' f <- make_family("oll", lomax)
#' f$q(c(0.1, 0.5, 0.9), k = 2, s = 1, alpha = 3)
#' @export
baseline <- function(d, p, q = NULL, start, lower = NULL, upper = NULL, support = NULL, name = NULL,
                     cdf = NULL, survival = NULL, cumhaz = NULL, hazard = NULL, density = NULL) {
  formulas <- list(cdf = cdf, survival = survival, cumhaz = cumhaz, hazard = hazard, density = density)
  absent <- c(missing(d), missing(p), is.null(q), missing(start))
  if (all(vapply(formulas, is.null, NA))) {
    if (any(absent[-3L])) {
      abort("A baseline needs `d`, `p` and `start`, or a formula by name: baseline(cdf = ~ 1 - exp(-a * x)).")
    }
    if (is.null(name)) name <- baseline_name(substitute(d))
    return(function_baseline(list(d = d, p = p, q = q), start, lower, upper, support, name))
  }
  if (!all(absent[1:3])) abort("Give either a formula or the functions `d`, `p` and `q`, not both.")
  if (absent[4L]) start <- NULL
  support <- read_support(support)
  part <- typed_part(formulas, "x", start, lower, upper, name, support$ends)
  part$support <- support$numbers
  part$ends <- support$text
  check_typed(structure(part, class = "oddbaseline"), names(c(start, lower, upper)))
}

function_baseline <- function(functions, start, lower, upper, support, name) {
  name <- check_string(name)
  start <- check_start(start)
  lower <- check_ends(lower, start, -Inf, "lower")
  upper <- check_ends(upper, start, Inf, "upper")
  check_inside(start, lower, upper)
  takes <- Map(function_flags, functions, names(functions), list(names(start)))
  result <- structure(class = "oddbaseline", c(
    list(format = current_format, name = name, parameters = names(start)),
    list(start = start, lower = lower, upper = upper), functions,
    list(takes = takes, support = c(-Inf, Inf), vectorised = FALSE)
  ))
  result$support <- if (is.null(support)) detect_support(result) else check_support(support)
  result$defective <- check_limits(result)
  points <- check_consistent(result)
  result$vectorised <- is_vectorised(result, points)
  result
}

#' @rdname baseline
#' @export
print.oddbaseline <- function(x, ...) {
  warn_unused(..., harmless = print_arguments)
  print(as_family(x, "x"))
  invisible(x)
}

# A baseline lends the functions of its family, where it does not hold one of the user's by that name. They
# are found when asked for, so a baseline that was saved without them has them too.
#' @export
`$.oddbaseline` <- function(x, name) if (is_lent(x, name)) as_family(x, "x")[[name]] else NextMethod()

#' @export
`[[.oddbaseline` <- function(x, i, exact = TRUE) if (is_lent(x, i)) as_family(x, "x")[[i]] else NextMethod()

function_letters <- c("d", "p", "q", "r", "h", "H")

is_lent <- function(baseline, name) {
  is_string(name) && name %in% function_letters && is.null(.subset2(baseline, name))
}

baseline_name <- function(expression) {
  if (is.call(expression) && identical(expression[[1L]], as.name("::"))) expression <- expression[[3L]]
  if (is.name(expression) && grepl("^d.", as.character(expression))) substring(expression, 2L) else "custom"
}

# Which of R's usual flags one of the user's functions has.
function_flags <- function(f, arg, parameters) {
  if (arg == "q" && is.null(f)) return(character())
  if (!is.function(f)) refuse(f, arg, "a function")
  arguments <- names(formals(args(f)))
  absent <- if (!"..." %in% arguments) setdiff(parameters, arguments[-1L])
  if (length(absent) > 0L) abort("`", arg, "` has no argument ", enumerate(absent), ", which `start` names.")
  intersect(c("log", "lower.tail", "log.p"), arguments)
}

# Pasted formulas give nonsense or errors outside their support, and that too is evidence.
detect_support <- function(baseline) {
  probe <- function(f, x, start = baseline$start) {
    tryCatch(suppressWarnings(as.double(f(baseline, x, as.list(start)))[1L]), error = function(e) NaN)
  }
  log_cdf <- function(...) log_tail(..., lower = TRUE)
  # An end that moves with the parameters is not an end of the family.
  starts <- list(baseline$start, nearby_start(baseline, 1), nearby_start(baseline, -1))
  always <- function(test) all(vapply(starts, function(start) isTRUE(test(start)), NA))
  if (!always(function(start) !is.finite(probe(log_cdf, 0, start)))) return(c(-Inf, Inf))
  ends_at_one <- function(start) {
    density_beyond <- probe(log_cdf, 1.5, start) == 0 && is.finite(probe(log_density, 1.5, start))
    probe(log_cdf, 1, start) == 0 && probe(log_cdf, 0.9, start) < 0 && !isTRUE(density_beyond)
  }
  c(0, if (always(ends_at_one)) 1 else Inf)
}

# `start`, moved a little up or down within the ranges.
nearby_start <- function(baseline, direction) {
  start <- baseline$start
  start + direction * 0.05 * pmin(start - baseline$lower, baseline$upper - start, pmax(abs(start), 1))
}

# Whether the cdf ends below 1, at `start` or with one parameter halved, doubled or negated. It is refused if
# it does not start at 0.
check_limits <- function(baseline) {
  # The logit at which the cdf settles toward an end, if it is not infinite.
  settled <- function(parameters, end) {
    x <- approach_points(baseline$support, end)[-1L]
    logit <- tryCatch(baseline_values(baseline, x, as.list(parameters))[1:2], error = function(e) c(NaN, NaN))
    if (isTRUE(abs(diff(logit)) < 1e-6 && c(-1, 1)[end] * logit[2L] < 30)) logit[2L] else NA
  }
  start <- baseline$start
  first <- stats::plogis(settled(start, 1L))
  if (!is.na(first)) abort("`p` must rise from 0 to 1, but at `start` it begins at ", signif(first, 4L), ".")
  if (!is.na(settled(start, 2L))) message(mass_at_infinity_note)
  factors <- rep(c(1, 0.5, 2, -1), each = length(start))
  moved <- Map(function(i, factor) replace(start, i, factor * start[[i]]), seq_along(start), factors)
  !all(is.na(vapply(moved, settled, 0, 2L)))
}

# Checks at the quartiles of `start` that `d` is the slope of `p`, and returns them. A density and a cdf that
# disagree would otherwise give wrong fits without a sign.
check_consistent <- function(baseline) {
  family <- as_family(baseline)
  at <- function(f, x) suppressWarnings(do.call(f, c(list(x), as.list(baseline$start))))
  levels <- c(0.25, 0.5, 0.75) * at(family$p, Inf)
  points <- at(family$q, levels)
  if (!isTRUE(all(abs(at(family$p, points) - levels) < 1e-4))) {
    support <- format_support(baseline$support)
    abort("`p` must rise smoothly from 0 to 1 over ", support, ", but at `start` it does not.")
  }
  step <- 1e-4 * pmin(points[3L] - points[1L], points - baseline$support[1L], baseline$support[2L] - points)
  ratio <- 2 * step * at(family$d, points) / (at(family$p, points + step) - at(family$p, points - step))
  # Two of three, since a density may jump at one.
  if (sum(abs(ratio - 1) < 1e-3, na.rm = TRUE) < 2L) {
    abort(
      "`d` must be the slope of `p`, but at `start` and x = ", format(points[2L], digits = 4L), " it is ",
      format(ratio[2L], digits = 4L), " times that."
    )
  }
  points
}

# Whether the functions give the same for a vector of parameters as for each in turn.
is_vectorised <- function(baseline, points) {
  parameters <- Map(c, baseline$start, nearby_start(baseline, 1), nearby_start(baseline, -1))
  run <- function(vectorised) {
    baseline$vectorised <- vectorised
    c(baseline_values(baseline, points, parameters), baseline_guesses(baseline, -1:1, parameters))
  }
  tryCatch(isTRUE(all.equal(run(TRUE), run(FALSE), tolerance = 1e-12)), error = function(e) FALSE)
}
