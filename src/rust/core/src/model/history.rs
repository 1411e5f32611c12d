//! Lives whose covariates change: each is some successive rows of a model, its stretches.
//!
//! Within a stretch, a life has the hazard of that row's distribution at some age. Usually that is its own
//! age. Under cumulative exposure (Nelson 1980) it is the age at which the row's distribution has the life's
//! survival so far, so what the earlier stretches wore away stays lost.

use super::design::Model;
use crate::data::Cases;
use crate::family::{piece, Effect, Family, Level, Quantity, Scale};
use std::ops::Range;

/// The distributions of such lives, at one value of the model's parameters and at a frailty of 1.
pub struct Histories {
    family: Family,
    /// A column for each parameter of the row's family, with a single value where it does not vary.
    parameters: Vec<Vec<f64>>,
    /// Where each life's stretches begin, and where the last life's end.
    bounds: Vec<usize>,
    /// The time at which each stretch starts. That of a first stretch is 0, though it also holds before.
    starts: Vec<f64>,
    /// The age that its row's distribution has then.
    ages: Vec<f64>,
    /// The log survival of that distribution at that age.
    entered: Vec<f64>,
    /// The log survival of the life at that time.
    reached: Vec<f64>,
}

impl Histories {
    /// `model` has a row for each of `starts`, or no covariates. A stretch that starts at ∞ never comes.
    pub fn new(model: &Model, p: &[f64], bounds: Vec<usize>, mut starts: Vec<f64>) -> Self {
        let (len, firsts) = (starts.len(), &bounds[..bounds.len() - 1]);
        firsts.iter().for_each(|&first| starts[first] = 0.0);
        let later: Vec<usize> = bounds.windows(2).flat_map(|ends| ends[0] + 1..ends[1]).collect();
        let (parameters, mut ages) = (model.row_parameters(p, 0..len), starts.clone());
        if model.effect() == Some(Effect::Exposure) {
            let eta = &parameters[model.family_size()];
            for &j in &later {
                ages[j] = (ages[j - 1] + (starts[j] - starts[j - 1])) * (eta[j] - eta[j - 1]).exp();
            }
        }
        let (family, [entered, reached]) =
            (model.row_family().given_frailty(), [0; 2].map(|_| vec![0.0; len]));
        let mut histories = Self { family, parameters, bounds, starts, ages, entered, reached };
        let [on_leaving, on_entering] = [1, 0].map(|back| {
            let places: Vec<_> = later.iter().map(|&j| (j - back, histories.starts[j])).collect();
            histories.of_stretches(Quantity::Survival, &places)
        });
        for (k, &j) in later.iter().enumerate() {
            histories.entered[j] = on_entering[k];
            histories.reached[j] = match histories.starts[j] {
                f64::INFINITY => f64::NEG_INFINITY,
                _ => histories.carried(j - 1, on_leaving[k]),
            };
        }
        histories
    }

    /// Those of units that each have some of the `rows` of `model` and `cases`.
    pub fn of_units(model: &Model, p: &[f64], cases: &Cases, rows: &[impl AsRef<[usize]>]) -> Self {
        let (mut bounds, mut all) = (vec![0], Vec::new());
        for rows in rows {
            all.extend(rows.as_ref());
            bounds.push(all.len());
        }
        Self::new(&model.select(&all), p, bounds, all.iter().map(|&i| cases.entry_of(i)).collect())
    }

    /// The numbers of a life's stretches.
    pub fn stretches(&self, life: usize) -> Range<usize> {
        self.bounds[life]..self.bounds[life + 1]
    }

    /// The time at which stretch j starts.
    pub fn start(&self, j: usize) -> f64 {
        self.starts[j]
    }

    /// The stretch that a life is in at a time. It is the later where two meet.
    pub fn stretch_at(&self, life: usize, time: f64) -> usize {
        stretch_at(&self.starts[self.stretches(life)], time) + self.bounds[life]
    }

    /// The age of stretch j's distribution at a time.
    pub fn age(&self, j: usize, time: f64) -> f64 {
        if self.ages[j] == self.starts[j] {
            time
        } else {
            self.ages[j] + (time - self.starts[j])
        }
    }

    /// The life's log survival, where that of the distribution of its stretch j is `own`.
    fn carried(&self, j: usize, own: f64) -> f64 {
        if own == f64::NEG_INFINITY {
            own
        } else {
            self.reached[j] + (own - self.entered[j])
        }
    }

    /// What `fill` writes for each of some stretches, given their parameters.
    fn map(&self, stretches: &[usize], fill: impl FnOnce(&[&[f64]], &mut [f64])) -> Vec<f64> {
        let pick = |column: &Vec<f64>| match column[..] {
            [value] => vec![value],
            _ => stretches.iter().map(|&j| column[j]).collect(),
        };
        let (columns, mut out) =
            (self.parameters.iter().map(pick).collect::<Vec<_>>(), vec![0.0; stretches.len()]);
        if !stretches.is_empty() {
            fill(&columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), &mut out);
        }
        out
    }

    /// The log of `quantity` in the distribution of each stretch, at the time beside it.
    fn of_stretches(&self, quantity: Quantity, places: &[(usize, f64)]) -> Vec<f64> {
        let (stretches, ages): (Vec<usize>, Vec<f64>) =
            places.iter().map(|&(j, x)| (j, self.age(j, x))).unzip();
        self.map(&stretches, |p, out| self.family.evaluate(quantity, Scale::Log, &ages, p, out))
    }

    /// The log survival of each life at the time beside it.
    pub fn log_survivals(&self, places: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let places: Vec<(usize, f64)> = places.map(|(life, x)| (self.stretch_at(life, x), x)).collect();
        let own = self.of_stretches(Quantity::Survival, &places);
        places.iter().zip(own).map(|(&(j, _), own)| self.carried(j, own)).collect()
    }

    /// The time at which each life has the log survival beside it.
    pub fn times(&self, levels: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let find = |(life, level): (usize, f64)| {
            let Range { start, end } = self.stretches(life);
            let j = start + self.reached[start + 1..end].partition_point(|&reached| reached > level);
            let ends = [(j > start).then_some(j), (j + 1 < end).then_some(j + 1)];
            (j, (self.entered[j] + (level - self.reached[j]), ends))
        };
        let (stretches, (own, ends)): (Vec<usize>, (Vec<f64>, Vec<_>)) = levels.map(find).unzip();
        let ages = self.map(&stretches, |p, out| self.family.quantile(Level::LogSurvival, &own, p, out));
        let time = |k: usize| match (self.starts[stretches[k]] + (ages[k] - self.ages[stretches[k]]), ends[k])
        {
            (x, [Some(j), _]) if x < self.starts[j] => self.starts[j],
            (x, [_, Some(next)]) if x > self.starts[next] => self.starts[next],
            (x, _) => x,
        };
        (0..ages.len()).map(time).collect()
    }

    /// The derivative in time of the log of a life's hazard.
    pub fn hazard_slope(&self, life: usize, time: f64) -> f64 {
        let (j, mut slope) = (self.stretch_at(life, time), [0.0]);
        let p: Vec<f64> = self.parameters.iter().map(|column| piece(column, j, 1)[0]).collect();
        self.family.slope(Quantity::Hazard, &[self.age(j, time)], &p, &mut slope);
        slope[0]
    }
}

/// The number of the stretch that a life is in at a time, given the `starts` of its stretches.
pub fn stretch_at(starts: &[f64], time: f64) -> usize {
    starts[1..].partition_point(|&start| start <= time.min(f64::MAX))
}

/// The share of the time up to `time` that a life has spent in each of its stretches, which have these
/// `starts`. It is in the last of them.
///
/// Under cumulative exposure, the life has the survival of a row whose linear predictor is minus the log of
/// the mean of e^−η with these weights.
pub fn time_shares(starts: &[f64], time: f64) -> impl Iterator<Item = f64> + '_ {
    let until = move |j: usize| match j {
        0 => 0.0,
        _ if j == starts.len() => 1.0,
        _ => starts[j] / time,
    };
    // The difference of the times has digits that the difference of the shares would lose.
    (0..starts.len()).map(move |j| match starts.get(j + 1).unwrap_or(&time) {
        end if j > 0 && end.is_finite() => (end - starts[j]) / time,
        _ => until(j + 1) - until(j),
    })
}
