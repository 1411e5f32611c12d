#' Your own generator, from its formula
#'
#' A generator turns any cdf `G` into another cdf. Type it as it is printed, and [make_family()] will put it
#' on any baseline, alone or in a chain with other generators. The result does all that a named family does.
#'
#' @inheritSection baseline Formulas
#' @param cdf,survival One of them, as a one-sided formula in `G`.
#' @param lower,upper The ends of the parameters' ranges, by name. A parameter is positive unless they say
#'   otherwise.
#' @param start Typical values for some or all of the parameters, by name. It is seldom needed.
#' @param name What to call it in print.
#' @param x A generator.
#' @param ... Not used.
#' @return A list of class `oddgenerator`. It is plain data, and can be saved or sent to another R process.
#' @seealso [baseline()] for a formula in `x`, and `vignette("new-family")`.
#' @examples
#' alpha_power <- generator(cdf = ~ (alpha^G - 1) / (alpha - 1), name = "power")
#' f <- make_family(alpha_power, "weibull")
#' f
#' f$p(100, shape = 2, scale = 1, alpha = 3, lower.tail = FALSE, log.p = TRUE)
#' fitdist(carbon_fibres, f)
#'
#' # A parameter that may be negative, and a chain with a generator of the package's:
#' tilted <- generator(cdf = ~ G + t * G * (1 - G), lower = c(t = -1), upper = c(t = 1))
#' make_family(list(tilted, "oll"), "exp")
#' @export
generator <- function(cdf = NULL, lower = NULL, upper = NULL, start = NULL, name = NULL, survival = NULL) {
  part <- typed_part(list(cdf = cdf, survival = survival), "G", start, lower, upper, name)
  check_typed(structure(part, class = "oddgenerator"), names(c(start, lower, upper)))
}

#' @rdname generator
#' @export
print.oddgenerator <- function(x, ...) {
  warn_unused(..., harmless = print_arguments)
  x <- check_format(x, "x")
  cat("Generator ", x$name, "\n", sep = "")
  print_formulas(list(x))
  # Whether an end of a range is allowed is found when the formula is compiled.
  family <- make_family(x, "exp")
  print_ranges(x$parameters, format_ranges(family)[-1L])
  invisible(x)
}

# Without this, `$p` would be taken as short for `$parameters`.
#' @export
`$.oddgenerator` <- function(x, name) {
  if (!name %in% function_letters) return(NextMethod())
  abort("A generator has no `$", name, "` until make_family() puts it on a baseline.")
}
