# Rows that carry one another on, in cases that have no `id` to say so: the bands of a life table of numbers
# at risk, and lives that have been cut into start-stop rows.

# Whether the cases are such a life table. Every death then falls in the band at whose start it entered.
is_at_risk_table <- function(cases) {
  if (is.null(cases$entry) || is.null(cases$weights) || !is.null(cases$id)) return(FALSE)
  dead <- cases$right < Inf
  any(dead) && all(cases$left[dead] == cases$entry[dead], cases$left[dead] < cases$right[dead])
}

# For each row, the share of its cases that go on in another row (`continued`), and the share that came from
# another (`continuing`). As many are taken to go on as can: from rows that are censored at an age, to rows of
# the same one of `groups` that start there.
carried_shares <- function(cases, groups = 1) {
  weights <- case_column(cases, "weights")
  size <- length(weights)
  places <- complex(real = as_tied(c(cases$left, case_column(cases, "entry"))), imaginary = groups)
  place <- match(places, unique(places))
  amounts <- cbind(c(weights * (cases$right == Inf), numeric(size)), c(numeric(size), weights))
  totals <- rowsum(amounts, place)
  shares <- unname(pmin(totals[, 1L], totals[, 2L]) / pmax(totals, .Machine$double.xmin))
  list(
    continued = shares[place[seq_len(size)], 1L] * (cases$right == Inf),
    continuing = shares[place[size + seq_len(size)], 2L]
  )
}

# The groups within which the bands of a life table follow one another: the rows with equal covariates.
table_groups <- function(fit) {
  if (has_covariates(fit)) first_equal_rows(design_columns(list(fit_design(fit))), nrow(fit$frame)) else 1
}

# Whether the rows look like stretches of fewer lives. Ages of entry often equal other cases' ages of
# censoring by chance, so it takes more: that every late row starts where another is censored, or that there
# is an age that some go on from and no row passes, or that the rows are in such an order.
looks_split <- function(cases) {
  if (is.null(cases$entry) || !is.null(cases$id) || is_at_risk_table(cases)) return(FALSE)
  entry <- cases$entry
  continuing <- carried_shares(cases)$continuing
  joined <- which(continuing > 0)
  if (length(joined) < least_joined_rows) return(FALSE)
  ages <- entry[joined]
  passing <- findInterval(ages, sort(entry), left.open = TRUE) - findInterval(ages, sort(cases$left))
  follows <- entry[joined] == c(NA, cases$left)[joined] & c(NA, cases$right)[joined] == Inf
  is_cut <- sum(passing <= 0L) >= least_joined_rows
  all(continuing[entry > min(entry)] == 1) || is_cut || sum(follows, na.rm = TRUE) > length(joined) / 2
}

# So many rows must start where others are censored, for chance not to explain it.
least_joined_rows <- 3L

# The sentence for `what` counts rows where it should count lives, or NULL if the fit's rows are lives.
split_rows_note <- function(fit, what) {
  if (!looks_split(fit_cases(fit))) return(NULL)
  paste0(
    "Rows start where others are censored, as if lives were cut into stretches, but ", what, " each row as ",
    "a unit. If a unit has several rows, say which with the `id` of oddreg()."
  )
}

warn_split_rows <- function(fit, what) {
  for (note in split_rows_note(fit, what)) warn(note, class = "oddgompertz_units")
}
