//! Samples whose cases are censored and truncated each on its own, whatever becomes of the others.

use super::scheme::{Record, Scheme};
use super::source::{Draw, Source, PIECE};
use super::stream::{next_failure, uniform, Stream};
use super::truth::Truth;
use crate::data::Cases;
use crate::error::try_with_capacity;
use crate::model::Model;
use crate::runtime::Runtime;
use crate::{Error, Result};

/// Lifetimes from a model, observed by a scheme. Each is drawn given that it falls within its case's window.
pub struct Independent {
    truth: Truth,
    scheme: Scheme,
    /// Whether any case has an entry time, and whether any has a cutoff.
    truncated: [bool; 2],
    /// For each of the scheme's pools, the log survival at its entry and at its limit.
    pool_levels: [Vec<f64>; 2],
    /// Whether every sample has the model's rows as they are.
    keeps_rows: bool,
}

/// The ends of the cases that have been drawn so far.
struct Ends {
    left: Vec<f64>,
    right: Vec<f64>,
}

impl Independent {
    /// Draws from `model` at `p`. Unless it is plain, it must have the rows that the scheme was made from.
    pub fn new(model: &Model, p: &[f64], scheme: Scheme) -> Result<Self> {
        let truth = Truth::new(model, p)?;
        let Scheme { records, pools, .. } = &scheme;
        let late = records.iter().chain(pools).any(|record| record.entry > truth.support().lower());
        let cut = records.iter().any(|record| record.cutoff < f64::INFINITY);
        let levels = |time: fn(&Record) -> f64| {
            truth
                .log_survivals(pools.iter().map(|pool| pool.row), &pools.iter().map(time).collect::<Vec<_>>())
        };
        let pool_levels = [levels(|pool| pool.entry), levels(Record::limit)];
        if pool_levels.iter().flatten().any(|level| level.is_nan()) {
            return Err(Error::invalid("the distribution to draw from has no survival at a censoring time"));
        }
        let keeps_rows = truth
            .rows
            .is_none_or(|rows| rows == records.len() && records.iter().all(|record| record.count == 1));
        Ok(Self { truth, scheme, truncated: [late, cut], pool_levels, keeps_rows })
    }

    /// A log survival for each case: the survival is uniform between its values at the ends of the window.
    fn levels(&self, cases: &[&Record], stream: &mut Stream) -> Vec<f64> {
        let at = |end: fn(&&Record) -> f64| {
            self.truth
                .log_survivals(cases.iter().map(|case| case.row), &cases.iter().map(end).collect::<Vec<_>>())
        };
        let entered = if self.truncated[0] { at(|case| case.entry) } else { vec![0.0; cases.len()] };
        let passed = if self.truncated[1] { at(|case| case.cutoff) } else { Vec::new() };
        let level = |(i, entered): (usize, f64)| match uniform(stream) {
            u if cases[i].cutoff < f64::INFINITY => {
                entered + ((1.0 - u) * (passed[i] - entered).exp_m1()).ln_1p()
            }
            u => entered + u.ln(),
        };
        entered.into_iter().enumerate().map(level).collect()
    }

    /// Adds what is seen of the cases that fail at these log survivals, which is by their `latest` time.
    fn observe(
        &self,
        (cases, levels): (&[&Record], &[f64]),
        latest: fn(&Record) -> f64,
        stream: &mut Stream,
        ends: &mut Ends,
    ) -> Result<()> {
        for (case, x) in cases.iter().zip(self.truth.lifetimes(cases.iter().map(|case| case.row), levels)) {
            let span = self.scheme.observe(case, x.max(case.entry).min(latest(case)), stream);
            self.truth.check_draw(x, span)?;
            ends.left.push(span[0]);
            ends.right.push(span[1]);
        }
        Ok(())
    }

    /// Adds a row for each failure in the pools, and one for each pool's survivors. Gives the pool of each
    /// such row, and its count.
    fn draw_pools(
        &self,
        stream: &mut Stream,
        runtime: &Runtime,
        ends: &mut Ends,
    ) -> Result<Vec<(&Record, f64)>> {
        let (mut failed, mut levels, mut survivors) = (Vec::new(), Vec::new(), Vec::new());
        for (i, pool) in self.scheme.pools.iter().enumerate() {
            let [mut level, at_limit] = self.pool_levels.each_ref().map(|levels| levels[i]);
            for at_risk in (1..=pool.count).rev() {
                level = next_failure(level, at_risk as f64, stream);
                if level < at_limit {
                    survivors.push((pool, at_risk as f64));
                    break;
                }
                failed.push(pool);
                levels.push(level);
                if failed.len() % PIECE == 0 {
                    runtime.check()?;
                }
            }
        }
        for piece in failed.chunks(PIECE).zip(levels.chunks(PIECE)) {
            runtime.check()?;
            self.observe(piece, Record::limit, stream, ends)?;
        }
        ends.left.extend(survivors.iter().map(|(pool, _)| pool.limit()));
        ends.right.resize(ends.left.len(), f64::INFINITY);
        Ok(failed.into_iter().map(|pool| (pool, 1.0)).chain(survivors).collect())
    }
}

impl Source for Independent {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Draw<'_>> {
        let size = self.scheme.singles();
        let mut ends = Ends { left: try_with_capacity(size)?, right: try_with_capacity(size)? };
        let singles =
            || self.scheme.records.iter().flat_map(|record| std::iter::repeat_n(record, record.count));
        let mut waiting = singles();
        while ends.left.len() < size {
            runtime.check()?;
            let piece: Vec<_> = waiting.by_ref().take(PIECE).collect();
            let levels = self.levels(&piece, stream);
            self.observe((&piece, &levels), |case| case.cutoff, stream, &mut ends)?;
        }
        let pooled = self.draw_pools(stream, runtime, &mut ends)?;
        self.truth.censor_survivors(&mut ends.left, &ends.right, || self.scheme.last_time());
        let records = || singles().chain(pooled.iter().map(|row| row.0));
        let counts = || std::iter::repeat_n(1.0, size).chain(pooled.iter().map(|row| row.1)).collect();
        let cases = Cases {
            entry: self.truncated[0].then(|| records().map(|record| record.entry).collect()),
            cutoff: self.truncated[1].then(|| records().map(|record| record.cutoff).collect()),
            weights: (!pooled.is_empty()).then(counts),
            ..Cases::between(ends.left, ends.right)
        };
        Ok(Draw { cases, rows: (!self.keeps_rows).then(|| records().map(|record| record.row).collect()) })
    }
}
