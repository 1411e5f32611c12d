#' Properties with intervals, from a posterior or a bootstrap
#'
#' A [posterior_fit()] or a [bootstrap_fit()] can be given in place of a [distribution()] to every function
#' for [moments], [entropy][shannon_entropy()] and [residual life][residual_life()], and to
#' [stress_strength()]. The property is found at each draw. For a regression, `distribution(post, newdata)`
#' gives the draws of one case.
#'
#' A posterior's estimate is its median, and a bootstrap's is the fit's. Intervals are percentiles, with equal
#' tails. In [stress_strength()], two cases of one regression keep their draws together, and two other sources
#' are taken to be independent. For any other function of the parameters, use the `fun` of
#' [confint.oddposterior()] or of [bootstrap_fit()].
#'
#' @param x,object A posterior, or what [distribution()] makes of one or of a bootstrap.
#' @param level The level of the intervals, which only a posterior or a bootstrap has.
#' @param probs,at,given As for a [distribution()].
#' @param na.rm Unused.
#' @param ... For the posterior of a regression, `newdata`: a data frame of one row.
#' @return A data frame with the arguments that vary by row, then `estimate`, `lower` and `upper`. Printed, it
#'   says how they were found, and any caution.
#' @family properties
#' @examples
#' set.seed(1)
#' strength <- posterior_fit(fitdist(glass_fibres, "weibull"), draws = 1000)
#' shannon_entropy(strength)
#' quantile(strength, c(0.01, 0.1))
#' stress_strength(strength, distribution("norm", mean = 0.8, sd = 0.15))
#'
#' summary(distribution(bootstrap_fit(fitdist(glass_fibres, "weibull"), 200)))
#' @name distribution_draws
NULL

# `parameters` has a row for each draw. A bootstrap has an `estimate` too, and a posterior `penalties` for
# default_share() and its `cautions`. Two of these are from the same draws if they have the same `origin`.
new_draws <- function(family, parameters, origin, estimate = NULL, penalties = NULL, cautions = NULL) {
  draws <- list(
    format = current_format, family = family, parameters = parameters, origin = origin, estimate = estimate,
    penalties = penalties, cautions = cautions
  )
  structure(draws, class = "odddraws")
}

#' @export
draws_of.odddraws <- function(x, case, arg) {
  warn_unused_names(do.call(argument_names, case, quote = TRUE))
  check_format(x, arg)
}

#' @export
has_intact_parts.odddraws <- function(object) {
  draws <- unclass(object)
  if (!is_intact(draws[["family"]], "oddfamily")) return(FALSE)
  names <- draws$family$parameters
  all(
    has_parts(draws, "parameters", function(x) is_draws_matrix(x, names)),
    has_parts(draws, "origin", is.double), has_parts(draws, "cautions", or_null(is.character)),
    has_parts(draws, "estimate", is.double, length(names)) ||
      (is.null(draws[["estimate"]]) && has_parts(draws, "penalties", is.double, NROW(draws[["parameters"]])))
  )
}

#' @export
distribution_of.odddraws <- function(d, arg) {
  abort(
    "`", arg, "` has many draws of the parameters, and this is for one distribution. To put an interval on ",
    "any number that depends on them, use the `fun` of confint()."
  )
}

#' @export
distribution_of.oddposterior <- distribution_of.odddraws

#' @export
distribution_of.oddbootstrap <- distribution_of.odddraws

# The row of each of a list of `sources` to take for each draw. Those of one origin keep together. Others are
# taken in another order, since two that were drawn from one seed are not independent.
paired_rows <- function(sources) {
  sizes <- vapply(sources, function(source) nrow(source$parameters), 0L)
  Map(function(source, size) {
    rows <- rep_len(seq_len(size), max(sizes))
    if (identical(source$origin, sources[[1L]]$origin)) rows else rev(rows)
  }, sources, sizes)
}

# The values of `compute` for each draw, as columns, with the number of draws at which they were `untrusted`.
# `arguments` are its distributions, of which those that `are_drawn` have draws.
values_over_draws <- function(arguments, are_drawn, compute) {
  sources <- arguments[are_drawn]
  rows <- paired_rows(sources)
  member <- function(source, row) new_distribution(source$family, source$parameters[row, ])
  at_draw <- function(i) {
    arguments[are_drawn] <- Map(member, sources, lapply(rows, `[[`, i))
    as.double(unlist(do.call(compute, unname(arguments))))
  }
  untrusted <- 0L
  values <- withCallingHandlers(lapply(seq_along(rows[[1L]]), at_draw), oddgompertz_accuracy = function(w) {
    untrusted <<- untrusted + inherits(w, "oddgompertz_untrusted")
    invokeRestart("muffleWarning")
  })
  list(values = do.call(cbind, values), untrusted = untrusted)
}

# Fewer than this share of the draws cannot move the end of an interval.
negligible_draws <- 0.005

# The table of the estimates and intervals of what `compute` makes of some distributions. `arguments` has them
# by name, and one or more have draws. `columns` say what each row is.
over_draws <- function(arguments, level, columns, compute) {
  level <- check_level(level)
  are_drawn <- vapply(arguments, has_draws, NA)
  has_fit <- any(vapply(arguments, inherits, NA, c("oddfit", "oddreg", "oddcomparison")))
  read <- function(x, arg) if (has_draws(x)) draws_of(x, list(), arg) else as_distribution(x, arg)
  arguments <- Map(read, arguments, names(arguments))
  sources <- arguments[are_drawn]
  found <- values_over_draws(arguments, are_drawn, compute)
  summaries <- column_quantiles(t(found$values), c(0.5, tail_levels(level)))
  is_bootstrap <- vapply(sources, function(source) !is.null(source$estimate), NA)
  if (all(is_bootstrap)) {
    arguments[are_drawn] <- lapply(sources, function(source) new_distribution(source$family, source$estimate))
    summaries[, 1L] <- as.double(unlist(do.call(compute, unname(arguments))))
  }
  table <- c(columns, list(estimate = summaries[, 1L], lower = summaries[, 2L], upper = summaries[, 3L]))
  how <- if (all(is_bootstrap)) {
    "two-sided intervals, by the bootstrap."
  } else {
    paste0(
      posterior_words("intervals"), if (any(is_bootstrap)) " A bootstrap's replicates stand for a posterior."
    )
  }
  cautions <- c(
    if (has_fit) "a fit is taken as known. To allow for its error, give its bootstrap or its posterior.",
    lost_draws_caution(found), unique(unlist(lapply(sources, `[[`, "cautions"))),
    default_prior_caution(max(drawn_default_shares(found$values, sources), 0))
  )
  notes <- c(paste(format_level(level), how), as_cautions(cautions))
  new_answer(as_frame(lapply(table, rep_len, nrow(summaries))), notes)
}

lost_draws_caution <- function(found) {
  is_lost <- is.na(found$values) & rowSums(!is.na(found$values)) > 0L
  lost <- max(sum(colSums(is_lost) > 0L), found$untrusted)
  if (lost > negligible_draws * ncol(found$values)) {
    paste0(
      "at ", format_count(lost), " of the ", format_count(ncol(found$values)),
      " draws this does not exist, or could not be computed well. Those with no value are left out."
    )
  }
}

# The default_share() of each row of `values`, under each posterior among the `sources`.
drawn_default_shares <- function(values, sources) {
  of_source <- function(source, rows) {
    if (!is.null(source$penalties)) apply(values, 1L, default_share, source$penalties[rows])
  }
  unlist(Map(of_source, sources, paired_rows(sources)))
}
