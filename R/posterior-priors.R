# The `prior` of posterior_fit() and simulation_study(), read and checked.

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
  terms <- term_labels(predictors[[1L]])
  found <- term_coefficients(predictors, match(name, terms, -1L))
  if (length(found) > 0L) return(found)
  abort(
    "`prior` has `", printable(name), "`, which is no parameter of this model.",
    suggest(name, c(parameters, terms, "survival")), " Its parameters are ", enumerate(parameters), "."
  )
}

# A list of the `distribution`, whether it `is_of_link`, and its `label`.
read_one_prior <- function(entry, name, table) {
  read <- if (inherits(entry, "odddistribution")) read_distribution_prior else read_range_prior
  read(entry, name, table, paste0("prior$", name))
}

describe_range <- function(name, table) {
  paste0("the range of `", name, "`, which is ", format_ranges(table)[[name]])
}

read_distribution_prior <- function(entry, name, table, arg) {
  d <- as_distribution(entry, arg)
  if (mass_at_infinity(d) > 0) abort("`", arg, "` has mass at infinity, which no parameter can be.")
  central <- stats::quantile(d, tail_levels(range_level))
  if (central[1L] < table$lower[[name]] || central[2L] > table$upper[[name]]) {
    abort(
      "`", arg, "` must have its central 95% within ", describe_range(name, table), ", but that runs from ",
      format_span(central), ". Take a distribution on that range, or give two numbers."
    )
  }
  list(distribution = d, is_of_link = FALSE, label = format(d, 3L))
}

read_range_prior <- function(entry, name, table, arg) {
  ends <- if (is_numbers(entry)) check_numeric(entry, arg)
  if (length(ends) != 2L || !isTRUE(ends[1L] < ends[2L])) {
    abort(
      "`", arg, "` must be a distribution(), or two rising numbers that hold 95% of your belief.",
      if (length(ends) == 1L) " To hold a parameter at one value, use the `fix.arg` of the fit."
    )
  }
  normal <- range_normal(parameter_link(table, name)$to(ends))
  if (!is.finite(normal$sd) || normal$sd == 0) {
    abort(
      "`", arg, "` must lie strictly within ", describe_range(name, table), ", but it runs from ",
      format_span(ends), ". To reach an end, take a distribution() such as \"unif\" or \"beta\"."
    )
  }
  list(distribution = do.call(distribution, c("norm", normal)), is_of_link = TRUE, label = "range")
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
