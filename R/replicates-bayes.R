# The Bayes estimator of a simulation study.

# As many as the sampler always makes. Their Monte Carlo error adds about 0.1% to a mean squared error.
study_draws <- 2000L

is_bayes_job <- function(job) !is.null(job[["loss"]])

# What a job has for it, with a `description` to print. `member` has the parameters of any member of the
# family.
bayes_settings <- function(prior, problem, loss, level, member) {
  stated <- read_prior(prior, problem$table)
  check_free_priors(stated$priors, problem)
  refuse_belief_settings(stated$beliefs)
  subject <- distribution_subject(new_distribution(problem$family, member))
  describe <- function(prior, name) {
    if (is.null(prior)) return(paste0("`", name, "` has the default"))
    ends <- stats::quantile(prior$distribution, tail_levels(range_level))
    range <- format_span(parameter_link(problem$table, name)$from(ends))
    paste0("`", name, "` is ", if (prior$is_of_link) paste("from", range) else prior$label)
  }
  free <- stated$priors[is.na(problem$fixed)]
  priors <- c(unlist(Map(describe, free, names(free))), describe_beliefs(stated$beliefs))
  list(
    priors = stated$priors, beliefs = if (!is.null(stated$beliefs)) belief_request(stated$beliefs, subject),
    draws = study_draws, loss = loss, level = level,
    description = paste0(
      "The Bayes estimates are for the ", loss$name, " loss",
      if (loss$name %in% asymmetric_losses) paste(" with asymmetry", format(loss$asymmetry)),
      ", and their coverage is of credible intervals. Priors: ", paste(priors, collapse = "; "), "."
    )
  )
}

# What rust_replicate_batch() gives, and whether each fitted replicate's intervals `covered` the truth.
bayes_batch <- function(job, first, count) {
  found <- rust_posterior_batch(job, first, count)
  reason_of <- function(found) {
    if (is.character(found)) return(found)
    if (is.null(sampling_fault(found))) NA_character_ else unconverged_reason
  }
  reasons <- vapply(found, reason_of, "")
  draws <- lapply(
    found[is.na(reasons)], function(found) parameter_rows(found$parameters, names(job$parameters))
  )
  numbers <- function(draws) c(apply(draws, 2L, bayes_estimate, job$loss), apply(draws, 2L, sd_of_known), NA)
  covered <- function(draws) {
    ends <- percentiles(draws, job$level)
    ends[, 1L] <= job$parameters & job$parameters <= ends[, 2L]
  }
  list(
    diagnosis = ifelse(is.na(reasons), "interior", "failed"), numbers = unlist(lapply(draws, numbers)),
    optimum = rep(TRUE, length(draws)), reason = reasons[!is.na(reasons)],
    covered = unlist(lapply(draws, covered))
  )
}

unconverged_reason <- "the draws from the posterior did not pass their checks"
