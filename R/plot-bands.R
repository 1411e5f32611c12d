# The confidence bands of plots. Each is a series' `band(type, x, y)`: see plot-scene.R.

# A profile refits the model a few dozen times for each point. With more rows than this, a band of such
# intervals would take seconds, and is drawn only if the user gives `level`.
most_rows_to_profile <- 1000L

# Intervals that are costly are found at this many points.
band_points <- 13L

# The band of a fit, or NULL. `asked` is whether the user gave the level.
fit_band <- function(fit, level, asked) {
  if (is.null(level) || !has_information(fit) || fit_kind(fit) == "spike") return(NULL)
  in_r <- has_user_baseline(fit$family)
  costly <- !asked && (in_r || length(fit_cases(fit)$left) > most_rows_to_profile)
  if (costly && automatic_method(fit) != "wald") return(NULL)
  predicted_band(fit, level, if (costly) "wald" else "auto", !in_r)
}

# With `dense`, intervals that turn out to be Wald's are found at every point.
predicted_band <- function(fit, level, method, dense) {
  function(type, x, y) {
    ask <- function(at, method) stats::predict(fit, at, type, level, method)
    found <- ask(x[spread_points(type, y)], method)
    if (dense && identical(attr(found, "method"), "wald")) found <- ask(x[y > 0 & y < Inf], "wald")
    joined_band(found, type, x, y)
  }
}

# The band that `ask(at, type)`, a call of predict(), gives from a few points.
sparse_band <- function(ask) {
  function(type, x, y) joined_band(ask(x[spread_points(type, y)], type), type, x, y)
}

# The positions of `band_points` of the positive, finite `y`, evenly spread along the curve as it is drawn.
spread_points <- function(type, y) {
  usable <- which(y > 0 & y < Inf)
  if (length(usable) <= band_points) return(usable)
  heights <- if (type == "cumhaz") exp(-y[usable]) else log(y[usable])
  rises <- abs(diff(heights)) / max(sum(abs(diff(heights))), .Machine$double.xmin)
  travelled <- c(0, cumsum(rises + 1 / length(rises)))
  usable[unique(findInterval(seq(0, max(travelled), length.out = band_points), travelled))]
}

# The two ends at each of `x`, from those that predict() `found` at some. What is joined by straight lines is
# the log of each end's ratio to the estimate, so that the band follows the bends of the curve.
joined_band <- function(found, type, x, y) {
  found <- found[!is.na(found$lower + found$upper) & found$estimate > 0 & found$estimate < Inf, ]
  if (nrow(found) < 2L) return(NULL)
  # An end that the data do not bound is put far outside any panel.
  far <- 50
  join <- function(end) {
    ratios <- pmin(pmax(log(end) - log(found$estimate), -far), far)
    y * exp(stats::approx(match(found$at, x), ratios, seq_along(x), rule = 2L, ties = mean)$y)
  }
  ends <- cbind(pmin(join(found$lower), y), pmax(join(found$upper), y))
  if (type == "cumhaz") cbind(cummax(ends[, 1L]), rev(cummin(rev(ends[, 2L])))) else ends
}
