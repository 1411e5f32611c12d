//! The inverse of a rising function that has no formula for it: Newton's method, with bisection whenever a step
//! leaves the bracket or fails to halve.

use super::inputs::{any_varies, piece};
use crate::graph::{Expr, Program};

/// Bisection alone would fix every bit of a double in 64 steps, and a failed Newton step may precede each.
const MAX_STEPS: usize = 200;

/// One more Newton step squares an error this small to rounding error.
const CLOSE: f64 = 1e-8;

/// A function to invert. Above a finite lower end, steps are in the log of the distance from that end.
pub(super) struct Numerical {
    /// For shared and for varying parameters.
    programs: [Program; 2],
    domain: [f64; 2],
}

/// One root in the making.
struct Bracket {
    position: usize,
    x: f64,
    below: f64,
    above: f64,
    last_step: f64,
}

impl Numerical {
    /// `function` gives its value and the log of its slope, at a point in `domain` and `count` parameters.
    pub fn new(
        domain: [f64; 2],
        count: usize,
        function: impl for<'g> Fn(Expr<'g>, &[Expr<'g>]) -> [Expr<'g>; 2],
    ) -> Self {
        let compile = |columns| {
            Program::compile(columns, |graph| {
                let inputs = graph.inputs(0..=count);
                let [value, log_slope] = function(inputs[0], &inputs[1..]);
                let in_logs = domain[0].is_finite().then(|| log_slope + (inputs[0] - domain[0]).ln());
                vec![value, in_logs.unwrap_or(log_slope).exp()]
            })
        };
        Self { programs: [1, 1 + count].map(compile), domain }
    }

    /// The formula of the point at which the function is `level`.
    pub fn root_of<'g>(self, level: Expr<'g>, p: &[Expr<'g>]) -> Expr<'g> {
        level.call(move |levels, p, x| self.solve(levels, p, x), p)
    }

    fn solve(&self, levels: &[f64], parameters: &[&[f64]], out: &mut [f64]) {
        let [lower, upper] = self.domain;
        let guesses = [0.5 * (lower + upper), lower + 1.0 + lower.abs(), upper - 1.0 - upper.abs()];
        let x = guesses.into_iter().find(|x| x.is_finite()).unwrap_or(0.0);
        let open = |position| Bracket { position, x, below: lower, above: upper, last_step: f64::INFINITY };
        let mut pending: Vec<Bracket> =
            (0..levels.len()).filter(|&i| levels[i].is_finite()).map(open).collect();
        out.iter_mut().zip(levels).for_each(|(x, level)| *x = level.clamp(lower, upper));
        for _ in 0..MAX_STEPS {
            if pending.is_empty() {
                break;
            }
            let (values, slopes) = self.evaluate(&pending, parameters);
            let mut results = values.into_iter().zip(slopes);
            pending.retain_mut(|root| {
                let (value, slope) = results.next().unwrap_or_default();
                let unfinished = root.advance(levels[root.position], value, slope, self.domain);
                out[root.position] = root.x;
                unfinished
            });
        }
    }

    fn evaluate(&self, pending: &[Bracket], parameters: &[&[f64]]) -> (Vec<f64>, Vec<f64>) {
        let gather = |column: &&[f64]| match column {
            [value] => vec![*value],
            _ => pending.iter().map(|root| piece(column, root.position, 1)[0]).collect(),
        };
        let x = pending.iter().map(|root| root.x).collect();
        let columns: Vec<Vec<f64>> = std::iter::once(x).chain(parameters.iter().map(gather)).collect();
        let inputs: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
        let (mut values, mut slopes) = (vec![0.0; pending.len()], vec![0.0; pending.len()]);
        self.programs[usize::from(any_varies(&inputs[1..]))].map(&inputs, &mut [&mut values, &mut slopes]);
        (values, slopes)
    }
}

impl Bracket {
    /// Takes a step, and tells whether another is needed.
    fn advance(&mut self, level: f64, value: f64, slope: f64, [lower, upper]: [f64; 2]) -> bool {
        if value < level {
            self.below = self.x;
        } else {
            self.above = self.x;
        }
        let step = (level - value) / slope;
        let (newton, unit) = match lower.is_finite() {
            true => (lower + (self.x - lower) * step.exp(), 1.0),
            // On the whole line, the unit of x is the distance over which the function rises by 1.
            false => (self.x + step, self.x.abs().max(slope.recip())),
        };
        if step.abs() < CLOSE * unit && (level - value).abs() < CLOSE * level.abs().max(1.0) {
            self.x = newton.clamp(lower, upper);
            return false;
        }
        if newton > self.below && newton < self.above && step.abs() < 0.5 * self.last_step {
            (self.x, self.last_step) = (newton, step.abs());
            return true;
        }
        let middle = midway(self.below, self.above);
        let unfinished = middle > self.below && middle < self.above;
        self.last_step = match lower.is_finite() {
            true => (self.above - lower).ln() - (self.below - lower).ln(),
            false => self.above - self.below,
        };
        self.x = match middle {
            _ if unfinished => middle,
            _ if self.below == lower => lower,
            _ => self.above,
        };
        unfinished
    }
}

/// The double that has as many others between it and each of these two.
pub fn midway(below: f64, above: f64) -> f64 {
    let rank = |x: f64| i128::from(x.abs().to_bits()) * if x < 0.0 { -1 } else { 1 };
    let middle = (rank(below) + rank(above)) / 2;
    f64::from_bits(middle.unsigned_abs() as u64).copysign(middle as f64)
}
