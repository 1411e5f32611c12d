#' A distribution, to ask about its properties
#'
#' `distribution()` fixes the parameters of a family, or takes them from a fit. `order_statistic()` gives the
#' distribution of the `r`-th smallest of `n` independent draws: the life of a system that fails when `r` of
#' its `n` parts have.
#'
#' @param distr A family: its name, or the result of [make_family()] or [baseline()]. Or a fit, a regression,
#'   or a comparison, which stands for the weighted mixture of its fits. Or a posterior or a bootstrap, whose
#'   [draws][distribution_draws] give its properties intervals.
#'
#'   For writing a [prior][posterior_fit()] there are also `"beta"`, with `shape1`, `shape2` and optionally
#'   `min` and `max`; `"unif"`, with `min` and `max`; and Student's `"t"`, with `df` and optionally `location`
#'   and `scale`.
#' @param ... For `distribution()`, a value for each parameter of the family, by name; one named vector or
#'   list of them will also do. A data frame or matrix gives [a member for each row][distribution_sets]. For a
#'   regression, `newdata`: a data frame of one row. Otherwise unused.
#' @param d A distribution or a fit.
#' @param r,n The rank, from 1 for the smallest, and the size of the sample.
#' @param x,object A distribution.
#' @param na.rm Unused.
#' @param probs Probabilities.
#' @param lower.tail,log.p Whether `probs` are of `X <= x` or of `X > x`, and whether they are logs.
#' @param given The age that a unit has survived to. Times are still counted from 0.
#' @param at Points.
#' @param log Whether to give the log density.
#' @param nsim The number of draws.
#' @param seed A seed for these draws alone, or `NULL` to go on with R's random numbers.
#' @return `distribution()` and `order_statistic()` give an object of class `odddistribution`: a plain list,
#'   safe to save, with the `family` and its `parameters`. Several ranks `r` give a list of them.
#'
#'   `summary()` gives a list of the `mean`, `variance`, `sd`, `skewness`, `kurtosis` (3 for a normal), and
#'   two measures of shape that exist even where moments do not: `bowley`, the skewness of the quartiles, and
#'   `moors`, the kurtosis of the octiles (1.2331 for a normal). The other methods give numeric vectors.
#' @inheritSection moments Accuracy
#' @family properties
#' @examples
#' d <- distribution("ollgo", a = 2, b = 0.05, alpha = 1.1)
#' summary(d)
#' quantile(d, c(0.1, 0.5, 0.9))
#' density(d, 1.5)
#' simulate(d, 3, seed = 1)
#'
#' # Five such parts in series:
#' mean(order_statistic(d, 1, 5))
#' @order 1
#' @export
distribution <- function(distr, ...) {
  if (missing(distr)) abort("`distr` is needed: a family or a fit.")
  values <- list(...)
  # R gives `distr` a parameter whose name begins it, such as `d`, and leaves the family among the rest.
  short <- intersect(names(match.call(function(...) NULL)), substring("dist", 1L, 1:4))
  first <- if (is.null(names(values))) 1L else match("", names(values))
  if (length(short) == 1L && first %in% seq_along(values)) {
    given <- c(values[-first], stats::setNames(list(distr), short))
    distr <- values[[first]]
    values <- given
  }
  if (has_draws(distr)) return(draws_of(distr, values, "distr"))
  if (inherits(distr, c("oddfit", "oddreg", "oddcomparison", "odddistribution"))) {
    if (inherits(distr, c("oddfit", "oddreg"))) warn_cancelled(check_format(distr, "distr"))
    return(if (length(values) > 0L) case_distribution(distr, values) else as_distribution(distr, "distr"))
  }
  members_for(distr, values)
}

# The member of a family that `values` describe, or the set of them if they have a table of several rows.
members_for <- function(distr, values) {
  if (is_set(distr)) {
    if (length(values) > 0L) distribution_for.default(distr)
    return(new_set(set_members(distr, "distr")))
  }
  settings <- parameter_settings(values)
  if (length(settings) < 2L) return(member_of(distr, if (is.null(settings)) values else settings[[1L]]))
  if (!is.na(prior_form(distr))) {
    abort("`distr`: \"", prior_form(distr), "\" is for writing a prior, and takes one row of parameters.")
  }
  family <- as_family(distr)
  check_parameter_names(family, settings[[1L]])
  new_set(by_row(settings, function(values) new_distribution(family, check_parameters(family, values))))
}

# Whether `x` stands for a distribution whose parameters are draws: see distribution-draws.R.
has_draws <- function(x) inherits(x, c("odddraws", "oddposterior", "oddbootstrap"))

# Those draws. `case` is a list that gives a regression's covariates.
draws_of <- function(x, case, arg) UseMethod("draws_of")

# Whether a fit's mass at infinity has cancelled from its likelihood: see R/fit-truncation.R.
has_cancelled_mass <- function(fit) {
  !is.null(fit[["cutoff"]]) && "cure" %in% fit[["cautions"]] && "undetermined" %in% fit[["trends"]]
}

warn_cancelled <- function(fit) {
  if (!has_cancelled_mass(fit)) return(invisible())
  warn(
    "Right-truncated data do not determine the share that never fails, so an estimate that depends on it is ",
    "one choice of many. Only a profile interval covers them all.", class = "oddgompertz_diagnosis"
  )
}

# `values` is a list of the parameters, or holds one vector or list of them.
member_of <- function(distr, values) {
  if (length(values) == 1L && is.null(names(values)) && !is.null(names(values[[1L]]))) values <- values[[1L]]
  if (!is.na(prior_form(distr))) {
    member <- prior_member(prior_form(distr), values)
    return(replace(new_distribution(member$family, member$parameters, member$fixed), "label", member$label))
  }
  family <- as_family(distr)
  new_distribution(family, check_parameters(family, values))
}

# `fixed` names the parameters that a fit did not estimate; `ranks` has an r and an n for each order
# statistic.
new_distribution <- function(family, parameters, fixed = character(), ranks = double()) {
  structure(
    list(format = current_format, family = family, parameters = parameters, fixed = fixed, ranks = ranks),
    class = "odddistribution"
  )
}

# A function of all the parameters that gives the distributions of the `rows` of a model, as one whose
# parameters are vectors. A parameter that all rows share has one value.
row_distributions <- function(family, design, rows) {
  model <- list(family = family, design = design)
  if (!is.null(design$effect)) family <- with_effect(family, design$effect)
  function(values) {
    new_distribution(family, stats::setNames(rust_row_parameters(model, rows, values), family$parameters))
  }
}

# Refuses the `values` of all a model's parameters, if a typed formula is no distribution for a row of its
# `design`. The pieces in `...` open the refusal.
check_typed_rows <- function(family, design, values, ...) {
  if (!may_have_user_part(family)) return(invisible())
  rows <- max(1L, vapply(design$predictors, function(predictor) nrow(predictor$x), 0L))
  d <- row_distributions(family, design, rows)(values)
  check_typed_at(d$family, d$parameters, ...)
}

# The distribution that `d` stands for. Fits and comparisons have methods.
as_distribution <- function(d, arg = "d") {
  if (missing(d)) abort("`", arg, "` is needed: a distribution or a fit.")
  found <- distribution_of(d, arg)
  tell_of_excess(d)
  found
}

# That of the regression, or the comparison of regressions, `x` for the covariates in the list `case`.
case_distribution <- function(x, case) {
  found <- as_distribution(do.call(distribution_for, c(list(x), case), quote = TRUE), "distr")
  tell_of_excess(x)
  found
}

# A fit of `x`, which may be a comparison, for what all its fits share.
any_fit <- function(x) if (inherits(x, "oddcomparison")) Find(Negate(is.null), x$fit) else x

# A distribution is one of the family's, and has no place for a background.
tell_of_excess <- function(x) {
  if (has_background(any_fit(x))) {
    message("This is of the excess hazard alone (relative survival), as if nobody died of anything else.")
  }
}

distribution_of <- function(d, arg) UseMethod("distribution_of")

#' @export
distribution_of.default <- function(d, arg) refuse(d, arg, "the result of distribution() or of fitdist()")

#' @export
distribution_of.odddistribution <- function(d, arg) {
  d <- check_format(d, arg)
  check_typed_at(d$family, d$parameters, "`", arg, "` has parameters that do not go together.")
  d
}

#' @export
distribution_of.oddfit <- function(d, arg) {
  d <- check_format(d, arg)
  new_distribution(d$family, check_parameters(d$family, fit_parameters(d)), as.character(names(d$fix.arg)))
}

# The distribution of a regression, or of a comparison of regressions, for one row of `newdata`.
distribution_for <- function(object, ...) UseMethod("distribution_for")

#' @export
distribution_for.default <- function(object, ...) {
  abort("`distr` has its parameters already, so no more can be given.")
}

# The mixture of a list of distributions, as one distribution that prints their names and `weights`.
mix_distributions <- function(distributions, weights) {
  # The last weight is what the others leave, which only the greatest is sure to survive.
  rising <- order(weights)[sort(weights) > 0]
  if (length(rising) == 1L) return(distributions[[rising]])
  distributions <- unname(distributions[rising])
  weights <- unname(weights[rising]) / sum(weights)
  family <- combine_families("mixture", lapply(distributions, `[[`, "family"))
  parameters <- c(unlist(lapply(distributions, `[[`, "parameters")), weights[-length(weights)])
  d <- new_distribution(family, stats::setNames(parameters, family$parameters))
  d$shares <- rev(stats::setNames(weights, vapply(distributions, function(member) member$family$name, "")))
  d
}

# The probability of never failing.
mass_at_infinity <- function(d) {
  d <- as_distribution(d)
  exp(rust_distribution_values(d, "survival", Inf, TRUE))
}

# The same for some parameters of a family, which need not suit it.
never_failing <- function(family, parameters) {
  suppressWarnings(evaluate(new_distribution(family, parameters), "p", Inf, lower.tail = FALSE))
}

# One of the functions of a distribution's family, by its letter, at `x`.
evaluate <- function(d, letter, x, ...) do.call(d$family[[letter]], c(list(x), d$parameters, list(...)))

#' @rdname distribution
#' @export
order_statistic <- function(d, r, n) {
  d <- as_distribution(d)
  if (missing(r) || missing(n)) abort("Both `r` and `n` are needed.")
  n <- check_count(n, 1L)
  if (length(d$ranks) >= 16L) abort("`d`: order statistics can be nested at most 8 deep.")
  one <- function(r) {
    replace(d, "ranks", list(as.double(c(d$ranks, check_count(r, 1L, n), n))))
  }
  if (is_numbers(r) && length(r) > 1L) lapply(r, one) else one(r)
}

# Runs `code` from this seed and then restores R's random numbers, as the methods of simulate() do.
with_seed <- function(seed, code) {
  if (is.null(seed)) return(code)
  seed <- check_count(seed, -.Machine$integer.max)
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) stats::runif(1L)
  saved <- get(".Random.seed", globalenv())
  on.exit(assign(".Random.seed", saved, globalenv())) # nolint: object_name_linter.
  set.seed(seed)
  code
}
