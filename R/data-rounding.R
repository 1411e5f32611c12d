# The step to which values seem to have been rounded.

# A remainder below this share of the largest value is rounding error.
step_tolerance <- 1e-9

# The greatest step that divides all the `values`, by Euclid's algorithm.
common_step <- function(values) {
  noise <- step_tolerance * max(abs(values))
  Reduce(init = 0, x = abs(values), function(step, value) {
    while (value > noise) {
      remainder <- abs(step - value * round(step / value))
      step <- value
      value <- remainder
    }
    step
  })
}

# What to do about exact values that repeat, of which these are the `distinct` ones.
advise_on_rounding <- function(distinct) {
  step <- signif(common_step(distinct), 7L)
  multiples <- distinct / step
  # Odd multiples alone may be the middles of classes twice as wide. A million steps are no rounding.
  is_evident <- max(abs(multiples)) < 1e6 && any(round(multiples) %% 2 == 0)
  paste0(
    "If the values are rounded, say so in lifetimes(..., rounded_to = ",
    if (is_evident) format(step) else "<step>", "), keeping any status, counts and entry ages. If they are ",
    "times of inspection, each is a `right`, and the inspection before it is the `time`."
  )
}
