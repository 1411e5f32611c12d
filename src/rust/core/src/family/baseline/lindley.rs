//! The Lindley (Lindley 1958) and the weighted Gompertz (Bakouch and Abd El-Bar 2017).
//!
//! Both have survival (1 + w/(1 + c))·e^−w. For the Lindley w = alpha·x and c = alpha. For the
//! weighted Gompertz w = sigma·(exp(lambda·x) − 1) and c = lambda·sigma. All are positive.

use super::{Ageing, Baseline, CdfPoint, Ends, Exponential, Gompertz, Placement};
use crate::family::about::NOT_A_SCALE_FAMILY;
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;

/// Beyond this w, log(1 + w) is negligible beside it.
const LARGE: f64 = 1e30;

/// The point, given the survival function e^−w.
///
/// With v = w/(1 + c), the cumulative hazard w − log(1 + v) cancels where c and w are small, so it
/// is written as w times a share made of positive terms.
fn at_tail<'g>(base: Tail<'g>, c: Expr<'g>) -> Point<'g> {
    let weight = 1.0 / (1.0 + c);
    let v = (-base.log_p).min(LARGE) * weight;
    let share = (c + v.ln_1p_deficit()) * weight;
    let rise = c * weight + v;
    let log_hazard_share = (rise / (1.0 + v)).ln();
    Point::from_upper(Tail::new(
        base.log_p * share,
        base.log_log + share.ln(),
        base.log_rate + log_hazard_share,
        base.log_log_slope + log_hazard_share - share.ln(),
    ))
    .with_log_pdf((base.log_rate + rise.ln()).ln_times(base.log_p))
}

/// The survival function e^−w at a level, from the root of c·v + v − log(1 + v) = H. The paper's
/// Lambert function cancels for small H and underflows for large c.
fn base_tail<'g>(level: Point<'g>, c: Expr<'g>) -> Tail<'g> {
    let hazard = (-level.upper.log_p).max(1e-280).min(LARGE);
    // With v²/(2 + κv) for v − log(1 + v) the equation is a quadratic. Chebyshev's method cubes the error
    // of its root, and at this κ two steps leave under 2e-18 for every c and H.
    const KAPPA: f64 = 1.15;
    let weight = 1.0 / (1.0 + KAPPA * c);
    let (half, constant) = ((c - 0.5 * KAPPA * hazard) * weight, hazard * (2.0 * weight));
    let mut v = half.positive_root(constant);
    for _ in 0..2 {
        let inverse = 1.0 / (c + (1.0 + c) * v);
        let step = (v * (c + v.ln_1p_deficit()) - hazard) * inverse;
        v = v - step * (1.0 + v) * (1.0 + 0.5 * step * inverse);
    }
    let (factor, tail) = (v * (1.0 + c) / hazard, level.upper);
    Tail::new(tail.log_p * factor, tail.log_log + factor.ln(), tail.log_rate, tail.log_log_slope)
}

/// log w at a point, roughly.
fn rough_log_w(point: CdfPoint, c: f64) -> f64 {
    let log_log = point.log_log();
    let root = (0.5 * log_log).exp();
    log_log - ((c + root / (1.5 + root)) / (1.0 + c)).ln()
}

pub struct Lindley;

impl Baseline for Lindley {
    fn about(&self) -> About {
        About {
            name: "lindley",
            formula: "1 - (1 + alpha * x / (1 + alpha)) * exp(-alpha * x)",
            parameters: vec![(Parameter::scale("alpha"), "the Lindley's rate, to which its hazard rises")],
            counterparts: &["VGAM::dlind(x, theta = alpha)"],
            note: NOT_A_SCALE_FAMILY,
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        at_tail(Exponential.at(x, p).upper, p[0])
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Exponential.inverse(Point::from_upper(base_tail(level, p[0])), p)
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: 1.0, log_factor: 2.0 * p[0].ln() - p[0].ln_1p(), last_hazard: p[0] }
    }

    fn placement(&self) -> Placement {
        Placement::centre(0)
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        for _ in 0..3 {
            p[0] = rough_log_w(point, p[0]).exp() / point.x;
        }
    }
}

pub struct WeightedGompertz;

impl Baseline for WeightedGompertz {
    fn about(&self) -> About {
        About {
            name: "wgo",
            formula: "y <- exp(lambda * x) - 1; 1 - (1 + sigma * y / (1 + lambda * sigma)) * exp(-sigma * y)",
            parameters: vec![
                (Parameter::scale("lambda"), "the rate of ageing"),
                (Parameter::scale("sigma"), "the level of the hazard: larger values give shorter lives"),
            ],
            note: NOT_A_SCALE_FAMILY,
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        at_tail(
            Gompertz::tail(x, Ageing::non_negative(p[0]), p[0] * p[1], p[0].ln() + p[1].ln()),
            p[0] * p[1],
        )
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some(Gompertz::solve(base_tail(level, p[0] * p[1]), p[0], p[0] * p[1], p[0].ln() + p[1].ln()))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { last_hazard: f64::INFINITY, ..Lindley.ends(&[p[0] * p[1]]) }
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1)
    }

    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        let c = high.x.recip();
        p[0] = Gompertz::shape_for(low.x, high.x, rough_log_w(high, c) - rough_log_w(low, c)).max(0.01 * c);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        for _ in 0..3 {
            p[1] = Gompertz::rate_for(point.x, rough_log_w(point, p[0] * p[1]), p[0]) / p[0];
        }
    }
}
