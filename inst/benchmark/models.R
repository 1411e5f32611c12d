# Spline regressions and background hazards against flexsurv, and their growth with the rows. flexsurv is not
# in Debian, so its table is left out where it is not installed. conda-forge has it, as r-flexsurv.

# Patients with five normal covariates and an excess hazard that peaks, followed for up to 10 years. `rate` is
# the population's hazard at their exit.
registry_data <- function(n) {
  x <- matrix(rnorm(n * 5L), n)
  age <- runif(n, 50, 85)
  disease <- rlnorm(n, 1.5 + drop(x %*% seq(-0.3, 0.3, length.out = 5L)), 1.2)
  other <- rgo(n, 0.095, 2e-5 * exp(0.095 * age))
  end <- runif(n, 3, 10)
  time <- pmin(disease, other, end)
  data.frame(time = time, status = +(time < end), x, age = age, rate = 2e-5 * exp(0.095 * (age + time)))
}

registry_formula <- survival::Surv(time, status) ~ X1 + X2 + X3 + X4 + X5

# The arguments of each model, for oddreg() and for flexsurv.
registry_models <- list(
  "spline, 3 knots" = list(ours = alist(make_spline(3), "ph"), theirs = alist(k = 3)),
  "spline, 3 knots, an effect that changes" = list(
    ours = alist(make_spline(3), "ph", on = list(gamma1 = ~ X1)),
    theirs = alist(k = 3, anc = list(gamma1 = ~ X1))
  ),
  "Weibull with a background" = list(
    ours = alist("weibull", background = rate), theirs = alist(dist = "weibull", bhazard = rate)
  ),
  "lognormal with a background" = list(
    ours = alist("lnorm", background = rate), theirs = alist(dist = "lnorm", bhazard = rate)
  ),
  "spline, 3 knots, with a background" = list(
    ours = alist(make_spline(3), "ph", background = rate), theirs = alist(k = 3, bhazard = rate)
  )
)

# A function of no arguments that fits `data` by the `fitter` that is named, with these `arguments`.
registry_fit <- function(fitter, arguments, data) {
  call <- as.call(c(fitter, registry_formula, data = quote(data), arguments))
  function() eval(call, list(data = data))
}

flexsurv_row <- function(name, data) {
  model <- registry_models[[name]]
  peer <- if (is.null(model$theirs$dist)) quote(flexsurv::flexsurvspline) else quote(flexsurv::flexsurvreg)
  fits <- list(registry_fit(quote(oddreg), model$ours, data), registry_fit(peer, model$theirs, data))
  # Our fit must be as good as the peer's.
  stopifnot(fits[[1L]]()$loglik > fits[[2L]]()$loglik - 1e-6)
  versus(name, "flexsurv", race(fits[[1L]], fits[[2L]], rounds = 5L))
}

growing_models <- list(
  "spline, 3 knots" = registry_models[["spline, 3 knots"]]$ours,
  "Weibull with a background" = registry_models[["Weibull with a background"]]$ours,
  "the same from `survexp.us`" = alist(
    "weibull", background = population_rates(survival::survexp.us, age, "female", 1995)
  )
)

registry_growth <- function(models, sizes = c(1e4, 1e5, 1e6)) {
  for_each_row <- function(n) {
    data <- registry_data(n)
    time <- function(arguments) race(registry_fit(quote(oddreg), arguments, data), rounds = 3L) / n
    vapply(lapply(models, time), format_time, "")
  }
  times <- vapply(sizes, for_each_row, character(length(models)))
  colnames(times) <- paste("n =", format_size(sizes))
  data.frame(work = names(models), times, check.names = FALSE)
}

bench_models <- function() {
  if (requireNamespace("flexsurv", quietly = TRUE)) {
    rows <- do.call(rbind, lapply(names(registry_models), flexsurv_row, registry_data(1e4)))
    show_table("Splines and backgrounds, n = 10,000 with 5 covariates", rows)
  } else {
    message("The race with flexsurv is left out: it is not installed.")
  }
  show_table("Time for each row of a spline or a background", registry_growth(growing_models))
}
