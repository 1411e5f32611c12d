# The help of the families and generators, made from what their parts say of themselves (`About` in the core).
# It runs in the package's namespace. tools/dev/named-families.R writes it out.

as_text <- function(expression) {
  text <- gsub(" +", " ", paste(deparse(expression, width.cutoff = 500L), collapse = " "))
  gsub("/", " / ", text, fixed = TRUE)
}

# A family's form with its parameters' names for terms, but for those `held`.
symbolic_form <- function(family, held = numeric()) {
  terms <- lapply(stats::setNames(nm = family$parameters), as.name)
  terms[names(held)] <- held
  family_form(family, columns_holding(family, held), unname(terms))
}

part_of <- function(link) family_parts()[[link$part]]

part_notes <- function(links) Filter(nzchar, vapply(links, function(link) part_of(link)$note, ""))

# `text`, which is written in a part's parameters, in the terms of its link.
in_terms <- function(text, link, ...) {
  terms <- c(stats::setNames(link$terms, part_of(link)$parameters), ...)
  lapply(parse(text = text, keep.source = FALSE), function(line) simplified(substitute_terms(line, terms)))
}

# Clears away what substituting a reciprocal or a 1 leaves behind.
simplified <- function(e) {
  if (!is.call(e)) return(e)
  e <- as.call(lapply(e, simplified))
  operator <- binary_operator(e)
  if (operator == "/" && is_reciprocal(e[[3L]])) return(simplified(call("*", e[[3L]][[3L]], e[[2L]])))
  if (operator %in% c("*", "/", "^")) without_one(e, operator) else e
}

binary_operator <- function(e) if (is.call(e) && length(e) == 3L) as.character(e[[1L]])[1L] else ""

is_reciprocal <- function(e) binary_operator(e) == "/" && identical(e[[2L]], 1)

without_one <- function(e, operator) {
  if (identical(e[[3L]], 1)) e[[2L]] else if (operator == "*" && identical(e[[2L]], 1)) e[[3L]] else e
}

# A line for the cdf after each link, the last of which is F.
formula_lines <- function(links) {
  labels <- c(utils::head(c("G", "U", "V", "W", "Y", "Z"), length(links) - 1L), "F")
  unlist(lapply(seq_along(links), function(i) {
    link <- links[[i]]
    beneath <- if (i > 1L) labels[i - 1L] else "G"
    lines <- vapply(in_terms(part_of(link)$formula, link, G = call(beneath, quote(x))), as_text, "")
    if (link$part == "shift") lines <- paste0(beneath, "(", lines, ")")
    lines[length(lines)] <- paste0(labels[i], "(x) = ", lines[length(lines)])
    sub(" <- ", " = ", lines, fixed = TRUE)
  }))
}

# What each of `parameters` means in the first of `links` that uses it.
parameter_meanings <- function(links, parameters) {
  terms <- link_terms(links)
  meanings <- unlist(lapply(links, function(link) part_of(link)$meanings))
  vapply(parameters, FUN.VALUE = "", function(name) {
    i <- Position(function(term) name %in% all.vars(term), terms)
    paste0(if (is.call(terms[[i]])) "1 over ", meanings[i])
  })
}

equations <- function(names, values) enumerate(paste(names, "=", vapply(values, as_text, "")))

# The sets of values at which an identity of one link applies.
special_values <- function(links) {
  unlist(recursive = FALSE, lapply(links, function(link) {
    is_special <- function(rule) length(rule$from) == 1L && !all(is.na(rule$at))
    lapply(Filter(is_special, reduction_rules()[[link$part]]), function(rule) {
      terms <- link$terms[!is.na(rule$at)]
      if (all(vapply(terms, is.name, NA))) stats::setNames(rule$at[!is.na(rule$at)], as.character(terms))
    })
  }))
}

# "`a = 0` is [olle] with `rate = b`", for each family of the catalogue that up to three identities lead to.
special_cases <- function(family) {
  singles <- Filter(Negate(is.null), special_values(symbolic_form(family)$links))
  sets <- lapply(seq_len(min(3L, length(singles))), function(size) utils::combn(singles, size, unlist, FALSE))
  cases <- character()
  for (held in Filter(function(held) !anyDuplicated(names(held)), unlist(sets, recursive = FALSE))) {
    found <- named_form(symbolic_form(family, held))
    if (is.null(found) || found$name %in% c(family$name, names(cases))) next
    cases[found$name] <- describe_case(family, held, found)
  }
  cases
}

describe_case <- function(family, held, found) {
  smaller <- find_family(found$name)
  theirs <- link_terms(symbolic_form(smaller)$links)
  ours <- link_terms(found$form$links)
  values <- lapply(smaller$parameters, function(name) {
    i <- Position(function(term) name %in% all.vars(term), theirs)
    simplified(if (is.call(theirs[[i]])) call("/", 1, ours[[i]]) else ours[[i]])
  })
  renamed <- smaller$parameters != vapply(values, as_text, "")
  paste0(
    equations(names(held), held), if (length(held) == 1L) " gives" else " give",
    if (!all(in_range(family, names(held), held))) ", as a limit,",
    if (smaller$exported) sprintf(" [%s]", smaller$name) else sprintf(" `%s`", smaller$name),
    if (any(renamed)) paste(" with", equations(smaller$parameters[renamed], values[renamed])), "."
  )
}

counterpart_lines <- function(family, links) {
  calls <- rust_row_help()$counterparts[[match(family$name, family_names())]]
  of_baseline <- vapply(in_terms(part_of(links[[1L]])$counterparts, links[[1L]]), as_text, "")
  if (length(links) == 1L) calls <- c(of_baseline, calls)
  if (length(calls) > 0L) return(paste0("Its density is ", enumerate(calls, last = "or"), "."))
  if (length(of_baseline) > 0L) paste0("The density of `G` is ", enumerate(of_baseline, last = "or"), ".")
}

# All that a page says of a family. `remarks` is its entry in tools/dev/family-remarks.R, if it has one.
family_page <- function(family, remarks = NULL) {
  links <- symbolic_form(family)$links
  list(
    formula = c(
      sprintf("For `x` in %s, the cdf `F` is", format_support(family$support)), "",
      "```", formula_lines(links), "```"
    ),
    notes = c(part_notes(links), remarks$note),
    parameters = sprintf("In `%s`: %s.", format_ranges(family), parameter_meanings(links, family$parameters)),
    cases = c(special_cases(family), remarks$cases),
    elsewhere = c(counterpart_lines(family, links), remarks$elsewhere),
    source = if (is.null(remarks$paper)) family$source else remarks$paper
  )
}

# The page of a family with exported functions.
exported_help <- function(family, remarks) {
  page <- family_page(family, remarks)
  name <- family$name
  # Values that suit any range.
  example <- ifelse(seq_along(family$upper) %% 2L == 0L & family$upper == Inf, 1.5, 0.5)
  values <- toString(paste(family$parameters, "=", example))
  c(
    paste("The", family$title, "distribution"), "",
    "Density, cdf, quantiles, random draws, hazard, cumulative hazard and raw moments.", "",
    page$formula, "", page$notes, "",
    "The functions follow R's conventions and work in logs: see [distribution_functions].", "",
    if (length(page$cases) > 0L) c("@section Special cases:", paste("*", page$cases), ""),
    if (length(page$elsewhere) > 0L) c("@section In other packages:", page$elsewhere, ""),
    "@inheritParams distribution_functions",
    paste("@param", family$parameters, page$parameters),
    "@inherit distribution_functions return",
    "@source", page$source,
    "@seealso [families()], [make_family()]",
    "@examples",
    sprintf("x <- q%s(c(0.1, 0.5, 0.9), %s)", name, values),
    sprintf("%s%s(x, %s)", c("d", "p", "h"), name, values),
    sprintf("r%s(3, %s)", name, values),
    "@concept families",
    paste("@name", name)
  )
}

# The sections of ?families on those without exported functions.
unexported_help <- function(families, remarks) {
  sections <- lapply(families, function(family) {
    page <- family_page(family, remarks[[family$name]])
    c(
      sprintf("@section %s, the %s:", family$name, family$title), page$formula, "",
      paste0("* `", family$parameters, "`. ", page$parameters), "",
      page$notes, page$cases, page$elsewhere,
      if (page$source != "classical") paste0("Source: ", page$source, "."), ""
    )
  })
  names <- vapply(families, `[[`, "", "name")
  # R has pages of its own for its functions exp(), gamma() and norm().
  c(unlist(sections), paste(c("@aliases", setdiff(names, ls(baseenv()))), collapse = " "), "@name families")
}

# The section of ?make_family on the generators.
generator_help <- function() {
  table <- rust_generator_table()
  items <- Map(generator_item, table$name, table$title, rust_row_help()$sources)
  c(
    "@section Generators:",
    "Each makes a cdf `F` of the cdf `G` beneath it. [families()] describes the baselines.", "",
    unlist(items, use.names = FALSE), "@name make_family"
  )
}

generator_item <- function(name, title, source) {
  # The exponential stands for any baseline. Its one parameter comes first.
  family <- make_family(name, "exp")
  links <- symbolic_form(family)$links
  parameters <- family$parameters[-1L]
  meanings <- parameter_meanings(links, parameters)
  lines <- formula_lines(links)[-1L]
  if (name != "shift") lines <- gsub("(x)", "", lines, fixed = TRUE)
  c(
    paste0(
      "* `", name, "`", if (tolower(title) != name) paste0(", ", title),
      if (source != "classical") paste0(", after ", source), ": ", enumerate(lines), "."
    ),
    sprintf("  %s", c(part_notes(links), neutral_sentence(family))),
    sprintf("    * `%s` in `%s`: %s.", parameters, format_ranges(family)[-1L], meanings)
  )
}

# Where a generator on the exponential does nothing, if it ever does. Only identities that hold on any `G`
# count.
neutral_sentence <- function(family) {
  values <- unlist(special_values(symbolic_form(family)$links[-1L]))
  values <- values[intersect(family$parameters, names(values))]
  form <- symbolic_form(family, c(numeric(), values))
  form$links[[1L]]$part <- "any"
  if ("any" %in% vapply(reduced_forms(form), form_parts, "")) {
    paste0("It leaves `G` as it is at ", equations(names(values), values), ".")
  }
}
