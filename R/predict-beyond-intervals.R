# The intervals of an average beyond the follow-up, where the hazard may change course (see predict-beyond.R).
#
# They are formed as a profile's are. An interval reaches z standard errors. A change of c standard deviations
# leaves sqrt(z^2 - c^2) for the parameters and the choice of family, and the interval is the union of those
# that every c gives. Where the prediction is linear in both, the two variances add.

# The steps that are taken from no change to the greatest, at equal angles. The half-width of a linear
# prediction falls short by at most 1 - cos(pi / 20), or 1.2%.
change_steps <- 5L

# The changes of one standard deviation that are tried, with a column for each. The two sides of a contrast
# have one each, so there the columns go round an ellipse in twelve steps, with a row for each subject.
change_directions <- function(request) {
  if (request$contrast == "none") return(rbind(c(-1, 1)))
  apart <- acos(course_change$correlation) / 2
  # Where one side has no change, its deviation jumps, and an extreme often lies there.
  angles <- c(1:8 * pi / 4, outer(c(1, 3) * pi / 2, c(-apart, apart), `+`))
  rbind(cos(angles + apart), cos(angles - apart))[pmin(seq_len(request$subjects), 2L), ]
}

# `ends` at this `level`, widened to hold the `ends_of(request, level)` of each change. An end that is NA
# stays so.
over_changes <- function(ends, request, change, level, ends_of) {
  z <- two_sided_z(level)
  widest <- ends
  for (step in seq_len(change_steps) / change_steps / 2) {
    for (direction in asplit(change_directions(request), 2L)) {
      changed <- changed_request(request, change, z * sinpi(step) * direction)
      found <- ends_of(changed, 1 - 2 * stats::pnorm(-z * cospi(step)))
      widest[, 1L] <- pmin(widest[, 1L], found[, 1L], na.rm = TRUE)
      widest[, 2L] <- pmax(widest[, 2L], found[, 2L], na.rm = TRUE)
    }
  }
  replace(widest, is.na(ends), NA)
}

# `found` from find_intervals(), with ends that allow for a change, and `is_changed` if any had to. A
# bootstrap's replicates have had theirs.
with_changed_ends <- function(found, request, query, method) {
  change <- request_change(request, function() upper_quantiles(request, found))
  found$is_changed <- !is.null(change)
  if (is.null(change) || method == "bootstrap") return(found)
  points <- change$points[!is.na(found$value[change$points])]
  if (length(points) == 0L) return(found)
  asked <- at_points(request, points)
  ends <- found$ends[points, , drop = FALSE]
  # Replicates know nothing of a change, so a calibrated interval is widened to hold the default's.
  changed_method <- if (method == "calibrated") "average" else method
  wider <- over_changes(ends, asked, change, query$level, function(...) changed_ends(..., changed_method))
  if (request$contrast == "difference") wider <- within_differences(wider, ends, asked)
  found$ends[points, ] <- wider
  open <- which(!is.na(found$method))
  ends <- found$ends[open, , drop = FALSE]
  found$ends[open, ] <- orderly_ends(ends, found$value[open], at_points(request, open), query, method)
  found
}

# How late each quantile may be: the upper end of its interval, or in a contrast the latest of any member.
upper_quantiles <- function(request, found) {
  if (request$contrast == "none") return(pmax(found$value, found$ends[, 2L], na.rm = TRUE))
  sides <- lapply(list(request$subject, 1), function(subject) {
    member_requests(new_request(request, "quantile", request$at, request$given, subject))
  })
  values <- lapply(unlist(sides, recursive = FALSE), function(side) predicted(side)$value)
  do.call(pmax, c(values, na.rm = TRUE))
}

# The interval of a changed request. Without a background or a history, a change moves all quantiles alike, so
# it moves their ends too, exactly.
changed_ends <- function(request, level, method) {
  if (level == 0) return(matrix(predicted(request)$value, length(request$at), 2L))
  is_quantile <- request$type == "quantile" && request$contrast == "none"
  is_of_model <- is.null(request$population) && is.null(request$history)
  if (!is_quantile || !is_of_model) return(average_predictions(request, level, method))
  accelerations <- request$accelerations
  request$accelerations <- NULL
  request$given <- rust_accelerate(accelerations, "age", request$given)
  if (!is.null(request$ages)) request$ages <- rust_accelerate(accelerations, "age", request$ages)
  ages <- average_predictions(request, level, method)
  matrix(rust_accelerate(accelerations, "time", as.double(ages)), ncol = 2L)
}

# The `wider` ends of differences, no further out than two values of their type can differ, or than `ends`
# were.
within_differences <- function(wider, ends, request) {
  range <- rust_prediction_ranges(replace(request, "contrast", "none"))
  most <- range$upper - range$lower
  cbind(pmax(wider[, 1L], pmin(-most, ends[, 1L])), pmin(wider[, 2L], pmax(most, ends[, 2L])))
}

# The expected count and its two quantiles, as from `count_of(request, levels)`, allowing for a change.
changed_count <- function(request, level, count_of) {
  count <- count_of(request, tail_levels(level))
  change <- request_change(request)
  if (is.null(change)) return(count)
  ends_of <- function(request, level) rbind(count_of(request, tail_levels(level))[-1L])
  c(count[1L], over_changes(rbind(count[-1L]), request, change, level, ends_of))
}
