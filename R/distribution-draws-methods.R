# R's usual generics for a distribution whose parameters are draws, and where such draws come from.

# The family of one case of `fit`, and its `parameters` for each row of `all`, which has all the fit's. `case`
# is a list that gives a regression's covariates.
case_draws <- function(fit, all, case, arg) {
  tell_of_excess(fit)
  if (length(case) == 0L || !inherits(fit, "oddreg")) {
    if (has_covariates(fit)) {
      abort(
        "`", arg,
        "` is of a regression, which has a distribution for each case. Use distribution(x, newdata)."
      )
    }
    warn_unused_names(do.call(argument_names, case, quote = TRUE))
    return(list(family = fit$family, parameters = all))
  }
  # This refuses a case that has no distribution.
  d <- do.call(distribution_for, c(list(fit), case), quote = TRUE)
  frame <- new_frame(fit, suppressWarnings(do.call(one_row, c(list(fit), case), quote = TRUE)))
  rows_at <- row_distributions(fit$family, fit_design(fit, frame), 1L)
  values <- apply(all, 1L, function(values) unlist(rows_at(values)$parameters))
  list(family = d$family, parameters = parameter_rows(values, d$family$parameters))
}

#' @export
draws_of.oddposterior <- function(x, case, arg) {
  model <- posterior_model(x, arg)
  posterior <- model$posterior
  found <- case_draws(model, posterior$parameters, case, arg)
  new_draws(
    found$family, found$parameters, colSums(posterior$parameters), penalties = posterior$penalties,
    cautions = posterior$caution
  )
}

#' @export
draws_of.oddbootstrap <- function(x, case, arg) {
  boot <- check_format(x, arg)
  replicates <- fitted_replicates(boot)
  if (nrow(replicates) == 0L) abort("`", arg, "` has no replicate that could be fitted.")
  fit <- fit_of(boot$fit)
  found <- case_draws(fit, rbind(fit_parameters(fit), replicates), case, arg)
  new_draws(
    found$family, found$parameters[-1L, , drop = FALSE], colSums(replicates),
    estimate = found$parameters[1L, ],
    cautions = if (has_few_failures(fit)) few_failures_words("these intervals", scarce_items(fit))
  )
}

#' @rdname distribution_draws
#' @export
print.odddraws <- function(x, ...) {
  warn_unused(..., harmless = print_arguments)
  x <- check_format(x, "x")
  source <- if (is.null(x$estimate)) " draws from a posterior" else " replicates of a bootstrap"
  say("Distribution: ", x$family$name, ", with ", format_count(nrow(x$parameters)), source)
  say("Its properties come with intervals: try summary().")
  invisible(x)
}

#' @rdname distribution_draws
#' @export
summary.odddraws <- function(object, level = 0.95, ...) {
  warn_unused(...)
  over_draws(list(object = object), level, list(property = names(blank_summary)), summary)
}

# over_draws() for one `case` of `x`.
over_case <- function(x, case, level, columns, compute) {
  over_draws(list(x = draws_of(x, case, "x")), level, columns, compute)
}

#' @rdname distribution_draws
#' @export
mean.odddraws <- function(x, ..., given = NULL, level = 0.95) {
  over_case(x, list(...), level, list(), function(d) mean(d, given = given))
}

#' @rdname distribution_draws
#' @export
median.odddraws <- function(x, na.rm = FALSE, ..., given = NULL, level = 0.95) {
  over_case(x, list(...), level, list(), function(d) median(d, given = given))
}

#' @rdname distribution_draws
#' @export
quantile.odddraws <- function(x, probs = seq(0.1, 0.9, by = 0.1), ..., given = NULL, level = 0.95) {
  probs <- check_within(probs, 0, 1)
  over_case(x, list(...), level, list(at = probs), function(d) quantile(d, probs, given = given))
}

#' @rdname distribution_draws
#' @export
density.odddraws <- function(x, at, ..., given = NULL, level = 0.95) {
  at <- check_within(at)
  over_case(x, list(...), level, list(at = at), function(d) density(d, at, given = given))
}

#' @export
mean.oddposterior <- mean.odddraws

#' @export
median.oddposterior <- median.odddraws

#' @export
quantile.oddposterior <- quantile.odddraws

#' @export
density.oddposterior <- density.odddraws
