# The `prior` of posterior_fit() and simulation_study(), read and checked.

# A range is the central part of a normal that holds this share.
range_level <- 0.95

# The normal whose central part runs between each row of two `ends`.
range_normal <- function(ends) {
  ends <- matrix(ends, ncol = 2L)
  list(mean = rowMeans(ends), sd = abs(ends[, 2L] - ends[, 1L]) / (2 * two_sided_z(range_level)))
}

# `prior` as a list: the `priors`, one for each row of the `table` of parameters and NULL for a default, and
# the `beliefs`, a data frame or NULL. `predictors` are a regression's, and `unit` is the data's unit of time.
read_prior <- function(prior, table, predictors = NULL, unit = NULL) {
  names <- prior_names(prior)
  is_belief <- names == "survival" & (!"survival" %in% table$parameters | vapply(prior, has_time, NA))
  priors <- stats::setNames(vector("list", length(table$parameters)), table$parameters)
  targets <- lapply(names[!is_belief], prior_targets, table$parameters, predictors)
  repeated <- names[!is_belief][duplicated(names[!is_belief])]
  if (length(repeated) > 0L) abort("`prior` has ", enumerate(printable(repeated[1L])), " twice.")
  # A coefficient's own prior comes last, and so replaces that of its term.
  for (i in order(lengths(targets), decreasing = TRUE)) {
    for (name in targets[[i]]) priors[[name]] <- read_one_prior(prior[!is_belief][[i]], name, table)
  }
  list(priors = priors, beliefs = read_beliefs(prior[is_belief], unit))
}

prior_names <- function(prior) {
  if (is.null(prior)) return(character())
  names <- as.character(names(prior))
  is_named <- length(names) == length(prior) && all(nzchar(names) & !is.na(names))
  if (!is.list(prior) || is.object(prior) || !is_named) {
    refuse(prior, "prior", "a list that is named after parameters, as in list(shape = c(1.5, 3))")
  }
  names
}

has_time <- function(entry) !inherits(entry, "odddistribution") && "at" %in% names(entry)

# The parameters that a `name` stands for: itself, or the coefficients of a term of the main formula.
prior_targets <- function(name, parameters, predictors) {
  if (name %in% parameters) return(name)
  main <- predictors[[1L]]
  terms <- term_labels(main)
  found <- main$labels[main$kept & main$assign %in% match(name, terms, -1L)]
  if (length(found) > 0L) return(found)
  abort(
    "`prior` has `", printable(name), "`, which is no parameter of this model.",
    suggest(name, c(parameters, terms, "survival")), " Its parameters are ", enumerate(parameters), "."
  )
}

# A list of the `distribution`, whether it `is_of_link`, and its `label`.
read_one_prior <- function(entry, name, table) {
  arg <- paste0("prior$", name)
  range <- paste0("the range of `", name, "`, which is ", format_ranges(table)[[name]])
  if (inherits(entry, "odddistribution")) {
    d <- as_distribution(entry, arg)
    central <- stats::quantile(d, tail_levels(range_level))
    if (mass_at_infinity(d) > 0 || central[1L] < table$lower[[name]] || central[2L] > table$upper[[name]]) {
      abort(
        "`", arg, "` must have its central 95% within ", range, ", but that runs from ",
        format(central[1L], digits = 3L), " to ", format(central[2L], digits = 3L),
        if (mass_at_infinity(d) > 0) " and it has mass at infinity",
        ". Take a distribution on that range, or give two numbers."
      )
    }
    return(list(distribution = d, is_of_link = FALSE, label = format(d, 3L)))
  }
  ends <- if (is_numbers(entry)) check_numeric(entry, arg)
  if (length(ends) != 2L || !isTRUE(ends[1L] < ends[2L])) {
    hint <- if (length(ends) == 1L) ". To hold a parameter at one value, use the `fix.arg` of the fit"
    abort(
      "`", arg, "` must be a distribution(), or two rising numbers that hold 95% of your belief", hint, "."
    )
  }
  normal <- range_normal(parameter_link(table, name)$to(ends))
  if (!is.finite(normal$sd) || normal$sd == 0) {
    abort(
      "`", arg, "` must lie strictly within ", range, ", but it runs from ", format(ends[1L]), " to ",
      format(ends[2L]), ". To reach an end, take a distribution() such as \"unif\" or \"beta\"."
    )
  }
  list(distribution = do.call(distribution, c("norm", normal)), is_of_link = TRUE, label = "range")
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
  paste(
    name_beliefs(beliefs, has_covariates), "is from", format_each(beliefs$lower, 4L), "to",
    format_each(beliefs$upper, 4L)
  )
}

# A prior must have this share of its mass within the bounds of the fit, or it would be known by its far tail
# alone.
least_bounded_share <- 1e-6

# Refuses `priors` on the parameters that a `problem` holds, or all but outside its bounds.
check_free_priors <- function(priors, problem) {
  for (i in which(lengths(priors) > 0L)) {
    name <- names(priors)[i]
    if (!is.na(problem$fixed[i])) {
      abort("`prior` has `", name, "`, which `fix.arg` holds. Leave it out of one or the other.")
    }
    ends <- c(problem$lower[i], problem$upper[i])
    if (priors[[i]]$is_of_link) ends <- parameter_link(problem$table, name)$to(ends)
    share <- diff(rust_distribution_values(priors[[i]]$distribution, "cdf", ends, FALSE))
    if (!isTRUE(share > least_bounded_share)) {
      abort("`prior$", name, "` lies outside the `lower` and `upper` of the fit. Widen one or the other.")
    }
  }
}
