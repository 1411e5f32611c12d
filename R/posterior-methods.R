#' Summaries of a posterior
#'
#' `print()` shows the parameters, their priors and any cautions. `coef()` gives Bayes estimates under the
#' losses that papers use, and `confint()` credible intervals.
#'
#' @section Losses:
#' | `loss` | of the estimate \eqn{d} | its Bayes estimate |
#' |---|---|---|
#' | `"squared"` | \eqn{(d - \theta)^2} | the mean |
#' | `"absolute"` | the size of \eqn{d - \theta} | the median |
#' | `"linex"` | \eqn{e^{c(d - \theta)} - c(d - \theta) - 1} | \eqn{-\log(E e^{-c\theta}) / c} |
#' | `"entropy"` | \eqn{(d/\theta)^c - c\log(d/\theta) - 1} | \eqn{(E \theta^{-c})^{-1/c}} |
#'
#' Here \eqn{c} is `asymmetry`; a positive one makes too high an estimate the worse error. The entropy loss is
#' for positive parameters, and gives others `NA`. With few failures a posterior can have so long a tail that
#' a mean rests on a few draws, or does not exist. There is then a warning, and the median is the safer
#' summary.
#'
#' @param x,object A result of [posterior_fit()].
#' @param level The probability that an interval holds.
#' @param loss,asymmetry See Losses.
#' @param parm Names or positions of parameters, or of the values of `fun`. By default, all.
#' @param type `"equal"` for equal tails, or `"hpd"` for the shortest interval. That depends on the scale, and
#'   is the region of highest density only if the posterior has one mode.
#' @param fun A function of the named vector of all the parameters that returns one or more numbers, to
#'   summarise in place of the parameters.
#' @param side `"lower"` or `"upper"` for a one-sided bound.
#' @param scale The scale of the parameters: as they are, or that of their links.
#' @param nsim,seed As for [simulate.oddfit()]. Each sample is drawn at another draw of the parameters.
#' @param digits The number of significant digits.
#' @param ... For `residuals()`, which are those of the most central draw, the arguments of
#'   [residuals.oddfit()]. Otherwise not used.
#' @return `summary()` gives a data frame with a row for each parameter that is not held: its `mean`, `sd` and
#'   `median`, the interval from `lower` to `upper`, and its `rhat`, `ess_bulk` and `ess_tail`.
#'
#'   `as.matrix()` and `as.data.frame()` have a row for each draw. `as.array()` has draws by chains by
#'   parameters; if four does not divide their number, they are given as one chain.
#' @examples
#' set.seed(1)
#' post <- posterior_fit(fitdist(aarset, "ollgo"), list(alpha = c(0.1, 10)))
#' summary(post)
#' coef(post, loss = "linex", asymmetry = 2)
#' confint(post, type = "hpd")
#' confint(post, fun = function(p) c(doubling_time = log(2) / p[["a"]]))
#' @name oddposterior-methods
NULL

#' @rdname oddposterior-methods
#' @export
print.oddposterior <- function(x, digits = 4L, ...) {
  warn_unused(..., harmless = print_arguments)
  post <- check_posterior(x, "x")
  digits <- check_digits(digits)
  fit <- fit_of(post$fit)
  print_posterior_model(fit)
  table <- as.matrix(summary(post))[, c("median", "lower", "upper", "mean", "sd"), drop = FALSE]
  interval <- colnames(label_intervals(c(0, 0), "", 0.95))
  colnames(table)[2:3] <- interval
  cat("\n")
  print_numbers(table, digits)
  held <- post$central[setdiff(names(post$central), colnames(post$draws))]
  if (length(held) > 0L) say("Held: ", format_values(held, digits))
  if (has_covariates(fit)) say("The family's parameters are those", describe_origin(fit), ".")
  for (note in if (has_covariates(fit)) moved_origin_note(fit)) say(note)
  if (post$is_ordered) say("Components are in the order of their medians.")
  print_priors(post, fit, interval)
  cat("\n")
  writeLines(strwrap(posterior_notes(post), getOption("width"), exdent = 2L))
  invisible(x)
}

# `interval` has the headings of the two ends.
print_priors <- function(post, fit, interval) {
  cat("\nPriors:\n")
  priors <- cbind(
    format_each(post$priors$lower, 3L), format_each(post$priors$upper, 3L), format(post$priors$prior)
  )
  print(`dimnames<-`(priors, list(post$priors$parameter, c(interval, ""))), quote = FALSE, right = TRUE)
  defaults <- post$priors$parameter[post$priors$prior == "default"]
  if (has_covariates(fit) && any(defaults %in% fit$family$parameters)) {
    say("The family's defaults are for the mean covariates, so they move with the coefficients.")
  }
  for (belief in post$beliefs) say("With 95% belief, ", belief, ".")
}

print_posterior_model <- function(fit) {
  title <- fit$family$title
  model <- if (!has_covariates(fit)) {
    "the "
  } else if (is_active(fit$predictors[[1L]])) {
    paste0("the ", tolower(model_titles[[fit$model]]), " regression on the ")
  } else {
    "the regression on the "
  }
  say(
    "Posterior of ", model, title, " distribution", if (title != fit$distname) paste0(" (", fit$distname, ")")
  )
  if (inherits(fit, "oddreg")) print_predictors(fit)
  print_model_data(fit)
}

# What is printed beneath a posterior and its summary.
posterior_notes <- function(post) {
  c(
    sprintf(
      "%s draws, with an effective size of at least %s and R-hat at most %.3f.",
      format_count(nrow(post$draws)), format_count(min(post$ess_bulk, post$ess_tail)), max(post$rhat)
    ),
    sprintf(
      "Log marginal likelihood: %.2f (Monte Carlo error %.2f).%s", post$log_marginal,
      max(post$marginal_error, 0.01),
      if ("default" %in% post$priors$prior) " It depends on the width of the default priors." else ""
    ),
    as_cautions(post$caution_notes)
  )
}

#' @rdname oddposterior-methods
#' @export
summary.oddposterior <- function(object, level = 0.95, ...) {
  warn_unused(...)
  post <- check_posterior(object, "object")
  level <- check_level(level)
  quantiles <- column_quantiles(post$draws, c(0.5, tail_levels(level)))
  table <- data.frame(
    mean = colMeans(post$draws), sd = apply(post$draws, 2L, sd_of_known), median = quantiles[, 1L],
    lower = quantiles[, 2L], upper = quantiles[, 3L], post[c("rhat", "ess_bulk", "ess_tail")],
    row.names = colnames(post$draws)
  )
  notes <- c(paste(format_level(level), "credible intervals, with equal tails."), posterior_notes(post))
  structure(new_answer(table, notes), class = c("summary.oddposterior", "oddprediction", "data.frame"))
}

#' @export
print.summary.oddposterior <- function(x, digits = 4L, ...) {
  warn_unused(..., harmless = print_arguments)
  digits <- check_digits(digits)
  if (!is.list(x) || !is.data.frame(x)) refuse(x, "x", "a result of summary()")
  format_column <- function(column, name) {
    if (!is.double(column) || is.object(column)) return(column)
    if (name %in% c("ess_bulk", "ess_tail")) return(format_count(column))
    if (name == "rhat") sprintf("%.3f", column) else format_each(column, digits)
  }
  shown <- structure(x, class = setdiff(class(x), "summary.oddposterior"))
  shown[] <- Map(format_column, x, names(x))
  print(shown)
  invisible(x)
}

scaled_draws <- function(post, scale) {
  if (check_choice(scale, c("natural", "link"), "scale") == "natural") return(post$draws)
  t(parameter_link(fit_table(fit_of(post$fit)), colnames(post$draws))$to(t(post$draws)))
}

#' @rdname oddposterior-methods
#' @export
coef.oddposterior <- function(object, loss = c("squared", "absolute", "linex", "entropy"), asymmetry = 1, ...,
                              scale = c("natural", "link")) {
  warn_unused(..., harmless = "complete")
  draws <- scaled_draws(check_posterior(object, "object"), scale)
  loss <- check_loss(loss, asymmetry)
  estimates <- apply(draws, 2L, bayes_estimate, loss)
  if (anyNA(estimates)) {
    warn(
      "The entropy loss is for positive parameters, so it gives NA for ",
      enumerate(names(which(is.na(estimates)))), "."
    )
  }
  unsure <- names(which(apply(draws, 2L, rests_on_few, loss) & !is.na(estimates)))
  if (length(unsure) > 0L) {
    warn(
      "Under the ", loss$name, " loss, the estimate of ", enumerate(unsure),
      " rests on a few extreme draws, and may not exist. `loss = \"absolute\"` gives medians.",
      class = "oddgompertz_accuracy"
    )
  }
  estimates
}

#' @rdname oddposterior-methods
#' @export
vcov.oddposterior <- function(object, ..., scale = c("natural", "link")) {
  warn_unused(..., harmless = "complete")
  stats::cov(scaled_draws(check_posterior(object, "object"), scale))
}

#' @rdname oddposterior-methods
#' @export
confint.oddposterior <- function(object, parm, level = 0.95, type = c("equal", "hpd"), fun = NULL, ...,
                                 side = c("both", "lower", "upper")) {
  warn_unused(...)
  post <- check_posterior(object, "object")
  side <- check_side(side)
  level <- two_sided_level(level, side)
  is_shortest <- check_choice(type, c("equal", "hpd")) == "hpd"
  if (is_shortest && side != "both") {
    abort("`type = \"hpd\"` is for two-sided intervals. Leave out `side`, or `type`.")
  }
  values <- post$draws
  if (!is.null(fun)) values <- values_at_draws(posterior_parameters(post), post$central, fun, "draw")
  if (!missing(parm)) values <- values[, check_columns(parm, colnames(values)), drop = FALSE]
  parm <- colnames(values)
  if (is_shortest) return(t(apply(values, 2L, shortest_interval, level)))
  ranges <- if (is.null(fun)) t(fit_ranges(fit_of(post$fit))[, parm, drop = FALSE]) else cbind(-Inf, Inf)
  label_intervals(keep_side(percentiles(values, level), side, ranges), parm, level, side)
}

#' @rdname oddposterior-methods
#' @export
as.matrix.oddposterior <- function(x, ...) {
  warn_unused(...)
  check_posterior(x, "x")$draws
}

#' @rdname oddposterior-methods
#' @param row.names,optional As for any [as.data.frame()].
#' @export
as.data.frame.oddposterior <- function(x, row.names = NULL, optional = FALSE, ...) {
  warn_unused(..., harmless = "stringsAsFactors")
  table <- as.data.frame(check_posterior(x, "x")$draws, optional = check_flag(optional))
  relay_errors(`row.names<-`(table, row.names), "`row.names` do not suit the draws: ")
}

#' @rdname oddposterior-methods
#' @export
as.array.oddposterior <- function(x, ...) {
  warn_unused(...)
  post <- check_posterior(x, "x")
  chains <- if (nrow(post$draws) %% post$chains == 0L) post$chains else 1L
  names <- list(iteration = NULL, chain = NULL, parameter = colnames(post$draws))
  array(post$draws, c(nrow(post$draws) / chains, chains, ncol(post$draws)), names)
}

#' @rdname oddposterior-methods
#' @export
nobs.oddposterior <- function(object, ...) {
  warn_unused(..., harmless = "use.fallback")
  check_posterior(object, "object")$fit$n
}

#' @rdname oddposterior-methods
#' @export
simulate.oddposterior <- function(object, nsim = 1, seed = NULL, ...) {
  warn_unused(...)
  model <- posterior_model(object, "object")
  sample_at <- function(row) {
    model$posterior$central <- model$posterior$parameters[row, ]
    simulate(model)[[1L]]
  }
  simulations(round(sum(row_counts(fit_cases(model)))), nsim, seed, function(nsim) {
    rows <- rep_len(sample.int(nrow(model$posterior$parameters)), nsim)
    as_frame(lapply(rows, sample_at))
  })
}

#' @rdname oddposterior-methods
#' @export
residuals.oddposterior <- function(object, ...) residuals(posterior_model(object, "object"), ...)

#' @export
fitted.oddposterior <- function(object, ...) {
  refuse_dots(...)
  abort("`object` is a posterior, which has no one fitted value for a case. Use predict().")
}

#' @export
logLik.oddposterior <- function(object, ...) {
  refuse_dots(...)
  abort("`object` is a posterior, which has no one likelihood. Compare by loo::loo(), or by `log_marginal`.")
}

#' Predict from a posterior
#'
#' A posterior answers as its fit or regression does, with the same arguments and the same table. So do
#' [standardise()] and [forecast_failures()]. Each estimate is the median over the draws, and each interval is
#' a credible one with equal tails. With `draws`, the table has that many of the posterior's own, and the same
#' ones in every call.
#'
#' A printed answer says if it rests mostly on a default prior, and if the posterior has a caution that bears
#' on it.
#'
#' @param object A result of [posterior_fit()].
#' @param ... The arguments of [predict.oddfit()], or for a regression those of [predict.oddreg()], but for
#'   `method`.
#' @return Their table.
#' @examples
#' set.seed(1)
#' post <- posterior_fit(fitdist(voltage, "weibull"), list(shape = c(0.5, 3)))
#' predict(post, c(100, 200))
#' predict(post, 0.1, "quantile", side = "lower")
#' predict(post, type = "mean", draws = 3)
#' @export
predict.oddposterior <- function(object, ...) predict(posterior_model(object, "object"), ...)
