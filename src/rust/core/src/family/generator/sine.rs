//! The sine generator (Kumar, Singh and Singh 2015): F = sin(πG/2). It has no parameter.
//!
//! With S = 1 − G, the upper tail is 2·sin²(πS/4) and the slope is (π/2)·sin(πS/2). Each sine is written as its
//! argument times a factor near 1, so that the logs keep their digits in both tails.

use super::{Generator, Powers};
use crate::family::{About, Ends, Point};
use crate::graph::Expr;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2};

pub struct Sine;

/// log(sin(z)/z) for z up to π/2, where eleven terms of the Taylor series reach the last bit.
fn log_sinc(z: Expr<'_>) -> Expr<'_> {
    let terms = (0..11)
        .map(f64::from)
        .scan(1.0, |next, k| Some(std::mem::replace(next, -*next / ((2.0 * k + 2.0) * (2.0 * k + 3.0)))));
    (z * z).polynomial(&terms.collect::<Vec<_>>()).ln()
}

/// log asin(z), given log z.
fn log_asin(log_z: Expr<'_>) -> Expr<'_> {
    // Below 1e-9, asin(z) is z to the last bit.
    log_z.if_below(1e-9_f64.ln(), log_z, log_z.exp().asin().ln())
}

impl Generator for Sine {
    fn about(&self) -> About {
        About { name: "sine", formula: "sin(pi * G / 2)", ..About::default() }
    }

    fn apply<'g>(&self, g: Point<'g>, _: &[Expr<'g>]) -> Point<'g> {
        let (below, above) = (log_sinc(FRAC_PI_2 * g.lower.p), log_sinc(FRAC_PI_2 * g.upper.p));
        let half_above = log_sinc(FRAC_PI_4 * g.upper.p);
        let log_cosine = FRAC_PI_2.ln() + g.upper.log_p + above;
        let lower = [FRAC_PI_2.ln() + g.lower.log_p + below, g.lower.log_rate + log_cosine - below];
        let upper = [
            LN_2 + 2.0 * (FRAC_PI_4.ln() + g.upper.log_p + half_above),
            g.upper.log_rate + LN_2 + above - 2.0 * half_above,
        ];
        Point::from_smaller_tail(lower, upper)
    }

    fn undo<'g>(&self, f: Point<'g>, _: &[Expr<'g>]) -> Option<Point<'g>> {
        let lower = log_asin(f.lower.log_p) - FRAC_PI_2.ln();
        let upper = log_asin(0.5 * (f.upper.log_p - LN_2)) - FRAC_PI_4.ln();
        Some(Point::at_logit(f.logit.if_below(0.0, lower, upper.ln_1m_exp()) - upper))
    }

    fn ends(&self, inner: Ends, _: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: FRAC_PI_2.ln(), upper: 2.0 }.of(inner)
    }
}
