# Models that flexsurv fits too. fixtures/make-flexsurv.R stores what it finds, for machines that lack it.

flexsurv_samples <- function() {
  deaths <- survival::colon[survival::colon$etype == 2 & survival::colon$rx != "Lev", ]
  colon <- data.frame(
    time = deaths$time / 365.25, status = deaths$status, x = +(deaths$rx != "Obs"), z = deaths$age / 10
  )
  colon$rate <- 2e-5 * exp(0.095 * (deaths$age + colon$time))
  colon$entry <- colon$time * (seq_len(nrow(colon)) %% 3) / 4
  colon$left <- ifelse(colon$status == 1 & colon$time > 1, floor(colon$time), colon$time)
  colon$right <- ifelse(colon$status == 0, NA, ifelse(colon$time > 1, colon$left + 1, colon$time))
  lung <- survival::lung
  list(
    colon = colon,
    lung = data.frame(time = lung$time, status = lung$status - 1, x = lung$sex - 1, z = lung$age / 10),
    visits = colon[colon$time < 1 | seq_len(nrow(colon)) %% 2 == 0, ]
  )
}

# Each has the name of its `sample`, and the arguments that are `ours` and `theirs`. `sign` takes their
# coefficient of x to ours, which is called `term`.
flexsurv_models <- local({
  model <- function(sample, ours, theirs, formula = survival::Surv(time, status) ~ x + z, sign = 1,
                    term = "x") {
    list(sample = sample, ours = ours, theirs = theirs, formula = formula, sign = sign, term = term)
  }
  by_rate <- list(bhazard = quote(rate))
  with_rate <- list(background = quote(rate))
  list(
    hazard = model("lung", alist(make_spline(3), "ph"), list(k = 3)),
    odds = model("lung", alist(make_spline(2, "odds"), "po"), list(k = 2, scale = "odds")),
    normal = model(
      "colon", alist(make_spline(1, "normal"), on = list(gamma0 = ~ x, gamma1 = ~ x)),
      list(k = 1, scale = "normal", anc = list(gamma1 = ~ x)), survival::Surv(time, status) ~ 1,
      term = "gamma0(x)"
    ),
    changing = model(
      "colon", alist(make_spline(2), "ph", on = list(gamma1 = ~ x + z)),
      list(k = 2, anc = list(gamma1 = ~ x + z))
    ),
    times = model("lung", alist(make_spline(c(100, 400)), "ph"), list(knots = log(c(100, 400)))),
    entry = model(
      "colon", alist(make_spline(1), "ph"), list(k = 1), survival::Surv(entry, time, status) ~ x + z
    ),
    intervals = model(
      "visits", alist(make_spline(I(2), boundary = c(0.1, 8)), "ph"),
      list(knots = log(2), bknots = log(c(0.1, 8))), survival::Surv(left, right, type = "interval2") ~ x + z
    ),
    spline_background = model("colon", c(alist(make_spline(1), "ph"), with_rate), c(list(k = 1), by_rate)),
    weibull_background = model("colon", c(list("weibull"), with_rate), c(list(dist = "weibull"), by_rate)),
    # With late entry and a background, flexsurv 2.3.2 stops short of the log-logistic's maximum.
    entry_background = model(
      "colon", c(list("lnorm"), with_rate), c(list(dist = "lnorm"), by_rate),
      survival::Surv(entry, time, status) ~ x + z
    ),
    gompertz = model("colon", list("gompertz", "ph"), list(dist = "gompertz")),
    gamma = model("colon", list("gamma"), list(dist = "gamma"), sign = -1),
    gengamma = model("colon", list("gengamma"), list(dist = "gengamma"))
  )
})

# The case for which the survival is compared, at the middle of the times and at twice the last.
flexsurv_case <- data.frame(x = 1, z = 6)

flexsurv_times <- function(sample) c(stats::median(sample$time), 2 * max(sample$time))

flexsurv_values <- function(model) {
  sample <- flexsurv_samples()[[model$sample]]
  fitter <- if (is.null(model$theirs$dist)) quote(flexsurv::flexsurvspline) else quote(flexsurv::flexsurvreg)
  settings <- list(data = quote(sample), control = list(reltol = 1e-14, maxit = 2000L))
  # flexsurv takes the covariates on gamma0 from its main formula.
  formula <- if (model$term == "gamma0(x)") stats::update(model$formula, ~ x) else model$formula
  # Its optimiser warns wherever it tries a spline that falls.
  fit <- suppressWarnings(eval(as.call(c(fitter, formula, model$theirs, settings))))
  survival <- summary(fit, flexsurv_case, t = flexsurv_times(sample), ci = FALSE, tidy = TRUE)$est
  c(
    loglik = fit$loglik, effect = model$sign * fit$res["x", "est"], error = fit$res["x", "se"],
    survival = survival
  )
}
