# The members of a family that a check tries, and how one is made plain enough to check by hand.
#
# A specimen is what is checked: a `family`, the `table` of its parameters, which of those are `free`, and its
# `variable`. Members are rows of a matrix. They lie about the `centre`, and a step of 1 moves a parameter by
# its `stride` on the scale of its link. Any `components` are the positions of their parameters.

# `fixed` is NA for each free parameter.
new_specimen <- function(family, fixed = NA, names = family$parameters, variable = "x") {
  table <- parameter_table(family, fixed = fixed)
  centre <- family_centre(family)
  values <- stats::setNames(ifelse(table$held, fixed, centre$values), names)
  list(
    family = family, table = table, free = !table$held, variable = variable, centre = values,
    stride = centre$strides,
    components = if (is_combination(family$base)) lapply(component_spans(family), `[[`, "positions")
  )
}

# That of a user's part alone. A generator stands on the standard logistic, whose x is the logit of G.
part_specimen <- function(part, names = part$parameters) {
  if (!inherits(part, "oddgenerator")) return(new_specimen(new_family(part, character()), names = names))
  new_specimen(new_family("logis", list(part)), c(0, 1, rep(NA, length(names))), c("", "", names), "G")
}

# The family's x for values of the specimen's variable.
as_x <- function(specimen, at) if (specimen$variable == "G") stats::qlogis(at) else at

# Each `base` in a family, with the `positions` of the parameters that it and its components have.
base_spans <- function(family, before = 0L) {
  base <- family$base
  size <- length(describe_definition(list(base = base, generators = character()))$table$parameters)
  inner <- function(span) base_spans(span$family, before + span$positions[1L] - 1L)
  components <- if (is_combination(base)) do.call(c, lapply(component_spans(family), inner))
  c(list(list(base = base, positions = before + seq_len(size))), components)
}

# The user's baselines and generators, each with the `positions` of its parameters.
own_parts <- function(family) {
  if (!may_have_user_part(family)) return(list())
  spans <- Filter(function(span) !is_combination(span$base) && has_user_baseline(span), base_spans(family))
  c(lapply(spans, function(span) replace(span$base, "positions", list(span$positions))), typed_parts(family))
}

# Short strides keep a mixture's weights below 1 in all, and most splines rising.
short_strides <- c(weight = 0.05, slope = 0.1, bend = 1e-4)

# The `values` and `strides` of a moderate member.
family_centre <- function(family) {
  values <- unname(typical_values(family$lower, family$upper))
  for (part in own_parts(family)) values[part$positions] <- part$start
  strides <- ifelse(family$link == "identity", pmax(abs(values), 1), 1)
  for (spline in spline_parts(family)) {
    bends <- length(spline$positions) - 2L
    values[spline$positions] <- c(-mean(log(spline$base$knots)), 1, numeric(bends))
    strides[spline$positions] <- c(1, short_strides[c("slope", rep("bend", bends))])
  }
  for (span in if (is_combination(family$base)) base_spans(family)) {
    if (!is_combination(span$base) || span$base$combining != "mixture") next
    count <- length(span$base$components)
    weights <- utils::tail(span$positions, count - 1L)
    values[weights] <- 2 / (3 * count)
    strides[weights] <- short_strides[["weight"]]
  }
  list(values = values, strides = unname(strides))
}

# The members that are these `steps` from the centre, which have a column for each free parameter.
stepped_members <- function(specimen, steps) {
  free <- which(specimen$free)
  members <- matrix(specimen$centre, nrow(steps), length(specimen$centre), TRUE)
  colnames(members) <- names(specimen$centre)
  for (j in seq_along(free)) {
    link <- parameter_link(specimen$table, free[j])
    members[, free[j]] <- link$from(link$to(members[, free[j]]) + specimen$stride[free[j]] * steps[, j])
  }
  members
}

# Numbers that are spread evenly from 0 to 1 with no pattern in rows or columns, and are always the same: a
# quadratic Weyl sequence, which leaves R's random numbers alone.
scatter <- function(rows, columns) matrix((seq_len(rows * columns)^2 * sqrt(2)) %% 1, rows, columns, TRUE)

# A member for each of `reaches`, up to so many steps from the centre in every parameter.
scattered_members <- function(specimen, reaches) {
  stepped_members(specimen, reaches * (2 * scatter(length(reaches), sum(specimen$free)) - 1))
}

# Every corner of ten parameters, in about a tenth of a second.
most_corners <- 1024L

# A finite range is tried to within this share of its ends.
near_end <- 1e-3

# Each combination of the ends of the ranges: near each, at each that is closed, and if there is room between
# them. Where a range is infinite, near is a `factor` from the centre.
corner_members <- function(specimen, factor) {
  levels <- lapply(seq_along(specimen$centre), corner_levels, specimen, factor)
  for (kept in list(1:5, c(1L, 3L, 5L), c(1L, 5L))) {
    chosen <- lapply(levels, function(values) unique(values[kept]))
    if (prod(lengths(chosen)) <= most_corners) break
  }
  members <- if (prod(lengths(chosen)) <= most_corners) {
    as.matrix(expand.grid(chosen))
  } else {
    sides <- scatter(most_corners, length(chosen)) < 0.5
    vapply(seq_along(chosen), function(j) range(chosen[[j]])[1L + sides[, j]], numeric(most_corners))
  }
  colnames(members) <- names(specimen$centre)
  members
}

# Five rising values of one parameter, with its centre in the middle.
corner_levels <- function(position, specimen, factor) {
  centre <- specimen$centre[[position]]
  if (!specimen$free[position]) return(rep(centre, 5L))
  table <- lapply(specimen$table[parameter_columns], `[[`, position)
  ends <- c(table$lower, table$upper)
  near <- if (all(is.finite(ends))) {
    ends + c(1, -1) * near_end * diff(ends)
  } else if (any(is.finite(ends))) {
    end <- ends[is.finite(ends)]
    sort(end + (centre - end) * factor^c(-1, 1))
  } else {
    centre + c(-1, 1) * factor * specimen$stride[position]
  }
  is_closed <- c(table$lower_closed, table$upper_closed)
  outer <- ifelse(is_closed, ends, near)
  inner <- ifelse(is_closed, near, (near + centre) / 2)
  c(outer[1L], inner[1L], centre, inner[2L], outer[2L])
}

member_rows <- function(members) lapply(seq_len(nrow(members)), function(i) members[i, ])

member_columns <- function(members) lapply(seq_len(ncol(members)), function(j) members[, j])

# The ends of the variable's range for a member. A support may move with the parameters.
member_support <- function(specimen, member) {
  if (specimen$variable == "G") return(c(0, 1))
  ends <- member_values(specimen, member, "q", c(0, 1))
  ifelse(is.na(ends), specimen$family$support, ends)
}

# One of the family's functions, by its letter, for a member. Extreme ones may have no digits, or be none.
member_values <- function(specimen, values, letter, x, ...) {
  suppressWarnings(evaluate(new_distribution(specimen$family, unname(values)), letter, x, ...))
}

# Where a distribution has these `logits` of the share that ever fails. Its parameters may have one value for
# each of them.
logit_quantiles <- function(d, logits) {
  d$parameters <- unname(d$parameters)
  suppressWarnings({
    never <- never_failing(d$family, d$parameters)
    tail <- (1 - never) * stats::plogis(-abs(logits))
    ifelse(logits < 0, evaluate(d, "q", tail), evaluate(d, "q", never + tail, lower.tail = FALSE))
  })
}

# The values that a reader would choose, in order. Formulas are often 0/0 at 1, or hide a mistake there.
plain_values <- c(2, 0.5, 3, -2, -0.5, 0.1, -1, 0.9, 5, 10, 1)

# The member `values`, with each free parameter in turn made as plain as it can be while `shows(values)`.
plainest_member <- function(specimen, values, shows) {
  for (j in which(specimen$free)) {
    tried <- unique(c(setdiff(plain_values, values[specimen$free]), plain_values, signif(values[[j]], 1:6)))
    tried <- tried[in_range(specimen$table, j, tried)]
    found <- Find(function(value) shows(replace(values, j, value)), tried)
    if (!is.null(found)) values[j] <- found
  }
  values
}

# A finding as the report holds it: the free `parameters` of a member, and the `values` `at` some points.
new_finding <- function(specimen, member, kind, at, values) {
  list(
    kind = kind, parameters = member[specimen$free], variable = specimen$variable, at = as.double(at),
    values = as.double(values)
  )
}

# Members with no round values, which are tame enough for any formula to keep its digits.
moderate_members <- function(specimen) scattered_members(specimen, rep(c(0.3, 0.7, 1.2, 2), each = 4L))

# The value of `code`, or NULL if a user's function fails in it, as it may for a member that it does not have.
unless_failing <- function(code) {
  tryCatch(code, oddgompertz_error = function(e) if (inherits(e, "oddgompertz_bug")) stop(e))
}
