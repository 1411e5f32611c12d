# The result of lifetimes(): a matrix with a row for each case that behaves as a vector of cases, as a Surv
# does. Its columns are those of `row_fields` that were given. The attribute `fields` names them, since
# unname() takes column names along with the names of the cases. With a plan, `declared` is the number of
# failures that it was made with, which a subset keeps. `known_causes` names the numbers of any `cause`.

new_lifetimes <- function(columns, label, unit, is_life_table = FALSE) {
  causes <- columns[["known_causes"]]
  columns <- columns[intersect(row_fields, names(columns))]
  values <- matrix(
    unlist(columns, use.names = FALSE), ncol = length(columns), dimnames = list(NULL, names(columns))
  )
  structure(
    values, fields = names(columns), label = label, unit = unit, life_table = if (is_life_table) TRUE,
    declared = if (any(columns[["removed"]] > 0, na.rm = TRUE)) nrow(values), known_causes = causes,
    class = "oddlifetimes"
  )
}

# The columns, as read_columns() gives them. `arg` names `x`.
lifetime_columns <- function(x, arg = "x") {
  names <- attr(x, "fields", exact = TRUE)
  about <- list(label = attr(x, "label", exact = TRUE), unit = attr(x, "unit", exact = TRUE))
  causes <- attr(x, "known_causes", exact = TRUE)
  intact <- all(
    is.character(causes) == "cause" %in% names,
    length(dim(x)) == 2L, is.double(x), is.character(names), NCOL(x) == length(names), names %in% row_fields,
    c("left", "right", if ("exposure" %in% names) "weights") %in% names,
    vapply(about, function(text) is.null(text) || is_string(text), NA)
  )
  if (!intact) abort("`", arg, "` is a result of lifetimes() that has lost its columns. Make it again.")
  rows <- seq_len(nrow(x))
  columns <- lapply(stats::setNames(seq_along(names), names), function(j) as.double(.subset(x, rows, j)))
  c(columns, about, list(
    is_life_table = isTRUE(attr(x, "life_table", exact = TRUE)), declared = attr(x, "declared", exact = TRUE),
    known_causes = causes
  ))
}

indexing <- function(code) relay_errors(code, "The index does not suit these lifetimes: ")

#' @export
`[.oddlifetimes` <- function(x, i, j, drop = TRUE) {
  lifetime_columns(x)
  values <- unclass(x)
  colnames(values) <- attr(x, "fields")
  if (!missing(j)) return(indexing(values[i, j, drop = drop]))
  if (missing(i)) return(x)
  rows <- indexing(stats::setNames(seq_len(nrow(values)), rownames(values))[i])
  kept <- attributes(x)[setdiff(names(attributes(x)), c("dim", "dimnames", "lengthened"))]
  values <- values[rows, , drop = FALSE]
  attributes(values) <- c(attributes(values), kept)
  values
}

#' @export
`[<-.oddlifetimes` <- function(x, i, j, value) {
  if (missing(value)) abort("A value is needed.")
  if (!missing(j)) refuse_new_columns()
  rows <- seq_len(length(x))
  new <- if (identical(value, NA)) x[NA_integer_] else value
  if (!inherits(new, "oddlifetimes")) refuse(value, "value", "a result of lifetimes(), or NA")
  both <- c(x, new)
  indexing(rows[i] <- length(x) + seq_len(length(new)))
  changed <- both[rows]
  attr(changed, "declared") <- attr(x, "declared", exact = TRUE)
  if (!is.null(names(x))) names(changed) <- c(names(x), character(length(rows) - length(x)))
  changed
}

#' @export
`[[.oddlifetimes` <- function(x, i, j, exact = TRUE) {
  if (!missing(j)) return(indexing(x[, j, drop = FALSE][[i, 1L]]))
  x[one_case(x, i)]
}

#' @export
`[[<-.oddlifetimes` <- function(x, i, value) {
  if (missing(value) || length(value) != 1L) abort("`value` must be one case.")
  x[one_case(x, i)] <- value
  x
}

one_case <- function(x, i) {
  if (missing(i)) abort("An index is needed.")
  indexing(stats::setNames(seq_len(length(x)), names(x))[[i]])
}

#' @export
as.list.oddlifetimes <- function(x, ...) {
  warn_unused(...)
  lapply(stats::setNames(seq_len(length(x)), names(x)), function(i) x[i])
}

#' @export
length.oddlifetimes <- function(x) NROW(unclass(x))

refuse_new_columns <- function() abort("The columns of lifetimes cannot be changed. Call lifetimes() again.")

#' @export
names.oddlifetimes <- function(x) dimnames(x)[[1L]]

#' @export
`names<-.oddlifetimes` <- function(x, value) {
  relay_errors(rownames(x) <- value, "These cannot be the names of the cases: ")
  x
}

#' @export
is.na.oddlifetimes <- function(x) {
  columns <- lifetime_columns(x)
  Reduce(`|`, lapply(columns[intersect(row_fields, names(columns))], is.na))
}

#' @export
rep.oddlifetimes <- function(x, times = 1L, length.out = NA, each = 1L, ...) {
  warn_unused(...)
  x[relay_errors(rep(seq_len(length(x)), times, length.out, each), "rep() failed: ")]
}

#' @export
duplicated.oddlifetimes <- function(x, ...) {
  warn_unused(..., harmless = c("fromLast", "nmax"))
  columns <- lifetime_columns(x)
  duplicated(as_frame(columns[attr(x, "fields")]), fromLast = isTRUE(list(...)[["fromLast"]]))
}

#' @export
unique.oddlifetimes <- function(x, ...) x[!duplicated(x, ...)]

#' @export
c.oddlifetimes <- function(...) {
  parts <- lapply(Filter(Negate(is.null), list(...)), function(part) {
    if (!inherits(part, "oddlifetimes")) refuse(part, "...", "results of lifetimes()")
    lifetime_columns(part, "...")
  })
  parts <- with_shared_causes(parts)
  first <- parts[[1L]]
  if (length(unique(vapply(parts, has_plan, NA))) > 1L) {
    abort(
      "Lifetimes cannot be combined if only some have `removed`. Give a complete sample `removed = 0`, or ",
      "else give the withdrawn units as censored rows."
    )
  }
  columns <- merged_columns(parts)
  if (is.null(columns) || length(unique(lapply(parts, `[[`, "unit"))) > 1L) {
    abort("Lifetimes cannot be combined if their units differ, or if only some have an `exposure`.")
  }
  new_lifetimes(c(columns, first["known_causes"]), first$label, first$unit, first$is_life_table)
}

#' @export
rbind.oddlifetimes <- function(..., deparse.level = 1) c.oddlifetimes(...)

#' @export
format.oddlifetimes <- function(x, digits = NULL, ...) {
  warn_unused(..., harmless = format_arguments)
  columns <- lifetime_columns(x)
  digits <- if (is.null(digits)) getOption("digits") else check_digits(digits)
  number <- function(values) trimws(formatC(values, digits = digits, format = "g", width = 1L))
  left <- columns$left
  right <- columns$right
  text <- paste0("(", number(left), ", ", number(right), "]", recycle0 = TRUE)
  text <- ifelse(left == -Inf, paste0(number(right), "-"), text)
  text <- ifelse(right == Inf, paste0(number(left), "+"), ifelse(left == right, number(left), text))
  for (name in intersect(setdiff(optional_fields, "cause"), names(columns))) {
    values <- columns[[name]]
    is_shown <- is.finite(values) & !values %in% case_columns[[name]]$unshown
    text <- paste0(text, ifelse(is_shown, paste0(case_columns[[name]]$beside, number(values)), ""))
  }
  if (!is.null(columns$known_causes)) {
    text <- paste0(
      text, ifelse(right < Inf, paste0(":", c("?", columns$known_causes)[columns$cause + 1]), "")
    )
  }
  stats::setNames(replace(as.character(text), is.na(x), "NA"), names(x))
}

#' @export
as.character.oddlifetimes <- function(x, ...) {
  warn_unused(...)
  unname(format(x))
}

# More cases than this would scroll their description off the screen.
most_lifetimes_printed <- 60L

#' @export
print.oddlifetimes <- function(x, digits = NULL, ...) {
  warn_unused(..., harmless = print_arguments)
  missing <- is.na(x)
  known <- with_withdrawn(lifetime_columns(x[!missing]))
  cases <- do.call(new_cases, known[intersect(c(row_fields, "unit", "known_causes"), names(known))])
  say(
    if (known$is_life_table) "Life table" else "Lifetimes",
    if (!is.null(known$label)) paste0(" (", known$label, ")"), ": ", describe_cases(cases),
    if (any(missing)) paste0(", and ", sum(missing), " missing")
  )
  shown <- min(length(x), most_lifetimes_printed)
  if (shown > 0L) print(format(x[seq_len(shown)], digits = digits), quote = FALSE)
  if (shown < length(x)) say("... and ", length(x) - shown, " more rows")
  invisible(x)
}

#' @export
summary.oddlifetimes <- function(object, ...) {
  warn_unused(..., harmless = c("maxsum", "digits"))
  missing <- is.na(object)
  known <- with_withdrawn(lifetime_columns(object[!missing], "object"))
  counts <- case_column(known, "weights")
  running <- known$right == Inf
  totals <- c(failed = sum(counts[!running]), running = sum(counts[running]))
  as.table(c(totals, missing = if (any(missing)) sum(missing)))
}

# Arithmetic on the matrix would mix ends, counts and infinities, and give a number that looks like an answer.
refuse_arithmetic <- function() {
  abort(
    "Lifetimes may be censored or counted, so they have no arithmetic or order. Change the times before ",
    "calling lifetimes(), and take summaries such as the mean from a fit."
  )
}

#' @export
Ops.oddlifetimes <- function(e1, e2) refuse_arithmetic()

#' @export
Math.oddlifetimes <- function(x, ...) refuse_arithmetic()

#' @export
Summary.oddlifetimes <- function(..., na.rm) refuse_arithmetic()

#' @export
mean.oddlifetimes <- function(x, ...) refuse_arithmetic()

#' @export
xtfrm.oddlifetimes <- function(x) refuse_arithmetic()
