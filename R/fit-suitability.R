# Whether a family and an estimator can be fitted to some cases, and if not, why.

# The problem, without entry times that truncate nothing; or the reason why it has no fit. A regression gives
# the problem of its family alone, and its `design`.
prepare_problem <- function(problem, design = NULL) {
  entry <- .subset2(problem$cases, "entry")
  if (!is.null(entry) && max(entry) <= problem$family$support[1L]) problem$cases["entry"] <- list(NULL)
  check_suitable(problem)
  check_on_ends(problem, design)
  problem
}

check_suitable <- function(problem) {
  cases <- unclass(problem$cases)
  family <- unclass(problem$family)
  free <- sum(is.na(problem$fixed))
  if (problem$estimator != "mle") check_complete(cases, problem$estimator)
  least <- min(cases$left)
  floor <- family$support[1L]
  doubtful <- least < floor || family$support[2L] < Inf || (least == floor && min(cases$right) <= floor)
  if (doubtful) check_within_support(cases, family)
  counted <- if (is.null(cases$weights)) cases else lapply(cases[c("left", "right")], `[`, cases$weights > 0)
  count <- max(cases$n, length(counted$left))
  if (count < free) {
    unsuited(
      "`data` has fewer values (", count, ") than ", family$name, " has parameters to estimate (", free,
      "). Choose a smaller family, or hold some with `fix.arg`."
    )
  }
  check_informative(counted, cases$censored, problem, free)
  if (!is.null(cases$entry)) check_time_at_risk(cases)
}

check_informative <- function(counted, censored, problem, free) {
  if (censored) {
    # Survivors alone bound one parameter on one side.
    bounded <- free == 1L && max(counted$left) > problem$family$support[1L]
    if (!bounded || min(counted$right) < Inf) check_failures(counted, problem$family, free)
    return(invisible())
  }
  # One value, however often it is seen, determines one parameter by its likelihood or its mean.
  if (free > 1L || all(problem$estimator != c("mle", "mme"))) check_spread(counted$left)
}

check_complete <- function(cases, estimator) {
  if (!has_times_alone(cases)) {
    abort(
      "`method = \"", estimator, "\"` has no place for known causes or a `background`. Use method = \"mle\"."
    )
  }
  if (estimator == "mrr") return(check_ranked(cases))
  if (is_complete(cases)) return(invisible())
  if (has_plan(cases)) return(check_plan_estimators(estimator))
  has <- c(
    "is a life table" = is_person_time(cases), "has censored cases" = cases$censored,
    "has late entry" = !is.null(cases$entry), "has a cutoff" = TRUE
  )
  abort(
    "`method = \"", estimator, "\"` needs complete data, but `data` ", names(which(has))[1L],
    ". Use method = \"mle\".",
    if (estimator == "mps" && is_stopped_at_failure(cases)) {
      " If the test was planned to stop at a failure, say so with `removed` in lifetimes()."
    }
  )
}

check_ranked <- function(cases) {
  has <- c(
    "is a life table" = is_person_time(cases),
    "has failures that are known only to an interval" = has_intervals(cases),
    "has late entry" = !is.null(cases$entry), "has a cutoff" = !is.null(cases$cutoff),
    "has weights that are not whole" = any(as_tied(as.double(cases$weights)) %% 1 != 0)
  )
  advice <- ". Use method = \"mle\"."
  if (any(has)) abort("`method = \"mrr\"` ranks each failure, but `data` ", names(which(has))[1L], advice)
  if (length(unique(cases$left[cases$right < Inf & case_column(cases, "weights") > 0])) < 2L) {
    abort("`method = \"mrr\"` draws a line through the failures, so it needs two at different times", advice)
  }
}

# Whether every censored case was last seen running at the time of a failure.
is_stopped_at_failure <- function(cases) {
  exact <- cases$left == cases$right
  is_untruncated(cases) && all(exact | (cases$right == Inf & cases$left %in% cases$left[exact]))
}

check_plan_estimators <- function(estimators) {
  other <- setdiff(estimators, c("mle", "mps", "mrr"))[1L]
  if (is.na(other)) return(invisible())
  abort(
    "`method = \"", other, "\"` needs complete data: it has no term for the units in `removed`. Use \"mle\" ",
    "or \"mps\"."
  )
}

# Where the i-th case stood in the user's data.
original_position <- function(cases, i) {
  if (!is.null(cases[["positions"]])) return(cases$positions[i])
  setdiff(seq_len(i + length(cases$omitted)), cases$omitted)[i]
}

check_within_support <- function(cases, family) {
  ends <- family$support
  left <- cases$left
  right <- cases$right
  # An interval may reach beyond the support, as that of a value rounded to 0 does.
  below <- left < ends[1L] & left > -Inf & (right <= ends[1L] | right == Inf | is_person_time(cases))
  first <- match(TRUE, below | left > ends[2L] | (left < right & (right <= ends[1L] | left == ends[2L])))
  if (is.na(first)) return(invisible())
  value <- if (below[first] || left[first] >= ends[2L]) left[first] else right[first]
  negative <- value < 0 && ends[1L] == 0
  what <- if (left[first] < right[first]) "a censoring time" else "a value"
  if (negative) what <- "a negative value"
  unsuited(
    "`data` has ", what, " (", format(value), ") at position ", original_position(cases, first),
    ", outside the support of ", family$name, ", which is ", format_support(ends), ".",
    if (negative) " Families on the normal baseline, such as \"olln\", take any real number."
  )
}

check_spread <- function(values) {
  if (values[1L] == values[length(values)] && min(values) == max(values)) {
    abort(
      "`data` is constant: every value from position 1 on is ", format(values[1L]),
      ". A fit needs at least two distinct values."
    )
  }
}

refuse_no_failure <- function(held = "the shape held by `fix.arg`") {
  abort(
    "`data` has no observed failure: all from position 1 on are right-censored, so no fit is best. With ",
    held,
    ", they still give a lower bound on life, and posterior_fit() can put a prior on what was held. ",
    all_false_hint
  )
}

check_failures <- function(cases, family, free) {
  if (min(cases$right) == Inf) refuse_no_failure()
  if (max(cases$left) <= family$support[1L] && all(cases$left < cases$right)) {
    abort("`data` has no observed failure: no case is known to have lasted any time, so no fit is best.")
  }
  # Failures and survivors at a single time determine one parameter, but no more.
  single_time <- min(cases$left) == max(cases$left) && all(cases$right %in% c(min(cases$right), Inf))
  if (single_time && free > 1L) check_spread(cases$left)
}

check_time_at_risk <- function(cases) {
  watched <- ifelse(cases$right == Inf, cases$left, cases$right) > cases$entry
  if (!any(if (is.null(cases$weights)) watched else watched[cases$weights > 0])) {
    abort("`data` has no time at risk: every case from position 1 on ends at its `entry`, so no fit is best.")
  }
}

# Refuses an observed value on an end of the support, if the estimator can make nothing of it.
check_on_ends <- function(problem, design) {
  ends <- observed_ends(problem)
  for (side in names(ends)) {
    end <- ends[[side]]
    if (!problem$estimator %in% estimators_in_logs[[side]] || takes_end(problem, end, design)) next
    unsuited(
      "`data` has ", if (end == 0) "a zero" else paste("a value of", format(end)), " at position ",
      original_position(problem$cases, match(TRUE, is_observed_at(problem$cases, end))), ", where ",
      explain_end_refusal(problem, side), " ", censoring_advice[[side]]
    )
  }
}

explain_end_refusal <- function(problem, side) {
  name <- problem$family$name
  if (problem$estimator == "mle") return(paste("the density of", name, "is 0 or infinite."))
  paste0(
    "the ", c(lower = "cdf", upper = "survival")[[side]], " of ", name, " is 0, and `method = \"",
    problem$estimator, "\"` takes its log. \"cvm\" and \"lse\" do not."
  )
}

censoring_advice <- c(
  lower = paste(
    "If it stands for a value too small to record, left-censor it: lifetimes() does so with `rounded_to`, or",
    "with a `time` of NA and the smallest recordable value as `right`."
  ),
  upper = "If it is rounded, give it as an interval: lifetimes() does so with `rounded_to`."
)
