# How a comparison prints: the recommendation, the ranking, and what the leaders predict.

#' @rdname compare_fits
#' @export
print.oddcomparison <- function(x, n = 15L, ...) {
  warn_unused(..., harmless = table_print_arguments)
  intact <- intact_comparison(x, "x")
  added <- setdiff(names(x), c(comparison_columns, goodness_names(1L)))
  if (is.null(intact) || length(added) > 0L || !is_of_one_sample(intact)) {
    shown <- if (is.null(intact)) names(x) else c(added, intersect(summary_columns, names(x)))
    # NextMethod() would pass `n` on, where it is short for `na.print`.
    print(as.data.frame(x)[shown], ...)
    return(invisible(x))
  }
  n <- if (identical(n, Inf)) nrow(x) else check_count(n, 1L)
  fit <- intact$fit[[match(TRUE, x$diagnosis != "failed")]]
  cases <- fit_cases(fit)
  weighed <- if (anyNA(x$reason)) weigh_fits(x, "x")
  best <- if (!is.null(weighed)) names(weighed$fits)[nearest_fit(weighed)]
  if (!is.null(best)) say_recommendation(best, intact)
  count <- paste(nrow(x), if (nrow(x) == 1L) "family" else "families")
  say("Comparison of ", count, " by ", estimator_titles[[fit$estimator]])
  say(describe_cases(cases))
  print_ranking(intact, n, best, weighed$weights)
  if (!is.null(best)) print_leaders(weighed, best, cases)
  print_notes(c(share_notes(weighed), comparison_notes(intact)))
  invisible(x)
}

comparison_columns <- c("family", "diagnosis", "delta_aic", "weight", "reason", "fit", "caution")

summary_columns <- c("family", "df", "loglik", "aic", "delta_aic", "weight", "bic", "diagnosis", "caution")

print_notes <- function(notes) {
  if (length(notes) > 0L) writeLines(c("", strwrap(notes, getOption("width"), exdent = 2L)))
}

# `best` is the label of the row that best_fit() takes.
say_recommendation <- function(best, x) {
  if ("ties" %in% shared_cautions(x)) {
    say(
      "Recommended: compare again with the ties read as rounding (see the caution below), which can change ",
      "the ranking. If the values are exact, best_fit() returns ", best, "."
    )
  } else if (sum(is.na(x$reason)) == 1L) {
    say("Recommended: ", best, ", the only family that is ranked.")
  } else {
    say(
      "Recommended: ", best, ", which best_fit() returns. To quote an answer, use predict() on this ",
      "comparison: it averages over the families."
    )
  }
  cat("\n")
}

# The codes of the cautions that are about the data: every fit has them.
shared_cautions <- function(x) {
  fits <- unclass(x$fit)[x$diagnosis != "failed"]
  intersect(fits[[1L]]$cautions, c(data_cautions, "ties"))
}

# The first `n` ranked rows and the `best`, with their `shares` of the average. Those with a caution that the
# others lack are apart.
print_ranking <- function(x, n, best, shares) {
  ranked <- which(is.na(x$reason))
  if (length(ranked) == 0L) return(invisible())
  shared <- shared_cautions(x)
  x$share <- ifelse(x$family %in% names(shares), shares[x$family], 0)
  shown <- x[sort(union(utils::head(ranked, n), match(best, x$family))), ]
  cautions <- vapply(shown$fit, function(fit) toString(setdiff(fit$cautions, shared)), "")
  apart <- nzchar(cautions)
  kinds <- vapply(shown$fit, boundary_kind, "")
  shown$diagnosis[nzchar(kinds)] <- kinds[nzchar(kinds)]
  cautions <- paste0(kinds, ifelse(nzchar(kinds), ", ", ""), cautions)
  if (!all(apart)) writeLines(c("", comparison_lines(shown[!apart, ])))
  if (any(apart)) {
    cat("\nWith a caution (see ?cautions):\n")
    writeLines(comparison_lines(shown[apart, ], c("caution", cautions[apart])))
  }
  more <- length(ranked) - nrow(shown)
  rest <- sprintf("%.3f", sum(x$share[!x$family %in% shown$family]))
  if (more > 0L) say("... and ", more, " more, with a share of ", rest, ": print(x, n = Inf) shows them all.")
  meanings <- boundary_meanings[names(boundary_meanings) %in% kinds]
  print_notes(paste0(names(meanings), ": ", meanings, " (\"boundary\" in ?diagnosis).", recycle0 = TRUE))
}

# The key to the ranking's short words for a boundary_kind().
boundary_meanings <- c(
  end = "an optimum with a parameter at the end of its range",
  limit = "no optimum, as some parameters run to a limit",
  corner = "a kink or an end of the support lies on an observation"
)

# The table in 80 columns, ending in the column `last`. Distances make way for a long name or a large
# likelihood.
comparison_lines <- function(x, last = c("diagnosis", x$diagnosis)) {
  decimals <- function(name, digits) {
    values <- x[[name]]
    ifelse(abs(values) < 1e9 | is.na(values), sprintf("%.*f", digits, values), sprintf("%.3g", values))
  }
  distances <- intersect(if ("ks_p" %in% names(x)) c("ks_p", "ad_p") else c("ks", "ad"), names(x))
  digits <- c(df = 0L, loglik = 2L, aic = 2L, delta_aic = 2L, share = 3L, bic = 2L)
  digits[distances[colSums(!is.na(x[distances])) > 0L]] <- 3L
  column <- function(name) format(c(name, decimals(name, digits[[name]])), justify = "right")
  columns <- lapply(names(digits), column)
  repeat {
    lines <- do.call(paste, c(list(format(c("family", short_labels(x$family)))), columns, list(last)))
    if (max(nchar(lines)) <= 80L || length(columns) == 3L) return(lines)
    columns[[length(columns)]] <- NULL
  }
}

short_labels <- function(labels) ifelse(nchar(labels) > 30L, paste0(substr(labels, 1L, 27L), "..."), labels)

shown_leaders <- 4L

# The median, the mean and the survival well beyond the data, by the average and by the leading fits.
print_leaders <- function(weighed, best, cases) {
  rows <- union(match(best, names(weighed$fits)), utils::head(seq_along(weighed$fits), shown_leaders))
  leaders <- lapply(weighed$fits[rows], function(fit) fit_subjects(list(fit)))
  shares <- weighed$weights[rows]
  if (length(weighed$fits) > 1L) {
    members <- members_of(weighed)
    leaders <- c(list(`(average)` = fit_subjects(members$fits, members$weights)), leaders)
    shares <- c(1, shares)
  }
  ends <- range(sample_extremes(cases))
  far <- ends[2L] + (ends[2L] - ends[1L]) / 2
  far <- round(far, 1L - floor(log10(max(far - ends[1L], 1e-3 * abs(far), .Machine$double.xmin))))
  given <- first_age_seen(cases)
  values <- vapply(leaders, function(leader) {
    value <- function(type, at) predicted(new_request(leader, type, at, given))$value
    c(value("quantile", 0.5), value("mean", Inf), value("survival", far))
  }, numeric(3L))
  table <- cbind(
    sprintf("%.3f", shares), format_each(values[1L, ], 4L), format_each(values[2L, ], 4L),
    format_each(values[3L, ], 2L)
  )
  dimnames(table) <- list(
    short_labels(names(leaders)), c("share", "median", "mean", paste("survival at", format(far)))
  )
  condition <- if (given > -Inf) paste(" given survival to", format(given, digits = 4L))
  if (!has_all_causes(cases)) condition <- paste0(condition, " of the excess alone")
  cat("\nWhat the leaders say", condition, ", and their shares of the average:\n", sep = "")
  print(table, quote = FALSE, right = TRUE)
  if (isTRUE(min(values[2L, ]) > 0 && max(values[2L, ]) > disagreeing_ratio * min(values[2L, ]))) {
    say("The means disagree: they rest on tails beyond the data. Quote a restricted mean (type = \"rmst\").")
  }
}

# Why the shares do not follow the criteria beside them.
share_notes <- function(weighed) {
  if (is.null(weighed)) return(NULL)
  copies <- split(names(weighed$copies), factor(weighed$copies, unique(weighed$copies)))
  sets <- vapply(seq_along(copies), function(i) paste(c(names(copies)[i], copies[[i]]), collapse = " = "), "")
  counted <- weighed$fits[[1L]]$n
  c(
    if (length(sets) > 0L) {
      paste0("The same fit counts once, under its first name: ", paste(sets, collapse = "; "), ".")
    },
    if (!isTRUE(all.equal(weighed$n, counted))) {
      paste0(
        "Given their weights and clusters, these data are worth ", format_cases(round(weighed$n)),
        " independent cases. The shares and best_fit() allow for that. The AIC and BIC count ",
        format_cases(counted), "."
      )
    }
  )
}

comparison_notes <- function(x) {
  unranked <- split(x$family, factor(x$reason, unique(x$reason)))
  left_out <- attr(x, "left_out")
  fit <- x$fit[[match(TRUE, x$diagnosis != "failed")]]
  shared <- fit$cautions %in% shared_cautions(x)
  c(
    paste0("Caution (", fit$cautions[shared], "): ", fit$caution_notes[shared], recycle0 = TRUE),
    split_rows_note(fit, "the BIC and the shares take"),
    if (length(unranked) > 0L) paste0("Not ranked: ", vapply(unranked, toString, ""), ". ", names(unranked)),
    if (length(left_out) > 0L) {
      paste0("Left out: ", length(left_out), " that do not suit the data. For one, ", left_out[[1L]])
    },
    if (is.na(x$reason[1L]) && x$diagnosis[1L] != "interior" && inherits(fit, "oddfit")) {
      paste0("The first fit is ", diagnosis_words(fit, "\""), ": print x$fit[[1]] for what that means.")
    }
  )
}
