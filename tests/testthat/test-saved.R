test_that("the objects that each release saved open and work in a fresh R", {
  files <- list.files(test_path("fixtures", "saved"), full.names = TRUE)
  expect_gt(length(files), 0L)
  environment(use_saved) <- globalenv()
  for (file in files) {
    # Reading the file must be enough to load the package and its methods.
    answers <- in_fresh_r(function(use, file) use(readRDS(file)$objects), use_saved, normalizePath(file))
    expect_equal(answers, readRDS(file)$answers, tolerance = 1e-5)
    odds <- function(p, alpha) p^alpha / (p^alpha + (1 - p)^alpha)
    gamma <- stats::pgamma(1:3, 2)
    expect_equal(answers$composed, odds(gamma * (1 + 0.5 * (1 - gamma)), 0.7))
    expect_equal(answers$own[1:3], odds(1 - (2:4)^-2, 3))
    if (basename(file) == "0.1.0.rds") next
    expect_equal(c(answers$later.typed, answers$later.competing), c(stats::pexp(1:2)^2, 1 / 3))
  }
})

test_that("what users save holds no pointer, and no environment but namespaces and the global one", {
  # Serialising calls the hook for just those.
  references <- function(object) {
    found <- character()
    serialize(object, NULL, refhook = function(reference) {
      # The sources of functions are kept only when a user asks for that.
      if (!inherits(reference, "srcfile")) found <<- c(found, typeof(reference))
      ""
    })
    found
  }
  expect_identical(references(list(new.env(), methods::new("externalptr"))), c("environment", "externalptr"))
  objects <- saved_objects()
  fit <- objects$censored
  objects <- c(objects, list(
    summary(fit), quantile(fit), goodness_of_fit(fit), profile(fit, points = 2), fitdist(ten, "exp", "mme"),
    anova(update(fit, distr = "exp"), fit), posterior_results(fit),
    distribution("beta", shape1 = 1, shape2 = 2)
  ))
  expect_identical(references(objects), character())
  expect_lt(length(serialize(objects$fit, NULL)), 20000)
})

test_that("an object from a later version, or with a part lost, is refused as such", {
  objects <- saved_objects()
  for (object in objects[c("fit", "distribution", "composed", "bootstrap")]) {
    expect_refusal(print(replace(object, "format", 99L)), "`x` was saved by a later version")
  }
  expect_refusal(summary(replace(objects$distribution, "format", 99L)), "later version")
  expect_refusal(distribution(replace(objects$fit, "format", 99L)), "later version")
  attr(objects$study, "about")$format <- 99L
  expect_refusal(print(objects$study), "later version")
  objects$fit$family$lower <- NULL
  expect_refusal(confint(objects$fit), "`object` is damaged")
})

test_that("functions that 0.1.0 returned still work", {
  closures <- readRDS(test_path("fixtures", "closures-0.1.0.rds"))
  expect_equal(closures$starts(ten), list(scale = sqrt(mean(ten^2))))
  dist <- closures$flexsurv
  expect_equal(dist$inits(ten), coef(fitdist(ten, "olle")))
  expect_equal(dist$dfns$p(1, rate = 2, alpha = 1), stats::pexp(1, 2))
  expect_equal(dist$inv.transforms[[1L]](dist$transforms[[1L]](3)), 3)
  fit <- readRDS(test_path("fixtures", "saved", "0.1.0.rds"))$objects$fit
  refit <- fit$dots$custom.optim(par = fit$estimate, obs = fit$data, control = fit$dots$control)
  expect_equal(refit$par, fit$estimate, tolerance = 1e-6)
})

test_that("a fit of 0.1.0 gains the new fields, and keeps its own", {
  old <- readRDS(test_path("fixtures", "saved", "0.1.0.rds"))$objects$censored
  fit <- check_fit(old)
  expect_identical(c(fit$format, fit$family$format), rep(current_format, 2L))
  expect_setequal(names(fit), names(fitdist(voltage, "weibull")))
  kept <- setdiff(names(old), c("format", "family"))
  expect_identical(unclass(fit)[kept], unclass(old)[kept])
})

read_saved <- function(folder, version) readRDS(test_path("fixtures", folder, paste0(version, ".rds")))

test_that("the results that each release saved print the numbers that they did", {
  withr::local_pdf(NULL)
  numbers <- function(lines) unlist(regmatches(lines, gregexpr("[0-9]+[.][0-9]+", lines)))
  for (version in sub(".rds", "", list.files(test_path("fixtures", "saved-results")), fixed = TRUE)) {
    saved <- read_saved("saved-results", version)
    for (name in names(saved$objects)) {
      object <- saved$objects[[name]]
      lost <- setdiff(numbers(saved$printed[[name]]), numbers(utils::capture.output(print(object))))
      expect_identical(lost, character(), label = paste(version, name))
      if (inherits(object, c("oddprofile", "oddbootstrap"))) expect_silent(plot(object))
    }
  }
})

test_that("the objects that a release saves have every class that can be printed or plotted", {
  classes <- function(x) c(oldClass(x), if (is.list(x)) unlist(lapply(unclass(x), classes)))
  saved <- classes(list(saved_objects(), saved_results()))
  methods <- getNamespaceInfo("oddgompertz", "S3methods")
  printed <- unique(unlist(methods[methods[, 1L] %in% c("print", "plot"), 2L]))
  expect_identical(setdiff(printed, saved), character())
})

test_that("the fits of 0.2.0 keep every field on the way up", {
  later <- read_saved("saved", "0.2.0")$objects$since_0.2.0
  expect_false(is.null(later$fits$banded$exposure) || is.null(later$fits$cut$cutoff))
  for (old in later$fits) {
    fit <- check_fit(old)
    expect_identical(c(fit$format, fit$family$format), rep(current_format, 2L))
    # `dots` holds the family too.
    kept <- setdiff(names(old), c("format", "family", "dots"))
    expect_identical(unclass(fit)[kept], unclass(old)[kept])
  }
})

test_that("the parts and regressions of 0.2.0 give right answers", {
  saved <- read_saved("saved-results", "0.2.0")$objects
  expect_equal(make_family(saved$generator, "exp")$p(1:2, rate = 1, k = 2), stats::pexp(1:2)^2)
  expect_equal(
    do.call(saved$mixture$p, c(list(2), stats::setNames(list(3, 0, 1, 0.25), saved$mixture$parameters))),
    0.25 * stats::pexp(2, 3) + 0.75 * stats::plnorm(2)
  )
  replicates <- saved$regression_bootstrap$estimates[, "g"]
  expect_equal(mean(confint(saved$regression_bootstrap, "g", level = 1e-9)), stats::median(replicates))
  # 0.2.0 fitted this one with no link, and predicted with one.
  groups <- saved_groups()
  means <- predict(saved$upper_range, data.frame(g = 0:1), type = "mean")$estimate
  expect_each_near(means, tapply(groups$x, groups$g, mean), 1e-6)
})
