//! What a sample says of the cdf with no family assumed: the empirical cdf, the product-limit
//! estimate of Kaplan and Meier (1958), its mirror image for right truncation (Lynden-Bell 1971), the
//! estimate of Turnbull (1976), or that of a life table.

use super::masses::{best_masses, Span};
use super::sample::Sample;
use crate::error::try_with_capacity;
use crate::family::Support;
use crate::{Error, Result};

/// A place where the estimate rises.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The rise is somewhere above this and at or below `to`. The two are equal at an observed value.
    pub from: f64,
    /// Where the rise is complete.
    pub to: f64,
    /// The survival from there on.
    pub survival: f64,
}

/// The estimate. Its steps are in rising order.
#[derive(Clone, Debug)]
pub struct Empirical {
    /// With late entry it is conditional on survival to this time: the first entry, or the first after
    /// a gap in which all the early entrants failed.
    pub start: f64,
    /// Its steps. What is left of the survival lies somewhere above `end`.
    pub steps: Vec<Step>,
    /// It says nothing beyond this.
    pub end: f64,
    /// With right truncation it is conditional on failure by this time, the last cutoff. Otherwise ∞.
    pub cutoff: f64,
}

impl Empirical {
    /// The estimate for a sample made for this support.
    pub fn new(sample: &Sample, support: Support) -> Result<Self> {
        if !sample.bands.rows.is_empty() {
            return Ok(Self::life_table(sample));
        }
        if !sample.cutoffs.x.is_empty() || !sample.windows.from.is_empty() {
            return Self::right_truncated(sample, support);
        }
        if !sample.has_intervals() {
            return Self::product_limit(sample, support);
        }
        let start = match sample.entries.x[..] {
            [] => support.lower(),
            [entry] if sample.entries.total() > (1.0 - 1e-12) * sample.total() => entry,
            _ => return Err(Error::invalid("late entry with interval censoring has no empirical cdf here")),
        };
        Ok(Self::turnbull(sample, start))
    }

    fn product_limit(sample: &Sample, support: Support) -> Result<Self> {
        let total = sample.total();
        let mut waiting = sample.entries.total();
        let mut at_risk = total - waiting;
        let first_entry = sample.entries.x.first().filter(|_| at_risk < 1e-12 * total);
        let (mut start, mut followed) = (first_entry.copied().unwrap_or(support.lower()), at_risk);
        let (mut entries, mut losses) =
            (sample.entries.rows().peekable(), sample.right_censored.rows().peekable());
        let (mut steps, mut survival) = (try_with_capacity(sample.exact.x.len())?, 1.0);
        for (x, failed) in sample.observed() {
            while let Some((_, weight)) = entries.next_if(|row| row.0 < x) {
                (at_risk, followed, waiting) = (at_risk + weight, followed + weight, waiting - weight);
            }
            while let Some((_, weight)) = losses.next_if(|row| row.0 < x) {
                at_risk -= weight;
            }
            let left = at_risk - failed;
            // Fractional weights leave rounding error where nobody is left.
            survival *= if left > 1e-12 * total { left / at_risk } else { 0.0 };
            at_risk = left;
            steps.push(Step { from: x, to: x, survival });
            // The estimate would stay at 0, and say nothing of the greater part of the sample.
            if let Some(&(entry, _)) = entries.peek().filter(|_| survival == 0.0 && waiting > followed) {
                steps.clear();
                (start, survival, followed) = (entry, 1.0, at_risk);
            }
        }
        let last_seen = sample.right_censored.x.last().copied().filter(|_| survival > 0.0);
        Ok(Self { start, steps, end: last_seen.unwrap_or(f64::INFINITY), cutoff: f64::INFINITY })
    }

    /// Each band's death rate is taken to hold over it, and over any gap before it.
    fn life_table(sample: &Sample) -> Self {
        let bands = &sample.bands.rows;
        let (mut reached, mut hazard, mut steps) = (bands[0].from, 0.0, Vec::new());
        for band in bands {
            if band.to > reached {
                hazard += band.deaths / band.at_risk * (band.to - reached) / (band.to - band.from);
                steps.push(Step { from: reached, to: band.to, survival: (-hazard).exp() });
                reached = band.to;
            }
        }
        Self { start: bands[0].from, steps, end: reached, cutoff: f64::INFINITY }
    }

    fn right_truncated(sample: &Sample, support: Support) -> Result<Self> {
        let is_shared = |weight: f64| weight > (1.0 - 1e-12) * sample.total();
        let is_exact = !sample.has_intervals() && sample.right_censored.x.is_empty();
        // A window that all cases share only makes the estimate conditional on it.
        let (start, cutoff) = match (&sample.cutoffs.x[..], &sample.windows.weights[..]) {
            (&[cutoff], []) if is_shared(sample.cutoffs.total()) => (support.lower(), cutoff),
            ([], &[weight]) if is_shared(weight) => (sample.windows.from[0], sample.windows.to[0]),
            (_, []) if is_exact && sample.entries.x.is_empty() => {
                return Ok(Self::lynden_bell(sample, support))
            }
            _ => return Err(Error::invalid(
                "right truncation that differs between cases has no empirical cdf here when some cases also \
                     enter late or are censored",
            )),
        };
        let untruncated =
            Sample { cutoffs: Default::default(), windows: Default::default(), ..sample.clone() };
        let estimate = if is_exact {
            Self::product_limit(&untruncated, support)?
        } else {
            Self::turnbull(&untruncated, start)
        };
        Ok(Self { start, cutoff, ..estimate })
    }

    /// The product-limit estimate with time reversed, in which a cutoff is an entry.
    fn lynden_bell(sample: &Sample, support: Support) -> Self {
        let (total, cutoffs): (f64, Vec<(f64, f64)>) = (sample.total(), sample.cutoffs.rows().collect());
        let mut at_risk = total - sample.cutoffs.total();
        let cutoff = if at_risk > 1e-12 * total { f64::INFINITY } else { cutoffs[cutoffs.len() - 1].0 };
        let (mut cutoffs, mut cdf, mut steps) = (cutoffs.into_iter().rev().peekable(), 1.0, Vec::new());
        for (x, failed) in sample.observed().collect::<Vec<_>>().into_iter().rev() {
            while let Some((_, weight)) = cutoffs.next_if(|row| row.0 >= x) {
                at_risk += weight;
            }
            steps.push(Step { from: x, to: x, survival: 1.0 - cdf });
            let left = at_risk - failed;
            cdf *= if left > 1e-12 * total { left / at_risk } else { 0.0 };
            at_risk = left;
        }
        steps.reverse();
        Self { start: support.lower(), steps, end: f64::INFINITY, cutoff }
    }

    fn turnbull(sample: &Sample, start: f64) -> Self {
        let cases: Vec<[f64; 3]> = (sample.observed().map(|(x, weight)| [x, x, weight]))
            .chain(sample.left_censored.rows().map(|(x, weight)| [start, x, weight]))
            .chain(sample.right_censored.rows().map(|(x, weight)| [x, f64::INFINITY, weight]))
            .chain(sample.intervals.rows())
            .collect();
        let (cells, total) = (innermost(&cases), sample.total());
        let spans: Vec<Span> = cases
            .iter()
            .map(|&[from, to, weight]| {
                let first =
                    cells.partition_point(|cell| if from == to { cell.1 < to } else { cell.1 <= from });
                Span { first, past: cells.partition_point(|cell| cell.1 <= to), share: weight / total }
            })
            .collect();
        let masses = best_masses(&spans, cells.len());
        let mut above: f64 = 0.0;
        let mut steps: Vec<Step> = (cells.iter().zip(masses).rev())
            .map(|(&(from, to), mass)| {
                let survival = above.min(1.0);
                above += mass;
                Step { from, to, survival }
            })
            .collect();
        steps.reverse();
        let open = steps.last().filter(|step| step.to == f64::INFINITY).map(|step| step.from);
        steps.truncate(steps.len() - usize::from(open.is_some()));
        Self { start, steps, end: open.unwrap_or(f64::INFINITY), cutoff: f64::INFINITY }
    }
}

/// The only intervals that can have mass: from a case's left end to a right end that follows at once.
fn innermost(cases: &[[f64; 3]]) -> Vec<(f64, f64)> {
    // At one value, an observed case opens before the right ends close, and a censored one after.
    const CLOSES: u8 = 1;
    let mut ends: Vec<(f64, u8)> = cases
        .iter()
        .flat_map(|&[from, to, _]| [(from, if from == to { 0 } else { 2 }), (to, CLOSES)])
        .collect();
    ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let inner = ends.windows(2).filter(|pair| pair[0].1 != CLOSES && pair[1].1 == CLOSES);
    inner.map(|pair| (pair[0].0, pair[1].0)).collect()
}
