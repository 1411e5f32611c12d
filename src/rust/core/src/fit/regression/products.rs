//! The products with a design matrix: X′w and X′WX.

use crate::math::dispatch::{dispatch, Kernel};
use crate::math::vector::{Vector, MOST_LANES};

/// Adds to each of `out` the inner product of `weights` with one of `columns`.
pub(super) fn add_products(weights: &[f64], columns: &[&[f64]], out: &mut [f64]) {
    dispatch(Products { weights, columns, out });
}

/// Sets `out` to the products of `a` and `b`, element by element.
pub(super) fn multiply(a: &[f64], b: &[f64], out: &mut Vec<f64>) {
    struct Multiply<'a>(&'a [f64], &'a [f64], &'a mut [f64]);

    impl Kernel for Multiply<'_> {
        type Output = ();

        #[inline(always)]
        fn run<V: Vector>(self) {
            let (a, b) = (&self.0[..self.2.len()], &self.1[..self.2.len()]);
            for i in 0..self.2.len() {
                self.2[i] = a[i] * b[i];
            }
        }
    }

    out.resize(a.len(), 0.0);
    dispatch(Multiply(a, b, out));
}

struct Products<'a> {
    weights: &'a [f64],
    columns: &'a [&'a [f64]],
    out: &'a mut [f64],
}

/// The products with N columns at once, which reads the weights once for all and keeps N sums in flight.
#[inline(always)]
fn several<V: Vector, const N: usize>(weights: &[f64], columns: &[&[f64]], out: &mut [f64]) {
    let in_vectors = weights.len() / V::LANES * V::LANES;
    assert!(columns.len() == N && columns.iter().all(|column| column.len() >= weights.len()));
    let mut sums = [V::splat(0.0); N];
    let mut start = 0;
    while start < in_vectors {
        // SAFETY: every slice has at least `in_vectors` numbers, which is a multiple of the lanes.
        unsafe {
            let w = V::load(weights.as_ptr().add(start));
            for k in 0..N {
                sums[k] = w.mul_add(V::load(columns[k].as_ptr().add(start)), sums[k]);
            }
        }
        start += V::LANES;
    }
    let mut lanes = [0.0; MOST_LANES];
    for k in 0..N {
        sums[k].write(&mut lanes);
        let mut sum = lanes[..V::LANES].iter().sum::<f64>();
        for i in in_vectors..weights.len() {
            sum += weights[i] * columns[k][i];
        }
        out[k] += sum;
    }
}

impl Kernel for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        for (chunk, columns) in self.columns.chunks(4).enumerate() {
            let out = &mut self.out[4 * chunk..];
            match columns.len() {
                4 => several::<V::Narrow, 4>(self.weights, columns, out),
                3 => several::<V::Narrow, 3>(self.weights, columns, out),
                2 => several::<V::Narrow, 2>(self.weights, columns, out),
                _ => several::<V::Narrow, 1>(self.weights, columns, out),
            }
        }
    }
}
