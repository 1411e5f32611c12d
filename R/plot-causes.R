# The panels of known causes: their incidences, and their own distributions on probability paper.

# For each step of a sample's curve, the share of its failures that are from cause `k`. A failure within an
# interval is spread over the steps there. Masked ones are made up for by scaling the rest.
cause_shares <- function(sample, k) {
  cases <- sample$cases
  steps <- sample$steps
  failed <- which(cases$right < Inf)
  is_exact <- cases$left[failed] == cases$right[failed]
  first <- 1L + ifelse(
    is_exact, findInterval(cases$left[failed], steps$to, left.open = TRUE),
    findInterval(cases$left[failed], steps$to)
  )
  last <- findInterval(cases$right[failed], steps$to)
  masses <- c(0, cumsum(steps$mass))
  counts <- case_column(cases, "weights")[failed]
  weights <- ifelse(last >= first, counts / (masses[last + 1L] - masses[first]), 0)
  covering <- function(weights) {
    changes <- tapply(c(weights, -weights), factor(c(first, last + 1L), seq_along(masses)), sum, default = 0)
    totals <- cumsum(changes)[seq_along(steps$to)]
    replace(totals, totals < 1e-9 * max(totals, 0), 0)
  }
  shares <- covering(weights * (cases$cause[failed] == k)) / covering(weights)
  shares <- shares * sum(counts) / sum(counts[cases$cause[failed] > 0])
  unname(replace(shares, !is.finite(shares), 0))
}

# The sample as cause `k` alone would leave it: Kaplan and Meier's estimate, with other failures censored.
net_sample <- function(sample, k) {
  steps <- sample$steps
  falls <- pmin(cause_shares(sample, k) * steps$mass / (steps$survival + steps$mass), 1)
  steps$survival <- cumprod(1 - falls)
  steps$mass <- -diff(c(1, steps$survival))
  for (column in c("from", "to", "survival", "mass")) steps[[column]] <- steps[[column]][falls > 0]
  replace(sample, "steps", list(steps))
}

# An incidence is drawn through this many points, since each is an integral.
incidence_points <- 101L

# The scene with a series for each known cause in each of the `groups` of a fit's rows. Colours tell the
# causes apart, and lines and symbols the groups.
cause_scene <- function(fit, groups, level, user) {
  cases <- fit_cases(fit)
  causes <- cases$known_causes
  if (is.null(causes)) abort("`which` has \"incidence\", which is for known causes: see lifetimes().")
  # The bands of several groups would hide each other.
  band <- if (!is.null(level) && length(groups) == 1L) cause_band(fit, level)
  of_group <- function(label, rows) {
    sample <- group_sample(fit, rows)
    if (is.null(sample$steps) || sample$window[2L] < Inf) {
      abort("These data give no curve of their own for each cause, to draw the fit against. See predict().")
    }
    ask <- group_asker(list(fits = list(fit)), rows, most_average_rows)
    lapply(seq_along(causes), function(k) {
      name <- toString(c(causes[k], if (length(groups) > 1L) label))
      series <- predicted_series(name, function(...) ask(..., cause = causes[k]), sample$window, band)
      counts <- unit_counts(cases, rows[cases$cause[rows] == k])["failure"]
      caption <- paste0(name, ": ", count_initials(counts))
      c(series, list(sample = net_sample(sample, k), all_causes = sample, cause = k, caption = caption))
    })
  }
  series <- unlist(unname(Map(of_group, names(groups), groups)), recursive = FALSE)
  group_styles <- series_styles(length(groups))
  each_group <- function(name) rep(unlist(lapply(group_styles, `[[`, name)), each = length(causes))
  styles <- list(col = rep(series_colours(length(causes)), length(groups)))
  if (length(groups) > 1L) styles[c("lty", "pch")] <- lapply(c("lty", "pch"), each_group)
  sample <- new_sample(cases, fit$family$support[1L])
  scene <- new_scene(series, sample, NULL, utils::modifyList(styles, user), key = "group")
  c(scene, list(facts = fit_facts(fit, initials = TRUE), level = level, fits = list(fit)))
}

# With few failures there is none: Wald's would mislead, and others take long.
cause_band <- function(fit, level) {
  if (has_posterior(fit)) return(list(level = level, method = "auto"))
  if (!anyNA(fit$sd) && !has_few_failures(fit)) list(level = level, method = "wald")
}

# Each cause's fitted incidence, against the estimate of Aalen and Johansen.
incidence_panel <- function(scene) {
  x <- scene$grid[round(seq(1, length(scene$grid), length.out = incidence_points))]
  curves <- lapply(scene$series, series_curve, "incidence", x)
  data <- group_data(scene, function(series) {
    steps <- series$all_causes$steps
    steps$survival <- 1 - cumsum(cause_shares(series$all_causes, series$cause) * steps$mass)
    corners <- empirical_corners(steps, max(min(x), steps$start))
    corners <- data.frame(x = corners$x, y = 1 - corners$survival)
    shown <- corners[thinned(nrow(corners), 4000L), ]
    list(empirical = corners, layers = list(line_layer(shown$x, shown$y, series$style["col"])))
  })
  heights <- c(0, data$empirical$y, unlist(lapply(curves, `[`, -1L)))
  panel <- new_panel(
    x, heights, curve_layers(scene, scene$series, curves, data$layers), "Cumulative incidence", scene$xlab,
    "Share failed from each cause", curve_logs(scene, "cdf"),
    value = curves_value(scene, curves, data$empirical),
    note = toString(c("steps are Aalen-Johansen", masked_note(scene), scene_note(scene))), user = scene$user
  )
  c(panel, has_legend = TRUE)
}

causes_probability_panel <- function(scene, paper) {
  panel <- probability_panel(scene, paper)
  panel$note <- toString(c("each cause as if it alone acted", masked_note(scene), panel$note))
  c(panel, has_legend = TRUE)
}

masked_note <- function(scene) {
  cases <- scene$sample$cases
  if (any(cases$cause == 0 & cases$right < Inf)) "scaled up for masked failures"
}

# The panel with this `name` if it is one of causes, or else NULL.
cause_panel <- function(name, fit, groups, level, paper, user) {
  if (name == "incidence") return(incidence_panel(cause_scene(fit, groups, level, user)))
  if (name == "probability" && !is.null(fit[["cause"]])) {
    causes_probability_panel(cause_scene(fit, groups, level, user), paper)
  }
}
