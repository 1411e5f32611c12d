//! The likelihood of a model whose parameters vary by row, and how such a model is searched.

mod blocks;
mod joint;
mod likelihood;
mod pilot;
mod products;
mod subsample;
mod terms;

pub use likelihood::Regression;
pub(super) use pilot::Pilot;
pub(super) use subsample::Reduction;
