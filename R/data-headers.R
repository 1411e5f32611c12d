# What the headers of a table say about its columns, and how advice names them.

# Headers are matched word by word, so that "Time (h)" and "time_to_failure" are both times.
header_words <- list(
  time = c(
    "time", "times", "t", "life", "lifetime", "lifetimes", "duration", "survival", "futime", "stime", "ttf",
    "age", "seconds", "minutes", "hours", "hrs", "days", "weeks", "months", "years", "cycles", "km", "miles",
    "mileage", "distance"
  ),
  # These ask "did it fail?", so that yes and no answer them.
  failed = c("event", "failed", "failure", "fail", "dead", "death", "died", "observed"),
  # Data sets use 1 under these for a censored case and for a failure alike.
  censored = c("cens", "censor", "censored", "censoring", "cnsr", "suspended", "suspension"),
  count = c(
    "count", "counts", "cnt", "freq", "frequency", "weight", "weights", "wt", "wts", "w", "quantity", "qty",
    "n", "num", "number", "units", "items", "pieces", "cases", "failures", "deaths", "multiplicity", "size"
  ),
  entry = c(
    "entry", "enter", "entered", "tstart", "start", "begin", "from", "time0", "t0", "truncation", "trunc",
    "truncated", "deductible"
  ),
  cutoff = c("cutoff", "limit"),
  left = c("left", "lower", "from"),
  right = c("right", "upper", "time2", "tstop", "stop", "end", "exit"),
  status = c("status", "state", "outcome", "result", "delta", "flag"),
  below = c("nd", "bdl", "blq", "bql", "bloq", "lod", "loq", "lloq"),
  negation = c("not", "non", "no", "un"),
  id = c("id", "serial", "unit", "no", "nr", "index", "row", "x"),
  # These are worth a warning, but have other meanings too: a body's weight, a calendar year, a policy's
  # limit. So no call is built on them.
  doubtful = c(
    "weight", "weights", "wt", "wts", "w", "num", "number", "failures", "deaths", "size", "start", "begin",
    "truncation", "trunc", "truncated", "limit", "time2", "tstop", "stop", "end", "exit"
  )
)

# Lower case, without the byte-order mark that a spreadsheet puts before the first.
plain_headers <- function(headers) {
  headers <- sub(
    "^(\ufeff|\u00ef[.][.]|X[.]U[.]FEFF[.]|X[.][.][.](?=[a-zA-Z]))", "", printable(headers), perl = TRUE
  )
  tolower(trimws(headers))
}

# Which headers have one of the words of these `roles`.
has_role <- function(headers, roles) {
  words <- strsplit(tolower(gsub("([a-z])([A-Z])", "\\1 \\2", printable(headers))), "[^a-z0-9]+")
  vapply(words, function(in_header) any(in_header %in% unlist(header_words[roles])), NA)
}

is_empty_column <- function(values) {
  (is.logical(values) || is.character(values)) && (is.na(values[1L]) || values[1L] == "") &&
    all(is.na(values) | values == "")
}

# Only a whole header will do: "nodes removed" is a covariate.
is_plan_column <- function(values, header) {
  is.numeric(values) && plain_headers(header) %in% c("removed", "removals", "withdrawn", "withdrawals")
}

is_measure <- function(values) is.numeric(values) || inherits(values, "difftime")

# read.csv() turns a first row of 12.5 into the header X12.5.
is_number_header <- function(headers) grepl("^(X[.]?|-)?[0-9][0-9.]*([eE][-+.]?[0-9]+)?$", printable(headers))
