# A fit whose free parameters are redundant whatever the data: it is cautioned, and its criteria count only
# those that can be told apart. count_parameters() reads the field `redundant`, which no other fit has.

# `fit`, with that field, criteria and caution if it needs them.
allow_for_redundancy <- function(fit) {
  if (!may_be_redundant(unclass(fit))) return(fit)
  groups <- fit_redundancies(fit)
  if (length(groups) == 0L) return(fit)
  fit$redundant <- sum(vapply(groups, `[[`, 0L, "count"))
  fit[c("aic", "bic")] <- as.list(c(2, log(fit$n)) * count_parameters(fit) - 2 * fit$loglik)
  notes <- stats::setNames(fit$caution_notes, fit$cautions)
  set_cautions(fit, c(notes, redundant = redundancy_note(fit, groups)))
}

# The groups of its free parameters that are redundant, as redundant_groups() gives them.
fit_redundancies <- function(fit) {
  specimen <- fit_specimen(fit)
  # Held values may put the model on a scale that only the estimate is on.
  estimate <- if (!fit_kind(fit) %in% c("limit", "spike")) fit_parameters(fit)[seq_along(specimen$centre)]
  found <- generic_directions(specimen, estimate)
  if (length(found) > 0L) redundant_groups(specimen, found[[1L]])
}

# The fit's `trends`, but for those of redundant parameters, which may drift anywhere at no cost.
telling_trends <- function(fit) {
  groups <- if (!is.null(fit[["redundant"]])) fit_redundancies(fit)
  fit$trends[!names(fit$trends) %in% unlist(lapply(groups, `[[`, "parameters"))]
}

# A ridge that rounding has made into an optimum has estimates that are correlated beyond this.
ridge_correlation <- 0.9999

# This runs for every fit. A named family has no redundancy until something is held or has covariates of its
# own, and a proper optimum with ordinary errors has none at all.
may_be_redundant <- function(fit) {
  is_named <- is_string(.subset2(fit$family, "source"))
  if (is_named && is.null(fit$fix.arg) && length(fit[["predictors"]]) <= 1L) return(FALSE)
  if (fit$diagnosis != "interior") return(length(fit$estimate) > 0L)
  sum(abs(fit$cor) > ridge_correlation, na.rm = TRUE) > length(fit$estimate)
}

# The groups of a frailty tell its variance from any other parameter, so it counts as held.
fit_specimen <- function(fit) {
  family <- fit$family
  own <- seq_along(family$parameters)
  fixed <- fit$settings$fixed
  if (has_frailty(fit)) fixed[length(own)] <- fit_parameters(fit)[[length(own)]]
  specimen <- new_specimen(family, fixed[own])
  if (!is.null(fit[["cause"]])) specimen$causes <- seq_along(family_causes(family))
  if (length(fixed) == length(own) || !has_shaping_covariates(fit)) return(specimen)
  design <- fit_design(fit)
  columns <- do.call(cbind, lapply(design$predictors, `[[`, "x"))
  rows <- telling_rows(columns, which(row_sizes(fit_cases(fit)) > 0), 2L * length(own))
  table <- fit_table(fit)
  coefficients <- stats::setNames(ifelse(is.na(fixed), 0, fixed), table$parameters)[-own]
  # A step in all the coefficients moves a linear predictor by about 1.
  strides <- 1 / (sqrt(ncol(columns)) * apply(abs(columns[rows, , drop = FALSE]), 2L, max))
  replace(specimen, c("table", "free", "centre", "stride", "design", "rows"), list(
    table, is.na(fixed), c(specimen$centre, coefficients), c(specimen$stride, unname(strides)),
    design_rows(design, rows), length(rows)
  ))
}

# Whether covariates act on a parameter, and so can repeat each other or tell it from another. The effect's
# own coefficients can do neither, since aliased columns have been left out.
has_shaping_covariates <- function(fit) any(vapply(on_predictors(fit$predictors), is_active, NA))

# Distinct rows among the `counted`: enough to span the `columns` and a constant, and so many `more`.
telling_rows <- function(columns, counted, more) {
  distinct <- counted[!duplicated(first_equal_rows(asplit(columns[counted, , drop = FALSE], 2L)))]
  x <- cbind(1, columns[distinct, , drop = FALSE])
  spanning <- qr(t(x) / pmax(apply(abs(x), 2L, max), .Machine$double.xmin), LAPACK = TRUE)$pivot
  union(distinct[utils::head(spanning, ncol(x))], evenly_among(distinct, more))
}

redundancy_note <- function(fit, groups) {
  paste0(
    "Whatever the data, ", paste(vapply(groups, describe_group, ""), collapse = ", and "), ". So the AIC, ",
    "the BIC and anova() count ", count_parameters(fit), " of the ", length(fit$estimate), " free ",
    "parameters, and the estimates of those named mean nothing singly. Hold ", fit$redundant, " of them ",
    "with `fix.arg`, or take a smaller model. See check_family()."
  )
}
