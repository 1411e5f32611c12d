# Intervals for what a regression predicts, and the table that holds them.

# Wald intervals for matrices of `values` and `errors` with a column for each point, as the matrices `lower`
# and `upper`. For the survival and the cdf, the values are those of the cumulative hazard.
curve_ends <- function(values, errors, part, family) {
  asked <- as_scored(part)
  lower <- upper <- values
  for (i in seq_along(part$at)) {
    range <- prediction_range(replace(asked, "at", part$at[i]), score_floor(family))
    open <- which(errors[, i] != 0 & values[, i] > range$lower & values[, i] < range$upper)
    ends <- wald_ends(values[open, i], errors[open, i], range$lower, range$upper, part$level)
    lower[is.na(errors[, i]), i] <- upper[is.na(errors[, i]) & values[, i] < Inf, i] <- NA
    lower[open, i] <- ends[, 1L]
    upper[open, i] <- ends[, 2L]
  }
  if (asked$type %in% rising_types) {
    # A curve that rises is above each earlier lower bound, and below each later upper bound.
    for (i in seq_along(part$at)[-1L]) lower[, i] <- pmax(lower[, i], lower[, i - 1L], na.rm = TRUE)
    for (i in rev(seq_along(part$at))[-1L]) upper[, i] <- pmin(upper[, i], upper[, i + 1L], na.rm = TRUE)
  }
  switch(part$type,
    survival = list(lower = exp(-upper), upper = exp(-lower)),
    cdf = list(lower = -expm1(-lower), upper = -expm1(-upper)),
    list(lower = lower, upper = upper)
  )
}

as_scored <- function(part) if (part$type %in% c("survival", "cdf")) replace(part, "type", "cumhaz") else part

# The weighted mean of matrices. A mean of probabilities cannot pass 1 by rounding.
weighted_matrices <- function(matrices, weights) {
  Reduce(`+`, Map(`*`, matrices, weights)) / Reduce(`+`, weights)
}

# Percentile intervals over the rows of `replicates` for the matrix that `compute(values)` gives.
bootstrap_ends <- function(replicates, compute, shape, level) {
  draws <- vapply(
    seq_len(nrow(replicates)), function(i) as.vector(compute(replicates[i, ])), numeric(prod(shape))
  )
  ends <- percentiles(matrix(draws, ncol = prod(shape), byrow = TRUE), level)
  list(lower = array(ends[, 1L], shape), upper = array(ends[, 2L], shape))
}

# What intervals are made from: the `spread` for Wald's, or the `replicates` of a bootstrap. NULL for none.
interval_source <- function(fit, query, method, dots) {
  method <- check_choice(method, c("wald", "bootstrap"))
  options <- bootstrap_options(dots, method, c("replicates", "search"))
  if (!query$interval || lacks_optimum(fit)) return(NULL)
  if (method == "wald") return(list(spread = estimate_spread(fit)))
  boot <- bootstrap_with(fit, c(options, if (fit$robust) list(type = "resample")))
  list(replicates = boot$parameters[boot$diagnosis != "failed", , drop = FALSE])
}

# The answer to a query for `count` rows, as a data frame in which each row's points follow one another.
# `answer_part(part)` gives the matrix `estimate` and, if it can, `lower` and `upper`; `range(part)` gives
# their limits.
answer_rows <- function(query, count, floor, answer_part,
                        range = function(part) prediction_range(part, floor)) {
  fields <- c("estimate", if (query$interval) c("lower", "upper"))
  table <- lapply(stats::setNames(nm = fields), function(field) matrix(NA_real_, length(query$at), count))
  for (part in query_parts(query, floor)) {
    found <- answer_part(part)
    if (query$side != "both") {
      unwanted <- setdiff(c("lower", "upper"), query$side)
      found[[unwanted]] <- matrix(
        rep_len(range(part)[[unwanted]], length(part$at)), count, length(part$at), byrow = TRUE
      )
    }
    columns <- match(query$at[part$rows], part$at)
    for (field in intersect(fields, names(found))) {
      table[[field]][part$rows, ] <- t(found[[field]][, columns, drop = FALSE])
    }
  }
  columns <- c(
    list(row = rep(seq_len(count), each = length(query$at)), at = rep(query$at, count)),
    lapply(table, as.vector)
  )
  if (length(unique(query$given)) > 1L) columns$given <- rep(query$given, count)
  as_frame(columns)
}
