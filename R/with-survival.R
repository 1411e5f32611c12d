# The concordance of a regression, by the survival package. R/fit-influence.R has its help.

# lintr does not know the generics of a package that is only suggested.
# nolint start: object_name_linter.

#' @rdname influence
#' @exportS3Method survival::concordance
concordance.oddreg <- function(object, ..., newdata = NULL) {
  fit <- check_regression(object, "object")
  is_option <- argument_names(...) %in% c("ymin", "ymax", "timewt", "influence", "ranks", "keepstrata")
  warn_unused_names(argument_names(...)[!is_option])
  cases <- if (is.null(newdata)) fit_cases(fit) else new_outcomes(fit, newdata)
  if (has_intervals(cases) || is_person_time(cases) || !is.null(cases$cutoff)) {
    abort(
      "Concordance needs exact and right-censored times: with intervals or a cutoff, pairs have no known ",
      "order."
    )
  }
  has_failed <- cases$right < Inf
  times <- if (is.null(cases$entry)) {
    survival::Surv(cases$left, has_failed)
  } else {
    survival::Surv(pmax(cases$entry, min(cases$left, 0) - 1), cases$left, has_failed)
  }
  lives <- -ranking_risks(fit, newdata)
  if (length(cases$omitted) > 0L && !is.null(newdata)) lives <- lives[-cases$omitted]
  known <- !is.na(lives) & !is.na(times)
  clusters <- if (is.null(newdata)) cluster_numbers(fit)
  arguments <- list(
    y = times[known], x = lives[known], weights = case_column(cases, "weights")[known],
    cluster = clusters[known]
  )
  options <- Filter(Negate(is.null), list(...)[is_option])
  for (name in intersect(c("ymin", "ymax"), names(options))) {
    options[[name]] <- check_numeric(options[[name]], name, fit[["unit"]])
  }
  found <- relay_errors(
    do.call(survival::concordancefit, c(Filter(Negate(is.null), arguments), options)), "`...`: "
  )
  structure(c(found, list(call = match.call())), class = "concordance")
}

# nolint end

# The cases on the left of a regression's formula, in `newdata`.
new_outcomes <- function(fit, newdata) {
  if (!is.data.frame(newdata)) refuse(newdata, "newdata", "a data frame of outcomes and covariates")
  response <- relay_errors(
    eval(stats::formula(fit$terms)[[2L]], newdata, environment(fit$terms)),
    "The outcomes of `newdata` cannot be read: "
  )
  if (NROW(response) != nrow(newdata)) abort("The formula takes its outcomes from outside `newdata`.")
  as_cases(response, na.rm = TRUE)
}

# A number for each row that is greater where its life is predicted to be shorter.
ranking_risks <- function(fit, newdata) {
  fit["na.action"] <- list(NULL)
  has_one_predictor <- length(Filter(is_active, fit$predictors)) <= 1L && is_active(fit$predictors[[1L]])
  if (has_one_predictor && !has_rate_table(fit)) {
    link <- predict(fit, newdata, type = "link", interval = FALSE)$estimate
    return(if (acts_on_time(fit$model)) -link else link)
  }
  predict(fit, newdata, stats::median(stand_in_values(fit_cases(fit))), "cumhaz", interval = FALSE)$estimate
}
