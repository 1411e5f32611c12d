test_that("the table has each fit's estimates, errors and statistics", {
  fits <- compare_fits(ten, c("exp", "weibull"))
  table <- model_table(fits)
  expect_identical(class(table), "data.frame")
  expect_named(table, c("Family", "Estimates", "logLik", "AIC", "AICc", "BIC", "HQIC", "W*", "A*", "KS"))
  rate <- 1 / mean(ten)
  expect_identical(table$Estimates[2L], sprintf("rate = %.3g (%.3g)", rate, rate / sqrt(10)))
  expect_equal(table$KS[2L], round(unname(ks.test(ten, "pexp", rate)$statistic), 4))
  expect_identical(table$`A*`, round(fits$ad_star, 4))
  expect_identical(model_table(list(fits$fit$exp, mine = fits$fit$weibull))$Family, c("exp", "mine"))
  expect_identical(model_table(fits$fit$weibull), table[1L, ])
  expect_refusal(model_table(ten), "`x`")
})

test_that("what is undefined is left out, and what is doubtful is noted", {
  expect_false("W*" %in% names(model_table(compare_fits(voltage, "weibull"))))
  table <- model_table(compare_fits(aarset, c("expw", "ollgo"), fix.arg = list(b = 0.002)))
  expect_identical(table$Note, c("", "boundary (runs to a limit), edge"))
  expect_match(table$Estimates[1L], "b = 0.002 (held)", fixed = TRUE)
  expect_identical(model_table(compare_fits(c(0, ten), c("ollw", "go")))$Note, c("", "failed"))
})

test_that("labels stay text in LaTeX and HTML", {
  skip_if_not_installed("knitr")
  table <- model_table(compare_fits(ten, c(`a_b & <i>` = "exp")))
  expect_match(knitr::kable(table, "latex"), "a\\_b \\& <i>", fixed = TRUE)
  expect_match(knitr::kable(table, "html"), "a_b &amp; &lt;i&gt;", fixed = TRUE)
})

test_that("a limit is told apart from the end of a range", {
  # These data age, so the Lomax tends to the exponential, and Makeham's constant is 0.
  fits <- compare_fits(carbon_fibres, c("gomak", "lomax"))
  expect_identical(fits$diagnosis, c("boundary", "boundary"))
  table <- model_table(fits)
  expect_identical(table$Note, c("boundary (end of a range)", "boundary (runs to a limit)"))
  expect_match(table$Estimates[1L], "^a = 1.07 [(]0.114[)], .*, lambda = 0$")
  expect_identical(table$Estimates[2L], "shape -> Inf, scale -> Inf")
  expect_match(printed(fits), "gomak 3 [-0-9. ]+ end lomax 2 [-0-9. ]+ limit end: an optimum .* limit: no")
  expect_words(printed(fits$fit$gomak), "Diagnosis: boundary (end of a range).")
  expect_words(printed(fits$fit$lomax), "Diagnosis: boundary (runs to a limit).")
  expect_match(printed(compare_fits(aarset, c("expw", "weibull"))), "expw 3 [-0-9. ]+ limit, edge")
  expect_no_match(printed(compare_fits(ten, c("exp", "weibull"))), "boundary")
})

test_that("where a search stopped is not given as an estimate", {
  estimates <- function(...) model_table(quiet_fit(...))$Estimates
  expect_identical(estimates(aarset, "expw"), "shape -> Inf, scale not estimated, alpha -> 0")
  expect_identical(estimates(lifetimes(ten, 0), "exp"), "rate -> 0")
  expect_identical(estimates(ten, baseline(cumhaz = ~ a * b * x)), "a not estimated, b not estimated")
  # Without the constant hazard this is Rayleigh's, whose estimate and error have formulas.
  b <- 1 / mean(ten^2)
  expect_identical(
    estimates(ten, baseline(cumhaz = ~ a * x + b * x^2)),
    paste0("a -> 0, b = ", signif(b, 3L), " (", signif(b / sqrt(10), 3L), ")")
  )
  # The limit's motion is not that of an optimum that is taken in its place.
  inside <- quiet_fit(aarset, "mcgo", optimum = "interior")
  expect_gt(inside$chosen, 1L)
  expect_no_match(unlist(model_table(inside)[c("Estimates", "Note")]), "->|not estimated|limit")
})

test_that("a regression in a limit keeps the coefficients that have settled", {
  # No unit of the second group fails, so the first alone gives the rate.
  rows <- data.frame(t = c(ten, 12, 12), failed = rep(c(TRUE, FALSE), c(10L, 2L)), g = rep(0:1, c(10L, 2L)))
  table <- model_table(suppressWarnings(oddreg(lifetimes(t, failed) ~ g, rows, "exp", "ph")))
  rate <- signif(c(1, 1 / sqrt(10)) / mean(ten), 3L)
  expect_identical(table$Estimates, paste0("rate = ", rate[1L], " (", rate[2L], "), g -> -Inf"))
  expect_words(table$Note, "boundary (runs to a limit)")
})

test_that("a fit at a corner keeps its estimates", {
  # The maximum of a Pareto's likelihood has its threshold on the least value.
  pareto <- baseline(
    function(x, k, s) ifelse(x < s, 0, k * s^k / x^(k + 1)), function(q, k, s) pmax(1 - (s / q)^k, 0),
    start = c(k = 1, s = 2), lower = 0
  )
  table <- model_table(quiet_fit(ten, pareto))
  expect_identical(table$Estimates, paste0("k = ", signif(1 / mean(log(ten / 3.1)), 3L), ", s = 3.1"))
  expect_words(table$Note, "boundary (at a corner)")
})
