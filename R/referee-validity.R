# Whether a user's part is a distribution over the whole of its ranges, and whether a family reaches 1.
#
# Each `*_fault(specimen, member)` gives a finding, or NULL. Built-in parts are distributions as they are
# made, and so is any chain or combination of distributions.

validity_search <- list(
  # Infinite ranges are tried this many times nearer and further than the start. Limits are judged only for
  # the first: beyond it a lognormal's mass can lie past the points that stand for an end.
  factors = c(100, 1000),
  # Members that are scattered between the corners, for each factor.
  scattered = 256L,
  # A fault of this size shows in the seven digits that R prints.
  visible = 1e-6
)

# Those that are scattered come first, from the centre outward.
searched_members <- function(specimen, factor) {
  reaches <- seq(0, log(factor), length.out = validity_search$scattered)
  rbind(scattered_members(specimen, reaches), corner_members(specimen, factor))
}

# The finding of `fault_at()` at the plainest member near the first of `members` that has one.
first_fault <- function(specimen, members, fault_at) {
  shows <- function(member) !is.null(fault_at(specimen, member))
  member <- Find(shows, member_rows(members))
  if (!is.null(member)) fault_at(specimen, plainest_member(specimen, member, shows))
}

# A typed formula --------------------------------------------------------------------------------------------

# The `faults` of a typed part's specimen, one for each way in which it fails, and the members `tried`.
typed_faults <- function(specimen) {
  members <- lapply(validity_search$factors, searched_members, specimen = specimen)
  all <- do.call(rbind, members)
  all <- all[!duplicated(member_rows(all)), , drop = FALSE]
  limits <- switch(typed_integrand(specimen),
    hazard = list(hazard_shortfall(specimen, members[[1L]])), density = NULL,
    lapply(1:2, limit_fault, specimen, members[[1L]])
  )
  faults <- c(list(formula_fault(specimen, all)), limits)
  list(faults = Filter(Negate(is.null), faults), tried = nrow(all))
}

# "hazard" or "density", if the specimen's part was typed as that; or else "".
typed_integrand <- function(specimen) {
  given <- typed_parts(specimen$family)[[1L]]$formula$given
  if (given %in% c("hazard", "density")) given else ""
}

# The finding for a round point at which a typed hazard or density is negative.
negative_integrand <- function(specimen, member) {
  part <- typed_parts(specimen$family)[[1L]]
  at <- round_points(member_support(specimen, member), 2L)
  formula <- c(part$formula, part["parameters"])
  found <- formula_values(formula, at, stats::setNames(member, part$parameters), specimen$family$support)
  negative <- pmin(found$sign, 0) * exp(found$log)
  flaw <- course_flaw(negative, order(abs(log(abs(at)))))
  if (identical(flaw$kind, "negative")) {
    new_finding(specimen, member, paste0("negative_", formula$given), at[flaw$rows], negative[flaw$rows])
  }
}

# The cdf of a hazard starts at 0, and the core tells whether its integral stays finite.
hazard_shortfall <- function(specimen, members) {
  first_fault(specimen, members, function(specimen, member) {
    if (!stops_short(specimen$family, member)) return(NULL)
    last <- approach_points(member_support(specimen, member), 2L)[3L]
    limit_finding(specimen, member, 2L, member_values(specimen, member, "p", last))
  })
}

# So many faulty members are searched for a point that a reader can check.
most_witnesses <- 24L

# The core says which members are faulty, since it knows its rounding errors. A point is then sought here.
formula_fault <- function(specimen, members) {
  verdict <- function(member) rust_family_fault(specimen$family, as.list(unname(member)))
  is_faulty <- function(member) length(verdict(member)) > 0L
  faulty <- which(vapply(member_rows(members), is_faulty, NA))
  if (length(faulty) == 0L) return(NULL)
  # The furthest from the centre tend to have the largest faults.
  tried <- evenly_among(faulty, most_witnesses)
  witness <- if (nzchar(typed_integrand(specimen))) negative_integrand else typed_cdf_fault
  shown <- function(specimen, member) if (is_faulty(member)) witness(specimen, member)
  found <- first_fault(specimen, members[tried, , drop = FALSE], shown)
  if (!is.null(found)) return(found)
  member <- plainest_member(specimen, members[faulty[1L], ], is_faulty)
  c(new_finding(specimen, member, "other", NULL, NULL), list(message = verdict(member)))
}

typed_cdf_fault <- function(specimen, member) course_fault(specimen, member, typed_cdf)

# A negative tail has no logarithm, but the other tail then has.
typed_cdf <- function(specimen, member, x) {
  tail <- function(name) rust_distribution_values(new_distribution(specimen$family, member), name, x, FALSE)
  cdf <- tail("cdf")
  ifelse(is.nan(cdf), 1 - tail("survival"), cdf)
}

# The first fault of `cdf(specimen, member, x)` on points of one digit, or else of two.
course_fault <- function(specimen, member, cdf) {
  for (digits in 1:2) {
    at <- round_points(member_support(specimen, member), digits)
    values <- cdf(specimen, member, as_x(specimen, at))
    found <- course_flaw(values, order(abs(log(abs(at)))))
    if (!is.null(found)) return(new_finding(specimen, member, found$kind, at[found$rows], values[found$rows]))
  }
}

# The `kind` of flaw in rising values of a cdf, and the `rows` that show it best. `preferred` orders them.
course_flaw <- function(values, preferred) {
  sizes <- list(negative = -values, above_one = values - 1, falls = c(-diff(values), 0))
  for (kind in names(sizes)) {
    size <- sizes[[kind]]
    is_seen <- is.finite(size) & size > validity_search$visible
    if (!any(is_seen)) next
    row <- preferred[(is_seen & size >= min(max(size[is_seen]), 1) / 2)[preferred]][1L]
    return(list(kind = kind, rows = c(row, if (kind == "falls") row + 1L)))
  }
  if (anyNA(values)) list(kind = "not_a_number", rows = preferred[is.na(values[preferred])][1L])
}

# Powers of ten in which round points are sought.
round_powers <- -6:6

# Rising points inside `ends` that have so many `digits`, or are that far from a finite end.
round_points <- function(ends, digits) {
  sizes <- c(outer(seq(10^(digits - 1L), 10^digits - 1) / 10^(digits - 1L), 10^round_powers))
  points <- sort(unique(signif(c(0, sizes, -sizes, ends[1L] + sizes, ends[2L] - sizes), 12L)))
  points[points > ends[1L] & points < ends[2L]]
}

# The limits -------------------------------------------------------------------------------------------------

limit_tests <- list(
  # A logit has settled if its last move is within this share of the one before.
  settled = 1e-6,
  # A limit that is nearer than this logit to 0 or 1 may be rounding error. The core judges those of formulas.
  logit = 30,
  # A limit that rounding has made changes erratically when the parameters change by these shares.
  nudges = 1e-9 * c(1, -2, 3, -5, 7, -11), steady = 1e-4
)

# What approach_points() gives, for a generator: as distances of the logit of G from 0.
approach_logits <- c(0, 1e4, 2e4)

# For each of `members`, the logit at which its cdf settles toward an `end`; or NA if it goes on to 0 or 1.
settled_logits <- function(specimen, members, end) {
  outward <- c(-1, 1)[end]
  x <- if (specimen$variable == "G") {
    matrix(outward * approach_logits, nrow(members), 3L, TRUE)
  } else {
    ends <- lapply(0:1, function(level) member_values(specimen, member_columns(members), "q", level))
    t(apply(do.call(cbind, ends), 1L, approach_points, end))
  }
  logits <- function(point, rows) {
    columns <- member_columns(members[rows, , drop = FALSE])
    tail <- member_values(specimen, columns, "p", x[rows, point], lower.tail = end == 1L, log.p = TRUE)
    outward * (log(-expm1(tail)) - tail)
  }
  near <- logits(2L, TRUE)
  # A far point can take long arithmetic, and most members need no second.
  rows <- which(abs(near) < limit_tests$logit)
  last <- logits(3L, rows)
  is_settled <- abs(last - near[rows]) <= limit_tests$settled * pmin(abs(near[rows] - logits(1L, rows)), 1)
  replace(rep(NA_real_, nrow(members)), rows, ifelse(is_settled, last, NA))
}

# Whether a member's cdf has a limit at an `end` that is not 0 or 1, and is no work of rounding.
misses_limit <- function(specimen, member, end) {
  is_inside <- specimen$free & member > specimen$table$lower & member < specimen$table$upper
  nudged <- t(member * (1 + outer(is_inside, c(0, limit_tests$nudges))))
  isTRUE(diff(range(settled_logits(specimen, nudged, end))) < limit_tests$steady)
}

# The finding for a cdf that starts above 0 (`end` is 1) or ends below 1 (2), at any of `members`.
limit_fault <- function(end, specimen, members) {
  logits <- settled_logits(specimen, members, end)
  suspects <- utils::head(order(c(-1, 1)[end] * round(logits), na.last = NA), most_witnesses)
  fault_at <- function(specimen, member) {
    logit <- settled_logits(specimen, rbind(member), end)
    is_seen <- isTRUE(stats::plogis(c(1, -1)[end] * logit) > least)
    if (!is_seen || !misses_limit(specimen, member, end)) return(NULL)
    limit_finding(specimen, member, end, stats::plogis(logit))
  }
  for (least in c(validity_search$visible, 0)) {
    found <- first_fault(specimen, members[suspects, , drop = FALSE], fault_at)
    if (!is.null(found)) return(found)
  }
  if (end == 2L) shortfall(specimen, members, function(member) stops_short(specimen$family, member))
}

limit_finding <- function(specimen, member, end, limit) {
  kind <- c("starts_above_zero", "ends_below_one")[end]
  new_finding(specimen, member, kind, member_support(specimen, member)[end], limit)
}

# The finding for the first of `members` that `is_short` of 1, by however little.
shortfall <- function(specimen, members, is_short) {
  first_fault(specimen, members, function(specimen, member) {
    if (is_short(member)) limit_finding(specimen, member, 2L, member_values(specimen, member, "p", Inf))
  })
}

# The finding for a member of a whole family that has mass at infinity, or NULL.
family_shortfall <- function(specimen) {
  members <- searched_members(specimen, validity_search$factors[1L])
  never <- function(values) member_values(specimen, values, "p", Inf, lower.tail = FALSE)
  is_short <- function(values) never(values) > validity_search$visible & never(values) < 1
  short <- which(is_short(member_columns(members)))
  shortfall(specimen, members[short, , drop = FALSE], function(member) isTRUE(is_short(member)))
}
