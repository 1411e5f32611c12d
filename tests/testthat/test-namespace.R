test_that("no two files define the same name", {
  # R would silently keep the later one.
  code <- unlist(lapply(list.files(source_path("R"), "[.]R$", full.names = TRUE), parse))
  assignments <- Filter(function(code) is.call(code) && identical(code[[1L]], quote(`<-`)), code)
  defined <- vapply(assignments, function(code) deparse1(code[[2L]]), "")
  expect_gt(length(defined), 0L)
  expect_identical(defined[duplicated(defined)], character())
})

test_that("no file calls, through others, a file that calls it", {
  skip_if_not_installed("codetools")
  files <- list.files(source_path("R"), "[.]R$", full.names = TRUE)
  code <- stats::setNames(lapply(files, parse), basename(files))
  is_definition <- function(code) is.call(code) && identical(code[[1L]], quote(`<-`))
  name_of <- function(definition) deparse1(definition[[2L]])
  defined <- lapply(code, function(file) vapply(Filter(is_definition, file), name_of, ""))
  uses <- function(file) codetools::findGlobals(as.function(list(as.call(c(quote(`{`), as.list(file))))))
  calls <- vapply(lapply(code, uses), function(used) {
    vapply(defined, function(names) any(names %in% used), NA)
  }, logical(length(code)))
  expect_true(calls["checks.R", "fitdist.R"])
  # Files that call none of the rest, or that none of the rest calls, are in no circle.
  repeat {
    inside <- rowSums(calls) > 0L & colSums(calls) > 0L
    if (all(inside)) break
    calls <- calls[inside, inside, drop = FALSE]
  }
  expect_identical(as.character(rownames(calls)), character())
})

test_that("exports, methods and their arguments stay as they were promised", {
  methods <- getNamespaceInfo("oddgompertz", "S3methods")[, 3L]
  signature <- function(name) {
    arguments <- formals(get(name, asNamespace("oddgompertz")))
    defaults <- vapply(arguments, deparse1, "")
    paste0(name, "(", toString(paste0(names(arguments), ifelse(nzchar(defaults), " = ", ""), defaults)), ")")
  }
  signatures <- function(names) vapply(sort(names, method = "radix"), signature, "")
  expect_snapshot(writeLines(signatures(getNamespaceExports("oddgompertz"))), cran = TRUE)
  expect_snapshot(writeLines(signatures(unlist(methods))), cran = TRUE)
})

test_that("attaching masks nothing in R's base and recommended packages", {
  skip_on_cran()
  # Read from their files, since loading them all takes seconds, and tcltk needs a display.
  names_in <- function(package, library) {
    info <- readRDS(file.path(library, package, "Meta", "nsInfo.rds"))
    listed <- function(...) {
      index <- file.path(library, package, ...)
      if (file.exists(index)) names(readRDS(index)$variables)
    }
    by_pattern <- lapply(info$exportPatterns, grep, listed("R", paste0(package, ".rdx")), value = TRUE)
    c(info$exports, unlist(by_pattern), listed("data", "Rdata.rdx"))
  }
  packages <- utils::installed.packages(priority = "high")
  packages <- packages[!packages[, "Package"] %in% c("base", "translations"), , drop = FALSE]
  theirs <- c(ls(baseenv()), unlist(Map(names_in, packages[, "Package"], packages[, "LibPath"])))
  expect_true(all(c("gamma", "dweibull", "Nile") %in% theirs))
  expect_identical(intersect(ls("package:oddgompertz"), theirs), character())
})

test_that("the website's reference index has every help topic once", {
  lines <- readLines(source_path("_pkgdown.yml"))
  lines <- lines[seq(match("reference:", lines), match("articles:", lines))]
  entries <- sub("^  - ", "", grep("^  - ", lines, value = TRUE))
  pages <- lapply(list.files(source_path("man"), "[.]Rd$", full.names = TRUE), readLines)
  tagged <- function(page, tag) sub(".*[{](.*)[}]$", "\\1", page[startsWith(page, paste0("\\", tag, "{"))])
  topics <- vapply(pages, tagged, "", "name")
  listed <- lapply(entries, function(entry) {
    concept <- sub("^has_concept[(]\"(.*)\"[)]$", "\\1", entry)
    if (concept == entry) return(entry)
    topics[vapply(pages, function(page) concept %in% tagged(page, "concept"), NA)]
  })
  expect_identical(sort(unlist(listed)), sort(topics))
})

test_that("the website lists every vignette", {
  lines <- readLines(source_path("_pkgdown.yml"))
  listed <- sub("^  - ", "", grep("^  - ", lines[-seq_len(match("articles:", lines))], value = TRUE))
  expect_setequal(paste0(listed, ".Rmd"), list.files(source_path("vignettes"), "[.]Rmd$"))
})
