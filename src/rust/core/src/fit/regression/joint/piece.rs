//! Some whole sums of a joint likelihood, at one value of the parameters.

use super::exposure::Exposure;
use super::layout::{span, Outcome};
use super::{Joint, Parameters};
use crate::family::{frailty_terms, with_parameters, Quantity};
use crate::fit::regression::products::{
    add_coefficient_planes, add_cross_products, add_products, curvature_plane, slope_plane,
};
use crate::graph::Program;
use crate::math::elementary::log1mexp;
use crate::math::jets::{pairs, Jets, Order};
use std::ops::Range;

/// The positions of a sum A and of the frailty's variance θ among the variables of φ.
const BY_SUM: usize = 0;
const BY_VARIANCE: usize = 1;

pub(super) struct Piece<'j> {
    joint: &'j Joint,
    pub sums: Range<usize>,
    pub points: Range<usize>,
    exposure: Option<Exposure<'j>>,
    /// Its mean columns, which stand for the effect's own.
    mean_columns: Vec<Vec<f64>>,
    /// The log survival at each point, with at most its gradient.
    survivals: Jets,
    /// Each sum A.
    pub amounts: Vec<f64>,
    /// φ of each.
    outer: Jets,
    /// At each point, −d log h + φ′(A) × the point's part of A, with φ′(A) taken as a constant.
    terms: Jets,
}

/// φ(A) for an outcome that has no frailty, and its first two derivatives.
fn plain_expansion(outcome: Outcome, amount: f64) -> [f64; 3] {
    match outcome {
        Outcome::Failed(weight) => {
            let odds = amount.exp_m1().recip();
            [-weight * log1mexp(-amount), -weight * odds, weight * odds * (1.0 + odds)]
        }
        _ => [amount, 1.0, 0.0],
    }
}

impl Joint {
    /// φ of each of the `amounts`, which are those of these `outcomes`.
    fn outer(&self, at: &Parameters, outcomes: &[Outcome], amounts: &[f64]) -> Jets {
        let Some(variance) = self.frailty.map(|i| at.p[i]) else {
            let mut outer = Jets::constant(vec![0.0; amounts.len()], 2, Order::Hessian);
            let mut planes: Vec<&mut [f64]> = outer.planes_mut().collect();
            for (s, (&outcome, &amount)) in outcomes.iter().zip(amounts).enumerate() {
                [
                    planes[0][s],
                    planes[slope_plane(BY_SUM)][s],
                    planes[curvature_plane(2, BY_SUM, BY_SUM)][s],
                ] = plain_expansion(outcome, amount);
            }
            return outer;
        };
        let sign = |outcome: &Outcome| if matches!(outcome, Outcome::Entered) { -1.0 } else { 1.0 };
        let (signs, failures): (Vec<f64>, Vec<f64>) =
            outcomes.iter().map(|x| (sign(x), x.failures())).unzip();
        let mut outer = frailty_terms(amounts, &signs, &failures, variance);
        let mut planes: Vec<&mut [f64]> = outer.planes_mut().collect();
        for (s, failures) in failures.into_iter().enumerate() {
            let known = self.group_failures.partition_point(|&known| known < failures);
            planes[0][s] -= at.moments.values()[known];
            planes[slope_plane(BY_VARIANCE)][s] -= at.moments.slopes(0)[known];
            planes[curvature_plane(2, BY_VARIANCE, BY_VARIANCE)][s] -= at.moments.curvatures(0, 0)[known];
        }
        outer
    }
}

impl<'j> Piece<'j> {
    pub fn new(joint: &'j Joint, at: &Parameters, sums: Range<usize>, order: Order) -> Self {
        let Joint { model, layout, .. } = joint;
        let points = span(&layout.ends, sums.start).start..layout.ends[sums.end - 1];
        let coefficients = |m: usize| &at.p[model.coefficients(m)];
        let exposure = joint.exposure.as_ref();
        let exposure =
            exposure.map(|(m, x)| Exposure::new(&layout.stretches, x, coefficients(*m), points.clone()));
        let eta = |m: usize| match &exposure {
            Some(exposure) if model.predictors()[m].target.is_effect() => exposure.means.clone(),
            _ => {
                let mut eta = Vec::new();
                model.predictors()[m].evaluate(coefficients(m), points.clone(), &mut eta);
                eta
            }
        };
        let etas: Vec<Vec<f64>> = model.input_order().into_iter().map(eta).collect();
        let run = |program: &Program, columns: &[&[f64]], order: Order| {
            let mut jets = Jets::constant(vec![0.0; points.len()], model.variables().0, order);
            let columns: Vec<&[f64]> =
                columns.iter().copied().chain(etas.iter().map(Vec::as_slice)).collect();
            program.map(&with_parameters(&columns, &at.origin), &mut jets.planes_mut().collect::<Vec<_>>());
            jets
        };
        let [times, failures, factors] =
            [&layout.points.times, &layout.points.failures, &layout.points.factors]
                .map(|x| &x[points.clone()]);
        let first_order = if order == Order::Hessian { Order::Gradient } else { Order::Value };
        let survivals = run(&model.log_program(Quantity::Survival, first_order), &[times], first_order);
        let of_sum = |sum: usize| span(&layout.ends, sum).map(|k| k - points.start);
        let amounts: Vec<f64> = sums
            .clone()
            .map(|sum| -of_sum(sum).map(|k| factors[k] * survivals.values()[k]).sum::<f64>())
            .collect();
        let outer = joint.outer(at, &layout.outcomes[sums.clone()], &amounts);
        let mut weights = Vec::with_capacity(points.len());
        for (sum, slope) in sums.clone().zip(outer.slopes(BY_SUM)) {
            weights.extend(of_sum(sum).map(|k| factors[k] * slope));
        }
        let program = model.program(("joint terms", 0), 3, order, |family, c, p| {
            let tail = family.at(c[0], p).upper;
            (c[0].constant(-1.0), c[1].mul_add(tail.log_rate, c[2] * tail.log_p))
        });
        let terms = run(&program, &[times, failures, &weights], order);
        let mean_columns = exposure.as_ref().filter(|_| order != Order::Value).map(Exposure::mean_columns);
        let mean_columns = mean_columns.unwrap_or_default();
        Self { joint, sums, points, exposure, mean_columns, survivals, amounts, outer, terms }
    }

    /// The points of one of its sums, counted from its first.
    fn of_sum(&self, s: usize) -> Range<usize> {
        let Range { start, end } = span(&self.joint.layout.ends, self.sums.start + s);
        start - self.points.start..end - self.points.start
    }

    fn failures(&self) -> &[f64] {
        &self.joint.layout.points.failures[self.points.clone()]
    }

    /// The columns of predictor m at its points, as the data have them.
    fn own_columns(&self, m: usize) -> impl Iterator<Item = &[f64]> {
        self.joint.model.predictors()[m].columns().map(|column| &column[self.points.clone()])
    }

    /// For each predictor, its gradient by its coefficients.
    fn columns(&self) -> Vec<Vec<&[f64]>> {
        let of_predictor = |m: usize| match self.joint.exposure {
            Some((effect, _)) if effect == m => self.mean_columns.iter().map(Vec::as_slice).collect(),
            _ => self.own_columns(m).collect(),
        };
        (0..self.joint.model.predictors().len()).map(of_predictor).collect()
    }

    /// The gradients of `jets` by each of the model's parameters.
    fn gradients(&self, jets: &Jets) -> Vec<Vec<f64>> {
        let model = &self.joint.model;
        let mut gradients: Vec<Vec<f64>> =
            (0..model.family_size()).map(|i| jets.slopes(i).to_vec()).collect();
        for (columns, variable) in self.columns().into_iter().zip(model.variables().1) {
            let times =
                |column: &[f64]| jets.slopes(variable).iter().zip(column).map(|(a, b)| a * b).collect();
            gradients.extend(columns.into_iter().map(times));
        }
        gradients
    }

    /// What sum s adds beyond the terms of its points.
    fn remainder(&self, s: usize) -> f64 {
        self.outer.values()[s] - self.outer.slopes(BY_SUM)[s] * self.amounts[s]
    }

    /// What point k adds because its hazard is not that of its mean predictor.
    fn excess(&self, k: usize) -> f64 {
        self.exposure.as_ref().map_or(0.0, |exposure| -self.failures()[k] * exposure.excesses[k])
    }

    /// The position of each of the effect's coefficients, with the gradient of each point's excess by it.
    fn excess_gradients(&self) -> impl Iterator<Item = (usize, Vec<f64>)> + '_ {
        let effect = self.joint.exposure.iter().map(|exposure| exposure.0);
        let own = effect.flat_map(|m| self.joint.model.coefficients(m).zip(self.own_columns(m)));
        own.zip(&self.mean_columns).map(|((position, own), mean)| {
            (position, (0..own.len()).map(|k| self.failures()[k] * (own[k] - mean[k])).collect())
        })
    }

    /// Adds its value to the first of `totals`, and any derivatives to the planes that follow.
    pub fn add_to(&self, totals: &mut [f64]) {
        let ones = vec![1.0; self.points.len()];
        add_products(self.terms.values(), &[&ones], totals);
        totals[0] += (0..self.sums.len()).map(|s| self.remainder(s)).sum::<f64>();
        if self.exposure.is_some() {
            totals[0] += (0..self.points.len()).map(|k| self.excess(k)).sum::<f64>();
        }
        if self.terms.order() == Order::Value {
            return;
        }
        let (model, size) = (&self.joint.model, self.joint.model.size());
        for i in 0..model.family_size() {
            add_products(self.terms.slopes(i), &[&ones], &mut totals[slope_plane(i)..]);
        }
        for (i, j) in pairs(model.family_size()) {
            add_products(self.terms.curvatures(i, j), &[&ones], &mut totals[curvature_plane(size, i, j)..]);
        }
        let (columns, (variables, of_predictor)) = (self.columns(), model.variables());
        let plane = |number| self.terms.plane(number);
        add_coefficient_planes(model, (variables, &of_predictor), &columns, plane, &mut Vec::new(), totals);
        if let Some(((m, _), exposure)) = self.joint.exposure.as_ref().zip(self.exposure.as_ref()) {
            let factor = |k: usize| self.terms.slopes(of_predictor[*m])[k] - self.failures()[k];
            exposure.add_curvature(&columns[*m], factor, [model.coefficients(*m).start, size], totals);
            self.excess_gradients()
                .for_each(|(i, slopes)| totals[slope_plane(i)] += slopes.iter().sum::<f64>());
        }
        self.add_outer_products(totals);
    }

    /// Adds what comes of φ's own second derivatives, and of its derivatives by the variance.
    fn add_outer_products(&self, totals: &mut [f64]) {
        let (size, bends) = (self.joint.model.size(), self.outer.curvatures(BY_SUM, BY_SUM));
        if self.joint.frailty.is_none() && bends.iter().all(|&bend| bend == 0.0) {
            return;
        }
        let factors = &self.joint.layout.points.factors[self.points.clone()];
        let summed = |slopes: Vec<f64>| {
            (0..self.sums.len())
                .map(|s| -self.of_sum(s).map(|k| factors[k] * slopes[k]).sum::<f64>())
                .collect()
        };
        let gradients: Vec<Vec<f64>> = self.gradients(&self.survivals).into_iter().map(summed).collect();
        add_cross_products(bends, &gradients, [0, size], totals);
        let Some(variance) = self.joint.frailty else { return };
        totals[slope_plane(variance)] += self.outer.slopes(BY_VARIANCE).iter().sum::<f64>();
        totals[curvature_plane(size, variance, variance)] +=
            self.outer.curvatures(BY_VARIANCE, BY_VARIANCE).iter().sum::<f64>();
        // No sum depends on the variance, so its own entry gets nothing here.
        for (i, gradient) in gradients.iter().enumerate() {
            let entry = &mut totals[curvature_plane(size, variance, i)..];
            add_products(self.outer.curvatures(BY_SUM, BY_VARIANCE), &[gradient], entry);
        }
    }

    /// Each point's part of the value, and of any gradient. What belongs to a sum is spread evenly over its
    /// points.
    pub fn by_point(&self) -> Vec<Vec<f64>> {
        let spread = |plane: &mut [f64], of_sum: &dyn Fn(usize) -> f64| {
            for s in 0..self.sums.len() {
                self.of_sum(s).for_each(|k| plane[k] += of_sum(s) / self.of_sum(s).len() as f64);
            }
        };
        let values = self.terms.values().iter().enumerate().map(|(k, term)| term + self.excess(k));
        let mut planes = vec![values.collect::<Vec<f64>>()];
        spread(&mut planes[0], &|s| self.remainder(s));
        if self.terms.order() == Order::Value {
            return planes;
        }
        planes.extend(self.gradients(&self.terms));
        for (i, slopes) in self.excess_gradients() {
            planes[slope_plane(i)].iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += slope);
        }
        if let Some(variance) = self.joint.frailty {
            spread(&mut planes[slope_plane(variance)], &|s| self.outer.slopes(BY_VARIANCE)[s]);
        }
        planes
    }
}
