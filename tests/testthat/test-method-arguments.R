# No S3 method ignores an argument in silence.

registered_methods <- function() {
  table <- getNamespaceInfo("oddgompertz", "S3methods")
  methods <- as.data.frame(lapply(c(generic = 1L, class = 2L, name = 3L), function(j) unlist(table[, j])))
  methods$code <- lapply(methods$name, get, asNamespace("oddgompertz"))
  # The package's hidden generics are called by no user. The generics of emmeans, vctrs and dplyr pass on
  # arguments that are their own.
  hidden <- setdiff(ls(asNamespace("oddgompertz")), getNamespaceExports("oddgompertz"))
  methods[!methods$generic %in% hidden & !unlist(table[, 4L]) %in% c("emmeans", "vctrs", "dplyr"), ]
}

# An object of each class.
specimens <- function() {
  objects <- c(saved_objects(), saved_results())
  objects <- c(objects[c("censored", "regression_summary")], objects$since_0.2.0, objects)
  objects[!duplicated(vapply(objects, function(object) class(object)[1L], ""))]
}

# The messages of the warnings and the error that `code` gives.
complaints <- function(code) {
  found <- character()
  note <- function(condition) found <<- c(found, conditionMessage(condition))
  muffle <- function(condition) {
    note(condition)
    invokeRestart("muffleWarning")
  }
  tryCatch(withCallingHandlers(utils::capture.output(unseen(code)), warning = muffle), error = note)
  found
}

test_that("every method complains of an argument that it does not know", {
  skip_if_not_installed("ggplot2")
  objects <- specimens()
  methods <- registered_methods()
  takes_dots <- vapply(methods$code, function(code) "..." %in% names(formals(code)), NA)
  methods <- methods[takes_dots & methods$class != "default", ]
  expect_gt(nrow(methods), 100L)
  quiet <- character()
  for (i in seq_len(nrow(methods))) {
    object <- Find(function(object) class(object)[1L] == methods$class[i], objects)
    if (is.null(object)) stop("There is no object of class ", methods$class[i])
    is_regression <- inherits(object, c("oddreg", "oddregressions"))
    needed <- switch(methods$generic[i],
      predict = list(at = 1), density = c(list(at = 1), if (is_regression) list(arm = "a")),
      mean = , median = , quantile = if (is_regression) list(arm = "a"),
      forecast_failures = list(horizon = 1), profile = list(points = 2)
    )
    call_with <- function(...) complaints(do.call(methods$code[[i]], c(list(object), needed, list(...))))
    said <- call_with(no_such = 1)
    is_named <- any(grepl("no_such", said))
    # Some take more objects in `...`, and some refuse every call.
    is_refused <- methods$generic[i] %in% c("AIC", "BIC", "anova", "c", "rbind", "[", "Math", "Summary") ||
      methods$name[i] == "mean.oddlifetimes"
    if (!is_named && !(is_refused && length(said) > 0L)) quiet <- c(quiet, methods$name[i])
  }
  expect_identical(quiet, character())
})

test_that("every method reads each argument that it names", {
  methods <- registered_methods()
  unread <- function(code) {
    used <- all.names(body(code))
    if (any(c("NextMethod", "refuse_arithmetic", "refuse") %in% used)) return(NULL)
    # The first chose the method. A distribution has no missing value to remove, and cases no names to guess.
    setdiff(names(formals(code))[-1L], c(used, "na.rm", "exact", "deparse.level"))
  }
  expect_identical(unlist(stats::setNames(lapply(methods$code, unread), methods$name)), character())
})

test_that("an argument that used to be ignored is a warning, and the answer stands", {
  fit <- fitdist(ten, "weibull")
  expect_warning(value <- logLik(fit, c(2, 9)), "an unnamed argument", class = "oddgompertz_unused")
  expect_identical(value, logLik(fit))
  expect_warning(summary(fit, level = 0.9, 1, 2), "`level` and 2 unnamed arguments")
  expect_warning(unseen(plot(fit, "cdf", type = "hazard")), "`type`")
  expect_warning(residuals(fit, newdata = stop("It is not evaluated.")), "`newdata`")
})

test_that("what R passes to methods as a matter of course gets no warning", {
  lung <- lung_data()
  fit <- oddreg(Surv(time, status) ~ age + sex + ph.ecog, lung, "weibull")
  lives <- data.frame(life = lifetimes(lung$time, lung$status), sex = lung$sex)
  expect_no_warning(utils::capture.output(
    print(list(fit, fit$family, summary(fit), lives$life), digits = 3, quote = FALSE), print(lives),
    utils::str(lives), stats::step(fit, test = "Chisq"), stats::as.formula(fit),
    print(compare_fits(ten, c("exp", "weibull"))[c("family", "fit")])
  ))
})

test_that("the mean, median, quantiles and density honour `given`", {
  fit <- fitdist(ten, "weibull")
  weibull <- function(f, x, ...) f(x, coef(fit)[["shape"]], coef(fit)[["scale"]], ...)
  alive <- weibull(stats::pweibull, 12, lower.tail = FALSE)
  later <- function(p) weibull(stats::qweibull, alive * (1 - p), lower.tail = FALSE)
  expect_equal(median(fit, given = 12), 13.67, tolerance = 1e-3)
  expect_equal(unname(unlist(quantile(fit, c(0, 0.9), given = 12)$quantiles)), later(c(0, 0.9)))
  expect_equal(quantile(distribution(fit), 0.1, lower.tail = FALSE, given = 12), later(0.9))
  frame <- data.frame(t = ten)
  alike <- list(
    fit, distribution(fit), compare_fits(ten, "weibull"), oddreg(t ~ 1, frame, "weibull")
  )
  for (x in alike) {
    expect_equal(median(x, given = 12), later(0.5), tolerance = 1e-7)
    expect_equal(mean(x, given = 12), stats::integrate(later, 0, 1, rel.tol = 1e-9)$value, tolerance = 1e-7)
    densities <- density(x, c(11, 13), given = 12)
    expect_equal(densities, c(0, weibull(stats::dweibull, 13) / alive), tolerance = 1e-7)
  }
})

test_that("the summaries of a regression take a case, `given` and the tail together", {
  lung <- lung_data()
  fit <- oddreg(Surv(time, status) ~ age, lung, "exp")
  life <- exp(60 * coef(fit)[["age"]]) / coef(fit)[["rate"]]
  for (x in list(fit, compare_regressions(Surv(time, status) ~ age, lung, "exp", "aft"))) {
    expect_equal(mean(x, age = 60, given = 100), 100 + life)
    expect_equal(median(x, newdata = data.frame(age = 60), given = 100), 100 + life * log(2))
    expect_equal(quantile(x, 0.1, age = 60, lower.tail = FALSE), life * log(10))
    expect_warning(distribution(x, age = 60, sex = 1), "`sex`", class = "oddgompertz_unused")
  }
})

test_that("a bootstrap gives one-sided bounds", {
  set.seed(1)
  boot <- bootstrap_fit(fitdist(ten, "weibull"), 100)
  lower <- confint(boot, level = 0.9, side = "lower")
  expect_equal(lower[, 1L], apply(boot$estimates, 2L, stats::quantile, 0.1))
  expect_identical(unname(lower[, 2L]), c(Inf, Inf))
  expect_identical(colnames(lower), c("10 %", "100 %"))
  expect_identical(unname(confint(boot, "shape", side = "upper")[, 1L]), 0)
  expect_identical(unname(confint(boot, fun = sum, side = "upper")[, 1L]), -Inf)
})

test_that("model.matrix() and model.frame() take other rows", {
  lung <- lung_data()
  formula <- Surv(time, status) ~ poly(age, 2) + group
  fit <- oddreg(formula, lung, "weibull")
  rows <- which(lung$sex == 2)[1:3]
  expected <- stats::model.matrix(formula, lung)[rows, -1L]
  expect_equal(model.matrix(fit, data = lung[rows, ])[, colnames(expected)], expected)
  frame <- model.frame(fit, data = lung[rows, ])
  expect_identical(nrow(frame), 3L)
  expect_equal(model.matrix(fit, frame)[, colnames(expected)], expected)
})
