#' @rdname profile.oddfit
#' @export
plot.oddprofile <- function(x, ...) {
  draw_panels(profile_panels(x, list(...)))
  invisible(x)
}

# A panel for each parameter.
profile_panels <- function(curves, user) {
  if (!is_intact_profile(curves)) refuse(curves, "x", "a whole result of profile()")
  lapply(unique(curves$parameter), profile_panel, curves, check_style(user))
}

profile_panel <- function(name, curves, user) {
  curve <- curves[curves$parameter == name & is.finite(curves$loglik), ]
  peak <- curves$loglik[1L] + curves$deviance[1L] / 2
  bar <- peak - two_sided_z(attr(curves, "level"))^2 / 2
  ends <- attr(curves, "intervals")[name, ]
  ends <- ends[which(ends > min(curve$value) & ends < max(curve$value))]
  mark <- okabe_ito[["vermillion"]]
  layers <- c(
    list(rule_layer(bar, style = list(col = mark, lty = 2L))),
    lapply(ends, function(end) rule_layer(x = end, style = list(col = mark, lty = 3L))),
    list(
      line_layer(curve$value, curve$loglik, series_styles(1L, user)[[1L]]),
      point_layer(attr(curves, "estimate")[[name]], peak, list(col = okabe_ito[["blue"]], pch = 19L, cex = 1))
    )
  )
  new_panel(
    curve$value, c(pmax(curve$loglik, 3 * bar - 2 * peak), bar), layers, xlab = name,
    ylab = if (attr(curves, "estimator") == "mps") "Log product of spacings" else "Profile log-likelihood",
    log = if (needs_logs(curve$value, 20)) "x" else "", user = user
  )
}
