//! Coefficients whose columns are nearly combinations of one another, as a year and its square are.
//!
//! The objective is then many orders of magnitude flatter along one mix of them than along any one alone. So
//! they move together, as the coefficients of orthogonal columns would, and remain the parameters.

use super::tuning::CORRELATION_NOISE;
use crate::math::matrix::{dot, Cholesky, Short, Symmetric};

/// The collinear coefficients of a problem. Most problems have none.
#[derive(Clone, Default)]
pub struct Collinear {
    columns: Vec<Column>,
    correlations: Symmetric,
}

#[derive(Clone)]
struct Column {
    /// That of its coefficient among the parameters.
    position: usize,
    deviation: f64,
    /// The share of that deviation which the other columns leave unexplained.
    independence: f64,
}

/// A change of coordinates that makes collinear coefficients' columns orthogonal.
pub(super) struct Mixing {
    /// The coordinates that it changes.
    coordinates: Vec<usize>,
    /// For each, how far a unit step in it moves the axes of them all.
    steps: Vec<Vec<f64>>,
}

fn factor(correlations: &Symmetric) -> Option<Cholesky> {
    correlations.cholesky(|d| d + CORRELATION_NOISE)
}

impl Collinear {
    /// Those among the coefficients at `positions` whose columns, which have these covariances, are
    /// collinear: the others inflate their variances by more than `least_inflation`.
    pub fn among(positions: &[usize], covariances: &Symmetric, least_inflation: f64) -> Self {
        let deviation = |k: usize| covariances[(k, k)].sqrt();
        let varying: Vec<usize> = (0..positions.len()).filter(|&k| deviation(k).is_normal()).collect();
        let correlations = Symmetric::from_fn(varying.len(), |k, l| {
            covariances[(varying[k], varying[l])] / deviation(varying[k]) / deviation(varying[l])
        });
        let Some(inflations) = factor(&correlations).map(|factor| factor.inverse()) else {
            return Self::default();
        };
        let found: Vec<usize> =
            (0..varying.len()).filter(|&k| inflations[(k, k)] > least_inflation).collect();
        let column = |&k: &usize| Column {
            position: positions[varying[k]],
            deviation: deviation(varying[k]),
            independence: inflations[(k, k)].sqrt().recip(),
        };
        Self { columns: found.iter().map(column).collect(), correlations: correlations.select(&found) }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    fn rank(&self, position: usize) -> Option<usize> {
        self.columns.iter().position(|column| column.position == position)
    }

    /// The share of its column's spread that tells the coefficient at `position` from the others; 1 unless it
    /// is collinear.
    pub fn independence(&self, position: usize) -> f64 {
        self.rank(position).map_or(1.0, |k| self.columns[k].independence)
    }

    /// Moves the coefficients of `moved` for which `may_move` holds, so that they make up as far as they can
    /// for the changes of the others since `from`.
    pub(super) fn compensate(&self, from: &[f64], moved: &mut [f64], may_move: impl Fn(usize) -> bool) {
        let change = |column: &Column| (moved[column.position] - from[column.position]) * column.deviation;
        let effect = self.correlations.times(&self.columns.iter().map(change).collect::<Vec<_>>());
        let free: Vec<usize> = (0..effect.len()).filter(|&k| may_move(self.columns[k].position)).collect();
        let Some(factor) = factor(&self.correlations.select(&free)) else { return };
        for (&k, excess) in free.iter().zip(factor.solve(free.iter().map(|&k| effect[k]).collect())) {
            moved[self.columns[k].position] -= excess / self.columns[k].deviation;
        }
    }

    /// The mixing of some axes, each given as its coordinate, its parameter's position, and that parameter's
    /// change for a unit step. There is none unless two of them are collinear.
    pub(super) fn mixing(&self, axes: impl Iterator<Item = (usize, usize, f64)>) -> Option<Mixing> {
        let (mut coordinates, mut ranks, mut scales) = (Vec::new(), Vec::new(), Vec::new());
        for (coordinate, position, reach) in axes {
            let Some(k) = self.rank(position) else { continue };
            coordinates.push(coordinate);
            ranks.push(k);
            scales.push(reach * self.columns[k].deviation);
        }
        let factor = factor(&self.correlations.select(&ranks)).filter(|_| ranks.len() > 1)?;
        let step = |l: usize| {
            let mut step = vec![0.0; ranks.len()];
            step[l] = scales[l];
            factor.backward(&mut step);
            step.iter().zip(&scales).map(|(change, scale)| change / scale).collect()
        };
        Some(Mixing { steps: (0..ranks.len()).map(step).collect(), coordinates })
    }
}

impl Mixing {
    /// A step in the mixed coordinates, as one along the axes.
    pub fn along_axes(&self, step: &[f64]) -> Short<f64> {
        let mut unmixed = Short::from_slice(step);
        for (k, &coordinate) in self.coordinates.iter().enumerate() {
            unmixed[coordinate] =
                self.coordinates.iter().zip(&self.steps).map(|(&l, by)| step[l] * by[k]).sum();
        }
        unmixed
    }

    /// A gradient and a Hessian by the axes, as those by the mixed coordinates.
    pub fn derivatives(&self, gradient: &[f64], hessian: &Symmetric) -> (Short<f64>, Symmetric) {
        let size = gradient.len();
        let direction = |l: usize| self.along_axes(&(0..size).map(|k| f64::from(k == l)).collect::<Vec<_>>());
        let directions: Vec<Short<f64>> = (0..size).map(direction).collect();
        let images: Vec<Short<f64>> = directions.iter().map(|direction| hessian.times(direction)).collect();
        (
            directions.iter().map(|direction| dot(direction, gradient)).collect(),
            Symmetric::from_fn(size, |k, l| dot(&directions[k], &images[l])),
        )
    }
}
