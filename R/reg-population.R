# What a regression predicts for a population: the distribution that mixes those of its rows.

# The rows of a population with one `setting`, and their `weights`. Without `newdata`, they are the fitted
# rows.
new_population <- function(fit, newdata, setting) {
  if (is.null(newdata)) {
    frame <- if (length(setting) == 0L) fit$frame else frame_with(fit, fit$covariates, setting, "values")
    return(weighted_rows(fit, frame, row_sizes(fit), "values"))
  }
  if (!is.data.frame(newdata) || nrow(newdata) == 0L) {
    refuse(newdata, "newdata", "a data frame with at least one row")
  }
  weighted_rows(fit, frame_with(fit, newdata, setting, "newdata"), NULL, "newdata")
}

frame_with <- function(fit, people, setting, arg) {
  for (name in names(setting)) people[[name]] <- rep(setting[[name]], nrow(people))
  new_frame(fit, people, arg)
}

weighted_rows <- function(fit, frame, weights, arg) {
  rows <- new_rows(fit, frame, arg)
  missing <- which(is.na(rowSums(rows$parameters)))
  if (length(missing) > 0L) {
    abort("`", arg, "` gives a missing covariate in row ", missing[1L], ". Leave such rows out.")
  }
  rows$weights <- if (is.null(weights)) rep(1, nrow(frame)) else weights
  rows
}

# A population's `value` at each point. With `units`, also its `slopes`: a row for each point, and a column
# for each estimate. Derivatives are taken at `inside`.
marginal <- function(rows, part, units = NULL, inside = part$at) {
  by_point <- function(one) {
    points <- lapply(seq_along(part$at), one)
    list(value = vapply(points, `[[`, 0, "value"), slopes = do.call(rbind, lapply(points, `[[`, "slopes")))
  }
  at_point <- function(i) replace(part, "at", part$at[i])
  switch(part$type,
    quantile = by_point(function(i) marginal_quantile(rows, at_point(i), units)),
    hazard = , residual_life = by_point(function(i) {
      survivors_mean(rows, at_point(i), max(part$at[i], part$given), units, inside[i])
    }),
    cumhaz = marginal_cumhaz(rows, part, units),
    survivors_mean(rows, part, part$given, units, inside)
  )
}

# Rows times points that are held at once.
most_row_values <- 1e6

# The mean of the rows' values among the cases that survive to `age`.
survivors_mean <- function(rows, part, age, units, inside = part$at) {
  survivors <- survivor_weights(rows, age, units)
  counted <- which(survivors$weights > 0)
  total <- function(values) colSums(survivors$weights[counted] * values[counted, , drop = FALSE])
  if (length(counted) == 0L) {
    return(list(value = NaN * part$at, slopes = matrix(NaN, length(part$at), length(units))))
  }
  points <- seq_along(part$at)
  at_once <- max(1, most_row_values %/% length(rows$weights))
  blocks <- lapply(split(points, (points - 1L) %/% at_once), function(block) {
    values <- row_values(rows, replace(part, "at", list(part$at[block])))
    means <- total(values)
    if (is.null(units)) return(list(value = means))
    slopes <- row_slopes(rows, replace(part, "at", list(inside[block])), values)
    list(value = means, slopes = do.call(rbind, lapply(seq_along(block), function(i) {
      total(estimate_slopes(rows, slopes[[i]] + (values[, i] - means[i]) * survivors$slopes, units))
    })))
  })
  list(
    value = unlist(lapply(blocks, `[[`, "value"), use.names = FALSE),
    slopes = do.call(rbind, lapply(blocks, `[[`, "slopes"))
  )
}

# Each row's share of those who survive to `age`, and the slopes of the log of its survival.
survivor_weights <- function(rows, age, units) {
  if (age <= rows$family$support[1L]) return(list(weights = rows$weights / sum(rows$weights), slopes = 0))
  part <- list(type = "cumhaz", at = age, given = -Inf)
  spent <- row_values(rows, part)
  logs <- log(rows$weights) - drop(spent)
  weights <- exp(logs - max(logs))
  list(weights = weights / sum(weights), slopes = if (!is.null(units)) -row_slopes(rows, part, spent)[[1L]])
}

# From whichever of the survival and the cdf is the smaller, and so has its digits.
marginal_cumhaz <- function(rows, part, units) {
  survival <- survivors_mean(rows, replace(part, "type", "survival"), part$given, units)
  cdf <- survivors_mean(rows, replace(part, "type", "cdf"), part$given, NULL)$value
  value <- ifelse(cdf < 0.5, -log1p(-pmin(cdf, 0.5)), -log(survival$value))
  list(value = value, slopes = if (!is.null(units)) -survival$slopes / survival$value)
}

# The population's quantile lies among its rows', and its derivatives are those of the cdf over the density.
marginal_quantile <- function(rows, part, units) {
  cumhaz <- function(time, units = NULL) marginal_cumhaz(rows, replace(part, "at", time), units)
  excess <- function(time) min(cumhaz(time)$value, .Machine$double.xmax) + log1p(-part$at)
  ends <- range(row_values(rows, part)[rows$weights > 0])
  if (part$at %in% 0:1) return(list(value = ends[part$at + 1], slopes = 0 * units))
  if (!all(is.finite(ends)) && !isTRUE(excess(Inf) > 0)) return(list(value = Inf, slopes = NA * units))
  # Rows with mass at infinity may never reach the probability.
  reach <- max(abs(ends[1L]), .Machine$double.xmin)
  while (ends[2L] == Inf && is.finite(reach)) {
    if (excess(ends[1L] + reach) >= 0) ends[2L] <- ends[1L] + reach
    reach <- 4 * reach
  }
  time <- root_between(excess, ends)
  if (is.null(units)) return(list(value = time))
  hazard <- survivors_mean(rows, replace(part, c("type", "at"), list("hazard", time)), time, NULL)$value
  list(value = time, slopes = -cumhaz(time, units)$slopes / hazard)
}

# The root of a rising function, which rounding may have put at an end.
root_between <- function(rising, ends) {
  if (ends[2L] == Inf || rising(ends[2L]) <= 0) return(ends[2L])
  if (rising(ends[1L]) >= 0) return(ends[1L])
  stats::uniroot(rising, ends, tol = max(1e-13 * min(abs(ends)), .Machine$double.xmin))$root
}
