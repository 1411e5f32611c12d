//! The points and the sums of a joint likelihood, which depend on the cases alone.

use crate::data::{Cases, Observation, Units};
use crate::family::Support;
use crate::fit::likelihood::JUST_ABOVE_ZERO;
use crate::model::time_shares;
use crate::{Error, Result};
use std::ops::Range;

/// What a sum A of cumulative hazards adds to minus the log-likelihood.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    /// A itself.
    Survived,
    /// −w log(1 − e^−A), for w units that failed while their cumulative hazard grew by A.
    Failed(f64),
    /// What is left of a group with so many failures once its frailty is integrated out.
    Group(f64),
    /// The log of the chance that all a group's units lived to their entry.
    Entered,
}

/// Times at which a row's hazards are needed, by column.
#[derive(Default)]
pub(super) struct Points {
    pub rows: Vec<usize>,
    pub times: Vec<f64>,
    /// How many failures were seen there.
    pub failures: Vec<f64>,
    /// How often the cumulative hazard there counts in its sum. It may be negative.
    pub factors: Vec<f64>,
}

/// Under cumulative exposure, the stretches that led up to each point, by column.
#[derive(Default)]
pub(super) struct Stretches {
    pub rows: Vec<usize>,
    /// The share of its point's time that each took.
    pub shares: Vec<f64>,
    /// Where those of each point end.
    pub ends: Vec<usize>,
}

/// Each sum is of some successive points.
#[derive(Default)]
pub(super) struct Layout {
    pub points: Points,
    pub stretches: Stretches,
    pub outcomes: Vec<Outcome>,
    /// Where the points of each sum end.
    pub ends: Vec<usize>,
}

/// The range of item i, given where each item's ends.
pub(super) fn span(ends: &[usize], i: usize) -> Range<usize> {
    i.checked_sub(1).map_or(0, |before| ends[before])..ends[i]
}

/// Lays out cases.
struct Builder<'c> {
    layout: Layout,
    cases: &'c Cases<'c>,
    support: Support,
    is_cumulative: bool,
    /// The time that stands for an observed 0.
    zero: f64,
}

impl Layout {
    /// That of `cases`, whose groups share a frailty if `has_frailty`, and whose exposure may be cumulative.
    pub fn new(
        cases: &Cases,
        units: &Units,
        support: Support,
        has_frailty: bool,
        is_cumulative: bool,
    ) -> Result<Self> {
        if [&cases.cutoff, &cases.exposure, &cases.background, &cases.cause].iter().any(|x| x.is_some()) {
            return Err(Error::invalid(
                "a frailty or cumulative exposure cannot go with a cutoff, person-time, a background or causes",
            ));
        }
        let least = cases.right.iter().copied().filter(|&x| x > 0.0).fold(f64::MAX, f64::min);
        let mut builder =
            Builder { layout: Self::default(), cases, support, is_cumulative, zero: JUST_ABOVE_ZERO * least };
        let units: Vec<&[usize]> = units.each().collect();
        if is_cumulative && units.iter().any(|rows| rows.get(1).is_some_and(|&i| cases.entry_of(i) <= 0.0)) {
            return Err(Error::invalid("under cumulative exposure, covariates can change only after time 0"));
        }
        if has_frailty {
            let mut groups = units.chunk_by(|a, b| cases.group_of(a[0]) == cases.group_of(b[0]));
            groups.try_for_each(|group| builder.add_group(group))?;
        } else {
            units.iter().for_each(|rows| builder.add_unit(rows));
        }
        Ok(builder.layout)
    }
}

impl Builder<'_> {
    /// Adds a point in the last of a unit's `rows`, unless nothing can have happened by then.
    fn add_point(&mut self, rows: &[usize], time: f64, failures: f64, factor: f64) {
        let time = if failures > 0.0 && time == self.support.lower() { self.zero } else { time };
        if time <= self.support.lower() {
            return;
        }
        let Layout { points, stretches, .. } = &mut self.layout;
        points.rows.push(rows[rows.len() - 1]);
        points.times.push(time);
        points.failures.push(failures);
        points.factors.push(factor);
        if self.is_cumulative {
            let starts: Vec<f64> = rows.iter().map(|&i| self.cases.entry_of(i)).collect();
            stretches.rows.extend(rows);
            stretches.shares.extend(time_shares(&starts, time));
            stretches.ends.push(stretches.rows.len());
        }
    }

    /// Ends a sum, unless it has no point.
    fn close(&mut self, outcome: Outcome) {
        let len = self.layout.points.rows.len();
        if len > self.layout.ends.last().copied().unwrap_or(0) {
            self.layout.outcomes.push(outcome);
            self.layout.ends.push(len);
        }
    }

    /// Adds the hazard that a unit is known to have survived from birth, and its failure if that was seen.
    /// Gives the interval of one that was not.
    fn add_life(&mut self, rows: &[usize]) -> Option<[f64; 2]> {
        let last = rows[rows.len() - 1];
        let weight = self.cases.weight(last);
        // Cumulative exposure needs no point but the last.
        for j in 1..if self.is_cumulative { 1 } else { rows.len() } {
            self.add_point(&rows[..j], self.cases.entry_of(rows[j]), 0.0, weight);
            self.add_point(&rows[..=j], self.cases.entry_of(rows[j]), 0.0, -weight);
        }
        let (survived, failures, interval) = match self.cases.observation(last, self.support) {
            Observation::Exact(x) => (x, weight, None),
            Observation::Above(x) => (x, 0.0, None),
            Observation::Between(from, to) => (from, 0.0, Some([from, to])),
            Observation::Below(to) => (f64::NEG_INFINITY, 0.0, Some([f64::NEG_INFINITY, to])),
            Observation::Anywhere => (f64::NEG_INFINITY, 0.0, None),
        };
        self.add_point(rows, survived, failures, weight);
        interval
    }

    /// Adds the hazard that a unit met before its entry, times `sign`.
    fn add_entry(&mut self, rows: &[usize], sign: f64) {
        self.add_point(&rows[..1], self.cases.entry_of(rows[0]), 0.0, sign * self.cases.weight(rows[0]));
    }

    fn add_unit(&mut self, rows: &[usize]) {
        let interval = self.add_life(rows);
        self.add_entry(rows, -1.0);
        self.close(Outcome::Survived);
        if let Some([from, to]) = interval {
            self.add_point(rows, from, 0.0, -1.0);
            self.add_point(rows, to, 0.0, 1.0);
            self.close(Outcome::Failed(self.cases.weight(rows[0])));
        }
    }

    fn add_group(&mut self, units: &[&[usize]]) -> Result<()> {
        let first = self.layout.points.rows.len();
        if units.iter().any(|rows| self.add_life(rows).is_some()) {
            return Err(Error::invalid("a frailty needs exact or right-censored times"));
        }
        self.close(Outcome::Group(self.layout.points.failures[first..].iter().sum()));
        if self.cases.entry.is_some() {
            units.iter().for_each(|rows| self.add_entry(rows, 1.0));
            self.close(Outcome::Entered);
        }
        Ok(())
    }
}
