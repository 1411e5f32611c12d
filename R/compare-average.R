#' Predict from the average over the families of a comparison
#'
#' Takes the weighted mixture of the fitted distributions, with intervals that allow for not knowing the
#' family. This is the answer to quote when the family was chosen on the same data. `distribution()` of a
#' comparison is that mixture, and has all the properties of any other distribution.
#'
#' @section Weights:
#' These are the shares that `print()` shows. They are not the Akaike weights in the column `weight`, which go
#' to whatever fits this sample best.
#'
#' * A fit counts in proportion to \eqn{\exp(-\mathrm{BIC}/4)}{exp(-BIC / 4)}, the square root of its BIC
#'   weight, which holds up better when no family is exactly right.
#' * One fit under several names counts once, as the Weibull's AFT and PH do, or `go` and `gompertz` where
#'   they agree. Such fits have the same number of parameters and the same curve, to 0.1%.
#' * Families with the same number of parameters share one prior weight, so near copies do not add up.
#' * A fit with the caution `"edge"`, `"narrow_component"`, `"lined_up"`, `"below_zero"` or `"cure"` counts a
#'   twentieth as much: see [cautions]. One in which some units never fail is left out if the last unit seen
#'   did fail. There is a warning if `"lined_up"` regressions still have most of the weight.
#' * A density can start or peak exactly at a value, above all a tied one, and gain any amount by it. So a
#'   fit with an edge, or one that is no optimum, is compared with the best regular fit again, with each exact
#'   value widened half way to its neighbours, and keeps the worse of its two results. A true threshold keeps
#'   its lead. A fit with a narrow component is never put ahead of that regular one.
#' * For regressions with `robust` or `cluster`, weights are not counts, and rows need not be independent. The
#'   log-likelihoods and \eqn{n} are divided by the design effect: the variance of the score under the design,
#'   over that for independent cases. The scale of the weights then changes nothing.
#' * A share of \eqn{2/(n+1)}, the chance that a new case is outside the range of the \eqn{n} seen, is kept
#'   for those of the `"standard"` families that were tried.
#' * Shares below 0.2% are dropped.
#'
#' @section Intervals:
#' Each fit gives a confidence distribution for the prediction: Student's t around its own estimate, on the
#' scale of Wald's interval in [predict.oddfit()]. The ends cut equal tails from the weighted mixture of
#' these. They are the model-averaged tail area intervals of Turek and Fletcher (2012). Where a fit has no
#' usable standard error it takes the others' average, and if such fits have most of the weight, the interval
#' is widened to cover the profile interval of the first of them. `method = "wald"` leaves that out, and
#' `"profile"` takes the scale of each t, on each side, from the fit's profile interval. `"calibrated"` takes
#' a normal distribution in place of each t, with its scales from the fit's [calibrated][calibration]
#' interval.
#'
#' `"bootstrap"`, which is the default for estimators other than `"mle"` and `"mps"`, pools the replicates of
#' the fits in proportion to their weights. Likewise each of `draws` is of one fit, chosen by its weight. The
#' weights themselves stay as they are.
#'
#' @section Beyond the follow-up:
#' Every family extends the curve that was seen, but real hazards often change course later. So after the last
#' time in the data, intervals and `draws` allow for the subjects to age faster or slower than the families
#' say. The rate of ageing moves gradually from 1 to an unknown factor, which has a 95% chance of lying
#' between 1/19 and 4. The intervals widen from nothing at the end of the follow-up. Estimates do not change,
#' and neither do answers about earlier times. A mean, or a quantile whose interval passes that end, is partly
#' about later ones.
#'
#' Each draw, and each replicate of the bootstrap, has one factor for each row or treatment, which serves all
#' its times. Those of different rows are closely correlated but not equal, so a contrast widens too. The
#' other methods find their interval anew for 8 factors, or for 48 pairs in a contrast, which makes
#' `"profile"` slow.
#'
#' Data in which every case has failed get no such allowance, and those with under a tenth censored get less
#' in proportion. Nor is there any if a family has a last possible age. The printed answer says when there is.
#'
#' Slower ageing is not a cure, so include a family with a cure fraction if one is plausible. The mean depends
#' on the far tail, so one family of little weight can rule it; there is then a warning of class
#' `oddgompertz_extrapolation`, and the restricted mean is the better summary.
#'
#' @inheritParams predict.oddfit
#' @param object A result of [compare_fits()], or some of its rows.
#' @param type What to predict: any `type` of [predict.oddfit()].
#' @param at Times, or probabilities: see [predict.oddfit()]. The mean needs none.
#' @param draws A number of draws to give in place of the estimates and intervals: see [predict.oddfit()].
#' @param ... For the bootstrap, the `replicates` and `search` of [bootstrap_fit()].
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
                                  given = NULL, side = c("both", "lower", "upper"),
                                  method = c("auto", "wald", "profile", "bootstrap", "calibrated"),
                                  discount = 0, draws = NULL, cause = NULL) {
  members <- average_members(object)
  refuse_newdata(...names(), at)
  unit <- members$fits[[1L]][["unit"]]
  query <- read_query(
    at, type, level, method, interval, given, side, discount, draws, list(...), unit, cause = cause
  )
  answer_query(fit_subjects(members$fits, members$weights, query), query)
}

#' @export
distribution_of.oddcomparison <- function(d, arg) {
  members <- average_members(d, arg)
  mix_distributions(lapply(members$fits, distribution_of, arg), members$weights)
}

#' @export
mean.oddcomparison <- function(x, ..., given = NULL) {
  warn_unused(..., harmless = "na.rm")
  predict(x, type = "mean", interval = FALSE, given = starting_age(first_ranked(x), given))$estimate
}

#' @export
median.oddcomparison <- function(x, na.rm = FALSE, ..., given = NULL) {
  first <- first_ranked(x)
  summarise_model(x, "median", NULL, ..., given = starting_age(first, given))
}

#' @export
quantile.oddcomparison <- function(x, ..., given = NULL) {
  first <- first_ranked(x)
  summarise_model(x, "quantile", NULL, ..., given = starting_age(first, given))
}

#' @export
density.oddcomparison <- function(x, at, ..., given = NULL) {
  first <- first_ranked(x)
  summarise_model(x, "density", NULL, at, ..., given = starting_age(first, given))
}
