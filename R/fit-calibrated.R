# Calibrated intervals for parameters.

# A row of two ends for each of `parm`.
calibrated_intervals <- function(fit, parm, level, side) {
  if (lacks_optimum(fit)) return(matrix(NA_real_, length(parm), 2L))
  pivot <- fit_pivot(fit, level)
  ends <- if (is.null(pivot)) {
    root_intervals(fit, parm, level, side)
  } else {
    pivot_intervals(fit, pivot, level)[parameter_positions(fit, parm), , drop = FALSE]
  }
  for (doubt in attr(ends, "doubt")) warn("Caution: ", doubt, class = "oddgompertz_few_failures")
  ends
}

# The same for all the parameters.
pivot_intervals <- function(fit, pivot, level) {
  if (!is.null(pivot$hazard_slope)) {
    t(apply(hazard_members(fit, pivot$hazard_slope, level), 2L, range))
  } else if (pivot$normal) {
    normal_intervals(fit, pivot, level)
  } else {
    percentiles(pivotal_parameters(fit, pivot, level), level)
  }
}

root_intervals <- function(fit, parm, level, side) {
  positions <- parameter_positions(fit, parm)
  cutoffs <- calibrated_cutoffs(fit, positions, length(parm), level, side)
  found <- rust_profile_parameters(calibrated_request(fit, cutoffs, level), positions)
  ends <- read_intervals(found, fit, parm, rising = cutoffs * rep(c(-1, 1), each = length(parm)) > 0)
  is_unsound <- is.na(cutoffs) | attr(cutoffs, "lost")
  calibrated_ends(ends, "root", root_doubt(fit, is_unsound, ends, t(fit_ranges(fit)[, parm, drop = FALSE])))
}

# The `usual` ends, moved `share` of the way to the `calibrated` ones on the scale of each parameter's link.
blended_intervals <- function(fit, parm, usual, calibrated, share) {
  link <- parameter_link(fit_table(fit), parm)
  link$from(blended_ends(link$to(usual), link$to(calibrated), share))
}

# Whether "auto" calibrates the intervals for `parm`.
calibrates_parameters <- function(fit, parm, level, side) {
  if (!wants_calibration(fit)) return(FALSE)
  can_afford_cutoffs(fit, length(parm) * length(wanted_sides(side))) || has_quick_pivot(fit, level)
}

# A user's R functions are too slow even for that.
has_quick_pivot <- function(fit, level) !has_user_baseline(fit$family) && !is.null(fit_pivot(fit, level))
