# Tables of lifetimes. A column is used only if its header, or the words in it, leave no doubt what it is.

# A matrix with one row is a sample, unless its columns are named as a table's are.
is_table <- function(data) {
  if (is.data.frame(data) || (is.matrix(data) && min(dim(data)) > 1L)) return(!inherits(data, "table"))
  headers <- plain_headers(
    as.character(if (is.matrix(data)) colnames(data) else if (is.list(data)) names(data))
  )
  all(c("left", "right") %in% headers) ||
    ("time" %in% headers && any(c("status", "event", "entry") %in% headers))
}

# A named list of columns.
as_table <- function(data) {
  if (is.matrix(data)) {
    unit <- unit_of(data)
    data <- unclass(decode_numbers(data, "`data`", unit))
    columns <- lapply(seq_len(ncol(data)), function(j) data[, j])
    if (!is.null(unit)) abort("`data` is a matrix in ", unit, ". Pass its columns to lifetimes().")
    data <- stats::setNames(columns, colnames(data))
  }
  table <- as.list(data)
  headers <- if (is.null(names(table))) character(length(table)) else names(table)
  stats::setNames(table, ifelse(headers %in% c("", NA), paste0("V", seq_along(table)), headers))
}

# The columns of cases. `name` is the table's in advice, and `read_one` reads a column that is data by itself.
read_table <- function(table, name, weights, read_one) {
  if (length(unique(vapply(table, NROW, 0))) > 1L) abort("The columns of `data` differ in length.")
  if (length(table) == 0L || NROW(table[[1L]]) == 0L) abort("`data` is empty.")
  filled <- !vapply(table, is_empty_column, NA)
  roles <- find_roles(table, filled)
  if (is.null(roles) || is_text(table[[roles[1L]]])) refuse_misread(table)
  if (is.null(roles)) refuse_table(table[filled], name)
  # The column that was passed as `weights` is accounted for.
  table[setdiff(which(vapply(table, holds_weights, NA, weights)), roles)] <- list(NA)
  empty <- names(table)[roles[!filled[roles] & names(roles) %in% c("status", "entry")]][1L]
  if (!is.na(empty)) {
    abort(
      "Column `", printable(empty), "` of `data` is empty: every value from position 1 on is missing (NA)."
    )
  }
  found <- if (length(roles) == 1L) read_one(table[[roles]]) else read_roles(table, roles, name)
  if (is.null(found$label)) found$label <- header_label(table[roles[1L]])
  found$cautions <- c(unused_columns = caution_on_unused(table, roles, found, name, !is.null(weights)))
  found
}

holds_weights <- function(values, weights) {
  !is.null(weights) && is_numbers(values) && identical(as.double(values), weights)
}

# haven and Hmisc keep a variable's description as an attribute.
header_label <- function(column) {
  label <- attr(column[[1L]], "label", exact = TRUE)
  if (is_string(label)) printable(label) else name_label(names(column))
}

# The positions of the columns to use, named by their roles, with the time or left end first; or NULL.
find_roles <- function(table, filled) {
  headers <- names(table)
  plain <- plain_headers(headers)
  # A header that is spelt exactly has the first claim.
  named <- function(role) utils::head(c(which(headers == role), which(plain == role)), 1L)
  of_class <- function(classes) which(unname(vapply(table, inherits, NA, classes)))
  # lifetimes() has been told what the other columns are.
  if (length(of_class("oddlifetimes")) == 1L) return(c(time = of_class("oddlifetimes")))
  entry <- c(entry = named("entry"))
  for (roles in list(c("time", "status"), c("left", "right"))) {
    pair <- unlist(sapply(roles, named, simplify = FALSE))
    if (length(pair) == 2L) return(c(pair, entry))
  }
  if (length(of_class(lifetime_classes)) == 1L) return(c(time = of_class(lifetime_classes)))
  if (length(table) == 1L) return(c(time = 1L))
  roles <- find_time_and_status(table, setdiff(which(filled), entry), named("time"), named("status"))
  if (!is.null(roles)) c(roles, entry)
}

# `time` and `status` are the positions of any columns with just those headers.
find_time_and_status <- function(table, among, time, status) {
  status <- c(status, find_status(table, among))[1L]
  time <- c(time, find_time(table, setdiff(among, status)))[1L]
  if (is.na(time)) return(NULL)
  # Beside other columns, a time without a status may have one under a header that we do not know.
  if (is.na(status)) return(if (length(among) == 1L) c(time = time))
  # An interval needs its other end, which only the caller can name.
  words <- if (is_text(table[[status]])) plain_words(unique(table[[status]]))
  if (!any(words %in% status_words$interval)) c(time = time, status = status)
}

# The one column among these positions that is a status, if there is just one.
find_status <- function(table, among) {
  found <- among[vapply(table[among], speaks_of_status, NA)]
  if (length(found) == 0L) found <- among[plain_headers(names(table)[among]) %in% header_words$failed]
  if (length(found) == 1L) found else integer()
}

find_time <- function(table, among) {
  headers <- names(table)[among]
  open <- !has_role(headers, c("count", "entry", "cutoff", "right", "censored")) & !is_number_header(headers)
  found <- among[open & has_role(headers, "time")]
  if (length(among) == 1L && is_measure(table[[among]])) {
    found <- union(found, among[open & !has_role(headers, "id")])
  }
  if (length(found) == 1L) found else integer()
}

read_roles <- function(table, roles, name) {
  headers <- stats::setNames(names(table)[roles], names(roles))
  what <- function(role) paste0("Column `", printable(headers[[role]]), "` of `data`")
  unit <- unit_of(table[[roles[1L]]])
  if (is.null(unit) && "right" %in% names(roles) && all(is.na(table[[roles[1L]]]))) {
    unit <- unit_of(table[[roles[2L]]])
  }
  column <- function(role) if (role %in% names(roles)) read_numbers(table[[roles[[role]]]], what(role), unit)
  found <- if ("left" %in% names(roles)) {
    interval_censored(column("left"), column("right"))
  } else if ("status" %in% names(roles)) {
    time <- column("time")
    advice <- function() status_advice(table, roles, name)
    show <- function(failure) advice()$show(failure)
    status <- table[[roles[["status"]]]]
    lifetime_ends(time, read_status(status, what("status"), headers[["status"]], show, advice()$more))
  } else {
    right_censored(column("time"), 1)
  }
  c(found, list(entry = column("entry"), unit = unit))
}
