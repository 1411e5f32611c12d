# Reading files of several shapes and sizes, against read.csv().

# The lines of files with about `cells` cells, each with the columns `Hours` and `State`.
file_shapes <- function(cells) {
  cases <- function(n) paste0(round(rweibull(n, 1.5, 5000), 2L), ",", sample(c("F", "S"), n, TRUE))
  with_column <- function(values) c("Hours,State,Other", paste0(cases(cells / 3), ",", values))
  list(
    "numbers and a status" = function() with_column(round(rnorm(cells / 3), 3L)),
    "dates" = function() with_column(.Date(sample(20000L, cells / 3, TRUE))),
    "quotes and line ends in every row" = function() {
      with_column(paste0("\"a \"\"", seq_len(cells / 3), "\"\",\nb\""))
    },
    "ten long lines" = function() {
      c("Hours,State,Other", paste0(cases(10L), ",\"", strrep("a \"\"b\"\", ", cells / 300), "\""))
    },
    "many columns, 300 rows" = function() {
      others <- matrix(sample(1000L, cells, TRUE), 300L)
      header <- paste(c("Hours,State", paste0("x", seq_len(ncol(others)))), collapse = ",")
      c(header, paste0(cases(300L), ",", apply(others, 1L, paste, collapse = ",")))
    }
  )
}

bench_reading <- function(sizes = c(1.2e4, 1.2e5, 1.2e6)) {
  path <- withr::local_tempfile(fileext = ".csv")
  ours <- function() read_lifetimes(path, time = "Hours", status = "State")
  theirs <- function() read.csv(path)
  cell <- function(shape, cells) {
    writeLines(file_shapes(cells)[[shape]](), path)
    times <- race(ours, theirs, rounds = 3L)
    paste0(signif(1e9 * times[1L] / file.size(path), 2L), " ns, ", format_ratio(times[2L] / times[1L]))
  }
  # Memory comes first, before there is any freed memory to reuse.
  writeLines(file_shapes(max(sizes))[[1L]](), path)
  costs <- data.frame(
    rows = format_size(max(sizes) / 3), `memory / file` = format_ratio(peak_memory(ours) / file.size(path)),
    check.names = FALSE
  )
  if (.Platform$OS.type == "unix") costs$`longest wait of five interrupts` <- longest_wait(ours)
  shapes <- names(file_shapes(0))
  rows <- data.frame(shapes, outer(shapes, sizes, Vectorize(cell)))
  names(rows) <- c("file", paste("size", format_size(sizes / min(sizes))))
  show_table("Reading a file: time for each byte, and the ratio to read.csv()", rows)
  show_table("Memory and interrupts in reading", costs)
}
