# Linear predictors: their columns, their coefficients, and the parameters that they give each row.
#
# A predictor is a list. Its `target` is 0 for the effect (AFT, PH or PO), or else the position of one of the
# family's parameters, on whose `link` it acts. `terms` and `contrasts` make its model matrix. For each column
# of that, `assign` has its term (0 for an intercept), `labels` its coefficient's name, and `kept` whether it
# is in the model. While a fit is being made, it also has the kept columns, `x`, and any `offset`. One whose
# columns are too far from 0 has an `origin`, which is taken from them (R/reg-far-origin.R). With known causes
# there is an effect for each, which has the number of its `cause`. Effects come first.

# A predictor for each of the formulas of a `model` from read_model(), not yet tied to a family. The first is
# the effect's, and has a column of ones if `intercept`.
new_predictors <- function(model, intercept = FALSE) {
  single <- names(model$xlevels)[lengths(model$xlevels) < 2L]
  if (length(single) > 0L) {
    abort(
      "`", single[1L],
      "` has only one level in the rows that are fitted, so it can have no effect. Leave it out."
    )
  }
  one <- function(terms, intercept) {
    x <- model_columns(terms, model$frame, NULL, intercept)
    predictor <- list(
      terms = terms, contrasts = attr(x, "contrasts"), assign = attr(x, "assign"),
      labels = as.character(colnames(x)),
      offset = model_offset(terms, model$frame)
    )
    keep_columns(predictor, x, TRUE, model$cases)
  }
  Map(one, model$terms, intercept & seq_along(model$terms) == 1L)
}

model_columns <- function(terms, frame, contrasts, intercept, arg = "data") {
  terms <- stats::delete.response(terms)
  # Only the coding of factors depends on an intercept. Without them, it need not be made and cut off again.
  if (!intercept && !any(vapply(.subset(frame, covariate_names(terms)), is_categorical, NA))) {
    attr(terms, "intercept") <- 0L
  }
  x <- relay_errors(
    stats::model.matrix(terms, frame, contrasts), "The covariates of `", arg, "` cannot be used: "
  )
  if (!intercept && attr(terms, "intercept") == 1L) {
    x <- structure(x[, -1L, drop = FALSE], assign = attr(x, "assign")[-1L], contrasts = attr(x, "contrasts"))
  }
  check_finite_columns(x, frame, arg)
  x
}

is_categorical <- function(column) is.factor(column) || is.character(column) || is.logical(column)

# The names that the variables of `terms` have in a model frame.
covariate_names <- function(terms) {
  name <- function(variable) {
    if (is.name(variable)) {
      as.character(variable)
    } else {
      paste(deparse(variable, 500L, backtick = TRUE), collapse = " ")
    }
  }
  vapply(as.list(attr(terms, "variables"))[-1L], name, "")
}

model_offset <- function(terms, frame, arg = "data") {
  if (is.null(attr(terms, "offset"))) return(NULL)
  names <- covariate_names(terms)[attr(terms, "offset")]
  offset <- Reduce(`+`, lapply(names, function(name) check_numeric(frame[[name]], name)))
  if (length(offset) != nrow(frame)) abort("An offset must be one number for each row.")
  check_finite_columns(matrix(offset, dimnames = list(NULL, names[1L])), frame, arg)
  offset
}

check_finite_columns <- function(x, frame, arg) {
  if (is.finite(sum(x, na.rm = TRUE))) return(invisible())
  wrong <- which(is.infinite(x), arr.ind = TRUE)
  if (nrow(wrong) == 0L) return(invisible())
  abort(
    "`", colnames(x)[wrong[1L, 2L]], "` is infinite in row ", rownames(frame)[wrong[1L, 1L]], " of `", arg,
    "`."
  )
}

# `predictor` with those of the `wanted` columns of its model matrix `x` that are not aliased.
keep_columns <- function(predictor, x, wanted, cases) {
  kept <- rep_len(wanted, ncol(x))
  slopes <- kept & predictor$assign != 0L
  counted <- if (is.null(cases$weights)) TRUE else row_sizes(cases) > 0
  kept[slopes] <- independent_columns(if (all(slopes, counted)) x else x[counted, slopes, drop = FALSE])
  predictor$kept <- kept
  predictor$x <- if (all(kept)) x else x[, kept, drop = FALSE]
  predictor
}

# A column is aliased if those before it leave less than this share of its length. The value is lm()'s.
alias_tolerance <- 1e-7

# That would drop the cube of a year, so it is also enough that they leave this share of its spread. The
# information has the square of it, and then still three digits.
spread_tolerance <- 3e-6

# A column whose spread is below this share of its size varies only by rounding error.
constant_tolerance <- 1e-13

# Whether each column adds to a constant and the columns before it.
independent_columns <- function(x) {
  if (ncol(x) == 0L) return(logical())
  # Cross-products need no copy of `x`. They have half the digits, so they settle only the clear cases.
  sums <- colSums(x)
  products <- rbind(c(nrow(x), sums), cbind(sums, crossprod(x)))
  left <- tryCatch(diag(chol(products))^2 / diag(products), error = function(e) 0)
  if (isTRUE(min(left) > alias_tolerance)) return(rep(TRUE, ncol(x)))
  centred <- x - rep(sums / nrow(x), each = nrow(x))
  centred[, colSums(abs(centred)) <= constant_tolerance * abs(sums)] <- 0
  decompositions <- list(qr(cbind(1, x), alias_tolerance), qr(cbind(1, centred), spread_tolerance))
  decomposition <- decompositions[[which.max(vapply(decompositions, `[[`, 0L, "rank"))]]
  (seq_len(ncol(x)) + 1L) %in% decomposition$pivot[seq_len(decomposition$rank)]
}

# The predictors, with their targets in `family` and names for their coefficients that none of its parameters
# has.
aim_predictors <- function(predictors, family, effect) {
  parameters <- family$parameters
  unknown <- setdiff(names(predictors)[-1L], parameters)
  if (length(unknown) > 0L) {
    unsuited(
      "`on` has ", enumerate(printable(unknown)), ", but ", family$name, " has ", enumerate(parameters), ".",
      if (unknown[1L] %in% c("cure", "shift")) {
        paste0(" make_family(\"", unknown[1L], "\", ...) adds it to a family.")
      }
    )
  }
  causes <- if (is_active(predictors[[1L]])) family_causes(family)
  effects <- lapply(seq_along(causes), function(k) c(predictors[[1L]], cause = k))
  if (length(causes) > 0L) predictors <- c(effects, predictors[-1L])
  taken <- parameters
  for (i in seq_along(predictors)) {
    is_effect <- i <= max(length(causes), 1L)
    name <- if (is_effect) effect else names(predictors)[i]
    labels <- predictors[[i]]$labels
    wrapped <- !is_effect | length(causes) > 0L | labels %in% parameters
    labels[wrapped] <- paste0(if (i <= length(causes)) causes[i] else name, "(", labels[wrapped], ")")
    labels <- make.unique(c(taken, labels))[-seq_along(taken)]
    taken <- c(taken, labels)
    target <- if (is_effect) 0L else match(name, parameters)
    link <- if (is_effect) "identity" else family$link[[target]]
    predictors[[i]][c("name", "target", "link", "labels")] <- list(name, target, link, labels)
  }
  unname(predictors)
}

# Those of aimed predictors that are on the family's parameters, and the others.
on_predictors <- function(predictors) Filter(function(predictor) predictor$target > 0L, predictors)

effect_predictors <- function(predictors) Filter(function(predictor) predictor$target == 0L, predictors)

# The name of the parameter or the known cause that a predictor of a model on `family` acts on; or NULL.
acted_on <- function(predictor, family) {
  if (predictor$target > 0L) return(predictor$name)
  if (!is.null(predictor[["cause"]])) family_causes(family)[predictor$cause]
}

# The coefficients of some `terms` of the main formula, which are given by their numbers.
term_coefficients <- function(predictors, terms) {
  unlist(
    lapply(effect_predictors(predictors), function(side) side$labels[side$kept & side$assign %in% terms])
  )
}

term_labels <- function(predictor) attr(predictor$terms, "term.labels")

is_active <- function(predictor) any(predictor$kept) || !is.null(attr(predictor$terms, "offset"))

# The predictors with their `x` and `offset` for the rows of a model frame.
fill_predictors <- function(predictors, frame, arg = "data") {
  lapply(predictors, function(predictor) {
    x <- predictor_matrix(predictor, frame, arg)
    predictor$x <- if (all(predictor$kept)) x else x[, predictor$kept, drop = FALSE]
    # R writes out the names of the rows as soon as anything copies them.
    dimnames(predictor$x) <- NULL
    predictor$offset <- model_offset(predictor$terms, frame, arg)
    predictor
  })
}

# The whole model matrix, aliased columns included.
predictor_matrix <- function(predictor, frame, arg = "data") {
  x <- model_columns(predictor$terms, frame, predictor$contrasts, 0L %in% predictor$assign, arg)
  if (ncol(x) != length(predictor$kept)) abort("The covariates of `", arg, "` do not give the fit's columns.")
  if (is.null(predictor$origin)) x else x - rep(predictor$origin, each = nrow(x))
}

# The `design` of a problem, as bindings/src/problem.rs reads it; NULL if no row differs from another.
new_design <- function(predictors, effect, clusters = NULL) {
  active <- lapply(Filter(is_active, predictors), function(predictor) {
    unlinked <- predictor$link == "identity"
    list(
      target = predictor$target, cause = predictor[["cause"]], unlinked = unlinked, x = predictor$x,
      offset = predictor$offset
    )
  })
  if (length(active) == 0L && is.null(clusters)) return(NULL)
  list(effect = if (is_active(predictors[[1L]])) effect, predictors = active, clusters = clusters)
}

# That of a regression, for the rows of a model frame.
fit_design <- function(fit, frame = fit$frame, arg = "data", clusters = NULL) {
  new_design(fill_predictors(fit$predictors, frame, arg), fit$model, clusters)
}

# The design of some of its `rows`.
design_rows <- function(design, rows) {
  for (i in seq_along(design$predictors)) {
    predictor <- design$predictors[[i]]
    design$predictors[[i]][c("x", "offset")] <- list(
      predictor$x[rows, , drop = FALSE], predictor$offset[rows]
    )
  }
  design
}

# The columns and offsets of some designs for the same rows, as a list of vectors.
design_columns <- function(designs) {
  columns <- function(predictor) {
    c(lapply(seq_len(ncol(predictor$x)), function(j) predictor$x[, j]), list(predictor$offset))
  }
  predictors <- unlist(lapply(designs, `[[`, "predictors"), recursive = FALSE)
  Filter(length, unlist(lapply(predictors, columns), recursive = FALSE))
}

# For each of the rows of these `columns`, the position of the first that equals it.
first_equal_rows <- function(columns, rows = length(columns[[1L]])) {
  first <- rep(1L, rows)
  for (column in columns) {
    if (!anyDuplicated(first)) break
    key <- complex(real = first, imaginary = match(column, column))
    first <- match(key, key)
  }
  first
}

# The independent groups of a regression's rows, numbered from 1: its clusters, or else the groups that share
# a frailty, or else its units. NULL if each row is one.
cluster_numbers <- function(fit) {
  cluster <- .subset2(fit$frame, "(cluster)")
  if (is.null(cluster)) cluster <- joined_rows(fit)
  if (!is.null(cluster)) match(cluster, unique(cluster))
}

# The family of a single row: with an effect, its last parameter is the linear predictor.
row_family <- function(fit) {
  has_effect <- inherits(fit, "oddreg") && is_active(fit$predictors[[1L]])
  if (has_effect) with_effect(fit$family, fit$model) else fit$family
}
