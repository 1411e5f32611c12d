# Family objects: how they are made, found and checked.

# What Rust has told us of the catalogue. It does not change within a session.
known <- new.env(parent = emptyenv())

catalogue <- function() {
  if (is.null(known$table)) known$table <- rust_family_table()
  known$table
}

family_names <- function(exported = NA) {
  table <- catalogue()
  if (is.na(exported)) table$name else table$name[table$exported == exported]
}

# Whether any part of the family is a user's R functions, which have no exact derivatives and run on one
# thread.
has_user_baseline <- function(family) {
  base <- .subset2(family, "base")
  if (is_combination(base)) return(any(vapply(base$components, has_user_baseline, NA)))
  inherits(base, "oddbaseline") && is.null(base[["formula"]])
}

is_combination <- function(base) is.list(base) && !is.null(.subset2(base, "combining"))

is_spline <- function(base) is.list(base) && !is.null(.subset2(base, "spline"))

# What Rust needs to find a family.
definition_of <- function(family) .subset(family, c("base", "generators"))

# The names that competing risks were given, or NULL.
definition_causes <- function(family) if (is_combination(family$base)) family$base[["causes"]]

# The same if they are known causes: nothing stands on top of them but the effect of covariates.
family_causes <- function(family) {
  if (all(vapply(family$generators, function(part) is_string(part) && part %in% names(effect_titles), NA))) {
    definition_causes(family)
  }
}

# Whether a family has components that the data do not tell apart, so that one can shrink onto a few cases.
has_hidden_components <- function(family) is_combination(family$base) && is.null(family_causes(family))

# The `family` of each component, and the `positions` of its parameters.
component_spans <- function(family) {
  families <- lapply(family$base$components, function(part) new_family(part$base, part$generators))
  sizes <- lengths(lapply(families, `[[`, "parameters"))
  Map(list, family = families, positions = unname(split(seq_len(sum(sizes)), rep(seq_along(sizes), sizes))))
}

# The `base` of each spline in a family, and the `positions` of its parameters.
spline_parts <- function(family, before = 0L) {
  base <- family$base
  if (is_spline(base)) return(list(list(base = base, positions = before + seq_along(base$knots))))
  if (!is_combination(base) || !grepl("spline(", base$name, fixed = TRUE)) return(NULL)
  inner <- function(span) spline_parts(span$family, before + span$positions[1L] - 1L)
  unlist(lapply(component_spans(family), inner), recursive = FALSE)
}

# What Rust says of a definition. No fact depends on where a spline's knots are, so any stand for those that
# the data have yet to place.
describe_definition <- function(definition) {
  with_any_knots <- function(definition) {
    base <- definition$base
    if (is_spline(base) && anyNA(base$knots)) definition$base$knots <- as.double(seq_along(base$knots))
    if (is_combination(base)) definition$base$components <- lapply(base$components, with_any_knots)
    definition
  }
  rust_describe_family(with_any_knots(definition_of(definition)))
}

# `base` is a name, a user's baseline, a list of a `spline`'s scale and its `knots`, or a list of `combining`,
# `components` and the names of any `causes`. `generators` are names,
# outermost first, or a list of names and typed generators.
new_family <- function(base, generators) {
  definition <- list(base = base, generators = generators)
  facts <- describe_definition(definition)
  named <- is.character(base) && length(generators) == 0L
  row <- if (named) match(base, family_names())
  labels <- do.call(cbind, c(lapply(generators, generator_labels), list(base_labels(base))))
  about <- list(
    format = current_format,
    name = paste0(paste(labels["name", ], collapse = "("), strrep(")", length(generators))),
    title = paste(labels["title", ], collapse = " "),
    source = if (named) catalogue()$source[row] else NA_character_,
    exported = named && catalogue()$exported[row]
  )
  table <- by_parameter_name(facts$table)
  functions <- family_functions(if (named) base else definition, table$parameters)
  structure(c(about, table, facts["support"], definition, functions), class = "oddfamily")
}

base_labels <- function(base) {
  if (is.character(base)) return(c(name = base, title = catalogue()$title[match(base, family_names())]))
  title <- if (inherits(base, "oddbaseline")) paste(base$name, "(your own baseline)") else base$title
  c(name = base$name, title = title)
}

# The effects of covariates stand among the generators of one row's distribution. Users do not compose them.
effect_titles <- c(
  aft = "accelerated", ph = "proportional-hazards", po = "proportional-odds", exposure = "cumulative-exposure"
)

# Nor do they compose the frailty that groups share, which is the outermost generator of a regression's
# family.
frailty_title <- c(shared_frailty = "gamma-frailty")

has_shared_frailty <- function(family) identical(family$generators[1L][[1L]], names(frailty_title))

# `family` with one more parameter, the last, unless it has it: the variance of that frailty.
with_frailty <- function(family) {
  if (has_shared_frailty(family)) return(family)
  new_family(family$base, c(names(frailty_title), family$generators))
}

without_frailty <- function(family) {
  if (has_shared_frailty(family)) new_family(family$base, family$generators[-1L]) else family
}

frailty_name <- function(family) family$parameters[length(family$parameters)]

generator_labels <- function(generator) {
  if (!is.character(generator)) return(c(name = generator$name, title = generator$name))
  table <- rust_generator_table()
  titles <- c(stats::setNames(table$title, table$name), effect_titles, frailty_title)
  c(name = generator, title = titles[[generator]])
}

# `family` with one more parameter, the last: the linear predictor of an `effect` among `effect_titles`.
with_effect <- function(family, effect) new_family(family$base, c(effect, family$generators))

# What the family's parts say of it: the names of its `thresholds` and `cure` fractions; those of the
# parameters that are the two `ends` of its support, or ""; and whether it `always_has_spikes` that pass its
# proper maxima.
family_traits <- function(family) {
  describe_definition(family)[c("thresholds", "ends", "cure", "always_has_spikes")]
}

is_on_whole_line <- function(family) {
  family$support[1L] == -Inf && length(family_traits(family)$thresholds) == 0L
}

# The family with this name in any letter case, or NULL.
find_family <- function(name) {
  name <- tolower(printable(name))
  if (!name %in% family_names()) name <- family_by_title(name)
  if (is.null(name)) return(NULL)
  if (is.null(known$families[[name]])) known$families[[name]] <- new_family(name, character())
  known$families[[name]]
}

# The name of the one family whose title is `words`, such as "lognormal" or "log-logistic"; or NULL.
family_by_title <- function(words) {
  letters_of <- function(text) gsub("[^a-z0-9]|distribution", "", sub("ised", "ized", tolower(text)))
  found <- family_names()[letters_of(catalogue()$title) == letters_of(words)]
  if (length(found) == 1L) found
}

# The family that a user means by `distr`: a name, a family, or a baseline of their own.
as_family <- function(distr, arg = "distr") {
  if (missing(distr)) abort("`", arg, "` is missing: name a family. families() lists them all.")
  if (inherits(distr, "oddbaseline")) return(new_family(check_format(distr, arg), character()))
  if (inherits(distr, "oddfamily")) return(check_format(distr, arg))
  if (is.character(distr) && length(distr) > 1L) {
    abort("`", arg, "` must be one family, not ", length(distr), ". compare_fits() fits several.")
  }
  if (!is_string(distr)) refuse(distr, arg, "the name of a family, or the result of make_family()")
  family <- find_family(distr)
  if (is.null(family)) abort("`", arg, "`: ", unknown_family(distr))
  family
}

unknown_family <- function(name) {
  generator <- tolower(printable(name))
  if (generator %in% rust_generator_table()$name) {
    return(sprintf(
      "\"%1$s\" is a generator, which needs a baseline: try make_family(\"%1$s\", \"weibull\").", generator
    ))
  }
  hint <- pareto_hint(name)
  if (is.null(hint)) hint <- paste0(suggest(name, family_names()), " families() lists them all.")
  paste0("unknown family ", describe_value(as.vector(name)), ".", hint)
}

# What stands for the Pareto that `name` means, or NULL if it means none. Packages differ on which one has the
# plain name, so it is no family's here.
pareto_hint <- function(name) {
  word <- gsub("[^a-z]|distribution", "", tolower(printable(name)))
  if (grepl("^(gpd?|(g|gen|generali[sz]ed)pareto)$", word)) {
    return(paste(
      " The generalised Pareto with shape xi > 0 and scale sigma is \"lomax\", with shape = 1 / xi and",
      "scale = sigma / xi. In its own parameters it is",
      "baseline(survival = ~ (1 + xi * x / sigma)^(-1 / xi)).",
      "With xi < 0 it ends at b = -sigma / xi, and is",
      "baseline(survival = ~ (1 - x / b)^a, support = ~ c(0, b)), where a = -1 / xi.",
      "Subtract any threshold from the data first."
    ))
  }
  if (grepl("pareto", word, fixed = TRUE) || utils::adist(word, "pareto") <= 1L) {
    paste(
      " The Pareto that starts at 0 (type II) is \"lomax\". The one that starts at an unknown threshold k",
      "(type I) is baseline(survival = ~ (k / x)^a, support = ~ c(k, Inf))."
    )
  }
}

# Refuses `values` unless they name each parameter once, and nothing else.
check_parameter_names <- function(family, values) {
  wanted <- family$parameters
  has <- paste0(" ", family$name, " has ", enumerate(wanted), ".")
  given <- names(values)
  if (length(values) > 0L && (is.null(given) || anyNA(given) || !all(nzchar(given)))) {
    abort("Every parameter must be given by name.", has)
  }
  complain <- function(names, fault) if (length(names) > 0L) abort(fault, ": ", enumerate(names), ".", has)
  complain(setdiff(given, wanted), "Unknown parameter")
  complain(unique(given[duplicated(given)]), "Parameter given twice")
  complain(setdiff(wanted, given), "Missing parameter")
}

# One value in range for each parameter, as a named double vector in the family's order.
check_parameters <- function(family, values) {
  check_parameter_names(family, values)
  parameters <- vapply(family$parameters, function(name) {
    value <- decode_argument(values[[name]], name)
    if (!is_number(value) || !in_range(family, name, value, is_held = TRUE)) {
      refuse(value, name, paste("one number in", format_ranges(family)[[name]]))
    }
    as.double(value)
  }, 0)
  check_typed_at(family, parameters, "These parameters do not go together.")
  check_weights_sum(family, parameters)
}

# Whether any part of the family may be a user's. This is on the way to every fit, and most families are
# named.
may_have_user_part <- function(family) {
  !is.character(.subset2(family, "base")) || !is.character(.subset2(family, "generators"))
}

# Refuses `parameters` at which a typed formula is no distribution. Each may have a value for every row. The
# pieces in `...` open the refusal.
check_typed_at <- function(family, parameters, ...) {
  if (!may_have_user_part(family)) return(invisible())
  fault <- rust_family_fault(family, lapply(parameters, as.double))
  if (length(fault) > 0L) abort(..., " ", fault)
}

# The last component of a mixture has what the others' weights leave.
check_weights_sum <- function(family, parameters) {
  if (is_combination(family$base) && is.nan(suppressWarnings(do.call(family$p, c(list(Inf), parameters))))) {
    abort("The weights of a mixture must add up to less than 1, since its last component has the rest.")
  }
  parameters
}

# A value that `is_held` may also be 0 at an open end, where a typed formula is still a distribution.
in_range <- function(family, name, value, is_held = FALSE) {
  above <- value > family$lower[name] | (family$lower_closed[name] & value == family$lower[name])
  below <- value < family$upper[name] | (family$upper_closed[name] & value == family$upper[name])
  (above & below) | (is_held & value == 0 & family$takes_zero[name])
}

# "[0, Inf)" and the like, by parameter.
format_ranges <- function(family) {
  opening <- ifelse(family$lower_closed, "[", "(")
  closing <- ifelse(family$upper_closed, "]", ")")
  stats::setNames(paste0(opening, family$lower, ", ", family$upper, closing), family$parameters)
}

format_support <- function(support) paste0("(", support[1L], ", ", support[2L], ")")
