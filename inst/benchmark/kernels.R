# The distribution functions against pasted formulas and other packages.

# Our call and the pasted one, for one of d, p, q and r at n points.
kernel_pair <- function(family, letter, n) {
  parameters <- settings[[family]]
  ours <- function(letter) get(paste0(letter, family), asNamespace("oddgompertz"))
  if (letter == "r") {
    inverse <- calling(pasted[[family]]$q, bquote(runif(.(n))), parameters)
    return(list(calling(ours("r"), n, parameters), inverse))
  }
  points <- if (letter == "q") runif(n) else do.call(ours("r"), c(n, parameters))
  pair <- lapply(list(ours(letter), pasted[[family]][[letter]]), calling, list(points), parameters)
  stopifnot(isTRUE(all.equal(pair[[1L]](), pair[[2L]]())))
  pair
}

kernel_ratios <- function(n) {
  ratio <- function(family, letter) {
    times <- do.call(race, c(kernel_pair(family, letter, n), rounds = 5L))
    times[2L] / times[1L]
  }
  kinds <- c(d = "d", p = "p", q = "q", r = "r")
  outer(setNames(nm = names(settings)), kinds, Vectorize(ratio))
}

geometric_mean <- function(ratios) exp(mean(log(ratios)))

kernel_table <- function(sizes) {
  ratios <- lapply(sizes, kernel_ratios)
  cells <- lapply(ratios, function(ratio) apply(ratio, 1L, function(row) toString(format_ratio(row))))
  rows <- data.frame(family = paste0("`", names(settings), "`"), cells)
  names(rows)[-1L] <- paste("n =", format_size(sizes))
  overall <- function(label, summarise) c(label, format_ratio(vapply(ratios, summarise, 0)))
  rbind(
    rows, overall("geometric mean of d, p and q", function(ratio) geometric_mean(ratio[, 1:3])),
    overall("least of d, p and q", function(ratio) min(ratio[, 1:3])),
    overall("least of r", function(ratio) min(ratio[, "r"]))
  )
}

bench_kernels <- function() {
  show_table("d, p, q and r against the pasted formulas", kernel_table(c(2e5, 1e6, 1)))
}

# The kernels are chosen once in a process, so the portable ones are timed in another.
bench_portable <- function() {
  if (nzchar(Sys.getenv("ODDGOMPERTZ_PORTABLE"))) return(show_table("Portable kernels", kernel_table(1e6)))
  withr::with_envvar(c(ODDGOMPERTZ_PORTABLE = "1"), run_apart("portable"))
}

varying_parameter <- function(n) {
  x <- do.call(rbetago, c(n, settings$betago))
  varying <- replace(settings$betago, "theta", list(settings$betago$theta * runif(n, 0.5, 2)))
  times <- race(calling(dbetago, list(x), varying), calling(dbetago, list(x), settings$betago))
  versus("`dbetago`, `theta` varying by element", "shared parameters", times)
}

bench_peers <- function(n = 1e6) {
  x <- rollgo(n, 0.8, 0.3, 1.7)
  points <- list(d = x, p = x, q = runif(n))
  against <- function(letter) {
    at <- function(package, name, ...) {
      calling(getExportedValue(package, paste0(letter, name)), list(points[[letter]], ...))
    }
    weibull <- race(at("oddgompertz", "ollgo", 0.8, 0.3, 1.7), at("stats", "weibull", 1.7, 1.5))
    gompertz <- race(
      at("oddgompertz", "go", 0.8, 0.3), at("extraDistr", "gompertz", 0.3, 0.8),
      at("VGAM", "gompertz", 0.8, 0.3)
    )
    faster <- which.min(gompertz[-1L])
    rbind(
      versus(paste0("`", letter, "ollgo`"), paste0("`", letter, "weibull`"), weibull),
      versus(paste0("`", letter, "go`"), c("extraDistr", "VGAM")[faster], gompertz[c(1L, 1L + faster)])
    )
  }
  rows <- do.call(rbind, c(lapply(names(points), against), list(varying_parameter(n))))
  show_table("Against compiled peers, n = 1,000,000", rows)
  # No function can return its result faster than this.
  cat("\nR's own `x + 1` takes ", format_time(race(function() x + 1)), ".\n", sep = "")
}
