# Runs the benchmark on the installed package and prints its tables as Markdown.
#
# Usage: Rscript run.R [part ...], with any of the `parts` below. All of them by default.
# It needs extraDistr, fitdistrplus, jsonlite, lamW, posterior, survival, VGAM and withr. tools/benchmark sets
# them up.

# lamW would otherwise use every core.
Sys.setenv(RCPP_PARALLEL_NUM_THREADS = "1")
library(oddgompertz)
options(oddgompertz.threads = 1L)

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in setdiff(list.files(here, "[.]R$"), "run.R")) source(file.path(here, file))

parts <- c(
  "kernels", "portable", "peers", "fits", "batches", "calibration", "regression", "models", "units",
  "posterior", "formulas", "integrals", "reading", "threads", "growth", "interrupts", "search"
)
chosen <- commandArgs(trailingOnly = TRUE)
chosen <- if (length(chosen) == 0L) parts else match.arg(chosen, parts, several.ok = TRUE)
set.seed(1825)
# Each has its own process, or it would reuse the memory that an earlier one freed, and seem to take none.
if (length(chosen) == 1L) invisible(get(paste0("bench_", chosen))()) else for (part in chosen) run_apart(part)
