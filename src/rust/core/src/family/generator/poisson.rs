//! The Poisson generator: F = (1 − e^(−lambda·G))/(1 − e^−lambda), for any real lambda; at 0 it is G. It is the
//! least of a zero-truncated Poisson number of lifetimes, or for lambda < 0 the greatest. The alpha power
//! generator (Mahdavi and Kundu 2017) is the same with lambda = −log(alpha).
//!
//! Changing the sign of lambda exchanges the two tails, so the formulas are written in w = |lambda|.

use super::pal::log_mean_decay;
use super::{Generator, Powers};
use crate::family::{About, Ends, Parameter, Point};
use crate::graph::Expr;

pub struct Poisson;

impl Generator for Poisson {
    fn about(&self) -> About {
        About {
            name: "poisson",
            formula: "(1 - exp(-lambda * G)) / (1 - exp(-lambda))",
            parameters: vec![(
                Parameter::real_shape("lambda"),
                "the Poisson mean of the number of lifetimes whose least is seen, or if negative whose greatest",
            )],
            identities: &["poisson(G, 0) == G"],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (rise, fall) = (p[0].max(0.0), p[0].min(0.0));
        let w = rise - fall;
        let (early, late) = (rise * g.lower.p, fall * g.upper.p);
        let [below, above, total] = [w * g.lower.p, w * g.upper.p, w].map(log_mean_decay);
        let lower = [g.lower.log_p + late + below - total, g.lower.log_rate - early - below];
        let upper = [g.upper.log_p - early + above - total, g.upper.log_rate + late - above];
        Point::from_smaller_tail(lower, upper).with_log_pdf(g.log_pdf + (late - early - total))
    }

    /// For lambda > 0, wG = −log(1 − u) with u = F(1 − e^−w), and w(1 − G) = log(1 + v) with v = (1 − F)(eʷ − 1).
    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let sign = p[0].if_below(0.0, -1.0, 1.0);
        let (w, f) = (sign * p[0], Point::at_logit(sign * f.logit));
        let (log_u_over_w, log_v_over_w) =
            (f.lower.log_p + log_mean_decay(w), f.upper.log_p + w + log_mean_decay(w));
        let (u, log_v) = (w * log_u_over_w.exp(), w.ln() + log_v_over_w);
        let log_rest = u.if_below(0.5, (-u).ln_1p(), f.upper.log_p.ln_add_exp(f.lower.log_p - w));
        let lower = u.if_below(f64::EPSILON, log_u_over_w, log_u_over_w + (-log_rest / u).ln());
        let upper = log_v.if_below(
            0.0,
            log_v_over_w + (-log_v.exp().ln_1p_deficit()).ln_1p(),
            (log_v.ln_1p_exp() / w).ln(),
        );
        Some(Point::at_logit(sign * (lower - upper)))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        let w = p[0].abs();
        let log_factor = if w == 0.0 { 0.0 } else { p[0].min(0.0) - (-(-w).exp_m1() / w).ln() };
        Powers { lower: 1.0, log_factor, upper: 1.0 }.of(inner)
    }
}

pub struct AlphaPower;

impl Generator for AlphaPower {
    fn about(&self) -> About {
        About {
            name: "alpha_power",
            formula: "(alpha^G - 1) / (alpha - 1)",
            parameters: vec![(
                Parameter::shape("alpha"),
                "the base of the power: larger values give longer lives",
            )],
            identities: &[
                "alpha_power(G, 1) == G",
                "alpha_power(G, alpha) == poisson(G, -log(alpha))",
                "poisson(G, lambda) == alpha_power(G, exp(-lambda))",
            ],
            note: "It is `poisson` with `lambda = -log(alpha)`.",
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Poisson.apply(g, &[-p[0].ln()])
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Poisson.undo(f, &[-p[0].ln()])
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Poisson.ends(inner, &[-p[0].ln()])
    }
}
