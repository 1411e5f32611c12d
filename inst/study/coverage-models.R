# How often the default one-sided 90% bounds hold for splines, backgrounds and known causes.
# docs/predictions.md reports it, and coverage.R runs it. It needs coverage-few.R.

# Two arms of equal size.
arms_of <- function(n) rep(0:1, length.out = n)

treated <- data.frame(x = 1, age = 70)

# The truth is a lognormal, which a spline of the cumulative hazard only approximates. The arms' hazards are
# proportional, and follow-up ends between 3 and 8.
try_spline <- function(n) {
  survival <- function(time, x) stats::plnorm(time, 1.5, 1, lower.tail = FALSE)^exp(-0.4 * x)
  x <- arms_of(n)
  lives <- stats::qlnorm(stats::runif(n)^exp(0.4 * x), 1.5, 1, lower.tail = FALSE)
  data <- data.frame(life = censored_at(lives, stats::runif(n, 3, 8)), x)
  fit <- oddreg(life ~ x, data, make_spline(2), "ph")
  c(
    answer = holds(predict(fit, treated, 5, level = two_sided), survival(5, 1)),
    effect = holds(confint(fit, "x", two_sided), -0.4)
  )
}

# A Gompertz population, whose rates are tabulated at the middle of each year of age.
ageing <- c(a = 0.095, b = 2e-5)
yearly_rates <- data.frame(age = 0:120, rate = hgo(0:120 + 0.5, ageing[["a"]], ageing[["b"]]))
population <- population_rates(yearly_rates, age)

# A Weibull excess for people aged 55 to 85. The answer is the life lived in 20 years, with 8 of follow-up.
try_background <- function(n) {
  at_age <- function(age) ageing[["b"]] * exp(ageing[["a"]] * age)
  data <- data.frame(x = arms_of(n), age = stats::runif(n, 55, 85))
  lives <- pmin(stats::rweibull(n, 0.8, 8 * exp(0.4 * data$x)), rgo(n, ageing[["a"]], at_age(data$age)))
  data$life <- censored_at(lives, stats::runif(n, 3, 8))
  survival <- function(time) {
    stats::pweibull(time, 0.8, 8 * exp(0.4), FALSE) * pgo(time, ageing[["a"]], at_age(70), lower.tail = FALSE)
  }
  fit <- oddreg(life ~ x, data, "weibull", background = population)
  c(
    answer = holds(predict(fit, treated, 20, "rmst", two_sided), stats::integrate(survival, 0, 20)$value),
    effect = holds(confint(fit, "x", two_sided), 0.4)
  )
}

# Wear and shocks, with a fifth of the causes masked. The answer is the incidence of wear by the time 5. A
# sample is drawn again unless each cause has three known failures.
try_causes <- function(n) {
  x <- arms_of(n)
  repeat {
    lives <- cbind(wear = stats::rweibull(n, 2.5, 5 * exp(0.4 * x)), shock = stats::rweibull(n, 0.9, 12))
    data <- data.frame(x, time = apply(lives, 1L, min), end = stats::runif(n, 3, 8))
    data$cause <- ifelse(data$time < data$end & stats::runif(n) > 0.2, colnames(lives)[max.col(-lives)], NA)
    if (all(table(factor(data$cause, colnames(lives))) >= 3L)) break
  }
  data$life <- lifetimes(pmin(data$time, data$end), data$time < data$end, cause = data$cause)
  density <- function(time) stats::dweibull(time, 2.5, 5 * exp(0.4)) * stats::pweibull(time, 0.9, 12, FALSE)
  fit <- oddreg(life ~ x, data, "weibull")
  incidence <- predict(fit, treated, 5, "incidence", two_sided, cause = "wear")
  c(
    answer = holds(incidence, stats::integrate(density, 0, 5)$value),
    effect = holds(confint(fit, "wear(x)", two_sided), 0.4)
  )
}

coverage_of_models <- function(samples, sizes = c(40L, 300L)) {
  trials <- list(spline = try_spline, background = try_background, causes = try_causes)
  coverage_table(cells(n = sizes, model = names(trials)), function(n, model) {
    coverage(samples, function() trials[[model]](n))
  })
}
