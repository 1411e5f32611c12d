# How often one-sided 90% bounds hold with few failures. docs/predictions.md reports it, and coverage.R runs
# it.

library(oddgompertz)

true_families <- list(
  weibull = distribution("weibull", shape = 2, scale = 10),
  lnorm = distribution("lnorm", meanlog = 2, sdlog = 0.7),
  gamma = distribution("gamma", shape = 2, rate = 0.2),
  go = distribution("go", a = 0.5, b = 0.05)
)

units_on_test <- 20L
failure_counts <- 3:10

life_at <- function(truth, p) unname(stats::quantile(truth, p))

draw_lives <- function(truth, n) life_at(truth, stats::runif(n))

censored_at <- function(lives, limits) lifetimes(pmin(lives, limits), lives <= limits)

# Each kind of test, with so many `failures`, or so many to be expected.
test_designs <- list(
  complete = function(truth, failures) lifetimes(draw_lives(truth, failures)),
  `stopped at a failure` = function(truth, failures) {
    lives <- sort(draw_lives(truth, units_on_test))[seq_len(failures)]
    lifetimes(lives, removed = c(numeric(failures - 1L), units_on_test - failures))
  },
  `stopped at a time` = function(truth, failures) {
    censored_at(draw_lives(truth, units_on_test), life_at(truth, failures / units_on_test))
  },
  staggered = function(truth, failures) {
    ages <- seq_len(units_on_test) / units_on_test
    expected <- function(oldest) sum(predict(truth, oldest * ages, "cdf", interval = FALSE)$estimate)
    oldest <- stats::uniroot(function(oldest) expected(oldest) - failures, c(0, life_at(truth, 0.9999)))$root
    censored_at(draw_lives(truth, units_on_test), oldest * ages)
  }
)

failures_in <- function(life) sum(as.matrix(life)[, "right"] < Inf)

# The first of the samples from `draw()` that has one of `counts` failures.
with_failures <- function(draw, counts) {
  repeat {
    sample <- draw()
    if (failures_in(if (is.data.frame(sample)) sample$life else sample) %in% counts) return(sample)
  }
}

# The ends of a two-sided 80% interval are the two one-sided 90% bounds.
two_sided <- 0.8

# Whether the lower and the upper of `ends` hold. A missing one does not.
holds <- function(ends, truth) {
  ends <- unlist(if (is.data.frame(ends)) ends[c("lower", "upper")] else ends)
  c(lower = isTRUE(ends[1L] <= truth), upper = isTRUE(ends[2L] >= truth))
}

# Each answer's bounds from a fit, beside its true value.
answers <- list(
  B10 = function(fit, truth, ...) holds(predict(fit, 0.1, "quantile", two_sided, ...), life_at(truth, 0.1)),
  survival = function(fit, truth, ...) holds(predict(fit, life_at(truth, 0.2), level = two_sided, ...), 0.8),
  mean = function(fit, truth, ...) holds(predict(fit, type = "mean", level = two_sided, ...), mean(truth)),
  shape = function(fit, truth, ...) {
    name <- intersect(c("shape", "sdlog", "a"), names(truth$parameters))
    holds(confint(fit, name, two_sided, ...), truth$parameters[[name]])
  }
)

# The percentage of `samples` in which each bound from `trial()` holds. Each has its own seed, so the result
# is the same on any number of cores.
coverage <- function(samples, trial) {
  seeded <- function(seed) {
    set.seed(seed)
    suppressWarnings(trial())
  }
  trials <- parallel::mclapply(seq_len(samples), seeded, mc.cores = getOption("mc.cores", 1L))
  round(100 * rowMeans(simplify2array(trials)), 1L)
}

# Rows of `labels`, beside what `measure()` gives for the values in each.
coverage_table <- function(labels, measure) {
  cbind(labels, do.call(rbind, do.call(Map, c(list(measure), labels, USE.NAMES = FALSE))))
}

cells <- function(...) expand.grid(..., stringsAsFactors = FALSE)

draw_test <- function(truth, design) {
  failures <- failure_counts[sample.int(length(failure_counts), 1L)]
  with_failures(function() test_designs[[design]](truth, failures), failure_counts)
}

# The default bounds for one answer, and Wald's.
try_test <- function(family, design, answer) {
  truth <- true_families[[family]]
  fit <- fitdist(draw_test(truth, design), family)
  c(answers[[answer]](fit, truth), wald = answers[[answer]](fit, truth, method = "wald"))
}

coverage_of_b10 <- function(samples, families = names(true_families), designs = names(test_designs)) {
  coverage_table(cells(design = designs, family = families), function(design, family) {
    coverage(samples, function() try_test(family, design, "B10"))
  })
}

# The other answers, over all the families.
coverage_of_others <- function(samples) {
  labels <- cells(design = names(test_designs), answer = setdiff(names(answers), "B10"))
  coverage_table(labels, function(design, answer) {
    coverage(samples, function() try_test(sample(names(true_families), 1L), design, answer))
  })
}

# Five units at each of three stresses, stopped at one time. The B10 life is for the stress 0.
coverage_of_accelerated <- function(samples, families = c("weibull", "lnorm")) {
  stress <- rep(c(1, 1.5, 2), each = 5L)
  coverage_table(cells(family = families), function(family) {
    truth <- true_families[[family]]
    draw <- function() {
      lives <- draw_lives(truth, length(stress)) * exp(-stress)
      data.frame(life = censored_at(lives, life_at(truth, 0.4) * exp(-1.5)), stress)
    }
    coverage(samples, function() {
      fit <- oddreg(life ~ stress, with_failures(draw, failure_counts), family)
      b10 <- function(...) {
        holds(predict(fit, data.frame(stress = 0), 0.1, "quantile", two_sided, ...), life_at(truth, 0.1))
      }
      c(b10(), wald = b10(method = "wald"), slope = holds(confint(fit, "stress", two_sided), -1))
    })
  })
}

# Complete samples of 20, with a hazard in the shape of a bathtub, and with one that rises.
coverage_of_ollgo <- function(samples) {
  coverage_table(cells(alpha = c(0.5, 2)), function(alpha) {
    truth <- distribution("ollgo", a = 0.5, b = 0.1, alpha = alpha)
    coverage(samples, function() {
      fit <- fitdist(draw_lives(truth, 20L), "ollgo")
      c(answers$B10(fit, truth), wald = answers$B10(fit, truth, method = "wald"))
    })
  })
}

# The average over the standard families, by default and calibrated, over all the true families.
coverage_of_average <- function(samples) {
  coverage_table(cells(design = names(test_designs)), function(design) {
    coverage(samples, function() {
      truth <- true_families[[sample.int(length(true_families), 1L)]]
      fits <- compare_fits(draw_test(truth, design), "standard")
      c(answers$B10(fits, truth), calibrated = answers$B10(fits, truth, method = "calibrated"))
    })
  })
}

# Complete Weibull samples, of the sizes at which "auto" changes over.
coverage_by_size <- function(samples) {
  truth <- true_families$weibull
  coverage_table(cells(n = c(25L, 50L, 70L, 100L)), function(n) {
    coverage(samples, function() {
      fit <- fitdist(draw_lives(truth, n), "weibull")
      wald <- answers$B10(fit, truth, method = "wald")
      c(answers$B10(fit, truth), wald = wald, shape = answers$shape(fit, truth))
    })
  })
}
