# The cautions of a regression: those about its data, and the covariates whose effects have no finite
# estimate. Those about its curve are in R/reg-cautions-curve.R.

# `predictors` are filled.
add_regression_cautions <- function(fit, problem, predictors) {
  cases <- problem$cases
  # Sandwich errors do not take weights for counts.
  if (fit$robust) cases["cautions"] <- list(cases$cautions[names(cases$cautions) != "weights"])
  if (!has_covariates(fit)) return(add_cautions(fit, sampled_cases(fit, cases)))
  if (has_no_failure(fit)) return(set_cautions(fit, cases$cautions))
  running <- running_coefficients(fit, predictors)
  empty <- eventless_groups(fit, cases, all_columns = length(running) > 0L)
  set_cautions(fit, c(
    cases$cautions,
    ties = if (!is_person_time(cases)) ties_note(sampled_cases(fit, cases)),
    if (fit_kind(fit) != "spike") {
      c(
        curve_notes(fit, problem$design, aged_cases(fit, problem)),
        far_origin = far_origin_note(fit, predictors), lined_up = alignment_note(fit, problem, predictors)
      )
    },
    no_events = if (length(empty) > 0L) no_events_note(empty, running),
    separation = if (length(empty) == 0L && length(running) > 0L) separation_note(running),
    collinear = collinear_note(fit, predictors), switching = switching_note(fit, problem)
  ))
}

# The coefficients that run to infinity: those that the search found to, and those that it left where the
# likelihood is level to within rounding.
running_coefficients <- function(fit, predictors) {
  kind <- fit$optima$kind[1L]
  # On the way to a spike, it is the family that runs.
  if (kind == "spike") return(character())
  found <- if (kind == "limit") names(fit$trends)[fit$trends %in% c("falls", "rises")]
  unlist(lapply(predictors, function(predictor) {
    slopes <- predictor$labels[predictor$kept & predictor$assign != 0L]
    slopes[slopes %in% c(found, if (!is_additive(predictor)) level_coefficients(fit, predictor))]
  }))
}

# A likelihood that is level this far from no effect, on the scale of a log ratio, has no maximum that way.
level_effect <- 10

level_coefficients <- function(fit, predictor) {
  names <- coefficient_names(predictor)
  errors <- naive_errors(fit)
  vague <- which(abs(fit$estimate[names]) < errors[names] / level_effect)
  far <- function(columns, values) {
    spans <- vapply(columns, function(j) diff(range(values(j))), 0)
    columns[abs(fit$estimate[names[columns]]) * spans > level_effect]
  }
  # Collinear columns have huge coefficients that cancel, and only what the others leave of one has an effect.
  names[far(far(vague, function(j) predictor$x[, j]), function(j) unexplained(predictor$x, j, -j)$residuals)]
}

# "`arm` is \"C\"" for each level, or cell of an interaction, in which no case failed. With `all_columns`, a
# number that takes two values is a factor too.
eventless_groups <- function(fit, cases, all_columns) {
  if (max(cases$right) < Inf && !is_person_time(cases)) return(character())
  columns <- Filter(
    function(column) is_categorical(column) || (all_columns && is_binary(column)),
    .subset(fit$frame, covariate_columns(fit$frame))
  )
  if (length(columns) == 0L) return(character())
  failed <- cases$right < Inf & case_column(cases, "weights") > 0
  present <- row_sizes(cases) > 0
  terms <- unique(unlist(lapply(lapply(fit$predictors, `[[`, "terms"), term_variables), recursive = FALSE))
  found <- character()
  for (variables in Filter(function(variables) all(variables %in% names(columns)), terms)) {
    cells <- eventless_cells(columns[variables], present, failed)
    # A cell of a level that has been named is no news.
    cells <- Filter(function(parts) !any(parts %in% found), cells)
    found <- c(found, vapply(cells, paste, "", collapse = " and "))
  }
  found
}

is_binary <- function(column) is.null(dim(column)) && length(unique(column)) == 2L

# For each combination of `columns` that is present but has no failure, a phrase for each column.
eventless_cells <- function(columns, present, failed) {
  cell <- first_equal_rows(lapply(columns, unclass))
  lapply(match(setdiff(cell[present], cell[failed]), cell), function(row) {
    paste0("`", names(columns), "` is ", vapply(columns, function(column) describe_level(column[row]), ""))
  })
}

describe_level <- function(value) {
  describe_value(if (is.factor(value)) as.character(value) else as.vector(value))
}

# For each term, the names of its variables in the model frame.
term_variables <- function(terms) {
  factors <- attr(terms, "factors")
  names <- covariate_names(terms)
  lapply(seq_along(attr(terms, "term.labels")), function(term) names[factors[, term] > 0L])
}

most_groups_named <- 5L

no_events_note <- function(groups, running) {
  more <- length(groups) - most_groups_named
  paste0(
    "There is no event where ", paste(utils::head(groups, most_groups_named), collapse = ", nor where "),
    if (more > 0L) paste0(", nor in ", more, " more groups"),
    if (length(running) > 0L) paste0(", and ", run_to_infinity(running)),
    ". The data bound the effect of such a group on one side only, so its estimate and Wald interval mean ",
    "nothing. Merge it with another, or take the bound from confint(fit, method = \"profile\")."
  )
}

run_to_infinity <- function(names) {
  paste(enumerate(names), if (length(names) == 1L) "runs" else "run", "to infinity")
}

separation_note <- function(names) {
  paste0(
    "The likelihood keeps rising as ", run_to_infinity(names), ", as it does when covariates separate the ",
    "failures from the survivors. Such a coefficient has no estimate or Wald interval. Leave the covariate ",
    "out, or take a bound from confint(fit, method = \"profile\")."
  )
}

# One warning for a fit that is no optimum, which opens with the covariates to blame if there are any.
warn_regression <- function(fit) {
  blame <- fit$caution_notes[fit$cautions %in% c("far_origin", "no_events", "separation")]
  if (length(blame) > 0L) {
    warn(paste(blame, collapse = " "), class = "oddgompertz_diagnosis")
  } else {
    warn_diagnosis(fit)
  }
  warn_lined_up(fit)
  for (note in fit$caution_notes[fit$cautions == "collinear"]) warn(note, class = "oddgompertz_data")
}

warn_of_weights <- function(fit) {
  note <- fit$caution_notes[fit$cautions == "weights"]
  if (length(note) > 0L) warn(note, " For sampling weights, use `robust = TRUE`.", class = "oddgompertz_data")
}
