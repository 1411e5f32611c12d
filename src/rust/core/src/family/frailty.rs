//! A gamma frailty that the cases of a group share (Clayton 1978): a factor on their hazards, with mean 1 and
//! variance θ.
//!
//! It is the outermost generator of a family, which is then the distribution of a case in a new group. So
//! predictions need know nothing of it. A likelihood takes the family [given the
//! frailty](Family::given_frailty), and integrates the frailty out of each group with [`frailty_terms`].

use super::about::About;
use super::baseline::Ends;
use super::compose::declare_all;
use super::generator::{GammaFrailty, Generator, Powers};
use super::parameter::{Parameter, Range, Role};
use super::part::{PartRef, Stage};
use super::point::Point;
use super::tree::Family;
use crate::graph::{Derivatives, Expr, Program};
use crate::math::jets::{Jets, Order};
use std::sync::LazyLock;

/// [`GammaFrailty`], with a variance that may be 0.
pub(super) struct SharedFrailty;

impl Generator for SharedFrailty {
    fn about(&self) -> About {
        About {
            name: Family::SHARED_FRAILTY,
            formula: "1 - (1 - frailty * log(1 - G))^(-1 / frailty)",
            parameters: vec![(
                Parameter::new("frailty", Range::NON_NEGATIVE, Role::Shape, None),
                "the variance of the groups' frailties",
            )],
            identities: &["shared_frailty(G, 0) == G"],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        GammaFrailty.apply(g, p)
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        GammaFrailty.undo(f, p)
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: 0.0, upper: f64::from(p[0] == 0.0) }.of(inner)
    }

    fn is_shared(&self) -> bool {
        true
    }
}

impl Family {
    /// The name of the part that [`with_shared_frailty`](Self::with_shared_frailty) adds.
    pub const SHARED_FRAILTY: &'static str = "shared_frailty";

    /// This family with one more parameter, the last: the variance of a frailty that groups share.
    pub fn with_shared_frailty(&self) -> Self {
        self.derived((Self::SHARED_FRAILTY, 0), |parts| {
            let slots = declare_all(&mut parts.parameters, SharedFrailty.parameters());
            parts.generators.push(Stage { part: PartRef::Table(&SharedFrailty), slots });
        })
    }

    /// The position of that variance, if the family has one.
    pub fn shared_frailty(&self) -> Option<usize> {
        self.generators().last().filter(|stage| stage.part.is_shared())?.slots[0].position()
    }

    /// The distribution in a group whose frailty is 1, with the same parameters.
    pub fn given_frailty(&self) -> Self {
        match self.shared_frailty() {
            Some(_) => self.derived(("given frailty", 0), |parts| drop(parts.generators.pop())),
            None => self.clone(),
        }
    }
}

/// w·log(1 + θH)/θ + d·log(1 + θH), for cumulative `hazards` H at a frailty of 1, `weights` w and `failures`
/// d. Either of the last two may have one value for all. The derivatives are by H and by θ.
///
/// With w = 1 this is minus the log of the mean of Zᵈe^(−ZH) over the frailty Z, but for [`log_moments`]. So
/// with d = 0 it is the cumulative hazard in a new group.
pub fn frailty_terms(hazards: &[f64], weights: &[f64], failures: &[f64], variance: f64) -> Jets {
    static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
        Program::compile(3, |graph| {
            let [hazard, weight, failures, variance] = [0, 1, 2, 3].map(|position| graph.input(position));
            let v = variance.mul_add(hazard, 0.0);
            let marginal = v.if_below(1.0, hazard * (1.0 - v.ln_1p_deficit()), v.ln_1p() / variance);
            let term = weight.mul_add(marginal, failures.mul_add(v.ln_1p(), 0.0));
            Derivatives::new(graph, &[hazard, variance]).weighted_jet(term, graph.constant(1.0))
        })
    });
    let mut terms = Jets::constant(vec![0.0; hazards.len()], 2, Order::Hessian);
    PROGRAM.map(&[hazards, weights, failures, &[variance]], &mut terms.planes_mut().collect::<Vec<_>>());
    terms
}

/// Below this reciprocal of its argument, four terms of Stirling's series leave 1e-21.
const STIRLING_SERIES_BELOW: f64 = 0.01;

/// The log of the mean of Zᵈ for each of `orders` d, with derivatives by θ. For a whole d, that is the sum of
/// log(1 + kθ) over k < d. Here it is log Γ(1/θ + d) − log Γ(1/θ) + d log θ, with the terms that would cancel
/// near θ = 0 taken out by Stirling's formula.
pub fn log_moments(orders: &[f64], variance: f64) -> Jets {
    fn error_at_reciprocal(t: Expr<'_>) -> Expr<'_> {
        let series = [0.0, 1.0 / 12.0, 0.0, -1.0 / 360.0, 0.0, 1.0 / 1260.0, 0.0, -1.0 / 1680.0];
        let large = (1.0 / t.max(0.5 * STIRLING_SERIES_BELOW)).stirling_error();
        t.if_below(STIRLING_SERIES_BELOW, t.polynomial(&series), large)
    }
    static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
        Program::compile(1, |graph| {
            let (order, variance) = (graph.input(0), graph.input(1));
            let v = order * variance;
            let errors = error_at_reciprocal(variance / (1.0 + v)) - error_at_reciprocal(variance);
            let log = (order - 0.5) * v.ln_1p() - order * v.ln_1p_deficit() + errors;
            Derivatives::new(graph, &[variance]).weighted_jet(log, graph.constant(1.0))
        })
    });
    let mut logs = Jets::constant(vec![0.0; orders.len()], 1, Order::Hessian);
    PROGRAM.map(&[orders, &[variance]], &mut logs.planes_mut().collect::<Vec<_>>());
    logs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::Quantity;

    #[test]
    fn moments_are_sums_of_logs_at_any_variance() {
        for variance in [0.0, 1e-14, 1e-5, 0.0099, 0.0101, 0.7, 40.0, 1e9] {
            for order in [0_u32, 1, 2, 7, 300] {
                let found = log_moments(&[order.into()], variance).jet(0);
                let sum = |term: &dyn Fn(f64) -> f64| (0..order).map(|k| term(k.into())).sum::<f64>();
                let slope = |k: f64| k / (1.0 + k * variance);
                let expected = [sum(&|k| (k * variance).ln_1p()), sum(&slope), -sum(&|k| slope(k).powi(2))];
                let found = [found.value, found.gradient[0], found.hessian[(0, 0)]];
                for (found, expected) in found.into_iter().zip(expected) {
                    let error = (found - expected).abs() / (1.0 + expected.abs());
                    assert!(error < 1e-7, "{variance} {order}: {found} for {expected}");
                }
            }
        }
    }

    #[test]
    fn a_variance_of_zero_is_no_frailty_and_has_a_slope() {
        let family = Family::named("exp").unwrap().with_shared_frailty();
        // The log survival is −H + θH²/2 − θ²H³/3 + …
        let jet = family.jets(Quantity::Survival, &[3.0], &[1.0, 0.0]).remove(0);
        let term = frailty_terms(&[3.0], &[-1.0], &[0.0], 0.0).jet(0);
        for jet in [jet, term] {
            assert!((jet.value + 3.0).abs() < 1e-14);
            assert!((jet.gradient[1] - 4.5).abs() < 1e-13);
            assert!((jet.hessian[(1, 1)] + 18.0).abs() < 1e-12);
        }
        assert!((family.logs(Quantity::Hazard, &[1e300], &[2.0, 0.0])[0] - 2.0_f64.ln()).abs() < 1e-12);
    }
}
