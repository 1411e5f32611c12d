//! Cases in blocks of consecutive rows, grouped within each block by the term that they add to the
//! likelihood.
//!
//! A block of the design matrix can then be read in place, while each term's program still runs on many rows.

use super::terms::{CAUSE_DENSITY, CAUSE_SHARE, EXCESS_CDF, EXCESS_DENSITY, EXCESS_INTERVAL};
use crate::data::{Band, Cases, Observation};
use crate::family::Support;
use crate::fit::likelihood::{
    band_term, BAND, CDF, DENSITY, FIRST_BAND, INTERVAL, JUST_ABOVE_ZERO, SURVIVAL,
};
use crate::fit::sum::{Summand, PIECE};
use crate::runtime::Runtime;
use crate::Result;
use std::ops::Range;
use std::sync::LazyLock;

/// The rows in a block. With tens of columns, its part of the design matrix stays in the cache between
/// passes.
pub(super) const BLOCK: usize = 512;

/// Every kind of term.
pub(super) static KINDS: [&Summand; 11] = [
    &DENSITY,
    &SURVIVAL,
    &CDF,
    &INTERVAL,
    &FIRST_BAND,
    &BAND,
    &EXCESS_DENSITY,
    &EXCESS_CDF,
    &EXCESS_INTERVAL,
    &CAUSE_DENSITY,
    &CAUSE_SHARE,
];

/// Terms of one kind within a block. A row with a window has a second term, which may be in the same group.
pub(super) struct Group {
    /// The position of its summand in [`KINDS`].
    pub kind: usize,
    /// The row of each term, counted from the start of the block.
    pub rows: Vec<u16>,
    /// The summand's columns. One that is constant holds a single value.
    pub columns: Vec<Vec<f64>>,
}

pub(super) struct Block {
    pub rows: Range<usize>,
    pub groups: Vec<Group>,
}

#[derive(Default)]
pub(super) struct Blocks {
    pub blocks: Vec<Block>,
    /// The part of the log-likelihood that no parameter affects.
    pub constant: f64,
}

/// A summand and its columns, unless there is nothing to add.
type Term = Option<(&'static Summand, [f64; 4])>;

/// That of an event.
fn term(event: Observation, weight: f64) -> Term {
    match event {
        Observation::Exact(x) => Some((&DENSITY, [x, weight, 0.0, 0.0])),
        Observation::Above(x) => Some((&SURVIVAL, [x, weight, 0.0, 0.0])),
        Observation::Below(x) => Some((&CDF, [x, weight, 0.0, 0.0])),
        Observation::Between(from, to) => Some((&INTERVAL, [from, to, weight, 0.0])),
        Observation::Anywhere => None,
    }
}

/// That of a failure from the model or from a background with this `rate`, which acts from time 0.
fn term_with_background(event: Observation, weight: f64, rate: f64) -> Term {
    match event {
        Observation::Exact(x) => Some((&EXCESS_DENSITY, [x, weight, rate, 0.0])),
        Observation::Below(x) => Some((&EXCESS_CDF, [x, weight, rate * x, 0.0])),
        Observation::Between(from, to) => {
            Some((&EXCESS_INTERVAL, [from, to, weight, rate * (to - from.max(0.0))]))
        }
        Observation::Above(_) | Observation::Anywhere => term(event, weight),
    }
}

/// Those of a failure from a known `cause`.
fn terms_of_cause(event: Observation, weight: f64, cause: f64) -> [Term; 2] {
    let share = |from: f64, to: f64| Some((&CAUSE_SHARE, [from, to, weight, cause]));
    match event {
        Observation::Exact(x) => [Some((&CAUSE_DENSITY, [x, weight, cause, 0.0])), None],
        Observation::Below(x) => [term(event, weight), share(0.0, x)],
        Observation::Between(from, to) => [term(event, weight), share(from, to)],
        Observation::Above(_) | Observation::Anywhere => [term(event, weight), None],
    }
}

impl Blocks {
    pub fn new(cases: &Cases, support: Support, runtime: &Runtime) -> Result<Self> {
        let least =
            LazyLock::new(|| cases.right.iter().copied().filter(|&x| x > 0.0).fold(f64::MAX, f64::min));
        let block = |start: usize| Block::new(cases, start, support, || JUST_ABOVE_ZERO * *least);
        let pieces = runtime.map((0..cases.rows()).step_by(PIECE), |start| {
            Ok((start..cases.rows().min(start + PIECE)).step_by(BLOCK).map(block).collect::<Vec<_>>())
        })?;
        let constant = (0..cases.rows()).map_while(|i| cases.band(i)).map(Band::constant).sum();
        Ok(Self { blocks: pieces.into_iter().flatten().collect(), constant })
    }
}

impl Block {
    /// The block from row `start` on. `zero` gives the value that stands for an observed 0.
    fn new(cases: &Cases, start: usize, support: Support, zero: impl Fn() -> f64) -> Self {
        let mut block = Self { rows: start..cases.rows().min(start + BLOCK), groups: Vec::new() };
        let (floor, is_truncated) = (support.lower(), cases.entry.is_some() || cases.cutoff.is_some());
        for i in block.rows.clone().filter(|&i| cases.counts(i)) {
            if let Some(band) = cases.band(i) {
                block.add(i, Some(band_term(band, support)));
                continue;
            }
            let observation = match cases.observation(i, support) {
                Observation::Exact(x) if x == floor => Observation::Exact(zero()),
                other => other,
            };
            match (cases.weight(i), cases.background_of(i), cases.cause_of(i)) {
                (weight, 0.0, 0.0) => block.add(i, term(observation, weight)),
                (weight, rate, 0.0) => block.add(i, term_with_background(observation, weight, rate)),
                (weight, _, cause) => {
                    terms_of_cause(observation, weight, cause)
                        .into_iter()
                        .for_each(|term| block.add(i, term));
                }
            }
            if is_truncated {
                block.add(i, term(cases.window(i, support), -cases.weight(i)));
            }
        }
        for group in &mut block.groups {
            for column in &mut group.columns[1..] {
                if column.iter().all(|&value| value == column[0]) {
                    column.truncate(1);
                }
            }
            group.columns.iter_mut().for_each(Vec::shrink_to_fit);
            group.rows.shrink_to_fit();
        }
        block
    }

    #[inline]
    fn add(&mut self, row: usize, term: Term) {
        let Some((summand, values)) = term else { return };
        let known = self.groups.iter().position(|group| std::ptr::eq(KINDS[group.kind], summand));
        let position = known.unwrap_or_else(|| {
            let kind = KINDS.iter().take_while(|&&kind| !std::ptr::eq(kind, summand)).count();
            let columns = (0..summand.columns).map(|_| Vec::with_capacity(BLOCK)).collect();
            self.groups.push(Group { kind, rows: Vec::with_capacity(BLOCK), columns });
            self.groups.len() - 1
        });
        let group = &mut self.groups[position];
        group.rows.push((row - self.rows.start) as u16);
        for (j, column) in group.columns.iter_mut().enumerate() {
            column.push(values[j]);
        }
    }
}
