#' Reading the diagnosis of a fit
#'
#' With three or more parameters, the best value of the likelihood is often not at a peak: it is at the end of
#' a range, or is approached as parameters run off together. On real data that is true of about half of all
#' fits. Every fit says which case it is in `fit$diagnosis`, and `print()` says what to do about it.
#'
#' | `diagnosis` | meaning | `estimate` |
#' |---|---|---|
#' | `"interior"` | A proper optimum, and nothing better was found. | That optimum. |
#' | `"boundary"` | The best value is at the end of a range, or in a limit. | That end, or near the limit. |
#' | `"unbounded"` | A spike on one observation passes every optimum. | The best optimum off the spike. |
#' | `"flat"` | The data cannot tell some parameters apart. | A point on the ridge. |
#'
#' `print()`, a printed comparison and [model_table()] say which kind of `"boundary"` it is. At the *end of a
#' range*, such as `a = 0`, the estimate is an optimum. In a *limit* there is none, as some parameters run off
#' for ever. At a *corner*, which only your own family can have, a kink or an end of its support lies on an
#' observation.
#'
#' Near a limit, the log-likelihood is within 0.001 of its best value in the box. The fitted curve has then
#' settled over the range of the data, though its parameters have not. Beyond the data it may say anything:
#' see [cautions]. `optimum = "interior"` takes the best proper optimum instead. If an unbounded likelihood
#' has no optimum at all, the estimate is where the search stopped, and means nothing.
#'
#' Where a parameter drops out alone, as when a term of a sum vanishes, the others have ordinary estimates and
#' keep their standard errors, which take it as held at its limit.
#'
#' A family with a threshold, a mixture and competing risks have spikes on any data. Their estimate is the
#' best proper maximum, and they are `"unbounded"` only if they have none. `method = "mps"` then has an
#' optimum.
#'
#' When the estimate is no optimum (on the way to a limit or a spike, or on a ridge), [fitdist()] also gives a
#' warning of class `oddgompertz_diagnosis`. A standard error that means nothing is `NA`. A test with no
#' failure is `"boundary"` too, but gives its bound with no warning: see [confint.oddfit()].
#'
#' @section The evidence:
#' `fit$optima` is a data frame of the distinct places where climbs ended, best first. The diagnosis is about
#' its first row, and the estimate is row `fit$chosen`. It has the free parameters and
#'
#' * `loglik`, and `objective`, the value that the estimator minimises;
#' * `kind`: `"interior"`, `"end"` (an optimum at the end of a range, or at `lower` or `upper`), `"limit"`,
#'   `"ridge"` or `"spike"`;
#' * `count`: how many climbs ended there.
#'
#' With `start` there is one climb, and the diagnosis speaks only of where it led. A climb that stalls far
#' from the data starts again with the same shapes, and the baseline placed on the data.
#'
#' @section The search box:
#' The search and the diagnosis keep to shapes from 1e-12 to 1e12, and to rates and scales as far as a double
#' goes. Beyond that box, most of the larger families can put a spike on an observation of any data set.
#' Within it, the search makes many climbs from many starts, but no search can prove that it has missed
#' nothing.
#'
#' @examples
#' # The hazard falls, and a Gompertz hazard cannot
#' fit <- fitdist(c(0.1, 0.2, 0.4, 0.7, 1.5, 3, 9, 28), "go")
#' fit
#' fit$optima
#' @name diagnosis
NULL

warn_diagnosis <- function(fit) {
  if (.subset2(fit, "diagnosis") == "interior" || is_optimum(fit) || has_no_failure(fit)) return(invisible())
  warn(
    "The ", fit$distname, " fit is \"", fit$diagnosis, "\". ", diagnosis_message(fit),
    class = "oddgompertz_diagnosis"
  )
}

# Where the estimate of a "boundary" fit lies: "end", "limit" or "corner". It is "" for any other fit, and for
# an estimate that is not the point that the diagnosis is about.
boundary_kind <- function(fit) {
  if (is.null(fit) || fit$diagnosis != "boundary" || fit$chosen > 1L) return("")
  if (fit_kind(fit) != "limit") return("end")
  if (has_unreached_moments(fit)) "" else if (is_at_corner(fit)) "corner" else "limit"
}

# The search calls this a limit, though no parameter runs anywhere.
is_at_corner <- function(fit) length(fit$trends) == 0L && fit$chosen == 1L && has_user_part(fit$family)

boundary_words <- c(end = "end of a range", limit = "runs to a limit", corner = "at a corner")

# The diagnosis, with the kind of any boundary in brackets.
diagnosis_words <- function(fit, quote = "") {
  kind <- boundary_kind(fit)
  paste0(quote, fit$diagnosis, quote, if (nzchar(kind)) paste0(" (", boundary_words[[kind]], ")"))
}

# What was found, what the estimate is, and what to try.
diagnosis_message <- function(fit) {
  if (has_no_failure(fit)) return(explain_no_failure(fit))
  sentences <- switch(fit$optima$kind[1L],
    interior = NULL,
    end = explain_end(fit),
    limit = if (has_unreached_moments(fit)) unreached_moments else explain_limit(fit),
    ridge = explain_ridge(fit),
    spike = explain_spike(fit)
  )
  if (length(sentences) > 0L && !fit$searched) {
    sentences <- c(sentences, "This was one climb from `start`; without it the search is global.")
  }
  paste(sentences, collapse = " ")
}

# Where no member has the sample's moments, their equations are singular at the nearest, which so passes for a
# limit.
has_unreached_moments <- function(fit) fit$estimator == "mme" && fit$chosen == 1L && !matches_moments(fit)

unreached_moments <- paste(
  "The sample's moments are beyond the family's reach, and the parameters of the nearest member are poorly",
  "determined. Try another `method`, or another family."
)

explain_end <- function(fit) {
  ends <- values_at_ends(fit)
  if (fit$chosen == 1L && all(names(ends) %in% reached_ends(fit))) return(explain_reached_ends(ends))
  finding <- paste0("The best fit has ", describe_ends(fit), ".")
  if (fit$chosen > 1L) return(c(finding, describe_runner_up(fit)))
  smaller <- smaller_named_family(fit$family, ends)
  c(
    finding,
    paste(enumerate(names(ends)), if (length(ends) == 1L) "has" else "have", "no standard error there."),
    if (!is.null(smaller)) paste0("The ", smaller, " fits as well, with fewer parameters."),
    if (identical(fit$distname, "go")) "For a hazard that falls, try \"gompertz\".",
    if (is.null(smaller)) "Try another family, or hold the value with `fix.arg`.",
    offer_interior(fit)
  )
}

explain_reached_ends <- function(ends) {
  paste0(
    "The support ends on an extreme of the data (", format_values(ends), "), as it must where the density ",
    "at an estimated end is above 0. Such an estimate has no standard error, and lies inside the true end: ",
    "confint() allows for that, and `method = \"mps\"` has less bias."
  )
}

explain_limit <- function(fit) {
  if (is_at_corner(fit)) {
    return(c(
      "The best fit is at a corner: an end of the support or a kink of the density lies on an observation,",
      "or the family's own functions lose their digits just beyond. The estimate has no standard errors",
      "there: see bootstrap_fit().",
      if (has_user_baseline(fit$family)) "A formula given as baseline(cdf = ) keeps its digits further."
    ))
  }
  ends <- if (length(values_at_ends(fit)) > 0L) paste0(", with ", describe_ends(fit))
  finding <- paste0("The fit keeps improving, ever more slowly, as ", describe_motion(fit), ends, ".")
  if (fit$chosen > 1L) return(c(finding, describe_runner_up(fit)))
  c(finding, judge_limit(fit), limit_remedy(fit), offer_interior(fit))
}

limit_remedy <- function(fit) {
  moving <- fit$trends[fit$trends %in% c("falls", "rises")]
  can_vanish <- length(moving) == 1L && moving == "falls" && fit_table(fit)$takes_zero[names(moving)]
  if (!can_vanish) return("Try a smaller family, or hold one of those parameters with `fix.arg`.")
  paste0("Try a smaller family, or hold `", names(moving), "` at 0 with `fix.arg`.")
}

has_user_part <- function(family) {
  has_user_baseline(family) || inherits(family$base, "oddbaseline") || !is.character(family$generators)
}

# A rate can leave the range of a double long before the fit has stopped improving.
judge_limit <- function(fit) {
  stopped <- names(fit$estimate)[fit$estimate != 0 & abs(log10(abs(fit$estimate))) > 306]
  settled <- names(fit$sd)[!is.na(fit$sd)]
  if (length(settled) > 0L && is.null(fit[["predictors"]])) {
    paste(
      "The estimate is a point on the way, where", enumerate(settled),
      if (length(settled) == 1L) "has settled and keeps its standard error." else
        "have settled and keep their standard errors."
    )
  } else if (length(stopped) == 0L) {
    paste(
      "The estimate is a point on the way, so the parameters' values mean nothing. The curve has settled",
      "where there are data, which says nothing for it beyond them."
    )
  } else {
    paste(
      "The search stopped with", enumerate(stopped), "at the end of the numbers that a computer holds, and a",
      "much better fit may lie beyond: check the plot. If the data are far from 0 for their spread, subtract",
      "a constant."
    )
  }
}

explain_ridge <- function(fit) {
  concerned <- names(fit$trends)[fit$trends == "undetermined"]
  c(
    paste0(
      "The data cannot ", if (length(concerned) == 1L) "determine " else "tell apart ", enumerate(concerned),
      ": other values fit just as well, and the estimate is one choice of many."
    ),
    "Try a smaller family, or hold one parameter with `fix.arg`."
  )
}

explain_spike <- function(fit) {
  if (family_traits(fit$family)$always_has_spikes && !is_optimum(fit)) return(explain_no_maximum(fit))
  passed_over <- fit$optima$kind[seq_len(fit$chosen)]
  c(
    paste0(
      "The likelihood grows without bound as ", describe_motion(fit),
      ", by putting a spike on the observation ",
      format(fit$spike), "."
    ),
    if (is_optimum(fit)) {
      paste0(
        "The estimate is the best optimum away from such spikes",
        if ("limit" %in% passed_over) ", though a limit in `optima` fits better", "."
      )
    } else {
      "No optimum was found: the estimate is only where the search stopped, and should not be used."
    },
    unbounded_remedy(fit)
  )
}

# Thresholds and mixtures have spikes on any data, so the news is only that there is no proper maximum
# besides.
explain_no_maximum <- function(fit) {
  c(
    paste0(
      "The likelihood has no proper maximum: it only grows, without bound, as ", describe_motion(fit),
      ", with a spike on the observation ", format(fit$spike), "."
    ),
    "The estimate is only where the search stopped, and should not be used.", unbounded_remedy(fit)
  )
}

# The best point's parameters that are at a closed end, by name.
values_at_ends <- function(fit) {
  vapply(names(fit$trends)[startsWith(fit$trends, "at_")], function(name) fit$optima[[name]][1L], 0)
}

describe_ends <- function(fit) {
  ends <- values_at_ends(fit)
  table <- fit_table(fit)
  is_range <- ends == table$lower[names(ends)] | ends == table$upper[names(ends)]
  side <- sub("at_", "", fit$trends[names(ends)], fixed = TRUE)
  place <- ifelse(is_range, paste("the", side, "end of its range"), paste("its", side, "bound"))
  enumerate(paste0("`", names(ends), "` = ", vapply(ends, format, ""), " (", place, ")"), quote = "")
}

# What each parameter that moves at the best point runs to, as text, by name.
limits_approached <- function(fit) {
  moving <- fit$trends[fit$trends %in% c("falls", "rises")]
  table <- fit_table(fit)
  limit <- ifelse(moving == "falls", table$lower[names(moving)], table$upper[names(moving)])
  limit[moving == "rises" & names(moving) %in% family_traits(fit$family)$thresholds] <- "the first failure"
  stats::setNames(as.character(limit), names(moving))
}

# "`a` runs to infinity while `b` runs to 0".
describe_motion <- function(fit) {
  limit <- limits_approached(fit)
  if (length(limit) == 0L) return("the parameters run to a limit")
  clause <- function(to) {
    who <- names(limit)[limit == to]
    paste(
      enumerate(who), if (length(who) == 1L) "runs to" else "run to", sub("Inf", "infinity", to, fixed = TRUE)
    )
  }
  clauses <- vapply(unique(limit), clause, "")
  if (length(clauses) == 1L) return(clauses[[1L]])
  paste(clauses[1L], "while", paste(clauses[-1L], collapse = ", and "))
}

describe_runner_up <- function(fit) {
  paste0("The estimate is the best optimum inside the ranges instead", describe_loss(fit, fit$chosen), ".")
}

# How far a row of `fit$optima` falls short of the first.
describe_loss <- function(fit, row) {
  loss <- -diff(fit$optima$loglik[c(1L, row)])
  if (fit$estimator == "mle") paste0(", whose log-likelihood is lower by ", format(loss, digits = 3L))
}

offer_interior <- function(fit) {
  row <- match("interior", fit$optima$kind)
  if (is.na(row)) return(NULL)
  paste0("`optimum = \"interior\"` takes the best optimum inside the ranges", describe_loss(fit, row), ".")
}
