# What predict() is asked, and how the answer is put together. Fits, averages and regressions share this.

prediction_types <- c(
  "survival", "cdf", "density", "hazard", "cumhaz", "quantile", "residual_life", "mean", "rmst"
)

# predict()'s arguments, checked. `at` and `given` have a value for each row of the answer, and `given` is
# -Inf where there is no condition. `level` is that of a two-sided interval. `unit` is the data's unit of
# time.
read_query <- function(at, type, level, given = NULL, side = "both", interval = TRUE, unit = NULL) {
  type <- check_prediction_type(type)
  side <- check_side(side)
  at <- read_points(if (!missing(at)) at, type, unit)
  given <- if (is.null(given)) -Inf else check_within(given, unit = unit)
  if (anyNA(given) || any(given == Inf)) abort("`given` must be finite: the age that a unit has survived to.")
  rows <- if (length(at) == 1L) length(given) else length(at)
  if (!length(given) %in% c(1L, rows) || length(given) == 0L) {
    abort("`given` must be one age, or one for each of the ", length(at), " values of `at`.")
  }
  list(
    type = type, at = rep_len(at, rows), given = rep_len(given, rows), level = two_sided_level(level, side),
    side = side, interval = check_flag(interval)
  )
}

# "r" is short for "residual_life", and a function that wraps predict() may pass on a list of fewer types.
check_prediction_type <- function(type) {
  if (identical(type, "r")) return("residual_life")
  if (length(type) > 1L && identical(type, prediction_types[seq_along(type)])) return(type[1L])
  check_choice(type, prediction_types)
}

read_points <- function(at, type, unit) {
  if (type == "mean") {
    if (!is.null(at)) warn("`at` is not used for the mean. For the mean up to `at`, use `type = \"rmst\"`.")
    return(Inf)
  }
  if (is.null(at)) abort("`at` is needed: the times to predict at, or the probabilities of quantiles.")
  if (type == "quantile") check_within(at, 0, 1) else check_within(at, unit = unit)
}

refuse_newdata <- function(names, at) {
  if ("newdata" %in% names || is.data.frame(at)) {
    abort(
      "A fit has no covariates, so it takes no `newdata`. Give times or probabilities as a vector in `at`, ",
      "or see oddreg() for regression."
    )
  }
}

refuse_dots <- function(...) {
  if (...length() == 0L) return(invisible())
  name <- c(...names(), "")[1L]
  abort("Unused argument", if (!is.na(name) && nzchar(name)) paste0(" `", printable(name), "`"), ".")
}

# The data frame that predict() returns, with the estimates of the distribution `d`.
#
# The work is done in parts: lists of one `type`, one age `given`, rising points `at` and the `level`.
# `find_ends(part)` gives a row of two ends for each point. It is not asked where every member of the family
# has the same value. Unless the ends are `resampled` percentiles, it is asked for the cumulative hazard in
# place of the survival or the cdf.
answer_query <- function(query, d, find_ends, resampled = FALSE) {
  table <- matrix(NA_real_, length(query$at), 3L, dimnames = list(NULL, c("estimate", "lower", "upper")))
  for (part in query_parts(query, d$family$support[1L])) {
    rows <- part$rows
    check_survivors(d, part$given)
    values <- predicted_values(d$family, part, t(d$parameters), quiet = FALSE)[1L, ]
    ends <- if (query$interval) bound_part(part, d, values, find_ends, resampled, query$side)
    table[rows, seq_len(1L + 2L * query$interval)] <- cbind(values, ends)[match(query$at[rows], part$at), ]
  }
  columns <- c(list(at = query$at), as.data.frame(table)[c(TRUE, query$interval, query$interval)])
  if (length(unique(query$given)) > 1L) columns$given <- query$given
  as.data.frame(columns)
}

# The parts of a query about a distribution that starts at `floor`, each with the `rows` of the query it
# serves.
query_parts <- function(query, floor) {
  unrestricted <- query$type == "rmst" & query$at %in% Inf
  known <- which(!is.na(query$at))
  lapply(unname(split(known, (2L * match(query$given, query$given) + unrestricted)[known])), function(rows) {
    given <- query$given[rows[1L]]
    list(
      type = if (unrestricted[rows[1L]]) "mean" else query$type, at = sort(unique(query$at[rows])),
      given = if (given > floor) given else -Inf, level = query$level, rows = rows
    )
  })
}

at_points <- function(part, which) replace(part, "at", list(part$at[which]))

check_survivors <- function(d, given) {
  if (given > -Inf && evaluate(d, "H", given) == Inf) {
    abort("`given` is ", format(given), ", and this distribution gives no chance of surviving that long.")
  }
}

bound_part <- function(part, d, values, find_ends, resampled, side) {
  ends <- cbind(values, values)
  open <- depends_on_parameters(d, part)
  if (any(open)) {
    asked <- at_points(part, open)
    if (part$type %in% c("survival", "cdf") && !resampled) asked$type <- "cumhaz"
    found <- find_ends(asked)
    if (asked$type %in% rising_types) found <- tighten_rising(found)
    if (asked$type != part$type) found <- if (part$type == "cdf") -expm1(-found) else exp(-found[, 2:1])
    ends[open, ] <- found
  }
  # Only rounding, or the skew of an average, puts an estimate outside its interval.
  if (!resampled) ends <- cbind(pmin(ends[, 1L], values), pmax(ends[, 2L], values))
  range <- prediction_range(part, d$family$support[1L])
  keep_side(ends, side, cbind(rep_len(range$lower, length(values)), range$upper))
}

rising_types <- c("cumhaz", "quantile", "rmst")

# A curve that rises is above each earlier lower bound, and below each later upper bound.
tighten_rising <- function(ends) {
  known <- !is.na(rowSums(ends))
  ends[known, ] <- cbind(cummax(ends[known, 1L]), rev(cummin(rev(ends[known, 2L]))))
  ends
}

# The least and greatest values that a prediction can take, for a distribution that starts at `floor`.
prediction_range <- function(part, floor) {
  start <- max(part$given, floor)
  switch(part$type,
    survival = , cdf = list(lower = 0, upper = 1),
    quantile = , mean = list(lower = start, upper = Inf),
    rmst = list(lower = pmin(start, part$at), upper = part$at),
    list(lower = 0, upper = Inf)
  )
}

# FALSE where every member of the family gives the same value, as outside its support.
depends_on_parameters <- function(d, part) {
  floor <- max(d$family$support[1L], part$given)
  at <- part$at
  switch(part$type,
    quantile = at > 0 & at < 1,
    residual_life = , mean = at > -Inf,
    hazard = at >= floor & at > -Inf,
    density = at >= floor & is.finite(at),
    at > floor & (at < Inf | evaluate(d, "H", Inf) < Inf)
  )
}

# A matrix with a row for each row of `parameters` and a column for each point of `part`.
predicted_values <- function(family, part, parameters, quiet = TRUE) {
  if (part$type %in% integral_types) {
    integral <- function(row) integral_values(new_distribution(family, parameters[row, ]), part)
    muted <- if (quiet) "oddgompertz_accuracy" else character()
    values <- suppressWarnings(vapply(seq_len(nrow(parameters)), integral, part$at), classes = muted)
    return(matrix(values, nrow(parameters), length(part$at), byrow = TRUE))
  }
  columns <- lapply(seq_len(ncol(parameters)), function(column) unname(parameters[, column]))
  value <- function(letter, x, ...) do.call(family[[letter]], c(list(x), columns, list(...)))
  at <- rep(part$at, each = nrow(parameters))
  values <- if (part$given == -Inf) {
    letter <- c(cdf = "p", density = "d", hazard = "h", cumhaz = "H", quantile = "q")[part$type]
    if (part$type == "survival") value("p", at, lower.tail = FALSE) else value(letter, at)
  } else {
    conditional_values(value, part$type, at, part$given)
  }
  matrix(values, nrow(parameters), length(part$at))
}

# The same, given survival to an age. `value(letter, x, ...)` calls one of the family's functions.
conditional_values <- function(value, type, at, given) {
  spent <- value("H", given)
  if (type == "quantile") {
    return(pmax(value("q", log1p(-at) - spent, lower.tail = FALSE, log.p = TRUE), given))
  }
  cumhaz <- pmax(value("H", at) - spent, 0)
  switch(type,
    survival = exp(-cumhaz), cdf = -expm1(-cumhaz), cumhaz = cumhaz,
    hazard = ifelse(at < given, 0, value("h", at)),
    density = ifelse(at < given, 0, exp(value("d", at, log = TRUE) + spent))
  )
}

integral_types <- c("residual_life", "mean", "rmst")

integral_values <- function(d, part) {
  given <- part$given
  switch(part$type,
    residual_life = residual_life(d, pmax(part$at, given)) + ifelse(part$at < given, given - part$at, 0),
    mean = if (given == -Inf) mean(d) else given + residual_life(d, given),
    rmst = restricted_mean(d, part$at, if (given > -Inf) given)
  )
}
