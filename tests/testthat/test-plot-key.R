# Draws one panel, and gives the boxes of its key and the device, and many places along all that it draws.
# All are in inches.
key_and_ink <- function(panel, size) {
  withr::local_pdf(NULL, width = size[1L], height = size[2L])
  open_panel(panel)
  place <- place_key(panel_key(list(panel)), panel)
  draw_panel(panel)
  along <- function(values, convert) {
    inches <- convert(values, "user", "inches")
    if (length(inches) < 2L) inches else stats::approx(inches, n = 5000L, na.rm = FALSE)$y
  }
  ink <- do.call(rbind, lapply(panel$layers, function(layer) {
    data <- visible_data(layer, panel, 0.04)
    if (layer$kind %in% c("points", "text")) {
      return(cbind(graphics::grconvertX(data$x, to = "inches"), graphics::grconvertY(data$y, to = "inches")))
    }
    if (all(is.na(data[[1L]]))) return(NULL)
    x <- along(data[[1L]], graphics::grconvertX)
    edges <- lapply(data[startsWith(names(data), "y")], along, graphics::grconvertY)
    shares <- rep_len(0:10 / 10, length(x))
    cbind(x, shares * edges[[1L]] + (1 - shares) * edges[[length(edges)]])
  }))
  box <- c(place$left + c(0, place$layout$width), place$top - c(place$layout$height, 0))
  list(box = box, ink = ink, is_inside = isTRUE(place$is_inside), size = place$layout$size)
}

test_that("a key covers nothing, stays on the page and can be read, in a corner or outside the frame", {
  fit <- fitdist(voltage, "weibull")
  families <- compare_fits(carbon_fibres, c("weibull", "gamma", "lnorm"))
  panels <- c(
    scene_panels(fit_scene(fit, 0.95, FALSE, NULL, list()), "probability", NULL),
    scene_panels(
      comparison_scene(families, 3L, 0.95, TRUE, NULL, list()),
      c("density", "survival", "hazard", "pp", "probability", "candidates"), NULL
    ),
    regression_panels(
      eight_level_fit(), c("survival", "cdf", "hazard", "probability", "life_stress"), NULL,
      list(level = 0.95, newdata = data.frame(volts = 40)), list()
    )
  )
  inside <- NULL
  for (size in list(c(7, 7), c(7, 5))) {
    for (panel in panels) {
      seen <- key_and_ink(panel, size)
      within <- function(axis) findInterval(seen$ink[, axis], seen$box[2 * axis - 1:0]) == 1L
      expect_false(any(within(1) & within(2), na.rm = TRUE), label = panel$main)
      expect_true(all(seen$box > -1e-9 & seen$box < rep(size, each = 2L)), label = panel$main)
      expect_gte(seen$size, 0.65)
      inside <- c(inside, seen$is_inside)
    }
  }
  expect_setequal(inside, c(TRUE, FALSE))
})

test_that("a corner is not free within a band, or where a line of two points crosses it", {
  is_inside <- function(...) {
    layers <- list(..., point_layer(0.5, 0.5, label = "A label"))
    key_and_ink(new_panel(0:1, 0:1, layers), c(7, 7))$is_inside
  }
  expect_true(is_inside(line_layer(0:1, 0:1)))
  expect_false(is_inside(line_layer(0:1, 0:1), line_layer(0:1, 1:0)))
  expect_false(is_inside(band_layer(0:1, c(-1, -1), c(2, 2))))
  expect_false(is_inside(bar_layer(0, 1, 1)))
})

test_that("what the user adds beside a key is in its place, and the next plot has the whole frame", {
  fit <- eight_level_fit()
  for (height in c(5, 7)) {
    file <- withr::local_tempfile(fileext = ".pdf")
    withr::with_pdf(file, width = 7, height = height, compress = FALSE, {
      before <- graphics::par(c("mar", "oma", "plt", "mfrow", "cex", "xpd"))
      plot(fit, "probability")
      expect_identical(graphics::par(names(before)), before)
      graphics::segments(100, 0, 1000, 0)
      plot(fit)
      expect_equal(graphics::par(names(before)), before)
    })
    # The segment, the last on its page, is level with the 63.2% line, and starts at the tick of 100 hours.
    lines <- readLines(file, warn = FALSE)
    page <- lines[seq_len(match("endstream", lines))]
    segment <- utils::tail(grep(" m .* l +S$", page, value = TRUE), 1L)
    added <- scan(text = gsub("[a-zA-Z]", "", segment), quiet = TRUE)
    level <- paste0("^[0-9.]+ ", sprintf("%.2f", added[2L]), " l$")
    expect_true(any(grepl(level, page, useBytes = TRUE)))
    expect_true(any(startsWith(page, sprintf("%.2f", added[1L])) & seq_along(page) < length(page) - 10L))
  }
})

test_that("a page has one key for panels that share their colours, and another for those that do not", {
  panels <- regression_panels(
    eight_level_fit(), c("survival", "probability", "deviance", "life_stress"), NULL, list(), list()
  )
  expect_length(page_keys(panels[1:3]), 1L)
  expect_length(page_keys(panels), 2L)
  expect_length(page_keys(panels[3L]), 0L)
  expect_words(drawn_words(plot(eight_level_fit())), "volts = 80: 8 F, 7 S", "63.2%")
})
