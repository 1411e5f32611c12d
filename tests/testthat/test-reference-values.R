# The rows that miss the tolerance of fixtures/README.md, as text. It runs in another process too.
missed_rows <- function(values, families) {
  misses <- lapply(split(values, values$family), function(rows) {
    family <- families[[rows$family[1L]]]
    columns <- lapply(stats::setNames(nm = family$parameters), function(name) {
      vapply(rows$parameters, `[[`, 0, name)
    })
    # Parameters that vary by element and parameters that do not may take different paths.
    together <- function(f, at, ...) do.call(f, c(list(at), columns, ...))
    singly <- function(f, at, ...) {
      flags <- list(...)
      mapply(function(one, parameters) do.call(f, c(list(one), parameters, flags)), at, rows$parameters)
    }
    lapply(list(together, singly), function(run) {
      x <- ifelse(
        rows$log_cdf < rows$log_sf,
        run(family$q, rows$log_cdf, log.p = TRUE),
        run(family$q, rows$log_sf, lower.tail = FALSE, log.p = TRUE)
      )
      off <- function(got, exact, scale) abs(got - exact) / (1e-13 * scale + 1e-300)
      ratios <- cbind(
        d = off(run(family$d, rows$x, log = TRUE), rows$log_pdf, rows$pdf_scale),
        p = off(run(family$p, rows$x, log.p = TRUE), rows$log_cdf, rows$cdf_scale),
        s = off(run(family$p, rows$x, lower.tail = FALSE, log.p = TRUE), rows$log_sf, rows$sf_scale),
        h = off(run(family$h, rows$x, log = TRUE), rows$log_haz, rows$haz_scale),
        H = off(run(family$H, rows$x), -rows$log_sf, rows$sf_scale),
        q = off(x, rows$x, rows$x_scale + abs(rows$x))
      )
      bad <- which(is.na(ratios) | ratios > 1, arr.ind = TRUE)
      sprintf(
        "%s %s(%g; %s): %.3g tolerances",
        colnames(ratios)[bad[, 2L]], family$name, rows$x[bad[, 1L]], rows$par[bad[, 1L]], ratios[bad]
      )
    })
  })
  unique(unlist(misses, use.names = FALSE))
}

values <- reference_values()
if (!nzchar(Sys.getenv("ODDGOMPERTZ_VALUES"))) values <- rbind(values, reference_values("more-values.csv"))
families <- sapply(unique(values$family), dotted_family, simplify = FALSE)

test_that("every reference value holds", {
  expect_identical(setdiff(family_names(), values$family), character())
  expect_identical(missed_rows(values, families), character())
})

test_that("every reference value holds on the portable kernels", {
  missed <- in_fresh_r(missed_rows, values, families, env = c(ODDGOMPERTZ_PORTABLE = "1"))
  expect_identical(missed, character())
})

test_that("the plain baselines are R's own", {
  x <- c(0.01, 0.7, 3, 40)
  for (name in c("exp", "weibull", "norm", "lnorm", "gamma")) {
    family <- make_family(NULL, name)
    parameters <- stats::setNames(c(1.5, 2)[seq_along(family$parameters)], family$parameters)
    run <- function(f) do.call(f, c(list(x), parameters, log = TRUE))
    for (letter in c("d", "p")) {
      expect_equal(run(family[[letter]]), run(paste0(letter, name)), tolerance = 1e-13)
    }
  }
  llogis <- make_family(NULL, "llogis")
  expect_equal(llogis$p(x, shape = 1.5, scale = 2), plogis(1.5 * log(x / 2)), tolerance = 1e-13)
})

test_that("the exponentiated Weibull keeps its digits far in the tail", {
  log_survival <- pexpw(30, 2, 1, 3, lower.tail = FALSE, log.p = TRUE)
  expect_equal(log_survival, log(3) - 900, tolerance = 1e-14)
  expect_equal(qexpw(log_survival, 2, 1, 3, lower.tail = FALSE, log.p = TRUE), 30, tolerance = 1e-14)
  expect_equal(hexpw(40, 2, 1, 3), 80, tolerance = 1e-13)
})

test_that("the help's translations to VGAM hold", {
  skip_if_not_installed("VGAM")
  x <- c(0.3, 1, 2.5)
  expect_equal(dgo(x, a = 0.5, b = 0.2), VGAM::dgompertz(x, scale = 0.5, shape = 0.2))
  expect_equal(dgomak(x, 0.5, 0.2, 0.1), VGAM::dmakeham(x, scale = 0.5, shape = 0.2, epsilon = 0.1))
  expect_equal(dbetan(x, 1, 2, 3, 0.5), VGAM::dbetanorm(x, shape1 = 3, shape2 = 0.5, mean = 1, sd = 2))
  expect_equal(dpalew(x, 2, 1, 1, 0.3), VGAM::dexplog(x, scale = 2, shape = 0.3))
  expect_equal(dgammw(x, 2, 0.5, 0, 1.2), VGAM::dgengamma.stacy(x, scale = 0.5^(-1 / 1.2), d = 1.2, k = 2))
  expect_equal(dlinexp(x, 0, 4), VGAM::drayleigh(x, scale = 0.5))
  expect_equal(dglindley(x, 0.8, 1), VGAM::dlind(x, theta = 0.8))
  expect_equal(dwlindley(x, 1, 0.8), VGAM::dlind(x, theta = 0.8))
})

test_that("the help's translations to extraDistr hold", {
  skip_if_not_installed("extraDistr")
  x <- c(0.3, 1, 2.5)
  expect_equal(dgo(x, a = 0.5, b = 0.2), extraDistr::dgompertz(x, a = 0.2, b = 0.5))
  expect_equal(dsgo(x, alpha = 2, beta = 0.5), extraDistr::dsgomp(x, b = 0.5, eta = 2))
  expect_equal(dlinexp(x, 0, 4), extraDistr::drayleigh(x, sigma = 0.5))
})
