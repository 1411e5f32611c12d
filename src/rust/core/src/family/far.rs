//! Limits that the parts leave open, read off the formulas far out.

use super::baseline::Ends;
use super::evaluate::Quantity;
use super::tree::Family;

/// Two distances from an end, the further one nearly as far as a double goes.
const FAR: [f64; 2] = [1e200, 1e300];

/// A logarithm that changes by less than this between them has reached its limit.
const SETTLED: f64 = 1e-9;

/// The same beside a finite end, which doubles approach only to a relative 1e-14.
const SETTLED_BESIDE_END: f64 = 1e-6;

/// The limit of a logarithm, from its values at two distances.
fn limit(logs: &[f64], settled: f64) -> f64 {
    match logs[1] - logs[0] {
        change if change.abs() > settled => change * f64::INFINITY,
        _ => logs[1],
    }
}

impl Family {
    /// The limit of the log density at the lower (0) or the upper (1) end of the support, which must be finite.
    pub(super) fn log_density_at_end(&self, end: usize, p: &[f64]) -> f64 {
        let support = self.support_at(p);
        let near = Ends::approach(support, end);
        if !near.iter().all(|&x| x > support[0] && x < support[1]) {
            return f64::NAN;
        }
        limit(&self.logs(Quantity::Density, &near, p), SETTLED_BESIDE_END)
    }

    /// `ends` with each NaN, which a part gives where its limit is 0 × ∞, replaced by what the family tends
    /// to.
    pub(super) fn with_limits_read(&self, mut ends: Ends, p: &[f64]) -> Ends {
        let [lower, upper] = self.support_at(p);
        if ends.last_hazard.is_nan() {
            ends.last_hazard = if upper < FAR[1] {
                f64::INFINITY
            } else {
                limit(&self.logs(Quantity::Hazard, &FAR, p), SETTLED).exp()
            };
        }
        if ends.log_factor.is_nan() && ends.power.is_finite() {
            let (at_zero, _) = self.without_location(p);
            // Only an end at 0 can be approached so closely.
            if lower == 0.0 || self.support_at(&at_zero)[0] == 0.0 {
                let logs = self.logs(Quantity::Cdf, &FAR.map(f64::recip), &at_zero);
                ends.log_factor = limit(&[0, 1].map(|i| logs[i] + ends.power * FAR[i].ln()), SETTLED);
            }
        }
        ends
    }
}
