# A set of distributions: a list with a member of one family for each row of a table of parameters.

is_set <- function(x) inherits(x, "odddistributions")

# Each member has a format of its own, by which it is upgraded.
new_set <- function(members) {
  structure(members, format = current_format, class = c("odddistributions", "list"))
}

# The members of the set `x`, checked and in the current format, as a plain list.
set_members <- function(x, arg) {
  check_version(attributes(x), arg)
  is_whole <- is.list(x) && length(x) > 0L && has_parts(attributes(x), "format", is.integer, 1L) &&
    has_parts(x, TRUE, function(member) inherits(member, "odddistribution"))
  if (!is_whole) abort("`", arg, "` is damaged: it must hold one or more distributions, and nothing else.")
  members <- lapply(unname(unclass(x)), check_format, arg)
  kinds <- lapply(members, function(d) list(d$family$name, names(d$parameters), d$ranks))
  if (length(unique(kinds)) > 1L) {
    abort("`", arg, "` has distributions of several families. Keep those in a plain list, and use lapply().")
  }
  members
}

# A list of the values in each row of a data frame or a matrix, by the names of its columns.
table_rows <- function(table, arg) {
  if (is.matrix(table)) table <- as.data.frame(unclass(decode_argument(table, arg)))
  lapply(seq_len(nrow(table)), function(i) as.list(table[i, , drop = FALSE]))
}

# For `values` that are one unnamed table and any named values, a list of all the values for each row;
# otherwise NULL.
parameter_settings <- function(values) {
  is_unnamed <- if (is.null(names(values))) rep(TRUE, length(values)) else !nzchar(names(values))
  table <- if (sum(is_unnamed) == 1L) values[[which(is_unnamed)]]
  if (!is.data.frame(table) && !is.matrix(table)) return(NULL)
  if (is.null(colnames(table))) abort("The columns of a matrix of parameters must have their names.")
  if (nrow(table) == 0L) abort("The table of parameters has no rows.")
  lapply(table_rows(table, "..."), c, values[!is_unnamed])
}

# lapply() for the rows of a set, whose errors and warnings name their row.
by_row <- function(rows, f) {
  lapply(seq_along(rows), function(i) {
    opening <- paste0("Row ", i, ": ")
    withCallingHandlers(relay_errors(f(rows[[i]]), opening), oddgompertz_warning = function(w) {
      w$message <- paste0(opening, conditionMessage(w))
      warning(w)
      invokeRestart("muffleWarning")
    })
  })
}

# A list of the parameters of `members`, each with a value for every member.
set_parameters <- function(members) {
  names <- names(members[[1L]]$parameters)
  lapply(stats::setNames(nm = names), function(name) vapply(members, function(d) d$parameters[[name]], 0))
}

# A data frame of the list `columns`, after the parameters of the member that each of its `rows` is about. A
# parameter gives way to a column of its name, as the normal's `mean` must.
beside_parameters <- function(members, columns, rows = seq_along(members)) {
  parameters <- lapply(set_parameters(members), `[`, rows)
  is_taken <- names(parameters) %in% names(columns)
  names(parameters)[is_taken] <- paste0(names(parameters)[is_taken], "_parameter")
  as_frame(c(parameters, columns))
}

# The same for a list of `frames`, one for each member, stacked.
stack_members <- function(members, frames) {
  rows <- rep(seq_along(frames), vapply(frames, nrow, 0L))
  beside_parameters(members, as.list(do.call(rbind, frames)), rows)
}

# The table of what `compute` makes of each member of the set `x`, with a column for each of `labels`.
over_members <- function(x, arg, labels, compute) {
  members <- set_members(x, arg)
  force(labels)
  values <- do.call(rbind, by_row(members, function(d) as.vector(unlist(compute(d)))))
  beside_parameters(members, lapply(stats::setNames(seq_along(labels), labels), function(j) values[, j]))
}

# "raw_moment(2)" and the like, for each value of the list of `arguments`, which are recycled.
call_labels <- function(what, arguments) {
  if (length(arguments) == 0L) return(what)
  values <- lapply(unname(arguments), format_each, 7L)
  paste0(what, "(", do.call(paste, c(values, sep = ", ", recycle0 = TRUE)), ")", recycle0 = TRUE)
}

#' @export
distribution_of.odddistributions <- function(d, arg) {
  abort(
    "`", arg, "` is a set of distributions, and this is for one. Take one with `[[`, or each in turn with ",
    "lapply()."
  )
}
