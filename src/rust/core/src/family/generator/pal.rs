//! The generator of Pappas, Adamidis and Loukas (2012): 1 − F = log(1 − (1 − rho)(1 − G))/log(rho),
//! rho > 0. At rho = 1 the limit is G.
//!
//! It adds to the logit of G a variable that is uniform between 0 and log(rho). With w = |log rho|
//! and t the logit measured from the lower of those two ends, F = (softplus(t) − softplus(t − w))/w,
//! and 1 − F is the same function of w − t.

use super::{Generator, Mirror, Powers};
use crate::family::{About, Ends, Parameter, Point};
use crate::graph::Expr;

pub struct Pal;

/// The lower end of the uniform variable, and its width.
fn interval(rho: Expr<'_>) -> (Expr<'_>, Expr<'_>) {
    let (start, end) = (rho.ln().min(0.0), rho.ln().max(0.0));
    (start, end - start)
}

/// log((1 − e^−z)/z).
pub fn log_mean_decay(z: Expr<'_>) -> Expr<'_> {
    z.constant(1.0).ln_decay_integral(z)
}

/// The log of the tail below t, and the log of the density over it. The tail is log(1 + v)/w,
/// where v/w is the density times 1 + eᵗ.
fn tail<'g>(t: Expr<'g>, width: Expr<'g>) -> [Expr<'g>; 2] {
    let log_first_term = width + log_mean_decay(width) - (width - t).ln_1p_exp();
    let (v, log_v) = (width * log_first_term.exp(), width.ln() + log_first_term);
    let log_share = v.if_below(1.0, (-v.ln_1p_deficit()).ln_1p(), log_v.ln_1p_exp().ln() - log_v);
    [log_first_term + log_share, -t.ln_1p_exp() - log_share]
}

impl Generator for Pal {
    fn about(&self) -> About {
        About {
            name: "pal",
            formula: "1 - log(1 - (1 - rho) * (1 - G)) / log(rho)",
            parameters: vec![(
                Parameter::shape("rho"),
                "the P-A-L shape, which the source writes p: larger values give longer lives",
            )],
            identities: &["pal(G, 1) == G"],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (start, width) = interval(p[0]);
        let t = g.logit - start;
        let in_x = |[log_p, log_rate]: [Expr<'g>; 2]| [log_p, log_rate + g.log_slope];
        let log_pdf = log_mean_decay(width) - (-t).ln_1p_exp() - (t - width).ln_1p_exp();
        Point::from_smaller_tail(in_x(tail(t, width)), in_x(tail(width - t, width)))
            .with_log_pdf(g.log_slope.ln_times(log_pdf))
    }

    /// eᵗ = (e^(wF) − 1)/(1 − e^(−w(1 − F))).
    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let (start, width) = interval(p[0]);
        let (below, above) = (width * f.lower.p, width * f.upper.p);
        Some(Point::at_logit(f.logit + start + below + log_mean_decay(below) - log_mean_decay(above)))
    }

    /// 1/rho only shifts the logit by −log(rho), which the Marshall–Olkin generator beneath takes back.
    fn mirror(&self) -> Option<Mirror> {
        Some(Mirror { pivot: 1.0, image: |[rho, nu]| [rho.recip(), rho * nu] })
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        let factor = if p[0] == 1.0 { 1.0 } else { (p[0] - 1.0) / (p[0] * p[0].ln()) };
        Powers { lower: 1.0, log_factor: factor.ln(), upper: 1.0 }.of(inner)
    }
}
