# Fits against the tables that fixtures/README.md describes.

named_numbers <- function(text) {
  pairs <- strsplit(text, ";", fixed = TRUE)[[1L]]
  stats::setNames(as.double(sub("^.*=", "", pairs)), sub("=[^=]*$", "", pairs))
}

expect_reference <- function(fit, row) {
  label <- paste(row$family, row$model, row$formula, row$on)
  if (row$kind == "limit") {
    expect_false(fit$diagnosis == "interior", label = label)
    return(expect_true(fit$loglik > row$loglik - 0.01 || fit$diagnosis == "unbounded", label = label))
  }
  expect_gt(fit$loglik, row$loglik - 1e-4, label = label)
  if (fit$loglik > row$loglik + 1e-4 || !isTRUE(nzchar(row$coefficients))) return(invisible())
  expected <- named_numbers(row$coefficients)
  errors <- named_numbers(row$se)
  expect_lt(max(abs(coef(fit)[names(expected)] - expected) / errors), 0.01, label = label)
  expect_lt(max(abs(fit$sd[names(expected)] / errors - 1)), 0.01, label = label)
}

read_references <- function(name) {
  for (package in c("survival", "MASS", "boot")) skip_if_not_installed(package)
  table <- utils::read.csv(test_path("fixtures", name), colClasses = "character")
  table$loglik <- as.double(table$loglik)
  split(table, seq_len(nrow(table)))
}

extended_family <- function(row) {
  switch(row$model,
    cure = , shift = make_family(row$model, row$family), mixture = make_mixture(row$family, row$family),
    competing = make_competing(row$family, row$family), row$family
  )
}
