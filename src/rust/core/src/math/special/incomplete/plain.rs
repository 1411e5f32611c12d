//! The incomplete beta function as a plain probability, which for moderate shapes takes half the work of its
//! logit.
//!
//! The near tail is xᵃyᵇ/(a B(a, b)) over 1 + d₁/(1 + d₂/(1 + ...)), with dₖ = cₖx (DLMF 8.17.22). The cₖ and
//! the depth depend on the shapes alone, so shared shapes need them once, and the fraction is summed backward
//! with no test and no division.

use super::beta::Split;
use super::law::{Law, Shapes, Work, MIRROR_MARGIN};
use super::{Beta, LogitCdf};
use crate::math::dispatch::holds_for_all;
use crate::math::special::compact::exp;
use crate::math::vector::{Pair, Scalar, Vector};

/// Below these shapes the near tail comes too close to 1 to give the far one. Above them the fraction's first
/// terms cancel, as do the logs in the density. Within them either costs less than two digits.
const MODERATE: [f64; 2] = [0.5, 40.0];

impl Beta {
    /// Writes I(x; a, b) where s = logit x. `shapes` are as in [`LogitCdf::values`], and as there a result
    /// depends on its own point and shapes alone.
    pub fn probabilities(s: &[f64], shapes: &[&[f64]], out: &mut [f64]) {
        if !shapes.iter().all(|shape| holds_for_all(shape, |value| is_moderate(Scalar(value)))) {
            Self.values(s, shapes, out, None);
        }
        let mut table = Vec::new();
        if let [&[a], &[b]] = *shapes {
            let (a, b) = (Scalar(a), Scalar(b));
            let terms = if is_moderate(a) && is_moderate(b) { depth(a, b).0 as u32 } else { 0 };
            table.extend((1..=terms).rev().map(|k| [coefficient(k, a, b).0, coefficient(k, b, a).0]));
        }
        Probabilities { s, table, out }.on_all::<Self>(s.len(), shapes);
    }
}

#[inline(always)]
fn is_moderate<V: Vector>(shape: V) -> V::Mask {
    shape.clamp(MODERATE[0], MODERATE[1]).equals(shape)
}

/// The terms that reach the last bit on both sides of the mirror. It is a bound fitted to their count.
#[inline(always)]
fn depth<V: Vector>(a: V, b: V) -> V {
    (V::splat(7.0) / (a.min(b) + 1.0) + 3.0) * a.max(b).sqrt() + 19.0
}

/// cₖ. It has no fused step, so that one double and a vector give the same.
#[inline(always)]
fn coefficient<V: Vector>(k: u32, a: V, b: V) -> V {
    let (m, order) = (f64::from(k / 2), f64::from(k));
    let top = if k % 2 == 0 { (b - m) * m } else { ((a + m) * (a + b + m)).negated() };
    top / ((a + (order - 1.0)) * (a + order))
}

struct Probabilities<'a> {
    s: &'a [f64],
    /// For shared shapes, the cₖ from the last to the first, on each side of the mirror.
    table: Vec<[f64; 2]>,
    /// At first it holds the logits, if any shape is not moderate.
    out: &'a mut [f64],
}

impl Probabilities<'_> {
    /// The reciprocal of the fraction at the mirrored x, with the mirrored shapes.
    #[inline(always)]
    fn fraction<V: Vector>(&self, mirrored: V::Mask, x: V, [a, b]: [V; 2]) -> V {
        let (mut top, mut bottom) = (V::splat(1.0), V::splat(1.0));
        for &[plain, mirror] in &self.table {
            let term = V::choose(mirrored, V::splat(mirror), V::splat(plain)) * x;
            (top, bottom) = (term.mul_add(bottom, top), top);
        }
        if self.table.is_empty() {
            let terms = V::choose(is_moderate(a) & is_moderate(b), depth(a, b), V::splat(0.0));
            let mut deepest = 0;
            while V::any(terms.is_above(f64::from(deepest))) {
                deepest += 1;
            }
            for k in (1..=deepest).rev() {
                let term = V::choose(terms.is_below(f64::from(k)), V::splat(0.0), coefficient(k, a, b) * x);
                (top, bottom) = (term.mul_add(bottom, top), top);
            }
        }
        bottom / top
    }

    /// The result in the lanes whose shapes are moderate.
    #[inline(always)]
    fn directly<V: Vector>(&self, s: V, shapes: &Shapes<V, 0>) -> V {
        let (a, b, split) = (shapes.a.value, shapes.b.value, Split::at(s));
        let (Split { x, y, .. }, [log_x, log_y]) = (split, split.logs());
        let (from_a, from_b) =
            (a * (log_x - shapes.log_a_share.value), b * (log_y - shapes.log_b_share.value));
        let density = exp(from_a + from_b + shapes.log_peak.value);
        let mirrored = ((a + MIRROR_MARGIN) * y).below((b + MIRROR_MARGIN) * x);
        let shapes = [V::choose(mirrored, b, a), V::choose(mirrored, a, b)];
        let near = density * (self.fraction(mirrored, V::choose(mirrored, y, x), shapes) / shapes[0]);
        V::choose(mirrored, V::splat(1.0) - near, near)
    }
}

impl Work<0> for Probabilities<'_> {
    /// Enough to keep the processor busy while each waits for its last step.
    type Lanes<V: Vector> = Pair<V::Narrow>;

    #[inline(always)]
    fn on_vector<L: Law, V: Vector>(&mut self, first: usize, shapes: &Shapes<V, 0>) {
        let moderate = is_moderate(shapes.a.value) & is_moderate(shapes.b.value);
        let mut result = V::splat(0.0);
        if V::any(!moderate) {
            result = Split::at(V::read(&self.out[..self.s.len()], first)).x;
        }
        if V::any(moderate) {
            result = V::choose(moderate, self.directly(V::read(self.s, first), shapes), result);
        }
        result.write(&mut self.out[first..self.s.len()]);
    }
}
