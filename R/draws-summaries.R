# Summaries of draws, whether of a posterior or of a bootstrap.

mean_of_known <- function(x) if (all(is.na(x))) NA_real_ else mean(x, na.rm = TRUE)

# Scaled first, because the square of a rate of 1e-200 underflows.
sd_of_known <- function(x) {
  unit <- max(abs(x), .Machine$double.xmin, na.rm = TRUE)
  unit * stats::sd(x / unit, na.rm = TRUE)
}

# The quantiles of each column at these `levels`, with a row for each column.
column_quantiles <- function(values, levels) {
  quantiles <- apply(values, 2L, stats::quantile, levels, na.rm = TRUE, names = FALSE)
  matrix(quantiles, ncol = length(levels), byrow = TRUE)
}

# The percentile interval of each column, shaped as stats::confint() has it.
percentiles <- function(values, level) {
  label_intervals(column_quantiles(values, tail_levels(level)), colnames(values), level)
}

# The shortest interval that holds this share of `x`.
shortest_interval <- function(x, level) {
  x <- sort(unname(x))
  held <- ceiling(level * length(x))
  starts <- seq_len(length(x) - held + 1L)
  widths <- x[starts + held - 1L] - x[starts]
  first <- which.min(replace(widths, is.na(widths), Inf))
  c(lower = x[first][1L], upper = x[first + held - 1L][1L])
}

# `fun` at each row of `parameters`, a row for each. It must give as many numbers as it does at the
# `estimate`. `noun` is what a row is called.
values_at_draws <- function(parameters, estimate, fun, noun) {
  if (!is.function(fun)) refuse(fun, "fun", "a function of the named vector of parameters")
  ask <- function(parameters) relay_errors(fun(parameters), "`fun` failed: ")
  model <- ask(estimate)
  if (!is_numbers(model) || length(model) == 0L) {
    abort("`fun` must return one or more numbers, not ", describe_value(model), ".")
  }
  at <- function(row) {
    value <- ask(stats::setNames(parameters[row, ], colnames(parameters)))
    if (length(value) != length(model) || !(is.numeric(value) || all(is.na(value)))) {
      abort("`fun` must return as many numbers for every ", noun, " as it does for the estimate.")
    }
    as.double(value)
  }
  rows <- seq_len(nrow(parameters))
  values <- matrix(vapply(rows, at, numeric(length(model))), ncol = length(model), byrow = TRUE)
  colnames(values) <- if (is.null(names(model))) seq_along(model) else names(model)
  lost <- sum(rowSums(is.na(values)) > 0L)
  if (lost > 0L) warn("`fun` gave NA for ", lost, " of ", length(rows), " ", noun, "s, which are left out.")
  values
}

asymmetric_losses <- c("linex", "entropy")

# The `name` of a loss and its `asymmetry`, checked.
check_loss <- function(loss, asymmetry) {
  name <- check_choice(loss, c("squared", "absolute", asymmetric_losses), "loss")
  asymmetry <- check_number(asymmetry)
  if (asymmetry == 0) refuse(asymmetry, "asymmetry", "a number other than 0")
  if (asymmetry != 1 && !name %in% asymmetric_losses) {
    abort("`asymmetry` is for the losses ", enumerate(asymmetric_losses, "\""), ", not \"", name, "\".")
  }
  list(name = name, asymmetry = asymmetry)
}

# The logs of the terms whose mean gives the Bayes estimate under an asymmetric `loss`, and under the squared
# loss those of their sizes.
loss_terms <- function(x, loss) {
  switch(
    loss$name, squared = log(abs(x)), linex = -loss$asymmetry * x, entropy = -loss$asymmetry * log(abs(x))
  )
}

# The estimate that has the least mean `loss` over the draws `x`. The entropy loss has none unless all are
# positive.
bayes_estimate <- function(x, loss) {
  if (loss$name == "squared") return(mean(x))
  if (loss$name == "absolute") return(stats::median(x))
  logs <- loss_terms(x, loss)
  # Kept as a difference from 1, the mean has its digits where the loss is all but symmetric.
  estimate <- -(max(logs) + log1p(mean(expm1(logs - max(logs))))) / loss$asymmetry
  if (loss$name == "linex") estimate else if (all(x > 0)) exp(estimate) else NA_real_
}

# A mean is taken to rest on a few draws if the largest hundredth of them make up this share of it. That of a
# lognormal does when its logs have a standard deviation of 2.3, and 4,000 draws give it to about 25%.
ruling_share <- 0.5

# Whether the Bayes estimate rests on a few draws, so that it is noisy or does not exist.
rests_on_few <- function(x, loss) {
  if (loss$name == "absolute") return(FALSE)
  logs <- sort(loss_terms(x, loss), decreasing = TRUE)
  terms <- exp(logs - logs[1L])
  isTRUE(sum(terms[seq_len(length(terms) %/% 100L)]) > ruling_share * sum(terms))
}

normal_scores <- function(x) stats::qnorm((rank(x, na.last = FALSE) - 0.5) / length(x))

# How much of a quantity's posterior is owed to the default priors: near 0 if none, and 1 or more if all. It
# is the rate at which the posterior narrows and moves, in its own standard deviations, as they are raised to
# a power (Kallioinen, Paananen, Burkner and Vehtari 2023). `penalties` are minus their logs at each draw.
default_share <- function(x, penalties) {
  scores <- normal_scores(x)
  share <- max(stats::cov(scores^2, penalties), 0) + abs(stats::cov(scores, penalties))
  if (is.na(share)) 0 else share
}

# An answer rests mostly on default priors above this share.
most_default_share <- 0.5

# A matrix with a row for each draw, from `values` that have the parameters with these `names` for one after
# another.
parameter_rows <- function(values, names) {
  matrix(values, ncol = length(names), byrow = TRUE, dimnames = list(NULL, names))
}

# At most `count` rows of `draws`, spread evenly over them, and so over their chains.
spread_draws <- function(draws, count) {
  draws[spread_rows(rep(1, nrow(draws)), min(count, nrow(draws))), , drop = FALSE]
}
