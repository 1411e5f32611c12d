#' Regression on any family
#'
#' Fits lifetimes that depend on covariates, by maximum likelihood and with no starting values. The covariates
#' can stretch time, multiply the hazard or the odds of failure, or act on any of the family's parameters.
#'
#' The search is global over the family's shapes, and ends in the same [diagnosis] as that of [fitdist()].
#'
#' @section Models:
#' With \eqn{S_0} the family's survival function, and \eqn{\eta = x'\beta} plus any offset:
#'
#' | `model` | survival | \eqn{e^\beta} is | a positive \eqn{\beta} means |
#' |---|---|---|---|
#' | `"aft"`, accelerated failure time | \eqn{S_0(t e^{-\eta})} | a time ratio | longer life |
#' | `"ph"`, proportional hazards | \eqn{S_0(t)^{\exp(\eta)}} | a hazard ratio | shorter life |
#' | `"po"`, proportional odds | odds of failure times \eqn{e^\eta} | an odds ratio | shorter life |
#' | `"exposure"`, cumulative exposure | \eqn{S_0(\int_0^t e^{-\eta(u)} du)} | a time ratio | longer life |
#'
#' `on` adds a linear predictor to a parameter, on the scale that suits its range: the log of its distance
#' above a lower end, the logit of one between two ends, such as a cure fraction, minus the log of its
#' distance below an upper end, and otherwise the parameter itself. With a cure
#' fraction, `model` acts on the uncured. With a shift, it acts on the time after the shift. `"aft"` is
#' refused for a family whose support has a finite end other than 0, which it would move.
#'
#' @section Covariates that change with time:
#' Give start-stop rows, as in `Surv(start, stop, status)`, and say which are one unit with `id`. Under the
#' first three models, a change gives the unit the hazard of one of its age that always had the new values.
#' That suits a treatment that starts, stops or wanes. Under `"exposure"` the covariates set the speed at
#' which the unit uses up its life, and what is used stays used (Nelson 1980). That suits a step-stress test,
#' where `"aft"` can be wrong several times over, and so gets the caution `"switching"`. While covariates do
#' not change, `"exposure"` is `"aft"`, except that it stretches a shift too.
#'
#' For `"exposure"`, each unit's rows must run from time 0 with no gap, and the covariates in `on` must not
#' change. To predict along a history, under any model, see the `from` of [predict.oddreg()].
#'
#' @section Accelerated tests:
#' The life-stress relation is a term of an `"aft"` or `"exposure"` formula.
#'
#' | relation | term | its coefficient is |
#' |---|---|---|
#' | Arrhenius | `I(11604.518 / (celsius + 273.15))` | the activation energy in eV |
#' | inverse power law | `log(volts)` | minus the exponent |
#' | Eyring | that of Arrhenius, and `offset(-log(celsius + 273.15))` | the activation energy in eV |
#' | Peck | that of Arrhenius, and `log(humidity)` | minus the exponent of humidity |
#'
#' The acceleration factor is the life at use over that on test, and is the same at every quantile:
#' `standardise(fit, list(celsius = c(150, 50)), 0.5, "quantile", "ratio")` gives it with its interval. See
#' `vignette("accelerated-tests", "oddgompertz")`.
#'
#' @section The origin of the covariates:
#' \eqn{\eta} has no intercept, with or without `- 1` in the formula: the family's parameters are those of a
#' case whose covariates are all 0 and whose factors are at their reference levels. Often that choice is
#' harmless, because the family is closed under the effect: every scale family is under `"aft"`, the Weibull
#' and Gompertz are under `"ph"`, and the log-logistic is under `"po"`. Otherwise it is part of the model, and
#' `age` gives another fit than `I(age - 60)`. `print()` says when that is so, and `intercept = TRUE` lets the
#' data choose.
#'
#' Covariates that are very far from 0 for their spread, such as a year and its square, can put the parameters
#' at 0 beyond a double's range. Where the origin is no part of the model, the columns are then measured from
#' their means, and `print()` says so. That changes no coefficient, test or prediction. The family's
#' parameters, [model.matrix()] and the linear predictor are then relative to those means. Where the origin is
#' part of the model, the fit has the caution `"far_origin"`, or is refused: subtract a typical value.
#'
#' @section Data:
#' The left of the formula is a vector of times, a [survival::Surv()] of type right, left, interval or
#' counting, or a call of [lifetimes()] or [life_table()]. Start-stop rows give late entry, and covariates
#' that change with time. In `cbind(left, right)`, an `NA` is an open end, as in [fitdist()].
#'
#' With known causes, as the `cause` of [lifetimes()] or `Surv(time, factor)` gives them, each cause has its
#' own family and coefficients: see [make_competing()].
#'
#' With the `removed` of [lifetimes()], each row is a failure, and rows with equal covariates are one test.
#' The withdrawn units follow as rows of their own in the model frame, the residuals and the fitted values.
#'
#' If nothing has failed, one free parameter still has an exact bound, as in [confint.oddfit()]. Hold the
#' shape with `fix.arg`, and give a known slope, such as that of an accelerated test, as an `offset()`.
#'
#' The right is as in [lm()]: factors, interactions, `poly()`, splines and `offset()`. A column that repeats
#' others has the coefficient `NA`, and covariates that nearly do get the caution `"collinear"`. There are no
#' strata or penalties. A level with no event gets the caution `"no_events"`, and any other
#' coefficient that runs to infinity gets `"separation"`.
#'
#' A covariate cannot be made of the outcome, as in `trt:log(time)`. A term keeps the constants that it took
#' from the data, such as the centre of `scale()`. One whose value otherwise depends on the other rows, such
#' as `rank(age)`, can be fitted but not computed for new rows: make it a column first.
#'
#' @section Mixtures, competing risks and thresholds:
#' Coefficients can line a few cases up under a narrow component, even in pure noise, and that is usually the
#' highest optimum of a mixture. Such a peak is very thin, and its p-values are tiny and wrong. So of the
#' interior optima of a mixture or of competing risks, the estimate is the one that holds most of the
#' likelihood, by Laplace's approximation. `print()` says when that is not the highest. To take another, give
#' its row of `optima` as `start`.
#'
#' If the effects still rest on a few cases, there or at a threshold or an edge, the fit has the caution
#' `"lined_up"` (see [cautions]), and it and its tests and intervals give a warning.
#'
#' @section Robust errors:
#' `robust` and `cluster` replace the errors by the sandwich estimate, which does not assume that the family
#' is right, or that the rows of a cluster are independent. Wald intervals, tests and predictions then use it,
#' and [bootstrap_fit()] resamples the clusters. The likelihood stays as it is, and so do the AIC, and
#' profiles and [anova()], which warn of that. In the sandwich and the bootstrap, a row with
#' `weights` is one sampled case that stands for so many. For rows of identical cases, use the `count` of
#' [lifetimes()]. Multiplying all weights by one number leaves these errors as they are. It changes those of
#' `survreg()` in survival 3.5-3, which leaves the weights out of its scores.
#'
#' @concept accelerated life test
#' @concept acceleration factor
#' @concept activation energy
#' @concept step stress
#' @inheritParams fitdist
#' @param formula The lifetimes, then `~` and the covariates: see Data.
#' @param data A data frame with the variables. Those that it lacks are looked for where the formula was made.
#' @param distr The name of a family (see [families()]), or one that you have made.
#' @param model How the covariates of `formula` act: see Models.
#' @param on Covariates for parameters: a list of one-sided formulas, such as `list(shape = ~ sex)`.
#' @param weights How many cases each row stands for. Like `subset`, `cluster`, `id` and `frailty`, it is
#'   looked for in `data`.
#' @param subset The rows to fit.
#' @param na.action What to do with rows that have missing values, as in [lm()]. `print()` counts those left
#'   out.
#' @param fix.arg Values to hold: a list named after parameters or coefficients.
#' @param start Starting values, in the same form. With them, the fit is one climb and not a global search.
#' @param intercept Whether \eqn{\eta} has an intercept. It is `NA` where the family has no need of one.
#' @param robust Whether to give sandwich errors.
#' @param cluster The group of each row, such as the patient or the centre. It implies `robust`.
#' @param id The unit of each row, where start-stop rows are stretches of one life. The number of cases, the
#'   BIC, robust errors, bootstraps, [standardise()] and [forecast_failures()] then go by units.
#' @param background The hazard of the general population, to which the model's is an excess: a result of
#'   [population_rates()], or a column with each row's rate at its exit. It is looked for in `data`.
#' @param frailty The group of each row, such as the centre or the lot, whose cases share a gamma frailty: see
#'   [shared-frailty].
#' @param lower,upper Bounds, named after parameters or coefficients.
#' @param breadth Multiplies the number of scattered starts.
#' @return A list of class `oddreg`. It has the `estimate`, `sd`, `vcov`, `loglik`, `aic`, `bic`, `n`,
#'   `diagnosis`, `optima` and `cautions` of [fitdist()], the `family` and the `model`, and with robust
#'   errors, `naive_vcov`. With `frailty`, it has the groups' `frailties` and the `frailty_test`.
#'
#'   [coef()] gives the family's parameters at `x = 0`, then the coefficients of `formula`, such as `age`,
#'   then those of `on`, such as `shape(sex)`. A covariate that has a parameter's name becomes `aft(shape)`.
#' @references Nelson, W. (1980). Accelerated life testing: step-stress models and data analyses. *IEEE
#'   Transactions on Reliability*, R-29, 103-108.
#'
#'   White, H. (1982). Maximum likelihood estimation of misspecified models. *Econometrica*, 50,
#'   1-25.
#' @seealso [oddreg-methods], [predict.oddreg()], [standardise()], [anova.oddreg()], [residuals.oddreg()],
#'   [compare_regressions()], and `vignette("regression", "oddgompertz")`.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' library(survival)
#' fit <- oddreg(Surv(time, status) ~ age + factor(sex), lung, "weibull")
#' fit
#' predict(fit, data.frame(age = 60, sex = 1:2), at = 365)
#'
#' # Hazard ratios, with errors that allow for the institution
#' oddreg(Surv(time, status) ~ age + sex, lung, "ollgo", model = "ph", cluster = inst)
#'
#' # A shape for each sex
#' anova(fit, update(fit, on = list(shape = ~ factor(sex))))
#' @export
oddreg <- function(formula, data = NULL, distr, model = c("aft", "ph", "po", "exposure"), on = NULL, weights,
                   subset, na.action = getOption("na.action"), fix.arg = NULL, start = NULL,
                   intercept = FALSE, robust = FALSE, cluster = NULL, lower = NULL, upper = NULL,
                   optimum = c("highest", "interior"), breadth = 1L, id = NULL, background = NULL,
                   frailty = NULL) {
  if (missing(formula)) abort("`formula` is missing: give one such as Surv(time, status) ~ age + sex.")
  formula <- check_formula(formula, data, parent.frame())
  family <- as_family(distr)
  effect <- check_effect(model)
  options <- regression_options(fix.arg, start, lower, upper, robust, optimum, breadth)
  call <- with_written_rows(match.call(), environment())
  model <- read_model(formula, data, on, call, na.action)
  model$call <- call
  family <- family_for(family, model$cases)
  fit <- fit_regression(model, new_predictors(model, check_flag(intercept)), family, effect, options)
  warn_of_weights(fit)
  warn_regression(fit)
  fit
}

check_effect <- function(model) {
  if (is.character(model) && length(model) > 1L) {
    # A function that wraps oddreg() may pass on the whole list, with or without its last.
    if (length(model) >= 3L && identical(model, names(effect_titles)[seq_along(model)])) return(model[1L])
    abort("`model` must be one model, not ", length(model), ". compare_regressions() fits several.")
  }
  check_choice(if (is_string(model)) tolower(printable(model)) else model, names(effect_titles), "model")
}

regression_options <- function(fix.arg, start, lower, upper, robust, optimum, breadth) {
  values <- list(fix.arg = fix.arg, start = start, lower = lower, upper = upper)
  for (arg in names(values)[!vapply(values, or_null(is.vector), NA)]) {
    refuse(values[[arg]], arg, "a list of numbers, named after parameters or coefficients")
  }
  c(values, list(
    robust = check_flag(robust), optimum = check_choice(optimum, c("highest", "interior")),
    breadth = check_count(breadth, 1L, 1000L)
  ))
}

# AFT multiplies the values, and so moves any end of their range but 0.
check_stretchable <- function(family, effect) {
  ends <- family$support
  if (all(ends == 0 | is.infinite(ends))) return(invisible())
  unsuited(
    "`model = \"", effect, "\"` multiplies the values, which would take them outside the support of ",
    family$name, ", ", format_support(ends), ". Put the covariates on a parameter with `on`, or use the ",
    "model \"ph\" or \"po\"."
  )
}

# `family` is from family_for().
fit_regression <- function(model, predictors, family, effect, options) {
  model$cases <- cases_for(family, model$cases)
  robust <- options$robust || has_clusters(model)
  check_frailty_model(model, predictors, family, robust)
  acts <- is_active(predictors[[1L]])
  if (acts && acts_on_time(effect)) check_stretchable(family, effect)
  predictors <- without_needless_intercept(
    aim_predictors(predictors, family, effect), family, effect, options$fix.arg
  )
  if (acts && effect == "exposure") check_exposure(model, predictors)
  unit <- weight_unit(c(model$cases[c("weights", "exposure")], list(robust = robust, frame = model$frame)))
  solve <- function(predictors) {
    problem <- regression_problem(model$cases, predictors, family, effect, options)
    start <- starting_point(options$start, problem)
    found <- search_regression(problem, start, unit)
    fit <- new_regression(new_fit(found, problem, start), effect, predictors, model)
    list(fit = fit, problem = problem, predictors = predictors, cancelled = found[["cancelled"]])
  }
  solved <- solve_within_reach(solve, predictors, function() {
    with_central_origin(predictors, model$frame, family, effect, options)
  })
  fit <- with_frailties(solved$fit, solved$problem)
  check_typed_rows(family, solved$problem$design, fit_parameters(fit), invalid_fit_note)
  if (robust) fit <- with_robust_errors(fit, solved$problem)
  fit <- add_regression_cautions(fit, solved$problem, solved$predictors)
  allow_for_redundancy(caution_cancelled(fit, solved$cancelled))
}

regression_problem <- function(cases, predictors, family, effect, options) {
  problem <- new_problem(
    family, cases, optimum = options$optimum, breadth = options$breadth,
    design = new_design(predictors, effect), table = parameter_table(family, predictors)
  )
  problem <- constrain_problem(problem, options$fix.arg, options$lower, options$upper, names(options$start))
  free <- sum(is.na(problem$fixed))
  if (max(cases$n, length(cases$left)) < free) {
    unsuited(
      "`data` has fewer cases (", length(cases$left), ") than the model has parameters to estimate (", free,
      ")."
    )
  }
  if (free > 1L && is_all_running(cases)) {
    refuse_no_failure("the shape held by `fix.arg` and the slopes as an offset()")
  }
  first <- seq_along(family$parameters)
  plain <- new_problem(
    family, cases, fixed = problem$fixed[first], lower = problem$lower[first], upper = problem$upper[first]
  )
  problem$cases <- prepare_problem(plain, problem$design)$cases
  problem
}

# In a family that is closed under the effect, an intercept is aliased with the parameters.
without_needless_intercept <- function(predictors, family, effect, fix.arg) {
  for (i in which(vapply(predictors, function(side) any(side$kept & side$assign == 0L), NA))) {
    fixed <- parameter_values(fix.arg, parameter_table(family, predictors), "fix.arg")
    if (is_closed_under(family, effect, fixed, parameter_targets(predictors), predictors[[i]][["cause"]])) {
      predictors[[i]]$kept[1L] <- FALSE
      predictors[[i]]$x <- predictors[[i]]$x[, -1L, drop = FALSE]
    }
  }
  predictors
}
