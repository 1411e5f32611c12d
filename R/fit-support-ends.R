# Observed values that lie exactly on an end of the support, such as a zero.

# The estimators that take the log of the density, or of the tail that vanishes at that end. The log of that
# tail is the log density but for a constant, so they all need a density that is positive and finite there.
estimators_in_logs <- list(lower = c("mle", "mps", "ad"), upper = c("mle", "mps", "ad", "rtad"))

is_observed_at <- function(cases, value) {
  cases$left == value & cases$right == value & case_column(cases, "weights") > 0
}

# Those of the `lower` and `upper` ends on which a value was observed. A threshold that is held is one.
observed_ends <- function(problem) {
  family <- unclass(problem$family)
  least <- min(.subset2(problem$cases, "right"))
  # This is on the way to every fit.
  if (least > family$support[1L] && family$support[2L] == Inf && !any(problem$fixed == least, na.rm = TRUE)) {
    return(NULL)
  }
  ends <- c(lower = family$support[1L], upper = family$support[2L])
  held <- family$parameters[problem$fixed %in% least]
  if (length(held) > 0L && any(held %in% family_traits(family)$thresholds)) ends[["lower"]] <- least
  ends[vapply(ends, function(end) is.finite(end) && any(is_observed_at(problem$cases, end)), NA)]
}

# Whether an estimator that works in logs can use a value at `end`, whatever the free parameters are, and the
# covariates of a `design`.
takes_end <- function(problem, end, design = NULL) {
  family <- problem$family
  right <- problem$cases$right
  if (!any(right != end & right < Inf)) return(FALSE)
  if (end == 0 && family$support[1L] == 0) return(rust_takes_zero(problem))
  # Only the likelihood takes a value on a threshold as one just inside it.
  if (problem$estimator != "mle" && !end %in% family$support) return(FALSE)
  start <- stats::setNames(rust_plain_start(problem), family$parameters)
  varying <- c(which(is.na(problem$fixed)), vapply(design$predictors, `[[`, 0, "target"))
  members <- neighbouring_parameters(family, start, family$parameters[varying])
  # A hazard ratio raises the survival to a power.
  if (identical(design$effect, "ph")) {
    family <- with_effect(family, "ph")
    members <- lapply(members, c, log(2))
  }
  has_density <- function(values) is.finite(evaluate(new_distribution(family, values), "d", end, log = TRUE))
  all(suppressWarnings(vapply(members, has_density, NA)))
}

# What the search `found`, with the log-likelihoods that its densities on the ends give. The core takes them
# just inside, which is right only if they are positive and finite. An infinite density leaves no
# log-likelihood.
with_end_densities <- function(found, problem) {
  if (problem$estimator %in% estimators_in_logs$lower || length(observed_ends(problem)) == 0L) return(found)
  free <- is.na(problem$fixed)
  logliks <- apply(do.call(cbind, found$optima[seq_len(sum(free))]), 1L, function(values) {
    parameters <- stats::setNames(replace(problem$fixed, free, values), problem$family$parameters)
    suppressWarnings(log_likelihood(new_distribution(problem$family, parameters), problem$cases))
  })
  found$optima[[sum(free) + 1L]] <- replace(logliks, is.na(logliks) | logliks == Inf, NA)
  found$loglik <- found$optima[[sum(free) + 1L]][found$chosen]
  found
}
