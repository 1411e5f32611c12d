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
  expect_identical(table$Note, c("", "boundary, edge"))
  expect_match(table$Estimates[1L], "b = 0.002 (held)", fixed = TRUE)
  expect_identical(model_table(compare_fits(c(0, ten), c("ollw", "go")))$Note, c("", "failed"))
})

test_that("labels stay text in LaTeX and HTML", {
  skip_if_not_installed("knitr")
  table <- model_table(compare_fits(ten, c(`a_b & <i>` = "exp")))
  expect_match(knitr::kable(table, "latex"), "a\\_b \\& <i>", fixed = TRUE)
  expect_match(knitr::kable(table, "html"), "a_b &amp; &lt;i&gt;", fixed = TRUE)
})
