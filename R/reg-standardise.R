#' Marginal curves, and the difference between treatments
#'
#' What a regression predicts for a whole population if everyone had a given treatment, with their other
#' covariates as they are. This is known as regression standardisation, or the G-formula. Unlike a hazard
#' ratio, the results mean the same whatever the family and the model, and whichever covariates are adjusted
#' for.
#'
#' The population's survival is the weighted mean of its rows' survival curves, and every `type` belongs to
#' that curve. So the hazard is that of the cases still alive, and the median is the population's, not the
#' mean of the rows' medians. Each row counts as a case: after a fit to start-stop rows, give one row for each
#' person as `newdata`.
#'
#' Intervals are those of [predict.oddreg()]. They allow for the error of the estimates, and take the
#' population's covariates as given. That of a difference is symmetric, and that of a ratio is so on the log
#' scale.
#'
#' @inheritParams predict.oddreg
#' @param fit A regression from [oddreg()], or a result of [compare_regressions()]. For that, the estimate is
#'   the weighted mean of its regressions' results, and the interval allows for the choice among them.
#' @param values The values to give everyone: a named list, such as `list(rx = c("Obs", "Lev"))`. Several
#'   covariates are set to every combination of their values, or to each row of a data frame. By default
#'   nothing is changed.
#' @param type What to predict: see [predict.oddfit()].
#' @param contrast Whether to compare each later setting with the first, by their `"difference"` or `"ratio"`.
#' @param newdata The population. By default, the rows that were fitted, with their weights.
#' @return A data frame with a row for each of `at` within each setting. It has a column for each covariate
#'   that was set, then `at`, `estimate`, `lower` and `upper`. A contrast has no rows for the first setting,
#'   and says what was compared in a column `contrast`.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' deaths <- subset(survival::colon, etype == 2)
#' fit <- oddreg(survival::Surv(time / 365.25, status) ~ rx + node4 + sex, deaths, "lnorm")
#' standardise(fit, list(rx = c("Obs", "Lev+5FU")), at = c(1, 5))
#'
#' # The years of life gained within the first five
#' standardise(fit, list(rx = c("Obs", "Lev+5FU")), at = 5, type = "rmst", contrast = "difference")
#' @export
standardise <- function(fit, values = NULL, at, type = "survival",
                        contrast = c("none", "difference", "ratio"), level = 0.95, interval = TRUE, ...,
                        newdata = NULL, given = NULL, side = c("both", "lower", "upper"),
                        method = c("wald", "bootstrap")) {
  is_average <- !missing(fit) && inherits(fit, "oddregressions")
  members <- if (is_average) {
    average_members(labelled(fit), "fit")
  } else {
    list(fits = list(check_regression(fit)))
  }
  fit <- members$fits[[1L]]
  settings <- check_values_set(values, fit)
  query <- read_query(if (!missing(at)) at, type, level, given, side, interval, fit[["unit"]])
  contrast <- check_contrast(contrast, settings)
  if (is_average && !identical(method[1L], "wald")) {
    abort("The average has intervals of its own, and takes no `method`.")
  }
  dots <- list(...)
  answers <- lapply(members$fits, function(own) {
    populations <- lapply(
      seq_len(nrow(settings)), function(i) new_population(own, newdata, settings[i, , drop = FALSE])
    )
    source <- interval_source(own, query, method, dots)
    function(part) standardise_part(own, populations, part, contrast, source)
  })
  floor <- min(vapply(members$fits, function(own) own$family$support[1L], 0))
  range <- switch(contrast,
    none = function(part) prediction_range(part, floor), difference = whole_line,
    ratio = function(part) list(lower = 0, upper = Inf)
  )
  answer_part <- answers[[1L]]
  if (is_average) {
    answer_part <- function(part) {
      average_part(lapply(answers, function(own) own(part)), members, part, range(part))
    }
  }
  answer <- answer_rows(query, nrow(settings) - (contrast != "none"), floor, answer_part, range)
  label_settings(answer, settings, contrast)
}

check_contrast <- function(contrast, settings) {
  contrast <- check_choice(contrast, c("none", "difference", "ratio"))
  if (contrast != "none" && nrow(settings) < 2L) {
    abort("A `contrast` needs at least two `values`, as in list(rx = c(\"Obs\", \"Lev\")).")
  }
  contrast
}

# The weighted mean of the members' `answers`. Its interval mixes their confidence distributions, each of
# which is read off its Wald interval on the scale that opens up the `range`.
average_part <- function(answers, members, part, range) {
  weights <- members$weights
  estimate <- weighted_matrices(lapply(answers, `[[`, "estimate"), weights)
  if (is.null(answers[[1L]]$lower)) return(list(estimate = estimate))
  freedom <- pmax(
    count_failures(fit_cases(members$fits[[1L]])) - lengths(lapply(members$fits, `[[`, "estimate")),
    least_freedom
  )
  lower <- upper <- estimate
  for (i in seq_along(part$at)) {
    limits <- vapply(range[c("lower", "upper")], function(end) rep_len(end, length(part$at))[i], 0)
    link <- range_link(limits[[1L]], limits[[2L]])
    scores <- function(name) {
      values <- do.call(rbind, lapply(answers, function(answer) answer[[name]][, i]))
      link$to(pmin(pmax(values, limits[[1L]]), limits[[2L]]))
    }
    errors <- (scores("upper") - scores("lower")) / (2 * two_sided_z(part$level))
    errors[errors == 0 | errors == Inf] <- NA
    open <- which(colSums(!is.na(errors)) > 0L)
    unknown <- setdiff(which(is.na(Reduce(`+`, lapply(answers, function(answer) answer$lower[, i])))), open)
    lower[unknown, i] <- NA
    if (length(open) == 0L) next
    errors <- borrow_errors(errors[, open, drop = FALSE], weights)
    ends <- mixed_quantiles(
      scores("estimate")[, open, drop = FALSE], errors, freedom, weights, tail_levels(part$level)
    )
    lower[open, i] <- link$from(ends[, 1L])
    upper[open, i] <- link$from(ends[, 2L])
  }
  around(estimate, list(lower = lower, upper = upper))
}

# The `answer` with its settings in place of their numbers.
label_settings <- function(answer, settings, contrast) {
  compared <- contrast != "none"
  labels <- do.call(paste, c(unname(lapply(settings, as.character)), sep = ", "))
  shown <- as.list(settings[answer$row + compared, , drop = FALSE])
  sign <- if (contrast == "ratio") "/" else "-"
  if (compared) shown <- c(shown, list(contrast = paste(labels[answer$row + 1L], sign, labels[1L])))
  # A covariate may be called `at` or `estimate`.
  names(shown) <- make.unique(c(names(answer)[-1L], names(shown)))[-seq_len(ncol(answer) - 1L)]
  as_frame(c(shown, answer[-1L]))
}

# A data frame with a row for each setting.
check_values_set <- function(values, fit) {
  if (length(values) == 0L) return(data.frame(row.names = 1L))
  if (!is_list_of_values(values)) {
    refuse(values, "values", "a list of values, named after covariates, as in list(rx = c(\"Obs\", \"Lev\"))")
  }
  unknown <- setdiff(names(values), names(fit$covariates))
  if (length(unknown) > 0L) {
    abort(
      "`values` has ", enumerate(printable(unknown)), ", but the model's covariates are ",
      if (length(fit$covariates) > 0L) enumerate(names(fit$covariates)) else "none", "."
    )
  }
  if (is.data.frame(values)) {
    as.data.frame(values)
  } else {
    expand.grid(values, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
  }
}

is_list_of_values <- function(values) {
  usable <- function(column) {
    is.atomic(column) && all(is.null(dim(column)), length(column) > 0L, !is.na(column))
  }
  is.list(values) && !is.null(names(values)) && !anyDuplicated(names(values)) && all(
    vapply(values, usable, NA)
  )
}

standardise_part <- function(fit, populations, part, contrast, source) {
  estimates <- function(populations) {
    contrasted(do.call(rbind, lapply(populations, function(rows) marginal(rows, part)$value)), contrast)
  }
  spread <- source$spread
  if (is.null(spread)) {
    values <- estimates(populations)
    compute <- function(replicate) estimates(lapply(populations, at_values, replicate))
    return(
      c(
        list(estimate = values),
        if (!is.null(source)) bootstrap_ends(source$replicates, compute, dim(values), part$level)
      )
    )
  }
  asked <- if (contrast == "none") as_scored(part) else part
  curves <- lapply(populations, marginal, asked, spread$units, inside_support(fit, asked)$at)
  values <- do.call(rbind, lapply(curves, `[[`, "value"))
  if (contrast != "none") {
    return(contrast_ends(curves, contrasted(values, contrast), contrast, spread, part$level))
  }
  errors <- do.call(rbind, lapply(curves, function(curve) delta_errors(curve$slopes, spread)))
  around(
    switch(part$type, survival = exp(-values), cdf = -expm1(-values), values),
    curve_ends(values, errors, part, fit$family)
  )
}

# Each later row of `values` against the first.
contrasted <- function(values, contrast) {
  if (contrast == "none") return(values)
  sweep(values[-1L, , drop = FALSE], 2L, values[1L, ], if (contrast == "ratio") "/" else "-")
}

contrast_ends <- function(curves, values, contrast, spread, level) {
  slopes <- lapply(curves, function(curve) curve$slopes / if (contrast == "ratio") curve$value else 1)
  errors <- do.call(rbind, lapply(slopes[-1L], function(own) delta_errors(own - slopes[[1L]], spread)))
  reach <- two_sided_z(level) * errors
  if (contrast == "difference") {
    return(list(estimate = values, lower = values - reach, upper = values + reach))
  }
  list(
    estimate = values, lower = pmin(values / exp(reach), values * exp(reach)),
    upper = pmax(values / exp(reach), values * exp(reach))
  )
}
