# What right truncation leaves undetermined. The likelihood is then level in some direction, exactly or to
# within rounding, and rounding alone decides what a search makes of that.

# What the search `found`, with such directions put right. It gains the names of any `cancelled` parameters.
allow_for_cutoffs <- function(found, problem, start) {
  if (is.null(.subset2(problem$cases, "cutoff"))) return(found)
  cancelled <- cancelled_mass(problem)
  if (is.null(cancelled)) return(with_level_limits(found, problem))
  narrowed <- replace(problem, "fixed", list(cancelled$fixed))
  is_held <- !is.na(narrowed$fixed)
  if (!is.null(start)) start[is_held] <- narrowed$fixed[is_held]
  as_ridge(with_level_limits(run_problem(narrowed, start), narrowed), problem, cancelled)
}

# What was `found` with the `cancelled` parameters held, as the result of a `problem` in which they are free.
as_ridge <- function(found, problem, cancelled) {
  free <- which(is.na(problem$fixed))
  searched <- is.na(cancelled$fixed[free])
  known <- !free %in% cancelled$undetermined
  widened <- function(values, others) replace(others, searched, values)
  columns <- seq_len(sum(searched))
  rows <- length(found$optima[[1L]])
  found$optima <- c(
    widened(found$optima[columns], lapply(cancelled$fixed[free], rep, rows)),
    found$optima[setdiff(seq_along(found$optima), columns)]
  )
  found$estimate <- widened(found$estimate, cancelled$fixed[free])
  found$sd <- replace(widened(found$sd, rep(NA_real_, length(free))), !known, NA)
  cor <- matrix(NA_real_, length(free), length(free))
  cor[searched, searched] <- found$cor
  found$cor <- replace(cor, !outer(known, known, `&`), NA)
  kinds <- found$optima[[length(free) + 3L]]
  is_optimum <- kinds %in% c("interior", "end")
  found$optima[[length(free) + 3L]] <- replace(kinds, is_optimum, "ridge")
  if (is_optimum[1L]) found$diagnosis <- "flat"
  found$cancelled <- problem$table$parameters[sort(cancelled$undetermined)]
  with_trends(found, cancelled$undetermined, "undetermined")
}

with_trends <- function(found, positions, trends) {
  kept <- !found$concerned %in% positions
  concerned <- c(found$concerned[kept], positions)
  found$trends <- c(found$trends[kept], rep_len(trends, length(positions)))[order(concerned)]
  found$concerned <- sort(concerned)
  found
}

level_limit <- list(
  # A search that stops on rounding error leaves a standard error of 1e5 or more on the scale of the link.
  error = 1e3,
  # The log-likelihood is level if it falls by less than this over `reach` on that scale.
  fall = 1e-6, reach = 5,
  # The data are no further back than this, in steps that double.
  way_back = 5 * 2^(0:5)
)

# As a scale outgrows the cutoffs, the truncated distribution tends to a power of time. The search may stop on
# the way, where the slope has rounded to 0. Such a point is a limit, and no optimum.
with_level_limits <- function(found, problem) {
  free <- which(is.na(problem$fixed))
  kind <- length(free) + 3L
  if (found$chosen > 1L || !found$optima[[kind]][1L] %in% c("interior", "end")) return(found)
  errors <- parameter_link(problem$table, free)$error(found$estimate, found$sd)
  doubted <- which((is.na(errors) | errors > level_limit$error) & !free %in% found$concerned)
  trends <- vapply(free[doubted], level_side, "", replace(problem$fixed, free, found$estimate), problem)
  running <- doubted[!is.na(trends)]
  if (length(running) == 0L) return(found)
  found$sd[running] <- NA
  found$cor <- matrix(found$cor, length(free))
  found$cor[running, ] <- found$cor[, running] <- NA
  found$optima[[kind]][1L] <- "limit"
  found$diagnosis <- "boundary"
  with_trends(found, free[running], trends[!is.na(trends)])
}

# "falls" or "rises" if the likelihood is level that way from `estimate` in the parameter at `position`, and
# is lower the other way; or NA.
level_side <- function(position, estimate, problem) {
  link <- parameter_link(problem$table, position)
  falls_at <- function(steps) {
    values <- link$from(link$to(estimate[position]) + c(0, steps))
    moved <- vapply(values, function(value) replace(estimate, position, value), estimate)
    objective <- rust_objective_values(problem, c(moved))
    objective[-1L] - objective[1L]
  }
  is_limit <- function(sign) {
    isTRUE(abs(falls_at(sign * level_limit$reach)) < level_limit$fall) &&
      any(falls_at(-sign * level_limit$way_back) > level_limit$fall, na.rm = TRUE)
  }
  c("falls", "rises")[match(TRUE, vapply(c(-1, 1), is_limit, NA))]
}

# `fit`, with a caution if any parameters are `cancelled`.
caution_cancelled <- function(fit, cancelled) {
  if (is.null(cancelled)) return(fit)
  notes <- stats::setNames(fit$caution_notes, fit$cautions)
  notes[["cure"]] <- paste0(
    "Right-truncated data hold only units that failed, so they say nothing of the share that never does. ",
    "Any share fits as well, through ", enumerate(cancelled), ", and every prediction depends on it. Fit ",
    "the family without it, to describe those that fail; or hold a known share with `fix.arg`."
  )
  set_cautions(fit, notes)
}
