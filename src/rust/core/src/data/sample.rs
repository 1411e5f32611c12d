//! Observations, sorted and with ties merged, so that their order cannot affect a fit.

use super::cases::{Band, Cases, Observation};
use crate::error::try_with_capacity;
use crate::family::Support;
use crate::math::dispatch::holds_for_all;
use crate::runtime::Runtime;
use crate::Result;

/// Distinct values in rising order, with their weights.
#[derive(Clone, Debug, Default)]
pub struct Values {
    /// The values.
    pub x: Vec<f64>,
    /// One for each value, or a single one for all.
    pub weights: Vec<f64>,
}

/// Distinct intervals with finite ends, with their weights.
#[derive(Clone, Debug, Default)]
pub struct Intervals {
    /// Their lower ends, in rising order.
    pub from: Vec<f64>,
    /// Their upper ends.
    pub to: Vec<f64>,
    /// One for each.
    pub weights: Vec<f64>,
}

/// The distinct age bands of a life table.
#[derive(Clone, Debug, Default)]
pub struct Bands {
    /// In rising order.
    pub rows: Vec<Band>,
    /// The sum of [`Band::constant`] over the rows as they were before any were merged.
    pub constant: f64,
}

/// Cases by kind.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// Observed values.
    pub exact: Values,
    /// Known only to be above the value.
    pub right_censored: Values,
    /// Known only to be at or below the value.
    pub left_censored: Values,
    /// Known only to be within the interval.
    pub intervals: Intervals,
    /// The entry times of cases that have no cutoff.
    pub entries: Values,
    /// The cutoffs of cases that have no entry time.
    pub cutoffs: Values,
    /// The windows of cases that have both.
    pub windows: Intervals,
    /// A life table. A sample that has one has nothing else.
    pub bands: Bands,
    /// Whether the right-censored cases were withdrawn at failures, by the plan of a test.
    pub has_plan: bool,
}

impl Values {
    fn from_unweighted(mut x: Vec<f64>, runtime: &Runtime) -> Result<Self> {
        runtime.sort(&mut x, |a, b| a < b)?;
        let distinct = x.len() - x.windows(2).filter(|pair| pair[0] == pair[1]).count();
        if distinct == x.len() {
            return Ok(Self { x, weights: vec![1.0] });
        }
        let mut weights = try_with_capacity(distinct)?;
        weights.extend(x.chunk_by(|a, b| a == b).map(|ties| ties.len() as f64));
        x.dedup();
        x.shrink_to_fit();
        Ok(Self { x, weights })
    }

    pub(super) fn from_weighted(mut rows: Vec<(f64, f64)>, runtime: &Runtime) -> Result<Self> {
        runtime.sort(&mut rows, |a, b| a < b)?;
        let groups = || rows.chunk_by(|a, b| a.0 == b.0);
        let (mut x, mut weights) =
            (try_with_capacity(groups().count())?, try_with_capacity(groups().count())?);
        x.extend(groups().map(|ties| ties[0].0));
        weights.extend(groups().map(|ties| ties.iter().map(|row| row.1).sum::<f64>()));
        Ok(Self { x, weights })
    }

    /// The values that `pick` takes from the rows of `cases`.
    fn gather(cases: &Cases, runtime: &Runtime, pick: impl Fn(usize) -> Option<f64>) -> Result<Self> {
        runtime.check()?;
        let rows = || {
            (0..cases.rows()).filter(|&i| cases.counts(i)).filter_map(|i| Some((pick(i)?, cases.weight(i))))
        };
        if cases.weights.is_none() {
            let mut x = try_with_capacity(rows().count())?;
            x.extend(rows().map(|row| row.0));
            return Self::from_unweighted(x, runtime);
        }
        let mut pairs = try_with_capacity(rows().count())?;
        pairs.extend(rows());
        Self::from_weighted(pairs, runtime)
    }

    /// Each value with its weight.
    pub fn rows(&self) -> impl Iterator<Item = (f64, f64)> + Clone + '_ {
        self.x.iter().copied().zip(self.weights.iter().copied().cycle())
    }

    /// The sum of the weights.
    pub fn total(&self) -> f64 {
        match self.weights[..] {
            [weight] => weight * self.x.len() as f64,
            _ => self.weights.iter().sum(),
        }
    }
}

impl Intervals {
    /// From rows of (from, to, weight).
    pub(super) fn from_rows(mut rows: Vec<[f64; 3]>, runtime: &Runtime) -> Result<Self> {
        runtime.sort(&mut rows, |a, b| a < b)?;
        let groups = || rows.chunk_by(|a, b| a[..2] == b[..2]);
        let column = |entry: fn(&[[f64; 3]]) -> f64| -> Result<Vec<f64>> {
            let mut column = try_with_capacity(groups().count())?;
            column.extend(groups().map(entry));
            Ok(column)
        };
        let weights = column(|ties| ties.iter().map(|row| row[2]).sum())?;
        Ok(Self { from: column(|ties| ties[0][0])?, to: column(|ties| ties[0][1])?, weights })
    }

    /// The intervals among the events that `event` gives for the rows of `cases`.
    fn gather(cases: &Cases, runtime: &Runtime, event: impl Fn(usize) -> Observation) -> Result<Self> {
        let row = |i: usize| match event(i) {
            Observation::Between(from, to) if cases.counts(i) => Some([from, to, cases.weight(i)]),
            _ => None,
        };
        let mut rows = try_with_capacity((0..cases.rows()).filter_map(row).count())?;
        rows.extend((0..cases.rows()).filter_map(row));
        Self::from_rows(rows, runtime)
    }

    /// Each interval as (from, to, weight).
    pub fn rows(&self) -> impl Iterator<Item = [f64; 3]> + '_ {
        (0..self.from.len()).map(|i| [self.from[i], self.to[i], self.weights[i]])
    }
}

impl Bands {
    fn gather(cases: &Cases, runtime: &Runtime) -> Result<Self> {
        let mut bands: Vec<Band> = try_with_capacity(cases.rows())?;
        bands.extend((0..cases.rows()).filter(|&i| cases.counts(i)).filter_map(|i| cases.band(i)));
        let key = |band: &Band| [band.from, band.to, band.deaths, band.at_risk];
        runtime.sort(&mut bands, |a, b| key(a) < key(b))?;
        let merged = bands.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)).map(|same| Band {
            deaths: same.iter().map(|band| band.deaths).sum(),
            at_risk: same.iter().map(|band| band.at_risk).sum(),
            ..same[0]
        });
        Ok(Self { rows: merged.collect(), constant: bands.iter().map(|band| band.constant()).sum() })
    }
}

impl Sample {
    /// Values that were all observed, each with weight 1.
    pub fn complete(x: &[f64], support: Support) -> Result<Self> {
        Self::new(&Cases::between(x, x), support, &Runtime::new(1))
    }

    /// The view of `cases` for a family with this support. It has their times, from any cause.
    pub fn new(cases: &Cases, support: Support, runtime: &Runtime) -> Result<Self> {
        let Cases { left, right, entry, cutoff, weights, exposure, removed, .. } = cases;
        let is_plain =
            std::ptr::eq(&**left, &**right) && [entry, cutoff, weights, exposure].iter().all(|x| x.is_none());
        let floor = support.lower();
        if is_plain && holds_for_all(left, |x| (x >= floor) & x.is_finite()) {
            let mut x = try_with_capacity(left.len())?;
            x.extend_from_slice(left);
            return Ok(Self { exact: Values::from_unweighted(x, runtime)?, ..Self::default() });
        }
        cases.check(support)?;
        if exposure.is_some() {
            return Ok(Self { bands: Bands::gather(cases, runtime)?, ..Self::default() });
        }
        let (observation, window) = (|i| cases.observation(i, support), |i| cases.window(i, support));
        let above = |event| if let Observation::Above(x) = event { Some(x) } else { None };
        let below = |event| if let Observation::Below(x) = event { Some(x) } else { None };
        let mut sample = Self {
            exact: Values::gather(cases, runtime, |i| (left[i] == right[i]).then_some(left[i]))?,
            right_censored: Values::gather(cases, runtime, |i| above(observation(i)))?,
            left_censored: Values::gather(cases, runtime, |i| below(observation(i)))?,
            intervals: Intervals::gather(cases, runtime, observation)?,
            has_plan: removed.is_some(),
            ..Self::default()
        };
        if entry.is_some() || cutoff.is_some() {
            sample.entries = Values::gather(cases, runtime, |i| above(window(i)))?;
            sample.cutoffs = Values::gather(cases, runtime, |i| below(window(i)))?;
            sample.windows = Intervals::gather(cases, runtime, window)?;
        }
        Ok(sample)
    }

    /// The weight of all cases that carry information; for a life table, its deaths.
    pub fn total(&self) -> f64 {
        let intervals: f64 = self.intervals.weights.iter().sum();
        let deaths: f64 = self.bands.rows.iter().map(|band| band.deaths).sum();
        self.exact.total() + self.right_censored.total() + self.left_censored.total() + intervals + deaths
    }

    /// The distinct observed values in rising order, each with its weight.
    pub fn observed(&self) -> impl Iterator<Item = (f64, f64)> + Clone + '_ {
        self.exact.rows()
    }

    /// Whether every case was observed exactly, with no truncation.
    pub fn is_complete(&self) -> bool {
        self.rows() == self.exact.x.len()
    }

    /// Whether every case was observed exactly or is right-censored, with no truncation.
    pub fn is_at_most_right_censored(&self) -> bool {
        self.rows() == self.exact.x.len() + self.right_censored.x.len()
    }

    /// Whether any case is known only to have failed by some time or within some interval.
    pub fn has_intervals(&self) -> bool {
        !self.left_censored.x.is_empty() || !self.intervals.from.is_empty()
    }

    /// The number of terms in its likelihood.
    pub fn rows(&self) -> usize {
        let values = [&self.exact, &self.right_censored, &self.left_censored, &self.entries, &self.cutoffs];
        let others = self.intervals.from.len() + self.windows.from.len() + self.bands.rows.len();
        values.iter().map(|values| values.x.len()).sum::<usize>() + others
    }
}
