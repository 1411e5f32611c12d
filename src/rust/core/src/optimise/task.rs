//! What is minimised, and where.

use super::space::Space;
use crate::math::jet::Jet;
use crate::runtime::Runtime;
use crate::Result;

/// A function to be minimised.
///
/// It should be scaled like minus a log-likelihood: a change of 1 matters and one of 1e-6 does
/// not, and each observation adds about 1 to the curvature.
pub trait Objective: Sync {
    /// Its value, with derivatives by the logarithm of each [positive](super::Dimension::is_positive)
    /// parameter and by each other parameter itself. The value is ∞ or NaN where there is none.
    fn jet(&self, p: &[f64], runtime: &Runtime) -> Result<Jet>;

    /// The value alone, where that is cheaper.
    fn value(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        Ok(self.jet(p, runtime)?.value)
    }

    /// Whether its Hessian is exact. An approximate one can take a level ridge for an optimum.
    fn has_exact_hessian(&self) -> bool {
        true
    }

    /// What to report for a value of the objective: that value before it was scaled.
    fn statistic(&self, value: f64) -> f64 {
        value
    }
}

/// An objective within a space.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// What to minimise.
    pub objective: &'a dyn Objective,
    /// Where.
    pub space: &'a Space,
    /// On what threads.
    pub runtime: &'a Runtime,
}

impl<'a> Task<'a> {
    /// The same objective within another space.
    pub fn within(self, space: &'a Space) -> Self {
        Self { space, ..self }
    }

    /// The objective at `p`; ∞ where there is none.
    pub fn value(self, p: &[f64]) -> Result<f64> {
        Ok(self.objective.value(p, self.runtime)?.min(f64::INFINITY))
    }

    /// The objective at `p`, with its derivatives.
    pub fn jet(self, p: &[f64]) -> Result<Jet> {
        self.objective.jet(p, self.runtime)
    }
}
