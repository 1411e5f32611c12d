skip_if_not_installed("fitdistrplus")

test_that("a fit has fitdistrplus's fields, in its order, and agrees with it", {
  theirs <- fitdistrplus::fitdist(ten, "weibull", control = list(reltol = 1e-14))
  ours <- fitdist(ten, "weibull")
  expect_s3_class(ours, c("oddfit", "fitdist"), exact = TRUE)
  expect_identical(names(ours)[seq_along(theirs)], names(theirs))
  same <- setdiff(names(theirs), "dots")
  expect_equal(unclass(ours)[same], unclass(theirs)[same], tolerance = 1e-4)
  censored <- fitdist(voltage, "lnorm")
  theirs <- fitdistrplus::fitdistcens(censored$censdata, "lnorm", control = list(reltol = 1e-14))
  expect_identical(names(censored)[seq_along(theirs)], names(theirs))
  same <- setdiff(names(theirs), "dots")
  expect_equal(unclass(censored)[same], unclass(theirs)[same], tolerance = 1e-4)
})

test_that("the estimators that both packages have agree", {
  distances <- lapply(c("CvM", "AD", "ADR"), function(gof) list("mge", gof = gof))
  for (options in c(list(list("mse")), distances)) {
    arguments <- c(list(ten, "weibull"), options, list(control = list(reltol = 1e-14)))
    expect_each_near(coef(do.call(fitdist, arguments)), coef(do.call(fitdistrplus::fitdist, arguments)), 1e-5)
  }
})

test_that("its tools take our fits, whichever package is attached last", {
  use_tools <- function(packages) {
    for (package in packages) library(package, character.only = TRUE)
    options(warn = 2)
    grDevices::pdf(NULL)
    fits <- list(
      oddfit(aarset, "ollgo"), oddfit(aarset, "go", "ad"), fitdistrplus::fitdist(aarset, "weibull")
    )
    for (draw in c("denscomp", "cdfcomp", "qqcomp", "ppcomp")) do.call(draw, list(fits))
    censored <- list(oddfit(voltage, "weibull"), oddfit(voltage, "expe"))
    for (draw in c("cdfcompcens", "qqcompcens", "ppcompcens")) do.call(draw, list(censored))
    fitdistrplus::llplot(oddfit(carbon_fibres, "wgo"), lseq = 5)
    fitdistrplus::llplot(censored[[1L]], lseq = 5)
    boot <- fitdistrplus::bootdist(fits[[1L]], niter = 10)
    list(
      owner = environmentName(environment(fitdist)), statistics = fitdistrplus::gofstat(fits),
      median = quantile(boot, probs = 0.5)$quantiles[[1L]], aic = AIC(fits[[1L]], fits[[3L]])$AIC,
      printed = utils::capture.output(summary(fits[[1L]]))
    )
  }
  fit <- fitdist(aarset, "ollgo")
  u <- do.call(pollgo, c(list(sort(aarset)), coef(fit)))
  for (packages in list(c("oddgompertz", "fitdistrplus"), c("fitdistrplus", "oddgompertz"))) {
    result <- in_fresh_r(use_tools, packages)
    expect_identical(result$owner, packages[2L])
    expect_equal(result$statistics$cvm[[1L]], 1 / 600 + sum((u - (1:50 - 0.5) / 50)^2))
    expect_equal(result$aic, unname(result$statistics$aic[-2L]))
    expect_equal(result$median, do.call(qollgo, c(0.5, as.list(coef(fit)))))
    expect_identical(result$printed, utils::capture.output(summary(fit)))
  }
})

test_that("bootdist loses no replicate, and each is our own fit", {
  fits <- list(
    fitdist(aarset, "ollgo"), fitdist(aarset * 1e4, "go"), fitdist(ten, "weibull", upper = c(shape = 2.6)),
    fitdist(aarset, "ollgo", fix.arg = list(alpha = 0.3)), fitdist(aarset, "go", "mps"),
    fitdist(aarset, "go", "rtad"), fitdist(aarset, "go", "mme"),
    fitdist(aarset, "go", fix.arg = function(x) list(a = 1 / mean(x)))
  )
  for (fit in fits) {
    boot <- withr::with_seed(5, fitdistrplus::bootdist(fit, "nonparam", niter = 12))
    expect_equal(unname(boot$converg), rep(0, 12))
    first <- withr::with_seed(5, sample(fit$data, fit$n, replace = TRUE))
    expect_equal(
      unlist(boot$estim[1L, ]), coef(update(fit, data = first)), tolerance = 1e-5, ignore_attr = TRUE
    )
  }
  at_end <- fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go")
  for (fit in list(fits[[1L]], at_end)) {
    expect_equal(unname(withr::with_seed(6, fitdistrplus::bootdist(fit, niter = 100))$converg), rep(0, 100))
  }
})

test_that("bootdistcens refits censored data, with fixed parameters too", {
  data <- data.frame(left = c(NA, NA, ten, ten, ten), right = c(4, 6, ten, ten + 2, rep(NA, 10))) * 1000
  for (fit in list(fitdist(data, "go"), fitdist(data, "ollgo", fix.arg = list(alpha = 0.8)))) {
    boot <- withr::with_seed(7, fitdistrplus::bootdistcens(fit, niter = 12))
    expect_equal(unname(boot$converg), rep(0, 12))
    first <- data[withr::with_seed(7, sample(32, replace = TRUE)), ]
    expect_each_near(unlist(boot$estim[1L, ]), coef(update(fit, data = first)), 1e-5)
  }
})

test_that("its own fitdist runs on our functions from start_values()", {
  theirs <- fitdistrplus::fitdist(carbon_fibres, "ollw", start = start_values("ollw"))
  expect_equal(theirs$loglik, fitdist(carbon_fibres, "ollw")$loglik, tolerance = 1e-7)
  held <- list(alpha = 2)
  theirs <- fitdistrplus::fitdist(carbon_fibres, "ollw", start = start_values("ollw", held), fix.arg = held)
  expect_each_near(coef(theirs), coef(fitdist(carbon_fibres, "ollw", fix.arg = held)), 1e-3)
  ours <- fitdist(voltage, "ollw")
  theirs <- fitdistrplus::fitdistcens(ours$censdata, "ollw", start = start_values("ollw"))
  expect_equal(theirs$loglik, ours$loglik, tolerance = 1e-5)
  start <- start_values("ollgo")(aarset)
  theirs <- fitdistrplus::fitdist(
    aarset, "ollgo", start = start, control = list(ndeps = 1e-4 * unlist(start))
  )
  expect_lt(abs(theirs$loglik + 217.682739), 1e-6)
  expect_true(all(abs(log(unlist(start_values("expw")(aarset)))) < 5))
  expect_refusal(start_values("olgo"), "unknown family")
  expect_refusal(start_values("go", list(c = 1)), "unknown parameter")
})

test_that("calls that we do not serve get fitdistrplus's own result", {
  expect_passed_on <- function(...) expect_identical(fitdist(...), fitdistrplus::fitdist(...))
  counts <- c(0L, 1L, 1L, 2L, 3L, 5L)
  expect_passed_on(counts, "pois")
  expect_passed_on(ten, "logis", "mge", gof = "AD")
  expect_identical(fitdist(counts, stats::dpois)$distname, "pois")
  expect_identical(fitdist(ten, "logis", "ad"), fitdist(ten, "logis", "mge", gof = "AD"))
  expect_identical(coef(fitdist(c(NA, ten), "logis", na.rm = TRUE)), coef(fitdist(ten, "logis")))
  expect_s3_class(fitdist(voltage, "logis"), "fitdistcens", exact = TRUE)
  for (options in list(list("mge", gof = "KS"), list("mse", phidiv = "J"))) {
    expect_s3_class(do.call(fitdist, c(list(ten, "weibull"), options)), "fitdist", exact = TRUE)
  }
  fit <- fitdist(carbon_fibres, "wgo", "qme", probs = c(0.25, 0.75))
  matched <- do.call(qwgo, c(list(c(0.25, 0.75)), coef(fit)))
  expect_each_near(matched, stats::quantile(carbon_fibres, c(0.25, 0.75)), 1e-3)
  fit <- fitdist(aarset * 100, "go", "qme", probs = c(0.5, 0.75))
  expect_each_near(quantile(distribution("go", coef(fit)), 2:3 / 4), stats::quantile(aarset * 100)[3:4], 1e-3)
  # No Gompertz distribution has quartiles so far apart, and the nearest is the exponential.
  expect_lt(coef(fitdist(aarset, "go", "qme", probs = c(0.25, 0.75)))[["a"]], 1e-5)
  expect_passed_on(counts, "pois", "mle", NULL, NULL, TRUE)
  expect_identical(fitdist(ten, "go", "mle", NULL, NULL, FALSE), fitdist(ten, "go"))
  expect_refusal(fitdist(ten, "cauchy", "lse"), "has no `method = \"lse\"`")
  expect_refusal(fitdist(ten, make_family("oll", "gamma"), "qme", probs = 1:3 / 4), "finds functions by name")
  expect_refusal(fitdist(data.frame(entry = 1, time = ten, status = 1), "cauchy"), "late entry")
})

test_that("a user's own density is passed on", {
  rate <- in_fresh_r(function(x) {
    assign("dfoo", function(x, k) stats::dexp(x, k), globalenv())
    assign("pfoo", function(q, k) stats::pexp(q, k), globalenv())
    oddgompertz::fitdist(x, "foo", start = list(k = 0.1))$estimate
  }, ten)
  expect_equal(rate, c(k = 1 / mean(ten)), tolerance = 1e-3)
})

test_that("update() passes a call on, and methods may be written as fitdistrplus allows", {
  fit <- fitdist(ten, "weibull")
  matched <- update(fit, method = "q", probs = c(0.25, 0.75))$estimate
  expect_each_near(qweibull(c(0.25, 0.75), matched[1L], matched[2L]), quantile(ten, c(0.25, 0.75)), 1e-3)
  expect_equal(update(fit, distr = "logis")$estimate, fitdistrplus::fitdist(ten, "logis")$estimate)
  expect_identical(fitdist(ten, "weibull", "MGE", gof = "AD")$estimator, "ad")
})

test_that("a script written for fitdistrplus's plot of a fit still draws", {
  fit <- fitdist(aarset, "weibull")
  bins <- function(...) expect_silent(unseen(plot(fit, "density", ...)))$density$empirical
  expect_identical(bins(breaks = "default", histo = TRUE, demp = TRUE), bins())
  expect_identical(bins(breaks = "Sturges"), bins(breaks = 7))
})

test_that("the user's own density is not replaced by ours of the same name", {
  # Their `a` is our `b`.
  dgo <- function(x, a, b) a * exp(b * x - a / b * expm1(b * x))
  pgo <- function(q, a, b) -expm1(-a / b * expm1(b * q))
  start <- list(a = 0.02, b = 0.2)
  expect_each_near(coef(fitdist(ten, dgo, start = start)), c(0.02635, 0.22499), 1e-3)
  expect_each_near(coef(fitdist(ten, "go", start = start)), c(0.02635, 0.22499), 1e-3)
  expect_each_near(coef(fitdist(ten, make_family(NULL, "go"))), c(0.22499, 0.02635), 1e-3)
  expect_refusal(fitdist(ten, "go"), "your own `dgo`.*make_family\\(NULL, \"go\"\\)")
  expect_refusal(start_values(dgo), "not one of this package's")
  environment(dgo) <- environment(pgo) <- globalenv()
  in_workspace <- in_fresh_r(function(x, d, p, start) {
    library(oddgompertz)
    assign("dgo", d, globalenv())
    alone <- tryCatch(fitdist(x, "go", "ad", start = start), error = conditionMessage)
    assign("pgo", p, globalenv())
    list(alone, fitdist(x, dgo, start = start)$estimate, fitdist(x, "go", start = start)$estimate)
  }, ten, dgo, pgo, start)
  expect_match(in_workspace[[1L]], "needs your `pgo`")
  for (estimate in in_workspace[-1L]) expect_each_near(estimate, c(0.02635, 0.22499), 1e-3)
})

test_that("arguments may be written as fitdistrplus allows", {
  expect_identical(fitdist(ten, "weibull", weight = 1:10), fitdist(ten, "weibull", weights = 1:10))
  expect_identical(fitdist(ten, "weibull", "mge", gof = "C"), fitdist(ten, "weibull", "cvm"))
  expect_identical(fitdist(ten, "weibull", optim = "BFGS", outer.iterations = 5), fitdist(ten, "weibull"))
  expect_identical(coef(fitdist(ten, "weibull", low = c(3, 0)))[["shape"]], 3)
  expect_identical(coef(fitdist(ten, "weibull", fix.arg = list(shape = 2), lower = c(0, 10))), c(scale = 10))
  expect_refusal(fitdist(ten, "weibull", weight = 1:10, weights = 1:10), "given twice")
  fit <- fitdist(ten, "weibull")
  expect_identical(fitdistrplus::gofstat(summary(fit)), fitdistrplus::gofstat(fit))
})

test_that("a gamma is fitted here by its scale too", {
  wide <- c(0.2, 0.3, 0.5, 0.9, 4, 150, 1800, 7000, 12000, 18000, 26000, 52000, 90000)
  fit <- fitdist(wide, "gamma", start = list(shape = 0.2, scale = 8e4))
  expect_each_near(coef(fit), c(0.1771549, 89863), 1e-5)
  expect_each_near(fit$sd, c(0.05287, 65005), 1e-4)
  expect_equal(
    coef(fitdist(ten, "gamma", fix.arg = list(scale = 2))),
    coef(fitdist(ten, "gamma", fix.arg = list(rate = 0.5))), tolerance = 1e-6
  )
  expect_equal(unname(withr::with_seed(1, fitdistrplus::bootdist(fit, niter = 10))$converg), rep(0, 10))
})

test_that("a fit by moments has the delta method's errors, and bootdist refits a Weibull's", {
  expect_equal(fitdist(ten, "exp", "mme")$sd, c(rate = 1 / mean(ten) / sqrt(10)), tolerance = 1e-6)
  for (x in list(ten, ten - mean(ten), ten * 1e6)) {
    fit <- fitdist(x, "norm", "mme")
    expect_each_near(fit$sd, coef(fit)[["sd"]] / sqrt(c(10, 20)), 1e-5)
  }
  fit <- fitdist(ten, "gamma", "mme")
  shape <- coef(fit)[["shape"]]
  expect_equal(fit$sd[["shape"]], sqrt(2 * shape * (shape + 1) / 10), tolerance = 1e-5)
  codes <- in_fresh_r(function(x) {
    library(oddgompertz)
    fitdistrplus::bootdist(fitdist(x, "weibull", "mme"), niter = 10)$converg
  }, ten)
  expect_equal(unname(codes), rep(0, 10))
})

test_that("R's logistic is fitdistrplus's, unless it cannot take the data", {
  expect_s3_class(fitdist(ten, "logis"), "fitdist", exact = TRUE)
  expect_s3_class(fitdist(ten, make_family(NULL, "logis")), "oddfit")
  expect_s3_class(fitdist(late_ten, "logis"), "oddfit")
})

test_that("a name that actuar has too is ours without `start`, whatever the version of fitdistrplus", {
  skip_if_not_installed("actuar")
  found <- in_fresh_r(function(x) {
    library(actuar)
    library(oddgompertz)
    shown <- utils::capture.output(ours <- lapply(c("invgauss", "gumbel"), fitdist, data = x))
    theirs <- list(
      fitdist(x, "gumbel", start = list(alpha = 7, scale = 3)),
      fitdist(x, "invgauss", start = list(mean = 8, shape = 30)),
      fitdist(x, "invgauss", "qme", probs = c(0.25, 0.75))
    )
    list(shown = shown, ours = ours, theirs = theirs)
  }, ten)
  expect_identical(found$shown, character())
  for (fit in found$ours) expect_s3_class(fit, c("oddfit", "fitdist"), exact = TRUE)
  for (fit in found$theirs) expect_s3_class(fit, "fitdist", exact = TRUE)
  expected <- c(mean = mean(ten), shape = 1 / mean(1 / ten - 1 / mean(ten)))
  expect_equal(coef(found$ours[[1L]]), expected, tolerance = 1e-6)
  expect_named(coef(found$ours[[2L]]), c("location", "scale"))
  expect_named(found$theirs[[1L]]$estimate, c("alpha", "scale"))
})
