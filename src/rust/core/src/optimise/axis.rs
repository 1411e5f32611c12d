//! A local coordinate for one parameter.

use super::space::{Bounds, Scaling, Space};
use super::tuning::{END_MARGIN, LONGEST_AXIS};
use crate::math::jet::Jet;
use crate::math::matrix::{Short, Symmetric};

/// A coordinate δ, which is 0 at the parameter's present value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    value: f64,
    /// The parameter is value + reach × (e^(rate × δ) − 1), or value + reach × δ at rate 0.
    reach: f64,
    rate: f64,
    /// The first and second derivative by δ of the variable that the objective is differentiated by.
    pub derivatives: (f64, f64),
}

impl Axis {
    /// The coordinate of the parameter at `position`, where the objective's second derivative by its
    /// variable is `curvature`. With `scaled`, a step of 1 changes one observation's term by about 1.
    ///
    /// Near an end of its range a parameter moves by the log of its distance from that end, plus a
    /// margin that lets it reach a closed end. A threshold has no margin.
    pub fn new(space: &Space, position: usize, p: &[f64], curvature: f64, scaled: bool) -> Self {
        let (dimension, value) = (space.dimension(position), p[position]);
        let standard_step = (space.geometry().observations() / curvature.abs()).sqrt();
        if dimension.is_positive() {
            let longest = if dimension.scaling == Scaling::Shape { 1.0 } else { LONGEST_AXIS };
            let rate = if scaled { standard_step.min(longest) } else { 1.0 };
            return Self { value, reach: value, rate, derivatives: (rate, 0.0) };
        }
        let unit = space.geometry().unit(position, p);
        let (below, above) = (value - dimension.range[0], dimension.range[1] - value);
        if below.min(above).is_infinite() {
            let reach = match dimension.scaling {
                Scaling::Coefficient { inflation } => (standard_step * inflation).min(unit),
                _ => standard_step.min(LONGEST_AXIS * unit),
            };
            return Self { value, reach, rate: 0.0, derivatives: (reach, 0.0) };
        }
        let margin = if dimension.pole().is_some() { 0.0 } else { END_MARGIN * standard_step.min(unit) };
        let distance = below.min(above) + margin;
        let rate = if scaled { (standard_step / distance).min(1.0) } else { 1.0 };
        let (reach, rate) = if below <= above { (distance, rate) } else { (-distance, -rate) };
        Self { value, reach, rate, derivatives: (reach * rate, reach * rate * rate) }
    }

    /// The parameter at δ.
    pub fn at(&self, delta: f64) -> f64 {
        match self.rate {
            0.0 => self.value + self.reach * delta,
            rate if self.reach == self.value => self.value * (rate * delta).exp(),
            rate => self.value + self.reach * (rate * delta).exp_m1(),
        }
    }

    /// The same for a δ that keeps to `room`. A step that was cut at a bound must land on it exactly.
    pub fn within(&self, delta: f64, room: [f64; 2], bounds: Bounds) -> f64 {
        match delta {
            _ if delta <= room[0] => bounds.lower,
            _ if delta >= room[1] => bounds.upper,
            _ => self.at(delta),
        }
    }

    /// The first of [`derivatives`](Self::derivatives), at δ.
    pub fn rate_at(&self, delta: f64) -> f64 {
        let (slope, bend) = self.derivatives;
        slope * (bend / slope * delta).exp()
    }

    /// A jet's derivatives by the δ of `size` axes, each of which `axis` gives with its parameter's position.
    pub fn derivatives_along(
        axis: impl Fn(usize) -> (usize, Self),
        size: usize,
        jet: &Jet,
    ) -> (Short<f64>, Symmetric) {
        let hessian = Symmetric::from_fn(size, |k, l| {
            let ((i, first), (j, second)) = (axis(k), axis(l));
            let bend = if k == l { jet.gradient[i] * first.derivatives.1 } else { 0.0 };
            jet.hessian[(i, j)] * first.derivatives.0 * second.derivatives.0 + bend
        });
        ((0..size).map(axis).map(|(i, axis)| jet.gradient[i] * axis.derivatives.0).collect(), hessian)
    }

    /// The δ at which the parameter is `value`; infinite if it never is.
    pub fn to(&self, value: f64) -> f64 {
        match self.rate {
            0.0 => (value - self.value) / self.reach,
            rate if self.reach == self.value && value > 0.0 => (value.ln() - self.value.ln()) / rate,
            rate => ((value - self.value) / self.reach).max(-1.0).ln_1p() / rate,
        }
    }
}
