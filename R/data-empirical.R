# What the cases say with no family assumed: the empirical, Kaplan-Meier, Turnbull or life-table estimate.

has_intervals <- function(cases) cases$censored && any(cases$left < cases$right & cases$right < Inf)

has_empirical <- function(cases) is.null(why_no_empirical(cases))

# Why the cases give no estimate, or NULL if they give one.
why_no_empirical <- function(cases) {
  if (is.null(cases$cutoff)) {
    return(if (needs_bands(cases) && is.null(band_survival(cases))) no_empirical_note)
  }
  one_window <- length(unique(cases$cutoff)) == 1L && length(unique(cases$entry)) <= 1L
  if (one_window || (!cases$censored && is.null(cases$entry))) return(NULL)
  paste(
    "With a cutoff, and censoring or late entry, in windows that differ between cases, the data give no",
    "dependable cdf of their own to compare with. The fit's residuals() allow for all of these."
  )
}

no_empirical_note <- paste(
  "With both late entry at several times and left or interval censoring, the data give no dependable cdf of",
  "their own to compare with."
)

# Whether the only estimate that the cases might have is that of a life table of heads at risk.
needs_bands <- function(cases) length(unique(cases$entry)) > 1L && has_intervals(cases)

# That estimate, as empirical_steps() gives it; NULL unless nobody enters or leaves within an interval.
band_survival <- function(cases) {
  cuts <- sort(unique(c(cases$left, cases$right[cases$right < Inf], cases$entry)))
  band <- match(cases$left, cuts)
  failed <- cases$right < Inf
  if (cuts[1L] == -Inf || !identical(cases$right[failed], cuts[band[failed] + 1L])) return(NULL)
  weights <- case_column(cases, "weights")
  bands <- seq_len(length(cuts) - 1L)
  total <- function(values, where) as.vector(tapply(values, factor(where, bands), sum, default = 0))
  deaths <- total(weights * failed, band)
  at_risk <- cumsum(total(weights, match(cases$entry, cuts)) - total(weights, band + failed))
  # Across a gap with nobody at risk, survival is not known.
  if (any(at_risk[seq_len(max(which(deaths > 0), 0L))] <= 0)) return(NULL)
  list(
    from = cuts[bands], to = cuts[-1L],
    survival = cumprod(ifelse(deaths == 0, 1, pmax(1 - deaths / at_risk, 0))),
    start = cuts[1L], end = cuts[length(cuts)], cutoff = Inf
  )
}

# The estimate falls to `survival` between each `from` and `to`, by `mass`. It is conditional on survival to
# `start` and on failure by `cutoff`, and says nothing beyond `end`. `floor` is the lower end of the support.
empirical_steps <- function(cases, floor) {
  if (!has_empirical(cases)) abort(why_no_empirical(cases))
  steps <- if (needs_bands(cases)) {
    band_survival(cases)
  } else if (is_complete(cases) && is.null(cases$weights)) {
    # Tied values get a step each, as they get a point each in the usual plots.
    values <- sort(cases$left)
    list(
      from = values, to = values, survival = 1 - seq_along(values) / length(values), start = floor, end = Inf,
      cutoff = Inf
    )
  } else {
    rust_empirical_survival(cases, floor >= 0)
  }
  steps$start <- max(steps$start, floor)
  steps$from <- pmax(steps$from, floor)
  steps$mass <- -diff(c(1, steps$survival))
  # Turnbull's iteration leaves a trace in the places that should have nothing.
  kept <- steps$mass > if (has_intervals(cases)) 1e-9 else 0
  for (column in c("from", "to", "survival", "mass")) steps[[column]] <- steps[[column]][kept]
  steps
}

# The corners of the estimated survival curve, from `first` on. It falls evenly across an interval.
empirical_corners <- function(steps, first) {
  from <- ifelse(steps$from == -Inf, steps$to, steps$from)
  levels <- c(1, steps$survival)
  x <- c(min(first, from), rbind(from, steps$to), if (steps$end < Inf) steps$end)
  as_frame(list(x = x, survival = rep(levels, each = 2L)[seq_along(x)]))
}

# The area under that curve, up to each corner: the time that the average case was at risk.
time_at_risk <- function(corners) {
  c(0, cumsum(diff(corners$x) * (corners$survival[-1L] + corners$survival[-nrow(corners)]) / 2))
}

# The survival and the time at risk at points within the corners' range.
empirical_at <- function(corners, at) {
  before <- findInterval(at, corners$x)
  after <- pmin(before + 1L, nrow(corners))
  gone <- at - corners$x[before]
  share <- ifelse(gone > 0 & after > before, gone / (corners$x[after] - corners$x[before]), 0)
  survival <- corners$survival[before] * (1 - share) + corners$survival[after] * share
  time <- time_at_risk(corners)[before] + gone * (corners$survival[before] + survival) / 2
  list(survival = survival, time = time)
}

# How many cases are known to have failed.
count_failures <- function(cases) {
  failed <- cases$right < Inf
  if (is.null(cases$weights)) sum(failed) else sum(cases$weights[failed])
}
