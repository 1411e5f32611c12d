# The study that docs/fitting.md reports: how often a regression on a family with a sharp feature rejects an
# effect that is not there, and how often a real one is warned of needlessly. Each design is seeded.
#
#   Rscript inst/study/null-effects.R [null] [compared] [real]

library(oddgompertz)

either <- function(share, first, second) ifelse(stats::runif(length(first)) < share, first, second)

true_threshold <- 3

lifetime_draws <- list(
  `one Weibull` = function(n) stats::rweibull(n, 1.5, 10),
  `one lognormal` = function(n) stats::rlnorm(n, 2, 0.7),
  overlapping = function(n) either(0.4, stats::rweibull(n, 1.2, 4), stats::rweibull(n, 3, 12)),
  distinct = function(n) either(0.4, stats::rweibull(n, 3, 2), stats::rweibull(n, 5, 12)),
  `two risks` = function(n) pmin(stats::rweibull(n, 0.7, 30), stats::rweibull(n, 5, 12)),
  threshold = function(n) true_threshold + stats::rweibull(n, 1.5, 7)
)

fitted_families <- list(
  mixture = make_mixture("weibull", "weibull"), lognormals = make_mixture("lnorm", "lnorm"),
  competing = make_competing("weibull", "weibull"), weibull3 = "weibull3", gengamma = "gengamma",
  emwe = "emwe", weibull = "weibull"
)

# `effect` is the log time ratio of `z`, and `x` has none. Censoring times are twice those of other cases.
draw_cases <- function(design, effect = 0) {
  draw <- lifetime_draws[[design$data]]
  z <- stats::rbinom(design$n, 1, 0.5)
  origin <- if (design$data == "threshold") true_threshold else 0
  lives <- origin + (draw(design$n) - origin) * exp(effect * z)
  limits <- if (design$censored) 2 * draw(design$n) else Inf
  data.frame(time = pmin(lives, limits), status = lives <= limits, x = stats::rnorm(design$n), z = z)
}

# The `value` of an expression, and whether it `warned`.
watched <- function(expression) {
  warned <- FALSE
  value <- withCallingHandlers(expression, warning = function(w) {
    warned <<- TRUE
    invokeRestart("muffleWarning")
  })
  list(value = value, warned = warned)
}

# A design's `acts` is a model, or the parameter that the covariates are on.
fit_design <- function(design, cases) {
  family <- fitted_families[[design$family]]
  if (design$acts %in% c("aft", "ph")) {
    return(oddreg(lifetimes(time, status) ~ x + z, cases, family, design$acts))
  }
  oddreg(lifetimes(time, status) ~ 1, cases, family, on = stats::setNames(list(~ x + z), design$acts))
}

# Whether Wald's test at 5% rejects that the coefficients of `x` and of `z` are these `values`.
rejections <- function(fit, values = 0) {
  errors <- utils::tail(sqrt(diag(vcov(fit))), 2L)
  (abs(utils::tail(coef(fit), 2L) - values) > stats::qnorm(0.975) * errors) %in% TRUE
}

try_null <- function(design) {
  fit <- watched(fit_design(design, draw_cases(design)))
  rejected <- mean(rejections(fit$value))
  c(warned = fit$warned, rejected = rejected, silently = rejected * !fit$warned)
}

# The average's test is the interval for the difference that `z` makes to survival at the median time.
try_compared <- function(design) {
  cases <- draw_cases(design)
  families <- fitted_families[c("weibull", "mixture", "weibull3", "emwe")]
  fits <- compare_regressions(lifetimes(time, status) ~ x + z, cases, families)
  best <- watched(best_fit(fits))
  average <- watched(standardise(fits, list(z = 0:1), stats::median(cases$time), contrast = "difference"))
  c(
    best_fit = mean(rejections(best$value)) * !best$warned,
    average = isTRUE(average$value$lower > 0 || average$value$upper < 0) && !average$warned
  )
}

real_effect <- 0.3

try_real <- function(design) {
  fit <- watched(fit_design(design, draw_cases(design, real_effect)))
  c(
    warned = fit$warned, found = rejections(fit$value)[2L],
    covered = !rejections(fit$value, real_effect)[2L]
  )
}

designs <- function(data, family, acts = "aft", n = 200L, censored = FALSE) {
  data.frame(data, family, acts, n, censored)
}

null_designs <- rbind(
  designs(c("one Weibull", "overlapping", "distinct"), "mixture"),
  designs(c("one Weibull", "overlapping"), "mixture", n = 50L),
  designs(c("one Weibull", "overlapping"), "mixture", censored = TRUE),
  designs("one Weibull", "mixture", c("ph", "scale1", "shape1", "weight1")),
  designs("overlapping", "mixture", c("scale1", "shape1")),
  designs("one lognormal", "lognormals"),
  designs(c("one Weibull", "two risks"), "competing", n = 100L),
  designs("threshold", "weibull3", n = c(30L, 200L)),
  designs("threshold", "weibull3", "shift", n = 100L),
  designs("one Weibull", c("gengamma", "emwe", "weibull"), n = 50L)
)

compared_designs <- designs(c("one Weibull", "overlapping"), "all", n = 50L)

real_designs <- rbind(
  designs("distinct", "mixture", n = c(50L, 200L)),
  designs("distinct", "mixture", censored = TRUE),
  designs("overlapping", "mixture"),
  designs("two risks", "competing", n = 100L),
  designs("threshold", "weibull3")
)

samples <- 400L

run <- function(name, designs, try_design) {
  asked <- commandArgs(trailingOnly = TRUE)
  if (length(asked) > 0L && !name %in% asked) return(invisible())
  rates <- lapply(split(designs, seq_len(nrow(designs))), function(design) {
    set.seed(3)
    round(100 * rowMeans(replicate(samples, try_design(design))))
  })
  cat("\nPercentages: ", name, "\n", sep = "")
  print(cbind(designs, do.call(rbind, rates)), row.names = FALSE)
}

run("null", null_designs, try_null)
run("compared", compared_designs, try_compared)
run("real", real_designs, try_real)
