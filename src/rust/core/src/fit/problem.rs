//! All that defines a fit.

use super::estimator::{Estimator, MatchedMoments, LIKELIHOOD};
use super::likelihood::likelihood;
use super::objective::Penalty;
use super::regression::{Pilot, Regression};
use super::rough_cdf::RoughCdf;
use super::spike;
use super::starts::{Guess, StartMaker};
use crate::data::{Cases, Sample};
use crate::family::Family;
use crate::model::Model;
use crate::optimise::tuning::{SEARCH_POINTS, UNCOMPRESSED_ROWS};
use crate::optimise::{Objective, Solution, Space, Starts};
use crate::runtime::Runtime;
use crate::{Error, Result};
use std::cell::LazyCell;
use std::sync::Arc;

/// What is fitted.
#[derive(Clone)]
pub(super) enum Data<'a> {
    /// Cases that share one distribution.
    Sample(&'a Sample),
    /// Cases that each have their own, or that have a background hazard or a cause.
    Rows(&'a Regression<'a>, Arc<Pilot>),
}

/// A model to fit to data.
#[derive(Clone)]
pub struct Problem<'a> {
    /// The parameters and their bounds. Fix or restrict them here.
    pub space: Space,
    /// What to minimise.
    pub estimator: &'static Estimator,
    /// What is added to the estimator's objective, in the search and in profiles. Standard errors come from
    /// the curvature of the sum.
    pub penalties: Vec<Arc<dyn Penalty>>,
    /// What the method of moments matches.
    pub moments: MatchedMoments,
    /// Multiplies the number of scattered starts of a global search.
    pub breadth: usize,
    pub(super) data: Data<'a>,
    pub(super) start_maker: Arc<StartMaker>,
}

impl<'a> Problem<'a> {
    /// The problem with every parameter free. The sample must be made for the family's support.
    pub fn new(family: &Family, sample: &'a Sample, estimator: &'static Estimator) -> Result<Self> {
        let smaller =
            (sample.rows() > UNCOMPRESSED_ROWS).then(|| sample.compressed(SEARCH_POINTS)).transpose()?;
        let rough_cdf = RoughCdf::new(smaller.as_ref().unwrap_or(sample), family.support())?;
        let start_maker =
            StartMaker::new(&Model::plain(family), Guess { coefficients: Vec::new(), rough_cdf }, None);
        Ok(Self::from_parts(Data::Sample(sample), start_maker, estimator))
    }

    /// The problem of maximising the likelihood of a regression, with every parameter free.
    pub fn regression(regression: &'a Regression<'a>, runtime: &Runtime) -> Result<Self> {
        let pilot = Pilot::new(regression, runtime)?;
        let start_maker = StartMaker::new(regression.model(), pilot.guess.clone(), pilot.null.clone());
        Ok(Self::from_parts(Data::Rows(regression, Arc::new(pilot)), start_maker, LIKELIHOOD))
    }

    /// Gives `work` the problem of fitting `model` to `cases`, with every parameter free. Only the likelihood
    /// can take cases row by row.
    pub fn with<T>(
        model: &Model,
        cases: Cases,
        estimator: &'static Estimator,
        runtime: &Runtime,
        work: impl FnOnce(Problem) -> Result<T>,
    ) -> Result<T> {
        if model.fits_sample(&cases) {
            let sample = Sample::new(&cases, model.family().support(), runtime)?;
            drop(cases);
            return work(Problem::new(model.family(), &sample, estimator)?);
        }
        if !estimator.is_likelihood() {
            return Err(Error::invalid(
                "Only maximum likelihood can use covariates, causes or a background.",
            ));
        }
        let regression = Regression::new(model.borrowed(), cases, runtime)?;
        work(Problem::regression(&regression, runtime)?)
    }

    fn from_parts(data: Data<'a>, start_maker: Arc<StartMaker>, estimator: &'static Estimator) -> Self {
        Self {
            space: start_maker.space(),
            estimator,
            penalties: Vec::new(),
            moments: MatchedMoments::default(),
            breadth: 1,
            data,
            start_maker,
        }
    }

    /// The family at x = 0.
    pub fn family(&self) -> &Family {
        self.start_maker.model().family()
    }

    /// The sample, unless the cases are taken row by row.
    pub fn sample(&self) -> Option<&'a Sample> {
        match self.data {
            Data::Sample(sample) => Some(sample),
            Data::Rows(..) => None,
        }
    }

    /// The log-likelihood of the data, with no penalty.
    pub fn log_likelihood(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        Ok(-match self.data {
            Data::Sample(sample) => likelihood(self.family(), sample).value(p, runtime)?,
            Data::Rows(regression, _) => regression.value(p, runtime)?,
        })
    }

    /// A moderate member of the family that passes through the data's quartiles.
    pub fn plain_start(&self) -> Vec<f64> {
        self.start_maker.plain(&self.space)
    }

    /// Whether the density at 0 is positive and finite, whatever the free parameters are.
    pub fn takes_zero(&self) -> bool {
        self.start_maker.random(&self.space, 2).into_iter().all(|start| {
            // Any factor would do that takes every parameter off its round starting value.
            let mut p: Vec<f64> = start.iter().map(|x| x * 0.937).collect();
            self.space.confine(&mut p);
            let of_row = self.start_maker.model().row_parameters(&p, 0..1).concat();
            (self.start_maker.model().row_family().ends(&of_row).power - 1.0).abs() <= f64::EPSILON
        })
    }

    /// Whether a value was observed at the very end of the support.
    pub(super) fn has_zero(&self) -> bool {
        let floor = self.family().support().lower();
        match self.data {
            Data::Sample(sample) => sample.exact.x.first() == Some(&floor),
            Data::Rows(regression, _) => {
                let cases = regression.cases();
                (0..cases.rows()).any(|i| cases.right[i] == floor && cases.counts(i))
            }
        }
    }

    /// The observation on which a solution has a spike. Only the likelihood can have one: the other
    /// objectives are bounded.
    pub(super) fn spike(&self, space: &Space, solution: &Solution) -> Option<f64> {
        let (rough_cdf, p) = (&self.start_maker.guess.rough_cdf, &solution.parameters);
        let peak = match self.data {
            _ if !self.estimator.is_likelihood() => None,
            Data::Sample(sample) => spike::in_sample(self.family(), sample, rough_cdf, p),
            Data::Rows(regression, _) => spike::in_regression(regression, rough_cdf, p),
        };
        peak.filter(|peak| peak.is_spike(self.family(), space, solution)).map(|peak| peak.at)
    }

    /// The end of the support, if a value lies on it and `p` has a spike there. Any estimator that needs the
    /// density on an end can have one.
    pub(super) fn spike_on_end(&self, p: &[f64]) -> Option<f64> {
        let ends = spike::reachable_ends(self.family(), &p[..self.family().parameters().len()]);
        let least = |x: &[f64]| x.iter().copied().filter(|&x| x > 0.0).fold(f64::MAX, f64::min);
        let has_spike = |&side: &usize| match self.data {
            Data::Sample(Sample { exact, .. }) => {
                [exact.x.first(), exact.x.last()][side] == Some(&ends[side])
                    && spike::is_on_end(self.family(), p, side, least(&exact.x))
            }
            Data::Rows(regression, _) => {
                let (model, cases) = (regression.model(), regression.cases());
                let is_on_end = |&i: &usize| cases.left[i] == ends[side] && cases.right[i] == ends[side];
                let least = LazyCell::new(|| least(&cases.right));
                (0..cases.rows()).filter(is_on_end).filter(|&i| cases.counts(i)).any(|i| {
                    let of_row = model.row_parameters(p, i..i + 1).concat();
                    spike::is_on_end(model.row_family(), &of_row, side, *least)
                })
            }
        };
        let mut sides = (0..2).filter(|&side| ends[side].is_finite() && !self.estimator.takes_any_zero);
        sides.find(has_spike).map(|side| ends[side])
    }

    /// Whether a parameter may lose all effect, as when components coincide or a term of a sum vanishes.
    pub(super) fn may_have_redundant_parameters(&self) -> bool {
        self.family().always_has_spikes() || !self.family().is_built_in()
    }

    /// Whether any of the family's parameters has covariates of its own.
    pub(super) fn has_varying_parameters(&self) -> bool {
        self.start_maker.model().predictors().iter().any(|predictor| !predictor.target.is_effect())
    }

    /// Whether the objective is sure to have the family's symmetries. A parameter's covariates can break
    /// them, and so can a penalty.
    pub(super) fn keeps_symmetries(&self) -> bool {
        !self.has_varying_parameters() && !self.is_penalised()
    }

    /// `p` with the family's components in their order, if that is another point of the space.
    pub(super) fn relabelled(&self, p: &[f64]) -> Option<Vec<f64>> {
        let mut ordered = p.to_vec();
        self.family().order_components(&mut ordered[..self.start_maker.model().family_size()]);
        (ordered != p && self.keeps_symmetries() && self.space.contains(&ordered)).then_some(ordered)
    }
}
