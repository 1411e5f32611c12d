# What the data say for each fit of a comparison: its BIC, less what only looks like evidence.

# The cautions that throw doubt on a fit's curve, and those of them which say that it has bent to a few cases.
doubts <- c("edge", "narrow_component", "lined_up", "below_zero", "cure", "switching")
bends <- c("edge", "narrow_component", "lined_up")

has_caution <- function(fits, codes) vapply(fits, function(fit) any(codes %in% fit[["cautions"]]), NA)

# Whether each fit is at an optimum, and has not bent.
is_regular <- function(fits) vapply(fits, is_optimum, NA) & !has_caution(fits, bends)

# The distribution of a fit, or those of a regression's rows.
case_distributions <- function(fit) {
  if (inherits(fit, "oddreg")) fitted_distributions(fit) else distribution_of(fit, "x")
}

# The `bic` that each of `fits` is credited with, and the number `n` of independent cases behind it.
fit_evidence <- function(fits) {
  effect <- design_effect(fits)
  n <- fits[[1L]]$n / effect
  loglik <- vapply(fits, `[[`, 0, "loglik") / effect
  bic <- log(n) * vapply(fits, count_parameters, 0L) - 2 * loglik
  regular <- is_regular(fits)
  if (any(regular) && !all(regular)) {
    best <- which(regular)[which.min(bic[regular])]
    bic[!regular] <- bic[!regular] + 2 * heaping_gains(fits[!regular], fits[[best]]) / effect
    # A component can be made as narrow as any few cases happen to be close.
    narrow <- has_caution(fits, "narrow_component")
    bic[narrow] <- pmax(bic[narrow], bic[best])
  }
  list(bic = unname(bic), n = n)
}

# How much of each fit's log-likelihood, against the `reference`'s, is lost when exact values are read as
# intervals. A density can start or peak exactly at a value, above all a tied one, and gain any amount by it.
# A true threshold keeps its lead.
heaping_gains <- function(fits, reference) {
  cases <- between_neighbours(fit_cases(reference))
  if (is.null(cases)) return(0)
  gain <- function(fit) {
    problem <- replace(fit_problem(fit), "estimator", "mle")
    loglik <- function() -rust_objective_values(problem, fit_parameters(fit))
    # Intervals have no likelihood under a frailty, so there each case is taken as in a new group.
    problem$cases["group"] <- list(NULL)
    exact <- if (has_frailty(fit)) loglik() else fit$loglik
    problem$cases[c("left", "right")] <- cases[c("left", "right")]
    exact - loglik()
  }
  gains <- vapply(fits, gain, 0) - gain(reference)
  ifelse(is.finite(gains), pmax(gains, 0), 0)
}

# `cases` with each exact value widened half way to the next on each side; NULL if they have no such gap.
between_neighbours <- function(cases) {
  counted <- row_sizes(cases) > 0
  exact <- which(counted & cases$left == cases$right)
  rounded <- as_tied(cases$left[exact])
  values <- sort(unique(rounded))
  last <- length(values)
  if (last < 2L) return(NULL)
  middles <- values[-1L] - diff(values) / 2
  is_outlived <- any(counted & cases$right == Inf & cases$left >= values[last])
  cuts <- c(-Inf, middles, if (is_outlived) 2 * values[last] - middles[last - 1L] else Inf)
  position <- match(rounded, values)
  cases$left[exact] <- cuts[position]
  cases$right[exact] <- cuts[position + 1L]
  cases
}

# How many of the cases that the likelihood counts are worth one independent case. It is 1 without robust
# errors, which say that weights are no counts, or that rows are in clusters.
design_effect <- function(fits) {
  if (!isTRUE(fits[[1L]][["robust"]])) return(1)
  regular <- is_regular(fits)
  cases <- fit_cases(fits[[1L]])
  weights <- fits[[1L]]$frame[["(weights)"]]
  # The scores of a band of person-time have its weight in them already.
  sizes <- if (is_person_time(cases) && !is.null(weights)) weights else row_counts(cases)
  effects <- vapply(fits[regular | !any(regular)], variance_ratio, 0, sizes)
  # A few clusters can make the ratio small by chance, but no sample is worth more than its units.
  sampled <- if (is.null(weights)) 1 else sizes[unit_rows(cases)]
  max(stats::median(effects, na.rm = TRUE), mean(sampled[sampled > 0]), na.rm = TRUE)
}

# The variance of a fit's score under the design, over what it would be if each unit were `sizes` independent
# cases. The mean over the parameters' directions is the first-order correction of Rao and Scott.
variance_ratio <- function(fit, sizes) {
  problem <- fit_problem(fit)
  scores <- row_scores(problem, fit_parameters(fit), ifelse(fit$estimate == 0, 1, abs(fit$estimate)))
  scores[, !is.finite(colSums(scores))] <- 0
  counted <- scores * ifelse(sizes > 0, row_counts(problem$cases) / sqrt(sizes), 0)
  decomposition <- qr(if (is.null(joined_rows(fit))) counted else rowsum(counted, joined_rows(fit)))
  rank <- decomposition$rank
  if (rank == 0L) return(NA_real_)
  sampled <- independent_scores(scores[, decomposition$pivot[seq_len(rank)], drop = FALSE], problem, fit)
  sum(backsolve(decomposition$qr, t(sampled), rank, transpose = TRUE)^2) / rank
}
