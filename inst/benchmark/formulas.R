# Typed formulas against the named family, and against the same formula in plain R.

bench_formulas <- function(n = 1e6) {
  formula <- ~ 1 - (1 - (1 - exp(-(x / scale)^shape))^alpha)^beta
  typed <- list(
    baseline = make_family(NULL, baseline(cdf = formula)),
    generator = make_family(generator(cdf = ~ 1 - (1 - G^alpha)^beta), "weibull")
  )
  parameters <- list(shape = 1.5, scale = 2, alpha = 2, beta = 0.7)
  x <- do.call(rkww, c(n, parameters))
  in_r <- function() eval(formula[[2L]], c(list(x = x), parameters))
  rows <- function(kind) {
    family <- typed[[kind]]
    cdf <- calling(family$p, list(x), parameters)
    stopifnot(isTRUE(all.equal(cdf(), in_r())))
    fit <- function(data) {
      fitting <- function(distr) function() suppressWarnings(fitdist(data, distr))
      work <- paste0("typed ", kind, ": global fit, n = ", format_size(length(data)))
      versus(work, "`kww`", race(fitting(family), fitting("kww"), rounds = 3L))
    }
    work <- function(what) paste0("typed ", kind, ": ", what, ", n = ", format_size(n))
    draws <- race(calling(family$r, n, parameters), calling(rkww, n, parameters), rounds = 3L)
    rbind(
      versus(work("cdf"), "the formula in R", race(cdf, in_r)), versus(work("draws"), "`rkww`", draws),
      fit(carbon_fibres), fit(x[1:1e4])
    )
  }
  show_table("The Kumaraswamy Weibull as a typed formula", do.call(rbind, lapply(names(typed), rows)))
}

# Fits of hazards and densities, in multiples of the built-in family's time.
bench_integrals <- function() {
  cell <- function(name, given, data) {
    fitting <- function(distr) function() suppressWarnings(fitdist(data, distr))
    times <- race(fitting(printed_family(name, given)), fitting(make_family(NULL, name)), rounds = 3L)
    paste0(format_time(times[1L]), ", ", format_ratio(times[1L] / times[2L]))
  }
  row <- function(name) {
    draw <- function(n) do.call(make_family(NULL, name)$r, c(n, printed_families[[name]]$at))
    samples <- lapply(c("n = 100" = 100, "n = 10,000" = 1e4), draw)
    cells <- lapply(c(hazard = "hazard", density = "density"), function(given) {
      stats::setNames(lapply(samples, cell, name = name, given = given), paste0(given, ", ", names(samples)))
    })
    data.frame(family = paste0("`", name, "`"), do.call(c, unname(cells)), check.names = FALSE)
  }
  rows <- do.call(rbind, lapply(names(printed_families), row))
  show_table("Global fits of a typed hazard or density: time, and ours over the built-in family's", rows)
}
