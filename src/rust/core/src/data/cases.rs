//! Cases row by row: an interval that holds the lifetime, a window within which it could be seen, and a
//! count.

use crate::family::Support;
use crate::{Error, Result};
use statrs::function::gamma::ln_gamma;
use std::borrow::Cow;

/// Columns of equal length. They are borrowed where the caller has them already.
#[derive(Clone, Debug, Default)]
pub struct Cases<'a> {
    /// The least value that each case can have. −∞, or a value at or below the support's end, is open.
    pub left: Cow<'a, [f64]>,
    /// The greatest. ∞ is open, and equal ends are an observed value.
    pub right: Cow<'a, [f64]>,
    /// Late entry: the case is in the data only because it survived to this time.
    pub entry: Option<Cow<'a, [f64]>>,
    /// Right truncation: it is in the data only because it had failed by this time.
    pub cutoff: Option<Cow<'a, [f64]>>,
    /// How many cases each row stands for.
    pub weights: Option<Cow<'a, [f64]>>,
    /// Person-time. With it every row is a [`Band`] of a life table, whose weight is its deaths.
    pub exposure: Option<Cow<'a, [f64]>>,
    /// The plan of a test with type II censoring: how many units were withdrawn at each row's failure. Those
    /// units are also right-censored rows of their own, which have 0 here, so a likelihood need not read it.
    pub removed: Option<Cow<'a, [f64]>>,
    /// The number of each row's test, where `removed` is the plan of several.
    pub test: Option<Cow<'a, [f64]>>,
    /// The hazard of the population at each failure, which adds to the model's. For a failure within an
    /// interval, it is the mean over that interval.
    pub background: Option<Cow<'a, [f64]>>,
    /// The number of the cause of each failure, from 1. It is 0 where that is masked, and for a survivor.
    pub cause: Option<Cow<'a, [f64]>>,
    /// The number of each row's unit. The rows of one are stretches of its life, each starting where the last
    /// was censored, and have one weight.
    pub id: Option<Cow<'a, [f64]>>,
    /// The number of each row's group, whose cases share a frailty. Weights count the cases of a group.
    pub group: Option<Cow<'a, [f64]>>,
}

/// An event that is known of a lifetime.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Observation {
    /// It is this value.
    Exact(f64),
    /// It is above this value.
    Above(f64),
    /// It is at or below this value.
    Below(f64),
    /// It is above the first and at or below the second.
    Between(f64, f64),
    /// Nothing.
    Anywhere,
}

/// A row of a life table. Its deaths are Poisson, with mean `at_risk` × the cumulative hazard over the band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// The age at which it begins.
    pub from: f64,
    /// The age at which it ends.
    pub to: f64,
    /// The deaths in it.
    pub deaths: f64,
    /// Its person-time over its width.
    pub at_risk: f64,
}

impl Observation {
    fn of(from: f64, to: f64, support: Support) -> Self {
        match (from > support.lower(), to < f64::INFINITY) {
            (true, true) => Self::Between(from, to),
            (true, false) => Self::Above(from),
            (false, true) => Self::Below(to),
            (false, false) => Self::Anywhere,
        }
    }

    /// One time that stands for it: the middle of an interval. NaN if nothing is known.
    pub fn typical(self, support: Support) -> f64 {
        match (self, support) {
            (Self::Exact(x) | Self::Above(x), _) | (Self::Below(x), Support::Real) => x,
            (Self::Below(x), Support::Positive) => 0.5 * x,
            (Self::Between(from, to), Support::Positive) => from.sqrt() * to.sqrt(),
            (Self::Between(from, to), Support::Real) => 0.5 * (from + to),
            (Self::Anywhere, _) => f64::NAN,
        }
    }
}

impl Band {
    /// The part of its log-likelihood that no parameter affects.
    pub fn constant(self) -> f64 {
        if self.deaths > 0.0 {
            self.deaths * self.at_risk.ln() - ln_gamma(self.deaths + 1.0)
        } else {
            0.0
        }
    }
}

/// What becomes of a column when its row stands for more cases, as in a resample or a subsample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    /// It stays.
    Kept,
    /// It is multiplied, if the cases have it.
    Scaled,
    /// It is multiplied, and is 1 where the cases lack it.
    Counted,
}

impl<'a> Cases<'a> {
    /// Every column, by its name in R.
    pub const COLUMNS: [(&'static str, Repetition); 12] = [
        ("left", Repetition::Kept),
        ("right", Repetition::Kept),
        ("entry", Repetition::Kept),
        ("cutoff", Repetition::Kept),
        ("weights", Repetition::Counted),
        ("exposure", Repetition::Scaled),
        ("removed", Repetition::Kept),
        ("test", Repetition::Kept),
        ("background", Repetition::Kept),
        ("cause", Repetition::Kept),
        ("id", Repetition::Kept),
        ("group", Repetition::Kept),
    ];

    /// Cases between these ends, each with weight 1 and no truncation.
    pub fn between(left: impl Into<Cow<'a, [f64]>>, right: impl Into<Cow<'a, [f64]>>) -> Self {
        Self { left: left.into(), right: right.into(), ..Self::default() }
    }

    /// The cases with these [`COLUMNS`](Self::COLUMNS).
    pub fn from_columns(columns: [Option<Cow<'a, [f64]>>; Cases::COLUMNS.len()]) -> Self {
        let [left, right, entry, cutoff, weights, exposure, removed, test, background, cause, id, group] =
            columns;
        Self {
            left: left.unwrap_or_default(),
            right: right.unwrap_or_default(),
            entry,
            cutoff,
            weights,
            exposure,
            removed,
            test,
            background,
            cause,
            id,
            group,
        }
    }

    fn columns(&self) -> [Option<&[f64]>; Cases::COLUMNS.len()] {
        let Self {
            left,
            right,
            entry,
            cutoff,
            weights,
            exposure,
            removed,
            test,
            background,
            cause,
            id,
            group,
        } = self;
        [
            Some(left),
            Some(right),
            entry.as_deref(),
            cutoff.as_deref(),
            weights.as_deref(),
            exposure.as_deref(),
            removed.as_deref(),
            test.as_deref(),
            background.as_deref(),
            cause.as_deref(),
            id.as_deref(),
            group.as_deref(),
        ]
    }

    /// The same cases, with no column copied.
    pub fn borrowed(&self) -> Cases<'_> {
        Cases::from_columns(self.columns().map(|column| column.map(Cow::Borrowed)))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.left.len()
    }

    /// The weight of row i.
    #[inline]
    pub fn weight(&self, i: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[i])
    }

    /// How many cases are known to have failed.
    pub fn failures(&self) -> f64 {
        (0..self.rows()).filter(|&i| self.right[i] < f64::INFINITY).map(|i| self.weight(i)).sum()
    }

    /// Its entry; −∞ if it has none.
    #[inline]
    pub fn entry_of(&self, i: usize) -> f64 {
        self.entry.as_ref().map_or(f64::NEG_INFINITY, |entry| entry[i])
    }

    /// Its cutoff; ∞ if it has none.
    #[inline]
    pub fn cutoff_of(&self, i: usize) -> f64 {
        self.cutoff.as_ref().map_or(f64::INFINITY, |cutoff| cutoff[i])
    }

    /// Its background hazard; 0 if it has none.
    #[inline]
    pub fn background_of(&self, i: usize) -> f64 {
        self.background.as_ref().map_or(0.0, |background| background[i])
    }

    /// The number of its cause; 0 if none is known.
    #[inline]
    pub fn cause_of(&self, i: usize) -> f64 {
        self.cause.as_ref().map_or(0.0, |cause| cause[i])
    }

    /// The number of its group; 0 if there are none.
    #[inline]
    pub fn group_of(&self, i: usize) -> f64 {
        self.group.as_ref().map_or(0.0, |group| group[i])
    }

    /// Whether a unit may have several rows.
    pub fn has_stretches(&self) -> bool {
        self.id.is_some() && self.entry.is_some()
    }

    /// Whether their times and weights are all that a likelihood needs, so that a [`Sample`](super::Sample)
    /// can stand for them.
    pub fn are_times_alone(&self) -> bool {
        self.background.is_none() && self.cause.is_none() && self.group.is_none()
    }

    /// What is known of its lifetime, which cannot lie outside its window.
    #[inline(always)]
    pub fn observation(&self, i: usize, support: Support) -> Observation {
        match (self.left[i], self.right[i]) {
            (left, right) if left == right => Observation::Exact(left),
            (left, right) => {
                Observation::of(left.max(self.entry_of(i)), right.min(self.cutoff_of(i)), support)
            }
        }
    }

    /// What had to hold for it to be in the data at all.
    #[inline]
    pub fn window(&self, i: usize, support: Support) -> Observation {
        Observation::of(self.entry_of(i), self.cutoff_of(i), support)
    }

    /// Row i, if these are the rows of a life table.
    pub fn band(&self, i: usize) -> Option<Band> {
        let (from, to, exposure) = (self.left[i], self.right[i], self.exposure.as_ref()?[i]);
        Some(Band { from, to, deaths: self.weight(i), at_risk: exposure / (to - from) })
    }

    /// Whether row i has a part in the likelihood.
    #[inline]
    pub fn counts(&self, i: usize) -> bool {
        self.exposure.as_ref().map_or(self.weight(i), |exposure| exposure[i]) > 0.0
    }

    /// Fails unless the columns agree and every row is possible on this support.
    pub fn check(&self, support: Support) -> Result<()> {
        if self.columns().into_iter().flatten().any(|column| column.len() != self.rows()) {
            return Err(Error::invalid("the columns of `data` and `weights` differ in length"));
        }
        match (0..self.rows()).find(|&i| !self.is_possible(i, support.lower())) {
            Some(i) => Err(Error::invalid(format!(
                "`data` has a case that this family cannot take, at position {}",
                i + 1
            ))),
            None => Ok(()),
        }
    }

    fn is_possible(&self, i: usize, floor: f64) -> bool {
        let (left, right, entry, cutoff) = (self.left[i], self.right[i], self.entry_of(i), self.cutoff_of(i));
        let is_count = |x: f64| x >= 0.0 && x.is_finite();
        let is_ordered = match self.band(i) {
            Some(band) => {
                let is_exposed = band.at_risk > 0.0 || band.deaths == 0.0;
                left >= floor
                    && left < right
                    && (right - left).is_finite()
                    && is_count(band.at_risk)
                    && is_exposed
            }
            None if left == right => left.is_finite() && left >= floor && left <= cutoff,
            None => left < right && right > floor && left < cutoff,
        };
        let has_amounts = [self.weight(i), self.background_of(i), self.cause_of(i)].into_iter().all(is_count);
        is_ordered && entry <= right && entry.max(floor) < cutoff && has_amounts
    }

    /// The cases as cause k, from 0, sees them. One that failed otherwise is censored where it was last known
    /// to be running. A cutoff says nothing of one cause, and is dropped.
    pub fn of_cause(&self, k: usize, support: Support) -> Cases<'_> {
        let is_kept = |i: usize| self.cause_of(i) == k as f64 + 1.0;
        let left = (0..self.rows())
            .map(|i| self.left[i].max(if is_kept(i) { f64::NEG_INFINITY } else { support.lower() }));
        let right = (0..self.rows()).map(|i| if is_kept(i) { self.right[i] } else { f64::INFINITY });
        Cases {
            left: left.collect(),
            right: right.collect(),
            cutoff: None,
            removed: None,
            cause: None,
            ..self.borrowed()
        }
    }

    /// These rows, each standing for `factors` times as many cases.
    pub fn select(&self, rows: &[usize], factors: &[f64]) -> Cases<'static> {
        let (columns, chosen) = (self.columns(), || rows.iter().zip(factors));
        Cases::from_columns(std::array::from_fn(|j| match (columns[j], Self::COLUMNS[j].1) {
            (Some(column), Repetition::Kept) => Some(rows.iter().map(|&i| column[i]).collect()),
            (Some(column), _) => Some(chosen().map(|(&i, factor)| column[i] * factor).collect()),
            (None, Repetition::Counted) => Some(factors.to_vec().into()),
            (None, _) => None,
        }))
    }
}
