#' Say what each column of your data is
#'
#' `lifetimes()` describes times to an event, and `life_table()` deaths by age. Either goes wherever data go:
#' to [fitdist()], [compare_fits()] or [ttt_plot()], or into a column of a data frame. `lifetimes()` also goes
#' on the left of a formula. Nothing is guessed from a header, so no column has to be renamed.
#'
#' @section Status:
#' 1 or `TRUE` is a failure, and 0 or `FALSE` a right-censored case. So are words that cannot be mistaken, in
#' any letter case: failed, failure, F, dead, died or event, and censored, suspended, S, alive or running. For
#' other codes, say which is the failure: `status == 2`. A status whose name speaks of censoring, such as
#' `CNSR`, gets a warning until you do, since its 1 usually marks a censored case.
#'
#' "left censored" and "non-detect" mean a failure before `time`, or a value below it. "interval" is a failure
#' between `time` and `right`. In a column of such words, "left" and "right" are kinds of censoring.
#'
#' @section The test's plan:
#' A test that stops at a set number of failures has type II censoring. It is progressive if running units are
#' also withdrawn at earlier failures. For either, give only the failures as `time`, and as `removed` the
#' number withdrawn at each: `c(0, 0, 0, 16)` is a test of 20 units that stopped at the fourth failure.
#'
#' The likelihood is that of the same failures with the withdrawn units right-censored, and the number of
#' cases counts those units. A fit has a row for each failure and then one for each withdrawal, as its
#' residuals show. It also keeps the plan, so that [bootstrap_fit()], [goodness_of_fit()] and `simulate()`
#' repeat the test as it was run, and it can use `method = "mps"`.
#'
#' * Each value of `removed` goes with the failure in its own row. Tied failures have a row each, and count in
#'   the order of their rows. A fit warns if a test's rows are not in order of time.
#' * `removed = 0` is a complete sample. No other single value stands for all rows.
#' * Every row must be a failure at a known time, so `removed` cannot go with a censored `status`, `right`,
#'   `rounded_to`, `entry`, `cutoff` or `count`, nor with a fit's `weights` or `id`.
#' * In [oddreg()], rows with equal covariates are one test, as at each stress of an accelerated test. In
#'   [fitdist()] all rows are.
#' * A row takes its withdrawn units with it into a subset or a join, and the plan is that of the rows that
#'   are fitted. A fit to only some of them says so, since that is right only for whole tests. Lifetimes with
#'   `removed` can be joined only to others that have it.
#'
#' @section Units:
#' A `difftime`, or a quantity of the units package, is fitted in its own unit. `right`, `entry`, `cutoff`,
#' `rounded_to`, `width` and `exposure` are converted to it if they carry a unit too, and taken to be in it if
#' they do not. `integer64` values and haven's missing codes are understood. The same holds for every argument
#' of the package that takes numbers: a unit that cannot be converted is refused, never dropped.
#'
#' @section Life tables:
#' With `exposure`, the deaths in a band are Poisson, with the exposure times the mean hazard over the band as
#' their mean. With `at_risk` they are binomial, with the chance of dying in the band given survival to its
#' start. Either way the fit says nothing of ages below the first band. Leave out an open last band, such as
#' "100 and over". The number of cases, as in the BIC, is the sum of the deaths with `exposure`, and with
#' `at_risk` the sum of that column.
#'
#' @param time When each case failed, or was last seen working. With `right`, the start of the interval in
#'   which it failed; `NA` if that is not known.
#' @param status Whether each case failed: see Status.
#' @param right The end of the interval in which each case failed. Without `status`, `NA` or `Inf` means that
#'   it had not failed by `time`. With `status`, a failure whose `right` is `NA` happened at `time`.
#' @param entry When each case came under observation (left truncation): an age at entry, or a deductible.
#' @param cutoff The time after which a case would not be in the data at all (right truncation); `Inf` for
#'   none. This is not the end of follow-up for cases that are counted as censored.
#' @param count How many cases each row stands for.
#' @param rounded_to The step to which failure times were rounded: with 1, a time of 3 is read as "from 2.5 to
#'   3.5". For times rounded down, such as age last birthday, use `right = time + 1`.
#' @param removed How many running units were withdrawn at each failure: see The test's plan.
#' @param cause The cause of each failure, as a name, a code or a factor. `NA` or `""` is a failure whose
#'   cause is masked. It is not read for a case that has not failed. See [make_competing()] for the models.
#' @param age The start of each band of ages.
#' @param deaths The number of deaths in each band.
#' @param exposure The time lived in each band, such as person-years.
#' @param at_risk The number alive at the start of each band. Give this or `exposure`.
#' @param width The width of each band.
#' @return An object of class `oddlifetimes`, which is indexed, combined and printed as a vector of cases,
#'   also in data frames and tibbles. `as.matrix()` gives its numbers. Every argument but the first and
#'   `removed` may be one value for all rows. A case with a missing value is `NA`. A table with `at_risk` has
#'   two rows for each band: its deaths, and its survivors.
#' @seealso [read_lifetimes()], which does the same for the columns of a file.
#' @examples
#' field <- data.frame(
#'   hours = c(5, 9, 14, 22, 30, 12, 24, 36), state = rep(c("failed", "running"), c(5, 3)),
#'   quantity = c(1, 2, 1, 3, 2, 80, 120, 60)
#' )
#' units <- with(field, lifetimes(hours, state, count = quantity))
#' units
#' fitdist(units, "weibull")
#'
#' # 19 units: two were withdrawn at the second failure, and the last 13 at the fourth
#' fitdist(lifetimes(c(34, 61, 118, 152), removed = c(0, 2, 0, 13)), "weibull")
#'
#' # Whole days, and losses above a deductible
#' fitdist(lifetimes(1:7, count = c(14, 50, 81, 82, 50, 18, 4), rounded_to = 1), "weibull")
#' fitdist(lifetimes(c(620, 810, 1150, 1900, 3400, 7800), entry = 500), "exp")
#'
#' deaths <- c(120, 260, 370)
#' fitdist(life_table(c(60, 70, 80), deaths, at_risk = c(1000, 880, 620), width = 10), "go")
#' @aliases oddlifetimes
#' @export
lifetimes <- function(time, status = 1, right = NULL, entry = NULL, cutoff = NULL, count = NULL,
                      rounded_to = NULL, removed = NULL, cause = NULL) {
  if (missing(time)) abort("`time` is missing: give the time of each case.")
  unit <- unit_of(if (is.logical(time)) right else time)
  left <- read_numbers(time, "`time`", unit)
  column <- function(values, arg, to = unit) read_beside(values, arg, length(left), "time", to)
  codes <- if (!missing(status)) column(read_written_status(status, substitute(status)), "status")
  columns <- lifetime_ends(left, codes, column(right, "right"))
  if (!is.null(removed)) {
    columns$removed <- read_plan(removed, columns, mget(names(plan_conflicts), environment()))
  }
  if (!is.null(rounded_to)) columns <- widen_rounded(columns, column(rounded_to, "rounded_to"))
  columns$entry <- column(entry, "entry")
  columns$cutoff <- column(cutoff, "cutoff")
  if (!is.null(count)) columns$weights <- check_counts(column(check_numeric(count), "count"), "count")
  check_case_ends(columns, "`time`")
  if (!is.null(cause)) columns <- c(columns, read_causes(cause, columns$right, !missing(status)))
  label <- attr(time, "label", exact = TRUE)
  new_lifetimes(columns, if (is_string(label)) label else written_label(substitute(time)), unit)
}

read_written_status <- function(status, written) {
  header <- written_header(written)
  show <- show_status_argument(written)
  codes <- read_status(status, "`status`", header, show)
  warn_censoring_flag(status, header, show)
  codes
}

# An argument with one value for all `size` rows, or one for each, as doubles; or NULL.
read_beside <- function(values, arg, size, first, unit = NULL) {
  if (is.null(values)) return(NULL)
  values <- read_numbers(values, paste0("`", arg, "`"), unit)
  if (!length(values) %in% c(1L, size)) {
    abort(
      "`", arg, "` must have one value, or one for each of the ", size, " in `", first, "`, not ",
      length(values), "."
    )
  }
  rep_len(values, size)
}

widen_rounded <- function(columns, step) {
  if (anyNA(step) || any(step < 0 | step == Inf)) abort("`rounded_to` must be finite and not negative.")
  half <- ifelse(columns$right == Inf, 0, step / 2 * (columns$left == columns$right))
  list(left = columns$left - half, right = columns$right + half)
}

#' @rdname lifetimes
#' @export
life_table <- function(age, deaths, exposure = NULL, at_risk = NULL, width = 1) {
  if (missing(age) || missing(deaths)) abort("Both `age` and `deaths` are needed.")
  if (is.null(exposure) == is.null(at_risk)) {
    abort(
      "Give one of `exposure` (the time lived in each band) and `at_risk` (the number alive at its start)."
    )
  }
  unit <- unit_of(age)
  start <- read_numbers(age, "`age`", unit)
  counts <- function(values, arg, to = NULL) {
    check_counts(read_beside(check_numeric(values, arg, to), arg, length(start), "age"), arg)
  }
  end <- start + check_widths(read_beside(check_numeric(width, unit = unit), "width", length(start), "age"))
  # A band ends exactly where the next starts, though 0.2 + 0.1 is not 0.3.
  following <- start[match(as_tied(end), as_tied(start))]
  end <- ifelse(!is.na(following) & following > start, following, end)
  if (missing(width)) warn_band_spacing(start)
  deaths <- counts(deaths, "deaths")
  columns <- if (is.null(at_risk)) {
    exposure_rows(start, end, deaths, counts(exposure, "exposure", unit))
  } else {
    at_risk_rows(start, end, deaths, counts(at_risk, "at_risk"))
  }
  check_case_ends(columns, "`age`")
  label <- written_label(substitute(age))
  new_lifetimes(columns, if (is.null(label)) "age" else label, unit, is_life_table = TRUE)
}

check_widths <- function(width) {
  first <- match(TRUE, is.na(width) | width <= 0 | width == Inf)
  if (is.na(first)) return(width)
  abort(
    "`width` must be positive and finite, but is ", width[first], " at position ", first, ".",
    if (isTRUE(width[first] == Inf)) " Leave out an open last band."
  )
}

warn_band_spacing <- function(age) {
  gaps <- diff(sort(unique(age)))
  if (length(gaps) == 0L || isTRUE(abs(stats::median(gaps) - 1) < 1e-8)) return(invisible())
  warn(
    "The ages are about ", format(stats::median(gaps)),
    " apart, but each band is taken to be 1 wide. Give `width`.",
    class = "oddgompertz_data"
  )
}

exposure_rows <- function(start, end, deaths, exposure) {
  first <- match(TRUE, deaths > 0 & exposure == 0)
  if (!is.na(first)) abort("`exposure` is 0 at position ", first, ", where there are deaths.")
  list(left = start, right = end, weights = deaths, exposure = exposure)
}

# All enter at the start of a band. The deaths fall within it, and the rest are censored at its end.
at_risk_rows <- function(start, end, deaths, at_risk) {
  first <- match(TRUE, deaths > at_risk)
  if (!is.na(first)) abort("`deaths` are more than `at_risk` at position ", first, ".")
  deaths[is.na(at_risk)] <- NA
  in_pairs <- function(dead, alive) as.vector(rbind(dead, rep_len(alive, length(dead))))
  list(
    left = in_pairs(start, end), right = in_pairs(end, Inf), entry = in_pairs(start, start),
    weights = in_pairs(deaths, at_risk - deaths)
  )
}
