//! The functions that have no vector kernel, and are computed one point at a time.

use crate::math::special::stirling_error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ScalarFunction {
    Sin,
    Cos,
    Asin,
    Atan,
    /// The error of Stirling's formula, or its derivative of this order.
    StirlingError(usize),
    /// The third derivative of log Γ.
    Tetragamma,
}

impl ScalarFunction {
    pub fn at(self, x: f64) -> f64 {
        match self {
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Asin => x.asin(),
            Self::Atan => x.atan(),
            Self::StirlingError(order) => stirling_error(x)[order],
            Self::Tetragamma => tetragamma(x),
        }
    }
}

/// For x > 0: the recurrence, up to where the asymptotic series (Abramowitz and Stegun 6.4.13) has 13 digits.
fn tetragamma(x: f64) -> f64 {
    const SHIFT: u8 = 20;
    let recurrence: f64 = (0..SHIFT).map(|k| 2.0 / (x + f64::from(k)).powi(3)).sum();
    let r = (x + f64::from(SHIFT)).recip();
    let series = [-5.0 / 6.0, 0.3, -1.0 / 6.0, 1.0 / 6.0, -0.5].iter().fold(0.0, |sum, c| sum * r * r + c);
    r * r * (series * r * r - r - 1.0) - recurrence
}
