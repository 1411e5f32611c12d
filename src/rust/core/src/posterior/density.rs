//! The posterior's density, in the coordinates of its prior.

use super::normal::Normal;
use super::prior::{Located, Prior};
use crate::math::jets::Order;
use crate::model::{Model, Row};
use crate::optimise::Objective;
use crate::predict::{Point, Prediction};
use crate::runtime::Runtime;
use crate::sampler::{particle_count, Density};
use crate::Result;

/// What the user believes of some predictions. Each belief is a further factor of the prior.
#[derive(Clone, Copy)]
pub struct Beliefs<'a> {
    /// What is predicted.
    pub prediction: &'a Prediction<'a>,
    /// Where.
    pub points: &'a [Point],
    /// The distribution of each one's score.
    pub scores: &'a [Normal],
}

/// The prior, times any beliefs and any likelihood.
#[derive(Clone, Copy)]
pub(super) struct Posterior<'a> {
    pub model: &'a Model<'a>,
    pub mean_row: &'a Row,
    pub prior: &'a Prior,
    pub beliefs: Option<Beliefs<'a>>,
    /// Minus the log-likelihood.
    pub likelihood: Option<&'a dyn Objective>,
    /// Whether components are kept in their order. Where nothing tells them apart, any other labelling is a
    /// copy.
    pub is_ordered: bool,
}

impl Posterior<'_> {
    /// The number of particles that it needs. Coefficients are not taken to have modes of their own.
    pub fn particles(&self) -> usize {
        let of_family = self.prior.positions().filter(|&i| i < self.model.family_size()).count();
        particle_count(self.prior.dimension(), of_family)
    }

    /// `p` with its components in the order of their medians.
    pub fn ordered(&self, p: &[f64]) -> Vec<f64> {
        let mut ordered = p.to_vec();
        self.model.family().order_components(&mut ordered[..self.model.family_size()]);
        ordered
    }

    /// Whether the parameters give no distribution, though each is in its range: a mixture's weights pass 1,
    /// or a typed formula is no cdf.
    pub fn excludes(&self, p: &[f64]) -> bool {
        let family = self.model.row_family();
        if family.is_built_in() {
            return false;
        }
        let in_row = self.mean_row.parameters(p);
        let is_in_range =
            family.parameters().iter().zip(&in_row).all(|(parameter, &x)| parameter.range.contains(x));
        is_in_range
            && (!family.accepts(&in_row) || (family.is_suspect(&in_row) && family.fault(&in_row).is_some()))
    }

    /// What `point` stands for, with the beliefs in its density.
    pub fn believed(&self, point: &[f64], runtime: &Runtime) -> Result<Located> {
        let mut located = self.prior.locate(point);
        if let Some(Beliefs { prediction, points, scores }) =
            self.beliefs.filter(|_| located.log_density.is_finite())
        {
            let found = prediction.answers(points, &located.parameters, Order::Value, None, runtime)?.scores;
            located.log_density +=
                scores.iter().zip(found).map(|(normal, score)| normal.log_density(score)).sum::<f64>();
        }
        Ok(located)
    }
}

impl Density for Posterior<'_> {
    /// The free parameters, in their order.
    fn quantities(&self, point: &[f64]) -> Vec<f64> {
        let p = self.prior.locate(point).parameters.into_iter().enumerate();
        p.filter(|&(i, _)| self.prior.is_free(i)).map(|(_, value)| value).collect()
    }

    fn log_at(&self, point: &[f64], runtime: &Runtime) -> Result<f64> {
        let Located { parameters: p, log_density, .. } = self.believed(point, runtime)?;
        if !log_density.is_finite() || self.excludes(&p) || (self.is_ordered && self.ordered(&p) != p) {
            return Ok(f64::NEG_INFINITY);
        }
        Ok(log_density - self.likelihood.map_or(Ok(0.0), |likelihood| likelihood.value(&p, runtime))?)
    }
}
