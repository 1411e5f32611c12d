# What predict() and standardise() are asked.

# The core's table of the types of prediction: see core/src/predict/kind.rs.
prediction_table <- function() {
  if (is.null(known$predictions)) known$predictions <- rust_prediction_table()
  known$predictions
}

# The types that every model has. "link" needs covariates, and "forecast" is forecast_failures()'s.
prediction_types <- function() setdiff(prediction_table()$name, c("link", "forecast"))

type_synonyms <- c(reliability = "survival", mttf = "mean", mtbf = "mean")

# One row of the table.
type_facts <- function(type) lapply(prediction_table(), `[[`, match(type, prediction_table()$name))

# The arguments, checked. `at` and `given` have a value for each point, and `given` is -Inf where there is no
# condition. `level` is that of a two-sided interval. `unit` is the data's unit of time, and `others` are
# types that the caller has besides the usual ones.
read_query <- function(at, type, level = 0.95, method = "auto", interval = FALSE, given = NULL, side = "both",
                       discount = 0, draws = NULL, dots = list(), unit = NULL, others = NULL,
                       cause = NULL) {
  facts <- type_facts(check_prediction_type(type, c(prediction_types(), others)))
  side <- check_side(side)
  at <- read_points(if (!missing(at)) at, facts, unit)
  given <- if (is.null(given)) -Inf else check_within(given, unit = unit)
  if (anyNA(given) || any(given == Inf)) abort("`given` must be finite: the age that a unit has survived to.")
  points <- if (length(at) == 1L) length(given) else length(at)
  if (!length(given) %in% c(1L, points) || length(given) == 0L) {
    abort("`given` must be one age, or one for each of the ", length(at), " values of `at`.")
  }
  list(
    type = facts$name, facts = facts, at = rep_len(at, points), given = rep_len(given, points),
    level = two_sided_level(level, side), side = side, interval = check_flag(interval), contrast = "none",
    method = check_method(method), discount = check_discount(discount, facts), dots = dots,
    draws = if (!is.null(draws)) check_count(draws, 1L, most_replicates), cause = read_cause(cause)
  )
}

# Codes of causes are their names too.
read_cause <- function(cause) {
  if (is.null(cause)) return(NULL)
  if (!is.atomic(cause) || length(cause) == 0L || anyNA(cause)) refuse(cause, "cause", "the names of causes")
  unique(as.character(cause))
}

# A function that wraps predict() may pass on a whole list of types. The start of a name means a type before
# it means a synonym, and "r" is "residual_life".
check_prediction_type <- function(type, types) {
  if (identical(type, "r")) return("residual_life")
  if (length(type) > 1L && identical(type, types[seq_along(type)])) return(type[1L])
  is_type <- is_string(type) && !is.na(pmatch(printable(type), types))
  found <- check_choice(type, c(types, if (!is_type) names(type_synonyms)), "type")
  if (found %in% types) found else type_synonyms[[found]]
}

read_points <- function(at, facts, unit) {
  if (facts$argument == "none") {
    if (!is.null(at) && facts$name == "mean") {
      warn("`at` is not used for the mean. For the mean up to `at`, use `type = \"rmst\"`.")
    }
    return(Inf)
  }
  if (is.null(at)) abort("`at` is needed: the times to predict at, or the probabilities of quantiles.")
  if (facts$argument == "probability") check_within(at, 0, 1) else check_within(at, unit = unit)
}

check_discount <- function(discount, facts) {
  discount <- check_number(discount, 0)
  if (discount > 0 && !facts$takes_discount) {
    types <- prediction_table()$name[prediction_table()$takes_discount]
    abort("`discount` is for the types ", enumerate(types, "\""), ", not \"", facts$name, "\".")
  }
  discount
}

refuse_newdata <- function(names, at) {
  if ("newdata" %in% names || (!missing(at) && is.data.frame(at))) {
    abort(
      "A fit has no covariates, so it takes no `newdata`. Give times or probabilities as a vector in `at`, ",
      "or see oddreg() for regression."
    )
  }
}
