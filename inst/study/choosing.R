# The studies that docs/choosing.md reports: how the average, best_fit() and forecast_failures() do on data
# that they have not seen. Each is seeded.
#
#   Rscript inst/study/choosing.R [halves] [coverage] [larger] [censored] [forecast]

library(oddgompertz)

# Each set has the columns `time` and `status`.
public_sets <- function() {
  censored <- function(time, status) data.frame(time = time, status = 1 * (status > 0))[time > 0, ]
  complete <- list(
    aarset = aarset, carbon_fibres = carbon_fibres, glass_fibres = glass_fibres, otis_iq = otis_iq,
    nile = datasets::Nile, rivers = datasets::rivers, precip = datasets::precip, islands = datasets::islands,
    ozone = stats::na.omit(datasets::airquality$Ozone), wind = datasets::airquality$Wind,
    eruptions = datasets::faithful$eruptions, lynx = datasets::lynx, chicks = datasets::chickwts$weight,
    warpbreaks = datasets::warpbreaks$breaks, income = datasets::LifeCycleSavings$dpi,
    catholic = datasets::swiss$Catholic, uptake = datasets::CO2$uptake, indometh = datasets::Indometh$conc,
    stopping = datasets::cars$dist, trees = datasets::trees$Volume, acceleration = datasets::attenu$accel,
    assault = datasets::USArrests$Assault, devices = devices, horsepower = datasets::mtcars$hp,
    states = datasets::state.area, rock = datasets::rock$perm, stackloss = datasets::stackloss$stack.loss,
    sunspots = datasets::sunspot.year, light = datasets::morley$Speed, nottingham = datasets::nottem,
    solar = stats::na.omit(datasets::airquality$Solar.R), teeth = datasets::ToothGrowth$len,
    theophylline = datasets::Theoph$conc, quakes = datasets::quakes$depth[1:200], huron = datasets::LakeHuron,
    cats = MASS::cats$Hwt, galaxies = MASS::galaxies, geyser = MASS::geyser$waiting,
    brains = MASS::mammals$brain, copper = MASS::chem, nickel = MASS::abbey, hills = MASS::hills$time,
    crime = MASS::Boston$crim, houses = MASS::Boston$medv, prices = MASS::Cars93$Price,
    births = MASS::birthwt$bwt, cpus = MASS::cpus$perf, urine = MASS::GAGurine$GAG,
    leukaemia = MASS::leuk$time, aircondit = boot::aircondit7$hours, coal = diff(boot::coal$date),
    cities = boot::bigcity$u, poisons = boot::poisons$time, fluid = survival::ifluid$time
  )
  followed <- function(data, time = "time", status = "status", event = 1) {
    censored(data[[time]], data[[status]] == event)
  }
  gbsg <- survival::gbsg
  colon <- survival::colon
  c(lapply(complete, function(x) censored(as.double(x), 1)), list(
    voltage = voltage,
    lung = followed(survival::lung, event = 2),
    veteran = followed(survival::veteran),
    fans = followed(survival::genfan, "hours"),
    pbc = followed(survival::pbc, event = 2),
    gbsg = followed(gbsg[gbsg$hormon == 1, ], "rfstime"),
    colon = followed(colon[colon$etype == 2 & colon$rx == "Obs", ]),
    kidney = followed(survival::kidney),
    ovarian = followed(survival::ovarian, "futime", "fustat"),
    myeloid = followed(survival::myeloid, "futime", "death"),
    stanford = followed(survival::stanford2),
    melanoma = followed(MASS::Melanoma),
    gehan = followed(MASS::gehan, status = "cens"),
    motors = followed(MASS::motors, status = "cens"),
    rats = followed(survival::rats),
    aml = followed(survival::aml),
    mgus = followed(survival::mgus, "futime", "death"),
    jasa = followed(survival::jasa, "futime", "fustat"),
    capacitor = followed(survival::capacitor),
    diabetic = followed(survival::diabetic),
    udca = followed(survival::udca1, "futime")
  ))
}

show_result <- function(title, table) {
  cat("\n", title, "\n", sep = "")
  print(table, digits = 3L, row.names = FALSE)
}

# Halves of real data ----------------------------------------------------------------------------------------

# The log-likelihood of `data` under a fit, or under the average of a comparison.
log_score <- function(model, data) {
  value <- function(type, rows) predict(model, data$time[rows], type, interval = FALSE)$estimate
  sum(log(value("hazard", data$status == 1))) - sum(value("cumhaz", TRUE))
}

# Gains over two rivals: the standard family that AIC picks, and the one that turns out best on `test`.
score_split <- function(train, test) {
  fits <- compare_fits(train)
  standard <- vapply(compare_fits(train, "standard")$fit, log_score, 0, test)
  models <- list(average = fits, best_fit = best_fit(fits), `first row` = fits$fit[[1L]])
  scores <- vapply(models, log_score, 0, test)
  scores[is.nan(scores)] <- -Inf
  cbind(`by AIC` = scores - standard[[1L]], `in hindsight` = scores - max(standard))
}

# In a mean, no gain counts for more than this, or one failure of the rival would decide it.
greatest_gain <- 100

study_halves <- function(splits) {
  sets <- public_sets()
  gains <- simplify2array(unlist(recursive = FALSE, lapply(rep(sets, splits), function(data) {
    half <- sample(nrow(data)) <= nrow(data) / 2
    list(score_split(data[half, ], data[!half, ]), score_split(data[!half, ], data[half, ]))
  })))
  for (rival in colnames(gains)) {
    gain <- gains[, rival, ]
    title <- paste(length(sets), "data sets: gain over the standard family that is best", rival)
    show_result(title, data.frame(
      method = rownames(gain), mean = rowMeans(pmin(gain, greatest_gain)),
      median = apply(gain, 1L, stats::median), worst = apply(gain, 1L, min),
      on = colnames(gain)[apply(gain, 1L, which.min)], best = apply(gain, 1L, max),
      `lost 10` = rowSums(gain < -10), `lost 20` = rowSums(gain < -20), check.names = FALSE
    ))
  }
}

# Coverage of quantiles --------------------------------------------------------------------------------------

truths <- list(
  distribution("weibull", shape = 1.5, scale = 10), distribution("lnorm", meanlog = 2, sdlog = 0.8),
  distribution("gamma", shape = 3, rate = 0.3), distribution("go", a = 0.2, b = 0.02),
  distribution("llogis", shape = 3, scale = 10), distribution("ollgo", a = 0.0592, b = 0.0025, alpha = 0.3661)
)

probabilities <- c(0.01, 0.1, 0.5, 0.99)

# For one sample: whether each interval holds its quantile, and the average's width over the true family's.
# Censoring times from the same distribution censor half of the cases.
try_sample <- function(truth, n, censored) {
  lives <- simulate(truth, n)
  limits <- if (censored) simulate(truth, n) else Inf
  fits <- compare_fits(data.frame(time = pmin(lives, limits), status = lives <= limits))
  models <- list(average = fits, first = fits$fit[[1L]], true = fits$fit[[truth$family$name]])
  ends <- suppressWarnings(lapply(models, predict, probabilities, "quantile"))
  exact <- quantile(truth, probabilities)
  holds <- vapply(ends, function(ci) (ci$lower <= exact & exact <= ci$upper) %in% TRUE, logical(4L))
  width <- function(ci) ci$upper - ci$lower
  cbind(100 * holds, width = width(ends$average) / width(ends$true))
}

study_coverage <- function(n, censored, samples) {
  runs <- lapply(truths, function(truth) replicate(samples, try_sample(truth, n, censored), simplify = FALSE))
  summarise <- function(runs) {
    runs <- simplify2array(runs)
    rbind(t(apply(runs[, 1:3, ], 1:2, mean)), width = apply(runs[, 4L, ], 1L, stats::median, na.rm = TRUE))
  }
  as_rows <- function(table, rows) stats::setNames(data.frame(rows, table), c("", probabilities))
  pooled <- summarise(unlist(runs, recursive = FALSE))
  title <- paste0("n = ", n, if (censored) ", half censored", ", ", samples, " samples of each family")
  show_result(title, as_rows(pooled, rownames(pooled)))
  names <- vapply(truths, function(truth) truth$family$name, "")
  by_truth <- do.call(rbind, lapply(runs, function(run) summarise(run)[c("average", "width"), ]))
  show_result("By true family", as_rows(by_truth, paste(rep(names, each = 2L), rownames(by_truth))))
}

# Forecasts --------------------------------------------------------------------------------------------------

# A Weibull fleet that entered service evenly over a time 1, with about `failures` so far, run for `horizon`
# more.
try_fleet <- function(units, failures, horizon, shape = 2) {
  ages <- stats::ppoints(units)
  gap <- function(scale) sum(stats::pweibull(ages, shape, scale)) - failures
  lives <- stats::rweibull(units, shape, stats::uniroot(gap, c(0.01, 1e3))$root)
  if (sum(lives <= ages) < 2L) return(try_fleet(units, failures, horizon, shape))
  fit <- fitdist(data.frame(time = pmin(lives, ages), status = lives <= ages), "weibull")
  forecast <- forecast_failures(fit, horizon)
  count <- sum(lives > ages & lives <= ages + horizon)
  plug_in <- stats::qpois(c(0.025, 0.975), forecast$estimate)
  100 * c(
    below = count < forecast$lower, covered = count >= forecast$lower && count <= forecast$upper,
    above = count > forecast$upper, `estimate alone` = count >= plug_in[1L] && count <= plug_in[2L]
  )
}

study_forecast <- function(fleets) {
  designs <- expand.grid(units = 500, failures = c(5, 20, 100), horizon = c(0.2, 1))
  rates <- mapply(function(...) {
    design <- list(...)
    rowMeans(replicate(fleets, do.call(try_fleet, design)))
  }, designs$units, designs$failures, designs$horizon)
  show_result(paste("95% forecasts,", fleets, "fleets each"), cbind(designs, t(rates)))
}

asked <- commandArgs(trailingOnly = TRUE)
run <- function(name, study) {
  set.seed(2)
  if (length(asked) == 0L || name %in% asked) study
}
run("halves", study_halves(4L))
run("coverage", study_coverage(30L, FALSE, 40L))
run("larger", study_coverage(100L, FALSE, 15L))
run("censored", study_coverage(30L, TRUE, 15L))
run("forecast", study_forecast(400L))
