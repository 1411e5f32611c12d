//! The standard normal cdf on the logit scale.
//!
//! With x = |z| and the hazard h = φ(x)/Φ(−x), the logit is x²/2 + log(√(2π) h − exp(−x²/2)). The
//! argument of that log is 1 plus two positive terms that vanish at 0, so one formula keeps its
//! relative accuracy from z = 0 outwards.

use super::LogitCdf;
use crate::math::coefficients::{HAZARD_REMAINDER, HAZARD_RISE, QUANTILE, QUANTILE_GUESS};
use crate::math::dispatch::{dispatch, Kernel};
use crate::math::vector::functions::{exp_and_expm1, log, log1p, polynomial};
use crate::math::vector::{Pair, Vector};
use std::f64::consts::SQRT_2;

const ROOT_TAU: f64 = 2.506_628_274_631_000_7;
const HAZARD_AT_ZERO: f64 = 2.0 / ROOT_TAU;
/// Beyond this, the rational functions have reached their limits to the last bit.
const FAR: f64 = 1e18;
/// The largest logit that [`QUANTILE`] serves.
const FITTED: f64 = 25.0;

/// The standard normal cdf Φ(s). It has no shapes.
#[derive(Clone, Copy, Debug)]
pub struct Normal;

#[inline(always)]
fn rational<V: Vector, const N: usize>(x: V, [top, bottom]: &[[f64; N]; 2]) -> V {
    let x = V::splat(FAR).min(x);
    polynomial(x, top) / polynomial(x, bottom)
}

/// What the logit and its derivatives are made of, at x ≥ 0.
struct Parts<V> {
    x: V,
    hazard: V,
    /// exp(−x²/2).
    bell: V,
    /// 1 − bell.
    sag: V,
    /// √(2π) × hazard − bell − 1.
    growth: V,
}

impl<V: Vector> Parts<V> {
    #[inline(always)]
    fn new(z: V) -> Self {
        let x = z.abs();
        let rise = x * rational(x, &HAZARD_RISE);
        let (bell, less_one) = exp_and_expm1(V::splat(-0.5) * x * x);
        let growth = V::splat(f64::MAX).min(V::splat(ROOT_TAU) * rise - less_one);
        Self { x, hazard: V::splat(HAZARD_AT_ZERO) + rise, bell, sag: less_one.negated(), growth }
    }

    #[inline(always)]
    fn logit(&self) -> V {
        V::splat(0.5) * self.x * self.x + log1p(self.growth)
    }

    /// Φ(−x)/Φ(x).
    #[inline(always)]
    fn odds(&self) -> V {
        self.bell / (V::splat(1.0) + self.growth)
    }

    #[inline(always)]
    fn slope(&self) -> V {
        self.hazard * (V::splat(1.0) + self.odds())
    }

    /// The first and second derivatives of the log slope, and the second of the logit.
    #[inline(always)]
    fn bends(&self) -> [V; 3] {
        let (x, growth, one) = (V::splat(f64::MAX).min(self.x), self.growth, V::splat(1.0));
        let remainder = rational(x, &HAZARD_REMAINDER) / (one + x);
        let excess = one / (x + remainder);
        let reversed = self.bell * (one + self.odds()) * V::splat(1.0 / ROOT_TAU);
        // Near 0, where the excess and the reversed hazard cancel, use slope × (Φ(x) − Φ(−x)) − x.
        let gap = (growth + self.sag) / (one + growth);
        let first = V::choose(x.below(V::splat(0.5)), self.hazard * gap - x, excess - reversed);
        let second = excess * (excess - remainder) + reversed * (x + reversed);
        [first, second, V::choose(V::splat(FAR).below(x), one, self.slope() * first)]
    }
}

/// The z with this logit, to a relative error of 1e-6.
#[inline(always)]
pub fn rough_quantile<V: Vector>(logit: V) -> V {
    let root = (V::splat(1.0) + logit.abs()).sqrt();
    let near = logit / root * rational(root - V::splat(1.0), &QUANTILE_GUESS);
    V::choose(V::splat(1e10).below(root), (V::splat(SQRT_2) * root).with_sign_of(logit), near)
}

/// Fills the first plane of each output, or with `JETS` all three.
struct Forward<'a, const JETS: bool> {
    z: &'a [f64],
    logit: &'a mut [f64],
    log_slope: Option<&'a mut [f64]>,
}

impl<const JETS: bool> Kernel for Forward<'_, JETS> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self) {
        let n = self.z.len();
        for start in (0..n).step_by(Pair::<V::Narrow>::LANES) {
            let z = Pair::<V::Narrow>::read(self.z, start);
            let (parts, plane) = (Parts::new(z), |plane: usize| plane * n + start..(plane + 1) * n);
            parts.logit().with_sign_of(z).write(&mut self.logit[plane(0)]);
            if let Some(out) = &mut self.log_slope {
                log(parts.slope()).write(&mut out[plane(0)]);
            }
            if JETS {
                let [first, second, bend] = parts.bends();
                parts.slope().write(&mut self.logit[plane(1)]);
                bend.with_sign_of(z).write(&mut self.logit[plane(2)]);
                if let Some(out) = &mut self.log_slope {
                    first.with_sign_of(z).write(&mut out[plane(1)]);
                    second.write(&mut out[plane(2)]);
                }
            }
        }
    }
}

/// The z with any logit: one step of Halley's method from the rough quantile, which cubes its error.
#[inline(always)]
fn far_quantile<V: Vector>(logit: V) -> V {
    let (parts, one) = (Parts::new(rough_quantile(logit)), V::splat(1.0));
    let (x, miss) = (parts.x, logit.abs() - parts.logit());
    let bend = V::choose(V::splat(1e4).below(x), one / x, parts.hazard * (one - parts.odds()) - x);
    let step = miss / (parts.slope() + V::splat(0.5) * miss * bend);
    V::choose(V::splat(2e10).below(x), x, x + step).with_sign_of(logit)
}

#[inline(always)]
fn quantile<V: Vector>(logit: V) -> V {
    let near = logit * rational(logit.mul_add(logit, V::splat(9.0)).sqrt() - V::splat(3.0), &QUANTILE);
    let is_far = V::splat(FITTED).below(logit.abs());
    if V::any(is_far) {
        V::choose(is_far, far_quantile(logit), near)
    } else {
        near
    }
}

struct Inverse<'a> {
    logit: &'a [f64],
    z: &'a mut [f64],
}

impl Kernel for Inverse<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let lanes = V::Narrow::LANES;
        for (logit, z) in self.logit.chunks(lanes).zip(self.z.chunks_mut(lanes)) {
            quantile(V::Narrow::read(logit, 0)).write(z);
        }
    }
}

impl LogitCdf for Normal {
    fn values(&self, s: &[f64], _: &[&[f64]], logit: &mut [f64], log_slope: Option<&mut [f64]>) {
        dispatch(Forward::<false> { z: s, logit, log_slope });
    }

    fn jets(&self, s: &[f64], _: &[f64], logit: &mut [f64], log_slope: Option<&mut [f64]>) {
        dispatch(Forward::<true> { z: s, logit, log_slope });
    }

    fn inverse(&self, logit: &[f64], _: &[&[f64]], s: &mut [f64]) {
        dispatch(Inverse { logit, z: s });
    }
}
