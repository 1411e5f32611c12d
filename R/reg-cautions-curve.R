# The cautions that a fit's curve can earn (R/fit-cautions.R), for a regression.

# Whether the fit can have neither an edge, nor mass below zero or at infinity.
is_plain_curve <- function(fit) {
  moves_sign <- any(fit$family$lower[parameter_targets(fit$predictors)] < 0)
  fit$diagnosis == "interior" && fit$family$support[1L] >= 0 && !moves_sign && cannot_bend(fit)
}

curve_notes <- function(fit, design, cases) {
  if (is_plain_curve(fit)) return(NULL)
  predictors <- fit$predictors
  rows_at <- row_distributions(fit$family, design, length(cases$left))
  d <- rows_at(fit_parameters(fit))
  middle <- median_risk_row(d, cases)
  sizes <- row_sizes(cases)
  pooled <- function(time) sum(evaluate(d, "p", time, lower.tail = FALSE) * sizes) / sum(sizes)
  last <- sample_extremes(cases)[2L]
  # An effect gives mass at infinity to all rows or to none.
  may_never_fail <- length(predictors) > 1L || isTRUE(evaluate(some_rows(d, middle), "H", Inf) < Inf)
  unsettled <- if (may_never_fail) cure_note(-log(pooled(last)), -log(pooled(Inf)), last)
  # With covariates of its own, the cure fraction is only that of a case at x = 0.
  shares_cure <- !"cure" %in% vapply(predictors, `[[`, "", "name")
  c(
    edge = if (!is_person_time(cases) && has_edge(d, middle, fit, cases, sizes > 0)) regression_edge_note,
    cure = if (is.null(unsettled) && shares_cure) unproven_cure_note(fit) else unsettled,
    narrow_component = if (has_hidden_components(fit$family)) narrow_rows_note(fit, rows_at, cases),
    level_spline = level_spline_note(fit$family, d$parameters),
    below_zero = if (d$family$support[1L] < 0 && is_positive_sample(cases)) {
      describe_negative_mass(1 - pooled(0))
    },
    rival_optimum = rival_note(fit, function(values) some_rows(rows_at(values), middle), "a typical case's")
  )
}

# This many rows, evenly spread, are enough to find one of median risk.
middle_row_sample <- 5000L

# The row whose risk by a typical time is the median of all.
median_risk_row <- function(d, cases) {
  size <- length(cases$left)
  some <- round(seq(1L, size, length.out = min(size, middle_row_sample)))
  time <- stats::median(stand_in_values(lapply(cases[c("left", "right")], `[`, some)))
  some[order(evaluate(some_rows(d, some), "H", rep(time, length(some))))[ceiling(length(some) / 2)]]
}

# `rows_at(values)` gives the distributions of the rows.
narrow_rows_note <- function(fit, rows_at, cases) {
  failed <- which(cases$right < Inf)
  stretches <- acts_on_time(fit$model) && is_active(fit$predictors[[1L]])
  narrow_at <- function(row) {
    parameters <- some_rows(rows_at(optimum_parameters(fit, row)), failed)$parameters
    stretch <- if (stretches) exp(parameters[[length(parameters)]]) else 1
    narrow_component(fit$family, parameters, cases$right[failed], stretch)
  }
  describe_narrow_component(fit, narrow_at, takes_spacings = FALSE)
}

# An edge is looked for in the distribution of the `middle` row. Where covariates move the curve along the
# time axis, the extreme cases are those of the extreme residuals, carried over to that row.
has_edge <- function(d, middle, fit, cases, counted) {
  typical <- some_rows(d, middle)
  ends <- sample_extremes(cases)
  if (acts_on_time(fit$model) || length(fit$predictors) > 1L) {
    spent <- evaluate(d, "H", cases$left)
    exact <- cases$left == cases$right
    spans <- which(counted & !exact & cases$right < Inf)
    least <- min(spent[counted & exact], evaluate(some_rows(d, spans), "H", cases$right[spans]))
    extremes <- c(least, max(spent[counted]))
    ends <- evaluate(typical, "q", -extremes, lower.tail = FALSE, log.p = TRUE)
  }
  all(is.finite(ends)) && "edge" %in% names(
    tail_notes(d$family, typical$parameters, list(left = ends[2L], right = ends[1L]))
  )
}

regression_edge_note <- paste(
  "The fit leaves next to no chance beyond the most extreme case for its covariates: it has bent to the",
  "sample's extreme, which new cases will pass. Do not rely on it there, unless you know of such a limit.",
  "best_fit() and predict() on compare_regressions() allow for this."
)
