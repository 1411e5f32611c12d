//! The continued fraction for the rate, in the form of DiDonato and Morris (1992, ACM TOMS 18, 360).
//!
//! With the score λ, rate = (λ + 1) a/(a + 1) + α₁/(β₁ + α₂/(β₂ + ...)), where
//!
//! - αₙ = n (b − n) x² (a + n − 1)(a + b + n − 1)/(a + 2n − 1)²,
//! - βₙ = n + n (b − n) x/(a + 2n − 1) + (λ + 1 + n (1 + y))(a + n)/(a + 2n + 1).
//!
//! Its terms are positive or small, so no digits are lost when a shape is huge.

use super::law::Points;
use crate::math::special::dual::Dual;
use crate::math::vector::{out_of_line, Vector};

/// The slowest fractions need about 70 terms.
const MOST_TERMS: u32 = 128;
const TOLERANCE: f64 = 2e-16;

/// Each β is near the score plus a few times n. The terms are divided by the score plus this, which keeps the
/// recurrences in range without rescaling them on the way.
const TYPICAL_BETA: f64 = 32.0;

/// What the terms are made of. All but `a` are multiplied by `scale`.
struct Terms<V, const N: usize> {
    a: Dual<V, N>,
    bx: Dual<V, N>,
    sum_x: Dual<V, N>,
    /// λ + 1.
    lead: Dual<V, N>,
    x: V,
    /// 1 + y.
    one_and_y: V,
    scale: V,
}

struct Term<V, const N: usize> {
    alpha: Dual<V, N>,
    beta: Dual<V, N>,
    /// 1/(a + 2n + 1), for the next term.
    inverse: Dual<V, N>,
    /// A bound on `alpha` that is not 0 at b = n, where the fraction ends but its derivatives go
    /// on.
    size: V,
}

/// The last two convergents of β₁ + α₂/(β₂ + ...), the older first.
#[derive(Clone, Copy)]
struct Convergents<V, const N: usize> {
    tops: [Dual<V, N>; 2],
    bottoms: [Dual<V, N>; 2],
    /// As in the last [`Term`].
    inverse: Dual<V, N>,
    /// A bound on the difference of their cross products.
    gap: V,
}

impl<V: Vector, const N: usize> Terms<V, N> {
    /// Term n, given 1/(a + 2n − 1).
    #[inline(always)]
    fn term(&self, n: f64, previous: Dual<V, N>) -> Term<V, N> {
        let (inverse, share) = ((self.a + (2.0 * n + 1.0)).recip(), previous * n);
        let falling = self.bx.plus_product(-n, self.x);
        let ratio = falling * share;
        let rising = self.sum_x.plus_product(n - 1.0, self.x) * (Dual::splat(1.0) - share);
        let factor = inverse.affine(V::splat(-1.0 - n), V::splat(1.0));
        let beta =
            factor.mul_add(self.lead.plus_product(n, self.one_and_y), ratio.plus_product(n, self.scale));
        let size = rising.value * (self.x.max(falling.value.abs()) * share.value);
        Term { alpha: rising * ratio, beta, inverse, size }
    }

    /// Takes in term n.
    #[inline(always)]
    fn advance(&self, n: f64, last: Convergents<V, N>) -> Convergents<V, N> {
        let Convergents { tops, bottoms, inverse, gap } = last;
        let Term { alpha, beta, inverse, size } = self.term(n, inverse);
        Convergents {
            tops: [tops[1], beta.mul_add(tops[1], alpha * tops[0])],
            bottoms: [bottoms[1], beta.mul_add(bottoms[1], alpha * bottoms[0])],
            inverse,
            gap: gap * size,
        }
    }
}

/// a/(a + 1), and in the `active` lanes α₁/(β₁ + ...). Each stops on its own convergence.
#[inline(always)]
pub fn remainder<V: Vector, const N: usize>(points: &Points<V, N>, mut active: V::Mask) -> [Dual<V, N>; 2] {
    out_of_line!(V, {
        let Points { a, bx, sum_x, score, x, y, .. } = *points;
        let (scale, inverse) = ((score.value + TYPICAL_BETA).recip(), (a + 1.0).recip());
        let (lead, one_and_y) = ((score + 1.0) * scale, (y + 1.0) * scale);
        let terms = Terms { a, bx: bx * scale, sum_x: sum_x * scale, lead, x: x * scale, one_and_y, scale };
        let (first, share, one) = (terms.term(1.0, inverse), a / (a + 1.0), Dual::splat(1.0));
        let (tops, bottoms) = ([one, first.beta], [Dual::splat(0.0), one]);
        let mut last = Convergents { tops, bottoms, inverse: first.inverse, gap: one.value };
        let mut n = 2.0;
        while V::any(active) && n < f64::from(MOST_TERMS) {
            let mut next = terms.advance(n + 1.0, terms.advance(n, last));
            let goes_on = ((next.tops[1].value * next.bottoms[0].value).abs() * TOLERANCE).below(next.gap);
            next.tops[1] = Dual::choose(active, next.tops[1], last.tops[1]);
            next.bottoms[1] = Dual::choose(active, next.bottoms[1], last.bottoms[1]);
            (last, active, n) = (next, active & goes_on, n + 2.0);
        }
        // α₁ takes the scale once, since only the fraction below it has been scaled.
        [share, terms.sum_x * ((bx - x) * inverse) * share * (last.bottoms[1] / last.tops[1])]
    })
}
