//! Quantiles, by a bracketed iteration of fourth order.
//!
//! Each step fits the logit with a curve whose log slope is linear. That is exact for a power tail
//! and for the gamma's exponential one, so two steps are the rule.

use super::law::{Law, Shapes, SoughtLevel, Work};
use super::tails::{Slopes, Tails};
use crate::math::special::compact::{exp, exp_and_expm1, log, log1p};
use crate::math::special::normal::rough_quantile;
use crate::math::vector::{out_of_line, Vector};

/// After this many steps, every other one halves the bracket.
const FREE_STEPS: u32 = 12;
/// Enough to halve the widest bracket down to the last bit.
const MOST_STEPS: u32 = 160;
/// A step this short, relative to the scale on which the curve bends, leaves no error behind.
const LAST_STEP: f64 = 1e-4;
/// Below this shape the cube-root approximation fails, and the guess for this one does as well.
pub const LEAST_CENTRAL_SHAPE: f64 = 0.5;

/// The solution of tail = exp(`log_lead` + shape × s). That curve lies above the left tail, and is
/// its limit.
pub struct Asymptote<V> {
    pub root: V,
    /// Below the true root, with room for rounding.
    pub bound: V,
    /// How far the next term of the tail moves the root.
    correction: V,
}

impl<V: Vector> Asymptote<V> {
    /// The next term multiplies the tail by 1 − shape × `load` × eˢ.
    #[inline(always)]
    pub fn new(log_tail: V, log_lead: V, shape: V, load: V) -> Self {
        let root = (log_tail - log_lead) / shape;
        let bound = (log_tail * (1.0 + 1e-9) - log_lead - log_lead.abs() * 1e-9) / shape - 1.0;
        Self { root, bound, correction: load * exp(root) }
    }

    #[inline(always)]
    pub fn is_close(&self) -> V::Mask {
        self.correction.is_below(0.15)
    }

    #[inline(always)]
    pub fn guess(&self) -> V {
        self.root + self.correction
    }
}

/// Roughly the log of a gamma quantile over its shape, at the normal quantile z: the cube of Wilson
/// and Hilferty (1931), held to the quadratic growth that is right far out.
#[inline(always)]
pub fn log_gamma_ratio<V: Vector>(shape: V, z: V) -> V {
    let u = z / shape.sqrt();
    let root = (u * (1.0 / 3.0) + 1.0 - (shape * 9.0).recip()).max(V::splat(0.05));
    log((u + 1.0 + u * 0.5 * u).min(root * root * root))
}

/// Writes the s at which the logit has each value.
pub struct Inverse<'a> {
    pub logit: &'a [f64],
    pub s: &'a mut [f64],
}

struct Search<V: Vector> {
    s: V,
    low: V,
    high: V,
    active: V::Mask,
}

impl Work<0> for Inverse<'_> {
    /// A fit asks for two quantiles at a time, so more lanes would be wasted.
    type Lanes<V: Vector> = V::Narrow;

    #[inline(always)]
    fn on_vector<L: Law, V: Vector>(&mut self, first: usize, shapes: &Shapes<V, 0>) {
        let (logit, zero) = (V::read(self.logit, first), V::splat(0.0));
        let rest = log1p(exp(logit.abs().negated()));
        let (log_lower, log_upper) = (logit.min(zero) - rest, logit.max(zero).negated() - rest);
        let start =
            out_of_line!(V, L::start(shapes, SoughtLevel { log_lower, log_upper, z: rough_quantile(logit) }));
        let guess = V::choose(logit.abs().is_below(f64::INFINITY), start.guess, logit);
        let s = V::choose(shapes.log_peak.value.equals(shapes.log_peak.value), guess, V::splat(f64::NAN));
        let (low, high) = (start.low.max(V::splat(f64::MIN)), start.high.min(V::splat(f64::MAX)));
        let mut search = Search { s, low, high, active: s.abs().is_below(f64::INFINITY) };
        for step in 0..MOST_STEPS {
            if !V::any(search.active) {
                break;
            }
            let tails = Tails::new::<L>(shapes, search.s);
            search.advance(logit, tails.logit.value, tails.slopes(), step < FREE_STEPS || step % 2 == 0);
        }
        search.s.write(&mut self.s[first..self.logit.len()]);
    }
}

impl<V: Vector> Search<V> {
    /// Narrows the brackets and moves each active lane: by the fitted curve if that is `allowed` and
    /// stays inside, else to the middle.
    #[inline(always)]
    fn advance(&mut self, target: V, logit: V, slopes: Slopes<V, 0>, allowed: bool) {
        let (s, miss) = (self.s, target - logit);
        let (growth, bend) = (slopes.growth.value, slopes.growth_slope);
        let (low, high) =
            (V::choose(miss.is_above(0.0), s, self.low), V::choose(miss.is_below(0.0), s, self.high));
        let newton = miss / slopes.slope.value;
        let ratio = growth * newton;
        let step = V::choose(ratio.abs().is_below(1e-17), newton, log1p(ratio) / growth);
        let cubic = bend * step * step * (1.0 / 6.0);
        let next = s + V::choose(cubic.abs().is_below(0.25), step - step * cubic, step);

        let short = (step.abs() * (growth.abs() + 1.0 + bend.abs().sqrt())).is_below(LAST_STEP);
        let arrived = short | is_within(step.abs() + newton.abs(), 4.0, s.abs());
        let at_rounding =
            is_within(miss.abs(), 2.0, target.abs()) | is_within(high - low, 1.0, s.abs() + 0.25);
        let going = self.active & !(arrived | at_rounding);
        let inside = low.below(next) & next.below(high);
        let lost = if allowed { going & !inside } else { going };
        self.s = V::choose((self.active & arrived) | going, next, s);
        if V::any(lost) {
            self.s = V::choose(lost, middle(low, high), self.s);
        }
        (self.low, self.high, self.active) = (low, high, going);
    }
}

/// Where `gap` is no more than this `count` of rounding errors of `size`.
#[inline(always)]
fn is_within<V: Vector>(gap: V, count: f64, size: V) -> V::Mask {
    let error = size * (count * f64::EPSILON);
    gap.below(error) | gap.equals(error)
}

/// The middle of a bracket: by order of magnitude while its ends are far apart.
#[inline(always)]
fn middle<V: Vector>(low: V, high: V) -> V {
    let (from, to) = (log1p(low.abs()).with_sign_of(low), log1p(high.abs()).with_sign_of(high));
    let mean = (from + to) * 0.5;
    V::choose(
        (to - from).is_below(1.0),
        low * 0.5 + high * 0.5,
        exp_and_expm1(mean.abs()).1.with_sign_of(mean),
    )
}
