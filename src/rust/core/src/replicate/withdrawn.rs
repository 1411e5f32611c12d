//! Right-censored samples in which, at each censoring time of the data, the same share of the units at risk
//! is withdrawn.
//!
//! For a test that stopped at one time this is the test itself. Otherwise it is the data's censoring without
//! its chance variation. A sample takes one random number for each failure, however many units there are, so
//! evenly spread numbers give evenly spread samples.

use super::source::{Draw, Source, PIECE};
use super::stream::{uniform, Stream};
use super::truth::Truth;
use crate::data::Cases;
use crate::model::Model;
use crate::runtime::Runtime;
use crate::{Error, Result};

/// A time at which units are withdrawn.
struct Withdrawal {
    time: f64,
    /// The true cumulative hazard by then.
    hazard: f64,
    /// The share of the units at risk that leave.
    share: f64,
}

/// The source of such samples.
pub struct Withdrawn {
    truth: Truth,
    units: f64,
    withdrawals: Vec<Withdrawal>,
    last_in_data: f64,
}

impl Withdrawn {
    /// Whether it can stand for these cases: with no covariates, causes, plan or truncation, each is exact or
    /// right-censored, and some are censored.
    pub fn suits(model: &Model, cases: &Cases) -> bool {
        let is_plain =
            [&cases.entry, &cases.cutoff, &cases.exposure, &cases.removed].iter().all(|x| x.is_none())
                && cases.are_times_alone();
        let is_running = |i: usize| cases.right[i] == f64::INFINITY && cases.left[i].is_finite();
        let is_known = |i: usize| cases.left[i] == cases.right[i] || is_running(i);
        model.is_plain() && is_plain && (0..cases.rows()).all(is_known) && (0..cases.rows()).any(is_running)
    }

    /// Draws from `model` at `p`, for cases that it [suits](Self::suits).
    pub fn new(model: &Model, p: &[f64], cases: &Cases) -> Result<Self> {
        let truth = Truth::new(model, p)?;
        let mut rows: Vec<usize> = (0..cases.rows()).filter(|&i| cases.counts(i)).collect();
        // At equal times, failures come first.
        rows.sort_by(|&a, &b| {
            cases.left[a].total_cmp(&cases.left[b]).then(cases.right[a].total_cmp(&cases.right[b]))
        });
        let times: Vec<f64> = rows.iter().map(|&i| cases.left[i]).collect();
        let logs = truth.log_survivals(0..times.len(), &times);
        if logs.iter().any(|log| log.is_nan()) {
            return Err(Error::invalid(
                "the distribution to draw from has no survival at a time in the data",
            ));
        }
        let units: f64 = rows.iter().map(|&i| cases.weight(i)).sum();
        let (mut at_risk, mut withdrawals) = (units, Vec::new());
        for (&i, log) in rows.iter().zip(logs) {
            if cases.right[i] == f64::INFINITY {
                let share = (cases.weight(i) / at_risk).min(1.0);
                withdrawals.push(Withdrawal { time: cases.left[i], hazard: -log, share });
            }
            at_risk -= cases.weight(i);
        }
        let last_in_data = times.last().copied().unwrap_or(f64::NEG_INFINITY);
        Ok(Self { truth, units: units.round(), withdrawals, last_in_data })
    }
}

impl Source for Withdrawn {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Draw<'_>> {
        let (mut at_risk, mut hazard, mut levels) = (self.units, 0.0, Vec::new());
        let (mut waiting, mut running) = (self.withdrawals.iter().peekable(), Vec::new());
        // Whole units leave, and the fraction that is owed is carried to the next time.
        let mut owed = 0.5;
        // The units at risk meet this much hazard between them before the next one fails.
        let mut to_failure = -uniform(stream).ln();
        while at_risk > 0.0 {
            if let Some(next) = waiting.next_if(|next| at_risk * (next.hazard - hazard) < to_failure) {
                (to_failure, hazard) = (to_failure - at_risk * (next.hazard - hazard), next.hazard);
                owed += at_risk * next.share;
                let leaving = owed.floor().min(at_risk);
                (owed, at_risk) = (owed - leaving, at_risk - leaving);
                running.extend((leaving > 0.0).then_some((next.time, leaving)));
                continue;
            }
            hazard += to_failure / at_risk;
            levels.push(-hazard);
            (at_risk, to_failure) = (at_risk - 1.0, -uniform(stream).ln());
            if levels.len() % PIECE == 0 {
                runtime.check()?;
            }
        }
        let mut left = self.truth.lifetimes(0..levels.len(), &levels);
        left.iter().try_for_each(|&x| self.truth.check_draw(x, [x, x]))?;
        let (mut right, mut weights) = (left.clone(), vec![1.0; left.len()]);
        self.truth.censor_survivors(&mut left, &right, || self.last_in_data);
        for (time, count) in running {
            left.push(time);
            right.push(f64::INFINITY);
            weights.push(count);
        }
        Ok(Cases { weights: Some(weights.into()), ..Cases::between(left, right) }.into())
    }
}
