//! A few weighted points that stand in for a large sample during a search.

use super::sample::{Intervals, Sample, Values};
use crate::runtime::Runtime;
use crate::Result;
use std::ops::Range;

/// Runs of positions that cover `0..len`, in about `count` runs. They start at one value at each
/// end and grow toward the middle, since the extremes decide where a family can put an edge.
pub fn graded_runs(len: usize, count: usize) -> Vec<Range<usize>> {
    let widest = (2 * len).div_ceil(count);
    // A run is this many times 1/`count` of all that lies outside it, up to twice an even share.
    const GROWTH: usize = 32;
    let mut cuts = vec![0];
    while let Some(&last) = cuts.last().filter(|&&last| last < len / 2) {
        cuts.push((last + (last * GROWTH / count).clamp(1, widest)).min(len / 2));
    }
    let mirrored: Vec<usize> = cuts.iter().rev().map(|cut| len - cut).collect();
    cuts.extend(mirrored);
    cuts.dedup();
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

impl Values {
    /// Each run becomes the two points of Gauss's rule for it, which keep its first three moments.
    fn compressed(&self, count: usize) -> Result<Self> {
        if self.x.len() <= 2 * count {
            return Ok(self.clone());
        }
        let mut rows = Vec::new();
        let weight = |i: usize| self.weights[i.min(self.weights.len() - 1)];
        for run in graded_runs(self.x.len(), count) {
            if run.len() <= 2 {
                rows.extend(run.map(|i| (self.x[i], weight(i))));
                continue;
            }
            let (first, last) = (self.x[run.start], self.x[run.end - 1]);
            let (middle, unit) = (0.5 * first + 0.5 * last, last - first);
            let [total, sum, squares, cubes] = run.fold([0.0; 4], |sums, i| {
                let (u, w) = ((self.x[i] - middle) * unit.recip(), weight(i));
                [sums[0] + w, sums[1] + w * u, sums[2] + w * u * u, sums[3] + w * u * u * u]
            });
            let mean = sum / total;
            let variance = (squares / total - mean * mean).max(1e-14);
            let skew = 0.5 * (cubes / total - mean * (3.0 * variance + mean * mean)) / variance;
            let reach = (skew * skew + variance).sqrt();
            for side in [-1.0, 1.0] {
                let x = middle + unit * (mean + skew + side * reach);
                rows.push((x.max(first).min(last), total * 0.5 * (1.0 - side * skew / reach)));
            }
        }
        Self::from_weighted(rows, &Runtime::new(1))
    }
}

impl Intervals {
    /// Each run is represented by its middle interval.
    fn compressed(&self, count: usize) -> Result<Self> {
        if self.from.len() <= 2 * count {
            return Ok(self.clone());
        }
        let middle = |run: Range<usize>| {
            let i = (run.start + run.end) / 2;
            [self.from[i], self.to[i], self.weights[run].iter().sum()]
        };
        Self::from_rows(
            graded_runs(self.from.len(), 2 * count).into_iter().map(middle).collect(),
            &Runtime::new(1),
        )
    }
}

impl Sample {
    /// A sample of about `points` points of each kind with nearly the same likelihood.
    pub fn compressed(&self, points: usize) -> Result<Self> {
        let count = points / 2;
        Ok(Self {
            exact: self.exact.compressed(count)?,
            right_censored: self.right_censored.compressed(count)?,
            has_plan: self.has_plan,
            left_censored: self.left_censored.compressed(count)?,
            intervals: self.intervals.compressed(count)?,
            entries: self.entries.compressed(count)?,
            cutoffs: self.cutoffs.compressed(count)?,
            windows: self.windows.compressed(count)?,
            bands: self.bands.clone(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::Support;

    #[test]
    fn runs_cover_every_position_once_and_keep_the_ends_apart() {
        for len in [2, 7, 129, 100_001] {
            let runs = graded_runs(len, 64);
            assert!(runs.iter().cloned().flatten().eq(0..len) && runs.len() <= 128);
            assert_eq!((runs[0].len(), runs[runs.len() - 1].len()), (1, 1));
        }
    }

    #[test]
    fn compression_keeps_the_extremes_and_the_first_three_moments() {
        let n = 5000_u32;
        let x: Vec<f64> = (1..=n).map(f64::from).collect();
        let small = Sample::complete(&x, Support::Positive).unwrap().compressed(128).unwrap();
        assert!(small.rows() < 160);
        assert_eq!((small.exact.x[0], small.exact.x[small.rows() - 1]), (1.0, 5000.0));
        // The sums of the first n integers' powers, in closed form.
        let (n, sum) = (f64::from(n), f64::from(n * (n + 1) / 2));
        for (power, wanted) in [n, sum, sum * (2.0 * n + 1.0) / 3.0, sum * sum].into_iter().enumerate() {
            let got: f64 = small.observed().map(|(x, weight)| weight * x.powi(power as i32)).sum();
            assert!((got / wanted - 1.0).abs() < 1e-12, "power {power}");
        }
    }
}
