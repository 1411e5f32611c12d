//! A change in the course of the hazard after the follow-up, as an acceleration of time.
//!
//! Up to the end T of the follow-up a subject ages as its model says. After T it ages at a rate that moves
//! from 1 to a factor M along a logistic curve: with y = (t − T) / onset, the rate is M / (1 + (M − 1)e^−y).
//! Its survival to t is the model's survival to the age that it has then reached, which is the integral of
//! that rate. So the hazard is continuous at T, the result is always a distribution, and a mean is finite if
//! and only if the model's is.

use crate::graph::Expr;
use crate::{Error, Result};

/// Minus the log of the rate of ageing at y, where M = e^`log`. A macro serves both numbers and graphs.
macro_rules! log_slowness {
    ($y:expr, $log:expr) => {
        (-((-$log).exp_m1() * (-$y).exp_m1())).ln_1p()
    };
}

/// The age that has been reached at a `time` after the `end`.
macro_rules! age_at {
    ($time:expr, $end:expr, $onset:expr, $log:expr) => {{
        let y = ($time - $end) / $onset;
        $end + $onset * $log.exp() * (y + log_slowness!(y, $log))
    }};
}

/// One acceleration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Acceleration {
    end: f64,
    onset: f64,
    log: f64,
}

impl Acceleration {
    /// That which starts at `end`, and tends to the factor e^`log` on the time scale `onset`.
    pub fn new(end: f64, onset: f64, log: f64) -> Result<Self> {
        if !(end.is_finite() && onset.is_finite() && onset > 0.0 && log.exp().is_normal()) {
            return Err(Error::invalid("an acceleration needs a finite start, onset and factor"));
        }
        Ok(Self { end, onset, log })
    }

    /// The time at which it starts.
    pub fn start(self) -> f64 {
        self.end
    }

    /// The age, on the model's scale of time, that has been reached at `time`.
    pub fn age(self, time: f64) -> f64 {
        if time > self.end {
            age_at!(time, self.end, self.onset, self.log)
        } else {
            time
        }
    }

    /// The time at which `age` is reached. The inverse of an acceleration is one by the factor 1/M.
    pub fn time(self, age: f64) -> f64 {
        Self { end: self.end, onset: self.onset * self.log.exp(), log: -self.log }.age(age)
    }

    /// The log of the rate of ageing at `time`.
    pub(super) fn log_rate(self, time: f64) -> f64 {
        -log_slowness!((time - self.end).max(0.0) / self.onset, self.log)
    }

    /// The derivative of that in time.
    pub(super) fn log_rate_slope(self, time: f64) -> f64 {
        if time > self.end {
            -(self.log_rate(time) - self.log).exp_m1() / self.onset
        } else {
            0.0
        }
    }

    /// What a program takes for [`Self::recorded_age`].
    pub(super) fn constants(self) -> [f64; 3] {
        [self.end, self.onset, self.log]
    }

    /// [`Self::age`] in a graph, for a `time` that is not before the start.
    pub(super) fn recorded_age<'g>(time: Expr<'g>, [end, onset, log]: [Expr<'g>; 3]) -> Expr<'g> {
        age_at!(time, end, onset, log)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_age_is_the_integral_of_a_logistic_rate_and_the_time_is_its_inverse() {
        for factor in [0.05, 1.0, 8.0_f64] {
            let acceleration = Acceleration::new(3.0, 0.5, factor.ln()).unwrap();
            let rate = |t: f64| factor / (1.0 + (factor - 1.0) * (-(t - 3.0) / 0.5).exp());
            let step = 1e-5;
            let summed: f64 = (0..200_000).map(|i| step * rate(3.0 + (f64::from(i) + 0.5) * step)).sum();
            assert!((acceleration.age(5.0) - 3.0 - summed).abs() < 1e-8);
            assert!((acceleration.log_rate(3.7) - rate(3.7).ln()).abs() < 1e-14);
            let slope = (rate(3.7 + step).ln() - rate(3.7 - step).ln()) / (2.0 * step);
            assert!((acceleration.log_rate_slope(3.7) - slope).abs() < 1e-8);
            for time in [3.001, 5.0, 1e200] {
                assert!((acceleration.time(acceleration.age(time)) / time - 1.0).abs() < 1e-13);
            }
            for time in [f64::NEG_INFINITY, 1.0, 3.0, f64::INFINITY] {
                assert_eq!([acceleration.age(time), acceleration.time(time)], [time; 2]);
            }
        }
    }

    #[test]
    fn an_onset_must_be_positive() {
        assert!(Acceleration::new(1.0, 0.0, 1.0).is_err());
    }
}
