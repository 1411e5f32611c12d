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

/// Numbers are sorted by counting while the greatest is at most this many times the rows. A resample, whose
/// copies have numbers of their own, stays well within that.
const MOST_NUMBERS_PER_ROW: usize = 16;

/// The `rows` in the order of their whole `numbers`, and otherwise in the order that they had.
fn sorted_by_number(mut rows: Vec<usize>, numbers: &[f64]) -> Vec<usize> {
    let number = |i: usize| numbers[i] as usize;
    let greatest = rows.iter().map(|&i| number(i)).max().unwrap_or(0);
    if greatest / MOST_NUMBERS_PER_ROW > rows.len() {
        rows.sort_by_key(|&i| number(i));
        return rows;
    }
    // First how many rows have each number, and then the place of the next that has it.
    let (mut places, mut sorted) = (vec![0; greatest + 2], vec![0; rows.len()]);
    rows.iter().for_each(|&i| places[number(i) + 1] += 1);
    (1..places.len()).for_each(|k| places[k] += places[k - 1]);
    for i in rows {
        sorted[places[number(i)]] = i;
        places[number(i)] += 1;
    }
    sorted
}

impl Units {
    /// Those of `cases`. Without an `id`, each row is one.
    pub fn new(cases: &Cases, runtime: &Runtime) -> Result<Self> {
        let mut rows: Vec<usize> = (0..cases.rows()).filter(|&i| cases.counts(i)).collect();
        for numbers in [&cases.id, &cases.group].into_iter().flatten() {
            runtime.check()?;
            rows = sorted_by_number(rows, numbers);
        }
        let mut bounds = vec![0];
        for unit in rows.chunk_by_mut(|&a, &b| cases.id.as_ref().is_some_and(|id| id[a] == id[b])) {
            unit.sort_by(|&a, &b| cases.entry_of(a).total_cmp(&cases.entry_of(b)));
            bounds.push(bounds[bounds.len() - 1] + unit.len());
        }
        Ok(Self { rows, bounds })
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
