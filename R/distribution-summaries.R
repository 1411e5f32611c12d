# The mean, median, quantiles and density of a model, as bare numbers.

# The generic with this `name`, for the distribution of `.model`, or of a regression's case whose covariates
# are in the list `.case`. `...` are for the generic; the dots keep R from taking one of those for an argument
# here.
summarise_model <- function(.model, .name, .case, ...) {
  if (has_rate_table(any_fit(.model))) return(summarise_all_causes(.model, .name, .case, ...))
  d <- if (length(.case) == 0L) as_distribution(.model, "x") else case_distribution(.model, .case)
  list(mean = mean, median = median, quantile = quantile, density = density)[[.name]](d, ...)
}

# The same with a table of rates, where only a prediction has all the causes of death.
summarise_all_causes <- function(.model, .name, .case, probs = seq(0.1, 0.9, by = 0.1), ..., given = NULL) {
  refuse_dots(...)
  asked <- switch(.name,
    mean = list(type = "mean"), median = list(at = 0.5, type = "quantile"), list(at = probs, type = .name)
  )
  fit <- any_fit(.model)
  if (inherits(fit, "oddreg")) {
    tables <- Filter(is.data.frame, .case)
    asked$newdata <- if (length(tables) > 0L) tables[[1L]] else as.data.frame(.case, optional = TRUE)
    if (nrow(asked$newdata) != 1L) abort("`newdata` must be one row of covariates. predict() takes several.")
  }
  arguments <- c(list(.model), asked, list(interval = FALSE, given = given))
  do.call(stats::predict, arguments, quote = TRUE)$estimate
}
