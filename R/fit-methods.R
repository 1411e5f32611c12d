#' Print, summarise and update a fit
#'
#' The usual methods for the result of [fitdist()]. Coefficients are the free parameters.
#'
#' `update()` fits again to the data that the fit holds, so it works on a saved fit too. It keeps the family,
#' the estimator, the weights, `fix.arg`, the bounds and `optimum` unless they are given; `NULL` removes one.
#' A fit that was a climb from `start` climbs again from its estimate, unless the family or a bound changes.
#'
#' @param x,object A fit.
#' @param digits The number of significant digits to show.
#' @param scale `"link"` gives each parameter on a scale with no ends, where the estimate is nearer to normal:
#'   the log of one above an end, the logit of one between two, and minus the log of one below an end. Wald
#'   intervals are formed there, and a regression's covariates act there.
#' @param k The penalty for each parameter. Those that are redundant do not count: see [cautions].
#' @param ... For `update()`, named arguments of [fitdist()]. For `AIC()` and `BIC()`, more fits. Otherwise
#'   unused.
#' @return `summary()` gives the fit's fields and a matrix `coefficients`. `AIC()` and `BIC()` give a number,
#'   or a data frame for several fits. `nobs()` is the sum of the weights, or of the deaths in a life table
#'   with exposures.
#' @examples
#' fit <- fitdist(aarset, "ollgo")
#' summary(fit)
#' coef(fit)
#' gompertz <- update(fit, distr = "go")
#' AIC(fit, gompertz)
#' @name oddfit-methods
NULL

#' @rdname oddfit-methods
#' @export
print.oddfit <- function(x, digits = max(3L, getOption("digits") - 1L), ...) {
  warn_unused(..., harmless = print_arguments)
  fit <- check_fit(x, "x")
  print_fit(fit, check_digits(digits), in_full = FALSE)
  invisible(x)
}

#' @rdname oddfit-methods
#' @export
summary.oddfit <- function(object, ...) {
  warn_unused(...)
  fields <- unclass(check_fit(object, "object"))
  # fitdistrplus's tools take a summary as they take a fit.
  classes <- c("summary.oddfit", intersect(class(object), c("fitdist", "fitdistcens")))
  structure(c(fields, list(coefficients = coefficient_table(fields))), class = classes)
}

#' @export
print.summary.oddfit <- function(x, digits = max(3L, getOption("digits") - 1L), ...) {
  warn_unused(..., harmless = print_arguments)
  digits <- check_digits(digits)
  x <- check_format(x, "x")
  print_fit(x, digits, in_full = TRUE)
  invisible(x)
}

# The correlations and the optima of a summary.
print_search <- function(x, digits) {
  known <- !is.na(x$sd)
  if (sum(known) > 1L) {
    cat("\nCorrelations:\n")
    print(round(x$cor[known, known], 3L))
  }
  if (nrow(x$optima) > 1L) {
    cat(
      "\nWhere climbs ended", if (nrow(x$optima) > 5L) paste0(" (the best 5 of ", nrow(x$optima), ")"), ":\n",
      sep = ""
    )
    optima <- utils::head(x$optima, 5L)
    if (x$estimator == "mle") optima$objective <- NULL
    free <- seq_along(x$estimate)
    optima[free] <- lapply(optima[free], format_each, 4L)
    print(optima, digits = min(digits + 1L, 22L))
  }
}

coefficient_table <- function(fit) cbind(estimate = fit$estimate, `std. error` = fit$sd)

print_fit <- function(fit, digits, in_full) {
  title <- fit$family$title
  say(
    "Fit of the ", title, " distribution", if (title != fit$distname) paste0(" (", fit$distname, ")"), " by ",
    estimator_titles[[fit$estimator]]
  )
  print_model_data(fit)
  if (has_no_failure(fit)) return(print_no_failure(fit, digits))
  cat("\n")
  table <- coefficient_table(fit)
  if (!has_information(fit) && all(is.na(fit$sd))) table <- table[, 1L, drop = FALSE]
  print_numbers(table, digits)
  print_held_and_criteria(fit, digits, function(values) format_each(values, min(digits + 1L, 22L)))
  if (in_full) print_search(fit, digits)
  print_diagnosis(fit, always = in_full)
  print_cautions(fit)
}

# The data of a fit, a regression or a posterior, and what the family has taken from them.
print_model_data <- function(fit) {
  say(describe_cases(fit_cases(fit)))
  if (has_background(fit)) say("The model is of the excess hazard, over that background.")
  print_structure(fit$family)
}

# What print() shows of a fit or a regression with no failure, beneath its data.
print_no_failure <- function(fit, digits) {
  print_held(fit, digits)
  cat("\n")
  request <- if (!has_covariates(fit)) new_request(new_subjects(list(fit)), "mean", Inf)
  mean <- if (!is.null(request)) drop(predicted_at(request, rbind(unfailed_bound(fit, 0.05))))
  say(explain_no_failure(fit, mean))
  print_cautions(fit)
}

print_held <- function(fit, digits) {
  if (!is.null(fit$fix.arg)) {
    say("Held: ", toString(paste(names(fit$fix.arg), "=", format_each(unlist(fit$fix.arg), digits))))
  }
}

print_held_and_criteria <- function(fit, digits, format_criteria) {
  print_held(fit, digits)
  criteria <- format_criteria(c(fit$loglik, fit$aic, fit$bic))
  cat("\n", paste0(c("Log-likelihood: ", "   AIC: ", "   BIC: "), criteria), "\n", sep = "")
  for (note in split_rows_note(fit, "the number of cases and the BIC take")) say(note)
  if (is_at_risk_table(fit_cases(fit))) say("Each life is a case in every band in which it is at risk.")
}

print_diagnosis <- function(fit, always = FALSE) {
  if (fit$estimator == "mme" && !matches_moments(fit)) {
    cat("\n")
    say("No member of the family was found with the sample's moments: the estimate is the nearest.")
  }
  if (fit$diagnosis != "interior") {
    cat("\n")
    say("Diagnosis: ", diagnosis_words(fit), ". ", diagnosis_message(fit))
  } else if (always) {
    cat("\n")
    say(
      "Diagnosis: interior. A proper optimum, ",
      if (!fit$searched) "reached by one climb from `start`." else if (fit$chosen > 1L)
        "though not the highest." else "and the search found nothing better."
    )
  }
}

#' @rdname oddfit-methods
#' @importFrom stats coef
#' @export
coef.oddfit <- function(object, ..., scale = c("natural", "link")) {
  warn_unused(..., harmless = "complete")
  scaled_estimates(check_fit(object, "object"), scale)$estimate
}

#' @rdname oddfit-methods
#' @importFrom stats vcov
#' @export
vcov.oddfit <- function(object, ..., scale = c("natural", "link")) {
  warn_unused(..., harmless = "complete")
  scaled_estimates(check_fit(object, "object"), scale)$vcov
}

#' @rdname oddfit-methods
#' @importFrom stats logLik
#' @export
logLik.oddfit <- function(object, ...) {
  warn_unused(...)
  fit <- fit_of(object, "object")
  structure(fit$loglik, df = count_parameters(fit), nobs = fit$n, class = "logLik")
}

#' @rdname oddfit-methods
#' @importFrom stats nobs
#' @export
nobs.oddfit <- function(object, ...) {
  warn_unused(..., harmless = "use.fallback")
  check_fit(object, "object")$n
}

#' @rdname oddfit-methods
#' @importFrom stats AIC
#' @export
AIC.oddfit <- function(object, ..., k = 2) {
  k <- check_number(k)
  criterion(list(object, ...), substitute(list(object, ...)), "AIC", function(n) k)
}

#' @rdname oddfit-methods
#' @importFrom stats BIC
#' @export
BIC.oddfit <- function(object, ...) {
  criterion(list(object, ...), substitute(list(object, ...)), "BIC", log)
}

# A criterion of one model, or a table for several. `penalty` is that of one parameter, given the number of
# cases.
criterion <- function(models, call, name, penalty) {
  facts <- vapply(models, likelihood_facts, c(loglik = 0, df = 0, n = 0))
  values <- unname(facts["df", ] * penalty(facts["n", ]) - 2 * facts["loglik", ])
  ours <- Find(function(model) inherits(model, c("oddfit", "oddreg")), models)
  if (name == "BIC" && !is.null(ours)) warn_split_rows(fit_of(ours), "the BIC takes")
  if (length(models) == 1L) return(values)
  if (length(unique(facts["n", ])) > 1L) warn("The models were not all fitted to the same number of cases.")
  written <- as.list(call)[-1L]
  label <- function(i) if (is.language(written[[i]])) deparse1(written[[i]]) else as.character(i)
  table <- data.frame(
    df = facts["df", ], values, row.names = make.unique(vapply(seq_along(models), label, ""))
  )
  stats::setNames(table, c("df", name))
}

likelihood_facts <- function(model) {
  if (inherits(model, "oddfit")) check_fit(model, "object")
  # fitdistrplus's logLik() is a bare number.
  if (inherits(model, c("oddfit", "fitdist", "fitdistcens"))) {
    return(c(model$loglik, count_parameters(model), model$n))
  }
  loglik <- tryCatch(logLik(model), error = function(condition) refuse(model, "...", "fitted models"))
  c(loglik, c(attr(loglik, "df"), NA)[1L], c(attr(loglik, "nobs"), NA)[1L])
}

#' @rdname oddfit-methods
#' @importFrom stats update
#' @export
update.oddfit <- function(object, ...) {
  fit <- check_fit(object, "object")
  changes <- list(...)
  if (sum(nzchar(names(changes))) < length(changes)) {
    abort("Name each argument to change, as in update(fit, distr = \"weibull\").")
  }
  arguments <- c(refit_data(kept_background(fit_cases(fit), changes), changes), fit_arguments(fit))
  if ("method" %in% names(changes)) arguments[c("order", "memp")] <- NULL
  if (any(c("distr", "fix.arg") %in% names(changes))) arguments$order <- NULL
  if (!fit$searched && !any(c("distr", "lower", "upper") %in% names(changes))) {
    fix.arg <- if ("fix.arg" %in% names(changes)) changes[["fix.arg"]] else fit$fix.arg
    held <- names(evaluate_on(fix.arg, arguments$data))
    arguments$start <- as.list(fit_parameters(fit))[!fit$family$parameters %in% held]
  }
  arguments[names(changes)] <- changes
  do.call(fitdist, arguments, quote = TRUE, envir = parent.frame())
}

# The cases of a fit, without their background if the `changes` replace it.
kept_background <- function(cases, changes) {
  if ("background" %in% names(changes)) {
    cases$cautions <- cases$cautions[names(cases$cautions) != "background"]
    return(replace(cases, c("background", "population"), list(NULL)))
  }
  if (has_background(cases) && "data" %in% names(changes)) {
    abort("The fit's `background` is that of its own cases. With new `data`, give theirs, or NULL for none.")
  }
  cases
}

# The `data` and `weights` of an update. New data keep the old weights, unless they have counts of their own.
refit_data <- function(cases, changes) {
  has_own_counts <- is_person_time(cases) || has_plan(cases)
  if (!any(c("data", "weights") %in% names(changes)) || has_own_counts) return(list(data = cases))
  new <- changes[["data"]]
  counted <- inherits(new, "oddlifetimes") && any(c("weights", "removed") %in% attr(new, "fields"))
  fields <- unclass(cases)[setdiff(names(cases), c("weights", "n", "censored"))]
  fields$cautions <- fields$cautions[names(fields$cautions) != "weights"]
  list(data = do.call(new_cases, fields), weights = if (!counted) cases$weights)
}

# The other arguments with which fitdist() would search for this fit.
fit_arguments <- function(fit) {
  settings <- fit$settings
  named_bounds <- function(bounds) stats::setNames(bounds, fit$family$parameters)[is.finite(bounds)]
  c(
    list(
      distr = fit$family, method = fit$estimator,
      fix.arg = if (is.null(fit$fix.arg.fun)) fit$fix.arg else fit$fix.arg.fun,
      lower = named_bounds(settings$lower), upper = named_bounds(settings$upper), optimum = settings$optimum
    ),
    if (settings$breadth > 1L) list(breadth = settings$breadth),
    if (fit$estimator == "mme") list(order = settings$orders, memp = settings$memp)
  )
}
