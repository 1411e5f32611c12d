# Which fits of a comparison are one model under several names, such as the Weibull's AFT and PH.

copy_limits <- list(
  # Curves are compared only where the log-likelihoods agree to this much for each case.
  loglik = 1e-6,
  # They are compared from the 0.1% quantile to beyond the 99.9%, so well outside most data: different
  # families can fit a few intervals equally well.
  cumhaz = 10^(-3:1),
  # There, two searches for one optimum agree far better than to this share of the cumulative hazard.
  relative = 1e-3
)

is_standard_fit <- function(fits) vapply(fits, function(fit) fit$family$name %in% standard_families, NA)

# For each of the named `fits`, the position of the one that stands for it, which is most often itself. Among
# copies that is one without a doubt or a redundancy, then a standard one, then the first by name.
original_fits <- function(fits) {
  loglik <- vapply(fits, function(fit) fit$loglik / fit$n, 0)
  sizes <- vapply(fits, count_parameters, 0L)
  originals <- rep(NA_integer_, length(fits))
  is_flawed <- has_caution(fits, c(doubts, "redundant"))
  for (i in order(is_flawed, !is_standard_fit(fits), names(fits), method = "radix")) {
    ties <- sizes == sizes[i] & abs(loglik - loglik[i]) < copy_limits$loglik
    alike <- which(ties & originals == seq_along(fits))
    originals[i] <- c(Find(function(j) has_same_curves(fits[[j]], fits[[i]]), alike), i)[1L]
  }
  originals
}

# Whether two fits give each case the same distribution, from the first age that the data tell of.
has_same_curves <- function(first, second) {
  both <- lapply(list(first, second), case_distributions)
  age <- first_age_seen(fit_cases(first))
  spent <- lapply(both, evaluate, "H", age)
  agree_at <- function(cumhaz) {
    times <- evaluate(both[[1L]], "q", -(spent[[1L]] + cumhaz), lower.tail = FALSE, log.p = TRUE)
    found <- Map(function(d, spent) evaluate(d, "H", times) - spent, both, spent)
    isTRUE(all(found[[1L]] == found[[2L]] | abs(found[[2L]] / found[[1L]] - 1) < copy_limits$relative))
  }
  suppressWarnings(all(vapply(copy_limits$cumhaz, agree_at, NA)))
}

# The age before which late entry or a life table tells nothing; -Inf if cases were watched from the start.
first_age_seen <- function(cases) {
  first <- if (is_person_time(cases)) min(cases$left) else if (!is.null(cases$entry)) min(cases$entry)
  if (is.null(first) || (first <= 0 && is_positive_sample(cases))) -Inf else first
}
