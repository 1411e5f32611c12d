//! The ways in which a linear predictor eta acts on a whole distribution.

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
    /// Cumulative exposure: as `Aft` while covariates stay as they are, but it stretches a shift too. Where
    /// they change, see [`Histories`](crate::model::Histories).
    Exposure,
}

impl Effect {
    /// The effect that users call "aft", "ph", "po" or "exposure".
    pub fn named(name: &str) -> Option<Self> {
        [("aft", Self::Aft), ("ph", Self::Ph), ("po", Self::Po), ("exposure", Self::Exposure)]
            .iter()
            .find(|row| row.0 == name)
            .map(|row| row.1)
    }

    /// Whether it multiplies times.
    pub fn acts_on_time(self) -> bool {
        matches!(self, Self::Aft | Self::Exposure)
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
    /// This family with one more parameter, eta, the last. The effect acts on the uncured, at a given
    /// frailty, and for AFT inside a shift: T = shift + e^eta·T₀. Known causes get one eta each.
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
                Effect::Exposure => {
                    return parts.transforms.push(Stage { part: PartRef::Table(&Acceleration), slots })
                }
                Effect::Ph => &HazardRatio,
                Effect::Po => &OddsRatio,
            };
            parts.generators.insert(self.effect_depth(), Stage { part: PartRef::Table(part), slots });
        })
    }

    /// How many generators lie beneath any shared frailty and the outermost cure fractions.
    fn effect_depth(&self) -> usize {
        let inner =
            &self.generators()[..self.generators().len() - usize::from(self.shared_frailty().is_some())];
        inner.iter().rposition(|stage| stage.part.cure_fraction().is_none()).map_or(0, |last| last + 1)
    }

    /// How many lie beneath those cure fractions: all, if there are none.
    pub(super) fn uncured_depth(&self) -> usize {
        let (depth, generators) = (self.effect_depth(), self.generators());
        let has_cure = generators.get(depth).is_some_and(|stage| stage.part.cure_fraction().is_some());
        if has_cure {
            depth
        } else {
            generators.len()
        }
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
