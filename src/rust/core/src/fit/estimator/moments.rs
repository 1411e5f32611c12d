//! The method of moments.
//!
//! The objective is half the squared distance between the model's moments and the sample's, measured
//! by the sample's own covariance of them (Hansen 1982). So it is free of the data's unit, and is 0
//! wherever the moments match.

use super::input::{Input, MatchedMoments};
use crate::family::{Family, Quantity, Support};
use crate::math::jet::Jet;
use crate::math::matrix::{dot, Cholesky, Symmetric};
use crate::optimise::Objective;
use crate::properties::{Distribution, Rule};
use crate::runtime::Runtime;
use crate::{Error, Result};

/// Below this coefficient of variation, raw moments are too nearly alike to tell apart.
const NARROW: f64 = 0.1;
/// Higher powers leave the range of a double, and no sample says anything of them.
const MAX_ORDER: f64 = 32.0;

/// The powers of (x − origin)/unit whose means are matched.
struct Powers {
    orders: Vec<f64>,
    origin: f64,
    unit: f64,
}

impl Powers {
    fn at(&self, x: f64, which: usize) -> f64 {
        let (z, order) = ((x - self.origin) / self.unit, self.orders[which]);
        if order.fract() == 0.0 {
            z.powi(order as i32)
        } else {
            z.powf(order)
        }
    }
}

pub struct Moments {
    family: Family,
    powers: Powers,
    targets: Vec<f64>,
    /// Whether moments are compared by their logs, which are nearly linear in the logs of parameters.
    in_logs: bool,
    /// The factor of the covariance of the differences.
    covariance: Cholesky,
}

fn check(orders: &[f64], targets: &[f64], free: usize, positive: bool) -> Result<()> {
    let repeated = (0..orders.len()).any(|i| orders[..i].contains(&orders[i]));
    let fault = if orders.len() < free {
        format!("`order` must have at least {free} values, one for each free parameter")
    } else if repeated || !orders.iter().all(|&order| order > 0.0 && order <= MAX_ORDER) {
        format!("`order` must have distinct values above 0 and at most {MAX_ORDER}")
    } else if !positive && orders.iter().any(|order| order.fract() != 0.0) {
        "`order` must be whole numbers for a family that takes negative values".into()
    } else if !targets.is_empty() && targets.len() != orders.len() {
        "there must be one moment to match for each value of `order`".into()
    } else if !targets.iter().all(|&target| target.is_finite() && (target > 0.0 || !positive)) {
        "the moments to match must be finite, and positive for a family of positive values".into()
    } else {
        return Ok(());
    };
    Err(Error::invalid(fault))
}

impl Moments {
    pub fn new(Input { family, sample, free, moments }: Input) -> Result<Self> {
        let MatchedMoments { orders, targets } = moments;
        let first = |count: usize| (1..=count).map(|order| order as f64);
        let orders: Vec<f64> = if orders.is_empty() { first(free.max(1)).collect() } else { orders.to_vec() };
        let (count, n, positive) = (orders.len(), sample.total(), family.support() == Support::Positive);
        check(&orders, targets, free, positive)?;
        let average =
            |value: &dyn Fn(f64) -> f64| sample.observed().map(|(x, w)| w / n * value(x)).sum::<f64>();
        let (mean, size) = (average(&|x| x), average(&f64::abs));
        let spread = average(&|x| (x - mean).abs());
        // The first few raw moments match exactly when those about any other origin do.
        let may_shift =
            targets.is_empty() && first(count).all(|order| orders.contains(&order)) && spread > 0.0;
        let shift = may_shift && (!positive || spread < NARROW * size);
        let (origin, unit) = if shift { (mean, spread) } else { (0.0, size) };
        let (powers, in_logs) = (Powers { orders, origin, unit }, positive && !shift);

        let means: Vec<f64> = (0..count).map(|i| average(&|x| powers.at(x, i))).collect();
        let deviation =
            |x: f64, i: usize| (powers.at(x, i) - means[i]) / if in_logs { means[i] } else { 1.0 };
        let covariance =
            Symmetric::from_fn(count, |i, j| average(&|x| deviation(x, i) * deviation(x, j)) / n);
        // The ridge serves a sample with few distinct values, and keeps rounding out of the objective.
        let covariance = covariance.cholesky(|variance| variance * (1.0 + 1e-8) + 1e-12 / n);
        let covariance =
            covariance.ok_or_else(|| Error::invalid("the moments of `data` cannot be computed"))?;
        let given = targets.iter().zip(&powers.orders).map(|(target, order)| target / unit.powf(*order));
        let targets = if targets.is_empty() { means } else { given.collect() };
        Ok(Self { family: family.clone(), powers, targets, in_logs, covariance })
    }

    fn rule(&self, p: &[f64]) -> Option<Rule> {
        let highest = self.powers.orders.iter().copied().fold(0.0, f64::max);
        Distribution::new(&self.family, p).ok()?.rule(highest)
    }

    /// The standardised differences from the targets, and their derivatives by each variable for
    /// which `scores` has a column.
    fn differences(&self, rule: &Rule, scores: &[Vec<f64>]) -> (Vec<f64>, Vec<Vec<f64>>) {
        let lost = 1.0 - rule.weights.iter().sum::<f64>();
        let (mut differences, mut slopes) = (Vec::new(), vec![Vec::new(); scores.len()]);
        for (which, target) in self.targets.iter().enumerate() {
            let mut terms: Vec<f64> = rule.x.iter().map(|&x| self.powers.at(x, which)).collect();
            let mut moment = dot(&terms, &rule.weights);
            // Scores have mean 0, so any constant may be taken from the powers. It is their mean, against
            // cancellation, unless the rule has left out probability at 0, whose scores are unknown.
            let mut constant = moment;
            if lost > 1e-12 {
                constant = self.powers.at(0.0, which);
                moment += lost * constant;
            }
            terms
                .iter_mut()
                .zip(&rule.weights)
                .for_each(|(term, weight)| *term = (*term - constant) * weight);
            differences.push(if self.in_logs { (moment / target).ln() } else { moment - target });
            for (slopes, scores) in slopes.iter_mut().zip(scores) {
                slopes.push(dot(&terms, scores) / if self.in_logs { moment } else { 1.0 });
            }
        }
        slopes.iter_mut().chain([&mut differences]).for_each(|column| self.covariance.forward(column));
        (differences, slopes)
    }

    /// The derivatives of the log density at the rule's nodes, by each variable.
    fn scores(&self, rule: &Rule, p: &[f64]) -> Vec<Vec<f64>> {
        let mut scores = vec![vec![0.0; rule.x.len()]; p.len()];
        let mut out: Vec<&mut [f64]> = scores.iter_mut().map(Vec::as_mut_slice).collect();
        self.family.gradient(Quantity::Density, &rule.x, p, &mut out);
        for ((column, parameter), value) in scores.iter_mut().zip(self.family.parameters()).zip(p) {
            let factor = if parameter.is_positive() { *value } else { 1.0 };
            for (score, &weight) in column.iter_mut().zip(&rule.weights) {
                *score = if score.is_finite() || weight > 1e-16 { *score * factor } else { 0.0 };
            }
        }
        scores
    }
}

impl Objective for Moments {
    /// The Hessian is Gauss and Newton's, which is exact where the moments match.
    fn jet(&self, p: &[f64], _: &Runtime) -> Result<Jet> {
        let Some(rule) = self.rule(p) else { return Ok(Jet::from_planes(p.len(), |_| f64::INFINITY)) };
        let (differences, slopes) = self.differences(&rule, &self.scores(&rule, p));
        Ok(Jet {
            value: 0.5 * dot(&differences, &differences),
            gradient: slopes.iter().map(|slope| dot(slope, &differences)).collect(),
            hessian: Symmetric::from_fn(p.len(), |i, j| dot(&slopes[i], &slopes[j])),
        })
    }

    fn value(&self, p: &[f64], _: &Runtime) -> Result<f64> {
        Ok(self.rule(p).map_or(f64::INFINITY, |rule| {
            let (differences, _) = self.differences(&rule, &[]);
            0.5 * dot(&differences, &differences)
        }))
    }

    fn has_exact_hessian(&self) -> bool {
        false
    }

    /// Hansen's J: the squared distance itself.
    fn statistic(&self, value: f64) -> f64 {
        2.0 * value.max(0.0)
    }
}
