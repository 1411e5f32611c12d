//! The scale on which an interval for a prediction is formed. A prediction on that scale is its score.

use crate::math::jets::{exponential, Expansion};
use crate::model::Link;

/// A map from predictions onto the whole line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScoreScale {
    /// The link of the prediction's range.
    Link(Link),
    /// For a cdf, the log of the cumulative hazard, which suits both tails.
    Cdf,
    /// For a survival, minus that log, so that the score rises with the prediction.
    Survival,
}

impl ScoreScale {
    pub(super) const PLAIN: Self = Self::Link(Link::Identity);
    pub(super) const LOG: Self = Self::Link(Link::Log(0.0));

    /// The score of a prediction.
    pub fn score(self, value: f64) -> f64 {
        match self {
            Self::Link(link) => link.apply(value)[0],
            Self::Cdf => (-(-value).ln_1p()).ln(),
            Self::Survival => -(-value.ln()).ln(),
        }
    }

    /// The prediction with this score.
    pub fn value(self, score: f64) -> f64 {
        self.expanded(score)[0]
    }

    /// The same, with its derivatives.
    pub fn expanded(self, score: f64) -> Expansion {
        // The slope of the cdf in the log of the cumulative hazard H is H·e^−H.
        let slope = |log: f64| if log == f64::INFINITY { 0.0 } else { (log - log.exp()).exp() };
        match self {
            Self::LOG => exponential(score),
            Self::Link(link) => {
                let value = link.invert(score);
                let [_, slope, bend] = link.apply(value);
                [value, slope.recip(), -bend / slope]
            }
            Self::Cdf => [-(-score.exp()).exp_m1(), slope(score), 1.0 - score.exp()],
            Self::Survival => [(-(-score).exp()).exp(), slope(-score), (-score).exp() - 1.0],
        }
    }
}
