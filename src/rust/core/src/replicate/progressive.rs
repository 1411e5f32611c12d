//! Samples under progressive type II censoring: at each failure of a test, a planned number of the units
//! still running are withdrawn. Plain type II censoring withdraws them all at the last.

use super::source::{Draw, Source, PIECE};
use super::stream::{next_failure, Stream};
use super::truth::Truth;
use crate::data::Cases;
use crate::error::try_with_capacity;
use crate::model::Model;
use crate::runtime::Runtime;
use crate::{Error, Result};

/// Tests that follow their plans, drawn by the method of Balakrishnan and Sandhu (1995): one exponential
/// spacing for each failure, however many units there are.
///
/// A sample has a row for each failure, in the order of the data's, and then a weighted row for each
/// withdrawal. Where a failure never comes, as with a cure fraction, the units left are censored at the last
/// time in the data or in the sample.
pub struct Progressive {
    truth: Truth,
    /// The failures of each test in order of time: the row of the sample, and the units at risk just before.
    tests: Vec<Vec<(usize, f64)>>,
    /// For each withdrawal, the sample's row of the failure at which it is made.
    withdrawals: Vec<usize>,
    /// The columns that all samples share: all but their ends.
    shared: Cases<'static>,
    /// The row of the data for each row of a sample.
    rows: Vec<usize>,
    last_in_data: f64,
}

impl Progressive {
    /// Repeats the tests behind `cases`. Tied failures are taken in the order of their rows.
    pub fn of(model: &Model, p: &[f64], cases: &Cases) -> Result<Self> {
        let plan = cases.removed.as_deref().ok_or_else(|| Error::invalid("these cases have no plan"))?;
        let failures: Vec<usize> = (0..cases.rows()).filter(|&i| cases.left[i] == cases.right[i]).collect();
        let of_failures = |column: &[f64]| failures.iter().map(|&i| column[i]).collect::<Vec<_>>();
        let (removed, times) = (of_failures(plan), of_failures(&cases.left));
        let test = cases.test.as_deref().map(of_failures);
        let total: f64 = (0..cases.rows()).map(|i| cases.weight(i)).sum();
        if total != removed.iter().sum::<f64>() + removed.len() as f64 {
            return Err(Error::invalid("the cases are not the failures and withdrawn units of their plan"));
        }
        let test_of = |&i: &usize| test.as_ref().map_or(0.0, |test| test[i]);
        let mut order: Vec<usize> = (0..failures.len()).collect();
        order.sort_by(|a, b| test_of(a).total_cmp(&test_of(b)).then(times[*a].total_cmp(&times[*b])));
        let mut source = Self::of_tests(model, p, &removed, order.chunk_by(|a, b| test_of(a) == test_of(b)))?;
        source.shared.test = test.as_ref().map(|test| source.rows.iter().map(|&i| test[i]).collect());
        source.rows.iter_mut().for_each(|row| *row = failures[*row]);
        Ok(Self { last_in_data: times.into_iter().fold(f64::NEG_INFINITY, f64::max), ..source })
    }

    /// One test that withdraws `removed` units at its failures in turn, for a model without covariates.
    pub fn new(model: &Model, p: &[f64], removed: &[f64]) -> Result<Self> {
        Self::of_tests(model, p, removed, [&(0..removed.len()).collect::<Vec<_>>()[..]].into_iter())
    }

    /// Each of `tests` has the positions of its failures in `removed`, in order of time.
    fn of_tests<'t>(
        model: &Model,
        p: &[f64],
        removed: &[f64],
        tests: impl Iterator<Item = &'t [usize]>,
    ) -> Result<Self> {
        if removed.is_empty() || !removed.iter().all(|&count| count >= 0.0 && count.fract() == 0.0) {
            return Err(Error::invalid("a plan needs a whole number of units to withdraw at each failure"));
        }
        let with_risk_sets = |failures: &[usize]| {
            let mut at_risk: f64 = failures.iter().map(|&i| 1.0 + removed[i]).sum();
            let step = |&i: &usize| {
                let before = at_risk;
                at_risk -= 1.0 + removed[i];
                (i, before)
            };
            failures.iter().map(step).collect()
        };
        let withdrawals: Vec<usize> = (0..removed.len()).filter(|&i| removed[i] > 0.0).collect();
        let counts = removed.iter().map(|_| 1.0).chain(withdrawals.iter().map(|&i| removed[i]));
        let shared = Cases {
            weights: Some(counts.collect()),
            removed: Some(removed.iter().copied().chain(withdrawals.iter().map(|_| 0.0)).collect()),
            ..Cases::default()
        };
        Ok(Self {
            truth: Truth::new(model, p)?,
            tests: tests.map(with_risk_sets).collect(),
            rows: (0..removed.len()).chain(withdrawals.iter().copied()).collect(),
            withdrawals,
            shared,
            last_in_data: f64::NEG_INFINITY,
        })
    }

    /// The times of a sample's failures, in the order of its rows; ∞ for one that never comes.
    pub fn failures(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Vec<f64>> {
        let mut levels = vec![0.0; self.rows.len() - self.withdrawals.len()];
        for test in &self.tests {
            let mut level = 0.0;
            for &(row, at_risk) in test {
                level = next_failure(level, at_risk, stream);
                levels[row] = level;
            }
        }
        let mut times = try_with_capacity(self.rows.len())?;
        for (levels, rows) in levels.chunks(PIECE).zip(self.rows.chunks(PIECE)) {
            runtime.check()?;
            times.extend(self.truth.lifetimes(rows[..levels.len()].iter().copied(), levels));
        }
        times.iter().try_for_each(|&x| self.truth.check_draw(x, [x, x]))?;
        Ok(times)
    }
}

impl Source for Progressive {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Draw<'_>> {
        let mut right = self.failures(stream, runtime)?;
        let mut left: Vec<f64> =
            right.iter().copied().chain(self.withdrawals.iter().map(|&i| right[i])).collect();
        right.resize(left.len(), f64::INFINITY);
        self.truth.censor_survivors(&mut left, &right, || self.last_in_data);
        let cases = Cases { left: left.into(), right: right.into(), ..self.shared.borrowed() };
        Ok(Draw { cases, rows: self.truth.rows.map(|_| self.rows[..].into()) })
    }
}
