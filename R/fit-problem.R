# A problem is all that defines a fit, as one plain list. bindings/src/problem.rs reads it.

estimator_titles <- c(
  mle = "maximum likelihood", mps = "maximum product of spacings", lse = "least squares",
  wlse = "weighted least squares", cvm = "minimum Cramer-von Mises distance",
  ad = "minimum Anderson-Darling distance", rtad = "minimum right-tail Anderson-Darling distance",
  mme = "matching moments", mrr = "median-rank regression"
)

# Our name for an estimator. "mse" is fitdistrplus's for spacings, and its "mge" is "cvm" unless it has a
# `gof`.
check_estimator <- function(method, arg = "method") {
  if (is_string(method)) {
    if (!is.na(estimator_titles[method])) return(method[[1L]])
    method <- tolower(printable(method))
    method <- switch(method, mse = "mps", mge = "cvm", method)
  }
  check_choice(method, names(estimator_titles), arg)
}

# `fixed`, `lower` and `upper` run over the `table` of all the parameters; a free one is NA in `fixed`.
# `orders` and `memp` are the moments to match and the user's function for the sample's. `design` has the
# covariates of a regression.
new_problem <- function(family, cases = NULL, estimator = "mle", fixed = rep(NA_real_, size),
                        lower = rep(-Inf, size), upper = rep(Inf, size), optimum = "highest",
                        orders = numeric(), memp = NULL, breadth = 1L, design = NULL,
                        table = parameter_table(family)) {
  size <- length(table$parameters)
  list(
    family = family, table = table, cases = cases, estimator = estimator, fixed = fixed, lower = lower,
    upper = upper, optimum = optimum, orders = orders, targets = numeric(), memp = memp, breadth = breadth,
    design = design
  )
}

# What a fit keeps of its problem, besides the family, the cases and the estimator. Model matrices are large,
# and quickly made again.
problem_settings <- function(problem) {
  problem[c("fixed", "lower", "upper", "optimum", "orders", "memp", "breadth")]
}

# What Rust finds. Where `start` is NA, it is the best value with the other starting values held.
run_problem <- function(problem, start) {
  if (!is.null(problem$memp)) problem$targets <- sample_moments(problem)
  if (anyNA(start)) {
    held <- replace(problem, c("fixed", "optimum"), list(start, "interior"))
    start[is.na(start)] <- rust_fit_model(held, NULL)$estimate
  }
  rust_fit_model(problem, start)
}

sample_moments <- function(problem) {
  cases <- problem$cases
  vapply(problem$orders, function(order) {
    arguments <- c(list(cases$left, order), if (!is.null(cases$weights)) list(cases$weights))
    value <- relay_errors(do.call(problem$memp, arguments), "`memp` failed: ")
    check_number(value, arg = paste0("memp(x, ", order, ")"))
  }, 0)
}
