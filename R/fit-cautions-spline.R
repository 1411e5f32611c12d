# The caution for a spline that stays level somewhere, where it would otherwise fall.

# A level stretch is looked for at this many times, evenly spread in the log between the boundary knots.
level_probes <- 400L

# The note for the member of `family` with these `parameters`, or NULL. Each may have a value for every row.
level_spline_note <- function(family, parameters) {
  for (spline in spline_parts(family)) {
    values <- lapply(parameters[spline$positions], as.double)
    knots <- range(spline$base$knots)
    times <- exp(seq(log(knots[1L]), log(knots[2L]), length.out = level_probes))
    hazard <- new_family(spline$base, character())$h
    # The slope is linear in the parameters, so it is least in a row that has an extreme of one.
    for (row in unique(unlist(lapply(values, function(x) c(which.min(x), which.max(x)))))) {
      of_row <- lapply(values, function(x) x[min(row, length(x))])
      level <- which(do.call(hazard, c(list(times), unname(of_row), log = TRUE)) == -Inf)
      if (length(level) > 0L) return(describe_level_spline(times, level, any(lengths(values) > 1L)))
    }
  }
}

describe_level_spline <- function(times, level, is_by_row) {
  last <- level[match(TRUE, c(diff(level), 2L) > 1L)]
  number <- function(i) format(times[i], digits = 3L)
  paste0(
    "The spline would fall from about ", number(level[1L]),
    if (last == length(times)) " on" else paste(" to", number(last)), if (is_by_row) " for some rows",
    ", which is a negative hazard. It is held level instead, so its hazard is 0 there",
    if (last == length(times)) " and some never fail of it", ". Unless that is plausible, take fewer knots."
  )
}
