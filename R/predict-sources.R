# The three sources of uncertainty in a prediction: a covariance, a profile, and draws, which are a
# bootstrap's or a posterior's. Each gives a row of two ends for each point of a request, NA where it has
# none.

# A covariance ----------------------------------------------------------------------------------------------

wald_predictions <- function(request, scores, errors, level) {
  rescaled(request, "value", scores + outer(errors, c(-1, 1) * two_sided_z(level)))
}

# The slope of a spline's tail can be near 0, where the log of a mean or of a quantile is far from normal.
# Wald's interval is doubted there if its ends differ by more than this factor.
widest_spline_interval <- 10

wide_spline_points <- function(request, ends) {
  facts <- type_facts(request$type)
  rests_on_tail <- facts$is_integral || facts$argument == "probability"
  if (rests_on_tail && length(spline_parts(leading_fit(request)$family)) > 0L) {
    which(ends[, 1L] > 0 & ends[, 2L] > widest_spline_interval * ends[, 1L])
  }
}

# Whether Wald's `ends` are not to be trusted at each point. A fault at one holds for all its curve.
is_wald_doubted <- function(request, ends, spread, level) {
  fit <- leading_fit(request)
  if (fit_kind(fit) != "interior" || anyNA(fit$sd) || "edge" %in% fit$cautions) return(TRUE)
  # A shape can take the place of a rising stress, which skews the likelihood even with hundreds of failures.
  if (reaches_bound(fit, level) || (is_cumulative(fit) && !fit$robust)) return(TRUE)
  doubted <- rust_are_bounds_falling(request, request$members[[1L]]$values, spread, two_sided_z(level))
  # With mass at infinity a quantile's upper end may be infinite, which no standard error shows.
  if (type_facts(request$type)$argument == "probability") doubted <- doubted | survival_to(request, Inf) > 0
  doubted[wide_spline_points(request, ends)] <- TRUE
  curves <- curve_numbers(request)
  curves %in% curves[doubted]
}

# A profile -------------------------------------------------------------------------------------------------

# `found` with profile intervals at the `doubted` points. Where that cannot be, their method is "rough".
with_profile <- function(found, request, doubted, level) {
  if (length(doubted) == 0L) return(found)
  asked <- at_points(request, doubted)
  is_profiled <- can_profile(asked)
  found$method[doubted] <- if (is_profiled) "profile" else "rough"
  if (is_profiled) {
    found$ends[doubted, ] <- profile_predictions(asked, level)
  } else if (anyNA(found$ends[doubted, ]) && !is_by_row(leading_fit(request))) {
    warn(
      "Some ends of intervals are NA: Wald's method gives none there, and the profile is slow on your own ",
      "functions. `method = \"profile\"` finds them all the same, and can be interrupted."
    )
  }
  found
}

# Unless it is asked for, a regression's profile is taken only up to this many terms of the likelihood or of a
# population, over all its points and parameters. That is a few seconds.
most_profile_work <- 5e5

# In those terms: the cost of a population's row, of one that is integrated, and of the smallest likelihood.
work_of <- c(row = 10, integral = 100, least_likelihood = 300)

# Whether the profile may be taken unasked. It knows nothing of robust errors, and takes minutes where each
# step is an integral or a regression on a user's R functions.
can_profile <- function(request) {
  fit <- leading_fit(request)
  is_integral <- type_facts(request$type)$is_integral
  if (isTRUE(fit[["robust"]])) return(FALSE)
  if (has_user_baseline(fit$family)) return(!is_integral && !is_by_row(fit))
  if (!is_by_row(fit)) return(TRUE)
  terms <- max(likelihood_terms(fit_cases(fit)), work_of[["least_likelihood"]])
  terms <- terms + request$size * work_of[[if (is_integral) "integral" else "row"]]
  (length(request$at) + length(fit$estimate)) * terms <= most_profile_work
}

profile_predictions <- function(request, level) {
  fit <- leading_fit(request)
  found <- rust_profile_predictions(profile_request(fit, two_sided_z(level)), request)
  warn_strays(found, fit)
  cbind(found$lower, found$upper)
}

# With no failure, each prediction takes the values between the exact bound and the limit.
unfailed_predictions <- function(request, risk) {
  t(apply(predicted_at(request, unfailed_members(leading_fit(request), risk)), 1L, range, na.rm = TRUE))
}

# Draws -----------------------------------------------------------------------------------------------------

# Values that are held at once, so that memory does not grow with points times replicates.
most_drawn_values <- 1e6

# The numbers up to `count`, in blocks that are small enough where each has `size` values.
drawn_blocks <- function(count, size) {
  unname(split(seq_len(count), (seq_len(count) - 1L) %/% max(1, most_drawn_values %/% max(size, 1L))))
}

bootstrap_predictions <- function(request, query) {
  count <- if (is.null(query$dots$replicates)) formals(bootstrap_fit)$replicates else query$dots$replicates
  draws <- parameter_draws(request, "bootstrap", check_count(count, 1L, most_replicates, "replicates"), query)
  percentile_predictions(request, with_drawn_changes(draws, request), query$level)
}

# The rows that `summarise` makes of the values of some points, which have a column for each point. `draws`
# are as parameter_draws() gives them.
summarised_draws <- function(request, draws, summarise) {
  of_block <- function(block) summarise(t(drawn_values(at_points(request, block), draws)))
  do.call(rbind, lapply(drawn_blocks(length(request$at), count_draws(draws)), of_block))
}

percentile_predictions <- function(request, draws, level) {
  summarised_draws(request, draws, function(values) percentiles(values, level))
}

# What find_intervals() gives, from a posterior's draws, with the greatest `default_share` of its points.
posterior_predictions <- function(request, level) {
  posterior <- leading_fit(request)$posterior
  summarise <- function(values) {
    judged <- values[, judged_points(ncol(values)), drop = FALSE]
    shares <- apply(judged, 2L, default_share, posterior$penalties)
    cbind(column_quantiles(values, c(0.5, tail_levels(level))), max(shares))
  }
  found <- summarised_draws(merged_rows(request), list(posterior$parameters), summarise)
  if (is.null(found)) found <- matrix(0, 0L, 4L)
  list(
    value = found[, 1L], ends = found[, 2:3, drop = FALSE], range = rust_prediction_ranges(request),
    method = rep("posterior", nrow(found)), default_share = max(found[, 4L], 0)
  )
}

# The share of default priors changes slowly along a curve, so it is found at this many points of a block.
most_judged_points <- 12L

judged_points <- function(count) evenly_among(seq_len(count), most_judged_points)

greatest_default_share <- function(request) {
  posterior_predictions(at_points(request, judged_points(length(request$at))), 0.5)$default_share
}

# For each member, a matrix with a row of parameters for each of its draws. Members are drawn by their
# weights, so that all draws count the same. The attribute `method` has how each member's were made.
parameter_draws <- function(request, method, count, query) {
  weights <- member_weights(request)
  counts <- if (length(weights) > 1L) stats::rmultinom(1L, count, weights)[, 1L] else count
  draws <- Map(function(member, count) {
    if (count > 0L) fit_draws(member$fit, method, count, query$dots[names(query$dots) != "replicates"])
  }, request$members, counts)
  structure(draws, method = unique(unlist(lapply(draws, attr, "method"))))
}

# A matrix with a row for each point and a column for each draw.
drawn_values <- function(request, draws) {
  drawn <- lengths(draws) > 0L
  values <- Map(predicted_at, member_requests(request)[drawn], draws[drawn])
  changed_values(do.call(cbind, c(list(matrix(0, length(request$at), 0L)), values)), request, draws)
}
