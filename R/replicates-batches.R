# Runs numbered pieces of work in batches: here, or on the workers of the user's future plan.

# Calls `work(task, first, count)` on batches that cover 1 to `total`, and returns those that finished, in
# order, as lists of `first`, `count` and `value`. An interrupt or a lost worker ends the run with a warning.
run_batches <- function(work, task, total) {
  size <- getOption("oddgompertz.batch")
  if (!is.null(size)) size <- check_count(size, 1L, arg = "options(oddgompertz.batch)")
  # Whoever has set a progress handler has loaded progressr.
  progress <- if (isNamespaceLoaded("progressr")) progressr::progressor(steps = total)
  finished <- list()
  keep <- function(first, count, value) {
    finished[[length(finished) + 1L]] <<- list(first = first, count = count, value = value)
    if (!is.null(progress)) progress(amount = count)
  }
  run <- if (has_future_plan()) run_on_futures else run_here
  trouble <- tryCatch(run(work, task, total, size, keep), interrupt = function(e) "The run was interrupted.")
  done <- sum(vapply(finished, `[[`, 0, "count"))
  if (done == 0) abort(trouble, " No replicate had finished.", class = "oddgompertz_incomplete")
  if (done < total) {
    warn(
      trouble, " The result holds the ", format_count(done), " of ", format_count(total),
      " replicates that had finished.",
      class = "oddgompertz_incomplete"
    )
  }
  finished[order(vapply(finished, `[[`, 0, "first"))]
}

has_future_plan <- function() {
  wanted <- isNamespaceLoaded("future") || !is.null(getOption("future.plan")) ||
    nzchar(Sys.getenv("R_FUTURE_PLAN"))
  wanted && requireNamespace("future", quietly = TRUE) && !inherits(future::plan(), "uniprocess")
}

# Batches grow until one takes about this many seconds, which is all that an interrupt can lose.
batch_seconds <- 0.5

run_here <- function(work, task, total, size, keep) {
  threads <- threads_to_use()
  old <- options(oddgompertz.threads = threads)
  on.exit(options(old))
  least <- 4 * threads
  count <- if (is.null(size)) least else size
  first <- 1
  while (first <= total) {
    count <- min(count, total - first + 1)
    started <- proc.time()[["elapsed"]]
    keep(first, count, work(task, first, count))
    first <- first + count
    taken <- max(proc.time()[["elapsed"]] - started, 0)
    if (is.null(size)) count <- max(least, floor(count * min(8, batch_seconds / taken)))
  }
}

# The user's choice, or else the cores that are this process's own. If it is a worker of the future framework,
# that is one where workers share a machine, and its allocation under a scheduler.
threads_to_use <- function(most = Inf) {
  threads <- rust_thread_count()
  if (!is.null(getOption("oddgompertz.threads")) || !isNamespaceLoaded("future")) return(threads)
  min(threads, future::availableCores(), most)
}

run_on_worker <- function(work, task, first, count, most_threads, forked) {
  old <- options(oddgompertz.threads = if (forked) 1L else threads_to_use(most_threads))
  on.exit(options(old))
  work(task, first, count)
}

# Keeps every worker busy with one batch. Returns NULL, or a sentence if a worker was lost: then no more
# batches are sent, and those under way are waited for.
run_on_futures <- function(work, task, total, size, keep) {
  # A scheduler claims to have any number of workers, and makes a job of each batch.
  workers <- max(1, min(future::nbrOfWorkers(), 100))
  if (is.null(size)) size <- ceiling(total / max(workers, min(4 * workers, 100)))
  waiting <- seq(1, total, by = size)
  running <- list()
  trouble <- NULL
  lose <- function(error) {
    cause <- strsplit(conditionMessage(error), "(?<=[.])\\s", perl = TRUE)[[1L]][1L]
    if (is.null(trouble)) trouble <<- paste0("A worker was lost (", sub("[.]$", "", cause), ").")
    waiting <<- NULL
    NULL
  }
  # An interrupt within an exchange would leave the worker out of step.
  exchange <- function(code) suspendInterrupts(tryCatch(code, FutureError = lose))
  # Whether the batch is over, one way or the other.
  collect <- function(batch) {
    if (!future::resolved(batch$future)) return(FALSE)
    value <- future::value(batch$future)
    keep(batch$first, batch$count, value)
    TRUE
  }
  pause <- 0
  while (length(waiting) + length(running) > 0L) {
    if (length(waiting) > 0L && length(running) < workers) {
      first <- waiting[1L]
      waiting <- waiting[-1L]
      sent <- exchange(send_batch(work, task, first, min(size, total - first + 1)))
      if (!is.null(sent)) running <- c(running, list(sent))
      next
    }
    over <- vapply(running, function(batch) !isFALSE(exchange(collect(batch))), NA)
    running <- running[!over]
    pause <- if (any(over)) 0 else min(1.2 * pause + 0.002, 1)
    Sys.sleep(pause)
  }
  trouble
}

send_batch <- function(work, task, first, count) {
  plan <- future::plan()
  # A node of a cluster cannot tell how many others share its machine; the custom is one for each core.
  most_threads <- if (inherits(plan, "cluster")) 1L else Inf
  # A forked worker inherits an option that was meant for one process.
  forked <- inherits(plan, "multicore")
  arguments <- list(work, task, first, count, most_threads, forked)
  sent <- future::future(
    do.call(run_on_worker, arguments),
    globals = list(run_on_worker = run_on_worker, arguments = arguments), label = "oddgompertz",
    packages = "oddgompertz"
  )
  list(future = sent, first = first, count = count)
}
