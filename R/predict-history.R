# Predictions along a history: covariates that take new values at given times.
#
# A request's `history` has the number of `stretches` of each row, and their `starts`, which are recycled.
# Each member's design then has that many successive rows for each row of the subjects. A stretch that starts
# at Inf never comes.

# The times of `from`, checked, for a history of so many `rows`, which `what` holds.
check_from <- function(from, rows, what, fit, query) {
  from <- check_within(from, unit = fit[["unit"]])
  if (length(from) != rows) {
    abort("`from` must have a time for each row of ", what, ", which has ", rows, ", not ", length(from), ".")
  }
  if (!all(is.finite(from)) || is.unsorted(from, strictly = TRUE) || !isTRUE(from[1L] == 0)) {
    refuse(from, "from", "rising times that begin with 0, when each row's covariates start to hold")
  }
  if (query$type == "link") abort("`type = \"link\"` is for one row of covariates, so it takes no `from`.")
  from
}

# The `subjects`, whose rows each have stretches that start at the times `from`. NULL changes nothing.
along_history <- function(subjects, from) {
  if (is.null(from)) return(subjects)
  for (member in Filter(function(member) member$fit$model == "exposure", subjects$members)) {
    for (side in Filter(function(side) side$target > 0L, member$design$predictors)) {
      lives <- (seq_len(nrow(side$x)) - 1L) %/% length(from)
      if (!is.na(first_varying_row(design_columns(list(list(predictors = list(side)))), lives))) {
        refuse_changing_shape(member$family$parameters[side$target], "along `from` they do")
      }
    }
  }
  replace(subjects, "history", list(list(stretches = length(from), starts = from)))
}

# What an answer along a history says of it, or NULL.
history_note <- function(subjects) {
  changes <- subjects$history$starts[-1L]
  if (length(changes) == 0L) return(NULL)
  models <- unique(vapply(subjects$members, function(member) member$fit$model, ""))
  paste0(
    "The covariates change at ", enumerate(format_each(changes, 6L), ""),
    if (identical(models, "exposure")) ", and the exposure adds up",
    if (identical(models, "aft")) ", and each time the hazard switches: the exposure does not add up", "."
  )
}

# The rows of a request's designs that belong to these `rows` of its subjects.
stretch_rows <- function(request, rows) {
  stretches <- if (is.null(request$history)) 1L else request$history$stretches
  rep((rows - 1L) * stretches, each = stretches) + seq_len(stretches)
}

# The histories of the units whose `last` rows of the `cases` are given: a matrix of `rows` and one of
# `starts`, with a column for each unit. A short history repeats its last row.
unit_histories <- function(cases, last) {
  unit <- match(cases$id, cases$id[last])
  sorted <- order(unit, cases$entry, na.last = NA)
  places <- cbind(sequence(tabulate(unit, length(last))), unit[sorted])
  rows <- matrix(last, max(places[, 1L], 1L), length(last), byrow = TRUE)
  starts <- replace(array(Inf, dim(rows)), places, cases$entry[sorted])
  list(rows = replace(rows, places, sorted), starts = starts)
}
