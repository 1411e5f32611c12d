from_file <- function(...) utils::read.csv(text = paste(c(...), collapse = "\n"))

# Runs the first call of lifetimes() that the refusal of `data` advises.
follow_advice <- function(data) {
  message <- tryCatch(fitdist(data, "exp"), oddgompertz_error = conditionMessage)
  eval(
    str2lang(regmatches(message, regexpr("with\\(data, lifetimes\\(.*?\\)\\)(?=[.,])", message, perl = TRUE)))
  )
}

failed <- late_ten$status
rate <- c(rate = sum(failed) / sum(ten))

test_that("ordinary headers and words are understood", {
  tables <- list(
    data.frame(time = ten, event = failed), data.frame(hours = ten, status = failed),
    data.frame(Serial = 1:10, Time..h. = ten, State = c("S", "F")[failed + 1]),
    data.frame(stress = ten, Failed = c("no", "Yes")[failed + 1]),
    data.frame(cens = factor(c(" censored", "FAILED.")[failed + 1]), days = ten),
    data.frame(X.U.FEFF.time = ten, status = c("alive", "dead")[failed + 1], X = NA)
  )
  for (table in tables) expect_equal(coef(expect_no_warning(fitdist(table, "exp"))), rate)
  expect_equal(coef(fitdist(late_ten[c("time", "entry")], "exp")), c(rate = 10 / sum(ten - late_ten$entry)))
  expect_equal(coef(fitdist(data.frame(time = 1:4, status = c("censored", "failed")), "exp")), c(rate = 0.2))
})

test_that("a table in doubt is refused, with a call that works", {
  doubtful <- list(
    data.frame(time = ten, cens = failed), data.frame(time = ten, status = failed + 1),
    data.frame(time = ten, status = c("ok", "failed")[failed + 1]),
    data.frame(time = ten, status = c("censored", "gone")[failed + 1]),
    data.frame(months = ten, id = 60:69, delta = failed),
    data.frame(`my life` = ten, flag = failed, check.names = FALSE)
  )
  for (data in doubtful) expect_equal(coef(fitdist(follow_advice(data), "exp")), rate)
  expect_refusal(fitdist(doubtful[[1L]], "exp"), "`cens` are ambiguous.*cens == 1.*cens == 0")
  expect_refusal(
    fitdist(data.frame(time = ten, status = c("A", "D")), "exp"), "status == \"A\".*status == \"D\""
  )
  expect_identical(follow_advice(data.frame(km = ten, n = 1:10))[, "weights"], as.double(1:10))
  expect_identical(follow_advice(data.frame(from = ten, upper = ten + 1))[, "right"], ten + 1)
})

test_that("a column that would change the answer gets a warning, and every unused one is listed", {
  field <- data.frame(
    time = c(5, 9, 14, 22, 30, 12, 24, 36), status = rep(1:0, c(5, 3)),
    quantity = c(1, 2, 1, 3, 2, 80, 120, 60),
    site = "a"
  )
  expect_warning(
    fit <- fitdist(field, "weibull"), "`quantity`.*lifetimes\\(time, status, count = quantity\\)"
  )
  expect_identical(fit$cautions[1L], "unused_columns")
  expect_match(printed(update(fit, distr = "exp")), "`quantity` and `site`")
  expect_warning(fitdist(stats::setNames(field, c("time", "status", "Anzahl", "Ort")), "exp"), "`Anzahl`")
  counted <- expect_no_warning(fitdist(field[1:3], "weibull", weights = field$quantity))
  expect_each_near(coef(counted), c(1.796354, 160.606), 1e-5)
  expect_false("unused_columns" %in% counted$cautions)
  skip_if_not_installed("survival")
  expect_match(printed(expect_no_warning(fitdist(survival::veteran, "exp"))), "`trt`.*`prior`")
  split <- survival::survSplit(data = voltage, cut = c(100, 200), end = "time", event = "status")
  expect_warning(fitdist(split, "exp"), "entry = tstart")
  expect_warning(fitdist(stats::setNames(split, sub("tstart", "von", names(split))), "exp"), "entry = von")
})

test_that("a misread file is told by its cause", {
  expect_warning(fit <- fitdist(from_file("time", "12,5", "30,2", "45,7"), "exp"), "decimal comma")
  expect_identical(fit$cautions, "misread_file")
  expect_warning(fitdist(from_file("time,status", "12,5,1", "30,2,0", "45,7,1"), "exp"), "decimal comma")
  expect_refusal(fitdist(from_file("time", "12,5", "30", "45,7"), "exp"), "decimal comma")
  expect_warning(fitdist(from_file(ten), "exp"), "`X3.1`.*header = FALSE")
  expect_warning(fitdist(from_file("time", ten, sum(ten)), "exp"), "total")
  rows <- paste(ten, c("censored", "failed")[failed + 1], sep = ",")
  causes <- list(
    "header = FALSE" = rows, "title row" = c("Pump report,", ",", "Life,State", rows),
    "title row" = c("Pump report", "time,status", rows), "title row" = c("Pumps", "Standzeit", ten),
    "`sep=` line" = c("sep=,", "time,status", rows), "units" = c("time,status", "h,", rows),
    "semicolons" = chartr(",", ";", c("time,status", rows)),
    "read.csv2" = chartr(".,", ",;", c("time,status", rows)),
    "empty rows" = c("time,status", rows, ","), "thousands" = c("time", "\"1,470.5\"", 3),
    "censored" = c("time", 3, "5+")
  )
  for (i in seq_along(causes)) expect_refusal(fitdist(from_file(causes[[i]]), "exp"), names(causes)[i])
  expect_equal(coef(fitdist(from_file("time,status", rows, ","), "exp", na.rm = TRUE)), rate)
})
