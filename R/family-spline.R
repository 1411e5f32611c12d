#' Royston-Parmar splines
#'
#' The family whose log cumulative hazard, log odds of failure or normal score is a natural cubic spline in
#' the log of time. With no interior knot it is the Weibull, the log-logistic or the lognormal, and each knot
#' lets the hazard bend once more. It goes wherever a family does: into [fitdist()], [oddreg()] and
#' comparisons, under [make_family()]'s generators and cure fraction, and on to [posterior_fit()].
#'
#' @section Knots:
#' A count of knots is placed when the family is fitted: at equally spaced quantiles of the log times of the
#' failures, with the two boundary knots at the first and the last. A failure within an interval counts at its
#' middle, and with known causes each spline goes by the failures of its own. These are the knots of
#' `flexsurv::flexsurvspline()`, and the parameters are its `gamma0`, `gamma1` and so on.
#'
#' The `family` of the fit keeps them: it prints them, and has their times in `$base$knots`. Bootstraps,
#' profiles and posteriors hold them there. Beyond the boundary knots the spline is a straight line, so it is
#' extrapolated as the Weibull, log-logistic or lognormal that the last failures suggest.
#'
#' @section Covariates:
#' Royston and Parmar add covariates to the spline. That is `model = "ph"` on the scale `"hazard"`,
#' `model = "po"` on the scale `"odds"`, and `on = list(gamma0 = ~ x)` on the scale `"normal"`. With
#' `on = list(gamma1 = ~ x)` as well, the effect changes in proportion to the log of time. Covariates on later
#' parameters let it bend. For the hazard ratio at given times, use
#' `standardise(fit, values, at, "hazard", "ratio")`.
#'
#' @section It is always a distribution:
#' Nothing in the parameters keeps a spline from falling, which would be a negative hazard. Where it would
#' fall, this one stays level: the hazard is 0 there. If that is so at the last knot, some never fail. A fit
#' that has such a stretch has the caution `"level_spline"`, which says where, and only then does it differ
#' from flexsurv's. Before the first knot the spline must rise, so `gamma1` must be positive.
#'
#' @param knots The number of interior knots, up to 10, or their times. One whole number is a count; for one
#'   knot at such a time, write `I(365)`.
#' @param scale What the spline gives: the log of the cumulative `"hazard"`, the log `"odds"` of failure, or
#'   the `"normal"` score.
#' @param boundary The times of the two boundary knots. With these and the times of the others, the family
#'   needs no data, and serves [distribution()] and its own `d`, `p`, `q` and `r`.
#' @inherit make_family return
#' @references Royston, P. and Parmar, M. K. B. (2002). Flexible parametric proportional-hazards and
#'   proportional-odds models for censored survival data. *Statistics in Medicine* 21, 2175-2197.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' breast <- transform(survival::gbsg, life = lifetimes(rfstime / 365.25, status))
#' fit <- oddreg(life ~ hormon, breast, make_spline(2), "ph")
#' fit
#'
#' # A hazard ratio that changes with time
#' changing <- update(fit, on = list(gamma1 = ~ hormon))
#' standardise(changing, list(hormon = 0:1), c(1, 3, 5), "hazard", "ratio")
#' anova(fit, changing)
#' @export
make_spline <- function(knots = 1, scale = c("hazard", "odds", "normal"), boundary = NULL) {
  scale <- check_choice(scale, names(spline_scales))
  knots <- read_knots(knots)
  ends <- if (is.null(boundary)) c(NA, NA) else check_knot_times(check_numeric(boundary), "boundary", 2L)
  if (isTRUE(any(knots <= ends[1L] | knots >= ends[2L]))) {
    abort("`knots` must lie between the `boundary` knots.")
  }
  new_family(spline_base(scale, c(ends[1L], knots, ends[2L])), character())
}

# More knots than this follow noise, and their coefficients can no longer be told apart in a double.
most_knots <- 10L

spline_scales <- c(hazard = "log cumulative hazard", odds = "log odds", normal = "normal score")

# The times of the interior knots, or for a count as many NA.
read_knots <- function(knots) {
  is_time <- inherits(knots, "AsIs")
  if (is_time) oldClass(knots) <- setdiff(oldClass(knots), "AsIs")
  knots <- check_numeric(knots, "knots")
  if (is_time || !isTRUE(knots == round(knots))) return(check_knot_times(knots, "knots", 0:most_knots))
  if (knots < 0 || knots > most_knots) {
    abort(
      "`knots` is ", format(knots), ", but a count must be from 0 to ", most_knots, ".",
      if (is.finite(knots) && knots > 0) paste0(" For one knot at that time, write I(", knots, ").")
    )
  }
  rep(NA_real_, knots)
}

check_knot_times <- function(times, arg, counts) {
  if (!length(times) %in% counts || !all(is.finite(times) & times > 0) || anyDuplicated(log(times))) {
    how_many <- if (length(counts) > 1L) paste("a count, or up to", max(counts)) else counts
    refuse(times, arg, paste(how_many, "different positive times"))
  }
  sort(times)
}

# `knots` has the times of them all, and NA for those that the data are to place.
spline_base <- function(scale, knots) {
  count <- length(knots) - 2L
  list(
    spline = scale, knots = as.double(knots), name = paste0("spline(", count, ", ", scale, ")"),
    title = paste0(count, "-knot Royston-Parmar ", scale, " spline")
  )
}

# The spline `base` with all its knots, placed on the rows of `cases` that `has_failed`.
placed_spline <- function(base, cases, has_failed) {
  knots <- base$knots
  open <- is.na(knots)
  if (!any(open)) return(base)
  has_failed <- has_failed & case_column(cases, "weights") > 0 & cases$right > 0
  left <- pmax(cases$left[has_failed], 0)
  right <- cases$right[has_failed]
  times <- (left + right) / 2
  if (length(times) > 0L) {
    levels <- seq(0, 1, length.out = length(knots))
    knots[open] <- exp(counted_quantiles(log(times), cases$weights[has_failed], levels[open]))
    last <- c(1L, length(knots))
    knots[last][open[last]] <- boundary_knots(left, right, knots[-last], cases)[open[last]]
  }
  if (anyNA(knots) || any(diff(log(knots)) <= 0)) refuse_knots(knots, times, open)
  replace(base, "knots", list(knots))
}

# The extremes of the failures whose times are exact, if those surround the `interior` knots. Otherwise they
# are the extremes of all the times at which cases were seen.
boundary_knots <- function(left, right, interior, cases) {
  exact <- left[left == right]
  if (length(unique(exact)) > 1L && all(interior > min(exact) & interior < max(exact))) return(range(exact))
  seen <- c(left, right, if (length(exact) < length(left)) c(cases$left, right[left == 0] / 2))
  range(seen[seen > 0])
}

# R's usual quantiles of the sample in which each of `values` comes as often as its weight says. Weights that
# are not whole are taken to have a mean of 1.
counted_quantiles <- function(values, weights, levels) {
  if (is.null(weights)) return(stats::quantile(values, levels, names = FALSE))
  if (any(weights != round(weights))) weights <- weights / mean(weights)
  rising <- order(values)
  totals <- cumsum(weights[rising])
  ranked <- function(rank) values[rising][pmin(findInterval(rank - 0.5, totals) + 1L, length(values))]
  ranks <- 1 + (totals[length(totals)] - 1) * levels
  ranked(floor(ranks)) + ranks %% 1 * (ranked(ceiling(ranks)) - ranked(floor(ranks)))
}

refuse_knots <- function(knots, times, open) {
  count <- length(unique(times))
  if (!all(open) && count > 1L) {
    unsuited(
      "The spline's knots would be at ", toString(format_each(knots, 4L)), ", which do not rise. The ",
      "failures are from ", paste(format_each(range(times), 4L), collapse = " to "), ": give `knots` ",
      "between those times, or `boundary` knots outside the others."
    )
  }
  unsuited(
    "`data` has failures at ", count, " distinct ", if (count == 1L) "time" else "times", ", and their ",
    "quantiles do not give the ", length(knots), " different knots of this spline. Take fewer `knots`, or ",
    "give their times."
  )
}
