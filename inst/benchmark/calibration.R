# What a calibrated bound costs, in fits of the same sample by survreg().

calibrated_bound <- function(family, n = 20L, failures = n) {
  lives <- sort(rweibull(n, 2, 10))
  limit <- if (failures < n) mean(lives[failures + 0:1]) else Inf
  data <- survival::Surv(pmin(lives, limit), lives <= limit)
  fit <- oddfit(data, family)
  bound <- function() predict(fit, 0.1, "quantile", 0.9, "calibrated", side = "lower")
  times <- race(bound, function() survival::survreg(data ~ 1))
  data.frame(
    family = paste0("`", family, "`"), failures = paste(failures, "of", n), time = format_time(times[1L]),
    `in fits by survreg` = signif(times[1L] / times[2L], 2L), check.names = FALSE
  )
}

bench_calibration <- function() {
  families <- c("weibull", "lnorm", "gamma", "go")
  rows <- c(lapply(c(families, "ollgo"), calibrated_bound), lapply(families, calibrated_bound, failures = 6L))
  show_table("A calibrated bound on the B10 life", do.call(rbind, rows))
}
