//! Samples of whole units: those that have several rows, or that share a frailty with others.
//!
//! A unit that failed shows its covariates only until then. After that it is given the stretches of the unit
//! that lived longest among those that had its last covariates from the same time on. In a step-stress test,
//! those are the steps that it would have met. If there is no such unit, its last covariates stay.

use super::scheme::{Record, Scheme, Span};
use super::source::{Draw, Source, PIECE};
use super::stream::{next_failure, uniform, Stream};
use super::truth::Truth;
use crate::data::{Cases, Units};
use crate::family::{Family, Level};
use crate::model::{Histories, Model, Predictor};
use crate::runtime::Runtime;
use crate::Result;
use std::collections::HashMap;

/// Lifetimes along each unit's history, observed as the units were.
pub struct WholeUnits {
    truth: Truth,
    /// The scheme of the units' lifetimes. The row of each record is the number of a unit.
    scheme: Scheme,
    histories: Histories,
    /// The row of the data that has the covariates of each stretch.
    rows: Vec<usize>,
    /// The first row of each unit.
    first_rows: Vec<usize>,
    /// The scheme's records and pools, each with its log survival at its entry, and for a pool at its limit.
    records: Vec<(Record, f64, Option<f64>)>,
    frailty: Option<Frailty>,
    has_entry: bool,
}

struct Frailty {
    variance: f64,
    /// Each unit's group.
    groups: Vec<f64>,
    gamma: Family,
}

impl Frailty {
    /// The frailties of groups whose units met these cumulative `hazards` before they entered, and all lived.
    /// They are drawn by inversion, and before any lifetime, since a [lattice](Stream::of_lattice) is even
    /// only in the leading digits of its first coordinates.
    fn draw(&self, hazards: &[f64], stream: &mut Stream) -> Vec<f64> {
        let (shape, mut frailties) = (self.variance.recip(), vec![1.0; hazards.len()]);
        if self.variance > f64::EPSILON {
            let levels: Vec<f64> = hazards.iter().map(|_| uniform(stream)).collect();
            let rates: Vec<f64> = hazards.iter().map(|hazard| shape + hazard).collect();
            self.gamma.quantile(Level::Cdf, &levels, &[&[shape], &rates], &mut frailties);
        }
        frailties
    }
}

/// Units of a sample that were seen alike.
struct Seen<'r> {
    record: &'r Record,
    count: f64,
    /// Their lifetime, or the time at which they were censored.
    time: f64,
    span: Span,
}

/// The rows of each unit, with those that it would have had if it had not failed.
fn whole_histories(model: &Model, cases: &Cases, units: &Units) -> Vec<Vec<usize>> {
    let mut histories: Vec<Vec<usize>> = units.each().map(<[usize]>::to_vec).collect();
    if !cases.has_stretches() {
        return histories;
    }
    let offsets = model.predictors().iter().filter_map(|predictor| predictor.offset.as_deref());
    let columns: Vec<&[f64]> =
        model.predictors().iter().flat_map(Predictor::columns).chain(offsets).collect();
    let key = |i: usize| {
        columns
            .iter()
            .map(|column| column[i])
            .chain([cases.entry_of(i)])
            .map(f64::to_bits)
            .collect::<Vec<_>>()
    };
    let last: Vec<usize> = units.last_rows().collect();
    let mut order: Vec<usize> = (0..last.len()).collect();
    order.sort_by(|&a, &b| cases.left[last[b]].total_cmp(&cases.left[last[a]]));
    // For each stretch, the longest history that has it, and the place after it there.
    let mut known: HashMap<Vec<u64>, (usize, usize)> = HashMap::new();
    for unit in order {
        let own = histories[unit].len();
        if let Some(&(other, next)) = known.get(&key(last[unit])) {
            let rest = histories[other][next..].to_vec();
            if rest.first().is_some_and(|&i| cases.entry_of(i) >= cases.right[last[unit]]) {
                histories[unit].extend(rest);
            }
        }
        for (place, &i) in histories[unit][..own].iter().enumerate() {
            known.entry(key(i)).or_insert((unit, place + 1));
        }
    }
    histories
}

impl WholeUnits {
    /// Whether it is the source for these cases.
    pub fn suits(cases: &Cases) -> bool {
        (cases.group.is_some() || cases.has_stretches()) && cases.cutoff.is_none()
    }

    /// Draws from `model` at `p`.
    pub fn new(model: &Model, p: &[f64], cases: &Cases) -> Result<Self> {
        let (truth, units) = (Truth::new(model, p)?, Units::new(cases, &Runtime::new(1))?);
        let (lifetimes, stretches) = (units.lifetimes(cases), whole_histories(model, cases, &units));
        let (histories, rows) = (Histories::of_units(model, p, cases, &stretches), stretches.concat());
        let scheme = Scheme::of(&lifetimes, truth.support());
        let all = || scheme.records.iter().chain(&scheme.pools);
        let [entered, at_limit] = [|record: &Record| record.entry, Record::limit]
            .map(|time| histories.log_survivals(all().map(|record| (record.row, time(record)))));
        let level = |(k, record): (usize, &Record)| {
            (*record, entered[k], (k >= scheme.records.len()).then_some(at_limit[k]))
        };
        let mut records: Vec<_> = all().enumerate().map(level).collect();
        records.sort_by_key(|record| record.0.row);
        // Without groups, each unit has a frailty of its own.
        let groups =
            lifetimes.group.map_or_else(|| (0..stretches.len()).map(|unit| unit as f64).collect(), Vec::from);
        let gamma = Family::named("gamma").expect("the catalogue has the gamma");
        let frailty = model.family().shared_frailty().map(|i| Frailty { variance: p[i], groups, gamma });
        let first_rows = units.each().map(|rows| rows[0]).collect();
        Ok(Self {
            truth,
            scheme,
            histories,
            rows,
            first_rows,
            records,
            frailty,
            has_entry: cases.entry.is_some(),
        })
    }

    fn group_of(&self, record: &Record) -> f64 {
        self.frailty.as_ref().map_or(0.0, |frailty| frailty.groups[record.row])
    }

    /// Each unit that fails or is drawn by itself, with its log survival at a frailty of 1. Those of a pool
    /// that reach its limit are added to `seen`.
    fn draw_levels<'s>(
        &'s self,
        stream: &mut Stream,
        runtime: &Runtime,
        seen: &mut Vec<Seen<'s>>,
    ) -> Result<Vec<(&'s Record, f64, bool)>> {
        let mut levels = Vec::new();
        let groups = || self.records.chunk_by(|a, b| self.group_of(&a.0) == self.group_of(&b.0));
        let before_entry: Vec<f64> = groups()
            .map(|group| group.iter().map(|(record, entered, _)| -entered * record.count as f64).sum())
            .collect();
        let frailties =
            self.frailty.as_ref().map_or(vec![1.0], |frailty| frailty.draw(&before_entry, stream));
        for (group, frailty) in groups().zip(frailties) {
            for &(ref record, entered, at_limit) in group {
                let mut level = entered;
                for at_risk in (1..=record.count).rev() {
                    level = match at_limit {
                        Some(_) => next_failure(level, frailty * at_risk as f64, stream),
                        None => next_failure(entered, frailty, stream),
                    };
                    if at_limit.is_some_and(|at_limit| level < at_limit) {
                        let (count, time) = (at_risk as f64, record.limit());
                        seen.push(Seen { record, count, time, span: [time, f64::INFINITY] });
                        break;
                    }
                    levels.push((record, level, at_limit.is_some()));
                    if levels.len() % PIECE == 0 {
                        runtime.check()?;
                    }
                }
            }
        }
        Ok(levels)
    }

    /// A whole lifetime for each case, with no censoring, in the order of the units' first rows.
    pub fn lifetimes(mut self) -> impl Fn(&mut Stream, &Runtime) -> Result<Vec<f64>> {
        self.records.iter_mut().for_each(|record| record.2 = None);
        move |stream, runtime| {
            let mut levels = self.draw_levels(stream, runtime, &mut Vec::new())?;
            levels.sort_by_key(|level| self.first_rows[level.0.row]);
            Ok(self.histories.times(levels.into_iter().map(|(record, level, _)| (record.row, level))))
        }
    }

    /// The rows of those `seen`. A unit is taken to be inspected whenever its covariates change.
    fn lay_out(&self, seen: &[Seen]) -> Draw<'_> {
        let (mut rows, mut columns) = (Vec::new(), <[Vec<f64>; 6]>::default());
        for (id, &Seen { record, count, time, span }) in seen.iter().enumerate() {
            let stretches = self.histories.stretches(record.row);
            let start = |j: usize| if j == stretches.start { record.entry } else { self.histories.start(j) };
            let end = |j: usize| if j + 1 < stretches.end { start(j + 1) } else { f64::INFINITY };
            let time = if span[1] == f64::INFINITY { span[0] } else { time };
            for j in stretches.clone().take_while(|&j| j == stretches.start || start(j) < time) {
                let [left, right] = match span {
                    _ if end(j) < time => [end(j), f64::INFINITY],
                    [_, f64::INFINITY] => span,
                    [left, right] => [left.max(start(j)), right.min(end(j))],
                };
                let values = [left, right, start(j), count, id as f64, self.group_of(record)];
                columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
                rows.push(self.rows[j]);
            }
        }
        let [left, right, entry, weights, id, group] = columns;
        let cases = Cases {
            entry: self.has_entry.then_some(entry.into()),
            weights: seen.iter().any(|unit| unit.count != 1.0).then_some(weights.into()),
            id: Some(id.into()),
            group: self.frailty.is_some().then_some(group.into()),
            ..Cases::between(left, right)
        };
        Draw { cases, rows: Some(rows.into()) }
    }
}

impl Source for WholeUnits {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Draw<'_>> {
        let mut seen = Vec::new();
        let levels = self.draw_levels(stream, runtime, &mut seen)?;
        let times = self.histories.times(levels.iter().map(|&(record, level, _)| (record.row, level)));
        for (&(record, _, is_pooled), x) in levels.iter().zip(times) {
            let time = x.max(record.entry).min(if is_pooled { record.limit() } else { f64::INFINITY });
            let span = self.scheme.observe(record, time, stream);
            self.truth.check_draw(x, span)?;
            seen.push(Seen { record, count: 1.0, time, span });
        }
        let (mut left, right): (Vec<f64>, Vec<f64>) =
            seen.iter().map(|unit| (unit.span[0], unit.span[1])).unzip();
        self.truth.censor_survivors(&mut left, &right, || self.scheme.last_time());
        seen.iter_mut().zip(left).for_each(|(unit, left)| unit.span[0] = left);
        Ok(self.lay_out(&seen))
    }
}
