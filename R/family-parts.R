# What the baselines, generators and transforms say of themselves (`About` in the core), and their identities
# as rules that R/family-forms.R can apply.

# By name: each part's `formula`, `parameters`, `lower`, `upper`, `meanings`, `identities`, `counterparts`,
# `note`.
family_parts <- function() {
  if (is.null(known$parts)) {
    parts <- rust_part_table()
    known$parts <- stats::setNames(parts, vapply(parts, `[[`, "", "name"))
  }
  known$parts
}

# The rules of all identities, listed by the innermost part on their left.
reduction_rules <- function() {
  if (is.null(known$rules)) {
    parts <- family_parts()
    texts <- c(unlist(lapply(parts, `[[`, "identities"), use.names = FALSE), shift_identities(parts))
    rules <- lapply(texts, read_identity)
    known$rules <- split(rules, vapply(rules, function(rule) rule$from[1L], ""))
  }
  known$rules
}

# A shift acts on x and a generator on the cdf, so a shift can move inward to a baseline that absorbs it.
shift_identities <- function(parts) {
  generators <- Filter(function(part) "G" %in% all.vars(parse(text = part$formula)), parts)
  vapply(generators, USE.NAMES = FALSE, FUN.VALUE = "", function(part) {
    arguments <- paste(c("", part$parameters), collapse = ", ")
    sprintf("shift(%1$s(G%2$s), shift) == %1$s(shift(G, shift)%2$s)", part$name, arguments)
  })
}

# A rule says that neighbouring links of the parts `from` are the links `to`, whose `terms` are expressions.
# Each argument on the left has a value in `at` that it must take, or else a name in `names`.
read_identity <- function(text) {
  sides <- lapply(as.list(str2lang(text))[-1L], read_chain)
  terms <- do.call(c, lapply(sides[[1L]], `[[`, "terms"))
  list(
    text = text, from = link_parts(sides[[1L]]), to = sides[[2L]],
    at = vapply(terms, function(term) if (is.name(term)) NA_real_ else eval(term, baseenv()), 0),
    names = vapply(terms, function(term) if (is.name(term)) as.character(term) else NA_character_, "")
  )
}

# One side of an identity as links from the inside out. `G` alone has none.
read_chain <- function(side) {
  if (is.name(side)) return(list())
  part <- as.character(side[[1L]])
  terms <- as.list(side)[-1L]
  is_baseline <- length(terms) == length(family_parts()[[part]]$parameters)
  if (is_baseline) return(list(list(part = part, terms = terms)))
  c(read_chain(terms[[1L]]), list(list(part = part, terms = terms[-1L])))
}

link_parts <- function(links) vapply(links, `[[`, "", "part")
