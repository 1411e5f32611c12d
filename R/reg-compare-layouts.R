# The regressions that a comparison tries: each family under each model, jointly and by arm.
#
# A layout has a `model` from read_model() with its `call`, and its `predictors`. One that is by arm also has
# the label of the term that it is `by`, and its last predictor is then for every parameter.

read_layouts <- function(formula, data, on, call, na.action, intercept, separate) {
  call$separate <- NULL
  read <- function(formula, on, by = NULL) {
    model <- read_model(formula, data, on, call, na.action)
    if (!is.null(separate)) call$formula <- formula
    list(model = replace(model, "call", list(call)), predictors = new_predictors(model, intercept), by = by)
  }
  if (is.null(separate)) return(list(read(formula, on)))
  by <- check_separate(separate, on)
  formula <- stats::formula(read_terms(formula, data, "formula"))
  with_arm <- function(sign) {
    stats::update.formula(formula, call("~", quote(.), call(sign, quote(.), separate[[2L]])))
  }
  joint <- read(with_arm("+"), NULL)
  # The data have given their warnings once already.
  list(joint, suppressWarnings(read(with_arm("-"), list(arm = separate), by), classes = "oddgompertz_data"))
}

# The label of its one term.
check_separate <- function(separate, on) {
  is_one_sided <- inherits(separate, "formula") && length(separate) == 2L && !"." %in% all.names(separate)
  labels <- if (is_one_sided) attr(stats::terms(separate), "term.labels")
  if (length(labels) != 1L) refuse(separate, "separate", "a one-sided formula with one term, such as ~ rx")
  if (length(on) > 0L) abort("`separate` puts its term on every parameter, so it cannot go with `on`.")
  labels
}

# The predictors of a layout that a family takes: the effect's, and those on parameters that it has.
layout_predictors <- function(layout, family) {
  predictors <- layout$predictors
  if (is.null(layout$by)) return(predictors[c(TRUE, names(predictors)[-1L] %in% family$parameters)])
  c(predictors[1L], stats::setNames(rep(predictors[2L], length(family$parameters)), family$parameters))
}

has_hta_set <- function(distr) !is.object(distr) && any(vapply(distr, is_family_set, NA, "hta"))

usual_effect <- function(family) {
  scale <- if (is_spline(family$base)) c(hazard = "ph", odds = "po")[family$base$spline]
  unname(stats::na.omit(c(hta_models[family$name], scale, "aft"))[1L])
}

# A row for each regression: its `family`, `effect` and the number of its `layout`, its `model` in words, and
# a `label`. With no `effects`, each family has its usual one.
tried_regressions <- function(families, effects, layouts) {
  of_layout <- function(layout, number) {
    # Without covariates in the formula, the models are one.
    has_effect <- is_active(layout$predictors[[1L]])
    of_family <- lapply(families, function(family) if (is.null(effects)) usual_effect(family) else effects)
    if (!has_effect) of_family <- lapply(of_family, `[`, 1L)
    effect <- unlist(of_family, use.names = FALSE)
    model <- effect
    if (!is.null(layout$by)) model <- trimws(paste(if (has_effect) effect else "", "by", layout$by))
    data.frame(
      family = rep(names(families), lengths(of_family)), effect = effect, layout = number, model = model
    )
  }
  tried <- do.call(rbind, Map(of_layout, layouts, seq_along(layouts)))
  tried$label <- if (anyDuplicated(tried$family)) paste(tried$family, tried$model) else tried$family
  tried
}
