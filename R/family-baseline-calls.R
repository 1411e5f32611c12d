# Calls of a user's density, cdf and quantile function.

take_rows <- function(parameters, rows) {
  if (all(lengths(parameters) == 1L)) return(parameters)
  lapply(parameters, function(values) if (length(values) == 1L) values else values[rows])
}

call_user <- function(baseline, which, points, parameters, flags = NULL) {
  value <- relay_errors(
    do.call(baseline[[which]], c(list(points), parameters, flags[names(flags) %in% baseline$takes[[which]]])),
    "The baseline's function `", which, "` failed: "
  )
  if (!(is.numeric(value) || is.logical(value)) || length(value) != length(points)) {
    abort(
      "The baseline's function `", which, "` must return a number for each point, but for ", length(points),
      " it returned ", describe_value(value), "."
    )
  }
  as.double(value)
}

log_density <- function(baseline, x, parameters) {
  value <- call_user(baseline, "d", x, parameters, list(log = TRUE))
  if ("log" %in% baseline$takes$d) value else log(value)
}

# The log of one tail, by the most direct way that `p` offers.
log_tail <- function(baseline, x, parameters, lower) {
  value <- call_user(baseline, "p", x, parameters, list(lower.tail = lower, log.p = TRUE))
  if ("log.p" %in% baseline$takes$p) value else log(value)
}
