# The caution for covariates that are nearly combinations of one another. Powers and interactions of one
# variable are collinear by design, and nobody reads their coefficients one by one, so they earn none.

# The factor by which other covariates must inflate a coefficient's variance: they then leave 3% of its
# column's spread. A weight in kilograms and in whole pounds gives 8,000, and distinct measures rarely 100.
collinear_inflation <- 1000

# The least-squares fit of column `j` of `x` on a constant and the `others`.
unexplained <- function(x, j, others) {
  centred <- x - rep(colMeans(x), each = nrow(x))
  stats::lm.fit(cbind(1, centred[, others, drop = FALSE]), centred[, j], tol = alias_tolerance)
}

# `predictors` are filled.
collinear_note <- function(fit, predictors) {
  for (predictor in predictors) {
    names <- collinear_coefficients(fit, predictor)
    if (length(names) == 0L) next
    return(paste0(
      enumerate(names), " are nearly collinear, so the data can hardly tell their effects apart, and each ",
      "has a large standard error. Their joint effect, and predictions for cases like those fitted, are ",
      "sound. Leave one of them out."
    ))
  }
}

collinear_coefficients <- function(fit, predictor) {
  names <- coefficient_names(predictor)
  terms <- predictor$assign[predictor$kept]
  main <- which(terms %in% which(attr(predictor$terms, "order") == 1L) & names %in% names(fit$estimate))
  if (length(main) < 2L) return(character())
  # The correlations of the estimates clear most fits with no pass over the rows.
  cor <- fit$cor[names[main], names[main]]
  inflations <- tryCatch(diag(solve(cor)), error = function(e) rep(Inf, length(main)))
  variables <- lapply(term_labels(predictor), function(label) all.vars(str2lang(label)))
  is_collinear <- function(j) {
    shares <- vapply(variables[terms[main]], function(used) any(used %in% variables[[terms[j]]]), NA)
    left <- unexplained(predictor$x, j, main[!shares])$residuals
    stats::var(predictor$x[, j]) > collinear_inflation * stats::var(left)
  }
  found <- Filter(is_collinear, main[!(inflations < collinear_inflation / 10) %in% TRUE])
  if (length(found) > 1L) names[found] else character()
}
