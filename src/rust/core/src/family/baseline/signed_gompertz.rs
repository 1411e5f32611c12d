//! The Gompertz with a shape of either sign: hazard rate·exp(shape·x), rate > 0. A negative shape leaves the
//! share exp(rate/shape) who never fail.

use super::{Ageing, Baseline, CdfPoint, Ends, Gompertz, Placement};
use crate::family::{About, Parameter, Point, Range, Role, Tail};
use crate::graph::{Expr, Graph};

pub struct SignedGompertz;

impl Baseline for SignedGompertz {
    fn about(&self) -> About {
        About {
            name: "gompertz",
            formula: "1 - exp(-(rate / shape) * (exp(shape * x) - 1))",
            parameters: vec![
                (
                    Parameter::new("shape", Range::REAL, Role::AddedRate, None),
                    "the rate at which the log of the hazard rises, or if negative falls",
                ),
                (Parameter::scale("rate"), "the hazard at 0"),
            ],
            identities: &[
                "gompertz(0, rate) == exp(rate)",
                "gompertz(shape, rate) == go(shape, rate)",
                "lehmann2(gompertz(shape, rate), k) == gompertz(shape, k * rate)",
            ],
            counterparts: &["flexsurv::dgompertz(x, shape = shape, rate = rate)"],
            note: "With a negative `shape`, the share `exp(rate / shape)` never fails. Otherwise it is [go].",
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let ageing = Ageing { rise: p[0].max(0.0), fall: p[0].min(0.0) };
        Point::from_upper(Gompertz::tail(x, ageing, p[1], p[1].ln()))
    }

    /// For a negative shape, x = log(1 − u)/shape, where u is the share of the whole cumulative hazard.
    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        let exponential = Gompertz::solve(level.upper, p[0].max(0.0), p[1], p[1].ln());
        let u = (exponential * -p[0]).min(1.0);
        Some(u.if_below(f64::EPSILON, exponential, p[0].if_below(0.0, (-u).ln_1p() / p[0], exponential)))
    }

    fn at_infinity<'g>(&self, graph: &'g Graph, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let log_log = p[0].if_below(0.0, p[1].ln() - (-p[0]).ln(), f64::INFINITY);
        Some(Point::from_upper(Tail::from_log_log(log_log, graph.constant(0.0))))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        let ends = Gompertz.ends(p);
        Ends { last_hazard: if p[0] < 0.0 { 0.0 } else { ends.last_hazard }, ..ends }
    }

    fn placement(&self) -> Placement {
        Gompertz.placement()
    }

    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        p[0] = Gompertz::signed_shape_for(low.x, high.x, high.log_log() - low.log_log());
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        Gompertz.centre(point, p);
    }
}
