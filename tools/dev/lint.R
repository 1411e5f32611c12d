# Lints all R code: the package, its tests, vignettes and scripts; or only the files given as arguments. The
# package must be installed, so that each file can see the others' functions.
library(oddgompertz)
library(testthat)
invisible(source_test_helpers("tests/testthat", env = globalenv()))

# The files of the benchmark and of the studies share their names, but sourcing them would run them.
shared <- attach(NULL, name = "scripts")
scripts <- list.files(c("inst/benchmark", "inst/study"), "[.]R$", full.names = TRUE)
for (code in unlist(lapply(scripts, parse))) {
  if (identical(code[[1L]], quote(`<-`))) assign(deparse1(code[[2L]]), function(...) NULL, shared)
}

files <- commandArgs(trailingOnly = TRUE)
if (length(files) == 0L) {
  folders <- c("R", "tests", "inst", "vignettes", "data-raw", "tools")
  files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
  files <- files[!vapply(files, function(file) startsWith(readLines(file, 1L), "# Generated"), NA)]
}

# lintr knows a generic only in the file that defines it, and elsewhere faults the names of its methods.
methods <- unlist(getNamespaceInfo("oddgompertz", "S3methods")[, 3L])
names_a_method <- function(lint) {
  lint$linter == "object_name_linter" && sub(" <- .*", "", lint$line) %in% methods
}
lint_file <- function(file) {
  found <- lintr::lint(file)
  found[!vapply(found, names_a_method, NA)]
}
lints <- Filter(length, lapply(files, lint_file))
for (found in lints) print(found)
cat(sum(lengths(lints)), "lints in", length(files), "files\n")
quit(status = as.integer(length(lints) > 0L))
