#' Cautions on a fit
#'
#' A fit can be the best there is and still mislead. `fit$cautions` has a code for each sign of that in the
#' data, and is empty if there is none. `print()` explains each, and [compare_fits()] shows such fits apart.
#' The [diagnosis] is a different matter: it says what kind of optimum the estimate is.
#'
#' | code | evidence | what to do |
#' |---|---|---|
#' | `"edge"` | The curve ends, or has a spike, at the least or greatest value. | Take [best_fit()]. |
#' | `"ties"` | Values repeat so often that they must be rounded. | Give `rounded_to` to [lifetimes()]. |
#' | `"narrow_component"` | A component is a narrow peak on a few values. | Take another optimum. |
#' | `"lined_up"` | A regression's effects rest on a few cases. | Take them from a smaller family. |
#' | `"below_zero"` | The data are positive, but the fit is not. | Take a family on the positive line. |
#' | `"rival_optimum"` | A proper optimum fits nearly as well, and predicts otherwise. | Compare the two. |
#' | `"cure"` | Follow-up does not show that the survival levels off. | Do not quote the cure fraction. |
#' | `"level_spline"` | A spline's hazard is held at 0 where it would be negative. | Take fewer knots. |
#' | `"switching"` | Covariates change within units, under `"aft"`. | For wear, take `model = "exposure"`. |
#' | `"redundant"` | Some free parameters only repeat what others do. | Hold them, or take a smaller model. |
#' | `"no_likelihood"` | The fitted density is 0 or infinite at a value. | Judge by a distance, not by AIC. |
#'
#' Reading the data can add `"unused_columns"` (the table has columns that were not used), `"weights"` (they
#' do not look like counts), `"background"` (it accounts for far too many or too few deaths) and
#' `"misread_file"` (a header or a decimal comma may have been taken for data).
#'
#' @section The checks:
#' * `"edge"`: a new case falls beyond the extreme of \eqn{n} others with probability \eqn{1/(n+1)}, so a
#'   sample cannot show that nothing lies further out. The check steps a tenth of the data's range outward and
#'   inward from each extreme, on the log scale at the lower end of positive data. It is an edge if the tail
#'   shrinks by more than \eqn{e^7}, about 1000, on the way out, and three times as fast as it did on the way
#'   there. It is a spike if half of the mass of those two steps is within a fiftieth of their length. A true
#'   threshold earns this caution too: it is then for you to know that nothing can fail earlier.
#' * `"ties"`: at least half of the exact values repeat an earlier one, and two of them taken at random are
#'   equal more than 5% of the time. A bell-shaped sample gets there when it is rounded to a fifth of its
#'   standard deviation.
#' * `"narrow_component"`: in a mixture or competing risks, the middle 80% of a component is under a fifth as
#'   wide as that of another, and holds at most 5 distinct failure times, or 3% of them.
#' * `"lined_up"`: coefficients may have put a few cases on a peak or an edge of the density by chance, so
#'   their standard errors are far too small. This one is also a warning. There are three signs. The
#'   information on a predictor that moves the curve along the time axis is, in effect, in under a third of
#'   the failures, and in fewer than 2.5 \eqn{(k + 3)} of them for \eqn{k} coefficients. Or a mixture or
#'   competing risks fits hardly better than one Weibull or lognormal, yet has errors that are smaller by a
#'   factor of 1.2, or covariates on a component. Or one of its coefficients is significant by Wald's
#'   test, whose statistic is over 1.25 times the likelihood ratio's, and the latter is below 8.
#' * `"below_zero"`: more than 0.1% of the fitted mass is below zero.
#' * `"rival_optimum"`: the estimate is in a limit, an interior optimum is within 2 of its log-likelihood, and
#'   one of their 1%, 5%, 50%, 95% and 99% quantiles differs by a quarter or more.
#' * `"cure"`: more than 0.1% never fail, and more than 5% of the rest would fail after the last time seen. Or
#'   the cure fraction is within 1.64 standard errors of 0, so that a one-sided test at 5% would not find it.
#'   Or your own cdf never reaches 1, and either the last unit seen has failed or under 0.1% never do. Or the
#'   data are right-truncated: they hold only units that failed, so a cure fraction cancels from their
#'   likelihood. Such a fit is never `"interior"`, and is shown with the least mass at infinity that it
#'   allows.
#' * `"redundant"`: no data could tell some of the free parameters apart, as `a` and `b` in `a * b * x`. The
#'   test is that of [check_family()], with the held values, known causes and covariates of this fit.
#'   `fit$redundant` is the number to spare. They count in neither `logLik()`'s `df`, the AIC, the BIC, a
#'   comparison nor `anova()`. A ridge that is only in these data is a [diagnosis], and takes nothing off.
#' * `"no_likelihood"`: an estimator that needs no density has fitted a value such as 0. The log-likelihood is
#'   `-Inf` where the density is 0, and `NA` where it is infinite.
#'
#' A regression has the same checks. Those of an edge and a rival are made for a row of median risk, and
#' that of a narrow component on each row's own distribution. [oddreg()] describes some more.
#'
#' No caution does not mean that the family is right, least of all beyond the data.
#' @examples
#' # This fit says that no device outlasts the oldest in the sample
#' fitdist(aarset, "emwe")
#'
#' fitdist(rep(1:7, c(14, 50, 81, 82, 50, 18, 4)), "weibull")$cautions
#' @name cautions
NULL

# `fit` with the cautions that the reader of its `cases` raised, and those that its own curve earns. This runs
# for every fit, so each check opens with a test that costs next to nothing.
add_cautions <- function(fit, cases) {
  fields <- unclass(fit)
  fields$family <- unclass(fields$family)
  cases <- unclass(cases)
  # The rows of a life table are bands of age, which have neither ties nor extremes.
  banded <- is_person_time(cases)
  notes <- c(
    cases[["cautions"]], ties = if (!banded) ties_note(cases), fitted_notes(fields, cases, banded),
    no_likelihood = if (!is.finite(fields$loglik)) no_likelihood_note(fields)
  )
  if (is.null(notes) && identical(fields[["caution_notes"]], character())) fit else set_cautions(fit, notes)
}

# An estimate that is only where the search stopped has its diagnosis, and needs no caution besides.
fitted_notes <- function(fit, cases, banded) {
  interior <- fit$diagnosis == "interior"
  if (!interior && fit_kind(fit) == "spike") return(NULL)
  tails <- if (!banded && !(interior && cannot_bend(fit))) tail_notes(fit$family, fit_parameters(fit), cases)
  c(
    tails,
    cure = if (!"cure" %in% names(tails)) unproven_cure_note(fit),
    narrow_component = if (has_hidden_components(fit$family)) narrow_component_note(fit, cases),
    level_spline = level_spline_note(fit$family, fit_parameters(fit)),
    below_zero = if (fit$family$support[1L] < 0) below_zero_note(fit, cases),
    rival_optimum = if (!interior) rival_note(fit)
  )
}

# `notes` has the sentences, named by their codes.
set_cautions <- function(fit, notes) {
  fit$cautions <- as.character(names(notes))
  fit$caution_notes <- as.character(notes)
  fit
}

print_cautions <- function(fit) {
  for (i in seq_along(fit[["cautions"]])) {
    cat("\n")
    say("Caution (", fit$cautions[i], "): ", fit$caution_notes[i])
  }
}

# The thresholds that ?cautions describes. Those of an edge are from fits of every family to halves of 41
# public data sets: hardly any fit has a fall between 3 and 7, and those beyond often fail on the other half.
caution_limits <- list(
  edge_step = 0.1, edge_fall = 7, edge_ratio = 3, spike_width = 0.02, tie_chance = 0.05, mass = 0.001,
  rival_loss = 2, rival_shift = 0.25, unseen_failures = 0.05, cure_errors = 1.64
)

# Whether a fit is of a named family with too few parameters to bend a tail at an interior optimum. A negative
# parameter may leave mass at infinity.
cannot_bend <- function(fit) {
  family <- if (has_frailty(fit)) without_frailty(fit$family) else fit$family
  parameters <- family$parameters
  length(parameters) <= 2L && !is.na(family$source) && all(fit$estimate[parameters] > 0, na.rm = TRUE)
}

# Ties ------------------------------------------------------------------------------------------------------

# Heavy ties show among this many values, evenly spread through the sample.
tie_screen_size <- 200L

ties_note <- function(cases) {
  values <- cases$left
  counts <- cases$weights
  if (cases$censored) {
    exact <- values == cases$right
    values <- values[exact]
    counts <- counts[exact]
  }
  if (is.null(counts)) {
    size <- length(values)
    some <- if (size > tie_screen_size) values[seq.int(1L, size, size %/% tie_screen_size)] else values
    if (2L * length(unique.default(some)) > length(some)) return(NULL)
    counts <- rep(1, size)
  }
  if (length(values) > 1L && all(counts == round(counts))) describe_ties(values, counts)
}

describe_ties <- function(values, counts) {
  distinct <- unique(values[counts > 0])
  sizes <- rowsum(counts, match(values, distinct, 0L), reorder = FALSE)
  n <- sum(sizes)
  chance <- sum(sizes / n * (sizes - 1) / (n - 1))
  if (length(distinct) < 2L || 2 * length(distinct) > n || chance <= caution_limits$tie_chance) return(NULL)
  paste0(
    "The ", format_cases(n), " exact values have only ", length(distinct), " distinct ones. Taken as exact, ",
    "such ties favour families that can heap mass on them. ", advise_on_rounding(distinct)
  )
}

# The tails --------------------------------------------------------------------------------------------------

# The "edge" and "cure" notes of a member of `family`, named by their codes.
tail_notes <- function(family, parameters, cases) {
  ends <- sample_extremes(cases)
  if (!(ends[1L] < ends[2L])) return(NULL)
  # Beyond an edge a user's formula may lose its digits. That is no news about any value they asked for.
  probes <- c(edge_probes(ends, family$support), Inf)
  cumhaz <- suppressWarnings(do.call(family$H, c(list(probes), parameters)))
  steep <- c(is_edge(-log(cumhaz[5:1])), is_edge(cumhaz[6:10]))
  c(
    edge = if (any(steep)) describe_edges(ends, steep, family),
    cure = if (is.finite(cumhaz[11L])) cure_note(cumhaz[8L], cumhaz[11L], ends[2L])
  )
}

# The least time by which a case is known to have failed, and the greatest that one is known to have reached.
sample_extremes <- function(cases) {
  if (is.null(cases$weights)) return(c(min(cases$right), max(cases$left)))
  counted <- cases$weights > 0
  c(min(cases$right[counted]), max(cases$left[counted]))
}

# Five rising points around each of the two `ends`. Toward a finite end of the support, the steps are in the
# log of the distance to it.
edge_probes <- function(ends, support) {
  steps <- c(-1, -caution_limits$spike_width, 0, caution_limits$spike_width, 1) * caution_limits$edge_step
  even <- (ends[2L] - ends[1L]) * steps
  above <- ends - support[1L]
  below <- support[2L] - ends
  c(
    if (support[1L] > -Inf) support[1L] + above[1L] * (above[2L] / above[1L])^steps else ends[1L] + even,
    if (support[2L] < Inf) support[2L] - below[2L] * (below[2L] / below[1L])^steps else ends[2L] + even
  )
}

# `depth` is minus the log of the mass further out, at five probes from the inside outward.
is_edge <- function(depth) {
  inside <- depth[3L] - depth[1L]
  outside <- depth[5L] - depth[3L]
  cliff <- outside > caution_limits$edge_fall && outside > caution_limits$edge_ratio * inside
  spike <- depth[4L] - depth[2L] > (inside + outside) / 2 && inside > sqrt(.Machine$double.eps)
  found <- cliff || spike
  !is.na(found) && found
}

describe_edges <- function(ends, steep, family) {
  threshold <- if (!steep[2L]) family_traits(family)$thresholds
  if (length(threshold) > 0L) {
    return(paste0(
      "By its threshold `", threshold[1L], "`, the fit says that nothing fails much before the least value (",
      format(ends[1L], digits = 4L), "). A sample cannot show that. Unless you know of such a threshold, ",
      "do not rely on the earliest quantiles."
    ))
  }
  places <- paste0(c("below the least value (", "beyond the greatest value ("), format_each(ends, 4L), ")")
  paste0(
    "The fit leaves next to no chance ", enumerate(places[steep], "", "or"), ": it has bent to the sample's ",
    "extreme, which new cases will pass. Do not rely on it there, unless you know of such a limit. ",
    "best_fit() and predict() on compare_fits() allow for this."
  )
}

# From the cumulative hazards at the `last` time seen and at infinity.
cure_note <- function(at_last, at_infinity, last) {
  never <- exp(-at_infinity)
  if (never <= caution_limits$mass) return(NULL)
  later <- (exp(-at_last) - never) / (1 - never)
  if (!isTRUE(later > caution_limits$unseen_failures)) return(NULL)
  paste0(
    "The fit says that ", format_share(never), " never fail, but its survival has not levelled off by the ",
    "last time seen (", format(last, digits = 4L), "): ", format_share(later), " of its failures would come ",
    "later. These data cannot tell that fraction from a long tail, so do not rely on it or on predictions ",
    "beyond them."
  )
}

unproven_cure_note <- function(fit) {
  if (has_unshown_mass(fit)) return(unshown_mass_note)
  if (has_extrapolated_mass(fit)) return(extrapolated_mass_note)
  never <- fit$estimate["cure"]
  if (!isTRUE(never > 0 && never < caution_limits$cure_errors * fit$sd["cure"])) return(NULL)
  paste0(
    "The fit says that ", format_share(never), " never fail, with a standard error of ",
    format_share(fit$sd[["cure"]]), ", so these data do not show that any do. The infinite mean rests on ",
    "that fraction alone. anova() tests it against the family without one."
  )
}

# Whether a user's cdf ends below 1, though the data do not level off. Many published generators do so by
# mistake, and the mass that they lose can be too small for a double.
has_unshown_mass <- function(fit) {
  family <- fit$family
  if (!may_have_user_part(family)) return(FALSE)
  parameters <- fit_parameters(fit)[family$parameters]
  never <- never_failing(family, parameters)
  is_defective <- is.list(family$base) && isTRUE(family$base[["defective"]]) && isTRUE(never > 0)
  if (!is_defective && !stops_short(family, parameters)) return(FALSE)
  cases <- fit_cases(fit)
  has_survivors <- is_person_time(cases) || any(cases$right == Inf & cases$left >= sample_extremes(cases)[2L])
  !has_survivors || !isTRUE(never > caution_limits$mass)
}

unshown_mass_note <- paste(
  "The family's cdf never reaches 1, so the fit has a share that never fails, which these data do not show.",
  "That can make the mean and high quantiles infinite. If it is not meant, divide the cdf by its limit."
)

# Whether right-truncated data are given mass at infinity through the shape of the curve alone.
has_extrapolated_mass <- function(fit) {
  cutoff <- fit[["cutoff"]]
  if (is.null(cutoff) || any(cutoff == Inf) || "cure" %in% names(fit$fix.arg)) return(FALSE)
  isTRUE(never_failing(fit$family, fit_parameters(fit)[fit$family$parameters]) > caution_limits$mass)
}

extrapolated_mass_note <- paste(
  "The fit has a share that never fails, but right-truncated data hold only units that failed. That share",
  "rests on the family's shape alone, so do not rely on it."
)

no_likelihood_note <- function(fit) {
  paste0(
    "The fitted density is ", if (is.na(fit$loglik)) "infinite" else "0", " at an observed value, on or ",
    "beyond an end of the support. The estimator does not need it, but the log-likelihood, AIC and BIC say ",
    "nothing of this fit. Judge it by `ks` or `cvm` in goodness_of_fit()."
  )
}

format_share <- function(share) paste0(format(100 * share, digits = 2L), "%")

is_positive_sample <- function(cases) min(cases$right) > 0 && !any(cases$left < 0 & cases$left > -Inf)

below_zero_note <- function(fit, cases) {
  if (!is_positive_sample(cases)) return(NULL)
  describe_negative_mass(do.call(fit$family$p, c(list(0), fit_parameters(fit))))
}

describe_negative_mass <- function(mass) {
  if (!isTRUE(mass > caution_limits$mass)) return(NULL)
  paste0(
    "The data are all positive, but the fit puts ", format_share(mass), " of its mass below zero, so its ",
    "low quantiles are negative. If such values cannot occur, take a family on (0, Inf)."
  )
}

# A rival optimum -------------------------------------------------------------------------------------------

rival_levels <- c(0.01, 0.05, 0.5, 0.95, 0.99)

# `member(values)` is the distribution that a set of the fit's parameters gives, and `whose` names it.
rival_note <- function(fit, member = function(values) new_distribution(fit$family, values), whose = "its") {
  row <- match("interior", fit$optima$kind)
  if (is.na(row) || fit_kind(fit) != "limit" || !has_information(fit)) return(NULL)
  loss <- diff(fit$optima$objective[c(fit$chosen, row)])
  if (loss > caution_limits$rival_loss) return(NULL)
  quantiles <- function(row) evaluate(member(optimum_parameters(fit, row)), "q", rival_levels)
  chosen <- quantiles(fit$chosen)
  rival <- quantiles(row)
  # On the whole line a quantile may be near 0, so a shift is measured against the spread.
  size <- if (fit$family$support[1L] < 0) (chosen[4L] - chosen[2L]) / 2 else pmin(chosen, rival)
  shift <- abs(chosen - rival) / size
  if (!any(shift >= caution_limits$rival_shift, na.rm = TRUE)) return(NULL)
  most <- which.max(shift)
  paste0(
    "An interior optimum fits nearly as well as this limit (its log-likelihood is lower by ",
    format(loss, digits = 2L), ") and predicts otherwise: ", whose, " ", format_share(rival_levels[most]),
    " quantile is ", format(rival[most], digits = 3L), ", against ", format(chosen[most], digits = 3L),
    " here. The data cannot choose between them. `optimum = \"interior\"` takes it."
  )
}
