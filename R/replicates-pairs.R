# The estimators of a study see the same samples, so their Monte Carlo errors go together. A study keeps by
# how much, since the error of a difference depends on it.

# A row for each setting, size, estimated parameter and pair of estimators, with the correlation over the
# replicates of their errors, as `bias`, and of the squares of those, as `mse`. NULL for one estimator.
study_pairs <- function(cells, jobs, runs) {
  if (all(cells$method == cells$method[1L])) return(NULL)
  of_cell <- function(rows) {
    job <- jobs[[rows[1L]]]
    ends <- utils::combn(rows, 2L)
    lapply(which(is.na(job$problem$fixed)), function(i) {
      correlation <- function(pair, power) {
        errors <- lapply(runs[pair], function(run) (run$parameters[, i] - job$parameters[[i]])^power)
        suppressWarnings(stats::cor(errors[[1L]], errors[[2L]], use = "na.or.complete"))
      }
      data.frame(
        setting = cells$setting[rows[1L]], n = cells$n[rows[1L]], parameter = names(job$parameters)[i],
        method = cells$method[ends[1L, ]], other = cells$method[ends[2L, ]],
        bias = apply(ends, 2L, correlation, 1), mse = apply(ends, 2L, correlation, 2)
      )
    })
  }
  groups <- unname(split(seq_len(nrow(cells)), cells[c("n", "setting")]))
  do.call(rbind, unname(unlist(lapply(groups, of_cell), recursive = FALSE)))
}

# The matrix of those correlations among `methods`, for the setting and size of `cell`. One that is not known
# is taken as 0, which as a rule overstates the error of a difference.
pair_correlations <- function(pairs, cell, parameter, statistic, methods) {
  correlations <- diag(length(methods))
  is_whole <- has_parts(pairs, c("setting", "n", statistic), is.numeric) &&
    has_parts(pairs, c("parameter", "method", "other"), is.character)
  if (!is.data.frame(pairs) || !is_whole) return(correlations)
  pairs <- pairs[which(pairs$setting == cell$setting & pairs$n == cell$n & pairs$parameter == parameter), ]
  places <- cbind(match(pairs$method, methods), match(pairs$other, methods))
  known <- stats::complete.cases(places, pairs[[statistic]])
  places <- places[known, , drop = FALSE]
  correlations[rbind(places, places[, 2:1])] <- pairs[[statistic]][known]
  correlations
}
