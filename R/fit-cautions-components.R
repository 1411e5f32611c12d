# The caution for a spurious maximum of a mixture or of competing risks: one whose component is fitted to a
# few close values (McLachlan and Peel 2000, Finite Mixture Models, section 3.10).

# A component is narrow if its middle 80% is this share of the widest one's, and holds so few distinct failure
# times: this many, or this share of them.
narrow_limits <- list(width = 1 / 5, values = 5L, share = 0.03)

narrow_component_note <- function(fit, cases) {
  times <- unique(cases$right[cases$right < Inf])
  narrow_at <- function(row) narrow_component(fit$family, optimum_parameters(fit, row), times)
  found <- narrow_at(fit$chosen)
  if (is.null(found)) return(NULL)
  later <- which(fit$optima$kind == "interior" & seq_along(fit$optima$kind) > fit$chosen)
  other <- Find(function(row) is.null(narrow_at(row)), later)
  paste0(
    "Component ", found$index, " is a narrow peak near ", format(mean(found$ends), digits = 4L), ", on only ",
    found$values, " of the distinct values. Almost any sample has such a cluster by chance. ",
    if (!is.null(other)) paste0("Row ", other, " of `optima` has none: give its parameters as `start`. "),
    if (is.null(other)) "Bound" else "Or bound", " the component's spread with `lower` or `upper`",
    if (is_complete(cases)) ", or use `method = \"mps\"`", "."
  )
}

# The first narrow component of a member of `family`: its `index`, the `ends` of its middle 80%, and how many
# of `times` are between them, as `values`. NULL if there is none.
narrow_component <- function(family, parameters, times) {
  parts <- lapply(family$base$components, function(part) new_family(part$base, part$generators))
  owner <- rep(seq_along(parts), lengths(lapply(parts, `[[`, "parameters")))
  ends <- vapply(seq_along(parts), function(i) {
    do.call(parts[[i]]$q, c(list(c(0.1, 0.9)), unname(parameters[which(owner == i)])))
  }, c(0, 0))
  widths <- if (all(ends > 0)) log(ends[2L, ] / ends[1L, ]) else ends[2L, ] - ends[1L, ]
  values <- apply(ends, 2L, function(own) sum(times >= own[1L] & times <= own[2L]))
  few <- values <= max(narrow_limits$values, narrow_limits$share * length(times))
  index <- match(TRUE, few & values > 0L & widths < narrow_limits$width * max(widths, na.rm = TRUE))
  if (!is.na(index)) list(index = index, ends = ends[, index], values = values[index])
}
