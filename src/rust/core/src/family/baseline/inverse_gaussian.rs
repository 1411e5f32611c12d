//! The inverse Gaussian (Tweedie 1957), with a positive mean and shape.
//!
//! With r = √(shape/x), m = r·x/mean and Mills' ratio M(z) = Φ(−z)/φ(z), the cdf is φ(m − r)·(M(r − m) + M(m + r)),
//! the survival function is φ(m − r)·(M(m − r) − M(m + r)), and the density is φ(m − r)·r/x.

use super::normal::LN_SQRT_2PI;
use super::{Baseline, BirnbaumSaunders, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;
use crate::math::special::{self, HAZARD_REMAINDER};
use std::f64::consts::LN_2;
use std::sync::Arc;

/// Below this r·max(1, m) the two ratios of the survival function cancel, and a Taylor series around m takes
/// over. Its terms fall faster than the powers of this number.
const SERIES_BELOW: f64 = 0.25;
const SERIES_TERMS: u8 = 19;

/// Scores are held below this in Mills' ratios, where an overflow would meet another.
const LARGEST_SCORE: f64 = 1e300;

pub struct InverseGaussian;

/// The normal's log hazard, −log M(z).
fn log_hazard(z: Expr<'_>) -> Expr<'_> {
    let (logit, log_slope) = z.logit_cdf(Arc::new(special::Normal), &[]);
    Point::from_logit(logit, log_slope).upper.log_rate
}

/// The normal's hazard less z, for z ≥ 0.
fn excess(z: Expr<'_>) -> Expr<'_> {
    // Beyond 1e18 the rational function has reached its limit.
    let [top, bottom] = HAZARD_REMAINDER.each_ref().map(|terms| z.min(1e18).polynomial(terms));
    1.0 / (z + top / (bottom * (1.0 + z)))
}

/// log((M(m − r) − M(m + r))/r) for a small r. The n-th term is (−r)ⁿ/n! times M's n-th derivative, over the first.
fn log_close_difference<'g>(m: Expr<'g>, r: Expr<'g>) -> Expr<'g> {
    let (excess, one) = (excess(m), m.constant(1.0));
    let (mut before, mut term, mut sum) = (one, 0.5 * (r / excess - r * m), one);
    for n in 3..=SERIES_TERMS {
        (before, term) = (term, (r * r * before - r * m * term) * f64::from(n).recip());
        if n % 2 == 1 {
            sum = sum + term;
        }
    }
    LN_2 + (excess * sum).ln() - (m + excess).ln()
}

impl Baseline for InverseGaussian {
    fn about(&self) -> About {
        About {
            name: "invgauss",
            formula: "r <- sqrt(shape / x); \
                      pnorm(r * (x / mean - 1)) + exp(2 * shape / mean) * pnorm(-r * (x / mean + 1))",
            parameters: vec![
                (Parameter::scale("mean"), "the mean"),
                (
                    Parameter::scale("shape"),
                    "the precision, in the unit of `x`: the variance is `mean^3 / shape`",
                ),
            ],
            counterparts: &[
                "statmod::dinvgauss(x, mean = mean, shape = shape)",
                "actuar::dinvgauss(x, mean = mean, shape = shape)",
            ],
            note: "It is the time at which a Brownian motion with drift first reaches a level.",
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (log_r, u) = (0.5 * (p[1].ln() - x.ln()), x.ln_ratio(p[0]));
        // Through √(shape/mean) and √(x/mean), since x/mean may overflow where the scores do not.
        let log_size = 0.5 * p[1].ln_ratio(p[0]);
        let [r, m] = [-0.5, 0.5].map(|half| (log_size + half * u).exp().min(LARGEST_SCORE));
        let near = u.if_below(0.0, r * u.exp_m1(), -m * (-u).exp_m1());
        let log_bell = -0.5 * near * near - LN_SQRT_2PI;

        let far = m + r;
        let log_far_hazard = (far + excess(far)).ln();
        let log_sum = (-log_hazard(-near)).ln_add_exp(-log_far_hazard) - log_r;

        // M is the reciprocal of the hazard, and the two hazards differ by 2r and their excesses.
        let log_near_hazard = log_hazard(near);
        let near_excess = near.if_below(0.0, log_near_hazard.exp() - near, excess(near));
        let apart = (2.0 + (excess(far) - near_excess) / r).ln() - log_near_hazard - log_far_hazard;
        let log_difference = (r * m.max(1.0)).if_below(SERIES_BELOW, log_close_difference(m, r), apart);

        let tail = |log_ratio: Expr<'g>| [log_bell + log_r + log_ratio, -log_ratio - x.ln()];
        let [log_sf, log_rate] = tail(log_difference);
        // Far below the mean the survival function is near 1, and its formula cancels.
        Point::from_smaller_tail(tail(log_sum), [near.if_below(-3.0, 0.0, log_sf), log_rate])
            .with_log_pdf(log_bell + log_r - x.ln())
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: f64::INFINITY, log_factor: 0.0, last_hazard: 0.5 * p[1] / p[0] / p[0] }
    }

    fn placement(&self) -> Placement {
        Placement::both(1, 0)
    }

    /// As for the Birnbaum–Saunders with the same scores, whose median is about mean/(1 + mean/(2·shape)).
    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        let mut like = [0.0; 2];
        BirnbaumSaunders.spread(points, &mut like);
        BirnbaumSaunders.centre(points[1], &mut like);
        p[0] = like[0] * (1.0 + 0.5 * like[1] * like[1]);
        p[1] = p[0] / (like[1] * like[1]);
    }

    /// Keeps shape/mean, which has no unit, as it is.
    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        let variation = p[0] / p[1];
        let mut like = [0.0, variation.sqrt()];
        BirnbaumSaunders.centre(point, &mut like);
        p[0] = like[0] * (1.0 + 0.5 * variation);
        p[1] = p[0] / variation;
    }
}
