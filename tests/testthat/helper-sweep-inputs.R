# What the sweep of test-sweep.R passes, and to what.

# Sound objects of every class. The first of a class is the one that `sweep_calls` uses.
sweep_objects <- function() {
  x <- c(3.1, 4.7, 5.2, 6.8, 7.4, 8.9, 9.3, 11.6, 12.2, 15.5)
  fit_of <- function(...) suppressWarnings(fitdist(...))
  fit <- fit_of(x, "weibull")
  own <- baseline(stats::dexp, stats::pexp, stats::qexp, start = list(rate = 1), lower = 0)
  d <- distribution("ollgo", a = 2, b = 0.05, alpha = 1.1)
  smaller <- fit_of(x, "exp")
  comparison <- compare_fits(x, c("exp", "weibull"))
  trial <- data.frame(time = x, failed = x < 12, arm = c("a", "b"), dose = c(2, 5, 1, 4, 3))
  reg <- oddreg(lifetimes(time, failed) ~ arm + dose, trial, "weibull")
  few_draws <- function(fit) suppressWarnings(posterior_fit(fit, list(shape = c(1, 4)), 12))
  post <- few_draws(fit_of(lifetimes(x, x < 12), "weibull"))
  stepped <- data.frame(unit = 1:10, dose = rep(1:2, each = 10L), from = c(0 * x, x / 2), to = c(x / 2, x))
  stepped <- stepped[-c(11L, 15L), ]
  stepped$life <- lifetimes(stepped$to, !duplicated(stepped$unit, fromLast = TRUE), entry = stepped$from)
  rates <- data.frame(age = c(0, 60, 90), rate = c(0.002, 0.02, 0.2))
  people <- population_rates(rates, 55 + 1:10)
  by_dose <- do.call(population_rates, list(rates, quote(60 + dose)))
  modes <- lifetimes(x, x < 15, cause = rep_len(c("a", "b", "b", "a", NA), 10L))
  rivals <- withr::with_seed(1, simulation_study("exp", c(rate = 1), c(5, 10), 4, c("mle", "mps")))
  shapes <- data.frame(shape = c(0.5, 2))
  pumps <- tempfile(fileext = ".csv")
  writeLines(c("In;Out;Load", "15.03.2021;20.04.2022;1,5", "02.01.2021;;0,8"), pumps)
  list(
    x = x, fit = fit, smaller = smaller, d = d, own = own, family = make_family("oll", "exp"),
    censored = fit_of(data.frame(left = c(NA, x[-1L]), right = c(x[1:5], x[6:9] + 1, NA)), "lnorm"),
    late = fit_of(data.frame(entry = x / 3, time = x, status = x < 12), "weibull", weights = x / 4),
    at_end = fit_of(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go"),
    held = fit_of(x, "weibull", "mme", fix.arg = list(shape = 2)),
    spike = fit_of(c(1, 1, 1, 2), "expw"), real = fit_of(x - 8, "norm", "lse"),
    ranked = order_statistic(distribution("norm", mean = 0, sd = 1), 2, 5),
    heavy = distribution("llogis", shape = 0.5, scale = 1e-200),
    boot = bootstrap_fit(fit, 8), comparison = comparison, fits = comparison$fit,
    study = simulation_study("exp", c(rate = 1), c(5, 10), 4), goodness = goodness_of_fit(fit),
    test = anova(smaller, fit), curves = profile(fit, points = 2), quantiles = quantile(fit),
    answer = predict(fit, 5), fit_summary = summary(fit), d_summary = summary(d),
    study_ranks = summary(rivals), rivals = rivals, shapes = shapes,
    set = distribution("weibull", shapes, scale = 2),
    lives = lifetimes(x, x < 12, entry = 1, count = 2), table = life_table(1:4, 2:5, exposure = 40),
    banded = fit_of(life_table(1:4, c(2, 3, 6, 9), exposure = 40), "go"),
    cut = fit_of(lifetimes(x, cutoff = 20), "weibull"),
    planned = fit_of(lifetimes(x, removed = c(2, numeric(8), 5)), "weibull", "mps"),
    unfailed = fit_of(lifetimes(x, 0), "weibull", fix.arg = list(shape = 2)),
    cured = distribution(make_family("cure", "exp"), rate = 1, cure = 0.3),
    mixed = distribution(make_mixture("exp", "exp"), rate1 = 1, rate2 = 9, weight1 = 0.3),
    running = compare_fits(lifetimes(x, x < 12), c("exp", "weibull")),
    typed = baseline(cdf = ~ 1 - exp(-a * x)), power = generator(cdf = ~ G^k),
    report = check_family(suppressMessages(generator(cdf = ~ 1 - exp(-a * b * G))), ~ a * g),
    trial = trial, rows = trial[1:2, ], row = trial[1L, ], reg = reg, reg_summary = summary(reg),
    smaller_reg = oddreg(lifetimes(time, failed) ~ arm, trial, "weibull"),
    regs = compare_regressions(lifetimes(time, failed) ~ arm, trial, c("exp", "weibull")),
    post = post, reg_post = few_draws(reg), draws = distribution(post), post_summary = summary(post),
    rates = rates, people = people, modes = modes, spline = make_spline(1),
    splined = fit_of(x, make_spline(1)), excess = fit_of(x, "weibull", background = people),
    by_cause = fit_of(modes, "exp"),
    excess_reg = oddreg(time ~ arm, trial, "exp", background = by_dose),
    cause_reg = oddreg(modes ~ dose, trial, "exp"), stepped = stepped, mrr = fit_of(x, "weibull", "mrr"),
    step_reg = oddreg(life ~ dose, stepped, "exp", "exposure", id = "unit"),
    frail_reg = oddreg(lifetimes(time, failed) ~ dose, trial, "exp", frailty = "arm"),
    fans = system.file("extdata", "fans.csv", package = "oddgompertz"), pumps = pumps
  )
}

# Values that no argument expects, or that few do.
hostile_values <- function() {
  list(
    NULL, NA, NA_real_, NA_integer_, NA_character_, NaN, Inf, -Inf, TRUE, c(TRUE, NA), 0, -1, 0.5, 2L,
    5e-324, 1e-300, 1 - 1e-16, .Machine$integer.max, 2^31, 1e15, 1e308, -1e308,
    numeric(), character(), list(), c(1, NA, 3), c(0, 0), c(5e-324, 1, 1e308), c(-1e308, 0, 1e308),
    c(1e-300, 2e-300, 5e-300), c(1e300, 2e300, 5e300), 1 + 0:3 * 2^-52, c(-Inf, Inf), seq(0.01, 0.99, 0.02),
    "", "a", "%s%n", "1,5", "\xff", "\u00e9", strrep("x", 1e5), letters, factor(c("2", "1")), 1i, as.raw(1:2),
    as.Date("2020-01-01") + 0:2, as.difftime(1:3, units = "days"), as.POSIXlt("2020-01-01", "UTC"),
    matrix(1:4, 2L), matrix(0, 0L, 2L), matrix("a"), matrix(0.5), array(1:8, c(2L, 2L, 2L)),
    table(c(1, 1, 2)), structure(list(), class = "other"),
    structure(5e-324, class = "integer64"), structure(2, class = "units"), structure("a", class = "difftime"),
    structure(matrix(1:4, 2L), class = "other"), data.frame(a = c("x", "\xff"), X1 = 1:2, n = I(list(1, 2))),
    data.frame(hours = 1:3, event = c(1, 0, 1), qty = 1:3, start = Sys.Date(), row.names = c("7", "9", "8")),
    data.frame(), data.frame(time = 1:3, status = c("a", "b", "a")), data.frame(left = NA, right = NA),
    data.frame(time = I(list(1, 2)), status = 1), list(time = 1:3, status = 1),
    structure(cbind(time = 2, status = 1), class = "Surv", type = "right"),
    list(1, "a"), list(list(list())), list(NULL), pairlist(a = 1), list(shape = NA), list(shape = 1:2),
    list(shape = 1e308), c(shape = 5e-324), c(rate = Inf), c(rate = "1"), stats::setNames(1:2, c(NA, "")),
    stats::setNames(1, "\xff"), function(...) stop("no"), function(...) "text", function() 1, sum,
    quote(name), quote(f(1)), y ~ x, expression(1), emptyenv(), methods::getClass("numeric")
  )
}

# Copies of `object` with one part lost, emptied or of another type, down to `depth` lists deep; from a later
# format; and things that have only its class.
damaged_copies <- function(object, depth = 3L) {
  copy <- function(name, value) {
    fields <- unclass(object)
    fields[[name]] <- value
    structure(fields, class = oldClass(object))
  }
  spoil <- function(name) {
    part <- .subset2(object, name)
    other <- if (is.character(part)) seq_along(part) else rep("a", max(NROW(part), 1L))
    emptied <- if (is.vector(part) && !is.data.frame(object)) list(part[0L])
    inner <- if (is.list(part) && depth > 1L) damaged_copies(part, depth - 1L)
    lapply(c(list(NULL, other), emptied, inner), copy, name = name)
  }
  others <- setdiff(names(attributes(object)), c("names", "class", "row.names"))
  c(
    unlist(lapply(names(object), spoil), recursive = FALSE),
    lapply(others, function(name) `attr<-`(object, name, NULL)),
    lapply(others, function(name) `attr<-`(object, name, list())),
    if ("format" %in% names(object)) list(copy("format", 99L)),
    if (is.data.frame(object)) list(object[0L, ], object[c(1L, NA), ], object[1L], rbind(object, object)),
    lapply(list(list(), 1), `oldClass<-`, oldClass(object))
  )
}

# A sound call of every export and S3 method, but for the named families' functions. Each formal argument is
# swept, and so is any other that the call names.
sweep_calls <- alist(
  as_flexsurv("weibull"), baseline(stats::dexp, stats::pexp, start = list(rate = 1), lower = 0),
  bonferroni_curve(d, 0.5), bootstrap_fit(fit, 3), central_moment(d, 2), compare_fits(x, c("exp", "weibull")),
  conditional_moment(d, 1), cumulant(d, 2), distribution("weibull", shape = 1, scale = 2), distribution(fit),
  families(), fisher_information(d), fitdist(x, "weibull"), oddfit(x, "exp", "mme", order = 1, memp = NULL),
  fitdist(x, "exp", "mge", gof = "AD", breadth = 1), fitdist(round(x), "pois", discrete = TRUE),
  goodness_of_fit(fit, 2), goodness_of_fit(d, data = x), hazard_shape(d), hazard_turns(d),
  incomplete_moment(d, 1), lorenz_curve(d, 0.5), make_family("oll", family), make_family("beta", own),
  mathai_haubold_entropy(d, 1.5), mean_deviation(d), modes(d), moment_generating(d, 1),
  order_statistic(d, 1, 3), raw_moment(d, 1), renyi_entropy(d, 2), residual_life(d, 1), reversed_hazard(d, 1),
  reversed_residual_life(d, 1), shannon_entropy(d), simulation_study("exp", c(rate = 1), 5, 2),
  start_values("weibull"), stochastic_order(d, d), stress_strength(d, d), ttt_plot(x, col = 1),
  wald_test(fit, c(shape = 1)), lifetimes(x, 1, entry = 1), lifetimes(x, right = x + 1),
  lifetimes(1:3, removed = c(1, 0, 2)), simulation_study("exp", c(rate = 1), replicates = 2, removed = 3),
  simulate.oddfit(planned), life_table(1:3, 1, exposure = 9), life_table(1:3, 1, at_risk = 9),
  make_mixture(first = "exp", second = "weibull"), make_competing(first = "exp", second = family),
  read_lifetimes(fans, "Hours", "State", count = "Quantity", rounded_to = 1),
  read_lifetimes(pumps, "Out", origin = "In", until = "2023-12-31", entry = "2021-02-01"),

  `[.oddlifetimes`(lives, 1), `[<-.oddlifetimes`(lives, 1, value = NA), as.character.oddlifetimes(lives),
  as.data.frame.oddlifetimes(lives), c.oddlifetimes(first = lives),
  duplicated.oddlifetimes(lives), format.oddlifetimes(lives), is.na.oddlifetimes(lives),
  length.oddlifetimes(lives), names.oddlifetimes(lives), `[[.oddlifetimes`(lives, 1),
  `[[<-.oddlifetimes`(lives, 1, NA), as.list.oddlifetimes(lives),
  as.matrix.oddlifetimes(lives), is.matrix.oddlifetimes(lives), summary.oddlifetimes(lives),
  print.oddlifetimes(lives), rep.oddlifetimes(lives, times = 2), unique.oddlifetimes(lives),

  make_spline(c(2, 3), boundary = c(1, 9)), fitdist(x, spline), population_rates(rates, 60.5),
  print.oddpopulation(people), fitdist(x, "exp", background = people), lifetimes(x, 1, cause = "a"),
  predict.oddfit(by_cause, 5, "incidence", method = "wald", cause = "a"), predict.oddfit(excess, 5, "rmst"),
  predict.oddreg(excess_reg, rows, 5), plot.oddfit(by_cause, "incidence"),
  plot.oddregressions(regs, which = c("candidates", "smooth_hazard", "log_cumhaz"), xlim = c(1, 20)),
  concordance.oddreg(reg, ymax = 9.5), cooks.distance.oddfit(fit), cooks.distance.oddreg(reg),
  dfbeta.oddfit(fit), dfbeta.oddreg(reg), dfbetas.oddfit(fit), dfbetas.oddreg(reg), estfun.oddfit(fit),
  estfun.oddreg(reg), bread.oddfit(fit), bread.oddreg(reg),

  oddreg(life ~ dose, stepped, "exp", "exposure", id = stepped$unit), residuals.oddreg(step_reg),
  oddreg(time ~ 1, trial, "exp", frailty = trial$arm), simulate.oddreg(frail_reg), fitdist(x, "lnorm", "mrr"),
  predict.oddreg(step_reg, rows, 5, method = "wald", from = c(0, 2)),
  standardise(step_reg, data.frame(dose = 1:2), 5, method = "wald", from = c(0, 2)),
  forecast_failures(censored, 1, max_age = 20, future = c(3, 4), side = "upper"),
  plot.oddfit(mrr, "probability", level = NULL, overlay = fit),
  plot.oddreg(reg, "life_stress", level = NULL, newdata = row),

  baseline(cdf = ~ 1 - exp(-a * x)), generator(cdf = ~ G^k), make_family(power, typed),
  print.oddgenerator(power), check_family(typed, ~ a * exp(-a * x)), check_family(power),
  print.oddcheck(report),

  best_fit(comparison), best_fit.oddcomparison(comparison), forecast_failures(censored, 1),
  forecast_failures.oddcomparison(running, 1), mean.oddcomparison(comparison),
  median.oddcomparison(comparison),
  model_table(comparison), predict.oddcomparison(comparison, 5), quantile.oddcomparison(comparison),
  predict.oddfit(fit, 9, "rmst", given = 2, side = "lower"), predict.odddistribution(d, 0.5, "tail_mean"),
  predict.oddfit(fit, 9, draws = 2), print.oddprediction(answer), `[.oddprediction`(answer),

  oddreg(time ~ arm, trial, "exp"), compare_regressions(time ~ arm, trial, c("exp", "weibull")),
  standardise(reg, list(arm = c("a", "b")), 5), anova.oddreg(reg, other = smaller_reg), augment.oddreg(reg),
  coef.oddreg(reg), confint.oddreg(reg), drop1.oddreg(reg), extractAIC.oddreg(reg),
  forecast_failures.oddreg(reg, 1), formula.oddreg(reg), glance.oddreg(reg), logLik.oddreg(reg),
  model.frame.oddreg(reg), model.matrix.oddreg(reg), nobs.oddreg(reg), predict.oddreg(reg, rows, 5),
  print.oddreg(reg), print.summary.oddreg(reg_summary), profile.oddreg(reg, parm = "dose", points = 2),
  residuals.oddreg(reg), simulate.oddreg(reg), summary.oddreg(reg), tidy.oddreg(reg), vcov.oddreg(reg),
  fitted.oddreg(reg), mean.oddreg(reg, newdata = row), median.oddreg(reg, newdata = row),
  quantile.oddreg(reg, newdata = row), mean.oddregressions(regs, newdata = row),
  median.oddregressions(regs, newdata = row), best_fit.oddregressions(regs),
  forecast_failures.oddregressions(regs, 1),
  predict.oddregressions(regs, rows, 5), print.oddregressions(regs), BIC.oddreg(reg, other = smaller_reg),
  Anova.oddreg(reg), vif.oddreg(reg), update.oddreg(reg, . ~ . - dose, distr = "exp"),
  density.oddcomparison(comparison, 1), density.oddreg(reg, 1, newdata = row),
  density.oddregressions(regs, 1, newdata = row), quantile.oddregressions(regs, newdata = row),

  plot.oddreg(reg, "survival"), plot.oddregressions(regs, which = "survival"),
  autoplot.oddbootstrap(boot), autoplot.oddcomparison(comparison, "cdf"), autoplot.odddistribution(d, "cdf"),
  autoplot.oddfit(fit, "probability"), autoplot.oddprofile(curves), autoplot.oddreg(reg, "survival"),
  autoplot.oddregressions(regs, which = "survival"), autoplot.oddstudy(study),

  density.oddfit(fit, 1), mean.oddfit(fit), median.oddfit(fit), tidy.oddanova(test),
  tidy.oddcomparison(comparison), tidy.oddgoodness(goodness),

  AIC.oddfit(fit, other = smaller), BIC.oddfit(fit, other = smaller), anova.oddfit(fit, other = smaller),
  augment.oddfit(fit), coef.oddfit(fit), confint.oddfit(fit), glance.oddfit(fit), logLik.oddfit(fit),
  confint.oddfit(fit, method = "bootstrap", replicates = 3), nobs.oddfit(fit),
  plot.oddfit(fit, "survival", xlim = c(1, 9), log = "", col = 1), plot.oddfit(fit, level = NULL),
  predict.oddfit(fit, 5), predict.oddfit(fit, 0.5, "quantile", method = "profile"), print.oddfit(fit),
  profile.oddfit(fit, points = 2), quantile.oddfit(fit), residuals.oddfit(fit), simulate.oddfit(fit),
  summary.oddfit(fit), tidy.oddfit(fit), update.oddfit(fit, distr = "exp", data = x, fix.arg = NULL),
  vcov.oddfit(fit), print.summary.oddfit(fit_summary), print.quantile.oddfit(quantiles),

  density.odddistribution(d, 1), format.odddistribution(d), mean.odddistribution(d),
  median.odddistribution(d), plot.odddistribution(d, "hazard", lwd = 1, log = ""),
  print.odddistribution(d, digits = 3), quantile.odddistribution(d), simulate.odddistribution(d),
  summary.odddistribution(d), print.summary.odddistribution(d_summary),

  distribution("weibull", shapes, scale = 2), raw_moment(set, 1), hazard_shape(set),
  `[.odddistributions`(set, 1), as.data.frame.odddistributions(set), print.odddistributions(set),
  summary.odddistributions(set), mean.odddistributions(set), median.odddistributions(set),
  quantile.odddistributions(set), density.odddistributions(set, 1), predict.odddistributions(set, at = 1),
  plot.odddistributions(set, "hazard", lwd = 1, log = ""), autoplot.odddistributions(set, "cdf"),

  posterior_fit(smaller, list(rate = c(0.01, 1)), 12), distribution("beta", shape1 = 1, shape2 = 2, max = 3),
  distribution("t", df = 3), distribution(reg_post, newdata = row), raw_moment(post, 1),
  stress_strength(post, boot), simulation_study("exp", c(rate = 1), 5, 1, prior = list(rate = c(0.1, 9))),
  standardise(reg_post, at = 5), print.oddposterior(post), summary.oddposterior(post),
  coef.oddposterior(post, "linex"), vcov.oddposterior(post), confint.oddposterior(post),
  as.matrix.oddposterior(post), as.array.oddposterior(post), nobs.oddposterior(post),
  as.data.frame.oddposterior(post), simulate.oddposterior(post),
  predict.oddposterior(post, at = 5, draws = 2), forecast_failures.oddposterior(post, 1),
  plot.oddposterior(post), autoplot.oddposterior(post, "cdf"), tidy.oddposterior(post),
  as_draws.oddposterior(post), loo.oddposterior(post), mean.oddposterior(post), median.oddposterior(post),
  quantile.oddposterior(post), density.oddposterior(post, 1), print.odddraws(draws), summary.odddraws(draws),
  mean.odddraws(draws), median.odddraws(draws), quantile.odddraws(draws), density.odddraws(draws, 1),
  residuals.oddposterior(post), print.summary.oddposterior(post_summary),

  confint.oddbootstrap(boot), plot.oddbootstrap(boot), print.oddbootstrap(boot), summary.oddbootstrap(boot),
  plot.oddcomparison(comparison, "cdf"), print.oddcomparison(comparison), `[.oddfits`(fits),
  format.oddfits(fits), print.oddfits(fits), plot.oddprofile(curves, main = ""), plot.oddstudy(study),
  print.oddstudy(study), print.oddanova(test), print.oddgoodness(goodness), print.oddbaseline(own),
  print.oddfamily(family), as.character.oddfits(fits), summary.oddstudy(rivals),
  print.summary.oddstudy(study_ranks)
)

unswept_methods <- c(
  # These do nothing but refuse.
  paste0(c("Math", "Ops", "Summary", "mean", "xtfrm"), ".oddlifetimes"), "fitted.oddposterior",
  "logLik.oddposterior", "simulate.odddistributions",
  # These are swept through their generics.
  "best_fit.default", "forecast_failures.default",
  # This is c(), behind a generic that reads `deparse.level` itself.
  "rbind.oddlifetimes",
  # These index a list, with R's own errors.
  "$.oddbaseline", "[[.oddbaseline", "$.oddgenerator",
  # R, vctrs and emmeans make the arguments of these.
  paste0(c("length<-", "dim<-", "as.vector"), ".oddlifetimes"),
  paste0(c("vec_ptype2", "vec_cast"), ".oddlifetimes.oddlifetimes"),
  paste0("vec_proxy_", c("equal", "order", "compare"), ".oddlifetimes"),
  "names<-.oddlifetimes", "emm_basis.oddreg", "recover_data.oddreg"
)

# Calls such as dgo(0.5, 0.5, 0.5), for every named family.
family_calls <- function() {
  all <- Filter(function(family) family$exported, lapply(families()$name, make_family, generators = NULL))
  unlist(lapply(all, function(family) {
    values <- rep(list(0.5), length(family$parameters))
    Map(
      function(letter, first) as.call(c(as.name(paste0(letter, family$name)), first, values)),
      c("d", "p", "q", "r", "h", "H", "m"), c(0.5, 0.5, 0.5, 2, 0.5, 0.5, 1)
    )
  }), use.names = FALSE)
}

# Random calls that make a distribution `d` with extreme parameters, and a `fit` to extreme data.
extreme_makers <- function() {
  family <- make_family(NULL, sample(families()$name, 1L))
  sizes <- sample(c(1e-300, 1e-15, 1e-3, 1, 1, 1e3, 1e15, 1e300), length(family$parameters), replace = TRUE)
  parameters <- stats::setNames(pmin(sizes, family$upper), family$parameters)
  samples <- alist(
    1:6 * 1e-300, 1:6 * 1e300, 10^(-2:3 * 100), 1e15 + 1:6, c(1:5, 1e300), c(1e-300, 1:5), c(rep(1, 5), 2),
    data.frame(time = 1:6, status = 1:6 == 1), data.frame(time = 1:6 * 1e200, status = 1:6 == 6),
    data.frame(left = c(NA, NA, 1, 1, 2, 2), right = c(1, 1, 2, 2, NA, NA)),
    data.frame(entry = 1:6 - 1e-9, time = 1:6, status = 1)
  )
  weights <- sample(list(NULL, NULL, NULL, rep(1e-300, 6), 10^(1:6 * 50)), 1L)[[1L]]
  # By its name alone, "logis" would go to fitdistrplus.
  ours <- call("make_family", NULL, family$name)
  list(
    d = as.call(c(as.name("distribution"), family$name, as.list(parameters))),
    fit = call("fitdist", sample(samples, 1L)[[1L]], ours, weights = weights)
  )
}
