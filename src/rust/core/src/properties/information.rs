//! The expected Fisher information.

use super::distribution::{expect, Conditional, Distribution, Place};
use super::extrapolate::outermost;
use super::logit::Side;
use super::Estimate;
use crate::family::Quantity;
use crate::math::quadrature::Term;

/// How many e-folds above its size in the bulk a score is still computed truly.
const TRUSTED_RISE: f64 = 70.0;

/// A score that grows exponentially in the logit, from the last logit at which it is trusted.
///
/// At a closed end of its range a parameter can change the power of a tail. Its score then goes as a power
/// of that tail's probability, and soon passes what the formulas resolve.
struct Surge {
    logit: f64,
    score: Term,
    slope: f64,
    /// How much that slope changed over the last step.
    bend: f64,
}

impl Surge {
    /// The surge, if any, in scores at logits that run outward. `bulk` is the log of their usual size.
    fn find(logits: &[f64], scores: &[Term], bulk: f64) -> Option<Self> {
        let first = scores.iter().position(|score| score.log > bulk + TRUSTED_RISE)?.checked_sub(3)?;
        let slope = |i: usize| (scores[i + 1].log - scores[i].log) / (logits[i + 1] - logits[i]);
        let (slope, bend) = (slope(first + 1), (slope(first + 1) - slope(first)).abs());
        (bend < 1e-6 * slope.abs()).then_some(Self {
            logit: logits[first + 2],
            score: scores[first + 2],
            slope,
            bend,
        })
    }

    fn continue_in(&self, scores: &mut [Term], logits: &[f64]) {
        for (score, logit) in scores.iter_mut().zip(logits).filter(|(_, &logit)| logit / self.logit > 1.0) {
            let distance = logit - self.logit;
            *score = self.score * Term::from_log(self.slope * distance).doubted(self.bend * distance.abs());
        }
    }
}

impl Distribution {
    /// The surges of the parameters that are at a closed end, each with its parameter's position.
    fn surges(&self) -> Vec<(usize, Surge)> {
        let ranges = self.family.parameters().iter().map(|parameter| parameter.range).enumerate();
        let at_ends = ranges.filter(|(i, range)| [range.lower, range.upper].contains(&self.p[*i]));
        let tails = at_ends.flat_map(|(position, _)| [(position, -1.0), (position, 1.0)]);
        let find = |(position, side): (usize, f64)| {
            let mut bulk = self.scores(&self.places(&[-1.0, 0.0, 1.0])).swap_remove(position);
            bulk.sort_by(|a, b| a.log.total_cmp(&b.log));
            let logits: Vec<f64> = (-70..220).map(|k| side * 1.1_f64.powi(k)).collect();
            Some((
                position,
                Surge::find(&logits, &self.scores(&self.places(&logits))[position], bulk[1].log)?,
            ))
        };
        tails.filter_map(find).collect()
    }

    /// The expected products of the scores of one observation, row by row, for the parameters at the
    /// positions `free`.
    pub fn fisher_information(&self, free: &[usize]) -> Vec<Estimate> {
        let pairs: Vec<(usize, usize)> = (0..free.len()).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
        if pairs.is_empty() {
            return Vec::new();
        }
        let surges = self.surges();
        let failing = match self.reaches_infinity(Conditional::ALL) {
            true => Conditional { side: Side::Below, odds: -self.last_logit },
            false => Conditional::ALL,
        };
        let products = expect(pairs.len(), |points| {
            let logits = &points.iter().map(|&s| failing.level(s)).collect::<Vec<_>>();
            let mut scores = self.scores(&self.places_in(failing, points));
            for (position, surge) in &surges {
                surge.continue_in(&mut scores[*position], logits);
            }
            let scores: Vec<&Vec<Term>> = free.iter().map(|&position| &scores[position]).collect();
            let (scores, pairs) = (&scores, &pairs);
            (0..logits.len())
                .flat_map(|at| pairs.iter().map(move |&(i, j)| scores[i][at] * scores[j][at]))
                .collect()
        });
        let (mass, lasting) =
            (self.family.mass_at_infinity(&self.p), self.family.scores_at_infinity(&self.p));
        let entry = |i: usize, j: usize| {
            let of_failures = Estimate::from(
                products.integrals[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)] * failing.probability(),
            );
            Estimate {
                value: of_failures.value
                    + if mass > 0.0 { mass * lasting[free[i]] * lasting[free[j]] } else { 0.0 },
                ..of_failures
            }
        };
        (0..free.len()).flat_map(|i| (0..free.len()).map(move |j| entry(i, j))).collect()
    }

    /// The score for each parameter at each place. Where x is beyond the range of a double, the tail
    /// is close to a power of x, whose scores are straight lines in log x.
    fn scores(&self, places: &[Place]) -> Vec<Vec<Term>> {
        let edges = [Side::Below, Side::Above].map(|side| outermost(self.is_positive(), side));
        let inside = places.iter().map(|place| if place.far.is_some() { edges[0][0] } else { place.x });
        let x: Vec<f64> = inside.chain(edges.concat()).collect();
        let mut columns = vec![vec![0.0; x.len()]; self.p.len()];
        let mut out: Vec<&mut [f64]> = columns.iter_mut().map(Vec::as_mut_slice).collect();
        self.family.gradient(Quantity::Density, &x, &self.p, &mut out);
        let score = |column: &[f64], i: usize| {
            let (value, error) = places[i].far.map_or((column[i], 0.0), |(far, _)| {
                let end = usize::from(places[i].x > 1.0);
                let (x, at) = (edges[end], &column[places.len() + 3 * end..]);
                let steps = (far.log - x[0].abs().ln()) / (x[0] / x[1]).ln();
                (at[0] + steps * (at[0] - at[1]), steps * (steps + 1.0) * (at[0] - 2.0 * at[1] + at[2]))
            });
            if value.is_finite() {
                Term::new(value).doubted(if error == 0.0 { 0.0 } else { (error / value).abs() })
            } else {
                Term::UNKNOWN
            }
        };
        columns.iter().map(|column| (0..places.len()).map(|i| score(column, i)).collect()).collect()
    }
}
