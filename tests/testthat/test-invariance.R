# Seeded properties that hold for every family and every kind of data.

invariant_families <- function() {
  list(
    weibull = "weibull", lnorm = "lnorm", gompertz = "gompertz", ollgo = "ollgo", wgo = "wgo",
    cure = make_family("cure", "llogis"), typed = baseline(survival = ~ exp(-(x / s)^k))
  )
}

# Each makes lifetimes of the true times `t`, and gives NA to a case that would not be seen.
data_kinds <- list(
  complete = function(t) lifetimes(t),
  censored = function(t) lifetimes(pmin(t, 12), t < 12),
  intervals = function(t) lifetimes(floor(t), right = floor(t) + 1),
  late = function(t) lifetimes(pmin(t, 15), t < 15, entry = pmin(t, 4) * stats::runif(length(t))),
  counted = function(t) lifetimes(pmin(t, 15), t < 15, count = rep_len(1:3, length(t)))
)

simulated_trial <- function(kind, size = 120L) {
  trial <- data.frame(
    age = stats::runif(size, 40, 80), arm = factor(rep_len(c("a", "b", "c"), size)), unit = seq_len(size)
  )
  trial$true <- stats::rweibull(size, 1.6, 9 * exp(0.3 * (trial$arm == "b") - 0.01 * (trial$age - 60)))
  trial$life <- data_kinds[[kind]](trial$true)
  trial
}

# Calls `check(family, model, kind)` with each family, and so that each kind of data meets several.
across_models <- function(check, kinds = names(data_kinds)) {
  families <- invariant_families()
  cells <- expand.grid(family = seq_along(families), round = 0:1)
  for (i in seq_len(nrow(cells))) {
    withr::with_seed(i, check(
      families[[cells$family[i]]], c("aft", "ph", "po")[1L + i %% 3L], kinds[1L + i %% length(kinds)]
    ))
  }
}

answer_columns <- function(answer) as.matrix(answer[c("estimate", "lower", "upper")], rownames.force = FALSE)

new_cases <- data.frame(age = c(45, 70, 75, 60), arm = c("c", "a", "b", "a"))

test_that("a row's prediction does not depend on the other rows", {
  across_models(function(family, model, kind) {
    fit <- quiet_regression(life ~ as.numeric(scale(age)) + arm, simulated_trial(kind), family, model)
    for (type in c("survival", "quantile", "rmst")) {
      ask <- function(rows) {
        answer_columns(suppressWarnings(predict(fit, new_cases[rows, ], 0.4, type, method = "wald")))
      }
      together <- ask(1:4)
      expect_equal(do.call(rbind, lapply(1:4, ask)), together, tolerance = 1e-8)
      expect_equal(ask(c(4L, 2L, 2L)), together[c(4L, 2L, 2L), ], tolerance = 1e-8)
    }
  })
})

test_that("a prediction does not depend on the order of the terms or of the data's rows", {
  across_models(function(family, model, kind) {
    trial <- simulated_trial(kind)
    ask <- function(formula, data) {
      predict(quiet_regression(formula, data, family, model), new_cases, c(3, 9), interval = FALSE)$estimate
    }
    shuffled <- trial[sample(nrow(trial)), ]
    expected <- ask(life ~ I(age - 60) + arm, trial)
    expect_equal(ask(life ~ arm + I(age - 60), shuffled), expected, tolerance = 1e-4)
  })
})

test_that("a prediction does not depend on the order of the levels, or else the fit says that it does", {
  across_models(function(family, model, kind) {
    trial <- simulated_trial(kind)
    reversed <- replace(trial, "arm", list(factor(trial$arm, c("c", "b", "a"))))
    ask <- function(data, ...) {
      fit <- quiet_regression(life ~ arm, data, family, model, ...)
      list(fit = fit, values = predict(fit, new_cases, c(3, 9), interval = FALSE)$estimate)
    }
    first <- ask(trial)
    if (grepl("intercept = TRUE", printed(first$fit), fixed = TRUE)) {
      expected <- ask(trial, intercept = TRUE)$values
      expect_equal(ask(reversed, intercept = TRUE)$values, expected, tolerance = 1e-3)
    } else {
      expect_equal(ask(reversed)$values, first$values, tolerance = 1e-4)
    }
  })
})

test_that("no answer depends on where lives are split into rows", {
  across_models(kinds = c("complete", "censored"), function(family, model, kind) {
    trial <- simulated_trial(kind)
    end <- if (kind == "censored") pmin(trial$true, 12) else trial$true
    cut <- end * stats::runif(length(end), 0.1, 0.9)
    rows <- rbind(trial, trial)
    rows$life <- lifetimes(c(cut, end), c(0 * cut, end == trial$true), entry = c(0 * cut, cut))
    whole <- quiet_regression(life ~ arm, trial, family, model)
    split <- quiet_regression(life ~ arm, rows, family, model, id = "unit")
    expect_equal(BIC(split), BIC(whole), tolerance = 1e-5)
    for (ask in list(
      function(fit) predict(fit, new_cases, c(3, 9), interval = FALSE),
      function(fit) standardise(fit, at = 6, type = "rmst", interval = FALSE)
    )) {
      expect_equal(ask(split)$estimate, ask(whole)$estimate, tolerance = 1e-3)
    }
  })
})

# Expects a width, or NA, of every interval about a value that is finite.
expect_widths <- function(answer) {
  ends <- answer_columns(suppressWarnings(answer))
  is_flat <- is.finite(ends[, 1L]) & ends[, 2L] >= ends[, 3L]
  expect_false(any(is_flat, na.rm = TRUE))
  expect_false(all(is.na(ends[, 3L])))
}

test_that("no interval has zero width unless the quantity is fixed", {
  families <- c(invariant_families(), list("go", "weibull3", make_family("cure", "weibull")))
  for (i in seq_along(families)) {
    withr::local_seed(i)
    trial <- simulated_trial(names(data_kinds)[1L + i %% length(data_kinds)], 40L)
    fit <- quiet_fit(trial$life, families[[i]])
    regression <- quiet_regression(life ~ arm, trial, families[[i]])
    average <- compare_fits(trial$life, list("exp", families[[i]]))
    has_cure <- "cure" %in% names(coef(fit))
    for (type in c("cdf", "hazard", "quantile", "rmst")) {
      at <- if (type == "quantile") c(0.01, 0.5) else c(0.5, 5, 20, if (has_cure && type == "cdf") Inf)
      expect_widths(predict(fit, at, type))
      expect_widths(predict(average, at, type))
      expect_widths(predict(regression, new_cases[1L, ], at, type))
    }
    expect_widths(standardise(regression, list(arm = c("a", "b")), 5, contrast = "difference"))
    ends <- suppressWarnings(confint(fit))
    expect_true(all(ends[, 1L] < ends[, 2L]))
  }
})

test_that("what is fixed has no width", {
  fit <- fitdist(ten, "weibull")
  expect_equal(answer_columns(predict(fit, c(0, Inf))), matrix(c(1, 0), 2L, 3L), ignore_attr = TRUE)
})
