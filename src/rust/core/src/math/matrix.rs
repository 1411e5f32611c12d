//! Small symmetric matrices: as large as a model has parameters.

use smallvec::SmallVec;
use std::ops::{Index, IndexMut};

/// A list with about one item for each parameter. A step of a fit makes dozens, so the usual ones stay off
/// the heap.
pub type Short<T> = SmallVec<[T; 8]>;

/// A symmetric matrix, stored as its lower triangle by rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symmetric {
    size: usize,
    /// Those of 6 rows stay off the heap.
    entries: SmallVec<[f64; 24]>,
}

/// The Cholesky factor of a positive definite matrix.
#[derive(Clone)]
pub struct Cholesky(Symmetric);

/// Σ aᵢbᵢ.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The Euclidean length.
pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

impl Symmetric {
    /// The matrix whose entry (i, j), for j ≤ i, is `entry(i, j)`.
    pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut entries = SmallVec::from_elem(0.0, size * (size + 1) / 2);
        let mut rest = &mut entries[..];
        for i in 0..size {
            let (row, later) = rest.split_at_mut(i + 1);
            row.iter_mut().enumerate().for_each(|(j, cell)| *cell = entry(i, j));
            rest = later;
        }
        Self { size, entries }
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The lower triangle by rows.
    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    /// The rows and columns at these positions.
    pub fn select(&self, positions: &[usize]) -> Self {
        Self::from_fn(positions.len(), |i, j| self[(positions[i], positions[j])])
    }

    /// The product with a vector.
    pub fn times(&self, vector: &[f64]) -> Short<f64> {
        (0..self.size).map(|i| vector.iter().enumerate().map(|(j, x)| self[(i, j)] * x).sum()).collect()
    }

    /// Adds `weight` times the product of a vector with its own transpose.
    pub fn add_outer(&mut self, weight: f64, vector: &[f64]) {
        let mut rest = &mut self.entries[..];
        for (i, x) in vector.iter().enumerate() {
            let (row, later) = rest.split_at_mut(i + 1);
            row.iter_mut().zip(vector).for_each(|(cell, y)| *cell += weight * x * y);
            rest = later;
        }
    }

    /// The factor of this matrix with each diagonal entry d replaced by `diagonal(d)`, if that is
    /// positive definite.
    pub fn cholesky(&self, diagonal: impl Fn(f64) -> f64) -> Option<Cholesky> {
        let mut factor = Self { size: self.size, entries: SmallVec::from_slice(&self.entries) };
        let entries = &mut factor.entries[..];
        for i in 0..self.size {
            let (done, row) = entries.split_at_mut(i * (i + 1) / 2);
            for j in 0..i {
                let above = &done[j * (j + 1) / 2..][..=j];
                row[j] = (row[j] - dot(&row[..j], above)) / above[j];
            }
            let pivot = diagonal(row[i]) - dot(&row[..i], &row[..i]);
            if !(pivot > 0.0 && pivot.is_finite()) {
                return None;
            }
            row[i] = pivot.sqrt();
        }
        Some(Cholesky(factor))
    }
}

impl Cholesky {
    /// The log of the matrix's determinant.
    pub fn log_determinant(&self) -> f64 {
        (0..self.0.size).map(|i| 2.0 * self.0[(i, i)].ln()).sum()
    }

    /// Overwrites b with Lb.
    pub fn multiply(&self, b: &mut [f64]) {
        for i in (0..b.len()).rev() {
            b[i] = dot(&self.0.entries[i * (i + 1) / 2..][..=i], b);
        }
    }

    /// Overwrites b with L⁻¹b.
    pub fn forward(&self, b: &mut [f64]) {
        for i in 0..b.len() {
            let row = &self.0.entries[i * (i + 1) / 2..][..=i];
            b[i] = (b[i] - dot(&row[..i], b)) / row[i];
        }
    }

    /// Overwrites b with L⁻ᵀb.
    pub fn backward(&self, b: &mut [f64]) {
        for i in (0..b.len()).rev() {
            let row = &self.0.entries[i * (i + 1) / 2..][..=i];
            b[i] /= row[i];
            for j in 0..i {
                b[j] -= row[j] * b[i];
            }
        }
    }

    /// The x for which the matrix times x is b.
    pub fn solve(&self, mut b: Short<f64>) -> Short<f64> {
        self.forward(&mut b);
        self.backward(&mut b);
        b
    }

    /// The inverse of the matrix.
    pub fn inverse(&self) -> Symmetric {
        let size = self.0.size;
        let columns: Vec<_> =
            (0..size).map(|j| self.solve((0..size).map(|i| f64::from(i == j)).collect())).collect();
        Symmetric::from_fn(size, |i, j| columns[j][i])
    }

    /// A unit vector near the direction in which the matrix is smallest, by inverse iteration.
    pub fn flattest_direction(&self) -> Short<f64> {
        // An uneven start, so that no symmetry of the matrix can hide the direction.
        let start = (0..self.0.size).map(|i| 1.0 / (i as f64 + 1.5).sqrt()).collect();
        (0..3).fold(start, |direction, _| {
            let next = self.solve(direction);
            let length = norm(&next);
            next.into_iter().map(|x| x / length).collect()
        })
    }
}

fn position((i, j): (usize, usize)) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

impl Index<(usize, usize)> for Symmetric {
    type Output = f64;

    fn index(&self, at: (usize, usize)) -> &f64 {
        &self.entries[position(at)]
    }
}

impl IndexMut<(usize, usize)> for Symmetric {
    fn index_mut(&mut self, at: (usize, usize)) -> &mut f64 {
        &mut self.entries[position(at)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_of_a_hilbert_matrix_is_the_known_one() {
        let hilbert = Symmetric::from_fn(3, |i, j| 1.0 / (i + j + 1) as f64);
        let inverse = hilbert.cholesky(|d| d).unwrap().inverse();
        for (got, want) in inverse.entries().iter().zip([9.0, -36.0, 192.0, 30.0, -180.0, 180.0]) {
            assert!((got - want).abs() < 1e-10, "{got} is not {want}");
        }
        assert!(hilbert.cholesky(|d| d - 0.003).is_none(), "its least eigenvalue is 0.00269");
    }
}
