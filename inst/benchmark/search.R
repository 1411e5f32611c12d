# The default search against one with ten times as many scattered starts, for every family, on data that
# played no part in choosing the starts.

search_samples <- function() {
  censored <- function(data, time, status) data.frame(time = data[[time]], status = 1 * (data[[status]] > 0))
  public <- list(
    datasets::airmiles, datasets::AirPassengers, datasets::ChickWeight$weight, datasets::CO2$uptake,
    datasets::Indometh$conc, datasets::JohnsonJohnson, datasets::ldeaths, datasets::LifeCycleSavings$dpi,
    datasets::Loblolly$height, datasets::OrchardSprays$decrease, datasets::PlantGrowth$weight,
    datasets::swiss$Catholic, datasets::USArrests$Assault, datasets::WWWusage,
    censored(survival::myeloid, "futime", "death"), censored(survival::retinopathy, "futime", "status"),
    censored(survival::bladder2, "stop", "event"), censored(survival::imotor, "time", "status")
  )
  simulated <- list(
    rollgo(50, 1, 0.1, 0.4), rbetago(30, 0.1, 1, 0.5, 2), rtlgollw(100, 2, 0.5, 1, 1, 2),
    rolltw(20, 0.3, -0.8, 5, 4), round(rlnorm(200, 3, 0.6)), c(rexp(30), 8 + rgamma(20, 9))
  )
  c(public, simulated)
}

# Whether the default fit is as good: the best optimum within 1e-4, and the best value within 0.01 or
# unbounded.
keeps_up <- function(data, family) {
  fits <- lapply(c(1, 10), function(breadth) suppressWarnings(oddfit(data, family, breadth = breadth)))
  best_optimum <- vapply(fits, function(fit) max(-Inf, fit$optima$loglik[is_proper(fit$optima$kind)]), 0)
  default <- fits[[1L]]
  if (default$diagnosis == "unbounded") return(best_optimum[1L] >= best_optimum[2L] - 1e-4)
  default$loglik >= max(best_optimum[2L] - 1e-4, fits[[2L]]$optima$loglik[1L] - 0.01)
}

is_proper <- function(kind) kind %in% c("interior", "end")

bench_search <- function() {
  samples <- search_samples()
  names <- families()$name
  kept <- with_threads(NULL, vapply(samples, function(data) vapply(names, keeps_up, NA, data = data),
                                    logical(length(names))))
  share <- mean(kept)
  show_table("The search against one ten times as broad", data.frame(
    `data sets` = length(samples), fits = format_size(length(kept)),
    `as good` = sprintf("%.1f%%", 100 * share),
    `fell short` = toString(paste0("`", names[row(kept)[!kept]], "`", recycle0 = TRUE)), check.names = FALSE
  ))
}
