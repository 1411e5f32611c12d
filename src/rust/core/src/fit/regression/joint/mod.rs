//! The likelihood of rows that are not independent: the stretches of a unit under cumulative exposure, and
//! the cases of a group that shares a frailty.
//!
//! Minus the log-likelihood is −Σ log h over the failures, plus a function φ of each of some sums A of
//! cumulative hazards. Its derivatives are those of an ordinary regression in which each cumulative hazard
//! has the weight φ′(A), plus φ″(A) times the outer product of A's gradient. A piece holds whole sums, so
//! time and memory are linear in the rows, however many groups they make.

mod exposure;
mod layout;
mod piece;
#[cfg(test)]
mod tests;

use crate::data::{Cases, Units};
use crate::family::{log_moments, Effect};
use crate::fit::sum::{add_pieces, PIECE};
use crate::math::jet::Jet;
use crate::math::jets::{Jets, Order};
use crate::math::special::jet_planes;
use crate::model::{Model, Predictor, Target};
use crate::runtime::Runtime;
use crate::Result;
use exposure::Exposure;
use layout::{span, Layout, Outcome};
use piece::Piece;
use std::ops::Range;

/// A piece ends with the sum that takes it to this many points, whose jets then stay in the cache.
const PIECE_POINTS: usize = 512;

/// A model with such cases.
pub(super) struct Joint {
    pub units: Units,
    layout: Layout,
    /// The model at a frailty of 1, with a row for each point.
    model: Model<'static>,
    /// The position of the frailty's variance, if groups share one.
    frailty: Option<usize>,
    /// Under cumulative exposure: the number of the effect's predictor, and its columns for each stretch.
    exposure: Option<(usize, Predictor<'static>)>,
    /// The sums of each piece.
    pieces: Vec<Range<usize>>,
    /// The distinct numbers of failures in the groups, in rising order.
    group_failures: Vec<f64>,
}

/// The parameters of one evaluation, and what all its pieces need of them.
struct Parameters<'p> {
    p: &'p [f64],
    origin: Vec<f64>,
    /// The frailty's [`log_moments`] for each of the groups' numbers of failures.
    moments: Jets,
}

impl Joint {
    /// That of `model` and `cases`, unless their rows are independent.
    pub fn new(model: &Model, cases: &Cases, runtime: &Runtime) -> Result<Option<Self>> {
        let frailty = model.family().shared_frailty().filter(|_| cases.group.is_some());
        let is_cumulative = model.effect() == Some(Effect::Exposure) && cases.has_stretches();
        if frailty.is_none() && !is_cumulative {
            return Ok(None);
        }
        let units = Units::new(cases, runtime)?;
        let layout = Layout::new(cases, &units, model.family().support(), frailty.is_some(), is_cumulative)?;
        let effect = model.predictors().iter().position(|predictor| predictor.target == Target::Effect);
        let exposure = effect.filter(|_| is_cumulative);
        let exposure = exposure.map(|m| (m, model.predictors()[m].select(&layout.stretches.rows)));
        let (mut pieces, mut first) = (Vec::new(), 0);
        for (sum, &end) in layout.ends.iter().enumerate() {
            if end - span(&layout.ends, first).start >= PIECE_POINTS || sum + 1 == layout.ends.len() {
                pieces.push(std::mem::replace(&mut first, sum + 1)..sum + 1);
            }
        }
        let mut group_failures: Vec<f64> = layout.outcomes.iter().map(|outcome| outcome.failures()).collect();
        group_failures.sort_unstable_by(f64::total_cmp);
        group_failures.dedup();
        // Without groups, a frailty is each unit's own, and stays in the family.
        let model = if frailty.is_some() { model.given_frailty() } else { model.clone() };
        let model = model.select(&layout.points.rows);
        Ok(Some(Self { units, layout, model, frailty, exposure, pieces, group_failures }))
    }

    /// Whether its exposure is cumulative.
    pub fn is_cumulative(&self) -> bool {
        self.exposure.is_some()
    }

    fn parameters<'p>(&self, p: &'p [f64]) -> Parameters<'p> {
        let moments = log_moments(&self.group_failures, self.frailty.map_or(0.0, |i| p[i]));
        Parameters { p, origin: self.model.at_origin(p), moments }
    }

    /// The planes of the jet of this order.
    fn totals(&self, p: &[f64], order: Order, runtime: &Runtime) -> Result<Vec<f64>> {
        let (parameters, per_thread) = (self.parameters(p), PIECE / PIECE_POINTS);
        let mut totals = vec![0.0; if order == Order::Value { 1 } else { jet_planes(p.len()) }];
        add_pieces(self.pieces.len(), per_thread, &mut totals, runtime, |start, totals| {
            for sums in self.pieces.iter().skip(start).take(per_thread) {
                Piece::new(self, &parameters, sums.clone(), order).add_to(totals);
            }
        })?;
        Ok(totals)
    }

    pub fn value(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        Ok(self.totals(p, Order::Value, runtime)?[0])
    }

    pub fn jet(&self, p: &[f64], runtime: &Runtime) -> Result<Jet> {
        let totals = self.totals(p, Order::Hessian, runtime)?;
        Ok(Jet::from_planes(p.len(), |plane| totals[plane]))
    }

    /// Shows `visit` each piece in turn.
    fn each_piece(&self, p: &[f64], order: Order, mut visit: impl FnMut(Piece)) {
        let parameters = self.parameters(p);
        self.pieces.iter().for_each(|sums| visit(Piece::new(self, &parameters, sums.clone(), order)));
    }

    /// Shares the log-likelihood out among the rows, or with [`Order::Gradient`] its gradient, as a matrix by
    /// columns. Only the total of a unit or a group means anything. Each row's part is for one of its cases.
    pub fn share_out(&self, cases: &Cases, p: &[f64], order: Order, out: &mut [f64]) {
        self.each_piece(p, order, |piece| {
            let planes = piece.by_point();
            let planes = &planes[usize::from(order == Order::Gradient)..];
            for (plane, column) in planes.iter().zip(out.chunks_mut(cases.rows())) {
                for (&row, part) in self.layout.points.rows[piece.points.clone()].iter().zip(plane) {
                    column[row] -= part / cases.weight(row);
                }
            }
        });
    }

    /// Under cumulative exposure, sets `etas`, the linear predictors of these `rows`, to their means up to
    /// the last point of each row that has one.
    pub fn set_mean_predictors(&self, p: &[f64], rows: Range<usize>, etas: &mut [f64]) {
        let Some((m, predictor)) = &self.exposure else { return };
        let (Layout { points, stretches, .. }, coefficients) =
            (&self.layout, &p[self.model.coefficients(*m)]);
        for (k, row) in points.rows.iter().enumerate().filter(|pair| rows.contains(pair.1)) {
            etas[row - rows.start] = Exposure::new(stretches, predictor, coefficients, k..k + 1).means[0];
        }
    }

    /// For each group that has met any hazard: one of its rows, its failures, and the sum of its cumulative
    /// hazards from birth at a frailty of 1.
    pub fn groups(&self, p: &[f64]) -> Vec<(usize, [f64; 2])> {
        let mut groups = Vec::new();
        self.each_piece(p, Order::Value, |piece| {
            for (sum, &hazard) in piece.sums.clone().zip(&piece.amounts) {
                if let Outcome::Group(failures) = self.layout.outcomes[sum] {
                    groups.push((self.layout.points.rows[self.layout.ends[sum] - 1], [failures, hazard]));
                }
            }
        });
        groups
    }
}

impl Outcome {
    fn failures(self) -> f64 {
        match self {
            Self::Group(failures) => failures,
            _ => 0.0,
        }
    }
}
