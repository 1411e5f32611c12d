#' How well a distribution fits
#'
#' Information criteria, and distances between the fitted cdf and the data's own. With `replicates`, each
#' distance gets a p-value that allows for the parameters having been estimated.
#'
#' @section Criteria:
#' With log-likelihood \eqn{\ell}, \eqn{k} estimated parameters and \eqn{n} cases, each is \eqn{-2\ell} plus a
#' penalty: \eqn{2k} for `aic`, \eqn{2kn/(n-k-1)} for `aicc` (which many papers call CAIC), \eqn{k \log n} for
#' `bic`, and \eqn{2k \log\log n} for `hqic`. Smaller is better.
#'
#' @section Distances:
#' Papers print three different things as W* and A*. Each has its own name here. With \eqn{u_i} the fitted cdf
#' at the \eqn{i}-th smallest value:
#'
#' * `ks`, `cvm`, `ad`: the plain Kolmogorov-Smirnov, Cramer-von Mises and Anderson-Darling statistics, as in
#'   [stats::ks.test()] and the goftest and fitdistrplus packages.
#' * `cvm_modified`, `ad_modified`: the plain ones times the small-sample factors \eqn{1 + 0.5/n} and
#'   \eqn{1 + 0.75/n + 2.25/n^2}.
#' * `cvm_star`, `ad_star`: the statistics of Chen and Balakrishnan. The normal scores of the \eqn{u_i} are
#'   brought to mean 0 and standard deviation 1, turned back into probabilities, and put through the modified
#'   statistics.
#'
#' Weights count cases. With right censoring or late entry, the plain statistics measure the distance to the
#' Kaplan-Meier estimate, from the first entry to the last time seen. With left or interval censoring, `ks`
#' is the distance to Turnbull's estimate, wherever that is determined. For a [life_table()], it is the
#' distance to the table's own survival at the ends of its bands, and with exposures `print()` adds the
#' Poisson deviance. With a cutoff, the fit is taken given failure by the last one, and compared with the
#' estimate of Lynden-Bell; if cases have entries of their own too, each \eqn{u_i} is taken given that its
#' case is in the data. A statistic that the data do not define is `NA`, and `print()` says why.
#'
#' @section P-values:
#' `ks_naive_p` is the p-value that papers print: Kolmogorov's limit law, as if the parameters had been known
#' beforehand. A fitted curve is closer to its data than the true one, so this p-value is **much too large**
#' and seldom rejects anything.
#'
#' With `replicates`, samples are drawn from the fit, censored as the data were or by their test's plan, and
#' fitted again (see [bootstrap_fit()]). A p-value is the share of samples, counting the data as one, that are
#' at least as far from their own fit. The modified statistics have the p-values of the plain ones. The
#' samples have no ties, so coarsely rounded data are rejected for their rounding: give them as intervals.
#'
#' @param fit A fit from [fitdist()]; or a [distribution()], with `data`.
#' @param replicates The number of bootstrap samples for p-values; 0 for none.
#' @param data,weights Data to judge a given distribution on, in any form that [fitdist()] takes. The criteria
#'   count its parameters as estimated, so this recomputes a published table from its estimates.
#' @param search How replicates are fitted: see [bootstrap_fit()].
#' @param x A result of `goodness_of_fit()`.
#' @param digits The number of significant digits.
#' @param ... Not used.
#' @return A data frame with one row: `n`, `df` (the number of estimated parameters), `loglik`, the criteria,
#'   the distances and `ks_naive_p`. With `replicates`, also `ks_p`, `cvm_p`, `ad_p`, `cvm_star_p`,
#'   `ad_star_p` and `replicates`, the number that could be fitted.
#' @seealso [compare_fits()] for many families at once, and [plot.oddfit()].
#' @examples
#' # The naive p-value finds no fault with a gamma distribution here. The bootstrap does.
#' set.seed(1)
#' goodness_of_fit(fitdist(carbon_fibres, "gamma"), replicates = 999)
#'
#' # At published estimates
#' goodness_of_fit(distribution("ollgo", a = 0.0592, b = 0.0025, alpha = 0.3661), data = aarset)
#' @export
goodness_of_fit <- function(fit, replicates = 0, data = NULL, weights = NULL, search = c("local", "global")) {
  if (missing(fit)) abort("`fit` is missing: give a fit from fitdist().")
  replicates <- check_count(replicates, 0L, most_replicates)
  search <- check_choice(search, c("local", "global"))
  if (is.null(data)) {
    if (inherits(fit, "odddistribution")) abort("`data` is needed to judge a distribution that is not a fit.")
    if (!is.null(weights)) abort("`weights` go with `data`. A fit has its own.")
    fit <- check_fit(fit)
    cases <- fit_cases(fit)
    warn_split_rows(fit, "the BIC and the tests take")
    values <- fit_goodness(fit, cases, replicates, search)
  } else {
    if (replicates > 0L) {
      abort("`replicates` needs a fit to its own data, not `data`: there is nothing to refit.")
    }
    cases <- as_cases(data, weights, written = substitute(data))
    if (inherits(fit, "oddfit")) check_same_unit(cases, check_fit(fit))
    values <- given_goodness(as_distribution(fit, "fit"), cases)
  }
  notes <- c(
    undefined_statistics(cases), if (is_person_time(cases)) deviance_note(values, cases),
    if (is.null(data) && fit_kind(fit) == "spike") no_optimum_note
  )
  structure(as_frame(as.list(values)), notes = notes, class = c("oddgoodness", "data.frame"))
}

# A life table with exposures is judged as a Poisson model is, against one that fits every band exactly.
deviance_note <- function(values, cases) {
  deaths <- cases$weights
  saturated <- sum(ifelse(deaths > 0, deaths * log(deaths), 0) - deaths - lgamma(deaths + 1))
  deviance <- 2 * (saturated - values[["loglik"]])
  df <- sum(cases$exposure > 0) - values[["df"]]
  p <- if (df > 0) format(stats::pchisq(deviance, df, lower.tail = FALSE), digits = 2L)
  paste0(
    "The Poisson deviance is ", format(deviance, digits = 4L), " on ", df, " degrees of freedom",
    if (df > 0) paste0(" (p = ", p, ", if few bands expect under 5 deaths)"), "."
  )
}

check_same_unit <- function(cases, fit) {
  if (!is.null(cases$unit) && !is.null(fit$unit) && cases$unit != fit$unit) {
    abort("`data` is in ", cases$unit, ", but the fit is in ", fit$unit, ". Convert the data.")
  }
}

no_optimum_note <- "The likelihood has no optimum: these values are only where the search stopped."

distance_names <- c("ks", "cvm", "ad", "cvm_star", "ad_star")

goodness_names <- function(replicates) {
  c(
    "n", "df", "loglik", "aic", "aicc", "bic", "hqic", distance_names, "cvm_modified", "ad_modified",
    "ks_naive_p", if (replicates > 0L) c(paste0(distance_names, "_p"), "replicates")
  )
}

fit_goodness <- function(fit, cases, replicates = 0L, search = "local") {
  fields <- unclass(fit)
  distances <- cdf_distances(fields$family, fit_parameters(fields), cases)
  values <- c(information_criteria(fields$loglik, count_parameters(fields), fields$n), distances)
  if (replicates > 0L) values <- c(values, bootstrap_p_values(fit, distances, replicates, search))
  names(values) <- goodness_names(replicates)
  values
}

given_goodness <- function(d, cases) {
  if (length(d$ranks) > 0L) abort("`fit` must be a member of a family, not an order statistic.")
  check_within_support(cases, d$family)
  criteria <- information_criteria(log_likelihood(d, cases), length(d$parameters) - length(d$fixed), cases$n)
  stats::setNames(c(criteria, cdf_distances(d$family, d$parameters, cases)), goodness_names(0L))
}

information_criteria <- function(loglik, df, n) {
  penalties <- c(2, if (n > df + 1) 2 * n / (n - df - 1) else NA, log(n), if (n > 1) 2 * log(log(n)) else NA)
  c(n, df, loglik, df * penalties - 2 * loglik)
}

# The distances, their small-sample forms, and the naive p-value.
cdf_distances <- function(family, parameters, cases) {
  cases <- unclass(cases)
  if (has_background(cases) || (!is_untruncated(cases) && !has_distances_in_rust(cases))) {
    found <- if (!has_background(cases)) truncated_distances(new_distribution(family, parameters), cases)
    return(c(found, rep(NA_real_, length(distance_names) + 3L - length(found))))
  }
  found <- rust_fit_statistics(list(family = family, cases = cases), parameters)
  values <- found$values
  values[is.nan(values)] <- NA
  if (!is_complete(cases)) return(c(values, NA, NA, NA))
  c(values, values[2:3] * found$factors, kolmogorov_tail(sqrt(cases$n) * values[1L]))
}

has_distances_in_rust <- function(cases) !needs_bands(cases) && has_empirical(cases)

# The first distances, as far as the other kinds of truncated data define them.
truncated_distances <- function(d, cases) {
  if (!cases$censored) {
    # Given that a case is in the data, its cumulative hazard is a standard exponential. One that ends on its
    # cutoff has Inf, and is put where a double can no longer tell its cdf from 1.
    hazards <- pmin(case_hazards(d, cases)$survived, -log(.Machine$double.eps))
    return(cdf_distances(as_family("exp"), 1, new_cases(hazards, weights = cases$weights))[1:3])
  }
  if (!has_empirical(cases)) return(NULL)
  bands <- band_survival(cases)
  max(abs(bands$survival - exp(evaluate(d, "H", bands$start) - evaluate(d, "H", bands$to))))
}

# The chance that a Brownian bridge strays further than `z`. Each series needs few terms on its side of 1.
kolmogorov_tail <- function(z) {
  if (is.na(z)) return(NA_real_)
  j <- 1:5
  if (z >= 1) return(2 * sum((-1)^(j - 1) * exp(-2 * j^2 * z^2)))
  1 - sqrt(2 * pi) / z * sum(exp(-((2 * j - 1) * pi / z)^2 / 8))
}

# A p-value for each distance, and the number of replicates that they rest on.
bootstrap_p_values <- function(fit, distances, replicates, search) {
  observed <- distances[seq_along(distance_names)]
  cases <- fit_cases(fit)
  if (all(is.na(observed))) abort("There is no p-value to find. ", undefined_statistics(cases))
  if (!is.null(cases$cause)) {
    abort("There is no p-value to find: the bootstrap has no distances for known causes.")
  }
  if (!has_distances_in_rust(cases)) {
    abort(
      "There is no p-value to find: the bootstrap has no distances for a table of heads at risk, or for ",
      "cases that have both entries and cutoffs of their own."
    )
  }
  runs <- replicate_fit(fit, replicates, search = search, statistics = TRUE)
  warn_failures(runs$reason)
  replicated <- t(runs$statistics[, distance_names, drop = FALSE])
  counts <- rowSums(!is.na(replicated))
  # With grouped data a replicate can be the data again, and rounding must not break that tie.
  p <- (1 + rowSums(replicated >= observed * (1 - 1e-9), na.rm = TRUE)) / (1 + counts)
  c(replace(p, is.na(observed) | counts == 0, NA), sum(runs$diagnosis != "failed"))
}

# Why some distances are NA for these cases, or NULL.
undefined_statistics <- function(cases) {
  if (has_background(cases)) {
    return("With a background, the family is not the cdf of the data, so it has no distances.")
  }
  if (is_complete(cases)) return(NULL)
  if (!has_empirical(cases)) {
    if (cases$censored) return(why_no_empirical(cases))
    "Distances are those of the fitted cdf, given each case's entry and cutoff, from a uniform distribution."
  } else if (needs_bands(cases) || is_person_time(cases)) {
    "A life table has a cdf of its own only at the ends of its bands, which defines `ks` alone."
  } else if (has_intervals(cases)) {
    "With left or interval censoring, the data's own cdf is known only in places, which defines `ks` alone."
  } else {
    paste(
      "Distances are to the",
      if (is.null(cases$cutoff)) "Kaplan-Meier estimate." else "data's cdf up to the last cutoff.",
      "The other forms and the naive p-value need complete data."
    )
  }
}

#' @rdname goodness_of_fit
#' @export
print.oddgoodness <- function(x, digits = 4L, ...) {
  warn_unused(..., harmless = table_print_arguments)
  digits <- check_digits(digits)
  if (!has_parts(x, union(goodness_names(0L), intersect(goodness_names(1L), names(x))), is.double, 1L)) {
    return(NextMethod())
  }
  values <- unlist(x[intersect(goodness_names(1L), names(x))])
  say(
    "Goodness of fit: ", format_cases(x$n), " cases, ", x$df, if (x$df == 1) " parameter" else " parameters"
  )
  cat("\n")
  print(values[c("loglik", "aic", "aicc", "bic", "hqic")], digits = min(digits + 3L, 22L))
  shown <- c(distance_names, "cvm_modified", "ad_modified")
  shown <- shown[!is.na(values[shown])]
  table <- cbind(statistic = values[shown], `p-value` = values[paste0(sub("_modified", "", shown), "_p")])
  tested <- "replicates" %in% names(values)
  if (length(shown) > 0L) {
    cat("\n")
    print_numbers(table[, c(TRUE, tested), drop = FALSE], digits)
  }
  cat("\n")
  if (tested) say("P-values are from ", format_count(x$replicates), " bootstrap samples, each fitted again.")
  if (!is.na(x$ks_naive_p)) {
    say(
      "The naive p-value of `ks` is ", format(x$ks_naive_p, digits = digits),
      ". It ignores estimation, so it is too large",
      if (!tested) ": use `replicates` for p-values that allow for it", "."
    )
  }
  for (note in attr(x, "notes")) say(note)
  invisible(x)
}
