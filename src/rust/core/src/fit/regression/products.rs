//! The products with a design matrix: X′w and X′WX.

use crate::math::dispatch::{dispatch, Kernel};
use crate::math::vector::{Vector, MOST_LANES};
use crate::model::Model;

/// The position among the planes of a jet in `size` variables of the derivative by variable i.
pub(super) fn slope_plane(i: usize) -> usize {
    1 + i
}

/// The same for the second derivative by i and j.
pub(super) fn curvature_plane(size: usize, i: usize, j: usize) -> usize {
    1 + size + i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

/// Adds to `totals`, the planes of a jet by all a model's parameters, those that involve a coefficient. Some
/// rows have these `columns` for each predictor, and `plane` gives their jets by the model's
/// [variables](Model::variables). `weighted` is memory to work in.
pub(super) fn add_coefficient_planes<'p>(
    model: &Model,
    (variables, of_predictor): (usize, &[usize]),
    columns: &[Vec<&[f64]>],
    plane: impl Fn(usize) -> &'p [f64],
    weighted: &mut Vec<f64>,
    totals: &mut [f64],
) {
    let size = model.size();
    for (m, (x, &v)) in columns.iter().zip(of_predictor).enumerate() {
        let first = model.coefficients(m).start;
        add_products(plane(slope_plane(v)), x, &mut totals[slope_plane(first)..]);
        let mixed: Vec<&[f64]> =
            (0..model.family_size()).map(|i| plane(curvature_plane(variables, v, i))).collect();
        for (j, column) in x.iter().enumerate() {
            let row = &mut totals[curvature_plane(size, first + j, 0)..];
            add_products(column, &mixed, row);
            for n in 0..=m {
                multiply(plane(curvature_plane(variables, v, of_predictor[n])), column, weighted);
                let others = if n == m { &x[..=j] } else { &columns[n][..] };
                add_products(weighted, others, &mut row[model.coefficients(n).start..]);
            }
        }
    }
}

/// Adds X′WX to the Hessian among `totals`, the planes of a jet in `size` parameters. X has these `columns`,
/// which belong to the parameters from `first` on.
pub(super) fn add_cross_products(
    weights: &[f64],
    columns: &[Vec<f64>],
    [first, size]: [usize; 2],
    totals: &mut [f64],
) {
    let (columns, mut weighted) = (columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), Vec::new());
    for (j, column) in columns.iter().enumerate() {
        multiply(weights, column, &mut weighted);
        add_products(&weighted, &columns[..=j], &mut totals[curvature_plane(size, first + j, first)..]);
    }
}

/// Adds to each of `out` the inner product of `weights` with one of `columns`.
pub(super) fn add_products(weights: &[f64], columns: &[&[f64]], out: &mut [f64]) {
    dispatch(Products { weights, columns, out });
}

/// Sets `out` to the products of `a` and `b`, element by element.
fn multiply(a: &[f64], b: &[f64], out: &mut Vec<f64>) {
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
