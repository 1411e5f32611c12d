# A typed formula as plain data. Its syntax tree is only walked, and never evaluated as R code.
# core/src/family/typed/formula.rs reads the result.

# They keep a formula quick to compile and to differentiate.
formula_limits <- c(nodes = 2000L, depth = 200L, parameters = 20L)

# The functions that a formula may call, with the arguments that they must have.
formula_functions <- c(
  sapply(
    c("exp", "log", "sqrt", "expm1", "log1p", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "gamma",
      "lgamma"),
    function(name) "x", simplify = FALSE
  ),
  list(beta = c("a", "b"), pnorm = "q", pgamma = c("q", "shape"), pbeta = c("q", "shape1", "shape2"))
)

# Their other arguments, in R's order.
optional_arguments <- list(
  log = "base", pnorm = c("mean", "sd", "lower.tail"), pgamma = c("rate", "scale", "lower.tail"),
  pbeta = "lower.tail"
)

# The fields that a typed baseline and a generator share. `formulas` holds each of `cdf`, `survival` and so
# on, of which all but one must be NULL. `variable` is "x" or "G".
typed_part <- function(formulas, variable, start, lower, upper, name) {
  given <- names(Filter(Negate(is.null), formulas))
  if (length(given) != 1L) abort("Give exactly one of ", enumerate(names(formulas), last = "or"), ".")
  name <- if (is.null(name)) "custom" else check_string(name)
  formula <- read_formula(formulas[[given]], given, variable)
  parameters <- stats::setNames(numeric(length(formula$parameters)), formula$parameters)
  lower <- check_ends(lower, parameters, 0, "lower")
  upper <- check_ends(upper, parameters, Inf, "upper")
  empty <- names(which(lower >= upper))
  if (length(empty) > 0L) {
    abort("`lower`, which is 0 unless given, must be below `upper`: see ", enumerate(empty), ".")
  }
  start <- check_ends(start, parameters, typical_values(lower, upper), "start")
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
      ", and that of `x` as `support`. A support that moves with the parameters needs",
      "make_family(\"shift\", ...), or R functions `d` and `p`."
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
    if (ends_below_one(part)) writeLines(strwrap(mass_at_infinity_note, indent = 2L, exdent = 2L))
  }
}

# "F(x) = ..." or the like.
format_formula <- function(part) {
  formula <- part$formula
  variable <- if (inherits(part, "oddgenerator")) "(G) = " else "(x) = "
  paste0(c(cdf = "F", survival = "S", cumhaz = "H")[[formula$given]], variable, formula$text)
}

# The formula in postfix order: `operations`, each with one of `values` that is a number, a parameter's
# position from 0, or unused.
read_formula <- function(formula, given, variable) {
  if (inherits(formula, "formula") && length(formula) == 3L) {
    abort("`", given, "` must be a one-sided formula: leave out what is on the left of `~`.")
  }
  if (!inherits(formula, "formula") || length(formula) != 2L) {
    refuse(formula, given, paste0("a one-sided formula, such as ~ ", example_formulas[[variable]][[given]]))
  }
  walk <- list2env(list(
    given = given, variable = variable, nodes = 0L, operations = character(), values = numeric(),
    parameters = character()
  ))
  walk_formula(formula[[2L]], walk, 1L)
  text <- paste(trimws(deparse(formula[[2L]], width.cutoff = 500L)), collapse = " ")
  # The walk meets named arguments in its own order, and users expect that of the text.
  parameters <- intersect(all.vars(formula), walk$parameters)
  is_parameter <- walk$operations == "parameter"
  walk$values[is_parameter] <- match(walk$parameters[walk$values[is_parameter] + 1], parameters) - 1
  c(mget(c("given", "operations", "values"), walk), list(parameters = parameters, text = text))
}

example_formulas <- list(
  x = c(cdf = "1 - exp(-rate * x)", survival = "exp(-rate * x)", cumhaz = "rate * x"),
  G = c(cdf = "G^a", survival = "(1 - G)^a")
)

refuse_in_formula <- function(walk, ...) abort("`", walk$given, "`: ", ...)

check_formula_size <- function(walk, size, limit, words) {
  most <- formula_limits[[limit]]
  if (size > most) refuse_in_formula(walk, "the formula ", sprintf(words, format(most, big.mark = ",")), ".")
}

emit <- function(walk, operation, value = 0) {
  walk$operations <- c(walk$operations, operation)
  walk$values <- c(walk$values, value)
}

walk_formula <- function(node, walk, depth) {
  walk$nodes <- walk$nodes + 1L
  check_formula_size(walk, walk$nodes, "nodes", "has more than %s nodes")
  check_formula_size(walk, depth, "depth", "is nested past a depth of %s")
  if (is.name(node)) return(walk_name(as.character(node), walk))
  if (!is.call(node)) return(walk_constant(node, walk))
  call <- read_call(node, walk)
  for (i in seq_along(call$arguments)) walk_formula(call$arguments[[i]], walk, depth + 1L)
  for (operation in call$operations) emit(walk, operation)
}

walk_constant <- function(value, walk) {
  if (!is.numeric(value) || is.object(value) || length(value) != 1L || !is.finite(value)) {
    refuse_in_formula(walk, "a formula can hold only finite numbers, not ", describe_value(value), ".")
  }
  emit(walk, "number", as.double(value))
}

walk_name <- function(name, walk) {
  if (name == walk$variable) return(emit(walk, "variable"))
  if (name == "pi") return(emit(walk, "pi"))
  if (name %in% c("x", "G")) {
    kind <- c(x = "a baseline", G = "a generator")[[name]]
    refuse_in_formula(walk, "`", name, "` belongs to ", kind, ". This formula is in `", walk$variable, "`.")
  }
  if (!is_parameter_name(name)) refuse_in_formula(walk, "`", printable(name), "` cannot name a parameter.")
  walk$parameters <- union(walk$parameters, name)
  check_formula_size(walk, length(walk$parameters), "parameters", "has more than %s parameters")
  emit(walk, "parameter", match(name, walk$parameters) - 1)
}

# The `arguments` of a call that is allowed, and the `operations` to apply to them.
read_call <- function(call, walk) {
  name <- called_name(call[[1L]])
  arguments <- as.list(call)[-1L]
  if (!name %in% c("(", "+", "-", "*", "/", "^", names(formula_functions))) {
    refuse_in_formula(
      walk, "`", name, "` is not allowed in a formula. It may use + - * / ^, pi, and ",
      enumerate(names(formula_functions), ""), "."
    )
  }
  if (any(vapply(arguments, function(node) is.name(node) && grepl("^$|^\\.\\.", as.character(node)), NA))) {
    refuse_in_formula(walk, "`", name, "` has an empty argument, or `...`.")
  }
  if (name %in% names(formula_functions)) return(read_function(name, arguments, walk))
  counts <- switch(name, "(" = 1L, "+" = , "-" = 1:2, 2L)
  if (!length(arguments) %in% counts) refuse_in_formula(walk, "`", name, "` has too few or many operands.")
  list(arguments = arguments, operations = if (length(arguments) == 2L) name else if (name == "-") "negative")
}

# The name of the function in a call. `stats::pnorm` is `pnorm`.
called_name <- function(head) {
  is_qualified <- is.call(head) && identical(head[[1L]], as.name("::")) && length(head) == 3L
  if (is_qualified && toString(head[[2L]]) %in% c("base", "stats")) head <- head[[3L]]
  printable(if (is.name(head)) as.character(head) else deparse(head, nlines = 1L))
}

read_function <- function(name, arguments, walk) {
  required <- formula_functions[[name]]
  all <- c(required, optional_arguments[[name]])
  signature <- as.function(c(stats::setNames(vector("list", length(all)), all), list(NULL)))
  call <- as.call(c(quote(f), arguments))
  matched <- tryCatch(as.list(match.call(signature, call))[-1L], error = function(e) NULL)
  is_upper <- identical(matched[["lower.tail"]], FALSE)
  has_flag <- !"lower.tail" %in% names(matched) || is_upper || identical(matched[["lower.tail"]], TRUE)
  if (!all(required %in% names(matched)) || !has_flag || all(c("rate", "scale") %in% names(matched))) {
    others <- if (length(all) > length(required)) enumerate(setdiff(all, required), last = "or")
    takes <- paste(c(enumerate(required), others), collapse = ", and may have ")
    refuse_in_formula(walk, "`", name, "` takes ", takes, ".")
  }
  spell_out(name, matched, is_upper)
}

# A call with these `matched` arguments, in terms of functions that have only their required ones.
spell_out <- function(name, matched, is_upper) {
  required <- formula_functions[[name]]
  if ("base" %in% names(matched)) {
    return(list(arguments = list(call("log", matched$x), call("log", matched$base)), operations = "/"))
  }
  for (argument in intersect(names(standardising), names(matched))) {
    matched$q <- call(standardising[[argument]], matched$q, matched[[argument]])
  }
  if (!is_upper) return(list(arguments = matched[required], operations = name))
  list(arguments = c(list(1), matched[required]), operations = c(name, "-"))
}

# How each of these arguments acts on the first.
standardising <- c(mean = "-", sd = "/", rate = "*", scale = "/")
