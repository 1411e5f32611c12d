# Beliefs about the survival at a time, and the ranges in which they and other priors are stated.

# A range is the central part of a normal that holds this share.
range_level <- 0.95

# The normal whose central part runs between each row of two `ends`.
range_normal <- function(ends) {
  ends <- matrix(ends, ncol = 2L)
  list(mean = rowMeans(ends), sd = abs(ends[, 2L] - ends[, 1L]) / (2 * two_sided_z(range_level)))
}

# "1.5 to 3", for each row of two `ends`.
format_span <- function(ends) {
  ends <- matrix(format_each(ends, 4L), ncol = 2L)
  paste(ends[, 1L], "to", ends[, 2L])
}

belief_columns <- c("at", "lower", "upper")

# A data frame with those columns and any covariates, and a row for each belief among a list of `entries`.
read_beliefs <- function(entries, unit) {
  if (length(entries) == 0L) return(NULL)
  tables <- lapply(unname(entries), read_belief, unit)
  if (length(unique(lapply(tables, function(table) sort(names(table))))) > 1L) {
    abort("Each `survival` in `prior` must set the same covariates.")
  }
  do.call(rbind, tables)
}

read_belief <- function(entry, unit) {
  columns <- if (is_numbers(entry) || is.list(entry)) as.list(entry)
  is_table <- is_list_of_values(columns) && all(lengths(columns) %in% c(1L, max(lengths(columns))))
  if (!is_table || !all(belief_columns %in% names(columns))) {
    abort(
      "`prior$survival` must have `at`, `lower` and `upper`, as in c(at = 20, lower = 0.05, upper = 0.15)."
    )
  }
  for (name in belief_columns) {
    columns[[name]] <- check_numeric(columns[[name]], paste0("prior$survival$", name), if (name == "at") unit)
  }
  if (!all(0 < columns$lower & columns$lower < columns$upper & columns$upper < 1)) {
    abort("`prior$survival` must have `lower` below `upper`, and both strictly between 0 and 1.")
  }
  as_frame(lapply(columns, rep_len, max(lengths(columns))))
}

# The request that the core reads `beliefs` from: for the survival of `subjects`, with the `means` and
# `deviations` of its scores. There is one subject, or one for each belief.
belief_request <- function(beliefs, subjects) {
  request <- new_request(subjects, "survival", beliefs$at, subject = seq_len(subjects$subjects))
  is_fixed <- rust_prediction_ranges(request)$fixed
  if (any(is_fixed)) {
    abort(
      "`prior$survival` is at ", format(beliefs$at[is_fixed][1L]),
      ", where no parameter can change the survival."
    )
  }
  normal <- range_normal(rescaled(request, "score", cbind(beliefs$lower, beliefs$upper)))
  c(request, list(means = normal$mean, deviations = normal$sd))
}

belief_settings <- function(beliefs) beliefs[setdiff(names(beliefs), belief_columns)]

refuse_belief_settings <- function(beliefs) {
  others <- names(belief_settings(beliefs))
  if (length(others) > 0L) {
    abort("`prior$survival` has ", enumerate(printable(others)), ", but this model has no covariates.")
  }
}

# "the survival at 20", and with covariates "the population's survival at 20 if rx = Obs".
name_beliefs <- function(beliefs, has_covariates = FALSE) {
  settings <- belief_settings(beliefs)
  conditions <- do.call(paste, c(unname(Map(paste, names(settings), "=", settings)), sep = " and "))
  paste0(
    "the ", if (has_covariates) "population's ", "survival at ", format_each(beliefs$at, 4L),
    if (length(settings) > 0L) paste(" if", conditions)
  )
}

describe_beliefs <- function(beliefs, has_covariates = FALSE) {
  if (is.null(beliefs)) return(character())
  paste(name_beliefs(beliefs, has_covariates), "is from", format_span(c(beliefs$lower, beliefs$upper)))
}
