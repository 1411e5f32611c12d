#' A referee's check of a family
#'
#' Asks what a referee would ask of a proposed family, and gives a point for each failure that a reader can
#' check by hand. It usually takes under a second, and leaves R's random numbers alone.
#'
#' * **Is it a distribution?** Each of your own baselines and generators is tried over the whole of its
#'   ranges: at their corners, and at hundreds of members between. [baseline()] and [generator()] try only
#'   their start, and each parameter in turn moved from there. Built-in parts are distributions as they stand.
#' * **Does it reach 1?** A part of your own that does not is not `valid`, even if a cure fraction is meant:
#'   add that with `make_family("cure", ...)`. The mass at infinity of a built-in part, such as `"cure"` or
#'   `"gompertz"` with a negative shape, is reported and leaves it `valid`.
#' * **Are any parameters redundant?** They are if some can change while the cdf does not. Where only a
#'   product of powers or a sum matters, the report names it. A fit of such a family has the
#'   [caution][cautions] `"redundant"`.
#' * **Is the printed density the slope of the cdf?** The report says so if it is off by a constant factor.
#'
#' This is a search and no proof: a fault in a narrow region can hide between the members. Parameters that
#' can swap places, as in a mixture, are not redundant. Where R functions give `NaN`, an error or a cdf
#' outside 0 to 1, that is taken for the end of a range or of the support. A formula gets the stricter check.
#'
#' @param family Anything that can be the `distr` of [fitdist()], or a [generator()], which is checked as a
#'   cdf in `G`. A spline needs its knots.
#' @param density The density as printed: a one-sided formula in `x` and the family's parameters, with the
#'   functions that [baseline()] allows. That of a generator is in `G` and the baseline's density `g`. It is
#'   never run as R code.
#' @return A list of class `oddcheck`, which prints as a report:
#'   * `name`, `formulas`, `ranges`: what was checked. `tried` is the number of members of your own parts.
#'   * `valid`: whether it is a distribution. `faults` has a finding for each way in which a `part` is not.
#'   * `reaches_one`: whether no member has mass at infinity. Otherwise `shortfall` is a finding that has.
#'   * `redundant`: the number of parameters, less the number that the cdf needs. Each of `redundancies` has
#'     a group of `parameters`, the `count` of them that are redundant, any `combinations` that alone matter,
#'     and a `first` and `second` member with the same cdf, whose `values` are those `at` one point.
#'   * `density_agrees`: `NA` if no `density` was given. Otherwise `density_fault` is a finding, with the
#'     `factor` by which the density is off if that is constant.
#'
#'   A finding has a `kind`, the `parameters` of a member, and the `values` of its cdf `at` one or two points
#'   of the `variable`. The kinds are `"negative"`, `"above_one"`, `"falls"`, `"not_a_number"`,
#'   `"starts_above_zero"` and `"ends_below_one"`; `"negative_hazard"` and `"negative_density"`, whose
#'   `values` are of those; `"other"`, such as an integral that diverges, which has a `message` in place of a
#'   point; and `"wrong_density"` and, for R functions, `"wrong_slope"`, whose `values` are the density and
#'   the cdf's slope.
#' @examples
#' # A cubic transmutation, with the ranges that are often printed for it
#' cubic <- generator(
#'   cdf = ~ l1 * G + (l2 - l1) * G^2 + (1 - l2) * G^3,
#'   lower = c(l1 = 0, l2 = -1), upper = c(l1 = 1, l2 = 1)
#' )
#' check_family(cubic)
#'
#' # Two parameters that act as one, and a density that has lost a factor
#' power <- baseline(cdf = ~ 1 - exp(-a * b * x^k))
#' check_family(power, density = ~ a * b * x^(k - 1) * exp(-a * b * x^k))
#'
#' check_family(make_family("kumaraswamy", "frechet"))$redundant
#' @export
check_family <- function(family, density = NULL) {
  if (missing(family)) abort("`family` is missing: name a family, or give a baseline() or a generator().")
  is_bare <- inherits(family, "oddgenerator")
  family <- if (is_bare) check_format(family, "family") else check_placed(as_family(family, "family"))
  specimen <- if (is_bare) part_specimen(family) else new_specimen(family)
  formula <- if (!is.null(density)) read_density(density, specimen)
  validity <- lapply(own_parts(specimen$family), part_faults, names(specimen$centre))
  faults <- as.list(do.call(c, lapply(validity, `[[`, "faults")))
  shortfall <- Find(function(fault) fault$kind == "ends_below_one", faults)
  if (is.null(shortfall)) shortfall <- unless_failing(family_shortfall(specimen))
  redundancy <- find_redundancy(specimen)
  wrong <- if (!is.null(formula)) density_fault(specimen, formula)
  structure(class = "oddcheck", list(
    format = current_format, name = family$name,
    formulas = unique(vapply(typed_parts(specimen$family), format_formula, "")),
    ranges = stats::setNames(format_ranges(specimen$family), names(specimen$centre))[specimen$free],
    tried = sum(vapply(validity, `[[`, 0L, "tried")), valid = length(faults) == 0L, faults = faults,
    reaches_one = is.null(shortfall), shortfall = shortfall, redundant = redundancy$count,
    redundancies = redundancy$groups, density_agrees = if (is.null(formula)) NA else is.null(wrong),
    density_fault = wrong
  ))
}

# Those of one of own_parts(), with the `names` that its parameters have in the whole family.
part_faults <- function(part, names) {
  specimen <- part_specimen(part, names[part$positions])
  found <- if (has_user_baseline(specimen$family)) function_faults(specimen) else typed_faults(specimen)
  replace(found, "faults", list(lapply(found$faults, c, list(part = part$name))))
}

check_placed <- function(family) {
  if (anyNA(unlist(lapply(spline_parts(family), function(spline) spline$base$knots)))) {
    abort(
      "`family` has a spline whose knots are yet to be placed. Give make_spline() the times of its `knots` ",
      "and its `boundary`, or check the `family` of a fit."
    )
  }
  family
}
