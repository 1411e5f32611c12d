//! How cases were observed, so that new lifetimes can be observed in the same way.
//!
//! Each case has an entry time, a lower and an upper limit beyond which it is censored, and between
//! them either exact observation or a series of inspections. A case keeps what its record shows of
//! these. The rest is drawn from the other records, given what its record implies: for right censoring
//! this is the conditional bootstrap of Davison and Hinkley (1997, section 3.5). Nothing drawn depends
//! on the new lifetime, so the censoring stays uninformative.

use super::limits::{Event, Limits};
use super::stream::Stream;
use crate::data::Cases;
use crate::family::Support;
use rand::Rng;

/// A row of at least this many running units is a pool: only its failures are drawn, and its survivors stay
/// one row. Smaller rows cost little unit by unit, and their samples need no weights.
const LEAST_POOL: usize = 16;

/// The weight of the rows up to and including each.
pub(super) fn running_weights<'a>(cases: &'a Cases) -> impl Iterator<Item = f64> + 'a {
    (0..cases.rows()).scan(0.0, |total, i| {
        *total += cases.weight(i);
        Some(*total)
    })
}

/// The ends of what is known of a value. Open ends are infinite.
pub(super) type Span = [f64; 2];

/// Cases that were observed alike.
#[derive(Clone, Copy)]
pub(super) struct Record {
    span: Span,
    /// The row that they come from.
    pub row: usize,
    pub entry: f64,
    pub cutoff: f64,
    pub count: usize,
}

impl Record {
    /// The time at which right-censored cases were last seen.
    pub fn limit(&self) -> f64 {
        self.span[0]
    }

    fn is_pool(&self) -> bool {
        self.count >= LEAST_POOL && self.limit().is_finite() && self.span[1].min(self.cutoff) == f64::INFINITY
    }
}

/// A way of observing a number of cases.
pub struct Scheme {
    /// The cases that are drawn one by one.
    pub(super) records: Vec<Record>,
    /// The large rows of right-censored cases.
    pub(super) pools: Vec<Record>,
    upper: Limits,
    /// Of the lower limits, negated.
    lower: Limits,
    /// The spans with no open end, and the number of cases up to and including each.
    closed: Vec<(Span, usize)>,
    /// The distinct intervals in rising order, if none overlap: then all cases shared the inspections.
    grid: Option<Vec<Span>>,
}

impl Scheme {
    /// `size` cases, observed exactly up to `limit` and censored there. It may be ∞.
    pub fn up_to(limit: f64, size: usize) -> Self {
        let record = Record {
            span: [limit, f64::INFINITY],
            row: 0,
            entry: f64::NEG_INFINITY,
            cutoff: f64::INFINITY,
            count: size,
        };
        Self { closed: vec![([0.0; 2], size)], ..Self::of_records(vec![record]) }
    }

    /// The scheme behind these cases. Fractional weights are rounded in a way that keeps their total.
    pub fn of(cases: &Cases, support: Support) -> Self {
        let mut counted = 0;
        let record = |(i, total): (usize, f64)| {
            let (left, right) = (cases.left[i], cases.right[i]);
            let open = left < right && left <= support.lower();
            let count = (total.round() as usize).saturating_sub(counted);
            counted += count;
            let (entry, cutoff) = (cases.entry_of(i), cases.cutoff_of(i));
            Record {
                span: [if open { f64::NEG_INFINITY } else { left }, right],
                row: i,
                entry,
                cutoff,
                count,
            }
        };
        let scheme = Self::of_records(
            running_weights(cases).enumerate().map(record).filter(|r| r.count > 0).collect(),
        );
        let (pools, records) = scheme.records.iter().partition(|record| record.is_pool());
        Self { records, pools, ..scheme }
    }

    fn of_records(records: Vec<Record>) -> Self {
        let limits = |side: fn(&Record) -> (Span, f64)| {
            let any = records.iter().any(|record| side(record).0[1] == f64::INFINITY);
            let events = records.iter().filter(|_| any).flat_map(|record| {
                let (([from, to], entry), weight) = (side(record), record.count as f64);
                let exit = if to == f64::INFINITY { (from, Event::Censored) } else { (to, Event::Fails) };
                [(entry, Event::Enters, weight), (exit.0, exit.1, weight)]
            });
            Limits::estimate(events.collect())
        };
        let upper = limits(|record| (record.span, record.entry));
        let lower = limits(|record| ([-record.span[1], -record.span[0]], f64::NEG_INFINITY));
        let closed = records.iter().filter(|record| is_closed(record.span)).scan(0, |total, record| {
            *total += record.count;
            Some((record.span, *total))
        });
        let closed: Vec<(Span, usize)> = closed.collect();
        let mut grid: Vec<Span> = closed.iter().map(|pair| pair.0).filter(|span| span[0] < span[1]).collect();
        grid.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        grid.dedup();
        let grid = grid.windows(2).all(|pair| pair[0][1] <= pair[1][0]).then_some(grid);
        Self { records, pools: Vec::new(), upper, lower, closed, grid }
    }

    /// The number of cases outside the pools.
    pub(super) fn singles(&self) -> usize {
        self.records.iter().fold(0, |total, record| total.saturating_add(record.count))
    }

    /// The last time at which any case was seen.
    pub(super) fn last_time(&self) -> f64 {
        self.records
            .iter()
            .chain(&self.pools)
            .flat_map(|record| record.span)
            .filter(|end| end.is_finite())
            .fold(f64::NEG_INFINITY, f64::max)
    }

    /// What would be recorded of the value `x` in the place of `record`.
    pub(super) fn observe(&self, record: &Record, x: f64, stream: &mut Stream) -> Span {
        let [left, right] = record.span;
        // With no closed span at all, each case was looked at just once.
        let once = self.closed.is_empty();
        let upper = match right {
            f64::INFINITY => left,
            _ if once => right,
            _ => self.upper.draw(right, stream),
        };
        let lower = match left {
            f64::NEG_INFINITY => right,
            _ if once => left,
            _ => -self.lower.draw(-left, stream),
        };
        if x > upper {
            return [upper, f64::INFINITY];
        }
        if x <= lower {
            return [f64::NEG_INFINITY, lower];
        }
        let model = if is_closed(record.span) { record.span } else { self.borrow(stream) };
        if model[0] == model[1] {
            return [x, x];
        }
        let [from, to] = inspection(self.grid.as_deref().unwrap_or(&[model]), x);
        [from.max(lower), to.min(upper)]
    }

    /// The span of a random case that has no open end.
    fn borrow(&self, stream: &mut Stream) -> Span {
        let pick = stream.gen_range(0..self.closed.last().map_or(1, |last| last.1 as u64)) as usize;
        self.closed.get(self.closed.partition_point(|pair| pair.1 <= pick)).map_or([0.0; 2], |pair| pair.0)
    }
}

fn is_closed(span: Span) -> bool {
    span[0].is_finite() && span[1].is_finite()
}

/// The interval that holds `x`, where the `known` ones are continued at their own width into the gaps
/// above them, and from the first downward.
fn inspection(known: &[Span], x: f64) -> Span {
    let above = known.partition_point(|span| span[0] < x);
    let [from, to] = known[above.saturating_sub(1)];
    if from < x && x <= to {
        return [from, to];
    }
    let (origin, width) = (if x > to { to } else { from }, to - from);
    let steps = ((x - origin) / width).ceil();
    let next = known.get(above).map_or(f64::INFINITY, |span| span[0]);
    [(origin + (steps - 1.0) * width).min(x), (origin + steps * width).min(next).max(x)]
}
