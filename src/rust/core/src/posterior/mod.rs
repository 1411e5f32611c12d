//! Draws from the posterior of a model.
//!
//! | piece | job |
//! |---|---|
//! | `scale` | where the data lie, and how widely |
//! | `defaults` | the wide normal prior of each parameter, given those before it |
//! | `prior` | the user's priors in their place, and the coordinates in which the sampler moves |
//! | `density` | the prior, any beliefs about the curve and the likelihood, as one density |
//! | `prior_draws` | draws from the prior, and whether it tells components apart |
//! | `modes` | the posterior's modes, climbed to from the fit's optima |
//! | `particles` | the [sampler](crate::sampler)'s particles, from those modes and from the prior |
//! | [`draw_posterior`] | the draws, their checks and the marginal likelihood |

mod defaults;
mod density;
mod draws;
mod modes;
mod normal;
mod particles;
mod prior;
mod prior_draws;
mod scale;
#[cfg(test)]
mod tests;

pub use density::Beliefs;
pub use draws::{draw_posterior, Draws, Request};
pub use normal::Normal;
pub use prior::{Constraints, Stated};
