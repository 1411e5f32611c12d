# Jobs: many random samples of one kind, each fitted in Rust.

replicate_diagnoses <- c("interior", "boundary", "unbounded", "flat", "failed")

# A sample is held in memory, once for each thread.
most_cases <- 1e8

# `type` is "parametric" (draws at `parameters`, observed as the problem's cases were), "resample" (of those
# cases) or "fresh" (`size` draws, censored above `limit` or by the plan `removed`). A local search climbs
# from `parameters`. Weights that are `counted` are so many cases to draw, and others stay with their rows.
new_job <- function(problem, type, parameters, search, seed = draw_seed(), size = NULL, limit = Inf,
                    statistics = FALSE, removed = NULL) {
  list(
    problem = problem, type = type, parameters = parameters, local = search == "local", seed = seed,
    size = size, limit = limit, statistics = statistics, counted = TRUE, removed = removed
  )
}

# 64 bits from R's generator. With its number, they fix a replicate's random stream.
draw_seed <- function() floor(stats::runif(2L) * 2^32)

# For each job, its finished replicates: a list of `replicate` (the number), `parameters` and `errors`
# (matrices over all the family's parameters), `loglik`, `statistics`, `diagnosis`, `optimum` (whether the
# estimate is one) and `reason`; and for a Bayes estimator, whether each fitted replicate's intervals
# `covered` the truth. A batch takes the same replicates of every job, which evens out the load, and leaves a
# run that is cut short as much of one job as of another.
run_jobs <- function(jobs, replicates) {
  batches <- run_batches(run_job_batch, jobs, replicates)
  numbers <- unlist(lapply(batches, function(batch) as.integer(batch$first) - 1L + seq_len(batch$count)))
  lapply(seq_along(jobs), function(i) {
    column <- function(name) unlist(lapply(batches, function(batch) batch$value[[i]][[name]]))
    c(list(replicate = numbers), gather_replicates(column, jobs[[i]]))
  })
}

run_job_batch <- function(jobs, first, count) {
  lapply(jobs, function(job) {
    if (is_bayes_job(job)) bayes_batch(job, first - 1, count) else rust_replicate_batch(job, first - 1, count)
  })
}

gather_replicates <- function(column, job) {
  diagnosis <- factor(column("diagnosis"), replicate_diagnoses)
  fitted <- diagnosis != "failed"
  parameters <- job$problem$table$parameters
  statistics <- if (job$statistics) rust_statistic_names()
  k <- length(parameters)
  numbers <- matrix(NA_real_, 2L * k + 1L + length(statistics), length(fitted))
  numbers[, fitted] <- as.double(column("numbers"))
  numbers[is.nan(numbers)] <- NA
  part <- function(before, names) {
    rows <- numbers[before + seq_along(names), , drop = FALSE]
    matrix(t(rows), length(fitted), dimnames = list(NULL, names))
  }
  list(
    parameters = part(0L, parameters), errors = part(k, parameters), loglik = numbers[2L * k + 1L, ],
    statistics = if (job$statistics) part(2L * k + 1L, statistics), diagnosis = diagnosis,
    covered = if (is_bayes_job(job)) matrix(as.double(column("covered")), ncol = k, byrow = TRUE),
    optimum = replace(logical(length(fitted)), fitted, as.logical(column("optimum"))),
    reason = replace(rep(NA_character_, length(fitted)), !fitted, as.character(column("reason")))
  )
}

# The bootstrap replicates of a fit, as run_jobs() gives them.
replicate_fit <- function(fit, replicates, type = "parametric", search = "local", statistics = FALSE) {
  replicates <- check_count(replicates, 1L, most_replicates)
  check_drawable(fit, type)
  if (!is.null(fit$fix.arg.fun)) {
    abort(
      "This fit's `fix.arg` is a function of the data, which the bootstrap cannot call for each replicate. ",
      "To treat its values as known, use update(fit, fix.arg = fit$fix.arg)."
    )
  }
  problem <- without_memp(fit_problem(fit))
  # The search's tolerances are those of a log-likelihood, and must not depend on the unit of the weights.
  unit <- weight_unit(fit)
  if (unit != 1) problem$cases$weights <- problem$cases$weights / unit
  job <- new_job(problem, type, fit_parameters(fit), search, statistics = statistics)
  runs <- run_jobs(list(with_sampling_design(job, fit)), replicates)[[1L]]
  runs$loglik <- runs$loglik * unit
  runs
}

check_drawable <- function(fit, type) {
  if (type == "parametric") refuse_background_draws(fit, "Use bootstrap_fit(type = \"resample\").")
  if (all(type == "parametric", is_cumulative(fit), has_sampling_weights(fit))) {
    abort("Histories with sampling `weights` cannot be drawn from the model. Use `type = \"resample\"`.")
  }
  if (has_plan(fit)) {
    if (type == "parametric") return(invisible())
    abort(
      "`type = \"resample\"`", if (isTRUE(fit[["robust"]])) ", the bootstrap that goes with robust errors,",
      " cannot follow the plan in `removed`: units drawn from the data would not have the planned failures ",
      "and withdrawals. Use bootstrap_fit(type = \"parametric\"), or give the withdrawn units as censored ",
      "rows to resample them without the plan."
    )
  }
  if (!has_sampling_weights(fit) && (fit$n < 1.5 || fit$n > most_cases)) {
    abort(
      "A bootstrap draws as many cases as `weights` add up to, which must be from 2 to ", format(most_cases),
      ", not ", format(fit$n), "."
    )
  }
}

# A job that draws what the fit's sandwich takes to be independent. That is each row if weights are sampling
# weights, and each band of a life table whatever its deaths.
with_sampling_design <- function(job, fit) {
  cases <- job$problem$cases
  is_each_row <- isTRUE(fit[["robust"]]) && (has_sampling_weights(fit) || is_person_time(cases))
  if (is_each_row && is.null(job$problem$design$clusters)) {
    job$problem$design$clusters <- seq_along(cases$left)
  }
  draws_groups <- job$type == "resample" && (has_clusters(fit) || has_frailty(fit))
  keeps_weights <- is_each_row || is_person_time(cases) || draws_groups
  replace(job, "counted", !keeps_weights)
}

most_replicates <- 1e7

# Replicates are fitted in Rust, which cannot call the user's function for the sample's moments.
without_memp <- function(problem) {
  if (is.null(problem$memp)) return(problem)
  given <- sample_moments(problem)
  problem$memp <- function(x, order, weights = rep(1, length(x))) stats::weighted.mean(x^order, weights)
  if (!isTRUE(all.equal(sample_moments(problem), given))) {
    abort("The bootstrap matches raw moments, and this fit's `memp` computes something else.")
  }
  replace(problem, "memp", list(NULL))
}

# "3 of 1,000 replicates failed: ...", or "" if none did.
failure_message <- function(reason) {
  counts <- sort(table(reason), decreasing = TRUE)
  if (length(counts) == 0L) return("")
  paste0(
    format_count(sum(counts)), " of ", format_count(length(reason)), " replicates failed",
    if (length(counts) > 1L) ", most often because " else ", because ",
    sub("[.]$", "", names(counts)[1L]), "."
  )
}

warn_failures <- function(reason) {
  if (!all(is.na(reason))) warn(failure_message(reason), class = "oddgompertz_failed_replicates")
}
