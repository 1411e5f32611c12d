# R's usual generics for a distribution.

#' @export
format.odddistribution <- function(x, digits = getOption("digits"), ...) {
  x <- check_format(x, "x")
  values <- format_each(x$parameters, check_digits(digits))
  ranks <- matrix(as.integer(x$ranks), 2L)
  prefix <- paste(rev(sprintf("rank %d of %d from ", ranks[1L, ], ranks[2L, ])), collapse = "")
  if (!is.null(x[["shares"]])) return(paste0(prefix, "average of ", format_shares(x$shares)))
  paste0(prefix, x$family$name, "(", paste(names(values), "=", values, collapse = ", "), ")")
}

# "weibull (0.62), gamma (0.31) and 12 more".
format_shares <- function(shares, most = 5L) {
  shown <- paste0(names(shares), " (", format_each(shares, 2L), ")")[seq_len(min(most, length(shares)))]
  enumerate(c(shown, if (length(shares) > most) paste(length(shares) - most, "more")), "")
}

#' @export
print.odddistribution <- function(x, ...) {
  lines <- paste("Distribution:", format(x, ...))
  if (is.null(x[["shares"]])) lines <- c(lines, paste0("Family: ", x$family$title))
  mass <- mass_at_infinity(x)
  if (mass > 0) lines <- c(lines, paste("Mass at infinity (never fails):", format(mass, digits = 4L)))
  writeLines(strwrap(lines, exdent = 2L))
  invisible(x)
}

#' @rdname distribution
#' @export
summary.odddistribution <- function(object, ...) {
  # The whole check would take longer than the integrals, and Rust checks the parts that it reads.
  is_current <- is.list(object) && identical(.subset2(object, "format"), current_format)
  if (!is_current) object <- check_format(object, "object")
  .Call(C_summary, object, blank_summary, accuracy_goal)
}

blank_summary <- structure(
  list(mean = NA, variance = NA, sd = NA, skewness = NA, kurtosis = NA, bowley = NA, moors = NA),
  class = c("summary.odddistribution", "list")
)

#' @export
print.summary.odddistribution <- function(x, digits = getOption("digits"), ...) {
  if (!has_parts(x, TRUE, is.numeric, 1L)) refuse(x, "x", "a whole result of summary()")
  print(format_each(x, check_digits(digits)), quote = FALSE)
  invisible(x)
}

#' @rdname distribution
#' @export
mean.odddistribution <- function(x, ...) raw_moment(x, 1)

#' @rdname distribution
#' @importFrom stats median
#' @export
median.odddistribution <- function(x, na.rm = FALSE, ...) quantile(x, 0.5)

#' @rdname distribution
#' @importFrom stats quantile
#' @export
quantile.odddistribution <- function(x, probs = seq(0, 1, 0.25), ..., lower.tail = TRUE, log.p = FALSE) {
  levels <- if (check_flag(log.p)) check_within(probs, max = 0) else check_within(probs, 0, 1)
  values <- rust_distribution_quantiles(as_distribution(x, "x"), levels, check_flag(lower.tail), log.p)
  like_argument(values, probs)
}

#' @rdname distribution
#' @importFrom stats density
#' @export
density.odddistribution <- function(x, at, log = FALSE, ...) {
  values <- rust_distribution_values(as_distribution(x, "x"), "density", check_within(at), check_flag(log))
  like_argument(values, at)
}

#' @rdname distribution
#' @importFrom stats simulate
#' @export
simulate.odddistribution <- function(object, nsim = 1, seed = NULL, ...) {
  nsim <- check_count(nsim, 0L, most_cases)
  quantile(as_distribution(object, "object"), with_seed(seed, stats::runif(nsim)))
}
