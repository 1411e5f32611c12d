# fixtures/README.md says how these fits were found.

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
    expect_reference(oddreg(formula, eval(str2lang(row$data)), extended_family(row)), row)
  }
})
