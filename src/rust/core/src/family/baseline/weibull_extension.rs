//! The modified Weibull extension (Xie, Tang and Goh 2002): cumulative hazard
//! lambda·alpha·(exp((x/alpha)^beta) − 1), all positive.

use super::{log_log, Baseline, CdfPoint, Ends, Placement, Weibull};
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;

pub struct WeibullExtension;

/// The same point on the cdf of the Weibull whose odds are the cumulative hazard over lambda·alpha.
fn weibull_point(point: CdfPoint, p: &[f64]) -> CdfPoint {
    CdfPoint { logit: log_log(point.logit) - p[0].ln() - p[1].ln(), ..point }
}

impl Baseline for WeibullExtension {
    fn about(&self) -> About {
        About {
            name: "weibull_extension",
            formula: "1 - exp(lambda * alpha * (1 - exp((x / alpha)^beta)))",
            parameters: vec![
                (Parameter::scale("lambda"), "the level of the baseline's hazard"),
                (Parameter::scale("alpha"), "the scale of time"),
                (
                    Parameter::shape("beta"),
                    "the shape: the baseline's hazard is a bathtub if this is below 1, and rises otherwise",
                ),
            ],
            identities: &[
                "weibull_extension(lambda, alpha, 1) == go(1 / alpha, lambda)",
                "lehmann2(weibull_extension(l, a, b), k) == weibull_extension(k * l, a, b)",
            ],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let weibull = Weibull.at(x, &[p[2], p[1]]);
        Point::from_upper(Tail::from_log_log(weibull.logit + (p[0].ln() + p[1].ln()), weibull.log_slope))
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Weibull.inverse(Point::at_logit(level.upper.log_log - (p[0].ln() + p[1].ln())), &[p[2], p[1]])
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: p[2], log_factor: p[0].ln() + (1.0 - p[2]) * p[1].ln(), last_hazard: f64::INFINITY }
    }

    fn placement(&self) -> Placement {
        Placement::both(2, 1).exact(2)
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        Weibull.spread(points.map(|point| weibull_point(point, p)), &mut p[2..]);
    }

    /// Keeps lambda·alpha, which has no unit, as it is.
    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        let mut weibull = [p[2], p[1]];
        Weibull.centre(weibull_point(point, p), &mut weibull);
        p[0] *= p[1] / weibull[1];
        p[1] = weibull[1];
    }
}
