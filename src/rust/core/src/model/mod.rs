//! Models: a family, and for any of its parameters a link and a design matrix.
//!
//! A model's parameters are the family's at x = 0, then the coefficients of each [`Predictor`] in turn. With
//! no predictor it is just the family. An [`Effect`](crate::family::Effect) is one more parameter of the
//! family, which is 0 at x = 0.

mod design;
mod history;
mod link;
mod predictor;
mod row;
mod summary;
#[cfg(test)]
mod tests;

pub use design::Model;
pub use history::{stretch_at, time_shares, Histories};
pub use link::Link;
pub use predictor::{Predictor, Target};
pub use row::Row;
pub use summary::Summary;
