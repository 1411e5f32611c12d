# The panels of residuals. The parameters of `d` may have a value for each row of the cases.

# The Cox-Snell residuals are a censored sample from the standard exponential if the model is right, so their
# own cumulative hazard follows the diagonal.
coxsnell_panel <- function(d, cases, user) {
  hazards <- case_hazards(d, cases)
  right <- ifelse(cases$right == Inf, Inf, hazards$survived + hazards$gap)
  usable <- is.finite(hazards$survived)
  residuals <- new_cases(hazards$survived[usable], right[usable], weights = cases$weights[usable])
  sample <- list(steps = empirical_steps(residuals, 0))
  points <- data.frame(residual = sample$steps$to, cumhaz = -log(plotting_positions(sample)))
  points <- points[is.finite(points$cumhaz), ]
  shown <- points[thinned(nrow(points), 1000L), ]
  ends <- c(0, unlist(points))
  style <- series_styles(1L, user)[[1L]]
  layers <- list(diagonal_layer(ends), point_layer(shown$residual, shown$cumhaz, style))
  new_panel(
    ends, ends, layers, "Cox-Snell residuals", "Residual", "Its cumulative hazard", value = points,
    user = without_axes(user)
  )
}

# The user's parameters, but for those that are meant for an axis of the data's variable.
without_axes <- function(user) user[!names(user) %in% c("log", "xlim", "ylim")]

# The deaths in each band of a life table less those expected, in standard deviations.
deviation_panel <- function(scene) {
  if (has_background(scene$sample$cases)) {
    abort("With a `background`, a life table's bands have no residuals to draw.")
  }
  bands <- scene$sample$bands
  deviations <- lapply(scene$series, function(series) {
    spent <- evaluate(series$d, "H", bands$to) - evaluate(series$d, "H", bands$from)
    heads <- is.null(bands$exposure)
    widths <- bands$to - bands$from
    expected <- if (heads) bands$at_risk * -expm1(-spent) else bands$exposure * spent / widths
    variance <- if (heads) expected * exp(-spent) else expected
    cbind(bands[c("from", "to", "deaths")], expected, residual = (bands$deaths - expected) / sqrt(variance))
  })
  layers <- rev(Map(function(series, rows) {
    point_layer((rows$from + rows$to) / 2, rows$residual, series$style, legend_label(scene, series))
  }, scene$series, deviations))
  value <- stack_series(scene, deviations)
  new_panel(
    scene$sample$span, c(-3, 3, value$residual), c(residual_rules(), layers), "Observed less expected deaths",
    scene$xlab, "Standard deviations", value = value, user = without_axes(scene$user)
  )
}

residual_rules <- function() {
  c(list(rule_layer(0)), lapply(c(-2, 2), rule_layer, style = list(col = "grey50", lty = 3L)))
}
