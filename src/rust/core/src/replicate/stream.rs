//! Random numbers for replicates.

use rand::distributions::Open01;
use rand::Rng;
use statrs::distribution::{DiscreteCDF, Poisson};

/// The random numbers of one replicate.
pub type Stream = rand_xoshiro::Xoshiro256PlusPlus;

/// A uniform number strictly between 0 and 1.
pub(super) fn uniform(stream: &mut Stream) -> f64 {
    stream.sample(Open01)
}

/// The log survival at the next failure among `at_risk` like units, which have all lived to the log survival
/// `level`. Their cumulative hazards from there are standard exponentials, whose least has the rate
/// `at_risk`.
pub(super) fn next_failure(level: f64, at_risk: f64, stream: &mut Stream) -> f64 {
    level + uniform(stream).ln() / at_risk
}

/// A Poisson count, by bisection on its cdf. NaN if there is no such distribution.
pub(super) fn poisson(mean: f64, stream: &mut Stream) -> f64 {
    let level = uniform(stream);
    match Poisson::new(mean) {
        // No 53-bit level lies beyond this count.
        Ok(law) if mean < 1e15 => {
            least_reaching(|count| law.cdf(count) >= level, (2.0 * mean + 100.0) as u64)
        }
        _ if mean == 0.0 => 0.0,
        _ => f64::NAN,
    }
}

/// The least count up to `most` that `reaches`.
fn least_reaching(reaches: impl Fn(u64) -> bool, mut most: u64) -> f64 {
    let mut least = 0;
    while least < most {
        let middle = least + (most - least) / 2;
        (least, most) = if reaches(middle) { (least, middle) } else { (middle + 1, most) };
    }
    least as f64
}
