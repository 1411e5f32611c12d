# Writes the two sheets of vignette("accelerated-tests"). Run it from the package's root.

# The insulation of motors (Meeker and Escobar 1998), as the survival package has them.
motors <- with(survival::imotor, data.frame(
  Celsius = temp, Hours = time, State = ifelse(status == 1, "failed", "running"), Quantity = 1L
))
motors <- stats::aggregate(Quantity ~ Hours + State + Celsius, motors, sum)[names(motors)]
utils::write.csv(motors, "inst/extdata/motors.csv", row.names = FALSE, quote = FALSE)

# A simulated step-stress test of 60 capacitors. At 20 volts, their lives are Weibull with a shape of 2 and a
# scale of 8,000 hours, and life goes as the stress to the power -3. Half go up the steps twice as fast.
set.seed(1)
volts <- c(30, 40, 50, 60)
unit_log <- function(unit) {
  times <- c(0, 400, 650, 850, 1000) / if (unit > 30L) 2 else 1
  exposures <- c(0, cumsum(diff(times) * (volts / 20)^3))
  end <- round(stats::approx(exposures, times, stats::rweibull(1L, 2, 8000), rule = 2L)$y, 1L)
  rows <- data.frame(Unit = unit, Volts = volts, Start = times[-5L], Stop = pmin(times[-1L], end))
  rows$State <- ifelse(rows$Stop < times[-1L], "failed", "running")
  rows[rows$Start < end, ]
}
steps <- do.call(rbind, lapply(1:60, unit_log))
utils::write.csv(steps, "inst/extdata/step-stress.csv", row.names = FALSE, quote = FALSE)
