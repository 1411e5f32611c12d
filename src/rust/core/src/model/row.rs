//! A model at one row of covariates, where it is a single distribution.

use super::design::Model;
use super::link::Link;
use super::predictor::Target;
use super::summary::Summary;
use crate::family::{with_parameters, CdfPoint, Effect, Quantity};
use crate::math::jet::Jet;
use crate::math::matrix::Symmetric;
use crate::math::special::jet_planes;

/// The distribution of one row, as a function of all the model's parameters.
#[derive(Clone)]
pub struct Row(Model<'static>);

impl Row {
    /// The row whose covariates and offsets are the means of the model's.
    pub fn mean(model: &Model) -> Self {
        let mean = |column: &[f64]| vec![Summary::of(column).mean];
        Self(model.with_predictors(model.predictors().iter().map(|own| own.with_rows(1, mean)).collect()))
    }

    /// The same row for those who do fail.
    pub fn uncured(&self) -> Self {
        Self(self.0.uncured())
    }

    /// The model of this row alone.
    pub fn model(&self) -> &Model<'static> {
        &self.0
    }

    /// The value of predictor m.
    fn eta(&self, m: usize, p: &[f64]) -> f64 {
        self.0.predictors()[m].values(&p[self.0.coefficients(m)])[0]
    }

    /// The parameters of the [row's family](Model::row_family).
    pub fn parameters(&self, p: &[f64]) -> Vec<f64> {
        let mut own = self.0.at_origin(p);
        for m in 0..self.0.predictors().len() {
            own[self.0.target(m)] = self.0.link(m).at(own[self.0.target(m)], self.eta(m, p));
        }
        own
    }

    /// The factor by which the row's times exceed those at x = 0, where the effect is on time; otherwise 1.
    pub fn time_factor(&self, p: &[f64]) -> f64 {
        let effect = self.0.predictors().iter().position(|own| own.target == Target::Effect);
        effect.filter(|_| self.0.effect() == Some(Effect::Aft)).map_or(1.0, |m| self.eta(m, p).exp())
    }

    /// The parameter of the family to which predictor m is added as it is, and whose unit it therefore has.
    pub fn added_to(&self, m: usize) -> Option<usize> {
        Some(self.0.target(m)).filter(|&i| i < self.0.family_size() && self.0.link(m) == Link::Identity)
    }

    /// The log of `quantity` at each x.
    pub fn logs(&self, quantity: Quantity, x: &[f64], p: &[f64]) -> Vec<f64> {
        self.0.row_family().logs(quantity, x, &self.parameters(p))
    }

    /// The same at points strictly inside the support, with derivatives by all the model's parameters.
    pub fn jets(&self, quantity: Quantity, x: &[f64], p: &[f64]) -> Vec<Jet> {
        let model = &self.0;
        if model.is_plain() {
            return model.family().jets(quantity, x, p);
        }
        let program = model.program(("row jets", quantity as usize), 1, true, |family, columns, p| {
            (columns[0].constant(1.0), quantity.log_of(family.at(columns[0], p)))
        });
        let etas = model.input_order().into_iter().map(|m| self.eta(m, p));
        let shared: Vec<f64> = etas.chain(model.at_origin(p)).collect();
        let (count, of_predictor) = model.variables();
        let mut planes = vec![0.0; x.len() * jet_planes(count)];
        program
            .map(&with_parameters(&[x], &shared), &mut planes.chunks_mut(x.len().max(1)).collect::<Vec<_>>());

        // Each parameter moves one variable, at this rate.
        let mut rates: Vec<(usize, f64)> = (0..model.family_size()).map(|i| (i, 1.0)).collect();
        for (predictor, variable) in model.predictors().iter().zip(of_predictor) {
            rates.extend(predictor.x.iter().map(|&x| (variable, x)));
        }
        let expanded = |own: Jet| Jet {
            value: own.value,
            gradient: rates.iter().map(|&(variable, rate)| own.gradient[variable] * rate).collect(),
            hessian: Symmetric::from_fn(rates.len(), |i, j| {
                own.hessian[(rates[i].0, rates[j].0)] * rates[i].1 * rates[j].1
            }),
        };
        (0..x.len()).map(|i| expanded(Jet::from_planes(count, |plane| planes[plane * x.len() + i]))).collect()
    }

    /// Applies `change` to the parameters of the row's family, and sets those at x = 0 in `p` to match.
    /// `change` is given a function that confines the row's parameters as `confine` does the model's.
    fn change(
        &self,
        p: &mut [f64],
        confine: &dyn Fn(&mut [f64]),
        change: impl FnOnce(&mut [f64], &dyn Fn(&mut [f64])),
    ) {
        if self.0.is_plain() {
            return change(p, confine);
        }
        let (before, size) = (self.parameters(p), self.0.family_size());
        let matching = |own: &[f64]| {
            let mut moved = p.to_vec();
            for i in (0..size).filter(|&i| own[i] != before[i]) {
                let predictor = (0..self.0.predictors().len()).find(|&m| self.0.target(m) == i);
                moved[i] = predictor.map_or(own[i], |m| self.0.link(m).at(own[i], -self.eta(m, p)));
            }
            confine(&mut moved);
            moved
        };
        let mut own = before.clone();
        change(&mut own, &|own| own.copy_from_slice(&self.parameters(&matching(own))));
        let moved = matching(&own);
        p.copy_from_slice(&moved);
    }

    /// As [`Family::place`](crate::family::Family::place), for the cdf of this row.
    pub fn place(&self, points: &[CdfPoint], p: &mut [f64], confine: &dyn Fn(&mut [f64])) {
        self.change(p, confine, |own, confine| self.0.row_family().place(points, own, confine));
    }

    /// As [`Family::own_starts`](crate::family::Family::own_starts), for this row.
    pub fn own_starts(&self, rough_cdf: &[CdfPoint], plain: &[f64]) -> Vec<Vec<f64>> {
        let at_origin = |start: Vec<f64>| {
            let mut p = plain.to_vec();
            self.change(&mut p, &|_| (), |own, _| own.copy_from_slice(&start));
            p
        };
        self.0
            .row_family()
            .own_starts(rough_cdf, &self.parameters(plain))
            .into_iter()
            .map(at_origin)
            .collect()
    }

    /// As [`Family::centre_baseline`](crate::family::Family::centre_baseline), for this row.
    pub fn centre_baseline(&self, x: f64, p: &mut [f64]) {
        self.change(p, &|_| (), |own, _| self.0.row_family().centre_baseline(x, own));
    }
}
