//! A family with its predictors, and the formulas of one row.

use super::link::Link;
use super::predictor::{Predictor, Target};
use crate::data::Cases;
use crate::family::{Effect, Family, Parameter, Quantity};
use crate::graph::{Derivatives, Expr, Program};
use crate::math::jets::Order;
use crate::{Error, Result};
use std::ops::Range;
use std::sync::Arc;

/// The low bits of a program's key tell its order of derivatives (2 bits), its variant (4), and whether a
/// target is unlinked (1). The rest mark the targets.
const VARIANT_BITS: usize = 7;

/// A family whose parameters may vary by row.
#[derive(Clone)]
pub struct Model<'a> {
    family: Family,
    effect: Option<Effect>,
    /// The family with the effect as its last parameter.
    row_family: Family,
    predictors: Vec<Predictor<'a>>,
}

impl<'a> Model<'a> {
    /// The model without covariates.
    pub fn plain(family: &Family) -> Self {
        Self { family: family.clone(), effect: None, row_family: family.clone(), predictors: Vec::new() }
    }

    /// The model with these predictors, which must have the same rows and different targets.
    pub fn new(family: &Family, effect: Option<Effect>, mut predictors: Vec<Predictor<'a>>) -> Result<Self> {
        predictors.retain(|predictor| !predictor.x.is_empty() || predictor.offset.is_some());
        for (m, predictor) in predictors.iter().enumerate() {
            let has_target = match predictor.target {
                Target::Effect => effect.is_some() && family.causes() == 0,
                Target::Cause(k) => effect.is_some() && k < family.causes(),
                Target::Parameter(i) | Target::Unlinked(i) => i < family.parameters().len(),
            };
            let has_rows = predictor.rows == predictors[0].rows
                && predictor.x.len() == predictor.rows * predictor.width()
                && predictor.offset.as_ref().is_none_or(|offset| offset.len() == predictor.rows);
            if !has_target
                || !has_rows
                || predictors[..m].iter().any(|other| other.target == predictor.target)
            {
                return Err(Error::invalid(
                    "each predictor must have a target of its own, and a row for each case",
                ));
            }
        }
        if !predictors.is_empty()
            && family.parameters().len() + family.causes() + VARIANT_BITS >= usize::BITS as usize
        {
            return Err(Error::invalid("this family has too many parameters for a regression"));
        }
        let effect = effect.filter(|_| predictors.iter().any(|predictor| predictor.target.is_effect()));
        let row_family = effect.map_or_else(|| family.clone(), |effect| family.with_effect(effect));
        Ok(Self { family: family.clone(), effect, row_family, predictors })
    }

    /// The same model with other predictors, which have the same targets in the same order.
    pub fn with_predictors<'b>(&self, predictors: Vec<Predictor<'b>>) -> Model<'b> {
        Model {
            family: self.family.clone(),
            effect: self.effect,
            row_family: self.row_family.clone(),
            predictors,
        }
    }

    /// The same model for those who do fail: see [`Family::uncured`].
    pub fn uncured(&self) -> Self {
        Self { family: self.family.uncured(), row_family: self.row_family.uncured(), ..self.clone() }
    }

    /// The same model in a group whose frailty is 1: see [`Family::given_frailty`].
    pub fn given_frailty(&self) -> Self {
        Self {
            family: self.family.given_frailty(),
            row_family: self.row_family.given_frailty(),
            ..self.clone()
        }
    }

    /// The same model if only some causes acted: see [`Family::acting`].
    pub fn acting(&self, causes: usize) -> Self {
        Self {
            family: self.family.acting(causes),
            row_family: self.row_family.acting(causes),
            ..self.clone()
        }
    }

    /// The model of cause k alone, with the positions that its parameters have in this one.
    pub fn of_cause(&self, k: usize) -> Result<(Model<'_>, Vec<usize>)> {
        let (family, span) = self.family.component_spans()[k].clone();
        let (mut predictors, mut positions) = (Vec::new(), Vec::from_iter(span.clone()));
        for (m, predictor) in self.predictors.iter().enumerate() {
            let target = match predictor.target {
                Target::Cause(cause) if cause == k => Target::Effect,
                Target::Parameter(i) if span.contains(&i) => Target::Parameter(i - span.start),
                Target::Unlinked(i) if span.contains(&i) => Target::Unlinked(i - span.start),
                _ => continue,
            };
            predictors.push(Predictor { target, ..predictor.borrowed() });
            positions.extend(self.coefficients(m));
        }
        Ok((Model::new(family, self.effect, predictors)?, positions))
    }

    /// Whether it can be fitted to a [`Sample`](crate::data::Sample) of these cases, in place of their rows.
    pub fn fits_sample(&self, cases: &Cases) -> bool {
        self.is_plain() && cases.are_times_alone()
    }

    /// The same model, with nothing copied.
    pub fn borrowed(&self) -> Model<'_> {
        self.with_predictors(self.predictors.iter().map(Predictor::borrowed).collect())
    }

    /// The model of these rows, which may repeat.
    pub fn select(&self, rows: &[usize]) -> Model<'static> {
        self.with_predictors(self.predictors.iter().map(|predictor| predictor.select(rows)).collect())
    }

    /// The family at x = 0.
    pub fn family(&self) -> &Family {
        &self.family
    }

    /// The family of a row: with the effect, if there is one, as one more parameter.
    pub fn row_family(&self) -> &Family {
        &self.row_family
    }

    /// How the predictors that [are effects](Target::is_effect) act, if there are any.
    pub fn effect(&self) -> Option<Effect> {
        self.effect
    }

    /// Its predictors. None is empty.
    pub fn predictors(&self) -> &[Predictor<'a>] {
        &self.predictors
    }

    /// Whether it has no covariates and no offset.
    pub fn is_plain(&self) -> bool {
        self.predictors.is_empty()
    }

    /// The number of the family's parameters, which come first.
    pub fn family_size(&self) -> usize {
        self.family.parameters().len()
    }

    /// The number of all its parameters.
    pub fn size(&self) -> usize {
        self.family_size() + self.predictors.iter().map(Predictor::width).sum::<usize>()
    }

    /// The positions of the coefficients of predictor m.
    pub fn coefficients(&self, m: usize) -> Range<usize> {
        let first = self.family_size() + self.predictors[..m].iter().map(Predictor::width).sum::<usize>();
        first..first + self.predictors[m].width()
    }

    /// The position of its target in the [row's family](Self::row_family).
    pub fn target(&self, m: usize) -> usize {
        match self.predictors[m].target {
            Target::Effect => self.family_size(),
            Target::Cause(k) => self.family_size() + k,
            Target::Parameter(i) | Target::Unlinked(i) => i,
        }
    }

    pub(super) fn link(&self, m: usize) -> Link {
        match self.predictors[m].target {
            Target::Unlinked(_) => Link::Identity,
            _ => Link::of(self.row_family.parameters()[self.target(m)].range),
        }
    }

    /// The parameters of the row's family at x = 0.
    pub fn at_origin(&self, p: &[f64]) -> Vec<f64> {
        let effects = self.row_family.parameters().len() - self.family_size();
        p[..self.family_size()].iter().copied().chain(std::iter::repeat_n(0.0, effects)).collect()
    }

    /// The same at `rows`: a column for each parameter, with a single value where it does not vary.
    pub fn row_parameters(&self, p: &[f64], rows: Range<usize>) -> Vec<Vec<f64>> {
        let mut columns: Vec<Vec<f64>> = self.at_origin(p).into_iter().map(|value| vec![value]).collect();
        for (m, predictor) in self.predictors.iter().enumerate() {
            let (link, column) = (self.link(m), &mut columns[self.target(m)]);
            let origin = column[0];
            predictor.evaluate(&p[self.coefficients(m)], rows.clone(), column);
            column.iter_mut().for_each(|eta| *eta = link.at(origin, *eta));
        }
        columns
    }

    /// Whether predictor m is added to the very variable that its target is differentiated by: the parameter
    /// itself, or the log of a positive one. Derivatives by the two are then the same.
    fn shares_variable(&self, m: usize) -> bool {
        let is_positive = self.row_family.parameters()[self.target(m)].is_positive();
        self.link(m) == if is_positive { Link::Log(0.0) } else { Link::Identity }
    }

    /// The predictors in the order of their targets, which is how a [`program`](Self::program) takes them.
    pub fn input_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.predictors.len()).collect();
        order.sort_by_key(|&m| self.target(m));
        order
    }

    /// The number of variables that a [`program`](Self::program) differentiates by, and which of them stands
    /// for each predictor. The family's parameters come first.
    pub fn variables(&self) -> (usize, Vec<usize>) {
        let mut count = self.row_family.parameters().len();
        let mut of_predictor: Vec<usize> = (0..self.predictors.len()).map(|m| self.target(m)).collect();
        for m in self.input_order().into_iter().filter(|&m| !self.shares_variable(m)) {
            (of_predictor[m], count) = (count, count + 1);
        }
        (count, of_predictor)
    }

    /// The chain rule from those variables to the model's parameters, which is linear. Each parameter moves
    /// one variable: a coefficient at the rate of its covariate, which is given here, and any other at the
    /// rate 1.
    pub fn moved_variables(&self) -> Vec<(usize, Option<&[f64]>)> {
        let coefficients =
            self.predictors.iter().zip(self.variables().1).flat_map(|(predictor, variable)| {
                predictor.columns().map(move |column| (variable, Some(column)))
            });
        (0..self.family_size()).map(|i| (i, None)).chain(coefficients).collect()
    }

    /// Whether derivatives by the parameter at `position` are taken by its logarithm.
    pub fn is_logged(&self, position: usize) -> bool {
        self.family.parameters().get(position).is_some_and(Parameter::is_positive)
    }

    /// The program for a weight times a term, both of which `formula` makes from a row's `columns` and the
    /// parameters of its family. It gives the planes of a jet of this `order` by the
    /// [variables](Self::variables). `key` names the formula, and a variant of it below 16.
    ///
    /// Its inputs are the columns, the predictors' values in their [order](Self::input_order), and the
    /// parameters [at x = 0](Self::at_origin). What depends only on parameters with no predictor is computed
    /// once a run.
    pub fn program(
        &self,
        key: (&'static str, usize),
        columns: usize,
        order: Order,
        formula: impl for<'g> Fn(&Family, &[Expr<'g>], &[Expr<'g>]) -> (Expr<'g>, Expr<'g>),
    ) -> Arc<Program> {
        let (family, predictors) = (&self.row_family, self.input_order());
        let targets: usize = predictors.iter().map(|&m| 1 << self.target(m)).sum();
        let is_unlinked =
            self.predictors.iter().any(|predictor| matches!(predictor.target, Target::Unlinked(_)));
        let variant =
            (targets << VARIANT_BITS) | (usize::from(is_unlinked) << 6) | (key.1 << 2) | order as usize;
        family.program((key.0, variant), columns + predictors.len(), |graph, inputs| {
            let etas = || predictors.iter().enumerate().map(|(rank, &m)| (m, graph.input(columns + rank)));
            let mut inputs = inputs.to_vec();
            for (m, eta) in etas().filter(|&(m, _)| self.shares_variable(m)) {
                inputs[self.target(m)] = self.link(m).moved(inputs[self.target(m)], eta, || eta.exp());
            }
            let (mut variables, mut p) = family.variables(&inputs);
            for (m, eta) in etas().filter(|&(m, _)| !self.shares_variable(m)) {
                p[self.target(m)] = self.link(m).moved(p[self.target(m)], eta, || eta.exp());
                variables.push(eta);
            }
            let columns = graph.inputs(0..columns);
            let (weight, term) = formula(family, &columns, &p);
            let weighted = |plane| weight.mul_add(plane, 0.0);
            match order {
                Order::Value => vec![weighted(term)],
                Order::Gradient => {
                    let gradient = Derivatives::new(graph, &variables).gradient(term);
                    std::iter::once(term).chain(gradient).map(weighted).collect()
                }
                Order::Hessian => Derivatives::new(graph, &variables).weighted_jet(term, weight),
            }
        })
    }

    /// That for the log of `quantity` at a column of points strictly inside the support.
    pub fn log_program(&self, quantity: Quantity, order: Order) -> Arc<Program> {
        self.program(("row jets", quantity as usize), 1, order, |family, columns, p| {
            (columns[0].constant(1.0), quantity.log_of(family.at(columns[0], p)))
        })
    }
}
