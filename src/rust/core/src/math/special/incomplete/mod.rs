//! The incomplete beta and gamma functions, on the logit scale.
//!
//! In s, the logit of the argument, the beta density is xᵃ yᵇ/B(a, b) with y = 1 − x. Each point is
//! mirrored, if need be, so that it lies left of the bulk, and its *near* tail is the density
//! divided by a *rate*, the reversed hazard. The two gamma tails are the limits b → ∞ and a → ∞, so
//! the same three algorithms serve both functions:
//!
//! - [`fraction`] gives the rate almost everywhere;
//! - [`centre`] gives it near the mode when both shapes are large, where the fraction is slow;
//! - [`series`] corrects the near tail where a small shape brings it close to 1.
//!
//! [`plain`] is a shorter way to the beta cdf itself.

mod beta;
mod centre;
mod fraction;
mod gamma;
mod inverse;
mod law;
mod plain;
mod series;
mod tails;

pub use beta::Beta;
pub use gamma::Gamma;

use super::dual::Dual;
use super::LogitCdf;
use crate::math::vector::{Pair, Vector};
use inverse::Inverse;
use law::{Law, Shapes, Work};
use tails::Tails;

/// Writes what [`LogitCdf::values`] does.
struct Values<'a> {
    s: &'a [f64],
    logit: &'a mut [f64],
    log_slope: Option<&'a mut [f64]>,
}

impl Work<0> for Values<'_> {
    /// Enough to keep the processor busy while each waits for its last step.
    type Lanes<V: Vector> = Pair<V::Narrow>;

    #[inline(always)]
    fn on_vector<L: Law, V: Vector>(&mut self, first: usize, shapes: &Shapes<V, 0>) {
        let (tails, points) = (Tails::new::<L>(shapes, V::read(self.s, first)), first..self.s.len());
        tails.logit.value.write(&mut self.logit[points.clone()]);
        if let Some(out) = &mut self.log_slope {
            tails.log_slope.value.write(&mut out[points]);
        }
    }
}

/// Writes what [`LogitCdf::jets`] does.
struct Jets<'a>(Values<'a>);

impl<const N: usize> Work<N> for Jets<'_> {
    /// The derivatives alone keep the processor busy.
    type Lanes<V: Vector> = V;

    #[inline(always)]
    fn on_vector<L: Law, V: Vector>(&mut self, first: usize, shapes: &Shapes<V, N>) {
        let Values { s, logit, log_slope } = &mut self.0;
        let tails = Tails::new::<L>(shapes, V::read(s, first));
        let (slopes, units) = (tails.slopes(), [shapes.a.value.recip(), shapes.b.value.recip()]);
        Jet { function: tails.logit, slope: slopes.slope, bend: slopes.bend }.write(
            units,
            logit,
            s.len(),
            first,
        );
        if let Some(out) = log_slope {
            let jet = Jet { function: tails.log_slope, slope: slopes.growth, bend: slopes.growth_slope };
            jet.write(units, out, s.len(), first);
        }
    }
}

/// A function of s and `N` shapes, with its derivatives.
struct Jet<V, const N: usize> {
    function: Dual<V, N>,
    /// The derivative in s. Its own second derivatives are not used.
    slope: Dual<V, N>,
    /// The second derivative in s.
    bend: V,
}

impl<V: Vector, const N: usize> Jet<V, N> {
    /// Writes the planes in the order of [`LogitCdf::jets`], with the shapes' derivatives times their `units`.
    #[inline(always)]
    fn write(&self, units: [V; 2], out: &mut [f64], n: usize, first: usize) {
        let mut planes = out.chunks_exact_mut(n);
        // A macro, because a closure would not take on the instruction set.
        macro_rules! put {
            ($numbers:expr) => {
                if let Some(plane) = planes.next() {
                    $numbers.write(&mut plane[first..]);
                }
            };
        }
        put!(self.function.value);
        put!(self.slope.value);
        for (slope, unit) in self.function.first.into_iter().zip(units) {
            put!(slope * unit);
        }
        put!(self.bend);
        for i in 0..N {
            put!(self.slope.first[i] * units[i]);
            for j in 0..=i {
                put!(self.function.second[i][j] * units[i] * units[j]);
            }
        }
    }
}

/// Makes a law with this many shapes a [`LogitCdf`].
macro_rules! logit_cdf {
    ($law:ty, $count:literal) => {
        impl LogitCdf for $law {
            fn values(&self, s: &[f64], shapes: &[&[f64]], logit: &mut [f64], log_slope: Option<&mut [f64]>) {
                Values { s, logit, log_slope }.on_all::<Self>(s.len(), shapes);
            }

            fn jets(&self, s: &[f64], shapes: &[f64], logit: &mut [f64], log_slope: Option<&mut [f64]>) {
                let shapes: [&[f64]; $count] = std::array::from_fn(|k| &shapes[k..=k]);
                self.varying_jets(s, &shapes, logit, log_slope);
            }

            fn varying_jets(
                &self,
                s: &[f64],
                shapes: &[&[f64]],
                logit: &mut [f64],
                log_slope: Option<&mut [f64]>,
            ) {
                Work::<$count>::on_all::<Self>(Jets(Values { s, logit, log_slope }), s.len(), shapes);
            }

            fn inverse(&self, logit: &[f64], shapes: &[&[f64]], s: &mut [f64]) {
                Inverse { logit, s }.on_all::<Self>(logit.len(), shapes);
            }
        }
    };
}

logit_cdf!(Beta, 2);
logit_cdf!(Gamma, 1);
