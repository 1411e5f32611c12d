//! Baselines and generators that users type as formulas. `docs/formulas.md` has the method and its limits.
//!
//! A [`Formula`] is evaluated in up to three ways, each tried only where the one before has lost its digits:
//!
//! 1. in logarithms, as expressions of the graph that carry a bound on their error (`number`);
//! 2. the same, as a distance from the limit at each end of the support (`limits`);
//! 3. in as many bits as it takes, one point at a time and without derivatives (`precise`).
//!
//! `curve` joins the three into a [`Point`](super::Point). A hazard or a density takes the same ways to its
//! own value, and `integral` gives its tails.

mod ball;
mod baseline;
mod bounded;
mod checker;
mod curve;
mod estimate;
mod fault;
mod formula;
mod functions;
mod generator;
mod integral;
mod landmarks;
mod limits;
mod nodes;
mod number;
mod placement;
mod precise;
mod printed;
mod roots;
mod signed;
mod special;
#[cfg(test)]
mod tests;
mod units;
mod validity;

pub use baseline::TypedBaseline;
pub use curve::Curve;
pub use fault::{Fault, Flaw};
pub use formula::{Formula, Given, Variable};
pub use generator::TypedGenerator;
pub use precise::losses;
pub use printed::printed_values;
pub use validity::{checked, CheckedCurve};
