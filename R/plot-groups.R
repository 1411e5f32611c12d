# A group is some of a fit's rows. Its curve is the mean of theirs.

# The mean of this many curves, spread evenly over the risks, cannot be told from that of all.
most_group_rows <- 5000L

# A posterior's band, an average's beyond the follow-up and an incidence cost dozens of times a fit's curve.
# So fewer rows stand for their groups.
most_average_rows <- 50L

# A function that predicts for the `rows` of a model, which are in order of risk, or for at `most` so many of
# them. `members` has the `fits`, and any `weights` of an average.
group_asker <- function(members, rows, most) {
  fit <- members$fits[[1L]]
  sizes <- row_sizes(fit_cases(fit))[rows]
  is_large <- length(rows) > most
  if (is_large) rows <- rows[spread_rows(sizes, most)]
  design_of <- function(fit) if (has_covariates(fit)) fit_design(fit, frame_rows(fit$frame, rows))
  designs <- lapply(members$fits, design_of)
  group <- new_subjects(members$fits, members$weights, designs, 1, length(rows), if (!is_large) sizes)
  group <- among_population(group, population_rows(fit[["population"]], rows))
  group <- merged_rows(group)
  function(at, type, ..., interval = TRUE) answer_query(group, read_query(at, type, ..., interval = interval))
}

# The one group of a fit without covariates.
whole_group <- function(fit) list(all = rows_by_risk(fit, numeric(length(fit_cases(fit)$left))))

# The rows in order of the model's `risk`, and then of their age in any population.
rows_by_risk <- function(fit, risk) {
  if (has_rate_table(fit)) order(risk, fit$population$people$age) else order(risk)
}

whole_sample <- function(fit) new_sample(fit_cases(fit), lowest_time(fit), fit$estimator)

group_sample <- function(fit, rows) new_sample(case_rows(fit_cases(fit), rows), lowest_time(fit))

# A background acts from 0, wherever the family's support begins.
lowest_time <- function(fit) min(fit$family$support[1L], if (has_background(fit)) 0)
