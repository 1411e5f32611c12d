//! The weighted Lindley (Ghitany, Alqallaf, Al-Mutairi and Husain 2011): density proportional to
//! x^(c − 1)·(1 + x)·exp(−theta·x), both positive. It mixes the gammas with shapes c and c + 1.

use super::{Baseline, CdfPoint, Ends, Gamma, Placement};
use crate::family::about::NOT_A_SCALE_FAMILY;
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;

pub struct WeightedLindley;

impl Baseline for WeightedLindley {
    fn about(&self) -> About {
        About {
            name: "wlindley",
            formula: "(theta * pgamma(theta * x, c) + c * pgamma(theta * x, c + 1)) / (theta + c)",
            parameters: vec![
                (
                    Parameter::shape("c"),
                    "the shape: the hazard is a bathtub if this is below 1, and rises otherwise",
                ),
                (Parameter::scale("theta"), "the rate, to which the hazard tends"),
            ],
            identities: &["wlindley(1, theta) == lindley(theta)"],
            note: NOT_A_SCALE_FAMILY,
            ..About::default()
        }
    }

    /// Each tail is the smaller of the two gammas' tails plus a multiple of the density.
    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (c, theta) = (p[0], p[1]);
        let (first, second) = (Gamma.at(x, p), Gamma.at(x, &[c + 1.0, theta]));
        let log_sum = (c + theta).ln();
        // The density over that of the first gamma.
        let log_weight = theta.ln() - log_sum + x.ln_1p();

        let log_extra = first.upper.log_rate + x.ln() - log_sum;
        let log_hazard = theta.ln() + x.ln_1p() - x.ln() - (-log_extra).ln_1p_exp();
        let upper = [log_extra.ln_1p_exp().ln_times(first.upper.log_p), log_hazard];

        let log_gain = (second.lower.log_rate - log_sum).ln_1p_exp();
        let log_reversed = second.lower.log_rate + c.ln() - log_sum + x.ln_1p() - x.ln() - log_gain;
        let lower = [second.lower.log_p + log_gain, log_reversed];
        Point::from_smaller_tail(lower, upper).with_log_pdf(first.log_pdf + log_weight)
    }

    fn ends(&self, p: &[f64]) -> Ends {
        let ends = Gamma.ends(p);
        Ends { log_factor: ends.log_factor - (p[0] / p[1]).ln_1p(), ..ends }
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1)
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        Gamma.spread(points, p);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        Gamma.centre(point, p);
    }
}
