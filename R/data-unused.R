# The columns of a table that a fit does not use. Some would change its answer, and those get a warning.

# The sentence for the fit's cautions, or NULL. The columns at `roles` gave the cases `found`.
caution_on_unused <- function(table, roles, found, name, has_weights) {
  unused <- setdiff(which(!vapply(table, is_empty_column, NA)), roles)
  if (length(unused) == 0L) return(NULL)
  likely <- vapply(unused, function(i) likely_role(table[[i]], names(table)[i], found), "")
  if (has_weights || !is.null(found$weights)) likely[likely == "count"] <- ""
  suspects <- stats::setNames(unused, likely)[nzchar(likely)]
  advice <- if (length(suspects) > 0L) advise_on_unused(table, roles, suspects, name)
  if (!is.null(advice)) warn(advice, class = "oddgompertz_data")
  listed <- if (length(suspects) < length(unused)) {
    paste0("Not used from `data`: ", enumerate(printable(names(table)[unused])), ".")
  }
  paste(c(listed, advice), collapse = " ")
}

# The argument of lifetimes() that an unused column seems meant for, or "".
likely_role <- function(values, header, found) {
  if (!is.null(dim(values))) return("")
  if (speaks_of_status(values) || has_role(header, "censored") || is_left_flag(header)) {
    return(if (repeats_status(values, found)) "" else "status")
  }
  if (!is_measure(values)) return("")
  numbers <- as.double(decode_numbers(values, "", unit_of(values)))
  named <- vapply(c("entry", "count", "cutoff", "right"), has_role, NA, headers = header)
  # A serial number counts nothing.
  named[["count"]] <- named[["count"]] & !any(numbers < 0, na.rm = TRUE) &
    !grepl("serial|id\\b|unit.?n|part.?n", tolower(printable(header)))
  evident <- c(
    removed = is_plan_column(values, header) & lacks_plan(found), entry = looks_like_entry(numbers, found),
    count = looks_like_counts(numbers, found)
  )
  c(names(which(c(named, evident))), "")[1L]
}

# Whether the cases are bare failures, to which a plan could be added.
lacks_plan <- function(found) !has_plan(found) && identical(found$left, found$right)

# Whether a column divides the cases just as their status does.
repeats_status <- function(values, found) {
  failed <- found$right < Inf
  if (is_text(values)) {
    bounded <- word_status(plain_words(values)) > 1
    if (any(bounded & found$left == found$right, na.rm = TRUE)) return(FALSE)
  }
  is.atomic(values) && length(intersect(values[which(failed)], values[which(!failed)])) == 0L &&
    any(!failed, na.rm = TRUE)
}

# In follow-up that has been split, a row starts where the censored row before it stopped.
looks_like_entry <- function(numbers, found) {
  later <- which(numbers[-1L] > 0) + 1L
  is.null(found$entry) && length(later) > 1L && isTRUE(all(numbers < found$left)) &&
    isTRUE(mean(numbers[later] == found$left[later - 1L]) > 0.5)
}

# Field records list failures in ones and twos, and the units still running in batches many times as large.
looks_like_counts <- function(numbers, found) {
  running <- found$right == Inf
  isTRUE(all(numbers >= 1 & numbers == round(numbers)) && anyDuplicated(numbers) > 0L) &&
    isTRUE(stats::median(numbers[running]) >= 5 * stats::median(numbers[!running]))
}

# `suspects` are the positions of unused columns, named by their likely roles.
advise_on_unused <- function(table, roles, suspects, name) {
  headers <- names(table)[suspects]
  call <- if (!any(has_role(headers, "doubtful"))) advised_call(table, c(roles, suspects), name)
  quoted <- paste0("`", printable(headers), "`")
  several <- length(headers) > 1L
  meanings <- paste(if (several) quoted else "it", role_meanings[names(suspects)])
  paste0(
    if (several) "Columns " else "Column ", enumerate(quoted, ""), " of `data` ",
    if (several) "are" else "is", " not used", if ("count" %in% names(suspects)) ", so each row is one case",
    ". If ", enumerate(meanings, "", if (is.null(call)) "or" else "and"),
    if (is.null(call)) paste(", the fit is wrong.", lifetimes_patterns) else paste0(", pass ", call, ".")
  )
}
