# Typed baselines and generators: their fields, their checks and how they print.

# The fields that a typed baseline and a generator share. `formulas` holds each of `cdf`, `survival` and so
# on, of which all but one must be NULL. `variable` is "x" or "G", and `ends` are as for read_formula().
typed_part <- function(formulas, variable, start, lower, upper, name, ends = NULL) {
  given <- names(Filter(Negate(is.null), formulas))
  if (length(given) != 1L) abort("Give exactly one of ", enumerate(names(formulas), last = "or"), ".")
  name <- if (is.null(name)) "custom" else check_string(name)
  formula <- read_formula(formulas[[given]], given, variable, ends)
  parameters <- stats::setNames(numeric(length(formula$parameters)), formula$parameters)
  lower <- check_ends(lower, parameters, 0, "lower")
  upper <- check_ends(upper, parameters, Inf, "upper")
  empty <- names(which(lower >= upper))
  if (length(empty) > 0L) {
    abort("`lower`, which is 0 unless given, must be below `upper`: see ", enumerate(empty), ".")
  }
  start <- check_ends(start, parameters, with_rising_ends(typical_values(lower, upper), ends), "start")
  check_inside(start, lower, upper)
  list(
    format = current_format, name = name, parameters = formula$parameters, start = start, lower = lower,
    upper = upper, formula = formula[c("given", "operations", "values", "text")]
  )
}

# A moderate value in each range. None is round, and no two are equal, since formulas tend to be 0/0 there.
typical_values <- function(lower, upper) {
  distance <- 1.1 + 0.03 * seq_along(lower)
  from_above <- ifelse(is.finite(upper), upper - distance, distance - 1)
  values <- ifelse(is.finite(lower), lower + distance, from_above)
  both <- is.finite(lower) & is.finite(upper)
  replace(values, both, (lower + (upper - lower) * distance / (1 + distance))[both])
}

# Typical `values`, with those of two parameters that are the `ends` of the support in that order.
with_rising_ends <- function(values, ends) {
  named <- vapply(Filter(is.name, ends), as.character, "")
  named <- intersect(named, names(values))
  replace(values, named, sort(values[named]))
}

# A typed baseline's support, as two `numbers`, and as the expressions of the `ends` that depend on
# parameters, whose numbers are infinite. With such ends it also has their `text`.
read_support <- function(support) {
  if (!inherits(support, "formula")) {
    return(list(numbers = if (is.null(support)) c(0, Inf) else check_support(support)))
  }
  if (length(support) != 2L || !is_pair_with_parameter(support[[2L]])) {
    refuse(support, "support", "two numbers, or a formula of two ends with a parameter, such as ~ c(k, Inf)")
  }
  ends <- stats::setNames(as.list(support[[2L]])[-1L], c("lower_end", "upper_end"))
  numbers <- vapply(ends, literal_number, 0, USE.NAMES = FALSE)
  moves <- is.na(numbers)
  list(
    numbers = check_support(replace(numbers, moves, c(-Inf, Inf)[moves])), ends = ends[moves],
    text = vapply(ends, formula_text, "", USE.NAMES = FALSE)
  )
}

is_pair_with_parameter <- function(node) {
  is_pair <- is.call(node) && identical(node[[1L]], quote(c)) && length(node) == 3L
  is_pair && all(nzchar(as.character(node))) && length(setdiff(all.vars(node), "pi")) > 0L
}

# The number that a node is, with any minus sign; or NA.
literal_number <- function(node) {
  is_negated <- is.call(node) && length(node) == 2L && identical(node[[1L]], quote(`-`))
  size <- if (is_negated) node[[2L]] else node
  if (is_number(size)) (-1)^is_negated * size else NA_real_
}

# Returns `part` if its formula is a distribution, and says so if it ends below 1. The parameters that are
# `declared` have a start or a range from the user, and so are meant.
check_typed <- function(part, declared) {
  if (ends_below_one(part)) message(mass_at_infinity_note)
  for (name in setdiff(intersect(part$parameters, names(mistaken_names)), declared)) {
    warn(describe_mistaken(name), " If a parameter is meant, give it a `start`.")
  }
  part
}

# Names that stand for a constant or a function in print, and how a formula must write those.
mistaken_names <- c(
  e = "exp() for its powers", E = "exp() for its powers", exp = "exp()", Pi = "pi", PI = "pi",
  stats::setNames("pi", intToUtf8(960L)), ln2 = "log(2)", log2 = "log(2)", ln10 = "log(10)",
  log10 = "log(10)", sqrt2 = "sqrt(2)", euler = "its digits", Euler = "its digits"
)

describe_mistaken <- function(name) {
  paste0("`", name, "` is a parameter here. If you mean the constant, write ", mistaken_names[[name]], ".")
}

# Refuses a formula that is no distribution.
ends_below_one <- function(part) {
  verdict <- rust_check_formula(part, NULL)
  if (is.null(verdict$fault)) return(verdict$is_defective)
  mistaken <- vapply(intersect(part$parameters, names(mistaken_names)), describe_mistaken, "")
  abort(verdict$fault, range_advice(part, verdict$blamed), paste(c("", mistaken), collapse = " "))
}

range_advice <- function(part, blamed) {
  narrower <- " If `%s` has a narrower range, give it in `lower` and `upper`."
  if (length(blamed) > 0L) return(sprintf(narrower, blamed))
  paste0(
    " If those values are not meant, give the parameters' ranges as `lower` and `upper`",
    if (inherits(part, "oddgenerator")) "." else paste(
      ", and that of `x` as `support`. One that moves with the parameters is a formula, as in",
      "`support = ~ c(k, Inf)`, or comes from make_family(\"shift\", ...)."
    )
  )
}

mass_at_infinity_note <- "The cdf can end below 1: the rest is mass at infinity, a share that never fails."

# The typed baselines and generators of a family, from the inside out. Each has the `positions` of its
# parameters among the family's, of which `before` come before these.
typed_parts <- function(family, before = 0L) {
  base <- family$base
  count <- function(base, generators) {
    length(describe_definition(list(base = base, generators = generators))$table$parameters)
  }
  placed <- function(part, before) {
    if (!is.list(part) || is.null(part[["formula"]])) return(NULL)
    list(replace(part, "positions", list(before + seq_along(part$parameters))))
  }
  parts <- placed(base, before)
  skipped <- before
  for (component in if (is_combination(base)) base$components) {
    parts <- c(parts, typed_parts(component, skipped))
    skipped <- skipped + count(component$base, component$generators)
  }
  for (i in rev(seq_along(family$generators))) {
    parts <- c(parts, placed(family$generators[[i]], before + count(base, family$generators[-seq_len(i)])))
  }
  parts
}

# Whether a typed part of the family stops short of 1 at these parameters, by however little.
stops_short <- function(family, parameters) {
  is_short <- function(part) rust_check_formula(part, unname(parameters[part$positions]))$is_defective
  any(vapply(typed_parts(family), is_short, NA))
}

print_formulas <- function(parts) {
  for (part in parts[!duplicated(lapply(parts, format_formula))]) {
    writeLines(strwrap(format_formula(part), indent = 2L, exdent = 9L))
    verdict <- rust_check_formula(part, NULL)
    notes <- c(if (isTRUE(verdict$is_defective)) mass_at_infinity_note, scaling_note(part, verdict))
    writeLines(strwrap(as.character(notes), indent = 2L, exdent = 2L))
  }
}

# For a density that does not integrate to 1 as it was typed.
scaling_note <- function(part, verdict) {
  if (length(verdict$integral) == 0L) return(NULL)
  at <- format_values(stats::setNames(verdict$unscaled_at, part$parameters))
  paste0(
    "The density is scaled to integrate to 1. As typed, its integral is ",
    format(verdict$integral, digits = max(4L, 2L - floor(log10(abs(verdict$integral - 1))))),
    if (length(part$parameters) > 0L) paste(" at", at), "."
  )
}

# "F(x) = ..." or the like.
format_formula <- function(part) {
  formula <- part$formula
  variable <- if (inherits(part, "oddgenerator")) "(G) = " else "(x) = "
  letter <- c(cdf = "F", survival = "S", cumhaz = "H", hazard = "h", density = "f")[[formula$given]]
  support <- if (!is.null(part[["ends"]])) paste(" on", format_support(part$ends))
  paste0(letter, variable, formula$text, support)
}
