//! Two distributions side by side.

use super::distribution::{expect, Distribution};
use super::extrapolate::outermost;
use super::logit::Side;
use super::Estimate;
use crate::family::Quantity;
use crate::math::elementary::ln_add_exp;
use crate::math::quadrature::Term;
use crate::runtime::Runtime;
use crate::Result;

/// How many points the mean residual lives are compared at, in each of three ever closer passes.
const LIFE_POINTS: [usize; 3] = [200, 20, 20];

/// The orders in which one distribution is no larger than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StochasticOrders {
    /// The ratio of its density to the other's never rises.
    pub likelihood_ratio: bool,
    /// Its hazard is nowhere lower.
    pub hazard: bool,
    /// Its survival function is nowhere higher.
    pub usual: bool,
    /// Its mean residual life is nowhere longer; `None` if they cannot be compared.
    pub residual_life: Option<bool>,
}

impl Distribution {
    /// P(stress < X), for an independent stress.
    pub fn stress_strength(&self, stress: &Self) -> Estimate {
        let edges = [Side::Below, Side::Above].map(|side| outermost(self.is_positive(), side)[0]);
        let shift = self.location - stress.location;
        let chances = |logits: &[f64]| {
            let places = self.places(logits);
            let x: Vec<f64> = places.iter().map(|place| place.x.clamp(edges[0], edges[1]) + shift).collect();
            let mut odds = stress.logs(Quantity::Odds, &x);
            let mut doubts = vec![0.0; x.len()];
            // Beyond the range of a double, the stress's cdf is that at the edge unless it too has
            // probability out there.
            let overlaps = |i: &usize| {
                let outward = if x[*i] > 1.0 { odds[*i] } else { -odds[*i] };
                places[*i].far.is_some()
                    && (shift == 0.0 || places[*i].x.abs() > 1.0)
                    && outward.max(0.0) + logits[*i].abs() < 100.0
            };
            let far: Vec<usize> = (0..x.len()).filter(overlaps).collect();
            if self.is_positive() && stress.is_positive() {
                let values: Vec<Term> = far.iter().map(|&i| places[i].less(0.0)).collect();
                for ((&i, value), (logit, doubt)) in far.iter().zip(&values).zip(stress.logits_at(&values)) {
                    (odds[i], doubts[i]) = (logit, value.doubt + doubt);
                }
            } else if !self.is_positive() {
                far.iter().for_each(|&i| doubts[i] = 1.0);
            }
            odds.iter()
                .zip(doubts)
                .map(|(odds, doubt)| Term::from_log(-ln_add_exp(0.0, -odds)).doubted(doubt))
                .collect()
        };
        let estimate = Estimate::from(expect(1, chances).integrals[0]);
        Estimate { value: estimate.value.clamp(0.0, 1.0), ..estimate }
    }

    /// The orders in which this distribution is no larger than `other`, judged on both their grids.
    pub fn stochastic_orders(&self, other: &Self, runtime: &Runtime) -> Result<StochasticOrders> {
        let located = |d: &Self| d.grid().into_iter().map(|x| x + d.location).collect::<Vec<_>>();
        let mut x = [located(self), located(other)].concat();
        x.sort_by(f64::total_cmp);
        // The first's log less the second's at each point where that is known, and its rounding error.
        let differences = |quantity: Quantity| {
            let logs = |d: &Self| d.logs(quantity, &x.iter().map(|x| x - d.location).collect::<Vec<_>>());
            let pairs = logs(self).into_iter().zip(logs(other));
            let pairs = pairs.filter(|&(a, b)| self.can_tell(a) && other.can_tell(b) && !(a - b).is_nan());
            pairs.map(|(a, b)| (a - b, self.slack(a) + other.slack(b))).collect::<Vec<_>>()
        };
        let never_lower = |quantity| differences(quantity).iter().all(|&(gap, slack)| gap >= -slack);
        let usual = never_lower(Quantity::Odds);
        let hazard = usual && never_lower(Quantity::Hazard);
        let mut lowest = f64::INFINITY;
        let falls = |(ratio, slack): (f64, f64)| {
            lowest = lowest.min(ratio + slack);
            ratio - slack <= lowest
        };
        let likelihood_ratio = hazard && differences(Quantity::Density).into_iter().all(falls);
        let residual_life = if hazard { Some(true) } else { self.has_shorter_lives(other, x, runtime)? };
        Ok(StochasticOrders { likelihood_ratio, hazard, usual, residual_life })
    }

    /// Whether a log is true, and not a caller's function that has underflowed.
    fn can_tell(&self, log: f64) -> bool {
        log.is_finite() || !self.is_custom()
    }

    fn has_shorter_lives(&self, other: &Self, mut x: Vec<f64>, runtime: &Runtime) -> Result<Option<bool>> {
        let mut verdict = None;
        for count in LIFE_POINTS {
            let points: Vec<f64> = x.iter().copied().step_by(x.len().div_ceil(count).max(1)).collect();
            let excess = runtime.map(points.iter(), |&t| {
                let [first, second] = [self, other].map(|d| d.mean_residual_life(t));
                Ok((first.value / second.value).ln() - (first.error + second.error + 1e-9))
            })?;
            let known = (0..points.len()).filter(|&i| !excess[i].is_nan());
            let Some(worst) = known.max_by(|&i, &j| excess[i].total_cmp(&excess[j])) else { break };
            if excess[worst] > 0.0 {
                return Ok(Some(false));
            }
            verdict = Some(true);
            let (from, to) = (points[worst.saturating_sub(1)], points[(worst + 1).min(points.len() - 1)]);
            x = (0..20).map(|i| from + (to - from) * f64::from(i) / 19.0).collect();
        }
        Ok(verdict)
    }
}
