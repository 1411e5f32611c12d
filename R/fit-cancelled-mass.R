# Mass at infinity that cancels from the likelihood of right-truncated cases.
#
# Such a case is in the data only because it failed, so its likelihood is the same for any multiple of the
# cdf. Whether some parameters do nothing but multiply the cdf is an identity of the family. It is tested at
# one ordinary member, and owes nothing to where a search has ended.

cancellation <- list(
  # The relative step of a central difference, which leaves a score an error of about 1e-9.
  step = 1e-4,
  # A combination of scores that varies less than this over the support is constant.
  constant = 1e-7,
  # A parameter with less than this share in such a combination has no part in it.
  share = 1e-3,
  # The logits of the levels at which scores are compared, and two unrelated values of a linear predictor.
  logits = seq(-6, 6, by = 0.3), effects = c(-0.37, 0.61)
)

# NULL if the data have a bearing on all of a problem's mass at infinity. Otherwise, the positions of the
# parameters that are `undetermined`, and values to hold as `fixed` that leave none so, and lose no fit.
cancelled_mass <- function(problem) {
  uncut <- which(problem$cases$cutoff == Inf & row_sizes(problem$cases) > 0)
  predictors <- parameter_predictors(problem)
  if (length(uncut) > 0L && length(predictors) == 0L) return(NULL)
  family <- problem$family
  member <- ordinary_member(problem)
  if (!isTRUE(never_failing(family, member) > 0)) return(NULL)
  targets <- vapply(predictors, `[[`, 0, "target")
  free <- union(which(is.na(problem$fixed[seq_along(member)])), targets)
  result <- list(undetermined = integer(), fixed = problem$fixed)
  while (length(scaling <- scaling_parameters(family, member, free, problem$design$effect)) > 0L) {
    varying <- targets %in% scaling
    if (any(varying)) {
      # Rows that differ in one of several parameters can tell them apart.
      if (length(scaling) == 1L) result <- with_aliased(result, predictors[[which(varying)]], member, uncut)
      free <- setdiff(free, scaling)
      next
    }
    if (length(uncut) > 0L) break
    least <- with_least_mass(problem, member, scaling)
    held <- c(which(least != member), scaling)[1L]
    member <- least
    result$fixed[held] <- member[[held]]
    result$undetermined <- union(result$undetermined, scaling)
    free <- setdiff(free, held)
  }
  if (length(result$undetermined) > 0L) result
}

# The predictors of a problem that act on parameters, each with the `positions` of its coefficients.
parameter_predictors <- function(problem) {
  predictors <- problem$design$predictors
  sizes <- vapply(predictors, function(predictor) ncol(predictor$x), 0L)
  before <- length(problem$family$parameters) + cumsum(sizes) - sizes
  placed <- Map(function(predictor, before, size) c(predictor, list(positions = before + seq_len(size))),
                predictors, before, sizes)
  Filter(function(predictor) predictor$target > 0L, placed)
}

# How far each parameter of a member can move, or else its size.
parameter_room <- function(family, member) {
  room <- pmin(member - family$lower, family$upper - member)
  ifelse(room < Inf, room, ifelse(member == 0, 1, abs(member)))
}

# A member that lies on the data, with each free parameter inside its range and off any round value.
ordinary_member <- function(problem) {
  family <- problem$family
  fixed <- problem$fixed[seq_along(family$parameters)]
  member <- rust_plain_start(new_problem(family, problem$cases, fixed = fixed))
  names(member) <- family$parameters
  at_end <- member == family$lower | member == family$upper
  member[at_end] <- typical_values(family$lower, family$upper)[at_end]
  member <- member - parameter_room(family, member) * (0.05 + 0.01 * sin(seq_along(member)))
  replace(member, !is.na(fixed), fixed[!is.na(fixed)])
}

# The positions of those `free` parameters that together can multiply the cdf by a constant, under any value
# of the `effect` of covariates.
scaling_parameters <- function(family, member, free, effect) {
  if (length(free) == 0L) return(integer())
  steps <- cancellation$step * parameter_room(family, member)
  blocks <- if (is.null(effect)) {
    list(density_scores(family, member, free, steps))
  } else {
    lapply(cancellation$effects, function(eta) {
      density_scores(with_effect(family, effect), c(member, eta), free, steps)
    })
  }
  if (!all(is.finite(unlist(blocks)))) return(integer())
  centred <- do.call(rbind, lapply(blocks, scale, scale = FALSE))
  axes <- svd(centred / sqrt(nrow(centred)), nu = 0L)
  constant <- axes$v[, axes$d < cancellation$constant, drop = FALSE]
  # A combination that is constant at 0 changes nothing at all.
  direction <- abs(constant %*% crossprod(constant, colMeans(blocks[[1L]])))
  if (max(direction) < cancellation$constant / cancellation$share) return(integer())
  free[direction > cancellation$share * max(direction)]
}

# The derivatives of the log density across the support, a column for each of `free`, per unit of its room.
density_scores <- function(family, member, free, steps) {
  at <- function(letter, x, values, ...) {
    suppressWarnings(evaluate(new_distribution(family, unname(values)), letter, x, ...))
  }
  x <- at("q", stats::plogis(cancellation$logits) * at("p", Inf, member), member)
  vapply(free, FUN.VALUE = x, function(i) {
    moved <- function(sign) at("d", x, replace(member, i, member[[i]] + sign * steps[[i]]), log = TRUE)
    (moved(1) - moved(-1)) / (2 * cancellation$step)
  })
}

# `member`, with one of the `scaling` parameters at the end of its range or its bound that leaves the least
# mass at infinity, if that is less.
with_least_mass <- function(problem, member, scaling) {
  family <- problem$family
  members <- unlist(recursive = FALSE, lapply(scaling, function(i) {
    ends <- c(max(family$lower[i], problem$lower[i]), min(family$upper[i], problem$upper[i]))
    values <- c(min(max(member[[i]], ends[1L]), ends[2L]), ends[in_range(family, i, ends)])
    lapply(values, function(value) replace(member, i, value))
  }))
  members[[which.min(vapply(members, never_failing, 0, family = family))]]
}

# `result`, with what the `uncut` rows cannot determine of a scaling parameter and of its `predictor`.
with_aliased <- function(result, predictor, member, uncut) {
  positions <- c(predictor$target, predictor$positions)
  is_free <- is.na(result$fixed[positions])
  x <- cbind(1, predictor$x)[uncut, is_free, drop = FALSE]
  positions <- positions[is_free]
  rank_of <- function(columns) if (length(columns) == 0L) 0L else qr(columns)$rank
  rank <- rank_of(x)
  is_aliased <- vapply(seq_along(positions), function(j) rank_of(x[, -j, drop = FALSE]) == rank, NA)
  held <- if (rank == 0L) positions else positions[qr(x)$pivot[-seq_len(rank)]]
  result$fixed[held] <- ifelse(held == predictor$target, member[[predictor$target]], 0)
  result$undetermined <- union(result$undetermined, positions[is_aliased])
  result
}
