# The comparison: how its table is put together, and how the package reads it.

# Each result is an error, or a `fit` with its `values` if it can be ranked.
ranked_table <- function(results, replicates) {
  columns <- goodness_names(replicates)
  values <- matrix(NA_real_, length(results), length(columns), dimnames = list(NULL, columns))
  fits <- stats::setNames(vector("list", length(results)), names(results))
  diagnosis <- rep("failed", length(results))
  reason <- rep(NA_character_, length(results))
  for (i in seq_along(results)) {
    if (inherits(results[[i]], "error")) {
      reason[i] <- conditionMessage(results[[i]])
      next
    }
    fit <- fits[[i]] <- results[[i]]$fit
    diagnosis[i] <- .subset2(fit, "diagnosis")
    if (is.null(results[[i]]$values)) {
      values[i, c("n", "df")] <- c(fit$n, count_parameters(fit))
      reason[i] <- "The likelihood is unbounded, and has no optimum to rank."
    } else {
      values[i, ] <- results[[i]]$values
    }
  }
  best <- order(values[, "aic"], diagnosis == "failed")
  values <- lapply(stats::setNames(nm = columns), function(name) unname(values[best, name]))
  delta <- values$aic - values$aic[1L]
  as_frame(c(
    list(family = names(results)[best], diagnosis = diagnosis[best]), values,
    list(
      delta_aic = delta, weight = exp(-delta / 2) / sum(exp(-delta / 2), na.rm = TRUE), reason = reason[best],
      fit = structure(fits[best], class = c("oddfits", "list")), caution = caution_column(fits[best])
    )
  ))
}

# The column of fits has a class so that a part of the table prints a word for each, and not its contents.
#' @export
`[.oddfits` <- function(x, ...) structure(NextMethod(), class = class(x))

#' @export
format.oddfits <- function(x, ...) {
  warn_unused(..., harmless = format_arguments)
  c("<fit>", "<none>")[1L + vapply(x, is.null, NA)]
}

# write.csv() calls this.
#' @export
as.character.oddfits <- function(x, ...) {
  warn_unused(...)
  format(x)
}

#' @export
print.oddfits <- function(x, ...) {
  warn_unused(..., harmless = print_arguments)
  print(unclass(x), ...)
  invisible(x)
}

# Whether `x` still has what print() and plot() need. A part of a data frame keeps its class.
is_intact_comparison <- function(x) !is.null(intact_comparison(x, "x"))

# `x` with its fits checked and in the current format, or NULL if it has lost a column or all its fits.
intact_comparison <- function(x, arg) {
  intact <- all(
    has_parts(x, c("family", "diagnosis"), function(column) is.character(column) && !anyNA(column)),
    has_parts(x, c("n", "df", "loglik", "aic", "bic", "delta_aic", "weight"), is.double),
    has_parts(x, intersect(goodness_names(1L), names(x)), is.double),
    has_parts(x, "reason", is.character), has_parts(x, "fit", is.list, NROW(x))
  )
  fitted <- if (intact) x$diagnosis != "failed"
  if (!any(fitted)) return(NULL)
  fits <- unclass(x$fit)
  fits[fitted] <- lapply(fits[fitted], function(fit) {
    check <- if (inherits(fit, "oddreg")) check_format else check_fit
    check(fit, paste0(arg, "$fit"))
  })
  x$fit <- structure(fits, class = c("oddfits", "list"))
  # A regression's label has its model too.
  if (inherits(x, "oddregressions") && has_parts(x, "model", is.character)) {
    x$family <- paste(x$family, x$model)
  }
  x
}

# Comparisons of different data can be bound by rows, and are then only a table.
is_of_one_sample <- function(x) {
  fits <- unclass(x$fit)[x$diagnosis != "failed"]
  sample_of <- function(fit) .subset(fit, c("data", "censdata", "weights"))
  all(vapply(fits, function(fit) identical(sample_of(fit), sample_of(fits[[1L]])), NA))
}

# The rows of a comparison that have a rank.
ranked_rows <- function(x, arg) {
  intact <- intact_comparison(x, arg)
  if (is.null(intact)) abort("`", arg, "` must be a comparison with all its columns, and at least one fit.")
  if (!is_of_one_sample(intact)) abort("`", arg, "` has fits to different data. Take the rows of one sample.")
  ranked <- is.na(intact$reason) & is.finite(intact$bic)
  if (!any(ranked)) abort("`", arg, "`: no family is ranked. Try smaller families, or `method = \"mps\"`.")
  intact[ranked, ]
}

# One fit that stands for all, in what they share: the data and the covariates.
first_ranked <- function(x, arg = "x") ranked_rows(x, arg)$fit[[1L]]

caution_column <- function(fits) unname(vapply(fits, function(fit) toString(fit[["cautions"]]), ""))
