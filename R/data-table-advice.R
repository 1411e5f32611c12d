# Advice on a table whose columns are in doubt. A call is suggested only if it works, and accounts for every
# column that could change the answer. Otherwise the advice has patterns, which cannot be pasted unread.

lifetimes_patterns <- paste(
  "Say what each column is. Leave out none that tells which cases failed, how many a row stands for, or when",
  "they came under observation:\n ",
  "lifetimes(<time>, <status>, count = <cases in the row>, entry = <age at entry>)\n ",
  "lifetimes(<last seen working>, right = <first seen failed>, count = <cases in the row>)\n ",
  "life_table(<age>, <deaths>, at_risk = <number alive>)"
)

# What each role would mean, to follow "If it".
role_meanings <- c(
  time = "is the time", status = "says which cases failed", right = "is the end of an interval",
  entry = "is when each case came under observation",
  cutoff = "is the time after which a case would not be in the data", count = "counts cases",
  removed = "counts the units withdrawn at each failure"
)

# More headers than this, or a longer call, would bury the rest of a message.
most_headers_listed <- 12L
longest_advised_call <- 200L

list_headers <- function(headers) {
  more <- length(headers) - most_headers_listed
  shown <- paste0("`", printable(utils::head(headers, most_headers_listed), 24L), "`")
  enumerate(c(shown, if (more > 0L) paste(more, "more")), "")
}

# The call of lifetimes() on the `table` called `name`, as text; or NULL if none can be advised. `roles` are
# the positions of its columns, named by their arguments. `failure` is the status of a failure, if in doubt.
advised_call <- function(table, roles, name, failure = NULL) {
  names(roles)[names(roles) == "left"] <- "time"
  if (!accounts_for_table(table, roles)) return(NULL)
  roles <- roles[intersect(names(role_meanings), names(roles))]
  tryCatch(error = function(e) NULL, warning = function(w) NULL, {
    arguments <- lapply(stats::setNames(names(table)[roles], names(roles)), as.name)
    if (!is.null(failure)) arguments$status <- status_test(arguments$status, failure)
    names(arguments)[names(arguments) %in% c("time", "status")] <- ""
    call <- as.call(c(quote(lifetimes), arguments))
    do.call(lifetimes, as.list(call)[-1L], envir = list2env(table[roles], parent = baseenv()))
    text <- deparse1(call)
    if (nchar(text, "bytes") <= longest_advised_call) paste0("with(", name, ", ", text, ")")
  })
}

accounts_for_table <- function(table, roles) {
  has_status <- "status" %in% names(roles)
  inert <- unlist(Map(is_inert, table[-roles], names(table)[-roles], has_status))
  "time" %in% names(roles) && all(names(roles) %in% names(role_meanings), inert) &&
    !anyDuplicated(names(roles)) && !anyDuplicated(names(table))
}

# Whether a column could not change a fit without covariates: it is empty, or has a serial number for each
# row, or has plain labels beside a known status.
is_inert <- function(values, header, has_status) {
  if (is_empty_column(values)) return(TRUE)
  telling <- has_role(header, setdiff(names(header_words), c("id", "negation")))
  if (!is.atomic(values) || !is.null(dim(values)) || telling) return(FALSE)
  if (grepl("^(serial|.*\\bid$)", gsub("_", " ", plain_headers(header)))) return(!anyDuplicated(values))
  has_status && is_text(values) && are_plain_labels(plain_words(unique(values)))
}

# Text with digits may be counts or dates that were not read as such.
are_plain_labels <- function(words) {
  !any(grepl("[0-9]", words), hints_at_left_censoring(words), !is.na(word_status(words)))
}

# The `show` and `more` of read_status() for the status of a table.
status_advice <- function(table, roles, name) {
  status <- table[[roles[["status"]]]]
  codes <- if (is.atomic(status)) setdiff(as.vector(status), NA)
  call <- function(failure) advised_call(table, roles, name, failure)
  is_complete <- length(codes) %in% 1:2 && !any(vapply(lapply(codes, call), is.null, NA))
  test <- function(failure) {
    header <- as.name(printable(names(table)[roles[["status"]]]))
    paste0("`status = ", deparse1(status_test(header, failure)), "` in lifetimes()")
  }
  if (is_complete) return(list(show = call, more = ""))
  list(show = test, more = paste0(" The columns are ", list_headers(names(table)), ". ", lifetimes_patterns))
}

# Stops, since the headers do not say which columns to fit.
refuse_table <- function(table, name) {
  if (length(table) == 0L) abort("Every case is missing (NA), from position 1 on.")
  opening <- paste0(
    "`data` must have one column, or `time` and `status`, or `left` and `right`; its columns are ",
    list_headers(names(table)), ". "
  )
  if (!any(vapply(table, is_measure, NA))) {
    abort(opening, "None of them holds numbers. For a file, or for dates, see read_lifetimes().")
  }
  roles <- header_roles(table)
  call <- advised_call(table, roles, name)
  if (!is.null(call)) abort(opening, "If ", describe_roles(table, roles), ", use ", call, ".")
  advice <- if ("status" %in% names(roles)) status_advice(table, roles, name)
  if (!identical(advice$more, "")) abort(opening, lifetimes_patterns)
  codes <- sort(setdiff(as.vector(table[[roles[["status"]]]]), NA), decreasing = TRUE)
  abort(
    opening, "The codes of `", printable(names(table)[roles[["status"]]]), "` are ambiguous. ",
    if (is.character(codes)) {
      advise_on_words(codes, word_status(plain_words(codes)), advice$show)
    } else {
      advise_on_codes(codes, advice$show)
    }
  )
}

# "`km` is the time, `n` counts cases and every case failed".
describe_roles <- function(table, roles) {
  meanings <- role_meanings[names(roles)]
  if ("right" %in% names(roles)) meanings[c("time", "right")] <- c("starts an interval", "ends it")
  if ("status" %in% names(roles) && !is_text(table[[roles[["status"]]]])) {
    meanings[["status"]] <- "is 1 for a failure and 0 for a case still running"
  }
  enumerate(c(
    paste0("`", printable(names(table)[roles]), "` ", meanings),
    if (!any(c("status", "right") %in% names(roles))) "every case failed"
  ), "")
}

# The positions of the columns whose headers name an argument of lifetimes(), named by those arguments.
header_roles <- function(table) {
  headers <- names(table)
  roles <- unlist(Map(header_role, table, headers), use.names = FALSE)
  # Beside the end of an interval, only its start can be the time.
  roles[roles == if ("right" %in% roles) "time" else "left"] <- ""
  roles[roles == "left"] <- "time"
  if (!any(c("time", "right") %in% roles)) {
    if ("entry" %in% roles) roles[plain_headers(headers) %in% c("exit", "tstop")] <- "time"
    roles[roles == "unnamed"] <- "time"
  }
  stats::setNames(seq_along(roles), roles)[roles %in% names(role_meanings)]
}

# The one role that a column's header or words give it; "unnamed" for numbers with no telling header; or "".
header_role <- function(values, header) {
  if (is_plan_column(values, header)) return("removed")
  if (!is.atomic(values) || !is.null(dim(values)) || is_left_flag(header)) return("")
  if (is_status_column(values, header)) return("status")
  if (is_measure(values) && !has_role(header, c("doubtful", "id"))) measure_role(header) else ""
}

status_roles <- c("failed", "censored", "status")

is_status_column <- function(values, header) {
  speaks_of_status(values) || (has_role(header, status_roles) && length(setdiff(values, NA)) <= 2L)
}

measure_role <- function(header) {
  roles <- Filter(function(role) has_role(header, role), c("left", "right", "entry", "cutoff", "count"))
  if (identical(roles, c("left", "entry"))) return("left")
  if (has_role(header, "time") && all(roles == "count")) roles <- c(roles, "time")
  if (length(roles) > 1L) return("")
  c(roles, if (has_role(header, status_roles)) "" else "unnamed")[1L]
}
