# The ranks of the estimators in a simulation study, and how far they can be trusted.

# Two estimators differ clearly if the difference is more than this many of its Monte Carlo errors.
clear_errors <- 2

# Two ways to one estimate agree only as far as the optimiser goes, so values this near in ratio are tied.
tie_tolerance <- 1e-6

#' Rank the estimators of a simulation study
#'
#' The table that papers on methods of estimation print. For each setting and sample size, the estimators are
#' ranked by the absolute bias and by the mean squared error of each parameter, from 1 for the least. Those
#' ranks are summed, and the sums are ranked. Ties share the average of their ranks.
#'
#' A rank says nothing of how large a difference is. It is marked `~` if the estimator's value is within two
#' Monte Carlo errors of another's, so that a second run could well change their order. The error is that of
#' the difference, which allows for the estimators having seen the same samples. An overall rank is marked if
#' the order of those close values might change it. More `replicates` settle close ranks.
#'
#' Where some replicates have no optimum, bias and MSE can depend more on where the search stopped than on the
#' estimator. The print then gives their share. Compare the study's `median` and `mad` instead, or run it with
#' `lower` and `upper`.
#'
#' @param object A result of [simulation_study()], or some of its rows.
#' @param x A result of `summary()`.
#' @param ... Not used.
#' @return A data frame with a row for each `setting`, `n` and `method`, and the columns:
#'
#'   * `bias_` and `mse_` before each parameter's name: the ranks. An estimator with no estimate has `NA`.
#'   * `sum`, their sum, and `rank`, the overall rank.
#'   * `close`: the names of the columns whose rank is within Monte Carlo error.
#'   * `no_optimum` and `failed`: the shares of such replicates.
#'
#'   With several settings or sizes, the print ends with the total of each estimator's overall ranks.
#' @examples
#' set.seed(1)
#' study <- simulation_study(
#'   "weibull", c(shape = 2, scale = 10),
#'   n = c(20, 50), replicates = 200, method = c("mle", "mps", "lse", "ad")
#' )
#' summary(study)
#' as.data.frame(summary(study))
#' @export
summary.oddstudy <- function(object, ...) {
  warn_unused(...)
  if (!is_intact_study(object) || !has_parts(object, c("bias_mcse", "mse_mcse"), is.double)) {
    return(relay_errors(summary(as.data.frame(object)), "`object` is damaged: "))
  }
  rows <- as.data.frame(object)
  if (anyDuplicated(rows[c("setting", "n", "method", "parameter")])) {
    abort("`object` has a setting, size and estimator more than once. Summarise one study at a time.")
  }
  pairs <- attr(object, "about")[["pairs"]]
  cells <- lapply(study_cells(rows), function(cell) {
    rank_cell(cell, unique(rows$parameter), function(...) pair_correlations(pairs, cell[1L, ], ...))
  })
  structure(as_frame(as.list(do.call(rbind, cells))), class = c("summary.oddstudy", "data.frame"))
}

# The rows of each setting and size.
study_cells <- function(rows) {
  key <- paste(rows$setting, rows$n)
  unname(split(rows, factor(key, unique(key))))
}

# The summary's rows for one `cell`. `correlations` takes a parameter, a statistic and the methods.
rank_cell <- function(cell, parameters, correlations) {
  about <- cell[!duplicated(cell$method), ]
  criteria <- expand.grid(parameter = parameters, statistic = c("bias", "mse"), stringsAsFactors = FALSE)
  found <- Map(criteria$parameter, criteria$statistic, f = function(parameter, statistic) {
    rows <- cell[cell$parameter == parameter, ]
    rows <- rows[match(about$method, rows$method), ]
    errors <- rows[[paste0(statistic, "_mcse")]]
    rank_values(rows[[statistic]], errors, correlations(parameter, statistic, about$method))
  })
  names(found) <- paste(criteria$statistic, criteria$parameter, sep = "_")
  total <- Reduce(`+`, found)
  # Sums whose ranges meet could come in either order, unless neither can move.
  can_move <- total$best < total$worst
  meets <- outer(total$best, total$worst, `<=`) & outer(total$worst, total$best, `>=`)
  is_open <- rowSums(meets & outer(can_move, can_move, `|`) & row(meets) != col(meets), na.rm = TRUE) > 0
  is_close <- do.call(cbind, c(lapply(found, function(x) x$best < x$worst), list(rank = is_open)))
  cbind(
    about[c("setting", "n", "method")], as_frame(lapply(found, `[[`, "rank")), sum = total$rank,
    rank = rank(total$rank, na.last = "keep"),
    close = apply(is_close, 1L, function(row) toString(names(which(row)))), about[c("no_optimum", "failed")]
  )
}

# The `rank` of each of `values` by its size, and the `best` and `worst` that their `errors` leave open.
rank_values <- function(values, errors, correlations) {
  sizes <- abs(values)
  gaps <- outer(sizes, sizes, `-`)
  is_tied <- outer(sizes, sizes, `==`) | abs(gaps) <= tie_tolerance * outer(sizes, sizes, pmin)
  signed <- sign(values) * errors
  variances <- outer(errors^2, errors^2, `+`) - 2 * correlations * outer(signed, signed)
  is_clear <- gaps^2 > clear_errors^2 * variances
  is_close <- !is_tied & (is.na(is_clear) | !is_clear)
  count <- function(pairs) replace(rowSums(pairs, na.rm = TRUE), is.na(values), NA)
  ranks <- count(gaps > 0 & !is_tied) + (count(is_tied) + 1) / 2
  data.frame(
    rank = ranks, best = ranks - count(is_close & gaps > 0), worst = ranks + count(is_close & gaps < 0)
  )
}

#' @rdname summary.oddstudy
#' @export
print.summary.oddstudy <- function(x, ...) {
  warn_unused(..., harmless = table_print_arguments)
  rows <- as.data.frame(x)
  criteria <- grep("^(bias|mse)_", names(rows), value = TRUE)
  is_whole <- has_parts(rows, c("method", "close"), is.character) && nrow(rows) > 0L &&
    has_parts(rows, c("setting", "n", criteria, "sum", "rank", "no_optimum", "failed"), is.numeric)
  if (!is_whole || anyNA(rows[c("setting", "n", "method", "no_optimum", "failed")])) {
    print(rows, ...)
    return(invisible(x))
  }
  say("Ranks of the estimators by absolute bias and by MSE, from 1 for the least")
  methods <- unique(rows$method)
  cells <- study_cells(rows)
  for (cell in cells) {
    setting <- if (any(rows$setting != 1L)) paste0("Setting ", cell$setting[1L], ", ")
    cat("\n", setting, "n = ", cell$n[1L], "\n", sep = "")
    print(cell_ranks(cell, criteria), quote = FALSE, right = TRUE)
  }
  if (length(cells) > 1L && nrow(rows) == length(cells) * length(methods)) {
    totals <- tapply(rows$rank, factor(rows$method, methods), sum)
    cat("\nOver all ", length(cells), " tables\n", sep = "")
    print_numbers(rbind(`sum of overall ranks` = totals, rank = rank(totals, na.last = "keep")), 7L)
  }
  writeLines(c(if (length(rank_notes(rows)) > 0L) "", strwrap(rank_notes(rows), getOption("width"))))
  invisible(x)
}

# The printed table of one setting and size, with a column for each estimator.
cell_ranks <- function(cell, criteria) {
  close <- strsplit(cell$close, ", ", fixed = TRUE)
  marked <- function(name) {
    paste0(ifelse(vapply(close, is.element, NA, el = name), "~", ""), format_each(cell[[name]], 7L))
  }
  shares <- Filter(function(share) any(share > 0), cell[c("no_optimum", "failed")])
  table <- do.call(rbind, c(
    lapply(c(criteria, "sum", "rank"), marked),
    lapply(shares, function(share) paste0(format_each(100 * share, 2L), "%"))
  ))
  labels <- sub("^mse_", "MSE ", sub("^bias_", "|bias| ", criteria))
  dimnames(table) <- list(c(labels, "sum", "overall rank", chartr("_", " ", names(shares))), cell$method)
  table
}

rank_notes <- function(rows) {
  open <- sum(grepl("(^|, )rank$", rows$close))
  c(
    if (all(rows$method == rows$method[1L])) "There is one estimator. Give several as `method` to rank them.",
    if (any(nzchar(rows$close))) {
      paste0(
        "~ is within Monte Carlo error of another estimator, so a second run could change it",
        if (open > 0L) paste0(", as it could ", open, " of the ", nrow(rows), " overall ranks"),
        ". More `replicates` settle close ranks."
      )
    },
    if (any(rows$no_optimum > 0)) {
      paste(
        "Caution: replicates with no optimum can dominate bias and MSE, and those ranks then tell only where",
        "the search stopped. Compare the study's `median` and `mad`, or set `lower` and `upper`."
      )
    },
    if (any(rows$failed > 0)) "Caution: an estimator that failed is ranked on the samples that it could fit."
  )
}
