# Curves that are added to those of a plot's own model: other fits, and a regression's new rows.

# The panels that can take them.
overlaid_panels <- c("probability", "survival", "cdf", "hazard")

# Whether a list of plot()'s arguments asks for any.
has_added_curves <- function(asked) !is.null(asked[["newdata"]]) || !is.null(asked[["overlay"]])

check_added_panels <- function(which, arg, panels = overlaid_panels) {
  others <- setdiff(which, panels)
  if (length(others) > 0L) {
    abort(
      "`", arg, "` is for the panels ", enumerate(panels, "\""), ", but `which` has ",
      enumerate(others, "\""), "."
    )
  }
  which
}

# `overlay` as a list of fits, with "" for the name of one that has none. They go on the axes of `fit`.
check_overlay <- function(overlay, fit) {
  if (inherits(overlay, c("oddfit", "oddreg", "oddposterior"))) overlay <- list(overlay)
  if (inherits(overlay, "oddfits")) overlay <- unclass(overlay)
  if (typeof(overlay) != "list" || is.object(overlay) || length(overlay) == 0L) {
    refuse(overlay, "overlay", "a fit, or a list of one or more fits")
  }
  names <- if (is.null(names(overlay))) character(length(overlay)) else names(overlay)
  fits <- stats::setNames(lapply(overlay, overlaid_fit), printable(replace(names, is.na(names), "")))
  units <- unique(unlist(lapply(c(list(fit), fits), `[[`, "unit")))
  if (length(units) > 1L) {
    abort("With `overlay`, the times are in ", enumerate(units, ""), ". Fit them all in one unit.")
  }
  fits
}

overlaid_fit <- function(fit) {
  if (inherits(fit, "oddposterior")) fit <- drawn_posterior(fit, "overlay")
  if (!inherits(fit, c("oddfit", "oddreg"))) refuse(fit, "overlay", "made of fits or posteriors")
  fit <- fit_of(fit, "overlay")
  if (has_covariates(fit)) {
    abort("`overlay` has a regression, which has no one curve. Plot it by itself, with `newdata`.")
  }
  relay_errors(check_drawable_fit(fit), "`overlay` has a fit that cannot be drawn. ")
  if (fit_kind(fit) == "spike") warn_diagnosis(fit)
  fit
}

check_series_count <- function(count) {
  if (count > most_series) {
    abort("With `overlay` there are ", count, " curves, but at most ", most_series, " can be told apart.")
  }
}

# The series of `fits`, each with its own data. Data that several share are drawn once, in no fit's colour.
# Their labels differ from those that are `taken`.
overlay_series <- function(fits, level, level_given, taken = NULL) {
  check_series_count(length(fits) + length(taken))
  labels <- ifelse(nzchar(names(fits)), names(fits), vapply(fits, family_words, ""))
  is_tied <- labels %in% c(taken, labels[duplicated(labels)])
  labels[is_tied] <- paste0(labels, " (fit ", seq_along(fits), ")")[is_tied]
  data <- lapply(fits, function(fit) lapply(likelihood_fields, case_column, cases = fit_cases(fit)))
  first <- vapply(data, function(own) Position(function(other) identical(other, own), data), 0L)
  lapply(seq_along(fits), function(i) {
    fit <- fits[[i]]
    sample <- whole_sample(fit)
    ask <- function(at, type, ...) predict_fit(fit, at, type, ...)
    series <- predicted_series(labels[[i]], ask, sample$window, fit_band(fit, level, level_given))
    facts <- fit_facts(fit)
    caption <- if (labels[[i]] == family_words(fit)) facts else c(labels[[i]], facts)
    c(series, list(
      sample = sample, fit = fit, caption = caption, shares_data = sum(first == first[i]) > 1L,
      repeats_data = first[i] < i
    ))
  })
}

# A regression with no covariates takes its times after `newdata`.
predict_fit <- function(fit, at, type, ...) {
  if (inherits(fit, "oddfit")) return(stats::predict(fit, at, type, ...))
  stats::predict(fit, data.frame(row = 1L), at, type, ...)
}

# The sample that sets the axes: that which lasts longest, over the span of all, with the first's titles.
spanning_sample <- function(samples) {
  spans <- vapply(samples, `[[`, c(0, 0), "span")
  sample <- samples[[which.max(spans[2L, ])]]
  sample$span <- range(spans)
  sample$floor <- min(vapply(samples, `[[`, 0, "floor"))
  sample$cases[c("label", "unit")] <- list(variable_title(samples[[1L]]$cases), samples[[1L]]$cases$unit)
  sample
}

# The scene of `fit` and its `overlay`. If that has the fit itself, it gives the fit its name.
overlay_scene <- function(fit, overlay, level, level_given, breaks, user) {
  fits <- check_overlay(overlay, fit)
  own <- Position(function(other) identical(other, fit), fits, nomatch = 0L)
  fits <- if (own > 0L) c(fits[own], fits[-own]) else c(list(fit), fits)
  series <- overlay_series(fits, level, level_given)
  scene <- new_scene(series, spanning_sample(lapply(series, `[[`, "sample")), breaks, user, key = "group")
  c(replace(scene, "key", "family"), list(level = level, fits = fits))
}

# The covariates of `newdata` as a data frame, if a curve can be drawn for each row.
check_drawn_rows <- function(newdata, fit) {
  if (!has_covariates(fit)) abort("`newdata` has no use: this regression has no covariates.")
  if (is.numeric(newdata)) refuse(newdata, "newdata", "a data frame, such as data.frame(temp = 50)")
  frame <- new_frame(fit, newdata)
  if (!nrow(frame) %in% seq_len(most_series)) {
    abort("`newdata` has ", nrow(frame), " rows, but from 1 to ", most_series, " can be drawn.")
  }
  if (!is_drawable_frame(frame)) abort("`newdata` gives a term of the formula a missing or infinite value.")
  as.data.frame(newdata, optional = TRUE)
}

is_drawable_frame <- function(frame) {
  !any(vapply(frame, function(column) anyNA(column) || (is.numeric(column) && any(is.infinite(column))), NA))
}

# "temp = 50, volts = 12" for a `row` of covariates.
covariate_words <- function(row) {
  value <- function(column) paste(format(column, digits = 7L, trim = TRUE), collapse = " ")
  toString(paste(names(row), "=", vapply(row, value, "")))
}

# A function that predicts for the rows of `newdata`, from the `fits` and any `weights` of `members`.
newdata_asker <- function(members, newdata) {
  function(at, type, ..., interval = TRUE) {
    predict_rows(members, newdata, read_query(at, type, ..., interval = interval), NULL)
  }
}

# The axes show a new row's curve between these shares failed: from its B1 life to its B90.
predicted_shares <- c(0.01, 0.9)

# A series for each row of `newdata`. It has no data, and is for a new unit whatever the data's `window` is.
newdata_series <- function(members, newdata, level, window) {
  covariates <- intersect(names(newdata), names(members$fits[[1L]]$covariates))
  rows <- lapply(seq_len(nrow(newdata)), function(i) newdata[i, , drop = FALSE])
  labels <- vapply(rows, function(row) covariate_words(row[covariates]), "")
  labels <- make.unique(paste0(labels, ": predicted", if (!is.null(window_note(window))) " from new"), " ")
  Map(rows, labels, f = function(row, label) {
    band <- if (!is.null(level)) list(level = level)
    series <- predicted_series(label, newdata_asker(members, row), c(-Inf, Inf), band)
    c(series, list(is_new = TRUE, reach = Filter(is.finite, series$quantile(1 - predicted_shares))))
  })
}
