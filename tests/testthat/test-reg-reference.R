# fixtures/README.md says how these fits were found.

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
  if (fit$loglik > row$loglik + 1e-4 || !nzchar(row$coefficients)) return(invisible())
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

test_that("regressions reach the reference fits", {
  for (row in read_references("regression.csv")) {
    sides <- strsplit(strsplit(row$on, ";", fixed = TRUE)[[1L]], "=", fixed = TRUE)
    on <- lapply(
      stats::setNames(sides, vapply(sides, `[`, "", 1L)), function(side) stats::as.formula(side[2L])
    )
    if (nzchar(row$cure)) on$cure <- stats::as.formula(row$cure)
    fit <- suppressWarnings(classes = "oddgompertz_diagnosis", oddreg(
      stats::as.formula(row$formula), eval(str2lang(row$data)),
      make_family(if (nzchar(row$cure)) "cure", row$family),
      if (row$model == "parameter") "aft" else row$model, on
    ))
    expect_reference(fit, row)
  }
})

test_that("so do those with a shift, a mixture, competing risks or right truncation", {
  for (row in read_references("regression-extended.csv")) {
    formula <- stats::as.formula(row$formula)
    if (nzchar(row$truncation)) {
      formula[[2L]] <- call("lifetimes", formula[[2L]][[2L]], cutoff = as.double(row$truncation))
    }
    family <- switch(row$model,
      shift = make_family("shift", row$family), mixture = make_mixture(row$family, row$family),
      competing = make_competing(row$family, row$family), row$family
    )
    expect_reference(oddreg(formula, eval(str2lang(row$data)), family), row)
  }
})
