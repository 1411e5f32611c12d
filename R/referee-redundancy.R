# What a reader needs of a redundancy: the combinations that alone matter, and two members with one cdf.

# The `count` of redundant parameters, which is NA if no member could tell, and their `groups`.
find_redundancy <- function(specimen) {
  if (!any(specimen$free)) return(list(count = 0L, groups = list()))
  found <- generic_directions(specimen)
  if (length(found) == 0L) return(list(count = NA_integer_, groups = list()))
  describe <- function(group) {
    c(
      group[c("parameters", "count")], list(combinations = group_combinations(specimen, group, found)),
      twin_members(specimen, group, found[[1L]]$values)
    )
  }
  list(count = ncol(found[[1L]]$null), groups = lapply(redundant_groups(specimen, found[[1L]]), describe))
}

# Combinations -----------------------------------------------------------------------------------------------

combination_tests <- list(
  # So many members must agree on the powers of a product, or the weights of a sum, and to this share.
  members = 4L, agreement = 1e-4,
  # Powers and weights are written as whole numbers if one of these makes them so.
  multipliers = 1:6
)

# Text such as "a * b" for each combination of a group that the cdf depends on. There are none unless all are
# products of powers, or all are sums.
group_combinations <- function(specimen, group, found) {
  found <- utils::head(found, combination_tests$members)
  size <- length(group$columns) - group$count
  if (length(found) < 2L || size == 0L) return(character())
  positions <- which(specimen$free)[group$columns]
  for (is_product in c(TRUE, FALSE)) {
    # A combination does not change along any level direction of any member.
    moves <- do.call(rbind, lapply(found, function(directions) {
      values <- directions$values[positions]
      rates <- specimen$stride[positions] / parameter_link(specimen$table, positions)$error(values, 1)
      within <- svd(directions$null[group$columns, , drop = FALSE], nu = group$count)$u
      t(qr.Q(qr(within * directions$scale[group$columns] * rates / if (is_product) values else 1)))
    }))
    all <- svd(moves, nu = 0L, nv = ncol(moves))
    if (sum(all$d > combination_tests$agreement) > group$count) next
    weights <- echelon(t(all$v[, -seq_len(group$count), drop = FALSE]))
    return(apply(weights, 1L, format_combination, group$parameters, is_product))
  }
  character()
}

# Rows that span the same space, of which each has a 1 in an early column where the others have 0.
echelon <- function(rows) {
  rows[abs(rows) < combination_tests$agreement^2] <- 0
  leading <- qr(rows, tol = combination_tests$agreement)$pivot[seq_len(nrow(rows))]
  solve(rows[, leading, drop = FALSE], rows)
}

format_combination <- function(weights, names, is_product) {
  is_whole <- function(times) all(abs(times * weights - round(times * weights)) < combination_tests$agreement)
  times <- Find(is_whole, combination_tests$multipliers)
  weights <- if (is.null(times)) signif(zapsmall(weights, 6L), 4L) else round(times * weights)
  sizes <- abs(weights)
  terms <- ifelse(sizes == 1, names, if (is_product) paste0(names, "^", sizes) else paste(sizes, "*", names))
  signs <- (if (is_product) c("*", "/") else c("+", "-"))[1L + (weights < 0)]
  sub("^[*+] ", "", sub("^/", "1 /", paste(paste(signs, terms)[sizes > 0], collapse = " ")))
}

# Two members with one cdf -----------------------------------------------------------------------------------

twin_tests <- list(
  # The logits of the points at which the two are compared.
  logits = seq(-4, 4, 0.25),
  # Their log cumulative hazards must agree to this, after rounding.
  agreement = 1e-7, iterations = 30L,
  # One parameter is multiplied by one of these, and the others make up for it.
  factors = c(2, 0.5, 1.5, 0.8, 1.1),
  # No more factors are tried once every value has at most so many characters.
  short = 4L
)

# The `first` and `second` member, a point `at`, and the `values` of their cdfs there. It is empty if no
# second is found. `regular` is a member of the generic rank.
twin_members <- function(specimen, group, regular) {
  count <- ncol(level_directions(specimen, regular)$null)
  is_regular <- function(member) identical(ncol(level_directions(specimen, member)$null), count)
  first <- plainest_member(specimen, regular, is_regular)
  x <- logit_quantiles(new_distribution(specimen$family, first), twin_tests$logits)
  x <- x[is.finite(x)]
  positions <- which(specimen$free)[group$columns]
  twins <- list()
  for (factor in twin_tests$factors) {
    twins <- c(twins, lapply(positions, function(moved) {
      second <- replace(first, moved, factor * first[[moved]])
      unless_failing(twin_of(specimen, first, second, setdiff(positions, moved), x))
    }))
    twins <- Filter(Negate(is.null), twins)
    lengths <- vapply(twins, function(twin) max(nchar(abs(twin[positions]))), 0L)
    if (any(lengths <= twin_tests$short)) break
  }
  if (length(twins) == 0L) return(list())
  second <- twins[[which.min(lengths)]]
  at <- if (specimen$variable == "G") 0.5 else signif(stats::median(x), 2L)
  cdf <- function(member) member_values(specimen, member, "p", as_x(specimen, at))
  list(
    first = first[specimen$free], second = second[specimen$free], variable = specimen$variable, at = at,
    values = c(cdf(first), cdf(second))
  )
}

# The member `second`, with the parameters at `solved` changed so that it has the cdf of `first` at `x`, in as
# few digits as will do; or NULL.
twin_of <- function(specimen, first, second, solved, x) {
  is_member <- function(member) {
    isTRUE(all(in_range(specimen$table, TRUE, member))) && !is.na(member_values(specimen, member, "p", x[1L]))
  }
  if (!is_member(second) || identical(first, second)) return(NULL)
  target <- score_gradients(specimen, first, x)$score
  second <- matched_member(specimen, second, solved, x, target)
  matches <- function(member) {
    misses <- function() abs(score_gradients(specimen, member, x)$score - target)
    is_member(member) && isTRUE(all(misses() < twin_tests$agreement))
  }
  rounded <- function(digits) replace(second, solved, signif(second[solved], digits))
  if (matches(second)) Find(matches, lapply(1:15, rounded))
}

# Gauss-Newton steps of at most 1 in the parameters at `solved`, toward the scores `target`.
matched_member <- function(specimen, member, solved, x, target) {
  link <- parameter_link(specimen$table, solved)
  for (iteration in seq_len(if (length(solved) > 0L) twin_tests$iterations else 0L)) {
    found <- score_gradients(specimen, member, x)
    gradient <- found$gradient[, match(solved, which(specimen$free)), drop = FALSE]
    if (!all(is.finite(c(gradient, found$score, target)))) break
    step <- qr.coef(qr(gradient, tol = rank_tolerance(specimen)), target - found$score)
    step[is.na(step)] <- 0
    member[solved] <- link$from(link$to(member[solved]) + specimen$stride[solved] * step / max(abs(step), 1))
    if (max(abs(step)) < twin_tests$agreement / 100) break
  }
  member
}
