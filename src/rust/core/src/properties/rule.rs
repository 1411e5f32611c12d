//! Nodes and weights that serve all the low moments at once.
//!
//! Most distributions yield to the trapezoid rule on the density, after x (or log x) is written as
//! the sinh of the variable: it converges geometrically, and needs no more than a few quantiles.
//! It is accepted only if it also finds a total probability of 1 and nothing left in the tails.

use super::distribution::{expect, Conditional, Distribution};
use super::extrapolate::TINY;
use super::logit::log_weight;
use crate::family::with_parameters;
use crate::math::elementary::ln_add_exp;
use crate::math::quadrature::Term;

const FIRST_STEPS: usize = 112;
const MAX_STEPS: usize = 16 * FIRST_STEPS;
/// How much a moment may change when every other node is dropped. Its error is about the square.
const CHANGE: f64 = 1e-8;
/// The error of a moment from a rule that has passed its checks.
pub(super) const RULE_ERROR: f64 = 1e-11;
/// The logit at which a tail is checked for a late turn to slower decay.
const FAR: f64 = 600.0;
/// The logits at which the rule stops: toward 0, where powers of x add little weight, and toward ±∞.
const CUTS: [f64; 2] = [50.0, 100.0];

/// E g(X) is the sum of `weights` times g at `x`.
#[derive(Default)]
pub struct Rule {
    /// The nodes, strictly inside the support.
    pub x: Vec<f64>,
    /// Their weights.
    pub weights: Vec<f64>,
}

impl Rule {
    /// The sum of the weights times `values`, which gives N functions of x.
    #[inline]
    pub(super) fn sums<const N: usize>(&self, values: impl Fn(f64) -> [f64; N]) -> [f64; N] {
        self.x.iter().zip(&self.weights).fold([0.0; N], |sums, (&x, weight)| {
            let values = values(x);
            std::array::from_fn(|i| sums[i] + weight * values[i])
        })
    }
}

/// The quantiles that place the trapezoid rule, and the rest of the octiles, found in one batch.
pub(super) struct Landmarks {
    pub octiles: [f64; 7],
    /// The two ends of the rule and two points far beyond, each with the probability of its tail.
    tails: [(f64, f64); 4],
}

pub(super) fn octile_logits() -> [f64; 7] {
    let (first, second, third) = (7.0_f64.ln(), 3.0_f64.ln(), (5.0_f64 / 3.0).ln());
    [-first, -second, -third, 0.0, third, second, first]
}

impl Distribution {
    pub(super) fn landmarks(&self) -> Landmarks {
        let (low, far) = if self.is_positive() { (-CUTS[0], -CUTS[0]) } else { (-CUTS[1], -FAR) };
        let logits = [&octile_logits()[..], &[low, CUTS[1], far, FAR]].concat();
        let x = self.quantiles(&logits);
        let tails = std::array::from_fn(|i| (x[7 + i], (-logits[7 + i].abs()).exp()));
        Landmarks { octiles: std::array::from_fn(|i| x[i]), tails }
    }

    /// The trapezoid rule for moments up to the even order `order`, if it suits this distribution.
    pub(super) fn trapezoid(&self, landmarks: &Landmarks, order: i32) -> Option<Rule> {
        if self.reaches_infinity(Conditional::ALL) {
            return None;
        }
        let (positive, median) = (self.is_positive(), landmarks.octiles[3]);
        let distance = |x: f64| if positive { (x.max(TINY) / median).ln() } else { x - median };
        let width = distance(landmarks.octiles[6]).min(-distance(landmarks.octiles[0]));
        let unit = 1.0 / (landmarks.octiles[6] - landmarks.octiles[0]);
        let [from, to] = [0, 1].map(|i| (distance(landmarks.tails[i].0) / width).asinh());
        // In a narrower peak the rounding of the nodes would show.
        if !((to - from).is_finite() && unit > 0.0 && unit * median.abs() < 1e4) {
            return None;
        }
        let power = |x: f64| {
            let square = ((x - median) * unit).powi(2);
            (1..order / 2).fold(square, |power, _| power * square)
        };
        let (mut rule, mut steps) = (Rule::default(), FIRST_STEPS);
        let mut step = (to - from) / steps as f64;
        let mut points: Vec<f64> = (0..steps).map(|i| to - i as f64 * step).collect();
        let mut previous = None;
        loop {
            let start = rule.x.len();
            self.add_nodes(&mut rule, &points, median, width);
            let sum = |first: usize, stride: usize| {
                (first..rule.x.len()).step_by(stride).fold([0.0; 3], |sum, i| {
                    let (x, weight) = (rule.x[i], rule.weights[i]);
                    [sum[0] + weight, sum[1] + weight * (x - median) * unit, sum[2] + weight * power(x)]
                })
            };
            // The sums of 1, x and the highest power over the nodes of twice the step, and over the rest.
            let [old, new] = previous.map_or_else(|| [sum(0, 2), sum(1, 2)], |old| [old, sum(start, 1)]);
            let total = [0, 1, 2].map(|i| old[i] + new[i]);
            let size = [total[0], total[0] + total[1].abs(), total[2]];
            if (0..3).all(|i| (old[i] - new[i]).abs() < CHANGE * size[i]) {
                let complete = landmarks.tails.iter().all(|&(x, p)| p * power(x) < 1e-14 * total[2] * step);
                let factor = total[0].recip();
                rule.weights.iter_mut().for_each(|weight| *weight *= factor);
                return (complete && (total[0] * step - 1.0).abs() < 1e-12).then_some(rule);
            }
            if steps == MAX_STEPS || !total[2].is_finite() {
                return None;
            }
            points = (0..steps).map(|i| to - (i as f64 + 0.5) * step).collect();
            (steps, step, previous) = (2 * steps, 0.5 * step, Some(total));
        }
    }

    /// Appends the x at each of `points`, and the density of the rule's variable there.
    fn add_nodes(&self, rule: &mut Rule, points: &[f64], median: f64, width: f64) {
        let program = self.family.program(("trapezoid", usize::from(self.is_positive())), 3, |graph, p| {
            let (growth, median, width) = (graph.input(0).exp(), graph.input(1), graph.input(2));
            let [sinh, cosh] =
                [growth - 1.0 / growth, growth + 1.0 / growth].map(|twice| 0.5 * width * twice);
            let x = if self.is_positive() { median * sinh.exp() } else { median + sinh };
            let stretch = if self.is_positive() { cosh * x } else { cosh };
            vec![x, self.family.at(x, p).log_pdf.exp() * stretch]
        });
        let start = rule.x.len();
        rule.x.resize(start + points.len(), 0.0);
        rule.weights.resize(start + points.len(), 0.0);
        let (median, width) = ([median], [width]);
        let inputs = with_parameters(&[points, &median, &width], &self.p);
        program.map(&inputs, &mut [&mut rule.x[start..], &mut rule.weights[start..]]);
    }

    /// A rule for the powers of x up to `order`, and for those times a slowly varying function such as
    /// a score. It leaves out probability that lies too close to 0 for a double. There is none if that
    /// moment does not exist, or depends on values beyond the range of a double.
    pub fn rule(&self, order: f64) -> Option<Rule> {
        let landmarks = self.landmarks();
        let even = (2.0 * (0.5 * order).ceil()) as i32;
        let mut rule = self.trapezoid(&landmarks, even).or_else(|| self.adaptive_rule(&landmarks, order))?;
        rule.x.iter_mut().for_each(|x| *x += self.location);
        Some(rule)
    }

    fn adaptive_rule(&self, landmarks: &Landmarks, order: f64) -> Option<Rule> {
        let typical = Term::new(landmarks.octiles[6].abs().max(landmarks.octiles[0].abs()).max(TINY));
        let quadrature = expect(2, |logits| {
            let logs = self.places(logits).into_iter().map(|place| place.less(0.0).log);
            // Sizes alone, kept off 0 where a power of |x| would have a kink.
            let sizes = logs.map(|log| {
                if self.is_positive() {
                    log
                } else {
                    0.5 * ln_add_exp(2.0 * log, 2.0 * typical.log)
                }
            });
            sizes.flat_map(|log| [log * order.min(1.0), log * order].map(Term::from_log)).collect()
        });
        let highest = quadrature.integrals[1];
        if !highest.log.is_finite() {
            return None;
        }
        let (logits, widths) = quadrature.rule();
        let mut rule = Rule::default();
        for ((place, logit), width) in self.places(&logits).into_iter().zip(logits).zip(widths) {
            let weight = width * log_weight(logit).exp();
            if place.far.is_none() && weight > 0.0 {
                rule.x.push(place.x);
                rule.weights.push(weight);
            } else if order * place.less(0.0).log + log_weight(logit) > highest.log - 25.0 {
                return None;
            }
        }
        Some(rule)
    }
}
