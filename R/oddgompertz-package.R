#' @section Where to start:
#' | To | Use |
#' |---|---|
#' | say what the columns of your data are | [lifetimes()], [life_table()] |
#' | choose a family, and quote an answer that allows for the choice | [compare_fits()], [best_fit()] |
#' | fit one family | [fitdist()], and read its [diagnosis] and [cautions] |
#' | check a fit | [plot.oddfit()], [goodness_of_fit()], [anova.oddfit()], [ttt_plot()] |
#' | get survival, B10 life or a restricted mean, with intervals | [predict.oddfit()], [confint.oddfit()] |
#' | forecast failures among the units still running | [forecast_failures()] |
#' | add covariates | [oddreg()], [standardise()], [compare_regressions()] |
#' | analyse an accelerated test, at constant or stepped stress | [oddreg()], [plot.oddreg()] |
#' | allow for groups that are alike, such as centres or lots | [shared-frailty] |
#' | bound a life or an MTBF with no failure (Weibayes) | [confint.oddfit()] |
#' | allow for a cure fraction, a threshold or a mixture | [make_family()], [make_mixture()] |
#' | let the hazard take any shape, or an effect change with time | [make_spline()] |
#' | model the causes of failure, and their incidence | `cause` in [lifetimes()], [make_competing()] |
#' | allow for the mortality of the general population | [population_rates()] |
#' | type a family of your own | [baseline()], [generator()] |
#' | compute densities, quantiles and hazards | [families()], [distribution_functions] |
#' | find moments, residual life and other properties | [distribution()] |
#' | add what is known beforehand | [posterior_fit()] |
#' | bootstrap a fit, or study an estimator | [bootstrap_fit()], [simulation_study()] |
#' | make the table for a paper | [model_table()] |
#'
#' @section Vignettes:
#' Open each as in `vignette("choosing", "oddgompertz")`.
#'
#' * `"oddgompertz"`: a first tour.
#' * `"choosing"`: from a ranking to an answer that holds on new data.
#' * `"field-failures"`: from a spreadsheet to a B10 life and a forecast.
#' * `"accelerated-tests"`: from a sheet to a bound at use conditions.
#' * `"regression"`: a trial, from the choice of family to an appraisal over 30 years.
#' * `"priors"`: few failures with a known range for the shape, and a paper's family.
#' * `"actuarial"`: a life table, and claims with deductibles.
#' * `"new-family"`: a whole paper on a family that you have typed.
#' * `"fitdistrplus"`: for those who come from that package.
#' * `"ollgo"`, `"betago"`, `"tlgoll"`, `"wgo"` and `"ollt"` each recompute the tables of one paper.
#'
#' @section Threads:
#' `options(oddgompertz.threads = )` sets the number of threads for long vectors, searches, replicates and
#' posteriors. No result depends on it. The default is the number of cores, but no more than
#' `OMP_THREAD_LIMIT`, two under `R CMD check`, and one in a forked worker. A [baseline()] made of
#' your own R functions always runs on one thread; a typed formula does not.
#'
#' @section Conditions:
#' Errors have class `oddgompertz_error`. One that also has class `oddgompertz_bug` is a fault of the package.
#' Warnings have class `oddgompertz_warning`, but for R's usual "NaNs produced" and "NAs produced". These
#' classes pick some out:
#'
#' * `oddgompertz_diagnosis`: the estimate is no optimum, or has no standard error. See [diagnosis]. The
#'   cautions of [posterior_fit()] have it too, beside a class named for their code, as in
#'   `oddgompertz_conflict`.
#' * `oddgompertz_profile`: a profile likelihood passes a better point, or a spike. See [confint.oddfit()].
#' * `oddgompertz_few_failures`: no interval can be relied on to hold its level. See [calibration].
#' * `oddgompertz_joint`: a family lacks a parameter that `on` names. See [compare_regressions()].
#' * `oddgompertz_accuracy`: an integral may be short of its accuracy. See [moments].
#' * `oddgompertz_failed_replicates`, `oddgompertz_incomplete`: see [bootstrap_fit()] and [replicates].
#'
#' @section Saving:
#' Fits, regressions, comparisons, families, distributions, bootstraps, posteriors and studies are plain R
#' data. [saveRDS()] keeps them for another session, another machine or a later version of the package.
#'
#' @examples
#' fit <- fitdist(aarset, "ollgo")
#' fit
#' predict(fit, 0.1, type = "quantile") # The time by which a tenth have failed
#' best_fit(compare_fits(aarset, c("weibull", "go", "ollgo")))
#' @useDynLib oddgompertz, .registration = TRUE
"_PACKAGE"

.onLoad <- function(libname, pkgname) {
  if (!in_forked_worker()) rust_claim_cores()
}

# A fork after loading shows in the process id. One before it is known only to parallel.
in_forked_worker <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"), inherits = FALSE)
  is.function(is_child) && isTRUE(is_child())
}
