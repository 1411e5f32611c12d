//! The distributions that samples are drawn from.

use crate::family::{Family, Level, Quantity, Scale, Support};
use crate::model::Model;
use crate::{Error, Result};
use std::borrow::Cow;

/// The distribution of each row of a model. Without covariates, any row has the one distribution.
pub(super) struct Truth {
    family: Family,
    /// A column for each parameter, with a single value where it does not vary.
    parameters: Vec<Vec<f64>>,
    /// The number of the model's rows, if it has covariates.
    pub rows: Option<usize>,
    /// Whether a lifetime can be infinite.
    pub has_survivors: bool,
}

impl Truth {
    pub fn new(model: &Model, p: &[f64]) -> Result<Self> {
        if p.len() != model.size() || !model.family().accepts(&p[..model.family_size()]) {
            return Err(Error::invalid("the parameters to draw from are out of range"));
        }
        let rows = model.predictors().first().map(|predictor| predictor.rows);
        let size = rows.unwrap_or(1);
        let (family, parameters) = (model.row_family().clone(), model.row_parameters(p, 0..size));
        let truth = Self { family, parameters, rows, has_survivors: false };
        let at_infinity = truth.log_survivals(0..size, &vec![f64::INFINITY; size]);
        Ok(Self { has_survivors: at_infinity.iter().any(|&log| log > f64::NEG_INFINITY), ..truth })
    }

    pub fn support(&self) -> Support {
        self.family.support()
    }

    /// The log survival at each x, in the row beside it.
    pub fn log_survivals(&self, rows: impl Iterator<Item = usize> + Clone, x: &[f64]) -> Vec<f64> {
        self.map(rows, x.len(), |p, out| self.family.evaluate(Quantity::Survival, Scale::Log, x, p, out))
    }

    /// The log hazard at each x, in the row beside it.
    pub fn log_hazards(&self, rows: impl Iterator<Item = usize> + Clone, x: &[f64]) -> Vec<f64> {
        self.map(rows, x.len(), |p, out| self.family.evaluate(Quantity::Hazard, Scale::Log, x, p, out))
    }

    /// The lifetime that has each of these log survivals, in the row beside it.
    pub fn lifetimes(&self, rows: impl Iterator<Item = usize> + Clone, levels: &[f64]) -> Vec<f64> {
        self.map(rows, levels.len(), |p, out| self.family.quantile(Level::LogSurvival, levels, p, out))
    }

    /// Fails unless a lifetime that was drawn, and recorded as from `from` to `to`, can be fitted.
    pub fn check_draw(&self, lifetime: f64, [from, to]: [f64; 2]) -> Result<()> {
        if lifetime.is_nan() || to <= self.support().lower() || (from == f64::INFINITY && !self.has_survivors)
        {
            return Err(Error::invalid("a draw was too small or too large for a double"));
        }
        Ok(())
    }

    /// A case that never fails, and that would be watched for ever, is censored when the last is seen: in the
    /// sample that has these ends, or at `last_in_data`.
    pub fn censor_survivors(&self, left: &mut [f64], right: &[f64], last_in_data: impl FnOnce() -> f64) {
        if self.has_survivors {
            let last = right.iter().copied().filter(|end| end.is_finite()).fold(last_in_data(), f64::max);
            left.iter_mut().filter(|end| **end == f64::INFINITY).for_each(|end| *end = last);
        }
    }

    /// The `len` values that `fill` writes, given the parameters of these rows.
    fn map(
        &self,
        rows: impl Iterator<Item = usize> + Clone,
        len: usize,
        fill: impl FnOnce(&[&[f64]], &mut [f64]),
    ) -> Vec<f64> {
        let mut out = vec![0.0; len];
        if len > 0 {
            let columns = self.parameters.iter().map(|column| match column[..] {
                [_] => Cow::Borrowed(&column[..]),
                _ => rows.clone().map(|row| column[row]).collect(),
            });
            let columns: Vec<Cow<[f64]>> = columns.collect();
            fill(&columns.iter().map(|column| &**column).collect::<Vec<_>>(), &mut out);
        }
        out
    }
}
