# What a regression predicts for rows of covariates, with the derivatives that the delta method needs.
# A `part` is one type of prediction at several points, as R/predict-query.R describes.

# The covariance of the estimate is that of `units` times `root` times independent standard normals. Kept
# apart, they cannot overflow where a parameter is 1e-200.
estimate_spread <- function(fit) {
  if (!anyNA(fit$sd)) return(list(units = fit$sd, root = matrix_root(fit$cor)))
  # On the way to a limit or on a ridge, the information has no inverse. The cross-product of the scores
  # estimates it too, and gives the same variance for a prediction however the parameters run together.
  problem <- fit_problem(fit_of(fit))
  units <- ifelse(fit$estimate == 0, 1, abs(fit$estimate))
  scores <- row_scores(problem, regression_values(fit), units)
  scores[, !is.finite(colSums(scores))] <- 0
  decomposition <- qr(scores * sqrt(row_counts(problem$cases)))
  used <- seq_len(decomposition$rank)
  root <- matrix(0, length(units), length(used))
  if (length(used) > 0L) {
    root[decomposition$pivot[used], ] <- backsolve(decomposition$qr, diag(length(used)), length(used))
  }
  if (fit$robust) {
    root <- root %*% matrix_root(crossprod(independent_scores(scores %*% root, problem$cases, fit$frame)))
  }
  list(units = units, root = root)
}

matrix_root <- function(covariance) {
  decomposition <- eigen(covariance, symmetric = TRUE)
  decomposition$vectors * rep(sqrt(pmax(decomposition$values, 0)), each = nrow(covariance))
}

# Rows of a model frame under a regression: their `family` and matrix of `parameters`, with the filled
# `predictors` and the `values` that gave them.
new_rows <- function(fit, frame, arg = "newdata") {
  rows <- list(
    base = fit$family, family = row_family(fit), predictors = fill_predictors(fit$predictors, frame, arg)
  )
  at_values(rows, regression_values(fit))
}

at_values <- function(rows, values) {
  rows$values <- values
  rows$parameters <- row_parameters(rows$base, rows$predictors, values)
  colnames(rows$parameters) <- rows$family$parameters
  rows
}

row_distribution <- function(rows, row) new_distribution(rows$family, rows$parameters[row, ])

# For each row of a matrix, the position of the first that equals it.
first_equal_rows <- function(x) {
  first <- numeric(nrow(x))
  for (j in seq_len(ncol(x))) {
    key <- complex(real = first, imaginary = match(x[, j], x[, j]))
    first <- match(key, key)
  }
  first
}

# `compute(parameters)` gives a row for each row of its argument. It is asked once for each distinct row, and
# never for one with a missing covariate.
for_distinct_rows <- function(parameters, columns, compute) {
  first <- first_equal_rows(parameters)
  distinct <- which(first == seq_along(first) & !is.na(rowSums(parameters)))
  found <- if (length(distinct) > 0L) {
    compute(parameters[distinct, , drop = FALSE])
  } else {
    matrix(NA_real_, 0L, columns)
  }
  found[match(first, distinct), , drop = FALSE]
}

# A matrix with a row for each of `rows` and a column for each point.
row_values <- function(rows, part, quiet = TRUE) {
  for_distinct_rows(
    rows$parameters, length(part$at),
    function(parameters) predicted_values(rows$family, part, parameters, quiet)
  )
}

# The derivatives of those values by the family's parameters, as the core takes them (a positive one by its
# logarithm): for each point, a matrix with a row for each of `rows`.
row_slopes <- function(rows, part, values) {
  family <- rows$family
  size <- ncol(rows$parameters) + 1L
  asked <- part
  if (part$type %in% c("survival", "cdf")) asked$type <- "cumhaz"
  floor <- max(family$support[1L], part$given)
  open <- switch(
    asked$type, quantile = part$at > 0 & part$at < 1, residual_life = , mean = TRUE, part$at > floor
  )
  if (part$type %in% c("hazard", "density")) open <- part$at >= floor
  open <- which(rep_len(open, length(part$at)))
  asked$at <- asked$at[open]
  slopes <- rep(list(0 * rows$parameters), length(part$at))
  # The quantile at 0 may be a threshold, which has an error of its own.
  threshold <- part$type == "quantile" & part$at == 0 & floor == -Inf & colSums(is.finite(values)) > 0L
  if (any(threshold)) slopes[threshold] <- list(difference_slopes(rows, function(d) evaluate(d, "q", 0)))
  if (length(open) == 0L) return(slopes)
  jets <- for_distinct_rows(
    rows$parameters, size * length(open), function(parameters) core_jets(family, asked, parameters)
  )
  for (i in seq_along(open)) {
    jet <- jets[, (i - 1L) * size + seq_len(size), drop = FALSE]
    own <- values[, open[i]]
    scale <- if (part$type == "quantile" && family$support[1L] != 0) 1 else exp(jet[, 1L])
    scale <- switch(part$type, survival = -own * scale, cdf = (1 - own) * scale, scale)
    slope <- jet[, -1L, drop = FALSE] * scale
    # Before a threshold, and where nothing is left, small changes of the parameters change nothing.
    slope[which(scale == 0 | own == 0 | (part$type == "cdf" & own == 1)), ] <- 0
    slopes[[open[i]]] <- slope
  }
  slopes
}

# A central difference over this share of a parameter keeps about ten digits.
difference_step <- 1e-6

# Slopes as row_slopes() has them for one point, by central differences. `compute(d)` gives a value for each
# row of the distribution `d`, whose parameters are vectors.
difference_slopes <- function(rows, compute) {
  family <- rows$family
  by_parameter <- function(j) {
    value <- rows$parameters[, j]
    is_effect <- j > length(rows$base$parameters)
    step <- difference_step * if (is_effect) 1 else ifelse(value == 0, difference_step, abs(value))
    ends <- list(pmax(value - step, family$lower[[j]]), pmin(value + step, family$upper[[j]]))
    values <- lapply(ends, function(end) {
      rows$parameters[, j] <- end
      compute(as_vector_distribution(family, rows$parameters))
    })
    (values[[2L]] - values[[1L]]) / (ends[[2L]] - ends[[1L]]) * if (is_logged(family)[[j]]) value else 1
  }
  do.call(cbind, lapply(seq_len(ncol(rows$parameters)), by_parameter))
}

core_jets <- function(family, part, parameters) {
  ask <- function(row) core_prediction(new_distribution(family, parameters[row, ]), part)
  # What stands for an infinite end depends on the row.
  varies <- any(
    part$at == Inf & part$type == "cumhaz"
  ) || (part$type %in% integral_types && family$support[1L] == -Inf)
  shared <- ask(1L)
  jets <- vapply(seq_len(nrow(parameters)), function(row) {
    asked <- if (varies) ask(row) else shared
    rust_prediction_gradients(family, parameters[row, ], asked$type, asked$at, asked$given)
  }, numeric((ncol(parameters) + 1L) * length(part$at)))
  t(jets)
}

# One point's `slopes` as derivatives by the estimates, each in its `units`: a matrix with a row for each row.
estimate_slopes <- function(rows, slopes, units) {
  base <- rows$base
  in_logs <- is_logged(base)
  all_units <- replace(0 * rows$values, names(units), units)
  own <- seq_along(base$parameters)
  columns <- slopes[, own, drop = FALSE] * rep(
    all_units[own] / ifelse(in_logs, rows$values[own], 1), each = nrow(slopes)
  )
  for (predictor in Filter(is_active, rows$predictors)) {
    j <- predictor$target
    by_eta <- slopes[, if (j == 0L) ncol(slopes) else j]
    if (j > 0L) {
      link <- parameter_link(base, predictor$name)
      value <- rows$parameters[, j]
      by_eta <- by_eta / link$error(value, if (in_logs[[j]]) value else 1)
      columns[, j] <- ifelse(by_eta == 0, 0, by_eta * link$error(rows$values[[j]], all_units[[j]]))
    }
    columns <- cbind(columns, predictor$x * outer(by_eta, all_units[coefficient_names(predictor)]))
  }
  columns[, match(names(units), names(rows$values)), drop = FALSE]
}

delta_errors <- function(slopes, spread) sqrt(rowSums((slopes %*% spread$root)^2))

# The covariance of each row's parameters, as fit_covariance() has that of a fit: a function of the row.
row_covariances <- function(rows, spread) {
  size <- ncol(rows$parameters)
  count <- nrow(rows$parameters)
  loadings <- lapply(seq_len(size), function(j) {
    estimate_slopes(
      rows, matrix(rep(seq_len(size) == j, each = count), count) + 0, spread$units
    ) %*% spread$root
  })
  function(row) tcrossprod(do.call(rbind, lapply(loadings, function(own) own[row, ])))
}
