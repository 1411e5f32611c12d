//! Fitting a model to data.
//!
//! A [`Problem`] joins a family and a sample, or a [`Regression`], with an [`Estimator`], bounds and any
//! [`Penalty`]. [`Problem::fit`] has the optimiser search it, and diagnoses what is found. [`Profile`] gives
//! intervals.

mod calibration;
mod change_points;
mod collinearity;
mod diagnosis;
mod estimator;
mod information;
mod likelihood;
mod objective;
mod prediction_profile;
mod problem;
mod profile;
mod regression;
mod rough_cdf;
mod search;
mod spike;
mod starts;
mod statistics;
mod sum;
#[cfg(test)]
mod tests;

pub use calibration::{Calibration, Cutoff, Estimand, Replicates};
pub(crate) use collinearity::collinear_coefficients;
pub use diagnosis::{Diagnosis, Fit, Kind, Optimum, Prefer};
pub use estimator::{Estimator, MatchedMoments, MedianRanks, ESTIMATORS, LIKELIHOOD};
pub use information::Uncertainty;
pub(crate) use likelihood::likelihood_of;
pub use objective::Penalty;
pub use prediction_profile::Intervals;
pub use problem::Problem;
pub use profile::Profile;
pub use regression::Regression;
pub(crate) use rough_cdf::RoughCdf;
pub(crate) use starts::shared_threshold;
pub use statistics::{small_sample_factors, statistics, STATISTICS};
