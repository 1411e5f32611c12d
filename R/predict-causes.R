# Which causes of failure an answer is about: some of a model's known causes, or its excess hazard with or
# without the background.

# Whether the `cause` of a query leaves a fit's population in the answer.
wants_population <- function(fit, query) has_rate_table(fit) && is.null(query$cause) && query$type != "link"

# The subject of `fits` without covariates. With a table of rates, it is the people who were fitted.
fit_subjects <- function(fits, shares = NULL, query = list(type = "survival")) {
  subjects <- new_subjects(fits, shares)
  if (!wants_population(fits[[1L]], query)) return(subjects)
  cases <- fit_cases(fits[[1L]])
  rows <- unit_rows(cases)
  subjects[c("size", "weights")] <- list(length(rows), row_sizes(cases)[rows])
  merged_rows(among_population(subjects, population_rows(cases$population, rows)))
}

# The population of a regression for the rows of `newdata`; the fitted one if that is NULL.
population_of <- function(fit, newdata, arg = "newdata") {
  population <- fit$population
  if (is.null(newdata)) return(population)
  newdata <- as.data.frame(newdata, optional = TRUE)
  lacking <- setdiff(names(population$variables), names(newdata))
  if (length(lacking) > 0L) {
    abort(
      "`", arg, "` has no column ", enumerate(lacking, last = "or"),
      ", which population_rates() needs for an answer from all causes. For the disease alone, give ",
      "`cause = \"excess\"`."
    )
  }
  replace(population, "people", list(find_people(population, newdata, nrow(newdata), arg = arg)))
}

# The subjects with the causes of `query` acting, and a `note` that says which those are.
with_causes <- function(subjects, query) {
  fit <- leading_fit(subjects)
  if (has_background(fit)) return(replace(subjects, "note", list(background_note(subjects, query))))
  known <- family_causes(subjects$members[[1L]]$family)
  cause <- check_cause(query$cause, known, query$type)
  if (is.null(cause)) return(subjects)
  subjects$members <- lapply(subjects$members, function(member) {
    replace(member, "causes", list(match(cause, family_causes(member$family))))
  })
  replace(subjects, "note", list(cause_note(cause, known, query$type)))
}

check_cause <- function(cause, known, type) {
  needs_cause <- type %in% c("incidence", if (!is.null(known)) "link")
  if (is.null(cause) && !needs_cause) return(NULL)
  if (is.null(known)) refuse_without_causes(cause)
  most <- if (type == "link") 1L else Inf
  if (!all(cause %in% known, length(cause) > 0L, length(cause) <= most)) {
    wanted <- paste(if (type == "link") "one" else "one or more", "of", enumerate(printable(known), "\""))
    refuse(c(setdiff(cause, known), cause)[1L], "cause", wanted)
  }
  cause
}

refuse_without_causes <- function(cause) {
  abort(
    if (is.null(cause)) "`type = \"incidence\"`" else "`cause`", " is for a model of known causes, which ",
    "lifetimes() takes as `cause`", if (identical(cause, "excess")) ", or one with a `background`", "."
  )
}

cause_note <- function(cause, known, type) {
  named <- enumerate(printable(cause), last = if (type == "incidence") "or" else "and")
  if (type == "incidence") return(paste0("The share that fails from ", named, ", while all causes compete."))
  if (type == "link" || all(known %in% cause)) return(NULL)
  paste0(
    "As if only ", named, " acted, which assumes that the causes are independent.",
    if (type %in% c("survival", "cdf")) " For the share that does fail so, use `type = \"incidence\"`."
  )
}

background_note <- function(subjects, query) {
  if (!is.null(query$cause) && !identical(query$cause, "excess")) {
    refuse(query$cause, "cause", "\"excess\" or NULL in a model with a `background`")
  }
  if (query$type == "incidence") {
    abort(
      "`type = \"incidence\"` is for known causes. With a `background`, \"cdf\" gives the deaths from all ",
      "causes, and with `cause = \"excess\"` those that the disease alone would give."
    )
  }
  if (query$type == "link") return(NULL)
  if (!is.null(subjects$population)) return("From all causes: the population's hazard and the excess.")
  paste0(excess_note, if (is.null(query$cause)) " For all causes, fit with population_rates().")
}

excess_note <- "Of the excess hazard alone (relative survival), as if nobody died of anything else."
