#' Priors and posteriors
#'
#' Combines the likelihood of a fit or a regression with what you know beforehand. Nothing is compiled, and
#' there is nothing to start or tune. The fit may have no maximum, or no failure: a prior is the honest way to
#' use such a model.
#'
#' @section Priors:
#' Each element of `prior` is named after a parameter or a coefficient, as in `coef(fit)`. The name of a term,
#' such as a factor, stands for each of its coefficients. A regression's family has its parameters at
#' covariates of 0.
#'
#' | prior | meaning |
#' |---|---|
#' | `shape = c(1.5, 3)` | The central 95% of a normal on the link scale: the log for a positive parameter. |
#' | `cure = distribution("beta", shape1 = 2, shape2 = 8)` | Any [distribution()], of the parameter itself. |
#' | `survival = c(at = 20, lower = 0.05, upper = 0.15)` | A belief about the curve. |
#'
#' Besides every family, [distribution()] has `"beta"`, `"unif"` and Student's `"t"`. A distribution's central
#' 95% must be within the parameter's range. It is cut to that range and to the fit's `lower` and `upper`.
#'
#' A belief is the central 95% of a normal for the log of the cumulative hazard at that time. It multiplies
#' the other priors, as outside evidence would, so it is met nearly as stated unless they too say much of that
#' time. A data frame gives several. In a regression it is about the fitted population, as in [standardise()],
#' and further columns set covariates: `data.frame(at = 20, lower = 0.05, upper = 0.15, rx = "Obs")`.
#'
#' What `fix.arg` holds stays held, and can have no prior. The exception is a fit with no failure, which had
#' to hold all but one parameter: a prior sets such a parameter free.
#'
#' @section Default priors:
#' What has no prior gets a wide normal on its link scale, which is printed. A shape has the range 0.02 to 50,
#' a share 2% to 98%, and the weights of three or more components are uniform. A coefficient may change its
#' predictor by up to 10 over a standard deviation of its covariate. The parameter that sets the spread is
#' centred on the data's, and that which sets the scale on the value that takes the curve through the data,
#' given the others and at the mean of the covariates. So no answer depends on the unit of time or of a
#' covariate. A baseline of R functions has no such parameters, and its priors are centred on the estimate.
#'
#' @section Components:
#' If nothing in the priors tells two components of one family apart, they are kept in the order of their
#' medians, as in a fit. Otherwise each is whatever its priors make it.
#'
#' @section The draws:
#' A population of particles is tempered from the prior to the posterior, and joined by the modes that the
#' fit's optima lead to. That finds each mode's share. The draws then come from four Markov chains, whose
#' moves are proposed from a mixture that was fitted to the particles. They are random, so use [set.seed()]; a
#' seed gives the same draws on any number of [threads][replicates].
#'
#' @section Cautions:
#' Each is a warning, is printed, and has a code in `cautions`.
#'
#' | code | evidence |
#' |---|---|
#' | `"unconverged"` | R-hat is above 1.01, under 400 draws are effective, or modes are seldom left. |
#' | `"improper"` | Draws reach the limits of a number, or a threshold sits on a failure. |
#' | `"conflict"` | The data move a parameter further than 99% of those that its prior predicts. |
#' | `"default_prior"` | Making the default priors stronger would move or narrow a parameter nearly as much. |
#' | `"labels"` | Components that the priors hardly tell apart change their order. |
#' | `"clusters"` | The regression has robust errors, of which a likelihood knows nothing. |
#'
#' A prediction has its own check on default priors. No check can prove that no mode was missed.
#'
#' @param fit A fit by maximum likelihood from [fitdist()], or a regression from [oddreg()].
#' @param prior A named list: see Priors.
#' @param draws The number of draws.
#' @return A list of class `oddposterior`, which is safe to save. It has [methods][oddposterior-methods],
#'   [predictions][predict.oddposterior()], [plots][plot.oddposterior()] and [properties][distribution_draws].
#' \describe{
#'   \item{`draws`, `prior_draws`}{Matrices with a column for each parameter that is not held.}
#'   \item{`priors`, `beliefs`}{Each prior with its central 95%, where the parameters before it are at their
#'   medians; and
#'     the beliefs in words.}
#'   \item{`rhat`, `ess_bulk`, `ess_tail`}{For each parameter, R-hat and the effective numbers of draws.}
#'   \item{`default_share`}{For each, how much it owes to default priors: near 0 for nothing, and 1 or more
#'   for all.} \item{`log_marginal`, `marginal_error`}{The log of the marginal likelihood, and its Monte Carlo
#'   error. The difference
#'     between two is a log Bayes factor. It depends on the width of every prior, so compare only models
#'     whose priors you have stated.}
#'   \item{`cautions`, `caution_notes`}{The codes, and what each means here.}
#'   \item{`fit`}{The fit.}
#' }
#' @references Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Burkner, P.-C. (2021).
#'   Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC.
#'   *Bayesian Analysis* 16, 667-718.
#' @seealso `vignette("priors")`, and [posterior-packages] for posterior, loo and bayesplot.
#' @examples
#' set.seed(1)
#' # Two failures among twenty units, and a shape that is known to lie between 1.5 and 3
#' test <- lifetimes(c(61, 140, 150), c(1, 1, 0), count = c(1, 1, 18))
#' post <- posterior_fit(fitdist(test, "weibull"), list(shape = c(1.5, 3)))
#' post
#' predict(post, 0.1, "quantile", level = 0.9, side = "lower")
#' forecast_failures(post, 100)
#'
#' # Outside evidence on the long run
#' belief <- list(survival = c(at = 500, lower = 0.2, upper = 0.5))
#' predict(posterior_fit(fitdist(test, "weibull"), belief), c(300, 500))
#' @export
posterior_fit <- function(fit, prior = list(), draws = 4000) {
  fit <- check_likelihood_fit(fit)
  problem <- fit_problem(fit)
  count <- check_count(draws, least_draws, most_drawn_parameters %/% length(problem$fixed))
  stated <- read_prior(prior, problem$table, fit[["predictors"]], fit[["unit"]])
  if (has_no_failure(fit)) problem$fixed[lengths(stated$priors) > 0L] <- NA
  check_free_priors(stated$priors, problem)
  # Sampling weights count as many cases as were sampled.
  if (weight_unit(fit) != 1) problem$cases$weights <- problem$cases$weights / weight_unit(fit)
  job <- list(
    problem = problem, priors = stated$priors, beliefs = fit_beliefs(fit, stated$beliefs),
    starts = posterior_starts(fit), estimate = if (is_optimum(fit)) fit_parameters(fit), draws = count,
    seed = draw_seed()
  )
  post <- new_posterior(rust_posterior_draws(job), job, fit, stated$beliefs)
  for (i in seq_along(post$cautions)) {
    warn(post$caution_notes[i], class = c(paste0("oddgompertz_", post$cautions[i]), "oddgompertz_diagnosis"))
  }
  post
}

# Fewer draws have no quantiles to speak of. So many draws times parameters take a few gigabytes on the way.
least_draws <- 10L
most_drawn_parameters <- 2e7

check_likelihood_fit <- function(fit) {
  if (missing(fit)) abort("`fit` is missing: give a fit from fitdist() or oddreg().")
  if (inherits(fit, "oddposterior")) abort("`fit` is a posterior already. For other priors, give its `$fit`.")
  if (inherits(fit, "oddcomparison")) {
    abort("`fit` is a comparison. A posterior is of one model, such as its best_fit().")
  }
  fit <- fit_of(fit)
  if (fit$estimator != "mle") {
    abort(
      "`fit` is by ", estimator_titles[[fit$estimator]], ", but a posterior needs the likelihood. Use ",
      "update(fit, method = \"mle\")."
    )
  }
  fit
}

# The search for a posterior's modes starts from this many of the fit's optima.
most_posterior_starts <- 8L

# All the parameters of each, one after another.
posterior_starts <- function(fit) {
  rows <- unique(c(fit$chosen, seq_len(min(nrow(fit$optima), most_posterior_starts))))
  as.double(unlist(lapply(rows, optimum_parameters, fit = fit)))
}

# The belief_request() for a fit, or for the population of a regression.
fit_beliefs <- function(fit, beliefs) {
  if (is.null(beliefs)) return(NULL)
  if (!has_covariates(fit)) {
    refuse_belief_settings(beliefs)
    return(belief_request(beliefs, fit_subjects(list(fit))))
  }
  settings <- relay_errors(
    check_values_set(belief_settings(beliefs), fit),
    "`prior$survival` sets covariates as standardise() does. "
  )
  population <- new_population(list(fits = list(fit)), NULL, settings, NULL, list(type = "survival"))
  unknown <- first_known(population$unknown)
  if (!is.na(unknown)) {
    abort("`prior$survival` is about a curve that cannot be estimated. ", describe_unknown(unknown))
  }
  belief_request(beliefs, merged_rows(population))
}

# `found` is what Rust returned for the `job`.
new_posterior <- function(found, job, fit, beliefs) {
  table <- job$problem$table
  is_free <- is.na(job$problem$fixed)
  free <- table$parameters[is_free]
  rows <- lapply(found[c("parameters", "prior", "prior_ends")], parameter_rows, table$parameters)
  draws <- rows$parameters[, is_free, drop = FALSE]
  by_parameter <- function(values, most = Inf) stats::setNames(pmin(values[seq_along(free)], most), free)
  label <- function(prior) if (is.null(prior)) "default" else prior$label
  shares <- apply(draws, 2L, default_share, found$default_penalties)
  notes <- c(
    unconverged = unconverged_note(found, nrow(draws)), improper = improper_note(draws, fit),
    conflict = conflict_note(c(prior_conflicts(rows, job), belief_conflicts(rows, job, beliefs, fit))),
    default_prior = default_prior_note(shares), labels = labels_note(found$unordered_share),
    clusters = clusters_note(fit)
  )
  post <- list(
    draws = draws, prior_draws = rows$prior[, is_free, drop = FALSE],
    central = rows$parameters[which.min(rowSums(apply(draws, 2L, normal_scores)^2)), ],
    priors = data.frame(
      parameter = free, prior = vapply(job$priors[is_free], label, ""), lower = rows$prior_ends[1L, is_free],
      upper = rows$prior_ends[2L, is_free], row.names = NULL
    ),
    beliefs = describe_beliefs(beliefs, has_covariates(fit)), rhat = by_parameter(found$rhat),
    # The chains may have run for more draws than were kept.
    ess_bulk = by_parameter(found$ess_bulk, nrow(draws)),
    ess_tail = by_parameter(found$ess_tail, nrow(draws)),
    default_share = shares, fit = fit, format = current_format
  )
  passed <- c("default_penalties", "log_marginal", "marginal_error", "chains", "steps", "is_ordered")
  set_cautions(structure(c(post, found[passed]), class = "oddposterior"), notes)
}
