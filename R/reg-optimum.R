# Which optimum a regression on a mixture or on competing risks reports.
#
# Coefficients can line a few cases up under a narrow component, in so many ways that the highest optimum is
# usually one of those. Such a peak is high but very thin. So optima are ranked by the likelihood's integral
# over them, which Laplace's approximation gives from the height and the standard errors.

# An optimum is not tried if it is lower than the highest by this much for each parameter. To make up for
# that, every standard error would have to be 150 times as large.
hopeless_loss <- 5

# What the search finds for a regression's `problem`, for new_fit(). `unit` is the weight of one sampled case.
# A model that is tested against a larger one takes no optimum above that one's log-likelihood, `most`, if it
# can help it: the larger has passed over such a peak too.
search_regression <- function(problem, start, unit, most = Inf) {
  found <- allow_for_cutoffs(search_problem(problem, start), problem, start)
  if (!is.null(start) || !has_hidden_components(problem$family)) return(found)
  fit <- new_fit(found, problem, start)
  if (fit_kind(fit) != "interior") return(found)
  logliks <- fit$optima$loglik
  is_hopeful <- (fit$loglik - logliks) / unit < hopeless_loss * length(fit$estimate)
  rows <- which(fit$optima$kind == "interior" & is_hopeful & logliks <= most)
  climb <- function(row) if (row == fit$chosen) found else run_problem(problem, optimum_parameters(fit, row))
  optima <- lapply(rows, climb)
  best <- which.max(vapply(optima, log_mass, 0, problem, unit))
  if (length(best) == 0L) return(found)
  taken <- c("estimate", "sd", "cor", "loglik")
  replace(found, c(taken, "chosen"), c(optima[[best]][taken], rows[best]))
}

# The log of that integral, on the scale of the links and less a constant, for what Rust `found`.
log_mass <- function(found, problem, unit) {
  if (anyNA(found$sd)) return(NA_real_)
  errors <- parameter_link(problem$table, is.na(problem$fixed))$error(found$estimate, found$sd)
  found$loglik / unit + sum(log(errors)) + determinant(matrix(found$cor, length(errors)))$modulus[[1L]] / 2
}

passed_peaks_note <- function(fit) {
  if (!"interior" %in% fit$optima$kind[seq_len(fit$chosen - 1L)]) return(NULL)
  paste0(
    "The estimate is row ", fit$chosen, " of `optima`, whose log-likelihood is ",
    format(fit$optima$loglik[1L] - fit$loglik, digits = 3L), " below the highest. The higher optima are ",
    "peaks so thin that they hold less of the likelihood, as when coefficients line a few cases up under a ",
    "narrow component. To take one all the same, give its parameters as `start`."
  )
}
