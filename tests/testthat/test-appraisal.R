# The families of a health technology appraisal, jointly and by arm, with their table and plots.

trial <- transform(two_modes, life = seen_as("right"), arm = factor(x, 0:1, c("control", "treated")))

appraisal <- compare_regressions(
  life ~ arm, trial, list("hta", make_spline(I(3), boundary = c(0.2, 12))), separate = ~ arm
)

test_that("each family has its usual model, and by arm is a fit to each arm alone", {
  is_by <- appraisal$model == "by arm"
  usual <- c(
    exp = "ph", weibull = "aft", gompertz = "ph", llogis = "aft", lnorm = "aft", gamma = "aft",
    gengamma = "aft"
  )
  expect_mapequal(
    stats::setNames(appraisal$model, appraisal$family)[!is_by], c(usual, "spline(1, hazard)" = "ph")
  )
  expect_setequal(appraisal$family[is_by], appraisal$family[!is_by])
  for (fit in appraisal$fit[is_by]) {
    arms <- lapply(split(trial$life, trial$arm), fitdist, fit$family)
    expect_equal(fit$loglik, arms[[1L]]$loglik + arms[[2L]]$loglik, label = fit$distname)
    expect_equal(fit$aic, arms[[1L]]$aic + arms[[2L]]$aic)
    expect_equal(update(fit)$loglik, fit$loglik)
  }
  expect_match(printed(appraisal), "16 regressions of life ~ arm.*exp by arm = exp ph")
  expect_identical(unique(compare_regressions(life ~ arm, trial, "hta", "po")$model), "po")
  expect_setequal(compare_fits(trial$life, "hta")$family, names(usual))
})

test_that("other covariates are shared between the arms, and the arm joins the joint formula", {
  fits <- compare_regressions(life ~ age, trial, "weibull", separate = ~ arm)
  expect_equal(fits$fit[["weibull aft"]]$loglik, oddreg(life ~ age + arm, trial, "weibull")$loglik)
  by_arm <- oddreg(life ~ age + arm, trial, "weibull", on = list(shape = ~ arm))
  expect_equal(fits$fit[["weibull aft by arm"]]$loglik, by_arm$loglik)
  expect_refusal(compare_regressions(life ~ arm, trial, "hta", separate = "arm"), "`separate`")
  expect_refusal(compare_regressions(life ~ arm, trial, on = list(shape = ~ age), separate = ~ arm), "`on`")
})

test_that("the table names each model's scale, and a family without the parameter in `on` is named", {
  table <- model_table(appraisal)
  scales <- stats::setNames(table$Scale, table$Family)
  expect_identical(scales[["weibull aft"]], "log time ratio (positive: longer life)")
  expect_identical(scales[["gompertz ph"]], "log hazard ratio (positive: shorter life)")
  expect_identical(scales[["lnorm by arm"]], "added to meanlog, log(sdlog)")
  expect_null(model_table(compare_fits(ten, "weibull"))$Scale)
  expect_warning(
    fits <- compare_regressions(life ~ arm, trial, c("weibull", "lnorm"), on = list(shape = ~ arm)),
    "`shape`, which lnorm lacks", class = "oddgompertz_joint"
  )
  expect_match(printed(fits), "which lnorm lacks")
  expect_identical(with(model_table(fits), Note[Family == "lnorm"]), "no shape to vary")
})

test_that("one plot has every candidate, Kaplan-Meier and the numbers at risk", {
  skip_if_not_installed("survival")
  drawn <- unseen(plot(appraisal, "candidates", xlim = c(0, 20)))$candidates
  expect_identical(nrow(unique(drawn$fitted[c("family", "model", "group")])), 32L)
  curve <- subset(drawn$fitted, family == "gamma" & model == "by arm" & group == "arm = treated")
  expected <- predict(appraisal$fit[["gamma by arm"]], data.frame(arm = "treated"), curve$x, interval = FALSE)
  expect_equal(curve$y, expected$estimate)
  peer <- survival::survfit(Surv(time, status) ~ arm, trial)
  expect_equal(drawn$at_risk$n, summary(peer, times = seq(0, 20, 5), extend = TRUE)$n.risk)
  expect_equal(
    unique(drawn$empirical$y[drawn$empirical$group == "arm = control"]), unique(c(1, peer[1L]$surv))
  )
  logs <- unseen(plot(appraisal, "log_cumhaz"))$log_cumhaz$empirical
  expect_equal(unique(logs$y[logs$group == "arm = treated"]), log(-log(setdiff(peer[2L]$surv, 0:1))))
  late <- unseen(plot(fitdist(seen_as("entry"), "weibull"), "candidates"))$candidates$at_risk[-1L, ]
  expect_equal(late$n, vapply(late$x, function(time) sum(trial$entry < time & trial$time >= time), 0))
  skip_if_not_installed("ggplot2")
  for (which in list("candidates", c("smooth_hazard", "log_cumhaz"))) {
    expect_s3_class(unseen(ggplot2::ggplotGrob(ggplot2::autoplot(appraisal, which))), "gtable")
  }
})

test_that("the smoothed hazard follows a known one, down to 0", {
  lives <- qweibull(ppoints(4000), 2, 5)
  fits <- compare_fits(lifetimes(pmin(lives, 8), lives < 8), c("exp", "weibull"))
  smooth <- unseen(plot(fits, "smooth_hazard"))$smooth_hazard$empirical
  expect_lt(max(abs(smooth$y - 2 * smooth$x / 25)), 0.02)
})
