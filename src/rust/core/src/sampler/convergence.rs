//! R-hat and effective sizes of split chains, on their ranks (Vehtari, Gelman, Simpson, Carpenter and
//! Bürkner 2021).

use crate::math::elementary::normal_quantile;
use crate::math::matrix::dot;

/// The tail's effective size is the lesser of those for the quantiles at these levels.
const TAIL_LEVELS: [f64; 2] = [0.05, 0.95];

/// What chains say of themselves, for one quantity.
#[derive(Clone, Copy, Debug)]
pub struct Convergence {
    /// The greater of the R-hats for its location and its spread. It is near 1 if the chains agree.
    pub r_hat: f64,
    /// The number of independent draws that would tell as much of its centre.
    pub bulk_size: f64,
    /// The same for its tails.
    pub tail_size: f64,
}

/// The halves of some chains, each less its mean.
struct Halves {
    centred: Vec<Vec<f64>>,
    /// The mean of their variances, and the estimate of the variance that allows for their differences.
    within: f64,
    pooled: f64,
}

impl Halves {
    /// `values` has the `chains` one after another. The middle draw of an odd chain is left out.
    fn new(values: &[f64], chains: usize) -> Self {
        let len = values.len() / chains / 2;
        let halves = values
            .chunks(values.len() / chains)
            .flat_map(|chain| [&chain[..len], &chain[chain.len() - len..]]);
        let centre = |half: &[f64]| {
            let mean = half.iter().sum::<f64>() / len as f64;
            (mean, half.iter().map(|x| x - mean).collect::<Vec<_>>())
        };
        let (means, centred): (Vec<f64>, Vec<_>) = halves.map(centre).unzip();
        let (count, len) = (means.len() as f64, len as f64);
        let mean = means.iter().sum::<f64>() / count;
        let between = means.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let within = centred.iter().map(|half| dot(half, half)).sum::<f64>() / (count * (len - 1.0));
        Self { centred, within, pooled: within * (len - 1.0) / len + between }
    }

    fn r_hat(&self) -> f64 {
        (self.pooled / self.within).sqrt()
    }

    /// By Geyer's initial monotone sequence: sums of successive pairs of autocorrelations are positive and
    /// fall, so the first that does not is noise.
    fn effective_size(&self) -> f64 {
        let len = self.centred[0].len();
        let draws = (len * self.centred.len()) as f64;
        let correlation = |lag: usize| {
            let covariance = self.centred.iter().map(|half| dot(half, &half[lag..])).sum::<f64>() / draws;
            if lag == 0 {
                1.0
            } else {
                1.0 - (self.within - covariance) / self.pooled
            }
        };
        let pairs = (0..len / 2).map(|pair| correlation(2 * pair) + correlation(2 * pair + 1));
        let falling = pairs.take_while(|&sum| sum > 0.0).scan(f64::INFINITY, |least, sum| {
            *least = sum.min(*least);
            Some(*least)
        });
        // Draws that never change have no correlations, and count as one.
        if self.pooled > 0.0 {
            draws / (2.0 * falling.sum::<f64>() - 1.0).max(draws.log10().recip())
        } else {
            1.0
        }
    }
}

/// The positions of `values` in their rising order.
fn order(values: &[f64]) -> Vec<usize> {
    let mut pairs: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    pairs.into_iter().map(|pair| pair.1).collect()
}

/// The normal score of each value's rank, by Blom's rule. Equal values share their mean rank.
fn normal_scores(values: &[f64], order: &[usize]) -> Vec<f64> {
    let (mut scores, mut before) = (vec![0.0; values.len()], 0);
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let rank = before as f64 + 0.5 * (tied.len() + 1) as f64;
        let score = normal_quantile((rank - 0.375) / (values.len() as f64 + 0.25));
        tied.iter().for_each(|&i| scores[i] = score);
        before += tied.len();
    }
    scores
}

impl Convergence {
    /// That of `values`, which has the `chains` one after another. Each has the same length, of 4 or more.
    pub fn of(values: &[f64], chains: usize) -> Self {
        let rising = order(values);
        let quantile = |level: f64| values[rising[(level * (values.len() - 1) as f64) as usize]];
        let median = quantile(0.5);
        let distances: Vec<f64> = values.iter().map(|x| (x - median).abs()).collect();
        let bulk = Halves::new(&normal_scores(values, &rising), chains);
        let spread = Halves::new(&normal_scores(&distances, &order(&distances)), chains);
        let tail_size = |level: f64| {
            let end = quantile(level);
            Halves::new(&values.iter().map(|&x| f64::from(x <= end)).collect::<Vec<_>>(), chains)
                .effective_size()
        };
        let [low, high] = TAIL_LEVELS.map(tail_size);
        Self {
            r_hat: bulk.r_hat().max(spread.r_hat()),
            bulk_size: bulk.effective_size(),
            tail_size: low.min(high),
        }
    }

    /// The lesser of its two effective sizes.
    pub fn least_size(self) -> f64 {
        self.bulk_size.min(self.tail_size)
    }
}
