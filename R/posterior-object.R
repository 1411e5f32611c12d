# The posterior: what it must hold, and the fit that answers for it.

check_posterior <- function(post, arg) {
  if (!inherits(post, "oddposterior")) refuse(post, arg, "a result of posterior_fit()")
  check_format(post, arg)
}

#' @export
has_intact_parts.oddposterior <- function(object) {
  post <- unclass(object)
  if (!is_intact(post[["fit"]], "oddfit") && !is_intact(post[["fit"]], "oddreg")) return(FALSE)
  names <- parameter_names(post$fit$family, post$fit[["predictors"]])
  free <- colnames(post[["draws"]])
  all(
    length(free) > 0L, free %in% names,
    has_parts(post, c("draws", "prior_draws"), function(x) is_draws_matrix(x, free)),
    has_parts(post, "central", function(x) is.double(x) && identical(names(x), names)),
    has_parts(post, "default_penalties", is.double, NROW(post[["draws"]])),
    has_parts(post, c("rhat", "ess_bulk", "ess_tail", "default_share"), is.double, length(free)),
    has_parts(post, c("log_marginal", "marginal_error"), is.double, 1L),
    has_parts(post, c("chains", "steps"), function(x) is.integer(x) && isTRUE(x > 0L)),
    has_parts(post, "is_ordered", is_flags, 1L), has_parts(post, "beliefs", is.character),
    has_parts(post, c("cautions", "caution_notes"), is.character, length(post[["cautions"]])),
    is.data.frame(post[["priors"]]),
    has_parts(
      post[["priors"]], c("parameter", "prior"), function(x) is.character(x) && !anyNA(x), length(free)
    ),
    has_parts(post[["priors"]], c("lower", "upper"), is.double, length(free))
  )
}

# All the parameters, the held ones too, with a row for each draw.
posterior_parameters <- function(post) {
  parameters <- parameter_rows(rep(post$central, nrow(post$draws)), names(post$central))
  parameters[, colnames(post$draws)] <- post$draws
  parameters
}

# These cautions of a posterior bear on every answer. Whether one rests on default priors is found for each.
answer_caution_codes <- c("unconverged", "improper", "conflict", "clusters")

# The fit that stands for a posterior on the path of every answer. Its field `posterior` has the `parameters`
# of at `most` so many draws, the `central` one, their `penalties` for default_share(), whether it
# `has_beliefs`, and any `caution`. What was said of the fit's optimum no longer holds.
posterior_model <- function(post, arg, with_covariates = FALSE, most = Inf) {
  post <- check_posterior(post, arg)
  if (with_covariates && !inherits(post$fit, "oddreg")) {
    abort("`", arg, "` must be the posterior of a regression. Without covariates, use predict().")
  }
  codes <- intersect(post$cautions, answer_caution_codes)
  model <- fit_of(post$fit)
  is_of_data <- model$cautions %in% data_cautions
  model[c("cautions", "caution_notes")] <- list(model$cautions[is_of_data], model$caution_notes[is_of_data])
  model$posterior <- list(
    parameters = spread_draws(posterior_parameters(post), most), central = post$central,
    penalties = c(spread_draws(cbind(post$default_penalties), most)),
    has_beliefs = length(post$beliefs) > 0L,
    caution = held_caution("posterior", codes)
  )
  model
}
