#' Marginal curves, and the difference between treatments
#'
#' What a regression predicts for a whole population if everyone had a given treatment, with their other
#' covariates as they are. This is known as regression standardisation, or the G-formula. Unlike a hazard
#' ratio, the results mean the same whatever the family and the model, and whichever covariates are adjusted
#' for.
#'
#' The population's survival is the weighted mean of its rows' survival curves, and every `type` belongs to
#' that curve. So the hazard is that of the cases still alive, and the median is the population's, not the
#' mean of the rows' medians. Each unit counts once, with the covariates of its first row. So start-stop rows
#' need the `id` of [oddreg()], or one row for each person as `newdata`. In a [life_table()] of numbers at
#' risk, the survivors of a band are taken to go on into the next that has their covariates.
#'
#' With `from`, everyone is given a history: `values` is a data frame with a row for each of those times, or a
#' named list of such data frames. That gives the gain from a treatment whose effect wanes. See
#' [predict.oddreg()].
#'
#' If a setting gives anyone covariates that depend on an aliased coefficient, as when a treatment was given
#' at one site and only there, its answers are `NA`, with a warning.
#'
#' Intervals are those of [predict.oddreg()]. They allow for the error of the estimates, and take the
#' population's covariates as given. Wald's interval for a difference is symmetric, and that for a ratio is so
#' on the log scale.
#'
#' @inheritParams predict.oddreg
#' @param fit A regression from [oddreg()], its [posterior_fit()], or a result of [compare_regressions()]. For
#'   the last, the curve is the weighted mean of its regressions' curves, and the interval allows for the
#'   choice among them.
#' @param values The values to give everyone: a named list, such as `list(rx = c("Obs", "Lev"))`. Several
#'   covariates are set to every combination of their values, or to each row of a data frame. By default
#'   nothing is changed.
#' @param type What to predict: see [predict.oddfit()].
#' @param given The age that the population has survived to: one, or one for each of `at`. Or the name of a
#'   column of `newdata`: the population is then its rows, each alive at that age.
#' @param method How to find the intervals or the draws: see [predict.oddreg()].
#' @param from The times from which the rows of each history in `values` hold, starting with 0.
#' @param contrast Whether to compare each later setting with the first, by their `"difference"` or `"ratio"`.
#' @param newdata The population. By default, the rows that were fitted, with their weights.
#' @return A data frame with a row for each of `at` within each setting. It has a column for each covariate
#'   that was set, then `at`, `estimate`, `lower` and `upper`. A contrast has no rows for the first setting,
#'   and says what was compared in a column `contrast`. With `draws`, it has those rows for each `draw`.
#'   Several histories have their names in a column `history`.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' deaths <- subset(survival::colon, etype == 2)
#' fit <- oddreg(survival::Surv(time / 365.25, status) ~ rx + node4 + sex, deaths, "lnorm")
#' standardise(fit, list(rx = c("Obs", "Lev+5FU")), at = c(1, 5))
#'
#' # The years of life gained within the first five
#' standardise(fit, list(rx = c("Obs", "Lev+5FU")), at = 5, type = "rmst", contrast = "difference")
#'
#' # The same if the treatment's effect were to end after two years
#' courses <- list(none = data.frame(rx = c("Obs", "Obs")), two = data.frame(rx = c("Lev+5FU", "Obs")))
#' standardise(fit, courses, at = 5, type = "rmst", contrast = "difference", from = c(0, 2))
#' @export
standardise <- function(fit, values = NULL, at, type = "survival",
                        contrast = c("none", "difference", "ratio"), level = 0.95, interval = TRUE, ...,
                        newdata = NULL, given = NULL, side = c("both", "lower", "upper"),
                        method = c("auto", "wald", "profile", "bootstrap", "calibrated"),
                        discount = 0, draws = NULL, cause = NULL, from = NULL) {
  members <- standardised_members(fit)
  fit <- members$fits[[1L]]
  histories <- if (!is.null(from)) read_histories(values, fit)
  settings <- if (is.null(from)) check_values_set(values, fit) else histories$settings
  ages <- if (!is.character(given)) given
  query <- read_query(
    at, type, level, method, interval, ages, side, discount, draws, list(...), fit[["unit"]], cause = cause
  )
  labels <- settings
  if (!is.null(from)) {
    from <- check_from(from, histories$rows, "a history in `values`", fit, query)
    labels <- histories$labels
  }
  query$contrast <- check_contrast(contrast, labels)
  shown <- setdiff(seq_len(nrow(labels)), if (query$contrast != "none") 1L)
  population <- new_population(members, newdata, settings, given, query, from)
  answer <- answer_query(population, query, estimable_settings(shown, population$unknown), numbered = TRUE)
  label_settings(answer, labels, query$contrast)
}

standardised_members <- function(fit) {
  if (!missing(fit) && inherits(fit, "oddregressions")) return(average_members(fit, "fit"))
  if (!missing(fit) && inherits(fit, "oddposterior")) {
    fit <- posterior_model(fit, "fit", with_covariates = TRUE)
  }
  list(fits = list(check_regression(fit)))
}

# The numbers of the settings that are `shown`, with NA for those that depend on an `unknown` effect. So do
# all if they are compared with the first, and it does.
estimable_settings <- function(shown, unknown) {
  is_lost <- !is.na(unknown[shown]) | (!1L %in% shown & !is.na(unknown[1L]))
  warn_not_estimable(
    unknown, if (all(is_lost)) "this population" else "this population at some of the `values`",
    " Give as `newdata` only the rows that could have had each value, or leave out a term."
  )
  replace(shown, is_lost, NA)
}

# A subject for each of the `settings`: the rows of `newdata`, or else the units that were fitted. With
# `from`, a setting is a row for each of those times. For each subject, `unknown` has an effect that it
# depends on and that was not estimated, or NA.
new_population <- function(members, newdata, settings, given, query, from = NULL) {
  fit <- members$fits[[1L]]
  arg <- if (is.null(newdata)) "values" else "newdata"
  if (!is.null(newdata) && (!is.data.frame(newdata) || nrow(newdata) == 0L)) {
    refuse(newdata, "newdata", "a data frame with at least one row")
  }
  units <- if (is.null(newdata)) entering_units(fit)
  fitted <- function(table) if (length(units$rows) == nrow(table)) table else frame_rows(table, units$rows)
  people_of <- function(fit) if (is.null(newdata)) fitted(fit$covariates) else newdata
  people <- people_of(fit)
  check_answer_size(as.double(nrow(people)) * nrow(settings), "The population, at all the `values`,")
  rows <- matrix(seq_len(nrow(settings)), max(length(from), 1L))
  at_setting <- function(i, fit) {
    is_as_fitted <- is.null(newdata) && length(settings) == 0L
    set <- settings[rows[, i], , drop = FALSE]
    frame <- if (is_as_fitted) fitted(fit$frame) else setting_frame(set, fit, people_of(fit), arg)
    design <- fit_design(fit, frame, arg)
    list(design = design, unknown = first_known(unknown_in_any(list(fit), list(frame), query$type)))
  }
  parts <- lapply(members$fits, function(fit) lapply(seq_len(ncol(rows)), at_setting, fit))
  designs <- lapply(parts, function(part) stacked_designs(lapply(part, `[[`, "design")))
  unknown_at <- function(i) first_known(vapply(parts, function(part) part[[i]]$unknown, ""))
  ages <- age_column(given, people, fit)
  check_known_people(c(design_columns(designs), list(rep(ages, each = nrow(rows)))), nrow(rows), people, arg)
  subjects <- new_subjects(
    members$fits, members$weights, designs, ncol(rows), nrow(people), units$weights, ages
  )
  population <- if (wants_population(fit, query)) {
    settings_population(fit, newdata, units$rows, settings[rows[1L, ], , drop = FALSE], arg)
  }
  c(merged_if_costly(among_population(along_history(subjects, from), population), query$type), list(
    caution = c(
      unseen_covariates(fit, c(settings, newdata)),
      if (is.null(newdata)) first_rows_caution(fit, names(settings))
    ),
    unknown = vapply(seq_len(ncol(rows)), unknown_at, "")
  ))
}

# Refuses a missing value in `columns`, which have so many `stretches` for each of `people` at each setting.
check_known_people <- function(columns, stretches, people, arg) {
  missing <- match(TRUE, is.na(Reduce(`+`, Filter(length, columns), 0)))
  if (is.na(missing)) return(invisible())
  row <- ((missing - 1L) %/% stretches) %% nrow(people) + 1L
  abort("`", arg, "` gives a missing covariate in row ", row, ". Leave such rows out.")
}

# The caution for covariates that change within the fitted units and are not `set`, or NULL.
first_rows_caution <- function(fit, set) {
  if (!anyDuplicated(fit$id)) return(NULL)
  changes <- function(column) {
    is.null(dim(column)) && !is.na(first_varying_row(list(match(column, column)), fit$id))
  }
  names <- setdiff(names(Filter(changes, fit$covariates)), set)
  if (length(names) == 0L) return(NULL)
  paste0(
    "each unit keeps for ever the ", enumerate(names), " of its first row, though that changes with time in ",
    "the data. To follow a change, give `values` as histories, with `from`."
  )
}

# The fit's population for the rows of `newdata`, or else its own `rows`, at each of the `settings` in turn.
settings_population <- function(fit, newdata, rows, settings, arg) {
  if (any(names(settings) %in% names(fit$population$variables))) {
    people <- if (is.null(newdata)) fit$population$variables[rows, , drop = FALSE] else newdata
    each <- people[rep(seq_len(nrow(people)), nrow(settings)), , drop = FALSE]
    each[names(settings)] <- lapply(settings, rep, each = nrow(people))
    return(population_of(fit, each, arg))
  }
  population <- population_of(fit, newdata, arg)
  if (is.null(newdata)) population <- population_rows(population, rows)
  population_rows(population, rep(seq_along(population$people$age), nrow(settings)))
}

# The fitted `rows` in which units are first seen, and the `weights` of those units.
entering_units <- function(fit) {
  cases <- fit_cases(fit)
  weights <- row_sizes(cases)
  if (is_at_risk_table(cases)) weights <- weights * (1 - carried_shares(cases, table_groups(fit))$continuing)
  if (has_covariates(fit)) warn_split_rows(fit, "the population takes")
  rows <- unit_rows(cases)
  rows <- rows[weights[rows] > 0]
  list(rows = rows, weights = weights[rows])
}

# The model frame of `people` who each have the covariates in every row of `set` in turn.
setting_frame <- function(set, fit, people, arg) {
  size <- nrow(people)
  if (nrow(set) > 1L) people <- people[rep(seq_len(size), each = nrow(set)), , drop = FALSE]
  for (name in names(set)) people[[name]] <- rep(set[[name]], size)
  new_frame(fit, people, arg)
}

# One design with the rows of several, one after another.
stacked_designs <- function(designs) {
  design <- designs[[1L]]
  if (length(designs) == 1L) return(design)
  for (i in seq_along(design$predictors)) {
    parts <- function(name) lapply(designs, function(design) design$predictors[[i]][[name]])
    design$predictors[[i]][c("x", "offset")] <- list(do.call(rbind, parts("x")), unlist(parts("offset")))
  }
  design
}

check_contrast <- function(contrast, settings) {
  contrast <- check_choice(contrast, c("none", "difference", "ratio"))
  if (contrast != "none" && nrow(settings) < 2L) {
    abort("A `contrast` needs at least two `values`, as in list(rx = c(\"Obs\", \"Lev\")).")
  }
  contrast
}

# The `answer` with its settings in place of their numbers.
label_settings <- function(answer, settings, contrast) {
  compared <- contrast != "none"
  labels <- do.call(paste, c(unname(lapply(settings, as.character)), sep = ", "))
  shown <- lapply(settings, `[`, answer$row + compared)
  sign <- if (contrast == "ratio") "/" else "-"
  if (compared) shown <- c(shown, list(contrast = paste(labels[answer$row + 1L], sign, labels[1L])))
  # A covariate may be called `at` or `estimate`.
  others <- setdiff(names(answer), "row")
  names(shown) <- make.unique(c(others, names(shown)))[-seq_along(others)]
  columns <- append(.subset(answer, others), shown, match("row", names(answer)) - 1L)
  `attributes<-`(columns, replace(attributes(answer), "names", list(names(columns))))
}

# A data frame with a row for each setting.
check_values_set <- function(values, fit) {
  if (length(values) == 0L) return(data.frame(row.names = 1L))
  if (!is_list_of_values(values)) {
    refuse(values, "values", "a list of values, named after covariates, as in list(rx = c(\"Obs\", \"Lev\"))")
  }
  unknown <- setdiff(names(values), c(names(fit$covariates), names(fit[["population"]]$variables)))
  sets <- function(variable) any(names(values) %in% all.vars(variable))
  beside_set <- unlist(lapply(Filter(sets, right_variables(list(attr(fit$frame, "terms")))), variable_names))
  refuse_table_in_formula(fit, if (length(unknown) > 0L) names(fit$covariates) else beside_set)
  if (length(unknown) > 0L) {
    abort(
      "`values` has ", enumerate(printable(unknown)), ", but the model's covariates are ",
      if (length(fit$covariates) > 0L) enumerate(names(fit$covariates)) else "none", "."
    )
  }
  if (is.data.frame(values)) {
    as.data.frame(values)
  } else {
    expand.grid(values, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
  }
}

# The histories that standardise() is to give everyone: one data frame of `settings` with so many `rows` for
# each, and one of their `labels`.
read_histories <- function(values, fit) {
  is_several <- is.list(values) && !is.data.frame(values) && length(values) > 0L
  histories <- if (is_several) values else list(values)
  if (!all(vapply(histories, is.data.frame, NA)) || any(lengths(histories) == 0L)) {
    refuse(values, "values", "a data frame with a row for each of `from`, or a list of such data frames")
  }
  histories <- lapply(histories, check_values_set, fit)
  first <- histories[[1L]]
  is_alike <- function(other) setequal(names(other), names(first)) && nrow(other) == nrow(first)
  if (!all(vapply(histories, is_alike, NA))) abort("All of `values` must have the same rows and columns.")
  names <- if (is.null(names(values))) character(length(histories)) else names(values)
  labels <- data.frame(row.names = seq_along(histories))
  if (is_several) labels$history <- ifelse(nzchar(names), names, seq_along(names))
  settings <- relay_errors(do.call(rbind, unname(histories)), "`values` cannot be joined: ")
  list(settings = settings, rows = nrow(first), labels = labels)
}
