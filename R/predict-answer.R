# The one path from a query to its table, for fits, regressions, averages and distributions.

# An answer may have this many rows, which take a few gigabytes.
most_answer_rows <- 1e8

check_answer_size <- function(size, what) {
  if (size > most_answer_rows) {
    abort(what, " would have ", format_count(size), " rows. Ask for fewer rows, times or `draws` at once.")
  }
}

# The table for each point of `query` within each of the subjects whose numbers are `shown`; NA is a row with
# no answer. `ages`, one for each of `shown`, replace the query's. `numbered` adds the column `row`.
answer_query <- function(subjects, query, shown = 1, ages = NULL, numbered = FALSE) {
  subjects <- with_causes(subjects, query)
  size <- as.double(length(shown)) * length(query$at) * max(query$draws, 1L)
  check_answer_size(size, "The answer")
  columns <- list(row = rep(seq_along(shown), each = length(query$at)), at = rep(query$at, length(shown)))
  given <- if (is.null(ages)) rep(query$given, length(shown)) else ages[columns$row]
  points <- distinct_points(shown[columns$row], columns$at, given)
  request <- new_request(
    subjects, query$type, points$at, points$given, points$subject, query$discount, query$contrast
  )
  check_members(subjects)
  check_survivors(request)
  method <- choose_method(request, query)
  bootstrap_options(query$dots, method, c(if (is.null(query$draws)) "replicates", "search"))
  answers <- if (is.null(query$draws)) point_answers else drawn_answers
  found <- with_positive_times(answers(request, query, method), request, query)

  age_columns <- if (!is.null(ages) || length(unique(given)) > 1L) list(given = given)
  columns <- c(columns[c(numbered, query$type != "link")], lapply(found$columns, by_point, points$position))
  draws <- if (!is.null(query$draws)) list(draw = rep(seq_len(query$draws), each = length(given)))
  table <- as_frame(lapply(c(draws, columns, age_columns), rep_len, size))
  notes <- c(subject_notes(subjects, query), found$note, answer_cautions(request, query, found))
  new_answer(structure(table, method = found$method, weights = subjects$shares), notes)
}

# What an answer says of whom it is for.
subject_notes <- function(subjects, query) {
  is_marginal <- has_frailty(leading_fit(subjects)) && query$type != "link"
  c(subjects$note, history_note(subjects), if (is_marginal) "For a new group, whose frailty is not known.")
}

# The distinct points with no NA, in order along their curves, and the `position` among them of each point.
distinct_points <- function(subject, at, given) {
  sorted <- order(subject, given, at, na.last = NA, method = "radix")
  columns <- lapply(list(subject = subject, at = at, given = given), `[`, sorted)
  repeats <- Reduce(`&`, lapply(columns, function(x) x == c(NA, x)[seq_along(x)])) %in% TRUE
  position <- replace(rep(NA_integer_, length(at)), sorted, cumsum(!repeats))
  c(lapply(columns, `[`, !repeats), list(position = position))
}

# `values` has a row for each distinct point, and perhaps a column for each draw.
by_point <- function(values, position) as.vector(as.matrix(values)[position, ])

# New covariates can take a typed formula to where it is no distribution.
check_members <- function(subjects) {
  for (member in subjects$members) {
    check_typed_rows(member$family, member$design, member$values, "There is no answer for some rows.")
  }
  if (is.null(subjects$shares)) warn_cancelled(leading_fit(subjects))
}

# An age that none can reach is an error for one subject. Among several, it leaves that one without an answer.
check_survivors <- function(request) {
  conditional <- at_points(request, request$given > -Inf)
  if (length(conditional$at) == 0L || any(request$subject != request$subject[1L])) return(invisible())
  hazards <- predicted(new_request(conditional, "cumhaz", conditional$given, -Inf, conditional$subject))$value
  if (any(hazards %in% Inf)) {
    abort(
      "`given` is ", format(conditional$given[match(Inf, hazards)]),
      ", and this distribution gives no chance of surviving that long."
    )
  }
}

# The `columns` of estimates and intervals, the `method` that made most of them, and a `note` on it.
point_answers <- function(request, query, method) {
  # A posterior's estimate is the median over its draws.
  needs_spread <- query$interval || method == "posterior"
  found <- if (needs_spread) find_intervals(request, query, method) else predicted(request)
  if (query$interval) found <- with_changed_ends(found, request, query, method)
  check_accuracy(found$inaccuracy, "predict")
  if (query$type == "mean" && length(request$members) > 1L && query$contrast == "none") {
    warn_ruled_mean(request, found$value)
  }
  found$columns <- list(estimate = found$value)
  if (query$interval) {
    ends <- keep_side(found$ends, query$side, cbind(pmin(found$range$lower, found$value), found$range$upper))
    found$columns[c("lower", "upper")] <- list(ends[, 1L], ends[, 2L])
    found$rough <- "rough" %in% found$method
    found$lacking <- anyNA(found$ends[!is.na(found$value), ])
    used <- unique(sub("rough", "wald", found$method[!is.na(found$method)]))
    found$method <- if (length(used) == 1L) used else method
    found$note <- describe_intervals(
      query, if (length(used) > 0L) used else method, request$shares, found$calibration
    )
    if (found$is_changed) found$note <- paste(found$note, change_note)
  }
  if (method == "exact") found$columns <- lapply(found$columns, at_unfailed_limit)
  found
}

# The same for draws. Each draw is one set of parameters, which serves every point.
drawn_answers <- function(request, query, method) {
  if (method == "exact") abort("There are no `draws`: nothing has failed, which gives a bound.")
  if (method %in% c("profile", "calibrated")) {
    what <- if (method == "profile") "profile" else "calibration"
    abort("There are no `draws`: a ", what, " gives none. Use `method = \"bootstrap\"`.")
  }
  found <- predicted(request)
  values <- found$value
  if (method != "known") {
    if (fit_kind(leading_fit(request)) == "spike") {
      abort("There are no `draws`: this likelihood has no optimum.")
    }
    draws <- parameter_draws(request, query$method, query$draws, query)
    method <- attr(draws, "method")
    if (identical(method, "posterior")) found$default_share <- greatest_default_share(request)
    count <- count_draws(draws)
    if (count == 0L) abort("There are no `draws`: no replicate could be fitted.")
    # Any first few of an average's draws should be a fair sample of its members.
    shuffled <- if (length(draws) > 1L) sample.int(count) else seq_len(count)
    draws <- with_drawn_changes(draws, request)
    values <- drawn_values(request, draws)[, shuffled, drop = FALSE]
    found$is_changed <- !is.null(request_change(request, function() latest_quantiles(request, values)))
  }
  # Draws are used again in place of replicates that failed.
  used <- rep_len(seq_len(NCOL(values)), query$draws)
  found$columns <- list(estimate = as.matrix(values)[, used, drop = FALSE])
  note <- c(describe_draws(query, method, request$shares), if (isTRUE(found$is_changed)) change_note)
  c(found, list(method = toString(method), note = paste(note, collapse = " ")))
}
