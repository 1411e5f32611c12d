//! The integral of a density, by the optimal bridge between it and a proposal (Meng and Wong 1996). Unlike
//! importance sampling, it does not need the proposal to have the heavier tails.

use super::tuning::{BRIDGE_ITERATIONS, BRIDGE_TOLERANCE};

/// The log of an integral.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    /// The estimate.
    pub log: f64,
    /// Its Monte Carlo standard error.
    pub error: f64,
}

/// The mean of some terms, and their variance over its square.
fn moments(terms: impl ExactSizeIterator<Item = f64>) -> [f64; 2] {
    let count = terms.len() as f64;
    let [sum, squares] = terms.fold([0.0; 2], |sums, term| [sums[0] + term, sums[1] + term * term]);
    [sum / count, (count * squares / (sum * sum) - 1.0).max(0.0)]
}

impl Evidence {
    /// From the log of the density over the proposal's: at draws from the density, which are worth
    /// `effective` independent ones, and at independent draws from the proposal.
    pub(super) fn bridged(at_draws: &[f64], effective: f64, at_proposals: &[f64]) -> Self {
        let proposals = at_proposals.len() as f64;
        let share = effective / (effective + proposals);
        let mut found = Self { log: at_draws.iter().sum::<f64>() / at_draws.len() as f64, error: f64::NAN };
        for _ in 0..BRIDGE_ITERATIONS {
            let above = moments(
                at_proposals.iter().map(|log| (share + (1.0 - share) * (found.log - log).exp()).recip()),
            );
            let below =
                moments(at_draws.iter().map(|log| (share * (log - found.log).exp() + 1.0 - share).recip()));
            let change = (above[0] / below[0]).ln();
            found =
                Self { log: found.log + change, error: (above[1] / proposals + below[1] / effective).sqrt() };
            if change.abs() < BRIDGE_TOLERANCE {
                break;
            }
        }
        found
    }

    /// That of this integral over another, which was estimated apart.
    pub fn over(self, other: Self) -> Self {
        Self { log: self.log - other.log, error: self.error.hypot(other.error) }
    }
}
