//! The one place where objectives are made: a term for the data, or for a stand-in, plus the penalties.

use super::estimator::Input;
use super::problem::{Data, Problem};
use super::regression::{Reduction, Regression};
use crate::data::{Cases, Sample};
use crate::math::jet::Jet;
use crate::model::Model;
use crate::optimise::{Objective, Solution};
use crate::runtime::Runtime;
use crate::Result;
use std::sync::Arc;

/// A function of all a model's parameters that is added to the objective, on the scale of minus a
/// log-likelihood. Minus the log of a prior density is one.
pub trait Penalty: Send + Sync {
    /// Its value, with derivatives in the variables of [`Objective::jet`]: the logarithm of each positive
    /// parameter, and each other parameter itself. `p` has the held parameters too.
    fn jet(&self, p: &[f64]) -> Jet;
}

/// The data in an objective. A stand-in has the total weight of the data that it stands for, so it takes the
/// same penalties.
#[derive(Clone, Copy)]
pub(super) enum DataTerm<'d> {
    /// The sample, or a compressed one.
    Sample(&'d Sample),
    /// All the rows of a regression.
    Rows(&'d Regression<'d>),
    /// A stand-in for them, with the map from its parameters to the model's.
    Reduced(&'d Regression<'d>, &'d Reduction<'d>),
}

/// An objective that lives elsewhere.
struct Borrowed<'a>(&'a dyn Objective);

impl Objective for Borrowed<'_> {
    fn jet(&self, p: &[f64], runtime: &Runtime) -> Result<Jet> {
        self.0.jet(p, runtime)
    }

    fn value(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        self.0.value(p, runtime)
    }
}

/// An objective with penalties.
struct Penalised<'d> {
    data: Box<dyn Objective + 'd>,
    penalties: Vec<Arc<dyn Penalty>>,
    reduction: Option<&'d Reduction<'d>>,
}

impl Penalised<'_> {
    /// The sum of the penalties, in the parameters of the data's term.
    fn penalty(&self, p: &[f64]) -> Jet {
        match self.reduction {
            Some(reduction) => reduction.reduced_jet(&total(&self.penalties, &reduction.expanded(p))),
            None => total(&self.penalties, p),
        }
    }
}

fn total(penalties: &[Arc<dyn Penalty>], p: &[f64]) -> Jet {
    penalties.iter().fold(Jet::constant(0.0, p.len()), |sum, penalty| sum.plus(1.0, &penalty.jet(p)))
}

impl Objective for Penalised<'_> {
    fn jet(&self, p: &[f64], runtime: &Runtime) -> Result<Jet> {
        Ok(self.data.jet(p, runtime)?.plus(1.0, &self.penalty(p)))
    }

    fn value(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        Ok(self.data.value(p, runtime)? + self.penalty(p).value)
    }

    fn has_exact_hessian(&self) -> bool {
        self.data.has_exact_hessian()
    }

    /// That of the data's term, so `value` must be without the penalties.
    fn statistic(&self, value: f64) -> f64 {
        self.data.statistic(value)
    }
}

impl<'a> Problem<'a> {
    /// What a fit minimises: the estimator's objective, plus the penalties.
    pub fn objective(&self) -> Result<Box<dyn Objective + 'a>> {
        self.objective_on(match self.data {
            Data::Sample(sample) => DataTerm::Sample(sample),
            Data::Rows(regression, _) => DataTerm::Rows(regression),
        })
    }

    /// Gives `work` the same for other `cases`, which `model` has the rows of.
    pub(super) fn with_objective_on<T>(
        &self,
        model: &Model,
        cases: Cases,
        runtime: &Runtime,
        work: impl FnOnce(&dyn Objective) -> Result<T>,
    ) -> Result<T> {
        if model.fits_sample(&cases) {
            let sample = Sample::new(&cases, model.family().support(), runtime)?;
            return work(self.objective_on(DataTerm::Sample(&sample))?.as_ref());
        }
        let regression = Regression::new(model.borrowed(), cases, runtime)?;
        let objective = self.objective_on(DataTerm::Rows(&regression))?;
        work(objective.as_ref())
    }

    /// The same with `term` for the data.
    pub(super) fn objective_on<'d>(&self, term: DataTerm<'d>) -> Result<Box<dyn Objective + 'd>> {
        let (data, reduction): (Box<dyn Objective + 'd>, _) = match term {
            DataTerm::Sample(sample) => {
                let free = self.space.free().len();
                let input = Input { family: self.family(), sample, free, moments: &self.moments };
                (self.estimator.objective(input)?, None)
            }
            DataTerm::Rows(regression) => (Box::new(Borrowed(regression)), None),
            DataTerm::Reduced(stand_in, reduction) => (Box::new(Borrowed(stand_in)), Some(reduction)),
        };
        if !self.is_penalised() {
            return Ok(data);
        }
        Ok(Box::new(Penalised { data, penalties: self.penalties.clone(), reduction }))
    }

    /// Whether the objective is more than the data's term.
    pub(super) fn is_penalised(&self) -> bool {
        !self.penalties.is_empty()
    }

    /// The sum of the penalties at `p`.
    pub(super) fn penalty(&self, p: &[f64]) -> f64 {
        self.penalties.iter().fold(0.0, |sum, penalty| sum + penalty.jet(p).value)
    }

    /// The objective's only optimum, if a regression's pilot has found it already. The pilot knows nothing of
    /// penalties or bounds.
    pub(super) fn only_optimum(&self) -> Option<Solution> {
        let Data::Rows(_, pilot) = &self.data else { return None };
        let is_free = (0..self.space.size()).all(|i| self.space.is_unbounded(i));
        pilot.likelihood_optimum.clone().filter(|_| is_free && !self.is_penalised())
    }
}

#[cfg(test)]
mod tests;
