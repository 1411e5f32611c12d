//! The rising map from a range onto the whole line. Linear predictors are added there, and Wald intervals are
//! formed there.

use crate::family::Range;
use crate::math::jets::Expansion;
use std::ops::{Add, Div, Mul, Sub};

/// Odds are multiplied by at most the exponential of this, which leaves a double room for a wide range.
const GREATEST_LOG_GROWTH: f64 = 600.0;

/// A map onto the whole line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// The number itself.
    Identity,
    /// The log of the distance above this end.
    Log(f64),
    /// Minus the log of the distance below this end.
    NegativeLog(f64),
    /// The logit of the position between these ends.
    Logit(f64, f64),
}

impl Link {
    /// The link of this range.
    pub fn of(range: Range) -> Self {
        Self::between([range.lower, range.upper])
    }

    /// The link of the range with these ends.
    pub fn between([lower, upper]: [f64; 2]) -> Self {
        match (lower.is_finite(), upper.is_finite()) {
            (true, true) => Self::Logit(lower, upper),
            (true, false) => Self::Log(lower),
            (false, true) => Self::NegativeLog(upper),
            (false, false) => Self::Identity,
        }
    }

    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Identity => "identity",
            Self::Log(_) => "log",
            Self::NegativeLog(_) => "-log",
            Self::Logit(..) => "logit",
        }
    }

    /// The link of x, with its derivatives. It is infinite at and beyond an end.
    pub fn apply(self, x: f64) -> Expansion {
        let distance = |difference: f64| if difference < 0.0 { 0.0 } else { difference };
        match self {
            Self::Identity => [x, 1.0, 0.0],
            Self::Log(lower) => {
                let above = distance(x - lower);
                [above.ln(), above.recip(), -above.recip()]
            }
            Self::NegativeLog(upper) => {
                let below = distance(upper - x);
                [-below.ln(), below.recip(), below.recip()]
            }
            Self::Logit(lower, upper) => {
                let (above, below) = (distance(x - lower), distance(upper - x));
                [above.ln() - below.ln(), above.recip() + below.recip(), below.recip() - above.recip()]
            }
        }
    }

    /// The number whose link is `eta`.
    pub fn invert(self, eta: f64) -> f64 {
        match self {
            Self::Identity => eta,
            Self::Log(lower) => lower + eta.exp(),
            Self::NegativeLog(upper) => upper - (-eta).exp(),
            Self::Logit(lower, upper) if eta > 0.0 => upper - (upper - lower) / (1.0 + eta.exp()),
            Self::Logit(lower, upper) => lower + (upper - lower) / (1.0 + (-eta).exp()),
        }
    }

    /// The number whose link is that of `value` plus `eta`; `growth` is e^`eta`. No log of `value` is taken,
    /// so that it may be at a closed end. Numbers and formulas both go through here.
    pub(super) fn moved<T>(self, value: T, eta: T, growth: impl FnOnce() -> T) -> T
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
        T: Add<f64, Output = T> + Sub<f64, Output = T> + Mul<f64, Output = T>,
    {
        match self {
            Self::Identity => value + eta,
            Self::Log(lower) => (value - lower) * growth() + lower,
            Self::NegativeLog(upper) => (value - upper) / growth() + upper,
            Self::Logit(lower, upper) => {
                let above = (value - lower) * growth();
                above / (above - (value - upper)) * (upper - lower) + lower
            }
        }
    }

    /// The same for numbers. A value between two ends stays between them. Beyond a logit of 37 it would round
    /// to an end, which a mixture's weight may not take.
    pub fn at(self, value: f64, eta: f64) -> f64 {
        match self {
            Self::Logit(lower, upper) if lower < value && value < upper => {
                let gap = |end: f64| (end.abs() * f64::EPSILON).max(f64::MIN_POSITIVE);
                let moved = self.moved(value, eta, || eta.min(GREATEST_LOG_GROWTH).exp());
                moved.clamp((lower + gap(lower)).min(value), (upper - gap(upper)).max(value))
            }
            _ => self.moved(value, eta, || eta.exp()),
        }
    }
}
