# What a frailty and cumulative exposure cost, over the same fit without them.

# Patients with five normal covariates, in groups of ten whose rows lie anywhere in the data.
grouped_data <- function(n) {
  x <- matrix(rnorm(n * 5L), n)
  centre <- sample(rep_len(seq_len(n / 10), n))
  hazards <- rgamma(n / 10, 2, 2)[centre] * exp(drop(x %*% seq(-0.3, 0.3, length.out = 5L)))
  life <- qollgo(rexp(n) / -hazards, 0.1, 0.1, 1.3, lower.tail = FALSE, log.p = TRUE)
  time <- pmin(life, runif(n, 3, 20))
  data.frame(time = time, status = +(time == life), x, centre = centre)
}

# About so many start-stop rows of Weibull units, whose stress goes up after each unit of time.
stepped_data <- function(n, steps = 8L) {
  speeds <- exp(0.5 * seq_len(steps))
  lives <- approx(c(0, cumsum(speeds)), 0:steps, rweibull(n / 5, 2, 25), rule = 2L)$y
  rows <- data.frame(id = rep(seq_along(lives), ceiling(lives)), stress = sequence(ceiling(lives)))
  rows$stop <- pmin(rows$stress, lives[rows$id])
  rows$status <- +(rows$stop < rows$stress)
  rows
}

# A row for the time of a fit with and without something.
cost_row <- function(work, with, without) {
  times <- race(with, without, rounds = 5L)
  data.frame(
    work = work, with = format_time(times[1L]), without = format_time(times[2L]),
    ratio = format_ratio(times[1L] / times[2L])
  )
}

frailty_row <- function(distr, model, n) {
  data <- grouped_data(n)
  fit <- function(...) oddreg(survival::Surv(time, status) ~ X1 + X2 + X3 + X4 + X5, data, distr, model, ...)
  work <- paste0("frailty, ", distr, " ", toupper(model), ", ", format_size(n), " rows")
  cost_row(work, function() fit(frailty = "centre"), fit)
}

exposure_row <- function(distr, n) {
  data <- stepped_data(n)
  formula <- survival::Surv(stress - 1, stop, status) ~ stress
  fit <- function(model) oddreg(formula, data, distr, model, id = "id")
  work <- paste0("exposure, ", distr, ", ", format_size(nrow(data)), " rows")
  cost_row(work, function() fit("exposure"), function() fit("aft"))
}

bench_units <- function() {
  rows <- c(
    Map(frailty_row, "weibull", "ph", c(1e4, 1e5, 1e6)), Map(frailty_row, c("lnorm", "ollgo"), "aft", 1e5),
    list(frailty_row("ollgo", "ph", 1e5)), lapply(c("weibull", "ollgo"), exposure_row, 1e5)
  )
  show_table("Frailty in groups of ten, and cumulative exposure against AFT", do.call(rbind, rows))
}
