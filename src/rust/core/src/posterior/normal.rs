//! Normal distributions on the scale of a link, whole or cut to an interval.

use crate::math::elementary::{normal_cdf, normal_quantile};

/// log √(2π).
const LOG_ROOT_TWO_PI: f64 = 0.918_938_533_204_672_8;

/// A normal distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Normal {
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation.
    pub deviation: f64,
}

impl Normal {
    pub(super) const STANDARD: Self = Self { mean: 0.0, deviation: 1.0 };

    /// The standard score of x.
    pub(super) fn score(self, x: f64) -> f64 {
        (x - self.mean) / self.deviation
    }

    /// The x with this standard score.
    pub(super) fn at(self, score: f64) -> f64 {
        self.mean + self.deviation * score
    }

    pub(super) fn log_density(self, x: f64) -> f64 {
        Self::standard_log_density(self.score(x)) - self.deviation.ln()
    }

    pub(super) fn standard_log_density(score: f64) -> f64 {
        -0.5 * score * score - LOG_ROOT_TWO_PI
    }

    /// The chances beyond two `ends` on the side where they are small, and −1 if that is the upper side.
    fn tails(self, ends: [f64; 2]) -> ([f64; 2], f64) {
        let side = if ends[0] > self.mean { -1.0 } else { 1.0 };
        (ends.map(|end| normal_cdf(side * self.score(end))), side)
    }

    /// The chance of lying between two `ends`.
    pub(super) fn mass(self, ends: [f64; 2]) -> f64 {
        let ([from, to], side) = self.tails(ends);
        side * (to - from)
    }

    /// The quantile of the part that lies between them.
    pub(super) fn quantile(self, level: f64, ends: [f64; 2]) -> f64 {
        let ([from, to], side) = self.tails(ends);
        self.at(side * normal_quantile(from + level * (to - from)))
    }
}
