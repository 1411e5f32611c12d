times_of <- function(lines, ...) as.vector(as.matrix(read_lines(lines, "Hours", ...)$life)[, 1L])

test_that("a number is read as the rest of its column shows", {
  expect_identical(times_of(c("Hours;x", "1,234;a", "2,5;b")), c(1.234, 2.5))
  expect_identical(times_of(c("Hours;x", "1,234;a", "1,000,000;b")), c(1234, 1e6))
  expect_identical(times_of(c("Hours;x", "1.234;a", "1.234,5;b")), c(1234, 1234.5))
  expect_identical(times_of(c("Hours,x", "\"1,234\",a", "12.5,b")), c(1234, 12.5))
  expect_identical(times_of(c("Hours,x", "1.234,a", "5.678,b")), c(1.234, 5.678))
  expect_identical(times_of(c("Hours;x", "1 234;a", "1'500;b", "1,5E+03;c")), c(1234, 1500, 1500))
  expect_identical(read_lines(c("Hours,x", "1,\u22122.5"), "Hours")$x, -2.5)
})

test_that("a number that can be read in two ways needs `dec`", {
  for (lines in list(c("Hours;x", "12;a", "1,234;b"), c("Hours,x", "12,a", "\"1,234\",b"))) {
    expect_refusal_with(
      times_of(lines), "\"1,234\" on line 3, in column `Hours`", "`dec = \",\"` if it is 1.234"
    )
    expect_identical(times_of(lines, dec = "."), c(12, 1234))
    expect_identical(times_of(lines, dec = ","), c(12, 1.234))
  }
  expect_refusal_with(times_of(c("Hours;x", "1.150;a", "450;b")), "line 2", "`dec = \",\"` if it is 1150")
  expect_refusal_with(times_of(c("Hours\tLoad", "1\t1,234")), "column `Load`", "`dec")
  expect_refusal_with(times_of(c("Hours;x", "1,5;a", "2,5;b", "3.5;c")), "\"3.5\" on line 4", "decimal mark")
  expect_refusal_with(times_of(c("Hours;x", "1,5;a"), dec = "."), "line 2", "`dec`")
})

test_that("a dirty cell is refused with its line, its column and what settles it", {
  rows <- c("Hours,Load", "10,1", "20,2", "30,3")
  expect_refusal_with(times_of(c(rows, "4O,4")), "\"4O\" on line 5, in column `Hours`", "not a number")
  expect_refusal_with(times_of(c(rows, "40 h,4")), "line 5, in column `Hours`")
  expect_refusal_with(times_of(c(rows, "40+,4")), "line 5", "status")
  expect_refusal_with(times_of(c(rows, ">40,4")), "line 5", "status")
  expect_refusal_with(times_of(c(rows, "2024-01-31,4")), "line 5", "`origin`")
  expect_refusal_with(times_of(c(rows, "40,?")), "line 5, in column `Load`", "`na`", "`as_text`")
  expect_identical(read_lines(c(rows, "40,?"), "Hours", na = "?")$Load, c(1, 2, 3, NA))
  expect_identical(read_lines(c(rows, "40,?"), "Hours", as_text = "load")$Load, c("1", "2", "3", "?"))
  expect_refusal_with(times_of(c(rows, "40,-4"), count = "Load"), "line 5", "`count` is column `Load`")
})

test_that("the status is read from words, or from the values that the caller lists", {
  status_of <- function(values, ..., header = "State") {
    lines <- c(paste0("Hours,", header), paste0(seq_along(values) + 10, ",", values))
    as.double(is.finite(as.matrix(read_lines(lines, "Hours", header, ...)$life)[, 2L]))
  }
  expect_identical(status_of(c("F", "F")), c(1, 1))
  expect_identical(status_of(c("Failed", "SUSPENDED", "f")), c(1, 0, 1))
  expect_refusal_with(status_of(c(1, 2, 1)), "line 3", "`failed = 2`", "`failed = 1`")
  expect_identical(status_of(c(1, 2, 1), failed = 2), c(0, 1, 0))
  expect_refusal_with(status_of(c("leak", "ok", "crack")), "line 2", "`failed = c(...)`")
  expect_identical(status_of(c("leak", "ok", "crack"), failed = c("leak", "Crack")), c(1, 0, 1))
  expect_refusal_with(
    status_of(c("leak", "ok", "failed"), failed = "leak"), "line 4", "taken as still running"
  )
  expect_refusal_with(status_of(c("leak", "ok", "x"), failed = "leak", running = "ok"), "line 4", "neither")
  expect_refusal_with(status_of(c("leak", "ok"), failed = "leek"), "No value of `failed`")
  expect_refusal_with(status_of(c("F", "", "F")), "line 3", "`running = \"\"`")
  expect_identical(status_of(c("F", "", "F"), running = ""), c(1, 0, 1))
  expect_warning(status_of(c(1, 0, 0), header = "CNSR"), "`failed = 0`")
  expect_identical(expect_silent(status_of(c(1, 0, 0), header = "CNSR", failed = 0)), c(0, 1, 1))
})

test_that("any argument of lifetimes() can be a column, or a value", {
  sheet <- read_lines(
    c("Lower,Upper,Event,Count,Since", "1,2,Interval,3,0", "2,4,Interval,5,1", "8,,Right,12,0"),
    "Lower", "Event", right = "Upper", count = "Count", entry = "Since"
  )
  expected <- lifetimes(c(1, 2, 8), right = c(2, 4, Inf), count = c(3, 5, 12), entry = c(0, 1, 0))
  expect_same_cases(sheet$life, expected)
  sheet <- read_lines(c("Days", "3", "7"), "Days", rounded_to = 1, cutoff = 30)
  expect_same_cases(sheet$life, lifetimes(c(3, 7), rounded_to = 1, cutoff = 30))
  sheet <- read_lines(c("hours,event", "3,Left", "7,Right"), "hours", "event")
  expect_same_cases(sheet$life, lifetimes(c(NA, 7), right = c(3, Inf)))
})

test_that("a column that would change the answer is not left out in silence", {
  expect_warning(read_lifetimes(fans_file(), "Hours", count = "Quantity"), "`status = \"State\"`")
  expect_warning(read_lifetimes(fans_file(), "Hours", "State"), "`count = \"Quantity\"`")
  expect_silent(read_lifetimes(fans_file(), "Hours", "State", count = 1))
})

test_that("the other columns keep their headers and kinds, and serve a regression", {
  sheet <- read_lines(
    c(
      "Serial;Hours;Temp (C);Sealed;Built;Maker", "-;h;C;;;", "007;10,5;40;true;2020-01-31;A",
      "008;22,5;;FALSE;2021-02-28;B"
    ),
    "Hours"
  )
  expect_identical(
    as.list(sheet[-1L]),
    list(
      Serial = c("007", "008"), `Temp (C)` = c(40, NA), Sealed = c(TRUE, FALSE),
      Built = as.Date(c("2020-01-31", "2021-02-28")), Maker = c("A", "B")
    )
  )
  skip_if_not_installed("survival")
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv2(survival::lung, path, row.names = FALSE)
  fit <- oddreg(life ~ age + sex, read_lifetimes(path, "time", "status", failed = 2), "lnorm")
  peer <- survival::survreg(survival::Surv(time, status) ~ age + sex, survival::lung, dist = "lognormal")
  expect_equal(coef(fit)[c("age", "sex")], coef(peer)[-1L], tolerance = 1e-6)
})
