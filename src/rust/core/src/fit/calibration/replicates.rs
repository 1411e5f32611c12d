//! How the replicates of a calibration are observed.
//!
//! They are the same whatever the order of the data's rows, and whether equal cases are repeated or counted.

use crate::data::Cases;
use crate::model::{Model, Predictor};
use crate::replicate::{parametric, run_evenly, Draw, Source, Weights, Withdrawn};
use crate::runtime::Runtime;
use crate::{Error, Result};
use std::cmp::Ordering;

/// Without covariates, units that are running at more times than this are pooled at about this many. How
/// the censoring times are spread hardly moves a cutoff, and a fleet then costs no more than a small test.
const CENSORING_TIMES: usize = 64;

/// Samples that are observed as some data were.
pub struct Replicates {
    model: Model<'static>,
    cases: Cases<'static>,
}

impl Replicates {
    /// Those like `cases`, which `model` has the rows of.
    pub fn like(model: &Model, cases: &Cases, runtime: &Runtime) -> Result<Self> {
        let offsets = model.predictors().iter().filter_map(|predictor| predictor.offset.as_deref());
        let covariates = model.predictors().iter().flat_map(Predictor::columns).chain(offsets);
        let others =
            [&cases.entry, &cases.cutoff, &cases.removed, &cases.test, &cases.exposure, &cases.cause];
        let others = others.into_iter().chain([&cases.group, &cases.id]);
        let others = others.filter_map(|column| column.as_deref());
        let keys: Vec<&[f64]> =
            [&*cases.right, &*cases.left].into_iter().chain(others).chain(covariates).collect();
        let compare = |&a: &usize, &b: &usize| {
            keys.iter()
                .map(|key| key[a].total_cmp(&key[b]))
                .find(|order| order.is_ne())
                .unwrap_or(Ordering::Equal)
        };
        let mut rows: Vec<usize> = (0..cases.rows()).filter(|&i| cases.counts(i)).collect();
        runtime.sort(&mut rows, |a, b| compare(a, b).is_lt())?;

        // A plan has a row for each failure, and a life table one for each band.
        let may_merge = cases.removed.is_none() && cases.exposure.is_none();
        let merged = |same: &[usize]| (same[0], same.iter().map(|&i| cases.weight(i)).sum::<f64>());
        let (rows, weights): (Vec<usize>, Vec<f64>) =
            rows.chunk_by(|a, b| may_merge && compare(a, b).is_eq()).map(merged).unzip();
        let cases = Cases { weights: Some(weights.into()), ..cases.select(&rows, &vec![1.0; rows.len()]) };
        let may_pool =
            may_merge && model.fits_sample(&cases) && cases.entry.is_none() && cases.cutoff.is_none();
        Ok(Self { model: model.select(&rows), cases: if may_pool { pooled(cases) } else { cases } })
    }

    /// How many of the data's cases are known to have failed.
    pub(super) fn failures(&self) -> f64 {
        self.cases.failures()
    }

    fn source(&self, truth: &[f64]) -> Result<Box<dyn Source + '_>> {
        if Withdrawn::suits(&self.model, &self.cases) {
            return Ok(Box::new(Withdrawn::new(&self.model, truth, &self.cases)?));
        }
        parametric(&self.model, truth, self.cases.borrowed(), Weights::Counts)
    }

    /// What `analyse` makes of each of `count` samples from `truth`, if it can be drawn and analysed.
    pub(super) fn each<T: Send>(
        &self,
        truth: &[f64],
        count: u32,
        runtime: &Runtime,
        analyse: impl Fn(&Model, Cases, &Runtime) -> Result<T> + Sync,
    ) -> Result<Vec<Option<T>>> {
        let source = match self.source(truth) {
            Err(Error::Invalid(_)) => return Ok((0..count).map(|_| None).collect()),
            source => source?,
        };
        let analyse = |draw: Draw, runtime: &Runtime| analyse(&draw.model(&self.model), draw.cases, runtime);
        Ok(run_evenly(source.as_ref(), count, runtime, analyse)?
            .into_iter()
            .map(|found| found.ok())
            .collect())
    }
}

/// Sorted `cases`, with the running units in pools of about equal weight, each at its mean time.
fn pooled(cases: Cases<'static>) -> Cases<'static> {
    let first = cases.right.partition_point(|&end| end < f64::INFINITY);
    let running = first..cases.rows();
    if running.len() <= CENSORING_TIMES {
        return cases;
    }
    let share = running.clone().map(|i| cases.weight(i)).sum::<f64>() / CENSORING_TIMES as f64;
    let mut left = cases.left[..first].to_vec();
    let mut weights: Vec<f64> = (0..first).map(|i| cases.weight(i)).collect();
    for i in running {
        let last = weights.len().wrapping_sub(1);
        if weights.len() > first && weights[last] < share && left[last].is_finite() {
            weights[last] += cases.weight(i);
            left[last] += (cases.left[i] - left[last]) * (cases.weight(i) / weights[last]);
        } else {
            left.push(cases.left[i]);
            weights.push(cases.weight(i));
        }
    }
    let right = cases.right[..left.len()].to_vec();
    Cases { weights: Some(weights.into()), ..Cases::between(left, right) }
}
