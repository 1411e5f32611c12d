# What a plot says in words of its fits and their data, so that it can be read without the printout.

family_words <- function(fit) sub("^(.)", "\\U\\1", fit$family$title, perl = TRUE)

# The family, any model of regression, and how it was fitted.
model_words <- function(fit) {
  model <- if (has_covariates(fit)) {
    # Short names, such as "aft", are initials.
    effect <- if (nchar(fit$model) <= 3L) toupper(fit$model) else fit$model
    c(if (is_active(fit$predictors[[1L]])) effect, "regression")
  }
  how <- if (has_posterior(fit)) "posterior medians" else estimator_titles[[fit$estimator]]
  paste0(paste(c(family_words(fit), model), collapse = " "), ", ", how)
}

# A longer list of estimates belongs in a table.
most_stated_estimates <- 8L

# A line of the family's parameters. A regression has its shapes, since its scale is only that where every
# covariate is 0, and then a line of coefficients.
parameter_words <- function(fit) {
  values <- if (has_posterior(fit)) fit$posterior$medians else fit_parameters(fit)
  table <- fit_table(fit)
  varied <- table$parameters %in% vapply(on_predictors(fit[["predictors"]]), `[[`, "", "name")
  words <- paste0(
    table$parameters, ifelse(varied, " at 0", ""), " = ", format_each(values, 4L),
    ifelse(table$held, " (held)", "")
  )
  listed <- function(words) {
    more <- length(words) - most_stated_estimates
    toString(c(utils::head(words, most_stated_estimates), if (more > 0L) paste("and", more, "more")))
  }
  if (!has_covariates(fit)) return(listed(words))
  own <- seq_along(fit$family$parameters)
  shapes <- words[own][fit$family$role == "shape"]
  effects <- words[-own]
  c(
    if (length(shapes) > 0L) listed(shapes),
    if (length(effects) > 0L) paste0("coefficient", if (length(effects) > 1L) "s", ": ", listed(effects))
  )
}

# The failures and the suspensions among some `rows` of the cases. A unit counts where its last row is. A
# table of person-time does not count its survivors.
unit_counts <- function(cases, rows = seq_along(cases$left)) {
  rows <- intersect(rows, unit_rows(cases, last = TRUE))
  weights <- case_column(cases, "weights")[rows]
  failed <- cases$right[rows] < Inf
  c(failure = sum(weights[failed]), suspension = if (!is_person_time(cases)) sum(weights[!failed]))
}

# Whether a regression's rows look like stretches of lives, with no `id` to say whose.
has_unnamed_stretches <- function(fit) {
  cases <- fit_cases(fit)
  has_covariates(fit) && is.null(cases$id) && any(cases$left[cases$right == Inf] %in% cases$entry)
}

# "12 failures, 58 suspensions". `initials` explains those of count_initials().
count_words <- function(fit, initials = FALSE) {
  counts <- unit_counts(fit_cases(fit))
  nouns <- names(counts)
  if (has_unnamed_stretches(fit)) nouns[nouns == "suspension"] <- "censored row"
  marks <- if (initials) paste0(" (", initials_of(counts), ")")
  toString(paste0(format_cases(counts), " ", nouns, ifelse(counts == 1, "", "s"), marks))
}

count_initials <- function(counts) toString(paste(format_cases(counts), initials_of(counts)))

initials_of <- function(counts) toupper(substr(names(counts), 1L, 1L))

fit_facts <- function(fit, initials = FALSE) {
  c(model_words(fit), parameter_words(fit), count_words(fit, initials))
}

# The bands of `fits`, such as "95% confidence band".
band_words <- function(level, fits, count = 1L) {
  kinds <- unique(ifelse(vapply(fits, has_posterior, NA), "credible", "confidence"))
  paste0(format(100 * level, digits = 10L), "% ", enumerate(kinds, "", "or"), " band", if (count > 1L) "s")
}
