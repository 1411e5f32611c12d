//! Numerical building blocks that know nothing of any family.

pub mod chebyshev;
// A fitted coefficient may well be a known constant.
#[allow(clippy::approx_constant)]
mod coefficients;
pub mod dispatch;
pub mod elementary;
pub mod jet;
pub mod jets;
pub mod matrix;
pub mod quadrature;
pub mod running;
pub mod special;
pub mod vector;
