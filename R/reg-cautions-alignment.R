# The caution for coefficients that owe their small errors to chance: they have lined cases up on a sharp
# feature of the density, such as a narrow component, a threshold or an edge.

# The information is too concentrated if, in effect, it is in fewer than so many `cases` for each coefficient
# and each of the `feature`'s own parameters (its place, width and mass), and in under this `share` of the
# failures. A Weibull has it in half of them, and a lognormal in all.
#
# Components have not earned their errors if those are `tighter` by this factor than one simple family's, and
# the likelihood gains less than this much `evidence` over that family, beyond what so thin a peak gains by
# chance. A coefficient on a component's parameter is expected to gain `by_coefficient`.
#
# An effect is `overstated` if Wald's statistic is this many times the likelihood ratio's, and the gain in
# log-likelihood is short of that `evidence`. This costs a climb, so only the `checked` weakest are tried.
#
# All were set on simulated null effects, to keep silent rejections at the 5% level below 10% while leaving
# distinct components of 20 cases in peace. docs/fitting.md has the rates.
alignment_limits <- list(
  cases = 2.5, feature = 3, share = 1 / 3, tighter = 1.2, evidence = 4, by_coefficient = 2,
  overstated = 1.25, checked = 4L
)

# `predictors` are filled.
alignment_note <- function(fit, problem, predictors) {
  if (is_person_time(problem$cases)) return(NULL)
  active <- Filter(is_active, predictors)
  finding <- concentration_finding(fit, problem, active)
  if (has_hidden_components(fit$family)) {
    if (is.null(finding)) finding <- unearned_finding(fit, problem, active)
    if (is.null(finding)) finding <- overstated_finding(fit, problem, active)
  }
  if (is.null(finding)) return(NULL)
  paste(
    finding, "Coefficients can line a few cases up by chance, so their standard errors and p-values may be",
    "far too small, by any method. Take the effects from a smaller family."
  )
}

free_coefficients <- function(fit, predictor) intersect(coefficient_names(predictor), names(fit$estimate))

# Whether a predictor moves the density along the time axis, and the density may have a sharp feature. One on
# a shape, the hazard or the odds leaves any feature where it is.
can_align <- function(predictor, fit) {
  if (predictor$target > 0L) return(fit$family$role[[predictor$target]] != "shape")
  is_smooth <- length(fit$predictors) == 1L && fit$diagnosis == "interior" && cannot_bend(fit)
  acts_on_time(fit$model) && !is_smooth
}

concentration_finding <- function(fit, problem, active) {
  movers <- which(vapply(active, can_align, NA, fit))
  if (length(movers) == 0L) return(NULL)
  counts <- row_counts(sampled_cases(fit, problem$cases))
  failures <- sum(counts[problem$cases$right < Inf])
  for (i in movers) {
    curvatures <- row_curvatures(fit, problem, active[[i]], i) * (counts > 0)
    # Kish's effective number.
    cases <- sum(counts * curvatures)^2 / sum(counts * curvatures^2)
    unknowns <- length(free_coefficients(fit, active[[i]])) + alignment_limits$feature
    needed <- alignment_limits$cases * unknowns
    if (!isTRUE(cases < min(needed, alignment_limits$share * failures))) next
    return(paste0(
      "The fit has a sharp peak or edge, and its effects rest on the cases that lie there: in effect ",
      format(max(1, round(cases))), " of the ", format_cases(failures), " failures."
    ))
  }
}

# A step of this share of a standard error is short beside any feature, and long beside rounding error.
curvature_step <- 1e-3

# Each row's information on the `position`-th of the design's predictors, in a unit of no meaning. A row whose
# log-likelihood curves upward has none. They are NA if no coefficient there has a standard error.
row_curvatures <- function(fit, problem, predictor, position) {
  values <- fit_parameters(fit)
  names <- coefficient_names(predictor)
  reaches <- naive_errors(fit)[names] * apply(predictor$x, 2L, stats::sd)
  if (!any(reaches > 0, na.rm = TRUE)) return(NA_real_)
  step <- curvature_step * min(reaches[which(reaches > 0)])
  # The score of an added column of ones is the slope by the predictor itself.
  last <- match(names[length(names)], names(values))
  problem$design$predictors[[position]]$x <- cbind(predictor$x, 1)
  slopes <- function(shift) rust_row_scores(problem, append(values, shift, last))[, last + 1L]
  falls <- slopes(-step) - slopes(step)
  pmax(replace(falls, !is.finite(falls), 0), 0)
}

unearned_finding <- function(fit, problem, active) {
  effect <- Filter(function(predictor) predictor$target == 0L, active)
  simple <- simple_regression(fit, problem$cases, effect)
  if (is.null(simple)) return(NULL)
  shared <- unlist(lapply(effect, free_coefficients, fit = fit))
  ratios <- stats::na.omit(simple$sd[shared] / naive_errors(fit)[shared])
  tighter <- exp(max(0, mean(log(ratios)), na.rm = TRUE))
  others <- length(setdiff(names(fit$estimate), c(fit$family$parameters, shared)))
  # A peak that is thinner by some factor is so in the coefficients, and in the component's place and width.
  by_chance <- (length(shared) + 2) * log(tighter) + alignment_limits$by_coefficient * others
  is_shown <- (fit$loglik - simple$loglik) / weight_unit(fit) - by_chance > alignment_limits$evidence
  if (is_shown || (others == 0L && tighter < alignment_limits$tighter)) return(NULL)
  paste0(
    "The data hardly show more than one component (the log-likelihood is ",
    format(simple$loglik, nsmall = 1L, digits = 1L), " for a single ", simple$distname, "), yet the effects ",
    "rest on the cases that the fit gives to one of them."
  )
}

# Coefficients can also choose which cases each component takes. The likelihood is then far from
# quadratic, and falls off much more slowly than the standard errors say.
overstated_finding <- function(fit, problem, active) {
  names <- unlist(lapply(active, free_coefficients, fit = fit))
  implied <- (fit$estimate[names] / naive_errors(fit)[names])^2 / 2 / weight_unit(fit)
  significant <- sort(implied[which(implied > stats::qchisq(0.95, 1) / 2)])
  for (name in utils::head(names(significant), alignment_limits$checked)) {
    loss <- loss_at_zero(fit, problem, name) / weight_unit(fit)
    if (!isTRUE(loss < min(alignment_limits$evidence, implied[[name]] / alignment_limits$overstated))) next
    return(paste0(
      "The log-likelihood falls by at most ", format(round(max(loss, 0), 1L)), " with `", name,
      "` held at 0, where its standard error implies ", format(round(implied[[name]], 1L)), "."
    ))
  }
}

# How far the log-likelihood falls with a coefficient held at 0, after a climb from the estimate. NA if that
# fails.
loss_at_zero <- function(fit, problem, name) {
  start <- replace(fit_parameters(fit), name, 0)
  problem$fixed[match(name, names(start))] <- 0
  fit$loglik - tryCatch(run_problem(problem, start)$loglik, oddgompertz_error = function(e) NA)
}

# The best regression on one of the usual families with the `effect`'s predictor, which is a list of one or
# none. NULL if none can be fitted.
simple_regression <- function(fit, cases, effect) {
  fit_to <- function(name) {
    family <- find_family(name)
    design <- if (length(effect) > 0L) new_design(effect, fit$model)
    problem <- new_problem(family, cases, design = design, table = parameter_table(family, effect))
    tryCatch(new_fit(run_problem(problem, NULL), problem, NULL), oddgompertz_error = function(e) NULL)
  }
  names <- c(if (is_positive_sample(cases)) c("weibull", "lnorm"), if (fit$family$support[1L] < 0) "norm")
  fits <- Filter(Negate(is.null), lapply(names, fit_to))
  if (length(fits) > 0L) fits[[which.max(vapply(fits, `[[`, 0, "loglik"))]]
}
