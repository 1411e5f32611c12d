# A file of fixtures/, or the one that tools/accuracy made, with `par` parsed into a list `parameters`.
reference_values <- function(file = "values.csv") {
  values <- utils::read.csv(Sys.getenv("ODDGOMPERTZ_VALUES", testthat::test_path("fixtures", file)))
  values$parameters <- lapply(strsplit(values$par, "[;=]"), function(words) {
    as.list(stats::setNames(as.double(words[c(FALSE, TRUE)]), words[c(TRUE, FALSE)]))
  })
  values
}

# The family that those files write as "weibull", "cure.weibull" or "cure.mixture.weibull.lnorm".
dotted_family <- function(name) {
  words <- strsplit(name, ".", fixed = TRUE)[[1L]]
  start <- min(which(words %in% c("mixture", "competing")), length(words))
  base <- switch(words[start],
    mixture = oddgompertz::make_mixture(words[-seq_len(start)]),
    competing = oddgompertz::make_competing(words[-seq_len(start)]),
    words[start]
  )
  oddgompertz::make_family(words[seq_len(start - 1L)], base)
}

# The exported function `letter` of a family, or that of the family object if it has no exports.
family_function <- function(letter, name) {
  family <- make_family(NULL, name)
  if (family$exported) getExportedValue("oddgompertz", paste0(letter, name)) else family[[letter]]
}

# Calls `check(call, parameters, name)` for every family, at its first set of reference parameters
# (one without exported functions has none there, and gets 1.5 for each).
# `call(letter, first, ...)` runs one of its functions; parameters named in `...` replace those.
for_each_family <- function(check) {
  values <- reference_values()
  for (name in families()$name) {
    parameters <- values$parameters[[match(name, values$family)]]
    if (is.null(parameters)) parameters <- as.list(replace(make_family(NULL, name)$lower, TRUE, 1.5))
    call <- function(.letter, .first, ...) {
      do.call(family_function(.letter, name), c(list(.first), utils::modifyList(parameters, list(...))))
    }
    check(call, parameters, name)
  }
}
