//! The quantiles of mixtures of rows, and their derivatives.
//!
//! A quantile x is where L, the log of the cumulative hazard, has a given value. The slope of L in time is
//! k = hazard / cumulative hazard, and the derivatives of x follow by the implicit function theorem.

use super::population::Population;
use crate::family::midway;
use crate::math::jets::{Jets, Order};
use crate::Result;

/// Newton's step from an L this close to its target ends within rounding of the root.
const CLOSE_ENOUGH: f64 = 1e-10;
/// After this many of Newton's steps, every other one halves the bracket.
const UNGUARDED_STEPS: usize = 8;
/// Enough for 64 halvings, which reach any double.
const MOST_STEPS: usize = UNGUARDED_STEPS + 2 * 64;
/// The derivatives of a threshold are those of the time this share of the way from it to the first decile.
const JUST_INSIDE: f64 = 1e-9;

impl Population<'_> {
    /// The time by which the share `level` of those who reach the age `given` have failed.
    pub fn quantile(self, level: &[f64], given: &[f64]) -> Result<Jets> {
        let x = self.undifferentiated().roots(level, given)?;
        if self.order == Order::Value {
            return Ok(Jets::constant(x, 0, self.order));
        }
        let mut inside = x.clone();
        if level.contains(&0.0) {
            let deciles = self.undifferentiated().roots(&vec![0.1; x.len()], given)?;
            for i in (0..x.len()).filter(|&i| level[i] == 0.0 && x[i] > given[i]) {
                inside[i] += JUST_INSIDE * (deciles[i] - x[i]);
            }
        }
        let (logs, hazards) = (self.cumulative_hazard(&inside, given)?.logs, self.hazard(&inside, given)?);
        let log_k = hazards.logs.plus(-1.0, &logs);
        let mut jets = logs.through(|i, _| [x[i], -(-log_k.values()[i]).exp(), 0.0]);
        if self.order == Order::Hessian {
            let (slopes, first) = (self.hazard_slopes(&inside, given, &hazards.plain), jets.clone());
            jets.add_outer_product(|_| -1.0, &log_k, &first);
            jets.add_outer_product(|i| 0.5 * (log_k.values()[i].exp() - slopes[i]), &first, &first);
        }
        for i in (0..x.len()).filter(|&i| !x[i].is_finite() || x[i] <= given[i]) {
            jets.set_constant(i, x[i]);
        }
        Ok(jets)
    }

    /// The derivative in time of the log of the mixture's hazard, which is `mixed`. It falls below its rows'
    /// as those with the greatest hazards die out.
    fn hazard_slopes(self, at: &[f64], given: &[f64], mixed: &[f64]) -> Vec<f64> {
        let [times, ages, mixed] = [at, given, mixed].map(|x| self.by_row(x));
        self.plain_mean(at, |rows| {
            let (hazards, slopes) =
                (rows.hazard(&times, &ages, Order::Value).plain, rows.hazard_slopes(&times));
            let term = |i: usize| hazards[i] / mixed[i] * (slopes[i] + (mixed[i] - hazards[i]));
            (0..rows.len()).map(|i| if hazards[i] > 0.0 { term(i) } else { 0.0 }).collect()
        })
    }

    /// The quantiles themselves, by Newton's method between the least and the greatest of the rows'.
    fn roots(self, level: &[f64], given: &[f64]) -> Result<Vec<f64>> {
        let [levels, ages] = [level, given].map(|x| self.by_row(x));
        let bounds: Vec<_> = self.members.iter().map(|rows| rows.quantile_bounds(&levels, &ages)).collect();
        let [mut low, mut high] = [0, 1].map(|side| {
            let of_rows: Vec<&[f64]> = bounds.iter().map(|bounds| &bounds[side][..]).collect();
            self.reduced(&of_rows, [f64::min, f64::max][side])
        });
        let points = 0..level.len();
        let mut x: Vec<f64> =
            points.clone().map(|i| if level[i] == 1.0 { high[i] } else { low[i] }).collect();
        let mut open: Vec<usize> = points.filter(|&i| low[i] < high[i] && level[i] % 1.0 > 0.0).collect();
        let target = |i: usize| (-(-level[i]).ln_1p()).ln();
        if open.iter().any(|&i| high[i] == f64::INFINITY) {
            // Rows with mass at infinity may keep the mixture from ever reaching the level.
            let last = self.cumulative_hazard(&high, given)?.logs;
            let is_never = |i: usize| high[i] == f64::INFINITY && last.values()[i] <= target(i);
            open.iter().filter(|&&i| is_never(i)).for_each(|&i| x[i] = f64::INFINITY);
            open.retain(|&i| !is_never(i));
        }
        open.iter().filter(|&&i| high[i].is_finite()).for_each(|&i| x[i] = midway(low[i], high[i]));
        for step in 0..MOST_STEPS {
            if open.is_empty() {
                break;
            }
            self.runtime.check()?;
            let (logs, hazards) = (self.cumulative_hazard(&x, given)?.logs, self.hazard(&x, given)?.logs);
            open.retain(|&i| {
                let excess = logs.values()[i] - target(i);
                *(if excess < 0.0 { &mut low[i] } else { &mut high[i] }) = x[i];
                let change = -excess * (logs.values()[i] - hazards.values()[i]).exp();
                // For positive times L is nearly straight against log x.
                let newton = if low[i] > 0.0 { x[i] * (change / x[i]).exp() } else { x[i] + change };
                let is_inside = (low[i]..=high[i]).contains(&newton) && newton.is_finite();
                if excess.abs() < CLOSE_ENOUGH {
                    x[i] = if is_inside { newton } else { x[i] };
                    return false;
                }
                let middle = midway(low[i], high[i]);
                x[i] = if is_inside && (step < UNGUARDED_STEPS || step % 2 == 0) { newton } else { middle };
                low[i] < middle && middle < high[i]
            });
        }
        Ok(x)
    }
}
