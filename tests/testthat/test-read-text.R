read_fans <- function(path, ...) {
  read_lifetimes(path, time = "Hours", status = "State", count = "Quantity", ...)
}

test_that("the fans are read as survreg() fits them", {
  skip_if_not_installed("survival")
  sheet <- expect_silent(read_fans(fans_file()))
  expect_named(sheet, "life")
  peer <- survival::survreg(survival::Surv(hours, status) ~ 1, survival::genfan)
  fit <- fitdist(sheet$life, "weibull")
  expect_equal(unname(coef(fit)), c(1 / peer$scale, exp(coef(peer)[[1L]])), tolerance = 1e-6)
  expect_equal(nobs(fit), 70)
})

test_that("separators, line ends, encodings and titles make no difference", {
  lines <- readLines(fans_file())
  with_sep <- function(sep) gsub(",", sep, lines, fixed = TRUE)
  files <- list(
    sheet_file(with_sep(";")), sheet_file(with_sep("\t")), sheet_file(with_sep("|")),
    sheet_file(with_sep("   ")), sheet_file(with_sep(" , ")), sheet_file(c("sep=;", with_sep(";"))),
    sheet_file(lines, eol = "\r\n"), sheet_file(lines, eol = "\r"), sheet_file(lines, mark = TRUE),
    sheet_file(with_sep("\t"), encoding = "UTF-16LE", mark = TRUE),
    sheet_file(lines, encoding = "UTF-16BE", mark = TRUE),
    sheet_file(c("L\u00fcfter, Stand 2024", "", lines), encoding = "latin1"),
    sheet_file(c("Hours of 12\" fans,,", ",,", lines, ",,", "")), sheet_file(append(lines, "", 5L)),
    sheet_file(append(lines, "h,,pcs", 1L)), sheet_file(append(lines, "[h],[-],[-]", 1L)),
    sheet_file(toupper(lines)), sheet_file(paste0(lines, ",")), sheet_file(paste0(",", lines)),
    sheet_file(paste0("\"", with_sep("\",\""), "\""))
  )
  for (file in files) {
    sheet <- expect_silent(read_fans(file))
    expect_named(sheet, "life")
    expect_same_cases(sheet$life, fans_cases())
  }
})

test_that("a table comes back as it was written, in any dialect", {
  withr::local_seed(23)
  pick <- function(...) sample(list(...), 1L)[[1L]]
  notes <- c("plain", "a, b", "a; b", "said \"no\"", "two\nlines", "caf\u00e9", "x|y", "it's", "tab\there")
  for (trial in 1:60) {
    size <- pick(2L, 7L, 30L)
    table <- data.frame(
      Hours = c(1234.5, round(stats::rlnorm(size - 1L, 7, 2), 2L) + 0.01), Failed = stats::runif(size) < 0.6,
      Load = c(-0.25, round(stats::rnorm(size - 1L, 0, 900), 3L)), Note = sample(notes, size, TRUE)
    )
    sep <- pick(",", ";", "\t", "|")
    dec <- pick(".", ",")
    thousands <- pick("", " ", "\u00a0", "'", setdiff(c(".", ","), dec))
    number <- function(x) {
      vapply(x, format, "", big.mark = thousands, decimal.mark = dec, scientific = FALSE, digits = 15L)
    }
    words <- pick(c("S", "F"), c("running", "failed"), c("0", "1"), c("FALSE", "TRUE"))
    cells <- cbind(number(table$Hours), words[table$Failed + 1L], number(table$Load), table$Note)
    cells <- rbind(pick(toupper, tolower, identity)(names(table)), cells)
    quoted <- pick(TRUE, FALSE) | grepl(sep, cells, fixed = TRUE) | grepl("[\"\n]", cells)
    cells[quoted] <- paste0("\"", gsub("\"", "\"\"", cells[quoted]), "\"")
    lines <- apply(cells[, sample(4L)], 1L, paste, collapse = sep)
    lines <- c(pick(NULL, "Test report", c("Hours, and failures", "")), append(lines, "", sample(size, 1L)))
    encoding <- pick("UTF-8", "UTF-16LE", "latin1")
    file <- sheet_file(lines, pick("\n", "\r\n"), encoding, mark = encoding == "UTF-16LE")
    sheet <- read_lifetimes(file, "Hours", "Failed")
    names(sheet) <- tolower(names(sheet))
    expect_same_cases(sheet$life, lifetimes(table$Hours, table$Failed))
    expect_equal(sheet$load, table$Load, tolerance = 1e-14)
    expect_identical(sheet$note, table$Note)
  }
})

test_that("a damaged file is refused, or gives a row for each of its lines", {
  withr::local_seed(24)
  lines <- paste0(readLines(fans_file()), ",", c("Site", rep_len(c("north", "south"), 36L)))[1:12]
  outcomes <- replicate(150L, {
    damaged <- lines
    for (i in sample(2:12, sample(2L, 1L))) {
      at <- sample(nchar(lines[i]), 1L)
      slip <- sample(c("\"", ",", ";", "#", "'", "\\", " ", "", ".", "\u00e9"), 1L)
      damaged[i] <- paste0(substring(lines[i], 1L, at - 1L), slip, substring(lines[i], at + sample(0:1, 1L)))
    }
    tryCatch(
      nrow(suppressWarnings(read_fans(sheet_file(damaged)))),
      oddgompertz_error = function(e) if (grepl("line [0-9]+", conditionMessage(e))) 0L else NA
    )
  })
  expect_setequal(outcomes, c(0L, 11L))
})

test_that("a header is found by all the named columns", {
  sheet <- read_lines(c("Hours", "time  (h),STATE,Hours", "5,F,1", "7,S,2"), "Time (H)", "state")
  expect_same_cases(sheet$life, lifetimes(c(5, 7), 1:0))
  expect_identical(sheet$Hours, c(1, 2))
  expect_same_cases(read_lines(c("Hours", "1,5", "2,25"), "hours")$life, lifetimes(c(1.5, 2.25)))
  expect_same_cases(read_lines(c("t,T", "1,2"), "T")$life, lifetimes(2))
  expect_refusal_with(read_lines(c("Hour,State", "5,F"), "Hours", "State"), "line 1", "lacks `Hours`")
  expect_refusal_with(read_lines(c("5,F", "7,S"), "Hours", "State"), "add a line of headers")
  expect_refusal_with(read_lines(c("Hours,Hours", "5,6"), "Hours"), "2 columns headed `Hours`")
  expect_refusal_with(read_lines(c("Hours:State", "5:F"), "Hours", "State"), "`sep`")
  expect_same_cases(read_lines(c("Hours:State", "5:F"), "Hours", "State", sep = ":")$life, lifetimes(5))
  expect_refusal_with(read_lines(character(), "Hours"), "empty")
  expect_refusal_with(read_lines("Hours,State", "Hours", "State"), "no rows")
})

test_that("no row is dropped, split or joined in silence", {
  rows <- c("Hours,State,Note", "50,F,a", "70,S,b", "95,F,c")
  read <- function(lines, ...) read_lines(lines, "Hours", "State", ...)
  clean <- lifetimes(c(50, 70, 95), c(1, 0, 1))
  settled <- function(lines, pieces, ...) {
    expect_refusal_with(read(lines), pieces)
    expect_same_cases(read(lines, ...)$life, clean)
  }
  settled(append(rows, "12,5,F,d", 2L), c("4 fields on line 3", "decimal comma", "`3` to `omit`"), omit = 3)
  settled(replace(rows, 3L, "70,S"), c("line 3", "`fill = TRUE`"), fill = TRUE)
  settled(append(rows, "# checked", 2L), c("line 3", "`comment = \"#\"`"), comment = "#")
  settled(append(rows, "#60,F,x", 2L), c("line 3", "`comment = \"#\"`"), comment = "#")
  settled(append(rows, rows[1L], 3L), c("header again on line 4", "`4` to `omit`"), omit = 4)
  settled(c("40,F,z", rows), c("may be a case on line 1", "`1` to `omit`"), omit = 1)
  settled(c(rows, "215,,Total"), c("line 5", "summary", "`5` to `omit`"), omit = 5)
  settled(c(rows, "215,,"), c("line 5", "sum of the rows above"), omit = 5)
  settled(replace(rows, 3L, "70,S,5\" pipe"), c("line 3", "`quote = FALSE`"), quote = FALSE)
  settled(replace(rows, 3L, "70,S,\"open"), c("line 3", "never closed"), quote = FALSE)
  settled(replace(rows, 3:4, c("70,S,\"", "95,F,\"")), c("line 3", "join several rows"), quote = FALSE)
  settled(append(rows, ",F,d", 2L), c("line 3, in column `Hours`", "na.rm"), na.rm = TRUE)
  expect_warning(read(c(rows, "80,F,Average")), "line 5.*read as a case", class = "oddgompertz_data")
  # Lines are those of the file, whatever was passed over.
  expect_refusal_with(
    read(c("Title", "", rows[1L], "50,F,\"two", "lines\"", "", "x,F,c")), "line 7, in column"
  )
})

test_that("running units with no time are not dropped without a word", {
  rows <- c("Hours,State", "50,F", ",S", "95,F")
  error <- expect_error(read_lines(rows, "Hours", "State"), "line 3.*age that", class = "oddgompertz_error")
  expect_false(grepl("na.rm = TRUE", conditionMessage(error), fixed = TRUE))
  expect_warning(read_lines(rows, "Hours", "State", na.rm = TRUE), "running")
})

test_that("a file that is not text, and arguments that are wrong, are refused by name", {
  path <- withr::local_tempfile()
  writeBin(as.raw(c(72, 0, 1, 200, 0, 0, 129)), path)
  expect_refusal_with(read_lifetimes(path, "Hours"), "`encoding`")
  unmarked <- sheet_file(c("Hours", "5"), encoding = "UTF-16LE")
  expect_refusal_with(read_lifetimes(unmarked, "Hours"), "`encoding`")
  expect_same_cases(read_lifetimes(unmarked, "Hours", encoding = "UTF-16LE")$life, lifetimes(5))
  expect_refusal_with(read_lifetimes(tempfile(), "Hours"), "`file`", "no such file")
  expect_refusal_with(read_lifetimes(tempdir(), "Hours"), "`file`")
  expect_refusal_with(read_lifetimes(fans_file()), "`time` is missing")
  expect_refusal_with(read_lifetimes(fans_file(), 1), "`time`")
  expect_refusal_with(read_lifetimes(fans_file(), "Hours", "State", cuont = "Quantity"), "`cuont`", "count")
  expect_refusal_with(read_lifetimes(fans_file(), "Hours", "State", "Quantity"), "need names")
  expect_refusal_with(read_lifetimes(fans_file(), "Hours", failed = "failed"), "`status` must name")
  expect_refusal_with(read_fans(fans_file(), sep = ";;"), "`sep`")
  expect_refusal_with(read_fans(fans_file(), dec = ";"), "`dec`")
  expect_refusal_with(read_fans(fans_file(), omit = 0), "`omit`")
})

test_that("headers and text outside ASCII are read in a C locale too", {
  file <- sheet_file(c("Dur\u00e9e;\u00c9tat;Lieu", "1,5;1;Z\u00fcrich", "2,5;0;Bern"), encoding = "latin1")
  withr::local_locale(c(LC_CTYPE = "C"))
  sheet <- read_lifetimes(file, "DUR\u00c9E", "\u00e9tat")
  expect_same_cases(sheet$life, lifetimes(c(1.5, 2.5), 1:0))
  expect_identical(sheet$Lieu, c("Z\u00fcrich", "Bern"))
})
