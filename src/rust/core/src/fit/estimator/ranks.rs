//! Median-rank regression: least squares of the failure times on the quantiles at their median ranks.
//!
//! Each failure has the rank of Johnson (1964), which allows for the units that were suspended before it. Its
//! median rank is the median of the beta distribution of an order statistic with that rank. Times are
//! compared as logs if they are positive, so for a Weibull this is the line through the points on Weibull
//! paper, with time regressed on rank.

use super::input::Input;
use crate::data::Sample;
use crate::family::{Family, Level, Support};
use crate::math::jet::Jet;
use crate::math::jets::Order;
use crate::math::special::jet_planes;
use crate::model::{Model, Summary};
use crate::optimise::Objective;
use crate::predict::{Contrast, Kind, Point, Prediction, Question, Subjects};
use crate::runtime::Runtime;
use crate::{Error, Result};

/// Tied failures each keep a rank of their own, if there are no more failures than this. In a larger sample,
/// a run of ties is spread over fewer ranks.
const MOST_TIED_RANKS: f64 = 20_000.0;
/// Quantiles are found this many at a time, with a look for interrupts in between.
const PIECE: usize = 2048;

/// Failures at their median ranks, by column.
#[derive(Default)]
pub struct MedianRanks {
    /// Their times, in rising order.
    pub times: Vec<f64>,
    /// The cumulative hazard at each one's median rank.
    pub hazards: Vec<f64>,
    /// How many failures each stands for.
    pub weights: Vec<f64>,
}

impl MedianRanks {
    /// Those of a sample of exact and right-censored times. A unit that was suspended at the time of a
    /// failure outlived it.
    pub fn new(sample: &Sample) -> Result<Self> {
        let (failures, mut suspensions) = (sample.exact.total(), sample.right_censored.rows().peekable());
        let total = failures + sample.right_censored.total();
        let (mut found, mut ranks, mut rank, mut at_risk) = (Self::default(), Vec::new(), 0.0, total);
        for (time, tied) in sample.exact.rows() {
            while let Some((_, count)) = suspensions.next_if(|&(suspended, _)| suspended < time) {
                at_risk -= count;
            }
            let step = (total + 1.0 - rank) / (1.0 + at_risk);
            let parts = (tied * (MOST_TIED_RANKS / failures).min(1.0)).ceil();
            for part in 0..parts as usize {
                ranks.push(rank + step * (0.5 + (part as f64 + 0.5) * tied / parts));
                found.times.push(time);
                found.weights.push(tied / parts);
            }
            (rank, at_risk) = (rank + step * tied, at_risk - tied);
        }
        // The cumulative hazard at an order statistic is that statistic of a standard exponential.
        let from_top: Vec<f64> = ranks.iter().map(|rank| total + 1.0 - rank).collect();
        found.hazards = vec![0.0; ranks.len()];
        if !ranks.is_empty() {
            let statistics = Family::named("exp")?.compose(&["beta"])?;
            statistics.quantile(Level::Cdf, &[0.5], &[&[1.0], &ranks, &from_top], &mut found.hazards);
        }
        Ok(found)
    }
}

/// `scale` × the weighted sum of the squared gaps between the failures and their quantiles.
pub struct RankRegression {
    quantiles: Prediction<'static>,
    points: Vec<Point>,
    /// Each failure's time, on the scale of its quantile's score.
    observed: Vec<f64>,
    weights: Vec<f64>,
    scale: f64,
}

impl RankRegression {
    pub fn new(Input { family, sample, .. }: Input) -> Result<Self> {
        let MedianRanks { times, hazards, weights } = MedianRanks::new(sample)?;
        // A threshold leaves positive times their logs.
        let is_shifted = !family.thresholds().is_empty() && times.first().is_some_and(|&time| time > 0.0);
        let floor = if is_shifted { Support::Positive.lower() } else { family.domain()[0] };
        let quantiles = Prediction {
            subjects: Subjects::new(vec![(Model::plain(family), 1.0)], 1, None, None)?,
            question: Question { kind: Kind::named("quantile")?, rate: 0.0, contrast: Contrast::None, floor },
        };
        let point = |hazard: &f64| Point { subject: 0, at: -(-hazard).exp_m1(), given: f64::NEG_INFINITY };
        let points: Vec<Point> = hazards.iter().map(point).collect();
        let observed: Vec<f64> =
            quantiles.scales(&points).iter().zip(times).map(|(on, x)| on.score(x)).collect();
        if !observed.iter().all(|score| score.is_finite()) || observed.first() == observed.last() {
            return Err(Error::invalid(
                "Median-rank regression needs failures at two times or more, and none on an end of the support.",
            ));
        }
        // Each failure then adds about 1 to the curvature.
        let scale = Summary::of(&observed).spread().powi(-2);
        Ok(Self { quantiles, points, observed, weights, scale })
    }

    fn totals(&self, p: &[f64], order: Order, runtime: &Runtime) -> Result<Vec<f64>> {
        let mut totals = vec![0.0; if order == Order::Value { 1 } else { jet_planes(p.len()) }];
        for (number, points) in self.points.chunks(PIECE).enumerate() {
            runtime.check()?;
            let (observed, weights) = (&self.observed[number * PIECE..], &self.weights[number * PIECE..]);
            let gaps = self.quantiles.scores(points, p, order)?.through(|i, x| [x - observed[i], 1.0, 0.0]);
            let mut squares = gaps.clone().through(|_, gap| [gap * gap, 2.0 * gap, 0.0]);
            squares.add_outer_product(|_| 1.0, &gaps, &gaps);
            for (total, plane) in totals.iter_mut().zip(squares.planes_mut()) {
                *total += self.scale * plane.iter().zip(weights).map(|(x, weight)| x * weight).sum::<f64>();
            }
        }
        Ok(totals)
    }
}

impl Objective for RankRegression {
    fn jet(&self, p: &[f64], runtime: &Runtime) -> Result<Jet> {
        let totals = self.totals(p, Order::Hessian, runtime)?;
        Ok(Jet::from_planes(p.len(), |plane| totals[plane]))
    }

    fn value(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        Ok(self.totals(p, Order::Value, runtime)?[0])
    }

    fn statistic(&self, value: f64) -> f64 {
        value / self.scale
    }
}
