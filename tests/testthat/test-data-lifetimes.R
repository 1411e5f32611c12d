test_that("lifetimes() gives the cases that a table or weights give", {
  expect_same_fit(
    fitdist(with(late_ten, lifetimes(time, status, entry = entry)), "go"), fitdist(late_ten, "go")
  )
  expect_same_fit(fitdist(lifetimes(ten, count = 1:10), "go"), fitdist(ten, "go", weights = 1:10))
  ends <- data.frame(left = c(NA, 2, 3, 5), right = c(2, 4, 3, NA))
  expect_same_fit(fitdist(lifetimes(ends$left, right = ends$right), "exp"), fitdist(ends, "exp"))
  expect_identical(
    lifetimes(ends$left, c(1, 1, 1, 0), c(2, 4, NA, NA)), lifetimes(ends$left, right = ends$right)
  )
  expect_identical(
    format(lifetimes(c(0, 3, 4), c(1, 1, 0), rounded_to = 1)), c("(-0.5, 0.5]", "(2.5, 3.5]", "4+")
  )
  expect_identical(
    lifetimes(1:4, c("F", "suspended", "Dead", "S")), lifetimes(1:4, c(TRUE, FALSE, TRUE, FALSE))
  )
})

test_that("lifetimes() refuses what cannot be, or could be mistaken", {
  code <- c(1, 2, 2)
  expect_refusal(lifetimes(1:3, code), "`status = code == 2`.*`status = code == 1`")
  expect_refusal(lifetimes(1:2, c("C", "S")), "does not say")
  expect_refusal(lifetimes(1:3, 0:1), "`status` must have one value, or one for each of the 3")
  expect_refusal(lifetimes(1:3, 0, right = 5), "disagree at position 1")
  expect_refusal(lifetimes(1:3, cutoff = 2), "beyond its own `cutoff` at position 3")
  expect_refusal(lifetimes(1:3, entry = 2), "enters after.*position 1")
  expect_refusal(lifetimes(1:3, count = -1), "`count` must be finite")
  expect_refusal(lifetimes(1:3, rounded_to = -1), "`rounded_to`")
  expect_refusal(fitdist(lifetimes(1:3, count = 2), "exp", weights = 1:3), "twice")
  for (f in list(mean, log, max, stats::median, function(x) x / 2)) {
    expect_refusal(f(lifetimes(ten)), "no arithmetic")
  }
})

test_that("lifetimes behave as a vector, in a data frame and in a model frame", {
  hours <- as.difftime(c(3, NA, 5, 8), units = "hours")
  lives <- lifetimes(hours, c(1, 1, 0, 1), count = 1:4)
  expect_length(lives, 4L)
  expect_identical(is.na(lives), c(FALSE, TRUE, FALSE, FALSE))
  expect_identical(c(lives[1:2], lives[-(1:2)]), lives)
  expect_identical(unique(rep(lives, 2)), lives)
  expect_match(
    printed(lives), "Lifetimes \\(hours\\): 8 cases, 3 right-censored.*1 missing.* 3 x1 NA 5\\+ x3"
  )
  table <- data.frame(lives, arm = c(1, 2, 2, 2))
  expect_identical(table[3:4, ]$lives, lives[3:4])
  expect_match(printed(table), "5\\+ x3 2")
  expect_output(utils::str(table), "lives")
  expect_equal(coef(fitdist(table, "exp", na.rm = TRUE)), c(rate = 5 / 50))
  frame <- stats::model.frame(lives ~ arm, table, subset = arm == 2, na.action = stats::na.omit)
  expect_identical(stats::setNames(stats::model.response(frame), NULL), lives[3:4])
  lives[1L] <- NA
  expect_identical(which(is.na(lives)), 1:2)
})

test_that("a life table of heads at risk is binomial", {
  age <- c(60, 65, 70, 75)
  deaths <- c(30, 52, 80, 95)
  at_risk <- c(1000, 990, 850, 700)
  fit <- fitdist(life_table(age, deaths, at_risk = at_risk, width = 5), "go")
  peer <- stats::glm(cbind(deaths, at_risk - deaths) ~ age, stats::binomial("cloglog"), epsilon = 1e-12)
  expect_equal(coef(fit)[["a"]], coef(peer)[["age"]], tolerance = 1e-6)
  expect_equal(fit$loglik, c(logLik(peer)) - sum(lchoose(at_risk, deaths)))
  expect_equal(
    goodness_of_fit(fit)$ks, max(abs(cumprod(1 - deaths / at_risk) - cumprod(1 - fitted(peer)))),
    tolerance = 1e-4
  )
  expect_warning(life_table(age, deaths, at_risk = at_risk), "5 apart.*`width`")
  expect_refusal(life_table(age, deaths), "one of `exposure`")
  expect_refusal(life_table(1:4, deaths, at_risk = 90), "more than `at_risk` at position 4")
  expect_refusal(life_table(age, deaths, at_risk, width = c(5, 5, 5, Inf)), "open last band")
})

test_that("an F beside a truth value is not taken for a failure", {
  expect_refusal(lifetimes(1:2, c("T", "F")), "If \"T\" means a failure.*If \"F\" means a failure")
  expect_refusal(lifetimes(1:2, c("TRUE", "F")), "has \"F\" at position 2")
  expect_refusal(lifetimes(1:2, c("false", "F")), "has \"F\" at position 2")
})
