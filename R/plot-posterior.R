#' Plot a posterior
#'
#' By default, each parameter's posterior against its prior. Where the two are alike, the data have said
#' little. Any panel of [plot.oddfit()], or for a regression of [plot.oddreg()], shows the posterior's median
#' curve and its credible band against the data. Residuals are those of the most central draw.
#'
#' @param x A result of [posterior_fit()].
#' @param which `"parameters"`, or the panels of the fit's own plot, such as `"survival"` and `"hazard"`.
#' @param parm For `"parameters"`, the names or positions of those to show. By default, the first 16.
#' @param ... For `"parameters"`, titles and limits. For other panels, the arguments of the fit's plot, such
#'   as `overlay` and `newdata`, which make probability paper the default.
#' @return Invisibly, a list with what each panel shows. For a parameter that is a data frame of `x`, and the
#'   densities of the `posterior` and the `prior`, which on a log axis are those of its log.
#' @examples
#' set.seed(1)
#' post <- posterior_fit(fitdist(voltage, "weibull"), list(shape = c(0.5, 3)))
#' plot(post)
#' plot(post, c("survival", "hazard"))
#' @export
plot.oddposterior <- function(x, which = "parameters", parm, ...) {
  if (missing(which) && has_added_curves(list(...))) which <- "probability"
  if (!is_of_parameters(which)) return(plot(plotted_model(x, "x", parm), which, ...))
  panels <- parameter_panels(x, parm, list(...))
  columns <- grDevices::n2mfrow(length(panels))[1L]
  draw_panel_matrix(c(panels, vector("list", -length(panels) %% columns)), columns)
  invisible(panel_values(panels))
}

is_of_parameters <- function(which) {
  is_string(which) && nchar(printable(which)) > 1L && startsWith("parameters", printable(which))
}

plotted_model <- function(post, arg, parm) {
  if (!missing(parm)) abort("`parm` is for `which = \"parameters\"`.")
  drawn_posterior(post, arg)
}

# More panels than this are too small to read.
most_parameter_panels <- 16L

parameter_panels <- function(post, parm, user) {
  post <- check_posterior(post, "x")
  names <- colnames(post$draws)
  shown <- utils::head(seq_along(names), most_parameter_panels)
  if (!missing(parm)) shown <- check_columns(parm, names)
  user <- check_style(user)
  ranges <- fit_ranges(fit_of(post$fit))
  panel <- function(i) {
    parameter_panel(post$draws[, i], post$prior_draws[, i], ranges[, names[i]], post$priors[i, ], user)
  }
  stats::setNames(lapply(shown, panel), names[shown])
}

# A panel shows the middle of the posterior, and toward the middle of the prior up to this many of its widths
# more.
prior_reach <- 1

# `range` is the parameter's, and `about` is its row of the table of priors.
parameter_panel <- function(posterior, prior, range, about, user) {
  middle <- function(x) stats::quantile(x, c(0.002, 0.998), names = FALSE, na.rm = TRUE)
  logs <- range[1L] >= 0 && range[2L] == Inf && needs_logs(middle(posterior), 10)
  along <- if (logs) log else identity
  ends <- along(middle(posterior))
  reach <- ends + c(-1, 1) * prior_reach * diff(ends)
  ends <- range(ends, pmin(pmax(along(middle(prior)), reach[1L]), reach[2L]))
  x <- points_along(if (logs) exp(ends) else ends, logs, 201L)
  link <- range_link(range[1L], range[2L])
  height <- function(values) {
    link$error(x, smoothed_density(link$to(values), link$to(x))) * (if (logs) x else 1)
  }
  heights <- lapply(list(posterior = posterior, prior = prior), height)
  styles <- series_styles(2L, user, col = c(okabe_ito[["blue"]], "grey40"), lty = 1:2, lwd = c(2, 1.5))
  layers <- list(
    band_layer(x, 0, heights$posterior, styles[[1L]]), line_layer(x, heights$prior, styles[[2L]], "prior"),
    line_layer(x, heights$posterior, styles[[1L]], "posterior")
  )
  # A pole of the prior must not flatten the posterior.
  covered <- c(0, heights$posterior, pmin(heights$prior, 2 * max(heights$posterior, 0, na.rm = TRUE)))
  new_panel(
    x, covered, layers, paste0(about$parameter, if (about$prior == "default") " (default prior)"),
    about$parameter, if (logs) "Density of its log" else "Density", if (logs) "x" else "",
    value = data.frame(x = x, heights), user = user
  )
}

# A density is taken to end abruptly if this many values are within a kernel's width of the last.
abrupt_count <- 15L

# A kernel estimate at `x`. The kernel is reflected at such an end, so that the density does not fade there.
smoothed_density <- function(values, x) {
  finite <- values[is.finite(values)]
  # Silverman's rule.
  width <- stats::IQR(finite) / 1.34 * length(finite)^-0.2
  if (!isTRUE(width > 0)) return(numeric(length(x)))
  ends <- range(finite)
  is_abrupt <- vapply(ends, function(end) sum(abs(finite - end) < width) >= abrupt_count, NA)
  centres <- c(finite, outer(-finite, 2 * ends[is_abrupt], "+"))
  limits <- ifelse(is_abrupt, ends, c(-Inf, Inf))
  kernels <- vapply(x, function(x) sum(stats::dnorm(x, centres, width)), 0)
  (x >= limits[1L] & x <= limits[2L]) * kernels / length(values)
}
