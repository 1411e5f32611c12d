# The columns of a table that a fit does not use. Some would change its answer, and those get a warning.

# The sentence for the fit's cautions, or NULL. `used` has the columns that gave the cases `found`.
caution_on_unused <- function(unused, used, found, name, weights) {
  is_weights <- function(values) is_numbers(values) && identical(as.double(values), weights)
  if (!is.null(weights)) unused <- unused[!vapply(unused, is_weights, NA)]
  if (length(unused) == 0L) return(NULL)
  roles <- vapply(seq_along(unused), function(i) likely_role(unused[[i]], names(unused)[i], found), "")
  if (!is.null(weights) || !is.null(found$weights)) roles[roles == "count"] <- ""
  suspects <- stats::setNames(names(unused), roles)[nzchar(roles)]
  advice <- if (length(suspects) > 0L) advise_on_unused(suspects, used, name)
  if (!is.null(advice)) warn(advice, class = "oddgompertz_data")
  is_all_advised <- length(unique(names(suspects))) == length(unused)
  listed <- if (!is_all_advised) paste0("Not used from `data`: ", enumerate(printable(names(unused))), ".")
  paste(c(listed, advice), collapse = " ")
}

# What each role would mean, to follow "If it".
role_meanings <- c(
  count = "counts cases", entry = "is when each case came under observation",
  cutoff = "is the time after which a case would not be in the data", right = "is the end of an interval",
  status = "says which cases failed"
)

# The argument of lifetimes() that an unused column seems meant for, or "".
likely_role <- function(values, header, found) {
  if (!is.null(dim(values))) return("")
  if (speaks_of_status(values) || has_role(header, "censored")) {
    return(if (repeats_status(values, found)) "" else "status")
  }
  if (!is_measure(values)) return("")
  numbers <- as.double(decode_numbers(values, "", unit_of(values)))
  named <- vapply(c("entry", "count", "cutoff", "right"), has_role, NA, headers = header)
  # A serial number counts nothing.
  named[["count"]] <- named[["count"]] & !any(numbers < 0, na.rm = TRUE) &
    !grepl("serial|id\\b|unit.?n|part.?n", tolower(printable(header)))
  evident <- c(entry = looks_like_entry(numbers, found), count = looks_like_counts(numbers, found))
  c(names(which(c(named, evident))), "")[1L]
}

# Whether a column divides the cases just as their status does.
repeats_status <- function(values, found) {
  failed <- found$right < Inf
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

# `headers` are named by their likely roles.
advise_on_unused <- function(headers, used, name) {
  headers <- headers[!duplicated(names(headers))]
  arguments <- stats::setNames(code_name(names(used)), attr(used, "roles"))
  arguments[names(headers)] <- code_name(headers)
  quoted <- paste0("`", printable(headers), "`")
  several <- length(headers) > 1L
  paste0(
    if (several) "Columns " else "Column ", enumerate(quoted, ""), " of `data` ",
    if (several) "are" else "is",
    " not used", if ("count" %in% names(headers)) ", so each row is one case", ". If ",
    enumerate(paste(if (several) quoted else "it", role_meanings[names(headers)]), ""), ", pass ",
    if (inherits(used[[1L]], lifetime_classes)) "that to lifetimes()" else lifetimes_call(name, arguments),
    "; if not, leave it out."
  )
}
