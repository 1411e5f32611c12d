# The panels by which the models of an appraisal are judged: every candidate against the Kaplan-Meier curves,
# a smoothed hazard, and the log of the cumulative hazard.
#
# Candidates are a list of `fits`, with the `family` of each and the `variant` that tells those of one family
# apart.

appraisal_titles <- c(
  candidates = "Survival", smooth_hazard = "Smoothed hazard", log_cumhaz = "Log cumulative hazard"
)

one_candidate <- function(fit) list(fits = list(fit), family = fit$distname, variant = "")

# The ranked fits of a comparison.
all_candidates <- function(x) {
  ranked <- ranked_rows(x, "x")
  family <- x$family[is.na(x$reason) & is.finite(x$bic)]
  model <- if (anyDuplicated(family) && !is.null(ranked[["model"]])) ranked[["model"]] else ""
  is_by <- grepl("by ", model, fixed = TRUE)
  if (any(is_by) && !anyDuplicated(family[!is_by])) {
    model <- ifelse(is_by, sub("^\\w+ by ", "by ", model), "jointly")
  }
  list(fits = unclass(ranked$fit), family = family, variant = rep_len(model, length(family)))
}

# The panel with this `name` if it is one of these, or else NULL. `groups` are rows of the fits.
appraisal_panel <- function(name, candidates, groups, user) {
  if (!name %in% names(appraisal_titles)) return(NULL)
  fit <- candidates$fits[[1L]]
  samples <- lapply(groups, group_sample, fit = fit)
  if (any(vapply(samples, function(sample) is.null(sample$steps) || sample$window[2L] < Inf, NA))) {
    abort("`which` has \"", name, "\", but these data give no survival curve of their own to draw.")
  }
  whole <- whole_sample(fit)
  user <- check_style(user)
  is_log <- name == "log_cumhaz" || in_logs(user, "x")
  ends <- if (is.null(user[["xlim"]])) appraisal_span(whole, is_log) else user[["xlim"]]
  x <- points_along(check_axis_limits(ends, "xlim", is_log), is_log, 201L)
  observed <- lapply(samples, observed_curve, name, ends)
  fitted <- candidate_curves(candidates, groups, samples, name, x)
  greys <- grDevices::grey(seq(0, 0.55, length.out = length(groups)))
  data_layer <- function(curve, label, colour) {
    shown <- curve[thinned(nrow(curve), 4000L), ]
    line_layer(shown$x, shown$y, list(col = colour, lwd = 2.2), if (length(groups) > 1L) label else "data")
  }
  empirical <- do.call(rbind, unname(Map(cbind, group = names(groups), observed)))
  risks <- if (name == "candidates" && !is_log && !in_logs(user, "y")) numbers_at_risk(samples, ends)
  layers <- c(
    candidate_layers(candidates, fitted, user), rev(Map(data_layer, observed, names(groups), greys)),
    risk_layers(risks, greys)
  )
  panel <- new_panel(
    x, appraisal_heights(name, fitted$y, empirical$y, length(unique(risks$group))), unname(layers),
    appraisal_titles[[name]], variable_title(whole$cases), appraisal_axis_title(name, whole$cases$unit),
    if (is_log) "x" else "", note = appraisal_note(name, observed, length(groups)), user = user,
    value = Filter(Negate(is.null), list(fitted = fitted, empirical = empirical, at_risk = risks))
  )
  c(panel, has_legend = TRUE, risk_times = list(unique(risks$x)))
}

# The times of a `sample`, and on a plain axis 0 too.
appraisal_span <- function(sample, is_log) {
  if (is_log) positive_span(sample) else range(sample$span, max(sample$floor, min(0, sample$span)))
}

appraisal_axis_title <- function(name, unit) {
  switch(name,
    candidates = curve_axis_title("survival"), smooth_hazard = curve_axis_title("hazard", unit),
    "log(-log(survival))"
  )
}

appraisal_note <- function(name, observed, groups) {
  switch(name,
    candidates = "the steps are Kaplan-Meier",
    smooth_hazard = paste(
      "the data are smoothed over", format(attr(observed[[1L]], "reach"), digits = 2L), "to each side"
    ),
    paste0("a Weibull is straight", if (groups > 1L) ", and proportional hazards are parallel")
  )
}

# Each line of the numbers at risk takes this much of the axis of survival, below 0.
risk_line <- 0.055

appraisal_heights <- function(name, fitted, empirical, risk_rows) {
  switch(name,
    candidates = c(-2 * risk_line * risk_rows, min(fitted, 1, na.rm = TRUE), 1),
    # A fitted hazard can have a pole at 0.
    smooth_hazard = c(0, empirical, pmin(fitted, 1.5 * max(empirical, na.rm = TRUE))),
    empirical
  )
}

# A data frame of each candidate's curve in each group.
candidate_curves <- function(candidates, groups, samples, name, x) {
  type <- c(candidates = "survival", smooth_hazard = "hazard", log_cumhaz = "cumhaz")[[name]]
  of_fit <- function(fit, family, variant) {
    do.call(rbind, Map(names(groups), groups, samples, f = function(label, rows, sample) {
      ask <- group_asker(list(fits = list(fit)), rows, most_average_rows)
      y <- predicted_series(label, ask, sample$window)$values(type, x)
      data.frame(
        family = family, model = variant, group = label, x = x, y = if (type == "cumhaz") log(y) else y
      )
    }))
  }
  curves <- do.call(rbind, unname(Map(of_fit, candidates$fits, candidates$family, candidates$variant)))
  `rownames<-`(curves, NULL)
}

# Colours tell the families apart, and lines their variants. The legend has each of those once.
candidate_layers <- function(candidates, fitted, user) {
  families <- unique(candidates$family)
  variants <- unique(sort(candidates$variant, decreasing = TRUE))
  styles <- series_styles(length(families), user[c("col", "lwd")], lty = 1L, lwd = 1.4)
  dashes <- vapply(series_styles(length(variants), user["lty"]), function(style) line_types(list(style)), "")
  curves <- split(fitted, fitted[c("family", "model", "group")], drop = TRUE)
  lines <- lapply(curves, function(curve) {
    style <- styles[[match(curve$family[1L], families)]]
    line_layer(curve$x, curve$y, replace(style, "lty", dashes[match(curve$model[1L], variants)]))
  })
  key <- function(label, style) line_layer(NA_real_, NA_real_, style, label)
  variant_key <- function(label, lty) key(label, list(lty = lty))
  keys <- c(Map(key, families, styles), if (length(variants) > 1L) Map(variant_key, variants, dashes))
  c(rev(keys), lines)
}

observed_curve <- function(sample, name, ends) {
  if (name == "smooth_hazard") return(smoothed_hazard(sample))
  corners <- empirical_curve(sample, "survival", min(ends, sample$span), 1)$corners
  if (name == "candidates") return(corners)
  data.frame(x = corners$x, y = log(-log(corners$y)))[corners$y > 0 & corners$y < 1 & corners$x > 0, ]
}

# The kernel reaches `reach` times the span over the fifth root of the failures, which is the usual rate. The
# curve stops where fewer than `at_risk` are left, and is found from this many `bins`.
hazard_smoothing <- c(reach = 0.5, at_risk = 10, bins = 200)

# A local straight line through the rates in narrow bins, weighted by their time at risk and by Epanechnikov's
# kernel. Unlike a local mean, it can follow a hazard that rises from 0.
smoothed_hazard <- function(sample) {
  first <- max(sample$floor, min(0, sample$span[1L]))
  times <- seq(first, sample$span[2L], length.out = hazard_smoothing[["bins"]] + 1L)
  at_risk <- count_at_risk(sample$cases, times)
  last <- max(2L, which(at_risk >= min(hazard_smoothing[["at_risk"]], max(at_risk) / 2)))
  bars <- empirical_bars(sample, "hazard", times[seq_len(last)], 1)
  middles <- (bars$from + bars$to) / 2
  exposures <- count_at_risk(sample$cases, middles)
  reach <- hazard_smoothing[["reach"]] * (times[last] - first) / max(count_failures(sample$cases), 1)^(1 / 5)
  distances <- outer(middles, middles, "-") / reach
  weights <- exposures * pmax(1 - distances^2, 0)
  moment <- function(power, y = 1) colSums(weights * distances^power * y)
  determinant <- moment(2) * moment(0) - moment(1)^2
  rates <- (moment(2) * moment(0, bars$y) - moment(1) * moment(1, bars$y)) / determinant
  structure(data.frame(x = middles, y = pmax(rates, 0)), reach = reach)
}

# How many cases are under observation just before each of `times`, or for a life table its person-time there.
count_at_risk <- function(cases, times) {
  sizes <- row_sizes(cases)
  up_to <- function(ends, is_open) {
    rising <- order(ends)
    c(0, cumsum(sizes[rising]))[findInterval(times, ends[rising], left.open = is_open) + 1L]
  }
  entries <- if (is_person_time(cases)) cases$left else case_column(cases, "entry")
  exits <- ifelse(cases$right < Inf, cases$right, cases$left)
  pmax(ifelse(times <= min(entries), up_to(entries, FALSE), up_to(entries, TRUE)) - up_to(exits, TRUE), 0)
}

numbers_at_risk <- function(samples, ends) {
  if (is_person_time(samples[[1L]]$cases)) return(NULL)
  times <- Filter(function(time) time >= min(ends) && time <= max(ends), pretty(ends))
  of_group <- function(label, sample) {
    data.frame(group = label, x = times, n = count_at_risk(sample$cases, times))
  }
  do.call(rbind, unname(Map(of_group, names(samples), samples)))
}

risk_layers <- function(risks, colours) {
  groups <- unique(risks$group)
  of_group <- function(i) {
    rows <- risks[risks$group == groups[i], ]
    title <- paste0("At risk", if (length(groups) > 1L) paste(",", groups[i]))
    list(
      text_layer(rows$x[1L], (1 - 2 * i) * risk_line, title, list(col = colours[i], cex = 0.7, adj = 0)),
      text_layer(
        rows$x, -2 * i * risk_line, format_cases(round(rows$n)), list(col = colours[i], cex = 0.7, adj = 0.5)
      )
    )
  }
  unlist(lapply(seq_along(groups), of_group), recursive = FALSE)
}
