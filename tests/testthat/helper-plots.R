# The words that `code` draws, as one line.
drawn_words <- function(code, width = 7, height = 7) {
  file <- withr::local_tempfile(fileext = ".pdf")
  withr::with_pdf(file, code, width = width, height = height, compress = FALSE, useKerning = FALSE)
  lines <- grep(") Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  paste(gsub("\\\\([()])", "\\1", sub("^[^(]*[(](.*)[)] Tj$", "\\1", lines)), collapse = " ")
}

expect_words <- function(words, ...) for (piece in c(...)) testthat::expect_match(words, piece, fixed = TRUE)

# A test at eight voltages, stopped at 6000 hours, whose order as text is not that of the numbers.
eight_levels <- function() {
  volts <- rep(c(80, 90, 100, 115, 130, 150, 175, 200), each = 15L)
  life <- withr::with_seed(1, stats::rweibull(length(volts), 2, 3000 * (volts / 100)^-4))
  data.frame(volts, hours = pmin(life, 6000), failed = life < 6000)
}

eight_level_fit <- function() oddreg(lifetimes(hours, failed) ~ log(volts), eight_levels(), "weibull")

# Forty units start at 100 volts, and those that last 50 hours go on at 150, where a quarter are suspended.
step_stress_fit <- function() {
  life <- stats::qweibull(stats::ppoints(40L), 1.5, 100)
  late <- which(life > 50)
  rows <- data.frame(
    unit = c(seq_along(life), late), start = rep(c(0, 50), c(40L, length(late))),
    stop = c(pmin(life, 50), 50 + (life[late] - 50) / 3), failed = c(life <= 50, late %% 4L != 0L),
    volts = rep(c(100, 150), c(40L, length(late)))
  )
  oddreg(survival::Surv(start, stop, failed) ~ log(volts), rows, "exp", "ph", id = rows$unit)
}
