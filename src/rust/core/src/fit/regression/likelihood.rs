//! Minus the log-likelihood of a regression, with its exact gradient and Hessian.
//!
//! The graph gives each row's jet in a few variables: the family's parameters and the linear predictors. The
//! derivatives by the coefficients are then X′w and X′WX, where w and W are planes of those jets.

use super::blocks::{Block, Blocks, Group, BLOCK, KINDS};
use super::joint::Joint;
use super::products::{add_coefficient_planes, add_products, curvature_plane, slope_plane};
use super::terms::{CAUSE_SHARE, SHARE_NODES};
use crate::data::{Band, Cases};
use crate::error::try_with_capacity;
use crate::family::{piece, with_parameters};
use crate::fit::sum::{add_pieces, Programs, PIECE};
use crate::math::jet::Jet;
use crate::math::jets::{logarithm, Jets, Order};
use crate::math::matrix::Short;
use crate::math::special::jet_planes;
use crate::model::Model;
use crate::optimise::Objective;
use crate::runtime::Runtime;
use crate::{Error, Result};
use std::ops::Range;
use std::sync::Arc;

/// A column whose product with a plane is its sum. A block has at most two terms for each row.
static ONES: [f64; 2 * BLOCK] = [1.0; 2 * BLOCK];

/// A model with a case for each of its rows. It may have no covariates, where a sample cannot stand for the
/// cases.
pub struct Regression<'a> {
    model: Model<'a>,
    cases: Cases<'a>,
    /// The likelihood, if the rows are not independent. There are then no blocks.
    pub(super) joint: Option<Joint>,
    blocks: Arc<Blocks>,
    programs: [Programs; KINDS.len()],
}

/// The evaluation of blocks at one point, and the memory that they share.
struct Pass<'r> {
    regression: &'r Regression<'r>,
    p: &'r [f64],
    origin: Vec<f64>,
    order: Vec<usize>,
    /// The number of variables, and which of them stands for each predictor.
    variables: usize,
    of_predictor: Vec<usize>,
    /// Each predictor's values over the block, and at the terms of one group, in the program's order.
    etas: Vec<Vec<f64>>,
    gathered: Vec<Vec<f64>>,
    /// The planes of one group's jets.
    planes: Vec<f64>,
    /// For each plane that is needed row by row, its values over the block.
    by_row: Vec<Option<Vec<f64>>>,
    weighted: Vec<f64>,
}

impl<'a> Regression<'a> {
    /// Fails unless there is a possible case for each row of the model.
    pub fn new(model: Model<'a>, cases: Cases<'a>, runtime: &Runtime) -> Result<Self> {
        cases.check(model.family().support())?;
        if model.predictors().iter().any(|predictor| predictor.rows != cases.rows()) {
            return Err(Error::invalid("the covariates must have a row for each case"));
        }
        if cases.cause.iter().flat_map(|column| column.iter()).any(|&k| k > model.family().causes() as f64) {
            return Err(Error::invalid("the family must have a component for each cause of failure"));
        }
        let joint = Joint::new(&model, &cases, runtime)?;
        let blocks = match joint {
            Some(_) => Arc::default(),
            None => Arc::new(Blocks::new(&cases, model.family().support(), runtime)?),
        };
        Ok(Self { model, cases, joint, blocks, programs: Default::default() })
    }

    /// Another model of the same rows.
    pub(super) fn with_model<'b>(&'b self, model: Model<'b>, runtime: &Runtime) -> Result<Regression<'b>> {
        if self.joint.is_some() || model.family().support() != self.model.family().support() {
            return Regression::new(model, self.cases.borrowed(), runtime);
        }
        Ok(Regression {
            model,
            cases: self.cases.borrowed(),
            joint: None,
            blocks: Arc::clone(&self.blocks),
            programs: Default::default(),
        })
    }

    /// The model.
    pub fn model(&self) -> &Model<'a> {
        &self.model
    }

    /// The cases.
    pub fn cases(&self) -> &Cases<'a> {
        &self.cases
    }

    /// The parameters of each row's distribution. Under cumulative exposure, a unit's last row has those of a
    /// case with the same survival at its end, whose covariates never changed.
    pub(in crate::fit) fn parameters_at_exit(&self, p: &[f64], rows: Range<usize>) -> Vec<Vec<f64>> {
        let mut parameters = self.model.row_parameters(p, rows.clone());
        if let Some(joint) = &self.joint {
            joint.set_mean_predictors(p, rows, parameters.last_mut().expect("a model has a parameter"));
        }
        parameters
    }

    /// For each group that shares a frailty, in the order of their numbers from 1: its failures, and the sum
    /// of its cumulative hazards from birth at a frailty of 1.
    pub fn group_totals(&self, p: &[f64]) -> Vec<[f64; 2]> {
        let number = |row: usize| self.cases.group_of(row) as usize;
        let mut totals =
            vec![[0.0; 2]; (0..self.cases.rows()).map(number).max().unwrap_or(0).min(self.cases.rows())];
        for (row, of_group) in self.joint.iter().flat_map(|joint| joint.groups(p)) {
            totals.iter_mut().skip(number(row).wrapping_sub(1)).take(1).for_each(|total| *total = of_group);
        }
        totals
    }

    /// The gradient of each row's log-likelihood by the parameters themselves, as a matrix by columns.
    pub fn row_scores(&self, p: &[f64], runtime: &Runtime) -> Result<Vec<f64>> {
        let (rows, model) = (self.cases.rows(), &self.model);
        let mut scores = try_with_capacity(rows.saturating_mul(p.len()))?;
        scores.resize(rows * p.len(), 0.0);
        if let Some(joint) = &self.joint {
            joint.share_out(&self.cases, p, Order::Gradient, &mut scores);
            for (i, column) in
                scores.chunks_mut(rows.max(1)).enumerate().filter(|pair| model.is_logged(pair.0))
            {
                column.iter_mut().for_each(|score| *score /= p[i]);
            }
        }
        let mut pass = Pass::new(self, p);
        pass.keep_by_row((0..pass.variables).map(slope_plane));
        for block in &self.blocks.blocks {
            runtime.check()?;
            pass.jets(block, |_, _| ());
            let mut set = |position: usize, variable: usize, factor: &dyn Fn(usize) -> f64| {
                for (i, slope) in block.rows.clone().zip(pass.row_plane(slope_plane(variable))) {
                    scores[position * rows + i] = -slope * factor(i);
                }
            };
            for (i, parameter) in model.family().parameters().iter().enumerate() {
                set(i, i, &|_| if parameter.is_positive() { p[i].recip() } else { 1.0 });
            }
            for (m, predictor) in model.predictors().iter().enumerate() {
                for (position, column) in model.coefficients(m).zip(predictor.columns()) {
                    set(position, pass.of_predictor[m], &|i| column[i]);
                }
            }
        }
        Ok(scores)
    }

    /// Writes each row's log-likelihood.
    pub fn row_values(&self, p: &[f64], out: &mut [f64]) {
        (0..out.len()).for_each(|i| out[i] = self.cases.band(i).map_or(0.0, Band::constant));
        if let Some(joint) = &self.joint {
            return joint.share_out(&self.cases, p, Order::Value, out);
        }
        let (mut pass, mut terms) = (Pass::new(self, p), Vec::new());
        for block in &self.blocks.blocks {
            pass.evaluate_predictors(block);
            for group in &block.groups {
                pass.gather(group);
                terms.resize(group.rows.len(), 0.0);
                pass.write_terms(group, Order::Value, &mut [&mut terms]);
                for (&row, term) in group.rows.iter().zip(&terms) {
                    out[block.rows.start + usize::from(row)] -= term;
                }
            }
        }
    }

    /// Sums `planes` numbers over all blocks; `add` is given a pass and some of the blocks.
    fn totals(
        &self,
        p: &[f64],
        planes: usize,
        runtime: &Runtime,
        add: impl Fn(&mut Pass, &[Block], &mut [f64]) + Sync,
    ) -> Result<Vec<f64>> {
        let (blocks, per_piece, mut totals) = (&self.blocks.blocks, PIECE / BLOCK, vec![0.0; planes]);
        add_pieces(blocks.len(), per_piece, &mut totals, runtime, |start, totals| {
            add(&mut Pass::new(self, p), &blocks[start..blocks.len().min(start + per_piece)], totals);
        })?;
        totals[0] -= self.blocks.constant;
        Ok(totals)
    }
}

impl Objective for Regression<'_> {
    fn jet(&self, p: &[f64], runtime: &Runtime) -> Result<Jet> {
        if let Some(joint) = &self.joint {
            return joint.jet(p, runtime);
        }
        let totals = self.totals(p, jet_planes(p.len()), runtime, |pass, blocks, totals| {
            let (size, of_predictor) = (pass.variables, pass.of_predictor.clone());
            for v in of_predictor {
                pass.keep_by_row(
                    (0..size).map(|other| curvature_plane(size, v, other)).chain([slope_plane(v)]),
                );
            }
            blocks.iter().for_each(|block| pass.add_jet(block, totals));
        })?;
        Ok(Jet::from_planes(p.len(), |plane| totals[plane]))
    }

    fn value(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        if let Some(joint) = &self.joint {
            return joint.value(p, runtime);
        }
        let add = |pass: &mut Pass, blocks: &[Block], totals: &mut [f64]| {
            blocks.iter().for_each(|block| pass.add_value(block, totals));
        };
        Ok(self.totals(p, 1, runtime, add)?[0])
    }
}

impl<'r> Pass<'r> {
    fn new(regression: &'r Regression<'r>, p: &'r [f64]) -> Self {
        let model = &regression.model;
        let ((variables, of_predictor), order) = (model.variables(), model.input_order());
        let (etas, gathered) = (vec![Vec::new(); order.len()], vec![Vec::new(); order.len()]);
        let (origin, by_row) = (model.at_origin(p), vec![None; jet_planes(variables)]);
        let (planes, weighted) = Default::default();
        Self {
            regression,
            p,
            origin,
            order,
            variables,
            of_predictor,
            etas,
            gathered,
            planes,
            by_row,
            weighted,
        }
    }

    fn keep_by_row(&mut self, planes: impl Iterator<Item = usize>) {
        planes.for_each(|plane| self.by_row[plane] = Some(Vec::new()));
    }

    fn row_plane(&self, plane: usize) -> &[f64] {
        self.by_row[plane].as_deref().unwrap_or_default()
    }

    fn evaluate_predictors(&mut self, block: &Block) {
        let model = &self.regression.model;
        for (&m, eta) in self.order.iter().zip(&mut self.etas) {
            model.predictors()[m].evaluate(&self.p[model.coefficients(m)], block.rows.clone(), eta);
        }
    }

    fn gather(&mut self, group: &Group) {
        for (eta, gathered) in self.etas.iter().zip(&mut self.gathered) {
            gathered.clear();
            gathered.extend(group.rows.iter().map(|&row| eta[usize::from(row)]));
        }
    }

    fn add_value(&mut self, block: &Block, totals: &mut [f64]) {
        let Regression { model, programs, .. } = self.regression;
        self.evaluate_predictors(block);
        for group in &block.groups {
            self.gather(group);
            let (summand, programs) = (KINDS[group.kind], &programs[group.kind]);
            if std::ptr::eq(summand, &CAUSE_SHARE) {
                totals[0] += self.share_terms(group, Order::Value).values().iter().sum::<f64>();
            } else {
                programs.get(model, summand, false).sum(&self.inputs(&group.columns), totals);
            }
        }
    }

    /// The inputs of a group's program: these `columns`, and the predictors that have been gathered for it.
    fn inputs<'i>(&'i self, columns: &'i [impl AsRef<[f64]>]) -> Short<&'i [f64]> {
        let columns = columns.iter().map(AsRef::as_ref).chain(self.gathered.iter().map(Vec::as_slice));
        with_parameters(&columns.collect::<Vec<_>>(), &self.origin)
    }

    /// Writes the planes of a group's terms.
    fn write_terms(&self, group: &Group, order: Order, planes: &mut [&mut [f64]]) {
        let (Regression { model, programs, .. }, summand) = (self.regression, KINDS[group.kind]);
        if std::ptr::eq(summand, &CAUSE_SHARE) {
            let mut terms = self.share_terms(group, order);
            planes.iter_mut().zip(terms.planes_mut()).for_each(|(plane, terms)| plane.copy_from_slice(terms));
        } else {
            programs[group.kind]
                .get(model, summand, order != Order::Value)
                .map(&self.inputs(&group.columns), planes);
        }
    }

    /// The terms of a group of [`CAUSE_SHARE`].
    fn share_terms(&self, group: &Group, order: Order) -> Jets {
        let Regression { model, programs, .. } = self.regression;
        let program = programs[group.kind].get(model, &CAUSE_SHARE, order != Order::Value);
        let [from, to, weights, causes] = [0, 1, 2, 3].map(|j| &group.columns[j][..]);
        let mut densities = Jets::constant(vec![0.0; group.rows.len()], self.variables, order);
        let [of_cause, of_all] = [causes, &[0.0]].map(|causes| {
            let zeros = densities.like(vec![0.0; group.rows.len()]);
            let add = |sums: Jets, [node, weight]: &[f64; 2]| {
                let columns = [from, to, causes, std::slice::from_ref(node)];
                program.map(&self.inputs(&columns), &mut densities.planes_mut().collect::<Vec<_>>());
                sums.plus(*weight, &densities)
            };
            SHARE_NODES.iter().fold(zeros, add).through(|_, sum| logarithm(sum))
        });
        let weight = |i: usize| piece(weights, i, 1)[0];
        of_cause.plus(-1.0, &of_all).through(|i, log| [-weight(i) * log, -weight(i), 0.0])
    }

    /// Computes the jets of a block's terms. Each plane of each group is shown to `visit`, and added up by
    /// row if that was asked for.
    fn jets(&mut self, block: &Block, mut visit: impl FnMut(usize, &[f64])) {
        let mut buffer = std::mem::take(&mut self.planes);
        self.evaluate_predictors(block);
        for values in self.by_row.iter_mut().flatten() {
            values.clear();
            values.resize(block.rows.len(), 0.0);
        }
        for group in &block.groups {
            self.gather(group);
            let len = group.rows.len();
            buffer.resize(buffer.len().max(len * self.by_row.len()), 0.0);
            let mut planes: Vec<&mut [f64]> = buffer.chunks_exact_mut(len).take(self.by_row.len()).collect();
            self.write_terms(group, Order::Hessian, &mut planes);
            for (number, (plane, by_row)) in planes.iter().zip(&mut self.by_row).enumerate() {
                visit(number, plane);
                if let Some(by_row) = by_row {
                    group
                        .rows
                        .iter()
                        .zip(plane.iter())
                        .for_each(|(&row, value)| by_row[usize::from(row)] += value);
                }
            }
        }
        self.planes = buffer;
    }

    /// Adds a block to the planes of the jet by all the model's parameters.
    fn add_jet(&mut self, block: &Block, totals: &mut [f64]) {
        let model = &self.regression.model;
        let (family_size, size, variables) = (model.family_size(), self.p.len(), self.variables);
        // The family's parameters come first in both jets, so their planes differ only in where the Hessian
        // begins.
        self.jets(block, |plane, values| match plane.checked_sub(1 + variables) {
            None if plane <= family_size => add_products(values, &[&ONES], &mut totals[plane..]),
            Some(entry) if entry < family_size * (family_size + 1) / 2 => {
                add_products(values, &[&ONES], &mut totals[1 + size + entry..])
            }
            _ => (),
        });
        let predictors = model.predictors().iter();
        let columns: Vec<Vec<&[f64]>> = predictors
            .map(|predictor| predictor.columns().map(|column| &column[block.rows.clone()]).collect())
            .collect();
        let mut weighted = std::mem::take(&mut self.weighted);
        let plane = |number| self.row_plane(number);
        add_coefficient_planes(
            model,
            (variables, &self.of_predictor),
            &columns,
            plane,
            &mut weighted,
            totals,
        );
        self.weighted = weighted;
    }
}
