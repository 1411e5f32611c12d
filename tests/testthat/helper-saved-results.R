# What methods return, and the rarer models: the classes that saved_objects() leaves out.
# fixtures/save-objects.R keeps them too. Each release makes those that it has.
saved_results <- function() {
  fit <- fitdist(oddgompertz::voltage, "weibull")
  d <- distribution(fit)
  set.seed(1)
  results <- list(
    summary = summary(fit), quantiles = stats::quantile(fit), goodness = goodness_of_fit(fit),
    profile = stats::profile(fit, points = 3), anova = stats::anova(stats::update(fit, distr = "exp"), fit),
    properties = summary(d), fits = compare_fits(oddgompertz::devices, c("exp", "weibull"))$fit,
    baseline = baseline(stats::dlogis, stats::plogis, start = list(location = 0, scale = 1))
  )
  version <- utils::packageVersion("oddgompertz")
  if (version >= "0.2.0") results <- c(results, later_results())
  if (version < "0.3.0") return(results)
  c(results, posterior_results(fit), appraisal_results(), unit_results(), paper_results())
}

paper_results <- function() {
  list(
    study_ranks = summary(simulation_study("exp", c(rate = 1), 10, 20, c("mle", "mps"))),
    set = distribution("weibull", data.frame(shape = c(0.5, 2)), scale = 1.5),
    check = check_family(make_family(c("cure", "lehmann2"), "exp"), ~ rate * exp(-rate * x))
  )
}

appraisal_results <- function() {
  groups <- cbind(saved_groups(), age = 60, mode = c("a", "b"))
  rates <- data.frame(age = c(0, 61), rate = c(0.01, 0.02))
  # As if typed at the console.
  population <- eval(quote(population_rates(rates, age)), list(rates = rates), globalenv())
  list(
    population = population, background = oddreg(x ~ g, groups, "weibull", background = population),
    spline = fitdist(groups$x, make_spline(1)),
    causes = fitdist(lifetimes(groups$x, cause = groups$mode), "exp")
  )
}

unit_results <- function() {
  groups <- cbind(saved_groups(), unit = 1:40, lot = rep(1:8, each = 5L))
  steps <- rbind(cbind(groups, from = 0, stress = 0), cbind(groups, from = groups$x / 2, stress = groups$g))
  steps$life <- lifetimes(ifelse(steps$from > 0, steps$x, steps$x / 2), steps$from > 0, entry = steps$from)
  list(
    exposure = oddreg(life ~ stress, steps, "weibull", "exposure", id = "unit"),
    frailty = oddreg(x ~ g, groups, "weibull", frailty = "lot"), ranks = fitdist(groups$x, "weibull", "mrr")
  )
}

posterior_results <- function(fit) {
  post <- posterior_fit(fit, list(shape = distribution("unif", min = 0.2, max = 5)), 400)
  list(posterior = post, draws = distribution(post), posterior_summary = summary(post))
}

# Two groups of exponential lifetimes.
saved_groups <- function() {
  data.frame(g = rep(0:1, each = 20L), x = stats::qexp(stats::ppoints(20L)) * rep(c(0.8, 0.3), each = 20L))
}

later_results <- function() {
  # As if typed at the console.
  formula <- function(text) stats::as.formula(text, globalenv())
  groups <- saved_groups()
  regression <- oddreg(formula("x ~ g"), groups, "weibull")
  typed <- baseline(cdf = formula("~ 1 - exp(-r * x)"))
  negative <- baseline(cdf = formula("~ 1 - exp(b * x)"), lower = c(b = -Inf), upper = c(b = 0))
  list(
    generator = generator(cdf = formula("~ G^k")), mixture = make_mixture(typed, "lnorm"),
    regression_summary = summary(regression), regression_bootstrap = bootstrap_fit(regression, 20),
    regression_profile = stats::profile(regression, points = 3),
    regression_anova = stats::anova(oddreg(formula("x ~ 1"), groups, "weibull"), regression),
    prediction = stats::predict(regression, groups[c(1L, 40L), ], 1),
    upper_range = oddreg(formula("x ~ 1"), groups, negative, on = list(b = formula("~ g")))
  )
}
