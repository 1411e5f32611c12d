# What a saved bootstrap must hold.

#' @export
has_intact_parts.oddbootstrap <- function(object) {
  boot <- unclass(object)
  if (!is_intact(boot[["fit"]], "oddfit") && !is_intact(boot[["fit"]], "oddreg")) return(FALSE)
  fit <- fit_of(boot$fit)
  free <- length(fit$estimate)
  rows <- length(boot[["diagnosis"]])
  all(
    has_parts(boot, c("estimate", "bias", "corrected", "sd", "median"), is.double, free),
    has_parts(boot, "estimates", is.matrix, rows * free), has_parts(boot, "intervals", is.matrix, 2L * free),
    has_parts(boot, "parameters", is.matrix, rows * length(fit$settings$fixed)),
    has_parts(boot, "diagnosis", is.factor), has_parts(boot, "optimum", is.logical, rows),
    has_parts(boot, "reason", is.character, rows), has_parts(boot, c("type", "search"), is_string),
    has_parts(boot, c("replicates", "requested", "level"), is_number)
  )
}
