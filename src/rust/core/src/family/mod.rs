//! Families of distributions, each a tree of parts.
//!
//! [`Family::named`] reads a row of [`FAMILIES`], [`Family::from_baseline`] takes any [`Baseline`], and
//! [`Family::combined`] mixes families or takes the least of them. [`Family::compose`] puts generators, a
//! cure fraction or a shift on any of those, and [`Family::with_effect`] the action of covariates. All take
//! the same path from there: [`Family::evaluate`] and [`Family::quantile`] for values, [`Family::gradient`]
//! and [`Family::slope`] for derivatives, [`Family::at`] for formulas to build on.

mod about;
mod baseline;
mod combination;
mod compose;
mod cure;
mod effect;
mod evaluate;
mod far;
mod frailty;
mod generator;
mod inputs;
mod levels;
mod members;
mod parameter;
mod part;
mod place;
mod point;
mod quantile;
mod recent;
mod solve;
mod stages;
mod symmetry;
mod table;
mod transform;
mod tree;
pub mod typed;

pub use about::About;
pub use baseline::{Baseline, CdfPoint, Custom, Ends, Placement, SplineScale, Support};
pub use combination::Combining;
pub use compose::MAX_GENERATORS;
pub use effect::Effect;
pub use evaluate::{Quantity, Scale};
pub use frailty::{frailty_terms, log_moments};
pub use generator::{Generator, Powers};
pub use inputs::{piece, with_parameters, Varying};
pub use parameter::{Parameter, Range, Role};
pub use point::{Point, Tail};
pub use quantile::Level;
pub use solve::midway;
pub use stages::StageDescription;
pub use symmetry::Symmetry;
pub use table::{generator_rows, table_parts, FamilyRow, GeneratorRow, FAMILIES, GENERATORS};
pub use tree::Family;
