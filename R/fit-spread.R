# The uncertainty of a fit's parameters, as a covariance or as draws.

# The covariance, as the standard `errors` of all the parameters times a `root` of their correlations. Kept
# apart, they cannot overflow where a parameter is 1e-200. A fit that lacks an error has none, unless it has
# covariates, a table of rates or known causes: there the profile can be out of reach, so the rows' scores
# stand in.
fit_spread <- function(fit, warn = FALSE) {
  if (anyNA(fit$sd) && !is_by_row(fit)) {
    if (warn) warn_no_errors(fit, names(fit$sd)[is.na(fit$sd)])
    return(NULL)
  }
  if (has_frailty(fit) && fit_kind(fit) == "end") fit <- with_frailty_held(fit)
  free <- if (anyNA(fit$sd)) spread_of_scores(fit) else list(errors = fit$sd, root = matrix_root(fit$cor))
  is_free <- is.na(fit$settings$fixed)
  root <- matrix(0, length(is_free), ncol(free$root))
  root[is_free, ] <- free$root
  list(errors = replace(numeric(length(is_free)), is_free, free$errors), root = root)
}

# The fit with no error for a frailty's variance of 0, where the other parameters have the errors of the model
# without it.
with_frailty_held <- function(fit) {
  name <- frailty_name(fit$family)
  if (!identical(names(fit$sd)[is.na(fit$sd)], name)) return(fit)
  fit$sd[[name]] <- fit$cor[name, ] <- fit$cor[, name] <- 0
  fit
}

# On the way to a limit or on a ridge, the information has no inverse. The cross-product of the scores
# estimates it too, and gives the same variance for a prediction however the parameters run together.
spread_of_scores <- function(fit) {
  problem <- fit_problem(fit)
  units <- ifelse(fit$estimate == 0, 1, abs(fit$estimate))
  scores <- row_scores(problem, fit_parameters(fit), units)
  scores[, !is.finite(colSums(scores))] <- 0
  counts <- row_counts(problem$cases)
  decomposition <- qr(if (has_frailty(fit)) rowsum(scores * counts, fit$group) else scores * sqrt(counts))
  used <- seq_len(decomposition$rank)
  root <- matrix(0, length(units), length(used))
  if (length(used) > 0L) {
    root[decomposition$pivot[used], ] <- backsolve(decomposition$qr, diag(length(used)), length(used))
  }
  if (isTRUE(fit[["robust"]])) {
    root <- root %*% matrix_root(crossprod(independent_scores(scores %*% root, problem, fit)))
  }
  list(errors = units, root = root)
}

# The symmetric root, which unlike the eigenvectors does not change sign with the last digits.
matrix_root <- function(covariance) {
  axes <- eigen(covariance, symmetric = TRUE)
  axes$vectors %*% (sqrt(pmax(axes$values, 0)) * t(axes$vectors))
}

# `count` draws of all the parameters, a row for each, with the attribute `method`. "wald" draws them from the
# normal distribution on the link scale, and "auto" does where that is near the likelihood. A bootstrap's
# failed replicates are left out.
fit_draws <- function(fit, method, count, options) {
  if (has_posterior(fit)) return(posterior_sample(fit$posterior$parameters, count))
  if (method == "auto") method <- if (is_nearly_normal(fit)) "wald" else "bootstrap"
  if (method == "bootstrap") {
    options <- c(options, replicates = count)
    boot <- suppressWarnings(bootstrap_with(fit, options), classes = "oddgompertz_stuck")
    return(structure(fitted_replicates(boot), method = method))
  }
  if (anyNA(fit$sd)) {
    abort(
      "Normal draws need standard errors, and this \"", fit$diagnosis, "\" fit of ", fit$distname,
      " lacks some. Use `method = \"bootstrap\"`."
    )
  }
  steps <- matrix_root(fit$cor) %*% matrix(stats::rnorm(length(fit$sd) * count), length(fit$sd))
  structure(stepped_parameters(fit, steps), method = method)
}

# `count` of a posterior's draws, spread evenly over them, so that every call gives the same.
posterior_sample <- function(parameters, count) {
  if (count > nrow(parameters)) {
    abort(
      "`draws` is ", format_count(count), ", but the posterior has only ", format_count(nrow(parameters)),
      ". Ask posterior_fit() for more."
    )
  }
  structure(spread_draws(parameters, count), method = "posterior")
}

# All the parameters, with a row for each column of `steps` from the estimate, in standard errors of the
# links.
stepped_parameters <- function(fit, steps) {
  free <- names(fit$estimate)
  link <- parameter_link(fit_table(fit), free)
  moved <- link$from(link$to(fit$estimate) + link$error(fit$estimate, fit$sd) * steps)
  ranges <- fit_ranges(fit)[, free, drop = FALSE]
  values <- matrix(fit_parameters(fit), length(fit$settings$fixed), ncol(steps))
  values[is.na(fit$settings$fixed), ] <- pmin(pmax(moved, ranges[1L, ]), ranges[2L, ])
  t(values)
}

# Two standard errors out along an axis of the covariance, a normal likelihood has fallen by 2. It may fall
# this many times as far, on average over both sides, before normal draws are too wide to use.
normal_limits <- c(distance = 2, excess = 1.5)

# Normal draws serve only if this share of them is within the bounds of each parameter.
drawn_level <- 0.99

# Robust errors are no property of the likelihood, so it cannot judge them.
is_nearly_normal <- function(fit) {
  if (!has_information(fit) || fit_kind(fit) != "interior" || anyNA(fit$sd)) return(FALSE)
  if (reaches_bound(fit, drawn_level)) return(FALSE)
  if (isTRUE(fit[["robust"]])) return(TRUE)
  axes <- eigen(fit$cor, symmetric = TRUE)
  steps <- normal_limits[["distance"]] * axes$vectors * rep(sqrt(pmax(axes$values, 0)), each = nrow(fit$cor))
  values <- rust_objective_values(fit_problem(fit), c(t(stepped_parameters(fit, cbind(0, steps, -steps)))))
  falls <- rowMeans(matrix(values[-1L] - values[1L], ncol = 2L))
  isTRUE(all(falls < normal_limits[["excess"]] * normal_limits[["distance"]]^2 / 2))
}
