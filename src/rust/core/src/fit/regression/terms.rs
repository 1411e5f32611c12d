//! The terms of failures that have a background hazard, or a known cause.
//!
//! With a background, the population's own survival has no parameters, and is left out of the likelihood.

use crate::family::{Family, Point};
use crate::fit::sum::Summand;
use crate::graph::Expr;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// −w log((h(x) + b) S(x)), for columns (x, w, b).
pub(super) static EXCESS_DENSITY: Summand = Summand {
    name: "sum of log densities with a background",
    columns: 3,
    formula: |family, c, p| {
        let tail = family.at(c[0], p).upper;
        (-c[1], tail.log_rate.ln_exp_plus(c[2]).ln_times(tail.log_p))
    },
};

/// −w log(1 − S(x)e^−B), for columns (x, w, B), where B is the background's cumulative hazard.
pub(super) static EXCESS_CDF: Summand = Summand {
    name: "sum of log cdfs with a background",
    columns: 3,
    formula: |family, c, p| (-c[1], (family.at(c[0], p).upper.log_p - c[2]).ln_1m_exp()),
};

/// −w log(S(from) − S(to)e^−B), for columns (from, to, w, B).
pub(super) static EXCESS_INTERVAL: Summand = Summand {
    name: "sum of log intervals with a background",
    columns: 4,
    formula: |family, c, p| {
        let [from, to] = [c[0], c[1]].map(|x| family.at(x, p).upper.log_p);
        (-c[2], from + (to - from - c[3]).ln_1m_exp())
    },
};

/// The log of the density of a failure at x from the cause with this number, or from any if that is 0.
fn log_density_of<'g>(family: &Family, x: Expr<'g>, cause: Expr<'g>, p: &[Expr<'g>]) -> Expr<'g> {
    let Point { upper, .. } = family.at(x, p);
    let pick = |others, k: usize| {
        cause.if_below(k as f64 + 0.5, others, family.acting(1 << k).at(x, p).upper.log_rate)
    };
    (0..family.causes()).fold(upper.log_rate, pick).ln_times(upper.log_p)
}

/// −w log(h_k(x) S(x)), for columns (x, w, k).
pub(super) static CAUSE_DENSITY: Summand = Summand {
    name: "sum of log densities of causes",
    columns: 3,
    formula: |family, c, p| (-c[1], log_density_of(family, c[0], c[2], p)),
};

/// A failure from cause k within an interval has the term of that interval, and minus w times the log of the
/// cause's share of the failures there. The share is a ratio of two sums over [`SHARE_NODES`], so the shares
/// of all causes add up to 1 exactly. A group of these has the columns (from, to, w, k). The formula is one
/// node's part of one sum, for columns (from, to, k, node).
pub(super) static CAUSE_SHARE: Summand = Summand {
    name: "densities of causes within intervals",
    columns: 4,
    formula: |family, c, p| {
        (c[0].constant(1.0), log_density_of(family, c[0] + (c[1] - c[0]) * c[3], c[2], p).exp())
    },
};

/// The step of the tanh-sinh rule, and the number of steps to each side. The nodes come within 1e-27 of the
/// ends, so a density may have a pole at the start. An interval that holds the whole of a Weibull with a
/// shape of 5 still gets six digits.
const SHARE_STEP: f64 = 0.125;
const SHARE_STEPS: i32 = 30;

/// The position of each node as a share of its interval, and its weight.
pub(super) static SHARE_NODES: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
    let node = |step: i32| {
        let tau = SHARE_STEP * f64::from(step);
        let [before, after] = [-PI, PI].map(|side| (1.0 + (side * tau.sinh()).exp()).recip());
        [before, tau.cosh() * before * after]
    };
    (-SHARE_STEPS..=SHARE_STEPS).map(node).collect()
});
