#' Mixtures and competing risks
#'
#' `make_mixture()` is the family of a population made of two or more kinds, such as weak and sound units:
#' its cdf is the weighted sum of theirs. `make_competing()` is the family of the least of independent
#' lifetimes, as when a unit fails by whichever of its failure modes comes first: its hazard is the sum of
#' theirs.
#'
#' The result is a family like any other. It can be fitted, given covariates, and put under generators, a cure
#' fraction or a shift by [make_family()].
#'
#' @section Parameters:
#' Each component keeps its parameters, with its number after their names. A mixture then has `weight1`,
#' `weight2` and so on, for all its components but the last, which has the rest. Weights that add up to 1 or
#' more are out of range.
#'
#' @section Known causes:
#' Where the data say what each failure was from, by the `cause` of [lifetimes()] or as `Surv(time, factor)`,
#' name each family after its cause: `make_competing(surge = "weibull", wear = "lnorm")`. Any one family alone
#' serves every cause, in the order of their levels. The causes keep their order and so their numbers, which
#' `print()` gives. A generator or a cure fraction goes on each cause's family, and not on top of them all.
#'
#' A failure whose cause is `NA` is masked: it may be from any, and masking is taken to say nothing of which.
#' In [oddreg()] each cause has its own coefficients, such as `wear(temp)`, and tests of a term are for all
#' causes at once. `fix.arg = list("surge(temp)" = 0)` takes a covariate from one.
#'
#' [predict()][predict.oddfit()] answers for the whole system. With `cause`, the type `"incidence"` is the
#' share that fails from those causes while the others compete, and any other type is as if only they acted.
#' The data cannot show that removing a cause leaves the others as they were: that assumes that they are
#' independent.
#'
#' @section Fitting:
#' Without known causes, one component can always shrink to a spike on one observation, where the likelihood
#' has no bound. So the estimate is the best proper maximum, as is usual for these models. In a fit, and in
#' its bootstrap, components of one family are numbered by rising median.
#'
#' @param ... Two to eight families: names, or results of [make_family()], [baseline()] or these functions.
#'   For known causes, each has the name of its cause.
#' @inherit make_family return
#' @examples
#' two_kinds <- make_mixture("weibull", "weibull")
#' two_kinds
#' fitdist(faithful$eruptions, two_kinds)
#'
#' # Early failures and wear-out give a bathtub
#' two_modes <- make_competing("weibull", "weibull")
#' hazard_shape(distribution(two_modes, shape1 = 0.5, scale1 = 100, shape2 = 4, scale2 = 20))
#'
#' # Two known modes of failure
#' units <- lifetimes(
#'   c(2, 5, 13, 28, 65, 88, 147, 173, 212, 245, 261, 275, 293, 300), rep(1:0, c(13, 1)),
#'   cause = c(rep("surge", 6), "wear", "surge", "wear", NA, "wear", "wear", "wear", NA)
#' )
#' fit <- fitdist(units, make_competing(surge = "weibull", wear = "lnorm"))
#' predict(fit, 250, "incidence", cause = "wear", method = "profile")
#' predict(fit, 0.1, "quantile", cause = "wear", method = "profile") # The B10 life without surges
#' @export
make_mixture <- function(...) combine_families("mixture", unname(check_components(list(...), "make_mixture")))

#' @rdname make_mixture
#' @export
make_competing <- function(...) combine_families("competing", check_components(list(...), "make_competing"))

# More components, or deeper nesting, could not be told apart by any data, and would take long to compile.
most_components <- 8L
most_combined_parameters <- 64L

# The families in `given`, which may also be one vector or list of them.
check_components <- function(given, what) {
  is_collection <- function(x) is.character(x) || (is.list(x) && !is.object(x))
  if (length(given) == 1L && is_collection(given[[1L]])) given <- as.list(given[[1L]])
  if (length(given) < 2L || length(given) > most_components) {
    abort(
      "`...` must be from 2 to ", most_components, " families, as in ", what,
      "(\"weibull\", \"weibull\"), not ", length(given), "."
    )
  }
  families <- lapply(given, as_family, "...")
  count <- sum(lengths(lapply(families, `[[`, "parameters")))
  if (count > most_combined_parameters) {
    abort("`...` can have at most ", most_combined_parameters, " parameters in all, not ", count, ".")
  }
  families
}

# Competing `families` whose names all differ are known causes.
combine_families <- function(combining, families) {
  causes <- setdiff(names(families), c("", NA))
  families <- unname(families)
  labels <- function(field) vapply(families, `[[`, "", field)
  titles <- enumerate(labels("title"), "")
  base <- list(
    combining = combining, components = lapply(families, definition_of),
    name = paste0(combining, "(", toString(labels("name")), ")"),
    title = paste(titles, if (combining == "mixture") "mixture" else "competing-risks")
  )
  if (length(causes) == length(families)) base$causes <- causes
  new_family(base, character())
}
