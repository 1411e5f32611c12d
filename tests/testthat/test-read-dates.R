read_dated <- function(lines, ...) read_lines(c("In;Out", lines), "Out", origin = "In", ...)$life

test_that("two dates give the age, however they are written", {
  withr::local_locale(c(LC_TIME = "C"))
  withr::local_seed(25)
  installed <- c(as.Date("2019-12-25"), as.Date("2015-01-01") + sample(2000L, 11L))
  age <- as.double(sample(900L, 12L))
  failed <- rep(c(TRUE, TRUE, FALSE), 4L)
  end <- as.Date("2024-02-29")
  expected <- lifetimes(ifelse(failed, age, end - installed), failed)
  forms <- c(
    "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y",
    "%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00Z", "%m/%d/%Y 12:00 AM"
  )
  for (form in forms) {
    lines <- paste0(format(installed, form), ";", ifelse(failed, format(installed + age, form), ""))
    expect_same_cases(read_dated(lines, until = "2024-02-29"), expected)
  }
  expect_same_cases(read_dated(lines, until = end), expected)
  expect_same_cases(read_dated("2024-03-30 18:00;2024-04-01 6:00 am"), lifetimes(1.5))
})

test_that("a date that can be read in two ways needs `date_order`", {
  lines <- "03/04/2024;05/06/2024"
  expect_refusal_with(
    read_dated(lines), "line 2, in column `In`", "`date_order = \"dmy\"` if it is 2024-04-03"
  )
  expect_same_cases(read_dated(lines, date_order = "dmy"), lifetimes(63))
  expect_same_cases(read_dated(lines, date_order = "mdy"), lifetimes(63))
  expect_same_cases(read_dated("03/04/2024;05/04/2024", date_order = "mdy"), lifetimes(61))
  expect_same_cases(read_dated("03/04/2024;25/04/2024"), lifetimes(22))
  expect_refusal_with(read_dated("03/04/21;05/04/22"), "`date_order")
  expect_refusal_with(
    read_dated(c("25/04/2024;26/04/2024", "04/27/2024;28/04/2024")), "\"04/27/2024\" on line 3"
  )
  expect_refusal_with(read_dated("2024-01-01;2024-02-01", until = "03/04/2024"), "`until`")
})

test_that("dates that cannot be are refused", {
  first <- "2024-01-01;2024-02-01"
  expect_refusal_with(read_dated(c(first, "2023-02-29;2024-01-01")), "line 3, in column `In`", "not a date")
  expect_refusal_with(read_dated(c(first, "2024-03-01;2024-02-01")), "line 3", "before its `origin`")
  expect_refusal_with(read_dated(c(first, "2024-03-01;")), "line 3", "`until`")
  expect_refusal_with(read_dated(first, until = "2024-01-15"), "line 2", "after `until`")
  expect_refusal_with(read_dated(c(first, "2024-06-01;"), until = "2024-03-01"), "line 3", "after `until`")
  expect_refusal_with(read_dated(c(first, ";2024-02-01")), "line 3, in column `In`")
  expect_refusal_with(read_lines(c("Out", "2024-02-01"), "Out", until = "2024-03-01"), "needs `origin`")
})

test_that("the status, inspections, entry and the end of observation go with dates", {
  lines <- c(
    "Built,Seen,Found,State,Last", "2020-01-01,2020-01-11,2020-01-21,failed,2020-03-01",
    "2020-01-06,,,running,2020-02-05", "2020-01-01,2020-01-31,,running,2020-03-01"
  )
  read <- function(...) {
    suppressWarnings(read_lines(lines, "Seen", origin = "Built", until = "Last", ...))$life
  }
  expect_same_cases(read(status = "State"), lifetimes(c(10, 30, 30), c(1, 0, 0)))
  expect_same_cases(read(right = "Found"), lifetimes(c(10, 30, 30), right = c(20, Inf, Inf)))
  expect_same_cases(
    read(status = "State", entry = "2020-01-04"), lifetimes(c(10, 30, 30), c(1, 0, 0), entry = c(3, 0, 3))
  )
  expect_same_cases(read_lines(c("Out", "2024-03-01"), "Out", origin = "2024-02-01")$life, lifetimes(29))
})
