#' Groups that share a frailty
#'
#' Patients of one centre, units of one lot and the two kidneys of one patient are often more alike than their
#' covariates explain. `oddreg(..., frailty = centre)` multiplies the hazard of every case in a group by one
#' unseen factor, which has a gamma distribution with mean 1 (Clayton 1978). Its variance is the parameter
#' `frailty`. It works on any family and under any `model`.
#'
#' The frailties are integrated out of the likelihood, and are not fitted as coefficients. So time and memory
#' grow with the rows, however many groups there are.
#'
#' @section What is within a group, and what is not:
#' The coefficients and the family's other parameters are those within a group: a hazard ratio compares two
#' cases that have the same frailty. Predictions, [standardise()], [distribution()], plots and residuals are
#' for a case in a new group, whose frailty is not known. With \eqn{\theta} the variance and \eqn{H} the
#' cumulative hazard at a frailty of 1, that case has the survival \eqn{(1 + \theta H)^{-1/\theta}}. The frail
#' fail first, so its hazard ratios shrink toward 1 with time.
#'
#' @section The test, and each group's frailty:
#' A variance of 0 is the end of its range. So the likelihood ratio against the model without frailty follows
#' an even mixture of 0 and chi-squared on 1 degree of freedom (Self and Liang 1987), which halves the usual
#' p-value. `print()` gives that test, and so does [anova()][anova.oddreg()], of the fit alone or of both.
#'
#' `fit$frailties` has a row for each `group`: its `failures`, and those `expected` at a frailty of 1; the
#' mean of its frailty given its data, `estimate`; and a 95% interval from `lower` to `upper`. These take the
#' parameters as known, so with few groups the intervals are too short.
#'
#' @section Data:
#' Times must be exact or right-censored. With late entry, a group is taken to be in the data because all its
#' cases lived to their entries, and its likelihood is divided by the chance of that. Start-stop rows
#' therefore need `id`. For repeated failures of one subject, give the times between them, with the subject as
#' the group. Weights count cases within their group. A `cluster` must hold whole groups.
#'
#' Both bootstraps, [simulate()][simulate.oddreg()] and [forecast_failures()] go by groups, and so does
#' `loo()` of a posterior. A row's [scores][influence] mean something only when summed over its group. There
#' is no frailty with known causes, a background, a cutoff, person-time or the plan of a test.
#'
#' @references Clayton, D. G. (1978). A model for association in bivariate life tables and its application in
#'   epidemiological studies of familial tendency in chronic disease incidence. *Biometrika* 65, 141-151.
#'
#'   Self, S. G. and Liang, K.-Y. (1987). Asymptotic properties of maximum likelihood estimators and
#'   likelihood ratio tests under nonstandard conditions. *Journal of the American Statistical Association*
#'   82, 605-610.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' # Two times to infection for each of 38 patients
#' fit <- oddreg(survival::Surv(time, status) ~ sex, survival::kidney, "weibull", "ph", frailty = id)
#' fit
#' head(fit$frailties)
#' predict(fit, data.frame(sex = 1:2), 200, method = "wald")
#' @name shared-frailty
NULL

# The `cases` with the column `group`, if their model `frame` has the labels of a frailty.
with_groups <- function(cases, frame) {
  labels <- .subset2(frame, "(frailty)")
  if (is.null(labels)) return(cases)
  refuse_for_frailty(cases)
  if (is_all_running(cases)) abort("`data` has no observed failure, so it can say nothing of a `frailty`.")
  group <- as.double(match(labels, group_labels(labels)))
  if (max(group) < 2) abort("`frailty` must have at least two groups: one frailty cannot show a variance.")
  split <- first_varying_row(list(group), cases$id)
  if (!is.na(split)) abort("`frailty`: ", name_unit(frame, split), " is in more than one group.")
  cluster <- .subset2(frame, "(cluster)")
  split <- if (!is.null(cluster)) first_varying_row(list(match(cluster, cluster)), group) else NA
  if (!is.na(split)) {
    abort("`cluster` must hold whole groups of `frailty`, but splits ", printable_label(labels[split]), ".")
  }
  if (has_chained_rows(cases, group)) {
    warn(
      "Rows start where others of their group end, but each is taken as a separate case that entered late. ",
      "If a unit has several rows, say which with `id`. For repeated failures, give the times between them.",
      class = "oddgompertz_units"
    )
  }
  replace(cases, "group", list(group))
}

# Each group once. Text has no order that is the same in every locale, so it stays in that of the data.
group_labels <- function(labels) if (is.character(labels)) unique(labels) else sort(unique(labels))

refuse_for_frailty <- function(cases) {
  has <- c(
    "person-time" = is_person_time(cases), "left- or interval-censored times" = has_intervals(cases),
    "a cutoff" = !is.null(cases$cutoff), "a `background`" = has_background(cases),
    "known causes" = !is.null(cases$cause), "the plan of a test" = has_plan(cases)
  )
  if (!any(has)) return(invisible())
  abort(
    "`frailty` cannot go with ", names(which(has))[1L], ". It is integrated out in closed form, for exact ",
    "and right-censored lifetimes with one hazard each. For errors that allow for the groups, use `cluster`."
  )
}

# Whether, with no `id`, most of the rows that start late do so where another of their `group` ends.
has_chained_rows <- function(cases, group) {
  if (is.null(cases$entry) || !is.null(cases$id)) return(FALSE)
  late <- cases$entry > min(cases$entry)
  place <- function(times) complex(real = as_tied(times), imaginary = group)
  joined <- sum(late & place(cases$entry) %in% place(cases$left))
  joined > sum(late) / 2 || (joined >= least_joined_rows && looks_split(cases))
}

# Refuses what the options and predictors of a regression ask, if a frailty cannot have it.
check_frailty_model <- function(model, predictors, family, robust) {
  if (!has_frailty(model$cases)) return(invisible())
  if (frailty_name(family) %in% names(predictors)) {
    abort("`on` has `", frailty_name(family), "`, but the frailties of all groups have one variance.")
  }
  if (robust && !is.null(.subset2(model$frame, "(weights)"))) {
    abort(
      "`frailty` takes `weights` as counts of cases within a group, so they cannot be the sampling weights ",
      "that `robust` and `cluster` make them."
    )
  }
}

# What the data of a `problem` say of the frailties of these `groups`, as matrices with a column for each row
# of `parameters`: their `failures` and cumulative `hazards`, and the `means` of their gamma distributions,
# with the `variances` over the squares of those. A group with a greater number than any in the data is new.
group_frailties <- function(problem, parameters, groups) {
  totals <- lapply(rust_group_totals(problem, as.double(t(parameters))), function(total) {
    total <- rbind(matrix(total, ncol = nrow(parameters)), 0)
    total[pmin(groups, nrow(total)), , drop = FALSE]
  })
  variance <- rep(unname(parameters[, length(problem$family$parameters)]), each = length(groups))
  gain <- 1 + variance * totals$failures
  c(totals, list(means = gain / (1 + variance * totals$hazards), variances = variance / gain))
}

# The regression with its `frailties`, and the `frailty_test` of their variance. `problem` is its own.
with_frailties <- function(fit, problem) {
  if (!has_frailty(fit)) return(fit)
  found <- lapply(group_frailties(problem, rbind(fit_parameters(fit)), seq_len(max(fit$group))), drop)
  # Many groups have the same number of failures, and so the same variance.
  variances <- unique(found$variances)
  ends <- lapply(tail_levels(0.95), function(level) {
    ratios <- if (variances[1L] > 0) stats::qgamma(level, 1 / variances, 1 / variances) else 1
    found$means * ratios[match(found$variances, variances)]
  })
  fit$frailties <- as_frame(list(
    group = group_labels(.subset2(fit$frame, "(frailty)")), failures = found$failures,
    expected = found$hazards, estimate = found$means, lower = ends[[1L]], upper = ends[[2L]]
  ))
  replace(fit, "frailty_test", list(frailty_test(fit, problem)))
}

# The `statistic` and `p_value` of the likelihood ratio against no frailty. NULL if the fit does not allow a
# variance of 0, or if either likelihood has no maximum.
frailty_test <- function(fit, problem) {
  position <- length(fit$family$parameters)
  if (!is.na(problem$fixed[position]) || problem$lower[position] > 0 || fit_kind(fit) == "spike") return(NULL)
  problem$family <- without_frailty(fit$family)
  problem$table <- parameter_table(problem$family, fit$predictors)
  problem$cases["group"] <- list(NULL)
  problem[c("fixed", "lower", "upper")] <- lapply(problem[c("fixed", "lower", "upper")], `[`, -position)
  if (!anyNA(problem$fixed)) {
    loglik <- -rust_objective_values(problem, problem$fixed)
  } else {
    found <- search_regression(problem, NULL, 1, fit$loglik + loglik_slack)
    loglik <- if (found$optima[[length(found$estimate) + 3L]][found$chosen] != "spike") found$loglik
  }
  if (is.null(loglik) || loglik > fit$loglik + loglik_slack) return(NULL)
  statistic <- if (fit_parameters(fit)[[position]] > 0) max(2 * (fit$loglik - loglik), 0) else 0
  c(statistic = statistic, p_value = chi_squared_tail(statistic, 1L, TRUE))
}

# That test as a row of anova()'s table, or NULL.
frailty_test_row <- function(fit) {
  test <- fit[["frailty_test"]]
  if (is.null(test)) return(NULL)
  data.frame(
    smaller = "no frailty", larger = "+ frailty", statistic = test[["statistic"]], df = 1L,
    p_value = test[["p_value"]], boundary = TRUE, p_plain = chi_squared_tail(test[["statistic"]], 1L, FALSE),
    note = paste(
      "Both have all the terms.", nesting_note(list(df = 1L, ends = 1L, identified = TRUE))
    )
  )
}

# What a printed regression says of its frailty.
frailty_notes <- function(fit) {
  if (!has_frailty(fit)) return(NULL)
  test <- fit[["frailty_test"]]
  paste(collapse = " ", c(
    paste0("`", frailty_name(fit$family), "` is the variance of the groups' frailties."),
    if (!is.null(test)) {
      paste0(
        "The likelihood ratio against no frailty is ", format(round(test[["statistic"]], 2L), nsmall = 2L),
        ", with p ", sub("^([0-9])", "= \\1", format.pval(test[["p_value"]], digits = 2L)),
        ", which allows for 0 being the boundary."
      )
    },
    "Ratios compare cases of one group, and predictions are for a new group.",
    if (!is.null(fit[["frailties"]])) "`$frailties` has each group's own."
  ))
}
