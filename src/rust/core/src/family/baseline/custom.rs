//! A baseline that the caller supplies as a cdf on the logit scale, and how the ends of such a cdf are read off
//! its values.

use super::{Baseline, CdfPoint, Ends, Placement};
use crate::family::{Parameter, Point};
use crate::graph::{Expr, Graph};
use crate::math::special::LogitCdf;
use std::sync::Arc;

/// A logarithm that changes by more than this between two points far out has no finite limit.
const STILL_MOVING: f64 = 0.05;

/// A logit that changes by less than this between them has reached its limit.
const SETTLED: f64 = 1e-6;

/// A logit above this is 1 less rounding error, and no level of its own.
const ALL_BUT_ONE: f64 = 30.0;

/// At this distance from 0, a density has reached its limit there in any unit.
const BESIDE_ZERO: f64 = 1e-30;

/// The relative distance from any other end at which a density stands for its limit. A formula keeps its digits
/// within a few doubles of the end. Differences of R functions need room, and cost the limit its eighth digit.
const BESIDE_END: [f64; 2] = [4.0 * f64::EPSILON, 1e-8];

pub struct Custom {
    pub cdf: Arc<dyn LogitCdf>,
    pub parameters: Vec<Parameter>,
    pub start: Vec<f64>,
    pub domain: [f64; 2],
    /// Whether its cdf may end below 1.
    pub is_defective: bool,
}

impl Custom {
    /// The hazard far out, or 0 or ∞ if it is still moving there. It is a difference of logs, so it is read
    /// where they have digits left; or nearer still, if the caller's functions underflow.
    fn last_hazard(&self, shapes: &[&[f64]]) -> f64 {
        let levels = [30.0, 1e2, 5e2, 1e4, 1e6];
        let [mut x, mut logit, mut log_slope] = [[0.0; 5]; 3];
        self.cdf.inverse(&levels, shapes, &mut x);
        self.cdf.values(&x, shapes, &mut logit, Some(&mut log_slope));
        // With none of them reached, the support has an end.
        let Some(last) = (1..5).rfind(|&i| (logit[i] - levels[i]).abs() < 1.0) else { return f64::INFINITY };
        Ends::limit_of([log_slope[last - 1], log_slope[last]])
    }
}

impl Baseline for Custom {
    fn parameters(&self) -> Vec<Parameter> {
        let with_start =
            |(parameter, &start): (&Parameter, &f64)| Parameter { start: Some(start), ..parameter.clone() };
        self.parameters.iter().zip(&self.start).map(with_start).collect()
    }

    fn domain(&self) -> [f64; 2] {
        self.domain
    }

    fn is_smooth(&self) -> bool {
        false
    }

    fn is_thread_safe(&self) -> bool {
        false
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (logit, log_slope) = x.logit_cdf(Arc::clone(&self.cdf), p);
        Point::from_logit(logit, log_slope)
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some(level.logit.inverse_cdf(Arc::clone(&self.cdf), p))
    }

    /// Read off the cdf close to each end.
    fn ends(&self, p: &[f64]) -> Ends {
        let (lower, shapes) = (self.domain[0], p.chunks(1).collect::<Vec<_>>());
        let x = if lower.is_finite() { Ends::just_inside(self.domain, false)[0] } else { BESIDE_ZERO };
        let distance = if lower.is_finite() { x - lower } else { x };
        let (mut logit, mut log_slope) = ([0.0], [0.0]);
        self.cdf.values(&[x], &shapes, &mut logit, Some(&mut log_slope));
        Ends {
            last_hazard: self.last_hazard(&shapes),
            ..Ends::from_lower_tail(distance, logit[0], log_slope[0])
        }
    }

    fn at_infinity<'g>(&self, graph: &'g Graph, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let logit = |x: f64| self.at(graph.constant(x), p).logit;
        self.is_defective.then(|| Point::level_reached(Ends::approach(self.domain, 1).map(logit)))
    }

    fn placement(&self) -> Placement {
        Placement::default()
    }

    fn centre(&self, _: CdfPoint, _: &mut [f64]) {}
}

impl Ends {
    /// Two points toward the lower (0) or the upper (1) end of `domain`, the second the nearer to it. Their
    /// squares are still doubles.
    pub fn approach(domain: [f64; 2], end: usize) -> [f64; 2] {
        let (at, inward) = (domain[end], if end == 0 { 1.0 } else { -1.0 });
        match at {
            0.0 => [1e-100, 1e-150].map(|distance| inward * distance),
            _ if at.is_infinite() => [1e100, 1e150].map(|distance| -inward * distance),
            _ => [1e-11, 1e-14].map(|share| at + inward * share * at.abs()),
        }
    }

    /// The points that stand for the two ends of `domain`, where formulas do not hold.
    pub fn just_inside([lower, upper]: [f64; 2], is_smooth: bool) -> [f64; 2] {
        let distance = |end: f64| {
            let [least, rough] = BESIDE_END;
            let room = if is_smooth { 0.0 } else { rough * end.abs().min(upper - lower) };
            room.max(least * end.abs()).clamp(BESIDE_ZERO, f64::MAX)
        };
        [lower + distance(lower), upper - distance(upper)]
    }

    /// The formula of the distance from an `end` at which a formula's density stands for its limit there.
    pub fn step_inside(end: Expr<'_>) -> Expr<'_> {
        (BESIDE_END[0] * end.abs()).max(BESIDE_ZERO)
    }

    /// The lower end of a cdf that has this logit and log slope at a tiny `distance` above it.
    pub fn from_lower_tail(distance: f64, logit: f64, log_slope: f64) -> Self {
        let power = (log_slope + distance.ln()).exp();
        let is_flat = logit == f64::NEG_INFINITY || power.is_nan();
        let power = if is_flat { f64::INFINITY } else { Self::round_power(power) };
        Self { power, log_factor: logit - power * distance.ln(), last_hazard: f64::NAN }
    }

    /// A power without its rounding error, since a generator's shape may make exactly 1 of it.
    pub fn round_power(power: f64) -> f64 {
        let round = (1e3 * power).round() / 1e3;
        if (power - round).abs() < 1e-6 * round {
            round
        } else {
            power
        }
    }

    /// The limit of a positive function, given its logarithm at two points on the way. It is NaN only by overflow.
    pub fn limit_of([near, nearer]: [f64; 2]) -> f64 {
        match nearer - near {
            rise if rise.abs() <= STILL_MOVING => nearer.exp(),
            rise if rise < 0.0 || nearer == f64::NEG_INFINITY => 0.0,
            _ => f64::INFINITY,
        }
    }
}

impl<'g> Point<'g> {
    /// The level at which a cdf ends, given its logit at the two points of [`Ends::approach`].
    pub fn level_reached([near, nearer]: [Expr<'g>; 2]) -> Self {
        let level = nearer.if_below(ALL_BUT_ONE, nearer, f64::INFINITY);
        Self::at_logit((nearer - near).abs().if_below(SETTLED, level, f64::INFINITY))
    }
}
