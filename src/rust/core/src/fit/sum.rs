//! Objectives that are sums over rows of data, where all rows share the parameters.

use crate::family::{piece, with_parameters, Family};
use crate::graph::{Expr, Program};
use crate::math::jet::Jet;
use crate::math::jets::Order;
use crate::math::matrix::Short;
use crate::math::special::jet_planes;
use crate::model::Model;
use crate::optimise::Objective;
use crate::runtime::Runtime;
use crate::Result;
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// Rows are summed in pieces of this many, which threads share and interrupts fall between.
pub(super) const PIECE: usize = 8192;

/// A weight and what it multiplies, from a row's columns and the family's parameters.
type Formula = for<'g> fn(&Family, &[Expr<'g>], &[Expr<'g>]) -> (Expr<'g>, Expr<'g>);

/// What one row adds to an objective.
pub(super) struct Summand {
    /// What its programs are filed under. No two may share a name.
    pub name: &'static str,
    /// The number of columns in a row.
    pub columns: usize,
    pub formula: Formula,
}

/// The programs of a summand without and with derivatives, each compiled or looked up when first needed.
#[derive(Default)]
pub(super) struct Programs([OnceLock<Arc<Program>>; 2]);

impl Programs {
    pub fn get(&self, model: &Model, summand: &Summand, derivatives: bool) -> &Program {
        let order = if derivatives { Order::Hessian } else { Order::Value };
        let compile = || model.program((summand.name, 0), summand.columns, order, summand.formula);
        self.0[usize::from(derivatives)].get_or_init(compile)
    }
}

/// Rows of one kind.
struct RowGroup<'a> {
    summand: &'static Summand,
    columns: Vec<Cow<'a, [f64]>>,
    programs: Programs,
}

/// scale × (constant + the sum of all rows).
pub(super) struct Sum<'a> {
    model: Model<'static>,
    groups: Vec<RowGroup<'a>>,
    constant: f64,
    scale: f64,
}

impl<'a> Sum<'a> {
    pub fn new(family: &Family, constant: f64, scale: f64) -> Self {
        Self { model: Model::plain(family), groups: Vec::new(), constant, scale }
    }

    /// Adds rows. Any column but the first may hold one value for all.
    pub fn with(mut self, summand: &'static Summand, columns: Vec<Cow<'a, [f64]>>) -> Self {
        if !columns[0].is_empty() {
            self.groups.push(RowGroup { summand, columns, programs: Programs::default() });
        }
        self
    }

    fn totals(&self, p: &[f64], derivatives: bool, runtime: &Runtime) -> Result<Vec<f64>> {
        let mut totals = vec![0.0; if derivatives { jet_planes(p.len()) } else { 1 }];
        for group in &self.groups {
            let (program, len) =
                (group.programs.get(&self.model, group.summand, derivatives), group.columns[0].len());
            add_pieces(len, PIECE, &mut totals, runtime, |start, totals| {
                let columns = group.columns.iter().map(|column| piece(column, start, PIECE.min(len - start)));
                program.sum(&with_parameters(&columns.collect::<Short<_>>(), p), totals);
            })?;
        }
        totals[0] += self.constant;
        totals.iter_mut().for_each(|total| *total *= self.scale);
        Ok(totals)
    }
}

/// Calls `add` with the start of each piece of `0..len`, on threads, and adds to `totals` in the pieces'
/// order.
pub(super) fn add_pieces(
    len: usize,
    piece: usize,
    totals: &mut [f64],
    runtime: &Runtime,
    add: impl Fn(usize, &mut [f64]) + Sync,
) -> Result<()> {
    if len <= piece {
        add(0, totals);
        return Ok(());
    }
    let pieces = runtime.map((0..len).step_by(piece), |start| {
        let mut subtotals = vec![0.0; totals.len()];
        add(start, &mut subtotals);
        Ok(subtotals)
    })?;
    for subtotals in pieces {
        totals.iter_mut().zip(subtotals).for_each(|(total, subtotal)| *total += subtotal);
    }
    Ok(())
}

impl Objective for Sum<'_> {
    fn jet(&self, p: &[f64], runtime: &Runtime) -> Result<Jet> {
        let totals = self.totals(p, true, runtime)?;
        Ok(Jet::from_planes(p.len(), |plane| totals[plane]))
    }

    fn value(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        Ok(self.totals(p, false, runtime)?[0])
    }

    fn statistic(&self, value: f64) -> f64 {
        value / self.scale
    }
}
