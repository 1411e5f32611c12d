//! Data: what is known of each case, and what that says of the cdf with no family assumed.
//!
//! [`Cases`] are the rows as the caller holds them. A [`Sample`] is a view of them for models without
//! covariates: sorted, with ties merged, and for a search compressed further.

mod cases;
mod compress;
mod empirical;
mod masses;
mod rates;
mod sample;
mod units;

pub use cases::{Band, Cases, Observation};
pub use compress::graded_runs;
pub use empirical::{Empirical, Step};
pub use rates::{Person, RateTable, Span};
pub use sample::{Bands, Intervals, Sample, Values};
pub use units::Units;
