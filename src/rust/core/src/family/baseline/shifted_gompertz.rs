//! The shifted Gompertz (Bemmaor 1994): cdf (1 − e^(−beta·x))·exp(−alpha·e^(−beta·x)), both positive.

use super::{log_log, Baseline, CdfPoint, Ends, Exponential, Placement};
use crate::family::point::NEGLIGIBLE;
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;

pub struct ShiftedGompertz;

impl Baseline for ShiftedGompertz {
    fn about(&self) -> About {
        About {
            name: "sgo",
            formula: "(1 - exp(-beta * x)) * exp(-alpha * exp(-beta * x))",
            parameters: vec![
                (Parameter::shape("alpha"), "the shape: larger values put failure off for longer"),
                (Parameter::scale("beta"), "the rate, to which the hazard rises"),
            ],
            identities: &["sgo(0, beta) == exp(beta)"],
            counterparts: &["extraDistr::dsgomp(x, b = beta, eta = alpha)"],
            ..About::default()
        }
    }

    /// With z = beta·x and G = 1 − e^−z, −log F is e^−z·(alpha + ratio), where the ratio
    /// −log(G)/e^−z tends to 1.
    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (alpha, beta) = (p[0], p[1]);
        let Point { lower, upper, .. } = Exponential.at(x, &[beta]);
        let (z, decay) = (-upper.log_p, upper.p);
        let log_sum = (alpha + z.if_below(NEGLIGIBLE, -lower.log_p / decay, 1.0)).ln();
        let log_pull = beta.ln() + (alpha * lower.p).ln_1p() - lower.log_p;
        let log_p = lower.log_p - alpha * decay;
        Point::from_lower(Tail::new(log_p, log_sum - z, log_pull - z, log_pull - log_sum))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: 1.0, log_factor: p[1].ln() - p[0], last_hazard: p[1] }
    }

    fn placement(&self) -> Placement {
        Placement::both(1, 0)
    }

    /// As for the Gumbel distribution that it resembles.
    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        p[1] = ((log_log(-low.logit) - log_log(-high.logit)) / (high.x - low.x)).min(30.0 / high.x);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[0] = ((log_log(-point.logit) + p[1] * point.x).exp() - 1.0).max(0.1);
    }
}
