# Small tails that a pasted cdf has rounded away, found again by integrating the density.

# Below this, a probability that came from a subtraction has lost half its digits.
log_small_tail <- log(1e-7)

# The 12-point Gauss-Laguerre rule (Golub and Welsch 1969), with weights for a plain integral over (0, Inf).
laguerre <- local({
  jacobi <- diag(2 * 1:12 - 1)
  jacobi[cbind(2:12, 1:11)] <- 1:11
  rule <- eigen(jacobi, symmetric = TRUE)
  list(nodes = rev(rule$values), weights = rev(rule$vectors[1L, ]^2 * exp(rule$values)))
})

# `log_p`, the log of the tail in `direction`, with the integral of the density wherever the tail is small and
# shows the coarse steps of a subtraction from 1.
rescue_tail <- function(baseline, x, parameters, log_p, log_pdf, direction) {
  steps <- exp(log_p) * 2^55
  is_coarse <- log_p == -Inf | (steps > 0.5 & abs(steps - round(steps)) < 1e-13 * steps)
  rows <- which(log_p < log_small_tail & is_coarse & is.finite(log_pdf))
  if (length(rows) == 0L) return(log_p)
  found <- log_tail_integral(baseline, x[rows], take_rows(parameters, rows), log_pdf[rows], direction)
  # The integral must explain what `p` gave. A tail that rounded to 0 was small enough to.
  agrees <- found > -Inf & abs(exp(found) - exp(log_p[rows])) < 1e-14
  otherwise <- ifelse(log_p[rows] == -Inf, pmin(found, log(.Machine$double.eps / 2)), log_p[rows])
  log_p[rows] <- ifelse(agrees, found, otherwise)
  log_p
}

# How fast the log density falls at each `x`, toward `end`. A step too short to show a fall is lengthened.
density_decay <- function(baseline, x, parameters, log_pdf, direction, end) {
  step <- 1e-6 * pmin(abs(end - x), replace(abs(x), x == 0, 1e-24))
  for (round in 1:8) {
    fall <- log_pdf - log_density(baseline, x + direction * step, parameters)
    short <- which(abs(fall) < 1e-9 & is.infinite(end))
    if (length(short) == 0L || round == 8L) break
    step[short] <- 1e4 * step[short]
  }
  fall / step
}

# The point from which a tail with no end falls as a power of the distance. For a light tail it is far back.
tail_pivot <- function(baseline, x, parameters, log_pdf, direction, decay) {
  step <- ifelse(decay > 0 & decay < Inf & !is.na(decay), 0.01 / decay, 0)
  logs <- lapply(1:2, function(steps) log_density(baseline, x + direction * steps * step, parameters))
  widening <- 1 / (logs[[1L]] - logs[[2L]]) - 1 / (log_pdf - logs[[1L]])
  x - direction / decay / pmax(widening, 1e-3, na.rm = TRUE)
}

# The log of the integral of the density from each `x` to the end of the support. The variable is the log of
# the distance from that end or from a pivot, in which light and heavy tails alike fall exponentially.
log_tail_integral <- function(baseline, x, parameters, log_pdf, direction) {
  end <- baseline$support[if (direction < 0) 1L else 2L]
  decay <- density_decay(baseline, x, parameters, log_pdf, direction, end)
  pivot <- if (is.finite(end)) end else tail_pivot(baseline, x, parameters, log_pdf, direction, decay)
  growth <- if (is.finite(end)) -1 else 1
  rate <- decay * abs(x - pivot) - growth
  result <- ifelse(decay == Inf & !is.na(decay), -Inf, Inf)
  rows <- which(rate > 0 & rate < Inf)
  if (length(rows) == 0L) return(result)
  moves <- outer(growth / rate[rows], laguerre$nodes)
  points <- rep_len(pivot, length(x))[rows] + (x - pivot)[rows] * exp(moves)
  # The functions are called only inside the support.
  inside <- points > baseline$support[1L] & points < baseline$support[2L]
  logs <- array(-Inf, dim(points))
  logs[inside] <- log_density(baseline, points[inside], take_rows(parameters, rows[row(points)[inside]]))
  heights <- exp(logs - log_pdf[rows] + moves)
  heights[is.na(heights)] <- 0
  # Past an end that moves with the parameters, a pasted density may rise again.
  for (node in 2:12) heights[heights[, node] > heights[, node - 1L], node] <- 0
  sums <- heights %*% laguerre$weights
  replace(result, rows, log_pdf[rows] + log(abs(x - pivot)[rows] / rate[rows] * sums))
}
