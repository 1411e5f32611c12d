# The panels on which a good fit is a straight line: probability paper, Q-Q and P-P plots.

# On each paper, the cdf of the family of that name is straight. `score` is the height of a cumulative hazard,
# which keeps the digits of both tails, and `failed` is the probability at a height.
#
# A paper has a line across it at the height 0, where that family's scale or location is read off. `mark` is
# the name of that time.
probability_papers <- local({
  normal <- list(
    score = function(cumhaz) stats::qnorm(-cumhaz, lower.tail = FALSE, log.p = TRUE),
    failed = function(y) stats::pnorm(y), mark = "median"
  )
  list(
    weibull = list(
      title = "Weibull", log = "x", score = log, failed = function(y) -expm1(-exp(y)),
      mark = "characteristic life"
    ),
    lognormal = c(list(title = "Lognormal", log = "x"), normal),
    normal = c(list(title = "Normal", log = ""), normal),
    gumbel = list(
      title = "Gumbel", log = "", score = function(cumhaz) -log(-stats::pexp(cumhaz, log.p = TRUE)),
      failed = function(y) exp(-exp(-y)), mark = "location"
    )
  )
})

# The paper that was asked for, or else the one that suits the family and the data.
choose_paper <- function(paper, family, sample) {
  if (!is.null(paper)) return(check_choice(paper, names(probability_papers)))
  matching <- c(lnorm = "lognormal", norm = "normal", gumbel = "gumbel")[family$name]
  if (!is.na(matching)) unname(matching) else if (sample$span[1L] < 0) "normal" else "weibull"
}

probability_panel <- function(scene, name) {
  paper <- probability_papers[[name]]
  logs <- paper$log == "x"
  if (logs && any(unlist(lapply(c(list(scene), scene$series), function(x) x$sample$steps$to)) < 0)) {
    abort("`paper` is \"", name, "\", which has no place for negative values. Use \"normal\" or \"gumbel\".")
  }
  height <- function(failed) paper$score(-log1p(-failed))
  data_layers <- function(sample, style) {
    if (is.null(sample$steps)) return(NULL)
    placed <- paper_points(sample)
    cumhaz <- placed$hazards - log(scene$first_survival)
    points <- data.frame(x = placed$times, y = -expm1(-cumhaz), score = paper$score(cumhaz))
    points <- points[is.finite(points$score) & (!logs | points$x > 0), ]
    shown <- points[thinned(nrow(points), 1000L), ]
    list(empirical = points, layers = list(point_layer(shown$x, shown$score, style)))
  }
  data <- if (scene$groups) {
    group_points(scene, data_layers)
  } else {
    style <- series_styles(1L, scene$user["pch"], col = "grey25", pch = 19L, cex = 0.6)[[1L]]
    data_layers(scene$sample, style)
  }
  x <- paper_grid(scene, data$empirical$x, logs, paper$failed(0))
  series <- drawn_series(scene)
  hazards <- lapply(series, series_curve, "cumhaz", x)
  convert <- function(curve, to) replace(curve, -1L, lapply(curve[-1L], to))
  scores <- lapply(hazards, convert, paper$score)
  curves <- Map(function(curve, score) cbind(convert(curve, stats::pexp), score = score$y), hazards, scores)
  user <- scene$user[names(scene$user) != "log"]
  if (!is.null(user[["ylim"]])) user$ylim <- height(check_paper_limits(user$ylim))
  heights <- user[["ylim"]]
  if (is.null(heights)) {
    heights <- paper_heights(data$empirical$score, scores, height, length(scene$reach) > 0L)
  }
  ticks <- percent_ticks(height, range(heights), paper$failed(0))
  mark <- if (min(heights) <= 0 && max(heights) >= 0) mark_layer(paper)
  panel <- new_panel(
    x, heights, curve_layers(scene, series, scores, c(data$layers, list(mark))),
    paste(paper$title, "probability paper"), scene$xlab, "Percent failed", paper$log,
    list(ticks = ticks, mark = 0, height = height, failed = paper$failed), scene_note(scene),
    curves_value(scene, curves, data$empirical), user
  )
  c(panel, list(facts = c(scene$facts, band_facts(scene, curves)), captions = series_captions(scene)))
}

mark_layer <- function(paper) {
  label <- paste0(format(100 * paper$failed(0), digits = 3L), "%: ", paper$mark)
  rule_layer(0, style = list(col = "grey30", lty = "longdash"), label = label)
}

series_captions <- function(scene) {
  if (!scene$labelled) return(NULL)
  labels <- vapply(scene$series, legend_label, "", scene = scene)
  stats::setNames(lapply(scene$series, `[[`, "caption"), labels)
}

check_paper_limits <- function(ylim) {
  if (min(ylim) <= 0 || max(ylim) >= 1) {
    refuse(ylim, "ylim", "two probabilities between 0 and 1, such as c(0.01, 0.99)")
  }
  ylim
}

# From a little before the first failure to a little after the last time, censored or not. It goes on to show
# any predictions, and where the curves reach the share that is `marked`.
paper_grid <- function(scene, failures, logs, marked) {
  xlim <- scene$user[["xlim"]]
  if (!is.null(xlim)) return(points_along(check_axis_limits(xlim, "xlim", logs), logs))
  sample <- scene$sample
  ends <- c(min(failures, Inf), sample$span[2L])
  if (ends[1L] >= ends[2L]) ends <- if (logs) c(ends[2L] / 10, ends[2L]) else sample$span
  if (logs && ends[2L] <= 0) abort("A log axis needs a range of positive values.")
  widened <- function(ends, margin) widened_limits(list(xlim = ends, log = if (logs) "x"), "x", margin)
  # The data keep at least half of the axis.
  crossings <- Filter(function(time) time <= widened(ends, 1)[2L], crossing_times(scene, marked))
  ends <- range(ends, max(ends, crossings), scene$reach[!logs | scene$reach > 0])
  points_along(pmax(widened(ends, 0.08), sample$floor), logs)
}

# When the curves reach the share `failed`. An average is left within its follow-up, where it keeps its
# course.
crossing_times <- function(scene, failed) {
  if (!is.null(scene$average)) return(NULL)
  unlist(lapply(scene$series, function(series) if (!is.null(series$quantile)) series$quantile(1 - failed)))
}

# A panel goes this far past its mark, in units of the score, so that the curves are seen to cross it.
mark_clearance <- 0.3

# Curves alone do not take a panel above this share failed, since early failures matter more.
highest_curve_share <- 0.99

# The points, the mark, the lives of any predictions, and the curves as far as they stay within one unit of
# the score from the points.
paper_heights <- function(points, curves, height, has_predictions) {
  lines <- unlist(lapply(curves, `[[`, "y"))
  lines <- lines[is.finite(lines)]
  # Without points, the scores from about 1 in 1000 to 999 in 1000.
  allowed <- if (length(points) > 0L) range(points) + c(-1, 1) else c(-7, 7)
  lines <- pmin(pmax(lines, allowed[1L]), allowed[2L], height(highest_curve_share))
  predicted <- if (has_predictions) height(predicted_shares)
  axis_limits(c(points, lines, c(-1, 1) * mark_clearance, predicted), FALSE)
}

# The share that is `marked` and round percentages within `limits`, the roundest first, as long as their
# labels have room.
percent_ticks <- function(height, limits, marked) {
  tails <- c(10^(1:-10), 5 * 10^(0:-6), 2 * 10^(1:-6), 30, 40)
  wanted <- c(marked, c(50, rbind(tails, replace(100 - tails, tails < 1e-4, NA)), 15, 25, 3, 4, 6:9) / 100)
  at <- height(wanted)
  kept <- integer()
  for (i in which(at >= limits[1L] & at <= limits[2L])) {
    if (all(abs(at[i] - at[kept]) > diff(limits) / 15)) kept <- c(kept, i)
  }
  if (length(kept) < 3L) {
    # The panel lies between round percentages.
    inverse <- function(score) {
      stats::uniroot(function(logit) height(stats::plogis(logit)) - score, c(-700, 36))$root
    }
    inside <- pmin(pmax(limits, height(1e-300)), height(1 - 1e-15))
    wanted <- pretty(stats::plogis(vapply(inside, inverse, 0)))
    kept <- which(wanted > 0 & wanted < 1)
  }
  wanted <- sort(wanted[kept])
  percents <- ifelse(wanted == marked, signif(100 * wanted, 3L), 100 * wanted)
  stats::setNames(height(wanted), formatC(percents, digits = 10L, format = "g", width = 1L))
}

# A Q-Q or P-P plot. Each fit is given the window of the data's estimate.
agreement_panel <- function(scene, name) {
  sample <- scene$sample
  survival <- plotting_positions(sample)
  values <- sample$steps$to
  pairs <- lapply(scene$series, function(series) {
    given <- predicted_series(series$label, series$ask, sample$window)
    if (name == "pp") return(data.frame(fitted = given$values("cdf", values), empirical = 1 - survival))
    data.frame(fitted = given$quantile(survival), empirical = values)[survival > 0, ]
  })
  layers <- rev(Map(function(series, pair) {
    shown <- pair[thinned(nrow(pair), 1000L), ]
    point_layer(shown$fitted, shown$empirical, series$style, legend_label(scene, series))
  }, scene$series, pairs))
  value <- stack_series(scene, pairs)
  # The user's axes are those of the values, which a Q-Q plot has both ways and a P-P plot not at all.
  user <- scene$user[!names(scene$user) %in% c("log", if (name == "pp") c("xlim", "ylim"))]
  logs <- name == "qq" && (scene$wide || in_logs(scene$user, "x"))
  ends <- c(value$fitted, value$empirical, if (name == "pp") c(0, if (any(value$empirical > 0.6)) 1))
  what <- if (name == "pp") "probability" else paste("quantile of", scene$xlab)
  what <- sub(" of (Value|Time)$", "", what)
  new_panel(
    ends, ends, c(list(diagonal_layer(ends, logs)), layers), if (name == "pp") "P-P plot" else "Q-Q plot",
    paste("Fitted", what), paste("Empirical", what), if (logs) "xy" else "",
    note = window_note(sample$window), value = value, user = user
  )
}
