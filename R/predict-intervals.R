# Which source of uncertainty serves each point of a request, and the intervals that it gives.

# The source that serves `query`: one of the methods, "exact" if nothing has failed, "average" for a mixture
# of Wald's intervals that the profile may widen, "posterior" for one, or "known" for a distribution.
choose_method <- function(request, query) {
  fit <- leading_fit(request)
  if (is.null(fit)) return("known")
  if (has_posterior(fit)) return(check_posterior_method(query$method))
  if (has_no_failure(fit)) return("exact")
  if (query$method != "auto") return(check_interval_method(fit, query$method))
  if (!has_information(fit)) "bootstrap" else if (is.null(request$shares)) "wald" else "average"
}

check_posterior_method <- function(method) {
  if (method == "auto") return("posterior")
  abort(
    "`method = \"", method, "\"` is for a fit. A posterior answers from its own draws, so leave `method` out."
  )
}

# The `value` of each prediction, the `range` that it can take, its `ends`, and the `method` that gave them.
# The points are in order along their curves.
find_intervals <- function(request, query, method) {
  if (method == "posterior") return(posterior_predictions(request, query$level))
  if (method == "calibrated") return(with_calibration(request, query, 1))
  is_auto <- method == "wald" && query$method == "auto"
  if (is_auto && calibrates_predictions(request, query$level, query$side)) {
    return(with_calibration(request, query, calibrated_share(leading_fit(request))))
  }
  intervals_by(request, query, method)
}

# The same with calibrated ends, or ends that go `share` of the way to them from those of "auto". There is
# also the `calibration`: `how` it was made, that `share`, and any `doubt`.
with_calibration <- function(request, query, share) {
  found <- intervals_by(request, query, "calibrated")
  found$calibration$share <- share
  open <- which(!is.na(found$method))
  if (share < 1 && length(open) > 0L) {
    usual <- intervals_by(request, query, "wald")$ends[open, , drop = FALSE]
    calibrated <- found$ends[open, , drop = FALSE]
    found$ends[open, ] <- blended_predictions(at_points(request, open), usual, calibrated, share)
  }
  found
}

intervals_by <- function(request, query, method) {
  fit <- leading_fit(request)
  has_none <- !method %in% c("known", "exact") && lacks_optimum(fit)
  is_wald <- all(method == "wald", is.null(request$shares), !has_none)
  if (method == "profile") warn_not_robust(fit, "Profile intervals")
  spread <- if (is_wald) fit_spread(fit, warn = query$method == "wald")
  found <- predicted(request, spread)
  found$range <- rust_prediction_ranges(request)
  open <- which(!found$range$fixed & !is.na(found$value))
  asked <- at_points(request, open)
  found$ends <- cbind(found$value, found$value)
  found$method <- replace(rep(NA_character_, length(found$value)), open, method)
  if (length(open) == 0L || method == "known") return(found)
  if (is_wald) {
    found <- with_wald(found, request, open, spread, query)
  } else {
    ends <- found$ends[open, ] <- if (has_none) NA_real_ else other_predictions(asked, query, method)
    found$calibration <- list(how = attr(ends, "how"), doubt = attr(ends, "doubt"))
  }
  found <- without_false_certainty(found, request, open, query)
  ends <- found$ends[open, , drop = FALSE]
  ends[is.nan(ends)] <- NA
  found$ends[open, ] <- orderly_ends(ends, found$value[open], asked, query, method)
  found
}

# `found` with Wald's intervals at the `open` points, and under "auto" the profile's where those are doubted.
with_wald <- function(found, request, open, spread, query) {
  asked <- at_points(request, open)
  ends <- found$ends[open, ] <- wald_predictions(asked, found$score[open], found$error[open], query$level)
  # No covariance shows a direction in which the scores are 0.
  if (has_cancelled_mass(leading_fit(request))) found$ends[open, ] <- NA
  if (query$method != "auto") return(found)
  doubted <- open[is_wald_doubted(asked, ends, spread, query$level) | is.na(rowSums(ends))]
  with_profile(found, request, doubted, query$level)
}

other_predictions <- function(request, query, method) {
  if (method == "exact") return(unfailed_predictions(request, unfailed_risk(query$level, query$side)))
  if (method == "bootstrap") return(bootstrap_predictions(request, query))
  if (!is.null(request$shares)) return(average_predictions(request, query$level, method))
  if (method == "calibrated") return(calibrated_predictions(request, query$level, query$side))
  profile_predictions(request, query$level)
}

# The ends of a curve that only rises or falls do the same. Only rounding, or the skew of an average, puts an
# estimate outside an interval that is neither made of draws nor calibrated.
orderly_ends <- function(ends, values, request, query, method) {
  course <- query$facts$course * (query$contrast == "none")
  known <- which(!is.na(rowSums(ends)))
  if (course != 0L) {
    curves <- curve_numbers(request)[known]
    along <- if (course > 0L) identity else rev
    back <- if (course > 0L) rev else identity
    ends[known, 1L] <- along(running_maximum(along(ends[known, 1L]), along(curves)))
    ends[known, 2L] <- -back(running_maximum(-back(ends[known, 2L]), back(curves)))
  }
  if (method == "bootstrap" || (method == "calibrated" && is.null(request$shares))) return(ends)
  cbind(pmin(ends[, 1L], values), replace(pmax(ends[, 2L], values), values == Inf, Inf))
}

# cummax() within each run of `groups`, by steps that double.
running_maximum <- function(x, groups) {
  lag <- 1L
  while (lag < length(x)) {
    earlier <- which(groups[-seq_len(lag)] == groups[seq_len(length(x) - lag)])
    if (length(earlier) == 0L) break
    x[earlier + lag] <- pmax(x[earlier + lag], x[earlier])
    lag <- 2L * lag
  }
  x
}
