#' Predict from the average over the families of a comparison
#'
#' Takes the weighted mixture of the fitted distributions, with intervals that allow for not knowing the
#' family. This is the answer to quote when the family was chosen on the same data. `distribution()` of a
#' comparison is that mixture, and has all the properties of any other distribution.
#'
#' @section Weights:
#' These are not the Akaike weights of the table, which go to whatever fits this sample best.
#'
#' * A fit counts in proportion to \eqn{\exp(-\mathrm{BIC}/4)}{exp(-BIC / 4)}, the square root of its BIC
#'   weight, which holds up better when no family is exactly right.
#' * Families with the same number of parameters share one prior weight, so near copies do not add up.
#' * A fit with the caution `"edge"`, `"narrow_component"`, `"below_zero"` or `"cure"` counts a twentieth as
#'   much: see [cautions]. One in which some units never fail is left out if the last unit seen did fail.
#' * A share of \eqn{2/(n+1)}, the chance that a new case is outside the range of the \eqn{n} seen, is kept
#'   for those of the `"standard"` families that were tried.
#' * Shares below 0.2% are dropped.
#'
#' @section Intervals:
#' Each fit gives a confidence distribution for the prediction: Student's t around its own estimate, on the
#' scale of Wald's interval in [predict.oddfit()]. The ends cut equal tails from the weighted mixture of
#' these. They are the model-averaged tail area intervals of Turek and Fletcher (2012). Where a fit has no
#' usable standard error it takes the others' average, and if such fits have most of the weight, the interval
#' is widened to cover the profile interval of the first of them.
#'
#' No average knows more than its families. Far beyond the data, a tail heavier or lighter than any of theirs
#' is missed. The mean depends on the far tail, so one family of little weight can rule it; there is then a
#' warning of class `oddgompertz_extrapolation`, and the restricted mean is the better summary.
#'
#' @inheritParams predict.oddfit
#' @param object A result of [compare_fits()], or some of its rows. Intervals need `"mle"` or `"mps"`.
#' @param type What to predict: any `type` of [predict.oddfit()].
#' @param ... Not used.
#' @return A data frame as from [predict.oddfit()]. Its attribute `weights` has each family's share.
#' @references Turek, D. and Fletcher, D. (2012). Model-averaged Wald confidence intervals. *Computational
#'   Statistics and Data Analysis* 56, 2809-2815.
#' @seealso [best_fit()] for one family to report.
#' @examples
#' fits <- compare_fits(voltage, "standard")
#' b10 <- predict(fits, 0.1, "quantile")
#' b10
#' attr(b10, "weights")
#' predict(fits, 300, "rmst")
#' distribution(fits)
#' @export
predict.oddcomparison <- function(object, at, type = "survival", level = 0.95, interval = TRUE, ...,
                                  given = NULL, side = c("both", "lower", "upper")) {
  members <- average_members(object)
  if (missing(at)) at <- NULL
  refuse_newdata(...names(), at)
  refuse_dots(...)
  first <- members$fits[[1L]]
  query <- read_query(at, type, level, given, side, interval, first[["unit"]])
  if (query$interval) {
    check_information(first, "An interval for the average", "Use `interval = FALSE`, or take best_fit().")
  }
  cases <- fit_cases(first)
  positive <- is_positive_sample(cases) && !all(has_caution(members$fits, "below_zero"))
  answer <- average_answer(
    query, lapply(members$fits, fit_predictor, count_failures(cases)), members$weights,
    floor = if (positive) 0 else -Inf
  )
  structure(answer, weights = members$weights)
}

#' @export
distribution_of.oddcomparison <- function(d, arg) {
  members <- average_members(d, arg)
  mix_distributions(lapply(members$fits, as_distribution), members$weights)
}

# What the average needs of a member: its distribution `d`, the `covariance` of fit_covariance() or NULL, its
# degrees of `freedom`, and a function that gives the ends of its `profile` intervals for a part, or NULL.
fit_predictor <- function(fit, failures) {
  list(
    d = as_distribution(fit), covariance = if (!"edge" %in% fit$cautions) fit_covariance(fit),
    freedom = failures - length(fit$estimate),
    profile = function(part) {
      if (is_slow_to_profile(fit, part)) return(matrix(NA_real_, length(part$at), 2L))
      suppressWarnings(profile_predictions(fit, part), classes = "oddgompertz_profile")
    }
  )
}

# The answer to a query from `predictors`, heaviest first. `floor` is 0 if times are known to be positive.
average_answer <- function(query, predictors, weights, floor = 0) {
  distributions <- lapply(predictors, `[[`, "d")
  if (all(vapply(distributions, function(d) score_floor(d$family), 0) < 0)) floor <- -Inf
  answer <- answer_query(query, mix_distributions(distributions, weights), function(part) {
    average_ends(part, predictors, surviving_weights(distributions, weights, part), floor)
  })
  if (query$type == "mean") warn_ruled_mean(answer$estimate[1L], distributions, weights, query$given[1L])
  answer
}

# Members that give a unit no chance of reaching an age say nothing about it from there on.
surviving_weights <- function(distributions, weights, part) {
  if (part$given == -Inf) return(weights)
  weights * (vapply(distributions, evaluate, 0, "H", part$given) < Inf)
}

average_ends <- function(part, predictors, weights, floor) {
  predictors <- predictors[weights > 0]
  weights <- weights[weights > 0] / sum(weights)
  scores <- lapply(predictors, member_scores, part, floor)
  by_member <- function(name) do.call(rbind, lapply(scores, `[[`, name))
  errors <- by_member("error")
  lacking <- !is.finite(errors) | errors == 0
  errors <- borrow_errors(replace(errors, lacking, NA), weights)
  freedom <- pmax(vapply(predictors, `[[`, 0, "freedom"), least_freedom)
  ends <- mixed_quantiles(by_member("centre"), errors, freedom, weights, tail_levels(part$level))
  ends <- matrix(score_link(part, floor)$from(ends), ncol = 2L)
  doubtful <- colSums(weights * lacking) > 1 / 2
  leader <- predictors[[which.max(weights * rowSums(lacking[, doubtful, drop = FALSE]))]]
  if (any(doubtful) && !is.null(leader$profile)) {
    own <- leader$profile(at_points(part, doubtful))
    ends[doubtful, ] <- cbind(
      pmin(ends[doubtful, 1L], own[, 1L], na.rm = TRUE), pmax(ends[doubtful, 2L], own[, 2L], na.rm = TRUE)
    )
  }
  ends
}

# A fit with no more failures than parameters has no degrees of freedom left, but its censored cases still
# count.
least_freedom <- 3

# `errors` has a row for each member. One that is NA becomes the weighted geometric mean of its column.
borrow_errors <- function(errors, weights) {
  lacking <- is.na(errors)
  typical <- exp(colSums(weights * log(replace(errors, lacking, 1))) / colSums(weights * !lacking))
  replace(errors, lacking, typical[col(errors)[lacking]])
}

member_scores <- function(predictor, part, floor) {
  scores <- prediction_scores(predictor$d, predictor$covariance, part, floor)
  if (!is.null(predictor$covariance)) {
    scores$error[wald_fails(predictor$d, predictor$covariance, part) | !is.finite(scores$centre)] <- NA
  }
  scores
}

# The quantiles at `levels` of a mixture of t distributions, with a row for each column of `centres` and
# `errors`, whose own rows are the components. An infinite centre is mass at that end.
mixed_quantiles <- function(centres, errors, freedom, weights, levels) {
  points <- ncol(centres)
  centres <- centres[, rep(seq_len(points), length(levels)), drop = FALSE]
  errors <- matrix(errors, nrow(centres), ncol(centres))
  levels <- rep(levels, each = points)
  known <- !is.na(centres) & !is.na(errors)
  below <- function(x) {
    shares <- stats::pt((rep(x, each = nrow(centres)) - centres) / errors, freedom)
    colSums(weights * shares, na.rm = TRUE) / colSums(weights * known)
  }
  matrix(bisect(function(x) below(x) < levels, length(levels)), points)
}

# Warns if the mean of the mixture is far above that of most of its weight.
warn_ruled_mean <- function(mean, distributions, weights, given) {
  part <- list(type = "mean", at = Inf, given = given)
  means <- vapply(distributions, function(d) predicted_values(d$family, part, t(d$parameters)), 0)
  rising <- order(means)
  middle <- means[rising][match(TRUE, cumsum(weights[rising]) >= 1 / 2)]
  if (!isTRUE(middle > 0 && mean > disagreeing_ratio * middle)) return(invisible())
  most <- which.max(weights * means)
  warn(
    "The mean is ruled by tails beyond the data. Half of the weight is on families with a mean of ",
    format(middle, digits = 3L), " or less, but ", names(weights)[most], ", with ",
    format_share(weights[[most]]),
    ", gives ", format(means[[most]], digits = 3L), ". Use `type = \"rmst\"` or the median.",
    class = "oddgompertz_extrapolation"
  )
}

# Means that differ by this factor tell different stories.
disagreeing_ratio <- 1.5

#' @export
mean.oddcomparison <- function(x, ...) predict(x, type = "mean", interval = FALSE)$estimate

#' @export
median.oddcomparison <- function(x, na.rm = FALSE, ...) median(as_distribution(x, "x"))

#' @export
quantile.oddcomparison <- function(x, ...) quantile(as_distribution(x, "x"), ...)
