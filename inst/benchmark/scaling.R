# Threads, growth with n, memory, and how soon an interrupt is heard.

bench_threads <- function() {
  x <- rollgo(1e6, 0.8, 0.3, 1.7)
  fit <- oddfit(aarset, "ollgo")
  jobs <- list(
    "`dollgo`, n = 1,000,000" = function() dollgo(x, 0.8, 0.3, 1.7),
    "`pbetago`, n = 1,000,000" = function() pbetago(x, 0.3, 0.8, 1.7, 2.4),
    "`ollgo`, global search, n = 1,000,000" = function() oddfit(x, "ollgo")$estimate,
    "`compare_fits`, n = 100" = function() compare_fits(x[1:100])$aic,
    "5,000 bootstrap replicates" = function() withr::with_seed(1, bootstrap_fit(fit, 5000)$estimates)
  )
  row <- function(name) {
    on <- lapply(2:1, function(threads) function() with_threads(threads, jobs[[name]]()))
    stopifnot(identical(on[[1L]](), on[[2L]]()))
    versus(name, "one thread", do.call(race, on))
  }
  show_table("Two threads, with identical results", do.call(rbind, lapply(names(jobs), row)))
}

# The most memory, in bytes, that the process takes on during `work`. It is read from Linux; NA elsewhere.
peak_memory <- function(work) {
  if (!file.exists("/proc/self/clear_refs")) return(NA_real_)
  read <- function(field) {
    1024 * as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE)))
  }
  gc()
  cat("5", file = "/proc/self/clear_refs")
  before <- read("^VmRSS")
  work()
  read("^VmHWM") - before
}

bench_growth <- function(sizes = c(1e5, 1e6, 1e7)) {
  jobs <- list(
    "`dollgo`" = function(x) dollgo(x, 0.8, 0.3, 1.7), "`pollgo`" = function(x) pollgo(x, 0.8, 0.3, 1.7),
    "`qollgo`" = function(x) qollgo(x, 0.8, 0.3, 1.7), "`fitdist`" = function(x) oddfit(x, "ollgo")
  )
  row <- function(name) {
    draw <- if (name == "`qollgo`") runif else function(n) rollgo(n, 0.8, 0.3, 1.7)
    runners <- lapply(lapply(sizes, draw), function(x) function() jobs[[name]](x))
    each <- paste(signif(1e9 * do.call(race, c(runners, rounds = 5L)) / sizes, 2L), "ns")
    memory <- peak_memory(runners[[length(sizes)]]) / (8 * max(sizes))
    c(name, each, format_ratio(memory))
  }
  rows <- as.data.frame(do.call(rbind, lapply(names(jobs), row)))
  names(rows) <- c("work", paste("n =", format_size(sizes)), "memory / data")
  show_table("Time for each value, and memory at the largest n", rows)
}

# Seconds from an interrupt, sent `after` seconds into `work`, until R has control again.
interrupt_delay <- function(work, after) {
  parent <- Sys.getpid()
  sender <- parallel::mcparallel({
    Sys.sleep(after)
    sent <- Sys.time()
    tools::pskill(parent, tools::SIGINT)
    sent
  })
  heard <- tryCatch(repeat work(), interrupt = function(condition) Sys.time())
  as.double(heard - parallel::mccollect(sender)[[1L]], units = "secs")
}

# The longest of five such delays, as text.
longest_wait <- function(work) {
  format_time(max(vapply(c(0.1, 0.2, 0.4, 0.8, 1.6), interrupt_delay, 0, work = work)))
}

bench_interrupts <- function(n = 1e7) {
  if (.Platform$OS.type != "unix") return(invisible())
  x <- rollgo(n, 0.8, 0.3, 1.7)
  show_table("Interrupts", data.frame(
    work = paste("`betago`, global search, n =", format_size(n)),
    `longest wait of five` = longest_wait(function() oddfit(x, "betago")), check.names = FALSE
  ))
}
