# Cases: the one form of data that fits and statistics work on.
#
# Case i lies from left[i] to right[i]. Equal ends are an observed value and infinite ends are open. It is in
# the data only because it lies from `entry` to `cutoff`, and stands for `weights` cases. In a life table with
# `exposure`, a row is instead a band of ages from `left` to `right`, and `weights` are its deaths. Any of
# those four may be NULL, and so may the `id` of R/data-units.R, and the `removed` and `test` of
# R/data-plan.R, the `cause` and `known_causes` of R/data-causes.R, the `background` and `population` of
# R/background-cases.R, and the `group` of R/reg-frailty.R. R/data-columns.R lists the columns.
#
# `omitted` has the positions of the rows that `na.rm` removed. `label` and `unit` are the variable's, or
# NULL. `cautions` are sentences about how the data were read, named by their codes.

new_cases <- function(left, right = left, ..., omitted = integer(), label = NULL, unit = NULL,
                      cautions = NULL, known_causes = NULL, population = NULL) {
  cases <- list(
    left = left, right = right, censored = !missing(right) && !identical(left, right), omitted = omitted,
    label = label, unit = unit, cautions = cautions, known_causes = known_causes, population = population
  )
  cases[optional_fields] <- list(...)[optional_fields]
  cases$n <- count_units(cases)
  class(cases) <- "oddcases"
  cases
}

case_rows <- function(cases, rows) {
  about <- list(known_causes = cases$known_causes, population = population_rows(cases$population, rows))
  do.call(new_cases, c(lapply(.subset(cases, row_fields), `[`, rows), about))
}

# The positions of `most` rows that each stand for the same share of the `weights`.
spread_rows <- function(weights, most) {
  totals <- cumsum(weights)
  findInterval(stats::ppoints(most, 0.5) * totals[length(totals)], totals, left.open = TRUE) + 1L
}

# The codes of the cautions that are about the data, and so hold for every fit to them.
data_cautions <- c("unused_columns", "weights", "misread_file", "background")

# Whether the cases are a sample from the whole distribution, censored or not.
is_untruncated <- function(cases) is.null(cases$entry) && is.null(cases$cutoff) && !is_person_time(cases)

# Whether fitdistrplus would give them the likelihood that they have here.
suits_fitdistrplus <- function(cases) is_untruncated(cases) && has_times_alone(cases)

is_complete <- function(cases) !cases$censored && is_untruncated(cases)

# Whether no case is known to have failed.
is_all_running <- function(cases) {
  cases <- unclass(cases)
  cases$censored && min(if (is.null(cases$weights)) cases$right else cases$right[cases$weights > 0]) == Inf
}

right_censored <- function(time, status) {
  # This adds 0 or Inf and keeps NA, in a fraction of the time and memory that ifelse() takes.
  right <- time + (1 / status - 1)
  # A case that lacks its time is still known to be running.
  if (anyNA(time)) right[status == 0] <- Inf
  list(left = time, right = right)
}

# NA is an open end, unless both ends are. NaN comes of a failed computation, and stays missing.
interval_censored <- function(left, right) {
  open <- function(end, other) is.na(end) & !is.nan(end) & !is.na(other)
  list(left = replace(left, open(left, right), -Inf), right = replace(right, open(right, left), Inf))
}

# Refuses rows that cannot have happened. `what` names the data at the start of a sentence.
check_case_ends <- function(columns, what = "`data`") {
  complain <- function(wrong, fault, advice = "") {
    first <- match(TRUE, wrong)
    if (!is.na(first)) abort(what, " has ", fault, " at position ", first, ".", advice)
  }
  left <- columns$left
  right <- columns$right
  if (max(left, -Inf, na.rm = TRUE) == Inf || min(right, Inf, na.rm = TRUE) == -Inf) {
    complain(
      left == Inf | right == -Inf, "an infinite value", " A case that has not failed yet is right-censored."
    )
  }
  if (!identical(left, right)) complain(left > right, "a left end above its right end")
  if (!is.null(columns$entry)) {
    # A case is last seen at its right end, or at its left if it is right-censored.
    late <- columns$entry > ifelse(right == Inf, left, right) | (columns$entry == right & left < right)
    complain(late, "a case that enters after its own time")
  }
  if (!is.null(columns$cutoff)) {
    complain(
      left > columns$cutoff | (left == columns$cutoff & left < right), "a case beyond its own `cutoff`",
      " A cutoff is the time after which a case would not be in the data at all."
    )
    if (!is.null(columns$entry)) {
      complain(columns$entry >= columns$cutoff, "an `entry` at or after its `cutoff`")
    }
  }
}

# Refuses counts that cannot be. `arg` is their argument's name.
check_counts <- function(counts, arg) {
  first <- match(TRUE, counts < 0 | counts == Inf)
  if (!is.na(first)) {
    abort("`", arg, "` must be finite and not negative, but is ", counts[first], " at position ", first, ".")
  }
  if (sum(counts, na.rm = TRUE) == Inf) abort("`", arg, "` are too large: their sum is infinite.")
  counts
}

# "30 cases, 8 right-censored" and the like.
describe_cases <- function(cases) {
  left_out <- if (length(cases$omitted) > 0L) paste(length(cases$omitted), "left out as missing")
  unit <- if (!is.null(cases$unit)) paste("measured in", cases$unit)
  if (is_person_time(cases)) {
    table <- paste(
      format_cases(cases$n), "deaths in", length(cases$left), "bands of age, with an exposure of",
      format_cases(sum(cases$exposure))
    )
    return(toString(c(table, unit, left_out)))
  }
  last <- unit_rows(cases, last = TRUE)
  count <- function(which) sum((which * case_column(cases, "weights"))[last])
  above <- cases$right == Inf
  below <- cases$left == -Inf & !above
  counts <- c(
    "right-censored" = count(above), "left-censored" = count(below),
    "interval-censored" = count(cases$left < cases$right & !above & !below)
  )
  toString(c(
    paste(format_cases(cases$n), if (cases$n == 1) "case" else "cases"),
    paste(format_cases(counts), names(counts))[counts > 0],
    describe_layout(cases),
    if (has_late_units(cases)) "with late entry", if (!is.null(cases$cutoff)) "right-truncated", unit,
    left_out, describe_background(cases), describe_causes(cases),
    if (has_frailty(cases)) paste("in", format_count(max(cases$group)), "groups that share a frailty")
  ))
}

# How the cases lie in rows, or NULL if each is one.
describe_layout <- function(cases) {
  if (has_plan(cases)) return(describe_plans(test_plans(cases)))
  if (!is.null(cases$weights)) return(paste("in", length(cases$left), "weighted rows"))
  if (!is.null(cases$id)) paste("in", length(cases$left), "rows")
}

# One number for each censored case, as fitdistrplus gives starting functions: its finite end, or its middle.
stand_in_values <- function(cases) {
  values <- ifelse(cases$left == -Inf, cases$right, (cases$left + cases$right) / 2)
  values <- ifelse(cases$right == Inf, cases$left, values)
  values[is.finite(values)]
}

# The cases in the form that fitdistrplus::fitdistcens() takes.
as_censdata <- function(cases) {
  with_na <- function(end) if (min(end) > -Inf && max(end) < Inf) end else replace(end, is.infinite(end), NA)
  as_frame(list(left = with_na(cases$left), right = with_na(cases$right)))
}

# A data frame of named columns. data.frame() takes longer than a small fit.
as_frame <- function(columns) {
  attributes(columns) <- list(
    names = names(columns), class = "data.frame", row.names = c(NA, -length(columns[[1L]]))
  )
  columns
}
