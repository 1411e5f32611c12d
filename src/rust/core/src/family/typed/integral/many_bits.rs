//! Which points of an integral are computed again in many bits, each of which takes up to some milliseconds.

use crate::math::chebyshev::POINTS;
use std::cell::Cell;

/// A point is computed in many bits if its error is above this share of its panel's greatest value, for the
/// size of the log. One integral may have so many such points, which take up to a second.
const WORTH_BITS: f64 = 1e-12;
const MOST_POINTS_IN_BITS: usize = 1500;

/// A point that many bits do not mend has tried the most of them, and counts as this many.
const COST_OF_FAILURE: usize = 400;

/// How many more points of one integral may be.
pub(super) struct Allowance(Cell<usize>);

impl Allowance {
    pub fn new() -> Self {
        Self(Cell::new(MOST_POINTS_IN_BITS))
    }

    /// Replaces the doubted `logs` and `errors` of each panel by those `in_many_bits`, for as long as they are better.
    pub fn mend(
        &self,
        t: &[f64],
        logs: &mut [f64],
        errors: &mut [f64],
        in_many_bits: impl Fn(f64) -> [f64; 2],
    ) {
        for (t, (logs, errors)) in
            t.chunks(POINTS).zip(logs.chunks_mut(POINTS).zip(errors.chunks_mut(POINTS)))
        {
            for j in doubted(logs, errors) {
                let [log, error] = if self.0.get() > 0 { in_many_bits(t[j]) } else { return };
                let is_mended = !log.is_nan() && (logs[j].is_nan() || error < errors[j]);
                self.0.set(self.0.get().saturating_sub(if is_mended { 1 } else { COST_OF_FAILURE }));
                if !is_mended {
                    break;
                }
                (logs[j], errors[j]) = (log, error);
            }
        }
    }
}

/// The points of a panel whose errors matter, from the highest outward. One that is no number matters as much as its
/// neighbours do, and if any matters, all such are tried.
fn doubted(logs: &[f64], errors: &[f64]) -> Vec<usize> {
    let (count, greatest) = (logs.len(), |logs: &[f64]| logs.iter().fold(f64::MIN, |top, &log| top.max(log)));
    let top = greatest(logs);
    let highest = logs.iter().position(|&log| log == top);
    let doubt = |j: usize| match logs[j].is_nan() {
        true => (greatest(&logs[j.saturating_sub(1)..count.min(j + 2)]) - top).exp(),
        false => errors[j] * (logs[j] - top).exp(),
    };
    let matters = |j: usize| doubt(j) > WORTH_BITS * highest.map_or(1.0, |_| 1.0 + top.abs());
    let any_matters = (0..count).any(matters);
    let mut doubted: Vec<usize> =
        (0..count).filter(|&j| any_matters && (logs[j].is_nan() || matters(j))).collect();
    doubted.sort_by_key(|j| j.abs_diff(highest.unwrap_or(count / 2)));
    doubted
}
