//! Cumulative exposure at some points.
//!
//! A unit that has spent the shares wⱼ of its time at the linear predictors ηⱼ has the survival of one that
//! was always at η̄ = −log Σ wⱼe^(−ηⱼ). Its hazard is that one's times e^(η̄ − η), where η is its present
//! predictor. With πⱼ the share of its exposure that came from stretch j, the gradient of η̄ is the mean of
//! the covariates under π, and its Hessian is minus their covariance.

use super::layout::{span, Stretches};
use crate::fit::regression::products::add_cross_products;
use crate::model::Predictor;
use std::ops::Range;

/// The mean predictor at some successive points.
pub(super) struct Exposure<'e> {
    /// The effect's columns, with a row for each stretch of the layout.
    predictor: &'e Predictor<'e>,
    /// Each point's stretches.
    spans: Vec<Range<usize>>,
    /// π, for the stretches from the first of those on.
    shares: Vec<f64>,
    /// η̄ at each point.
    pub means: Vec<f64>,
    /// η̄ − η.
    pub excesses: Vec<f64>,
}

impl<'e> Exposure<'e> {
    pub fn new(
        stretches: &Stretches,
        predictor: &'e Predictor,
        coefficients: &[f64],
        points: Range<usize>,
    ) -> Self {
        let spans: Vec<Range<usize>> = points.map(|k| span(&stretches.ends, k)).collect();
        let first = spans[0].start;
        let (mut shares, mut means, mut excesses) = (Vec::new(), Vec::new(), Vec::new());
        predictor.evaluate(coefficients, first..spans[spans.len() - 1].end, &mut shares);
        for span in &spans {
            let (etas, times) =
                (&mut shares[span.start - first..span.end - first], &stretches.shares[span.clone()]);
            let spent = etas.iter().zip(times).filter(|pair| *pair.1 > 0.0);
            let (least, present) =
                (spent.fold(f64::INFINITY, |least, pair| least.min(*pair.0)), etas[etas.len() - 1]);
            etas.iter_mut().zip(times).for_each(|(eta, time)| *eta = time * (least - *eta).min(0.0).exp());
            let total: f64 = etas.iter().sum();
            etas.iter_mut().for_each(|share| *share /= total);
            means.push(least - total.ln());
            excesses.push(least - present - total.ln());
        }
        Self { predictor, spans, shares, means, excesses }
    }

    /// Each stretch of point k, with its π.
    fn of_point(&self, k: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.spans[k].clone().map(|j| (j, self.shares[j - self.spans[0].start]))
    }

    /// The gradient of η̄ by the coefficients, with a column for each.
    pub fn mean_columns(&self) -> Vec<Vec<f64>> {
        let mean = |column: &[f64], k: usize| self.of_point(k).map(|(j, share)| share * column[j]).sum();
        self.predictor
            .columns()
            .map(|column| (0..self.spans.len()).map(|k| mean(column, k)).collect())
            .collect()
    }

    /// Adds the Hessian of η̄ at each point, times its `factor`, to the planes of a jet in `size` parameters.
    /// The coefficients are those from `first` on, and `means` are the [mean columns](Self::mean_columns).
    pub fn add_curvature(
        &self,
        means: &[&[f64]],
        factor: impl Fn(usize) -> f64,
        [first, size]: [usize; 2],
        totals: &mut [f64],
    ) {
        let each =
            || (0..self.spans.len()).flat_map(|k| self.of_point(k).map(move |(j, share)| (k, j, share)));
        let centre =
            |(column, means): (&[f64], &&[f64])| each().map(|(k, j, _)| column[j] - means[k]).collect();
        let centred: Vec<Vec<f64>> = self.predictor.columns().zip(means).map(centre).collect();
        let weights: Vec<f64> = each().map(|(k, _, share)| -factor(k) * share).collect();
        add_cross_products(&weights, &centred, [first, size], totals);
    }
}
