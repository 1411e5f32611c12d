//! Mixtures of multivariate Student's distributions.

use super::tuning::{BROAD_WEIGHT, NEARLY_NORMAL, SPARE_FREEDOM};
use crate::math::elementary::log_sum_exp;
use crate::math::matrix::{dot, Cholesky, Short, Symmetric};
use crate::replicate::Stream;
use rand::Rng;
use rand_distr::{ChiSquared, StandardNormal};
use statrs::function::gamma::ln_gamma;

/// A multivariate Student's distribution.
#[derive(Clone)]
pub struct Student {
    centre: Vec<f64>,
    /// The factor of its scale matrix.
    factor: Cholesky,
    freedom: f64,
    /// The log of its density at the centre.
    log_peak: f64,
    /// The laws of the divisor of a draw's variance: before the draw is seen, and given it.
    divisors: [ChiSquared<f64>; 2],
}

/// A mixture of them, whose weights add up to 1.
#[derive(Clone, Default)]
pub struct Mixture {
    components: Vec<Student>,
    log_weights: Vec<f64>,
}

impl Student {
    /// The one that is a little wider than the normal with these moments, unless `covariance` is singular.
    pub fn covering(centre: Vec<f64>, covariance: &Symmetric) -> Option<Self> {
        let freedom = centre.len() as f64 + SPARE_FREEDOM;
        Self::new(centre, covariance.cholesky(|diagonal| diagonal)?, freedom)
    }

    pub(super) fn new(centre: Vec<f64>, factor: Cholesky, freedom: f64) -> Option<Self> {
        let size = centre.len() as f64;
        let log_peak = ln_gamma(0.5 * (freedom + size))
            - ln_gamma(0.5 * freedom)
            - 0.5 * (size * (freedom * std::f64::consts::PI).ln() + factor.log_determinant());
        let divisors = [ChiSquared::new(freedom).ok()?, ChiSquared::new(freedom + size).ok()?];
        Some(Self { centre, factor, freedom, log_peak, divisors })
    }

    /// Its mode.
    pub fn centre(&self) -> &[f64] {
        &self.centre
    }

    /// The squared Mahalanobis distance of `point` from the centre.
    pub fn distance(&self, point: &[f64]) -> f64 {
        squared_distance(&self.centre, &self.factor, point)
    }

    /// The log of its density.
    pub fn log_density(&self, point: &[f64]) -> f64 {
        let power = 0.5 * (self.freedom + point.len() as f64);
        self.log_peak - power * (1.0 + self.distance(point) / self.freedom).ln()
    }

    /// Sets `out` to the centre plus normal noise with `variance` times the scale matrix.
    fn scatter(&self, variance: f64, stream: &mut Stream, out: &mut [f64]) {
        let deviation = variance.sqrt();
        out.fill_with(|| deviation * stream.sample::<f64, _>(StandardNormal));
        self.factor.multiply(out);
        out.iter_mut().zip(&self.centre).for_each(|(x, centre)| *x += centre);
    }

    /// Sets `out` to a point near `from`, by a move that is reversible for this distribution: the
    /// Crank-Nicolson move of the normal from which `from` may have come. A `length` of 1 forgets its
    /// direction.
    pub(super) fn step(&self, from: &[f64], length: f64, stream: &mut Stream, out: &mut [f64]) {
        let variance = (self.freedom + self.distance(from)) / stream.sample(self.divisors[1]);
        self.scatter(length * length * variance, stream, out);
        let kept = (1.0 - length * length).sqrt();
        out.iter_mut().zip(from.iter().zip(&self.centre)).for_each(|(x, (from, centre))| {
            *x += kept * (from - centre);
        });
    }
}

/// The squared length of `point` − `centre`, in the units of the matrix with this `factor`.
pub(super) fn squared_distance(centre: &[f64], factor: &Cholesky, point: &[f64]) -> f64 {
    let mut offset: Short<f64> = point.iter().zip(centre).map(|(x, centre)| x - centre).collect();
    factor.forward(&mut offset);
    dot(&offset, &offset)
}

/// A position drawn with these `chances`, which add up to 1.
pub(super) fn picked(mut chances: impl ExactSizeIterator<Item = f64>, stream: &mut Stream) -> usize {
    let (last, mut left) = (chances.len() - 1, stream.gen::<f64>());
    let is_reached = |chance: f64| {
        left -= chance;
        left < 0.0
    };
    chances.position(is_reached).unwrap_or(last)
}

impl Mixture {
    /// The mixture of these components, each with the log of a weight in any unit.
    pub fn new(weighted: impl IntoIterator<Item = (f64, Student)>) -> Self {
        let (mut log_weights, components): (Vec<f64>, Vec<Student>) = weighted.into_iter().unzip();
        let total = log_sum_exp(&log_weights);
        log_weights.iter_mut().for_each(|log| *log -= total);
        Self { components, log_weights }
    }

    /// Its components. One with none is no distribution, and can only be [joined](Self::joined) to another.
    pub fn components(&self) -> &[Student] {
        &self.components
    }

    /// The mixture of this one and `other`, which has this `share` of the weight.
    pub fn joined(&self, other: &Self, share: f64) -> Self {
        let weighted = |mixture: &Self, share: f64| -> Vec<(f64, Student)> {
            let logs = mixture.log_weights.iter().map(|log| log + share.ln());
            logs.zip(mixture.components.iter().cloned()).collect()
        };
        Self::new(weighted(self, 1.0 - share).into_iter().chain(weighted(other, share)))
    }

    /// The same with components that are all but normal, beside a small share of these for their tails.
    pub fn nearly_normal(&self) -> Self {
        let lighter = |(component, &log): (&Student, &f64)| {
            let Student { centre, factor, freedom, .. } = component.clone();
            Some((log, Student::new(centre, factor, NEARLY_NORMAL * freedom)?))
        };
        Self::new(self.components.iter().zip(&self.log_weights).filter_map(lighter))
            .joined(self, BROAD_WEIGHT)
    }

    /// The log of each component's weight times its density.
    fn log_terms<'a>(&'a self, point: &'a [f64]) -> impl ExactSizeIterator<Item = f64> + 'a {
        self.components
            .iter()
            .zip(&self.log_weights)
            .map(|(component, log)| log + component.log_density(point))
    }

    /// The log of its density.
    pub fn log_density(&self, point: &[f64]) -> f64 {
        log_sum_exp(&self.log_terms(point).collect::<smallvec::SmallVec<[f64; 64]>>())
    }

    /// A draw.
    pub fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let mut point = vec![0.0; self.components[0].centre.len()];
        self.draw_into(stream, &mut point);
        point
    }

    pub(super) fn draw_into(&self, stream: &mut Stream, out: &mut [f64]) {
        let component = &self.components[picked(self.log_weights.iter().map(|log| log.exp()), stream)];
        component.scatter(component.freedom / stream.sample(component.divisors[0]), stream, out);
    }

    /// A component, with the chance that it gave `point`, where the mixture has this `log_density`.
    pub(super) fn source_of(&self, point: &[f64], log_density: f64, stream: &mut Stream) -> &Student {
        &self.components[picked(self.log_terms(point).map(|log| (log - log_density).exp()), stream)]
    }
}
