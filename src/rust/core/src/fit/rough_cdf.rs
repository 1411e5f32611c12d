//! A rough estimate of the cdf, on which starts are placed.

use crate::data::{Empirical, Observation, Sample};
use crate::family::{CdfPoint, Support};
use crate::optimise::tuning::TRUNCATED_SHARE;
use crate::{Error, Result};

/// The estimate keeps this far from 0 and 1, so that every logit is finite.
const LEAST_TAIL: f64 = 1e-12;
/// The rise of the logit from the last failure to the last censored case: slight, but enough to place a
/// spread.
const FINAL_RISE: f64 = 0.5;

/// Points that the cdf passes near.
#[derive(Clone)]
pub(crate) struct RoughCdf {
    /// One at each failure, in rising order; at least two.
    pub points: Vec<CdfPoint>,
    /// The first and last of those points.
    pub ends: [f64; 2],
    /// The last of them that is at a failure, if there are two such.
    pub last_failure: f64,
    /// The least time by which some case is known to have failed.
    pub first_failed: f64,
    /// The greatest time that some case is known to have reached.
    pub last_reached: f64,
    /// Whether the data hide lifetimes below their window, and above it.
    pub truncated: [bool; 2],
    /// The weight of the sample.
    pub total: f64,
    /// The weight of its cases that are known to have failed.
    pub failures: f64,
}

fn point(x: f64, survival: f64) -> CdfPoint {
    let level = survival.clamp(LEAST_TAIL, 1.0 - LEAST_TAIL);
    CdfPoint { x, logit: ((1.0 - level) / level).ln() }
}

impl RoughCdf {
    /// Truncation is ignored: starts are only meant to be on the data.
    pub fn new(sample: &Sample, support: Support) -> Result<Self> {
        let (mut points, end) = if sample.bands.rows.is_empty() {
            product_limit(sample, support)
        } else {
            life_table(sample, support)?
        };
        let Some(&last) = points.last() else {
            return Err(Error::invalid("`data` has no failure above 0: there is nothing to fit"));
        };
        let last_failure = (points.len() > 1).then_some(last.x);
        // The cdf goes on to the last censored case, and needs a second point in any case.
        if end > last.x || points.len() == 1 {
            let x = if end > last.x { end } else { last.x + last.x.abs().max(f64::from(last.x == 0.0)) };
            points.push(CdfPoint { x, logit: last.logit + FINAL_RISE });
        }
        let (ends, total) = ([points[0].x, points[points.len() - 1].x], sample.total());
        let with_deaths = sample.bands.rows.iter().filter(|band| band.deaths > 0.0).map(|band| band.to);
        let upper_ends =
            [&sample.exact.x, &sample.left_censored.x, &sample.intervals.to].into_iter().flatten();
        let first_failed = upper_ends.copied().chain(with_deaths).fold(f64::INFINITY, f64::min);
        let lower_ends =
            [&sample.exact.x, &sample.right_censored.x, &sample.intervals.from].into_iter().flatten();
        let at_risk = sample.bands.rows.iter().map(|band| band.from);
        let last_reached = lower_ends.copied().chain(at_risk).fold(f64::NEG_INFINITY, f64::max);
        let windows: f64 = sample.windows.weights.iter().sum();
        let is_most = |weight: f64| weight + windows > TRUNCATED_SHARE * total;
        let starts_late = sample.bands.rows.first().is_some_and(|first| first.from > support.lower());
        let truncated = [starts_late || is_most(sample.entries.total()), is_most(sample.cutoffs.total())];
        let last_failure = last_failure.unwrap_or(ends[1]);
        Ok(Self {
            points,
            ends,
            last_failure,
            first_failed,
            last_reached,
            truncated,
            total,
            failures: total - sample.right_censored.total(),
        })
    }

    /// The largest size of the data.
    pub fn size(&self) -> f64 {
        self.ends[0].abs().max(self.ends[1].abs())
    }

    /// The range of the data.
    pub fn span(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    /// Two distinct points, about these shares of the way from the first to the last.
    pub fn pair(&self, low: f64, high: f64) -> [CdfPoint; 2] {
        let last = self.points.len() - 1;
        let low = ((low * last as f64).round() as usize).min(last - 1);
        [self.points[low], self.points[((high * last as f64).round() as usize).clamp(low + 1, last)]]
    }

    /// Where one of its points would be if the data's window held only this share of all lifetimes.
    pub fn within_window(&self, inside: CdfPoint, share: f64) -> CdfPoint {
        let later = match self.truncated {
            [true, true] => 0.5,
            [_, cut] => f64::from(cut),
        };
        point(inside.x, (1.0 - share) * later + share / (1.0 + inside.logit.exp()))
    }

    /// The points at the quartiles.
    pub fn quartiles(&self) -> [CdfPoint; 2] {
        self.pair(0.25, 0.75)
    }

    /// The first and the last point.
    pub fn extremes(&self) -> [CdfPoint; 2] {
        self.pair(0.0, 1.0)
    }
}

/// The product-limit estimate at the middle of each step, and the last time seen. A case known only to have
/// failed within an interval counts as failing in its middle.
fn product_limit(sample: &Sample, support: Support) -> (Vec<CdfPoint>, f64) {
    let failed = |event: Observation, weight: f64| (event.typical(support), false, weight);
    let mut cases: Vec<(f64, bool, f64)> = sample.exact.rows().map(|(x, w)| (x, false, w)).collect();
    cases.extend(sample.left_censored.rows().map(|(x, w)| failed(Observation::Below(x), w)));
    cases.extend(sample.intervals.rows().map(|[from, to, w]| failed(Observation::Between(from, to), w)));
    cases.extend(sample.right_censored.rows().map(|(x, w)| (x, true, w)));
    cases.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut at_risk, mut survival, mut points) = (sample.total(), 1.0, Vec::<CdfPoint>::new());
    for &(x, censored, weight) in &cases {
        if !censored {
            let drop = survival * (weight / at_risk).min(1.0);
            if x > support.lower() && points.last().is_none_or(|last| x > last.x) {
                points.push(point(x, survival - 0.5 * drop));
            }
            survival -= drop;
        }
        at_risk -= weight;
    }
    (points, cases.last().map_or(f64::NAN, |last| last.0))
}

/// The survival at the end of each band that has deaths, and the end of the table.
fn life_table(sample: &Sample, support: Support) -> Result<(Vec<CdfPoint>, f64)> {
    let Empirical { steps, end, .. } = Empirical::new(sample, support)?;
    let mut points: Vec<CdfPoint> =
        steps.iter().filter(|step| step.survival < 1.0).map(|step| point(step.to, step.survival)).collect();
    points.dedup_by_key(|point| point.logit);
    Ok((points, end))
}
