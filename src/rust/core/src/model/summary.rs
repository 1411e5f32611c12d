//! The centre and spread of a covariate.

use crate::math::dispatch::{dispatch, Kernel};
use crate::math::vector::{Vector, MOST_LANES};

/// What one pass tells of a column.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation, to a few digits.
    pub deviation: f64,
    /// Its greatest value less its least.
    pub range: f64,
}

impl Summary {
    /// That of a column with at least one value.
    pub fn of(column: &[f64]) -> Self {
        dispatch(Pass(column))
    }

    /// Its standard deviation, but at least a tenth of its range, so that a rare level's coefficient is
    /// measured as a common one's is. For a constant column, its value.
    pub fn spread(self) -> f64 {
        let spread = if self.range > 0.0 { self.deviation.max(0.1 * self.range) } else { self.mean.abs() };
        if spread > 0.0 {
            spread
        } else {
            1.0
        }
    }
}

struct Pass<'a>(&'a [f64]);

impl Kernel for Pass<'_> {
    type Output = Summary;

    #[inline(always)]
    fn run<V: Vector>(self) -> Summary {
        // Distances from the first value keep the digits of a column that lies far from 0, and their padding
        // is 0.
        let (first, count, vectors) = (self.0[0], self.0.len() as f64, self.0.chunks_exact(V::LANES));
        let mut rest = [0.0; MOST_LANES];
        rest.iter_mut().zip(vectors.remainder()).for_each(|(distance, x)| *distance = x - first);
        let last = V::read(&rest, 0);
        let mut sums = [last, last * last, last, last];
        for values in vectors {
            let x = V::read(values, 0) - V::splat(first);
            sums = [sums[0] + x, x.mul_add(x, sums[1]), sums[2].min(x), sums[3].max(x)];
        }
        let mut lanes = [[0.0; MOST_LANES]; 4];
        for (sum, lanes) in sums.into_iter().zip(&mut lanes) {
            sum.write(lanes);
        }
        let [sum, squares] = [lanes[0], lanes[1]].map(|lanes| lanes.iter().sum::<f64>() / count);
        let range = lanes[3].into_iter().fold(0.0, f64::max) - lanes[2].into_iter().fold(0.0, f64::min);
        Summary { mean: first + sum, deviation: (squares - sum * sum).max(0.0).sqrt().min(range), range }
    }
}
