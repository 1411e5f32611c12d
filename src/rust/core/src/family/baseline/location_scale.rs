//! Three distributions on the whole line, in z = (x − location)/scale with a positive scale: the logistic,
//! 1/(1 + e^−z); and the largest and the smallest extreme value (Gumbel 1958), exp(−e^−z) and 1 − exp(−eᶻ).

use super::{log_log, Baseline, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;

#[derive(Clone, Copy)]
pub enum LocationScale {
    Logistic,
    LargestExtreme,
    SmallestExtreme,
}

pub use LocationScale::{LargestExtreme, Logistic, SmallestExtreme};

impl LocationScale {
    /// The z at a point's level.
    fn score(self, point: CdfPoint) -> f64 {
        match self {
            Logistic => point.logit,
            LargestExtreme => -log_log(-point.logit),
            SmallestExtreme => point.log_log(),
        }
    }
}

impl Baseline for LocationScale {
    fn about(&self) -> About {
        let parameters = |location, scale| {
            vec![(Parameter::location("location", 1), location), (Parameter::scale("scale"), scale)]
        };
        let of_extreme =
            parameters("the mode", "the scale: the standard deviation is `pi / sqrt(6)` times this");
        match self {
            Logistic => About {
                name: "logis",
                formula: "1 / (1 + exp(-(x - location) / scale))",
                parameters: parameters(
                    "the mean and median",
                    "the scale: the standard deviation is `pi / sqrt(3)` times this",
                ),
                identities: &[
                    "shift(logis(m, s), k) == logis(m + k, s)",
                    "oll(logis(m, s), k) == logis(m, s / k)",
                    "marshall_olkin(logis(m, s), k) == logis(m + s * log(k), s)",
                    "odd_weibull(logis(m, s), a, b) == sev(m - s * log(b) / a, s / a)",
                ],
                counterparts: &["stats::dlogis(x, location = location, scale = scale)"],
                note: "",
            },
            LargestExtreme => About {
                name: "gumbel",
                formula: "exp(-exp(-(x - location) / scale))",
                parameters: of_extreme,
                identities: &[
                    "shift(gumbel(m, s), k) == gumbel(m + k, s)",
                    "exponentiated(gumbel(m, s), k) == gumbel(m + s * log(k), s)",
                ],
                counterparts: &[
                    "actuar::dgumbel(x, alpha = location, scale = scale)",
                    "VGAM::dgumbel(x, location = location, scale = scale)",
                ],
                note: "It is the limit of the largest of many values.",
            },
            SmallestExtreme => About {
                name: "sev",
                formula: "1 - exp(-exp((x - location) / scale))",
                parameters: of_extreme,
                identities: &[
                    "shift(sev(m, s), k) == sev(m + k, s)",
                    "lehmann2(sev(m, s), k) == sev(m - s * log(k), s)",
                    "weibull_x(sev(m, s), a, b) == sev(m + s * log(b), s / a)",
                    "logistic_x(sev(m, s), a) == logis(m, s / a)",
                ],
                counterparts: &["survival::dsurvreg(x, location, scale, \"extreme\")"],
                note: "It is the distribution of the log of a Weibull lifetime.",
            },
        }
    }

    fn domain(&self) -> [f64; 2] {
        [f64::NEG_INFINITY, f64::INFINITY]
    }

    fn location(&self) -> Option<usize> {
        Some(0)
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (z, log_slope) = ((x - p[0]) / p[1], -p[1].ln());
        match self {
            Logistic => Point::from_logit(z, log_slope),
            LargestExtreme => Point::from_lower(Tail::from_log_log(-z, log_slope)),
            SmallestExtreme => Point::from_upper(Tail::from_log_log(z, log_slope)),
        }
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        let z = match self {
            Logistic => level.logit,
            LargestExtreme => -level.lower.log_log,
            SmallestExtreme => level.upper.log_log,
        };
        Some(p[0] + p[1] * z)
    }

    fn ends(&self, p: &[f64]) -> Ends {
        let last_hazard = if matches!(self, SmallestExtreme) { f64::INFINITY } else { p[1].recip() };
        Ends { power: f64::INFINITY, log_factor: 0.0, last_hazard }
    }

    fn placement(&self) -> Placement {
        Placement::both(1, 0).exact(2)
    }

    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        p[1] = (high.x - low.x) / (self.score(high) - self.score(low));
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[0] = point.x - p[1] * self.score(point);
    }
}
