#' The catalogue of families
#'
#' Lists every family that can be named wherever a `distr` is asked for.
#'
#' Each has a help page under its name, such as [ollgo], and exported `d`, `p`, `q`, `r`, `h`, `H` and
#' `m` functions. The exceptions are described below: their names belong to R or to other packages. They can
#' be fitted and composed, and `make_family(NULL, "llogis")` gives the functions of one.
#'
#' @return A data frame with a row per family and the text columns `name`, `title`, `parameters`,
#'   `support` and `source`.
#' @seealso [make_family()] for families that are not in the catalogue.
#' @examples
#' families()[1:6, c("name", "title", "parameters")]
#' @export
families <- function() {
  all <- lapply(family_names(), find_family)
  column <- function(read) vapply(all, read, "")
  data.frame(
    name = family_names(),
    title = catalogue()$title,
    parameters = column(function(family) toString(family$parameters)),
    support = column(function(family) format_support(family$support)),
    source = catalogue()$source
  )
}

#' Compose a family from generators and a baseline
#'
#' A generator turns a cdf `G` into another cdf `F`. Any chain of up to 8 generators can stand on any
#' family of the catalogue, where it runs on the same vectorised code as the named families, or on your own
#' [baseline()].
#'
#' @param generators Names of generators, outermost first: `c("oll", "transmuted")` is `oll` of `transmuted`
#'   of the baseline. A list may hold results of [generator()] too. `NULL` gives the baseline itself.
#' @param baseline The name of a family, a family, or the result of [baseline()].
#' @param x A family.
#' @param ... Not used.
#' @return A list of class `oddfamily`, which can be given as any `distr`, saved, or sent to another R
#'   process. It holds:
#'
#'   * `d`, `p`, `q`, `r`, `h` and `H`: functions that behave as [dollgo()] and its kin do.
#'   * `parameters`: their names, from the baseline outward. A name already taken gets a number, so
#'     `make_family(c("beta", "oll"), "go")` has `a`, `b`, `alpha` (of `oll`), `alpha2` and `beta`.
#'   * `lower`, `upper`, `lower_closed` and `upper_closed`: the ends of each parameter's range, and whether
#'     the end itself is allowed.
#'   * `name`, `title` and `support`.
#' @examples
#' f <- make_family(c("oll", "transmuted"), "gamma")
#' f
#' f$p(1:3, shape = 2, rate = 1, lambda = 0.5, alpha = 0.7)
#' f$q(-1e4, shape = 2, rate = 1, lambda = 0.5, alpha = 0.7, lower.tail = FALSE, log.p = TRUE)
#' @aliases generators oddfamily
#' @export
make_family <- function(generators, baseline) {
  if (missing(generators) || missing(baseline)) {
    abort("Both `generators` and `baseline` are needed, as in make_family(\"oll\", \"weibull\").")
  }
  inner <- as_family(baseline, "baseline")
  new_family(inner$base, check_generators(generators, inner$generators))
}

# The whole chain: `generators`, then those that the baseline has already. It is a character vector unless
# some are typed.
check_generators <- function(generators, inner) {
  if (inherits(generators, "oddgenerator")) generators <- list(generators)
  if (!is.null(generators) && !is.character(generators) && (!is.list(generators) || is.object(generators))) {
    refuse(generators, "generators", "the names of generators, or a list of names and results of generator()")
  }
  count <- length(generators) + length(inner)
  if (count > 8L) abort("`generators`: a chain can have at most 8 generators, and this one has ", count, ".")
  chain <- unname(c(lapply(generators, check_generator), as.list(inner)))
  if (all(vapply(chain, is.character, NA))) as.character(chain) else chain
}

check_generator <- function(generator) {
  if (inherits(generator, "oddgenerator")) return(check_format(generator, "generators"))
  if (!is_string(generator)) {
    refuse(generator, "generators", "the names of generators, or results of generator()")
  }
  name <- tolower(printable(generator))
  choices <- rust_generator_table()$name
  if (!name %in% choices) {
    abort(
      "`generators`: unknown generator ", describe_value(name), ".", suggest(name, choices),
      " The generators are ", enumerate(choices, ""), "."
    )
  }
  name
}

#' @rdname make_family
#' @export
print.oddfamily <- function(x, ...) {
  warn_unused(..., harmless = print_arguments)
  x <- check_format(x, "x")
  writeLines(strwrap(paste0("Family ", x$name, ": ", x$title), exdent = 2L))
  print_formulas(typed_parts(x))
  print_structure(x)
  # A typed baseline has just printed the ends that move.
  within <- if (is.list(x$base) && !is.null(x$base[["ends"]])) "within "
  cat("Support: ", within, format_support(x$support), "\n", sep = "")
  print_ranges(x$parameters, format_ranges(x))
  invisible(x)
}

# The knots of a family's splines, and which parameters belong to each of its known causes.
print_structure <- function(family) {
  spans <- if (!is.null(definition_causes(family))) component_spans(family)
  for (k in seq_along(spans)) {
    parameters <- toString(family$parameters[spans[[k]]$positions])
    say(
      "Cause ", k, ", ", printable(family$base$causes[k]), ": ", spans[[k]]$family$name, " with ", parameters
    )
  }
  for (spline in spline_parts(family)) {
    knots <- spline$base$knots
    times <- ifelse(is.na(knots), "?", format_each(knots, 4L))
    say(
      "Knots",
      if (is_combination(family$base)) paste(" for", family$parameters[spline$positions[1L]], "and on"),
      if (all(is.na(knots))) ": to be placed on the data" else paste(" at", toString(times))
    )
  }
}

print_ranges <- function(parameters, ranges) {
  if (length(parameters) == 0L) return(cat("No parameters.\n"))
  cat("Parameters:\n", paste0("  ", format(parameters), " in ", ranges, "\n"), sep = "")
}
