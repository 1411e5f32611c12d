//! The Muth (Muth 1977): hazard exp(alpha·x) − alpha, with alpha in (0, 1].

use super::linear_hazard::from_mean_hazard;
use super::{Baseline, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point, Range, Role};
use crate::graph::Expr;

pub struct Muth;

impl Baseline for Muth {
    fn about(&self) -> About {
        About {
            name: "muth",
            formula: "1 - exp(alpha * x - (exp(alpha * x) - 1) / alpha)",
            parameters: vec![(
                Parameter::new(
                    "alpha",
                    Range { upper_closed: true, ..Range::open(0.0, 1.0) },
                    Role::Shape,
                    None,
                ),
                "the rate of ageing: the hazard is `exp(alpha * x) - alpha`",
            )],
            identities: &["muth(0) == exp(1)"],
            note: "The mean is always 1, so a fit depends on the unit of the data.",
            ..About::default()
        }
    }

    /// The hazard is (1 − alpha) + (eᶻ − 1) with z = alpha·x: two terms that cannot cancel.
    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (z, log_z) = (p[0] * x, p[0].ln() + x.ln());
        let (remainder, decay) = (z.exp_remainder(), (-z).exp());
        let log_rise = z.if_below(1.0, log_z + (z * remainder).ln_1p(), z + (-decay).ln_1p());
        let log_mean_rise = z.if_below(1.0, log_z + remainder.ln(), z - log_z + (-(1.0 + z) * decay).ln_1p());
        from_mean_hazard(x, log_rise.ln_exp_plus(1.0 - p[0]), log_mean_rise.ln_exp_plus(1.0 - p[0]))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        let (power, factor) = if p[0] < 1.0 { (1.0, 1.0 - p[0]) } else { (2.0, 0.5) };
        Ends { power, log_factor: factor.ln(), last_hazard: f64::INFINITY }
    }

    fn placement(&self) -> Placement {
        Placement::default()
    }

    /// Its mean is always 1, so it cannot be moved; but alpha·x must not be large.
    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[0] = p[0].min(10.0 / point.x);
    }
}
