# The plan of a test with type II censoring, plain or progressive: how many units were `removed` at each
# failure.
#
# Lifetimes have a row for each failure. Cases have those rows, and after them a weighted right-censored row
# for each withdrawal, whose own `removed` is 0. So only what draws new samples needs to know of the plan. In
# a regression, `test` numbers the test of each row.

# Whether cases, or those of a fit, follow a plan. A complete sample has none.
has_plan <- function(cases) !is.null(.subset2(cases, "removed"))

# Refuses numbers of units that cannot be.
check_removed <- function(removed) {
  first <- match(TRUE, !is.finite(removed) | removed < 0 | removed != round(removed))
  if (!is.na(first)) {
    abort(
      "`removed` must be whole numbers of units, 0 or more, but is ", removed[first], " at position ", first,
      ".", if (is.na(removed[first])) " Give 0 where no unit was withdrawn."
    )
  }
  # Beyond this a double cannot count units one by one.
  if (sum(removed) >= 2^53) abort("`removed` adds up to more units than can be counted.")
  removed
}

# Why each of these arguments of lifetimes() cannot go with a plan.
plan_conflicts <- c(
  right = "units are withdrawn at the failures, whose times must be exact",
  rounded_to = "units are withdrawn at the failures, whose times must be exact",
  entry = "all the units of a test start together at time 0",
  cutoff = "every unit of a test is in the data, whenever it fails",
  count = "each failure needs a row of its own, also where times are tied"
)

# The column `removed` for the failures with these `ends`. `others` are the other arguments of lifetimes().
read_plan <- function(removed, ends, others) {
  conflict <- names(Filter(Negate(is.null), others))[1L]
  if (!is.na(conflict)) {
    abort(
      "`removed` cannot go with `", conflict, "`: ", plan_conflicts[[conflict]], ". To fit without the ",
      "plan, give the withdrawn units as censored rows."
    )
  }
  removed <- check_removed(check_numeric(removed))
  size <- length(ends$left)
  if (identical(removed, 0)) removed <- numeric(size)
  if (length(removed) != size) refuse_plan_length(removed, size)
  first <- match(TRUE, is.na(ends$left) | is.na(ends$right))
  if (!is.na(first)) {
    abort("`time` or `status` is missing (NA) at position ", first, ", but `removed` needs every failure.")
  }
  first <- match(TRUE, ends$left != ends$right)
  if (!is.na(first)) {
    abort(
      "`status` has a censored case at position ", first, ", but with `removed` every row is a failure. ",
      "Count withdrawn units in `removed`, or else give them all as censored rows and leave `removed` out."
    )
  }
  removed
}

refuse_plan_length <- function(removed, size) {
  count <- format_cases(removed[1L])
  abort(
    "`removed` must have one value for each of the ", size, " failures in `time`, not ", length(removed), ".",
    if (length(removed) == 1L && size > 1L) {
      paste0(
        " For ", count, " left running at the last failure, give c(rep(0, ", size - 1L, "), ", count,
        "). For ", count, " withdrawn at each, give rep(", count, ", ", size, ")."
      )
    }
  )
}

# The columns of cases, for those of lifetimes.
with_withdrawn <- function(columns) {
  removed <- columns[["removed"]]
  at <- which(removed > 0)
  if (length(at) == 0L) return(columns[names(columns) != "removed"])
  added <- list(left = columns$left[at], right = Inf, weights = removed[at], removed = 0)
  if (!is.null(columns[["cause"]])) added$cause <- 0
  columns$weights <- rep(1, length(removed))
  for (name in names(added)) columns[[name]] <- c(columns[[name]], rep_len(added[[name]], length(at)))
  columns
}

# The rows of planned cases that are failures: those that the user gave.
failure_rows <- function(cases) which(cases$right < Inf)

# For each row of planned cases, the row of its failure.
given_rows <- function(cases) c(failure_rows(cases), which(cases$removed > 0))

# The rows of each test's failures.
test_rows <- function(cases) {
  rows <- failure_rows(cases)
  if (is.null(cases[["test"]])) list(rows) else unname(split(rows, cases$test[rows]))
}

# A subset of the rows may be whole tests, or may have lost failures and their units. Only the user can tell.
# `declared` is the number of failures that the lifetimes were made with.
tell_of_partial_plan <- function(removed, declared) {
  if (!isTRUE(length(removed) < declared)) return(invisible())
  message(
    "These are ", length(removed), " of the ", declared, " failures that came with `removed`. With the ",
    "units withdrawn at them they make ", format_cases(sum(removed + 1)), " cases, which are taken to be ",
    "all that were on test. That is right only if whole tests were left out."
  )
}

# Failures out of order may not be those that `removed` was written for, or may come from several tests.
warn_unordered_plan <- function(cases) {
  if (!any(vapply(test_rows(cases), function(rows) is.unsorted(cases$left[rows]), NA))) return(invisible())
  warn(
    "The failures of a test are not in order of time. Each value of `removed` goes with the failure in its ",
    "own row, and all rows with equal covariates are taken as one test. If that is meant, sort the rows by ",
    "time. Separate tests need a covariate in oddreg() that tells them apart.", class = "oddgompertz_data"
  )
}

# A longer list would swamp the line that describes the cases.
most_plan_characters <- 60L

# "type II censoring at failure 10" and the like, for a list of each test's `removed` in order of time.
describe_plans <- function(plans) {
  is_plain <- all(vapply(plans, function(removed) all(removed[-length(removed)] == 0), NA))
  several <- length(plans) > 1L
  items <- if (is_plain) lengths(plans) else paste0("(", vapply(plans, plan_runs, ""), ")")
  listed <- toString(items)
  if (nchar(listed) > most_plan_characters) {
    listed <- sub(",[^,]*$", ", ...", substr(listed, 1L, most_plan_characters))
    if (grepl("[(][^)]*$", listed)) listed <- paste0(listed, ")")
  }
  paste0(
    if (!is_plain) "progressive ", "type II censoring", if (several) paste(" of", length(plans), "tests"),
    if (!is_plain) " with removals " else if (several) " at failures " else " at failure ", listed
  )
}

# "2, 0 x8, 13": a run of more than three equal numbers is written as counts are where cases are printed.
plan_runs <- function(removed) {
  runs <- rle(removed)
  is_long <- runs$lengths > 3L
  text <- paste0(format_cases(runs$values), ifelse(is_long, paste0(" x", runs$lengths), ""))
  toString(rep(text, ifelse(is_long, 1L, runs$lengths)))
}

# The `removed` of each test of planned cases, in order of time. Tied failures keep the order of their rows.
test_plans <- function(cases) {
  lapply(test_rows(cases), function(rows) cases$removed[rows][order(cases$left[rows])])
}
