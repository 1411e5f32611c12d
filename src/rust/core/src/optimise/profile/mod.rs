//! Profiles of an objective, for a parameter or for a function of the parameters.
//!
//! An interval runs between the least and the greatest value found among the parameters whose
//! deviance from the estimate is below a cutoff. It needs no standard errors, so it serves an estimate
//! at a bound or on the way to a limit too. A singularity of an unbounded objective is never sought; where
//! the profile slides onto one from the estimate, the [`End`] says so.

mod band;
mod edge;
mod parameter;
mod path;
mod point;
mod trace;

pub use band::{band, extreme, extreme_from};
pub use parameter::{curves, intervals, parameter_end, Curve};
pub use path::{Functional, ProfileScale};
pub use point::{Departure, Profiler, Surface};
pub use trace::End;
