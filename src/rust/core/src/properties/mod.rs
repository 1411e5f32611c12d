//! Moments, entropies and the other properties of any distribution.
//!
//! Make a [`Distribution`] from a family and its parameters, and call its methods. Most give an
//! [`Estimate`]. What diverges is infinite, and what does not exist is NaN.
//!
//! An expectation is an integral over the logit u of the cdf, of a function of the quantile at u
//! times the logistic density. In that variable a pole, a narrow peak and a tail over hundreds of
//! orders of magnitude are all smooth, and the weight is the same for every distribution.

mod compare;
mod distribution;
mod entropy;
mod extrapolate;
mod information;
mod logit;
mod mixture;
mod moments;
mod partial;
mod rule;
mod shape;

pub use compare::StochasticOrders;
pub use distribution::Distribution;
pub use logit::Side;
pub use moments::Summary;
pub use partial::{discounted_time, DISCOUNT_DEPTH};
pub use rule::Rule;
pub use shape::Course;

use crate::math::quadrature::Term;

/// A computed number.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The number.
    pub value: f64,
    /// An estimate of its relative error. Where parts of opposite sign cancel, it is relative to
    /// the size of those parts.
    pub error: f64,
}

impl Estimate {
    /// A number that does not exist.
    pub const UNDEFINED: Self = Self::exact(f64::NAN);
    const INFINITE: Self = Self::exact(f64::INFINITY);

    const fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }
}

impl From<Term> for Estimate {
    fn from(term: Term) -> Self {
        let value = term.value();
        // No error in its size brings such a number back within the range of a double.
        let out_of_range = term.log.abs() > 800.0 && term.doubt.is_finite();
        Self { value, error: if out_of_range { 0.0 } else { term.doubt } }
    }
}
