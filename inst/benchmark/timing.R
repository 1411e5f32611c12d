# Timing two calls against each other, and printing the results.

# Seconds for one call of `work`, averaged over `count` calls.
clock <- function(work, count) {
  start <- Sys.time()
  for (i in seq_len(count)) work()
  as.double(Sys.time() - start, units = "secs") / count
}

# The median seconds of each function. They take turns, so that a change in the machine's load hits all
# alike. A turn repeats its call for about 50 ms, and so pays for the garbage that it makes.
race <- function(..., rounds = 7L) {
  runners <- list(...)
  counts <- vapply(runners, function(work) {
    count <- ceiling(0.005 / max(clock(work, 1L), 1e-6))
    if (count > 1) ceiling(0.05 / clock(work, count)) else 1
  }, 0)
  times <- replicate(rounds, mapply(clock, runners, counts))
  apply(matrix(times, length(runners)), 1L, median)
}

# A function of no arguments that makes this call, with its arguments already in place.
calling <- function(fun, ...) {
  call <- as.call(c(fun, ...))
  compiler::cmpfun(as.function(list(call)))
}

with_threads <- function(threads, code) {
  old <- options(oddgompertz.threads = threads)
  on.exit(options(old))
  code
}

format_time <- function(seconds) {
  step <- findInterval(seconds, c(1e-3, 1)) + 1L
  paste(signif(seconds * c(1e6, 1e3, 1)[step], 2L), c("\u00b5s", "ms", "s")[step])
}

format_size <- function(n) format(n, big.mark = ",", scientific = FALSE, trim = TRUE)

format_ratio <- function(ratio) paste0(vapply(signif(ratio, 3L - (ratio < 10)), format, ""), "\u00d7")

# A row for our time and a peer's.
versus <- function(work, peer, times) {
  data.frame(
    work = work, against = peer, ours = format_time(times[1L]), theirs = format_time(times[2L]),
    ratio = format_ratio(times[2L] / times[1L])
  )
}

show_table <- function(title, rows) {
  line <- function(cells) paste0("| ", paste(cells, collapse = " | "), " |")
  rule <- paste0(strrep("|---", ncol(rows)), "|")
  writeLines(c("", paste("##", title), "", line(names(rows)), rule, apply(rows, 1L, line)))
}

# Runs one part of the benchmark in another process.
run_apart <- function(part) {
  status <- system2(file.path(R.home("bin"), "Rscript"), c(shQuote(file.path(here, "run.R")), part))
  if (status != 0L) stop("the part \"", part, "\" failed", call. = FALSE)
}
