# The caution for a spurious maximum of a mixture or of competing risks: one whose component is fitted to a
# few close values (McLachlan and Peel 2000, Finite Mixture Models, section 3.10).

# A component is narrow if its middle 80% is this share of the widest one's, and holds so few distinct failure
# times: this many, or this share of them.
narrow_limits <- list(width = 1 / 5, values = 5L, share = 0.03)

narrow_component_note <- function(fit, cases) {
  times <- cases$right[cases$right < Inf]
  narrow_at <- function(row) narrow_component(fit$family, optimum_parameters(fit, row), times)
  describe_narrow_component(fit, narrow_at, is_complete(cases))
}

# The note, or NULL. `narrow_at(row)` is narrow_component() for a row of the fit's `optima`.
describe_narrow_component <- function(fit, narrow_at, takes_spacings) {
  found <- narrow_at(fit$chosen)
  if (is.null(found)) return(NULL)
  later <- which(fit$optima$kind == "interior" & seq_along(fit$optima$kind) > fit$chosen)
  other <- Find(function(row) is.null(narrow_at(row)), later)
  paste0(
    "Component ", found$index, " is a narrow peak near ", format(found$near, digits = 4L), ", on only ",
    found$values, " of the distinct values. Almost any sample has such a cluster by chance, and the ",
    "standard errors do not allow for that. ",
    if (!is.null(other)) paste0("Row ", other, " of `optima` has none: give its parameters as `start`. "),
    if (is.null(other)) "Bound" else "Or bound", " the component's spread with `lower` or `upper`",
    if (takes_spacings) ", or use `method = \"mps\"`", "."
  )
}

# The first narrow component of a member of `family`: its `index`, how many distinct `values` of the failure
# `times` are in its middle 80%, and a time that they are `near`. NULL if there is none. Each of the named
# `parameters`, and the factor by which covariates `stretch` time, has one value or one for each of `times`.
narrow_component <- function(family, parameters, times, stretch = 1) {
  parts <- component_spans(family)
  shift <- if ("shift" %in% names(parameters)) parameters[["shift"]] else 0
  ages <- (times - shift) / stretch
  quantiles <- function(i, level) {
    do.call(parts[[i]]$family$q, c(list(level), unname(parameters[parts[[i]]$positions])))
  }
  ends <- lapply(c(0.1, 0.9), function(level) lapply(seq_along(parts), quantiles, level))
  scale <- if (isTRUE(all(unlist(ends) > 0))) log else identity
  widths <- mapply(function(from, to) stats::median(scale(to) - scale(from)), ends[[1L]], ends[[2L]])
  inside <- Map(function(from, to) which(ages >= from & ages <= to), ends[[1L]], ends[[2L]])
  values <- vapply(inside, function(rows) length(unique(ages[rows])), 0L)
  few <- values <= max(narrow_limits$values, narrow_limits$share * length(unique(ages)))
  index <- match(TRUE, few & values > 0L & widths < narrow_limits$width * max(0, widths, na.rm = TRUE))
  if (is.na(index)) return(NULL)
  centres <- rep_len(shift + stretch * (ends[[1L]][[index]] + ends[[2L]][[index]]) / 2, length(times))
  list(index = index, values = values[index], near = stats::median(centres[inside[[index]]]))
}
