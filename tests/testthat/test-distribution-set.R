shape <- c(0.5, 1, 2, 5)

weibulls <- function() distribution("weibull", data.frame(shape), scale = 2)

# The panel that plot() draws for a set.
set_panel <- function(x, which, xlim = NULL, ...) {
  set_panels(set_members(x, "x"), which, xlim, list(...))[[1L]]
}

test_that("a table gives a member for each row, and the result is a list of them", {
  x <- weibulls()
  members <- lapply(shape, function(shape) distribution("weibull", shape = shape, scale = 2))
  expect_identical(lapply(x, identity), members)
  expect_identical(distribution("weibull", cbind(scale = 2, shape)), x)
  expect_identical(distribution("weibull", scale = 2, data.frame(shape)), x)
  expect_identical(distribution(x), x)
  expect_length(x, 4L)
  expect_identical(x[[3L]], members[[3L]])
  expect_identical(x[-1L], distribution("weibull", data.frame(shape = shape[-1L], scale = 2)))
  expect_equal(sapply(x, mean), 2 * gamma(1 + 1 / shape))
  expect_identical(as.data.frame(x), data.frame(shape, scale = 2))
  expect_words(printed(x), "4 distributions of the family weibull", "shape scale 1 0.5 2")
  expect_words(printed(distribution("exp", data.frame(rate = 1:30))), "10 10 ... and 20 more")
  # R takes `d` for the start of `distr`.
  typed <- baseline(cumhaz = ~ d * x^k)
  expect_equal(mean(distribution(typed, data.frame(k = 1:2), d = 1))$mean, gamma(1 + 1 / 1:2))
})

test_that("one row is one distribution, and a regression's table is its covariates", {
  one <- distribution("weibull", shape = 1, scale = 2)
  expect_identical(distribution("weibull", data.frame(shape = 1, scale = 2)), one)
  expect_identical(distribution("weibull", list(shape = 1, scale = 2)), one)
  expect_identical(distribution("weibull", cbind(shape = 1), scale = 2), one)
  fit <- oddreg(x ~ g, saved_groups(), "exp")
  expect_equal(mean(distribution(fit, data.frame(g = 1))), mean(saved_groups()$x[21:40]))
  expect_refusal(distribution(fit, data.frame(g = 0:1)), "row")
})

test_that("a bad table is refused, and a bad row by its number", {
  weibull <- function(...) distribution("weibull", ...)
  expect_refusal(weibull(data.frame(shape = c(1, -1)), scale = 1), "^Row 2: `shape` must be .*, not -1")
  expect_refusal(weibull(data.frame(shape = 1, scale = c(1, 2, NA))), "^Row 3: `scale`")
  expect_refusal(weibull(data.frame(shape)), "^Missing parameter: `scale`")
  expect_refusal(weibull(data.frame(shape, scale = 1, note = "a")), "^Unknown parameter: `note`")
  expect_refusal(weibull(data.frame(shape, scale = 1), scale = 1), "^Parameter given twice")
  expect_refusal(weibull(data.frame(shape)[0L, , drop = FALSE], scale = 1), "no rows")
  expect_refusal(weibull(matrix(1, 2L, 2L)), "names")
  expect_refusal(distribution("t", data.frame(df = 1:2)), "one row")
  expect_refusal(weibulls()[5L], "`i` must pick among the 4")
})

test_that("properties are tables with a row for each member", {
  x <- weibulls()
  moment <- function(r) 2^r * gamma(1 + r / shape)
  table <- summary(x)
  expect_named(table, c("shape", "scale", names(summary(x[[1L]]))))
  expect_equal(table[1:4], data.frame(shape, scale = 2, mean = moment(1), variance = moment(2) - moment(1)^2))
  expect_equal(table$kurtosis[2L], 9)
  values <- function(table) as.list(table[-(1:2)])
  expect_equal(values(raw_moment(x, c(1, 3))), list(`raw_moment(1)` = moment(1), `raw_moment(3)` = moment(3)))
  expect_equal(values(mean(x)), list(mean = moment(1)))
  expect_equal(median(x, given = 1)$median, 2 * (log(2) + 0.5^shape)^(1 / shape))
  expect_equal(values(quantile(x, 0.1, lower.tail = FALSE)), list(`quantile(0.1)` = qweibull(0.9, shape, 2)))
  expect_equal(values(density(x, 1)), list(`density(1)` = dweibull(1, shape, 2)))
  expect_equal(reversed_hazard(x, 1)[[3L]], dweibull(1, shape, 2) / pweibull(1, shape, 2))
  expect_equal(shannon_entropy(x)$shannon_entropy, -digamma(1) * (1 - 1 / shape) + log(2 / shape) + 1)
  expect_equal(values(residual_life(x[2L], 3:4)), list(`residual_life(3, 1)` = 2, `residual_life(4, 1)` = 2))
  expect_identical(hazard_shape(x)$hazard_shape, c("decreasing", "constant", "increasing", "increasing"))
  expect_equal(with(predict(x, 1:2, "cdf"), estimate), pweibull(1:2, rep(shape, each = 2L), 2))
  normal <- summary(distribution("norm", data.frame(mean = 1:2, sd = 3)))
  expect_identical(names(normal)[1:3], c("mean_parameter", "sd_parameter", "mean"))
})

test_that("what is for one distribution refuses a set, and what fails for one member names its row", {
  x <- weibulls()
  for (f in list(modes, hazard_turns, fisher_information, simulate, function(d) stress_strength(d, d))) {
    expect_refusal(f(x), "is a set of distributions.*lapply")
  }
  expect_refusal(quantile(x, 2), "^`probs`")
  bounded <- distribution("go", data.frame(a = c(0, 9), b = 1))
  expect_refusal(median(bounded, given = 100), "^Row 2: ")
  inexact <- function(error) check_accuracy(error)
  expect_warning(by_row(list(0, 0.01), inexact), "^Row 2: ", class = "oddgompertz_accuracy")
})

test_that("a set is safe to save, and one that is damaged or from a later version is refused", {
  x <- weibulls()
  expect_identical(summary(unserialize(serialize(x, NULL))), summary(x))
  expect_refusal(print(structure(x, format = 99L)), "later version")
  expect_refusal(summary(replace(x, 2L, list(1))), "`object` is damaged")
  expect_refusal(mean(replace(x, 2L, list(distribution("exp", rate = 1)))), "several families")
  x[[1L]]$parameters <- NULL
  expect_refusal(plot(x), "`x` is damaged")
})

test_that("a plot has a curve for each member, and a key of the parameters that vary", {
  x <- weibulls()
  expect_words(drawn_words(curves <- plot(x)), "weibull: scale = 2", paste("shape =", shape))
  expect_named(curves, c("shape", "scale", "x", "density", "cdf", "survival", "hazard"))
  expect_equal(curves$density, dweibull(curves$x, curves$shape, 2))
  expect_equal(curves$cdf, pweibull(curves$x, curves$shape, 2))
  expect_equal(range(unseen(plot(x, "hazard", xlim = c(1, 3)))$x), c(1, 3))
  expect_silent(unseen(list(plot(x[1:2], "cdf"), plot(x[3:4], "cdf", add = TRUE))))
  close <- distribution("exp", data.frame(rate = c(1 / 3, 1.00001, 1.00002, 1.00002)))
  expect_words(drawn_words(plot(close, "cdf")), "rate = 0.333333", "rate = 1.00001", "rate = 1.00002 (row 4)")
  colours <- vapply(set_panel(x, "cdf", col = 1:4)$layers, function(layer) layer$style$col, 0L)
  expect_identical(colours, 4:1)
  expect_refusal(plot(distribution("exp", data.frame(rate = 1:25))), "at most 24")
  skip_if_not_installed("ggplot2")
  drawn <- ggplot2::ggplot_build(ggplot2::autoplot(x, "cdf"))
  expect_identical(drawn$plot$scales$get_scales("colour")$get_limits(), paste("shape =", shape))
})

test_that("the axes suit every member", {
  panel <- set_panel(distribution("norm", data.frame(mean = c(-5, 20), sd = c(0.1, 3))), "density")
  expect_equal(panel$xlim, qnorm(c(0.001, 0.999), c(-5, 20), c(0.1, 3)))
  expect_equal(panel$ylim, c(0, dnorm(0, 0, 0.1)), tolerance = 1e-3)
  # Neither the pole nor the long tail of the first takes the room of the others.
  panel <- set_panel(weibulls(), "density")
  peak <- dweibull(2 * 0.8^0.2, 5, 2)
  expect_true(panel$ylim[2L] > peak && panel$ylim[2L] < 1.3 * peak)
  expect_true(panel$xlim[2L] > qweibull(0.95, 0.5, 2) && panel$xlim[2L] < qweibull(0.99, 0.5, 2))
  # The steeper hazard is whole, though hardly any of its units live to the end of the axis.
  panel <- set_panel(distribution("weibull", data.frame(scale = c(1, 3)), shape = 2), "hazard")
  expect_equal(panel$ylim[2L], 2 * panel$xlim[2L])
  # A high start that is finite is no pole.
  expect_equal(set_panel(distribution("exp", data.frame(rate = c(1, 20))), "density")$ylim, c(0, 20))
  apart <- distribution("gamma", data.frame(rate = c(0.01, 100)), shape = 2)
  expect_identical(c(set_panel(apart, "density")$log, set_panel(apart, "cdf")$log), c("xy", "x"))
  expect_identical(set_panel(apart, "density", log = "")$log, "")
})
