# Which parameters only repeat what others do, from the rank of the Jacobian of the cdf. docs/checking.md has
# the method. The specimen of a regression also has a `design` for some `rows`, and that of known causes has
# their numbers as `causes`.

rank_tests <- list(
  # No member's rank is above the family's, and one that is ill-conditioned falls short. So members are tried
  # ever further from the centre, until one has full rank.
  reaches = rep(c(0.5, 1, 2, 3, 4.5, 6), each = 3L),
  # A singular value below this share of the greatest is 0: for exact derivatives, and for differences.
  tolerance = c(exact = 1e-9, differences = 1e-5),
  # A point is left out if a change in the last digits of its inputs moves its derivatives by this share of
  # the tolerance.
  last_digits = 2^-49, noise = 0.02,
  # A column is scaled up to a length of 1, but from no less than this many tolerances.
  least_column = 1e3,
  # The logits of the points in each tail. R functions lose their digits beyond the first two.
  tails = c(7, 9, 12, 16, 22, 30, 45, 70),
  # A parameter takes part in a direction if it has this much of its length.
  share = 1e-4
)

rank_tolerance <- function(specimen) rank_tests$tolerance[[1L + has_user_baseline(specimen$family)]]

# The `score`, which is the log of the cumulative hazard, at each of `x`; and its `gradient`, with a column
# for a step in each free parameter. The rows of a design are recycled.
score_gradients <- function(specimen, values, x, cause = NULL) {
  rows <- max(specimen$rows, 1L)
  member <- list(
    family = specimen$family, design = specimen$design, values = values, weight = 1, causes = cause
  )
  subjects <- list(members = list(member), subjects = rows, size = 1, floor = specimen$family$support[1L])
  found <- predicted(new_request(subjects, "cumhaz", x, subject = seq_len(rows)), gradients = TRUE)
  table <- specimen$table
  # The core's derivatives are by the log of a positive parameter.
  by_link <- ifelse(table$lower == 0 & !table$lower_closed, 1 / values, 1) /
    parameter_link(table, TRUE)$error(values, 1)
  gradient <- t(matrix(found$gradient, length(values)) * (by_link * specimen$stride))
  list(score = found$score, gradient = gradient[, specimen$free, drop = FALSE])
}

# Quantiles of each row of a member, evenly through the middle and far into both tails; NULL if it has none.
rank_points <- function(specimen, values) {
  rows <- max(specimen$rows, 1L)
  tails <- utils::head(rank_tests$tails, if (has_user_baseline(specimen$family)) 2L else Inf)
  logits <- c(-tails, seq(-5, 5, length.out = 5L + 3L * length(specimen$family$parameters)), tails)
  d <- row_distributions(specimen$family, specimen$design, rows)(values)
  x <- logit_quantiles(d, rep(logits, each = rows))
  if (!any(is.finite(x))) return(NULL)
  # Each piece of a spline needs points of its own.
  knots <- unlist(lapply(spline_parts(specimen$family), function(spline) spline$base$knots))
  knots <- c(knots, sqrt(knots[-1L] * knots[-length(knots)]))
  c(replace(x, !is.finite(x), x[is.finite(x)][1L]), rep(knots, each = rows))
}

# The Jacobian of a member at the points where it has its digits.
member_jacobian <- function(specimen, values) {
  x <- rank_points(specimen, values)
  if (is.null(x)) return(NULL)
  stacked <- function(values, x) {
    causes <- if (is.null(specimen$causes)) list(NULL) else specimen$causes
    do.call(rbind, lapply(causes, function(cause) score_gradients(specimen, values, x, cause)$gradient))
  }
  jacobian <- stacked(values, x)
  nudged <- stacked(values * (1 - specimen$free * rank_tests$last_digits), x * (1 + rank_tests$last_digits))
  sizes <- pmax(sqrt(rowSums(jacobian^2)), 1)
  is_sound <- rowSums(abs(nudged - jacobian)) / sizes < rank_tests$noise * rank_tolerance(specimen)
  (jacobian / sizes)[which(is_sound), , drop = FALSE]
}

# The directions in which a member's cdf does not change: orthonormal columns of `null`, in steps divided by
# `scale`. `gap` is the least singular value that is not 0. NULL if the member cannot tell.
level_directions <- function(specimen, values) {
  jacobian <- unless_failing(member_jacobian(specimen, values))
  if (NROW(jacobian) <= sum(specimen$free)) return(NULL)
  tolerance <- rank_tolerance(specimen)
  scale <- 1 / pmax(sqrt(colSums(jacobian^2)), rank_tests$least_column * tolerance)
  jacobian <- jacobian * rep(scale, each = nrow(jacobian))
  blocks <- lapply(column_blocks(specimen), function(columns) {
    found <- svd(jacobian[, columns, drop = FALSE], nu = 0L)
    is_level <- found$d < tolerance * max(found$d, 1)
    null <- diag(length(scale))[, columns, drop = FALSE] %*% found$v[, is_level, drop = FALSE]
    list(projection = tcrossprod(null), gap = min(found$d[!is_level], 1))
  })
  spanned <- eigen(Reduce(`+`, lapply(blocks, `[[`, "projection")), symmetric = TRUE)
  list(
    values = values, null = spanned$vectors[, spanned$values > rank_tests$share, drop = FALSE], scale = scale,
    gap = min(vapply(blocks, `[[`, 0, "gap"))
  )
}

# The sets of columns in which level directions are sought. Many components, such as a sum of exponentials,
# are beyond the digits of a double all at once. So they are taken in pairs, each with all other parameters.
column_blocks <- function(specimen) {
  free <- which(specimen$free)
  if (length(specimen$components) <= 2L) return(list(seq_along(free)))
  without <- function(left_out) which(!free %in% unlist(specimen$components[left_out]))
  count <- length(specimen$components)
  Filter(length, utils::combn(count, count - 2L, without, simplify = FALSE))
}

# What level_directions() finds for the members of the greatest rank, the best conditioned first. It stops at
# one of full rank. `also` has members to try besides its own.
generic_directions <- function(specimen, also = NULL) {
  found <- list()
  for (values in member_rows(rbind(scattered_members(specimen, rank_tests$reaches), also))) {
    directions <- level_directions(specimen, values)
    if (is.null(directions)) next
    if (ncol(directions$null) == 0L) return(list(directions))
    found <- c(found, list(directions))
  }
  counts <- vapply(found, function(directions) ncol(directions$null), 0L)
  found <- found[counts == min(counts, Inf)]
  found[order(-vapply(found, `[[`, 0, "gap"))]
}

# The sets of parameters that make up for each other in such `directions`. Each has their `columns` among the
# free parameters, their names as `parameters`, and the `count` of them that are redundant.
redundant_groups <- function(specimen, directions) {
  projection <- tcrossprod(directions$null)
  joined <- abs(projection) > rank_tests$share^2
  for (pass in seq_len(ceiling(log2(nrow(joined))))) joined <- joined %*% joined > 0
  concerned <- which(diag(projection) > rank_tests$share^2)
  groups <- unique(lapply(concerned, function(j) intersect(which(joined[j, ]), concerned)))
  lapply(groups, function(columns) {
    list(
      parameters = names(specimen$centre)[specimen$free][columns],
      count = as.integer(round(sum(diag(projection)[columns]))), columns = columns
    )
  })
}

# "`a` and `b` do the work of one".
describe_group <- function(group) {
  needed <- length(group$parameters) - group$count
  work <- if (needed == 0L) "has no effect" else paste("do the work of", if (needed == 1L) "one" else needed)
  paste(enumerate(group$parameters), work)
}
