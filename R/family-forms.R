# The ways to write one model, and its special cases.
#
# A form has `links` from the baseline outward, each a `part` and a matrix of `arguments`. An argument is a
# column: the least and greatest value that it may take, which are equal if it is held, and its value at the
# estimate. For the help pages a link also has `terms`, its arguments as expressions. A form's `counts` say
# what it took to reach it: how many free arguments were `pinned` to one value, how many of those at `ends` of
# their ranges, and how many ranges were `narrowed`. The rules of R/family-parts.R turn forms into others.

# `columns` has an argument for each of the family's parameters, and `terms` an expression for each.
family_form <- function(family, columns = rbind(family$lower, family$upper, NA), terms = NULL) {
  argument <- function(position, number) {
    if (position == 0L) return(rep(number, 3L))
    if (number < 0) 1 / columns[c(2L, 1L, 3L), position] else columns[, position]
  }
  term <- function(position, number) {
    if (position == 0L) number else if (number < 0) call("/", 1, terms[[position]]) else terms[[position]]
  }
  links <- lapply(rust_family_structure(family)$links, function(link) {
    arguments <- matrix(as.double(mapply(argument, link$position, link$number)), 3L)
    link_terms <- if (!is.null(terms)) Map(term, link$position, link$number)
    list(part = link$part, arguments = arguments, terms = link_terms)
  })
  list(links = links, counts = c(pinned = 0L, ends = 0L, narrowed = 0L))
}

# The columns of a family whose parameters are free but for the named `values`.
columns_holding <- function(family, values) {
  columns <- rbind(family$lower, family$upper, NA)
  columns[, names(values)] <- rep(values, each = 3L)
  columns
}

link_arguments <- function(links) matrix(as.double(unlist(lapply(links, `[[`, "arguments"))), 3L)

link_terms <- function(links) do.call(c, lapply(links, `[[`, "terms"))

is_free_argument <- function(arguments) arguments[1L, ] < arguments[2L, ]

count_free <- function(form) sum(is_free_argument(link_arguments(form$links)))

form_parts <- function(form) paste(link_parts(form$links), collapse = " ")

# Tells forms apart by their parts and held values. Bounds are left out, since they widen each time that two
# links change places and change back.
form_key <- function(form) {
  arguments <- link_arguments(form$links)
  held <- ifelse(is_free_argument(arguments), NA, signif(arguments[1L, ], 10L))
  paste(c(form_parts(form), held), collapse = " ")
}

# `form` and all that it reduces to, through forms that are `promising`, by rules that start within `depth`
# links of the baseline. With `pin`, free arguments may be held or narrowed as a rule needs, which gives
# special cases too. Each form has the least counts of any way to it.
reduced_forms <- function(form, pin = FALSE, promising = function(form) TRUE, depth = Inf) {
  seen <- list()
  queue <- list(form)
  while (length(queue) > 0L) {
    found <- list()
    for (form in Filter(promising, queue)) {
      key <- form_key(form)
      before <- seen[[key]]
      if (!is.null(before)) form <- replace(before, "counts", list(pmin(before$counts, form$counts)))
      if (identical(form$counts, before$counts)) next
      seen[[key]] <- found[[key]] <- form
    }
    queue <- unlist(lapply(found, next_forms, pin, depth), recursive = FALSE, use.names = FALSE)
  }
  seen
}

# What one rule can make of `form`.
next_forms <- function(form, pin, depth) {
  parts <- link_parts(form$links)
  at_link <- function(first) {
    lapply(reduction_rules()[[parts[first]]], function(rule) {
      span <- first - 1L + seq_along(rule$from)
      if (identical(parts[span], rule$from)) reduce_form(form, span, rule, pin)
    })
  }
  Filter(Negate(is.null), unlist(lapply(seq_len(min(depth, length(parts))), at_link), recursive = FALSE))
}

# `form` with `rule` applied to the links at `span`, or NULL if it does not apply.
reduce_form <- function(form, span, rule, pin) {
  arguments <- link_arguments(form$links[span])
  needed <- !is.na(rule$at)
  pinned <- pin_arguments(arguments[, needed, drop = FALSE], rule$at[needed])
  is_allowed <- function(cost) !is.null(cost) && (pin || all(cost == 0L))
  if (!is_allowed(pinned)) return(NULL)
  kept <- tie_arguments(arguments[, !needed, drop = FALSE], rule$names[!needed])
  if (is.null(kept)) return(NULL)
  terms <- link_terms(form$links[span])
  links <- lapply(rule$to, new_link, kept, if (!is.null(terms)) stats::setNames(terms, rule$names)[!needed])
  free <- sum(is_free_argument(kept))
  tied <- sum(is_free_argument(arguments)[!needed]) - free
  cost <- pinned + c(tied, 0L, sum(vapply(links, `[[`, 0L, "narrowed")))
  if (!all(is_sound(links, free), is_allowed(cost))) return(NULL)
  list(links = append(form$links[-span], links, span[1L] - 1L), counts = form$counts + cost)
}

# Whether new links have values in range. More than `free` free arguments would be tied to each other, which a
# form cannot say.
is_sound <- function(links, free) {
  arguments <- link_arguments(links)
  all(arguments[1L, ] <= arguments[2L, ]) && sum(is_free_argument(arguments)) <= free
}

# The counts that it takes to give `arguments` these `values`, or NULL if they cannot all take them.
pin_arguments <- function(arguments, values) {
  at <- function(end) abs(values - end) <= 1e-10 * abs(values)
  at_end <- at(arguments[1L, ]) | at(arguments[2L, ])
  if (!isTRUE(all(at_end | (values > arguments[1L, ] & values < arguments[2L, ])))) return(NULL)
  free <- is_free_argument(arguments)
  c(sum(free), sum(free & at_end), 0L)
}

# One argument for each of `names`, with the range that all of that name share; or NULL if they share none.
tie_arguments <- function(arguments, names) {
  for (later in which(duplicated(names))) {
    both <- c(match(names[later], names), later)
    arguments[1:2, both[1L]] <- c(max(arguments[1L, both]), min(arguments[2L, both]))
  }
  colnames(arguments) <- names
  if (all(arguments[1L, ] <= arguments[2L, ])) arguments[, !duplicated(names), drop = FALSE]
}

# A link on the right of a rule, given the named `arguments` and `terms` on its left. Its expressions are
# monotone, so their extremes are at the corners. A range wider than the part allows is `narrowed` to that.
new_link <- function(link, arguments, terms) {
  count <- ncol(arguments)
  corner <- seq_len(2L^count) - 1L
  points <- lapply(seq_len(count), function(i) arguments[c(3L, corner %/% 2L^(i - 1L) %% 2L + 1L), i])
  names(points) <- colnames(arguments)
  images <- vapply(link$terms, FUN.VALUE = numeric(3L), function(term) {
    image <- rep_len(eval(term, points, baseenv()), 2L^count + 1L)
    c(range(image[-1L], na.rm = TRUE), image[1L])
  })
  part <- family_parts()[[link$part]]
  list(
    part = link$part,
    arguments = rbind(pmax(images[1L, ], part$lower), pmin(images[2L, ], part$upper), images[3L, ]),
    terms = if (!is.null(terms)) lapply(link$terms, substitute_terms, terms),
    narrowed = sum(images[1L, ] < part$lower | images[2L, ] > part$upper)
  )
}

substitute_terms <- function(expression, terms) do.call(substitute, list(expression, terms))

# The smallest family of the catalogue that `form` is, as its `name` and that way to write the `form`; or
# NULL.
named_form <- function(form) {
  if (is.null(known$forms)) {
    known$forms <- lapply(stats::setNames(nm = family_names()), function(name) family_form(find_family(name)))
    known$form_keys <- vapply(known$forms, form_key, "")
  }
  ways <- reduced_forms(form)
  ways <- ways[names(ways) %in% known$form_keys]
  if (length(ways) == 0L) return(NULL)
  best <- which.min(vapply(ways, count_free, 0))
  list(name = family_names()[match(names(best), known$form_keys)], form = ways[[best]])
}

# The family of the catalogue that `family` becomes at the named `values`, in words; or NULL.
smaller_named_family <- function(family, values) {
  if (!is.character(family$base) || !is.character(family$generators)) return(NULL)
  # A regression's coefficient can be at an end too, where the user has bounded it.
  values <- values[names(values) %in% family$parameters]
  if (length(values) == 0L) return(NULL)
  found <- named_form(family_form(family, columns_holding(family, values)))
  if (!is.null(found)) paste0(find_family(found$name)$title, " (\"", found$name, "\")")
}
