# Simulation-based calibration (Talts, Betancourt, Simpson, Vehtari and Gelman 2018). Parameters are drawn
# from a prior, and data from them. If the posterior is right, the rank of the truth among its draws is
# uniform.

# A model has `ranges`, which are its priors; `fit(truth)`, the fit to data drawn at the parameters `truth`;
# and the `links` on which its ranges are normal, where those are not logs.

plain_model <- function(distr, ranges, links = NULL, n = 40L, end = Inf) {
  family <- oddgompertz::make_family(NULL, distr)
  fit <- function(truth) {
    lives <- do.call(family$r, c(list(n), truth))
    oddgompertz::oddfit(oddgompertz::lifetimes(pmin(lives, end), lives <= end), family)
  }
  list(ranges = ranges, links = links, fit = fit)
}

# Both components have the same priors, so the posterior has them in the order of their medians, as the truth
# must.
mixture_model <- function() {
  ranges <- list(
    shape1 = c(1, 8), scale1 = c(1, 10), shape2 = c(1, 8), scale2 = c(1, 10), weight1 = c(0.2, 0.8)
  )
  model <- plain_model(
    oddgompertz::make_mixture("weibull", "weibull"), ranges, list(weight1 = logit_link(0, 1)), 80L
  )
  model$relabel <- function(truth) {
    medians <- stats::qweibull(0.5, truth[c(1L, 3L)], truth[c(2L, 4L)])
    if (medians[1L] < medians[2L]) truth else replace(truth, TRUE, c(truth[c(3:4, 1:2)], 1 - truth[5L]))
  }
  model
}

regression_model <- function(n = 120L, k = 20L) {
  slopes <- paste0("X", seq_len(k))
  fit <- function(truth) {
    covariates <- matrix(stats::rnorm(n * k), n)
    lives <- stats::rweibull(n, truth[["shape"]], truth[["scale"]] * exp(drop(covariates %*% truth[slopes])))
    cases <- data.frame(time = pmin(lives, 20), failed = lives <= 20, covariates)
    oddgompertz::oddreg(oddgompertz::lifetimes(time, failed) ~ ., cases, "weibull")
  }
  for_slopes <- function(value) stats::setNames(rep(list(value), k), slopes)
  list(
    ranges = c(list(shape = c(0.7, 4), scale = c(4, 20)), for_slopes(c(-0.6, 0.6))),
    links = for_slopes(identity_link), fit = fit
  )
}

identity_link <- list(to = identity, from = identity)

logit_link <- function(lower, upper) {
  list(
    to = function(x) stats::qlogis((x - lower) / (upper - lower)),
    from = function(eta) lower + (upper - lower) * stats::plogis(eta)
  )
}

ranked_models <- function() {
  shape <- c(0.3, 4)
  list(
    ollgo = plain_model("ollgo", list(a = c(0.1, 3), b = c(0.02, 2), alpha = shape)),
    betago = plain_model("betago", list(theta = c(0.02, 2), gamma = c(0.1, 3), alpha = shape, beta = shape)),
    wgo = plain_model("wgo", list(lambda = c(0.1, 3), sigma = c(0.02, 4))),
    tlgollw = plain_model(
      "tlgollw", list(alpha = shape, beta = shape, theta = shape, lambda = c(0.2, 5), gamma = c(0.5, 4))
    ),
    tlgolln = plain_model(
      "tlgolln", list(alpha = shape, beta = shape, theta = shape, mu = c(-3, 3), sigma = c(0.3, 3)),
      list(mu = identity_link)
    ),
    olltw = plain_model(
      "olltw", list(alpha = shape, lambda = c(-0.9, 0.9), a = c(0.2, 5), b = c(0.5, 4)),
      list(lambda = logit_link(-1, 1))
    ),
    cure = plain_model(
      oddgompertz::make_family("cure", "weibull"),
      list(shape = c(0.7, 4), scale = c(1, 5), cure = c(0.1, 0.6)), list(cure = logit_link(0, 1)), 100L, 6
    ),
    mixture = mixture_model(), regression = regression_model()
  )
}

draw_truth <- function(model) {
  draw <- function(name) {
    link <- if (is.null(model$links[[name]])) list(to = log, from = exp) else model$links[[name]]
    ends <- link$to(model$ranges[[name]])
    link$from(stats::rnorm(1L, mean(ends), diff(ends) / (2 * stats::qnorm(0.975))))
  }
  truth <- vapply(names(model$ranges), draw, 0)
  if (is.null(model$relabel)) truth else model$relabel(truth)
}

# A rank is among this many draws, and so takes 100 values.
ranked_draws <- 99L

# A row for each sample: the rank of each parameter, and that of the log-likelihood. Ranks of
# parameters alone would be uniform if the data were ignored, but the last would not. `unconverged` is 1 if
# the posterior had that caution for another reason than its few draws.
posterior_ranks <- function(model, samples, seed = 1L) {
  set.seed(seed)
  one <- function(number) {
    truth <- draw_truth(model)
    fit <- suppressWarnings(model$fit(truth))
    post <- suppressWarnings(oddgompertz::posterior_fit(fit, model$ranges, ranked_draws))
    draws <- rbind(truth, as.matrix(post)[, names(truth)])
    values <- cbind(draws, likelihood = log_likelihoods(fit, draws))
    c(
      apply(values, 2L, function(x) sum(x[-1L] < x[1L])),
      unconverged = any(startsWith(post$caution_notes, "Do not"))
    )
  }
  t(vapply(seq_len(samples), one, numeric(length(model$ranges) + 2L)))
}

# That of the data of `fit`, at each row of `draws`.
log_likelihoods <- function(fit, draws) {
  times <- if (is.null(fit[["censdata"]])) fit$data else fit$censdata$left
  failed <- if (is.null(fit[["censdata"]])) TRUE else !is.na(fit$censdata$right)
  x <- if (inherits(fit, "oddreg")) stats::model.matrix(fit)
  apply(draws, 1L, function(values) {
    parameters <- as.list(values[fit$family$parameters])
    if (!is.null(x)) parameters$scale <- parameters$scale * exp(drop(x %*% values[colnames(x)]))
    at <- function(f, ...) do.call(f, c(list(times), parameters, list(...)))
    sum(at(fit$family$d, log = TRUE)[failed], at(fit$family$p, lower.tail = FALSE, log.p = TRUE)[!failed])
  })
}

# For each column of `ranks`, the p-value of Pearson's test that they fill this many `bins` evenly.
uniformity <- function(ranks, bins = 10L) {
  test <- function(ranks) {
    stats::chisq.test(tabulate(ranks %/% ((ranked_draws + 1L) / bins) + 1L, bins))$p.value
  }
  apply(ranks[, colnames(ranks) != "unconverged"], 2L, test)
}

# One row of the table in docs/posteriors.md.
summarise_ranks <- function(ranks) {
  p_values <- uniformity(ranks)
  held <- 100 * colMeans(ranks >= 5 & ranks < 95)[names(p_values)]
  data.frame(
    samples = nrow(ranks), quantities = length(p_values), least_held = min(held), most_held = max(held),
    least_p = min(p_values), adjusted_p = min(stats::p.adjust(p_values, "bonferroni")),
    unconverged = sum(ranks[, "unconverged"])
  )
}
