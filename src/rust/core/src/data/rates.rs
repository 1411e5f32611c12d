//! The mortality of a general population: a hazard that is constant within each cell of age and period.

use crate::{Error, Result};

/// Rates by age, period and group. Ages, periods and rates are all in the data's unit of time.
///
/// A rate holds from its age to the next, and likewise in the period. The first and the last hold on beyond
/// the table.
pub struct RateTable {
    ages: Vec<f64>,
    periods: Vec<f64>,
    /// The age changes fastest, and the group most slowly.
    rates: Vec<f64>,
}

/// Where somebody is in a table at time 0.
#[derive(Clone, Copy, Debug)]
pub struct Person {
    /// Their age.
    pub age: f64,
    /// The date, on the scale of the table's periods.
    pub date: f64,
    /// The number of their group, such as their sex, from 0.
    pub group: usize,
}

/// A stretch of somebody's follow-up with one rate.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// When it starts.
    pub from: f64,
    /// When it ends. The last never does.
    pub to: f64,
    /// The hazard within it.
    pub rate: f64,
}

impl RateTable {
    /// Fails unless the cuts rise, there are rates for whole groups, and everybody dies in the end.
    pub fn new(ages: Vec<f64>, periods: Vec<f64>, rates: Vec<f64>) -> Result<Self> {
        let rises = |cuts: &[f64]| !cuts.is_empty() && cuts.windows(2).all(|pair| pair[0] < pair[1]);
        let is_sound = rises(&ages)
            && rises(&periods)
            && rates.len() % (ages.len() * periods.len()) == 0
            && rates.iter().all(|&rate| rate >= 0.0 && rate.is_finite())
            && rates.chunks(ages.len()).all(|by_age| by_age[ages.len() - 1] > 0.0);
        if !is_sound {
            return Err(Error::invalid("The table of rates is damaged: make it again."));
        }
        Ok(Self { ages, periods, rates })
    }

    /// Whether `person` has a place in it.
    pub fn has(&self, person: Person) -> bool {
        let groups = self.rates.len() / (self.ages.len() * self.periods.len());
        person.age.is_finite() && person.date.is_finite() && person.group < groups
    }

    /// The spans from `time` on, or from 0 if that is later.
    pub fn spans(&self, person: Person, time: f64) -> impl Iterator<Item = Span> + '_ {
        let (mut from, starts) = (time.max(0.0), [person.age, person.date]);
        let cuts = [&self.ages, &self.periods];
        let mut cell = [0, 1].map(|j| cuts[j].partition_point(|&cut| cut <= starts[j] + from).max(1) - 1);
        let mut has_ended = false;
        std::iter::from_fn(move || {
            let next = [0, 1].map(|j| cuts[j].get(cell[j] + 1).map_or(f64::INFINITY, |cut| cut - starts[j]));
            let rate = self.rates[(person.group * self.periods.len() + cell[1]) * self.ages.len() + cell[0]];
            let span = (!has_ended).then_some(Span { from, to: next[0].min(next[1]).max(from), rate })?;
            (from, has_ended) = (span.to, span.to == f64::INFINITY);
            (0..2).filter(|&j| !has_ended && next[j] <= from).for_each(|j| cell[j] += 1);
            Some(span)
        })
    }

    /// The hazard at `time`, which is 0 before time 0.
    pub fn hazard(&self, person: Person, time: f64) -> f64 {
        self.spans(person, time).next().filter(|_| time >= 0.0).map_or(0.0, |span| span.rate)
    }

    /// Its integral between two times.
    pub fn cumulative_hazard(&self, person: Person, from: f64, to: f64) -> f64 {
        let spans = self.spans(person, from).take_while(|span| span.from < to);
        spans.fold(0.0, |sum, span| sum + span.rate * (span.to.min(to) - span.from))
    }

    /// The time by which that integral from the time `from` reaches `hazard`.
    pub fn time_of(&self, person: Person, from: f64, mut hazard: f64) -> f64 {
        for span in self.spans(person, from) {
            let within = span.rate * (span.to - span.from);
            if within >= hazard {
                return span.from + if hazard > 0.0 { hazard / span.rate } else { 0.0 };
            }
            hazard -= within;
        }
        f64::NAN
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_life_crosses_ages_and_periods_and_keeps_the_last_rate() {
        let rates = vec![9.0, 9.0, 9.0, 9.0, 1.0, 2.0, 3.0, 4.0];
        let table = RateTable::new(vec![0.0, 10.0], vec![100.0, 103.0], rates).unwrap();
        let person = Person { age: 9.0, date: 101.0, group: 1 };
        assert_eq!([-1.0, 0.0, 1.0, 2.0, 1e9].map(|t| table.hazard(person, t)), [0.0, 1.0, 2.0, 4.0, 4.0]);
        assert_eq!(table.cumulative_hazard(person, f64::NEG_INFINITY, 3.0), 1.0 + 2.0 + 4.0);
        assert_eq!(table.cumulative_hazard(person, 0.5, 1.5), 0.5 + 1.0);
        assert_eq!(table.cumulative_hazard(person, 0.0, f64::INFINITY), f64::INFINITY);
        assert_eq!([0.0, 1.5, 6.5].map(|hazard| table.time_of(person, 0.5, hazard)), [0.5, 1.5, 3.0]);
        assert!(!table.has(Person { group: 2, ..person }));
        assert!(RateTable::new(vec![0.0, 10.0], vec![0.0], vec![1.0, 0.0]).is_err());
    }
}
