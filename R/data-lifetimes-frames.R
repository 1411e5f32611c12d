# Lifetimes as a column of a data frame.

#' @export
as.data.frame.oddlifetimes <- function(x, ..., optional = FALSE) {
  warn_unused(..., harmless = c("stringsAsFactors", "check.names"))
  lifetime_columns(x)
  structure(
    list(x), names = if (!isTRUE(optional)) "lifetimes", class = "data.frame",
    row.names = .set_row_names(length(x))
  )
}

# rbind() of data frames makes room in a matrix column with `length<-` and array(), which calls as.vector()
# and `dim<-`. Without these three methods it would leave a bare matrix, whose counts no fit would use.
# all.equal() and others need bare numbers from as.vector(), so only lifetimes just `lengthened` stay whole.

#' @export
`length<-.oddlifetimes` <- function(x, value) {
  structure(x[seq_len(check_count(value))], lengthened = if (value > length(x)) TRUE)
}

#' @export
as.vector.oddlifetimes <- function(x, mode = "any") {
  if (identical(mode, "any") && isTRUE(attr(x, "lengthened"))) return(x)
  relay_errors(as.vector(unclass(x), mode), "as.vector() failed: ")
}

#' @export
`dim<-.oddlifetimes` <- function(x, value) {
  if (is.null(value)) return(as.double(unclass(x)))
  if (!is_numbers(value) || !identical(as.double(value[-1L]), as.double(NCOL(x)))) refuse_new_columns()
  x[seq_len(check_count(value[1L], arg = "value"))]
}

# Code that asks this goes on to take the numbers one by one, as tibbles do to print them.
#' @export
is.matrix.oddlifetimes <- function(x) FALSE

#' @export
as.matrix.oddlifetimes <- function(x, ...) {
  warn_unused(..., harmless = "rownames.force")
  x[, seq_len(NCOL(x)), drop = FALSE]
}
