#' A posterior in posterior, loo and bayesplot
#'
#' `posterior::as_draws()`, and so every `as_draws_*()` and `summarise_draws()`, takes a [posterior_fit()]. So
#' do the `mcmc_*()` plots of bayesplot, and `simulate(post)` gives the samples that its `ppc_*()` plots need.
#'
#' `loo::loo()` estimates how well the model predicts a new case, by leaving each out in turn. Unlike the
#' marginal likelihood, that hardly depends on a wide prior. A row that counts several cases gives a point for
#' each. All the rows of one `id` are left out together, and so are a group that shares a frailty and a band
#' of person-time. The likelihood is computed for a few cases at a time, so memory does not grow as draws
#' times cases.
#'
#' @param x A result of [posterior_fit()].
#' @param ... Not used.
#' @return A `draws_array` of the posterior package, or a `psis_loo` of the loo package.
#' @examplesIf requireNamespace("loo", quietly = TRUE) && requireNamespace("posterior", quietly = TRUE)
#' set.seed(1)
#' weibull <- posterior_fit(fitdist(aarset, "weibull"))
#' bathtub <- posterior_fit(fitdist(aarset, "ollgo"))
#' posterior::summarise_draws(bathtub)
#' loo::loo_compare(list(weibull = loo::loo(weibull), ollgo = loo::loo(bathtub)))
#' @name posterior-packages
NULL

# lintr does not know the generics of a package that is only suggested.
# nolint start: object_name_linter.

#' @rdname posterior-packages
#' @exportS3Method posterior::as_draws
as_draws.oddposterior <- function(x, ...) {
  warn_unused(...)
  posterior::as_draws_array(as.array(check_posterior(x, "x")))
}

#' @rdname posterior-packages
#' @exportS3Method loo::loo
loo.oddposterior <- function(x, ...) {
  warn_unused(...)
  post <- check_posterior(x, "x")
  problem <- fit_problem(fit_of(post$fit))
  units <- left_out_units(problem$cases)
  at_unit <- unit_log_likelihoods(problem, units$rows, posterior_parameters(post))
  efficiency <- rep(min(post$ess_bulk, post$ess_tail) / nrow(post$draws), length(units$rows))
  found <- loo::loo(
    function(data_i, draws) at_unit(data_i[[1L]]), data = cbind(seq_along(units$rows)), draws = post$draws,
    r_eff = efficiency, cores = 1L
  )
  repeated_points(found, units$counts)
}

# nolint end

# The `rows` of each unit that can be left out, and the `counts` of such units.
left_out_units <- function(cases) {
  counts <- row_counts(cases)
  if (any(counts != round(counts))) {
    abort("`x` has weights that do not count cases, so there is no one case to leave out.")
  }
  if (sum(counts) > most_cases) {
    abort("`x` has over ", format(most_cases), " cases: too many for a point each.")
  }
  rows <- which(counts > 0)
  rows <- unname(split(rows, if (is.null(joined_rows(cases))) rows else joined_rows(cases)[rows]))
  list(rows = rows, counts = if (has_frailty(cases)) 1 else counts[vapply(rows, `[[`, 0L, 1L)])
}

# A function of a unit's number that gives its log-likelihood at each row of `parameters`. `rows` has each
# unit's rows of the `problem`. They are computed in blocks, of which the latest is kept.
unit_log_likelihoods <- function(problem, rows, parameters) {
  size <- max(1, most_drawn_values %/% nrow(parameters))
  vectors <- as.double(t(parameters))
  block <- list()
  function(unit) {
    if (!unit %in% block$units) {
      units <- seq(unit, min(unit + size - 1, length(rows)))
      taken <- unlist(rows[units])
      problem[c("cases", "design")] <- list(
        case_rows(problem$cases, taken), design_rows(problem$design, taken)
      )
      values <- rust_row_log_likelihoods(problem, vectors)
      if (has_frailty(problem$cases)) values <- values * row_counts(problem$cases)
      block <<- list(units = units, values = t(rowsum(values, rep(units, lengths(rows[units])))))
    }
    block$values[, match(unit, block$units)]
  }
}

# What loo `found`, with each point repeated as often as it counts.
repeated_points <- function(found, counts) {
  if (all(counts == 1)) return(found)
  points <- rep(seq_along(counts), counts)
  found$pointwise <- found$pointwise[points, , drop = FALSE]
  found$diagnostics <- lapply(found$diagnostics, `[`, points)
  summed <- found$pointwise[, rownames(found$estimates), drop = FALSE]
  found$estimates[] <- cbind(colSums(summed), sqrt(length(points) * apply(summed, 2L, stats::var)))
  found[c(colnames(summed), paste0("se_", colnames(summed)))] <- as.list(found$estimates)
  attr(found, "dims")[2L] <- length(points)
  found
}
