# Units whose covariates change from row to row: what cumulative exposure needs of them, and the caution for
# an AFT model, which switches hazards instead.

# Whether the effect of a `model` multiplies times.
acts_on_time <- function(model) model %in% c("aft", "exposure")

# Whether a fit sums the exposure over the rows of its units.
is_cumulative <- function(fit) {
  identical(fit[["model"]], "exposure") && is_active(fit$predictors[[1L]]) && anyDuplicated(fit$id) > 0L
}

# Refuses the rows of a `model` from read_model(), unless each unit's exposure can be summed from time 0.
check_exposure <- function(model, predictors) {
  cases <- model$cases
  if (!any(cases$entry > 0)) return(invisible())
  if (is.null(cases$id)) {
    abort(
      "`model = \"exposure\"` sums over the rows of each unit, so rows that start after 0 need `id`. If ",
      "each is a unit that entered late, with covariates that never changed, use \"aft\"."
    )
  }
  has <- c(
    "a cutoff" = !is.null(cases$cutoff), "a `background`" = has_background(cases),
    "known causes" = !is.null(cases$cause)
  )
  if (any(has)) {
    abort(
      "`model = \"exposure\"` follows one exposure for each unit, up to its end, so it cannot go with ",
      names(which(has))[1L], ".", if (has[["known causes"]]) " Fit each cause with the others as censored."
    )
  }
  if (anyDuplicated(cases$id)) check_whole_histories(cases, model$frame, predictors)
}

check_whole_histories <- function(cases, frame, predictors) {
  first <- unit_rows(cases)
  late <- first[cases$entry[first] > 0][1L]
  if (!is.na(late)) {
    abort(
      "`id`: ", name_unit(frame, late), " has no row from time 0 to ", format(cases$entry[late]),
      ", so its exposure then is not known. Give it one, or leave the unit out."
    )
  }
  early <- setdiff(which(cases$entry <= 0), first)[1L]
  if (!is.na(early)) abort("`id`: ", name_unit(frame, early), " has a change of covariates before time 0.")
  for (predictor in on_predictors(predictors)) {
    row <- first_varying_row(design_columns(list(list(predictors = list(predictor)))), cases$id)
    if (!is.na(row)) refuse_changing_shape(predictor$name, paste("those of", name_unit(frame, row), "do"))
  }
}

refuse_changing_shape <- function(name, culprit) {
  abort(
    "Under `model = \"exposure\"` a unit keeps one distribution, and only its speed changes. So the ",
    "covariates on `", name, "` must not change with time, and ", culprit, "."
  )
}

# A function that gives the distribution of each row of a `problem`, from all its parameters. Under cumulative
# exposure a row's unit is older, or younger, than its time says. So the distribution is shifted, and holds
# from the row's start.
stretch_distributions <- function(problem) {
  rows_at <- row_distributions(problem$family, problem$design, length(problem$cases$left))
  if (!identical(problem$design$effect, "exposure") || !anyDuplicated(problem$cases$id)) return(rows_at)
  function(values) {
    d <- rows_at(values)
    family <- new_family(d$family$base, c("shift", d$family$generators))
    shifts <- -rust_gained_ages(problem, values)
    new_distribution(family, stats::setNames(c(d$parameters, list(shifts)), family$parameters))
  }
}

# The cases of a fit's `problem`, at the ages that their rows' distributions have.
aged_cases <- function(fit, problem) {
  cases <- problem$cases
  if (!is_cumulative(fit)) return(cases)
  gained <- rust_gained_ages(problem, fit_parameters(fit))
  for (name in c("left", "right", "entry")) cases[[name]] <- cases[[name]] + gained
  cases
}

# Whether any unit's covariates change, in the columns of a `design`. Without `id`, that is so if the rows
# look like stretches of lives, and fewer of them go on from rows with equal covariates than from any.
has_changing_covariates <- function(cases, design) {
  if (is.null(cases$entry)) return(FALSE)
  columns <- design_columns(list(design))
  if (length(columns) == 0L) return(FALSE)
  if (!is.null(cases$id)) return(!is.na(first_varying_row(columns, cases$id)))
  if (!looks_split(cases)) return(FALSE)
  joined <- function(groups) sum(carried_shares(cases, groups)$continuing)
  joined(1) - joined(first_equal_rows(columns)) >= least_joined_rows
}

# The exponential has no memory, so for it the two models are one.
switching_note <- function(fit, problem) {
  if (fit$model != "aft" || fit$family$name == "exp") return(NULL)
  effects <- list(predictors = Filter(function(side) side$target == 0L, problem$design$predictors))
  if (!has_changing_covariates(problem$cases, effects)) return(NULL)
  paste0(
    "Covariates change within units. Under \"aft\", a unit then takes the hazard of one of its age that ",
    "always had the new values, as if it had not aged more slowly or quickly before. Where wear adds up, as ",
    "in a step-stress test, that can be wrong several times over: use `model = \"exposure\"`",
    if (is.null(fit$id)) ", with `id`", "."
  )
}
