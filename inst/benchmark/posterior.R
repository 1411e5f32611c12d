# Effective draws for each CPU second, against CmdStan on the same data and priors. CmdStan is found by the
# environment variable CMDSTAN, and its compiling is not counted. Both sides count their warm-up, and ours
# also the fit that it starts from.

# Parameters are sampled as logs, with normal priors, which is the form that suits Stan best.
stan_programs <- list(
  ollgo = "
    data { int n; vector[n] x; vector[3] centre; vector[3] width; }
    parameters { vector[3] theta; }
    model {
      real a = exp(theta[1]);
      real alpha = exp(theta[3]);
      vector[n] H = exp(theta[2] - theta[1]) * expm1(a * x);
      vector[n] log_G = log1m_exp(-H);
      vector[n] log_odds = alpha * (log_G + H);
      theta ~ normal(centre, width);
      target += n * (theta[2] + theta[3]) + a * sum(x) - sum(log_G) + sum(log_odds);
      target += -2 * sum(log1p_exp(log_odds));
    }",
  weibull = "
    data { int n; int k; vector[n] x; matrix[n, k] X; vector[k + 2] centre; vector[k + 2] width; }
    transformed data { vector[n] log_x = log(x); }
    parameters { vector[k + 2] theta; }
    model {
      vector[n] log_H = exp(theta[1]) * (log_x - theta[2] - X * theta[3:]);
      theta ~ normal(centre, width);
      target += n * theta[1] + sum(log_H) - sum(exp(log_H));
    }"
)

compiled_stan <- function(name) {
  program <- file.path(tempdir(), name)
  if (file.exists(program)) return(program)
  writeLines(stan_programs[[name]], paste0(program, ".stan"))
  status <- system2("make", c("-C", shQuote(Sys.getenv("CMDSTAN")), shQuote(program)), FALSE, FALSE)
  if (status != 0L) stop("CmdStan could not compile the model \"", name, "\"", call. = FALSE)
  program
}

cpu_seconds <- function(code) sum(summary(system.time(code))[c("user", "system")])

# Four chains of 1,000 draws with Stan's defaults, one after another. They start at the estimate `start`.
stan_run <- function(name, data, start) {
  files <- tempfile(c("data", "start"), fileext = ".json")
  jsonlite::write_json(data, files[1L], auto_unbox = TRUE, digits = NA)
  jsonlite::write_json(list(theta = start), files[2L], digits = NA)
  outputs <- tempfile(rep("chain", 4L), fileext = ".csv")
  program <- compiled_stan(name)
  seconds <- cpu_seconds(for (output in outputs) {
    system2(program, c(
      "sample", "data", paste0("file=", files[1L]), paste0("init=", files[2L]), "random",
      paste0("seed=", sample.int(1e6, 1L)), "output", paste0("file=", output)
    ), FALSE, FALSE)
  })
  chains <- lapply(outputs, function(output) {
    as.matrix(utils::read.csv(output, comment.char = "#")[paste0("theta.", seq_along(start))])
  })
  list(draws = aperm(simplify2array(chains), c(1L, 3L, 2L)), seconds = seconds)
}

# The same from this package, for the fit that `fitting()` makes. Its first `logs` parameters are positive.
our_run <- function(fitting, data, logs) {
  prior_of <- function(i) {
    if (i > logs) return(distribution("norm", mean = data$centre[i], sd = data$width[i]))
    distribution("lnorm", meanlog = data$centre[i], sdlog = data$width[i])
  }
  prior <- stats::setNames(lapply(seq_along(data$centre), prior_of), names(coef(fitting())))
  seconds <- cpu_seconds(post <- posterior_fit(fitting(), prior))
  draws <- as.array(post)
  draws[, , seq_len(logs)] <- log(draws[, , seq_len(logs)])
  list(draws = draws, seconds = seconds)
}

# That of the parameter with the fewest, by the posterior package's bulk effective size.
effective_rate <- function(run) min(apply(run$draws, 3L, posterior::ess_bulk)) / run$seconds

posterior_row <- function(work, name, data, fitting, logs, rounds = 3L) {
  start <- unname(coef(fitting(), scale = "link"))
  runs <- replicate(rounds, list(our_run(fitting, data, logs), stan_run(name, data, start)))
  rates <- apply(matrix(vapply(runs, effective_rate, 0), 2L), 1L, median)
  means <- lapply(runs[1:2], function(run) apply(run$draws, 3L, mean))
  gap <- max(abs(means[[1L]] - means[[2L]]) / apply(runs[[2L]]$draws, 3L, sd))
  data.frame(
    work = work, ours = format_size(signif(rates[1L], 2L)), CmdStan = format_size(signif(rates[2L], 2L)),
    ratio = format_ratio(rates[1L] / rates[2L]), `means differ by, in sd` = sprintf("%.2f", gap),
    check.names = FALSE
  )
}

ollgo_row <- function(x) {
  data <- list(n = length(x), x = x, centre = log(c(0.03, 0.003, 1)), width = c(1.5, 2.5, 1.5))
  posterior_row(
    paste("`ollgo`, n =", format_size(length(x))), "ollgo", data, function() oddfit(x, "ollgo"), 3L
  )
}

covariate_cases <- function(n, k) {
  covariates <- matrix(rnorm(n * k), n)
  data.frame(time = rweibull(n, 1.5, 10 * exp(drop(covariates %*% rep(0.2, k)))), covariates)
}

regression_row <- function(n = 10000L, k = 10L) {
  cases <- covariate_cases(n, k)
  data <- list(
    n = n, k = k, x = cases$time, X = as.matrix(cases[-1L]), centre = c(0, 2, numeric(k)),
    width = c(1, 2, rep(1, k))
  )
  work <- paste0("Weibull, ", k, " covariates, n = ", format_size(n))
  posterior_row(work, "weibull", data, function() oddreg(time ~ ., cases, "weibull"), 2L)
}

bench_posterior <- function() {
  if (!dir.exists(Sys.getenv("CMDSTAN"))) {
    return(message("The part \"posterior\" is left out: set CMDSTAN to the folder of CmdStan."))
  }
  rows <- rbind(ollgo_row(aarset), ollgo_row(rollgo(1000L, 0.08, 0.0007, 0.3)), regression_row())
  show_table("Effective draws of a posterior for each CPU second", rows)
}
