# When a posterior should not be believed, or not be taken for what the data say.

# The limits of Vehtari, Gelman, Simpson, Carpenter and Burkner (2021) for four chains. Particles that keep a
# correlation above the last, over the steps between two draws, are not moving between the parts of the
# posterior.
sampling_limits <- c(rhat = 1.01, ess = 400, correlation = 0.6)

# What is wrong with the chains that Rust `found`, or NULL.
sampling_fault <- function(found) {
  if (max(found$rhat) > sampling_limits[["rhat"]]) {
    paste0("its chains disagree (R-hat is ", sprintf("%.3f", max(found$rhat)), ")")
  } else if (min(found$ess_bulk, found$ess_tail) < sampling_limits[["ess"]]) {
    paste("its draws are worth only", format_count(min(found$ess_bulk, found$ess_tail)), "independent ones")
  } else if (found$correlation > sampling_limits[["correlation"]]) {
    "the sampler seldom moves between its parts, so their shares may be wrong"
  }
}

unconverged_note <- function(found, count) {
  fault <- sampling_fault(found)
  if (!is.null(fault)) {
    advice <- "Try more `draws`, narrower priors or a smaller family."
    return(paste0("Do not believe this posterior: ", fault, ". ", advice))
  }
  if (count < sampling_limits[["ess"]]) {
    paste0("With ", count, " draws, the ends of intervals are rough. Ask for 1,000 `draws` or more.")
  }
}

# A parameter is against the limits of a double if it is beyond the first of these or its reciprocal, and a
# threshold is on a failure if it is within the second, as a share of the data's size. That counts if the
# third share of the draws are.
improper_limits <- c(size = 1e290, distance = 1e-13, share = 0.01)

improper_note <- function(draws, fit) {
  is_extreme <- abs(log(abs(draws))) > log(improper_limits[["size"]])
  failures <- Filter(is.finite, fit_cases(fit)$right)
  for (name in intersect(family_traits(fit$family)$thresholds, colnames(draws))) {
    distances <- abs(min(failures, Inf) - draws[, name])
    is_extreme[, name] <- distances < improper_limits[["distance"]] * max(abs(failures), 0)
  }
  names <- colnames(draws)[colMeans(is_extreme) > improper_limits[["share"]]]
  if (length(names) == 0L) return(NULL)
  paste0(
    "Draws of ", enumerate(names), " go as far as a number can, so the posterior is cut off there or is ",
    "improper. Give a narrower prior, and give rounded values as intervals."
  )
}

# A model whose priors are all right is given a false alarm of a conflict about this often.
conflict_chance <- 0.01

# The data are taken to account for at least this share of a prior's variance, since a smaller one is mostly
# noise.
least_learnt_share <- 0.2

# Scores are cut off here, where a double's cdf is 1.
greatest_score <- 8

# The normal score of each of `x` under a prior from read_one_prior(). `link` is the parameter's.
prior_scores <- function(x, prior, link) {
  if (prior$is_of_link) x <- link$to(x)
  levels <- rust_distribution_values(prior$distribution, "cdf", x, FALSE)
  pmin(pmax(stats::qnorm(levels), -greatest_score), greatest_score)
}

# How far the mean of some scores has moved from the `prior` to the `posterior`, in standard deviations of
# that move over the data that the prior predicts. The variance of the move is what the posterior has lost of
# the prior's.
conflict_score <- function(posterior, prior) {
  before <- stats::var(prior, na.rm = TRUE)
  learnt <- max(before - stats::var(posterior), least_learnt_share * before)
  (mean(posterior) - mean(prior, na.rm = TRUE)) / sqrt(learnt)
}

# That of each prior of a `job`. `rows` has the draws of the `parameters` and of the `prior`.
#
# Where a prior ends, as a uniform does, the posterior can only press against that end, however far off the
# data are. So an estimate beyond it is a conflict if the draws fit the data much worse.
prior_conflicts <- function(rows, job) {
  of_prior <- function(prior, name) {
    scores <- function(values) prior_scores(values, prior, parameter_link(job$problem$table, name))
    at_estimate <- if (is.null(job$estimate)) 0 else scores(job$estimate[[name]])
    if (abs(at_estimate) == greatest_score && fits_much_worse(rows$parameters, job)) return(at_estimate)
    conflict_score(scores(rows$parameters[, name]), scores(rows$prior[, name]))
  }
  priors <- Filter(length, job$priors)
  stats::setNames(as.double(Map(of_prior, priors, names(priors))), sprintf("`%s`", names(priors)))
}

# The median of the likelihood is taken over this many draws.
compared_draws <- 25L

# Whether the likelihood ratio would reject most of the draws in `parameters`, beside the estimate of the
# `job`.
fits_much_worse <- function(parameters, job) {
  losses <- rust_objective_values(job$problem, c(job$estimate, t(spread_draws(parameters, compared_draws))))
  limit <- stats::qchisq(1 - conflict_chance, sum(is.na(job$problem$fixed)))
  2 * stats::median(losses[-1L] - losses[1L]) > limit
}

# The same for each of the `beliefs`. The log of the cumulative hazard falls as the survival rises.
belief_conflicts <- function(rows, job, beliefs, fit) {
  if (is.null(beliefs)) return(NULL)
  scores <- lapply(
    rows[c("parameters", "prior")], function(draws) -log(-log(predicted_at(job$beliefs, draws)))
  )
  of_belief <- function(i) conflict_score(scores$parameters[i, ], scores$prior[i, ])
  stats::setNames(vapply(seq_len(nrow(beliefs)), of_belief, 0), name_beliefs(beliefs, has_covariates(fit)))
}

# `scores` has a conflict_score() for each of the user's priors, positive where the data ask for more. Its
# names say what each is of.
conflict_note <- function(scores) {
  scores <- scores[which(abs(scores) > two_sided_z(1 - conflict_chance / max(length(scores), 1L)))]
  if (length(scores) == 0L) return(NULL)
  shifts <- enumerate(paste(names(scores), ifelse(scores > 0, "higher", "lower")), "")
  paste0(
    "The data conflict with the prior: they put ", shifts, " than it allows. The posterior is a compromise ",
    "that neither supports. Check the prior, its units and the family."
  )
}

default_prior_note <- function(shares) {
  names <- names(which(shares > most_default_share))
  if (length(names) == 0L) return(NULL)
  paste0(
    "What is said of ", enumerate(names), " rests mostly on default priors, and not on the data. State what ",
    "you know in `prior`. A prediction may be well determined all the same, and says so if it is not."
  )
}

# Components are taken to switch their labels if this share of the draws, or more, is on each side.
least_switched_share <- 0.05

labels_note <- function(unordered_share) {
  switched <- min(unordered_share, 1 - unordered_share)
  if (switched < least_switched_share) return(NULL)
  paste0(
    "The components change their order in ", format_share(switched), " of the draws, so the summaries of ",
    "their parameters may mix them. Predictions are not affected. Give priors that tell them apart, or the ",
    "same priors to each."
  )
}

clusters_note <- function(fit) {
  if (!isTRUE(fit[["robust"]])) return(NULL)
  paste(
    "A posterior comes from the likelihood, which takes the cases to be independent and the family to be",
    "right. It takes no account of `robust` or `cluster`, and may be too sure."
  )
}
