#' Fit a distribution to data
#'
#' Finds the best fit of a family with no starting values, and says so when there is none. The result works
#' with the tools of the fitdistrplus package, whose arguments are accepted too. `oddfit()` is the same
#' function under a name that fitdistrplus cannot mask.
#'
#' Without `start` the search is global; with it, the fit climbs from there alone. Either way it is
#' deterministic and leaves the random seed alone. The best value is often at the end of a range or in a
#' limit: see [diagnosis] for how to read that, and for the box that the search keeps to.
#'
#' A scale family gives the same fit in any unit of measurement. `wgo`, `muth` and the Lindley families are
#' not scale families, so their data must not be rescaled.
#'
#' @section Data:
#' * Complete data: a numeric vector, a `ts`, a `difftime` or a quantity with units (in its own unit), or one
#'   column of a data frame or matrix.
#' * [lifetimes()], which says what each column is: censoring of every kind, late entry, a cutoff, counts,
#'   rounding, causes and the plan of a test. Or a [life_table()].
#' * A [survival::Surv()] of type right, left or interval, or of the counting type for late entry. If its
#'   event is a factor, the levels after the first are known causes: see [make_competing()].
#' * A data frame with `time` and `status` (1 for observed, 0 for right-censored, or words: see
#'   [lifetimes()]). Other headers will do if they leave no doubt, such as `hours` and `event`.
#' * A data frame with `left` and `right`. Equal ends are an observed value. `NA`, an infinite end, or a left
#'   end of 0 or less for a positive family, is open.
#'
#' A column `entry` in a data frame gives late entry. Headers may be in any letter case. Other columns are not
#' used: the fit's `cautions` list them, and one that looks like counts or times of entry gets a warning. So
#' does a file that seems to have been misread. Data that cannot be fitted get an error with the cause and the
#' first position. Nothing is left out unless `na.rm` says so. For covariates, see [oddreg()].
#'
#' @section Estimators:
#' With \eqn{u_i} the cdf at the \eqn{i}-th smallest of \eqn{n} values:
#'
#' | `method` | minimises | fitdistrplus's spelling |
#' |---|---|---|
#' | `"mle"` | minus the log-likelihood | the same |
#' | `"mps"` | \eqn{-\sum \log(u_i - u_{i-1})} | `"mse"` |
#' | `"lse"` | \eqn{\sum (u_i - i/(n+1))^2} | |
#' | `"wlse"` | the same, each term over the variance of \eqn{u_i} | |
#' | `"cvm"` | the Cramer-von Mises statistic | `"mge"`, `gof = "CvM"` |
#' | `"ad"` | the Anderson-Darling statistic | `"mge"`, `gof = "AD"` |
#' | `"rtad"` | its right-tail form | `"mge"`, `gof = "ADR"` |
#' | `"mme"` | the mismatch of as many raw moments as there are free parameters | the same |
#' | `"mrr"` | the squared gaps between the log times and the log quantiles at their median ranks | |
#'
#' Only `"mle"` takes every kind of censoring and truncation. `"mps"` takes the type II censoring that
#' `removed` declares in [lifetimes()]: it then adds \eqn{-\sum R_i \log(1 - u_i)}, for \eqn{R_i} units
#' withdrawn at the \eqn{i}-th failure (Ng, Luo, Hu and Duan 2012).
#'
#' `"mrr"`, median-rank regression, also takes suspensions: units that are right-censored. It is there to
#' reproduce reports that drew a line on probability paper, and maximum likelihood is usually better, above
#' all with many suspensions. It uses Johnson's adjusted ranks and exact medians, and regresses time on rank
#' ("RRX"). Tied failures keep ranks of their own, and a suspension at the time of a failure comes after it. A
#' family on the whole line has times in place of their logs. Reports that used Benard's approximation differ
#' in about the third digit.
#'
#' `"mle"` and `"mps"` have standard errors from the information,
#' and `"mme"` by the delta method; for the others see [bootstrap_fit()]. `"mps"` takes ties to be the result
#' of rounding, where fitdistrplus drops them, so the two differ on tied data.
#'
#' A value on an end of the support, such as 0, is fitted by any estimator if the density is positive and
#' finite there for all parameters, as the exponential's is. Otherwise `"mle"`, `"mps"` and `"ad"` refuse it,
#' and so does `"rtad"` at the upper end. The rest fit it, and have no log-likelihood to compare.
#'
#' @section With fitdistrplus:
#' A call that is not served here goes to fitdistrplus, if it is installed, and returns its result: another
#' distribution (`"pois"`, your own `dfoo`), `method = "qme"`, another `gof` or `phidiv`, `discrete = TRUE`,
#' or a `custom.optim`. A density of your own comes before our family of the same name. So does R's
#' `dlogis`, and with `start` another package's where we export none, such as actuar's `dinvgauss`.
#' `make_family(NULL, "logis")` always means ours.
#'
#' Its `gofstat()`, `denscomp()` and other plots, `llplot()`, `bootdist()` and their censored versions take
#' our fits. They find functions by name, so they need this package attached, and cannot serve `"llogis"` or
#' composed families. They refuse late entry and weights, and so the withdrawn units of a test's plan.
#' `bootdist()` cannot refit `"lse"` or `"wlse"`, nor run with `parallel = "snow"`. It refits R's own families
#' by `"mme"` in closed form, which allows no `fix.arg` or bounds.
#' [bootstrap_fit()] has none of these limits. `llplot()` needs `min.arg` and `max.arg` where a standard error
#' is `NA`. See `vignette("fitdistrplus", "oddgompertz")`.
#'
#' @param data The observations: see Data.
#' @param distr The name of a family in any letter case (see [families()]), its density function, or the
#'   result of [make_family()].
#' @param method The estimator: see Estimators.
#' @param start Starting values: a named list, or a function of the data that returns one. Free parameters
#'   that it leaves out start at their best values for those that it gives.
#' @param fix.arg Parameters to hold at given values, in the same form.
#' @param ... `breadth` multiplies the number of scattered starts: try 10 before you publish a fit with many
#'   parameters. The rest are arguments of fitdistrplus. `gof` chooses the distance for `"mge"`. `order` and
#'   `memp` choose the moments for `"mme"`, by default the sample's raw moments of orders 1, 2 and so on.
#'   `optim.method`, `control`, `gradient`, `silent`, `keepdata`, `keepdata.nb` and the options of
#'   [constrOptim()] are accepted and have no effect. `calcvcov = FALSE` spares `"mme"` its standard errors.
#' @param weights How many cases each row stands for. `n`, [nobs()] and the BIC use their sum, and weights
#'   that are not whole numbers get a warning.
#' @param lower,upper Bounds on the free parameters, besides their own ranges: named numbers, or one number
#'   for all, or one for each (in the order of `start` if it has them all, else in the family's), or one for
#'   each of the family's parameters, held or not.
#' @param na.rm Whether to leave out cases with missing values.
#' @param optimum With `"interior"`, the estimate is the best optimum inside every range, if there is one,
#'   even when the end of a range or a limit is better.
#' @param background The hazard of the general population, which adds to the family's: a result of
#'   [population_rates()], or each case's rate at its exit.
#' @return A list of class `c("oddfit", "fitdist")`; `c("oddfit", "fitdistcens")` if any case is censored; or
#'   `"oddfit"` with truncation, exposures, causes or a background. It has the fields of fitdistrplus's
#'   result, among them
#'
#'   * `estimate`, `sd`, `cor`, `vcov`: the free parameters on their natural scale, with standard errors from
#'     the exact observed information. One that means nothing is `NA`.
#'   * `loglik`, `aic`, `bic`, `n`: the log-likelihood at `estimate`, whatever the estimator, and its
#'     criteria.
#'   * `convergence`: 0, or 1 if the estimate is only where the search stopped on the way to a spike.
#'
#'   and adds `estimator` (our name for the method), `family`, `diagnosis`, `optima` and `cautions` (see
#'   [diagnosis]), and the `label` and `unit` of the variable, where the data have them.
#' @seealso [oddfit-methods] for `print()`, `summary()`, `update()` and the extractors; [plot.oddfit()],
#'   [residuals.oddfit()], [confint.oddfit()], [predict.oddfit()], [goodness_of_fit()], [compare_fits()] and
#'   [start_values()].
#' @examples
#' fit <- fitdist(aarset, "ollgo")
#' summary(fit)
#'
#' # Censored data, a parameter held, counts, and another estimator
#' fitdist(voltage, "weibull")
#' fitdist(aarset, "ollgo", fix.arg = list(alpha = 1))
#' fitdist(c(1, 2, 3, 5), "weibull", weights = c(40, 25, 9, 2))
#' fitdist(carbon_fibres, "wgo", method = "mps")
#' @export
fitdist <- function(data, distr, method = "mle", start = NULL, fix.arg = NULL, ..., weights = NULL,
                    lower = NULL, upper = NULL, na.rm = FALSE, optimum = c("highest", "interior"),
                    background = NULL) {
  if (missing(data)) abort("`data` is missing: give the observations to fit.")
  if (missing(distr)) {
    refuse_formula(list(data, ...), "fitdist")
    abort("`distr` is missing: name a family. families() lists them all.")
  }
  envir <- parent.frame()
  dots <- list()
  given <- list(start = start, fix.arg = fix.arg, lower = lower, upper = upper, weights = weights)
  # Defaults skip their checks, which would take a noticeable share of a small fit.
  if (any(nargs() > 2L, is.call(data), is.call(distr))) {
    refuse_formula(list(data, distr, method, start, fix.arg, weights, ...), "fitdist")
    method <- full_method(method)
    na.rm <- check_flag(na.rm)
    dots <- name_dots(list(...))
    # R leaves an argument that follows `...` among the dots if it is shortened, as in `weight =`.
    shortened <- names(dots) %in% names(given)
    for (i in which(shortened)) given <- take_argument(given, names(dots)[i], dots[[i]])
    dots <- dots[!shortened]
  }
  optimum <- if (missing(optimum)) "highest" else check_choice(optimum, c("highest", "interior"))
  cases <- as_cases(data, given$weights, na.rm, substitute(data))
  if (!missing(background)) cases <- with_fit_background(cases, background, data)
  if (is.function(distr)) distr <- density_name(distr, substitute(distr), envir)
  owner <- density_owner(distr, envir)
  if (owner != "ours") {
    distr <- fit_elsewhere(distr, owner, data, cases, method, given, dots, envir)
    if (!inherits(distr, "oddfamily")) return(distr)
  }
  fit_family(distr, data, cases, method, given, dots, optimum, envir)
}

take_argument <- function(given, name, value) {
  if (!is.null(given[[name]])) abort("`", name, "` is given twice.")
  replace(given, name, list(value))
}

# The fit of one of our families, unless the method or the parameters are fitdistrplus's alone.
fit_family <- function(distr, data, cases, method, given, dots, optimum, envir) {
  family <- if (is_string(distr)) known$families[[distr]]
  if (is.null(family)) family <- as_family(distr)
  family <- family_for(family, cases)
  cases <- cases_for(family, cases)
  estimator <- served_estimator(method, dots)
  if (is.null(estimator)) return(pass_on(data, cases, family, method, given, dots))
  starting <- evaluate_on(given$start, cases)
  held <- evaluate_on(given$fix.arg, cases)
  named <- c(names(starting), names(held))
  if (!is.null(named)) {
    family <- family_in_parameters(family, named, cases)
    if (is_reparameterised(family, named)) return(pass_on(data, cases, family, method, given, dots))
  }
  check_dots(dots, estimator)
  problem <- new_problem(family, cases, estimator, optimum = optimum)
  problem <- constrain_problem(problem, held, given$lower, given$upper, names(starting), dots, envir)
  fit <- solve_problem(problem, starting_point(starting, problem))
  if (is.function(given$fix.arg)) fit$fix.arg.fun <- given$fix.arg
  if (estimator == "mme" && !isFALSE(dots[["calcvcov"]])) fit <- add_moment_errors(fit)
  warn_diagnosis(fit)
  warn_of_all_false(fit, data)
  fit
}

# A test with no failure is valid, unless a file's F for "failed" has been read as FALSE.
warn_of_all_false <- function(fit, data) {
  if (!is.data.frame(data) || !has_no_failure(fit)) return(invisible())
  if (any(vapply(data, function(column) is.logical(column) && !any(column, na.rm = TRUE), NA))) {
    warn("By the FALSE in `data`, nothing has failed. ", all_false_hint, class = "oddgompertz_data")
  }
}

#' @rdname fitdist
#' @export
oddfit <- fitdist
