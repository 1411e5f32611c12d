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
    anova(update(fit, distr = "exp"), fit)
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
