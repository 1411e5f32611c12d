# A request for predictions, as bindings/src/predict.rs reads it. Every answer of the package comes from one.
#
# Its `members` are the models that are averaged, and most often there is one. Each has a `family`, a `design`
# for the rows to predict for, its parameters' `values`, a `weight`, and the `fit` that it came from, if any.
# The rows make up a number of `subjects` of `size` rows each, which may have `weights` and `ages`. The points
# are the columns `subject`, `at` and `given`. `floor` is the least time. Any `accelerations` are from
# changed_request(). A `population` adds its hazard to each row, and a member's `causes` are the numbers of
# those that act. R/predict-history.R describes any `history`, and R/predict-fleet.R the `limits` of a
# forecast.

# The subjects of `fits`, which have these `shares` of an average. `designs` has one for each fit.
new_subjects <- function(fits, shares = NULL, designs = list(NULL), subjects = 1, size = 1, weights = NULL,
                         ages = NULL) {
  member <- function(fit, design, weight) {
    list(fit = fit, family = fit$family, design = design, values = fit_parameters(fit), weight = weight)
  }
  floor <- min(vapply(fits, function(fit) row_family(fit)$support[1L], 0))
  # An average of positive data is taken to be positive, though some of its families are not.
  if (floor < 0 && length(fits) > 1L && !all(has_caution(fits, "below_zero"))) {
    is_positive <- any(vapply(fits, function(fit) fit$family$support[1L] >= 0, NA))
    if (is_positive && is_positive_sample(fit_cases(fits[[1L]]))) floor <- 0
  }
  list(
    members = unname(Map(member, fits, designs, if (is.null(shares)) 1 else shares)), shares = shares,
    subjects = subjects, size = size, weights = weights, ages = ages, floor = floor
  )
}

# The subjects with the background of a `population` that has a row for each of theirs. NULL adds none.
among_population <- function(subjects, population) {
  if (is.null(population)) return(subjects)
  replace(subjects, c("population", "floor"), list(population, min(subjects$floor, 0)))
}

# The same subjects, with rows that are alike in every subject as one. That is worth its cost where each is
# evaluated at thousands of draws, or is integrated by pieces: with a background, or for an incidence.
merged_rows <- function(subjects) {
  if (subjects$size == 1 || !is.null(subjects$history)) return(subjects)
  designs <- lapply(subjects$members, `[[`, "design")
  in_subjects <- function(column) asplit(matrix(column, subjects$size), 2L)
  columns <- unlist(
    lapply(c(design_columns(designs), subjects$population$people), in_subjects), recursive = FALSE
  )
  first <- first_equal_rows(Filter(length, lapply(c(columns, list(subjects$ages)), c)), subjects$size)
  kept <- unique(first)
  rows <- c(outer(kept, subjects$size * (seq_len(subjects$subjects) - 1), "+"))
  for (i in seq_along(designs)) subjects$members[[i]]["design"] <- list(design_rows(designs[[i]], rows))
  subjects$population <- population_rows(subjects$population, rows)
  weights <- rowsum(if (is.null(subjects$weights)) rep(1, subjects$size) else subjects$weights, first, FALSE)
  replace(subjects, c("size", "weights", "ages"), list(length(kept), c(weights), subjects$ages[kept]))
}

merged_if_costly <- function(subjects, type) {
  if (is.null(subjects$population) && type != "incidence") subjects else merged_rows(subjects)
}

# The subject that is the distribution `d`. The r-th of n is a beta generator on top of it.
distribution_subject <- function(d) {
  ranks <- matrix(d$ranks, 2L)
  family <- list(base = d$family$base, generators = c(rep("beta", ncol(ranks)), d$family$generators))
  values <- c(d$parameters, rbind(ranks[1L, ], ranks[2L, ] - ranks[1L, ] + 1))
  member <- list(fit = NULL, family = family, values = values, weight = 1)
  list(members = list(member), subjects = 1, size = 1, floor = d$family$support[1L])
}

# The request for one `type` at these points, whose columns are recycled.
new_request <- function(subjects, type, at, given = -Inf, subject = 1, discount = 0, contrast = "none") {
  points <- list(subject = subject, at = at, given = given)
  count <- if (all(lengths(points) > 0L)) max(lengths(points)) else 0L
  subjects[names(points)] <- lapply(points, function(column) rep_len(as.double(column), count))
  replace(subjects, c("type", "rate", "contrast"), list(type, log1p(discount), contrast))
}

at_points <- function(request, which) {
  columns <- c("subject", "at", "given")
  replace(request, columns, lapply(request[columns], `[`, which))
}

# A request for each member alone.
member_requests <- function(request) {
  lapply(request$members, function(member) replace(request, "members", list(list(member))))
}

# The fit of the heaviest member; NULL for a distribution.
leading_fit <- function(request) request$members[[1L]]$fit

# The number of draws in a list that has a matrix of them for each member.
count_draws <- function(draws) sum(vapply(draws, NROW, 0L))

member_weights <- function(request) vapply(request$members, `[[`, 0, "weight")

# Each point's `value` and `score` at the estimates, and with a `spread` from fit_spread(), its `error`.
predicted <- function(request, spread = NULL, gradients = FALSE) {
  rust_predict(request, unlist(lapply(request$members, `[[`, "values")), spread, gradients)
}

# The values of one member, with a column for each row of `parameters`.
predicted_at <- function(request, parameters) {
  values <- rust_predict(request, as.double(t(parameters)), NULL, FALSE)$value
  matrix(values, length(request$at), nrow(parameters))
}

# The survival of each point's subject to the time `at`, from the age `given`.
survival_to <- function(request, at, given = request$given) {
  predicted(new_request(request, "survival", at, given, request$subject))$value
}

# The "score" of each prediction in `x`, the "value" of each score, or its "slope". `x` has a row a point.
rescaled <- function(request, what, x) replace(x, TRUE, rust_rescale_predictions(request, what, as.double(x)))

# The number of each point's curve: a run of points with one subject and one age given.
curve_numbers <- function(request) {
  is_new <- function(column) column != c(NA, column)[seq_along(column)]
  cumsum(!(is_new(request$subject) | is_new(request$given)) %in% FALSE)
}
