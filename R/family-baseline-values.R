# A user's functions in the form that the Rust core works in. bindings/src/baseline calls `baseline_values`
# and `baseline_guesses`, with `parameters` an unnamed list of vectors, each of length 1 or as long as the
# points.

# The logit of the cdf at each `x`, followed by the log of the logit's slope at each.
baseline_values <- function(baseline, x, parameters) {
  baseline <- unclass(baseline)
  support <- baseline$support
  result <- cbind(rep(NaN, length(x)), 0)
  result[which(x <= support[1L]), 1L] <- -Inf
  result[which(x >= support[2L]), 1L] <- Inf
  result <- fill_rows(baseline, x, parameters, x > support[1L] & x < support[2L], result, logit_and_slope)
  # Past the ends there is no slope. These stand in for it, and give a hazard of 0 below and Inf above.
  beyond <- which(is.infinite(result[, 1L]))
  result[beyond, 2L] <- 1000 * sign(result[beyond, 1L])
  as.vector(result)
}

# The user's quantiles for these logits, or NaN.
baseline_guesses <- function(baseline, logit, parameters) {
  baseline <- unclass(baseline)
  wanted <- is.finite(logit) & !is.null(baseline$q)
  as.vector(fill_rows(baseline, logit, parameters, wanted, matrix(NaN, length(logit)), quantiles_at))
}

# Writes `compute(baseline, points, parameters)` into the rows of `result` that are wanted and have valid
# parameters.
fill_rows <- function(baseline, points, parameters, wanted, result, compute) {
  names(parameters) <- baseline$parameters
  for (i in seq_along(parameters)) {
    wanted <- wanted & parameters[[i]] > baseline$lower[[i]] & parameters[[i]] < baseline$upper[[i]]
  }
  wanted <- which(wanted)
  if (length(wanted) == 0L) return(result)
  groups <- if (baseline$vectorised) list(wanted) else alike(parameters, wanted)
  withCallingHandlers(
    for (rows in groups) {
      values <- take_rows(parameters, if (baseline$vectorised) rows else rows[1L])
      result[rows, ] <- compute(baseline, points[rows], values)
    },
    warning = function(w) tryInvokeRestart("muffleWarning")
  )
  result
}

# `rows`, cut wherever a parameter changes.
alike <- function(parameters, rows) {
  changes <- lapply(parameters[lengths(parameters) > 1L], function(values) diff(values[rows]) != 0)
  if (length(changes) == 0L) list(rows) else split(rows, cumsum(c(TRUE, Reduce(`|`, changes))))
}

logit_and_slope <- function(baseline, x, parameters) {
  log_pdf <- log_density(baseline, x, parameters)
  log_cdf <- log_tail(baseline, x, parameters, TRUE)
  has_upper <- "lower.tail" %in% baseline$takes$p
  log_sf <- if (has_upper) log_tail(baseline, x, parameters, FALSE) else log(-expm1(log_cdf))
  if (!all(is.finite(log_pdf + log_cdf + log_sf)) || min(log_cdf, log_sf) < log_small_tail) {
    # Beyond an end that depends on a parameter, a pasted formula gives a cdf outside [0, 1].
    cdf <- if (anyNA(log_cdf + log_sf)) call_user(baseline, "p", x, parameters)
    before <- which(cdf < 0)
    after <- which(cdf > 1)
    log_cdf <- rescue_tail(baseline, x, parameters, log_cdf, log_pdf, -1)
    log_sf <- rescue_tail(baseline, x, parameters, log_sf, log_pdf, 1)
    log_cdf[before] <- log_sf[after] <- -Inf
    log_cdf[after] <- log_sf[before] <- 0
  }
  c(log_cdf - log_sf, log_pdf - log_cdf - log_sf)
}

quantiles_at <- function(baseline, logit, parameters) {
  in_logs <- "log.p" %in% baseline$takes$q
  lower <- logit <= 0 | !"lower.tail" %in% baseline$takes$q
  result <- logit
  for (tail in unique(lower)) {
    rows <- which(lower == tail)
    level <- stats::plogis(logit[rows], lower.tail = tail, log.p = in_logs)
    flags <- list(lower.tail = tail, log.p = TRUE)
    result[rows] <- call_user(baseline, "q", level, take_rows(parameters, rows), flags)
  }
  result
}
