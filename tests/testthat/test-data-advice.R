# The text of the first error or warning of a fit to `data`; "" if there is none.
complaint <- function(data, ...) {
  tryCatch(
    if (is.list(fitdist(data, "exp", ...))) "", oddgompertz_error = conditionMessage,
    oddgompertz_data = conditionMessage
  )
}

# The calls that a message advises, as text.
advised_calls <- function(message) {
  regmatches(message, gregexpr("with\\(data, lifetimes\\(.*?\\)\\)(?=\\.)", message, perl = TRUE))[[1L]]
}

same_cases <- function(a, b) identical(as.matrix(a), as.matrix(b))

# A random sheet, and the lifetimes that it stands for. Headers are drawn from those that people use, among
# them some that the package has never heard of.
random_sheet <- function() {
  pick <- function(...) sample(list(...), 1L)[[1L]]
  time <- round(stats::runif(12L, 20, 90), 1L)
  failed <- sample(rep(c(TRUE, FALSE), 6L))
  sheet <- list()
  truth <- list(time = time, status = failed)
  design <- pick("right", "right", "right", "interval", "left")
  if (design == "interval") {
    ends <- pick(c("Lower", "Upper"), c("from", "to"), c("start", "end"), c("lower_hours", "upper_hours"))
    truth$right <- ifelse(failed, time + 5, NA)
    sheet[ends] <- truth[c("time", "right")]
    codes <- pick(NULL, c("Right", "Interval"), c("S", "F"), c("R", "I"))
  } else {
    sheet[[pick("time", "Hours", "AVAL", "Life (h)", "Standzeit")]] <- time
    codes <- pick(0:1, 1:0, 1:2, c("S", "F"), c("ok", "failed"), c("censored", "gone"), c("A", "D"))
  }
  if (design == "left") {
    truth <- list(time = ifelse(failed, NA, time), right = ifelse(failed, time, NA))
    codes <- pick(c("Right", "Left"), c("R", "L"), c("running", "failed before"), c("ok", "left censored"))
  }
  header <- if (identical(codes, 1:0)) "CNSR" else pick("status", "Event", "State", "Zustand")
  sheet[[header]] <- codes[failed + 1L]
  if (pick(TRUE, FALSE)) {
    truth$count <- sheet[[pick("Count", "qty", "n", "weight", "Anzahl")]] <- sample(2:40, 12L)
  }
  if (pick(TRUE, FALSE, FALSE)) {
    truth$entry <- sheet[[pick("entry", "tstart", "age at entry", "age", "Eintritt")]] <- sample(19L, 12L)
  }
  sheet <- c(sheet, pick(NULL, NULL, list(id = 1:12), list(site = c("a", "b")), list(temp = c(40, 60, 80))))
  list(data = data.frame(sample(sheet), check.names = FALSE), truth = do.call(lifetimes, truth))
}

test_that("an advised call keeps the censoring, the counts and the ages at entry of any sheet", {
  withr::local_seed(1)
  advised <- 0L
  wrong <- character()
  for (i in 1:400) {
    sheet <- random_sheet()
    message <- complaint(sheet$data)
    calls <- advised_calls(message)
    if (length(calls) == 0L) next
    advised <- advised + 1L
    right <- vapply(calls, function(call) same_cases(eval(str2lang(call), sheet), sheet$truth), NA)
    # Where the code of a failure is in doubt, each is offered, and just one is right.
    is_offer <- length(calls) == 1L || grepl("means a failure", message)
    if (sum(right) != 1L || !is_offer) wrong <- c(wrong, message)
  }
  expect_identical(wrong, character())
  expect_gt(advised, 50L)
})

test_that("a column that no call accounts for gets the columns listed, and patterns", {
  status <- late_ten$status
  sheets <- list(
    data.frame(months = ten, age = 60:69, delta = status),
    data.frame(time = ten, status = status + 1, k = 2:11),
    data.frame(start = 1990, end = 1990 + ten, event = status), data.frame(loss = ten, limit = 20),
    data.frame(hours = ten, failures = 0:9, suspensions = 9:0),
    data.frame(age = 1:10, deaths = 2, lives = 50),
    data.frame(hours = ten, cens = status, amount = "1,200"), data.frame(conc = ten, nondetect = status),
    data.frame(hours = ten, type = c("Left", "Right")), data.frame(hours = ten, cens = status, n = 2, qty = 3)
  )
  for (data in sheets) {
    message <- complaint(data)
    expect_length(advised_calls(message), 0L)
    for (part in c(paste0("`", names(data), "`"), "count = <", "right = <")) expect_match(message, part)
  }
  two_counts <- complaint(data.frame(time = ten, status = status, n = 2, qty = 3))
  expect_match(two_counts, "`n` and `qty` of `data` are not used.*count = <")
  # A header is never run as code.
  data <- stats::setNames(data.frame(ten, status), c("a`);quit(`", "cens"))
  expect_true(same_cases(eval(str2lang(advised_calls(complaint(data))[1L])), lifetimes(ten, status)))
})

test_that("intervals and left-censored values are not taken for failures", {
  data <- data.frame(
    Lower = c(0, 2, 4, 6), Upper = c(2, 4, 6, NA), Event = rep(c("Interval", "Right"), c(3, 1)), Count = 4:7
  )
  expect_identical(
    format(eval(str2lang(advised_calls(complaint(data))))), c("(0, 2] x4", "(2, 4] x5", "(4, 6] x6", "6+ x7")
  )
  # Half have failed by 10 hours.
  inspected <- data.frame(hours = 10, event = c("Left", "Right"))
  expect_equal(coef(fitdist(inspected, "exp")), c(rate = log(2) / 10), tolerance = 1e-6)
  expect_identical(format(lifetimes(1:2, c("Non-detect", "Detect"))), c("1-", "2"))
  expect_identical(
    format(lifetimes(c(1, NA, 3, 4), c("left", "left", "interval", "exact"), c(NA, 2, 5, NA))),
    c("1-", "2-", "(3, 5]", "4")
  )
  for (words in list(c("ND", "Detected"), c("left", "died"), c("<", "="), c("L", "R"))) {
    message <- complaint(data.frame(time = ten, status = words))
    expect_match(message, "\"left censored\"")
    expect_false(grepl("==", message))
  }
  expect_refusal(lifetimes(1:2, c("interval", "right")), "position 1.*end of that interval")
  expect_refusal(lifetimes(1, "left censored", 2), "has one time")
  typed <- data.frame(time = 1:3, status = c(1, 1, 0), type = c("exact", "left", "right"))
  expect_match(complaint(typed), "`type` of `data` is not used")
  expect_identical(complaint(data.frame(time = ten, status = 1, eye = c("left", "right"))), "")
})

test_that("no blank that may have a meaning is advised away", {
  field <- data.frame(hours = c(3, 5, 8, NA, NA), state = rep(c("failed", "running"), 3:2))
  blanks <- list(
    "age that it has reached" = field, "age that it has reached" = lifetimes(field$hours, field$state, NA),
    "age that it has reached" = lifetimes(field$hours, field$state, rounded_to = 1),
    "status is blank" = lifetimes(1:3, c("F", "", "F")), "count is blank" = lifetimes(1:2, count = c(NA, 2)),
    "`entry` is blank" = lifetimes(2:3, entry = c(NA, 1)), "age that it has reached" = c("3", "5", "running")
  )
  for (i in seq_along(blanks)) {
    expect_match(complaint(blanks[[i]]), names(blanks)[i])
    expect_false(grepl("na[.](rm|strings)", complaint(blanks[[i]])))
  }
  expect_match(complaint(field$hours), "age that it has reached.*If none is running, use na.rm")
  expect_match(complaint(field, na.rm = TRUE), "2 of the 2 rows that are still running")
  expect_warning(oddreg(lifetimes(hours, state) ~ 1, field, "exp"), "2 of the 2 rows")
  expect_identical(complaint(lifetimes(c(NA, 2, 3), c(1, 1, 0)), na.rm = TRUE), "")
  skip_if_not_installed("survival")
  expect_warning(oddreg(survival::Surv(hours, state == "failed") ~ 1, field, "exp"), "2 of the 2 rows")
})

test_that("the advised step of rounding divides the values", {
  steps <- list(
    "1" = c(1, 2, 4, 7, 14), "0.1" = c(0.3, 1.2, 0.7), "50" = c(100, 250, 400), "0.25" = c(-0.5, 0, 0.75),
    "0.08333333" = c(2, 3, 7) / 12, "<step>" = c(5, 15, 25), "<step>" = c(1, sqrt(2), pi)
  )
  for (i in seq_along(steps)) {
    call <- paste0("lifetimes(..., rounded_to = ", names(steps)[i], ")")
    expect_match(printed(fitdist(rep(steps[[i]], 6L), "norm")), call, fixed = TRUE)
  }
})

test_that("a flag named for censoring gets a warning, unless its meaning is spelt out", {
  d <- data.frame(AVAL = ten, CNSR = 1 - late_ten$status, arm = 1:2)
  d$censored <- d$CNSR == 1
  flagged <- alist(
    lifetimes(AVAL, CNSR), lifetimes(d$AVAL, d$censored), lifetimes(AVAL, d[["CNSR"]]),
    lifetimes(AVAL, d[, "CNSR"]), lifetimes(AVAL[1:5], as.logical(d$CNSR[1:5])),
    oddreg(lifetimes(AVAL, CNSR) ~ arm, d, "exp")
  )
  for (call in flagged) expect_warning(eval(call, d), "named for censoring.*== 0.*== 1")
  nondetect <- d$censored
  expect_warning(lifetimes(ten, nondetect), "below a limit.*\"left censored\"")
  d$not_censored <- !d$censored
  d$censoring <- ifelse(d$censored, "censored", "failed")
  for (status in alist(1 - CNSR, CNSR == 0, !censored, not_censored, censoring)) {
    life <- expect_no_warning(eval(call("lifetimes", ten, status), d))
    expect_identical(life, lifetimes(unname(ten), late_ten$status))
  }
  skip_if_not_installed("survival")
  Surv <- survival::Surv
  expect_warning(oddreg(Surv(AVAL, CNSR) ~ arm, d, "exp"), "`event = CNSR == 0`")
  expect_warning(compare_regressions(Surv(0 * AVAL, AVAL, CNSR) ~ arm, d, c("exp", "go")), "CNSR == 0")
  expect_warning(fitdist(survival::Surv(event = d$censored, time = d$AVAL), "exp"), "d\\$censored == 0")
  expect_no_warning(oddreg(Surv(AVAL, 1 - CNSR) ~ arm, d, "exp"))
  skip_if_not_installed("MASS")
  expect_no_warning(oddreg(Surv(time, cens) ~ treat, MASS::gehan, "exp"))
})
