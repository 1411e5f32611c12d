//! What a fit predicts, as a function of the parameters with exact derivatives.

use super::rough_cdf::RoughCdf;
use crate::family::{with_parameters, Family, Level, Quantity, Support};
use crate::math::elementary::log1pexp;
use crate::math::jet::Jet;
use crate::math::matrix::Symmetric;
use crate::optimise::profile::{Functional, ProfileScale};
use crate::optimise::tuning::LEAST_PENALTY;

/// Where a prediction is made, for a unit that has survived to an age.
#[derive(Clone, Copy, Debug)]
pub struct PredictionPoint {
    /// A time or a probability.
    pub at: f64,
    /// The age; minus infinity for a new unit.
    pub given: f64,
}

/// A number that a distribution gives. Its [`jet`](Self::jet) is on a scale with no ends.
#[derive(Clone, Copy, Debug)]
pub enum Prediction {
    /// The log of a quantity at a time strictly inside the support.
    At(Quantity, PredictionPoint),
    /// The quantile at a probability strictly between 0 and 1; its log if the support is positive.
    Quantile(PredictionPoint),
    /// The log of the mean time lived from a finite age up to a time, which may be infinite.
    ResidualLife(PredictionPoint),
}

impl Prediction {
    /// The prediction that R calls `kind`, at a time or probability, given survival to an age.
    pub fn named(kind: &str, at: f64, given: f64) -> Self {
        let target = PredictionPoint { at, given };
        match kind {
            "density" => Self::At(Quantity::Density, target),
            "hazard" => Self::At(Quantity::Hazard, target),
            "quantile" => Self::Quantile(target),
            "residual_life" => Self::ResidualLife(PredictionPoint { at: f64::INFINITY, given: at }),
            "rmst" => Self::ResidualLife(target),
            // The cdf and the survival are functions of the cumulative hazard, whose log suits both tails.
            _ => Self::At(Quantity::CumulativeHazard, target),
        }
    }

    /// Its value, with derivatives by the family's [variables](Family::variables).
    pub fn jet(self, family: &Family, p: &[f64]) -> Jet {
        self.jets(&[self.point()], family, p).swap_remove(0)
    }

    /// The jets of predictions of this kind at each of `points`, in one pass over the family. Quantities
    /// and quantiles must all be for this one's age.
    pub fn jets(self, points: &[PredictionPoint], family: &Family, p: &[f64]) -> Vec<Jet> {
        let (at, given): (Vec<f64>, f64) =
            (points.iter().map(|point| point.at).collect(), self.point().given);
        match self {
            Self::At(quantity, _) if given == f64::NEG_INFINITY => family.jets(quantity, &at, p),
            Self::At(quantity, _) => conditional(quantity, &at, &log_survival(family, p, given), family, p),
            Self::Quantile(_) => {
                let levels: Vec<f64> = at.iter().map(|level| (-level).ln_1p()).collect();
                let x = quantiles(family, p, &log_survival(family, p, given), &levels);
                match family.support() {
                    Support::Positive => x.iter().map(Jet::ln).collect(),
                    Support::Real => x,
                }
            }
            Self::ResidualLife(_) => {
                let life = |&PredictionPoint { at, given }| {
                    if at.is_finite() {
                        restricted_life(family, p, given, at)
                    } else {
                        residual_life(family, p, given)
                    }
                };
                points.iter().map(|point| life(point).ln()).collect()
            }
        }
    }

    /// Where it is made.
    pub fn point(self) -> PredictionPoint {
        let (Self::At(_, point) | Self::Quantile(point) | Self::ResidualLife(point)) = self;
        point
    }
}

/// A prediction whose profile is wanted.
pub(super) struct Profiled<'a> {
    pub prediction: Prediction,
    pub family: &'a Family,
    pub rough_cdf: &'a RoughCdf,
    pub estimate: &'a [f64],
}

/// The scale of a logarithm reaches to sinh(8) = 1490, which is beyond that of any double.
const LOG_REACH: f64 = 8.0;
/// That of a quantile reaches to 1e12 of its units.
const QUANTILE_REACH: f64 = 30.0;
/// A prediction that has moved by this factor from the estimate's has no bound.
const RUN_OFF: f64 = 1e8;

impl Profiled<'_> {
    /// Whether a mean is finite at `p`, which is near the edge of the box, only because the box stops the way to a
    /// limit that has none. It is then a thousand times the span of the data.
    pub fn is_mean_held_by_box(&self, p: &[f64]) -> bool {
        matches!(self.prediction, Prediction::ResidualLife(_))
            && self.jet(p).value > self.jet(self.estimate).value.max((1e3 * self.rough_cdf.size()).ln())
    }
}

impl Functional for Profiled<'_> {
    fn jet(&self, p: &[f64]) -> Jet {
        self.prediction.jet(self.family, p)
    }

    fn scale(&self) -> ProfileScale {
        let ([first, last], now) = (self.rough_cdf.ends, self.jet(self.estimate).value);
        let (origin, unit, reach) = match (self.prediction, self.family.support()) {
            (Prediction::At(Quantity::Density | Quantity::Hazard, _), _) => {
                (-(last - first).ln(), 1.0, LOG_REACH)
            }
            (Prediction::At(..), _) => (0.0, 1.0, LOG_REACH),
            // The estimate's mean may be infinite where others that fit nearly as well have one.
            (Prediction::ResidualLife(_), _) => (now.min((last - first).ln() + 3.0), 1.0, LOG_REACH),
            // A fifth of the range of the data is about their standard deviation.
            (Prediction::Quantile(_), Support::Positive) => {
                (now.clamp(-700.0, 700.0), 0.2 * (last.ln() - first.ln()), QUANTILE_REACH)
            }
            (Prediction::Quantile(_), Support::Real) => (now, 0.2 * (last - first), QUANTILE_REACH),
        };
        // Each failure adds about 1 to the curvature on these scales.
        ProfileScale { origin, unit, reach, information: self.rough_cdf.failures.max(LEAST_PENALTY) }
    }

    fn has_run_off(&self, p: &[f64]) -> bool {
        let (scale, [from, to]) = (self.scale(), [self.estimate, p].map(|p| self.jet(p).value));
        match (self.prediction, self.family.support()) {
            (Prediction::Quantile(_), Support::Real) => (to - from).abs() > RUN_OFF * scale.unit,
            _ => (to - from).abs().min((to - scale.origin).abs()) > RUN_OFF.ln().floor(),
        }
    }
}

fn log_survival(family: &Family, p: &[f64], age: f64) -> Jet {
    if age > family.support().lower() {
        family.jets(Quantity::Survival, &[age], p).swap_remove(0)
    } else {
        Jet::constant(0.0, p.len())
    }
}

/// The log of `quantity` at the times `at`, given survival to an age where the log survival is `base`.
fn conditional(quantity: Quantity, at: &[f64], base: &Jet, family: &Family, p: &[f64]) -> Vec<Jet> {
    match quantity {
        Quantity::Hazard => family.jets(quantity, at, p),
        Quantity::CumulativeHazard => {
            family.jets(Quantity::Survival, at, p).iter().map(|own| base.plus(-1.0, own).ln()).collect()
        }
        Quantity::Density | Quantity::Survival => {
            family.jets(quantity, at, p).iter().map(|own| own.plus(-1.0, base)).collect()
        }
        _ => unreachable!("no prediction is made of this quantity given an age"),
    }
}

/// The x at which the log survival is `base` plus each of `levels`, by the implicit function
/// theorem: the slope of the log survival in x is minus the hazard.
fn quantiles(family: &Family, p: &[f64], base: &Jet, levels: &[f64]) -> Vec<Jet> {
    let levels: Vec<f64> = levels.iter().map(|level| base.value + level).collect();
    let (mut x, mut slopes) = (vec![0.0; levels.len()], vec![0.0; levels.len()]);
    family.quantile(Level::LogSurvival, &levels, &with_parameters(&[], p), &mut x);
    family.slope(Quantity::Hazard, &x, p, &mut slopes);
    let (survivals, hazards) = (family.jets(Quantity::Survival, &x, p), family.jets(Quantity::Hazard, &x, p));
    let quantile = |k: usize| {
        let (gap, hazard, reach) = (survivals[k].plus(-1.0, base), &hazards[k], (-hazards[k].value).exp());
        let gradient: Vec<f64> = gap.gradient.iter().map(|own| own * reach).collect();
        let hessian = Symmetric::from_fn(p.len(), |i, j| {
            gap.hessian[(i, j)] * reach
                - hazard.gradient[i] * gradient[j]
                - (hazard.gradient[j] + slopes[k] * gradient[j]) * gradient[i]
        });
        Jet { value: x[k], gradient: gradient.into(), hessian }
    };
    (0..x.len()).map(quantile).collect()
}

/// The mean of the survivors' quantiles, less the age. The rule is the trapezoid in τ, for a logit
/// of 3 sinh τ from −22 to 600. Its nodes are fixed levels, so the sum is smooth in the parameters
/// and these are its exact derivatives, as the optimiser needs; an adaptive rule would not give that.
fn residual_life(family: &Family, p: &[f64], age: f64) -> Jet {
    const STEP: f64 = 0.06;
    /// An infinite quantile above this log survival is mass at infinity, and no mere overflow.
    const NEVER_FAILING: f64 = -30.0;
    let node = |i: i32| {
        let tau = STEP * f64::from(i);
        let logit = 3.0 * tau.sinh();
        let level = -log1pexp(logit);
        (level, (logit + 2.0 * level).exp() * 3.0 * tau.cosh() * STEP)
    };
    let (levels, weights): (Vec<f64>, Vec<f64>) = (-45..=100).map(node).unzip();
    let nodes = quantiles(family, p, &log_survival(family, p, age), &levels);
    if nodes.iter().zip(&levels).any(|(x, &level)| x.value == f64::INFINITY && level > NEVER_FAILING) {
        return Jet::constant(f64::INFINITY, p.len());
    }
    let nodes = nodes.into_iter().zip(weights);
    // A node that is beyond the range of a double has no derivatives.
    let usable =
        nodes.filter(|(x, _)| x.value.is_finite() && x.hessian.entries().iter().all(|h| h.is_finite()));
    usable.fold(Jet::constant(0.0, p.len()), |sum, (x, weight)| {
        sum.plus(weight, &Jet { value: x.value - age, ..x })
    })
}

/// The area under the survivors' curve from `age` to `limit`, by the tanh-sinh rule on fixed nodes. It crowds
/// them toward both ends, so it also serves a limit far beyond the last failures.
fn restricted_life(family: &Family, p: &[f64], age: f64, limit: f64) -> Jet {
    const STEP: f64 = 0.02;
    let node = |i: i32| {
        let tau = STEP * f64::from(i);
        let logit = 3.0 * tau.sinh();
        let [before, after] = [logit, -logit].map(|own| (-log1pexp(-own)).exp());
        (age + (limit - age) * before, (limit - age) * before * after * 3.0 * tau.cosh() * STEP)
    };
    let (times, weights): (Vec<f64>, Vec<f64>) = (-160..=160).map(node).unzip();
    let survivals = conditional(Quantity::Survival, &times, &log_survival(family, p, age), family, p);
    survivals.iter().zip(weights).fold(Jet::constant(0.0, p.len()), |sum, (own, weight)| {
        let value = own.value.exp();
        let survival = own.through([value, value, value.recip()]);
        // Where the survival is 0 or 1 to within rounding, its derivatives may be lost.
        let has_derivatives = survival.hessian.entries().iter().all(|h| h.is_finite());
        sum.plus(weight, &if has_derivatives { survival } else { Jet::constant(value, p.len()) })
    })
}
