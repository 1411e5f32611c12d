//! Minimising a smooth function within a box. Nothing here knows of families or data.
//!
//! The caller describes its problem through three small traits: an [`Objective`], the [`Geometry`] of its
//! [`Space`], and for a global search its [`Starts`]. The pieces, each built on those before it:
//!
//! | piece | job |
//! |---|---|
//! | `axis`, `collinear`, `chart` | local coordinates in which ridges are straight |
//! | `step`, `trust_region` | one step of Newton's method in a trust region |
//! | [`minimise`] | a local optimum from one start |
//! | [`LevelSet`] | the same where a function of the parameters keeps its value |
//! | [`compass_search`] | an optimum that has no derivatives |
//! | `continuation`, [`search`] | all the optima that many starts lead to |
//! | [`confirm_optima`], [`survey_ridge`] | whether a point is an optimum, on a level ridge or near a limit |
//! | [`profile`] | intervals from the profile of the objective |
//!
//! Every constant that steers them is in [`tuning`].

mod axis;
mod candidates;
mod chart;
mod collinear;
mod compass;
mod continuation;
mod level;
mod local;
mod multi_start;
pub mod profile;
mod ridge;
mod space;
mod step;
mod task;
#[cfg(test)]
mod tests;
mod trajectories;
mod trust_region;
pub mod tuning;

pub use candidates::{Candidate, Candidates};
pub use collinear::Collinear;
pub use compass::compass_search;
pub use level::{LevelOptimum, LevelSet};
pub use local::{minimise, minimise_nearby, Solution};
pub use multi_start::{search, search_from, Starts};
pub use ridge::{closed_ends_reached, confirm_optima, ill_determined, survey_ridge, Ridge, Trend};
pub use space::{Bounds, Dimension, Geometry, Reparameterisation, Scaling, Space};
pub use task::{Objective, Task};
pub use tuning::Budget;
