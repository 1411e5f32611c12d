#' The mortality of the general population
#'
#' Patients also die of what everybody dies of. With a `background` in [fitdist()], [oddreg()] or a
#' comparison, each case's hazard is that of people like them in the general population, plus an excess, and
#' the family and the covariates describe the excess alone. That is a model of relative survival, which needs
#' no cause of death. With a cure fraction it is the usual cure model of cancer registries.
#'
#' @section A table or a column:
#' With `background = population_rates(...)`, predictions are from all causes: the survival is the model's
#' times the population's, so nobody outlives the population. `cause = "excess"` gives the disease alone. The
#' `newdata` of a regression then needs the variables of `age`, `sex` and `year`, and a fit without covariates
#' answers for the people that it was fitted to.
#'
#' `background` can also be a column with each case's population hazard at its exit, as flexsurv's `bhazard`
#' is. For a death within an interval it is the mean hazard there. Only the rates at deaths are used. Such a
#' model knows nothing of the population at other times, so it predicts only the excess, and says so. It has
#' no plots, and no residuals but those of its scores.
#'
#' Either way the log-likelihood leaves out the population's own survival, as flexsurv's does, so it can be
#' compared only between models with the same background. Samples cannot be drawn from the model, so
#' [bootstrap_fit()] resamples the cases, and there is no [calibration] or `simulate()`. A background cannot
#' go with known causes, a `cutoff`, `removed` or exposures. [distribution()] and its properties are of the
#' excess.
#'
#' @section The table:
#' A data frame has the columns `age` and `rate`, and may have `year`, `sex` and other groups, with a row for
#' every combination. Each rate holds from its age to the next, and likewise in the year. A yearly chance of
#' dying `qx` is the rate `-log(1 - qx)`. A rate table of the survival package is read as
#' [survival::survexp()] reads it.
#'
#' The rates of the last age and the last year hold on for ever, so a table should reach the oldest ages.
#' The fit says how many deaths the population's rates account for. If the units seem not to match, there is
#' an error, or the caution `"background"`.
#'
#' @param table A rate table such as [survival::survexp.us], or a data frame: see The table.
#' @param age Each person's age at time 0, in `unit`. Like `sex`, `year` and `...`, it is an expression that
#'   is looked for in the data, and later in `newdata`.
#' @param sex Their sex, as the table names it or by its first letters. For a rate table, 1 is male and 2
#'   female.
#' @param year Their date at time 0, or its calendar year, where 1990.5 is the middle of 1990.
#' @param ... Their other groups in the table, by name, such as `race`.
#' @param unit The unit of the data's times, of `age`, and of a data frame's ages and rates. A rate table is
#'   converted to it.
#' @return An object of class `oddpopulation`, to be given as a `background`.
#' @references Nelson, C. P., Lambert, P. C., Squire, I. B. and Jones, D. R. (2007). Flexible parametric
#'   models for relative survival, with application in coronary heart disease. *Statistics in Medicine* 26,
#'   5486-5498.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' deaths <- subset(survival::colon, etype == 2)
#' deaths$life <- lifetimes(deaths$time / 365.25, deaths$status)
#' fit <- oddreg(
#'   life ~ rx, deaths, make_family("cure", "lnorm"),
#'   background = population_rates(survival::survexp.us, age = age, sex = 2 - sex, year = 1985)
#' )
#' fit
#' man <- data.frame(rx = "Lev+5FU", age = 60, sex = 1)
#' predict(fit, man, c(5, 25))
#' predict(fit, man, c(5, 25), cause = "excess")
#' predict(fit, man, type = "mean")
#' @aliases background
#' @export
population_rates <- function(table, age, sex = NULL, year = NULL, ...,
                             unit = c("years", "months", "weeks", "days")) {
  if (missing(table)) abort("`table` is missing: give a table of rates, such as survival::survexp.us.")
  if (missing(age)) abort("`age` is missing: give each person's age at time 0, as in age = age.")
  if (!all(nzchar(argument_names(...)))) {
    abort("The groups in `...` need the names that they have in `table`.")
  }
  unit <- check_choice(unit, names(days_in))
  written <- list(age = substitute(age), sex = substitute(sex), year = substitute(year))
  code <- Filter(Negate(is.null), c(written, as.list(substitute(list(...)))[-1L]))
  rates <- if (inherits(table, "ratetable")) {
    read_ratetable(table, unit)
  } else if (is.data.frame(table) && is.list(table)) {
    read_rate_frame(table, unit, setdiff(names(code), c("age", "year")))
  } else {
    refuse(table, "table", "a rate table of the survival package, or a data frame with `age` and `rate`")
  }
  check_table_matches(rates, names(code))
  structure(
    list(format = current_format, table = rates, code = code, scope = parent.frame(), unit = unit),
    class = "oddpopulation"
  )
}

#' @export
print.oddpopulation <- function(x, ...) {
  warn_unused(..., harmless = print_arguments)
  x <- check_format(x, "x")
  table <- x$table
  say(
    "Population rates from age ", format_span(range(table$ages)), " ", x$unit,
    if (length(table$periods) > 1L) paste(", in the years", format_span(floor(table_years(x)))),
    if (length(table$levels) > 0L) paste0(", by ", enumerate(names(table$levels), "")), "."
  )
  say(
    "People are found in it by ",
    toString(paste(names(x$code), "=", vapply(x$code, written_name, "", "..."))), "."
  )
  invisible(x)
}

# A table has the cuts of the `ages` and of the `periods`, which are dates, and `rates` over those and then
# the groups that have these `levels`. All are in the `unit` of the data. With `by_birthday`, a person moves
# to the next period on their birthday. Groups `are_numbered` if a number can stand for a level.
new_rate_table <- function(ages, periods, rates, levels, by_birthday = FALSE, are_numbered = FALSE) {
  if (!all(is.finite(rates) & rates >= 0)) abort("The rates of `table` must be finite and not negative.")
  if (any(matrix(rates, length(ages))[length(ages), ] == 0)) {
    abort("`table` has a rate of 0 at its last age. That rate holds for ever, so it must be positive.")
  }
  list(
    ages = ages, periods = periods, rates = as.double(rates), levels = levels, by_birthday = by_birthday,
    are_numbered = are_numbered
  )
}

# survival's tables are in days. Their `type` is 1 for a group, 2 for an age, 3 for a date, and 4 for the
# years of the United States' tables.
read_ratetable <- function(table, unit) {
  type <- attr(table, "type")
  cuts <- attr(table, "cutpoints")
  names <- c(attr(table, "dimid"), names(dimnames(table)))[seq_along(type)]
  age <- which(type == 2)
  date <- which(type > 2)
  is_readable <- all(
    is.numeric(unclass(table)), length(age) == 1L, length(date) <= 1L, is.list(cuts), !anyNA(names),
    lengths(list(type, cuts, names)) == length(dim(table))
  )
  if (!is_readable) {
    abort("`table` must have one dimension of age, at most one of dates, and otherwise groups.")
  }
  days <- days_in[[unit]]
  dates <- if (length(date) > 0L) cuts[[date]] else as.Date("1970-01-01")
  if (!inherits(dates, "Date")) dates <- survival::ratetableDate(dates)
  rates <- aperm(array(as.double(table), dim(table)), c(age, date, which(type == 1))) * days
  levels <- stats::setNames(dimnames(table), names)[type == 1]
  new_rate_table(cuts[[age]] / days, as.double(dates) / days, rates, levels, any(type == 4), TRUE)
}

read_rate_frame <- function(table, unit, groups) {
  lacking <- setdiff(c("age", "rate", groups), names(table))
  if (length(lacking) > 0L) {
    abort(
      "`table` has no column ", enumerate(printable(lacking), last = "or"), ".",
      if ("rate" %in% lacking) " The rate for a yearly chance of dying `qx` is -log(1 - qx)."
    )
  }
  keys <- c(
    list(
      age = check_numeric(table[["age"]], "table$age"),
      year = if (is.null(table[["year"]])) numeric(nrow(table)) else as_days(table[["year"]], "table$year")
    ),
    lapply(.subset(table, groups), function(group) as_utf8(as.character(group)))
  )
  if (nrow(table) == 0L || !all(is.finite(keys$age), !vapply(keys, anyNA, NA))) {
    abort("`table` must have rows, and none that lacks its age, year or group.")
  }
  values <- lapply(keys, function(key) sort(unique(key), method = "radix"))
  cells <- do.call(cbind, Map(match, keys, values))
  check_table_cells(cells, lengths(values), setdiff(names(table), c(names(keys), "rate")))
  rates <- array(NA_real_, lengths(values))
  rates[cells] <- check_numeric(table[["rate"]], "table$rate")
  new_rate_table(values$age, values$year / days_in[[unit]], rates, values[groups])
}

# `cells` has the place of each row in an array of these `sizes`.
check_table_cells <- function(cells, sizes, unused) {
  if (anyDuplicated(first_equal_rows(asplit(cells, 2L)))) {
    abort(
      "`table` has several rates for one age.",
      if (length(unused) > 0L) {
        paste0(
          " If it is by ", enumerate(printable(unused), last = "or"), ", give that to population_rates() too."
        )
      }
    )
  }
  if (nrow(cells) < prod(sizes)) {
    abort(
      "`table` must have a rate for every combination of ", enumerate(names(sizes)[sizes > 1L]), ", but has ",
      nrow(cells), " of the ", format_cases(prod(sizes)), "."
    )
  }
}

check_table_matches <- function(table, given) {
  needed <- c("age", if (length(table$periods) > 1L) "year", names(table$levels))
  lacking <- setdiff(needed, given)
  if (length(lacking) > 0L) {
    abort(
      "`table` is by ", enumerate(needed, ""), ", so population_rates() needs ", enumerate(lacking), " too."
    )
  }
  extra <- setdiff(given, c(needed, "year"))
  if (length(extra) > 0L) {
    abort("`table` is not by ", enumerate(printable(extra), last = "or"), ". Leave that out.")
  }
}
