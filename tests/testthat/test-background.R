# Background hazards. test-flexsurv.R compares fits with a column of rates with flexsurv's.

patients <- function(layout = "right") transform(two_modes, life = seen_as(layout))

by_age <- population_rates(gompertz_rates, age = age)

table_fit <- function(distr = "weibull", data = patients(), ...) {
  oddreg(life ~ x, data, distr, ..., background = by_age)
}

# The survival from all causes under a Weibull regression with that table.
overall_survival <- function(p, x, age) {
  scale <- p[["scale"]] * exp(p[["x"]] * x)
  function(time) exp(table_cumhaz(age) - table_cumhaz(age + time) - (time / scale)^p[["shape"]])
}

# Its integral, a year of age at a time.
yearly_integral <- function(f, from, to, age) {
  cuts <- sort(c(from, to, Filter(function(time) time > from && time < to, 0:121 - age)))
  sum(mapply(integral, cuts[-length(cuts)], cuts[-1L], MoreArgs = list(f = f)))
}

for (layout in layouts) {
  test_that(paste("a table adds its hazard, and every source of intervals serves:", layout), {
    data <- patients(layout)
    fit <- table_fit(data = data)
    ends <- as.matrix(data$life)
    at <- ends[, "left"]
    expect_maximum_of(fit, function(p) {
      overall <- overall_survival(p, data$x, data$age)
      excess <- function(time) overall(time) * exp(table_cumhaz(data$age + time) - table_cumhaz(data$age))
      hazard <- p[["shape"]] * -log(excess(at)) / at + gompertz_rates$rate[floor(data$age + at) + 1]
      within <- 1 - overall(pmin(ends[, "right"], 1e3)) / overall(at)
      sum(log(ifelse(at == ends[, "right"], hazard, within) * excess(at))) -
        if (layout == "entry") sum(log(excess(data$entry))) else 0
    })
    expect_equal(table_fit(typed_weibull(), data)$loglik, fit$loglik)
    held <- suppressWarnings(table_fit("ollgo", data, fix.arg = list(alpha = 1)))
    expect_equal(held$loglik, suppressWarnings(table_fit("go", data))$loglik)
    expect_gt(suppressWarnings(table_fit("ollgo", data))$loglik, held$loglik)
    expect_every_source(fit, data.frame(x = 1, age = 70), 10, "rmst")
  })
}

test_that("every type is from all causes, with the right derivatives", {
  fit <- table_fit()
  case <- data.frame(x = 1, age = 77.3)
  answers <- list(
    survival = function(s) s(6) / s(1), cumhaz = function(s) log(s(1) / s(6)),
    hazard = function(s) log(s(6 - 1e-4) / s(6 + 1e-4)) / 2e-4,
    density = function(s) (s(6 - 1e-4) - s(6 + 1e-4)) / 2e-4 / s(1),
    rmst = function(s) 1 + yearly_integral(s, 1, 6, case$age) / s(1),
    residual_life = function(s) yearly_integral(s, 6, 80, case$age) / s(6),
    quantile = function(s) uniroot(function(time) s(time) / s(1) - 0.4, c(1, 50), tol = 1e-13)$root
  )
  for (type in names(answers)) {
    by_hand <- function(p) answers[[type]](overall_survival(p, 1, case$age))
    found <- predict(fit, case, if (type == "quantile") 0.6 else 6, type, given = 1, method = "wald")
    expect_equal(found$estimate, by_hand(coef(fit)), tolerance = 1e-7, info = type)
    narrow <- predict(fit, case, found$at, type, 0.001, given = 1, method = "wald")
    expect_equal(
      (narrow$upper - narrow$lower) / (2 * qnorm(0.5005)), error_by_hand(by_hand, fit), tolerance = 1e-4,
      info = type
    )
  }
  survival <- overall_survival(coef(fit), 1, case$age)
  discounted <- yearly_integral(function(time) survival(time) / 1.035^time, 0, 30, case$age)
  expect_equal(predict(fit, case, 30, "rmst", discount = 0.035)$estimate, discounted)
  expect_equal(mean(fit, case), yearly_integral(survival, 0, 80, case$age))
  expect_equal(survival(c(median(fit, newdata = case), quantile(fit, 0.9, newdata = case))), c(0.5, 0.1))
  expect_match(printed(predict(fit, case, 5)), "From all causes")
})

test_that("nobody outlives the population, and the cured live as it does", {
  data <- patients()
  fit <- table_fit(make_family("cure", "exp"), data, fix.arg = list(cure = 0.3))
  case <- data.frame(x = 0, age = 60)
  population <- function(time) exp(table_cumhaz(60) - table_cumhaz(60 + time))
  uncured <- function(time) population(time) * exp(-coef(fit)[["rate"]] * time)
  means <- vapply(list(population, uncured), yearly_integral, 0, 0, 100, 60)
  expect_equal(predict(fit, case, type = "mean")$estimate, sum(c(0.3, 0.7) * means))
  expect_identical(predict(fit, case, type = "mean", cause = "excess", interval = FALSE)$estimate, Inf)
  expect_lt(
    predict(fit, case, 0.99, "quantile")$upper, uniroot(function(time) population(time) - 0.01, c(1, 90))$root
  )
  fits <- compare_regressions(
    life ~ x, data, c("lnorm", "llogis"), background = population_rates(gompertz_rates, age)
  )
  expect_true(all(predict(fits, case, c(20, 45))$upper < population(c(20, 45))))
  late <- predict(fits, case, 0.9999, "quantile")
  expect_lt(late$upper, uniroot(function(time) population(time) - 1e-4, c(1, 90))$root)
  expect_lt(predict(fits, case, type = "mean")$upper, means[1L])
})

test_that("a fit, a standardised curve and a forecast are for the people who were fitted", {
  data <- patients()
  fit <- table_fit()
  mean_curve <- function(x, age) mean(overall_survival(coef(fit), x, age)(8))
  expect_equal(
    standardise(fit, list(x = 0:1), 8)$estimate, c(mean_curve(0, data$age), mean_curve(1, data$age))
  )
  expect_equal(
    standardise(fit, list(age = c(50, 90)), 8)$estimate, c(mean_curve(data$x, 50), mean_curve(data$x, 90))
  )
  expect_equal(
    standardise(fit, list(x = 1), 8, newdata = data.frame(age = 60:61))$estimate, mean_curve(1, 60:61)
  )
  alive <- data[data$status == 0, ]
  survival <- overall_survival(coef(fit), alive$x, alive$age)
  expect_equal(forecast_failures(fit, 2)$estimate, sum(1 - survival(alive$time + 2) / survival(alive$time)))
  expect_equal(
    unname(residuals(fit, "coxsnell")), -log(overall_survival(coef(fit), data$x, data$age)(data$time))
  )
  plain <- fitdist(data$life, "weibull", background = population_rates(gompertz_rates, data$age))
  expect_equal(predict(plain, 8)$estimate, mean(overall_survival(c(coef(plain), x = 0), 0, data$age)(8)))
  expect_equal(coef(plain), coef(update(fit, . ~ 1)))
  expect_equal(update(plain, distr = "exp")$loglik, update(fit, . ~ 1, distr = "exp")$loglik)
  expect_equal(update(plain, background = NULL)$loglik, fitdist(data$life, "weibull")$loglik)
  expect_refusal(update(plain, data = ten), "`background`")
  drawn <- unseen(plot(fit, "survival", level = NULL))$survival$fitted
  last <- drawn[nrow(drawn), ]
  expect_equal(last$y, mean(overall_survival(coef(fit), 1, data$age[data$x == 1])(last$x)))
})

test_that("a rate table is read as survexp() reads it", {
  skip_if_not_installed("survival")
  people <- withr::with_seed(3, data.frame(
    age = runif(40, 1, 95) * 365.25, sex = c("male", "female"), race = rep(c("white", "black"), each = 20),
    year = as.Date("1950-01-01") + round(runif(40, 0, 23000)), days = runif(40, 10, 9000)
  ))
  people$life <- lifetimes(people$days)
  for (table in list(survival::survexp.usr, survival::survexp.us, survival::survexp.mn)) {
    expected <- survival::survexp(days ~ 1, people, ratetable = table, method = "individual.s")
    fit <- suppressWarnings(if (length(dim(table)) == 4L) {
      oddreg(
        life ~ 1, people, "exp",
        background = population_rates(table, age, sex, year, race = race, unit = "days")
      )
    } else {
      oddreg(
        days / 365.25 ~ 1, people, "exp",
        background = population_rates(table, age / 365.25, toupper(substr(sex, 1, 1)), year)
      )
    })
    times <- fit_cases(fit)$left
    expect_equal(
      unname(residuals(fit, "coxsnell")) - coef(fit) * times, -log(unname(expected)), tolerance = 1e-6
    )
    area <- function(i) {
      integral(function(time) predict(fit, people[i, ], time, interval = FALSE)$estimate, 0, times[i] / 8)
    }
    expect_equal(
      predict(fit, people[2L, ], times[2L] / 8, "rmst", interval = FALSE)$estimate, area(2L), tolerance = 1e-7
    )
  }
})

test_that("a data frame may be by year and group, in any order", {
  rates <- expand.grid(sex = c("f", "m"), year = c(2000, 1990), age = c(90, 0, 60), stringsAsFactors = FALSE)
  rates$rate <- (1 + (rates$sex == "m")) * (1 + rates$age) * ifelse(rates$year == 2000, 1e-4, 2e-4)
  data <- transform(patients(), sex = c("f", "m")[sex])
  fit <- oddreg(life ~ 1, data, "exp", background = population_rates(rates, age, sex, 1997))
  man <- data.frame(age = 58.5, sex = "m")
  hazards <- predict(fit, man, c(1, 2, 4, 50), "hazard", interval = FALSE)$estimate
  expect_equal(hazards - coef(fit), 2 * c(2e-4, 61 * 2e-4, 61 * 1e-4, 91 * 1e-4))
  expect_refusal(population_rates(rates, age, year = 1997), "several rates.*`sex`")
  expect_refusal(population_rates(rates[-1L, ], age, sex, 1997), "11 of the 12")
  expect_refusal(population_rates(rates, age, sex), "needs `year`")
  expect_refusal(population_rates(data.frame(age = 1, qx = 0.1), age), "-log\\(1 - qx\\)")
  expect_match(
    printed(population_rates(rates, age, sex, 1997)), "age 0 to 90 years, in the years 1990 to 2000, by sex"
  )
})

test_that("a column of rates gives only the excess, and says so", {
  data <- transform(patients(), rate = gompertz_rates$rate[floor(age + time) + 1])
  data$rate[data$status == 0] <- NA
  fit <- oddreg(life ~ x, data, "weibull", background = rate)
  with_table <- table_fit()
  expect_equal(coef(fit), coef(with_table))
  excess <- predict(fit, data.frame(x = 1), 8)
  expect_match(printed(excess), "excess hazard alone.*population_rates")
  expect_equal(excess$estimate, predict(with_table, data.frame(x = 1), 8, cause = "excess")$estimate)
  expect_message(distribution(fit, x = 1), "excess hazard alone")
  expect_match(printed(fit), "for the excess hazard")
  expect_identical(bootstrap_fit(fit, 4)$type, "resample")
  expect_refusal(plot(fit), "population_rates")
  expect_refusal(residuals(fit), "population_rates")
  expect_refusal(anova(oddreg(life ~ 1, data, "weibull"), fit), "same")
  rm(data)
  expect_equal(update(fit, distr = "lnorm")$loglik, update(with_table, distr = "lnorm")$loglik)
})

test_that("a regression keeps what its population needs, and no more", {
  fit <- local({
    older <- 5
    ballast <- numeric(1e6)
    oddreg(life ~ x, patients(), "exp", background = population_rates(gompertz_rates, age + older))
  })
  expect_lt(length(serialize(fit, NULL)), 2e5)
  expect_equal(
    predict(fit, data.frame(x = 0, age = 55), 0.5, "hazard")$estimate,
    coef(fit)[[1L]] + gompertz_rates$rate[61L]
  )
})

test_that("missing ages, wrong units and years outside the table get a clear message", {
  skip_if_not_installed("survival")
  data <- patients()
  in_us <- function(formula, ...) {
    rates <- eval(substitute(population_rates(survival::survexp.us, ...)))
    oddreg(`environment<-`(formula, environment()), data, "exp", background = rates)
  }
  days <- lifetimes(time * 365.25, status) ~ x
  expect_refusal(in_us(life ~ x, replace(age, 7, NA), sex, 1990), "`age`.*missing \\(NA\\) in row 7")
  expect_refusal(in_us(life ~ x, age * 365.25, sex, 1990), "no age in years")
  expect_refusal(in_us(days, age, sex, 1990), "years old.*365.25")
  expect_warning(expect_warning(in_us(days, age, sex, 1990, unit = "days"), "taken to be in days"), NA)
  expect_refusal(in_us(life ~ x, age, sex - 1, 1990), "`sex` has 0.*\"male\" \\(or 1\\)")
  expect_refusal(in_us(life ~ x, age, sex, 90), "calendar years")
  expect_refusal(in_us(life ~ x, age, sex, 1850), "1850.*1940")
  expect_warning(in_us(life ~ x, age, sex, 1930), "nearest year")
  expect_refusal(
    in_us(lifetimes(as.difftime(time, units = "days"), status) ~ x, age, sex, 1990), "times are in days"
  )
  expect_refusal(predict(table_fit(), data.frame(x = 1), 5), "no column `age`.*excess")
  for (factor in c(1000, 1e-4)) {
    expect_warning(
      fit <- quiet_regression(life ~ x, data, "exp", background = rep(0.02 * factor, 240)),
      "background alone would give"
    )
    expect_true("background" %in% fit$cautions)
  }
  expect_warning(
    fitdist(data$life, "exp", background = population_rates(gompertz_rates[1:70, ], data$age)),
    "ends at age 69"
  )
  expect_refusal(fitdist(data$life, "exp", background = c(0.1, 0.2)), "each of the 240 rows")
  expect_refusal(fitdist(ten, "exp", background = c(NA, ten[-1L])), "NA in row 1")
})

test_that("what cannot go with a background is refused with the reason", {
  with_rate <- function(data, ...) fitdist(data, "weibull", ..., background = 0.01)
  expect_refusal(with_rate(seen_as("right", two_modes$mode)), "known causes")
  expect_refusal(with_rate(lifetimes(ten, cutoff = 20)), "`cutoff`")
  expect_refusal(with_rate(lifetimes(ten, removed = c(numeric(9), 4))), "`removed`")
  expect_refusal(with_rate(life_table(1:4, 2:5, exposure = 40)), "exposures")
  expect_refusal(with_rate(ten, "mps"), "`background`")
  fit <- with_rate(ten)
  expect_identical(class(fit), "oddfit")
  expect_refusal(simulate(fit), "`background`")
  expect_refusal(bootstrap_fit(fit, 4, "parametric"), "resample")
  expect_refusal(confint(fit, method = "calibrated"), "`background`")
  expect_refusal(predict(fit, 5, "incidence"), "known causes")
  expect_refusal(predict(fit, 5, cause = "cancer"), "\"excess\"")
  expect_true(is.na(goodness_of_fit(fit)$ks))
})

test_that("ages that are 64-bit integers are decoded", {
  with_ages <- function(ages) fitdist(ten, "exp", background = population_rates(gompertz_rates, ages))$loglik
  expect_identical(with_ages(stored_integer64(61:70)), with_ages(61:70))
  expect_identical(with_ages(stored_integer64(70)), with_ages(70))
})

test_that("groups may have accents, in a string that is not marked with its encoding", {
  skip_if_not(l10n_info()[["UTF-8"]])
  regions <- `Encoding<-`(c("Z\u00fcrich", "Bern"), "unknown")
  rates <- data.frame(age = 0, region = regions, rate = c(0.01, 0.02))
  fit <- fitdist(ten, "exp", background = population_rates(rates, 60, region = regions[1L]))
  expect_equal(coef(fit), c(rate = 1 / mean(ten) - 0.01))
})
