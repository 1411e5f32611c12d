#' Plot a posterior
#'
#' By default, each parameter's posterior against its prior. Where the two are alike, the data have said little. Any panel of
#' [plot.oddfit()], or for a regression of [plot.oddreg()], shows the posterior's median curve and its credible band against
#' the data. Residuals are those of the most central draw.
#'
#' @param x A result of [posterior_fit()].
#' @param which `"parameters"`, or the panels of the fit's own plot, such as `"survival"` and `"hazard"`.
#' @param parm For `"parameters"`, the names or positions of those to show. By default, the first 16.
#' @param ... For `"parameters"`, titles and limits. For other panels, the arguments of the fit's plot.
#' @return Invisibly, a list with what each panel shows. For a parameter that is a data frame of `x`, and the densities of the
#'   `posterior` and the `prior`, which on a log axis are those of its log.
#' @examples
#' set.seed(1)
#' post <- posterior_fit(fitdist(voltage, "weibull"), list(shape = c(0.5, 3)))
#' plot(post)
#' plot(post, c("survival", "hazard"))
#' @export
plot.oddposterior <- function(x, which = "parameters", parm, ...) {
  if (!is_of_parameters(which)) return(plot(plotted_model(x, "x", parm), which, ...))
  panels <- parameter_panels(x, parm, list(...))
  columns <- grDevices::n2mfrow(length(panels))[1L]
  draw_panel_matrix(c(panels, vector("list", -length(panels) %% columns)), columns)
  invisible(panel_values(panels))
}

is_of_parameters <- function(which) is_string(which) && nchar(printable(which)) > 1L && startsWith("parameters", printable(which))

# So many draws give a band that is smooth to the eye.
plotted_draws <- 1000L

plotted_model <- function(post, arg, parm) {
  if (!missing(parm)) abort("`parm` is for `which = \"parameters\"`.")
  posterior_model(post, arg, most = plotted_draws)
}

# More panels than this are too small to read.
most_parameter_panels <- 16L

parameter_panels <- function(post, parm, user) {
  post <- check_posterior(post, "x")
  names <- colnames(post$draws)
  shown <- if (missing(parm)) utils::head(seq_along(names), most_parameter_panels) else check_columns(parm, names)
  user <- check_style(user)
  ranges <- fit_ranges(fit_of(post$fit))
  panel <- function(i) parameter_panel(post$draws[, i], post$prior_draws[, i], ranges[, names[i]], post$priors[i, ], user)
  stats::setNames(lapply(shown, panel), names[shown])
}

# A panel shows the middle of the posterior, and toward the middle of the prior up to this many of its widths more.
prior_reach <- 1

# `range` is the parameter's, and `about` is its row of the table of priors.
parameter_panel <- function(posterior, prior, range, about, user) {
  middle <- function(x) stats::quantile(x, c(0.002, 0.998), names = FALSE, na.rm = TRUE)
  logs <- range[1L] >= 0 && range[2L] == Inf && needs_logs(middle(posterior), 10)
  values <- lapply(list(posterior = posterior, prior = prior), if (logs) log else identity)
  ends <- middle(values$posterior)
  reach <- ends + c(-1, 1) * prior_reach * diff(ends)
  ends <- range(ends, pmin(pmax(middle(values$prior), reach[1L]), reach[2L]))
  x <- seq(ends[1L], ends[2L], length.out = 201L)
  heights <- lapply(values, smoothed_density, x)
  if (logs) x <- exp(x)
  styles <- series_styles(2L, user, col = c(okabe_ito[["blue"]], "grey40"), lty = 1:2, lwd = c(2, 1.5))
  layers <- list(
    band_layer(x, 0, heights$posterior, styles[[1L]]), line_layer(x, heights$prior, styles[[2L]], "prior"),
    line_layer(x, heights$posterior, styles[[1L]], "posterior")
  )
  new_panel(
    x, c(0, unlist(heights)), layers, paste0(about$parameter, if (about$prior == "default") " (default prior)"),
    about$parameter, if (logs) "Density of its log" else "Density", if (logs) "x" else "",
    value = data.frame(x = x, heights), user = user
  )
}

# A kernel estimate at `x`. The kernel is reflected at the least and greatest of `values`, which keeps a density that ends
# abruptly from fading there.
smoothed_density <- function(values, x) {
  finite <- values[is.finite(values)]
  width <- stats::IQR(finite) / 1.34 * length(finite)^-0.2
  if (!isTRUE(width > 0)) return(numeric(length(x)))
  ends <- range(finite)
  kernels <- function(x) vapply(x, function(x) sum(stats::dnorm(x, finite, width)), 0)
  (x >= ends[1L] & x <= ends[2L]) * (kernels(x) + kernels(2 * ends[1L] - x) + kernels(2 * ends[2L] - x)) / length(values)
}
