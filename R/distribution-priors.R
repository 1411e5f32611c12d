# The beta, the uniform and Student's distribution. They are for writing priors, and are no families of the
# catalogue: fitdist() leaves those names to fitdistrplus.

# For each: its arguments with their defaults, NA where one is needed; and those that must be positive.
prior_forms <- list(
  beta = list(arguments = c(shape1 = NA, shape2 = NA, min = 0, max = 1), positive = c("shape1", "shape2")),
  unif = list(arguments = c(min = 0, max = 1), positive = character()),
  t = list(arguments = c(df = NA, location = 0, scale = 1), positive = c("df", "scale"))
)

prior_form_names <- c(beta = "beta", unif = "unif", uniform = "unif", t = "t", student = "t")

# The name among `prior_forms` that `distr` means, or NA.
prior_form <- function(distr) {
  if (is_string(distr)) unname(prior_form_names[tolower(printable(distr))]) else NA
}

# The `family` and the `parameters` of the one with this `name` and a list of `values`, those that are
# `fixed`, and its `label`.
prior_member <- function(name, values) {
  arguments <- check_form_arguments(name, values)
  shown <- arguments[name != "beta" | names(arguments) %in% names(values)]
  label <- paste0(name, "(", toString(paste(names(shown), "=", format_each(shown, 7L))), ")")
  if (name == "t") {
    # Student's variable over the root of its square plus `df` has a symmetric beta distribution.
    cdf <- ~ pbeta((1 + (x - location) / sqrt((x - location)^2 + df * scale^2)) / 2, df / 2, df / 2)
    family <- as_family(baseline(cdf = cdf, lower = c(location = -Inf), support = c(-Inf, Inf), name = name))
    return(
      list(family = family, parameters = arguments[family$parameters], fixed = character(), label = label)
    )
  }
  ends <- unname(arguments[c("min", "max")])
  if (!is.finite(diff(ends)) || diff(ends) <= 0) abort("`min` must be below `max`, by a finite amount.")
  cdf <- eval(bquote(~ pbeta((x - .(ends[1L])) / .(diff(ends)), shape1, shape2)))
  list(
    family = as_family(baseline(cdf = cdf, support = ends, name = name)),
    parameters = c(arguments, shape1 = 1, shape2 = 1)[c("shape1", "shape2")],
    fixed = if (name == "unif") c("shape1", "shape2") else character(), label = label
  )
}

# All the arguments of a form, as named numbers.
check_form_arguments <- function(name, values) {
  form <- prior_forms[[name]]
  given <- if (is.null(names(values))) character(length(values)) else names(values)
  needed <- names(which(is.na(form$arguments)))
  if (!all(given %in% names(form$arguments), !duplicated(given), needed %in% given)) refuse_form(name, needed)
  for (argument in given) {
    value <- form$arguments[[argument]] <- check_number(values[[argument]], arg = argument)
    if (argument %in% form$positive && value <= 0) refuse(value, argument, "above 0")
  }
  form$arguments
}

refuse_form <- function(name, needed) {
  abort(
    "\"", name, "\" takes ", enumerate(names(prior_forms[[name]]$arguments)), ", each once and by name",
    if (length(needed) > 0L) paste0(", and needs ", enumerate(needed)), ".",
    if (name == "beta") " For the beta generator on a baseline, use make_family(\"beta\", \"weibull\")."
  )
}
