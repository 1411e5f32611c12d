# How a regression's rows are split into groups, and what those are called.

# The group of each row, as a factor whose levels are the legend's labels.
row_groups <- function(fit, by, risk) {
  # The steps of one life are no groups.
  if (is.null(by) && is_cumulative(fit)) return(factor(rep("as tested", length(risk))))
  columns <- grouping_columns(fit, by)
  if (length(columns) == 0L) {
    if (min(risk) == max(risk)) return(factor(rep("all", length(risk))))
    thirds <- findInterval(rank(risk), length(risk) * 1:2 / 3, left.open = TRUE)
    return(factor(thirds, 0:2, c("low risk", "middle risk", "high risk")))
  }
  factors <- unname(Map(named_levels, columns, names(columns)))
  groups <- interaction(factors, drop = TRUE, sep = ", ", lex.order = TRUE)
  if (nlevels(groups) > most_series) {
    abort("`by` makes ", nlevels(groups), " groups, but at most ", most_series, " can be told apart.")
  }
  groups
}

grouping_columns <- function(fit, by) {
  plain <- Filter(function(column) is.null(dim(column)), as.list(fit$covariates))
  if (is.null(by)) return(default_grouping(plain))
  if (is.character(by) && length(by) > 0L && all(by %in% names(plain))) return(plain[unique(by)])
  stats::setNames(list(check_row_values(by, nrow(fit$frame), names(plain))), "")
}

default_grouping <- function(covariates) {
  few <- Filter(function(column) length(unique(column)) %in% 2:most_series, covariates)
  if (length(few) > 0L) few[1L] else if (length(covariates) == 1L) Filter(is.numeric, covariates)
}

check_row_values <- function(by, rows, names) {
  if (is.atomic(by) && is.null(dim(by)) && length(by) == rows && !anyNA(by)) return(by)
  among <- if (length(names) > 0L) paste0("names among ", enumerate(names), ", or ")
  refuse(by, "by", paste0(among, "a value for each of the ", rows, " rows that were fitted"))
}

# A column as a factor with levels such as "sex = 2", or for too many numbers thirds such as "age 39 to 59".
named_levels <- function(column, name) {
  if (!is.numeric(column) || length(unique(column)) <= most_series) {
    column <- factor(if (is.double(column) && !is.object(column)) signif(column, 10L) else column)
    return(factor(column, labels = paste0(name, if (nzchar(name)) " = ", levels(column))))
  }
  column <- as.double(column)
  thirds <- factor(findInterval(column, stats::quantile(column, 1:2 / 3), left.open = TRUE))
  describe <- function(third) paste(format_each(unique(range(third)), 4L), collapse = " to ")
  factor(thirds, labels = trimws(paste(name, tapply(column, thirds, describe))))
}
