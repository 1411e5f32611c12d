# The life-stress panel of an accelerated test: a regression's percentiles against one covariate.

# The shares failed that have a curve. The first has the band, since a design is judged by its early failures.
stress_shares <- c("B10 life" = 0.1, "Median life" = 0.5, "B90 life" = 0.9)

# The curves are smooth, and each point of a band can cost a profile.
stress_points <- 61L

life_stress_panel <- function(fit, by, newdata, level, user) {
  stress <- choose_stress(fit, by)
  held <- held_covariates(fit, stress, newdata)
  others <- held[setdiff(names(fit$covariates), stress)]
  use <- unique(as.double(newdata[[stress]]))
  x <- stress_grid(c(fit$covariates[[stress]], use), use, user)
  curves <- stress_curves(fit, stress, held, x, level)
  reason <- why_no_lives(fit)
  lives <- if (is.null(reason)) stress_lives(fit, stress, others)
  has_band <- !all(is.na(curves$lower))
  cases <- fit_cases(fit)
  uses <- use_rules(stress, use, curves)
  panel <- new_panel(
    x, c(lives$y, curves$y, curves$lower, curves$upper),
    c(uses$layers, percentile_layers(curves, user), life_layers(lives, names(others), user)),
    "Life against stress", stress, sub("^(Time|Value)\\b", "Life", variable_title(cases)),
    if (any(stand_in_values(cases) < 0)) "" else "y", note = stress_note(others, reason), user = user,
    value = list(fitted = curves, empirical = lives)
  )
  facts <- c(fit_facts(fit), if (has_band) paste(band_words(level, list(fit)), "for B10"))
  c(panel, list(has_legend = TRUE, facts = facts, captions = uses$captions))
}

# The name of the covariate that goes across.
choose_stress <- function(fit, by) {
  is_plain_number <- function(column) is.numeric(column) && is.null(dim(column))
  numbers <- names(Filter(is_plain_number, as.list(fit$covariates)))
  terms <- attr(fit$frame, "terms")
  factors <- as.list(attr(terms, "variables"))[-1L][covariate_names(terms) %in% names(fit$xlevels)]
  stresses <- setdiff(numbers, unlist(lapply(factors, all.vars)))
  if (length(stresses) == 0L) {
    abort(
      "`which` has \"life_stress\", which needs a numeric covariate that the formula does not make a ",
      "factor. This regression has none."
    )
  }
  if (is.null(by)) return(stresses[1L])
  if (!is_string(by) || !by %in% stresses) {
    refuse(by, "by", paste("the name of one numeric stress,", enumerate(stresses, "\"", "or")))
  }
  by
}

# One row of covariates: that of `newdata`, or else the median of each number and the commonest of each
# category, among the rows that were fitted.
held_covariates <- function(fit, stress, newdata) {
  if (is.null(newdata)) {
    held <- fit$covariates[1L, , drop = FALSE]
    sizes <- row_sizes(fit_cases(fit))
    for (name in names(held)) {
      column <- fit$covariates[[name]]
      if (!is.null(dim(column))) abort("Give `newdata`, to say at what values `", name, "` is held.")
      held[[name]] <- column[typical_row(column, sizes)]
    }
    return(held)
  }
  others <- setdiff(names(fit$covariates), stress)
  varied <- Filter(function(name) NROW(unique(newdata[[name]])) > 1L, others)
  if (length(varied) > 0L) {
    abort(
      "The rows of `newdata` differ in ", enumerate(varied), ", but a life-stress plot varies only `", stress,
      "`. Draw one for each."
    )
  }
  newdata[1L, , drop = FALSE]
}

typical_row <- function(column, sizes) {
  if (!is_categorical(column)) return(order(column)[spread_rows(sizes[order(column)], 1L)])
  first <- match(column, column)
  unique(first)[which.max(rowsum(sizes, first, reorder = FALSE))]
}

# Stresses over the range of `values`, or the user's, with the `use` levels among them.
stress_grid <- function(values, use, user) {
  logs <- in_logs(user, "x")
  ends <- if (is.null(user[["xlim"]])) range(values) else user[["xlim"]]
  if (logs && min(ends) <= 0) abort("A log axis needs a range of positive values.")
  sort(unique(c(points_along(ends, logs, stress_points), use)))
}

# A data frame of each percentile's life `y` at the stresses `x`, with the other covariates as they are
# `held`.
stress_curves <- function(fit, stress, held, x, level) {
  rows <- held[rep(1L, length(x)), , drop = FALSE]
  rows[[stress]] <- x
  if (!is_drawable_frame(suppressWarnings(new_frame(fit, rows)))) {
    abort("The formula has no value at some `", stress, "` on the axis. Narrow `xlim`.")
  }
  ask <- newdata_asker(list(fits = list(fit)), rows)
  curves <- lapply(unname(stress_shares), function(share) {
    has_band <- share == stress_shares[[1L]] && !is.null(level)
    found <- if (has_band) ask(share, "quantile", level = level) else ask(share, "quantile", interval = FALSE)
    ends <- if (has_band) as.list(found)[c("lower", "upper")] else list(lower = NA_real_, upper = NA_real_)
    data.frame(p = share, x = x, y = found$estimate, ends)
  })
  do.call(rbind, curves)
}

# NULL if each unit has a life at one stress.
why_no_lives <- function(fit) {
  cases <- fit_cases(fit)
  if (is_person_time(cases)) return("a table of exposures has no lives")
  if (has_unnamed_stretches(fit)) return("start-stop rows are not whole lives")
  if (is.null(cases$id)) return(NULL)
  first <- match(cases$id, cases$id)
  is_steady <- function(column) all(column == covariate_rows(column, first), na.rm = TRUE)
  if (!all(vapply(fit$covariates, is_steady, NA))) "stress changed within units"
}

stress_note <- function(others, reason) {
  words <- c(
    if (!is.null(reason)) "for constant stress", if (length(others) > 0L) paste("at", covariate_words(others))
  )
  if (length(words) == 0L) return(NULL)
  paste0("curves ", paste(words, collapse = " "), if (!is.null(reason)) paste("; no points, as", reason))
}

# The symbol of each way that a life can end. A triangle points to where the failure lies.
life_symbols <- c("Failure" = 19L, "Failed by then" = 6L, "Suspension" = 2L)

# A data frame of the units' stresses `x` and lives `y`, their `status` and `count`, and whether each was
# `at_held` values of the `others` among the covariates.
stress_lives <- function(fit, stress, others) {
  cases <- fit_cases(fit)
  is_held <- function(name) {
    column <- fit$covariates[[name]]
    if (!is.null(dim(column))) return(colSums(t(column) != c(others[[name]])) == 0)
    as.character(column) == as.character(others[[name]])
  }
  failed <- cases$right < Inf
  lives <- data.frame(
    x = as.double(fit$covariates[[stress]]), y = ifelse(failed, cases$right, cases$left),
    status = names(life_symbols)[ifelse(failed, 1L + (cases$left < cases$right), 3L)],
    count = case_column(cases, "weights"), at_held = Reduce(`&`, lapply(names(others), is_held), TRUE)
  )
  lives <- lives[unit_rows(cases, last = TRUE), ]
  `rownames<-`(lives[lives$count > 0, ], NULL)
}

# Units at other values of the covariates that are `held` are pale, since the curves are not theirs.
life_layers <- function(lives, held, user) {
  if (is.null(lives)) return(NULL)
  # Units are often suspended at a failure, which then shows within their triangle.
  sizes <- ifelse(names(life_symbols) == "Failure", 0.7, 1.2)
  styles <- series_styles(length(life_symbols), user["pch"], col = "grey15", pch = life_symbols, cex = sizes)
  layers_of <- function(at_held) {
    Map(names(life_symbols), styles, f = function(status, style) {
      own <- unique(lives[lives$status == status & lives$at_held == at_held, c("x", "y")])
      own <- own[order(own$y)[thinned(nrow(own), 3000L)], ]
      if (at_held) return(point_layer(own$x, own$y, style, status))
      other <- if (length(held) == 1L) held else "covariates"
      point_layer(own$x, own$y, replace(style, "col", "grey65"), paste0(status, ", other ", other))
    })
  }
  unname(rev(c(layers_of(TRUE), layers_of(FALSE))))
}

percentile_layers <- function(curves, user) {
  styles <- series_styles(length(stress_shares), user)
  each <- split(curves, curves$p)
  lines <- Map(function(curve, ...) line_layer(curve$x, curve$y, ...), each, styles, names(stress_shares))
  band <- band_layer(each[[1L]]$x, each[[1L]]$lower, each[[1L]]$upper, styles[[1L]])
  # The last in front is the first in the key, which then has the curves in the order that they lie in.
  c(list(band), unname(lines))
}

# The `layers` of an upright line at each `use` level, and `captions` with the B10 life there.
use_rules <- function(stress, use, curves) {
  labels <- make.unique(paste(stress, "=", format_each(use, 7L), recycle0 = TRUE), " ")
  rule <- function(x, label) rule_layer(x = x, style = list(col = "black", lty = "dotted"), label = label)
  caption <- function(x, label) {
    life <- format_each(signif(unlist(curves[match(x, curves$x), c("y", "lower", "upper")]), 3L), 3L)
    c(label, paste0("B10 = ", life[1L], if (life[2L] != "NA") paste0(" (", life[2L], " to ", life[3L], ")")))
  }
  list(layers = rev(Map(rule, use, labels)), captions = stats::setNames(Map(caption, use, labels), labels))
}
