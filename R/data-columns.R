# The columns of cases, and the rules for subsetting and merging them. core/src/data/cases.rs has those for
# resampling.

# Each column that has a value for every row. `absent` is what it holds in rows that lack it, where such rows
# can be merged with others. `beside` goes before its value where a case is printed. `adds_up` is whether it
# is summed over equal cases. `unshown` is a value that is not printed. `of_design` is whether it tells
# how the cases were gathered or belong together, so that fits which differ in it are still to the same data.
case_columns <- list(
  left = list(),
  right = list(),
  entry = list(absent = -Inf, beside = " from "),
  cutoff = list(absent = Inf, beside = " until "),
  weights = list(absent = 1, beside = " x", adds_up = TRUE),
  exposure = list(beside = " in ", adds_up = TRUE),
  id = list(of_design = TRUE),
  removed = list(beside = " removing ", unshown = 0, of_design = TRUE),
  test = list(of_design = TRUE),
  background = list(absent = 0),
  cause = list(absent = 0),
  group = list(of_design = TRUE)
)

row_fields <- names(case_columns)

likelihood_fields <- names(Filter(function(column) is.null(column$of_design), case_columns))

# Those that cases may lack. A fit holds each under its name.
optional_fields <- setdiff(row_fields, c("left", "right"))

# A column, or what stands for it where the cases lack it.
case_column <- function(cases, name) {
  column <- .subset2(cases, name)
  if (is.null(column)) rep(case_columns[[name]]$absent, length(.subset2(cases, "left"))) else column
}

# The columns of several lists of cases, one after another; NULL if only some have one that cannot be absent.
merged_columns <- function(parts) {
  names <- intersect(row_fields, unlist(lapply(parts, names)))
  merged <- lapply(stats::setNames(nm = names), function(name) unlist(lapply(parts, case_column, name)))
  if (all(lengths(merged) == length(merged$left))) merged
}

# The distinct cases in order, as a matrix of their `times` and one of the `amounts` that add up. Times at or
# below `floor` are all the same.
tallied_cases <- function(cases, floor) {
  cases$left[cases$left <= floor & cases$left < cases$right] <- -Inf
  cases$entry <- pmax(case_column(cases, "entry"), floor)
  adds_up <- vapply(case_columns, function(column) isTRUE(column$adds_up), NA)
  columns <- lapply(stats::setNames(nm = row_fields), case_column, cases = cases)
  times <- unname(columns[!adds_up & row_fields %in% likelihood_fields])
  amounts <- do.call(cbind, columns[adds_up])
  sorted <- do.call(order, times)
  sorted <- sorted[rowSums(amounts)[sorted] > 0]
  times <- do.call(cbind, times)[sorted, , drop = FALSE]
  new <- c(TRUE, rowSums(times[-1L, , drop = FALSE] != times[-nrow(times), , drop = FALSE]) > 0L)
  list(times = times[new, ], amounts = rowsum(amounts[sorted, , drop = FALSE], cumsum(new)))
}

# Whether the rows are the bands of a life table with exposures, whose weights are deaths and not cases.
is_person_time <- function(cases) !is.null(.subset2(cases, "exposure"))

# Whether times and weights are all that the likelihood of cases, or of a fit, needs.
has_times_alone <- function(cases) {
  is.null(.subset2(cases, "background")) && is.null(.subset2(cases, "cause")) && !has_frailty(cases)
}

# Whether they are in groups that share a frailty.
has_frailty <- function(cases) !is.null(.subset2(cases, "group"))

# How much of the data each row stands for: its cases, or its person-time.
row_sizes <- function(cases) case_column(cases, if (is_person_time(cases)) "exposure" else "weights")

# How many observations each row is. A band of person-time is one.
row_counts <- function(cases) {
  if (is_person_time(cases)) rep(1, length(cases$left)) else case_column(cases, "weights")
}

# Values that agree to this many digits are tied, and differ only by rounding in the arithmetic behind them.
tied_digits <- 12L

as_tied <- function(values) signif(values, tied_digits)
