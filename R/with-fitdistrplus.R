# Living next to fitdistrplus: its spellings, and which calls are ours to serve.

fitdistrplus_methods <- c(
  mle = "mle", mps = "mse", lse = "lse", wlse = "wlse", cvm = "mge", ad = "mge", rtad = "mge", mme = "mme",
  mrr = "mrr"
)

fitdistrplus_distances <- c(cvm = "CvM", ad = "AD", rtad = "ADR")

# Its arguments that only steer its optimiser, or what it stores.
idle_arguments <- c(
  "optim.method", "control", "gradient", "silent", "keepdata", "keepdata.nb", "calcvcov", "discrete",
  "custom.optim", "checkstartfix", "outer.iterations", "outer.eps", "mu", "hessian"
)

# Every argument that it takes after `fix.arg`. R completes their names from the first letters.
fitdistrplus_arguments <- c(
  idle_arguments, "weights", "lower", "upper", "gof", "phidiv", "power.phidiv", "probs", "qtype", "order",
  "memp"
)

# The arguments of its plots of a fit that are no graphical parameters.
fitdistrplus_switches <- c(
  "histo", "demp", "discrete", "leftNA", "rightNA", "NPMLE", "NPMLE.method", "Turnbull.confint"
)

# One of fitdistrplus's own methods in full, if `method` is it in another letter case or its first letters.
full_method <- function(method) {
  if (!is_string(method) || method %in% names(fitdistrplus_methods)) return(method)
  theirs <- c("mle", "mme", "qme", "mge", "mse")
  found <- pmatch(tolower(printable(method)), theirs)
  if (is.na(found)) method else theirs[found]
}

# Our estimator for a `method` and its options, or NULL if only fitdistrplus has it.
served_estimator <- function(method, dots) {
  if (length(dots) == 0L && identical(method, "mle")) return("mle")
  if (any(identical(method, "qme"), !is.null(dots[["custom.optim"]]), isTRUE(dots[["discrete"]]))) {
    return(NULL)
  }
  if (identical(method, c("mle", "mme", "qme", "mge", "mse"))) return("mle")
  if (identical(method, "mge")) return(served_distance(dots[["gof"]]))
  estimator <- check_estimator(method)
  if (any(estimator != "mps", is.null(dots[["phidiv"]]), identical(dots[["phidiv"]], "KL"))) estimator
}

served_distance <- function(gof) {
  if (is.null(gof)) return("cvm")
  gof <- full_distance(gof)
  if (gof %in% fitdistrplus_distances) names(fitdistrplus_distances)[fitdistrplus_distances == gof]
}

full_distance <- function(gof) {
  check_choice(gof, c(unname(fitdistrplus_distances), "KS", "ADL", "AD2R", "AD2L", "AD2"), "gof")
}

distance_argument <- function(estimator) {
  if (fitdistrplus_methods[[estimator]] == "mge") list(gof = fitdistrplus_distances[[estimator]])
}

# A script may give the arguments that follow fitdistrplus's `fix.arg` by their first letters, or by position.
name_dots <- function(dots) {
  if (length(dots) == 0L) return(dots)
  full <- fitdistrplus_arguments[pmatch(names(dots), fitdistrplus_arguments)]
  if (!all(is.na(full))) names(dots)[!is.na(full)] <- full[!is.na(full)]
  unnamed <- if (is.null(names(dots))) seq_along(dots) else which(!nzchar(names(dots)))
  if (length(unnamed) == 0L) return(dots)
  free <- setdiff(c("discrete", "keepdata", "keepdata.nb", "calcvcov"), names(dots))
  if (length(unnamed) > length(free) || !is.logical(dots[[unnamed[1L]]])) {
    abort("Arguments after `fix.arg` must be named.")
  }
  names(dots)[unnamed] <- free[seq_along(unnamed)]
  dots
}

check_dots <- function(dots, estimator) {
  if (length(dots) == 0L) return(invisible())
  given <- names(dots)
  if (is.null(given) || !all(nzchar(given))) abort("Arguments in `...` must be named.")
  options <- list(mme = c("order", "memp"), mps = c("phidiv", "power.phidiv"))
  agrees <- !is.null(dots[["gof"]]) &&
    identical(full_distance(dots[["gof"]]), unname(fitdistrplus_distances[estimator]))
  unused <- setdiff(given, c("breadth", idle_arguments, options[[estimator]], if (agrees) "gof"))[1L]
  if (is.na(unused)) return(invisible())
  if (unused %in% c(unlist(options), "gof", "probs", "qtype")) {
    abort("`", unused, "` does not go with `method = \"", estimator, "\"`.")
  }
  known_arguments <- c(
    "data", "distr", "method", "start", "fix.arg", "na.rm", "optimum", "breadth", fitdistrplus_arguments
  )
  abort("Unknown argument `", printable(unused), "`.", suggest(unused, known_arguments))
}
