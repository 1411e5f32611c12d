//! The logit scale, on which every integral here is taken.

/// The values on one side of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Those up to it.
    Below,
    /// Those past it.
    Above,
}

impl Side {
    pub(super) fn sign(self) -> f64 {
        match self {
            Self::Below => -1.0,
            Self::Above => 1.0,
        }
    }
}

/// The log of the logistic density.
pub(super) fn log_weight(s: f64) -> f64 {
    -s.abs() - 2.0 * (-s.abs()).exp().ln_1p()
}
