//! Cases as units, each of one or more rows, within the groups that share a frailty.

use super::cases::Cases;
use crate::runtime::Runtime;
use crate::Result;

/// The rows that count, in the order of their groups, their units and their times.
pub struct Units {
    rows: Vec<usize>,
    /// Where each unit's rows begin among those, and where the last unit's end.
    bounds: Vec<usize>,
}

impl Units {
    /// Those of `cases`. Without an `id`, each row is one.
    pub fn new(cases: &Cases, runtime: &Runtime) -> Result<Self> {
        let unit = |i: usize| cases.id.as_ref().map_or(i as u64, |id| id[i] as u64);
        let key = |i: usize| ([cases.group_of(i) as u64, unit(i)], cases.entry_of(i), i);
        let mut keys: Vec<_> = (0..cases.rows()).filter(|&i| cases.counts(i)).map(key).collect();
        runtime.sort(&mut keys, |a, b| a < b)?;
        let is_first = |&k: &usize| k == 0 || k == keys.len() || keys[k].0 != keys[k - 1].0;
        let bounds = (0..=keys.len()).filter(is_first).collect();
        Ok(Self { rows: keys.into_iter().map(|key| key.2).collect(), bounds })
    }

    /// The rows of each unit.
    pub fn each(&self) -> impl Iterator<Item = &[usize]> {
        self.bounds.windows(2).map(|ends| &self.rows[ends[0]..ends[1]])
    }

    /// The last row of each.
    pub fn last_rows(&self) -> impl Iterator<Item = usize> + '_ {
        self.bounds[1..].iter().map(|&end| self.rows[end - 1])
    }

    /// The `cases` with a row for each unit: its last, with the entry of its first.
    pub fn lifetimes(&self, cases: &Cases) -> Cases<'static> {
        let last: Vec<usize> = self.last_rows().collect();
        let entry = cases.entry.as_ref().map(|entry| self.each().map(|rows| entry[rows[0]]).collect());
        Cases { entry, id: None, ..cases.select(&last, &vec![1.0; last.len()]) }
    }
}
