//! Fitting a mixture to points. They are halved for as long as two normals fit much better than one, which
//! parts modes and lays a chain of components along a curved ridge.

use super::mixture::{squared_distance, Mixture, Student};
use super::tuning::{
    BROAD_FREEDOM, BROAD_WEIGHT, FINAL_STEPS, HALVING_STEPS, LEAST_GAIN, MOST_HALVINGS, POINTS_PER_DIMENSION,
    TRIED_AXES,
};
use crate::math::elementary::log_sum_exp;
use crate::math::matrix::{Cholesky, Short, Symmetric};

/// A point whose chance of belonging to a cluster is below this is left out of its moments.
const NEGLIGIBLE_MEMBERSHIP: f64 = 1e-4;

/// A normal distribution that stands for some of the points.
#[derive(Clone)]
struct Cluster {
    /// The number of those points.
    count: f64,
    mean: Vec<f64>,
    covariance: Symmetric,
    factor: Cholesky,
    /// The log of the count times the density at the mean, less a constant.
    log_peak: f64,
}

/// What decides whether a cluster is halved.
struct Halving {
    /// The least count of a half.
    least_count: f64,
    /// The least rise of the log-likelihood.
    least_gain: f64,
}

impl Cluster {
    /// That of the points, each with its `membership` from 0 to 1. The covariance of a `wider` cluster counts
    /// as one more point, so that copies of a few points still give one.
    fn new(points: &[&[f64]], membership: impl Fn(usize) -> f64, wider: &Symmetric) -> Option<Self> {
        let members = || (0..points.len()).map(|i| (membership(i), points[i]));
        let members = || members().filter(|member| member.0 > NEGLIGIBLE_MEMBERSHIP);
        let (size, mut count) = (wider.size(), 0.0);
        let mut mean = vec![0.0; size];
        for (weight, point) in members() {
            count += weight;
            mean.iter_mut().zip(point).for_each(|(sum, x)| *sum += weight * x);
        }
        mean.iter_mut().for_each(|sum| *sum /= count);
        let (mut squares, mut offset) = (wider.clone(), vec![0.0; size]);
        for (weight, point) in members() {
            offset.iter_mut().zip(point.iter().zip(&mean)).for_each(|(offset, (x, mean))| *offset = x - mean);
            squares.add_outer(weight, &offset);
        }
        let covariance = Symmetric::from_fn(size, |i, j| squares[(i, j)] / (count + 1.0));
        let factor = covariance.cholesky(|diagonal| diagonal)?;
        let log_peak = count.ln() - 0.5 * factor.log_determinant();
        log_peak.is_finite().then_some(Self { count, mean, covariance, factor, log_peak })
    }

    /// The log of its count times its density, less a constant.
    fn log_height(&self, point: &[f64]) -> f64 {
        self.log_peak - 0.5 * squared_distance(&self.mean, &self.factor, point)
    }
}

/// For each point in turn, its chance of belonging to each cluster; and the log-likelihood of the points.
fn memberships(points: &[&[f64]], clusters: &[Cluster]) -> (Vec<f64>, f64) {
    let (mut chances, mut log_likelihood) = (vec![0.0; points.len() * clusters.len()], 0.0);
    for (point, chances) in points.iter().zip(chances.chunks_mut(clusters.len())) {
        chances.iter_mut().zip(clusters).for_each(|(log, cluster)| *log = cluster.log_height(point));
        let total = log_sum_exp(chances);
        chances.iter_mut().for_each(|log| *log = (*log - total).exp());
        log_likelihood += total;
    }
    (chances, log_likelihood)
}

/// The clusters after some steps of the EM algorithm. One that loses its points stays as it was.
fn improved(points: &[&[f64]], mut clusters: Vec<Cluster>, steps: usize) -> Vec<Cluster> {
    let count = clusters.len();
    for _ in 0..steps {
        let chances = memberships(points, &clusters).0;
        for (k, cluster) in clusters.iter_mut().enumerate() {
            if let Some(moved) = Cluster::new(points, |i| chances[i * count + k], &cluster.covariance) {
                *cluster = moved;
            }
        }
    }
    clusters
}

/// The axes on which the points are least normal, by their skewness and kurtosis.
fn least_normal_axes(points: &[&[f64]], cluster: &Cluster) -> Vec<usize> {
    let mut axes: Vec<usize> = (0..cluster.mean.len()).collect();
    if axes.len() > TRIED_AXES {
        let departure = |&axis: &usize| {
            let deviation = cluster.covariance[(axis, axis)].sqrt();
            let scores = points.iter().map(|point| (point[axis] - cluster.mean[axis]) / deviation);
            let [third, fourth] = scores.fold([0.0; 2], |sums, z| [sums[0] + z.powi(3), sums[1] + z.powi(4)]);
            (third / cluster.count).powi(2) + 0.25 * (fourth / cluster.count - 3.0).powi(2)
        };
        let departures: Short<f64> = axes.iter().map(departure).collect();
        axes.sort_by(|&a, &b| departures[b].total_cmp(&departures[a]));
        axes.truncate(TRIED_AXES);
    }
    axes
}

impl Halving {
    /// The best two halves of `cluster`, and each point's chances of belonging to them, if they are worth
    /// having.
    fn halves(&self, points: &[&[f64]], cluster: &Cluster) -> Option<(Vec<Cluster>, Vec<f64>)> {
        let cut_at_mean = |axis: usize| {
            let side = |is_upper: bool| {
                let membership = |i: usize| f64::from((points[i][axis] > cluster.mean[axis]) == is_upper);
                Cluster::new(points, membership, &cluster.covariance)
            };
            Some(vec![side(false)?, side(true)?])
        };
        let fit = |halves: &[Cluster]| halves.iter().map(|half| half.count * half.log_peak).sum::<f64>();
        let cuts = least_normal_axes(points, cluster).into_iter().filter_map(cut_at_mean);
        let halves = improved(points, cuts.max_by(|a, b| fit(a).total_cmp(&fit(b)))?, HALVING_STEPS);
        let (chances, log_likelihood) = memberships(points, &halves);
        let before: f64 = points.iter().map(|point| cluster.log_height(point)).sum();
        let is_worth = log_likelihood - before > self.least_gain
            && halves.iter().all(|half| half.count >= self.least_count);
        is_worth.then_some((halves, chances))
    }

    /// Adds to `found` the clusters that `cluster` ends as, after at most this many more `halvings`.
    fn divide(&self, points: &[&[f64]], cluster: Cluster, halvings: usize, found: &mut Vec<Cluster>) {
        let can_halve = halvings > 0 && cluster.count >= 2.0 * self.least_count;
        let Some((halves, chances)) = can_halve.then(|| self.halves(points, &cluster)).flatten() else {
            return found.push(cluster);
        };
        for (k, half) in halves.into_iter().enumerate() {
            let is_member = |&i: &usize| chances[2 * i + k] > 0.5;
            let members: Vec<&[f64]> = (0..points.len()).filter(is_member).map(|i| points[i]).collect();
            match Cluster::new(&members, |_| 1.0, &half.covariance) {
                Some(half) => self.divide(&members, half, halvings - 1, found),
                None => found.push(half),
            }
        }
    }
}

/// A mixture that covers the points, unless they do not spread in every coordinate. It takes `copies` of them
/// to tell as much as one independent point.
pub fn fitted_mixture(points: &[&[f64]], copies: f64) -> Option<Mixture> {
    let (size, count) = (points.first()?.len(), points.len() as f64);
    // Of any size that is small beside the points' own spread, and so makes their covariance positive
    // definite.
    let ridge =
        |i: usize| (points[0][i] - points.iter().map(|point| point[i]).sum::<f64>() / count).powi(2) / count;
    let all =
        Cluster::new(points, |_| 1.0, &Symmetric::from_fn(size, |i, j| if i == j { ridge(i) } else { 0.0 }))?;
    let broad = Student::new(all.mean.clone(), all.factor.clone(), BROAD_FREEDOM)?;
    // Akaike's penalty for a second normal.
    let parameters = (size * (size + 3) / 2 + 1) as f64;
    let halving = Halving {
        least_count: POINTS_PER_DIMENSION * (size + 2) as f64 * copies,
        least_gain: parameters * copies + LEAST_GAIN * count,
    };
    let mut clusters = Vec::new();
    halving.divide(points, all, MOST_HALVINGS, &mut clusters);
    if clusters.len() > 1 {
        clusters = improved(points, clusters, FINAL_STEPS);
    }
    let covering =
        |cluster: Cluster| Some((cluster.count.ln(), Student::covering(cluster.mean, &cluster.covariance)?));
    Some(
        Mixture::new(clusters.into_iter().filter_map(covering))
            .joined(&Mixture::new([(0.0, broad)]), BROAD_WEIGHT),
    )
}
