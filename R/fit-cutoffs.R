# The cutoffs of a profile, calibrated by simulation in core/src/fit/calibration.

wanted_sides <- function(side) switch(side, both = 1:2, lower = 1L, upper = 2L)

# A cutoff is doubted if more than this share of its replicates could not be drawn or fitted.
most_lost_replicates <- 0.05

# Data that press an estimate hard against an end of its range are unlikely under every truth, and an exact
# test would leave almost no interval. In a limit, replicates are hard to fit, and their roots come out too
# small. So such fits keep these shares of the normal cutoff.
least_cutoffs <- c(end = 0.5, limit = 1)

# The cutoffs of the profile for the `count` parameters or predictions that are `asked` for, as a row for
# each. One that was not found is NA, and that of a side that is not wanted is the normal one. The attribute
# `lost` tells which rows rest on too few replicates.
calibrated_cutoffs <- function(fit, asked, count, level, side) {
  sides <- wanted_sides(side)
  found <- rust_calibrate_cutoffs(profile_request(fit, two_sided_z(level)), asked, as.double(sides))
  cutoffs <- matrix(two_sided_z(level), count, 2L)
  cutoffs[, sides] <- matrix(found$root, count, byrow = TRUE)
  least <- switch(fit_kind(fit), interior = -Inf, end = least_cutoffs[["end"]], least_cutoffs[["limit"]])
  cutoffs <- pmax(cutoffs, least * two_sided_z(level))
  structure(cutoffs, lost = colSums(matrix(found$lost > most_lost_replicates, ncol = count)) > 0)
}

# What profile_request() gives, for ends with these `cutoffs`. Where one is NA, the normal cutoff serves.
calibrated_request <- function(fit, cutoffs, level) {
  cutoffs[is.na(cutoffs)] <- two_sided_z(level)
  c(profile_request(fit, max(abs(cutoffs))), list(calibrated = as.double(t(cutoffs))))
}

# Rows of two `ends` that say `how` they were calibrated: by a "closed form", a "pivot" or the "root". Any
# `doubt` is a caution about them.
calibrated_ends <- function(ends, how, doubt = NULL) structure(ends, how = how, doubt = doubt)

# The caution for `ends` from a calibrated root, or NULL. One whose cutoff `is_unsound` holds all the same if
# it is the end of its row of `ranges`.
root_doubt <- function(fit, is_unsound, ends, ranges) {
  if (spare_failures(fit) <= 0 && !is.null(fit[["cause"]])) {
    "a cause has no more failures than parameters, so no interval can be relied on to hold its level."
  } else if (spare_failures(fit) <= 0) {
    failures <- fit_failures(fit)
    paste0(
      "with ", format_cases(failures), if (failures == 1) " failure" else " failures", " for ",
      length(fit$estimate), if (length(fit$estimate) == 1L) " parameter" else " parameters",
      ", no interval can be relied on to hold its level.",
      if (length(fit$estimate) > 1L) {
        " If a shape is known from earlier tests, hold it with `fix.arg`, or give posterior_fit() its range."
      }
    )
  } else if (any(is_unsound & ends != ranges, na.rm = TRUE)) {
    "some ends could not be calibrated, as where an estimate is 0 or infinite, and may not hold their level."
  }
}
