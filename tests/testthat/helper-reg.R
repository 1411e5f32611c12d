# What the tests of regressions share.

Surv <- function(...) survival::Surv(...) # nolint: object_name_linter.

survSplit <- function(...) survival::survSplit(...) # nolint: object_name_linter.

lung_data <- function() {
  skip_if_not_installed("survival")
  lung <- stats::na.omit(survival::lung[c("time", "status", "age", "sex", "ph.ecog", "inst")])
  lung$status <- lung$status - 1
  lung$group <- factor(lung$sex, 1:2, c("male", "female"))
  lung
}

quiet_regression <- function(...) suppressWarnings(oddreg(...), classes = "oddgompertz_diagnosis")

# survreg(), run until its last digits have settled.
tight_survreg <- function(formula, data, ...) {
  call <- match.call()
  call[[1L]] <- quote(survival::survreg)
  call$control <- survival::survreg.control(rel.tolerance = 1e-13, maxiter = 100L)
  eval.parent(call)
}

# The slopes of `f` at `x` by central differences, with a column for each of `x`.
numeric_slopes <- function(f, x) {
  vapply(seq_along(x), function(j) {
    step <- 1e-5 * abs(x[[j]])
    (f(replace(x, j, x[[j]] + step)) - f(replace(x, j, x[[j]] - step))) / (2 * step)
  }, f(x))
}

# The delta method's standard error of `f` of a regression's coefficients.
error_by_hand <- function(f, fit) {
  slopes <- rbind(numeric_slopes(f, coef(fit)))
  sqrt(rowSums(slopes %*% vcov(fit) * slopes))
}
