# The names, ranges and starting values that a user gives to the parameters of their own part, and its
# support.

check_start <- function(start) {
  if (!is_named_numbers(start) || !all(is.finite(unlist(start)))) {
    refuse(start, "start", "a list of one finite number for each parameter, by name, such as list(k = 1)")
  }
  taken <- printable(names(start))[!is_parameter_name(names(start))]
  if (length(taken) > 0L) abort("`start`: a parameter cannot be called ", enumerate(taken, last = "or"), ".")
  vapply(start, as.double, 0)
}

is_parameter_name <- function(names) {
  shown <- printable(names)
  !shown %in% reserved_names & make.names(shown) == shown & shown == names & !grepl("^\\.\\.", shown)
}

check_inside <- function(start, lower, upper) {
  outside <- names(start)[start <= lower | start >= upper]
  if (length(outside) > 0L) {
    abort("`start` must be strictly between `lower` and `upper`: see ", enumerate(outside), ".")
  }
}

is_named_numbers <- function(x) {
  names <- if (is.list(x) || is_numbers(x)) names(x)
  length(names) > 0L && all(!is.na(names) & nzchar(names) & !duplicated(names) & vapply(x, is_number, NA))
}

# One end of each parameter's range. Unnamed values serve all the parameters, in order.
check_ends <- function(ends, start, default, arg) {
  result <- replace(start, seq_along(start), default)
  if (length(ends) == 0L) return(result)
  if (is_numbers(ends) && is.null(names(ends)) && length(ends) %in% c(1L, length(start))) {
    ends <- replace(start, TRUE, ends)
  }
  if (!is_named_numbers(ends) || !all(names(ends) %in% names(start))) {
    refuse(ends, arg, paste("numbers named after", enumerate(names(start), last = "or")))
  }
  replace(result, names(ends), vapply(ends, as.double, 0))
}

check_support <- function(support) {
  if (!is_numbers(support) || length(support) != 2L || !isTRUE(support[1L] < support[2L])) {
    refuse(support, "support", "two increasing numbers, such as c(0, Inf)")
  }
  as.double(support)
}

# Three values of x, each nearer than the last to an `end` of the `support`. The last two are the core's.
approach_points <- function(support, end) {
  inward <- c(1, -1)[end]
  at <- support[end]
  if (is.na(at)) return(rep(NA_real_, 3L))
  if (is.infinite(at)) return(-inward * c(1 + max(abs(support[is.finite(support)]), 0), 1e100, 1e150))
  distances <- if (at == 0) c(1e-100, 1e-150) else c(1e-11, 1e-14) * abs(at)
  at + inward * c(min(diff(support) / 2, max(abs(at), 1)), distances)
}
