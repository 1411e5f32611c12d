# People in a table of population rates.
#
# A population is a result of population_rates(). In cases and fits it also has `people`: for each row, the
# `age` and `date` at time 0, and the number of the `group`. bindings/src/population.rs reads it. A
# regression's keeps the `variables` that those were made from, and a `scope` with only the constants that its
# `code` needs.

days_in <- c(years = 365.25, months = 365.25 / 12, weeks = 7, days = 1)

# Whether cases, or those of a fit, have a background hazard, and whether that is from a table.
has_background <- function(x) !is.null(.subset2(x, "background"))

has_rate_table <- function(x) !is.null(.subset2(x, "population"))

# Whether each case has a cumulative hazard from all causes, which a column of rates does not give.
has_all_causes <- function(x) !has_background(x) || has_rate_table(x)

# The days from 1970 to the first of January in each of these years.
calendar_years <- 1600:2300
new_year_days <- as.double(as.Date(paste0(calendar_years, "-01-01")))

# Dates, or calendar years, as days from 1970.
as_days <- function(dates, arg) {
  if (inherits(dates, "POSIXt")) dates <- as.Date(as.POSIXlt(dates))
  if (inherits(dates, "Date")) return(as.double(dates))
  years <- check_numeric(dates, arg)
  wrong <- match(TRUE, years < min(calendar_years) | years > max(calendar_years))
  if (!is.na(wrong)) refuse(years[wrong], arg, "dates, or calendar years such as 1995")
  stats::approx(calendar_years, new_year_days, years)$y
}

as_years <- function(days) stats::approx(new_year_days, calendar_years, days, rule = 2L)$y

# The first and the last year of a population's table.
table_years <- function(population) as_years(range(population$table$periods) * days_in[[population$unit]])

# The `people` for some `rows` among the `size` that `data` have. `arg` names those.
find_people <- function(population, data, size, rows = seq_len(size), arg = "data") {
  unit <- if (population$unit %in% time_units$name) population$unit
  values <- Map(names(population$code), population$code, f = function(name, code) {
    value <- relay_errors(
      eval(code, data, population$scope), "The `", name, "` of population_rates() cannot be found in `", arg,
      "`: "
    )
    is_vector <- is.null(dim(value)) && (!is.list(value) || inherits(value, "POSIXt"))
    if (!is_vector || !length(value) %in% c(1L, size)) {
      refuse(value, name, paste0("one value, or one for each of the ", size, " rows of `", arg, "`"))
    }
    # Taking rows can drop the class that says what the numbers mean.
    if (name == "age") value <- check_numeric(value, name, unit)
    if (inherits(value, "integer64")) value <- as_numbers(value, name)
    value <- value[if (length(value) == 1L) rep(1L, length(rows)) else rows]
    blank <- match(TRUE, is.na(value))
    if (!is.na(blank)) {
      abort(
        "The `", name, "` of population_rates() is missing (NA) in row ", rows[blank], " of `", arg,
        "`, so that person has no background hazard. Fill it in, or leave the row out."
      )
    }
    value
  })
  age <- check_ages(values$age, population)
  list(
    age = age, date = table_dates(values[["year"]], age, population),
    group = table_groups_of(values, population$table)
  )
}

# In years: nobody has lived to be `oldest`, and a study of `adult` ages in a shorter unit is more likely a
# slip than one of infants.
human_ages <- c(oldest = 125, adult = 15)

check_ages <- function(ages, population) {
  unit <- population$unit
  if (length(ages) == 0L) return(ages)
  if (max(ages) * days_in[[unit]] / days_in[["years"]] > human_ages[["oldest"]]) {
    abort("`age` goes up to ", format(max(ages)), ", which is no age in ", unit, ". ", unit_advice)
  }
  if (min(ages) < population$table$ages[1L]) {
    abort(
      "`age` is as low as ", format(min(ages)), ", but the table starts at ", population$table$ages[1L], "."
    )
  }
  if (unit != "years" && min(ages) >= human_ages[["adult"]] && max(ages) <= human_ages[["oldest"]]) {
    warn(
      "`age` is from ", paste(format_each(range(ages), 4L), collapse = " to "), ", and is taken to be in ",
      unit, ". ", unit_advice, class = "oddgompertz_data"
    )
  }
  ages
}

unit_advice <- paste(
  "The times and the ages must both be in the `unit` of population_rates(). For times in days and ages in",
  "years, divide the times by 365.25, or give `age = age * 365.25, unit = \"days\"`."
)

# The rates of a table's nearest year can stand for those of this many years beyond it.
most_years_outside <- 30

table_dates <- function(dates, ages, population) {
  if (length(population$table$periods) == 1L || length(ages) == 0L) return(numeric(length(ages)))
  unit <- days_in[[population$unit]]
  days <- as_days(dates, "year")
  check_years(floor(as_years(range(days))), floor(table_years(population)), population$table$periods * unit)
  if (population$table$by_birthday) {
    births <- days - ages * unit
    days <- days - (births - new_year_days[pmax(findInterval(births, new_year_days), 1L)])
  }
  days / unit
}

# The last period of a table is taken to be as long as the one before.
check_years <- function(years, covered, periods) {
  covered[2L] <- covered[2L] + round(diff(utils::tail(periods, 2L)) / days_in[["years"]]) - 1
  outside <- c(covered[1L] - years[1L], years[2L] - covered[2L])
  if (max(outside) <= 0) return(invisible())
  found <- paste0(
    "`year` has ", years[which.max(outside)], ", but the table of rates is for ", covered[1L], " to ",
    covered[2L], "."
  )
  if (max(outside) > most_years_outside) abort(found, " Give dates or calendar years, and a table for them.")
  warn(found, " The rates of its nearest year are used.", class = "oddgompertz_data")
}

# The number of each person's group, where the first of the table's `levels` changes fastest.
table_groups_of <- function(values, table) {
  group <- rep(1, length(values$age))
  stride <- 1
  for (name in names(table$levels)) {
    levels <- table$levels[[name]]
    distinct <- unique(values[[name]])
    found <- if (is.numeric(distinct) && table$are_numbered) {
      match(distinct, seq_along(levels))
    } else {
      pmatch(tolower(printable(as.character(distinct))), tolower(printable(levels)), duplicates.ok = TRUE)
    }
    if (anyNA(found)) {
      known <- paste0("\"", levels, "\"", if (table$are_numbered) paste0(" (or ", seq_along(levels), ")"))
      abort(
        "`", name, "` has ", describe_value(as.vector(distinct[is.na(found)][1L])), ", but the table has ",
        enumerate(known, ""), "."
      )
    }
    group <- group + stride * (found[match(values[[name]], distinct)] - 1)
    stride <- stride * length(levels)
  }
  group
}

# The population with some of its rows, which may repeat. NULL stays NULL.
population_rows <- function(population, rows) {
  if (!is.null(population)) replace(population, "people", list(lapply(population$people, `[`, rows)))
}

# Each person's cumulative hazard between two times, which are recycled; or with `mean`, their mean hazard.
population_hazards <- function(population, from, to, mean = FALSE) {
  size <- length(population$people$age)
  rust_population_hazards(population, rep_len(as.double(from), size), rep_len(as.double(to), size), mean)
}

# The deaths that the background accounts for in the time for which the cases were at risk. A column has the
# rate only at the exit, so for it that is rough.
expected_background <- function(cases) {
  from <- pmax(case_column(cases, "entry"), 0)
  to <- pmax(cases$left, from)
  hazards <- if (has_rate_table(cases)) {
    population_hazards(cases$population, from, to)
  } else {
    cases$background * (to - from)
  }
  sum(case_column(cases, "weights") * hazards)
}

describe_background <- function(cases) {
  if (!has_background(cases)) return(NULL)
  if (!has_rate_table(cases)) return("with a background hazard")
  paste(
    "with a background hazard that accounts for about", format_cases(signif(expected_background(cases), 3L)),
    "deaths"
  )
}

refuse_background_draws <- function(fit, advice) {
  if (has_background(fit)) {
    abort(
      "No samples can be drawn from a model with a `background`, which describes only a part of the deaths. ",
      advice
    )
  }
}
