read_workbook <- function(...) read_lifetimes(test_path("fixtures", "workbook.xlsx"), ...)

test_that("a workbook's sheet is found by its columns, under a title and a row of units", {
  skip_if_not_installed("readxl")
  sheet <- expect_silent(read_workbook("hours", "state", count = "quantity"))
  expect_named(sheet, "life")
  expect_same_cases(sheet$life, fans_cases())
  expect_refusal_with(read_workbook("Miles"), "no header with `Miles`")
})

test_that("a workbook's dates and numbers keep their values, beside those typed as text", {
  skip_if_not_installed("readxl")
  read <- function(...) read_workbook("Failed", origin = "Installed", until = "2021-12-31", ...)
  expect_refusal_with(read(), "`north`", "`south`", "`sheet`")
  north <- read(sheet = "north")
  expect_same_cases(north$life, lifetimes(c(33, 305, 10.5), c(1, 0, 1)))
  expect_equal(north$Load, c(1.234, 1 / 3, 2.5), tolerance = 1e-15)
  expect_identical(read(sheet = 2), north)
  expect_refusal_with(read(sheet = "south"), "\"unknown\" on row 4, in column `Failed`")
  expect_same_cases(read(sheet = "south", omit = 4)$life, lifetimes(1))
  expect_refusal_with(read(sheet = "east"), "`sheet`", "`north`")
})

test_that("an archive that is no workbook is refused", {
  skip_if_not_installed("readxl")
  path <- withr::local_tempfile(fileext = ".xlsx")
  writeBin(readBin(test_path("fixtures", "workbook.xlsx"), "raw", 300L), path)
  expect_refusal_with(read_lifetimes(path, "Hours"), "cannot be read as an Excel workbook")
})
