# The family that is fitted to some cases, where that depends on them: splines get their knots, known
# causes their components, and groups their frailty.

family_for <- function(family, cases) {
  causes <- .subset2(cases, "known_causes")
  if (has_frailty(cases)) family <- with_frailty(family)
  if (is.null(causes) && !may_have_user_part(family)) return(family)
  definition <- if (is.null(causes)) unnamed_causes(family) else causes_definition(family, causes)
  numbers <- renumbered_causes(case_column(cases, "cause"), causes, definition_causes(definition))
  placed <- with_knots(definition, cases, cases$right < Inf, numbers)
  if (identical(placed, definition_of(family))) family else new_family(placed$base, placed$generators)
}

# The cases with their causes numbered as those of `family`, which is from family_for().
cases_for <- function(family, cases) {
  causes <- .subset2(cases, "known_causes")
  if (is.null(causes)) return(cases)
  wanted <- family_causes(family)
  numbers <- if (!is.null(wanted)) renumbered_causes(cases$cause, causes, wanted)
  replace(cases, c("cause", "known_causes"), list(numbers, wanted))
}

# Where the data do not say which cause is which, the names of competing risks mean nothing.
unnamed_causes <- function(family) {
  definition <- definition_of(family)
  if (!is.null(definition_causes(definition))) definition$base$causes <- NULL
  definition
}

# The definition of the family that has a component for each of the data's `causes`.
causes_definition <- function(family, causes) {
  base <- family$base
  if (is_combination(base) && base$combining == "competing") {
    check_causes_match(family, causes)
    return(definition_of(family))
  }
  if (length(causes) < 2L) return(definition_of(family))
  size <- length(causes) * length(family$parameters)
  if (length(causes) > most_components || size > most_cause_parameters) {
    unsuited(
      "`data` has ", length(causes), " causes of failure, but a model can have at most ", most_components,
      ", with ", most_cause_parameters, " parameters in all. Merge the rare ones."
    )
  }
  definition_of(combine_families("competing", stats::setNames(rep(list(family), length(causes)), causes)))
}

# The core marks which of a row's parameters have covariates in the bits of one word.
most_cause_parameters <- 48L

check_causes_match <- function(family, causes) {
  example <- paste0("make_competing(", toString(paste(backticked(causes), "= \"weibull\"")), ")")
  named <- definition_causes(family)
  if (is.null(named)) {
    abort("`data` has known causes, so `distr` must say which family is whose, as in ", example, ".")
  }
  if (length(family$generators) > 0L) {
    abort(
      "`distr` has a generator, a cure fraction or a shift on top of its causes, which leaves them no ",
      "hazards of their own. Put it on each cause's family, inside make_competing()."
    )
  }
  lacking <- setdiff(causes, named)
  if (length(lacking) > 0L) {
    abort(
      "`distr` has no family for the cause ", enumerate(printable(lacking)), ". Give one, as in ",
      example, "."
    )
  }
  unseen <- setdiff(named, causes)
  if (length(unseen) > 0L) {
    abort(
      "`distr` has the cause ", enumerate(printable(unseen)), ", but no failure in `data` is known to be ",
      "from it. Their causes are ", enumerate(printable(causes)), "."
    )
  }
}

backticked <- function(names) ifelse(names == make.names(names), names, paste0("`", printable(names), "`"))

# A definition with the knots of every spline in it. Those go by the rows that `has_failed`, and for a known
# cause by those that have its number among the `causes`.
with_knots <- function(definition, cases, has_failed, causes) {
  base <- definition$base
  if (is_spline(base)) definition$base <- placed_spline(base, cases, has_failed)
  for (k in seq_along(if (is_combination(base)) base$components)) {
    is_counted <- if (is.null(base[["causes"]]) || is.null(causes)) has_failed else has_failed & causes == k
    definition$base$components[[k]] <- with_knots(base$components[[k]], cases, is_counted, NULL)
  }
  definition
}

# The samples of a simulation study have no causes.
study_family <- function(family) {
  if (is.null(definition_causes(family))) family else do.call(new_family, unnamed_causes(family))
}
