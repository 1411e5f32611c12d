#' Simulation study of estimators
#'
#' Draws many samples from a family at known parameters, fits each, and reports how the estimates behave: for
#' every setting, sample size and estimator.
#'
#' The estimators of one setting and size see the same samples, which sharpens their comparison. [replicates]
#' explains threads, clusters, progress, seeds and interrupts.
#'
#' @section Local or global search:
#' By default a replicate climbs from the true parameters, and is diagnosed where the climb ends. This studies
#' the optimum next to the truth, as the large-sample theory and most published studies do, and it is tens of
#' times quicker. A user does not know the truth, though. `search = "global"` studies what [fitdist()] would
#' give them, with every higher optimum, limit and spike that it finds.
#'
#' @section A Bayes estimator:
#' Each replicate has 2,000 draws from its whole posterior, whatever `search` is, and needs no failure. Its
#' standard error is the posterior's standard deviation, and its interval has equal tails. It counts as
#' `interior`, or as `failed` if its draws do not pass their checks.
#'
#' @section Failures and limits:
#' A replicate that cannot be fitted, or that ends where a typed formula is no distribution, counts in
#' `failed`, and there is a warning with the reason. All others enter the summaries, whatever their diagnosis.
#' One that runs to a limit has no finite estimate, and can dominate `mean`, `bias`, `mse` and `sd`. So where
#' `no_optimum` is above 0, read `median` and `mad` instead, or set `lower` and `upper`.
#'
#' @param distr A family, or its name.
#' @param parameters The true parameters: a named vector or list. For several settings, a data frame or matrix
#'   with a row for each, or a list of named vectors. Components of one family must be in the order of their
#'   medians, as their estimates are.
#' @param n The sample sizes. With `removed`, which fixes the size, it may be left out.
#' @param replicates The number of samples for each setting and size.
#' @param method The estimators: one or more of the methods of [fitdist()], or `"bayes"`.
#' @param level The level of the Wald or credible intervals whose coverage is reported.
#' @param search `"local"` climbs from the truth, and `"global"` searches afresh: see below.
#' @param censoring The expected share of right-censored cases. Observation stops at the time that leaves this
#'   share alive. Only `"mle"` and `"bayes"` can use censored samples. Cases that never fail, as with a cure
#'   fraction, are censored in any case: with `censoring = 0`, at the last failure.
#' @param fix.arg,lower,upper,optimum As for [fitdist()]. A fixed parameter that `parameters` leaves out is
#'   taken to be fixed at its true value.
#' @param removed The plan of a test with type II censoring, in place of `censoring`: how many units are
#'   withdrawn at each failure, as in [lifetimes()]. Only `"mle"`, `"mps"` and `"bayes"` can use such samples.
#'   A test that a cure fraction keeps from finishing ends at its last failure, with the units left censored.
#' @param prior,loss,asymmetry The priors of `"bayes"`, as for [posterior_fit()], and the loss that its
#'   estimates minimise, as for [coef.oddposterior()]. With a prior or another loss, `method` is `"bayes"`
#'   unless it is given.
#' @return A data frame of class `oddstudy`, with a row for each setting, size, estimator and estimated
#'   parameter.
#' \describe{
#'   \item{`setting`, `n`, `method`, `parameter`, `true`}{What the row is about.}
#'   \item{`mean`, `bias`, `mse`, `sd`, `median`}{Of the estimates.}
#'   \item{`mad`}{Their median absolute deviation, scaled to equal `sd` for normal estimates.}
#'   \item{`with_se`}{The share of replicates that have a standard error. Only `"mle"` and `"mps"` give any,
#'     and only at an optimum, for a parameter that is not at an end of its range.}
#'   \item{`mean_se`, `median_se`, `coverage`}{Among those: the mean and median standard error, and the share
#'     whose Wald interval, as `confint(fit, method = "wald")` gives it, holds the true value.}
#'   \item{`bias_mcse`, `mse_mcse`, `coverage_mcse`}{Monte Carlo standard errors.}
#'   \item{`interior`, `boundary`, `unbounded`, `flat`, `failed`}{The share of each diagnosis; they sum to 1.}
#'   \item{`no_optimum`}{The share whose estimate is a point on the way to a limit or a spike, or on a ridge.}
#'   \item{`replicates`}{How many finished.}
#'   \item{`limit`}{The part of `boundary` that ran to a limit. The rest have an optimum, as at the end of a
#'     range.}
#' }
#' `plot()` draws the chosen columns against `n`, and returns the rows that it drew invisibly.
#' [summary()][summary.oddstudy()] ranks the estimators.
#' @seealso [bootstrap_fit()]
#' @examples
#' set.seed(1)
#' study <- simulation_study(
#'   "weibull", c(shape = 2, scale = 10),
#'   n = c(20, 50, 100), replicates = 200, method = c("mle", "mps", "ad")
#' )
#' study
#' plot(study)
#'
#' # Two settings, with 30% of cases censored
#' settings <- data.frame(a = c(0.5, 2), b = 0.1)
#' simulation_study("go", settings, n = 50, replicates = 200, censoring = 0.3)
#'
#' # Maximum likelihood against a Bayes estimator, in small samples
#' simulation_study(
#'   "weibull", c(shape = 2, scale = 10),
#'   n = 8, replicates = 20, method = c("mle", "bayes"), prior = list(shape = c(1, 4))
#' )
#'
#' # 30 units, stopped at the tenth failure
#' simulation_study(
#'   "weibull", c(shape = 2, scale = 10),
#'   removed = c(rep(0, 9), 20), replicates = 200, method = c("mle", "mps")
#' )
#' @order 1
#' @export
simulation_study <- function(distr, parameters, n, replicates = 1000, method = "mle", level = 0.95,
                             search = c("local", "global"), censoring = 0, fix.arg = NULL, lower = NULL,
                             upper = NULL, optimum = c("highest", "interior"), removed = NULL, prior = NULL,
                             loss = c("squared", "absolute", "linex", "entropy"), asymmetry = 1) {
  family <- study_family(as_family(distr))
  if (missing(parameters) || (missing(n) && is.null(removed))) abort("Both `parameters` and `n` are needed.")
  model <- study_problem(family, fix.arg, lower, upper, optimum)
  settings <- check_settings(parameters, family, model$fixed)
  free <- sum(is.na(model$fixed))
  if (!is.null(removed)) removed <- check_study_plan(removed, if (!missing(n)) n, free)
  sizes <- check_sizes(if (is.null(removed)) n else sum(removed + 1), free)
  replicates <- check_count(replicates, 1L, most_replicates)
  loss <- check_loss(loss, asymmetry)
  estimators <- check_study_methods(method, missing(method), any(!is.null(prior), loss$name != "squared"))
  level <- check_level(level)
  search <- check_choice(search, c("local", "global"))
  check_censoring(censoring, setdiff(estimators, "bayes"), removed)
  bayes <- if ("bayes" %in% estimators) bayes_settings(prior, model, loss, level, settings[[1L]])

  cells <- expand.grid(
    method = estimators, n = sizes, setting = seq_along(settings), stringsAsFactors = FALSE
  )
  seeds <- rep(replicate(length(sizes) * length(settings), draw_seed(), FALSE), each = length(estimators))
  jobs <- lapply(seq_len(nrow(cells)), function(i) {
    truth <- settings[[cells$setting[i]]]
    is_bayes <- cells$method[i] == "bayes"
    if (!is_bayes) model$estimator <- cells$method[i]
    limit <- end_of_study(family, truth, censoring)
    job <- new_job(model, "fresh", truth, search, seeds[[i]], cells$n[i], limit, removed = removed)
    if (is_bayes) c(job, bayes, list(starts = truth)) else job
  })
  runs <- run_jobs(jobs, replicates)
  reasons <- unlist(lapply(runs, `[[`, "reason"))
  warn_failures(reasons)
  rows <- lapply(seq_along(jobs), function(i) {
    data.frame(cells[i, 3:1], summarise_job(jobs[[i]], runs[[i]], level), row.names = NULL)
  })
  about <- list(
    family = family$name, level = level, search = search, censoring = censoring, requested = replicates,
    failures = failure_message(reasons), format = current_format, removed = removed,
    bayes = bayes$description, pairs = study_pairs(cells, jobs, runs)
  )
  structure(do.call(rbind, rows), about = about, class = c("oddstudy", "data.frame"))
}

# The estimators' names. A prior or a loss makes the default "bayes".
check_study_methods <- function(method, is_default, has_prior) {
  if (is_default && has_prior) return("bayes")
  if (!is.character(method) || length(method) == 0L) refuse(method, "method", "one or more estimators' names")
  name_of <- function(method) {
    if (identical(tolower(printable(method)), "bayes")) "bayes" else check_estimator(method)
  }
  estimators <- unique(vapply(method, name_of, "", USE.NAMES = FALSE))
  if (has_prior && !"bayes" %in% estimators) {
    abort("`prior` and `loss` are for the Bayes estimator. Add \"bayes\" to `method`.")
  }
  estimators
}

# What every job fits, but for the estimator.
study_problem <- function(family, fix.arg, lower, upper, optimum) {
  problem <- new_problem(family, optimum = check_choice(optimum, c("highest", "interior")))
  constrain_problem(problem, fix.arg, lower, upper)
}

# A list with all the parameters of each setting.
check_settings <- function(parameters, family, fixed) {
  settings <- if (is.data.frame(parameters) || is.matrix(parameters)) {
    table_rows(parameters, "parameters")
  } else if (is.list(parameters) && !any(names(parameters) %in% family$parameters)) {
    unname(parameters)
  } else {
    list(parameters)
  }
  if (length(settings) == 0L) abort("`parameters` has no setting.")
  known <- as.list(stats::setNames(fixed, family$parameters)[!is.na(fixed)])
  lapply(settings, function(values) {
    if (!is_numbers(values) && !is.list(values)) refuse(values, "parameters", "named numbers")
    check_parameters(family, c(as.list(values), known[setdiff(names(known), names(values))]))
  })
}

# The plan, if it has enough failures for the `free` parameters, and agrees with any `n`.
check_study_plan <- function(removed, n, free) {
  removed <- check_removed(check_numeric(removed))
  if (length(removed) < max(free, 1L)) {
    abort(
      "`removed` must have a value for each failure, and at least ", max(free, 1L), " to estimate the ",
      "parameters, not ", length(removed), ". To stop 30 units at the tenth failure, give c(rep(0, 9), 20)."
    )
  }
  size <- sum(removed + 1)
  if (size > most_cases) abort("`removed` must put at most ", format(most_cases), " units on test.")
  if (!is.null(n) && any(check_sizes(n, free) != size)) {
    abort(
      "`n` must be ", format_cases(size), " or be left out: `removed` plans ", length(removed),
      " failures and ", format_cases(sum(removed)), " withdrawn units."
    )
  }
  removed
}

check_censoring <- function(censoring, estimators, removed) {
  if (!is_number(censoring) || censoring < 0 || censoring >= 1) {
    refuse(censoring, "censoring", "one number from 0 to below 1")
  }
  if (censoring > 0 && !all(estimators %in% c("mle", "mrr"))) {
    abort("With `censoring`, `method` must be \"mle\", \"mrr\" or \"bayes\".")
  }
  if (censoring > 0 && !is.null(removed)) {
    abort("Give only one of `censoring`, to stop at a time, and `removed`, to stop at a failure.")
  }
  if (any(removed > 0)) check_plan_estimators(estimators)
}

# The time that leaves the share `censoring` alive.
end_of_study <- function(family, truth, censoring) {
  if (censoring == 0) return(Inf)
  end <- do.call(family$q, c(list(1 - censoring), as.list(truth)))
  never <- never_failing(family, truth)
  if (censoring <= never) {
    abort("`censoring` must be 0, or above the share that never fails, which is ", signif(never, 3L), ".")
  }
  end
}

check_sizes <- function(n, free) {
  if (!is_numbers(n) || length(n) == 0L) refuse(n, "n", "one or more sample sizes")
  unique(vapply(n, check_count, 0L, min = free, max = most_cases, arg = "n", USE.NAMES = FALSE))
}

# A row for each estimated parameter of a job.
summarise_job <- function(job, runs, level) {
  family <- job$problem$family
  fitted <- runs$diagnosis != "failed"
  shares <- c(
    table(runs$diagnosis) / length(fitted), no_optimum = mean(fitted & !runs$optimum)
  )
  free <- which(is.na(job$problem$fixed))
  columns <- lapply(free, function(i) {
    true <- job$parameters[[i]]
    estimates <- runs$parameters[fitted, i]
    errors <- runs$errors[fitted, i]
    known <- !is.na(errors)
    ends <- wald_ends(estimates[known], errors[known], family$lower[[i]], family$upper[[i]], level)
    covered <- as.double(
      if (is_bayes_job(job)) runs$covered[, i] else ends[, 1L] <= true & true <= ends[, 2L]
    )
    squares <- (estimates - true)^2
    c(
      true = true, mean = mean_of_known(estimates), bias = mean_of_known(estimates - true),
      mse = mean_of_known(squares), sd = sd_of_known(estimates), median = stats::median(estimates),
      mad = stats::mad(estimates), with_se = sum(known) / length(fitted), mean_se = mean_of_known(errors),
      median_se = stats::median(errors[known]), coverage = mean_of_known(covered),
      bias_mcse = monte_carlo_error(estimates), mse_mcse = monte_carlo_error(squares),
      coverage_mcse = monte_carlo_error(covered), shares
    )
  })
  data.frame(
    parameter = family$parameters[free], do.call(rbind, columns), replicates = length(fitted),
    limit = mean(runs$diagnosis == "boundary" & !runs$optimum)
  )
}

# The standard error of the mean of `x`.
monte_carlo_error <- function(x) sd_of_known(x) / sqrt(length(x))

#' @rdname simulation_study
#' @param x A result of `simulation_study()`, or some of its rows.
#' @param digits The number of significant digits.
#' @param ... Not used.
#' @export
print.oddstudy <- function(x, digits = 3L, ...) {
  warn_unused(..., harmless = table_print_arguments)
  digits <- check_digits(digits)
  if (!is_intact_study(x)) return(NextMethod())
  about <- attr(x, "about")
  done <- x$replicates[1L]
  say(
    "Simulation study of ", about$family, ": ", format_count(done),
    if (done < about$requested) paste(" of", format_count(about$requested)), " replicates, ", about$search,
    " search", if (about$censoring > 0) paste0(", ", format(100 * about$censoring), "% censored"),
    if (any(about[["removed"]] > 0)) paste0(", ", describe_plans(list(about$removed)))
  )
  table <- as.data.frame(x)
  keys <- c(if (any(x$setting != 1L)) "setting", "n", "method")
  show <- function(rows) {
    numbers <- vapply(rows, is.double, NA)
    rows[numbers] <- lapply(rows[numbers], format_each, digits)
    cat("\n")
    print(rows, row.names = FALSE)
  }
  show(table[c(keys, "parameter", "true", "bias", "mse", "sd", "median", "coverage")])
  # Older studies did not count their limits.
  limit <- if (any(x$boundary > 0) && has_parts(x, "limit", is.double)) "limit"
  if (all(x$interior == 1)) {
    cat("\nEvery replicate is interior.\n")
  } else {
    show(unique(table[c(keys, append(replicate_diagnoses, limit, 2L), "no_optimum")]))
  }
  for (line in study_notes(x, !is.null(limit))) say(line)
  invisible(x)
}

study_notes <- function(x, shows_limit) {
  about <- attr(x, "about")
  c(
    if (shows_limit) {
      paste(
        "`limit` is the part of `boundary` that ran to a limit. The rest have an optimum, as at the end of a",
        "range."
      )
    },
    if (any(x$no_optimum > 0)) {
      "Replicates with no optimum can dominate bias, mse and sd: see `median` and `mad`."
    },
    about[["bayes"]], if (nzchar(about$failures)) about$failures,
    paste0(
      "For every column, use as.data.frame().",
      if (any(x$method != x$method[1L])) " summary() ranks the estimators."
    )
  )
}

# Taking columns from a study drops its attributes but not its class.
is_intact_study <- function(x) {
  about <- attr(x, "about")
  check_version(about, "x")
  numbers <- c("true", "bias", "mse", "sd", "median", "coverage")
  counts <- c("setting", "n", replicate_diagnoses, "no_optimum", "replicates")
  all(
    has_parts(about, c("family", "search", "failures"), is_string),
    has_parts(about, c("level", "censoring", "requested"), is_number),
    has_parts(about, "bayes", or_null(is.character)),
    has_parts(about, "removed", or_null(function(removed) is.double(removed) && !anyNA(removed))),
    has_parts(x, c("method", "parameter"), is.character), has_parts(x, numbers, is.double),
    has_parts(x, counts, function(column) is.numeric(column) && length(column) > 0L && !anyNA(column))
  )
}
