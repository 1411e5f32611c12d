//! Numerical building blocks that know nothing of any family.

// A fitted coefficient may well be a known constant.
#[allow(clippy::approx_constant)]
mod coefficients;
pub mod dispatch;
pub mod elementary;
pub mod jet;
pub mod matrix;
pub mod quadrature;
pub mod special;
pub mod vector;
