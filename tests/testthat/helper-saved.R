# One object of each kind that users save. fixtures/save-objects.R keeps them for later versions to open.
saved_objects <- function() {
  # As if typed at the console, and so with no environment of their own.
  dlomax <- function(x, k, s) k / s * (1 + x / s)^(-k - 1)
  plomax <- function(q, k, s) 1 - (1 + q / s)^-k
  environment(dlomax) <- environment(plomax) <- globalenv()
  lomax <- baseline(dlomax, plomax, start = list(k = 2, s = 1), lower = 0)
  fit <- fitdist(oddgompertz::aarset, "ollgo")
  set.seed(1)
  list(
    fit = fit, censored = fitdist(oddgompertz::voltage, "weibull"),
    distribution = order_statistic(distribution("wgo", lambda = 1, sigma = 0.5), 2, 3),
    composed = make_family(c("oll", "transmuted"), "gamma"), own = make_family("oll", lomax),
    bootstrap = bootstrap_fit(fit, 20), study = simulation_study("exp", c(rate = 2), c(10, 20), 20),
    comparison = compare_fits(oddgompertz::devices, c("exp", "weibull")),
    since_0.2.0 = later_objects()
  )
}

later_objects <- function() {
  trial <- cbind(oddgompertz::voltage, arm = c("a", "b"))
  model <- stats::as.formula("oddgompertz::lifetimes(time, status) ~ arm", globalenv())
  lives <- lifetimes(as.difftime(trial$time, units = "hours"), trial$status, count = 2)
  typed <- make_family(list(generator(cdf = ~ G^k)), baseline(cdf = ~ 1 - exp(-r * x)))
  fits <- compare_fits(lives, c("exp", "weibull", "lnorm"))
  list(
    lives = lives, typed_family = typed, average = distribution(fits), comparison = fits,
    competing = distribution(make_competing("exp", "exp"), rate1 = 1, rate2 = 2),
    fits = list(
      banded = fitdist(life_table(60:63, c(20, 31, 39, 58), exposure = 400), "go"),
      cut = fitdist(lifetimes(oddgompertz::carbon_fibres, cutoff = 5), "weibull"),
      cured = fitdist(lifetimes(c(1:10, rep(40, 6)), rep(1:0, c(10, 6))), make_family("cure", "weibull")),
      shifted = fitdist(oddgompertz::otis_iq, make_family("shift", "lnorm")),
      mixed = fitdist(datasets::faithful$waiting, make_mixture("norm", "norm")),
      typed = fitdist(oddgompertz::carbon_fibres, typed)
    ),
    regression = oddreg(model, trial, "weibull", "ph"),
    regressions = compare_regressions(model, trial, c("exp", "weibull"))
  )
}

# Prints and plots those objects, and returns numbers computed from them. It needs nothing but the package.
use_saved <- function(objects) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  later <- objects[["since_0.2.0"]]
  objects[["since_0.2.0"]] <- NULL
  for (object in objects) utils::capture.output(print(object))
  for (object in objects[setdiff(names(objects), c("composed", "own"))]) plot(object)
  use_fit <- function(fit) {
    stopifnot(!anyNA(stats::confint(fit)), !anyNA(stats::predict(fit, 50)))
    list(
      stats::coef(stats::update(fit)), stats::vcov(fit), stats::AIC(fit),
      stats::confint(fit, method = "profile"), stats::predict(fit, 50, method = "wald"),
      stats::residuals(fit), oddgompertz::goodness_of_fit(fit)$ad
    )
  }
  own <- oddgompertz::fitdist(
    oddgompertz::devices, objects$own, start = list(s = 1), fix.arg = list(k = 2, alpha = 1)
  )
  use_later <- function(later) {
    for (object in c(later[names(later) != "fits"], later$fits)) utils::capture.output(print(object))
    for (object in c(later$fits, later[c("regression", "average")])) plot(object)
    rows <- data.frame(arm = c("a", "b"))
    list(
      lives = stats::coef(oddgompertz::fitdist(later$lives, "exp")),
      typed = later$typed_family$p(1:2, r = 1, k = 2), competing = mean(later$competing),
      average = list(stats::median(later$average), stats::predict(later$comparison, 100, interval = FALSE)),
      fits = lapply(later$fits, function(fit) list(stats::update(fit)$loglik, stats::residuals(fit))),
      regression = list(
        stats::vcov(later$regression), stats::predict(later$regression, rows, 100, method = "wald")
      ),
      regressions = stats::coef(oddgompertz::best_fit(later$regressions))
    )
  }
  answers <- list(
    fit = use_fit(objects$fit), censored = use_fit(objects$censored),
    distribution = list(summary(objects$distribution), stats::quantile(objects$distribution, 0.1)),
    composed = objects$composed$p(1:3, shape = 2, rate = 1, lambda = 0.5, alpha = 0.7),
    own = list(objects$own$p(1:3, k = 2, s = 1, alpha = 3), own$loglik),
    bootstrap = list(summary(objects$bootstrap), stats::confint(objects$bootstrap, fun = sum)),
    study = objects$study$bias, comparison = stats::logLik(objects$comparison$fit$weibull)
  )
  lapply(c(answers, later = if (!is.null(later)) use_later(later)), function(values) unname(unlist(values)))
}
