//! Quantiles beyond the range of a double, which a pole at 0 or a heavy tail gives real weight.
//!
//! So far out, a baseline is a straight line against log x on some kind of probability paper: the
//! Weibull, the log-logistic and the lognormal on their own, and the rest as powers of x. The
//! straightest over the last decades that a double holds is continued, and its bend is its error.

use super::logit::Side;
use crate::family::Family;
use crate::math::elementary::ln_add_exp;
use crate::math::quadrature::Term;
use crate::math::special::{LogitCdf, Normal};

pub(super) const TINY: f64 = 1e-300;
pub(super) const HUGE: f64 = 1e300;

/// A scale for the cdf, as a function of its logit.
#[derive(Clone, Copy)]
enum Paper {
    Logistic,
    /// The log of one tail.
    Power(Side),
    /// The log of minus that.
    Weibull(Side),
    Normal,
}

impl Paper {
    const ALL: [Self; 6] = [
        Self::Logistic,
        Self::Power(Side::Below),
        Self::Power(Side::Above),
        Self::Weibull(Side::Above),
        Self::Weibull(Side::Below),
        Self::Normal,
    ];

    /// The height at a logit, and the log of the size of its derivative.
    fn height(self, logit: f64) -> (f64, f64) {
        match self {
            Self::Logistic => (logit, 0.0),
            Self::Power(side) => {
                (ln_add_exp(0.0, side.sign() * logit), -ln_add_exp(0.0, -side.sign() * logit))
            }
            Self::Weibull(side) if side.sign() * logit < -40.0 => (side.sign() * logit, 0.0),
            Self::Weibull(side) => {
                let (height, log_slope) = Self::Power(side).height(logit);
                (height.ln(), log_slope - height.ln())
            }
            Self::Normal => {
                let (mut score, mut log_slope) = ([0.0], [0.0]);
                Normal.inverse(&[logit], &[], &mut score);
                Normal.values(&score, &[], &mut [0.0], Some(&mut log_slope));
                (score[0], -log_slope[0])
            }
        }
    }
}

/// The line that continues one end of a baseline.
pub(super) struct Extrapolation {
    paper: Paper,
    /// Where it starts, and its height there.
    edge: Term,
    height: f64,
    /// The change in log |x| for each unit of height.
    run: f64,
    /// The relative change in `run` between the last two stretches.
    bend: f64,
}

/// Three points at an end of the range of doubles, equally spaced in logs, the outermost first.
pub(super) fn outermost(is_positive: bool, side: Side) -> [f64; 3] {
    match side {
        Side::Below if is_positive => [TINY, 1e-260, 1e-220],
        _ => [HUGE, 1e260, 1e220].map(|x| side.sign() * x),
    }
}

impl Extrapolation {
    /// The line through the baseline of this member of `family`, at the [`outermost`] points `x`.
    pub fn new(family: &Family, p: &[f64], x: [f64; 3]) -> Option<Self> {
        let mut logits = [0.0; 3];
        family.baseline_cdf_logit(&x, p, &mut logits);
        let line = |paper: Paper| {
            let [outer, middle, inner] = logits.map(|logit| paper.height(logit).0);
            let run = (x[0] / x[2]).ln() / (outer - inner);
            let bend = ((outer - middle) / (middle - inner) - 1.0).abs();
            Self { paper, edge: Term::new(x[0]), height: outer, run, bend }
        };
        let usable = Paper::ALL.into_iter().map(line).filter(|line| line.bend < 1.0 && line.run.is_normal());
        usable.min_by(|a, b| a.bend.total_cmp(&b.bend))
    }

    /// The quantile at the baseline's logit `level`, and the log slope there of a logit that changes
    /// e^`gain` times as fast as the baseline's.
    pub fn at(&self, level: f64, gain: f64) -> (Term, f64) {
        let (height, log_slope) = self.paper.height(level);
        let distance = self.run * (height - self.height);
        // A bend of a few rounding errors is no evidence of a curve.
        let doubt = if self.bend < 1e-13 { 0.0 } else { self.bend * distance.abs() };
        let x = Term { log: self.edge.log + distance, doubt, ..self.edge };
        (x, gain - log_slope - self.run.abs().ln() - x.log)
    }
}
