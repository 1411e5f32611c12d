//! What the beta and gamma functions each supply to the algorithms that they share.

use crate::math::dispatch::{dispatch, Kernel};
use crate::math::special::dual::Dual;
use crate::math::vector::{out_of_line, Vector};
use std::marker::PhantomData;

/// Shapes are held within this range, so that their sums and reciprocals are finite.
const SHAPE_RANGE: [f64; 2] = [1e-305, 1e305];

/// A point is mirrored once x passes (a + m)/(a + b + 2m), with this m. The usual m is 1; a little
/// more saves a third of the terms of the slowest fractions and costs no digits.
pub const MIRROR_MARGIN: f64 = 1.5;

/// The beta or the gamma distribution.
pub trait Law {
    /// All that depends on these shapes. The gamma has no use for `b`.
    fn describe<V: Vector, const N: usize>(a: Dual<V, N>, b: Dual<V, N>) -> Shapes<V, N>;
    /// Mirrors the points and finds their deviances.
    fn locate<V: Vector, const N: usize>(shapes: &Shapes<V, N>, s: V) -> Points<V, N>;
    /// Where to look for a quantile.
    fn start<V: Vector>(shapes: &Shapes<V, 0>, target: SoughtLevel<V>) -> Start<V>;
}

/// The probability sought.
#[derive(Clone, Copy)]
pub struct SoughtLevel<V> {
    pub log_lower: V,
    pub log_upper: V,
    /// Its normal quantile, roughly.
    pub z: V,
}

/// A first guess and a bracket.
pub struct Start<V> {
    pub low: V,
    pub guess: V,
    pub high: V,
}

/// All that depends on the shapes alone.
pub struct Shapes<V, const N: usize> {
    pub a: Dual<V, N>,
    pub b: Dual<V, N>,
    /// log x at the mode.
    pub log_a_share: Dual<V, N>,
    /// log y at the mode.
    pub log_b_share: Dual<V, N>,
    /// The log density at the mode.
    pub log_peak: Dual<V, N>,
    /// −log(a B(a, b)), where a is the smaller shape, with an error in proportion to it. It has no
    /// meaning unless that shape is below 1.
    pub log_lead: Dual<V, N>,
}

/// The shape with this index, as a variable. One that is not positive gives NaN throughout.
#[inline(always)]
fn variable<V: Vector, const N: usize>(shape: V, index: usize) -> Dual<V, N> {
    let in_range = shape.clamp(SHAPE_RANGE[0], SHAPE_RANGE[1]);
    Dual::variable(V::choose(shape.is_above(0.0), in_range, V::splat(f64::NAN)), index)
}

#[inline(always)]
fn describe<L: Law, V: Vector, const N: usize>(a: V, b: V) -> Shapes<V, N> {
    out_of_line!(V, L::describe(variable(a, 0), variable(b, 1)))
}

/// Work on points that have shapes, with derivatives by `N` of them.
pub trait Work<const N: usize>: Sized {
    /// The points that it takes at a time, where the processor has vectors of type `V`.
    type Lanes<V: Vector>: Vector;

    /// Does it for the points from `first`.
    fn on_vector<L: Law, V: Vector>(&mut self, first: usize, shapes: &Shapes<V, N>);

    /// Does it for `n` points. Shapes that all of them share are described once.
    fn on_all<L: Law>(self, n: usize, shapes: &[&[f64]]) {
        let (a, b) = (shapes[0], shapes[shapes.len() - 1]);
        dispatch(AllPoints::<L, Self, N> { work: self, n, a, b, law: PhantomData });
    }
}

struct AllPoints<'a, L, W, const N: usize> {
    work: W,
    n: usize,
    a: &'a [f64],
    b: &'a [f64],
    law: PhantomData<L>,
}

impl<L: Law, W: Work<N>, const N: usize> Kernel for AllPoints<'_, L, W, N> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { mut work, n, a, b, .. } = self;
        let lanes = W::Lanes::<V>::LANES;
        let alike = if a.len() > 1 || b.len() > 1 { lanes } else { n.max(1) };
        for start in (0..n).step_by(alike) {
            let (a, b) = (W::Lanes::<V>::read(a, start), W::Lanes::<V>::read(b, start));
            let shapes = describe::<L, _, N>(a, b);
            for first in (start..start + alike).step_by(lanes) {
                work.on_vector::<L, W::Lanes<V>>(first, &shapes);
            }
        }
    }
}

/// Points after mirroring, in the notation of the beta function: `a` is the shape of the near tail.
pub struct Points<V, const N: usize> {
    /// −1 for a mirrored point, else 1.
    pub sign: V,
    pub a: Dual<V, N>,
    pub b: Dual<V, N>,
    pub x: V,
    pub y: V,
    pub log_x: V,
    /// b × x, which stays finite in the gamma limits.
    pub bx: Dual<V, N>,
    /// (a + b) × x.
    pub sum_x: Dual<V, N>,
    /// The slope of the log density, ay − bx.
    pub score: Dual<V, N>,
    /// How far the log density is below its peak.
    pub deviance: Dual<V, N>,
    /// The log of the factor by which the score was cut to keep it finite.
    pub log_cut: V,
}
