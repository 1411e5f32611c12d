# How an average allows for the hazard to change course after the follow-up. From then on, time passes faster
# or slower than the models say, by a factor that sets in gradually.
# core/src/predict/acceleration.rs has the formulas, and docs/choosing.md the study behind the constants.

course_change <- list(
  # The log of the factor is normal on each side of 0, with these standard deviations. Survival curves level
  # off more often, and further, than they plunge.
  deviation = c(slower = 1.5, faster = 0.7),
  # The time scale on which it sets in, as a share of the length of the follow-up.
  onset = 1 / 3,
  # The correlation of the logs of two rows or treatments, which share most of a change but not all.
  correlation = 0.8,
  # With a smaller share of the cases censored, both deviations shrink in proportion, to 0 for complete data.
  censored = 0.1
)

# The last time of which the cases say anything.
follow_up_end <- function(cases) max(if (is_person_time(cases)) cases$right else sample_extremes(cases))

# The first: the earliest entry, or 0 for lifetimes, or else the least value.
follow_up_start <- function(cases) {
  first <- first_age_seen(cases)
  if (first > -Inf) return(first)
  if (is_positive_sample(cases)) 0 else min(Filter(is.finite, c(cases$left, cases$right)))
}

# The share of the lifetimes that were not seen to end. A censored row is not one of them if another starts
# where it stops. A table of person-time does not count its survivors, and is taken to have many.
censored_share <- function(cases) {
  if (is_person_time(cases)) return(1)
  weights <- case_column(cases, "weights")
  censored <- weights * (cases$right == Inf)
  if (!is.null(cases$entry)) {
    censored <- pmax(rowsum(c(censored, -weights), as_tied(c(cases$left, cases$entry))), 0)
  }
  sum(censored) / (sum(censored) + count_failures(cases))
}

# The `end` of the follow-up, and the `onset` and `deviation` of the change that an average of `fits` allows
# for. It is NULL for complete data, and where a family has a last age, which a change would move.
allowed_change <- function(fits) {
  cases <- fit_cases(fits[[1L]])
  is_bounded <- vapply(fits, function(fit) fit$family$support[2L] < Inf, NA)
  if (!cases$censored || any(is_bounded) || has_no_failure(fits[[1L]])) return(NULL)
  end <- follow_up_end(cases)
  onset <- course_change$onset * (end - follow_up_start(cases))
  deviation <- course_change$deviation * min(censored_share(cases) / course_change$censored, 1)
  if (is.finite(onset) && onset > 0 && all(deviation > 0)) {
    list(end = end, onset = onset, deviation = deviation)
  }
}

# The same for a request, with the numbers of the `points` that a change could move. It is NULL if there are
# none, and for a single fit. For quantiles, `latest()` gives the greatest time in question at each point.
request_change <- function(request, latest = function() rep(Inf, length(request$at))) {
  if (is.null(request$shares) || length(request$at) == 0L) return(NULL)
  reach <- switch(request$type,
    quantile = latest(),
    residual_life = , tail_mean = rep(Inf, length(request$at)),
    forecast = max(request$limits),
    request$at
  )
  is_late <- reach > follow_up_end(fit_cases(leading_fit(request)))
  change <- if (any(is_late, na.rm = TRUE)) allowed_change(lapply(request$members, `[[`, "fit"))
  points <- if (!is.null(change)) which(is_late & !rust_prediction_ranges(request)$fixed)
  if (length(points) > 0L) c(change, list(points = points))
}

# The request in which the subjects' changes are these numbers of standard deviations: one for all, one for
# each, or a column of those for each set of parameters.
changed_request <- function(request, change, deviates) {
  logs <- as.double(deviates) * unname(change$deviation)[1L + (as.double(deviates) > 0)]
  replace(request, "accelerations", list(list(end = change$end, onset = change$onset, logs = logs)))
}

# `draws` from parameter_draws(), with the attribute `change` if the request reaches beyond the follow-up. Its
# `deviates` have a row for each subject and a column for each draw. They are drawn last, so that the
# parameters are the same wherever the points lie.
with_drawn_changes <- function(draws, request) {
  change <- request_change(request)
  if (is.null(change)) return(draws)
  count <- count_draws(draws)
  shared <- rep(stats::rnorm(count), each = request$subjects)
  own <- matrix(stats::rnorm(count * request$subjects), request$subjects)
  change$deviates <- sqrt(course_change$correlation) * shared + sqrt(1 - course_change$correlation) * own
  structure(draws, change = change)
}

# `values`, which have a column for each of `draws`, with each draw's change.
changed_values <- function(values, request, draws) {
  change <- attr(draws, "change")
  if (is.null(change)) return(values)
  points <- request_change(request, function() latest_quantiles(request, values))$points
  owners <- rep(seq_along(draws), vapply(draws, NROW, 0L))
  members <- member_requests(at_points(request, points))
  for (i in if (length(points) > 0L) unique(owners)) {
    changed <- changed_request(members[[i]], change, change$deviates[, owners == i])
    values[points, owners == i] <- predicted_at(changed, draws[[i]])
  }
  values
}

# The greatest of each row of `values`. Those of a contrast do not show where its quantiles lie.
latest_quantiles <- function(request, values) {
  if (request$contrast != "none") return(rep(Inf, nrow(values)))
  apply(cbind(values, -Inf), 1L, max, na.rm = TRUE)
}

change_note <- "They allow for the hazard to change course after the follow-up."

# The caution for an answer about times after the follow-up of `fit`, which may lead an average.
beyond_caution <- function(fit, is_average) {
  ending <- paste0("the follow-up ends at ", format(follow_up_end(fit_cases(fit)), digits = 4L), ". ")
  if (is_average) return(paste0(ending, "What lies beyond rests on the shape of the families, not on data."))
  advice <- if (has_posterior(fit)) {
    if (!fit$posterior$has_beliefs) " Outside evidence can be given as the `survival` of `prior`."
  } else if (!has_no_failure(fit)) {
    paste0(
      " The average of ", if (has_covariates(fit)) "compare_regressions()" else "compare_fits()",
      " allows for other families",
      if (!is.null(allowed_change(list(fit)))) ", and for a change of course", "."
    )
  }
  paste0(ending, "This answer assumes that the family holds beyond it, where there are no data.", advice)
}
