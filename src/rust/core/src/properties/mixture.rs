//! An expectation over a mixture is the weighted sum of those over its components. That is quicker than an
//! integral over its quantiles, which must be found numerically, and it has no trouble with a gap between modes.

use super::distribution::Distribution;
use super::logit::Side;
use super::Estimate;
use crate::math::elementary::ln_add_exp;

impl Distribution {
    /// For a mixture, the mean of `expectation` over its components, given that X is on this `side` of t.
    pub(super) fn over_components(
        &self,
        side: Side,
        t: f64,
        expectation: impl Fn(&Self) -> Estimate,
    ) -> Option<Estimate> {
        let mut members = Vec::new();
        for (weight, family, p) in self.family.mixed(&self.p)? {
            let member = Self::new(family, &p).ok()?;
            let log_share = weight.ln() + member.part(side, t - member.location).probability().log;
            if log_share > f64::NEG_INFINITY {
                members.push((log_share, member));
            }
        }
        let log_total = members.iter().map(|member| member.0).reduce(ln_add_exp)?;
        let (mut value, mut size, mut error) = (0.0, 0.0, 0.0);
        for (log_share, member) in &members {
            let of_member = expectation(member);
            // An infinite moment counts in full, however small its share.
            let term = if of_member.value.is_finite() {
                (log_share - log_total).exp() * of_member.value
            } else {
                of_member.value
            };
            (value, size, error) = (value + term, size + term.abs(), error + term.abs() * of_member.error);
        }
        Some(Estimate { value, error: if size.is_normal() { error / size } else { 0.0 } })
    }
}
