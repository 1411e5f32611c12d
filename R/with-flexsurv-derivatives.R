# The derivatives of the log density and the log survival, as flexsurv takes them. Saved results of
# as_flexsurv() call these functions by name.

# flexsurv's numerical derivatives step this far on the link scale, whatever the size of the parameter.
flexsurv_step <- 1e-3

# A matrix with a row for each of `times`, whose parameters are `values`, and the derivative by the link of
# each parameter. `moved` is added to those links.
link_gradients <- function(family, values, times, is_density, moved = 0) {
  family <- as_family(family)
  size <- length(values)
  gradients <- matrix(0, length(times), size, dimnames = list(NULL, names(values)))
  if (length(times) == 0L) return(gradients)
  # Each parameter gets a predictor whose offset is its link, and whose one coefficient is 0.
  predictors <- Map(function(target, values, moved) {
    offset <- parameter_link(family, target)$to(rep_len(as.double(values), length(times))) + moved
    unlinked <- family$link[[target]] == "identity"
    list(target = target, unlinked = unlinked, x = rep(1, length(times)), offset = offset)
  }, seq_len(size), values, moved)
  origin <- c(parameter_link(family, seq_len(size))$from(numeric(size)), numeric(size))
  member <- list(family = family, design = list(predictors = predictors), values = origin, weight = 1)
  rows <- list(members = list(member), subjects = length(times), size = 1, floor = family$support[1L])
  # The scores of both hazards are their logs.
  of_log <- function(type) {
    found <- predicted(new_request(rows, type, times, subject = seq_along(times)), gradients = TRUE)
    list(value = found$value, gradient = t(matrix(found$gradient, 2L * size))[, -seq_len(size), drop = FALSE])
  }
  cumhaz <- of_log("cumhaz")
  cumhaz$gradient[cumhaz$value %in% 0, ] <- 0
  gradients[] <- -cumhaz$value * cumhaz$gradient + if (is_density) of_log("hazard")$gradient else 0
  gradients
}

# A difference of gradients steps far enough to change no row's log-likelihood by more than this.
hessian_change <- 1e-5

# The same for second derivatives: an array with a matrix for each of `times`.
link_hessians <- function(family, values, times, is_density) {
  gradients <- function(moved) link_gradients(family, values, times, is_density, moved)
  steps <- pmin(hessian_change / apply(abs(gradients(0)), 2L, max, 0, na.rm = TRUE), flexsurv_step)
  columns <- lapply(seq_along(steps), function(j) {
    moved <- replace(numeric(length(steps)), j, steps[j])
    (gradients(moved) - gradients(-moved)) / (2 * steps[j])
  })
  names <- list(NULL, names(values), names(values))
  hessians <- array(unlist(columns), c(length(times), lengths(names[-1L])), names)
  (hessians + aperm(hessians, c(1L, 3L, 2L))) / 2
}
