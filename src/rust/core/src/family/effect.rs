//! The three ways in which a linear predictor eta acts on a whole distribution.

use super::baseline::Ends;
use super::compose::declare_all;
use super::generator::{Generator, Powers};
use super::parameter::Parameter;
use super::part::{PartRef, Stage};
use super::point::{Point, Tail};
use super::transform::Acceleration;
use super::tree::Family;
use crate::graph::Expr;

/// What covariates do to a lifetime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Accelerated failure time: S(t) = S₀(t·e^−eta).
    Aft,
    /// Proportional hazards: S(t) = S₀(t)^exp(eta).
    Ph,
    /// Proportional odds: the odds of failure are e^eta times the baseline's.
    Po,
}

impl Effect {
    /// The effect that users call "aft", "ph" or "po".
    pub fn named(name: &str) -> Option<Self> {
        [("aft", Self::Aft), ("ph", Self::Ph), ("po", Self::Po)]
            .iter()
            .find(|row| row.0 == name)
            .map(|row| row.1)
    }
}

/// The cumulative hazard times e^eta. It goes by the log of the cumulative hazard, because the baseline can
/// lie so far from the data that its cumulative hazard underflows or overflows.
struct HazardRatio;

impl Generator for HazardRatio {
    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::linear_predictor()]
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let tail = Tail::from_log_log(g.upper.log_log + p[0], g.upper.log_log_slope);
        Point::from_upper(Tail { log_rate: g.upper.log_rate + p[0], ..tail })
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(self.apply(f, &[-p[0]]))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: p[0], upper: p[0].exp() }.of(inner)
    }
}

/// The odds times e^eta.
struct OddsRatio;

impl Generator for OddsRatio {
    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::linear_predictor()]
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Point::from_logit(g.logit + p[0], g.log_slope)
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(Point::at_logit(f.logit - p[0]))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: p[0], upper: 1.0 }.of(inner)
    }
}

impl Family {
    /// This family with one more parameter, eta, the last. The effect acts on the uncured, and inside a
    /// shift: T = shift + e^eta·T₀. Known causes get one eta each.
    pub fn with_effect(&self, effect: Effect) -> Self {
        if let Some(family) = self.with_effect_on_causes(effect) {
            return family;
        }
        self.derived(("effect", effect as usize), |parts| {
            let slots = declare_all(&mut parts.parameters, vec![Parameter::linear_predictor()]);
            let part: &'static dyn Generator = match effect {
                Effect::Aft => {
                    return parts.transforms.insert(0, Stage { part: PartRef::Table(&Acceleration), slots })
                }
                Effect::Ph => &HazardRatio,
                Effect::Po => &OddsRatio,
            };
            parts.generators.insert(self.uncured_depth(), Stage { part: PartRef::Table(part), slots });
        })
    }

    /// How many generators lie beneath the outermost cure fractions.
    pub(super) fn uncured_depth(&self) -> usize {
        let last = self.generators().iter().rposition(|stage| stage.part.cure_fraction().is_none());
        last.map_or(0, |last| last + 1)
    }

    /// The distribution of those who do fail, with the same parameters: the cure fraction has no effect on
    /// it. A fit takes its coordinates from this cdf, since that of all units levels off where the data end.
    pub fn uncured(&self) -> Self {
        match self.uncured_depth() {
            depth if depth == self.generators().len() => self.clone(),
            depth => self.derived(("uncured", 0), |parts| parts.generators.truncate(depth)),
        }
    }
}
