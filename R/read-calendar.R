# Dates as files spell them, as days since 1970.

date_orders <- c("ymd", "dmy", "mdy")

seconds_in_day <- 86400

# Three parts of a date, then perhaps hours, minutes, seconds, and A or P.
date_pattern <- paste0(
  "^([0-9]{1,4}|[a-z]{3,9})[-/., ]+([0-9]{1,2}|[a-z]{3,9})[-/., ]+([0-9]{1,4})",
  "(?:[T, ]+([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9](?:[.][0-9]+)?))?(?: ?([ap])m)?(?: ?(?:Z|UTC))?)?$"
)

# A matrix with a column for each of `date_orders`: what each `text` means in that order, or NA. A date that
# spells out its order, as 2024-01-31 and 31 Jan 2024 do, means the same in all.
date_readings <- function(text) {
  readings <- matrix(NA_real_, length(text), length(date_orders), dimnames = list(NULL, date_orders))
  shaped <- which(has_pattern(text, date_pattern))
  if (length(shaped) == 0L) return(readings)
  found <- regexpr(date_pattern, text[shaped], perl = TRUE, ignore.case = TRUE)
  start <- attr(found, "capture.start")
  parts <- matrix(substring(text[shaped], start, start + attr(found, "capture.length") - 1L), nrow(start))
  days <- cbind(
    calendar_days(parts[, 1L], parts[, 2L], parts[, 3L]),
    calendar_days(parts[, 3L], parts[, 2L], parts[, 1L]),
    calendar_days(parts[, 3L], parts[, 1L], parts[, 2L])
  )
  is_spelt <- nchar(parts[, 1L]) > 2L | (nchar(parts[, 2L]) > 2L & nchar(parts[, 3L]) == 4L)
  days[is_spelt, ] <- pmax(days[, 1L], days[, 2L], days[, 3L], na.rm = TRUE)[is_spelt]
  readings[shaped, ] <- days + time_of_day(parts[, 4:7, drop = FALSE])
  readings
}

is_date_text <- function(text) rowSums(!is.na(date_readings(text))) > 0L

# Months are matched here, since strptime() would want their names in the language of the session.
calendar_days <- function(year, month, day) {
  number <- match(tolower(month), tolower(c(1:12, sprintf("%02d", 1:12), month.abb, month.name, "Sept")))
  number <- c(rep(1:12, 4L), 9L)[number]
  is_valid <- grepl("^([0-9]{2}){1,2}$", year) & grepl("^[0-9]{1,2}$", day)
  text <- ifelse(is_valid, paste(year, number, day), NA)
  as.double(as.Date(text, ifelse(nchar(year) == 2L, "%y %m %d", "%Y %m %d")))
}

# As a share of a day, from a matrix of hours, minutes, seconds, and A or P.
time_of_day <- function(parts) {
  number <- function(j) as.double(paste0("0", parts[, j]))
  hours <- ifelse(parts[, 4L] == "", number(1L), number(1L) %% 12 + 12 * (tolower(parts[, 4L]) == "p"))
  ifelse(number(1L) > 24, NA, (3600 * hours + 60 * number(2L) + number(3L)) / seconds_in_day)
}
