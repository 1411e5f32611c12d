# Covariates so far from 0 that a double cannot hold the family's parameters there.
#
# Where the origin is no part of the model (R/reg-origin.R), such a regression is fitted with each column
# measured from its mean. Any other keeps its origin at 0, and has a caution.

# How far a predictor may move its target between 0 and the data. The exponential of twice `far` is near the
# greatest double, and the search meets larger values than it ends at. A parameter loses its digits much
# sooner beside an end of its range that is not 0. Profiles and bootstraps go up to this many standard
# `errors` further, and may reach twice those limits.
origin_limits <- c(far = 300, beside_end = 12, errors = 4)

# Only a column whose mean is this many standard deviations from 0 can be to blame.
distant_column <- 10

# What `solve(predictors)` gives: a list with the `fit`, and the `predictors` that it was made from. Those
# from `centred()` take their place if the origin is out of reach, or keeps the search from the optimum.
solve_within_reach <- function(solve, predictors, centred) {
  first <- tryCatch(solve(predictors), oddgompertz_error = identity)
  if (inherits(first, "error")) {
    moved <- centred()
    return(if (is.null(moved)) stop(first) else solve(moved))
  }
  moved <- if (!is_optimum(first$fit) || is_out_of_reach(first$fit, predictors)) centred()
  if (is.null(moved)) return(first)
  second <- solve(moved)
  if (is_out_of_reach(second$fit, predictors) || is_better_fit(second$fit, first$fit)) second else first
}

is_better_fit <- function(fit, other) {
  gain <- fit$loglik - other$loglik
  if (is_optimum(fit) == is_optimum(other)) return(isTRUE(gain > loglik_slack))
  is_optimum(fit) && isTRUE(gain > -loglik_slack)
}

# The means of a filled predictor's columns, by the names of their coefficients. An intercept that runs off is
# a limit, which no centring would mend, so it has 0.
column_means <- function(predictor) {
  is_slope <- predictor$assign[predictor$kept] != 0L
  stats::setNames(is_slope * colMeans(predictor$x), coefficient_names(predictor))
}

# Whether the coefficients of `fit`, or others within its errors, put the origin of `predictors` too far off.
is_out_of_reach <- function(fit, predictors) {
  is_far <- function(predictor) {
    means <- column_means(predictor)
    shift <- abs(sum(means * fit_parameters(fit)[names(means)]))
    steps <- stats::na.omit(means * fit$sd[names(means)])
    error <- sqrt(abs(sum(fit$cor[names(steps), names(steps)] * outer(steps, steps))))
    ends <- c(fit$family$lower[predictor$target], fit$family$upper[predictor$target])
    limit <- origin_limits[[if (all(ends %in% c(0, -Inf, Inf))) "far" else "beside_end"]]
    isTRUE(shift > limit || shift + origin_limits[["errors"]] * error > 2 * limit)
  }
  any(vapply(Filter(Negate(is_additive), predictors), is_far, NA))
}

# The predictors, measured from their means where they have a distant column and the model stays the same.
# NULL if that is none of them.
with_central_origin <- function(predictors, frame, family, effect, options) {
  is_distant <- function(column) isTRUE(abs(mean(column)) > distant_column * stats::sd(column))
  # What the user says of a parameter is said of its value at 0.
  given <- family$parameters %in% unlist(lapply(options[c("fix.arg", "start", "lower", "upper")], names))
  held <- parameter_values(options$fix.arg, parameter_table(family, predictors), "fix.arg")[seq_along(given)]
  held <- ifelse(given & is.na(held), ordinary_parameters(family), held)
  can_move <- function(predictor) {
    slopes <- predictor$assign[predictor$kept] != 0L
    if (!any(vapply(which(slopes), function(j) is_distant(predictor$x[, j]), NA))) return(FALSE)
    if (predictor$target > 0L) return(!given[predictor$target])
    !all(slopes) || is_closed_under(family, effect, held, parameter_targets(predictors))
  }
  movable <- which(vapply(predictors, can_move, NA))
  for (i in movable) {
    predictors[[i]]$origin <- unname(colMeans(predictor_matrix(predictors[[i]], frame))) *
      (predictors[[i]]$assign != 0L)
  }
  if (length(movable) > 0L) fill_predictors(predictors, frame)
}

has_moved_origin <- function(predictor) !is.null(predictor$origin)

# Where a regression's family has the parameters that it reports.
describe_origin <- function(fit) {
  if (!has_covariates(fit)) return(NULL)
  if (any(vapply(fit$predictors, has_moved_origin, NA))) " at the origin given below" else
    " where every covariate is 0"
}

moved_origin_note <- function(fit) {
  origins <- unlist(lapply(Filter(has_moved_origin, fit$predictors), function(predictor) {
    shown <- predictor$kept & predictor$assign != 0L
    paste0("`", predictor$labels[shown], "` = ", format_each(predictor$origin[shown], 10L))
  }))
  if (length(origins) == 0L) return(NULL)
  paste0(
    "The data are too far from 0 for the family's parameters to be given there. They are given where these ",
    "columns are at their means: ", toString(origins), ". That changes no coefficient or prediction."
  )
}

far_origin_note <- function(fit, predictors) {
  for (predictor in Filter(Negate(is_additive), predictors)) {
    means <- column_means(predictor)
    shifts <- means * fit_parameters(fit)[names(means)]
    if (!isTRUE(abs(sum(shifts)) > origin_limits[["far"]])) next
    return(paste0(
      "The data are so far from 0 in `", names(which.max(abs(shifts))), "` that the family's parameters ",
      "at 0 are near the end of the numbers that a computer holds. The fit may have stopped short, with ",
      "errors that are far too small. Subtract a typical value from that covariate, and fit again."
    ))
  }
}

# Whether a predictor is added to a parameter as it is, and so has that parameter's unit.
is_additive <- function(predictor) predictor$target > 0L && predictor$link == "identity"
