//! Drawing from a density on the whole of some space, by its values alone. Nothing here knows of models.
//!
//! Every move is proposed from a mixture of Student's distributions, which is fitted to the density as the
//! work goes on. The pieces, each built on those before it:
//!
//! | piece | job |
//! |---|---|
//! | [`Mixture`], `clusters` | the mixture, and how it is fitted to points |
//! | `moves` | one Metropolis step: a jump to anywhere, or a shorter move within one component |
//! | [`Population`] | many points, tempered from a mixture to the density, which finds each mode's share |
//! | [`Convergence`] | R-hat and effective sizes |
//! | `evidence` | the density's integral, by bridge sampling |
//! | [`run_chains`] | the draws: Markov chains whose moves are no longer tuned |
//!
//! Every constant that steers them is in `tuning.rs`. Work is cut into pieces that each have a random stream
//! of their own, so no result depends on the number of threads.

mod chains;
mod clusters;
mod convergence;
mod evidence;
mod mixture;
mod moves;
mod population;
#[cfg(test)]
mod tests;
mod tuning;

pub use chains::{run_chains, Chains};
pub use clusters::fitted_mixture;
pub use convergence::Convergence;
pub use evidence::Evidence;
pub use mixture::{Mixture, Student};
pub use moves::Density;
pub use population::{particle_count, Population};
pub use tuning::CHAINS;
