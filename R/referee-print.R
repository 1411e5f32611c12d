# The report of check_family() in words, and what a saved one must hold.

#' @export
print.oddcheck <- function(x, ...) {
  warn_unused(..., harmless = print_arguments)
  x <- check_format(x, "x")
  say("Check of ", x$name)
  writeLines(strwrap(x$formulas, indent = 2L, exdent = 9L))
  print_ranges(names(x$ranges), x$ranges)
  sections <- list(validity_lines(x), reach_lines(x), redundancy_lines(x), density_lines(x))
  for (lines in Filter(length, sections)) {
    cat("\n")
    say(lines[1L])
    writeLines(strwrap(lines[-1L], getOption("width"), indent = 2L, exdent = 4L))
  }
  invisible(x)
}

# Each section is a verdict, and then its evidence.
validity_lines <- function(report) {
  if (!report$valid) return(c("A distribution: NO.", vapply(report$faults, describe_finding, "")))
  if (report$tried == 0L) return("A distribution: yes. All its parts are built in.")
  paste0("A distribution: yes. Members tried, corners included: ", format_count(report$tried), ".")
}

reach_lines <- function(report) {
  if (report$reaches_one) return("Reaches 1: yes.")
  if (!is.null(report$shortfall[["part"]])) return("Reaches 1: NO, as above. Divide the cdf by its limit.")
  c("Reaches 1: not always, by design. The rest never fails.", describe_finding(report$shortfall))
}

redundancy_lines <- function(report) {
  if (is.na(report$redundant)) return("Redundant parameters: unknown, since no member has derivatives.")
  if (report$redundant == 0L) return("Redundant parameters: none.")
  c(
    paste0("Redundant parameters: ", report$redundant, " of ", length(report$ranges), "."),
    vapply(report$redundancies, describe_redundancy, "")
  )
}

density_lines <- function(report) {
  if (is.na(report$density_agrees)) return(NULL)
  if (report$density_agrees) return("The density is the slope of the cdf: yes.")
  fault <- report$density_fault
  c("The density is the slope of the cdf: NO.", describe_finding(fault), if (!is.na(fault$factor)) {
    paste0(
      "It is off by a constant factor: it is ", format(fault$factor, digits = 7L), " times the slope at ",
      "every ", fault$variable, ", for ", if (isTRUE(fault[["universal"]])) "all" else "these", " parameters."
    )
  })
}

# "a = 2, b = 0.5", to every digit that they have.
in_full <- function(values) format_values(values, 15L)

describe_finding <- function(finding) {
  if (finding$kind == "other") return(finding[["message"]])
  at <- paste(finding$variable, "=", format_each(finding$at, 15L))
  values <- format_each(finding$values, 7L)
  member <- c(finding$parameters, g = finding[["g"]])
  paste0(if (length(member) > 0L) paste0("With ", in_full(member), ", ") else "Here ", switch(finding$kind,
    negative = paste0("the cdf is negative: it is ", values, " at ", at, "."),
    above_one = paste0("the cdf passes 1: it is ", values, " at ", at, "."),
    falls = paste0("the cdf falls from ", paste(values, "at", at, collapse = " to "), "."),
    not_a_number = paste0("the cdf is not a number at ", at, "."),
    starts_above_zero = paste0("the cdf does not start at 0: it tends to ", values, " at ", at, "."),
    ends_below_one = paste0(
      "the cdf never reaches 1: it tends to ", if (values[1L] == "1") "just under ", values, " at ", at, "."
    ),
    negative_hazard = paste0("the hazard is negative: it is ", values, " at ", at, "."),
    negative_density = paste0("the density is negative: it is ", values, " at ", at, "."),
    paste0("the density at ", at, " is ", values[1L], ", but the slope of the cdf is ", values[2L], ".")
  ))
}

describe_redundancy <- function(group) {
  count <- length(group$combinations)
  paste0(
    describe_group(group),
    if (count > 0L) paste(": only", enumerate(group$combinations), if (count == 1L) "matters" else "matter"),
    ".",
    if (!is.null(group[["second"]])) {
      paste0(
        " With ", in_full(group$first), ", the cdf is the same as with ", in_full(group$second), ". Both ",
        "are ", format(group$values[1L], digits = 6L), " at ", group$variable, " = ", format(group$at), "."
      )
    }
  )
}

#' @export
has_intact_parts.oddcheck <- function(object) {
  is_flag <- function(x) isTRUE(x) || isFALSE(x)
  each <- function(test) function(x) is.list(x) && all(vapply(x, test, NA))
  all(
    has_parts(object, "name", is_string), has_parts(object, c("formulas", "ranges"), is.character),
    has_parts(object, c("valid", "reaches_one"), is_flag),
    has_parts(object, "density_agrees", is.logical, 1L),
    has_parts(object, "tried", is_number), has_parts(object, "redundant", is.integer, 1L),
    has_parts(object, "faults", each(is_intact_finding)),
    has_parts(object, "redundancies", each(is_intact_group)),
    isTRUE(object[["reaches_one"]]) || is_intact_finding(object[["shortfall"]]),
    !isFALSE(object[["density_agrees"]]) || has_parts(object, "density_fault", function(fault) {
      is_intact_finding(fault) && has_parts(fault, "factor", is.double, 1L)
    })
  )
}

is_intact_group <- function(group) {
  has_parts(group, c("parameters", "combinations"), is.character) && has_parts(group, "count", is_number) &&
    (is.null(group[["second"]]) || is_intact_place(group, c("first", "second")))
}

is_intact_finding <- function(finding) {
  has_parts(finding, "kind", is_string) && is_intact_place(finding, "parameters") &&
    (finding$kind == "other" || length(finding$values) > 0L)
}

is_intact_place <- function(x, members) {
  has_parts(x, c(members, "at", "values"), is.double) && has_parts(x, "variable", is_string)
}
