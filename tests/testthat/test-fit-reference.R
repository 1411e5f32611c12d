test_that("the papers' own families reach their known maxima with no starting values", {
  fit <- expect_silent(fitdist(aarset, "ollgo"))
  expect_each_near(coef(fit), c(a = 0.0932044, b = 0.000277451, alpha = 0.278537), 1e-5)
  expect_lt(abs(fit$loglik + 217.682739), 1e-6)
  expect_identical(fit$diagnosis, "interior")
  expect_lt(abs(fitdist(aarset, "betago")$loglik + 220.671841), 1e-6)
  expect_lt(abs(fitdist(carbon_fibres, "wgo")$loglik + 86.5114), 1e-4)
  expect_lt(abs(fitdist(glass_fibres, "wgo")$loglik + 13.9623), 1e-4)
  expect_gte(fitdist(devices, "olltw")$loglik, -73.7423)
  expect_gte(fitdist(otis_iq, "tlgolln")$loglik, -178.4330)
})

test_that("every fit that the papers print reaches the best value known", {
  rows <- do.call(rbind, lapply(c("ollgo", "betago", "tlgoll", "wgo", "ollt"), read_paper, "fits"))
  # These three best points have a parameter above 1e10, at or beyond the edge of the search box.
  beyond <- paste(rows$data, rows$family) %in% c("devices palew", "voltage tlgollw", "voltage mcw")
  for (i in which(!beyond)) {
    label <- paste(rows$family[i], "on", rows$data[i])
    data <- if (rows$data[i] == "voltage") voltage$time else test_data(rows$data[i])
    fit <- quiet_fit(data, rows$family[i])
    target <- if (is.na(rows$best_loglik[i])) rows$loglik_at_printed[i] else rows$best_loglik[i]
    expect_gte(fit$loglik, target - if (is_optimum(fit)) 1e-4 else 1e-3, label = label)
    expect_equal(fit$loglik, loglik_by_hand(fit, data), tolerance = 1e-10, label = label)
  }
})

test_that("fits to real data match a much slower search, and each diagnosis has its evidence", {
  skip_on_cran()
  rows <- utils::read.csv(test_path("fixtures", "fits.csv"))
  for (i in seq_len(nrow(rows))) {
    label <- paste(rows$family[i], "on", rows$data[i])
    data <- test_data(rows$data[i])
    fit <- quiet_fit(data, rows$family[i])
    kinds <- list(interior = "interior", boundary = c("end", "limit"), unbounded = "spike", flat = "ridge")
    expect_true(fit$optima$kind[1L] %in% kinds[[fit$diagnosis]], label = label)
    expect_equal(fit$loglik, loglik_by_hand(fit, data), tolerance = 1e-10, label = label)
    if (!is.na(rows$proper[i])) expect_gte(fit$loglik, rows$proper[i] - 1e-4, label = label)
    if (fit$diagnosis == "unbounded") {
      expect_gte(fit$optima$loglik[1L], fit$loglik, label = label)
    } else {
      expect_gte(fit$loglik, rows$highest[i] - 0.01, label = label)
    }
  }
})

test_that("a larger family fits no worse than one that it contains", {
  chains <- list(
    c("exp", "go", "ggo", "kwgo", "mcgo"), c("weibull", "ollw", "olltw"), c("tlolln", "tlgolln")
  )
  for (data in list(ten, carbon_fibres, voltage)) {
    for (chain in chains) {
      best <- vapply(chain, function(name) quiet_fit(data, name)$optima$loglik[1L], 0)
      expect_gt(min(diff(best)), -1e-3)
    }
  }
})

test_that("cure fractions, shifts, truncation, mixtures and competing risks reach the reference fits", {
  for (row in read_references("extended.csv")) {
    data <- eval(str2lang(row$data))
    if (nzchar(row$truncation)) data <- lifetimes(data, cutoff = eval(str2lang(row$truncation)))
    fit <- quiet_fit(data, extended_family(row))
    if (row$kind == "unbounded") {
      expect_identical(fit$diagnosis, "unbounded")
      next
    }
    expect_reference(fit, row)
    if (row$kind == "interior" && fit$loglik < row$loglik + 1e-4) {
      # Components are in another order there.
      expect_each_near(unname(sort(coef(fit))), unname(sort(named_numbers(row$par))), 1e-5)
    }
  }
})
