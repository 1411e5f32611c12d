//! The background hazard of rows: that of people like them in a general population.

use crate::data::{Person, RateTable, Span};
use crate::family::Quantity;
use crate::math::elementary::log1pexp;
use crate::math::jets::{Expansion, Jets};
use crate::{Error, Result};
use std::sync::Arc;

/// A table of rates, and a person in it for each of some rows.
#[derive(Clone)]
pub struct People {
    table: Arc<RateTable>,
    persons: Vec<Person>,
}

impl People {
    /// Fails unless every one of `persons` has a place in the table.
    pub fn new(table: RateTable, persons: Vec<Person>) -> Result<Self> {
        if !persons.iter().all(|&person| table.has(person)) {
            return Err(Error::invalid("Each row needs an age, a date and a group in the table of rates."));
        }
        Ok(Self { table: Arc::new(table), persons })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.persons.len()
    }

    pub(super) fn select(&self, rows: &[usize]) -> Self {
        Self { table: Arc::clone(&self.table), persons: rows.iter().map(|&i| self.persons[i]).collect() }
    }

    /// Row i's hazard at a time.
    pub fn hazard(&self, i: usize, time: f64) -> f64 {
        self.table.hazard(self.persons[i], time)
    }

    /// Its integral between two times.
    pub fn cumulative_hazard(&self, i: usize, from: f64, to: f64) -> f64 {
        self.table.cumulative_hazard(self.persons[i], from, to)
    }

    /// The time by which that reaches `hazard`.
    pub(super) fn time_of(&self, i: usize, from: f64, hazard: f64) -> f64 {
        self.table.time_of(self.persons[i], from, hazard)
    }

    /// Row i's spans from a time on. Before time 0 there is one with no hazard.
    pub(super) fn spans(&self, i: usize, from: f64) -> impl Iterator<Item = Span> + '_ {
        let before = (from < 0.0).then_some(Span { from, to: 0.0, rate: 0.0 });
        before.into_iter().chain(self.table.spans(self.persons[i], from))
    }

    /// The log of `quantity` from all causes at each row's x, given the same `of_model` alone.
    pub(super) fn added(&self, quantity: Quantity, x: &[f64], of_model: impl Fn(Quantity) -> Jets) -> Jets {
        let spent = |i: usize| self.cumulative_hazard(i, 0.0, x[i]);
        let survival = || of_model(Quantity::Survival).through(|i, log| [log - spent(i), 1.0, 0.0]);
        let hazard = || of_model(Quantity::Hazard).through(|i, log| log_plus(log, self.hazard(i, x[i])));
        match quantity {
            Quantity::Survival => survival(),
            Quantity::Hazard => hazard(),
            Quantity::CumulativeHazard => of_model(quantity).through(|i, log| log_plus(log, spent(i))),
            Quantity::Density => {
                let survival = survival();
                let is_over = |i: usize| survival.values()[i] == f64::NEG_INFINITY;
                let logs = hazard().plus(1.0, &survival);
                logs.through(|i, log| [if is_over(i) { f64::NEG_INFINITY } else { log }, 1.0, 0.0])
            }
            _ => unreachable!("a prediction is made of hazards, survivals and densities"),
        }
    }
}

/// The log of a sum, as a function of the `log` of one term.
fn log_plus(log: f64, other: f64) -> Expansion {
    let excess = log - other.ln();
    match other {
        _ if log.is_nan() => [log, 0.0, 0.0],
        0.0 => [log, 1.0, 0.0],
        f64::INFINITY => [other, 0.0, 0.0],
        _ => [
            log.max(other.ln()) + log1pexp(-excess.abs()),
            (-log1pexp(-excess)).exp(),
            (-log1pexp(excess)).exp(),
        ],
    }
}
