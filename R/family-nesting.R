# Whether one fitted model is a special case of another, worked out from the forms of R/family-forms.R.

# How `smaller` sits in `larger`, or NULL if it does not: the `df` between them, the number of parameters at
# `ends` of ranges, and whether those of `larger` are all `identified` there. It is `one_sided` if the smaller
# only has a narrower range, as go has in gompertz. `irregular` is the reason why chi-squared fails, if it
# does.
find_nesting <- function(smaller, larger) {
  if (!is.null(family_causes(larger$family))) return(nest_causes(smaller, larger))
  custom <- c(user_parts(smaller$family), user_parts(larger$family))
  forms <- list(model_form(smaller, custom), model_form(larger, custom))
  if (has_fewer_components(forms[[1L]], forms[[2L]])) {
    return(regular_nesting(smaller, larger, irregular = "a component that is not there has no parameters"))
  }
  nesting <- nest_forms(forms[[1L]], forms[[2L]])
  if (is.null(nesting) && length(custom) > 0L) nesting <- nest_by_fitting(smaller, larger)
  if (is.null(nesting)) nesting <- nest_redundant(smaller, larger)
  if (!is.null(nesting) && count_thresholds(larger) > count_thresholds(smaller)) {
    nesting$irregular <- "a shift moves the end of the support"
  }
  if (!is.null(nesting) && length(free_ends(larger)) > length(free_ends(smaller))) {
    nesting$irregular <- "an end of the support is estimated in one and not in the other"
  }
  nesting
}

# A search along a redundant family's ridge may fail to reproduce another. If that other is of the same
# dimension and reproduces it instead, they are the same model.
nest_redundant <- function(smaller, larger) {
  if (is.null(larger[["redundant"]]) || count_parameters(smaller) != count_parameters(larger)) return(NULL)
  nest_by_fitting(larger, smaller)
}

# With known causes, each must sit in the same cause of the larger model.
nest_causes <- function(smaller, larger) {
  if (!identical(family_causes(smaller$family), family_causes(larger$family))) return(NULL)
  each <- Map(find_nesting, cause_fits(smaller), cause_fits(larger))
  if (any(lengths(each) == 0L)) return(NULL)
  field <- function(name) unlist(lapply(each, `[[`, name))
  found <- list(
    df = sum(field("df")), ends = sum(field("ends")), identified = all(field("identified")),
    one_sided = if (sum(field("df") > 0L) == 1L) field("one_sided"), irregular = field("irregular")[1L]
  )
  Filter(Negate(is.null), found)
}

# What nesting needs of a fit, for each of its causes alone.
cause_fits <- function(fit) {
  lapply(component_spans(fit$family), function(span) {
    values <- stats::setNames(fit_parameters(fit)[span$positions], span$family$parameters)
    settings <- lapply(fit$settings[c("fixed", "lower", "upper")], `[`, span$positions)
    is_free <- is.na(settings$fixed)
    held <- if (!all(is_free)) as.list(values[!is_free])
    list(family = span$family, estimate = values[is_free], fix.arg = held, settings = settings)
  })
}

# The nesting that the numbers of parameters alone suggest, with any other fields.
regular_nesting <- function(smaller, larger, ...) {
  df <- as.integer(model_dimension(larger) - model_dimension(smaller))
  utils::modifyList(list(df = df, ends = 0L, identified = TRUE), list(...))
}

# How many free parameters move a finite end of the support.
count_thresholds <- function(fit) {
  shifts <- function(family) {
    inner <- if (is_combination(family$base)) vapply(family$base$components, shifts, 0L)
    sum(inner, length(family_traits(family)$thresholds))
  }
  start <- do.call(fit$family$q, c(list(0), fit_parameters(fit)))
  if (is.finite(start)) shifts(fit$family) - sum(grepl("^shift[0-9]*$", names(fit$fix.arg))) else 0L
}

# Whether `smaller` is what is left of the mixture or competing risks `larger` once it has lost components.
has_fewer_components <- function(smaller, larger) {
  if (length(larger$components) <= max(1L, length(smaller$components))) return(FALSE)
  if (!is.null(smaller$components)) return(!is.null(component_counts(smaller, larger)))
  any(vapply(larger$components, FUN.VALUE = NA, function(alone) {
    alone$links <- c(alone$links, larger$links[-1L])
    !is.null(route_counts(smaller, alone))
  }))
}

# The number of free parameters, less those that only repeat what others do.
model_dimension <- function(fit) {
  min(form_dimension(model_form(fit, user_parts(fit$family))), count_parameters(fit))
}

form_dimension <- function(form) {
  min(vapply(reduced_forms(form), count_free, 0)) + sum(vapply(form$components, form_dimension, 0))
}

model_form <- function(fit, custom) {
  columns <- rbind(fit_ranges(fit), fit_parameters(fit))
  held <- !is.na(fit$settings$fixed)
  columns[, held] <- rep(fit$settings$fixed[held], each = 3L)
  labelled_form(fit$family, columns, custom)
}

# The splines and the user's baselines and generators in a family, from the inside out.
user_parts <- function(family) {
  base <- family$base
  inner <- if (is_combination(base)) do.call(c, lapply(base$components, user_parts)) else list(base)
  Filter(Negate(is.character), c(inner, rev(as.list(family$generators))))
}

# A form in which each of the user's parts is named by its place among `custom`. A mixture or competing
# risks is one link, whose arguments are the weights, and the form has the forms of its `components` too.
labelled_form <- function(family, columns, custom) {
  form <- family_form(family, columns)
  parts <- Filter(Negate(is.character), c(list(family$base), rev(as.list(family$generators))))
  unnamed <- which(link_parts(form$links) == "")
  for (i in seq_along(unnamed)) form$links[[unnamed[i]]]$part <- label_part(parts[[i]], custom)
  if (!is_combination(family$base)) return(form)
  for (component in family$base$components) {
    inner <- new_family(component$base, component$generators)
    first <- seq_along(inner$parameters)
    unused <- form$links[[1L]]$arguments
    form$components <- c(form$components, list(labelled_form(inner, unused[, first, drop = FALSE], custom)))
    form$links[[1L]]$arguments <- unused[, -first, drop = FALSE]
  }
  form
}

label_part <- function(part, custom) {
  if (is_combination(part)) return(paste0(part$combining, length(part$components)))
  definition <- function(part) {
    if (is_spline(part)) return(unclass(part)[c("spline", "knots")])
    unclass(part)[if (is.null(part[["formula"]])) c("d", "p") else "formula"]
  }
  is_same <- function(other) {
    identical(definition(part), definition(other)) ||
      isTRUE(all.equal(definition(part), definition(other), tolerance = 0))
  }
  paste0("custom", Position(is_same, custom))
}

nest_forms <- function(smaller, larger) {
  counts <- route_counts(smaller, larger)
  if (is.null(counts)) return(NULL)
  df <- as.integer(form_dimension(larger) - form_dimension(smaller))
  if (df == 0L && counts[["narrowed"]] > 0L) {
    return(list(df = counts[["narrowed"]], ends = counts[["narrowed"]], identified = TRUE, one_sided = TRUE))
  }
  list(df = df, ends = counts[["ends"]], identified = counts[["pinned"]] >= df)
}

# The counts by which `larger` becomes `smaller`, or NULL if it cannot.
route_counts <- function(smaller, larger) {
  targets <- reduced_forms(smaller)
  size <- min(vapply(targets, count_free, 0))
  spans <- vapply(targets, function(form) length(form$links), 0)
  promising <- function(form) count_free(form) >= size && length(form$links) >= min(spans)
  # Links far beyond those that will remain can wait until the ones before them have gone.
  forms <- reduced_forms(larger, pin = TRUE, promising, depth = max(spans) + 2L)
  names(targets) <- vapply(targets, form_parts, "")
  covers <- function(form) lapply(targets[names(targets) == form_parts(form)], cover_form, form)
  outer <- least_counts(unlist(lapply(forms, covers), recursive = FALSE))
  if (is.null(outer) || is.null(larger$components)) return(outer)
  inner <- component_counts(smaller, larger)
  if (!is.null(inner)) outer + inner
}

component_counts <- function(smaller, larger) {
  pairs <- lapply(smaller$components, function(form) lapply(larger$components, route_counts, smaller = form))
  pair_components(pairs, seq_along(larger$components))
}

# Of several routes, that with the fewest ends gives the largest p-value.
least_counts <- function(routes) {
  routes <- Filter(Negate(is.null), routes)
  if (length(routes) > 0L) Reduce(pmin, routes)
}

# The summed counts of the first way to put each component of the smaller model in one of the larger's
# `unused` ones, or NULL. `pairs[[i]][[j]]` has the counts for the i-th in the j-th.
pair_components <- function(pairs, unused) {
  if (length(pairs) == 0L) return(0L)
  for (j in unused[lengths(pairs[[1L]][unused]) > 0L]) {
    rest <- pair_components(pairs[-1L], setdiff(unused, j))
    if (!is.null(rest)) return(pairs[[1L]][[j]] + rest)
  }
  NULL
}

# The counts by which `form` becomes `target`, whose parts are the same; or NULL. Bounds on what both leave
# free matter only if they shut out the target's estimate.
cover_form <- function(target, form) {
  wanted <- link_arguments(target$links)
  offered <- link_arguments(form$links)
  free <- is_free_argument(wanted)
  cost <- pin_arguments(offered[, !free, drop = FALSE], wanted[1L, !free])
  reached <- wanted[3L, ] >= offered[1L, ] & wanted[3L, ] <= offered[2L, ]
  if (is.null(cost) || !all((is_free_argument(offered) & (reached | is.na(reached)))[free])) return(NULL)
  form$counts + cost
}

# A user's formulas and functions state no identities. So `larger` is fitted to the exact probabilities of two
# members of `smaller`, and contains it if it reproduces both.
nest_by_fitting <- function(smaller, larger) {
  estimate <- fit_parameters(smaller)
  lower <- fit_ranges(smaller)[1L, ]
  other <- ifelse(is.finite(lower), lower + 0.85 * (estimate - lower), estimate)
  other[names(smaller$fix.arg)] <- estimate[names(smaller$fix.arg)]
  for (member in list(other, estimate)) {
    copy <- reproduce_member(smaller$family, member, larger)
    if (is.null(copy)) return(NULL)
  }
  ends <- sum(copy$trends != "undetermined")
  is_identified <- fit_kind(copy) != "ridge" || (!is.null(copy[["redundant"]]) && length(copy$trends) == 0L)
  regular_nesting(smaller, larger, ends = ends, identified = is_identified)
}

# A fit on a ridge may stop 0.001 short of its best value. With this many cases, a loss of twice that is a
# Kullback-Leibler divergence of 2e-10.
exact_cases <- 1e7

# The fit of `larger` to intervals that hold the probabilities of one member of `family`; or NULL if it cannot
# match them. A limit counts only if one parameter goes to a finite end of its range.
reproduce_member <- function(family, parameters, larger) {
  at <- function(f, x) do.call(f, c(list(x), parameters))
  x <- at(family$q, stats::plogis(seq(-6, 6, 0.5)) * at(family$p, Inf))
  x <- unique(x[is.finite(x)])
  shares <- diff(c(0, at(family$p, x), 1))
  matching_fit <- function(held = NULL) {
    free <- is.na(larger$settings$fixed) & !larger$family$parameters %in% names(held)
    bound <- function(side) stats::setNames(larger$settings[[side]], larger$family$parameters)[free]
    fit <- tryCatch(oddgompertz_error = function(error) NULL, suppressWarnings(fitdist(
      data.frame(left = c(NA, x), right = c(x, NA)), larger$family, weights = exact_cases * shares,
      fix.arg = c(larger$fix.arg, as.list(held)), lower = bound("lower"), upper = bound("upper")
    )))
    if (isTRUE(exact_cases * sum(shares * log(shares)) - fit$loglik < 2e-3)) fit
  }
  copy <- matching_fit()
  if (is.null(copy)) return(NULL)
  copy$trends <- telling_trends(copy)
  moving <- copy$trends[copy$trends %in% c("falls", "rises")]
  limits <- ifelse(moving == "falls", larger$family$lower[names(moving)], larger$family$upper[names(moving)])
  # Where a formula is 0/0, as at the neutral value of many a generator, a fit may fail to converge and pass
  # for a limit. On the way to a true one, a step further matches too.
  further <- toward_limits(copy$estimate[names(moving)], limits)
  if (length(further) > 0L && is.null(matching_fit(further[1L]))) {
    copy$trends <- copy$trends[!names(copy$trends) %in% names(moving)]
    return(copy)
  }
  if (length(moving) <= 1L && all(is.finite(limits))) copy
}

# A value beyond this, or within its reciprocal of a finite limit, is taken to be on its way there.
far_value <- 1e3

# The `values` after a long step toward their `limits`; NULL if any is far along already.
toward_limits <- function(values, limits) {
  if (any(abs(values) > far_value | abs(values - limits) < 1 / far_value)) return(NULL)
  values + ifelse(is.finite(limits), (limits - values) / 2, sign(limits) * pmax(abs(values), 1))
}
