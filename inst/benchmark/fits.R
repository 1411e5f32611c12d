# Fits, the bootstrap and moments against fitdistrplus, survival and integrate().

quietly <- function(code) {
  utils::capture.output(value <- suppressWarnings(try(code, silent = TRUE)))
  value
}

# A sample of ollgo on which fitdistrplus succeeds from `start`: it often stops with an error.
climbable_sample <- function(n, start) {
  for (attempt in 1:50) {
    x <- do.call(rollgo, c(n, settings$ollgo))
    theirs <- quietly(fitdistrplus::fitdist(x, "pasted", start = start))
    if (inherits(theirs, "fitdist")) return(x)
  }
  stop("fitdistrplus fitted none of 50 samples of ", n)
}

ollgo_fits <- function(n) {
  start <- list(a = 0.5, b = 0.5, alpha = 1)
  x <- climbable_sample(n, start)
  runners <- list(
    function() oddfit(x, "ollgo", start = start), function() oddfit(x, "ollgo"),
    function() fitdistrplus::fitdist(x, "pasted", start = start)
  )
  reached <- vapply(runners, function(work) suppressWarnings(work())$loglik, 0)
  stopifnot(reached[1:2] > reached[3L] - 1e-3)
  times <- suppressWarnings(do.call(race, runners))
  size <- paste0(", n = ", format_size(n))
  rbind(
    versus(paste0("`ollgo` from a start", size), "fitdistrplus", times[c(1L, 3L)]),
    versus(paste0("`ollgo`, global search", size), "the same climb", times[2:3])
  )
}

censored_fit <- function(n = 1e5) {
  life <- rweibull(n, 1.7, 10)
  end <- runif(n, 0, 25)
  data <- survival::Surv(pmin(life, end), life <= end)
  times <- race(function() oddfit(data, "weibull"), function() survival::survreg(data ~ 1))
  versus(paste("censored Weibull, n =", format_size(n)), "`survreg`", times)
}

# fitdistrplus needs a start for every family, and gets the one that start_values() gives, untimed. It can fit
# only the families whose functions are exported, by this package or by R.
catalogue_fits <- function(n = 100) {
  x <- do.call(rollgo, c(n, settings$ollgo))
  exported <- Filter(function(name) make_family(NULL, name)$exported, families()$name)
  names <- c(exported, "exp", "weibull", "norm", "lnorm", "gamma")
  starts <- lapply(names, function(name) start_values(name)(x))
  climb <- function(name, start) try(fitdistrplus::fitdist(x, name, start = start), silent = TRUE)
  local_fit <- function(name, start) oddfit(x, name, start = start)
  fits <- compare_fits(x)
  answer <- function() list(best_fit(fits), predict(fits, c(0.01, 0.1, 0.5, 0.99), "quantile"))
  times <- quietly(race(
    function() compare_fits(x, c(names, "llogis")), function() Map(climb, names, starts), answer,
    function() compare_fits(x), function() Map(local_fit, names, starts), rounds = 5L
  ))
  rbind(
    versus(
      paste0("`compare_fits`, ", length(names) + 1L, " families, n = ", n),
      "one fitdistrplus climb for each family", times[1:2]
    ),
    versus("one climb of ours for each, from the same starts", "the same", times[c(5L, 2L)]),
    versus(
      "`best_fit`, and the average's intervals at 4 points",
      paste("their comparison of all", nrow(fits), "families"), times[3:4]
    )
  )
}

bootstraps <- function(n = 50, replicates = 1000) {
  start <- settings$ollgo
  x <- climbable_sample(n, start)
  ours <- oddfit(x, "ollgo")
  theirs <- quietly(fitdistrplus::fitdist(x, "pasted", start = start))
  times <- quietly(race(
    function() bootstrap_fit(ours, replicates), function() fitdistrplus::bootdist(theirs, niter = replicates),
    rounds = 3L
  ))
  versus(paste0(format_size(replicates), " bootstrap replicates, n = ", n), "`bootdist`", times)
}

summaries <- function() {
  d <- do.call(distribution, c("ollgo", settings$ollgo))
  density <- function(x) dpasted(x, 0.8, 0.3, 1.7)
  # The pasted density is NaN far out, so it is integrated over a range that holds all but 1e-16.
  end <- quantile(d, 1 - 1e-16)
  by_hand <- function() {
    expect <- function(g) integrate(function(x) g(x) * density(x), 0, end, rel.tol = 1e-10)$value
    mean <- expect(identity)
    central <- vapply(2:4, function(k) expect(function(x) (x - mean)^k), 0)
    octiles <- qpasted(1:7 / 8, 0.8, 0.3, 1.7)
    c(mean, central[1L], central[2:3] / central[1L]^c(1.5, 2), octiles)
  }
  ours <- unlist(summary(d)[c("mean", "variance", "skewness", "kurtosis")], use.names = FALSE)
  stopifnot(isTRUE(all.equal(ours, by_hand()[1:4], tolerance = 1e-8)))
  versus("`summary` of a distribution", "`integrate`", race(function() summary(d), by_hand))
}

bench_fits <- function() {
  ollgo <- do.call(rbind, lapply(c(50, 1e3, 1e5), ollgo_fits))
  show_table("Fits", rbind(ollgo[c(1L, 3L, 5L, 2L, 4L, 6L), ], censored_fit()))
}

bench_batches <- function() {
  show_table("Many fits, and moments", rbind(catalogue_fits(), bootstraps(), summaries()))
}
