# The data's side of a plot: their own curve, histogram, rates and plotting positions.

# The cases with their estimate's `steps`, or NULL for those if there is none. `floor` is the lower end of the
# support. The estimate is that of a lifetime known to lie within `window`. For the `estimator` "mrr",
# it also has the `ranks` that the line was drawn through.
new_sample <- function(cases, floor, estimator = "mle") {
  steps <- if (has_empirical(cases)) empirical_steps(cases, floor)
  late <- !is.null(cases$entry) || is_person_time(cases)
  window <- c(-Inf, Inf)
  if (!is.null(steps)) window <- c(if (late) steps$start else -Inf, steps$cutoff)
  floor <- max(floor, window[1L])
  list(
    cases = cases, steps = steps, window = window, floor = floor, span = data_span(cases, floor),
    bands = age_bands(cases, steps), ranks = if (estimator == "mrr") rust_median_ranks(cases)
  )
}

# A life table's bands, with the `deaths` in each and the observed hazard `y`; NULL for other data. Where
# heads are counted, `at_risk` are those at the band's start, and the hazard is the constant one that leaves
# as many.
age_bands <- function(cases, steps) {
  if (!is_person_time(cases) && (is.null(steps) || !needs_bands(cases))) return(NULL)
  failed <- which(cases$right < Inf)
  failed <- failed[order(cases$left[failed], cases$right[failed])]
  weights <- case_column(cases, "weights")
  first <- !duplicated(cbind(cases$left, cases$right)[failed, , drop = FALSE])
  total <- function(values) as.vector(rowsum(values[failed], cumsum(first)))
  bands <- data.frame(from = cases$left[failed[first]], to = cases$right[failed[first]])
  bands$deaths <- total(weights)
  if (!is_person_time(cases)) {
    last_seen <- ifelse(cases$right < Inf, cases$right, cases$left)
    bands$at_risk <- vapply(bands$from, function(age) sum(weights[cases$entry <= age & last_seen > age]), 0)
    bands$y <- -log1p(-pmin(bands$deaths / bands$at_risk, 1)) / (bands$to - bands$from)
  } else {
    bands$exposure <- total(cases$exposure)
    bands$y <- bands$deaths / bands$exposure
  }
  bands[!is.na(bands$y), ]
}

# The range of the finite times. A case that is censored from below reaches to `floor`, if that is finite.
data_span <- function(cases, floor) {
  counted <- if (is.null(cases$weights) || is_person_time(cases)) TRUE else cases$weights > 0
  span <- range(pmax(cases$left[counted], floor), cases$right[counted], finite = TRUE)
  if (!is.null(cases$entry) && floor > -Inf) span[1L] <- floor
  if (span[1L] < span[2L]) span else c(max(floor, span[1L] - abs(span[1L]) - 1), span[2L])
}

# The part of the sample's span that a log axis can show.
positive_span <- function(sample) {
  times <- c(sample$span, sample$steps$to, if (is.null(sample$steps)) sample$cases$right)
  least <- min(times[times > 0], Inf)
  if (least >= sample$span[2L]) abort("A log axis needs a range of positive values.")
  c(least, sample$span[2L])
}

# Whether the failures would crowd at the start of a plain axis, as claims do: half of them into its first 4%,
# or nine tenths into its first 10%. A million exponential values do neither.
is_long_tailed <- function(sample) {
  steps <- sample$steps
  if (length(unique(steps$to)) < 10L || sample$span[1L] <= 0) return(FALSE)
  times <- steps$to[findInterval(c(0.5, 0.9) * sum(steps$mass), cumsum(steps$mass), left.open = TRUE) + 1L]
  any(times - sample$span[1L] < c(0.04, 0.1) * diff(sample$span))
}

# The ends of the bins. They stop where the data's own curve does.
histogram_bins <- function(sample, breaks, in_logs) {
  if (is_string(breaks)) breaks <- bins_by_rule(breaks, sample$cases)
  if (length(breaks) > 1L) return(check_breaks(breaks))
  steps <- sample$steps
  if (is.null(breaks) && !is.null(sample$bands)) return(sort(unique(c(sample$bands$from, sample$bands$to))))
  # Rice's rule, but no more bins than there are values to fill them.
  count <- max(min(2 * count_failures(sample$cases)^(1 / 3), length(unique(steps$to)), 50), 4)
  if (!is.null(breaks)) count <- check_count(breaks, 1L, 10000L)
  if (in_logs) return(points_along(positive_span(sample) * exp(c(-1e-9, 1e-9)), TRUE, ceiling(count) + 1L))
  ends <- pretty(sample$span, count, min.n = 1L)
  # Bins are closed on the right, so a value at the first end belongs to the bin before.
  if (any(steps$to <= ends[1L])) ends <- c(2 * ends[1L] - ends[2L], ends)
  unique(pmin(pmax(ends, sample$floor), min(steps$end, sample$window[2L])))
}

check_breaks <- function(breaks) {
  if (!is_numbers(breaks) || !all(is.finite(breaks)) || is.unsorted(breaks, strictly = TRUE)) {
    refuse(breaks, "breaks", "a number of bins, or their ends in rising order")
  }
  as.double(breaks)
}

# The number of bins by one of the rules of hist(); NULL for fitdistrplus's "default".
bins_by_rule <- function(rule, cases) {
  rules <- list(
    default = function(x) NULL, sturges = grDevices::nclass.Sturges, scott = grDevices::nclass.scott,
    fd = grDevices::nclass.FD, `freedman-diaconis` = grDevices::nclass.FD
  )
  count <- rules[[check_choice(tolower(printable(rule)), names(rules), "breaks")]](stand_in_values(cases))
  if (!is.null(count)) min(count, 10000L)
}

# Here and below, `first_survival` is the survival from which the data's curve starts.

# The corners of the data's survival curve or cdf from `first` on, as `x` and `y`, and the `ticks` on it at
# right-censored times.
empirical_curve <- function(sample, name, first, first_survival) {
  corners <- empirical_corners(sample$steps, max(first, sample$steps$start))
  as_points <- function(x, survival) {
    data.frame(x = x, y = if (name == "cdf") 1 - first_survival * survival else first_survival * survival)
  }
  cases <- sample$cases
  lost <- cases$right == Inf & cases$left >= corners$x[1L] & is.null(sample$bands)
  times <- sort(unique(cases$left[if (is.null(cases$weights)) lost else lost & cases$weights > 0]))
  times <- times[thinned(length(times), 200L)]
  ticks <- as_points(times, empirical_at(corners, times)$survival)
  # Below a step that is open to the left, the curve is not known.
  if (any(sample$steps$from == -Inf)) corners <- corners[-(1:2), ]
  list(corners = as_points(corners$x, corners$survival), ticks = ticks)
}

# The data's density or hazard `y` in each bin.
empirical_bars <- function(sample, name, bins, first_survival) {
  corners <- empirical_corners(sample$steps, max(min(bins, sample$span), sample$steps$start))
  known <- empirical_at(corners, pmin(pmax(bins, corners$x[1L]), corners$x[nrow(corners)]))
  # The first bin is closed on the left too, as in hist().
  known$survival[bins < corners$x[1L] | (bins == corners$x[1L] & seq_along(bins) == 1L)] <- 1
  mass <- -diff(known$survival)
  y <- if (name == "density") first_survival * mass / diff(bins) else mass / diff(known$time)
  data.frame(from = bins[-length(bins)], to = bins[-1L], y = y)[is.finite(y), ]
}

# The survival at which to plot each step (Meeker and Escobar 1998, chapter 6). An observed value stands at
# the middle of its step. The data's cdf is known at the end of an interval, and not within it.
plotting_positions <- function(sample) {
  steps <- sample$steps
  if (is.null(steps)) abort(why_no_empirical(sample$cases))
  steps$survival + (steps$from == steps$to) * steps$mass / 2
}

# The `times` and the cumulative `hazards` of the points on probability paper.
paper_points <- function(sample) {
  if (!is.null(sample$ranks)) return(sample$ranks)
  list(times = sample$steps$to, hazards = -log(plotting_positions(sample)))
}

# The title of an axis of the data's variable.
variable_title <- function(cases) {
  label <- cases$label
  if (is.null(label)) label <- if (is_complete(cases) && is.null(cases$unit)) "Value" else "Time"
  if (is.null(cases$unit) || identical(label, cases$unit) || endsWith(label, paste0("(", cases$unit, ")"))) {
    return(label)
  }
  paste0(label, " (", cases$unit, ")")
}
