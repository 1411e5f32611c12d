# The error for a table whose columns are in doubt. Guesses are made here, but only to be shown.

# Stops with the call of lifetimes() that seems to suit the table.
refuse_table <- function(table, name) {
  headers <- names(table)
  if (length(table) == 0L) abort("Every case is missing (NA), from position 1 on.")
  opening <- paste0(
    "`data` must have one column, or `time` and `status`, or `left` and `right`; its columns are ",
    enumerate(printable(utils::head(headers, 6L), 30L)), if (length(headers) > 6L) " and more", ". "
  )
  guess <- guess_roles(table)
  arguments <- stats::setNames(code_name(headers[guess]), names(guess))
  if (is.na(guess["time"])) abort(opening, "None of them holds numbers. See lifetimes().")
  status <- guess["status"]
  if (is.na(status)) {
    abort(
      opening, "Say what each one is, as in ", lifetimes_call(name, arguments), ", or pass one column alone."
    )
  }
  codes <- sort(unique(table[[status]]))
  plain <- all(codes %in% 0:1) || speaks_of_status(codes)
  if (plain && !has_role(headers[status], "censored")) {
    abort(
      opening, "Say what each one is, as in ", lifetimes_call(name, arguments),
      if (!is_text(codes)) ", where a status of 1 is a failure", "."
    )
  }
  show <- function(test) lifetimes_call(name, replace(arguments, "status", test))
  codes <- encodeString(printable(as.character(codes), 30L), quote = if (is_text(codes)) "\"" else "")
  abort(
    opening, "The codes of `", printable(headers[status]), "` are ambiguous. ",
    advise_on_codes(rev(codes), arguments[["status"]], show)
  )
}

# The likeliest role of some columns, for advice alone.
guess_roles <- function(table) {
  headers <- names(table)
  roles <- integer()
  take <- function(role, ...) {
    found <- setdiff(unlist(lapply(list(...), which)), roles)
    if (length(found) > 0L) roles[role] <<- found[1L]
  }
  numbers <- vapply(table, is_measure, NA)
  codes <- lapply(table, function(values) if (is.atomic(values) && is.null(dim(values))) unique(values))
  few_codes <- lengths(codes) %in% 1:3
  binary <- few_codes & vapply(codes, function(values) all(unclass(values) %in% c(0, 1, NA)), NA)
  named <- has_role(headers, c("failed", "censored")) |
    grepl("stat|outcome|result|delta", plain_headers(headers))
  take(
    "status", few_codes & named, vapply(table, speaks_of_status, NA), binary,
    lengths(codes) == 2L & length(table) == 2L & !numbers
  )
  ends <- numbers & has_role(headers, "right")
  if (any(ends) && length(roles) == 0L) {
    take("right", ends)
    take("time", numbers & (has_role(headers, "entry") | plain_headers(headers) %in% c("left", "lower")))
  }
  take("entry", numbers & has_role(headers, "entry"))
  take("count", numbers & has_role(headers, "count"))
  take("cutoff", numbers & has_role(headers, "cutoff"))
  if (is.na(roles["time"])) {
    take("time", ends, numbers & has_role(headers, "time"), numbers & !has_role(headers, "id"), numbers)
  }
  if (is.na(roles["time"]) && any(numbers)) roles <- c(time = unname(which(numbers)[1L]))
  roles[intersect(c("time", "status", "right", "entry", "cutoff", "count"), names(roles))]
}
