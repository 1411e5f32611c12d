#' Fit many families and rank them
#'
#' Fits each family by a global search and ranks the fits by AIC. A family that cannot be fitted is a row with
#' its reason, and does not stop the rest.
#'
#' **To predict, do not take the first row.** It is the closest to this sample, often by bending to its
#' accidents. [predict()][predict.oddcomparison()] on the comparison averages over the families, with
#' intervals that allow for the choice, and [best_fit()] gives the one fit nearest to that average. `print()`
#' names that fit, gives each family's `share` of the average, shows those with [cautions] apart, and sets the
#' leaders' predictions side by side.
#'
#' A fit at the end of a range or in a limit has a finite best likelihood, and is ranked by it. An unbounded
#' likelihood is ranked by its best optimum away from the spike. If it has none, any value can be reached, so
#' its criteria are `NA` and it is not ranked. See [diagnosis]. The table shows each diagnosis in place of a
#' warning.
#'
#' The Akaike weights, in the column `weight`, are not those shares. They are in proportion to
#' \eqn{\exp(-\Delta/2)} and sum to 1 over the ranked rows, where \eqn{\Delta} is the AIC less the best one.
#' They are relative to the families tried, and do not say that any
#' of them fits: for that, see [goodness_of_fit()] and the plots. The criteria are meant for maximum
#' likelihood. With another `method` they are taken at that estimator's fit, and its own distance is the
#' fairer guide.
#'
#' @inheritParams fitdist
#' @param data The observations, in any form that [fitdist()] takes.
#' @param distr Names of families, or a list of names and results of [make_family()]; names of the list label
#'   the rows. By default, every family in [families()] that suits the data. Those that cannot take a zero, a
#'   negative value or so few cases are left out, and `print()` says so. `"standard"` stands for the classical
#'   `exp`, `weibull`, `gamma`, `lnorm`, `llogis`, `go` and `norm`, alone or beside other families. So does
#'   `"hta"` for the seven of a health technology appraisal: `exp`, `weibull`, `gompertz`, `llogis`, `lnorm`,
#'   `gamma` and `gengamma`.
#' @param ... For `compare_fits()`, other arguments of [fitdist()] but `start`, which hold for every family.
#'   Otherwise not used.
#' @param method The estimator: see [fitdist()].
#' @param fix.arg,lower,upper Values to hold and bounds, by name. Each family gets those of the names that it
#'   has. A name can mean different things in different families.
#' @param replicates The number of bootstrap samples for each family's p-values: see [goodness_of_fit()].
#' @param x A result of `compare_fits()`.
#' @param n The number of families to list.
#' @return A data frame of class `oddcomparison`, with a row for each family: best `aic` first, and those not
#'   ranked last.
#'
#'   * `family`, and `diagnosis`, which is `"failed"` if there is no fit.
#'   * The columns of [goodness_of_fit()].
#'   * `delta_aic` and `weight`, the Akaike weight.
#'   * `reason`: why the family is not ranked, or `NA`.
#'   * `fit`: a list of the fits, named by family, with `NULL` for a failure.
#'   * `caution`: the codes of the fit's [cautions], or `""`.
#' @seealso [plot.oddcomparison()], [model_table()], and `vignette("choosing", "oddgompertz")`.
#' @examples
#' fits <- compare_fits(aarset, c("exp", "weibull", "go", "ggo", "ollgo", "betago"))
#' fits
#' predict(fits, 0.1, "quantile")
#' fits$fit$ollgo
#' fits[, c("family", "bic", "ad_star")]
#'
#' # Censored data, and a composed family
#' compare_fits(voltage, list("weibull", "lnorm", make_family("oll", "gamma")))
#' @order 1
#' @export
compare_fits <- function(data, distr = NULL, ..., method = "mle", fix.arg = NULL, weights = NULL,
                         lower = NULL, upper = NULL, na.rm = FALSE, optimum = c("highest", "interior"),
                         replicates = 0, background = NULL) {
  if (missing(data)) abort("`data` is missing: give the observations to fit.")
  refuse_formula(list(data, distr, ...), "compare_fits")
  cases <- with_fit_background(as_cases(data, weights, check_flag(na.rm), substitute(data)), background, data)
  chosen_for_user <- is.null(distr) || is_family_set(distr)
  candidates <- families_for(as_families(distr), cases)
  if (length(candidates) > 1L && is_complete(cases)) check_spread(cases$left)
  dots <- name_dots(list(...))
  estimator <- compared_estimator(method, dots)
  optimum <- check_choice(optimum, c("highest", "interior"))
  replicates <- check_count(replicates, 0L, most_replicates)
  shared <- shared_values(
    list(fix.arg = evaluate_on(fix.arg, cases), lower = lower, upper = upper), candidates
  )
  envir <- parent.frame()
  judge <- goodness_until_stopped(replicates)
  pose <- function(family) {
    given <- lapply(shared, function(values) values[names(values) %in% .subset2(family, "parameters")])
    problem <- new_problem(family, cases_for(family, cases), estimator, optimum = optimum)
    prepare_problem(constrain_problem(problem, given$fix.arg, given$lower, given$upper, NULL, dots, envir))
  }
  fits <- solve_together(each_unless_failed(candidates, pose))
  results <- each_unless_failed(fits, function(fit) {
    list(fit = fit, values = if (fit_kind(fit) != "spike") judge(fit))
  })
  if (all(vapply(results, inherits, NA, "error"))) stop(results[[1L]])
  left_out <- chosen_for_user & vapply(results, inherits, NA, "oddgompertz_unsuited")
  structure(
    ranked_table(results[!left_out], replicates),
    left_out = vapply(results[left_out], conditionMessage, ""), class = c("oddcomparison", "data.frame")
  )
}

# lapply(), where an item that is an error stays one, and so does an error in `work`.
each_unless_failed <- function(items, work) {
  lapply(items, function(item) if (inherits(item, "error")) item else tryCatch(work(item), error = identity))
}

# The fit or the error of each prepared problem. The searches run side by side on threads, but for those that
# call R functions.
solve_together <- function(problems) {
  together <- vapply(problems, function(problem) {
    !inherits(problem, "error") && !has_user_baseline(problem$family) && is.null(problem$memp) &&
      !is_all_running(problem$cases)
  }, NA)
  # One alone has the threads for its starts.
  if (sum(together) < 2L) together[] <- FALSE
  found <- if (any(together)) rust_fit_models(unname(problems[together]))
  problems[together] <- each_unless_failed(seq_along(found), function(i) {
    if (is.character(found[[i]])) abort(found[[i]])
    finish_fit(found[[i]], problems[together][[i]])
  })
  replace(problems, !together, each_unless_failed(problems[!together], solve_problem))
}

# A function that gives a fit's statistics. Once a bootstrap has been cut short, it runs no more of them.
goodness_until_stopped <- function(replicates) {
  stopped <- FALSE
  note_stop <- function(condition) {
    stopped <<- TRUE
    if (inherits(condition, "error")) invokeRestart("go_without", condition)
  }
  go_without <- function(condition) {
    warn(conditionMessage(condition), class = "oddgompertz_incomplete")
    NULL
  }
  function(fit) {
    cases <- fit_cases(fit)
    if (replicates == 0L) return(fit_goodness(fit, cases))
    values <- if (!stopped) {
      withRestarts(
        withCallingHandlers(fit_goodness(fit, cases, replicates), oddgompertz_incomplete = note_stop),
        go_without = go_without
      )
    }
    if (is.null(values)) c(fit_goodness(fit, cases), rep(NA, length(distance_names)), 0) else values
  }
}

# Each of `families` as it is fitted to the cases, or the error that says why it cannot be.
families_for <- function(families, cases) {
  is_plain <- is.null(cases$known_causes) && !has_frailty(cases)
  if (is_plain && !any(vapply(families, may_have_user_part, NA))) return(families)
  fitted <- each_unless_failed(families, function(family) family_for(family, cases))
  if (all(vapply(fitted, inherits, NA, "error"))) stop(fitted[[1L]])
  fitted
}

standard_families <- c("exp", "weibull", "gamma", "lnorm", "llogis", "go", "norm")

# The seven families of NICE's Technical Support Document 14 (Latimer 2011), each with the model under which
# it is usually reported.
hta_models <- c(
  exp = "ph", weibull = "aft", gompertz = "ph", llogis = "aft", lnorm = "aft", gamma = "aft", gengamma = "aft"
)

family_sets <- list(standard = standard_families, hta = names(hta_models))

is_family_set <- function(distr, sets = names(family_sets)) {
  is_string(distr) && tolower(printable(distr)) %in% sets
}

# A list of families, named by their labels.
as_families <- function(distr) {
  if (is.null(distr)) distr <- family_names()
  if (inherits(distr, c("oddfamily", "oddbaseline"))) distr <- list(distr)
  if (length(distr) == 0L || !(is.character(distr) || (is.list(distr) && !is.object(distr)))) {
    refuse(distr, "distr", "names of families, or a list of names and results of make_family()")
  }
  is_set <- vapply(distr, is_family_set, NA)
  in_sets <- unlist(family_sets[tolower(unlist(distr[is_set]))], use.names = FALSE)
  if (any(is_set)) distr <- c(as.list(setdiff(in_sets, distr[!is_set])), distr[!is_set])
  candidates <- lapply(distr, function(one) {
    family <- if (is_string(one)) known$families[[one]]
    if (is.null(family)) as_family(one) else family
  })
  labels <- vapply(candidates, .subset2, "", "name")
  given <- which(!is.na(names(distr)) & nzchar(names(distr)))
  labels[given] <- names(distr)[given]
  if (anyDuplicated(labels)) {
    abort(
      "`distr` has \"", printable(labels[anyDuplicated(labels)]), "\" twice. Drop one, or name them apart."
    )
  }
  stats::setNames(candidates, labels)
}

compared_estimator <- function(method, dots) {
  if ("start" %in% names(dots)) abort("`start` is not used: every family gets the global search.")
  estimator <- served_estimator(method, dots)
  if (is.null(estimator)) abort("`method` must be one of this package's estimators: see fitdist().")
  check_dots(dots, estimator)
  estimator
}

# Those of these arguments that were given. A name that no family has is a slip.
shared_values <- function(arguments, candidates) {
  arguments <- arguments[lengths(arguments) > 0L]
  for (arg in names(arguments)) {
    given <- names(arguments[[arg]])
    if (is.null(given) || !is.vector(arguments[[arg]])) {
      refuse(arguments[[arg]], arg, "numbers named after their parameters")
    }
    unknown <- setdiff(given, unlist(lapply(candidates, .subset2, "parameters")))
    if (length(unknown) > 0L) {
      abort("`", arg, "` has ", enumerate(printable(unknown)), ", which no family has.")
    }
  }
  arguments
}
