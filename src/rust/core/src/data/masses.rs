//! The masses on a row of cells that best explain cases, each known only to lie in some run of them.
//!
//! The self-consistency step of Turnbull (1976) alone needs many thousands of rounds where intervals
//! overlap. Taking it by turns with a Newton step that keeps the cdf rising needs tens.

/// The iteration stops when the cdf moves by no more than this.
const SETTLED: f64 = 1e-10;
/// It is also held to about this many visits to a case, within the limits on its rounds.
const WORK: usize = 20_000_000;

/// A case that lies in the cells `first..past`, with its share of all the weight.
#[derive(Clone, Copy)]
pub struct Span {
    pub first: usize,
    pub past: usize,
    pub share: f64,
}

impl Span {
    /// Its probability, where `below[j]` is the mass of the cells before the j-th.
    fn chance(&self, below: &[f64]) -> f64 {
        // The difference of two sums can round to 0.
        (below[self.past] - below[self.first]).max(f64::EPSILON)
    }
}

/// The mass of each cell at the maximum of the likelihood.
pub fn best_masses(spans: &[Span], cells: usize) -> Vec<f64> {
    let mut below: Vec<f64> = (0..=cells).map(|j| j as f64 / cells as f64).collect();
    for _ in 0..(WORK / spans.len().max(1)).clamp(20, 2000) {
        let next = newton_step(spans, shared_out(spans, &below));
        let moved = next.iter().zip(&below).fold(0.0_f64, |most, (new, old)| most.max((new - old).abs()));
        below = next;
        if moved < SETTLED {
            break;
        }
    }
    below.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The cdf after each case has shared its weight among its cells by their masses.
fn shared_out(spans: &[Span], below: &[f64]) -> Vec<f64> {
    let mut next = vec![0.0; below.len()];
    let (slopes, _) = derivatives(spans, below);
    let mut factor = 0.0;
    for j in 1..below.len() {
        factor -= slopes[j - 1];
        next[j] = next[j - 1] + (below[j] - below[j - 1]) * factor.max(0.0);
    }
    let total = next[below.len() - 1];
    next.iter().map(|sum| sum / total).collect()
}

/// The log-likelihood's slope in each value of the cdf, and minus its second derivative there.
fn derivatives(spans: &[Span], below: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (mut slopes, mut bends) = (vec![0.0; below.len()], vec![f64::MIN_POSITIVE; below.len()]);
    for span in spans {
        let chance = span.chance(below);
        let slope = span.share / chance;
        slopes[span.first] -= slope;
        slopes[span.past] += slope;
        bends[span.first] += slope / chance;
        bends[span.past] += slope / chance;
    }
    (slopes, bends)
}

/// A step toward the rising cdf that is nearest to Newton's, shortened until the likelihood gains.
fn newton_step(spans: &[Span], below: Vec<f64>) -> Vec<f64> {
    let (slopes, bends) = derivatives(spans, &below);
    let inner = (1..below.len() - 1).map(|j| (below[j] + slopes[j] / bends[j], bends[j]));
    let mut next: Vec<f64> = [0.0].into_iter().chain(rising(inner)).chain([1.0]).collect();
    for _ in 0..8 {
        let gain: f64 =
            spans.iter().map(|span| span.share * (span.chance(&next) / span.chance(&below)).ln()).sum();
        if gain > 0.0 && spans.iter().all(|span| next[span.past] > next[span.first]) {
            return next;
        }
        next.iter_mut().zip(&below).for_each(|(new, old)| *new = 0.5 * (*new + old));
    }
    below
}

/// The rising probabilities nearest to these (value, weight) pairs: neighbours out of order are pooled.
fn rising(pairs: impl Iterator<Item = (f64, f64)>) -> impl Iterator<Item = f64> {
    let mut pools: Vec<(f64, f64, usize)> = Vec::new();
    for (mut mean, mut weight, mut count) in pairs.map(|(value, weight)| (value, weight, 1)) {
        while let Some(&(last, last_weight, last_count)) = pools.last().filter(|pool| pool.0 >= mean) {
            weight += last_weight;
            mean += (last - mean) * (last_weight / weight);
            count += last_count;
            pools.pop();
        }
        pools.push((mean, weight, count));
    }
    pools.into_iter().flat_map(|(mean, _, count)| std::iter::repeat_n(mean.clamp(0.0, 1.0), count))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// At the maximum, no cell's cases ask for more than it has, and those of a cell with mass ask as much.
    #[test]
    fn masses_meet_the_conditions_for_a_maximum() {
        let mut state = 1_u64;
        let mut draw = |below: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % below
        };
        for (cases, cells, widest) in [(1, 1, 1), (40, 7, 1), (60, 25, 9), (5000, 1500, 400)] {
            let spans: Vec<Span> = (0..cases)
                .map(|_| {
                    let first = draw(cells);
                    Span { first, past: (first + 1 + draw(widest)).min(cells), share: 1.0 / cases as f64 }
                })
                .collect();
            let masses = best_masses(&spans, cells);
            let mut asked = vec![0.0; cells];
            for span in &spans {
                let chance: f64 = masses[span.first..span.past].iter().sum();
                asked[span.first..span.past].iter_mut().for_each(|sum| *sum += span.share / chance);
            }
            assert!((masses.iter().sum::<f64>() - 1.0).abs() < 1e-12);
            for (mass, asked) in masses.iter().zip(asked) {
                assert!(*mass >= 0.0 && asked < 1.0 + 1e-5, "{cases} cases: {mass} is asked {asked}");
                assert!(mass * (1.0 - asked) < 1e-8, "{cases} cases: {mass} is asked {asked}");
            }
        }
    }
}
