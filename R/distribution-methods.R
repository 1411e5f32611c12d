# R's usual generics for a distribution.

#' @export
format.odddistribution <- function(x, digits = getOption("digits"), ...) {
  warn_unused(..., harmless = format_arguments)
  x <- check_format(x, "x")
  values <- format_each(x$parameters, check_digits(digits))
  ranks <- matrix(as.integer(x$ranks), 2L)
  prefix <- paste(rev(sprintf("rank %d of %d from ", ranks[1L, ], ranks[2L, ])), collapse = "")
  if (!is.null(x[["shares"]])) return(paste0(prefix, "average of ", format_shares(x$shares)))
  if (is_string(x[["label"]])) return(paste0(prefix, x$label))
  paste0(prefix, x$family$name, "(", paste(names(values), "=", values, collapse = ", "), ")")
}

# "weibull (0.62), gamma (0.31) and 12 more".
format_shares <- function(shares, most = 5L) {
  shown <- paste0(names(shares), " (", format_each(shares, 2L), ")")[seq_len(min(most, length(shares)))]
  enumerate(c(shown, if (length(shares) > most) paste(length(shares) - most, "more")), "")
}

#' @export
print.odddistribution <- function(x, digits = getOption("digits"), ...) {
  warn_unused(..., harmless = print_arguments)
  lines <- paste("Distribution:", format(x, digits))
  if (is.null(x[["shares"]])) lines <- c(lines, paste0("Family: ", x$family$title))
  mass <- mass_at_infinity(x)
  if (mass > 0) lines <- c(lines, paste("Mass at infinity (never fails):", format(mass, digits = 4L)))
  writeLines(strwrap(lines, exdent = 2L))
  invisible(x)
}

#' @rdname distribution
#' @export
summary.odddistribution <- function(object, ...) {
  warn_unused(...)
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
  warn_unused(..., harmless = print_arguments)
  if (!has_parts(x, TRUE, is.numeric, 1L)) refuse(x, "x", "a whole result of summary()")
  print(format_each(x, check_digits(digits)), quote = FALSE)
  invisible(x)
}

#' @rdname distribution
#' @export
mean.odddistribution <- function(x, ..., given = NULL) {
  warn_unused(..., harmless = "na.rm")
  if (is.null(given)) raw_moment(x, 1) else predict(x, type = "mean", given = given)$estimate
}

#' @rdname distribution
#' @importFrom stats median
#' @export
median.odddistribution <- function(x, na.rm = FALSE, ..., given = NULL) {
  warn_unused(...)
  quantile(x, 0.5, given = given)
}

#' @rdname distribution
#' @importFrom stats quantile
#' @export
quantile.odddistribution <- function(x, probs = seq(0, 1, 0.25), ..., lower.tail = TRUE, log.p = FALSE,
                                     given = NULL) {
  warn_unused(..., harmless = c("na.rm", "names"))
  levels <- check_probs(probs, log.p)
  d <- as_distribution(x, "x")
  if (is.null(given)) {
    return(like_argument(rust_distribution_quantiles(d, levels, check_flag(lower.tail), log.p), probs))
  }
  given <- check_number(given)
  # The exponential's quantile is the cumulative hazard at which the level is reached.
  hazards <- stats::qexp(levels, 1, check_flag(lower.tail), log.p) + hazard_survived(d, given)
  like_argument(pmax(rust_distribution_quantiles(d, -hazards, FALSE, TRUE), given), probs)
}

check_probs <- function(probs, log.p) {
  if (check_flag(log.p)) check_within(probs, max = 0) else check_within(probs, 0, 1)
}

# The cumulative hazard up to the age `given`. An age that none can reach is refused.
hazard_survived <- function(d, given) {
  check_survivors(new_request(distribution_subject(d), "cumhaz", given, given))
  -rust_distribution_values(d, "survival", given, TRUE)
}

#' @rdname distribution
#' @importFrom stats density
#' @export
density.odddistribution <- function(x, at, log = FALSE, ..., given = NULL) {
  warn_unused(...)
  d <- as_distribution(x, "x")
  points <- check_within(at)
  log <- check_flag(log)
  if (is.null(given)) return(like_argument(rust_distribution_values(d, "density", points, log), at))
  given <- check_number(given)
  logs <- rust_distribution_values(d, "density", points, TRUE) + hazard_survived(d, given)
  logs[which(points < given)] <- -Inf
  like_argument(if (log) logs else exp(logs), at)
}

#' @rdname distribution
#' @importFrom stats simulate
#' @export
simulate.odddistribution <- function(object, nsim = 1, seed = NULL, ...) {
  warn_unused(...)
  nsim <- check_count(nsim, 0L, most_cases)
  quantile(as_distribution(object, "object"), with_seed(seed, stats::runif(nsim)))
}
