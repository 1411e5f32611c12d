# Whether a user's density agrees with their cdf where a fit has ended. The search cannot enter places where
# it does not (bindings/src/baseline/differences.rs), so a fit may also have stopped against such a place.

# Returns `fit`, or refuses it.
check_agreement <- function(fit, cases) {
  family <- fit$family
  if (!may_have_user_part(family)) return(fit)
  check_typed_at(family, fit_parameters(fit), invalid_fit_note)
  if (!has_user_baseline(family)) return(fit)
  x <- sort(unique(c(cases$left, cases$right)))
  x <- x[x > family$support[1L] & x < family$support[2L]]
  # Enough points to find a fault, with the extremes among them.
  x <- evenly_among(x, 200L)
  estimate <- fit_parameters(fit)
  neighbours <- if (!is_optimum(fit)) neighbouring_parameters(family, estimate, names(fit$estimate))
  for (parameters in c(list(estimate), neighbours)) {
    ratio <- density_over_slope(family, x, parameters)
    # Beside the estimate, rounding may spoil a point or two. A wrong formula spoils many.
    wrong <- which(ratio != 1)
    if (length(wrong) > if (identical(parameters, estimate)) 0L else length(x) %/% 4L) {
      worst <- wrong[which.max(abs(log(ratio[wrong])))]
      abort(
        "The baseline's `d` is not the slope of its `p` where the fit ends: at ", format_values(parameters),
        " and x = ", format(x[worst], digits = 4L), " the density is ", format(ratio[worst], digits = 3L),
        " times the slope. One of them is mistyped, or loses its digits there. baseline(cdf = ) needs no ",
        "density, and keeps the digits.", class = "oddgompertz_inconsistent"
      )
    }
  }
  fit
}

invalid_fit_note <- "The fit ends outside the formula's valid ranges: narrow them with `lower` and `upper`."

# `estimate` with each of the `free` parameters in turn moved a little down, and a little up.
neighbouring_parameters <- function(family, estimate, free) {
  step <- 0.1 * pmin(estimate - family$lower, family$upper - estimate, pmax(abs(estimate), 1))
  moved <- function(name, sign) replace(estimate, name, estimate[[name]] + sign * step[[name]])
  c(lapply(free, moved, -1), lapply(free, moved, 1))
}

# At each `x`, the density over the nearer of the cdf's slopes on its two sides: exactly 1 if it is between
# them or within 0.1%, and NA where the functions give no number.
density_over_slope <- function(family, x, parameters) {
  at <- function(f, x, ...) suppressWarnings(do.call(f, c(list(x), as.list(parameters), list(...))))
  log_tails <- function(x) lapply(c(TRUE, FALSE), function(t) at(family$p, x, lower.tail = t, log.p = TRUE))
  logit <- function(x) do.call(`-`, log_tails(x))
  centre <- logit(x)
  slope <- exp(at(family$d, x, log = TRUE) - do.call(`+`, log_tails(x)))
  # A step that moves the logit by a thousandth of its size is above any rounding that a fit tolerates.
  step <- 1e-3 * pmin((1 + abs(centre)) / slope, x - family$support[1L], family$support[2L] - x)
  step <- pmax(step, 1e-13 * abs(x))
  seen <- cbind(logit(x + step) - centre, centre - logit(x - step))
  nearest <- pmin(pmax(slope * step, pmin(seen[, 1L], seen[, 2L])), pmax(seen[, 1L], seen[, 2L]))
  ratio <- slope * step / pmax(nearest, 0)
  replace(ratio, abs(slope * step - nearest) <= 1e-3 * slope * step + 1e-8 * (1 + abs(centre)), 1)
}
