# The fleet of a forecast: the units that are still running, and those yet to enter service.
#
# It is the one subject of a request. Each of its rows has a count among the `weights`, one of the `ages`, and
# one of the `waits` before it enters service. It also says which rows `are_future`, and has a `max_age`.
# Under a frailty, each row is in one of the `groups`.

# The fleet of the `fits` and any `weights` of `members`, without the units that have reached `max_age`.
new_fleet <- function(members, future, max_age) {
  fit <- members$fits[[1L]]
  cases <- fit_cases(fit)
  running <- running_units(fit, cases, is.null(future))
  future <- read_future(future, fit)
  ages <- c(cases$left[running$rows], numeric(length(future$time)))
  history <- if (any(vapply(members$fits, is_cumulative, NA))) unit_histories(cases, running$rows)
  stretches <- max(nrow(history$rows), 1L)
  design_of <- function(fit) {
    if (!has_covariates(fit)) return(NULL)
    rows <- if (is.null(history)) running$rows else c(history$rows)
    design <- design_rows(fit_design(fit), rows)
    if (is.null(future)) return(design)
    coming <- design_rows(future_design(fit, future), rep(seq_along(future$time), each = stretches))
    stacked_designs(list(design, coming))
  }
  counts <- c(running$counts, future$count)
  designs <- lapply(members$fits, design_of)
  fleet <- new_subjects(members$fits, members$weights, designs, 1, length(ages), counts, ages)
  if (has_frailty(fit)) fleet$groups <- c(fit$group[running$rows], max(fit$group) + seq_along(future$time))
  if (!is.null(history)) {
    starts <- c(history$starts, rep(c(0, rep(Inf, stretches - 1L)), length(future$time)))
    fleet$history <- list(stretches = stretches, starts = starts)
  }
  fleet <- among_population(fleet, fleet_population(fit, running$rows, future))
  fleet$waits <- c(numeric(length(running$rows)), future$time)
  fleet$are_future <- seq_along(ages) > length(running$rows)
  fleet$caution <- if (!is.null(future)) unseen_covariates(fit, future$covariates)
  fleet_rows(c(fleet, list(max_age = max_age)), which(ages < max_age & counts > 0))
}

# The same with only some of its `rows`. It may be a request.
fleet_rows <- function(fleet, rows) {
  stretches <- stretch_rows(fleet, rows)
  for (i in seq_along(fleet$members)) {
    fleet$members[[i]]["design"] <- list(design_rows(fleet$members[[i]]$design, stretches))
  }
  if (!is.null(fleet$history)) fleet$history$starts <- fleet$history$starts[stretches]
  fleet$population <- population_rows(fleet$population, rows)
  columns <- intersect(c("weights", "ages", "waits", "are_future", "groups", "limits"), names(fleet))
  replace(fleet, c(columns, "size"), c(lapply(fleet[columns], `[`, rows), length(rows)))
}

# The request for the share that fails within a `horizon`, among the units that run in it. Their `limits` are
# the ages at which they stop counting. NULL if there are none.
forecast_request <- function(fleet, horizon) {
  fleet$limits <- pmin(fleet$ages + (horizon - fleet$waits), fleet$max_age)
  rows <- which(fleet$limits > fleet$ages)
  if (length(rows) > 0L) new_request(fleet_rows(fleet, rows), "forecast", horizon)
}

# The `rows` in which units are still running, and the `counts` of those units. Having none is an error if
# they `are_needed`.
running_units <- function(fit, cases, are_needed) {
  if (is_person_time(cases)) abort("A life table of person-time does not say how many are still alive.")
  counts <- case_column(cases, "weights") * (cases$right == Inf) * (1 - continued_shares(fit, cases))
  rows <- unit_rows(cases, last = TRUE)
  rows <- rows[counts[rows] > 0]
  if (length(rows) > 0L || !are_needed) return(list(rows = rows, counts = counts[rows]))
  abort("The data have no unit that is still running (right-censored). Give new units as `future`.")
}

# Without `id`, the share of each censored row that goes on in another: in the next band of a life table, or
# in its cluster. Of other rows that could, there is a warning.
continued_shares <- function(fit, cases) {
  if (is.null(cases$entry) || !is.null(cases$id)) return(0)
  is_table <- is_at_risk_table(cases)
  groups <- if (is_table) table_groups(fit) else if (inherits(fit, "oddreg")) cluster_numbers(fit)
  shares <- if (is.null(groups)) list(continued = 0, continuing = 0) else carried_shares(cases, groups)
  weights <- case_column(cases, "weights")
  ends <- cases$left[cases$right == Inf & weights * (1 - shares$continued) > 0]
  starts <- cases$entry[weights * (1 - shares$continuing) > 0]
  if ((is.null(groups) || is_table) && any(as_tied(ends) %in% as_tied(starts))) {
    warn(
      "Censored rows are counted as running units, though some end where another row starts. If a unit has ",
      "several rows, say which with the `id` of oddreg(), and only its last row will count.",
      class = "oddgompertz_units"
    )
  }
  shares$continued
}

# The units yet to enter service, as the `time` from now at which each `count` does, and their `covariates`.
read_future <- function(future, fit) {
  if (is.null(future)) return(NULL)
  if (!is.data.frame(future)) {
    if (has_covariates(fit) || has_rate_table(fit)) {
      abort("`future` must be a data frame of `time`, `count` and the covariates that those units will have.")
    }
    future <- list(time = seq_along(future) - 1, count = future)
  }
  if (!all(c("time", "count") %in% names(future))) {
    abort("`future` must have the columns `time`, when units enter service counted from now, and `count`.")
  }
  count <- check_within(future$count, 0, arg = "future")
  time <- check_within(future$time, 0, arg = "future$time", unit = fit[["unit"]])
  if (length(count) == 0L || length(time) != length(count) || !all(is.finite(c(count, time)))) {
    abort("`future` must have one or more numbers of units, with no count or time missing or infinite.")
  }
  list(time = time, count = count, covariates = future)
}

future_design <- function(fit, future) {
  frame <- new_frame(fit, future$covariates, "future")
  design <- fit_design(fit, frame, "future")
  if (anyNA(unlist(design_columns(list(design))))) abort("`future` has a missing covariate.")
  unknown <- first_known(unknown_effects(fit, frame))
  if (!is.na(unknown)) abort("The failures of `future` cannot be estimated. ", describe_unknown(unknown))
  design
}

# The people of a fit's running `rows`, and then those of `future`; NULL without a table of rates.
fleet_population <- function(fit, rows, future) {
  population <- population_rows(fit[["population"]], rows)
  if (is.null(population) || is.null(future)) return(population)
  if (!inherits(fit, "oddreg")) abort("`future` needs each unit's place in the table of rates. Use oddreg().")
  coming <- population_of(fit, future$covariates, "future")
  replace(population, "people", list(Map(c, population$people, coming$people)))
}

# What a forecast says of who is counted.
fleet_notes <- function(fleet) {
  c(
    if (!is.null(fleet$groups)) "Each running unit has the frailty of its own group.",
    if (fleet$max_age < Inf) paste0("Failures after the age of ", format(fleet$max_age), " are not counted."),
    if (any(fleet$are_future)) future_note(fleet), as_cautions(fleet$caution)
  )
}

future_note <- function(fleet) {
  waits <- unique(range(fleet$waits[fleet$are_future]))
  when <- if (any(waits > 0)) paste(paste(format_each(waits, 6L), collapse = " to "), "from now") else "now"
  paste0(
    "With ", format_cases(sum(fleet$weights[fleet$are_future])), " more units that enter service ", when,
    if (!is.null(fleet$groups)) ", each entry as a new group", "."
  )
}
