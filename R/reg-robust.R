# Sandwich errors, the rows' scores that they are made from, and what `robust` and `cluster` say of a sample.

# The fit's `cases` as they were sampled: without any sampling weights.
sampled_cases <- function(fit, cases) {
  if (has_sampling_weights(fit)) cases$weights <- as.double(cases$weights > 0)
  cases
}

has_clusters <- function(fit) !is.null(fit[["frame"]][["(cluster)"]])

# Whether the likelihood counts more, or fewer, independent cases than there are.
has_survey_design <- function(fit) has_sampling_weights(fit) || has_clusters(fit)

# The derivatives of each row's log-likelihood by the free parameters, each column times its `units`.
row_scores <- function(problem, values, units) {
  scores <- matrix(
    rust_row_scores(problem, values), ncol = length(values)
  )[, is.na(problem$fixed), drop = FALSE]
  # A row that counts for nothing may lie where the fit has no density.
  scores[row_counts(problem$cases) == 0, ] <- 0
  scores * rep(units, each = nrow(scores))
}

# Rows whose cross-products estimate the variance of the whole score: one for each independent unit. A count
# in lifetimes() is so many independent cases, and a row with `weights` is one case that stands for so many.
independent_scores <- function(scores, problem, fit) {
  counts <- row_counts(problem$cases)
  scores <- scores * if (has_survey_design(fit) || has_frailty(fit)) counts else sqrt(counts)
  clusters <- cluster_numbers(fit)
  if (is.null(clusters)) scores else rowsum(scores, clusters, reorder = FALSE)
}

# The errors that the likelihood gives, whether or not the sandwich has replaced them.
naive_errors <- function(fit) if (isTRUE(fit[["robust"]])) sqrt(diag(fit$naive_vcov)) else fit$sd

# The regression with the sandwich estimate of White (1982), summed over any clusters, in place of its errors.
with_robust_errors <- function(fit, problem) {
  if (identical(max(cluster_numbers(fit), 0L), 1L)) abort("`cluster` must have at least two groups.")
  fit[c("robust", "naive_vcov")] <- list(TRUE, fit$vcov)
  known <- !is.na(fit$sd)
  if (!any(known)) return(fit)
  # In units of the errors, nothing overflows however large or small a parameter is.
  scores <- row_scores(problem, fit_parameters(fit), ifelse(known, fit$sd, abs(fit$estimate)))
  running <- !known & !names(fit$sd) %in% names(values_at_ends(fit)) & is.finite(colSums(scores))
  partial <- scores[, known, drop = FALSE]
  if (any(running)) {
    # The errors that are known allow for the other parameters, so their scores must too.
    root <- sqrt(row_counts(problem$cases))
    slopes <- qr.coef(qr(scores[, running, drop = FALSE] * root), partial * root)
    partial <- partial - scores[, running, drop = FALSE] %*% replace(slopes, is.na(slopes), 0)
  }
  relative <- crossprod(independent_scores(partial, problem, fit) %*% fit$cor[known, known, drop = FALSE])
  factors <- sqrt(diag(relative))
  fit$sd[known] <- fit$sd[known] * factors
  fit$cor[known, known] <- relative / outer(factors, factors)
  fit$vcov <- fit$cor * outer(fit$sd, fit$sd)
  fit
}

warn_independent_draws <- function(fit, advice = NULL) {
  if (!has_clusters(fit)) return(invisible())
  warn(paste(c(
    "Each row is drawn on its own, with no account of `cluster`, so the samples may vary far less than the",
    "data would.", advice
  ), collapse = " "))
}
