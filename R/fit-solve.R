# From a problem to the finished fit.

# The fit: by a global search, or by a climb from `start`, which runs over all parameters.
solve_problem <- function(problem, start = NULL) {
  problem <- prepare_problem(problem)
  finish_fit(search_problem(problem, start), problem, start)
}

search_problem <- function(problem, start) {
  if (is_all_running(problem$cases)) no_failure_found(problem) else run_problem(problem, start)
}

# The fit for what the search `found` on a prepared problem.
finish_fit <- function(found, problem, start = NULL) {
  found <- allow_for_cutoffs(with_end_densities(found, problem), problem, start)
  fit <- new_fit(
    found, problem, start, method = fitdistrplus_methods[[problem$estimator]],
    dots = bootdist_arguments(problem)
  )
  fit <- add_cautions(check_agreement(fit, problem$cases), problem$cases)
  allow_for_redundancy(caution_cancelled(fit, found[["cancelled"]]))
}
