//! Formulas as data: written once, then differentiated and run on blocks of points.
//!
//! A formula is ordinary arithmetic on [`Expr`] handles, which records it in a [`Graph`].
//! [`Program::compile`] keeps only what the requested outputs need, computes what depends on
//! parameters alone once, and runs the rest on many points at a time. Derivatives are
//! more nodes of the same graph, so they are exact and need no code of their own.

mod allocate;
mod code;
mod derive;
mod expression;
mod functions;
mod machine;
mod program;
mod register;
mod scalar;
mod schedule;
mod step;
mod tile;

pub use derive::Derivatives;
pub use expression::{Expr, Graph};
pub use program::Program;

#[cfg(test)]
mod tests;
