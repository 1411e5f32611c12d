# A typed formula as plain data. Its syntax tree is only walked, and never evaluated as R code.
# core/src/family/typed/formula.rs reads the result.

# They keep a formula quick to compile and to differentiate.
formula_limits <- c(nodes = 2000L, depth = 200L, parameters = 20L)

# The functions that a formula may call, with the arguments that they must have.
formula_functions <- c(
  sapply(
    c("exp", "log", "sqrt", "expm1", "log1p", "abs", "sin", "cos", "tan", "asin", "acos", "atan", "sinh",
      "cosh", "tanh", "asinh", "acosh", "atanh", "gamma", "lgamma", "erf", "erfc", "dnorm"),
    function(name) "x", simplify = FALSE
  ),
  list(beta = c("a", "b"), pnorm = "q", pgamma = c("q", "shape"), pbeta = c("q", "shape1", "shape2")),
  list(ifelse = c("test", "yes", "no"))
)

# Their other arguments, in R's order.
optional_arguments <- list(
  log = "base", pnorm = c("mean", "sd", "lower.tail"), pgamma = c("rate", "scale", "lower.tail"),
  pbeta = "lower.tail", dnorm = c("mean", "sd")
)

# Functions that take two or more arguments, with no names.
extreme_functions <- c("pmin", "pmax")

# The formula in postfix order: `operations`, each with one of `values` that is a number, a parameter's
# position from 0, or unused. `ends` are the expressions of those ends of the support that move, named
# "lower_end" and "upper_end".
read_formula <- function(formula, given, variable, ends = NULL) {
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
  for (end in names(ends)) {
    walk$given <- "support"
    walk_formula(ends[[end]], walk, 1L)
    emit(walk, end)
  }
  # The walk meets named arguments in its own order, and users expect that of the text.
  parameters <- intersect(c(all.vars(formula), unlist(lapply(ends, all.vars))), walk$parameters)
  is_parameter <- walk$operations == "parameter"
  walk$values[is_parameter] <- match(walk$parameters[walk$values[is_parameter] + 1], parameters) - 1
  text <- formula_text(formula[[2L]])
  c(list(given = given), mget(c("operations", "values"), walk), list(parameters = parameters, text = text))
}

formula_text <- function(node) paste(trimws(deparse(node, width.cutoff = 500L)), collapse = " ")

# The `log` of the size, and the `sign`, of a `formula` that has been read, at `points` of the `support`. The
# log is NaN where its digits are lost.
formula_values <- function(formula, points, parameters, support = c(0, Inf)) {
  values <- as.double(parameters[formula$parameters])
  rust_formula_values(formula, as.double(points), values, as.double(support))
}

example_formulas <- list(
  x = c(
    cdf = "1 - exp(-rate * x)", survival = "exp(-rate * x)", cumhaz = "rate * x", hazard = "b * exp(a * x)",
    density = "x^(k - 1) * exp(-rate * x)"
  ),
  G = c(cdf = "G^a", survival = "(1 - G)^a", density = "a * g * G^(a - 1)")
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
  if (identical(value, Inf) && walk$given == "support") return(emit(walk, "infinity"))
  if (!is.numeric(value) || is.object(value) || length(value) != 1L || !is.finite(value)) {
    refuse_in_formula(walk, "a formula can hold only finite numbers, not ", describe_value(value), ".")
  }
  emit(walk, "number", as.double(value))
}

walk_name <- function(name, walk) {
  if (name == "x" && walk$given == "support") refuse_in_formula(walk, "an end cannot depend on `x`.")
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
  check_call(name, arguments, walk)
  if (name %in% names(formula_functions)) return(read_function(name, arguments, walk))
  if (name %in% extreme_functions) return(read_extreme(name, arguments, walk))
  counts <- switch(name, "(" = 1L, "+" = , "-" = 1:2, 2L)
  if (!length(arguments) %in% counts) refuse_in_formula(walk, "`", name, "` has too few or many operands.")
  list(arguments = arguments, operations = if (length(arguments) == 2L) name else if (name == "-") "negative")
}

check_call <- function(name, arguments, walk) {
  functions <- c(names(formula_functions), extreme_functions)
  if (!name %in% c("(", "+", "-", "*", "/", "^", functions)) {
    refuse_in_formula(
      walk, "`", name, "` is not allowed in a formula",
      if (name %in% comparisons) ", but as the first argument of ifelse()",
      ". It may use + - * / ^, pi, and ", enumerate(functions, ""), "."
    )
  }
  check_present(name, arguments, walk)
}

check_present <- function(name, arguments, walk) {
  if (any(vapply(arguments, function(node) is.name(node) && grepl("^$|^\\.\\.", as.character(node)), NA))) {
    refuse_in_formula(walk, "`", name, "` has an empty argument, or `...`.")
  }
}

read_extreme <- function(name, arguments, walk) {
  if (length(arguments) < 2L || !is.null(names(arguments))) {
    refuse_in_formula(walk, "`", name, "` takes two or more arguments, with no names.")
  }
  list(arguments = arguments, operations = rep(name, length(arguments) - 1L))
}

comparisons <- c("<", "<=", ">", ">=", "==", "!=")

# ifelse(), in terms of the core's choice by `a < b`. A test of several comparisons becomes nested calls.
read_choice <- function(test, yes, no, walk) {
  name <- if (is.call(test)) called_name(test[[1L]]) else ""
  sides <- if (is.call(test)) unname(as.list(test)[-1L])
  if (!name %in% c(comparisons, "(", "!", "&", "|") || length(sides) != 2L - name %in% c("(", "!")) {
    refuse_in_formula(walk, "the test of `ifelse` must be like `x < tau`, or several joined by `&` or `|`.")
  }
  check_present(name, sides, walk)
  choice <- function(test, yes, no) call("ifelse", test, yes, no)
  compared <- function(name) as.call(c(as.name(name), sides))
  nested <- switch(name,
    "(" = choice(sides[[1L]], yes, no), "!" = choice(sides[[1L]], no, yes),
    "&" = choice(sides[[1L]], choice(sides[[2L]], yes, no), no),
    "|" = choice(sides[[1L]], yes, choice(sides[[2L]], yes, no)),
    "==" = choice(compared("!="), no, yes), "!=" = choice(call("|", compared("<"), compared(">")), yes, no)
  )
  if (!is.null(nested)) return(list(arguments = list(nested)))
  if (name %in% c(">", "<=")) sides <- rev(sides)
  branches <- if (name %in% c("<", ">")) list(yes, no) else list(no, yes)
  list(arguments = c(sides, branches), operations = "if_below")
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
  if (name == "ifelse") return(read_choice(matched$test, matched$yes, matched$no, walk))
  spell_out(name, matched, is_upper)
}

# A call with these `matched` arguments, in terms of functions that have only their required ones.
spell_out <- function(name, matched, is_upper) {
  required <- formula_functions[[name]]
  if ("base" %in% names(matched)) {
    return(list(arguments = list(call("log", matched$x), call("log", matched$base)), operations = "/"))
  }
  for (argument in intersect(names(standardising), names(matched))) {
    matched[[required[1L]]] <- call(standardising[[argument]], matched[[required[1L]]], matched[[argument]])
  }
  if (name == "dnorm" && "sd" %in% names(matched)) {
    return(list(arguments = list(call(name, matched$x), matched$sd), operations = "/"))
  }
  if (!is_upper) return(list(arguments = matched[required], operations = name))
  list(arguments = c(list(1), matched[required]), operations = c(name, "-"))
}

# How each of these arguments acts on the first.
standardising <- c(mean = "-", sd = "/", rate = "*", scale = "/")
