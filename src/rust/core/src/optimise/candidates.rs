//! The distinct solutions that a search has found.

use super::local::Solution;
use super::space::Space;
use super::tuning::{NEARLY_SAME_VALUE, SAME_OPTIMUM, SAME_POINT, SAME_RIDGE};

/// A place where one or more runs ended.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// The best of them.
    pub solution: Solution,
    /// How many there were.
    pub count: usize,
}

/// Distinct solutions, best first.
#[derive(Default)]
pub struct Candidates(pub Vec<Candidate>);

impl Candidates {
    /// The best value so far.
    pub fn best(&self) -> f64 {
        self.0.first().map_or(f64::INFINITY, |first| first.solution.value)
    }

    /// The value of the best proper optimum so far.
    pub fn best_optimum(&self, space: &Space) -> f64 {
        self.solutions().find(|solution| solution.is_proper(space)).map_or(f64::INFINITY, |best| best.value)
    }

    /// The solutions, best first.
    pub fn solutions(&self) -> impl Iterator<Item = &Solution> {
        self.0.iter().map(|candidate| &candidate.solution)
    }

    /// Records where `count` runs ended. Points on a ridge count as one if they are equally good.
    pub fn add(&mut self, space: &Space, solution: Solution, count: usize) {
        if !solution.value.is_finite() {
            return;
        }
        let is_same = |known: &Solution| {
            let gap = (known.value - solution.value).abs();
            let is_close = |i| space.change(i, &known.parameters, &solution.parameters).abs() < SAME_POINT;
            let is_near = || gap < NEARLY_SAME_VALUE && space.free().into_iter().all(is_close);
            match (known.is_proper(space), solution.is_proper(space)) {
                (true, true) => gap < SAME_OPTIMUM || is_near(),
                (false, false) => gap < SAME_RIDGE,
                _ => is_near(),
            }
        };
        match self.0.iter_mut().find(|known| is_same(&known.solution)) {
            Some(known) => {
                known.count += count;
                let rank = |solution: &Solution| (!solution.is_proper(space), solution.value);
                let (improper, value) = rank(&known.solution);
                // A short run must be clearly better to replace a long one, which need not be continued.
                let is_shorter = solution.iteration_limit < known.solution.iteration_limit;
                let margin = if is_shorter { NEARLY_SAME_VALUE } else { SAME_OPTIMUM };
                if rank(&solution) < (improper, value - margin) {
                    known.solution = solution;
                }
            }
            None => self.0.push(Candidate { solution, count }),
        }
        self.sort();
    }

    /// Puts the best first.
    pub fn sort(&mut self) {
        self.0.sort_by(|a, b| a.solution.value.total_cmp(&b.solution.value));
    }
}
