//! Formulas made ready to run.
//!
//! A program is compiled twice. The speculative code assumes that no point takes a branch marked as
//! rare, and only checks that none does. From a tile that fails a check to the end of its block, the
//! complete code takes over, which computes both sides of every branch. Both give a point the same result, whatever
//! its place in the block, and whether a parameter is shared or varies by point.

use super::code::Code;
use super::expression::{Expr, Graph};
use super::machine::{Block, LINE};

/// Formulas that can be run on points.
pub struct Program {
    speculative: Code,
    complete: Code,
}

impl Program {
    /// A program for the outputs that `build` makes. The first `columns` inputs have a value for
    /// each point, and the rest one value for all.
    pub fn compile(columns: usize, build: impl for<'g> Fn(&'g Graph) -> Vec<Expr<'g>>) -> Self {
        Self::compile_varying(|position| position < columns, build)
    }

    /// The same, where any inputs may be columns: those whose position `is_column`. What depends on the
    /// others alone is computed once for each run.
    pub fn compile_varying(
        is_column: impl Fn(usize) -> bool,
        build: impl for<'g> Fn(&'g Graph) -> Vec<Expr<'g>>,
    ) -> Self {
        let [speculative, complete] = [true, false].map(|speculative| {
            let graph = Graph::new(speculative);
            Code::compile(&graph, &is_column, &build(&graph))
        });
        Self { speculative, complete }
    }

    /// Computes the outputs for each point. A shared input has length 1; a column has a value for each
    /// point, or one that serves them all.
    pub fn map(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) {
        let Some(first) = outputs.first().map(|output| (output.len(), output.as_ptr())) else { return };
        self.run(inputs, first, &mut |block| {
            for (number, output) in outputs.iter_mut().enumerate() {
                output[block.points()].copy_from_slice(block.output(number));
            }
        });
    }

    /// Adds each output, summed over the points of the first column, to its total.
    pub fn sum(&self, inputs: &[&[f64]], totals: &mut [f64]) {
        self.run(inputs, (inputs[0].len(), inputs[0].as_ptr()), &mut |block| {
            totals.iter_mut().enumerate().for_each(|(number, total)| *total += sum_of(block.output(number)));
        });
    }

    fn run(
        &self,
        inputs: &[&[f64]],
        (points, destination): (usize, *const f64),
        deliver: &mut dyn FnMut(&Block),
    ) {
        let mut start = 0;
        while let Some(failed) = self.speculative.run(inputs, start..points, destination, deliver) {
            start = failed.end;
            self.complete.run(inputs, failed, destination, deliver);
        }
    }

    /// How many steps the speculative code takes for each point, and how many exponentials and logarithms
    /// are in them, outside its calls.
    pub fn cost(&self) -> (usize, usize) {
        self.speculative.cost
    }
}

/// The sum, in several running totals so that it vectorises.
fn sum_of(values: &[f64]) -> f64 {
    let (vectors, mut s) = (values.chunks_exact(LINE), [0.0; LINE]);
    let rest: f64 = vectors.remainder().iter().sum();
    for vector in vectors {
        s.iter_mut().zip(vector).for_each(|(sum, value)| *sum += value);
    }
    ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7])) + rest
}
