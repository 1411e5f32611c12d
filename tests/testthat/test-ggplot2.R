skip_if_not_installed("ggplot2")

# The data of each layer, after drawing the plot in silence.
layers_of <- function(plot) {
  expect_s3_class(plot, "ggplot")
  built <- ggplot2::ggplot_build(plot)
  unseen(expect_silent(ggplot2::ggplot_gtable(built)))
  built$data
}

test_that("autoplot() draws the numbers that plot() does, with the variable's name and unit", {
  life <- as.difftime(voltage$time, units = "hours")
  fit <- fitdist(lifetimes(life, voltage$status), "weibull")
  curve <- unseen(plot(fit, "survival"))$survival$fitted
  plot <- ggplot2::autoplot(fit)
  layers <- layers_of(plot)
  expect_equal(layers[[1L]][c("ymin", "ymax")], curve[c("lower", "upper")], ignore_attr = TRUE)
  expect_equal(layers[[length(layers)]][c("x", "y")], curve[c("x", "y")])
  expect_identical(plot$labels$x, "life (hours)")
  paper <- layers_of(ggplot2::autoplot(fit, paper = "lognormal"))
  expect_equal(paper[[2L]]$y, unseen(plot(fit, paper = "lognormal"))$probability$empirical$score)
})

test_that("several panels are facets, but probability paper stands alone", {
  fits <- compare_fits(carbon_fibres, c("weibull", "gamma"))
  layers <- layers_of(ggplot2::autoplot(fits, c("density", "hazard", "pp"), log = "y"))
  expect_identical(nlevels(layers[[1L]]$PANEL), 3L)
  expect_refusal(ggplot2::autoplot(fits, c("probability", "cdf")), "by itself")
})

test_that("every other kind of object has a ggplot", {
  withr::local_seed(1)
  fit <- fitdist(ten, "weibull")
  objects <- list(
    distribution(fit), profile(fit), bootstrap_fit(fit, 20),
    simulation_study("exp", c(rate = 1), c(10, 20), 10), oddreg(lifetimes(mpg) ~ am, mtcars, "weibull")
  )
  for (object in objects) expect_gt(length(layers_of(ggplot2::autoplot(object))), 1L)
})

test_that("lines added to probability paper are at their probability and their age", {
  fit <- fitdist(ten, "weibull")
  heights <- c(weibull = log(-log(0.9)), lognormal = qnorm(0.1), normal = qnorm(0.1), gumbel = -log(log(10)))
  for (paper in names(heights)) {
    plot <- ggplot2::autoplot(fit, paper = paper, ylim = c(0.01, 0.99)) +
      ggplot2::geom_hline(yintercept = 0.1) + ggplot2::geom_vline(xintercept = 5)
    layers <- rev(layers_of(plot))
    expect_equal(layers[[2L]]$yintercept, heights[[paper]])
    expect_equal(layers[[1L]]$xintercept, if (paper %in% c("weibull", "lognormal")) log10(5) else 5)
    axis <- ggplot2::layer_scales(plot)$y
    ticks <- c(-20, 20)
    expect_equal(axis$get_breaks(ticks)[axis$get_labels(axis$get_breaks(ticks)) == "10"], heights[[paper]])
  }
  expect_gt(length(layers_of(ggplot2::autoplot(fit, "probability", xlim = c(1e-3, 1e3)))), 1L)
})
