# What a printed answer says of itself: its level, side and method, and any caution about its rows.

method_titles <- c(wald = "Wald's method", profile = "the profile likelihood", bootstrap = "the bootstrap")

known_note <- "The parameters are taken as known, so there is no uncertainty."

# "90% one-sided lower bounds, by the profile likelihood." `shares` are those of an average.
describe_intervals <- function(query, methods, shares, calibration = NULL) {
  if (identical(methods, "known")) return(paste0(describe_conditions(query), known_note))
  level <- format_level(if (query$side == "both") query$level else (1 + query$level) / 2)
  what <- if (query$side == "both") "two-sided intervals" else paste("one-sided", query$side, "bounds")
  if (identical(methods, "posterior")) {
    return(paste0(describe_conditions(query), level, " ", posterior_words(sub("two-sided ", "", what))))
  }
  if (identical(methods, "exact")) {
    return(paste0(describe_conditions(query), level, " one-sided bounds, exact since nothing has failed."))
  }
  how <- method_titles[intersect(c("wald", "bootstrap", "profile"), methods)]
  how <- if (length(how) > 0L) paste0(", by ", paste(how, collapse = ", and where that fails by "))
  if (identical(methods, "calibrated")) how <- describe_calibration(calibration)
  paste0(describe_conditions(query), level, " ", what, how, describe_average(shares), ".")
}

calibration_titles <- c(
  "closed form" = " in closed form", pivot = " by a simulated pivot",
  root = " by simulating the likelihood ratio"
)

describe_calibration <- function(calibration) {
  extent <- if (isTRUE(calibration$share < 1)) "partly "
  paste0(", ", extent, "calibrated", calibration_titles[calibration$how])
}

draws_titles <- c(
  wald = "the normal approximation on the link scale", bootstrap = "the bootstrap",
  posterior = "the posterior"
)

describe_draws <- function(query, methods, shares) {
  if (identical(methods, "known")) return(paste0(describe_conditions(query), known_note))
  paste0(
    describe_conditions(query), format_count(query$draws), " draws of the parameters from ",
    enumerate(draws_titles[methods], "", "or"), describe_average(shares), "."
  )
}

describe_average <- function(shares) {
  if (!is.null(shares)) paste0(", averaged over ", length(shares), " model", if (length(shares) > 1L) "s")
}

# What the table's columns do not show.
describe_conditions <- function(query) {
  given <- unique(query$given)
  paste0(
    "", if (length(given) == 1L && given > -Inf) paste0("Given survival to ", format(given), ". "),
    if (query$discount > 0) paste0("Discounted at ", format(100 * query$discount), "% per unit of time. ")
  )
}

# A mean rests on the tail if more than this share of the cases that it is over outlive the data.
unseen_share <- 0.1

# The cautions about the points of a request, whose estimates are in `found`.
answer_cautions <- function(request, query, found) {
  fit <- leading_fit(request)
  if (is.null(fit) || query$type == "link" || length(request$at) == 0L) return(NULL)
  cases <- fit_cases(fit)
  last <- follow_up_end(cases)
  grave <- c(doubts, "rival_optimum", "no_events", "separation", "level_spline", "background")
  codes <- if (is.null(request$shares)) intersect(fit$cautions, grave)
  cautions <- c(
    if (any(is_beyond(request, query, last), na.rm = TRUE)) beyond_caution(fit, !is.null(request$shares)),
    unseen_start(cases, earliest_ages(request)),
    request$caution,
    negative_times(request, query, found$columns),
    if (has_posterior(fit)) {
      c(fit$posterior$caution, default_prior_caution(found$default_share))
    } else {
      c(method_caution(fit, query, found), few_failures_caution(request, query, found))
    },
    held_caution("fit", codes)
  )
  as_cautions(cautions)
}

# The caution for answers that depend on the hazard from these `ages` on, or NULL if cases were seen there.
unseen_start <- function(cases, ages) {
  first <- first_age_seen(cases)
  if (any(ages < first)) {
    paste0(
      "no case was seen before age ", format(first, digits = 4L), ", so what happens earlier rests on the ",
      "family's shape alone. To start there, use `given`."
    )
  }
}

# `given` in the unit of the fit, for an answer that is a bare number and so cannot print a caution.
starting_age <- function(fit, given) {
  if (!is.null(given)) given <- check_within(given, unit = fit[["unit"]])
  caution <- unseen_start(fit_cases(fit), if (is.null(given)) -Inf else given[!is.na(given)])
  if (!is.null(caution)) message("Caution: ", caution)
  warn_cancelled(fit)
  given
}

# The age from which each prediction depends on the hazard.
earliest_ages <- function(request) {
  ages <- if (request$type %in% c("hazard", "residual_life")) request$at else -Inf
  pmax(ages, request$given, if (is.null(request$ages)) -Inf else min(request$ages))
}

# Whether each prediction is about times after the `last` in the data.
is_beyond <- function(request, query, last) {
  facts <- query$facts
  if (facts$argument == "time" && query$type != "residual_life") return(request$at > last)
  if (query$type == "quantile") return(survival_to(request, last) > 1 - request$at)
  share <- if (facts$argument == "probability") 1 - request$at else 1
  from <- if (facts$argument == "time") pmax(request$at, request$given) else request$given
  survival_to(request, last, from) > unseen_share * share
}

# What the method that made the intervals in `found` could not do, or NULL.
method_caution <- function(fit, query, found) {
  if (!query$interval || !is.null(query$draws) || fit_kind(fit) == "spike") return(NULL)
  is_wald <- isTRUE(found$rough) || identical(found$method, "wald")
  fault <- if (isTRUE(found$lacking)) {
    "some ends are NA, since this method finds none there"
  } else if (is_wald && reaches_bound(fit, query$level)) {
    "Wald's intervals know nothing of the fit's `lower` and `upper`"
  } else if (isTRUE(found$rough)) {
    "Wald's approximation is rough for some of these rows"
  }
  if (!is.null(fault)) paste0(fault, ".", other_method_advice(fit, query, found))
}

other_method_advice <- function(fit, query, found) {
  other <- if (isTRUE(fit[["robust"]])) "bootstrap" else if (has_information(fit)) "profile"
  if (is.null(other) || query$method == other) return(NULL)
  is_slow <- other == "profile" && isTRUE(found$rough)
  paste0(" Try `method = \"", other, "\"`", if (is_slow) ", which is slow here", ".")
}

# An average's intervals are Student's, and hold their level from about this many failures on.
least_averaged_failures <- 10

# The caution for intervals or draws that the number of failures makes unsure, or NULL.
few_failures_caution <- function(request, query, found) {
  fit <- leading_fit(request)
  if (identical(found$method, "calibrated")) return(c(found$calibration$doubt, unplanned_stop(fit)))
  is_few <- has_few_failures(fit) && (is.null(request$shares) || fit_failures(fit) < least_averaged_failures)
  if (any(has_no_failure(fit), fit_kind(fit) == "spike", !is_few)) return(NULL)
  if (!is.null(query$draws)) return(few_failures_words("bounds from these draws", scarce_items(fit)))
  if (!query$interval || all(found$range$fixed)) return(NULL)
  is_slow <- all(query$method == "auto", is.null(request$shares))
  advice <- paste0(" Try `method = \"calibrated\"`", if (is_slow) ", which is slow here", ".")
  paste0(few_failures_words("these intervals", scarce_items(fit)), if (wants_calibration(fit)) advice)
}

# The hint for a test that looks as if it stopped at a failure, but was not said to; or NULL.
unplanned_stop <- function(fit) {
  cases <- fit_cases(fit)
  running <- cases$left[cases$right == Inf]
  failures <- cases$left[cases$left == cases$right]
  if (!has_plan(cases) && length(running) > 0L && all(running == max(failures, -Inf))) {
    paste(
      "all the running units were last seen at the last failure. If the test was planned to stop at that",
      "failure, and not at that time, say so with the `removed` of lifetimes()."
    )
  }
}
