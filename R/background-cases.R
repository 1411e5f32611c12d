# The `background` of a fit or a regression, as a column of its cases.

# The cases with a `background`: a population, or a rate for each of the `size` rows of `data`. The cases are
# at these `rows` of those.
with_background <- function(cases, background, data, size, rows) {
  check_takes_background(cases)
  has_failed <- cases$right < Inf
  if (inherits(background, "oddpopulation")) {
    population <- population_in_unit(check_format(background, "background"), cases$unit)
    population$people <- find_people(population, if (is.list(data)) data, size, rows)
    check_exit_ages(population, cases)
    from <- pmax(cases$left, case_column(cases, "entry"), 0)
    cases$population <- population
    to <- ifelse(has_failed, cases$right, from)
    cases$background <- has_failed * population_hazards(population, from, to, mean = TRUE)
  } else {
    cases["population"] <- list(NULL)
    cases$background <- background_column(background, size, rows, has_failed)
  }
  cases$cautions <- c(
    cases$cautions[names(cases$cautions) != "background"], background = caution_on_background(cases)
  )
  cases
}

# The same for fitdist(), whose `data` may have lost rows to `na.rm`. A fit has no other rows to predict for,
# so it keeps nothing that would find them.
with_fit_background <- function(cases, background, data) {
  if (is.null(background)) return(cases)
  size <- length(cases$left) + length(cases$omitted)
  rows <- setdiff(seq_len(size), cases$omitted)
  cases <- with_background(cases, background, if (is.data.frame(data)) data, size, rows)
  if (has_rate_table(cases)) cases$population[c("code", "scope")] <- list(list(), emptyenv())
  cases
}

check_takes_background <- function(cases) {
  obstacle <- if (!is.null(cases$known_causes)) {
    "known causes: deaths from other causes are then a cause of their own, and need no table"
  } else if (!is.null(cases$cutoff)) {
    "a `cutoff`: the chance of being in the data would depend on the population's survival too"
  } else if (has_plan(cases)) {
    "`removed`: withdrawn units have no rows, and so no rates. Give them as censored rows"
  } else if (is_person_time(cases)) {
    "a life table of exposures. Give the numbers `at_risk`, or a row for each person"
  } else if (!is_positive_sample(cases) && min(cases$right) != 0) {
    "negative times: the population's hazard acts from time 0"
  } else if (is_all_running(cases)) {
    "data in which nobody has died"
  }
  if (!is.null(obstacle)) abort("`background` cannot go with ", obstacle, ".")
}

background_column <- function(rates, size, rows, has_failed) {
  if (!is_numbers(rates) || !length(rates) %in% c(1L, size)) {
    refuse(
      rates, "background", paste("a result of population_rates(), or a rate for each of the", size, "rows")
    )
  }
  rates <- rep_len(check_numeric(rates, "background"), size)[rows]
  wrong <- match(TRUE, rates < 0 | rates == Inf | (is.na(rates) & has_failed))
  if (!is.na(wrong)) {
    abort(
      "`background` must be a rate of 0 or more at every death, but is ", rates[wrong], " in row ",
      rows[wrong], "."
    )
  }
  replace(rates, is.na(rates), 0)
}

# Data that carry a `unit` of their own must have the population's.
population_in_unit <- function(population, unit) {
  if (is.null(unit) || unit == population$unit) return(population)
  abort(
    "The times are in ", unit, ", but the `unit` of population_rates() is \"", population$unit, "\". ",
    unit_advice
  )
}

# A table that ends below this age, in years, leaves out deaths of old age.
least_last_age <- 85

check_exit_ages <- function(population, cases) {
  years <- days_in[[population$unit]] / days_in[["years"]]
  oldest <- max(population$people$age + pmax(cases$left, 0))
  if (oldest * years > human_ages[["oldest"]]) {
    abort(
      "With times up to ", format(max(cases$left), digits = 4L), ", somebody would be ",
      format(oldest, digits = 4L), " ", population$unit, " old. ", unit_advice
    )
  }
  ages <- population$table$ages
  if (length(ages) > 1L && max(ages) * years < least_last_age) {
    warn(
      "The table of rates ends at age ", format(max(ages)), " ", population$unit, ", and its last rate is ",
      "taken to hold at every later age. Lives will seem too long unless it reaches old age.",
      class = "oddgompertz_data"
    )
  }
}

# The background is doubted if it accounts for this many times the deaths that were seen, and by so many
# Poisson standard errors; or for under this share of them. Rates for a day are 1/365 of those for a year.
background_limits <- c(excess = 2, errors = 5, negligible = 1e-3)

# Warns of a background that seems to be in another unit, and returns the sentence.
caution_on_background <- function(cases) {
  expected <- expected_background(cases)
  seen <- count_failures(cases)
  is_too_high <- expected > max(
    background_limits[["excess"]] * seen, seen + background_limits[["errors"]] * sqrt(expected)
  )
  if (!is_too_high && !(expected > 0 && expected < background_limits[["negligible"]] * seen)) return(NULL)
  note <- paste0(
    "The background alone would give about ", format(expected, digits = 2L), " deaths, where ",
    format_cases(seen), " were seen. Check that its rates are for one person and one unit of the data's ",
    "time, and that any ages are in that unit."
  )
  warn(note, class = "oddgompertz_data")
  note
}
