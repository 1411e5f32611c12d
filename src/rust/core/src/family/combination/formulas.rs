//! A mixture adds up its components' tails, each times its weight. Competing risks add up their cumulative
//! hazards. Both are sums of positive terms, so they are taken in logs and nothing cancels.

use super::components::{Combination, Combining};
use crate::family::point::{Point, Tail};
use crate::graph::Expr;

/// The log of the sum of terms with these logs, any of which may be infinite.
fn ln_sum<'g>(logs: impl Iterator<Item = Expr<'g>>) -> Expr<'g> {
    let add = |sum: Expr<'g>, log: Expr<'g>| {
        let larger = sum.max(log);
        larger.neg_abs().if_rarely_below(f64::MIN, larger, sum.ln_add_exp(log))
    };
    logs.reduce(add).expect("a combination has components")
}

/// From the log of each term's size and of its rate of growth: the same for their sum. The rate is the mean
/// of the terms' rates by their shares, which stays exact where the sizes are far too small for a double.
fn sum_with_rate<'g>(terms: &[[Expr<'g>; 2]]) -> [Expr<'g>; 2] {
    let total = ln_sum(terms.iter().map(|term| term[0]));
    let share = |size: Expr<'g>| total.neg_abs().if_rarely_below(f64::MIN, 0.0, size - total);
    [total, ln_sum(terms.iter().map(|&[size, rate]| rate.ln_times(share(size))))]
}

impl Combination {
    /// The combination at a point, given each component there.
    pub fn combine<'g>(&self, points: &[Point<'g>], p: &[Expr<'g>]) -> Point<'g> {
        match self.combining {
            Combining::Mixture => mixture(points, &p[self.first_weight()..]),
            Combining::Least | Combining::Causes => least(points),
        }
    }
}

fn mixture<'g>(points: &[Point<'g>], weights: &[Expr<'g>]) -> Point<'g> {
    let last = weights.iter().fold(weights[0].constant(1.0), |rest, &weight| rest - weight);
    let weighted = || points.iter().zip(weights.iter().chain([&last]).map(|weight| weight.ln()));
    let tail = |side: fn(&Point<'g>) -> Tail<'g>| {
        let terms = weighted().map(|(point, weight)| [weight + side(point).log_p, side(point).log_rate]);
        sum_with_rate(&terms.collect::<Vec<_>>())
    };
    Point::from_smaller_tail(tail(|point| point.lower), tail(|point| point.upper))
        .with_log_pdf(ln_sum(weighted().map(|(point, weight)| weight + point.log_pdf)))
}

fn least<'g>(points: &[Point<'g>]) -> Point<'g> {
    let tails = || points.iter().map(|point| point.upper);
    let terms: Vec<_> = tails().map(|tail| [tail.log_log, tail.log_log_slope]).collect();
    let [log_log, log_log_slope] = sum_with_rate(&terms);
    let log_p = tails().fold(log_log.constant(0.0), |sum, tail| sum + tail.log_p);
    Point::from_upper(Tail::new(log_p, log_log, ln_sum(tails().map(|tail| tail.log_rate)), log_log_slope))
}
