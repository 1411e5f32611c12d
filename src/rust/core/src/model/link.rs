//! How a linear predictor moves a parameter.

use crate::family::Range;
use std::ops::{Add, Div, Mul, Sub};

/// The scale on which a linear predictor is added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Link {
    Identity,
    /// The log of the distance above this end.
    Log(f64),
    /// The logit of the position between these ends.
    Logit(f64, f64),
}

impl Link {
    /// The link that keeps a parameter within this range.
    pub fn of(range: Range) -> Self {
        match (range.lower.is_finite(), range.upper.is_finite()) {
            (true, true) => Self::Logit(range.lower, range.upper),
            (true, false) => Self::Log(range.lower),
            (false, _) => Self::Identity,
        }
    }

    /// The parameter, which is `value` at x = 0, where the linear predictor is `eta`; `growth` is e^`eta`. No
    /// log of `value` is taken, so that it may be at a closed end. Numbers and formulas both go through here.
    pub fn moved<T>(self, value: T, eta: T, growth: impl FnOnce() -> T) -> T
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
        T: Add<f64, Output = T> + Sub<f64, Output = T> + Mul<f64, Output = T>,
    {
        match self {
            Self::Identity => value + eta,
            Self::Log(lower) => (value - lower) * growth() + lower,
            Self::Logit(lower, upper) => {
                let above = (value - lower) * growth();
                above / (above - (value - upper)) * (upper - lower) + lower
            }
        }
    }

    /// The same for numbers.
    pub fn at(self, value: f64, eta: f64) -> f64 {
        self.moved(value, eta, || eta.exp())
    }
}
