# Whether a printed density is the slope of a family's cdf.

density_tests <- list(
  # The logits of the points at which they are compared, from the median outward.
  logits = c(0, outer(c(-1, 1), c(0.5, 1, 2, 3, 5, 8, 12))),
  # Besides moderate members, these reach a hundred times further or nearer.
  far_reaches = rep(log(100), 16L),
  # Their logs must agree to this, times the size of the log if that is above 1. Each has nine digits.
  agreement = 1e-6,
  # The values of the baseline's density `g` in a generator's. A wrong power of it would not show at 1, and at
  # any one value would pass for a constant factor.
  g = c(2, 3)
)

# The `density` as read_formula() gives it, if it names nothing but the specimen's parameters.
read_density <- function(density, specimen) {
  formula <- read_formula(density, "density", specimen$variable)
  known <- names(specimen$centre)[specimen$free]
  is_generator <- specimen$variable == "G"
  if (is_generator && "g" %in% known) {
    abort("`density`: `g` stands for the baseline's density, so give the generator's `g` another name.")
  }
  unknown <- setdiff(formula$parameters, c(known, if (is_generator) "g"))
  if (length(unknown) > 0L) {
    abort(
      "`density` has ", enumerate(unknown), ", but the family has no such parameter. It may use ",
      enumerate(c(specimen$variable, if (is_generator) "g", known)), "."
    )
  }
  formula
}

# The finding for a member at which the `formula` is not the slope, or NULL. A `factor` is the ratio of the
# two if that is the same at every point, and NA otherwise. It is `universal` if all members have that ratio.
density_fault <- function(specimen, formula) {
  members <- rbind(moderate_members(specimen), scattered_members(specimen, density_tests$far_reaches))
  compare <- function(member, digits = 17L) {
    at_g <- function(g) compare_density(specimen, formula, member, digits, g)
    unless_failing(if (specimen$variable == "G") do.call(rbind, lapply(density_tests$g, at_g)) else at_g(1))
  }
  compared <- Filter(NROW, lapply(member_rows(members), compare))
  is_undefined <- function(found) NROW(found) > 0L && all(is.na(found$is_wrong))
  is_wrong <- function(found) any(found$is_wrong, na.rm = TRUE)
  # An extreme member may only have lost its digits.
  shows <- if (any(vapply(compared, is_wrong, NA))) is_wrong else is_undefined
  tried <- if (identical(shows, is_wrong)) members else moderate_members(specimen)
  member <- Find(function(member) shows(compare(member)), member_rows(tried))
  if (is.null(member)) return(NULL)
  member <- plainest_member(specimen, member, function(member) shows(compare(member)))
  found <- Find(shows, lapply(c(1:6, 17L), function(digits) compare(member, digits)))
  row <- match(TRUE, found$is_wrong, 1L)
  factors <- vapply(compared, constant_factor, 0)
  factor <- if (!anyNA(factors)) constant_factor(found) else NA_real_
  c(
    new_finding(specimen, member, "wrong_density", found$at[row], c(found$printed[row], found$slope[row])),
    list(factor = factor, universal = isTRUE(all(abs(factors / factor - 1) < density_tests$agreement))),
    if (specimen$variable == "G") list(g = found$g[row])
  )
}

# A row for each quantile of a member, rounded to `digits`: the point `at`, `g`, the `printed` density, the
# cdf's `slope`, their `ratio`, and whether it `is_wrong`, which is NA where the formula gives no number.
compare_density <- function(specimen, formula, member, digits, g) {
  is_generator <- specimen$variable == "G"
  x <- logit_quantiles(new_distribution(specimen$family, member), density_tests$logits)
  at <- signif(if (is_generator) stats::plogis(x) else x, digits)
  support <- member_support(specimen, member)
  # Beside an end that is not 0, a point has too few digits of its distance from it.
  room <- ifelse(is.finite(support), density_tests$agreement * abs(support), 0)
  at <- at[which(at > support[1L] + room[1L] & at < support[2L] - room[2L] & abs(at) > .Machine$double.xmin)]
  slope <- member_values(specimen, member, "d", as_x(specimen, at), log = TRUE)
  if (is_generator) slope <- slope + log(g) - log(at) - log1p(-at)
  at <- at[is.finite(slope)]
  slope <- slope[is.finite(slope)]
  if (length(at) == 0L) return(NULL)
  values <- c(member[specimen$free], if (is_generator) c(g = g))
  domain <- if (is_generator) support else specimen$family$support
  printed <- formula_values(formula, at, values[formula$parameters], domain)
  is_wrong <- printed$sign <= 0 | abs(printed$log - slope) > density_tests$agreement * pmax(abs(slope), 1)
  as_frame(list(
    at = at, g = rep(g, length(at)), printed = printed$sign * exp(printed$log), slope = exp(slope),
    ratio = printed$sign * exp(printed$log - slope), is_wrong = replace(is_wrong, is.na(printed$log), NA)
  ))
}

# The ratio in such rows if it is constant, or NA.
constant_factor <- function(found) {
  ratios <- found$ratio[!is.na(found$is_wrong)]
  is_constant <- length(ratios) > 1L && all(abs(ratios / ratios[1L] - 1) < sqrt(density_tests$agreement))
  if (isTRUE(is_constant)) ratios[1L] else NA_real_
}
