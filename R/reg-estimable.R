# Which rows of covariates a regression with aliased columns can answer for.
#
# In the fitted rows, an aliased column is a combination of a constant and the kept columns, and its
# coefficient is left out. That choice changes the linear predictor of any row that breaks the relation, such
# as one in an empty cell of an interaction. The data say nothing of such a row.

is_aliased <- function(predictor) !predictor$kept & predictor$assign != 0L

# A matrix with a column for each aliased column of `predictor`, and a row for a constant and for each of its
# columns. Each is a combination of those that is 0 in the rows that `fit` counts.
aliased_relations <- function(fit, predictor) {
  x <- counted_columns(fit, predictor)
  aliased <- which(is_aliased(predictor))
  kept <- which(predictor$kept & predictor$assign != 0L)
  # Measured from their means, columns that are far from 0 keep their digits.
  means <- colMeans(x)
  centred <- x - rep(means, each = nrow(x))
  relations <- matrix(0, ncol(x), length(aliased))
  relations[cbind(aliased, seq_along(aliased))] <- 1
  if (length(kept) > 0L) {
    relations[kept, ] <- -qr.coef(qr(centred[, kept, drop = FALSE], 0), centred[, aliased, drop = FALSE])
  }
  rbind(-means %*% relations, relations)
}

counted_columns <- function(fit, predictor) {
  predictor_matrix(predictor, fit$frame)[row_sizes(fit_cases(fit)) > 0, , drop = FALSE]
}

# A row keeps a relation if it misses by no more than this many times as much as a fitted row does.
relation_slack <- 10

# For each row of a model frame, the name of an aliased coefficient that its answer depends on, or NA.
unknown_effects <- function(fit, frame, predictors = fit$predictors) {
  found <- rep(NA_character_, nrow(frame))
  for (predictor in Filter(function(predictor) any(is_aliased(predictor)), predictors)) {
    relations <- aliased_relations(fit, predictor)
    fitted <- cbind(1, counted_columns(fit, predictor))
    x <- cbind(rep(1, nrow(frame)), predictor_matrix(predictor, frame, "newdata"))
    greatest <- function(values) rep(apply(abs(values), 2L, max), each = nrow(x))
    rounding <- constant_tolerance * (abs(x) %*% abs(relations) + greatest(abs(fitted) %*% abs(relations)))
    broken <- abs(x %*% relations) > relation_slack * (greatest(fitted %*% relations) + rounding)
    rows <- which(rowSums(broken) > 0L)
    found[rows] <- predictor$labels[is_aliased(predictor)][max.col(broken[rows, , drop = FALSE], "first")]
  }
  found
}

# The same for several fits, each with its model frame of the same rows.
unknown_in_any <- function(fits, frames, type = "survival") {
  of_fit <- function(fit, frame) {
    unknown_effects(fit, frame, if (type == "link") fit$predictors[1L] else fit$predictors)
  }
  Reduce(function(a, b) ifelse(is.na(a), b, a), Map(of_fit, fits, frames))
}

first_known <- function(values) values[!is.na(values)][1L]

describe_unknown <- function(effects) {
  effects <- unique(effects[!is.na(effects)])
  paste0(
    "No fitted row has such a combination of covariates, and the data cannot tell the effect of ",
    enumerate(c(paste0("`", utils::head(effects, 3L), "`"), if (length(effects) > 3L) "others"), ""),
    " from the rest: it is aliased."
  )
}

# `effects` is from unknown_effects(), for the things that `what` names. `advice` follows.
warn_not_estimable <- function(effects, what, advice = NULL) {
  if (all(is.na(effects))) return(invisible())
  warn(
    "The answer cannot be estimated for ", what, ", and is NA. ", describe_unknown(effects), advice,
    class = "oddgompertz_estimability"
  )
}

# The labels of the kept columns of `predictor` whose coefficients take in the effects of aliased ones.
confounded_labels <- function(fit, predictor) {
  if (!any(is_aliased(predictor))) return(NULL)
  x <- counted_columns(fit, predictor)
  sizes <- abs(aliased_relations(fit, predictor)[-1L, , drop = FALSE]) * apply(x, 2L, stats::sd)
  is_part <- sizes > spread_tolerance * rep(apply(sizes, 2L, max), each = nrow(sizes))
  predictor$labels[which(predictor$kept & rowSums(is_part) > 0L)]
}
