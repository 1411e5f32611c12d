//! The Gompertz (Gompertz 1825): hazard b·exp(ax), with a ≥ 0 and b > 0. At a = 0 it is the exponential.

use super::{Baseline, CdfPoint, Ends, Placement};
use crate::family::point::NEGLIGIBLE;
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;

/// The rate a, as the sum of a part that is not negative and one that is not positive.
#[derive(Clone, Copy)]
pub struct Ageing<'g> {
    pub rise: Expr<'g>,
    pub fall: Expr<'g>,
}

impl<'g> Ageing<'g> {
    /// For a parameter whose range starts at 0, which spares the work for a hazard that falls.
    pub fn non_negative(a: Expr<'g>) -> Self {
        Self { rise: a, fall: a.constant(0.0) }
    }
}

pub struct Gompertz;

impl Gompertz {
    /// The survival function, for any a. In logs, the cumulative hazard is the highest hazard so far times
    /// the integral of e^(−|a|s) from 0 to x, which does not overflow.
    pub fn tail<'g>(x: Expr<'g>, ageing: Ageing<'g>, b: Expr<'g>, log_b: Expr<'g>) -> Tail<'g> {
        let (a, size) = (ageing.rise + ageing.fall, ageing.rise - ageing.fall);
        let (log_rate, log_integral) = (log_b + a * x, x.ln_decay_integral(size));
        let log_log = log_b + ageing.rise * x + log_integral;
        let growth = (size * x).if_below(1e-17, x, (a * x).exp_m1() * (1.0 / a));
        let log_p = growth.if_rarely_above(1e300, -log_log.exp(), growth * -b);
        Tail::new(
            log_log.smooth(log_p, log_p, log_p),
            log_log,
            log_rate,
            ageing.fall.mul_add(x, 0.0) - log_integral,
        )
    }

    /// The x at which the survival function is `tail`, for a ≥ 0: log(1 + a·H/b)/a.
    pub fn solve<'g>(tail: Tail<'g>, a: Expr<'g>, b: Expr<'g>, log_b: Expr<'g>) -> Expr<'g> {
        let log_rise = tail.log_log.ln_times(a.ln() - log_b);
        let in_logs = log_rise.if_below(-NEGLIGIBLE, (tail.log_log - log_b).exp(), log_rise.ln_1p_exp() / a);
        // Below this floor a/b changes no digit, and with it a = 0 is no special case.
        let ratio = (a / b).max(1e-60);
        let direct = (tail.log_p * -ratio).ln_1p() * (1.0 / (ratio * b));
        let direct =
            ratio.if_rarely_above(1e250, in_logs, (ratio * b).if_rarely_below(1e-300, in_logs, direct));
        tail.log_p.if_rarely_above(-1e-240, in_logs, tail.log_p.if_rarely_below(-1e40, in_logs, direct))
    }

    /// The log of the cumulative hazard at b = 1.
    fn log_growth(x: f64, a: f64) -> f64 {
        let size = a.abs();
        a.max(0.0) * x + if size * x < 1e-17 { x } else { -(-size * x).exp_m1() / size }.ln()
    }

    /// The a at which the log cumulative hazard rises by `rise` from `low` to `high`; 0 if the
    /// exponential's already rises by more.
    pub fn shape_for(low: f64, high: f64, rise: f64) -> f64 {
        if (high / low).ln() >= rise {
            return 0.0;
        }
        Self::signed_shape_for(low, high, rise).max(0.0)
    }

    /// The same, where a may be negative.
    pub fn signed_shape_for(low: f64, high: f64, rise: f64) -> f64 {
        let excess = |a| Self::log_growth(high, a) - Self::log_growth(low, a) - rise;
        // The excess rises and is convex in a, with a slope below high − low that is half of that at 0. So the
        // secant method converges from these two points.
        let (mut before, mut a) = (0.0, -excess(0.0) / (high - low));
        for _ in 0..60 {
            let step = excess(a) * (a - before) / (excess(a) - excess(before));
            if !step.is_finite() || step.abs() <= 1e-12 * a.abs() {
                break;
            }
            (before, a) = (a, a - step);
        }
        a
    }

    /// The b at which the log cumulative hazard at x is `log_log`.
    pub fn rate_for(x: f64, log_log: f64, a: f64) -> f64 {
        (log_log - Self::log_growth(x, a)).exp()
    }
}

impl Baseline for Gompertz {
    fn about(&self) -> About {
        About {
            name: "go",
            formula: "1 - exp(-(b / a) * (exp(a * x) - 1))",
            parameters: vec![
                (
                    Parameter::added_rate("a"),
                    "the rate of ageing: the slope of the log of the Gompertz hazard",
                ),
                (Parameter::scale("b"), "the Gompertz hazard at 0"),
            ],
            identities: &["go(0, b) == exp(b)", "lehmann2(go(a, b), k) == go(a, k * b)"],
            counterparts: &[
                "flexsurv::dgompertz(x, shape = a, rate = b)",
                "VGAM::dgompertz(x, scale = a, shape = b)",
                "extraDistr::dgompertz(x, a = b, b = a)",
            ],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Point::from_upper(Self::tail(x, Ageing::non_negative(p[0]), p[1], p[1].ln()))
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some(Self::solve(level.upper, p[0], p[1], p[1].ln()))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: 1.0, log_factor: p[1].ln(), last_hazard: if p[0] > 0.0 { f64::INFINITY } else { p[1] } }
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1).exact(2)
    }

    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        p[0] = Self::shape_for(low.x, high.x, high.log_log() - low.log_log());
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = Self::rate_for(point.x, point.log_log(), p[0]);
    }
}
