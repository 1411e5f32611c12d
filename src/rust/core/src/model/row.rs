//! A model at one row of covariates, where it is a single distribution.

use super::design::Model;
use super::link::Link;
use super::predictor::Target;
use super::summary::Summary;
use crate::family::{with_parameters, CdfPoint, Effect, Quantity};
use crate::math::jet::Jet;
use crate::math::jets::Order;
use crate::math::matrix::Symmetric;
use crate::math::special::jet_planes;

/// The distribution of one row, as a function of all the model's parameters.
#[derive(Clone)]
pub struct Row(Model<'static>);

impl Row {
    /// The row whose covariates and offsets are the means of the model's.
    pub fn mean(model: &Model) -> Self {
        let mean = |column: &[f64]| vec![Summary::of(column).mean];
        Self(model.with_predictors(
            model.predictors().iter().map(|predictor| predictor.with_rows(1, mean)).collect(),
        ))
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
    pub fn eta(&self, m: usize, p: &[f64]) -> f64 {
        self.0.predictors()[m].values(&p[self.0.coefficients(m)])[0]
    }

    /// The parameters of the [row's family](Model::row_family).
    pub fn parameters(&self, p: &[f64]) -> Vec<f64> {
        let mut in_row = self.0.at_origin(p);
        for m in 0..self.0.predictors().len() {
            in_row[self.0.target(m)] = self.0.link(m).at(in_row[self.0.target(m)], self.eta(m, p));
        }
        in_row
    }

    /// Whether the model has one effect on all its times.
    pub fn acts_on_time(&self) -> bool {
        self.0.effect().is_some_and(Effect::acts_on_time) && self.0.family().causes() == 0
    }

    /// The log of the factor by which the row's times exceed those at x = 0, where the effect is on time;
    /// otherwise 0.
    pub fn log_time_factor(&self, p: &[f64]) -> f64 {
        let effect = self.0.predictors().iter().position(|predictor| predictor.target == Target::Effect);
        effect.filter(|_| self.acts_on_time()).map_or(0.0, |m| self.eta(m, p))
    }

    /// The parameter of the family to which predictor m is added as it is, and whose unit it therefore has.
    pub fn added_to(&self, m: usize) -> Option<usize> {
        Some(self.0.target(m)).filter(|&i| i < self.0.family_size() && self.0.link(m) == Link::Identity)
    }

    /// The log of `quantity` at each x.
    pub fn logs(&self, quantity: Quantity, x: &[f64], p: &[f64]) -> Vec<f64> {
        self.0.row_family().logs_in_search(quantity, x, &self.parameters(p))
    }

    /// The same at points strictly inside the support, with derivatives by all the model's parameters.
    pub fn jets(&self, quantity: Quantity, x: &[f64], p: &[f64]) -> Vec<Jet> {
        let model = &self.0;
        if model.is_plain() {
            return model.family().jets(quantity, x, p);
        }
        let program = model.log_program(quantity, Order::Hessian);
        let etas = model.input_order().into_iter().map(|m| self.eta(m, p));
        let shared: Vec<f64> = etas.chain(model.at_origin(p)).collect();
        let count = model.variables().0;
        let mut planes = vec![0.0; x.len() * jet_planes(count)];
        program
            .map(&with_parameters(&[x], &shared), &mut planes.chunks_mut(x.len().max(1)).collect::<Vec<_>>());

        let rate = |(variable, column): (usize, Option<&[f64]>)| (variable, column.map_or(1.0, |x| x[0]));
        let rates: Vec<(usize, f64)> = model.moved_variables().into_iter().map(rate).collect();
        let expanded = |jet: Jet| Jet {
            value: jet.value,
            gradient: rates.iter().map(|&(variable, rate)| jet.gradient[variable] * rate).collect(),
            hessian: Symmetric::from_fn(rates.len(), |i, j| {
                jet.hessian[(rates[i].0, rates[j].0)] * rates[i].1 * rates[j].1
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
        let matching = |in_row: &[f64]| {
            let mut moved = p.to_vec();
            for i in (0..size).filter(|&i| in_row[i] != before[i]) {
                let predictor = (0..self.0.predictors().len()).find(|&m| self.0.target(m) == i);
                moved[i] = predictor.map_or(in_row[i], |m| self.0.link(m).at(in_row[i], -self.eta(m, p)));
            }
            confine(&mut moved);
            moved
        };
        let mut in_row = before.clone();
        change(&mut in_row, &|in_row| in_row.copy_from_slice(&self.parameters(&matching(in_row))));
        let moved = matching(&in_row);
        p.copy_from_slice(&moved);
    }

    /// As [`Family::place`](crate::family::Family::place), for the cdf of this row.
    pub fn place(&self, points: &[CdfPoint], p: &mut [f64], confine: &dyn Fn(&mut [f64])) {
        self.change(p, confine, |in_row, confine| self.0.row_family().place(points, in_row, confine));
    }

    /// As [`Family::correct`](crate::family::Family::correct), for the cdf of this row.
    pub fn correct(&self, points: &[CdfPoint], p: &mut [f64], confine: &dyn Fn(&mut [f64])) {
        self.change(p, confine, |in_row, confine| self.0.row_family().correct(points, in_row, confine));
    }

    /// As [`Family::suggested_starts`](crate::family::Family::suggested_starts), for this row.
    pub fn suggested_starts(&self, rough_cdf: &[CdfPoint], plain: &[f64]) -> Vec<Vec<f64>> {
        let at_origin = |start: Vec<f64>| {
            let mut p = plain.to_vec();
            self.change(&mut p, &|_| (), |in_row, _| in_row.copy_from_slice(&start));
            p
        };
        self.0
            .row_family()
            .suggested_starts(rough_cdf, &self.parameters(plain))
            .into_iter()
            .map(at_origin)
            .collect()
    }

    /// As [`Family::centre_baseline`](crate::family::Family::centre_baseline), for this row.
    pub fn centre_baseline(&self, x: f64, p: &mut [f64]) {
        self.change(p, &|_| (), |in_row, _| self.0.row_family().centre_baseline(x, in_row));
    }
}
